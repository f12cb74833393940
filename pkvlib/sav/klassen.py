"""Risk classes (Risikoklassen): sections 4 and 6(1) of the SAV's report on exogenous inflation of 4 July 2024.

A cell (Zelle) is one class in one year. A table of cells has the columns `jahr`, the features, `bestand` and sums.
"""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from pkvlib.model import InputError

_ROWS_AT_ONCE = 2_000_000  # bounds the memory that grouping takes


def risikoklassen(
    statistik: pd.DataFrame,
    merkmale: Sequence[str],
    spalten: Sequence[str] = (),
    altersgruppen: Sequence[int] = (),
    ohne: Mapping[str, Sequence[str]] | None = None,
    aufteilung: Sequence[str] = (),
) -> pd.DataFrame:
    """Adds the rows up to cells, with the sums of `schaden` and of the further `spalten`.

    Ages are banded, and rows with a value named in `ohne` are left out.
    The columns in `aufteilung` divide the cells further, if they are not among the features.
    """
    if statistik.empty:
        raise InputError("The data have no rows of this unit. Add them, or check the column einheit and filter.")
    for names in (merkmale, spalten):
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError(f"'{twice[0]}' stands twice in merkmale or leistungsarten. Name each column once.")
    ohne = ohne or {}
    merkmale, spalten = list(dict.fromkeys([*merkmale, *aufteilung])), list(dict.fromkeys(["schaden", *spalten]))
    zellen = summiere(statistik, list(dict.fromkeys([*merkmale, *ohne])), spalten)
    for merkmal, werte in ohne.items():
        zellen = zellen[~zellen[merkmal].astype(str).isin(werte)]
    if altersgruppen and "alter" not in merkmale:
        raise InputError("altersgruppen is given, but alter is no feature. Add alter to merkmale, or remove the bands.")
    for merkmal in merkmale:
        banded = altersgruppen and merkmal == "alter"
        zellen[merkmal] = altersgruppe(zellen[merkmal], altersgruppen) if banded else _in_order(zellen[merkmal])
    zellen = summiere(zellen, merkmale, spalten)
    _verlange_jahre(zellen, range(statistik["jahr"].min(), statistik["jahr"].max() + 1))
    return zellen


def summiere(zeilen: pd.DataFrame, merkmale: Sequence[str], spalten: Sequence[str] = ("schaden",)) -> pd.DataFrame:
    """Adds up rows, which may be single persons' years, to cells. Cells without exposure are dropped."""

    def summe(teil: pd.DataFrame) -> pd.DataFrame:
        return teil.groupby(["jahr", *merkmale], observed=True, as_index=False)[["bestand", *spalten]].sum()

    teile = [summe(zeilen.iloc[n : n + _ROWS_AT_ONCE]) for n in range(0, max(len(zeilen), 1), _ROWS_AT_ONCE)]
    zellen = summe(pd.concat(teile)) if len(teile) > 1 else teile[0]
    return zellen[zellen["bestand"] > 0].reset_index(drop=True)


def jahressummen(zellen: pd.DataFrame, merkmale: Sequence[str]) -> pd.DataFrame:
    """Each year's `bestand` and `schaden`, its number of occupied `klassen`, and its cost per head `kopfleistung`."""
    jahre = zellen.groupby("jahr")[["bestand", "schaden"]].sum()
    klassen = zellen[["jahr", *merkmale]].drop_duplicates().groupby("jahr").size()
    return jahre.assign(klassen=klassen, kopfleistung=jahre.schaden / jahre.bestand)


def klassennummer(zellen: pd.DataFrame, merkmale: Sequence[str]) -> pd.Series:
    """A number for each cell's class, the same in every year."""
    numbers = zellen.groupby(list(merkmale), observed=True).ngroup() if merkmale else 0
    return pd.Series(numbers, index=zellen.index, name="klasse")


def altersgruppe(alter: pd.Series, erste_alter: Sequence[int]) -> pd.Categorical:
    """Single ages in bands, each given by its first age. Younger ages form a band of their own.

    >>> list(altersgruppe(pd.Series([18, 19, 25, 26, 90]), [19, 26]))
    ['bis 18', '19–25', '19–25', 'ab 26', 'ab 26']
    """
    if not pd.api.types.is_integer_dtype(alter):
        raise InputError("altersgruppen needs single ages, but the column alter holds bands. Remove altersgruppen.")
    if any(a >= b for a, b in pairwise(erste_alter)):
        raise InputError("altersgruppen must rise. Give the first age of each band once, as [19, 26, 31].")
    inner = [f"{a}–{b - 1}" if b > a + 1 else str(a) for a, b in pairwise(erste_alter)]
    names = [f"bis {erste_alter[0] - 1}", *inner, f"ab {erste_alter[-1]}"]
    return pd.Categorical.from_codes(np.searchsorted(erste_alter, alter, side="right"), names)


def verlange_werte(statistik: pd.DataFrame, ohne: Mapping[str, Sequence[str]]) -> None:
    """Refuses a value in `ohne` that the data lack, since a misspelt one would leave nobody out."""
    for merkmal, werte in ohne.items():
        known = sorted(map(str, statistik[merkmal].unique()))
        if unknown := [wert for wert in werte if wert not in known]:
            raise InputError(
                f"ohne: the column {merkmal} has no value '{unknown[0]}'. Choose from: {', '.join(known[:40])}."
            )


def _verlange_jahre(zellen: pd.DataFrame, jahre: range) -> None:
    if len(jahre) < 2:
        raise InputError(f"The statistik holds only the year {jahre[0]}. Inflation needs two years: add another.")
    schaden = zellen.groupby("jahr")["schaden"].sum().reindex(jahre, fill_value=0)
    if leer := schaden.index[schaden <= 0].tolist():
        raise InputError(
            f"The statistik has no insured or no costs above 0 in {', '.join(map(str, leer))}, so there is no rate of "
            "inflation. Check the data and the parameter ohne, or leave the year out with filter."
        )


def _in_order(werte: pd.Series) -> pd.Series:
    """Labels sorted by the numbers in them, so that 5–9 stands before 10–14."""

    def key(label: object) -> list[int | str]:
        return [int(part) if n % 2 else part for n, part in enumerate(re.split(r"(\d+)", str(label)))]

    labels = werte.astype("category")
    return labels.cat.reorder_categories(sorted(labels.cat.categories, key=key))
