"""The one model of contracts: a unit's portfolio as arrays, each with one value for each contract."""

from collections.abc import Callable, Iterator, Mapping
from datetime import date
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pkvlib.kvav.grenzen import LETZTES_JUGENDALTER
from pkvlib.kvav.umstufung import Array
from pkvlib.model import Bases, InputError, Tariff, Unit
from pkvlib.model.bases import MAX_AGE, age_index

Columns = Mapping[str, NDArray[Any]]
Mask = NDArray[np.bool_]
Ages = NDArray[np.int64]

_SLICE = 2**15  # contracts whose intermediate values fit the processor's cache
_OPTIONAL = ("eintrittsalter", "risikozuschlag", "entlastungsmittel")


class Bestand:
    """Each of the `columns` that formulas calculate with is an attribute, such as `alter` and `monatsbeitrag`.

    `mit` adds the columns that a formula gives, and `summen` adds them up by age. Both work through the contracts in
    slices, so that ten million need little memory. `angaben` is the table as it was read, with the facts that only some
    contracts have; `zahl`, `merkmal` and `datum` read those.

    >>> bestand = Bestand(range(21, 24), {"alter": np.array([23, 21, 23]), "beitrag": np.array([1.0, 2.0, 4.0])})
    >>> bestand.mit(lambda teil: {"B": 12 * teil.beitrag}).summe("B").B.to_dict()
    {21: 24.0, 22: 0.0, 23: 60.0}
    """

    def __init__(self, ages: range, columns: Columns, angaben: pd.DataFrame | None = None) -> None:
        self.ages, self.columns = ages, columns
        self.angaben: pd.DataFrame = angaben
        self._serien: tuple[pd.Series, ...] = ()  # held so that pandas copies a Series before anybody writes to it

    @classmethod
    def aus(cls, vertraege: pd.DataFrame, tariff: Tariff, unit: Unit) -> Self:
        """From the role `vertraege`. `umfang` counts only for Tagegeld, and is 1 without its column."""
        names = ("alter", "monatsbeitrag", *_OPTIONAL, *(["umfang"] if tariff.tagegeld else []))
        columns = {name: vertraege[name].to_numpy() for name in names if name in vertraege}
        aufrueckend = np.broadcast_to(False, len(vertraege))
        if "einheit_bisher" in vertraege and len(tariff.einheiten) > 1:
            ohne_rueckstellung = [each.name for each in tariff.einheiten.values() if each.risikobeitrag]
            aufrueckend = vertraege.einheit_bisher.isin(set(ohne_rueckstellung) - {unit.name}).to_numpy()
        standard = {"umfang": np.broadcast_to(1.0, len(vertraege)), "aufrueckend": aufrueckend}
        bestand = cls(unit.ages, standard | columns, vertraege)
        if not tariff.kosten_auf_eintrittspraemie or unit.risikobeitrag:
            return bestand
        if "eintrittsalter" not in vertraege and np.any(columns.get("alter", MAX_AGE) > LETZTES_JUGENDALTER + 1):
            raise InputError(
                f"{tariff.path.name}: kosten_auf_eintrittspraemie needs each contract's original entry age. "
                "Add the column eintrittsalter to vertraege."
            )
        return bestand.neben(eintrittsalter=bestand.zahl("eintrittsalter", bestand.alter).astype(np.int16))  # youths

    def versichert_in(self, tarif: Tariff, grundlagen: Bases, umfang: Array) -> Self:
        """The same contracts as insured in a tariff with the given cover. Those past its last age are valued at it."""
        columns = {"alter": np.minimum(self.alter, grundlagen.endalter), "umfang": umfang}
        if tarif.kosten_auf_eintrittspraemie and not grundlagen.risikobeitrag:
            columns["eintrittsalter"] = self.urspruengliches_eintrittsalter(grundlagen.ages[0])
        return type(self)(grundlagen.ages, {"monatsbeitrag": self.monatsbeitrag} | columns, self.angaben)

    def __getattr__(self, name: str) -> Any:
        if name not in vars(self).get("columns", ()):
            raise AttributeError(name)
        return self.columns[name]

    def __len__(self) -> int:
        return len(self.columns["alter"])

    def __getitem__(self, rows: slice | NDArray[np.intp] | Mask) -> Self:
        angaben = None if self.angaben is None else self.angaben.iloc[rows].reset_index(drop=True)
        return type(self)(self.ages, {name: column[rows] for name, column in self.columns.items()}, angaben)

    def zahl(self, spalte: str, sonst: Array | float = np.nan) -> Array:
        """An optional column of numbers; `sonst` stands in where it is absent or empty."""
        werte = self.angaben[spalte].to_numpy(float) if spalte in self.angaben else np.full(len(self), np.nan)
        return np.where(np.isnan(werte), sonst, werte)

    def merkmal(self, spalte: str) -> Mask:
        """An optional column of yes and no; absent or empty is no."""
        if spalte not in self.angaben:
            return np.zeros(len(self), bool)
        return self.angaben[spalte].to_numpy(bool, na_value=False)

    def datum(self, spalte: str, stichtag: date) -> pd.Series:
        """An optional column of past events; NaT where it is absent or empty."""
        if spalte not in self.angaben:
            return pd.Series(pd.NaT, self.angaben.index, "datetime64[s]")
        spaeter = self.angaben[spalte] > pd.Timestamp(stichtag)
        self.verweigere(spaeter, f"{spalte} is after the stichtag {stichtag}. Correct one of them.")
        return self.angaben[spalte]

    def verweigere(self, falsch: Mask | pd.Series, grund: str) -> None:
        """Raises an error if any contract is marked. It names the same one in whatever order the rows come."""
        if anzahl := int(falsch.sum()):
            weitere = f" and {anzahl - 1} more" if anzahl > 1 else ""
            raise InputError(f"vertraege, contract '{self.angaben.vertrag[falsch].min()}'{weitere}: {grund}")

    def urspruengliches_eintrittsalter(self, erstes_alter: int) -> Ages:
        """§ 13(1) Satz 4: the age at which a reserve was first built; for someone who came as a child, `erstes_alter`.

        Up to 21 it may be missing, and is then the present age.
        """
        alter = self.zahl("eintrittsalter", np.where(self.alter <= LETZTES_JUGENDALTER + 1, self.alter, np.nan))
        grund = "this calculation needs the original entry age. Give it in the column eintrittsalter."
        self.verweigere(np.isnan(alter), grund)
        return np.maximum(alter, erstes_alter).astype(np.int64)

    def versicherbar(self, einheit: Unit) -> Mask:
        """Whether a unit, of this tariff or another, has the contract's age."""
        return (self.alter >= einheit.first_age) & (einheit.lebenslang | (self.alter <= einheit.last_age))

    @cached_property
    def position(self) -> NDArray[np.intp]:
        """The position of each contract's age among `ages`."""
        return np.subtract(self.alter, self.ages[0], dtype=np.intp)

    def je_vertrag(self, nach_alter: pd.Series) -> Array:
        """Each contract's value from a series over `ages`."""
        return nach_alter.to_numpy().take(self.position, mode="clip")

    def serie(self, werte: NDArray[Any]) -> pd.Series:
        """One value for each contract as a Series, with the row numbers of `angaben` as its index."""
        return pd.Series(werte, copy=False)

    def werte(self, werte: pd.Series | NDArray[Any] | float, name: str) -> NDArray[Any]:
        """A step's result as an array. One that a user has changed must still have a number for each contract."""
        if isinstance(werte, pd.Series) and not werte.index.equals(pd.RangeIndex(len(self))):
            raise InputError(
                f"{name} needs the rows of rechnung.vertraege, all and in their order. Choose rows by a condition, "
                "not by their contract's number, and do not filter or sort them."
            )
        array = np.asarray(werte, dtype=float)
        if array.ndim and array.shape != (len(self),):
            raise InputError(f"{name} has {array.size} values for {len(self)} contracts. Give one for each.")
        if not np.isfinite(array.sum()):
            raise InputError(f"{name} is no number for some contracts. Check the step that gave it.")
        return array if array.ndim else np.broadcast_to(array, len(self))

    def tabelle(self, *angaben: str, **spalten: pd.Series | NDArray[Any]) -> pd.DataFrame:
        """A table with a row for each contract: some columns of `angaben`, and the results of some steps."""
        berechnet = {name: self.serie(self.werte(werte, name)) for name, werte in spalten.items()}
        gelesen = {name: self.angaben[name].reset_index(drop=True) for name in angaben}
        return pd.DataFrame(gelesen | berechnet, copy=False)

    def abschnitte(self) -> Iterator[tuple[slice, Self]]:
        """The contracts in slices, each with its rows, and without `angaben`."""
        for start in range(0, len(self) or 1, _SLICE):
            rows = slice(start, start + _SLICE)
            yield rows, type(self)(self.ages, {name: column[rows] for name, column in self.columns.items()})

    def neben(self, **columns: NDArray[Any] | pd.Series | float) -> Self:
        """Returns a copy with these columns added."""
        added = {
            name: each if isinstance(each, np.ndarray) else self.werte(each, name) for name, each in columns.items()
        }
        bestand = type(self)(self.ages, {**self.columns, **added}, self.angaben)
        serien = (each.copy(deep=False) for each in columns.values() if isinstance(each, pd.Series))
        bestand._serien = (*self._serien, *serien)
        return bestand

    def mit(self, formula: Callable[..., Columns], *arguments: Any) -> Self:
        """Returns a copy with the columns added that `formula(contracts, *arguments)` gives."""
        columns: dict[str, Array] = {}
        for rows, part in self.abschnitte():
            for name, values in formula(part, *arguments).items():
                if name not in columns:
                    columns[name] = np.empty(len(self))
                columns[name][rows] = values
        return self.neben(**columns)

    def rechne(self, formula: Callable[..., Array], *arguments: Any) -> pd.Series:
        """The one value for each contract that `formula(contracts, *arguments)` gives."""
        return self.serie(self.mit(lambda part: {"wert": formula(part, *arguments)}).wert)

    def summen(self, formula: Callable[..., Columns], *arguments: Any) -> pd.DataFrame:
        """Adds up, for each age, the columns that `formula(contracts, *arguments)` gives.

        A column of yes and no gives the number of contracts with yes.
        """
        sums: dict[str, Any] = {}
        for _, part in self.abschnitte():
            for name, values in formula(part, *arguments).items():
                total = np.bincount(part.position, values, len(self.ages))
                sums[name] = sums.get(name, 0) + (total.astype(np.int64) if values.dtype == bool else total)
        return pd.DataFrame(sums, index=age_index(self.ages))

    def summe(self, *names: str) -> pd.DataFrame:
        """Adds up some columns for each age, beside the number of contracts, `anzahl`."""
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


def mittelwerte(summen: pd.DataFrame) -> pd.DataFrame:
    """Turns sums by group, with their `anzahl`, into means: of each group that has contracts, and of all.

    >>> mittelwerte(pd.DataFrame({"anzahl": [2, 0, 1], "b": [4.0, 0.0, 8.0]}, ["a", "b", "c"])).b.to_dict()
    {'a': 2.0, 'c': 8.0, 'Gesamt': 4.0}
    """
    gruppen = pd.concat([summen[summen.anzahl > 0], summen.sum().to_frame("Gesamt").T])
    return gruppen.div(gruppen.anzahl, axis=0).assign(anzahl=gruppen.anzahl).rename_axis(summen.index.name)
