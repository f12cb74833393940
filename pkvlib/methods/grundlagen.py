"""Checks on a set of bases that both the premiums and their adjustment make, each with its scope and its wording."""

from datetime import timedelta

from pkvlib.kvav import abschlusskosten, gleichartigkeit
from pkvlib.model import Bases, Duty, Tariff, Unit
from pkvlib.wording import Formats, Verdicts

LAUFENDER_ZUSCHLAG = Duty(
    "§ 8 Abs. 3 KVAV",
    "Satz 3",
    "Laufender Zuschlag für Abschlusskosten",
    "Ein laufender Zuschlag für unmittelbare Abschlusskosten wird nur erhöht, wenn er mit 65 entfällt",
)
UNISEX = Duty(
    "§ 27 Abs. 3 KVAV",
    "Satz 1",
    "Geschlechtsunabhängige Prämien",
    "Ein Tarif, der als geschlechtsunabhängig angegeben ist, hat für Männer und Frauen dieselben Prämien",
)


def laufender_zuschlag(tarif: Tariff, einheit: Unit, neu: Bases) -> Verdicts:
    """§ 8(3) Satz 3 KVAV, between a set of bases and the one before."""
    if not tarif.under_kvav or neu.start == min(tarif.grundlagen):
        return
    formats, alt = Formats(tarif.waehrung), tarif.bases(einheit.name, neu.start - timedelta(days=1))
    seit = f"gegenüber den Grundlagen vom {formats.date(alt.start)}"
    if abschlusskosten.entfaellt_mit_65(einheit, neu):
        yield LAUFENDER_ZUSCHLAG.judged(True, "Ab dem Alter 65 fällt keiner an.")
    elif (alter := abschlusskosten.erhoeht(alt, neu)) is None:
        yield LAUFENDER_ZUSCHLAG.unchecked(
            f"Um ihn {seit} zu vergleichen, braucht es in beiden Sätzen die Zuschläge nach den Arten",
            "des § 8 Abs. 1 KVAV, und für einen relativen Zuschlag die Prämien.",
        )
    elif alter:
        yield LAUFENDER_ZUSCHLAG.judged(
            False,
            f"Sein Betrag steigt {seit} im Alter {formats.ranges(alter)}, und er entfällt nicht mit 65.",
            "Ausgenommen sind nur Verträge von vor dem 27.11.1996 (§ 27 Abs. 2 KVAV).",
        )
    else:
        yield LAUFENDER_ZUSCHLAG.judged(True, f"Sein Betrag steigt {seit} in keinem Alter.")


def geschlechtsunabhaengig(tarif: Tariff, einheit: Unit, grundlagen: Bases) -> Verdicts:
    """Whether a tariff that is stated to be unisex is priced so. Only a unit for one sex can fail that."""
    if not (tarif.unisex and tarif.under_kvav):
        return
    if not einheit.geschlecht:
        yield UNISEX.judged(True, "Die Einheit umfasst beide Geschlechter.")
    elif (alter := gleichartigkeit.ungleiche_praemien(tarif, einheit, grundlagen.start)) is None:
        yield UNISEX.unchecked("Die Tarifdatei nennt für diese Alter keine Prämien des anderen Geschlechts.")
    elif alter:
        yield UNISEX.judged(
            False,
            f"Im Alter {Formats(tarif.waehrung).ranges(alter)} zahlen Männer und Frauen verschiedene Beiträge.",
            "Nach dem Geschlecht dürfen nur Tarife von vor dem 21.12.2012 kalkuliert sein.",
        )
    else:
        yield UNISEX.judged(True, "Männer und Frauen eines Alters zahlen denselben Beitrag.")
