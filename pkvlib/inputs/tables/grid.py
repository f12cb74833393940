"""Any table as rows of cells, before anything is known of its meaning."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import polars as pl

ROW = "#row"  # the column with each row's number in its file
HEAD = 300  # rows in which the header is looked for

# Marks in front of a cell's text. They are Unicode noncharacters, which no real text holds.
NATIVE = "\ufdd0"  # a number that the file stores as a number, so that no decimal mark is in question
BROKEN = "\ufdd1"  # a cell that has no value; the reason follows

Row = tuple[int, Sequence[str]]


@dataclass
class Learned:
    """What the reader knows so far; with it, later blocks of a large file can come as numbers at once."""

    width: int
    numbers: dict[int, str | None] = field(default_factory=dict)  # by position: the decimal mark, or None if whole


@dataclass(frozen=True)
class Grid:
    """`head` has the first rows as text. `blocks` gives all rows, in columns "0", "1", … and ROW; null is empty."""

    head: Sequence[Row]
    blocks: Callable[[Learned], Iterator[pl.DataFrame]]
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    formats_known: bool = True  # False if a stored number may be displayed as a percentage without our knowing


def block(rows: Sequence[Row], width: int) -> pl.DataFrame:
    """Rows of text as one block."""
    width = max([width, *(len(cells) for _, cells in rows)])
    columns = {
        str(n): pl.Series([cells[n] or None if n < len(cells) else None for _, cells in rows], dtype=pl.String)
        for n in range(width)
    }
    return pl.DataFrame({**columns, ROW: pl.Series([number for number, _ in rows], dtype=pl.UInt32)})


def visible(cell: object) -> str:
    """A cell as its author sees it."""
    return "" if cell is None else str(cell).lstrip(NATIVE + BROKEN).strip()
