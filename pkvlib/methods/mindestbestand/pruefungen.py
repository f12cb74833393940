"""The checks on a portfolio's size, each with its scope and its wording. The Hinweis is not law, so they only warn."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.methods.mindestbestand import texte
from pkvlib.model import Finding
from pkvlib.wording import Verdicts

if TYPE_CHECKING:
    from pkvlib.methods.mindestbestand import Einstufung, Mindestbestand

_VERFAHREN = "DAV-Hinweis 2023, 2.1"
_MATRIX = "DAV-Hinweis 2023, Anhang 1"


def leistungsfreie(jahre: pd.DataFrame) -> Verdicts:
    """Warns where the data seem to lack the persons without claims."""
    if not jahre.leistungsfrei.any():
        text = "Jede Zeile der Daten hat einen Schaden. Fehlen die Leistungsfreien, so ist der Mindestbestand zu klein."
        yield Finding.warning(_VERFAHREN).worded("Keine Person ohne Schaden", text)


def normalverteilung(normalprobe: pd.DataFrame) -> Verdicts:
    """Warns where the normal law fails at the minimum size."""
    if not normalprobe.traegt["Mindestbestand"]:
        text = "Die gezogenen Bestände folgen ihr beim Mindestbestand nicht. Gleichung (2) gibt nur einen Anhalt."
        yield Finding.warning(_VERFAHREN).worded("Normalverteilung trägt nicht", text)


def bestandsgroesse(rechnung: Mindestbestand, einstufung: Einstufung) -> Verdicts:
    """Anhang 1: whether the unit reaches the minimum size, and what follows."""
    formats, bestand, grenze = rechnung.formats, einstufung.bestand, einstufung.mindestbestand
    urteil = Finding.at_least if einstufung.stufe == "ausreichend" else Finding.warning
    befund = urteil(_MATRIX, bestand, grenze)
    yield befund.worded(
        "Mindestbestand erreicht" if befund.met else "Mindestbestand nicht erreicht",
        f"Der Bestand erreicht {formats.percent(einstufung.anteil, 2)} des Mindestbestands",
        f"von {formats.count(grenze, 'Person', 'Personen')}. Folge: {texte.FOLGEN[einstufung.stufe]}.",
    )
