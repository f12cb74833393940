"""A role's files as one checked table."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa

from pkvlib.inputs import files, roles, units
from pkvlib.inputs.names import fold, suggest
from pkvlib.inputs.scalars import read_date, read_number, without_years
from pkvlib.inputs.tables.columns import GEBURTSJAHR, VERTRAG, Column
from pkvlib.inputs.tables.faults import Faults
from pkvlib.inputs.tables.grid import ROW
from pkvlib.inputs.tables.reader import Table, read_table
from pkvlib.model import InputError, Tariff
from pkvlib.model.bases import MAX_AGE, spans_text
from pkvlib.model.sources import Note, Reading, Source
from pkvlib.workspace import shown

_REPEATED = Note("Zeilen, die eine Klasse wiederholen und addiert werden", "rows that repeat a class and are added up")
_IDENTIFYING = {fold(name) for c in (VERTRAG, GEBURTSJAHR) for name in (c.name, *c.synonyms)} - {
    "jahrgang",
    "geburtsjahr",
}
_IDENTIFYING |= {"person", "personennummer", "versichertennummer", "nachname"}
_FILE = "#file"
_HUGE = 300 * 2**20  # bytes in memory, from which a table is not kept for further chapters


@dataclass(frozen=True)
class Request:
    """How a notebook wants a role read."""

    role: str
    required: tuple[str, ...] = ()  # optional columns that it cannot do without
    features: tuple[str, ...] = ()
    costs: tuple[str, ...] = ()  # columns that stand in for schaden
    year: int | None = None  # in which ages are taken
    previous_year: int | None = None  # that of `stand`; else, in an adjustment, that of the day before


@dataclass(frozen=True)
class Rows:
    frame: pl.DataFrame
    readings: tuple[Reading, ...]

    def of(self, unit: str | None, *, last_use: bool = False) -> pd.DataFrame:
        """One unit's rows, or all, in the files' order. Labels are categorical.

        With `last_use`, a huge table is given up column by column, so that it is never held twice.
        """
        chosen = None if unit is None else self.frame["einheit"] == unit
        chosen = None if chosen is None or chosen.all() else chosen
        take: Callable[[str], pl.Series] = self.frame.get_column
        if last_use and self.frame.estimated_size() > _HUGE:
            _latest.clear()
            files.release_large()
            take = self.frame.drop_in_place
        columns = {
            name: _pandas(take(name) if chosen is None else take(name).filter(chosen)) for name in self.frame.columns
        }
        return pd.DataFrame(columns, copy=False)


def _pandas(column: pl.Series) -> object:
    if column.dtype == pl.String:
        return pd.array(
            pa.chunked_array([each.to_arrow() for each in column.get_chunks()], pa.large_string()), dtype="str"
        )
    if column.dtype in (pl.Categorical, pl.Enum):
        labels = column.drop_nulls().unique().sort()
        lookup = np.full(int(labels.to_physical().max() or 0) + 2, -1, dtype=np.int32)  # type: ignore[arg-type]
        lookup[labels.to_physical().to_numpy()] = np.arange(len(labels))
        codes = column.to_physical().cast(pl.Int32).fill_null(-1).to_numpy()
        return pd.Categorical.from_codes(lookup[codes], labels.to_list(), validate=False)
    if column.dtype == pl.Date:
        return column.to_numpy().astype("datetime64[s]")
    if column.dtype == pl.Boolean and column.null_count():
        return pd.array(column.to_list(), dtype="boolean")
    return (column.cast(pl.Int32) if column.dtype.is_integer() else column).to_numpy(writable=True)


_latest: dict[str, tuple[object, Rows]] = {}  # by role, since each unit's notebook asks for the same rows


def stand(tariff: Tariff) -> date | None:
    """The day on which the premiums of the tariff's contracts were paid, if the tariff file says."""
    days = {source.stand for source in tariff.daten.get("vertraege", ())}
    if len(days) > 1:
        raise InputError(f"{shown(tariff.path)}, daten.vertraege: the files differ in stand. Give all the same day.")
    return next(iter(days), None)


