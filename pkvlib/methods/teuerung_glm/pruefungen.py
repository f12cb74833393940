"""The check on the size of the model, with its scope and its wording."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.model import Finding
from pkvlib.sav.glm import Modell
from pkvlib.wording import Verdicts

if TYPE_CHECKING:
    from pkvlib.methods.teuerung_glm import TeuerungGlm


def zahl_der_parameter(rechnung: TeuerungGlm, modell: Modell, probe: pd.DataFrame) -> Verdicts:
    """Section 5(6): warns if a smaller model predicts held-out cells better, or if the model smooths nothing."""
    regel, thema = "SAV 2024, Abschnitt 5 (6)", "Zu viele Parameter"
    if probe.empty:
        if rechnung.parameter.merkmale and not modell.freiheitsgrade:
            yield Finding.warning(regel).worded(
                thema, "Das Modell hat so viele Parameter wie Zellen und glättet nichts."
            )
    elif entbehrlich := probe.ohne[probe.entbehrlich].tolist():
        text = f"Das Modell sagt ausgelassene Zellen besser vorher ohne {' oder ohne '.join(entbehrlich)}."
        yield Finding.warning(regel, len(entbehrlich), 0).worded(thema, text)
    else:
        yield "Keines der kleineren Modelle sagt besser vorher."
