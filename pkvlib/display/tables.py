"""From a DataFrame to a table's block."""

import re
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import partial
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from pkvlib.display.blocks import Block
from pkvlib.wording.numbers import Formats, places_of
from pkvlib.wording.quantities import Quantity

Format = int | str | Callable[[Any], str] | None
Heading = str | tuple[str, Format] | Quantity

MISSING = "–"


def from_frame(
    frame: pd.DataFrame | pd.Series,
    columns: Mapping[Any, Heading] | Sequence[Any] | None,
    f: Formats,
    quantities: Mapping[str, Quantity] | None = None,
) -> Block:
    """`columns` maps names to headings, or lists names and pairs of name and heading.

    A column without a heading of its own is shown as the quantity of its name, or else under that name.
    """
    frame = frame.to_frame() if isinstance(frame, pd.Series) else frame
    keys = sum(name is not None for name in frame.index.names)
    if keys or (columns is None and not pd.api.types.is_integer_dtype(frame.index)):
        frame = frame.reset_index(drop=set(frame.index.names) <= set(frame.columns))
    if columns is not None and not isinstance(columns, Mapping):
        columns = dict(each if isinstance(each, tuple) else (each, _known(each, quantities)) for each in columns)
    chosen = list(frame.items()) if columns is None else [(name, frame[name]) for name in columns]
    header, align, cells = [], [], []
    for name, column in chosen:
        title, form = _heading(_known(name, quantities) if columns is None else columns[name], f)
        write = _writer(form, column, f)
        texts = [MISSING if pd.isna(value) else write(value) for value in column.tolist()]
        header.append(title)
        align.append("right" if pd.api.types.is_numeric_dtype(column) and column.dtype != bool else _side(texts))
        cells.append(texts)
    return {"header": header, "align": align, "rows": [list(row) for row in zip(*cells, strict=True)]}


def _known(name: object, quantities: Mapping[str, Quantity] | None) -> Heading:
    written = " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name)
    return (quantities or {}).get(written, written)


def _heading(heading: Heading, formats: Formats) -> tuple[str, Format]:
    if isinstance(heading, Quantity):
        places = heading.places
        return heading.column_heading(formats), partial(places, formats) if callable(places) else places
    return (heading, None) if isinstance(heading, str) else heading


def from_rows(header: Sequence[str], rows: Sequence[Sequence[object]]) -> Block:
    texts = [[MISSING if cell is None else str(cell) for cell in row] for row in rows]
    if any(len(row) != len(header) for row in texts):
        raise ValueError(f"every row needs {len(header)} cells, as the header has.")
    return {
        "header": list(header),
        "align": [_side([row[n] for row in texts]) for n in range(len(header))],
        "rows": texts,
    }


def _side(texts: Sequence[str]) -> str:
    """Numbers, with or without a unit, stand right; keys such as A600 do not."""
    filled = [text for text in texts if text and text != MISSING]
    short = all(sum(map(str.isalpha, text)) <= 4 and not re.search(r"[^\W\d]\d", text) for text in filled)
    return "right" if filled and short and any(char.isdigit() for text in filled for char in text) else "left"


def _writer(form: Format, column: pd.Series, f: Formats) -> Callable[[Any], str]:
    if callable(form):
        return form
    if isinstance(form, int):
        return lambda value: f.number(value, form)
    if isinstance(form, str):  # "2%", "%", or with a sign "+2%", "+%" and "+2"
        digits, sign = int(form.strip("+%")) if form.strip("+%") else None, form.startswith("+")
        if "%" in form:
            return lambda value: f.percent(value, digits, sign=sign)
        return lambda value: f.number(value, digits or 0, sign=sign)
    places = places_of((v for v in column.tolist() if isinstance(v, float)), 0, 6)

    def write(value: Any) -> str:
        if isinstance(value, bool | np.bool_):
            return "ja" if value else "nein"
        if isinstance(value, Integral):
            return str(value) if 0 <= int(value) < 10_000 else f.number(int(value))
        if isinstance(value, Real):
            return f.number(float(value), places)
        return f.date(value) if isinstance(value, date) else str(value)

    return write
