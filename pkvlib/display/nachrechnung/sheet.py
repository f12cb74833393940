"""A sheet's layout: single values at the left, and one table by age at the right."""

import math
from collections.abc import Callable, Iterable
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from pkvlib.display.nachrechnung.terms import INDEX, MATCH, Term

MONEY, FACTOR, RATE, PROBABILITY, WHOLE = "#,##0.00", "0.000000", "0.000%", "0.00000000", "0"
SUFFIX = "@"  # after each name; the workbook replaces it by the sheet's number
_TOP, _LEFT = 3, 5  # the table's header row and first column, counted from 0


class Column:
    """Indexed by row, counted from 0. The cell below the last is empty, and so counts as 0."""

    def __init__(self, name: str, position: int, rows: int) -> None:
        self.name, self.letters = name, xl_col_to_name(position)
        self.values: list[Any] = [0.0] * rows

    def __getitem__(self, n: int) -> Term:
        return Term(f"{self.letters}{_TOP + 2 + n}", self.values[n] if n < len(self.values) else 0.0)

    @property
    def whole(self) -> Term:
        return Term(self.name + SUFFIX, self.values)

    def between(self, first: int, last: int) -> Term:
        return Term(f"{self[first].text}:{self[last].text}", self.values[first : last + 1])


class Sheet:
    """Each cell is [row, column, role, number format, value, formula]."""

    def __init__(self, title: str, remark: str, ages: Iterable[int]) -> None:
        self.title, self.remark = title, remark
        self.cells: list[list[Any]] = []
        self.names: dict[str, str] = {}
        self._row, self._column = _TOP, _LEFT  # single values start below the frozen header
        self.ages = [int(age) for age in ages]
        self.alter = self.given("Alter", "Alter", self.ages, WHOLE, role="key")

    def _put(self, row: int, column: int, role: str, number_format: str, content: Any) -> None:
        value = content.value if isinstance(content, Term) else content
        value = "" if isinstance(value, float) and math.isnan(value) else value
        self.cells.append(
            [row, column, role, number_format, value, content.text if isinstance(content, Term) else None]
        )

    def _beside(self, row: int, column: int, number_format: str, own: Term, ours: Any) -> None:
        """Our value and the difference."""
        self._put(row, column + 1, "ours", number_format, ours)
        if not isinstance(ours, str) and not isinstance(own.value, str):
            self._put(
                row, column + 2, "difference", number_format, own - Term(f"{xl_col_to_name(column + 1)}{row + 1}", ours)
            )

    def section(self, title: str, compared: bool = False) -> None:
        self._row += 1
        for column, text in enumerate([title, "Wert", *(["pkvlib", "Differenz"] if compared else ["", ""])]):
            self._put(self._row, column, "header", "", text)
        self._row += 1

    def value(self, name: str, label: str, content: Term | float, number_format: str, ours: Any = None) -> Term:
        """A named cell: an input if `content` is a number, else a formula."""
        row, self._row = self._row, self._row + 1
        self._put(row, 0, "label", "", label)
        self._put(row, 1, "formula" if isinstance(content, Term) else "input", number_format, _plain(content))
        self.names[name] = f"$B${row + 1}"
        cell = Term(name + SUFFIX, content.value if isinstance(content, Term) else _plain(content))
        if ours is not None:
            self._beside(row, 1, number_format, cell, _plain(ours))
        return cell

    def _new_column(self, name: str, heading: str, compared: bool) -> tuple[Column, int]:
        position, rows = self._column, len(self.ages)
        for text in [heading, *(["pkvlib", "Differenz"] if compared else [])]:
            self._put(_TOP, self._column, "header", "", text)
            self._column += 1
        column = Column(name, position, rows)
        self.names[name] = f"${column.letters}${_TOP + 2}:${column.letters}${_TOP + 1 + rows}"
        return column, position

    def given(
        self, name: str, heading: str, values: Iterable[float], number_format: str, role: str = "input"
    ) -> Column:
        """A column of inputs, from the first age on."""
        column, position = self._new_column(name, heading, False)
        for n, value in enumerate(values):
            column.values[n] = _plain(value)
            self._put(_TOP + 1 + n, position, role, number_format, column.values[n])
        return column

    def calculated(
        self, name: str, heading: str, formula: Callable[[int, Column], Term], number_format: str, ours: Any = None
    ) -> Column:
        """A column of formulas, which may use the column's own next row. `ours` is a series by age."""
        column, position = self._new_column(name, heading, ours is not None)
        known = {} if ours is None else ours.dropna().to_dict()
        for n in reversed(range(len(self.ages))):
            cell = formula(n, column)
            column.values[n] = cell.value
            self._put(_TOP + 1 + n, position, "formula", number_format, cell)
            if self.ages[n] in known:
                self._beside(_TOP + 1 + n, position, number_format, column[n], known[self.ages[n]])
        return column

    def at(self, column: Column, age: Term) -> Term:
        """A column's value at an age that the reader may change. An age that the table lacks gives #N/A."""
        return INDEX(column.whole, MATCH(age, self.alter.whole, 0))

    def content(self) -> dict[str, Any]:
        return {
            "title": self.title,
            "remark": self.remark,
            "cells": self.cells,
            "names": self.names,
            "frozen": _TOP + 1,
        }


def _plain(value: Any) -> Any:
    return value.item() if hasattr(value, "item") else value
