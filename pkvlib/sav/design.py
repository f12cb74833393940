"""The design matrix of a model with categorical terms, built from the cells' values and never from a formula."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pkvlib.model import InputError

Term = tuple[str, ...]  # one column, or several that interact

_MOST_LEVELS = 2000  # the covariance of the parameters is held in full


def terme(merkmale: Sequence[str], interaktionen: Sequence[Sequence[str]] = ()) -> list[Term]:
    """The year, each feature and each interaction (section 6(3)).

    >>> terme(["region"], [["jahr", "region"]])
    [('jahr',), ('region',), ('jahr', 'region')]
    """
    names = ["jahr", *map(str, merkmale)]
    for each in interaktionen:
        if len(set(each)) < max(2, len(each)) or not set(each) <= set(names):
            raise InputError(
                f"interaktionen: [{', '.join(each)}] is no interaction. Each is a list of two or more of "
                f"{', '.join(names)}, as in interaktionen: [[jahr, region]]."
            )
    paare = (tuple(name for name in names if name in each) for each in interaktionen)
    return [*((name,) for name in names), *dict.fromkeys(paare)]


def merkmale_der(terme: Iterable[Term]) -> list[str]:
    """The features among the terms, which together make a class."""
    return [name for name, *weitere in terme if not weitere and name != "jahr"]


def stufen(zellen: pd.DataFrame, term: Term) -> pd.Index:
    """Each cell's level of a term: its value in the term's column, or its values in several."""
    return pd.Index(zellen[term[0]]) if len(term) == 1 else pd.MultiIndex.from_frame(zellen[list(term)])


@dataclass(frozen=True)
class Design:
    """The columns of a design matrix: one for each observed level of each term, without the redundant ones.

    Which ones are dropped amounts to a choice of contrasts. It changes no prediction for which `bestimmt` holds.
    """

    levels: dict[Term, pd.Index]
    kept: NDArray[np.intp]
    null: NDArray[np.float64]  # a change of all levels' parameters, in no special direction, that moves no fitted cell

    @classmethod
    def of(cls, zellen: pd.DataFrame, terme: Sequence[Term]) -> Self:
        from scipy.linalg import qr

        levels = {term: stufen(zellen, term).unique() for term in terme}
        if (count := sum(map(len, levels.values()))) > _MOST_LEVELS:
            raise InputError(
                f"The model has {count} levels; at most {_MOST_LEVELS} are fitted. "
                "Use fewer merkmale or interaktionen, or band the ages with altersgruppen."
            )
        dummies = _dummies(zellen, levels)
        gram = (dummies.T @ dummies).toarray()
        values, vectors = np.linalg.eigh(gram)
        null = vectors[:, values < 1e-11 * values[-1]]
        kept = np.sort(qr(gram, mode="r", pivoting=True)[1][: count - null.shape[1]])
        return cls(levels, kept, null @ np.random.default_rng(0).normal(size=null.shape[1]))

    def matrix(self, zellen: pd.DataFrame) -> Any:
        """The sparse design matrix, with a row for each cell."""
        return _dummies(zellen, self.levels)[:, self.kept]

    @property
    def mit_jahr(self) -> NDArray[np.bool_]:
        """Whether each column of the matrix belongs to the year or to one of its interactions."""
        return np.concatenate([["jahr" in term] * len(known) for term, known in self.levels.items()])[self.kept]

    def bestimmt(self, zellen: pd.DataFrame) -> NDArray[np.bool_]:
        """Whether the data determine the prediction for each cell, which need not have been observed."""
        dummies = _dummies(zellen, self.levels)
        return (dummies.sum(axis=1) == len(self.levels)) & (np.abs(dummies @ self.null) < 1e-6)


def verlange_unterscheidbar(zellen: pd.DataFrame, terme: Sequence[Term]) -> None:
    """Refuses aliased features: each must add as many parameters as it has values, less one."""
    einzeln, erwartet = [term for term in terme if len(term) == 1], 1
    for n, term in enumerate(einzeln, 1):
        erwartet += zellen[term[0]].nunique() - 1
        if len(Design.of(zellen, einzeln[:n]).kept) < erwartet:
            davor = ", ".join(name for (name,) in einzeln[: n - 1])
            raise InputError(
                f"The feature {term[0]} is aliased with {davor}: the data cannot tell their effects apart. "
                "Remove one of them from merkmale, or merge the values that occur only together."
            )


def _dummies(zellen: pd.DataFrame, levels: dict[Term, pd.Index]) -> Any:
    from scipy.sparse import csr_array

    columns = np.column_stack([known.get_indexer(stufen(zellen, term)) for term, known in levels.items()])
    starts = np.cumsum([0, *map(len, levels.values())])
    found = columns >= 0
    rows = np.concatenate([[0], found.sum(axis=1).cumsum()])
    return csr_array((np.ones(rows[-1]), (columns + starts[:-1])[found], rows), shape=(len(zellen), starts[-1]))
