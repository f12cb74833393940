"""Telling totals rows from data that only sound like them, such as those of a tariff named Total."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping

import polars as pl

from pkvlib.inputs.names import fold
from pkvlib.inputs.tables.columns import Column
from pkvlib.inputs.tables.faults import Faults
from pkvlib.inputs.tables.grid import ROW
from pkvlib.inputs.tables.header import Header

_SUM = r"(?:(?:zwischen|gesamt|end|teil)?summen?|(?:grand |sub|gesamt)total|(?:gesamt|teil)?ergebnis|Σ)"
_WORD = rf"(?:{_SUM}|(?:ins)?gesamt|insges|total|mittelwert|durchschnitt)"
_SURE = rf"(?i)^{_SUM}\b|\s{_SUM}$"
_LIKELY = rf"{_SURE}|^{_WORD}\b|\s(?:ins)?gesamt$"
_POSSIBLE = rf"(?i)\b(?:{_WORD}|alle|zusammen)\b"
_HINTS = ["summe", "ges", "total", "ergebnis", "mittelwert", "durchschnitt", "alle", "zusammen", "Σ"]  # a quick look
_ROUNDING = 1e-3
_LEVELS = (1, 2, 3)  # of subtotals in one column


class Totals:
    """Leaves out at once a row that cannot be data. One that could be is a total if the sums say so."""

    def __init__(
        self, header: Header, columns: Mapping[str, Column], filtered: Collection[str], units: Collection[str]
    ) -> None:
        self.header, self.columns, self.filtered = header, columns, filtered
        self.units = {fold(unit) for unit in units}
        self.keyed = any(column.kind == "key" and column.required for column in columns.values())
        self.count = 0
        self._doubtful: dict[str, list[pl.DataFrame]] = defaultdict(list)

    def without_plain(self, block: pl.DataFrame) -> pl.DataFrame:
        totals = pl.repeat(False, block.height, eager=True)
        lacking = self._lacking(block)
        for at in block.columns:
            cells, column = block[at], self.columns.get(at)
            kind = column.kind if column else "unused"
            aside = kind in ("number", "date", "flag") or (kind == "unused" and self.keyed)
            if cells.dtype != pl.String or at in self.filtered or (aside and not lacking.any()):
                continue
            if not cells.str.contains_any(_HINTS, ascii_case_insensitive=True).any():
                continue
            found = cells.str.contains(_POSSIBLE).fill_null(False)
            if column and column.name == "einheit":
                found &= ~cells.is_in([each for each in cells.filter(found).unique() if fold(each) in self.units])
            likely = found & cells.str.contains(_LIKELY)
            totals |= likely & lacking
            if column and not aside:
                if not column.text:
                    totals |= found
                elif kind == "key" or column.name in ("alter", "einheit"):
                    totals |= likely
                else:
                    totals |= found & cells.str.contains(_SURE)
            if kind in ("label", "unused") and not self.keyed:
                self._doubtful[at].append(block.select(ROW, cell=at).filter(found))
        self.count += int(totals.sum())
        return block.filter(~totals) if totals.any() else block

    def _lacking(self, block: pl.DataFrame) -> pl.Series:
        """Rows that do not say whose they are. Where rows have keys, one with a key is someone's."""
        kinds = ("key",) if self.keyed else ("label", "age", "year")
        lacking = pl.repeat(False, block.height, eager=True)
        for at, column in self.columns.items():
            if column.kind in kinds and column.blank == "refused" and block[at].null_count():
                lacking |= block[at].is_null()
        return lacking

    def without_sums(self, frame: pl.DataFrame, faults: Faults) -> pl.DataFrame:
        """Settles the doubtful rows, once the amounts are read. A word that stands in every row marks no total."""
        found = {at: pl.concat(parts).join(frame[[ROW]], ROW, "semi") for at, parts in self._doubtful.items()}
        found = {at: rows.sort(ROW) for at, rows in found.items() if 0 < rows.height < frame.height}
        if not found:
            return frame
        marked = pl.DataFrame({at: frame[ROW].is_in(rows[ROW].implode()) for at, rows in found.items()})
        marks = marked.sum_horizontal()
        totals = pl.repeat(False, frame.height, eager=True)
        for at in found:
            if self._add_up(frame.filter(marked[at] & (marks == 1)), frame.filter(marks == 0)):
                totals |= marked[at]
        settled = pl.col(ROW).is_in(frame[ROW].filter(totals).implode())
        for at, rows in found.items():
            for row, cell in rows.filter(~settled, pl.col("cell").str.contains(_LIKELY)).head(1).iter_rows():
                faults.add(
                    f"found '{cell}', but the rows so marked are not the sum of the others. If they are totals, remove "
                    "them; if they are data, list this column's values under filter.",
                    row,
                    self.header.title_at(int(at)),
                )
        self.count += int(totals.sum())
        return frame.filter(~totals)

    def _add_up(self, sums: pl.DataFrame, parts: pl.DataFrame) -> bool:
        if "jahr" in sums.columns:
            parts = parts.filter(pl.col("jahr").is_in(sums["jahr"].implode()))
        amounts = [column.name for column in self.columns.values() if column.kind == "number" and column.required]
        pairs = [(float(sums[name].sum()), float(parts[name].sum())) for name in amounts]
        return parts.height > 0 and any(
            all(math.isclose(total, n * part, rel_tol=_ROUNDING) for total, part in pairs) for n in _LEVELS
        )
