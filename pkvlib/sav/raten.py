"""Yearly rates, their index and their mean over a period. A rate is indexed by the later of its two years."""

from collections.abc import Iterable
from typing import Any, TypeVar

import pandas as pd

from pkvlib.model import InputError

Raten = TypeVar("Raten", pd.Series, pd.DataFrame)


def zeitraum(jahre: Iterable[int], von: int | None, bis: int | None) -> tuple[int, int]:
    """The base year and the last year of a mean; by default the first and the last observed."""
    first, *_, last = sorted({int(jahr) for jahr in jahre})
    von, bis = von or first, bis or last
    if not first <= von < bis <= last:
        raise InputError(f"von {von} and bis {bis} are no period within {first} to {last}. Choose two of these years.")
    return von, bis


def index(raten: Raten, von: int, bis: int) -> Raten:
    """The index Π(1 + rate), which is 1 in the year `von`, and NaN from the first missing rate on.

    >>> index(pd.Series({2021: 0.5, 2022: -0.5}), 2020, 2022).tolist()
    [1.0, 1.5, 0.75]
    """
    faktoren = (1 + raten).reindex(pd.RangeIndex(von, bis + 1, name="jahr"))
    faktoren.loc[von] = 1.0
    return faktoren.cumprod(skipna=False)


def mittel(raten: pd.Series | pd.DataFrame, von: int, bis: int) -> Any:
    """The geometric mean (section 6(3)): a number for a series, and one for each column of a table."""
    return index(raten, von, bis).loc[bis] ** (1 / (bis - von)) - 1
