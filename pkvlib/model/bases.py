"""Rechnungsgrundlagen (§ 2 KVAV): one unit's bases from one starting date."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, Self

import numpy as np
import pandas as pd

from pkvlib.errors import InputError

MAX_AGE = 130


def age_index(ages: Iterable[int]) -> pd.Index:
    return pd.Index(np.fromiter(ages, dtype=np.int64), name="alter")


def spans(numbers: Iterable[int]) -> list[tuple[int, int]]:
    """Runs of consecutive numbers.

    >>> spans([21, 22, 23, 40])
    [(21, 23), (40, 40)]
    """
    runs: list[tuple[int, int]] = []
    for n in sorted({int(n) for n in numbers}):
        if runs and runs[-1][1] == n - 1:
            runs[-1] = (runs[-1][0], n)
        else:
            runs.append((n, n))
    return runs


def spans_text(numbers: Iterable[int]) -> str:
    return ", ".join(str(a) if a == b else f"{a}–{b}" for a, b in spans(numbers))


@dataclass(frozen=True)
class ByAge:
    """An age series as it was given: a number, steps, or a column of a file."""

    values: Mapping[int, float]
    steps: bool  # each value holds until the next age named
    origin: str = ""  # the file and column, if any
    place: str = "the age series"  # for messages

    def over(self, ages: Iterable[int], fill: float | None = None) -> pd.Series:
        """The value at each age. An age that the series lacks is an error, unless `fill` stands in."""
        index = age_index(ages)
        known = pd.Series(self.values, dtype=float).sort_index()
        series = known.reindex(index, method="ffill" if self.steps else None)
        if fill is not None:
            return series.fillna(fill)
        if series.hasnans:
            raise InputError(
                f"{self.place}: no value for age {spans_text(index[series.isna()])}. "
                f"Give a value for every age in {spans_text(index)}, or narrow the unit's ages."
            )
        return series


@dataclass(frozen=True)
class Rounding:
    """Places to which a document rounds as it goes."""

    ausscheidefaktor: int | None = None
    barwerte: int | None = None


class _Stated:
    """The bases that a tariff file may state."""

    rechnungszins: float
    sicherheitszuschlag: float
    grundkopfschaden: float
    profil: pd.Series
    sterbetafel: pd.Series
    stornotafel: pd.Series
    zuschlag_relativ: pd.Series
    zuschlag_absolut: pd.Series
    zillmermonate: pd.Series
    uebertritt: pd.Series


_NAMES = frozenset(_Stated.__annotations__)


@dataclass(frozen=True)
class Bases(_Stated):
    """Each basis is an attribute with its name in the tariff file; one that is not stated raises `InputError`.

    Series run from the unit's first age to `endalter`, indexed by age.
    """

    start: date
    ages: range
    values: Mapping[str, Any]
    risikobeitrag: bool = False
    rundung: Rounding = field(default_factory=Rounding)
    profilausgleich: bool = False
    # The two loadings by the kinds of § 8(1); a loading given as a lump sum has no entry.
    parts: Mapping[str, Mapping[str, pd.Series]] = field(default_factory=dict)
    origins: Mapping[str, str] = field(default_factory=dict)  # file and column of each basis read from a file
    quellen: Mapping[str, str] = field(default_factory=dict)
    place: str = "the bases"

    def __getattr__(self, name: str) -> Any:
        if name not in _NAMES:
            raise AttributeError(name)
        self.require(name)
        return self.values[name]

    def has(self, name: str) -> bool:
        return name in self.values

    def require(self, *names: str) -> None:
        if missing := [name for name in names if not self.has(name)]:
            claims = " (or kopfschaeden)" if {"profil", "grundkopfschaden"} & set(missing) else ""
            raise InputError(
                f"{self.place}: this calculation needs {', '.join(missing)}{claims}. "
                "Add it to this set of bases; nothing carries over from an earlier one."
            )

    def replace(self, **values: Any) -> Self:
        """The same bases with some values changed, as for a sensitivity."""
        if unknown := values.keys() - {*_NAMES, "grenzalter"}:
            raise TypeError(f"no such basis: {', '.join(sorted(unknown))}")
        return replace(self, values={**self.values, **values})

    @property
    def endalter(self) -> int:
        return self.ages[-1]

    @property
    def kopfschaeden(self) -> pd.Series:
        """K_x = G·k_x: the claims expected, also where the tariff is priced on a held profile."""
        return self.grundkopfschaden * self.profil

    @property
    def grenzalter(self) -> int:
        """The age from which a falling profile is held: as stated, or the last age of its maximum."""
        return int(self.values["grenzalter"] if self.has("grenzalter") else self.profil[::-1].idxmax())

    @property
    def beitragsprofil(self) -> pd.Series:
        """The profile on which premiums and reserves rest: with `profilausgleich`, held from the `grenzalter`."""
        if not self.profilausgleich:
            return self.profil
        return self.profil.where(self.profil.index <= self.grenzalter, self.profil[self.grenzalter])
