"""From observed claims to a raw profile and a Grundkopfschaden: § 6 KVAV.

`zeilen` are rows of the statistik, with jahr, alter and bestand; S holds their claims. Rows may repeat a class.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from pkvlib.model import InputError
from pkvlib.model.bases import spans_text

TRENDJAHRE = 3  # as in Anlage 2 B
_DURCHLAEUFE = 20_000


@dataclass(frozen=True)
class Rohprofil:
    """The solution of S_{x,t} ≈ L_{x,t}·k_x·G_t, with k = 1 at `normierungsalter`. Ages without insured have no k."""

    k: pd.Series
    G: pd.Series
    normierungsalter: int


@dataclass(frozen=True)
class Ansatz:
    """A Grundkopfschaden for the twelve months that are priced, and how it was found."""

    jahre: list[int]  # those that set the level
    gerade: bool  # whether their least-squares line was used; else it is their mean, with `kostentrend` if given
    kostentrend: float | None
    marge: float | None
    fortgeschrieben: float  # Ḡ
    grundkopfschaden: float  # G = (1 + marge)·Ḡ


def randsummen(L: pd.Series, S: pd.Series, *merkmale: pd.Series) -> list[pd.Series]:
    """A factor for each class of each feature, so that L times the factors has the sum of S in every class.

    Only the product is determined. The factor of a class that is expected to have no claims anyway is 0.
    """
    if S.sum() <= 0:
        raise InputError("The statistik's claims are not above 0 in total, so they give no profile. Check the data.")
    codes, classes = zip(*(pd.factorize(each, sort=True) for each in merkmale), strict=True)
    wanted = [np.bincount(code, S) for code in codes]
    factors, fitted = [np.ones(len(each)) for each in classes], L.to_numpy(float)
    for _ in range(_DURCHLAEUFE):
        gap = 0.0
        for code, target, factor in zip(codes, wanted, factors, strict=True):
            have = np.bincount(code, fitted)
            step = np.divide(target, have, out=np.zeros(len(have)), where=have != 0)
            factor *= step
            fitted, gap = fitted * step[code], max(gap, abs(target - have).max())
        if gap <= 1e-14 * S.abs().sum():
            return [pd.Series(f, c.rename(m.name)) for f, c, m in zip(factors, classes, merkmale, strict=True)]
    raise InputError(
        "The marginal totals have no solution: the years share too few ages with claims. "
        "Leave the thinnest years out of the statistik, with filter."
    )


def rohprofil(zeilen: pd.DataFrame, S: pd.Series, normierungsalter: int) -> Rohprofil:
    """The profile by marginal totals, 1 at the age with claims that lies nearest to `normierungsalter`."""
    jahre = pd.DataFrame({"L": zeilen.bestand, "S": S}).groupby(zeilen.jahr).sum()
    if len(unusable := jahre.index[(jahre.L <= 0) | (jahre.S < 0)]):
        raise InputError(
            f"The statistik has no insured, or claims below 0 in total, in {spans_text(unusable)}. "
            "Correct those years, or leave them out."
        )
    k, G = randsummen(zeilen.bestand, S, zeilen.alter, zeilen.jahr)
    k = k[zeilen.bestand.groupby(zeilen.alter).sum() > 0]
    x = int(min(k.index[k > 0], key=lambda age: abs(int(age) - normierungsalter)))
    return Rohprofil(k / k[x], G * k[x], x)


def selektionsfaktoren(zeilen: pd.DataFrame, S: pd.Series, dauer: int) -> pd.Series:
    """s_d of S ≈ L·k_x·G_t·s_d for the policy years up to `dauer`; all later ones count as 1."""
    d = _versicherungsjahr(zeilen).clip(upper=dauer + 1)
    if missing := set(range(1, dauer + 2)) - set(d[zeilen.bestand > 0]):
        raise InputError(
            f"A selektionsdauer of {dauer} needs insured in each of those policy years and in a later one, but there "
            f"are none in {spans_text(missing)}. Shorten it, or give selektionsfaktoren."
        )
    s = randsummen(zeilen.bestand, S, zeilen.alter, zeilen.jahr, d)[-1]
    if s.iloc[-1] <= 0 or (s < 0).any():
        raise InputError("The claims by policy year are too thin to estimate selection. Give selektionsfaktoren.")
    return s.iloc[:-1] / s.iloc[-1]


def selektionsbestand(zeilen: pd.DataFrame, s: Mapping[int, float] | pd.Series) -> pd.Series:
    """L·s_d for each row: the number of insured who would have the same claims without selection."""
    return zeilen.bestand * _versicherungsjahr(zeilen).map(dict(s)).fillna(1.0)


def _versicherungsjahr(zeilen: pd.DataFrame) -> pd.Series:
    if "versicherungsjahr" not in zeilen or zeilen.versicherungsjahr.min() < 1:
        raise InputError("Selection needs the column versicherungsjahr in the statistik, counted from 1. Add it.")
    return zeilen.versicherungsjahr


def unisexgewichte(zeilen: pd.DataFrame, geschlecht: pd.Series, frauenanteil: pd.Series) -> pd.Series:
    """The weight of each row that gives every year and age the stated share of women, and keeps its bestand.

    It is missing where the class lacks one of the sexes, and for rows that are neither "m" nor "w".
    """
    L_m, L_w = (
        zeilen.bestand.where(geschlecht == each, 0).groupby([zeilen.jahr, zeilen.alter]).transform("sum")
        for each in "mw"
    )
    f = zeilen.alter.map(frauenanteil)
    gewicht = (L_m + L_w) * (f / L_w).where(geschlecht == "w", (1 - f) / L_m)
    return gewicht.where((L_m > 0) & (L_w > 0) & geschlecht.isin(["m", "w"]))


def gewichtet(zeilen: pd.DataFrame, gewichte: pd.Series, *schaeden: str) -> pd.DataFrame:
    """The rows with bestand and the named claims multiplied by the weights; a row without a weight stays as it is."""
    return zeilen.assign(**{name: zeilen[name] * gewichte.fillna(1.0) for name in ("bestand", *schaeden)})


def zeitpunkt(beginn: date, erster_monat: int) -> float:
    """τ: the date `beginn` in years, where the observation period of a year starts in `erster_monat`.

    >>> zeitpunkt(date(2027, 7, 1), erster_monat=1)
    2027.5
    """
    return beginn.year + (beginn.month - erster_monat) / 12 + (beginn.day - 1) / 365


def fortschreibung(G: pd.Series, tau: float, kostentrend: float | None = None) -> float:
    """The level at τ: on the least-squares line, or the mean of the years, each carried there by a yearly rate.

    Fewer than three years give no line; without a rate, their mean is taken as it is.

    >>> round(fortschreibung(pd.Series({2023: 100.0, 2024: 110.0, 2025: 120.0}), 2027.5), 9)
    145.0
    """
    abstand = tau - G.index.to_numpy(float)
    if kostentrend is None and len(G) >= TRENDJAHRE:
        return float(np.polyfit(abstand, G, 1)[1])
    return float((G * (1 + (kostentrend or 0.0)) ** abstand).mean())


def ansatz(G: pd.Series, tau: float, trendjahre: int, kostentrend: float | None, marge: float | None) -> Ansatz:
    """Carries the last of the yearly Grundkopfschäden G to τ, and adds the margin of § 2(3).

    Without `kostentrend`, the years' mean replaces their line if they are too few or the line is not above 0 at τ.

    >>> G = pd.Series({2023: 100.0, 2024: 110.0, 2025: 120.0})
    >>> round(ansatz(G, 2027, trendjahre=3, kostentrend=None, marge=0.05).grundkopfschaden, 9)  # 1.05·140
    147.0
    """
    if tau < G.index[-1] or trendjahre < 1:
        raise InputError(
            f"gueltig_ab must not lie before the period {G.index[-1]}, and trendjahre must be at least 1. Correct it."
        )
    basis = G.tail(trendjahre)
    gerade = kostentrend is None and len(basis) >= TRENDJAHRE and fortschreibung(basis, tau) > 0
    niveau = fortschreibung(basis, tau, None if gerade else kostentrend or 0)
    if not niveau > 0:
        raise InputError("No Grundkopfschaden above 0 is left. Raise trendjahre or kostentrend.")
    return Ansatz(basis.index.tolist(), gerade, kostentrend, marge, niveau, (1 + (marge or 0)) * niveau)
