"""From a fitted model to inflation: section 6(3) of the SAV's report on exogenous inflation."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pkvlib._released import keep_released_names
from pkvlib.model import InputError
from pkvlib.sav import glm, praktiker
from pkvlib.sav.design import Term, merkmale_der
from pkvlib.sav.klassen import klassennummer

_CELLS_AT_ONCE = 100_000


@dataclass(frozen=True)
class Verlauf:
    """ln L_T for each year, with its derivatives, from which `intervalle.Streuung` finds the intervals."""

    log: pd.Series
    nach_eta: pd.DataFrame  # by year and class: ∂ ln L_T/∂η_{k,T}; with the log link, the class's share in L_T
    nach_beta: pd.DataFrame  # by year and parameter


def bereinige(modell: glm.Modell, gewichtung: str = "kosten", zellen: pd.DataFrame | None = None) -> Verlauf:
    """The cost per head L_T of one and the same portfolio in every year, for the classes of `zellen` or for all.

    With "kosten" it is L_T = Σ_k b_k·μ_{k,T}, where b_k is the class's share of the exposure over all years. Each class
    then counts in a rate by its costs (sections 2 and 3(1)). Otherwise it is the least-squares mean
    g(L_T) = Σ_k b_k·η_{k,T} (Lenth 2016), with those shares for "bestand" and equal ones for "gleich".
    """
    raster, g = _raster(modell, zellen), modell.linkfunktion
    b = np.ones(len(raster)) if gewichtung == "gleich" else raster["bestand"].to_numpy(float)
    b, jahre = b / b.sum(), _jahre(modell)
    niveaus, nach_eta, nach_beta = [], [], []
    for jahr, X in zip(jahre, _matrizen(modell, raster, jahre), strict=True):
        eta = X @ modell.beta
        if gewichtung == "kosten":
            niveau, steigung = b @ g.inverse(eta), g.inverse_deriv(eta)
        else:
            niveau, steigung = g.inverse(b @ eta), g.inverse_deriv(b @ eta)
        if not niveau > 0 or (modell.link == "kehrwert" and eta.min() <= 0):
            raise InputError(f"The link {modell.link} gives no positive cost per head for {jahr}. Choose the link log.")
        niveaus.append(niveau)
        nach_eta.append(b * steigung / niveau)
        nach_beta.append(X.T @ nach_eta[-1])
    return Verlauf(
        pd.Series(np.log(niveaus), jahre),
        pd.DataFrame(np.array(nach_eta), jahre, raster.index),
        pd.DataFrame(np.array(nach_beta), jahre),
    )


def haeufigkeit_und_hoehe(zellen: pd.DataFrame, terme: Sequence[Term], gewichtung: str = "bestand") -> pd.DataFrame:
    """The yearly rates of claims per head (quasi-Poisson), of the cost per claim (quasi-Gamma), and of their product.

    A claim that cost nothing counts in both. With "kosten", the product is that of each class's two estimates, the
    claims are valued at their class's mean cost over the years, and the cost per claim is the rest.
    """
    anzahl = glm.schaetze(zellen, terme, glm.POISSON, "faelle", "bestand")
    hoehe = glm.schaetze(zellen[zellen["faelle"] > 0], terme, glm.GAMMA, "schaden", "faelle", mit_nullen=True)
    if gewichtung == "kosten":
        raster, jahre = _raster(anzahl), _jahre(anzahl)
        je_kopf, je_fall = (np.array([m.vorhersage(raster.assign(jahr=j)) for j in jahre]) for m in (anzahl, hoehe))
        bekannt = np.isfinite(je_kopf * je_fall).all(axis=0)
        faelle, je_fall = (raster["bestand"].to_numpy() * je_kopf)[:, bekannt], je_fall[:, bekannt]
        menge, kosten = np.log(faelle @ je_fall.mean(axis=0)), np.log((faelle * je_fall).sum(axis=1))
        log = pd.DataFrame({"haeufigkeit": menge, "hoehe": kosten - menge}, jahre)
    else:
        log = pd.DataFrame(
            {"haeufigkeit": bereinige(anzahl, gewichtung).log, "hoehe": bereinige(hoehe, gewichtung).log}
        )
    return np.expm1(log.assign(exogen=log.haeufigkeit + log.hoehe).diff().iloc[1:])


def geglaettete_teuerung(zellen: pd.DataFrame, terme: Sequence[Term], p: float, link: str = "log") -> pd.DataFrame:
    """The practitioner's method with L_{k,T} from a model fitted to the year T alone.

    Each year's predictions are scaled to its observed costs, so that total inflation stays as observed.
    A year whose model does not converge has no rates.
    """
    merkmale = merkmale_der(terme)
    B, L = praktiker.bestand_und_kopfleistung(zellen, merkmale)
    raster = zellen.groupby(klassennummer(zellen, merkmale)).first()
    for jahr, teil in zellen.groupby("jahr"):
        L[jahr] = np.nan
        with suppress(glm.NoConvergence):
            mu = glm.schaetze(teil, terme, p, link=link).vorhersage(raster.assign(jahr=jahr))
            L[jahr] = mu * teil["schaden"].sum() / (B[jahr] * mu).sum()
    return praktiker.zerlegung(praktiker.mittlere_kopfleistungen(B, L))


def _jahre(modell: glm.Modell) -> pd.Index:
    return pd.Index(np.unique(modell.zellen["jahr"]), name="jahr")


def _raster(modell: glm.Modell, zellen: pd.DataFrame | None = None) -> pd.DataFrame:
    """A row for each class, with its features as index and as columns, and its exposure over all years."""
    zellen, merkmale = modell.zellen if zellen is None else zellen, merkmale_der(modell.design.levels)
    if not merkmale:
        return pd.DataFrame({"bestand": [zellen["bestand"].sum()]})
    raster = zellen.groupby(merkmale, observed=True)[["bestand"]].sum()
    return raster.reset_index().set_axis(raster.index)


def _matrizen(modell: glm.Modell, raster: pd.DataFrame, jahre: pd.Index) -> Iterator[Any]:
    """Each year's design matrix for the classes. Refuses a class whose level the data leave open."""
    n, merkmale = len(raster), merkmale_der(modell.design.levels)
    for block in np.array_split(jahre.to_numpy(), min(len(jahre), 1 + n * len(jahre) // _CELLS_AT_ONCE)):
        zellen = raster.iloc[np.tile(np.arange(n), len(block))].assign(jahr=np.repeat(block, n))
        if not (bestimmt := modell.design.bestimmt(zellen)).all():
            erste = {name: zellen[name][~bestimmt].iloc[0] for name in ("jahr", *merkmale)}
            klasse = ", ".join(f"{name} {erste[name]}" for name in merkmale)
            raise InputError(
                f"The data do not determine the level of {erste['jahr']} for the class {klasse}: in that year one of "
                "its values has no insured or no costs. Remove the interaction with jahr, "
                "or merge or leave out the value."
            )
        X = modell.design.matrix(zellen)
        yield from (X[start : start + n] for start in range(0, len(zellen), n))


keep_released_names(__name__)
