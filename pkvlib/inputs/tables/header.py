"""Finding the header row, and in it the wanted columns."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from pkvlib.inputs.names import fold, suggest
from pkvlib.inputs.scalars import read_number, without_years
from pkvlib.inputs.tables.columns import Column
from pkvlib.inputs.tables.faults import Faults
from pkvlib.inputs.tables.grid import Row, visible
from pkvlib.inputs.tables.titles import spelling, suits, without_unit

OTHER = "*"  # in place of a column's name: the only one that is left
_ROW_NUMBERS = {"nr", "lfdnr", "nummer", "zeile", "id", "index", "obs"}


@dataclass(frozen=True)
class Header:
    """`row` is None in a file without a header; the data start after the row `above`."""

    row: int | None
    above: int
    titles: Sequence[str]
    positions: Mapping[str, int]

    @property
    def width(self) -> int:
        """Up to the last column that has a title or is chosen."""
        if self.row is None:
            return len(self.titles)
        return 1 + max([*self.positions.values(), *(n for n, title in enumerate(self.titles) if title)])

    def title(self, name: str) -> str:
        return self.title_at(self.positions[name])

    def title_at(self, n: int) -> str:
        return (n < len(self.titles) and self.titles[n]) or f"Nr. {n + 1}"

    def power(self, name: str) -> int:
        """The power of ten that the column's title states: -3 for "qx in ‰"."""
        return without_unit(self.title(name))[1]


def numberish(cell: str) -> bool:
    return read_number(without_years(visible(cell))) is not None


def _matches(titles: Sequence[str], wanted: str, synonyms: Sequence[str]) -> list[int]:
    """The positions that fit best: to the letter, then by folded name, then by synonym."""
    if exact := [n for n, title in enumerate(titles) if title == wanted]:
        return exact
    for names in ({spelling(wanted)} - {""}, set(map(spelling, synonyms))):
        if found := [
            n for n, title in enumerate(titles) if title and names & {spelling(title), without_unit(title)[0]}
        ]:
            return found
    return []


def _candidates(cells: Sequence[str], columns: Sequence[Column], named: Mapping[str, str]) -> dict[str, list[int]]:
    titles = [visible(cell) for cell in cells]
    found = {
        column.name: _matches(
            titles, named.get(column.name, column.name), () if column.name in named else column.synonyms
        )
        for column in columns
        if named.get(column.name) != OTHER
    }
    # A title that is one column's own name, or that the tariff file assigns, is no synonym of another.
    own = {name: at for name, at in found.items() if name in named or _matches(titles, name, ())}
    claimed = {n for name, at in own.items() for n in at if not name.startswith("#")}
    return {name: own[name] if name in own else [n for n in at if n not in claimed] for name, at in found.items()}


def _position(written: str | None) -> int | None:
    return int(written) - 1 if written and re.fullmatch(r"[1-9]\d{0,2}", written) else None


def _best_row(head: Sequence[Row], columns: Sequence[Column], named: Mapping[str, str]) -> tuple[int, Row | None]:
    """Of two rows that name as many columns, one with a number is a title, such as "Jahr;2025"."""
    best, score = None, (0, True)
    by_name = [column for column in columns if _position(named.get(column.name)) is None]
    data_rows = 0
    for row in head:
        if len(filled := [cell for cell in row[1] if cell]) < 2:
            continue
        if (data_rows := data_rows + filled[0][0].isdigit()) > 12:
            break
        merit = sum(bool(at) for at in _candidates(row[1], by_name, named).values())
        if (own := (merit, bool(merit) and not any(map(numberish, filled)))) > score:
            best, score = row, own
        if score >= (max(2, sum(column.required for column in by_name)), True):
            break
    return score[0], best


def rate(head: Sequence[Row], columns: Sequence[Column], named: Mapping[str, str]) -> int:
    """How many of the columns the best row names."""
    return _best_row(head, columns, named)[0]


