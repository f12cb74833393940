"""The checks on a portfolio's size, each with its scope and its wording. The Hinweis is not law, so they only warn."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.dav.mindestbestand import JAHRE, KLEINSTE_STICHPROBE, WENIGSTE_LEISTUNGSFREIE
from pkvlib.dav.zufallsschwankung import (
    WENIGSTE_SCHAEDEN,
    Grossschaeden,
    unsicher,
    unsicherheit_der_schwankung,
)
from pkvlib.methods.mindestbestand import texte
from pkvlib.model import Duty, Finding
from pkvlib.wording import Formats, Verdicts

if TYPE_CHECKING:
    from pkvlib.methods.mindestbestand import Einstufung, Intervall, Mindestbestand

_VERFAHREN = "DAV-Hinweis 2023, 2.1"
_MATRIX = "DAV-Hinweis 2023, Anhang 1"
STUETZUNG = Duty(
    "§ 6 Abs. 3 KVAV",
    "Satz 2",
    "Stütztarife",
    "Ist der Bestand zu klein, um Zufallsschwankungen auszugleichen, so werden Stütztarife verwendet",
)


def leistungsfreie(jahre: pd.DataFrame) -> Verdicts:
    """Warns where the data seem to lack the persons without claims."""
    letzte = jahre.tail(JAHRE)
    folge = "Fehlen die Leistungsfreien, so ist der Mindestbestand zu klein."
    if not jahre.leistungsfrei.any():
        yield Finding.warning(_VERFAHREN).worded(
            "Keine Person ohne Schaden", "Jede Zeile der Daten hat einen Schaden.", folge
        )
    elif (letzte.leistungsfrei / letzte.bestand < WENIGSTE_LEISTUNGSFREIE).any():
        text = "In mindestens einem der letzten drei Jahre hat fast jede Zeile der Daten einen Schaden."
        yield Finding.warning(_VERFAHREN).worded("Kaum Personen ohne Schaden", text, folge)


def unpassend(formats: Formats, jahre: list[int], wessen: str = "Die Einzelschäden") -> str:
    """Why single claims that miss the statistics in these years prove nothing; empty without such a year."""
    if not jahre:
        return ""
    return (
        f"{wessen} passen {formats.ranges(jahre)} nicht zum Schaden je Person in der Statistik; "
        "es fehlen wohl Personen ohne Schaden oder Schäden."
    )


def schaetzung(formats: Formats, tail: Grossschaeden) -> Verdicts:
    """Section 2.2: warns where the claims are too few, or their tail too heavy, for a stable minimum size."""
    if tail.traegt:
        return
    if tail.schaeden < WENIGSTE_SCHAEDEN:
        grund = f"Die Schätzung beruht auf {formats.count(tail.schaeden, 'Jahresschaden', 'Jahresschäden')}; "
        grund += f"nötig sind {WENIGSTE_SCHAEDEN}."
    else:
        grund = f"Wenige Großschäden bestimmen die Varianz (Tailindex {formats.number(tail.tailindex, 2)}). "
        grund += (
            f"Eine {'niedrigere ' if tail.kappung else ''}Kappung (Parameter kappung) macht die Schätzung stabiler."
        )
    yield Finding.warning("DAV-Hinweis 2023, 2.2").worded(
        "Mindestbestand unsicher", grund, "Mindestbestand und Schwankung können weit größer sein als berechnet."
    )


def schwankung(formats: Formats, tail: Grossschaeden, einstufung: Einstufung, intervall: Intervall) -> Verdicts:
    """The swings take ω as known. Warns where its interval, or a heavy tail, leaves room for much wider ones."""
    if tail.traegt and unsicher(tail, einstufung.mindestbestand, intervall.oben):
        faktor = unsicherheit_der_schwankung(einstufung.mindestbestand, intervall.oben)
        yield Finding.warning(_VERFAHREN).worded(
            "Variationskoeffizient unsicher",
            f"Die Daten bestimmen ihn nur ungenau (Tailindex {formats.number(tail.tailindex, 2)}), und das Intervall",
            "hält sein Niveau nur ungefähr. Die berechnete und die gezogene Schwankung nehmen ihn als bekannt an.",
            f"Am oberen Rand des Intervalls sind es {formats.percent(faktor * einstufung.schwankung, 1)}",
            f"statt {formats.percent(einstufung.schwankung, 1)}.",
        )


def normalverteilung(normalprobe: pd.DataFrame) -> Verdicts:
    """Warns where the normal law fails at the minimum size."""
    if not normalprobe.traegt["Mindestbestand"]:
        text = "Die gezogenen Bestände folgen ihr beim Mindestbestand nicht. Gleichung (2) gibt nur einen Anhalt."
        yield Finding.warning(_VERFAHREN).worded("Normalverteilung trägt nicht", text)


def bestandsgroesse(
    rechnung: Mindestbestand, einstufung: Einstufung, bestand: pd.Series, intervall: Intervall
) -> Verdicts:
    """Anhang 1: whether the unit reaches the minimum size, whether a shortfall lasts, and what follows."""
    formats, grenze = rechnung.formats, einstufung.mindestbestand
    befund = erreicht(_MATRIX, einstufung.bestand, grenze)
    anteil = (
        f"Der Bestand erreicht {formats.percent(einstufung.anteil, 2)} des Mindestbestands "
        f"von {formats.count(grenze, 'Person', 'Personen')}."
    )
    abweichung = unpassend(formats, rechnung.abweichende_jahre)
    if befund.met and (zweifel := abweichung or zu_wenige(bestand)):
        yield Finding.of(_MATRIX, None, einstufung.bestand, grenze).worded("Mindestbestand", anteil, zweifel)
        return
    yield befund.worded(
        "Mindestbestand erreicht" if befund.met else "Mindestbestand nicht erreicht",
        anteil,
        abweichung,
        f"Folge: {texte.folge(bestand / grenze)}.",
        texte.zur_dauer(formats, bestand / grenze),
        befund.met and einstufung.bestand < intervall.oben and "Gegen die Schätzunsicherheit ist das nicht gesichert.",
    )


def erreicht(regel: str, bestand: float, mindestbestand: int) -> Finding:
    """Met from the minimum size on, and a warning below it."""
    urteil = Finding.at_least if bestand >= mindestbestand else Finding.warning
    return urteil(regel, bestand, mindestbestand)


def zu_wenige(personen: pd.Series) -> str:
    """Why a minimum size from so many persons in each year proves nothing (section 2.2); empty if they suffice."""
    if personen.tail(JAHRE).min() >= KLEINSTE_STICHPROBE:
        return ""
    return f"Aus weniger als {KLEINSTE_STICHPROBE} Personen in einem Jahr ist er nicht verlässlich zu schätzen."


def offene_pflichten(rechnung: Mindestbestand) -> Iterator[Finding]:
    if rechnung.tarif.under_kvav:
        yield STUETZUNG.unchecked("Das Kapitel schätzt die Grenze; wie der Tarif kalkuliert ist, prüft es nicht.")