def _since_stand(tariff: Tariff, request: Request) -> Request:
    """With `stand`, people are in the unit of that day, and move up from there."""
    place = f"{shown(tariff.path)}, daten.{request.role}"
    if request.role != "vertraege" and any(source.stand for source in tariff.daten[request.role]):
        raise InputError(f"{place}: only vertraege has a stand. Remove it.")
    if request.role != "vertraege" or not (day := stand(tariff)):
        return request
    if request.year is not None and day.year > request.year:
        raise InputError(
            f"{place}: stand {day} is after {request.year}, the year that this chapter calculates for. "
            "Contracts cannot be carried back: give those of that time, or a later stichtag."
        )
    return replace(request, previous_year=day.year)


def _entry_ages(frame: pl.DataFrame, year: int) -> pl.Series:
    """Those who could lack an entry age in the year of `stand`, and have outgrown that since, get the highest."""
    highest = 21  # § 13(1) Satz 4 KVAV
    outgrown = (year - pl.col("geburtsjahr") <= highest) & (pl.col("alter") > highest)
    entry_age = pl.col("eintrittsalter").fill_null(pl.when(outgrown).then(highest))
    return _evaluated(frame, entry_age).cast(frame["eintrittsalter"].dtype)


def read_data(tariff: Tariff, request: Request) -> Rows:
    if request.role not in tariff.daten:
        raise InputError(f"{shown(tariff.path)}: no data {request.role}. Add it as daten: {{{request.role}: FILE}}.")
    sources, request = tariff.daten[request.role], _since_stand(tariff, request)
    paths = [each.datei for each in sources if isinstance(each.datei, Path)]
    key = (repr(sources), tuple(map(files.identity, paths)), request, tuple(tariff.einheiten.values()))
    if _latest.get(request.role, (None,))[0] != key or len(paths) < len(sources):
        _latest.pop(request.role, None)
        if any(files.locate(path).stat().st_size >= files.LARGE for path in paths):
            _latest.clear()
        _latest[request.role] = key, _read(tariff, sources, request)
    rows = _latest[request.role][1]
    for reading in rows.readings:
        if reading.path:
            files.note(reading)
    return rows


def _columns(role: roles.Role, request: Request, tariff: Tariff) -> list[Column]:
    features, costs = (request.features, request.costs) if role.classes else ((), ())
    columns = {column.name: column for column in role.columns}
    if role.classes and "alter" not in request.required:
        columns["alter"] = replace(columns["alter"], kind="label")  # single ages or bands
    if not any(unit.geschlecht for unit in tariff.einheiten.values()) and "geschlecht" in columns:
        columns["geschlecht"] = replace(
            columns["geschlecht"], blank="refused" if columns["geschlecht"].required else "missing"
        )
    if costs:
        columns["schaden"] = replace(columns["schaden"], required=False, synonyms=())
    for name, kind in (*((name, "label") for name in features), *((name, "number") for name in costs)):
        known = columns.setdefault(name, Column(name, kind))  # type: ignore[arg-type]
        if name[0] == "#" or (known.kind == "number") != (kind == "number") or name in ("bestand", "jahr"):
            raise InputError(f"{shown(tariff.path)}: '{name}' cannot serve as a feature or cost. Name another column.")
    needed = {*request.required, *features}
    return [
        replace(c, required=True, blank="refused" if c.text else c.blank) if c.name in needed else c
        for c in columns.values()
    ]


