"""From a column's cells to values. Regular cells are converted in bulk, the others one by one."""

import re
from collections.abc import Callable
from datetime import date, timedelta
from typing import Any

import polars as pl

from pkvlib.inputs.scalars import MARK_NAMES, read_date, read_flag, read_number, scaled, without_years
from pkvlib.inputs.tables.columns import Column
from pkvlib.inputs.tables.faults import Faults
from pkvlib.inputs.tables.grid import BROKEN, NATIVE, visible
from pkvlib.model.bases import MAX_AGE

_MISSING = {"NA", "N/A", "#N/A", "#NV", "NaN", "nan", "NULL", "null", "."}  # as R, Excel, SQL and SAS write it
_REGULAR = {
    ",": r"^-?(?:[0-9]{1,18}|[1-9][0-9]{0,2}(?:\.[0-9]{3}){1,5})(?:,[0-9]+)?$",
    ".": r"^-?(?:[0-9]{1,18}|[1-9][0-9]{0,2}(?:,[0-9]{3}){1,5})(?:\.[0-9]+)?$",
}
_WHOLE: dict[str, tuple[float, float]] = {
    "integer": (-(2**31), 2**31 - 1),
    "age": (0, MAX_AGE),
    "year": (1850, 2200),
    "birth_year": (1850, 2200),
}
_EXCEL_EPOCH = date(1899, 12, 30)
_EXCEL_DAYS = range(3000, 110_000)  # 1908 to 2201; a smaller number may be a year


class Unreadable(Exception):
    """A cell that gives no value, and why."""


