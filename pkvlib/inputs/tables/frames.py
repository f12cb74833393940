"""Tables that come with typed columns: Parquet files and DataFrames."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd
import polars as pl

from pkvlib.inputs.tables.grid import ROW, Grid, Learned
from pkvlib.inputs.tables.workbook import cell_text
from pkvlib.model import InputError


def open_parquet(path: Path, name: str) -> Grid:
    try:
        with path.open("rb") as file:
            frame = pl.read_parquet(file)
        return _grid(frame.columns, frame.get_columns())
    except (pl.exceptions.PolarsError, OSError) as error:
        raise InputError(f"{name} cannot be read as Parquet ({str(error).splitlines()[0]}). Export it again.") from None


def open_dataframe(frame: pd.DataFrame) -> Grid:
    if any(frame.index.names):
        frame = frame.reset_index()
    columns = [
        pl.Series([None if pd.isna(cell) else cell_text(cell) for cell in column], dtype=pl.String)
        if column.dtype == object
        else pl.Series(column)
        for _, column in frame.items()
    ]
    return _grid([str(name) for name in frame.columns], columns)


def _grid(names: Sequence[str], columns: Sequence[pl.Series]) -> Grid:
    """The names stand as row 0, so that the first row of data is row 1."""

    def cells(column: pl.Series) -> pl.Series:
        if column.dtype in (pl.Float32, pl.Decimal):  # by its digits: 0.1 is not 0.10000000149
            column = column.cast(pl.String).cast(pl.Float64)
        if column.dtype.is_numeric():
            return column.fill_nan(None) if column.dtype.is_float() else column
        if column.dtype.is_nested() or column.dtype == pl.Binary:
            return pl.repeat(None, len(column), dtype=pl.String, eager=True)
        return column.cast(pl.String).str.strip_chars().replace("", None)

    def blocks(learned: Learned) -> Iterator[tuple[pl.DataFrame, bool]]:
        yield pl.DataFrame({str(n): cells(column) for n, column in enumerate(columns)}).with_row_index(ROW, 1), True

    return Grid([(0, [name.strip() for name in names])], blocks)
