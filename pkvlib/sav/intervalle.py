"""Rates of inflation with their intervals. Section 6(3) of the SAV's report leaves these to the usual methods.

Chance is measured around a wider model, which gives each class a level of its own. A misfit that is the same in every
year goes into that level, and so is no chance. The wider model is one scoring step from the fitted one.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pkvlib.model import InputError
from pkvlib.sav.design import merkmale_der
from pkvlib.sav.glm import Array, Modell, diagonale, gram
from pkvlib.sav.klassen import klassennummer
from pkvlib.sav.niveaus import Verlauf

# The reservations, under which an interval is wider than its level says.
EINSEITIG, UNGLEICH, VERSCHOBEN = "einseitig", "ungleich", "verschoben"

WENIGSTE_KLASSEN = 6  # of equal weight; with fewer, the jackknife's caution shows in the coverage
_TRENDS, _SIGNIFICANCE = 1.2, 0.01  # the factor by which the classes' own trends may raise the variance; its test
_VISIBLE = 5e-5  # half a unit in the last place of a printed rate


class Rate(NamedTuple):
    """A yearly rate with its interval, which is NaN where the data give no measure of chance."""

    exogen: float
    unten: float = np.nan
    oben: float = np.nan
    vorbehalt: str = ""


class Streuung:
    """How far each class strays over the years from its own level, and what follows for a rate.

    The dispersion of class k is φ_k = Σ_T W·e² / ((n_k − 1)·(1 − h_k)²), with its n_k residuals e, their working
    weights W, and its leverage h_k on the effects of the years. The square is that of the jackknife (HC3): a class that
    pulls the years' effects towards itself has small residuals, and is measured by its distance from the others.
    """

    def __init__(self, modell: Modell) -> None:
        from scipy.sparse import csr_array

        zellen, merkmale, W = modell.zellen, merkmale_der(modell.design.levels), modell.information
        self._klassen = zellen.groupby(merkmale, observed=True).size().index if merkmale else pd.RangeIndex(1)
        self._klasse = klasse = klassennummer(zellen, merkmale).to_numpy()
        self._W, self._gewicht, self._mit_jahr = W, self._summe(W), modell.design.mit_jahr
        self._mittelung = csr_array((W / self._gewicht[klasse], (klasse, np.arange(len(W)))))

        # The classes' levels are projected out, which leaves a small system for the effects of the years.
        self._X = X = modell.X[:, self._mit_jahr]
        self._X_mittel = X_mittel = self._mittelung @ X
        self._gram = gram(X, W) - gram(X_mittel, self._gewicht)
        self._inverse = _pseudoinverse(self._gram, np.sqrt(X.T @ W))
        self._z = modell.arbeitsresiduen
        e = self._zentriert(self._z - X @ (self._inverse @ (X.T @ (W * self._zentriert(self._z)))))

        self._wechsel = np.bincount(klasse) - 1  # n_k − 1
        hebel = self._summe(W * diagonale(X, self._inverse)) - self._gewicht * diagonale(X_mittel, self._inverse)
        self._hebel = hebel / np.maximum(self._wechsel, 1)
        self._frei = (self._wechsel > 0) & (self._hebel < 1 - 1e-6)  # the classes that have residuals
        self.freiheitsgrade = round(self._wechsel.sum() - hebel.sum())

        quadrate, zeit = self._summe(W * e**2), self._zentriert(zellen["jahr"].to_numpy(float))
        self._nenner = np.where(self._frei, self._wechsel * (1 - self._hebel) ** 2, np.nan)
        self._phi = np.where(self._frei, quadrate / self._nenner, quadrate.sum() / (self.freiheitsgrade or np.nan))
        self._trend = self._summe(W * zeit * e) ** 2 / np.where(self._frei, self._summe(W * zeit**2), np.nan)

    @property
    def dispersion(self) -> Array:
        """φ_k for each cell. A class without residuals of its own has the dispersion of all."""
        return self._phi[self._klasse]

    def mittel(self, verlauf: Verlauf, von: int, bis: int, konfidenzniveau: float) -> Rate:
        """τ = (L_bis/L_von)^(1/(bis − von)) − 1, with the wider model's interval, stretched to τ if that lies outside.

        The quantile is Student's, with Satterthwaite's degrees of freedom: few, if few classes carry the rate.
        """
        from scipy.special import stdtrit

        if not 0.5 <= konfidenzniveau < 1:
            raise InputError(f"konfidenzniveau is {konfidenzniveau:g}. Enter one from 50 % to below 100 %.")
        if von not in verlauf.log.index or bis not in verlauf.log.index:
            return Rate(np.nan)
        log = (verlauf.log[bis] - verlauf.log[von]) / (bis - von)
        einfluss = self._einfluss(verlauf, von, bis)
        if einfluss is None or not self.freiheitsgrade:
            return Rate(np.expm1(log))
        faktor = self._summe(einfluss**2 / self._W)
        varianzen = np.maximum(faktor * self._phi, 1e-100)
        breite = stdtrit(self._grade(faktor), (1 + konfidenzniveau) / 2) * np.sqrt(varianzen.sum())
        versatz = einfluss @ self._z
        rate, unten, oben = np.expm1(log + np.array([0, min(versatz - breite, 0), max(versatz + breite, 0)]))
        if abs(versatz) > max(breite, _VISIBLE):
            return Rate(rate, unten, oben, VERSCHOBEN)
        if breite > _VISIBLE and self._ungleich(faktor, self._grade(varianzen)):
            return Rate(rate, unten, oben, UNGLEICH)
        wenige = np.average(self._hebel, weights=faktor) > 1 / WENIGSTE_KLASSEN + 1e-9
        if breite > _VISIBLE and (wenige or varianzen.max() > varianzen.sum() / 2):
            return Rate(rate, unten, oben, EINSEITIG)
        return Rate(rate, unten, oben)

    def teuerung(self, verlauf: Verlauf, konfidenzniveau: float) -> pd.DataFrame:
        """τ_T = L_T/L_{T−1} − 1 from the second year on, in the columns of `Rate`."""
        jahre = verlauf.log.index[1:]
        raten = [self.mittel(verlauf, jahr - 1, jahr, konfidenzniveau) for jahr in jahre]
        return pd.DataFrame(raten, jahre, Rate._fields)

    def _einfluss(self, verlauf: Verlauf, von: int, bis: int) -> Array | None:
        """Each cell's weight a in the wider model's ln(1 + τ); None if no classes link the two years."""
        jahre = verlauf.log.index.to_numpy()
        differenz, niveaus = (1.0 * (jahre == bis) - (jahre == von)) / (bis - von), np.zeros(len(self._klassen))
        niveaus[self._klassen.get_indexer(verlauf.nach_eta.columns)] = differenz @ verlauf.nach_eta.to_numpy()
        kontrast = (differenz @ verlauf.nach_beta.to_numpy())[self._mit_jahr] - self._X_mittel.T @ niveaus
        loesung = self._inverse @ kontrast
        if np.abs(self._gram @ loesung - kontrast).max() > 1e-6 * np.abs(kontrast).max():
            return None
        return self._W * self._zentriert(self._X @ loesung) + self._mittelung.T @ niveaus

    def _grade(self, anteile: Array) -> float:
        """The degrees of freedom of a variance to which the classes add in these proportions."""
        je_klasse = np.where(self._frei, self._wechsel, self.freiheitsgrade)
        return min(anteile.sum() ** 2 / (anteile**2 / je_klasse).sum(), self.freiheitsgrade)

    def _ungleich(self, faktor: Array, grade: float) -> bool:
        """Whether straight trends of the single classes make more of the variance than chance would, by an F-test."""
        from scipy.special import fdtrc

        lang = self._frei & (self._wechsel > 1)
        if not lang.any():
            return False
        gewicht, wechsel = (faktor / self._nenner)[lang], self._wechsel[lang]
        im_mittel = np.average(wechsel, weights=gewicht + 1e-100)
        trend, gesamt = gewicht @ self._trend[lang], faktor[lang] @ self._phi[lang]
        F = trend * (im_mittel - 1) / max(float(gesamt - trend), 1e-100)
        klassen = grade / im_mittel
        return bool(1 + (F - 1) / im_mittel > _TRENDS and fdtrc(klassen, grade - klassen, F) < _SIGNIFICANCE)

    def _summe(self, werte: Array) -> Array:
        return np.bincount(self._klasse, werte).astype(float)

    def _zentriert(self, werte: Array) -> Array:
        return werte - (self._mittelung @ werte)[self._klasse]


def _pseudoinverse(matrix: Array, skala: Array) -> Array:
    """A generalised inverse. The scaling keeps the effects of a small part from being taken for rounding."""
    werte, vektoren = np.linalg.eigh(matrix / np.outer(skala, skala))
    vektoren = vektoren[:, werte > 1e-10] / skala[:, None]
    return vektoren / werte[werte > 1e-10] @ vektoren.T
