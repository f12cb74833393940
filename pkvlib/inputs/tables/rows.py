"""Which rows below the header are data."""

import re
from collections.abc import Collection, Mapping, Sequence

import polars as pl

from pkvlib.inputs.names import suggest
from pkvlib.inputs.scalars import read_date, read_number
from pkvlib.inputs.tables.columns import Column
from pkvlib.inputs.tables.faults import Faults
from pkvlib.inputs.tables.grid import BROKEN, ROW, Row, visible
from pkvlib.inputs.tables.header import Header, numberish
from pkvlib.inputs.tables.totals import Totals
from pkvlib.model.sources import Note

FILTERED = Note("durch den Filter ausgelassene Zeilen", "rows left out by the filter")
TOTALS = Note("ausgelassene Summenzeilen", "totals rows left out")
REMARKS = Note("ausgelassene Anmerkungszeilen", "remarks and footnotes left out")

_LABELLED = re.compile(r"[*#©_¹²³]+(\s|$|[^\W\d]+\b)|\(?\d\)|[^\W\d][\w .-]*:( |$)|(Stand|Quelle|Erstellt)\b")
_NEAR = 20  # rows at each end of a block, whose keys show what a key looks like


class Sieve:
    """Passes on a block's rows of data, and counts the others."""

    def __init__(
        self,
        header: Header,
        columns: Sequence[Column],
        filters: Mapping[str, Sequence[str]],
        units: Collection[str],
        faults: Faults,
    ) -> None:
        self.header, self.filters, self.faults = header, filters, faults
        self.columns = {str(header.positions[c.name]): c for c in columns}
        self.totals = Totals(header, self.columns, {str(header.positions[name]) for name in filters}, units)
        self.remarks: list[Row] = []
        self._keys = [at for at, column in self.columns.items() if column.kind == "key"]
        self._key_shapes: set[str] = set()
        self._last_row = 0  # of data, so far
        self._left_out = 0
        self._seen: dict[str, set[str]] = {name: set() for name in filters}

    @property
    def counts(self) -> list[tuple[Note, int]]:
        counts = {TOTALS: self.totals.count, REMARKS: len(self.remarks), FILTERED: self._left_out}
        return [(note, count) for note, count in counts.items() if count]

    def data(self, block: pl.DataFrame) -> pl.DataFrame:
        width = len(self.header.titles)
        absent = [pl.lit(None, pl.String).alias(str(n)) for n in range(width) if str(n) not in block.columns]
        block = block.with_columns(absent) if absent else block
        if not self._last_row:
            block = block.filter(pl.col(ROW) > self.header.above)
        cells = [name for name in block.columns if name != ROW]
        if all(block[name].null_count() for name in cells):
            block = block.filter(pl.any_horizontal(pl.col(cells).is_not_null()))
        block = self._without_remarks(self.totals.without_plain(block))
        self._refuse_overflow(block, [name for name in cells if int(name) >= self.header.width])
        return self._filtered(block)

    def _without_remarks(self, block: pl.DataFrame) -> pl.DataFrame:
        """Remarks may stand before the first row of data and after the last, but not between."""
        start, stop = self._span(block)
        if self._keys and start < stop:
            keys = block[self._keys[0]][start:stop]
            self._key_shapes |= {_shape(str(key)) for key in (*keys.head(_NEAR), *keys.tail(_NEAR)) if key is not None}
            start, stop = self._span(block)
        if start < stop:
            for number, cells in self.remarks:
                if 0 < self._last_row < number:
                    found = next(filter(None, cells))[:60]
                    self.faults.add(f"found '{found}' between rows of data. Complete the row, or remove it.", number)
            self._last_row = block[ROW][stop - 1]
        self.remarks += [_row(block, n) for n in (*range(start), *range(stop, block.height))]
        return block.slice(start, stop - start)

    def _span(self, block: pl.DataFrame) -> tuple[int, int]:
        start, stop = 0, block.height
        while not self._last_row and start < stop and self._is_remark(_row(block, start)[1]):
            start += 1
        while start < stop and self._is_remark(_row(block, stop - 1)[1]):
            stop -= 1
        return start, stop

    def _is_remark(self, cells: Sequence[str]) -> bool:
        """In doubt a row is data, and its faults are told."""
        texts = [cell for cell in cells if cell]
        if any(text.startswith(BROKEN) for text in texts):
            return False
        if self._keys and _shape(cells[int(self._keys[0])]) in self._key_shapes:
            return False
        values = sum(numberish(text) or read_date(text) is not None for text in texts)
        if _LABELLED.match(texts[0]):
            return values < max(2, sum(c.required and not c.text for c in self.columns.values()))
        if values or any(re.match(r"[-+]?\d", text) for text in texts[1:]):
            return False
        return all(" " in text or "/" in text or not re.search(r"\d", text) for text in texts)

    def _refuse_overflow(self, block: pl.DataFrame, beyond: list[str]) -> None:
        """A number beyond the header means that the row's cells have shifted."""
        for at in beyond:
            if block[at].null_count() < block.height and block[at].dtype == pl.String:
                extra = block.filter(pl.col(at).str.contains(r"^[-+]?[0-9]"))
                fix = "beyond the last column. Give that column a title, or quote cells that hold the separator."
                self.faults.add_rows(extra[ROW], extra[at], None, lambda cell, fix=fix: f"found '{cell}' {fix}")

    def _filtered(self, block: pl.DataFrame) -> pl.DataFrame:
        before = block.height
        for name, wanted in self.filters.items():
            cells = block[str(self.header.positions[name])].cast(pl.String)
            present = cells.drop_nulls().unique().to_list()
            self._seen[name].update(present)
            kept = cells.is_in([each for each in present if any(_same(each, w) for w in wanted)])
            unknown = cells.str.starts_with(BROKEN)
            if cells.null_count() and len(present) > 1 and not (cells == cells.shift()).any():
                unknown |= cells.is_null() & kept.forward_fill()  # a value stands once above its group
            self.faults.add_rows(block[ROW].filter(unknown), cells.filter(unknown), self.header.title(name), _unknown)
            block = block.filter(kept)
        self._left_out += before - block.height
        return block

    def refuse_idle_filters(self) -> None:
        for name, wanted in self.filters.items():
            for value in wanted:
                if not any(_same(each, value) for each in self._seen[name]):
                    hint = suggest(value, sorted(map(visible, self._seen[name])))
                    self.faults.add(f"no row has the filter's value '{value}'. {hint}", column=self.header.title(name))


def _row(block: pl.DataFrame, n: int) -> Row:
    cells = block.row(n, named=True)
    return cells.pop(ROW), ["" if cells[at] is None else str(cells[at]) for at in sorted(cells, key=int)]


def _shape(key: str) -> str:
    """The same for AB 123 and C 45."""
    return re.sub(r"\d+", "0", re.sub(r"[^\W\d]+", "a", key))


def _unknown(cell: str | None) -> str:
    if cell is None:
        return "the cell is empty, as in a pivot table or under merged cells. The filter needs its value in every row."
    return f"found {visible(cell)}"


def _same(cell: str, wanted: str) -> bool:
    """Equal but for case; or the same number, where the cell has decimal places."""
    if visible(cell).casefold() == wanted.strip().casefold():
        return True
    numbers = [read_number(text) if re.search(r"[.,]|^[1-9]", text) else None for text in (visible(cell), wanted)]
    values = [set(number.values.values()) for number in numbers if number and not number.ambiguous]
    return len(values) == 2 and values[0] == values[1]
