"""All that is wrong with an input, told at once."""

from collections.abc import Callable, Sequence

import polars as pl

from pkvlib.model import InputError

SHOWN = 20


def listed(name: str, faults: Sequence[str], count: int | None = None) -> InputError:
    """One error that holds the first faults and their count."""
    count = len(faults) if count is None else count
    if count == 1:
        return InputError(faults[0])
    first = f"; the first {SHOWN}" if count > SHOWN else ""
    return InputError("\n  ".join([f"{name}: {count:,} faults{first}:", *faults[:SHOWN]]))


class Faults:
    """The faults of one table, kept in the order of its rows."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.count = 0
        self._first: list[tuple[int, str]] = []

    def add(self, message: str, row: int | None = None, column: str | None = None) -> None:
        place = [self.name, f"row {row}" if row else "", f"column '{column}'" if column else ""]
        self.count += 1
        self._first.append((row or 0, f"{', '.join(filter(None, place))}: {message}"))

    def add_rows(self, rows: pl.Series, found: pl.Series, column: str | None, message: Callable[..., str]) -> None:
        """One fault for each row; `message` words it from the value found."""
        for row, value in zip(rows.head(SHOWN), found.head(SHOWN), strict=True):
            self.add(message(value), row, column)
        self.count += max(0, len(rows) - SHOWN)

    def has(self, row: int) -> bool:
        """Whether a row is, or may be, among the faults."""
        return self.count > len(self._first) or any(row == each for each, _ in self._first)

    def merge(self, other: "Faults") -> None:
        self.count += other.count
        self._first += other._first

    def raise_any(self) -> None:
        if self.count:
            raise listed(self.name, [text for _, text in sorted(self._first, key=lambda each: each[0])], self.count)
