"""A notebook's results as files. They are written only when `pkv run` has named a folder."""

import json
import math
import re
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pkvlib.spreadsheets import write_tables

_folder: list[Path] = []
_FORMULA_LIKE = re.compile(r"[=@\t\r]|[-+](?![\d.,]*$)")


def write_to(folder: Path | None) -> None:
    _folder[:] = [folder] if folder else []


def _file(name: str, suffix: str) -> Path | None:
    if not re.fullmatch(r"[a-z0-9_]+", name):
        raise ValueError(f"'{name}' cannot name a result. Use small letters, digits and underscores.")
    return _folder[0] / f"{name}{suffix}" if _folder else None


def _flat(frame: pd.DataFrame | pd.Series) -> pd.DataFrame:
    frame = frame.to_frame() if isinstance(frame, pd.Series) else frame
    return frame.reset_index() if set(frame.index.names) - {None, *frame.columns} else frame


def as_text(cell: Any) -> Any:
    """A spreadsheet would take some text in a CSV file for a formula; an apostrophe in front keeps it text."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA_LIKE.match(cell) else cell


def write_table(name: str, frame: pd.DataFrame | pd.Series, personal: bool) -> None:
    if (file := _file(name, ".parquet" if personal else ".csv")) is None:
        return
    frame = _flat(frame)
    if personal:
        _write_parquet(frame, file)
        return
    texts = {key: column.map(as_text) for key, column in frame.items() if not pd.api.types.is_numeric_dtype(column)}
    frame = frame.copy()
    for key, column in texts.items():
        frame[key] = column
    frame.rename(columns=as_text).to_csv(file, index=False, encoding="utf-8", lineterminator="\n")


def _write_parquet(frame: pd.DataFrame, file: Path) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    table = pa.Table.from_pandas(frame, preserve_index=False).replace_schema_metadata()
    with file.open("wb") as stream:
        pq.write_table(table, stream, compression="none", use_dictionary=False, write_statistics=False)


def write_workbook(name: str, sheets: Mapping[str, pd.DataFrame]) -> None:
    if file := _file(name, ".xlsx"):
        flat = {title: _flat(frame) for title, frame in sheets.items()}
        write_tables(
            file,
            {
                title: [list(map(str, f.columns)), *map(jsonable, f.itertuples(index=False))]
                for title, f in flat.items()
            },
        )


def write_figures(values: Mapping[str, Any]) -> None:
    if file := _file("kennzahlen", ".json"):
        file.write_bytes((json.dumps(jsonable(values), ensure_ascii=False, indent=2) + "\n").encode())


def jsonable(value: Any) -> Any:
    """Python's own numbers, text, lists and dicts; None for what is not a number."""
    if isinstance(value, Mapping):
        return {str(key): jsonable(each) for key, each in value.items()}
    if isinstance(value, list | tuple | range | np.ndarray | pd.Index | pd.Series):
        return [jsonable(each) for each in value]
    value = value.item() if isinstance(value, np.generic) else value
    if value is None or value is pd.NA or value is pd.NaT or (isinstance(value, float) and not math.isfinite(value)):
        return None
    return (
        value if isinstance(value, bool | int | float) else value.isoformat() if isinstance(value, date) else str(value)
    )
