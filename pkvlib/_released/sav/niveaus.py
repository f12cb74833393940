"""The levels of release 1.0, with its intervals from the sandwich estimate."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pkvlib.model import InputError
from pkvlib.sav import glm
from pkvlib.sav.niveaus import bereinige

__all__ = ["Niveaus", "je_auspraegung", "least_squares_means"]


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
    verlauf = bereinige(modell, "bestand" if gewichtung == "bestand" else "gleich", zellen)
    K, jahre = verlauf.nach_beta.to_numpy(), verlauf.log.index
    kovarianz = pd.DataFrame(K @ modell.kovarianz @ K.T, index=jahre, columns=jahre)
    return Niveaus(verlauf.log, kovarianz, modell.freiheitsgrade)


def je_auspraegung(modell: glm.Modell, merkmal: str, gewichtung: str = "bestand") -> dict[str, Niveaus]:
    """The levels for each value of a feature that interacts with the year."""
    teile = modell.zellen.groupby(merkmal, observed=True)
    return {str(wert): least_squares_means(modell, gewichtung, teil) for wert, teil in teile}