class Converter:
    """Converts one column, block by block. It learns the decimal mark from the first cell that shows it."""

    def __init__(self, column: Column, title: str, power: int, mark: str | None, faults: Faults) -> None:
        self.column, self.title, self.faults = column, title, faults
        self.power = power if column.kind == "number" else 0
        self.mark = mark
        self.reason = "dezimal says so"
        self.blanks = 0
        self._blocks: list[pl.Series | tuple[pl.Series, pl.Series]] = []

    @property
    def numeric(self) -> bool:
        return self.column.kind == "number" or self.column.kind in _WHOLE

    @property
    def plain_numbers(self) -> bool:
        """Whether a plainly written number can be taken as it stands."""
        return self.numeric and not self.power

    def add(self, cells: pl.Series, rows: pl.Series) -> None:
        if self.column.kind in ("date", "birth_year") and (days := _regular_dates(cells)) is not None:
            cells = days if self.column.kind == "date" else days.dt.year()
        if self.numeric and cells.dtype == pl.String and self.mark is None:
            whole = cells.cast(pl.Int64, strict=False)
            if whole.null_count() == cells.null_count():
                cells = whole
            elif not self._learn(cells, rows):
                self._blocks.append((cells, rows))  # to be read when the rest of the file has been seen
                return
        self._blocks.append(self._convert(cells, rows))

    def finish(self, file_mark: str | None) -> pl.Series:
        if self.mark is None and file_mark and any(isinstance(each, tuple) for each in self._blocks):
            self.mark, self.reason = file_mark, "the other columns show it"
        blocks, self._blocks = self._blocks, []
        values = pl.concat(
            [self._convert(*each) if isinstance(each, tuple) else each for each in blocks], rechunk=False
        )
        return values.alias(self.column.name)

    def _learn(self, cells: pl.Series, rows: pl.Series) -> bool:
        telling = cells.str.contains(r"^[^\x{FDD0}]*[0-9]?[.,][^.,]*$") | cells.str.contains(
            r"^[0-9]{1,3}([.,][0-9]{3})+$"
        )
        telling &= ~cells.str.contains(r"^-?[1-9][0-9]{0,2}[.,][0-9]{3}$|^[0-9]{1,2}\.[0-9]{1,2}\.[0-9]{4}")
        for cell, row in zip(cells.filter(telling), rows.filter(telling), strict=True):
            if (number := read_number(without_years(cell))) and number.evidence:
                self.mark, self.reason = number.evidence, f"row {row} has '{cell}'"
                return True
        return False

    def _convert(self, cells: pl.Series, rows: pl.Series) -> pl.Series:
        kind = self.column.kind
        if self.column.text:
            values, refused = self._text(cells, rows)
        elif self.numeric:
            values, refused = self._numbers(cells, rows)
        elif cells.dtype == pl.Date:
            values, refused = cells, rows.clear()
        elif kind == "date":
            values, refused = self._each(_as_text(cells), rows, _date, pl.Date())
        else:
            values, refused = self._each(_as_text(cells), rows, _flag, pl.Boolean())
        if values.null_count() and self.column.blank != "missing":
            blank = values.is_null() & ~rows.is_in(refused.implode())
            if self.column.blank == "refused":
                self._refuse(blank, cells, rows, lambda cell: f"{_found(cell)}. Enter a value, or remove the row.")
            else:
                self.blanks += int(blank.sum())
                values = values.fill_null(0)
        return values

    def _refuse(self, where: pl.Series, cells: pl.Series, rows: pl.Series, message: Callable[[Any], str]) -> pl.Series:
        refused = rows.filter(where)
        if len(refused):
            self.faults.add_rows(refused, cells.filter(where), self.title, message)
        return refused

    def _text(self, cells: pl.Series, rows: pl.Series) -> tuple[pl.Series, pl.Series]:
        text, refused = _as_text(cells), rows.clear()
        if str(text.max() or "") >= NATIVE:
            broken = text.str.starts_with(BROKEN)
            refused = self._refuse(broken, text, rows, lambda cell: f"found {visible(cell)}")
            text = text.set(broken, None).str.strip_prefix(NATIVE)
        if self.column.kind == "label":
            missing = text.is_in(list(_MISSING)).fill_null(False)
            return (text.set(missing, None) if missing.any() else text).cast(pl.Categorical), refused
        if text.head(1).str.starts_with('="').any():  # how some exports keep Excel from dropping zeros
            text = text.str.replace(r'^="(.*)"$', "$1")
        if text.str.contains("+", literal=True).any():
            shortened = text.str.contains(r"^[0-9]([.,][0-9]+)?[eE]\+[0-9]+$")
            fix = "a key that Excel has shortened. Format the column as text and export it again."
            self._refuse(shortened, text, rows, lambda cell: f"found '{cell}', {fix}")
        return text, refused

    def _each(
        self, cells: pl.Series, rows: pl.Series, read: Callable[[str], Any], dtype: pl.DataType
    ) -> tuple[pl.Series, pl.Series]:
        """Read each distinct cell once."""
        values: dict[str, Any] = {}
        reasons: dict[str, str] = {}
        for cell in cells.drop_nulls().unique():
            try:
                if cell.startswith(BROKEN):
                    raise Unreadable(f"found {visible(cell)}")
                values[cell] = None if cell in _MISSING else read(cell)
            except Unreadable as reason:
                reasons[cell] = str(reason)
        refused = (
            self._refuse(cells.is_in(list(reasons)), cells, rows, reasons.__getitem__) if reasons else rows.clear()
        )
        known = pl.Series(list(values), dtype=pl.String), pl.Series(list(values.values()), dtype=dtype)
        return cells.replace_strict(*known, default=None, return_dtype=dtype), refused

    def _numbers(self, cells: pl.Series, rows: pl.Series) -> tuple[pl.Series, pl.Series]:
        refused = rows.clear()
        if cells.dtype == pl.String:
            values = self._regular(cells)
            if values.null_count() > cells.null_count():
                odd = (values.is_null() & cells.is_not_null()).arg_true()
                read, refused = self._each(cells.gather(odd), rows.gather(odd), self._number, pl.Float64())
                values = values.scatter(odd, read)
        else:
            values = cells.fill_nan(None).cast(pl.Float64) if cells.dtype.is_float() else cells.cast(pl.Float64)
            if self.power:
                values = pl.Series([v and scaled(v, self.power) for v in values], dtype=pl.Float64)
        if self.column.kind == "birth_year" and float(values.max() or 0) >= _EXCEL_DAYS[0]:  # type: ignore[arg-type]
            # Among years, 19800 is a slip and no count of days.
            first = _EXCEL_DAYS[-1] + 1 if cells.cast(pl.Float64, strict=False).is_between(1850, 2200).any() else 3000
            days = {day: _date_or_none(str(int(day))) for day in values.filter(values.is_between(first, 1e8)).unique()}
            values = values.replace({day: float(born.year) for day, born in days.items() if born})
        return self._in_range(values, cells, rows, refused)

    def _regular(self, cells: pl.Series) -> pl.Series:
        if self.mark is None:
            digits = cells.cast(pl.Int64, strict=False).cast(pl.String)
        else:
            group = "." if self.mark == "," else ","
            regular = cells.str.contains(_REGULAR[self.mark])
            digits = cells if regular.all() else cells.set(~regular, None)
            if digits.str.contains(group, literal=True).any():
                digits = digits.str.replace_all(group, "", literal=True)
            digits = digits.str.replace(",", ".", literal=True) if self.mark == "," else digits
        return (digits + f"e{self.power}" if self.power else digits).cast(pl.Float64)

    def _number(self, cell: str) -> float:
        if cell.startswith(NATIVE):
            return scaled(float(cell[1:].rstrip("%")), -2 if cell.endswith("%") else self.power)
        if self.column.kind == "birth_year" and (born := read_date(cell)):
            return born.year
        number = read_number(without_years(cell) if self.column.kind == "age" else cell, self.power)
        if number is None:
            example = {"age": "a single age", "birth_year": "a year, or a date such as 01.02.1980", "year": "a year"}
            raise Unreadable(f"{_found(cell)}. Enter {example.get(self.column.kind, 'a number')}.")
        if self.mark is None and number.ambiguous:
            one, other = sorted(number.values.values(), key=abs)
            raise Unreadable(
                f"{_found(cell)}, which may be {one:.15g} or {other:.15g}. "
                "State the file's decimal mark: dezimal: ',' or dezimal: '.'"
            )
        if self.mark and self.mark not in number.values:
            mark = MARK_NAMES[self.mark]
            raise Unreadable(
                f"{_found(cell)}, but the column has a decimal {mark} ({self.reason}). Write all its numbers alike."
            )
        return number.values[self.mark or next(iter(number.values))]

    def _in_range(
        self, values: pl.Series, cells: pl.Series, rows: pl.Series, refused: pl.Series
    ) -> tuple[pl.Series, pl.Series]:
        whole = self.column.kind in _WHOLE
        low, high = _WHOLE.get(self.column.kind, (-1e15, 1e15))
        low = low if self.column.minimum is None else self.column.minimum
        high = high if self.column.maximum is None else self.column.maximum
        wrong = ~values.is_between(low, high)
        if whole and not cells.dtype.is_integer():
            wrong |= values != values.floor()
        if wrong.any():
            bounds = (
                f"of at least {low:g}"
                if high >= 2**31 - 1 and not (values > high).any()
                else f"from {low:g} to {high:g}"
            )
            hint = "; for per cent or per mille, put % or ‰ into the header" if high == 1 else ""
            fix = f"Enter a {'whole ' if whole else ''}number {bounds}{hint}."
            refused = pl.concat([refused, self._refuse(wrong, cells, rows, lambda cell: f"{_found(cell)}. {fix}")])
            values = values.set(wrong, None)
        return values.cast(pl.Int32) if whole else values, refused


