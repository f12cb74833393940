"""Finding the header row, and in it the wanted columns."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from pkvlib.inputs.names import fold, suggest
from pkvlib.inputs.scalars import read_number, without_years
from pkvlib.inputs.tables.columns import Column
from pkvlib.inputs.tables.faults import Faults
from pkvlib.inputs.tables.grid import Row, visible

OTHER = "*"  # in place of a column's name: the only one that is left

_MONEY = r"€|euro?|chf|s?fr\.?|franken|dm|usd|\$"
_POWERS = {
    -2: r"%|prozent|v\. ?h\.",
    -3: r"‰|promille|v\. ?t\.",
    3: rf"(?:tsd\.?|tausend|1[.,' ]?000) ?(?:{_MONEY})?|[tk](?:€|eur|euro|chf)",
    6: rf"(?:mio\.?|millionen) ?(?:{_MONEY})?",
    0: rf"(?:{_MONEY})(?: ?p\. ?a\.)?|jahren?|years|personen|anzahl|tagen?|monaten?",
}
_UNITS = {
    power: re.compile(rf"(?i)(.*?\S)(?:[\s_,/]*[(\[]\s*|[\s_,/]+|(?=[%‰€]))(?:in[ _])?(?:{unit})\s*[)\]]?")
    for power, unit in _POWERS.items()
}


@dataclass(frozen=True)
class Header:
    """`row` is None in a file without a header; the data start after the row `above`."""

    row: int | None
    above: int
    titles: Sequence[str]
    positions: Mapping[str, int]

    def title(self, name: str) -> str:
        n = self.positions[name]
        return (n < len(self.titles) and self.titles[n]) or f"Nr. {n + 1}"

    def power(self, name: str) -> int:
        """The power of ten that the column's title states: -3 for "qx in ‰"."""
        return _without_unit(self.title(name))[1]


@lru_cache(maxsize=4096)
def _without_unit(title: str) -> tuple[str, int]:
    plain = re.sub(r"\s*(\*+|\d\))$", "", " ".join(title[:200].split()))  # a footnote's mark
    for power, pattern in _UNITS.items():
        if found := pattern.fullmatch(plain):
            return fold(found[1]), power
    return fold(plain), 0


def numberish(cell: str) -> bool:
    return read_number(without_years(visible(cell))) is not None


def _matches(titles: Sequence[str], wanted: str, synonyms: Sequence[str]) -> list[int]:
    """The positions that fit best: to the letter, then by folded name, then by synonym."""
    if exact := [n for n, title in enumerate(titles) if title == wanted]:
        return exact
    for names in ({fold(wanted), _without_unit(wanted)[0]}, {fold(each) for each in synonyms}):
        if found := [n for n, title in enumerate(titles) if title and _without_unit(title)[0] in names - {""}]:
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
    best: tuple[int, Row | None] = (0, None)
    by_name = [column for column in columns if _position(named.get(column.name)) is None]
    data_rows = 0
    for row in head:
        filled = [cell for cell in row[1] if cell]
        if len(filled) > 1 and (data_rows := data_rows + filled[0][0].isdigit()) > 12:
            break
        if len(filled) > 1:
            merit = sum(bool(at) for at in _candidates(row[1], by_name, named).values())
            best = (merit, row) if merit > best[0] else best
            if merit >= max(2, sum(column.required for column in by_name)):
                break
    return best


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
    positions: dict[str, int] = {}
    candidates = _candidates(cells, columns, named)
    for column in columns:
        wanted = named.get(column.name, column.name)
        at, position = candidates.get(column.name, []), _position(wanted)
        if wanted == OTHER:
            at = [n for n, title in enumerate(titles) if title and n not in positions.values()]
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
    if not faults.count and len({positions.get(c.name, c.name) for c in columns if c.name[0] != "#"}) < sum(
        c.name[0] != "#" for c in columns
    ):
        faults.add("one column is chosen for two purposes. Check spalte or spalten.", number)
    faults.raise_any()
    return Header(number, number, titles, positions)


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
            return Header(None, number - 1, [*titles, *[""] * (len(cells) - len(titles))], positions)
        if len(cells) > max(positions.values()) and all(cells[n] for n in numeric[-1:]):
            titles = [visible(cell) for cell in cells]
    return None