def _read(tariff: Tariff, sources: Sequence[Source], request: Request) -> Rows:
    role = roles.role(request.role)
    columns = _columns(role, request, tariff)
    place = f"{shown(tariff.path)}, daten.{request.role}"
    tables = [read_table(source, columns, list(tariff.einheiten)) for source in sources]
    contents = {
        (t.reading.sha256, t.reading.sheet, repr((s.spalten, s.filter))) for s, t in zip(sources, tables, strict=True)
    }
    if not tables or len(contents) < len(tables):
        raise InputError(f"{place}: name at least one file, and each once; a copy of a file would count twice.")
    faults = [table.faults() for table in tables]
    frames: list[pl.DataFrame] = []
    readings = []
    classes: set[tuple[object, ...]] = set()  # those of all files so far
    for source, table, found in zip(sources, tables, faults, strict=True):
        _check_names(source, table, columns, role, place)
        if table.frame.columns != tables[0].frame.columns:
            odd = ", ".join(sorted(set(table.frame.columns) ^ set(tables[0].frame.columns)))
            raise InputError(f"{place}: only some of the files have the column {odd}. Give it in all, or in none.")
        frame, counts = _checked(table, role, request, tariff, found)
        frames.append(_with(frame, pl.Series(_FILE, np.full(frame.height, len(frames), np.uint16))))
        identifying = bool(_IDENTIFYING & set(map(fold, table.reading.ignored)))
        personal = role.personal or source.personenbezogen or identifying
        counts = {**dict(table.reading.counts), **counts}
        if role.classes and not table.reading.ignored and not request.features:
            keys = [each.name for each in role.columns if each.kind != "number" and each.name in table.frame.columns]
            before = len(classes)
            classes.update(table.frame[keys].unique().iter_rows())
            counts[_REPEATED] = frame.height - (len(classes) - before)
        readings.append(
            replace(table.reading, purpose=request.role, personal=personal, counts=tuple((+Counter(counts)).items()))
        )
    if len({frame.schema.get("alter") for frame in frames}) > 1:
        raise InputError(f"{place}: some files have single ages and some have bands. Use one kind.")
    frame = pl.concat(frames) if len(frames) > 1 else frames[0]
    _refuse_repeats(frame, [name for name in role.unique if name in frame.columns], tables, faults)
    everything = Faults(faults[0].name if len(faults) == 1 else place)
    for found in faults:
        everything.merge(found)
    if "jahr" in frame.columns and not everything.count:
        _refuse_missing_years(frame, everything, tables[0].reading.columns["jahr"])
    everything.raise_any()
    return Rows(pl.DataFrame([each for each in frame if each.name not in (ROW, _FILE)]), tuple(readings))


def _check_names(source: Source, table: Table, columns: Sequence[Column], role: roles.Role, place: str) -> None:
    """In a role with classes, `spalten` may also name the features of another chapter."""
    known = [column.name for column in columns]
    for name in source.spalten:
        hint = suggest(name, known)
        if name not in (*known, *source.filter) and (
            not role.classes or (hint.startswith("Did") and hint.split("'")[1] not in table.frame.columns)
        ):
            raise InputError(f"{place}.spalten: '{name}' is none of our names, which stand on the left. {hint}")


def _checked(
    table: Table, role: roles.Role, request: Request, tariff: Tariff, faults: Faults
) -> tuple[pl.DataFrame, dict[Note, int]]:
    frame, titles = table.frame, table.reading.columns
    if role.classes and request.costs:
        frame = _with_total(frame, request.costs, faults, titles.get("schaden"))
    if frame.schema.get("alter") == pl.Categorical:
        frame = _with(frame, _single_ages(frame, faults, titles["alter"]))
    if "geburtsjahr" in frame.columns and request.year is not None:
        frame = _with(frame, (request.year - frame["geburtsjahr"]).cast(pl.Int16).alias("alter"))
        if "eintrittsalter" in frame.columns and (day := stand(tariff)):
            frame = _with(frame, _entry_ages(frame, day.year))

    def applies(condition: pl.Expr) -> bool:
        return set(condition.meta.root_names()) <= set(frame.columns)

    for rule in role.rules:
        if applies(rule.broken) and (broken := _evaluated(frame, rule.broken)).any():
            rows = frame.filter(broken)
            faults.add_rows(
                rows[ROW], rows[rule.column], titles[rule.column], lambda v, r=rule: f"found {v}, {r.message}"
            )
    counts = {note: int(_evaluated(frame, condition).sum()) for note, condition in role.counted if applies(condition)}
    back = None if request.previous_year is None or request.year is None else request.year - request.previous_year
    if (
        "geburtsjahr" in frame.columns
        and request.year is None
        and "einheit" not in frame.columns
        and len(tariff.einheiten) > 1
    ):
        return frame.with_columns(einheit=pl.lit(None, pl.Categorical)), counts
    assigned = units.assign(table, frame, list(tariff.einheiten.values()), faults, back)
    return _with(frame, *assigned.columns), counts | assigned.counts


