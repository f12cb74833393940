"""Which rows below the header are data."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence

import polars as pl

from pkvlib.inputs.names import fold, suggest
from pkvlib.inputs.scalars import read_date, read_number
from pkvlib.inputs.tables.columns import Column
from pkvlib.inputs.tables.faults import Faults
from pkvlib.inputs.tables.grid import BROKEN, ROW, visible
from pkvlib.inputs.tables.header import Header, numberish
from pkvlib.model.sources import Note

FILTERED = Note("durch den Filter ausgelassene Zeilen", "rows left out by the filter")
TOTALS = Note("ausgelassene Summenzeilen", "totals rows left out")
REMARKS = Note("ausgelassene Anmerkungszeilen", "remarks and footnotes left out")

_TOTAL = r"(?:(?:zwischen|gesamt|end|teil)?summen?|(?:ins)?gesamt|(?:grand |sub|gesamt)?total|(?:gesamt|teil)?ergebnis)"
_HINTS = ["summe", "gesamt", "total", "ergebnis"]
_LABELLED = re.compile(r"[*#©_¹²³]|\(?\d\)|[^\W\d][\w .-]*:( |$)")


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
        self.columns = {str(header.positions[c.name]): c for c in columns if c.name in header.positions}
        self.units = {fold(unit) for unit in units}
        self.counts: Counter[Note] = Counter()
        self.seen: dict[str, set[str]] = {name: set() for name in filters}
        self.started = False

    def data(self, block: pl.DataFrame, last: bool) -> pl.DataFrame:
        width = len(self.header.titles)
        absent = [pl.lit(None, pl.String).alias(str(n)) for n in range(width) if str(n) not in block.columns]
        block = block.with_columns(absent) if absent else block
        if not self.started:
            block = block.filter(pl.col(ROW) > self.header.above)
        cells = [name for name in block.columns if name != ROW]
        if all(block[name].null_count() for name in cells):
            block = block.filter(pl.any_horizontal(pl.col(cells).is_not_null()))
        block = self._without_totals(block)
        block = self._without_remarks(block, cells, last)
        self._refuse_overflow(block, [name for name in cells if int(name) >= self._width()])
        return self._filtered(block)

    def _width(self) -> int:
        """Up to the last column that has a title or is chosen."""
        titles = self.header.titles
        if self.header.row is None:
            return len(titles)
        return 1 + max([*self.header.positions.values(), *(n for n, title in enumerate(titles) if title)])

    def _without_remarks(self, block: pl.DataFrame, cells: list[str], last: bool) -> pl.DataFrame:
        """Remarks may stand before the first row of data and after the last, but not between."""
        start, stop = 0, block.height
        while not self.started and start < stop and self._is_remark(block.select(cells).row(start)):
            start += 1
        while last and start < stop and self._is_remark(block.select(cells).row(stop - 1)):
            stop -= 1
        self.started |= start < stop
        self.counts[REMARKS] += block.height - (stop - start)
        return block.slice(start, stop - start)

    def _is_remark(self, cells: Sequence[object]) -> bool:
        texts = [str(cell) for cell in cells if cell is not None]
        if any(text.startswith(BROKEN) for text in texts):
            return False
        valued = [numberish(text) or read_date(text) is not None for text in texts]
        if _LABELLED.match(texts[0]) and sum(valued) < max(
            2, sum(c.required and not c.text for c in self.columns.values())
        ):
            return True
        words = all(" " in text or not re.search(r"\d", text) or "/" in text for text in texts)
        return not any(valued) and words

    def _without_totals(self, block: pl.DataFrame) -> pl.DataFrame:
        totals = pl.repeat(False, block.height, eager=True)
        filtered = {str(self.header.positions[name]) for name in self.filters}
        first = str(next((n for n, title in enumerate(self.header.titles) if title), 0))
        amounts = {at for at, column in self.columns.items() if column.kind in ("number", "date", "flag")}
        for at in ({first, *self.columns} - filtered - (amounts - {first})) & set(block.columns):
            cells, column = block[at], self.columns.get(at)
            if cells.dtype != pl.String or not cells.str.contains_any(_HINTS, ascii_case_insensitive=True).any():
                continue
            if column is None:  # an unused column may say "gesamt" of every row; a total also lacks a key
                keys = [block[n].is_null() for n, c in self.columns.items() if c.required and n not in amounts]
                lacking = pl.select(pl.any_horizontal(keys)).to_series() if keys else False
                totals |= (cells.str.contains(rf"(?i)^{_TOTAL}\b") & lacking).fill_null(False)
            elif column.text:
                found = cells.str.contains(rf"(?i)^(?:{_TOTAL}:?|(?:zwischen|gesamt)?summe\b.*|.* ergebnis)$")
                if column.name == "einheit":
                    names = [each for each in cells.filter(found).unique() if fold(each) in self.units]
                    found &= ~cells.is_in(names)
                totals |= found.fill_null(False)
            else:
                totals |= cells.str.contains(rf"(?i)\b{_TOTAL}\b").fill_null(False)
        self.counts[TOTALS] += int(totals.sum())
        return block.filter(~totals) if totals.any() else block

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
            self.seen[name].update(present)
            block = block.filter(cells.is_in([each for each in present if any(_same(each, w) for w in wanted)]))
        self.counts[FILTERED] += before - block.height
        return block

    def refuse_idle_filters(self) -> None:
        for name, wanted in self.filters.items():
            for value in wanted:
                if not any(_same(each, value) for each in self.seen[name]):
                    hint = suggest(value, sorted(map(visible, self.seen[name])))
                    self.faults.add(f"no row has the filter's value '{value}'. {hint}", column=self.header.title(name))


def _same(cell: str, wanted: str) -> bool:
    """Equal but for case; or the same number, where the cell has decimal places."""
    if visible(cell).casefold() == wanted.strip().casefold():
        return True
    numbers = [read_number(text) if re.search(r"[.,]|^[1-9]", text) else None for text in (visible(cell), wanted)]
    values = [set(number.values.values()) for number in numbers if number and not number.ambiguous]
    return len(values) == 2 and values[0] == values[1]
