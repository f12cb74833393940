"""A generalised linear model on cells: section 6(3) of the SAV's report on exogenous inflation.

The variance of a cell's mean y is φ·μ^p/w, with its weight w. The power p names the distribution.
"""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pkvlib.model import InputError
from pkvlib.sav.design import Design, Term, stufen

Array = NDArray[np.floating[Any]]

NORMAL, POISSON, GAMMA = 0.0, 1.0, 2.0
_LARGEST_DENSE = 250_000  # entries of a design matrix; statsmodels holds it in full, several times over
_ITERATIONS, _TOLERANCE = 200, 1e-9
_ROWS_AT_ONCE = 5000


class NoConvergence(InputError):
    """The estimate does not exist, or was not found."""


def potenz(verteilung: str, tweedie_potenz: float) -> float:
    """The power p of the distribution's variance function. The exponential distribution is a Gamma distribution."""
    if not POISSON < tweedie_potenz < GAMMA:
        raise InputError(f"tweedie_potenz is {tweedie_potenz:g}. Enter a number between 1 and 2, such as 1.5.")
    potenzen = {"normal": NORMAL, "poisson": POISSON, "tweedie": tweedie_potenz, "gamma": GAMMA, "exponential": GAMMA}
    return potenzen[verteilung]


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
    link: str = "log"  # or "identitaet", or "kehrwert"

    @cached_property
    def linkfunktion(self) -> Any:
        """The function g with g(μ) = η, its `inverse` and its derivative `deriv`."""
        return _family(self.p, self.link).link

    @cached_property
    def mu(self) -> Array:
        return self.linkfunktion.inverse(self.X @ self.beta)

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
    def information(self) -> Array:
        """Each cell's working weight W = w/(μ^p·g′(μ)²). On the scale of the link, its variance is φ/W."""
        return self.w * self.mu ** ({"log": 2, "identitaet": 0, "kehrwert": 4}[self.link] - self.p)

    @property
    def arbeitsresiduen(self) -> Array:
        """Each cell's deviation from its estimate on the scale of the link, (y − μ)·g′(μ)."""
        return (self.y - self.mu) * self.linkfunktion.deriv(self.mu)

    @cached_property
    def _inverse(self) -> Array:
        return np.linalg.inv(gram(self.X, self.information))

    @cached_property
    def hebelwerte(self) -> Array:
        """Each cell's leverage h, its weight in its own estimate. It is NaN for a cell that alone determines that."""
        h = self.information * diagonale(self.X, self._inverse)
        return np.where(h < 1 - 1e-6, h, np.nan)

    @cached_property
    def kovarianz(self) -> Array:
        """The parameters' covariance by the sandwich estimate (HC2), in which any misfit counts as chance.

        A cell that alone determines its estimate has no residual; it enters with the model's variance.
        The intervals of the report come from `intervalle.Streuung` instead.
        """
        beobachtet = (self.information * self.arbeitsresiduen) ** 2 / (1 - self.hebelwerte)
        varianz = np.where(np.isnan(beobachtet), self.dispersion * self.information, beobachtet)
        return self._inverse @ gram(self.X, varianz) @ self._inverse

    def vorhersage(self, zellen: pd.DataFrame) -> Array:
        """μ for any cells; NaN where the data do not determine it, or where the link gives none in its range."""
        eta = np.where(self.design.bestimmt(zellen), self.design.matrix(zellen) @ self.beta, np.nan)
        mu = self.linkfunktion.inverse(eta)
        mu[mu <= _untergrenze(self.p, self.link, 0)] = np.nan
        for term, levels in self.ohne_kosten.items():
            mu[stufen(zellen, term).isin(levels)] = 0
        return mu

    def devianz(self, mu: Array) -> Array:
        """Each cell's weighted deviance from a prediction."""
        return _family(self.p).resid_dev(self.y, mu, self.w) ** 2


