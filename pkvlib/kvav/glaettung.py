"""Whittaker-Henderson smoothing of a series by age, for any basis that is derived from observation.

The smoothed series z minimises Σ w_x·(y_x − z_x)² + λ·Σ (Δ^d z_x)². The weights are scaled so that the positive ones
have the mean 1, so the strength λ depends neither on their unit nor on that of y. Σ w·z = Σ w·y always holds.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pkvlib.model import InputError

_STAERKEN = 10 ** np.linspace(-2, 8, 51)
_Array = NDArray[np.float64]


@dataclass(frozen=True)
class Glaettung:
    """A smoothed series, its strength λ, and its effective degrees of freedom: the trace of the smoother."""

    werte: pd.Series
    staerke: float
    freiheitsgrade: float


def whittaker_henderson(
    roh: pd.Series, gewichte: pd.Series, staerke: float | None = None, ordnung: int = 2
) -> Glaettung:
    """Smooth a series over consecutive ages. Without `staerke`, λ maximises the restricted likelihood (REML).

    Where the weight is 0 the raw value is ignored and may be missing: gaps are bridged, and the ends are continued by
    a polynomial of degree `ordnung` − 1. Nothing keeps the result positive. A strength of 0 only fills the gaps.

    >>> whittaker_henderson(pd.Series([0.0, 7.0, 0.0]), pd.Series([1, 1, 1]), staerke=1).werte.round(9).tolist()
    [2.0, 3.0, 2.0]
    """
    w = gewichte.reindex(roh.index, fill_value=0).to_numpy(dtype=float)
    y = np.where(w > 0, roh.to_numpy(dtype=float), 0.0)
    if (np.diff(roh.index) != 1).any() or not (np.isfinite(y + w) & (w >= 0)).all():
        raise ValueError("smoothing needs consecutive ages, weights of at least 0, and a value for each positive one")
    if ordnung < 1 or (staerke is not None and staerke < 0):
        raise InputError("Smoothing needs an order of at least 1 and a strength of at least 0. Correct the parameter.")
    observed = w > 0
    if observed.sum() < ordnung:
        raise InputError(
            f"Smoothing of order {ordnung} needs observations at {ordnung} or more ages, but has {observed.sum()}. "
            "Add data, or lower the order."
        )
    w = w / w[observed].mean()
    D = np.diff(np.eye(len(y)), ordnung, axis=0)
    if staerke is None:
        staerke = float(min(_STAERKEN, key=lambda each: _reml(y, w, D, each))) if observed.sum() > ordnung else 0.0
    if staerke == 0:
        y[~observed] = np.linalg.lstsq(D[:, ~observed], -D @ y)[0]
        return Glaettung(pd.Series(y, index=roh.index), 0.0, float(observed.sum()))
    z, freiheitsgrade, _ = _fit(y, w, D, staerke)
    return Glaettung(pd.Series(z, index=roh.index), float(staerke), freiheitsgrade)


def _fit(y: _Array, w: _Array, D: _Array, staerke: float) -> tuple[_Array, float, float]:
    """z, the smoother's trace and log det(W + λ·DᵀD). By QR, as the normal equations lose digits when λ is large."""
    Q, R = np.linalg.qr(np.vstack([np.sqrt(staerke) * D, np.diag(np.sqrt(w))]))
    Q = Q[len(D) :]
    return np.linalg.solve(R, Q.T @ (np.sqrt(w) * y)), float((Q**2).sum()), float(2 * np.log(abs(R.diagonal())).sum())


def _reml(y: _Array, w: _Array, D: _Array, staerke: float) -> float:
    """−2·log of the restricted likelihood of λ, up to a constant, where y_x has a variance in proportion to 1/w_x."""
    z, _, log_det = _fit(y, w, D, staerke)
    squares = w @ (y - z) ** 2 + staerke * ((D @ z) ** 2).sum()
    free = np.count_nonzero(w) - (len(y) - len(D))
    return float(free * np.log(max(squares, np.finfo(float).tiny)) + log_det - len(D) * np.log(staerke))
