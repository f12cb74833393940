"""The checks on premium refunds and the duties that the chapter leaves open, each with its scope and its wording."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.kvav.grenzen import frei_von_stueckkosten
from pkvlib.methods.beitragsrueckerstattung.texte import mit_wahrscheinlichkeit_der_einheit
from pkvlib.model import Duty, Finding
from pkvlib.studien.simulation import GENAUIGKEIT
from pkvlib.wording import Verdicts

if TYPE_CHECKING:
    from pkvlib.methods.beitragsrueckerstattung import Beitragsrueckerstattung

ERFASSUNG = Duty(
    "§ 8 Abs. 2 KVAV",
    "Satz 1",
    "Aufwand für die Rückerstattung",
    "Der tatsächliche Aufwand für eine erfolgsunabhängige Rückerstattung wird gesondert erfasst",
)
DECKUNG = Duty(
    "§ 8 Abs. 2 KVAV",
    "Satz 2",
    "Zuschlag für die Rückerstattung",
    "Der Zuschlag für eine erfolgsunabhängige Rückerstattung deckt ihren Aufwand rechnungsmäßig",
)
ALTERSUNABHAENGIG = Duty(
    "§ 8 Abs. 4 KVAV",
    "Satz 1",
    "Form des Zuschlags für die Rückerstattung",
    "Der Zuschlag für eine erfolgsunabhängige Rückerstattung ist absolut und altersunabhängig",
)
ZUSTIMMUNG = Duty(
    "§ 155 Abs. 2 VAG",
    "Satz 1 Nr. 2",
    "Erfolgsabhängige Rückerstattung",
    "Der Treuhänder stimmt zu, wenn Mittel der Rückstellung für erfolgsabhängige Rückerstattung verwendet werden",
)


def offene_pflichten(rechnung: Beitragsrueckerstattung) -> Iterator[Finding]:
    """What the law demands of a refund, and a comparison of scales cannot show."""
    tarif = rechnung.tarif
    if tarif.under_kvav:
        yield ERFASSUNG.unchecked("Das Kapitel rechnet mit einem Modell, nicht mit der Kostenrechnung.")
        yield DECKUNG.unchecked(
            "Welches System zugesagt ist und in welchem Alter der Bestand eintrat, ist nicht bekannt."
        )
        if not frei_von_stueckkosten(tarif, rechnung.einheit):
            yield ALTERSUNABHAENGIG.unchecked("Das Kapitel nennt den Bedarf je Eintrittsalter und mittelt ihn nicht.")
    if not tarif.swiss:
        yield ZUSTIMMUNG.unchecked("Aus welchen Mitteln erstattet wird, ist nicht bekannt.")


def ohne_wirkung(rechnung: Beitragsrueckerstattung) -> Verdicts:
    """Warns of a parameter that changes nothing."""
    parameter, hinweis = rechnung.parameter, Finding.warning("Parameter")
    if parameter.schadenwahrscheinlichkeit and not mit_wahrscheinlichkeit_der_einheit(rechnung):
        yield hinweis.worded("schadenwahrscheinlichkeit ohne Wirkung", "Jede Variante nennt ihre eigene.")
    for system in rechnung.systeme:
        if rechnung.uebergangsbonus.get(system.name, float("inf")) <= min(system.monate):
            text = f"Das System „{system.name}“ erstattet nach jedem leistungsfreien Jahr ohnehin mindestens so viel."
            yield hinweis.worded("uebergangsbonus ohne Wirkung", text)


def risiken(rechnung: Beitragsrueckerstattung, risiken: pd.DataFrame) -> Verdicts:
    """Section 3.4: warns if the unit's own p, given or observed, does not lie between the low and the high risks'."""
    gegeben, percent = rechnung.parameter.schadenwahrscheinlichkeit, rechnung.formats.percent
    p, (hoch, niedrig) = gegeben or rechnung.beobachtete_schadenwahrscheinlichkeit, risiken.schadenwahrscheinlichkeit
    if p and not niedrig <= round(p, 12) <= hoch:
        yield Finding.warning("Riedel, Abschnitt 3.4").worded(
            "Risiken passen nicht zum Bestand",
            f"In Variante {rechnung.risikovariante} haben sie die Schadenwahrscheinlichkeiten {percent(hoch, 1)} und",
            f"{percent(niedrig, 1)}; für die Einheit sind {percent(p, 1)} {'angegeben' if gegeben else 'beobachtet'}.",
            "Ihr Vergleich gilt daher nicht für diesen Bestand (Parameter schadenwahrscheinlichkeit, differenzierung).",
        )


def genauigkeit(rechnung: Beitragsrueckerstattung, abweichung: float) -> Verdicts:
    """Says how far another seed moves the quantiles, and warns if that is too far."""
    formats = rechnung.formats
    umfang = f"Je System sind {formats.number(rechnung.parameter.pfade)} Verläufe simuliert."
    verschiebung = f"Ein anderer Startwert verschiebt die Quantile um bis zu {formats.percent(abweichung, 2)}."
    if abweichung <= GENAUIGKEIT:
        yield f"{umfang} {verschiebung}"
        return
    yield umfang
    yield Finding.warning("Simulation", abweichung, GENAUIGKEIT).worded(
        "Genauigkeit der Quantile",
        verschiebung,
        f"Angestrebt sind höchstens {formats.percent(GENAUIGKEIT)}; mehr Verläufe (Parameter pfade) helfen.",
    )
