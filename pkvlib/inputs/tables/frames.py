"""Tables that come with typed columns: Parquet files and DataFrames."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import pandas as pd
import polars as pl

from pkvlib.inputs.tables.grid import BROKEN, ROW, Grid, Learned
from pkvlib.inputs.tables.workbook import cell_text
from pkvlib.model import InputError

DERIVED = "pkvlib: derived columns"  # a key of `DataFrame.attrs`; the columns that it lists are no input


def open_parquet(path: Path, name: str) -> Grid:
    try:
        with path.open("rb") as file:
            frame = pl.read_parquet(file)
        return _grid(frame.columns, frame.get_columns())
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        raise InputError(f"{name} cannot be read as Parquet ({str(error).splitlines()[0]}). Export it again.") from None


def open_dataframe(frame: pd.DataFrame) -> Grid:
    frame = frame.drop(columns=frame.attrs.get(DERIVED, []), errors="ignore")
    frame = frame.reset_index([name for name in frame.index.names if name and name not in frame.columns])
    return _grid([str(name) for name in frame.columns], [_from_pandas(column) for _, column in frame.items()])


def _from_pandas(column: pd.Series) -> pl.Series:
    if isinstance(column.dtype, pd.StringDtype) or (
        column.dtype.kind in "iufbM" and not isinstance(column.dtype, pd.SparseDtype)
    ):
        return pl.Series(column)
    cells = zip(column, column.isna(), strict=True)
    return pl.Series([None if missing else cell_text(cell) for cell, missing in cells], dtype=pl.String)


def _grid(names: Sequence[str], columns: Sequence[pl.Series]) -> Grid:
    """The names stand as row 0, so that the first row of data is row 1."""

    def blocks(learned: Learned) -> Iterator[pl.DataFrame]:
        yield pl.DataFrame({str(n): _cells(column) for n, column in enumerate(columns)}).with_row_index(ROW, 1)

    return Grid([(0, [name.strip() for name in names])], blocks)


def _cells(column: pl.Series) -> pl.Series:
    """Numbers or text. Any other type is a fault only in a column that is used."""
    if isinstance(column.dtype, pl.Decimal) and not column.dtype.scale:  # may be a key, too long for a float
        return column.cast(pl.String)
    if column.dtype in (pl.Float32, pl.Decimal):  # by its digits: 0.1 is not 0.10000000149
        column = column.cast(pl.String).cast(pl.Float64)
    if column.dtype.is_numeric():
        return column.fill_nan(None) if column.dtype.is_float() else column
    if column.dtype == pl.Datetime:
        column = column.dt.date()
    if not column.dtype.is_nested():
        with suppress(pl.exceptions.PolarsError):
            return column.cast(pl.String).str.strip_chars().replace("", None)
    fault = f"{BROKEN}a value of the type {column.dtype.base_type()}. Store the column as numbers, dates or text."
    return pl.repeat(fault, len(column), eager=True).set(column.is_null(), None)
