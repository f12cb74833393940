"""From a fitted model to inflation: section 6(3) of the SAV's report on exogenous inflation."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pkvlib.model import InputError
from pkvlib.sav import glm, praktiker
from pkvlib.sav.design import Term
from pkvlib.sav.klassen import klassennummer


@dataclass(frozen=True)
class Niveaus:
    """ln L_T for each year, with the covariance of these estimates."""

    log: pd.Series
    kovarianz: pd.DataFrame
    freiheitsgrade: int

    def mittel(self, von: int, bis: int, konfidenzniveau: float) -> pd.Series:
        """τ = (L_bis/L_von)^(1/(bis − von)) − 1 with its interval, which is NaN without degrees of freedom."""
        from scipy.special import stdtrit

        if not 0.5 <= konfidenzniveau < 1:
            raise InputError(f"konfidenzniveau is {konfidenzniveau:g}. Enter one from 50 % to below 100 %.")
        C = self.kovarianz
        varianz = np.maximum(C.loc[bis, bis] + C.loc[von, von] - 2 * C.loc[von, bis], 0)
        breite = stdtrit(self.freiheitsgrade or np.nan, (1 + konfidenzniveau) / 2) * np.sqrt(varianz)
        grenzen = self.log[bis] - self.log[von] + np.array([0, -breite, breite])
        return pd.Series(np.expm1(grenzen / (bis - von)), index=["exogen", "unten", "oben"])

    def teuerung(self, konfidenzniveau: float) -> pd.DataFrame:
        """τ_T = L_T/L_{T−1} − 1 from the second year on."""
        jahre = self.log.index[1:]
        return pd.DataFrame([self.mittel(jahr - 1, jahr, konfidenzniveau) for jahr in jahre], index=jahre)


def least_squares_means(modell: glm.Modell, gewichtung: str = "bestand", zellen: pd.DataFrame | None = None) -> Niveaus:
    """ln L_T = Σ_k g_k·η_{k,T}, with the same weights g_k in every year (Lenth 2016).

    The classes are those of `zellen`, by default all that were fitted. They count by their exposure over all years,
    or with `gewichtung` "gleich" alike.
    """
    zellen = modell.zellen if zellen is None else zellen
    klassen = zellen.groupby(klassennummer(zellen, _merkmale(list(modell.design.levels))))
    g = klassen["bestand"].sum().to_numpy() if gewichtung == "bestand" else np.ones(klassen.ngroups)
    raster, jahre = klassen.first(), pd.Index(np.unique(modell.zellen["jahr"]), name="jahr")
    zeilen = []
    for jahr in jahre:
        raster["jahr"] = jahr
        if not (bestimmt := modell.design.bestimmt(raster)).all():
            klasse = ", ".join(f"{n} {raster[n][~bestimmt].iloc[0]}" for n in _merkmale(list(modell.design.levels)))
            raise InputError(
                f"The data do not determine the level of {jahr} for the class {klasse}: in that year one of its "
                "values has no insured or no costs. Remove the interaction with jahr, or merge or leave out the value."
            )
        zeilen.append(modell.design.matrix(raster).T @ (g / g.sum()))
    K = np.array(zeilen)
    kovarianz = pd.DataFrame(K @ modell.kovarianz @ K.T, index=jahre, columns=jahre)
    return Niveaus(pd.Series(K @ modell.beta, index=jahre), kovarianz, modell.freiheitsgrade)


def je_auspraegung(modell: glm.Modell, merkmal: str, gewichtung: str = "bestand") -> dict[str, Niveaus]:
    """The levels for each value of a feature that interacts with the year."""
    teile = modell.zellen.groupby(merkmal, observed=True)
    return {str(wert): least_squares_means(modell, gewichtung, teil) for wert, teil in teile}


def haeufigkeit_und_hoehe(zellen: pd.DataFrame, terme: Sequence[Term], gewichtung: str = "bestand") -> pd.DataFrame:
    """The yearly rates of claims per head (quasi-Poisson), of the cost per claim (Gamma), and of their product."""
    modelle = {
        "haeufigkeit": glm.schaetze(zellen, terme, glm.POISSON, "faelle", "bestand"),
        "hoehe": glm.schaetze(zellen[zellen["faelle"] > 0], terme, glm.GAMMA, "schaden", "faelle"),
    }
    log = pd.DataFrame({name: least_squares_means(modell, gewichtung).log for name, modell in modelle.items()})
    return np.expm1(log.assign(exogen=log.haeufigkeit + log.hoehe).diff().iloc[1:])


def geglaettete_teuerung(zellen: pd.DataFrame, terme: Sequence[Term], p: float) -> pd.DataFrame:
    """The practitioner's method with L_{k,T} from a model fitted to the year T alone.

    Each year's predictions are scaled to its observed costs, so that total inflation stays as observed.
    A year whose model does not converge has no rates.
    """
    merkmale = _merkmale(terme)
    B, L = praktiker.bestand_und_kopfleistung(zellen, merkmale)
    raster = zellen.groupby(klassennummer(zellen, merkmale)).first()
    for jahr, teil in zellen.groupby("jahr"):
        L[jahr] = np.nan
        with suppress(glm.NoConvergence):
            mu = glm.schaetze(teil, terme, p).vorhersage(raster.assign(jahr=jahr))
            L[jahr] = mu * teil["schaden"].sum() / (B[jahr] * mu).sum()
    return praktiker.zerlegung(praktiker.mittlere_kopfleistungen(B, L))


def _merkmale(terme: Sequence[Term]) -> list[str]:
    return [name for name, *weitere in terme if not weitere and name != "jahr"]
