"""Lapses and deaths from the insurer's own experience: § 5 KVAV.

Both are shares of the insured at the start of the year, so that they fit l_{x+1} = l_x·(1 − q_x − w_x) of Anlage 1.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from pkvlib.kvav.glaettung import Glaettung, whittaker_henderson
from pkvlib.model import InputError, Tariff
from pkvlib.model.bases import age_index, spans_text

ALTER_JE_GRUPPE = 10
# The law sets none of these. benchmarks/intervalle_ausscheideordnung.py shows what they give.
SIGNIFIKANZ_STREUUNG = 0.05
SIGNIFIKANZ_JAHRE = 0.01
MINDEST_FREIHEITSGRADE = 40  # with fewer, a raised scatter too often goes unseen
STARKE_STREUUNG = 5
WENIGE_ABGAENGE = 20
HAEUFIGE_ABGAENGE = 0.15  # a share of the insured
_DURCHLAEUFE = 3


def nur_gesetzlicher_abgang(tariff: Tariff) -> bool | None:
    """§ 5(2): whether only exits to statutory insurance may count as lapses; None if the tariff does not tell."""
    return False if tariff.swiss else tariff.art == "pflegepflicht" or tariff.basistarif


def auswahl(abgaenge: pd.DataFrame, jahre: Sequence[int] | None, ohne_versicherungsjahre: int) -> pd.DataFrame:
    """The rows of the calendar years `jahre`, or of all, without the first policy years."""
    if missing := set(jahre or ()) - set(abgaenge.jahr):
        raise InputError(f"The abgaenge of this unit lack {spans_text(missing)}. Add the rows, or correct jahre.")
    rows = abgaenge[abgaenge.jahr.isin(jahre)] if jahre else abgaenge
    if ohne_versicherungsjahre:
        if "versicherungsjahr" not in rows:
            raise InputError("ohne_versicherungsjahre needs the column versicherungsjahr in the abgaenge. Add it.")
        rows = rows[rows.versicherungsjahr > ohne_versicherungsjahre]
    if not rows.bestand.any():
        raise InputError("No insured of this unit are left in the abgaenge. Add rows, or leave fewer years out.")
    if rows.alter[rows.bestand > 0].nunique() < 2:
        raise InputError("The abgaenge of this unit hold a single age, which gives no table by age. Add other ages.")
    return rows


def beobachtung(abgaenge: pd.DataFrame, nur_gesetzlich: bool) -> pd.DataFrame:
    """bestand, storno and tod at every age from the first observed to the last. `storno` is what § 5(2) allows."""
    if nur_gesetzlich:
        if "storno_gesetzlich" not in abgaenge:
            raise InputError(
                "In this tariff only exits to statutory insurance count (§ 5(2) KVAV). "
                "Add the column storno_gesetzlich to the abgaenge."
            )
        abgaenge = abgaenge.assign(storno=abgaenge.storno_gesetzlich)
    sums = abgaenge[abgaenge.bestand > 0].groupby("alter")[["bestand", "storno", "tod"]].sum()
    return sums.reindex(age_index(range(sums.index[0], sums.index[-1] + 1)), fill_value=0)


def geglaettet(roh: pd.Series, L: pd.Series, staerke: float | None) -> Glaettung:
    """The raw rates smoothed by Whittaker-Henderson, weighted by the insured L, and kept between 0 and 1."""
    smooth = whittaker_henderson(roh, L, staerke)
    return replace(smooth, werte=smooth.werte.clip(0, 1))


def stornotafel(glatt: pd.Series, abschlag: float, ages: Sequence[int], q: pd.Series | None = None) -> pd.Series:
    """The smoothed rates less the margin `abschlag`, for all `ages` (§§ 2(3) and 5(1)).

    The margin lowers the rates, because fewer lapses leave less reserve to those who stay.
    Below the observed ages the first rate holds, above them there are no lapses, and q + w never exceeds 1.
    """
    w = ((1 - abschlag) * glatt).reindex(age_index(ages)).bfill().fillna(0)
    return (w if q is None else w.clip(upper=1 - q.reindex(w.index, fill_value=0))).rename("stornotafel")


@dataclass(frozen=True)
class Streuung:
    """How exits scatter around their pattern by age and their level by year, against the Poisson law."""

    faktor: float | None = None  # Pearson's χ² over its degrees of freedom; None if these are too few
    jahre_verschieden: bool = False  # whether the years' levels differ by more than that scatter
    # Only where `faktor` is significantly above 1. By age: the squared residuals, what they would add up to for
    # independent exits, and half the variance of that sum.
    summen: pd.DataFrame | None = None

    @property
    def erhoeht(self) -> bool:
        return self.summen is not None

    @property
    def stark(self) -> bool:
        """Whether exits come in such lots that even widened intervals may be too narrow."""
        return self.faktor is not None and self.faktor > STARKE_STREUUNG

    def im_alter(self, von: int, bis: int) -> tuple[float, float]:
        """φ, the variance of these ages' exits over their mean, and its degrees of freedom after Satterthwaite.

        It is 1, and certain, unless the scatter is raised.
        """
        if self.summen is None:
            return 1.0, math.inf
        quadrate, soll, unsicherheit = self.summen.loc[von:bis].to_numpy().sum(axis=0)
        return (max(1.0, quadrate / soll), soll**2 / unsicherheit) if soll else (self.faktor or 1.0, math.inf)


def streuung(abgaenge: pd.DataFrame, spalte: str) -> Streuung:
    """Estimates the scatter of one column of exits from the years of each age.

    No table enters, and each age and year has a factor of its own, so neither a misfit nor a trend counts as chance.
    """
    from scipy.special import chdtrc, fdtrc

    zellen = abgaenge.groupby(["alter", "jahr"])[["bestand", spalte]].sum().unstack(fill_value=0)
    L, B = zellen.bestand.to_numpy(float), zellen[spalte].to_numpy(float)
    alter = (B.sum(axis=1) >= 2) & ((L > 0).sum(axis=1) >= 2)  # a single exit or year has no scatter
    jahre = B[alter].sum(axis=0) > 0
    L, B = L[alter][:, jahre], B[alter][:, jahre]
    freiheitsgrade = np.count_nonzero(L) - sum(L.shape) + 1
    if freiheitsgrade < MINDEST_FREIHEITSGRADE:
        return Streuung()

    def getroffen(E: NDArray[np.float64], axis: int) -> NDArray[np.float64]:
        return E * B.sum(axis, keepdims=True) / E.sum(axis, keepdims=True)

    E = ohne_jahr = getroffen(L, axis=1)
    for _ in range(_DURCHLAEUFE):  # marginal totals
        E = getroffen(getroffen(E, axis=0), axis=1)
    quadrate = (B - E) ** 2
    faktor = float((quadrate[E > 0] / E[E > 0]).sum() / freiheitsgrade)
    E_t, zaehler = ohne_jahr.sum(axis=0), L.shape[1] - 1
    F = ((B.sum(axis=0) - E_t) ** 2 / E_t).sum() / zaehler / max(1.0, faktor)
    verschieden = bool(fdtrc(zaehler, freiheitsgrade, F) < SIGNIFIKANZ_JAHRE)
    if chdtrc(freiheitsgrade, faktor * freiheitsgrade) >= SIGNIFIKANZ_STREUUNG:
        return Streuung(faktor, verschieden)
    frei = (1 - E / E.sum(axis=1, keepdims=True)) * (1 - E / E.sum(axis=0))  # the share of variance that the fit leaves
    summen = np.sum([quadrate, frei * E, frei * E**2], axis=2)
    return Streuung(faktor, verschieden, pd.DataFrame(summen.T, zellen.index[alter]))


def vergleich(
    beobachtet: pd.Series,
    erwartet: pd.Series,
    niveau: float,
    phi: ArrayLike = 1.0,
    freiheitsgrade: ArrayLike = math.inf,
) -> pd.DataFrame:
    """Observed over expected exits, with the exact Poisson interval. Where none are expected there is no ratio.

    With a variance of `phi` times the mean, exits count in lots of that size, and Student's t allows for its estimate.
    """
    from scipy.special import gammaincinv, ndtr, stdtrit

    if not 0 < niveau < 1:
        raise InputError("konfidenzniveau must lie between 0 and 1. Enter one such as 95 %.")
    tail = np.where(np.isinf(freiheitsgrade), (1 - niveau) / 2, ndtr(stdtrit(freiheitsgrade, (1 - niveau) / 2)))
    tail, base, lots = np.maximum(tail, 1e-15), erwartet.where(erwartet > 0), beobachtet / phi
    return pd.DataFrame(
        {
            "beobachtet": beobachtet,
            "erwartet": erwartet,
            "quote": beobachtet / base,
            "untergrenze": phi * gammaincinv(lots, tail).where(beobachtet > 0, 0) / base,
            "obergrenze": phi * gammaincinv(lots + 1, 1 - tail) / base,
        }
    )


def nach_altersgruppen(
    beobachtet: pd.Series, erwartet: pd.Series, niveau: float, streuung: Streuung | None = None
) -> pd.DataFrame:
    """`vergleich` for the ages 21 to 30, 31 to 40 and so on, and in the last row for all.

    With `streuung`, the intervals allow for it, and `obergrenze_simultan` is an upper bound for all groups at once
    (Bonferroni). Chance puts one of them below the true ratio no more often than it does a single `obergrenze`.
    """
    ages = beobachtet.index
    groups = [*ages.groupby((ages - 1) // ALTER_JE_GRUPPE).values(), ages]
    sums = pd.DataFrame(
        [(x[0], x[-1], beobachtet[x].sum(), erwartet[x].sum()) for x in groups], columns=["von", "bis", "B", "E"]
    )
    if streuung is None:
        return sums[["von", "bis"]].join(vergleich(sums.B, sums.E, niveau))
    phi, freiheitsgrade = np.transpose([streuung.im_alter(x[0], x[-1]) for x in groups])
    quoten = sums[["von", "bis"]].join(vergleich(sums.B, sums.E, niveau, phi, freiheitsgrade))
    gruppen = max(1, (sums.E[:-1] > 0).sum())
    if streuung.erhoeht:  # a group with few exits by chance also tends to scatter little
        phi = np.maximum(phi, streuung.faktor or 1.0)
    simultan = vergleich(sums.B, sums.E, 1 - (1 - niveau) / gruppen, phi, freiheitsgrade).obergrenze
    return quoten.assign(obergrenze_simultan=simultan[:-1])


def zu_weit(quoten: pd.DataFrame, L: pd.Series) -> pd.Series:
    """For each row of a comparison, whether its exits are so few or so common that its interval is too wide."""
    versicherte = [L.loc[von:bis].sum() for von, bis in zip(quoten.von, quoten.bis, strict=True)]
    wenige = quoten[["beobachtet", "erwartet"]].min(axis="columns") < WENIGE_ABGAENGE
    return quoten.quote.notna() & (wenige | (quoten.beobachtet > HAEUFIGE_ABGAENGE * np.array(versicherte)))