def find_header(head: Sequence[Row], columns: Sequence[Column], named: Mapping[str, str], faults: Faults) -> Header:
    """`named` gives the file's name or position, counted from 1, for some of the columns."""
    _, row = _best_row(head, columns, named)
    if row is None and (bare := _without_header(head, columns, named)):
        return bare
    number, cells = row or max(head[:30], key=lambda row: sum(not numberish(c) for c in row[1] if c), default=(0, []))
    titles = [visible(cell) for cell in cells]
    if not any(titles):
        faults.add("the table is empty. Export it again.")
        faults.raise_any()
    below = next((row for n, row in head if n > number and any(row)), ())
    positions: dict[str, int] = {}
    candidates = _candidates(cells, columns, named)
    for column in columns:
        wanted = named.get(column.name, column.name)
        at, position = candidates.get(column.name, []), _position(wanted)
        if wanted == OTHER:
            untitled = {n for n, cell in enumerate(below) if numberish(cell) and n > min(positions.values(), default=0)}
            at = [n for n, title in enumerate(titles) if (title or n in untitled) and n not in positions.values()]
        elif not at and position is not None and position < len(titles):
            at = [position]
        if len(at) == 1:
            positions[column.name] = at[0]
        elif at:
            fits = ", ".join(f"'{titles[n]}' (no. {n + 1})" for n in at[:20])
            faults.add(f"several columns fit: {fits}. Choose one by name or position with {_key(column)}.", number)
        elif column.required or column.name in named:
            hint = suggest(wanted, filter(None, titles))
            what = "of values" if wanted == OTHER else f"'{wanted}'"
            faults.add(f"the header has no column {what}. {hint} Name the right one with {_key(column)}.", number)
    chosen = [n for name, n in positions.items() if name[0] != "#"]
    if len(set(chosen)) < len(chosen):
        faults.add("one column is chosen for two purposes. Check spalte or spalten.", number)
    header = _with_units(Header(number, number, titles, positions), below)
    for column in columns:
        if column.name in positions.keys() - named.keys() and not suits(header.title(column.name), column.name):
            fix = f"Name the right column with {_key(column)}, or this one if it is right."
            faults.add(f"this unit is not that of {column.name}. {fix}", number, header.title(column.name))
    faults.raise_any()
    return header


def _with_units(header: Header, below: Sequence[str]) -> Header:
    """In a row of units under the header, one that scales becomes a part of its title."""
    if any(map(numberish, below)):
        return header
    titles = list(header.titles)
    for n, unit in enumerate(below[: len(titles)]):
        name, power = without_unit(unit)
        remark = n == 0 and name
        if power and not remark and not without_unit(titles[n])[1]:
            titles[n] = f"{titles[n]} ({unit})"
    return replace(header, titles=titles)


def refuse_stray_units(header: Header, head: Sequence[Row], remarks: Sequence[Row], faults: Faults) -> None:
    """A title or footnote such as "Beträge in Tsd. €" does not say which columns it means."""
    stated = {without_unit(title)[1] for title in header.titles}
    data = [cell for row, cells in head if row > header.above for cell in cells if cell.endswith(("%", "‰"))]
    stated |= {-2 if cell.endswith("%") else -3 for cell in data if numberish(cell)}
    for number, cells in (*(row for row in head if row[0] < header.above), *remarks):
        alone = sum(map(bool, cells)) == 1
        for n, cell in enumerate(cells):
            unit = re.search(r"(?i)\bin .*", cell) if alone or n in header.positions.values() else None
            if unit and without_unit(unit[0])[1] not in {0, *stated}:
                fix = "Put the unit into the title of each column that has it, or remove this remark."
                faults.add(f"found '{cell[:80]}', but no column's title has that unit. {fix}", number)


def _key(column: Column) -> str:
    """The key of the tariff file that names this column."""
    if column.name.startswith("#"):
        return "filter"
    return "spalte" if column.name == "wert" else f"spalten: {{{column.name}: …}}"


def _without_header(head: Sequence[Row], columns: Sequence[Column], named: Mapping[str, str]) -> Header | None:
    """Columns by position alone. An age series has its ages first, unless the tariff file says otherwise."""
    series = [column.name for column in columns] == ["alter", "wert"]
    written = ({"alter": "1"} if series else {}) | {k: "2" if v == OTHER else v for k, v in named.items()}
    positions = {name: n for name, text in written.items() if (n := _position(text)) is not None}
    if len(positions) < len(written) or any(c.required and c.name not in positions for c in columns):
        return None
    if len(set(positions.values())) < len(positions):
        return None
    numeric = [positions[c.name] for c in columns if c.name in positions and not c.text]
    titles: Sequence[str] = []
    for number, cells in head:
        if len(cells) > max(positions.values()) and any(numberish(cells[n]) for n in numeric):
            if OTHER in named.values() and sum(map(bool, cells)) != 2:
                return None
            if "alter" not in named and titles and fold(titles[0]) in _ROW_NUMBERS:
                return None
            return Header(None, number - 1, [*titles, *[""] * (len(cells) - len(titles))], positions)
        if len(cells) > max(positions.values()) and all(cells[n] for n in numeric[-1:]):
            titles = [visible(cell) for cell in cells]
    return None
