"""The law of a year's bills, given that there are any, scaled to mean 1 (Riedel, section 3.1)."""

from typing import Protocol

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pkvlib.model import InputError
from pkvlib.model.bases import spans_text

Array = NDArray[np.float64]


class Verteilung(Protocol):
    """The distribution of a positive Z with mean 1."""

    def anteil_bis(self, t: Array) -> Array:
        """P(Z ≤ t), for t ≥ 0."""

    def begrenzt(self, t: Array) -> Array:
        """E[min(Z, t)], for any t."""

    def quantil(self, u: Array) -> Array:
        """The inverse of `anteil_bis`."""


class Exponential:
    """The exponential distribution, which the study assumes."""

    def anteil_bis(self, t: Array) -> Array:
        return -np.expm1(-t)

    def begrenzt(self, t: Array) -> Array:
        return np.minimum(t, -np.expm1(-np.abs(t)))  # 1 − exp(−t), and t itself below 0

    def quantil(self, u: Array) -> Array:
        return -np.log1p(-u)


class Beobachtet:
    """Observed amounts, each spread evenly between the midpoints to its neighbours.

    That keeps their mean. It also keeps the insurer's outlay from jumping when a threshold passes an amount,
    which could leave the premium without a fixed point.

    >>> Beobachtet(np.array([300.0, 100.0])).quantil(np.array([0, 0.25, 1])).tolist()
    [0.5, 0.75, 1.5]
    """

    def __init__(self, betraege: Array) -> None:
        z = np.sort(betraege) / betraege.mean()
        self._knots = np.concatenate([z[:1], (z[:-1] + z[1:]) / 2, z[-1:]])
        self._shares = np.linspace(0, 1, len(z) + 1)
        above = 1 - (self._shares[:-1] + self._shares[1:]) / 2
        self._limited = z[0] + np.concatenate([[0], np.cumsum(np.diff(self._knots) * above)])

    def anteil_bis(self, t: Array) -> Array:
        return np.interp(t, self._knots, self._shares)

    def begrenzt(self, t: Array) -> Array:
        i = np.maximum(self._knots.searchsorted(t, side="right") - 1, 0)
        return self._limited[i] + (t - self._knots[i]) * (1 - (self._shares[i] + self.anteil_bis(t)) / 2)

    def quantil(self, u: Array) -> Array:
        rank = u * (len(self._knots) - 1)  # the shares are evenly spaced, so no search is needed
        i = np.minimum(rank.astype(np.intp), len(self._knots) - 2)
        return self._knots[i] + (rank - i) * (self._knots[i + 1] - self._knots[i])


def relative_schaeden(einzelschaeden: pd.DataFrame, kopfschaeden: pd.Series) -> Array:
    """Each positive claim over the Kopfschaden of its age, and then over its year's mean: free of age and trend.

    Someone older than the bases' last age counts at that age.
    """
    rows = einzelschaeden.loc[einzelschaeden.schaden > 0, ["jahr", "alter", "schaden"]]
    if rows.empty:
        raise InputError(
            "einzelschaeden has no claim above 0 for this unit. Add its claims, or set rechnungen: exponentiell."
        )
    K = kopfschaeden.reindex(np.minimum(rows.alter.to_numpy(np.int64), kopfschaeden.index[-1]))
    if not (K > 0).all():
        raise InputError(
            f"einzelschaeden has claims at age {spans_text(K.index[~(K > 0)])}, where the bases expect none. "
            "Correct the profile, or leave these ages out with a filter."
        )
    relativ = rows.schaden / K.to_numpy()
    return (relativ / relativ.groupby(rows.jahr).transform("mean")).to_numpy(float)
