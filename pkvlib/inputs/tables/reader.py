"""A source and the wanted columns in; checked values, and what was understood, out."""

import hashlib
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import pandas as pd
import polars as pl

from pkvlib.inputs import files
from pkvlib.inputs.scalars import read_number
from pkvlib.inputs.tables import header as headers
from pkvlib.inputs.tables.cells import Converter
from pkvlib.inputs.tables.columns import Column
from pkvlib.inputs.tables.delimited import open_delimited
from pkvlib.inputs.tables.faults import Faults
from pkvlib.inputs.tables.frames import open_dataframe, open_parquet
from pkvlib.inputs.tables.grid import NATIVE, ROW, Grid, Learned
from pkvlib.inputs.tables.rows import Sieve
from pkvlib.inputs.tables.workbook import open_workbook
from pkvlib.model import InputError
from pkvlib.model.sources import Note, Reading, Source
from pkvlib.workspace import shown

_CODE = re.compile(r"(?!0\.)\d\d?\.(\d\d?|(19|20)\d\d)|.*[.,]")  # 1.1 and 12.2025 need not be numbers


@dataclass(frozen=True)
class Table:
    """The wanted columns under our names, and ROW. A cell with a fault is null, and the fault is not yet raised."""

    frame: pl.DataFrame
    reading: Reading
    cell_faults: Faults

    def faults(self) -> Faults:
        """The cells' faults, as a list to which the caller adds those of its own rules."""
        faults = Faults(self.cell_faults.name)
        faults.merge(self.cell_faults)
        return faults


def read_table(source: Source, columns: Sequence[Column], units: Collection[str] = ()) -> Table:
    """`units` are names that are no totals, even if they sound like one."""
    if isinstance(source.datei, pd.DataFrame):
        table = _read(source, columns, units, "DataFrame", open_dataframe(source.datei))
        digest = hashlib.sha256(table.frame.hash_rows().to_numpy().tobytes()).hexdigest()  # to tell two frames apart
        return replace(table, reading=replace(table.reading, sha256=digest))
    name = shown(source.datei)

    def parse(path: Path) -> Table:
        return _read(source, columns, units, name, _open(path, name, source, columns))

    table, digest = files.parsed_once(source.datei, (repr(source), tuple(columns), tuple(units), name), parse)
    return replace(table, reading=replace(table.reading, path=str(source.datei), sha256=digest))


def _with_filters(source: Source, columns: Sequence[Column]) -> tuple[list[Column], dict[str, str]]:
    """A filter's column is found like any other, under a name that starts with #."""
    known = {column.name: column for column in columns}
    filters = [Column(f"#{name}", "label") for name in source.filter]
    named = {name: title for name, title in source.spalten.items() if name in known}
    return [*filters, *columns], named | {f"#{name}": source.spalten.get(name, name) for name in source.filter}


def _open(path: Path, name: str, source: Source, columns: Sequence[Column]) -> Grid:
    """By what the file holds, whatever its name ends in."""
    wanted, named = _with_filters(source, columns)
    rate = partial(headers.rate, columns=wanted, named=named)
    with path.open("rb") as file:
        magic = file.read(4)
    if magic in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
        return open_workbook(path, name, source.blatt, rate)
    if source.blatt is not None:
        raise InputError(f"{name} is no workbook and has no sheet '{source.blatt}'. Remove blatt.")
    return open_parquet(path, name) if magic == b"PAR1" else open_delimited(path, name, source.kodierung, rate)


def _read(source: Source, columns: Sequence[Column], units: Collection[str], name: str, grid: Grid) -> Table:
    faults = Faults(f"{name}, sheet '{grid.sheet}'" if grid.sheet else name)
    header = headers.find_header(grid.head, *_with_filters(source, columns), faults)
    present = [column for column in columns if column.name in header.positions]
    sieve = Sieve(header, present, {f"#{key}": values for key, values in source.filter.items()}, units, faults)
    converters = {
        column.name: Converter(column, header.title(column.name), header.power(column.name), source.dezimal, faults)
        for column in present
    }
    rows = []
    learned = Learned(len(header.titles))
    for block in grid.blocks(learned):
        learned.width = max(learned.width, block.width - 1)
        data = sieve.data(block)
        rows.append(data[ROW])
        for key, converter in converters.items():
            converter.add(data[str(header.positions[key])], data[ROW])
            if converter.plain_numbers:
                learned.numbers[header.positions[key]] = converter.mark if converter.column.kind == "number" else None
    sieve.refuse_idle_filters()
    if not sum(map(len, rows)):
        if not faults.count:
            faults.add("there is no row of data below the header. Check the export and the filter.", header.row)
        faults.raise_any()
    marks = {each.mark for each in converters.values() if each.mark} or _marks_in_head(grid, header)
    file_mark = next(iter(marks)) if len(marks) == 1 else None
    frame = pl.DataFrame([*(each.finish(file_mark) for each in converters.values()), pl.concat(rows, rechunk=False)])
    frame = sieve.totals.without_sums(frame, faults)
    headers.refuse_stray_units(header, grid.head, sieve.remarks, faults)
    for each in converters.values():
        if each.power == -2 and not grid.formats_known:
            fix = "Save the workbook as xlsx, or remove % from the title and enter fractions."
            faults.add(f"an xls file does not tell whether 2.5 % is stored as 2.5 or 0.025. {fix}", column=each.title)
    reading = Reading(
        path="",
        sha256="",
        purpose="",
        sheet=grid.sheet,
        encoding=grid.encoding,
        separator=grid.separator,
        decimal=" ".join(sorted({each.mark for each in converters.values() if each.mark and each.numeric})) or None,
        header_row=header.row or None,
        rows=frame.height,
        columns={key: each.title for key, each in converters.items()},
        ignored=tuple(t for n, t in enumerate(header.titles) if t and n not in header.positions.values()),
        counts=(*sieve.counts, *_column_notes(converters.values(), frame.height)),
    )
    return Table(frame, reading, faults)


def _marks_in_head(grid: Grid, header: headers.Header) -> set[str]:
    """The decimal marks in the first rows of all columns, used or not."""
    cells = {cell for row, cells in grid.head if row > header.above for cell in cells if not cell.startswith(NATIVE)}
    numbers = (read_number(cell) for cell in cells if ("," in cell or "." in cell) and not _CODE.fullmatch(cell))
    return {number.evidence for number in numbers if number and number.evidence}


def _column_notes(converters: Collection[Converter], rows: int) -> Iterator[tuple[Note, int]]:
    for each in converters:
        name = each.column.name
        if each.blanks:
            yield Note(f"leere Zellen in {name}, als 0 gelesen", f"empty cells in {name} read as 0"), each.blanks
        if each.power:
            yield (
                Note(f"Werte gemäß der Einheit in „{each.title}“ umgerechnet", f"values scaled as '{each.title}' says"),
                rows,
            )