def _with(frame: pl.DataFrame, *columns: pl.Series) -> pl.DataFrame:
    """As `with_columns`, which would copy every column of a table that was read in blocks."""
    return pl.DataFrame({each.name: each for each in (*frame, *columns)})


def _evaluated(frame: pl.DataFrame, expression: pl.Expr) -> pl.Series:
    return frame[list(dict.fromkeys(expression.meta.root_names()))].select(expression).to_series()


def _with_total(frame: pl.DataFrame, costs: Sequence[str], faults: Faults, title: str | None) -> pl.DataFrame:
    total = pl.sum_horizontal(costs, ignore_nulls=False)
    if title is not None:
        rows = frame.filter(
            _evaluated(frame, (pl.col("schaden") - total).abs() > 0.01 * len(costs) + 1e-9 * total.abs())
        )
        fix = f"which is not the sum of {', '.join(costs)}. Name every kind of benefit, or rename this column."
        faults.add_rows(rows[ROW], rows["schaden"], title, lambda value: f"found {value}, {fix}")
    return _with(frame, _evaluated(frame, total).alias("schaden"))


def _single_ages(frame: pl.DataFrame, faults: Faults, title: str) -> pl.Series:
    """Whole numbers if every label is an age; else the bands as they are."""
    labels = frame["alter"].cast(pl.String)
    ages: dict[str, int | None] = {}
    present = labels.drop_nulls().unique()
    for label in present:
        if not label.endswith("-") and (number := read_number(without_years(label))):
            value = min(number.values.values())
            ages[label] = int(value) if value.is_integer() and 0 <= value <= MAX_AGE else None
        elif read_date(label) or re.fullmatch(r"\d\d?\. \w{3}", label):  # what Excel makes of the band 1-5
            ages[label] = None
    wrong = labels.is_in([label for label, age in ages.items() if age is None])
    fix = f"Enter an age from 0 to {MAX_AGE}, or a band such as 19-25."
    faults.add_rows(frame[ROW].filter(wrong), labels.filter(wrong), title, lambda label: f"found '{label}'. {fix}")
    if len(ages) < len(present):
        return frame["alter"]
    return labels.replace_strict(ages, default=None, return_dtype=pl.Int16)


def _refuse_repeats(frame: pl.DataFrame, keys: list[str], tables: Sequence[Table], faults: Sequence[Faults]) -> None:
    if not keys:
        return
    hashes = frame[keys[0]].hash() if len(keys) == 1 else frame.select(keys).hash_rows()
    if hashes.n_unique() == len(hashes):
        return
    twins = frame.select(*keys, ROW, _FILE).drop_nulls(keys[0]).filter(pl.struct(keys).is_duplicated())
    twins = twins.with_columns(pl.col(ROW, _FILE).first().over(keys).name.suffix("_first"))
    for (file,), rows in twins.filter(~pl.struct(keys).is_first_distinct()).group_by(_FILE):
        faults[file].add_rows(
            rows[ROW],
            rows.select(pl.struct(keys[0], f"{ROW}_first", f"{_FILE}_first")).to_series(),
            tables[file].reading.columns[keys[0]],
            lambda twin, file=file: (
                f"'{twin[keys[0]]}' is repeated; it also stands in row {twin[f'{ROW}_first']}"
                + ("" if (first := twin[f"{_FILE}_first"]) == file else f" of {faults[first].name}")
                + f". Keep one row for each {' and '.join(keys)}."
            ),
        )


def _refuse_missing_years(frame: pl.DataFrame, faults: Faults, title: str) -> None:
    for unit, years in (
        frame[["einheit", "jahr"]].group_by("einheit").agg(pl.col("jahr").unique()).sort("einheit").iter_rows()
    ):
        if missing := set(range(min(years), max(years))) - set(years):
            faults.add(f"the year {spans_text(missing)} is missing for the unit {unit}. Add its rows.", column=title)
