"""How well a model fits, and whether it has too many parameters: section 5(6) of the SAV's report."""

from contextlib import suppress

import numpy as np
import pandas as pd

from pkvlib.sav import glm
from pkvlib.sav.design import Term

_GROUPS, _SMALLEST_GROUP = 10, 10


def residuen(modell: glm.Modell) -> pd.DataFrame:
    """Each cell's estimate and standardised deviance residual, without cells that alone determine their estimate."""
    r = np.sign(modell.y - modell.mu) * np.sqrt(modell.devianz(modell.mu) / modell.dispersion / (1 - modell.hebelwerte))
    return pd.DataFrame({"kopfleistung": modell.mu, "residuum": r}, index=modell.zellen.index).dropna()


def residuenband(residuen: pd.DataFrame) -> pd.DataFrame:
    """Quantiles of the residuals in up to ten equally large groups of cells, ordered by their estimate."""
    count = np.clip(len(residuen) // _SMALLEST_GROUP, 1, _GROUPS)
    gruppen = residuen.sort_values("kopfleistung").groupby(np.arange(len(residuen)) * count // len(residuen))
    quantile = {f"q{q:02d}": gruppen.residuum.quantile(q / 100) for q in (5, 50, 95)}
    return pd.DataFrame({"kopfleistung": gruppen.kopfleistung.median(), **quantile}).set_index("kopfleistung")


def ausgelassen(modell: glm.Modell) -> glm.Array:
    """Each cell's prediction by the model fitted without it, in one scoring step from the full fit."""
    h = modell.hebelwerte
    if modell.p == glm.NORMAL:
        return modell.mu - h / (1 - h) * (modell.y - modell.mu)
    return modell.mu * np.exp(np.clip(-h / (1 - h) * (modell.y / modell.mu - 1), -30, 30))


def kreuzvalidierung(modell: glm.Modell) -> pd.DataFrame:
    """The deviance of held-out cells, for the model and for it without each term and that term's interactions.

    All are judged on the cells that each can predict. `entbehrlich` marks a smaller model that predicts better.
    """
    terme = list(modell.design.levels)
    kandidaten: dict[Term, tuple[int, glm.Array, glm.Array]] = {(): _devianzen(modell)}
    for term in terme[1:]:
        with suppress(glm.NoConvergence):
            uebrige = [each for each in terme if not set(term) <= set(each)]
            kandidaten[term] = _devianzen(glm.schaetze(modell.zellen, uebrige, modell.p, link=modell.link))
    alle = np.isfinite([aussen for *_, aussen in kandidaten.values()]).all(axis=0)
    tabelle = pd.DataFrame(
        [(" × ".join(term), n, alle.sum(), a[alle].sum(), b[alle].sum()) for term, (n, a, b) in kandidaten.items()],
        columns=["ohne", "parameter", "zellen", "devianz", "devianz_ausgelassen"],
    )
    voll = tabelle.iloc[0]
    besser = tabelle.devianz_ausgelassen < voll.devianz_ausgelassen
    return tabelle.assign(entbehrlich=besser & (tabelle.parameter < voll.parameter))


def gegen_log(modell: glm.Modell) -> float:
    """The model's deviance over that of the same model with the log link; NaN if there is no such other model."""
    if modell.link != "log" and modell.streut:
        with suppress(glm.NoConvergence):
            log = glm.schaetze(modell.zellen, list(modell.design.levels), modell.p)
            return float(modell.devianz(modell.mu).sum() / max(log.devianz(log.mu).sum(), 1e-100))
    return np.nan


def _devianzen(modell: glm.Modell) -> tuple[int, glm.Array, glm.Array]:
    return len(modell.beta), modell.devianz(modell.mu), modell.devianz(ausgelassen(modell))
