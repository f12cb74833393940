"""The checks on a product's result under the supervisor's caps, each with its scope and its wording."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.model import Finding
from pkvlib.sav.ergebnis import erstes_verlustjahr
from pkvlib.wording import Verdicts

if TYPE_CHECKING:
    from pkvlib.methods.teuerung_praemie import TeuerungPraemie

_REGEL = "SAV 2024, Abschnitt 7 (5)"


def gewinngrenze(rechnung: TeuerungPraemie) -> Verdicts:
    """Says so where the possible rise was found without the profit bound."""
    if rechnung.parameter.verlauf and rechnung.parameter.schadenquote is None:
        text = "Die Parameter schadenquote und kostenquote fehlen; die mögliche Erhöhung kann kleiner sein."
        yield Finding.of(_REGEL, None).worded("Gewinngrenze", text)


def verlustzone(projektion: pd.DataFrame) -> Verdicts:
    """Warns if a projected year ends with a loss."""
    if not projektion.empty and (jahr := erstes_verlustjahr(projektion)):
        text = f"Das erste projizierte Jahr mit einem Verlust ist {jahr}."
        yield Finding.warning(_REGEL, projektion.ergebnis.min(), 0).worded("Verlustzone", text)
