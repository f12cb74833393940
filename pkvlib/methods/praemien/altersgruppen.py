"""The checks on how premiums may depend on age: § 10(3) and (4) KVAV, and the VAG's exceptions for special tariffs."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pkvlib.kvav import grenzen
from pkvlib.model import Duty, Tariff
from pkvlib.wording import Verdicts

if TYPE_CHECKING:
    from pkvlib.methods.praemien import Praemien

_AUSBILDUNG_OFFEN = "Ob es ein Ausbildungstarif ist, ist nicht angegeben."
_OHNE_LEBENSVERSICHERUNG = (
    "Der Tarif ist nicht substitutiv und bildet keine Rückstellung. "
    "Die Vorschrift gilt nur, wenn er nach Art der Lebensversicherung betrieben wird (§ 147 VAG)."
)


def pruefe(rechnung: Praemien) -> Verdicts:
    """The Notlagentarif has one premium for all, in place of those by age."""
    if rechnung.tarif.notlagentarif:
        yield from _einheitliche_praemie(rechnung)
        return
    erlaubt = grenzen.ohne_rueckstellung_erlaubt(rechnung.grundlagen, rechnung.tarif)
    befreit = [alter for alter in erlaubt if alter > grenzen.LETZTES_JUGENDALTER]
    yield from _ohne_rueckstellung(rechnung, befreit)
    yield from _altersgruppen(rechnung, befreit)
    yield from _steigende_praemien(rechnung, befreit)


EINHEITLICH = Duty(
    "§ 153 Abs. 2 VAG", "Satz 1", "Einheitliche Prämie", "Alle Einheiten und Alter des Notlagentarifs haben eine Prämie"
)


def _einheitliche_praemie(rechnung: Praemien) -> Verdicts:
    formats, je_einheit = rechnung.formats, grenzen.beitraege_aller_einheiten(rechnung.tarif, rechnung.grundlagen.start)
    beitraege = sorted({beitrag for each in je_einheit.values() for beitrag in each or ()})
    if len(beitraege) > 1:
        spanne = f"von {formats.money(beitraege[0])} bis {formats.money(beitraege[-1])}"
        yield EINHEITLICH.judged(False, f"Über alle Einheiten reicht der Monatsbeitrag {spanne}.")
    elif offen := [name for name, each in je_einheit.items() if each is None]:
        yield EINHEITLICH.unchecked(f"Für {formats.listing(offen)} sind die Rechnungsgrundlagen unvollständig.")
    else:
        yield EINHEITLICH.judged(
            True,
            f"Der Monatsbeitrag beträgt für alle {formats.money(beitraege[0])}.",
            "Das geht den Regeln über Altersgruppen und steigende Prämien vor (§ 10 Abs. 3 und 4 KVAV).",
        )


OHNE_RUECKSTELLUNG = Duty(
    "§ 146 Abs. 3 VAG",
    "",
    "Kalkulation ohne Rückstellung",
    "Befristeter Schutz und Krankentagegeld ab dem Alter 65 dürfen ohne Rückstellung kalkuliert sein",
)


def _ohne_rueckstellung(rechnung: Praemien, befreit: list[int]) -> Verdicts:
    if befreit:
        yield OHNE_RUECKSTELLUNG.judged(
            True,
            f"Im Alter {rechnung.formats.ranges(befreit)} ist ein Risikobeitrag zulässig, auch wenn er steigt.",
            rechnung.tarif.befristet and "Unterstellt ist eine Befristung nach § 195 Abs. 2 oder 3 VVG.",
        )


ALTERSGRUPPEN = Duty(
    "§ 10 Abs. 3 KVAV",
    "Satz 1 und 2",
    "Altersgruppen",
    "Eine Altersgruppe bilden nur Kinder bis 15 und, mit nicht mehr Altern als diese, Jugendliche bis 20",
)
EINTRITTSALTERSGRUPPEN = Duty(
    ALTERSGRUPPEN.rule,
    "Satz 3",
    ALTERSGRUPPEN.subject,
    "Im Ausbildungstarif haben sonst höchstens fünf Eintrittsalter dieselbe Prämie",
)


def _altersgruppen(rechnung: Praemien, befreit: list[int]) -> Verdicts:
    tarif, formats, gruppen = rechnung.tarif, rechnung.formats, grenzen.altersgruppen(rechnung.grundlagen)
    if not gruppen:
        yield ALTERSGRUPPEN.judged(True, "Jedes Alter ist einzeln kalkuliert.")
        return
    alter = "; ".join(map(formats.ranges, gruppen))
    befund = grenzen.pruefe_altersgruppen(rechnung.grundlagen, tarif)
    nach_satz_3 = tarif.ausbildung and not all(grenzen.kinder_oder_jugendliche(each, tarif) for each in gruppen)
    pflicht = EINTRITTSALTERSGRUPPEN if nach_satz_3 else ALTERSGRUPPEN
    text = f"Eine Gruppe bilden die {'Eintrittsalter' if nach_satz_3 else 'Alter'} {alter}."
    uebrige = [each for each in gruppen if each[-1] not in befreit]
    if befund.met:
        yield pflicht.judged(befund, text)
    elif _ohne_lebensversicherung(tarif):
        yield pflicht.unchecked(text, _OHNE_LEBENSVERSICHERUNG)
    elif not befund.checked and any(grenzen.kinder_oder_jugendliche(each, tarif) is None for each in gruppen):
        yield ALTERSGRUPPEN.unchecked(text, "Der Tarif hat keine Kinder, mit deren Gruppe sie zu vergleichen wäre.")
    elif not nach_satz_3 and grenzen.pruefe_altersgruppen(rechnung.grundlagen, tarif, uebrige).met:
        yield pflicht.unchecked(text, "Ob das ohne Rückstellung (§ 146 Abs. 3 VAG) zulässig ist, bleibt zu beurteilen.")
    else:
        yield pflicht.judged(
            befund,
            text,
            "Zulässig sind Kinder bis 15, eine nicht größere Gruppe Jugendlicher bis 20",
            "und in Ausbildungstarifen Gruppen von fünf Eintrittsaltern.",
            not befund.checked and _AUSBILDUNG_OFFEN,
        )


STEIGENDE_PRAEMIEN = Duty(
    "§ 10 Abs. 4 KVAV",
    "",
    "Planmäßig steigende Prämien",
    "Planmäßig steigende Prämien gibt es nur bis zum Alter 20, in Ausbildungstarifen bis 38",
)


def _steigende_praemien(rechnung: Praemien, befreit: list[int]) -> Verdicts:
    """§ 10(4), for the ages that § 146(3) VAG does not exempt."""
    grundlagen, tarif = rechnung.grundlagen, rechnung.tarif
    zahlbeitrag = [each for each in grenzen.steigende_zahlbeitraege(grundlagen) if each not in befreit]
    alter = [each for each in grenzen.steigende_alter(grundlagen) if each not in befreit] + zahlbeitrag
    if befreit and not alter:
        return
    befund = grenzen.pruefe_steigende_praemien(grundlagen, tarif, alter)
    if befund.value is None:
        yield STEIGENDE_PRAEMIEN.judged(befund, "Die Prämie steigt nicht planmäßig.")
    elif not befund.met and _ohne_lebensversicherung(tarif):
        yield STEIGENDE_PRAEMIEN.unchecked(_OHNE_LEBENSVERSICHERUNG)
    else:
        yield STEIGENDE_PRAEMIEN.judged(
            befund,
            f"Sie sind bis zum Alter {befund.value} kalkuliert; zulässig sind sie bis zum Alter {befund.limit}.",
            grundlagen.risikobeitrag and not befund.met and "Ein Risikobeitrag gilt stets als planmäßig steigend.",
            zahlbeitrag
            and f"Mit Profilausgleich steigt der Zahlbeitrag nach dem Alter {rechnung.formats.ranges(zahlbeitrag)}.",
            not befund.checked and _AUSBILDUNG_OFFEN,
        )


def _ohne_lebensversicherung(tarif: Tariff) -> bool:
    """Whether the tariff may be run like non-life insurance. § 148 VAG bars that for subsidised care."""
    nur_risikobeitraege = all(each.risikobeitrag for each in tarif.einheiten.values())
    return tarif.substitutiv is False and tarif.art != "pflege_gefoerdert" and nur_risikobeitraege
