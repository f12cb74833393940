"""Smoothing a raw profile, and testing its fit to the claims: § 6(3) Satz 1 KVAV.

`zeilen` and S are as in `kopfschaeden`.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pkvlib.kvav.glaettung import whittaker_henderson
from pkvlib.kvav.kopfschaeden import Rohprofil
from pkvlib.model import InputError
from pkvlib.model.bases import age_index

SIGNIFIKANZ = 0.05
LANGE_FORTSETZUNG = 10  # ages without a value of their own, beyond which the report warns
_HOECHSTE_ORDNUNG = 4  # far higher ones lose all digits


@dataclass(frozen=True)
class Ausgleich:
    """A smoothed profile for all ages. `alter` are the ages that were smoothed, `negativ` those raised to 0."""

    k: pd.Series
    alter: range
    negativ: list[int]
    staerke: float
    freiheitsgrade: float


@dataclass(frozen=True)
class Anpassung:
    """The fit of a profile to the claims. `residuen` and `p_streuung` are None without scatter between years."""

    abweichung: pd.Series  # observed over expected, less 1
    residuen: pd.Series | None
    p_streuung: float | None
    vorzeichenwechsel: int
    p_vorzeichen: float

    @property
    def verworfen(self) -> bool:
        return any(p is not None and p < SIGNIFIKANZ for p in (self.p_streuung, self.p_vorzeichen))


def gewichte(zeilen: pd.DataFrame, G: pd.Series, ages: range) -> pd.Series:
    """g_x = Σ_t L_{x,t}·G_t, so that g_x·k_x are the claims of age x."""
    return (zeilen.bestand * zeilen.jahr.map(G)).groupby(zeilen.alter).sum().reindex(age_index(ages), fill_value=0.0)


def schlussalter(zeilen: pd.DataFrame, mindestbesetzung: float) -> int:
    """The highest age from which on the insured of all years add up to `mindestbesetzung`; else the lowest age."""
    L = zeilen.bestand.groupby(zeilen.alter).sum()
    L = L[L > 0]
    return int(max(L.index[L[::-1].cumsum()[::-1] >= mindestbesetzung], default=L.index[0]))


def summentreu(k: pd.Series, vorbild: pd.Series, g: pd.Series) -> pd.Series:
    """Returns k, scaled so that its total claims Σ g·k equal those of the profile `vorbild`."""
    if (g * k).sum() <= 0:
        raise InputError("The supporting profile is 0 at every age that has insured. Choose another.")
    return k * (g * vorbild).sum() / (g * k).sum()


def ausgleich(
    k: pd.Series, g: pd.Series, schluss: int, steigerung: float = 0.0, staerke: float | None = None, ordnung: int = 2
) -> Ausgleich:
    """Smooths the raw profile k, with the ages from `schluss` on as one group in which it grows by `steigerung`.

    Below the first age with insured, k is constant. Σ g·k is kept.
    """
    first, last = g.index[g > 0][[0, -1]]
    if not first <= schluss <= last or steigerung <= -1:
        raise InputError(
            f"schlussalter must lie within the observed ages {first}–{last}, and steigerung_hochalter above −100 %. "
            "Correct the value."
        )
    if ordnung > _HOECHSTE_ORDNUNG:
        raise InputError(f"differenzenordnung must be at most {_HOECHSTE_ORDNUNG}. The usual orders are 2 and 3.")
    x = g.index.to_series()
    gruppe, wachstum = x.clip(first, schluss), (1 + steigerung) ** (x - schluss).clip(lower=0)
    S, w = (g * k).groupby(gruppe).sum(), (g * wachstum).groupby(gruppe).sum()
    glatt = whittaker_henderson(S / w, w, staerke, min(ordnung, int((w > 0).sum())))
    z = gruppe.map(glatt.werte) * wachstum
    alter = range(first, schluss + 1)
    return Ausgleich(summentreu(z.clip(lower=0), k, g), alter, list(x[z < 0]), glatt.staerke, glatt.freiheitsgrade)


def anpassung(
    zeilen: pd.DataFrame, S: pd.Series, roh: Rohprofil, k: pd.Series, schluss: int, freiheitsgrade: float
) -> Anpassung:
    """Tests the profile k, fitted with `freiheitsgrade`, against the claims; ages from `schluss` on count as one.

    Two tests: the residuals against the scatter between the years (F), and too few changes of sign (binomial).
    """
    from scipy.special import bdtr, fdtrc

    zellen = zeilen[["jahr", "alter", "bestand"]].assign(S=S).groupby(["jahr", "alter"], as_index=False).sum()
    zellen = zellen.assign(G=zellen.jahr.map(roh.G), k=zellen.alter.map(k), k_roh=zellen.alter.map(roh.k))
    zellen = zellen[zellen.bestand * zellen.G * zellen.k > 0]
    gruppe = zellen.alter.clip(upper=schluss)
    erwartet = (zellen.bestand * zellen.G * zellen.k).groupby(gruppe).sum()
    abweichung = (zellen.S.groupby(gruppe).sum() / erwartet - 1).round(10)
    zeichen = np.sign(abweichung[abweichung != 0].to_numpy())
    wechsel = int(np.count_nonzero(np.diff(zeichen)))
    p_vorzeichen = float(bdtr(wechsel, max(len(zeichen) - 1, 0), 0.5))

    varianz, nenner = _varianz(zellen)
    if varianz is None:
        return Anpassung(abweichung, None, None, wechsel, p_vorzeichen)
    r = abweichung * erwartet / np.sqrt(varianz.groupby(gruppe).sum())
    zaehler = len(r) - freiheitsgrade
    p_streuung = float(fdtrc(zaehler, nenner, (r**2).sum() / zaehler)) if zaehler >= 1 else None
    return Anpassung(abweichung, r, p_streuung, wechsel, p_vorzeichen)


def _varianz(zellen: pd.DataFrame) -> tuple[pd.Series | None, int]:
    """Returns Var S_{x,t} = φ·L·(G_t·k_x)^p for each cell, and the degrees of freedom of that estimate.

    φ and p are fitted to the scatter around the raw profile. p is 1 if only the number of claims grows with the
    Kopfschaden, and 2 if only their size does.
    """
    L, K, basis = zellen.bestand, zellen.G * zellen.k, zellen.bestand * zellen.G
    frei = 1 - basis / basis.groupby(zellen.alter).transform("sum")  # the share of a cell's variance that k_roh leaves
    quadrate = ((zellen.S - basis * zellen.k_roh) ** 2 / (L * frei))[frei > 1e-9]
    ohne_alter = len(zellen) - zellen.alter.nunique()
    freiheitsgrade = ohne_alter - (zellen.jahr.nunique() - 1)
    if freiheitsgrade < 1 or quadrate.mean() <= 1e-12 * K.mean() ** 2:
        return None, 0
    mittel = K[quadrate.index]
    phi = {p: (quadrate / mittel**p).mean() for p in np.linspace(0, 2, 9)}
    p = min(phi, key=lambda each: math.log(phi[each]) + each * np.log(mittel).mean())
    return phi[p] * ohne_alter / freiheitsgrade * L * K**p, freiheitsgrade