def _found(cell: object) -> str:
    return "the cell is empty" if cell is None else f"found '{visible(cell)[:60]}'"


def _as_text(cells: pl.Series) -> pl.Series:
    text = cells.cast(pl.String)
    return text.str.strip_suffix(".0") if cells.dtype.is_float() else text


def _regular_dates(cells: pl.Series) -> pl.Series | None:
    """A block in which all dates are written in full, and alike."""
    if cells.dtype != pl.String or not (cells.str.len_bytes() == 10).all():
        return None
    for form in ("%d.%m.%Y", "%Y-%m-%d"):
        days = cells.str.to_date(form, strict=False, cache=False)
        if days.null_count() == cells.null_count() and days.is_between(date(1850, 1, 1), date(2200, 12, 31)).all():
            return days
    return None


def _date_or_none(cell: str) -> date | None:
    """A written date, or Excel's count of days."""
    days = re.fullmatch(rf"{NATIVE}?([0-9]{{4,6}})([.,][0-9]+)?", cell)
    return _EXCEL_EPOCH + timedelta(int(days[1])) if days and int(days[1]) in _EXCEL_DAYS else read_date(cell)


def _date(cell: str) -> date:
    if (day := _date_or_none(cell)) is None or not 1850 <= day.year <= 2200:
        raise Unreadable(f"{_found(cell)}. Enter a date as 2020-02-01 or 01.02.2020.")
    return day


def _flag(cell: str) -> bool:
    if (flag := read_flag(cell)) is None:
        raise Unreadable(f"{_found(cell)}. Enter ja or nein.")
    return flag
