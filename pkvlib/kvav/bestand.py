"""One unit's contracts as arrays, worked through in slices that fit the processor's cache."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pkvlib.kvav.umstufung import Array
from pkvlib.model import InputError, Tariff, Unit
from pkvlib.model.bases import age_index

Columns = Mapping[str, NDArray[Any]]

_SLICE = 2**15
_OPTIONAL = ("eintrittsalter", "risikozuschlag", "entlastungsmittel")


class Bestand:
    """Each column is an attribute. `mit` adds those that a formula gives, and `summen` adds them up by age.

    >>> bestand = Bestand(range(21, 24), {"alter": np.array([23, 21, 23]), "beitrag": np.array([1.0, 2.0, 4.0])})
    >>> bestand.mit(lambda v: {"B": 12 * v.beitrag}).summen(lambda v: {"B": v.B}).B.to_dict()
    {21: 24.0, 22: 0.0, 23: 60.0}
    """

    def __init__(self, ages: range, columns: Columns) -> None:
        self.ages, self.columns = ages, columns

    @classmethod
    def aus(cls, vertraege: pd.DataFrame, tariff: Tariff, unit: Unit) -> Self:
        """From the role `vertraege`. `umfang` counts only for Tagegeld, and is 1 without its column."""
        if tariff.kosten_auf_eintrittspraemie and not unit.risikobeitrag and "eintrittsalter" not in vertraege:
            raise InputError(
                f"{tariff.path.name}: kosten_auf_eintrittspraemie needs each contract's original entry age. "
                "Add the column eintrittsalter to vertraege."
            )
        names = ("alter", "monatsbeitrag", *_OPTIONAL, *(["umfang"] if tariff.tagegeld else []))
        columns = {name: vertraege[name].to_numpy() for name in names if name in vertraege}
        if tariff.kosten_auf_eintrittspraemie and "eintrittsalter" in columns and vertraege.eintrittsalter.hasnans:
            columns["eintrittsalter"] = vertraege.eintrittsalter.fillna(vertraege.alter).to_numpy(np.int64)  # youths
        aufrueckend = np.broadcast_to(False, len(vertraege))
        if "einheit_bisher" in vertraege and len(tariff.einheiten) > 1:
            ohne_rueckstellung = [each.name for each in tariff.einheiten.values() if each.risikobeitrag]
            aufrueckend = vertraege.einheit_bisher.isin(set(ohne_rueckstellung) - {unit.name}).to_numpy()
        return cls(unit.ages, {"umfang": np.broadcast_to(1.0, len(vertraege)), "aufrueckend": aufrueckend} | columns)

    def __getattr__(self, name: str) -> Any:
        if name not in vars(self).get("columns", ()):
            raise AttributeError(name)
        return self.columns[name]

    def __len__(self) -> int:
        return len(self.columns["alter"])

    def __getitem__(self, rows: slice | NDArray[np.intp]) -> Self:
        return type(self)(self.ages, {name: column[rows] for name, column in self.columns.items()})

    @cached_property
    def position(self) -> NDArray[np.intp]:
        """Of each contract's age among the unit's."""
        return np.subtract(self.alter, self.ages[0], dtype=np.intp)

    def je_vertrag(self, nach_alter: pd.Series) -> Array:
        """Each contract's value from a series over the unit's ages."""
        return nach_alter.to_numpy().take(self.position, mode="clip")

    def abschnitte(self) -> Iterator[tuple[slice, Self]]:
        for start in range(0, len(self) or 1, _SLICE):
            yield (rows := slice(start, start + _SLICE)), self[rows]

    def neben(self, **columns: NDArray[Any]) -> Self:
        """With further columns that are ready."""
        return type(self)(self.ages, {**self.columns, **columns})

    def mit(self, formula: Callable[..., Columns], *arguments: Any) -> Self:
        """With the further columns `formula(contracts, *arguments)`."""
        columns: dict[str, Array] = {}
        for rows, part in self.abschnitte():
            for name, values in formula(part, *arguments).items():
                if name not in columns:
                    columns[name] = np.empty(len(self))
                columns[name][rows] = values
        return self.neben(**columns)

    def summen(self, formula: Callable[..., Columns], *arguments: Any) -> pd.DataFrame:
        """The columns `formula(contracts, *arguments)`, added up for each of the unit's ages. Truth is counted."""
        sums: dict[str, Any] = {}
        for _, part in self.abschnitte():
            for name, values in formula(part, *arguments).items():
                total = np.bincount(part.position, values, len(self.ages))
                sums[name] = sums.get(name, 0) + (total.astype(np.int64) if values.dtype == bool else total)
        return pd.DataFrame(sums, index=age_index(self.ages))

    def summe(self, *names: str) -> pd.DataFrame:
        """Some columns added up for each age, beside the number of contracts, `anzahl`."""
        return self.summen(lambda v: {"anzahl": np.ones(len(v), bool)} | {name: v.columns[name] for name in names})


def nach_altersgruppen(summen: pd.DataFrame) -> pd.DataFrame:
    """Sums by age as sums by decade. A last decade of fewer than five ages joins the one before.

    >>> nach_altersgruppen(pd.DataFrame({"n": 1}, index=range(81, 101))).n.to_dict()
    {'81–89': 9, '90–100': 11}
    """
    alter = summen.index.to_series()
    decade = (alter // 10).clip(upper=(alter.max() - 4) // 10)
    names = alter.groupby(decade).transform(lambda ages: "–".join(map(str, sorted({ages.min(), ages.max()}))))
    return summen.groupby(names.rename("altersgruppe"), sort=False).sum()