def schaetze(
    zellen: pd.DataFrame,
    terme: Sequence[Term],
    p: float,
    summe: str = "schaden",
    gewicht: str = "bestand",
    *,
    link: str = "log",
    mit_nullen: bool = False,
) -> Modell:
    """Fits a model to the quotient of the columns `summe` and `gewicht`, with `gewicht` as the weight.

    `mit_nullen` admits zeros under Gamma with log link. Its estimating equations hold for them; its deviance does not.
    """
    _verlange_wertebereich(zellen, terme, p, summe, mit_nullen)
    leer = {term: zellen.groupby(list(term), observed=True)[summe].transform("sum") == 0 for term in terme}
    ohne_kosten = {term: stufen(zellen[rows], term).unique() for term, rows in leer.items() if rows.any()}
    zellen = zellen[~np.any(list(leer.values()), axis=0)]
    design = Design.of(zellen, terme)
    X, w = design.matrix(zellen), zellen[gewicht].to_numpy(float)
    y = zellen[summe].to_numpy(float) / w
    family, beta = _family(p, link), None
    with warnings.catch_warnings(action="ignore"), suppress(ValueError):  # a failure is told below
        if link == "log" and p != NORMAL:
            beta = (_dense if X.shape[0] * X.shape[1] <= _LARGEST_DENSE else _sparse)(X, y, w, family)
        else:
            beta = _damped(X, y, w, family, _untergrenze(p, link, 0))
    # Where no estimate exists, some μ runs towards 0 until rounding stops it.
    if beta is None or not np.min(family.fitted(X @ beta)) > _untergrenze(p, link, 1e-10 * y.mean()):
        raise NoConvergence(
            "The GLM does not converge, most often because too many classes have no costs. "
            "Use fewer merkmale or interaktionen, wider altersgruppen, or another verteilung."
            if link == "log"
            else f"The GLM does not converge with the link {link}, most often because it drives the estimate of "
            "some class to 0. Choose the link log, or use fewer merkmale or wider altersgruppen."
        )
    return Modell(zellen, design, ohne_kosten, p, X, y, w, beta, link)


def gram(X: Any, weights: Array) -> Array:
    """Xᵀ·diag(weights)·X for a sparse X."""
    return (X.T @ X.multiply(weights[:, None]).tocsr()).toarray()


def diagonale(X: Any, M: Array) -> Array:
    """The diagonal of X·M·Xᵀ for a sparse X."""
    blocks = (X[n : n + _ROWS_AT_ONCE] for n in range(0, X.shape[0], _ROWS_AT_ONCE))
    return np.concatenate([x.multiply(x @ M).sum(axis=1) for x in blocks])


def _untergrenze(p: float, link: str, null: float) -> float:
    """What μ must exceed. Only the linear regression of section 6(2) may estimate costs below 0."""
    return -np.inf if (p, link) == (NORMAL, "identitaet") else null


def _verlange_wertebereich(zellen: pd.DataFrame, terme: Sequence[Term], p: float, summe: str, mit_nullen: bool) -> None:
    for falsch, was, rat in (
        (
            (zellen[summe] < 0) & (p != NORMAL),
            "negative costs, which only the normal distribution allows",
            "Book recoveries with their claims",
        ),
        (
            (zellen[summe] == 0) & (p == GAMMA and not mit_nullen),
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


def _family(p: float, link: str = "log") -> Any:
    from statsmodels.genmod import families

    g = {"log": families.links.Log, "identitaet": families.links.Identity, "kehrwert": families.links.InversePower}
    named = {NORMAL: families.Gaussian, POISSON: families.Poisson, GAMMA: families.Gamma}
    return named.get(p, partial(families.Tweedie, var_power=p))(g[link](), check_link=False)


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
        step = np.linalg.solve(gram(X, weights), X.T @ (weights * (np.log(mu) - X @ beta + y / mu - 1)))
        beta += step
        if np.abs(step).max() < _TOLERANCE:
            return beta
        mu = np.exp(X @ beta)
    return None


def _damped(X: Any, y: Array, w: Array, family: Any, floor: float) -> Array | None:
    """Scoring for any link, from the overall mean. A step is halved while that fits better, with μ above `floor`."""

    def deviance(beta: Array) -> float:
        mu = family.fitted(X @ beta)
        return family.deviance(y, mu, w) if mu.min() > floor else np.inf

    mean = np.average(np.abs(y), weights=w)
    beta = np.linalg.solve(gram(X, w), X.T @ w) * family.predict(np.array([mean]))
    for _ in range(_ITERATIONS):
        mu = family.fitted(X @ beta)
        weights, slope = w * family.weights(mu), family.link.deriv(mu)
        step = np.linalg.solve(gram(X, weights), X.T @ (weights * (y - mu) * slope))
        if np.abs(X @ step / slope).max() < 100 * _TOLERANCE * mean:  # the deviance cannot tell finer steps apart
            return beta + step
        while np.isinf(fit := deviance(beta + step)) or deviance(beta + step / 2) < fit:
            step /= 2
        beta += step
    return None
