"""Writing xlsx. Text is always written as text, so that nothing a user typed becomes a formula or a link."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import xlsxwriter

MAX_ROWS = 1_048_576


@dataclass(frozen=True)
class Link:
    text: str
    target: str  # a relative URL


@contextmanager
def workbook(file: Path) -> Iterator[Any]:
    options = {"strings_to_formulas": False, "strings_to_urls": False, "strings_to_numbers": False, "in_memory": True}
    with file.open("wb") as stream, xlsxwriter.Workbook(stream, options) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # the same content gives the same bytes
        yield book


def add_sheet(book: Any, title: str) -> Any:
    """A sheet whose name Excel accepts and no other has."""
    taken = {sheet.get_name().casefold() for sheet in book.worksheets()}
    stem = re.sub(r"[\[\]:*?/\\']", " ", title).strip() or "Blatt"
    names = (stem[:31] if n == 1 else f"{stem[:26]} ({n})" for n in range(1, len(taken) + 2))
    return book.add_worksheet(next(name for name in names if name.casefold() not in taken))


def write_value(sheet: Any, row: int, column: int, value: Any, style: Any = None) -> None:
    if isinstance(value, bool):
        value = "ja" if value else "nein"
    if isinstance(value, Link):
        sheet.write_url(row, column, f"external:{unquote(value.target)}", string=value.text)
    elif isinstance(value, str) and value:
        sheet.write_string(row, column, value, style)
    else:
        sheet.write(row, column, value, style)


def write_tables(file: Path, sheets: Mapping[str, Sequence[Iterable[Any]]]) -> None:
    """One table to a sheet, its first row the header, with filters."""
    with workbook(file) as book:
        heading = book.add_format({"bold": True, "bottom": 1, "font_color": "#1f4e79"})
        for title, table in sheets.items():
            rows = [list(row) for row in table]
            if len(rows) > MAX_ROWS:
                raise ValueError(f"the table {title} has more rows than a sheet can hold.")
            sheet = add_sheet(book, title)
            for r, row in enumerate(rows):
                for c, value in enumerate(row):
                    write_value(sheet, r, c, value, None if r else heading)
            for c in range(len(rows[0])):
                longest = max(len(row[c]) if isinstance(row[c], str) else 10 for row in rows[:200])
                sheet.set_column(c, c, min(60, longest + 4))
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(rows) - 1, max(len(rows[0]) - 1, 0))
