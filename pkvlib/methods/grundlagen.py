"""Checks on a set of bases that several methods make, each with its scope and its wording."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

from pkvlib.kvav import abschlusskosten, gleichartigkeit, uebertragung
from pkvlib.model import Bases, Duty, Finding, Tariff, Unit
from pkvlib.wording import Formats, Verdicts

LAUFENDER_ZUSCHLAG = Duty(
    "§ 8 Abs. 3 KVAV",
    "Satz 3",
    "Laufender Zuschlag für Abschlusskosten",
    "Ein laufender Zuschlag für unmittelbare Abschlusskosten wird nur erhöht, wenn er mit 65 entfällt",
)
UNISEX = Duty(
    "§ 19 Abs. 1 AGG",
    "Nr. 2",
    "Geschlechtsunabhängige Prämien",
    "Ein Tarif, der als geschlechtsunabhängig angegeben ist, hat für Männer und Frauen dieselben Prämien",
)
FINANZIERUNG = Duty(
    "§ 10 Abs. 2 KVAV",
    "",
    "Finanzierung des Übertragungswerts",
    "Der Prämienteil für den Übertragungswert ist für den Vollversicherungsschutz einheitlich kalkuliert",
)
_VOLLVERSICHERUNG = {"ambulant", "stationaer"}


def laufender_zuschlag(tarif: Tariff, einheit: Unit, neu: Bases) -> Verdicts:
    """§ 8(3) Satz 3 KVAV, within a set of bases and against the one before."""
    if not tarif.under_kvav:
        return
    formats, erste = Formats(tarif.waehrung), neu.start == min(tarif.grundlagen)
    if all(abschlusskosten.entfaellt_mit_65(*each) for each in _lebenslauf(tarif, einheit, neu)):
        yield LAUFENDER_ZUSCHLAG.judged(True, "Ab dem Alter 65 fällt keiner an.")
    elif stufen := abschlusskosten.steigt_mit_dem_alter(neu):
        yield _erhoeht(f"planmäßig im Alter {formats.ranges(stufen)}")
    elif erste:
        yield LAUFENDER_ZUSCHLAG.unchecked(
            "Die Tarifdatei zeigt nicht, dass er mit 65 entfällt, und nennt keine früheren Grundlagen zum Vergleich."
        )
    else:
        yield _seit(tarif.bases(einheit.name, neu.start - timedelta(days=1)), neu, formats)


def _lebenslauf(tarif: Tariff, einheit: Unit, grundlagen: Bases) -> Iterator[tuple[Unit, Bases]]:
    """The unit, and those into which its insured grow, each with its bases."""
    yield einheit, grundlagen
    for each in tarif.einheiten.values():
        anderes_geschlecht = einheit.geschlecht and each.geschlecht not in (None, einheit.geschlecht)
        if each.first_age == einheit.last_age + 1 and not anderes_geschlecht:
            yield from _lebenslauf(tarif, each, tarif.bases(each.name, grundlagen.start))


def _seit(alt: Bases, neu: Bases, formats: Formats) -> Finding:
    seit = f"gegenüber den Grundlagen vom {formats.date(alt.start)}"
    if (alter := abschlusskosten.erhoeht(alt, neu)) is None:
        return LAUFENDER_ZUSCHLAG.unchecked(
            f"Um ihn {seit} zu vergleichen, braucht es in beiden Sätzen die Zuschläge nach den Arten",
            "des § 8 Abs. 1 KVAV, und für einen relativen Zuschlag die Prämien.",
        )
    if alter:
        return _erhoeht(f"{seit} im Alter {formats.ranges(alter)}")
    if abschlusskosten.haengt_vom_vertrag_ab(alt, neu):
        return LAUFENDER_ZUSCHLAG.unchecked(
            f"Im Neugeschäft steigt sein Betrag {seit} nicht. Im Bestand folgt ein relativer Zuschlag",
            "dem einzelnen Beitrag und kann steigen.",
        )
    return LAUFENDER_ZUSCHLAG.judged(True, f"Sein Betrag steigt {seit} in keinem Alter.")


def _erhoeht(wann: str) -> Finding:
    return LAUFENDER_ZUSCHLAG.judged(
        False,
        f"Sein Betrag steigt {wann}, und er entfällt nicht mit 65.",
        "Ausgenommen sind nur Verträge von vor dem 27.11.1996 (§ 27 Abs. 2 KVAV).",
    )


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
            "Nach dem Geschlecht dürfen nur Tarife von vor dem 21.12.2012 kalkuliert sein (§ 27 Abs. 3 KVAV).",
        )
    else:
        yield UNISEX.judged(True, "Männer und Frauen eines Alters zahlen denselben Beitrag.")


def finanzierbar(tarif: Tariff, grundlagen: Bases) -> bool:
    """Whether the part of the premium under § 10(2) KVAV applies, and the bases say how many take a value along."""
    moeglich = tarif.under_kvav and uebertragung.hat_uebertragungswert(tarif) is not False
    return moeglich and not grundlagen.risikobeitrag and grundlagen.has("uebertritt")


def finanzierung(tarife: Sequence[Tariff], grundlagen: Bases, berechnet: bool) -> Verdicts:
    """§ 10(2) KVAV, for a unit with reserves. `tarife` make up the cover, and `grundlagen` are those of the first."""
    tarif, hat_wert = tarife[0], uebertragung.hat_uebertragungswert(tarife[0])
    if not tarif.under_kvav or hat_wert is False:
        return
    if berechnet:
        namen = Formats(tarif.waehrung).listing(each.tarif for each in tarife)
        bereiche = {bereich for each in tarife for bereich in each.leistungsbereiche or _VOLLVERSICHERUNG}
        if bereiche >= _VOLLVERSICHERUNG:
            yield FINANZIERUNG.judged(True, f"Er ist für Personen berechnet, deren Schutz aus {namen} besteht.")
        else:
            yield FINANZIERUNG.unchecked(
                f"Er ist nur für {namen} berechnet; zur Vollversicherung fehlt der ambulante oder stationäre Schutz."
            )
    elif tarif.basistarif:
        yield (
            "Im Basistarif zählen Übertritte nicht zu den Abgängen (§ 5 Abs. 2 KVAV). "
            "Ein Prämienteil für den Übertragungswert ist deshalb nicht berechnet."
        )
    else:
        yield FINANZIERUNG.unchecked(
            "Die Prämie enthält keinen Teil für den Übertragungswert.",
            hat_wert is None and "Ob der Tarif substitutiv ist und damit einen hat, ist nicht angegeben.",
            grundlagen.risikobeitrag and "Für eine Einheit mit Risikobeitrag wird er nicht berechnet.",
            not (grundlagen.has("uebertritt") or grundlagen.risikobeitrag)
            and "Die Rechnungsgrundlagen nennen keine Übertrittswahrscheinlichkeiten (uebertritt).",
            finanzierbar(tarif, grundlagen) and "Für seine Berechnung fehlt der Basistarif (Parameter basistarif).",
        )
