"""A generalised linear model with log link on cells: section 6(3) of the SAV's report on exogenous inflation.

The variance of a cell's mean y is φ·μ^p/w, with its weight w. The power p names the distribution.
"""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pkvlib.model import InputError
from pkvlib.sav.design import Design, Term, stufen

Array = NDArray[np.floating[Any]]

POISSON, GAMMA = 1.0, 2.0
_LARGEST_DENSE = 250_000  # entries of a design matrix; statsmodels holds it in full, several times over
_ITERATIONS, _TOLERANCE = 200, 1e-9
_ROWS_AT_ONCE = 5000


class NoConvergence(InputError):
    """The estimate does not exist, or was not found."""


def potenz(verteilung: str, tweedie_potenz: float) -> float:
    """The power p of the distribution's variance function."""
    if not POISSON < tweedie_potenz < GAMMA:
        raise InputError(f"tweedie_potenz is {tweedie_potenz:g}. Enter a number between 1 and 2, such as 1.5.")
    return {"poisson": POISSON, "gamma": GAMMA, "tweedie": tweedie_potenz}[verteilung]


@dataclass(frozen=True)
class Modell:
    """A fitted model. `zellen` omits the cells of a level without any costs, since their estimate is exactly 0."""

    zellen: pd.DataFrame
    design: Design
    ohne_kosten: dict[Term, pd.Index]
    p: float
    X: Any
    y: Array
    w: Array
    beta: Array

    @cached_property
    def mu(self) -> Array:
        return np.exp(self.X @ self.beta)

    @property
    def freiheitsgrade(self) -> int:
        return len(self.y) - len(self.beta)

    @property
    def streut(self) -> bool:
        """Whether there are residuals to judge, which is not so if the model reproduces every cell."""
        return self.freiheitsgrade > 0 and not np.allclose(self.y, self.mu, rtol=1e-7, atol=0)

    @property
    def dispersion(self) -> float:
        """φ, from Pearson's χ²; NaN without degrees of freedom."""
        return float(np.sum(self.w * (self.y - self.mu) ** 2 / self.mu**self.p)) / (self.freiheitsgrade or np.nan)

    @cached_property
    def _information(self) -> Array:
        return self.w * self.mu ** (2 - self.p)

    @cached_property
    def _inverse(self) -> Array:
        return np.linalg.inv(_gram(self.X, self._information))

    @cached_property
    def hebelwerte(self) -> Array:
        """Each cell's leverage h, its weight in its own estimate. It is NaN for a cell that alone determines that."""
        blocks = (self.X[n : n + _ROWS_AT_ONCE] for n in range(0, len(self.y), _ROWS_AT_ONCE))
        h = self._information * np.concatenate([x.multiply(x @ self._inverse).sum(axis=1) for x in blocks])
        return np.where(h < 1 - 1e-6, h, np.nan)

    @cached_property
    def kovarianz(self) -> Array:
        """The parameters' covariance by the sandwich estimate (HC2), which holds even if the power p is wrong.

        A cell that alone determines its estimate has no residual; it enters with the model's variance.
        """
        beobachtet = (self._information * (self.y / self.mu - 1)) ** 2 / (1 - self.hebelwerte)
        varianz = np.where(np.isnan(beobachtet), self.dispersion * self._information, beobachtet)
        return self._inverse @ _gram(self.X, varianz) @ self._inverse

    def vorhersage(self, zellen: pd.DataFrame) -> Array:
        """μ for any cells; NaN where the data do not determine it."""
        mu = np.where(self.design.bestimmt(zellen), np.exp(self.design.matrix(zellen) @ self.beta), np.nan)
        for term, levels in self.ohne_kosten.items():
            mu[stufen(zellen, term).isin(levels)] = 0
        return mu

    def devianz(self, mu: Array) -> Array:
        """Each cell's weighted deviance from a prediction."""
        return _family(self.p).resid_dev(self.y, mu, self.w) ** 2


def schaetze(
    zellen: pd.DataFrame, terme: Sequence[Term], p: float, summe: str = "schaden", gewicht: str = "bestand"
) -> Modell:
    """Fits a model to the quotient of the columns `summe` and `gewicht`, with `gewicht` as the weight."""
    _verlange_wertebereich(zellen, terme, p, summe)
    leer = {term: zellen.groupby(list(term), observed=True)[summe].transform("sum") == 0 for term in terme}
    ohne_kosten = {term: stufen(zellen[rows], term).unique() for term, rows in leer.items() if rows.any()}
    zellen = zellen[~np.any(list(leer.values()), axis=0)]
    design = Design.of(zellen, terme)
    X, w = design.matrix(zellen), zellen[gewicht].to_numpy(float)
    y = zellen[summe].to_numpy(float) / w
    family, beta = _family(p), None
    with warnings.catch_warnings(action="ignore"), suppress(ValueError):  # a failure is told below
        beta = (_dense if X.shape[0] * X.shape[1] <= _LARGEST_DENSE else _sparse)(X, y, w, family)
    # Where no estimate exists, some μ runs towards 0 until rounding stops it.
    if beta is None or not np.min(X @ beta) > np.log(1e-10 * y.mean()):
        raise NoConvergence(
            "The GLM does not converge, most often because too many classes have no costs. "
            "Use fewer merkmale or interaktionen, wider altersgruppen, or another verteilung."
        )
    return Modell(zellen, design, ohne_kosten, p, X, y, w, beta)


def _verlange_wertebereich(zellen: pd.DataFrame, terme: Sequence[Term], p: float, summe: str) -> None:
    for falsch, was, rat in (
        (zellen[summe] < 0, "negative costs, which no distribution here allows", "Book recoveries with their claims"),
        (
            (zellen[summe] == 0) & (p == GAMMA),
            "zero costs, which the Gamma distribution does not allow",
            "Choose the verteilung poisson or tweedie",
        ),
    ):
        if falsch.any():
            erste = ", ".join(f"{name} {zellen[name][falsch].iloc[0]}" for name, *weitere in terme if not weitere)
            raise InputError(
                f"There are {was}, in {falsch.sum()} of {len(zellen)} cells; the first is {erste}. "
                f"{rat}, or form larger classes."
            )


def _family(p: float) -> Any:
    from statsmodels.genmod import families

    log = families.links.Log()
    return families.Poisson(log) if p == POISSON else families.Gamma(log) if p == GAMMA else families.Tweedie(log, p)


def _dense(X: Any, y: Array, w: Array, family: Any) -> Array | None:
    from statsmodels.genmod.generalized_linear_model import GLM

    model = GLM(y, X.toarray(), family, var_weights=w, hasconst=True)
    result = model.fit(maxiter=_ITERATIONS, tol=_TOLERANCE, tol_criterion="params", scale=1.0)
    return result.params if result.converged else None


def _sparse(X: Any, y: Array, w: Array, family: Any) -> Array | None:
    """The iteration of statsmodels' `GLM.fit`, through the normal equations, so that X stays sparse."""
    mu, beta = family.starting_mu(y), np.zeros(X.shape[1])
    for _ in range(_ITERATIONS):
        weights = w * family.weights(mu)
        step = np.linalg.solve(_gram(X, weights), X.T @ (weights * (np.log(mu) - X @ beta + y / mu - 1)))
        beta += step
        if np.abs(step).max() < _TOLERANCE:
            return beta
        mu = np.exp(X @ beta)
    return None


def _gram(X: Any, weights: Array) -> Array:
    """Xᵀ·diag(weights)·X."""
    return (X.T @ X.multiply(weights[:, None]).tocsr()).toarray()
