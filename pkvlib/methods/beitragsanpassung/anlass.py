"""Whether the adjustment has a lawful cause: § 203(2) VVG, § 155(3) and (4) VAG."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import TYPE_CHECKING, Any

from pkvlib.methods.ausloesender_faktor import AusloesenderFaktor
from pkvlib.model import Duty, Finding, InputError
from pkvlib.wording import Verdicts

if TYPE_CHECKING:
    from pkvlib.methods.beitragsanpassung import Beitragsanpassung, Zwischenstand

AUSLOESER = Duty(
    "§ 203 Abs. 2 VVG",
    "Satz 1 und 3",
    "Anlass der Anpassung",
    "Ein auslösender Faktor ist vor der Anpassung angesprungen",
)
DAUERHAFT = Duty(
    "§ 155 Abs. 3 VAG",
    "Satz 2",
    "Dauer der Abweichung",
    "Der Aktuar erklärt die Abweichung für nicht nur vorübergehend",
)
AUSREICHEND = Duty(
    "§ 155 Abs. 3 VAG",
    "Satz 4",
    "Frühere Kalkulation",
    "Der Aktuar erklärt, dass früher nicht erkennbar unzureichend kalkuliert war",
)
_ARTEN = {"leistungen": "Leistungen", "sterblichkeit": "Sterblichkeit"}
# § 17(3) KVAV gives a year for the new premiums. After a second one, a later comparison must exist.
_HOECHSTES_ALTER = timedelta(days=2 * 365 + 1)


@dataclass(frozen=True)
class Gegenueberstellung:
    """What one chapter `ausloesender_faktor` says about the adjusted unit."""

    faktoren: Mapping[str, tuple[float, bool]] = field(default_factory=dict)  # each factor, and whether it tripped
    noetig: tuple[str, ...] = ()  # the factors that apply to the unit
    unbrauchbar: str = ""  # why the chapter does not bear on this adjustment
    ende: date = date.min  # of the observation


def pruefung(rechnung: Beitragsanpassung, anpassung: Zwischenstand) -> Verdicts:
    """A unit whose premiums change needs a factor that tripped, and the actuary's two statements."""
    if rechnung.tarif.swiss:
        return
    if not rechnung.aendert_beitraege(anpassung):
        yield "Die neuen Grundlagen ändern den Beitrag keines dieser Verträge; dafür braucht es keinen Anlass."
        return
    yield _ausloeser(rechnung)
    for pflicht, name in ((DAUERHAFT, "abweichung_dauerhaft"), (AUSREICHEND, "ausreichend_kalkuliert")):
        if (erklaert := getattr(rechnung.parameter, name)) is None:
            yield pflicht.unchecked(f"Die Erklärung des Aktuars (Parameter {name}) fehlt.")
        elif erklaert:
            yield pflicht.judged(True, f"{pflicht.demand}; nachgerechnet ist das nicht.")
        else:
            yield pflicht.judged(False, f"Der Aktuar verneint diese Voraussetzung der Anpassung (Parameter {name}).")


def ohne_vertraege(rechnung: Beitragsanpassung) -> Verdicts:
    """A unit whose contracts are missing may still have insured whose premiums change."""
    if rechnung.anteil_am_bestand is not None and not rechnung.tarif.swiss:
        yield AUSLOESER.unchecked("Die Statistik nennt Versicherte dieser Einheit, doch ihre Verträge fehlen.")


def _ausloeser(rechnung: Beitragsanpassung) -> Finding:
    """Of each factor, only the latest observation counts: a deviation that has gone is not lasting."""
    formats, kapitel = rechnung.formats, list(_gegenueberstellungen(rechnung))
    faktoren = [
        (art, *wert)
        for each in kapitel
        for art, wert in each.faktoren.items()
        if not any(anderes.ende > each.ende and art in anderes.faktoren for anderes in kapitel)
    ]

    def genannt(angesprungen: bool) -> str:
        return formats.listing(f"{art} {formats.number(wert, 4)}" for art, wert, an in faktoren if an is angesprungen)

    anderer = rechnung.parameter.anderer_anlass
    angabe = anderer and f"Der Aktuar nennt als Anlass: „{anderer}“."
    if genannt(True):
        return AUSLOESER.judged(True, f"Angesprungen ist der Faktor {genannt(True)}.", angabe)
    fehlend = sorted({art for each in kapitel for art in each.noetig} - {art for art, *_ in faktoren})
    vollstaendig = bool(faktoren) and not fehlend
    gruende = [
        faktoren and f"Kein berechneter Faktor ist angesprungen ({genannt(False)}).",
        fehlend and f"Es fehlt ein maßgeblicher Faktor: {formats.listing(fehlend)}.",
        *(() if vollstaendig else dict.fromkeys(each.unbrauchbar for each in kapitel)),
        not kapitel and "Dieser Bericht berechnet für die Einheit keinen auslösenden Faktor.",
    ]
    if anderer:
        return AUSLOESER.unchecked(*gruende, angabe, "Ob er die Anpassung trägt, ist nicht geprüft.")
    if vollstaendig:
        return AUSLOESER.judged(False, *gruende, "Die Beiträge ändern sich dennoch.")
    return AUSLOESER.unchecked(*gruende)


def _gegenueberstellungen(rechnung: Beitragsanpassung) -> Iterator[Gegenueberstellung]:
    for kapitel in rechnung.tarif.berichte.values():
        if kapitel.method == AusloesenderFaktor.interface.name:
            try:
                ausloeser = AusloesenderFaktor(rechnung.tarif, rechnung.einheit.name, kapitel.key)
                if kennzahlen := rechnung._kennzahlen_von(ausloeser):
                    yield _gelesen(rechnung, ausloeser, kennzahlen)
            except InputError:
                yield Gegenueberstellung(unbrauchbar=f"Das Kapitel {kapitel.key} lässt sich nicht berechnen.")


def _gelesen(
    rechnung: Beitragsanpassung, ausloeser: AusloesenderFaktor, kennzahlen: Mapping[str, Any]
) -> Gegenueberstellung:
    """A comparison counts only if it is with the bases that are being replaced, and comes shortly before."""
    tag, name, ende = rechnung.formats.date, f"Das Kapitel {ausloeser.chapter.key}", ausloeser.zeitraum[1]
    if ausloeser.grundlagen.start != rechnung.bisherige_grundlagen.start:
        grund = f"{name} vergleicht mit den Grundlagen vom {tag(ausloeser.grundlagen.start)}, nicht mit den bisherigen."
        return Gegenueberstellung(unbrauchbar=grund)
    if not timedelta(0) < rechnung.grundlagen.start - ende <= _HOECHSTES_ALTER:
        grund = f"{name} beobachtet bis zum {tag(ende)}; das liegt nicht in den zwei Jahren vor der Anpassung."
        return Gegenueberstellung(unbrauchbar=grund)
    faktoren = {
        titel: (kennzahlen[f"faktor_{art}"], bool(kennzahlen[f"angesprungen_{art}"]))
        for art, titel in _ARTEN.items()
        if kennzahlen.get(f"angesprungen_{art}") is not None
    }
    if ausloeser.kleiner_pflegetarif and not kennzahlen.get("pflegestatistik"):  # § 15(5) KVAV
        faktoren.pop("Leistungen", None)
    return Gegenueberstellung(faktoren, tuple(_ARTEN.values())[: 2 if ausloeser.mit_sterblichkeit else 1], ende=ende)
