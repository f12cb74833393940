"""Tables and age series as a tariff file names them."""

import codecs
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import polars as pl
from pydantic import PlainValidator, TypeAdapter, ValidationInfo

from pkvlib.inputs import files, values
from pkvlib.inputs.names import find
from pkvlib.inputs.scalars import read_number
from pkvlib.inputs.tables.columns import AGE_SYNONYMS, Column
from pkvlib.inputs.tables.grid import ROW
from pkvlib.inputs.tables.header import OTHER
from pkvlib.inputs.tables.reader import read_table
from pkvlib.inputs.validation import Strict
from pkvlib.inputs.values import Age, Amount, Date, Flag, Rate, Text, list_of, mapping_of, validated
from pkvlib.model import ByAge
from pkvlib.model.bases import spans_text
from pkvlib.model.sources import Source

_MARKS = {",": ",", ".": ".", "komma": ",", "comma": ",", "punkt": ".", "point": "."}


def _file(value: object, info: ValidationInfo) -> Path | pd.DataFrame:
    return value.copy(deep=False) if isinstance(value, pd.DataFrame) else values.path(value, info)


def _mark(value: object) -> str:
    if (mark := _MARKS.get(str(value).lower())) is None:
        raise ValueError(f"found {values.described(value)}. Enter ',' or '.' in quotes, or komma or punkt.")
    return mark


def _encoding(value: object) -> str:
    name = values.text(value)
    try:
        b"".decode(name := "cp1252" if find(name, ["ansi"]) else name) + "a".encode(name).decode(name)
    except (LookupError, ValueError):
        raise ValueError(f"'{name}' is no encoding. Enter one such as utf-8, utf-16 or windows-1252.") from None
    return codecs.lookup(name).name


class _Table(Strict):
    datei: Annotated[Any, PlainValidator(_file)]
    blatt: Text | None = None
    spalten: dict[Text, Text] = {}  # noqa: RUF012
    filter: dict[Text, list_of(Text)] = {}  # type: ignore[valid-type]  # noqa: RUF012
    dezimal: Annotated[str, PlainValidator(_mark)] = None  # type: ignore[assignment]
    kodierung: Annotated[str, PlainValidator(_encoding)] | None = None
    personenbezogen: Flag = False

    def source(self) -> Source:
        fields = {name: getattr(self, name) for name in _Data.model_fields if hasattr(self, name)}
        fields["filter"] = {name: tuple(wanted) for name, wanted in self.filter.items()}
        return Source(**fields)


class _Data(_Table):
    stand: Date = None  # type: ignore[assignment]


class _Column(_Table):
    spalte: Text = OTHER
    alter: Text | None = None


def _table(value: object, info: ValidationInfo) -> Source:
    return _Data.model_validate(value if isinstance(value, dict) else {"datei": value}, context=info.context).source()


def _age_series(item: Any, maximum: float | None) -> PlainValidator:
    single, steps = TypeAdapter(item), TypeAdapter(mapping_of(Age, item))

    def convert(value: Any, info: ValidationInfo) -> ByAge:
        if isinstance(value, ByAge):
            return value
        if isinstance(value, pd.Series):
            value = value.rename_axis("alter").rename("wert").reset_index()
        if isinstance(value, dict) and not value.keys() & _Column.model_fields.keys():
            if not value:
                raise ValueError("the mapping is empty. Give a first age and its value, as {21: 0.05}.")
            return ByAge(steps.validate_python(value, context=info.context), steps=True)
        if isinstance(value, dict | Path | pd.DataFrame) or (isinstance(value, str) and _names_a_file(value)):
            given = value if isinstance(value, dict) else {"datei": value}
            return _from_file(_Column.model_validate(given, context=info.context), maximum)
        return ByAge({0: single.validate_python(value, context=info.context)}, steps=True)

    return PlainValidator(convert)


def _names_a_file(text: str) -> bool:
    return read_number(text) is None and Path(text).suffix[1:2].isalpha()


def _from_file(spec: _Column, maximum: float | None) -> ByAge:
    """Empty cells before the first value and after the last only shorten the series."""
    named = {"wert": spec.spalte, **spec.spalten} | ({"alter": spec.alter} if spec.alter else {})
    columns = [
        Column("alter", "age", synonyms=AGE_SYNONYMS),
        Column("wert", minimum=0, maximum=maximum, blank="missing"),
    ]
    table = read_table(replace(spec.source(), spalten=named), columns)
    faults, titles = table.faults(), table.reading.columns
    rows: dict[int, int] = {}
    series: dict[int, float] = {}
    for age, value, row in table.frame.filter(pl.col("alter").is_not_null()).select("alter", "wert", ROW).iter_rows():
        if age in rows:
            fix = "Remove one row, or choose one table with filter."
            faults.add(f"age {age} is repeated; it also stands in row {rows[age]}. {fix}", row, titles["alter"])
        rows.setdefault(age, row)
        series |= {} if value is None else {age: value}
    gaps = [age for age in range(min(series, default=0), max(series, default=0)) if age not in series]
    for age in gaps:
        if age in rows and not faults.has(rows[age]):
            faults.add(f"the cell for age {age} is empty. Enter a value.", rows[age], titles["wert"])
    if missing := [age for age in gaps if age not in rows]:
        after = rows[min(age for age in series if age > missing[0])]
        faults.add(f"age {spans_text(missing)} is missing. Add a row for each age.", after, titles["alter"])
    if not series and not faults.count:
        faults.add("the column has no value. Choose another with spalte.", column=titles["wert"])
    faults.raise_any()
    name = "DataFrame"
    if table.reading.path:
        files.note(replace(table.reading, purpose="Altersreihe"))
        name = Path(table.reading.path).name
    chosen = [f"{column} = {', '.join(wanted)}" for column, wanted in spec.filter.items()]
    origin = [name, *([f"Blatt {spec.blatt}"] if spec.blatt else []), f"Spalte {titles['wert']}", *chosen]
    return ByAge(series, steps=False, origin=", ".join(origin), place=f"{faults.name}, column '{titles['wert']}'")


Tables = list_of(validated(_table))
AgeSeries = Annotated[ByAge, _age_series(Amount, None)]
AgeRates = Annotated[ByAge, _age_series(Rate, 1)]
