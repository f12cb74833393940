"""Which unit each row of a table belongs to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from pkvlib.inputs.names import find, sex, suggest
from pkvlib.inputs.tables.faults import Faults
from pkvlib.inputs.tables.grid import ROW
from pkvlib.inputs.tables.reader import Table
from pkvlib.model import Unit
from pkvlib.model.bases import MAX_AGE
from pkvlib.model.sources import Note

OVER_AGE = Note("Zeilen über dem letzten Alter, mit diesem bewertet", "rows above the last age, valued at it")
MOVED_UP = Note("Personen, die in die nächste Einheit aufrücken", "people who move up to the next unit")

_NONE, _SEVERAL, _UNREAD = -1, -2, -3  # in place of a unit's number
_SEXES = (None, "m", "w")
Codes = NDArray[np.int16]


@dataclass(frozen=True)
class Assignment:
    columns: list[pl.Series]  # einheit, and perhaps alter and einheit_bisher
    counts: dict[Note, int]


def assign(
    table: Table, frame: pl.DataFrame, units: Sequence[Unit], faults: Faults, years_back: int | None
) -> Assignment:
    """By the column `einheit`; else by age and sex. With `years_back`, those too old for their unit move up."""
    titles = table.reading.columns
    named = _named(frame, units, faults, titles)
    names = pl.Series([unit.name for unit in units], dtype=pl.Enum([unit.name for unit in units]))

    def column(name: str, codes: Codes) -> pl.Series:
        return pl.Series(name, np.maximum(codes, 0)).cast(names.to_physical().dtype).cat.to(names.dtype)

    if "alter" not in frame.columns or not frame["alter"].dtype.is_integer():
        if named is None:
            named = _by_age(units, any_age=True)[_sexes(frame, named, units), -1]
            if np.any(named < 0):
                faults.add(f"the rows do not tell their unit. Add the column einheit, with: {', '.join(names)}.")
        return Assignment([column("einheit", np.broadcast_to(named, frame.height))], {})

    age = frame["alter"].fill_null(0).clip(-1, MAX_AGE + 1).cast(pl.Int16).to_numpy()
    sexes = _sexes(frame, named, units)
    by_age = _by_age(units)
    last = np.array([unit.last_age for unit in units], dtype=np.int16)
    moved = np.zeros(1, dtype=bool)
    if named is None:
        codes = before = by_age[sexes, age]
        if years_back:
            before = by_age[sexes, np.maximum(age - years_back, 0)]
            before = np.where(before < 0, codes, before)
            moved = (before != codes) & (codes >= 0)
    else:
        holds = np.array([[_holds(unit, a) for a in (*range(MAX_AGE + 2), -1)] for unit in units])
        before, codes = named, np.where(named < 0, _UNREAD, np.where(holds[named.clip(0), age], named, _NONE))
        if years_back is not None:
            children = np.array([unit.risikobeitrag for unit in units])
            moved = (codes == _NONE) & children[named.clip(0)] & (age > last[named.clip(0)])
            codes = np.where(moved, by_age[sexes, age], codes)
    if codes.min() < 0:
        _refuse(frame, np.where(frame["alter"].is_null().to_numpy(), _UNREAD, codes), units, faults, titles)
    valued = np.minimum(age, last[codes.clip(0)] if len(units) > 1 else last[0])
    columns = [column("einheit", codes), pl.Series("alter", valued)]
    columns += [] if years_back is None else [column("einheit_bisher", before)]
    return Assignment(columns, {OVER_AGE: int((valued < age).sum()), MOVED_UP: int(moved.sum())})


def _holds(unit: Unit, age: int) -> bool:
    return age in unit.ages or (unit.lebenslang and unit.last_age < age <= MAX_AGE)


def _by_age(units: Sequence[Unit], any_age: bool = False) -> Codes:
    """The unit for each sex and age. The last two columns stand for ages above the highest and below 0."""

    def unit_of(of_sex: str | None, age: int) -> int:
        fits = [n for n, unit in enumerate(units) if None in (of_sex, unit.geschlecht) or of_sex == unit.geschlecht]
        if not any_age:
            fits = [n for n in fits if age in units[n].ages] or [n for n in fits if _holds(units[n], age)]
        return fits[0] if len(fits) == 1 else _SEVERAL if fits else _NONE

    return np.array([[unit_of(each, age) for age in (*range(MAX_AGE + 2), -1)] for each in _SEXES], dtype=np.int16)


def _coded(labels: pl.Series, codes: dict[str, int], default: int) -> Codes:
    physical = labels.to_physical()
    known = pl.Series(list(codes), dtype=labels.dtype).to_physical()
    return physical.replace_strict(known, list(codes.values()), default=default, return_dtype=pl.Int16).to_numpy()


def _named(frame: pl.DataFrame, units: Sequence[Unit], faults: Faults, titles: Mapping[str, str]) -> Codes | None:
    if "einheit" not in frame.columns:
        return None
    labels, names = frame["einheit"], [unit.name for unit in units]
    aliases = {unit.bezeichnung: unit.name for unit in units if unit.bezeichnung} | {name: name for name in names}
    found = {label: find(label, aliases) for label in labels.drop_nulls().unique()}
    if unknown := [label for label, name in found.items() if name is None]:
        rows = frame.filter(labels.cast(pl.String).is_in(unknown))
        faults.add_rows(
            rows[ROW],
            rows["einheit"],
            titles["einheit"],
            lambda label: (
                f"found '{label}', a unit that the tariff does not have. {suggest(label, names)} "
                "Rows of other tariffs are left out with filter."
            ),
        )
    return _coded(labels, {label: names.index(aliases[name]) for label, name in found.items() if name}, _UNREAD)


def _sexes(frame: pl.DataFrame, named: Codes | None, units: Sequence[Unit]) -> Codes | int:
    if not any(unit.geschlecht for unit in units):
        return 0
    if "geschlecht" in frame.columns:
        labels = frame["geschlecht"]
        return _coded(labels, {label: _SEXES.index(sex(label)) for label in labels.drop_nulls().unique()}, 0)
    of_unit = np.array([_SEXES.index(unit.geschlecht) for unit in units], dtype=np.int16)
    return 0 if named is None else of_unit[named.clip(0)]


def _refuse(
    frame: pl.DataFrame, codes: Codes, units: Sequence[Unit], faults: Faults, titles: Mapping[str, str]
) -> None:
    title = titles.get("alter") or titles["geburtsjahr"]
    known = ", ".join(f"{unit.name} {unit.first_age}–{unit.last_age}" for unit in units)
    for code, why in (
        (_NONE, f"an age that the row's unit does not have ({known}). Correct it, widen einheiten, or use filter."),
        (_SEVERAL, f"an age that several units have ({known}). Add the column einheit, or geschlecht with m or w."),
    ):
        rows = frame.filter(pl.Series(codes == code))
        found = rows.select(pl.format("{} (age {})", "geburtsjahr", "alter") if "alter" not in titles else "alter")
        faults.add_rows(rows[ROW], found.to_series(), title, lambda value, why=why: f"found {value}, {why}")
