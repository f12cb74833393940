"""Fitting a table to the page without cutting it. Widths are in em of the table's type."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pkvlib.display.blocks import Block
from pkvlib.wording.text import CODE, MATH, runs

PAGE = 52.0  # the text's width
_PADDING = 1.1
_LONGEST_WORD = 17.0  # a longer word is broken
_NARROW = str.maketrans(dict.fromkeys(" \u00a0.,;:'!|()iljtfr", ""))
_WIDE = re.compile(r"[A-ZÄÖÜmw%‰@&\u0370-\uffff]")


@dataclass(frozen=True)
class Part:
    """Some of a table's columns, and their widths."""

    columns: list[int]
    widths: list[float]


def layout(table: Block) -> list[Part]:
    """A table that is too wide goes on in further parts, each of which repeats the first column."""
    sizes = [
        _sizes(head, [row[n] for row in table["rows"]], side)
        for n, (head, side) in enumerate(zip(table["header"], table["align"], strict=True))
    ]
    long = is_long(table)
    groups: list[list[int]] = [[0]] if sizes else []
    for n in range(1, len(sizes)):
        if len(groups[-1]) > 1 and sum(sizes[c][0] for c in (*groups[-1], n)) > PAGE:
            groups.append([0])
        groups[-1].append(n)
    return [Part(group, _filled(_widths([sizes[c] for c in group]), long)) for group in groups]


def is_long(table: Block) -> bool:
    """Whether it may be broken across pages."""
    rows = table["rows"]
    return bool(table.get("long")) or len(rows) > 18 or sum(len(cell) for row in rows for cell in row) > 2500


def _filled(widths: list[float], long: bool) -> list[float]:
    """A long table, or one nearly as wide as the text, takes its whole width; a small one gets some air."""
    spare = max(0, PAGE - sum(widths))
    if long or spare < 0.3 * PAGE:
        return [width * (1 + spare / sum(widths)) for width in widths]
    return [width + min(1.5, spare / len(widths)) for width in widths]


def _sizes(head: str, cells: Sequence[str], side: str) -> tuple[float, float, float]:
    """The least width, the width at which no cell wraps, and that at which the heading does not either."""
    if side == "right" and not any(" " in cell or MATH in cell for cell in cells):
        cells = sorted(cells, key=len)[-3:]
    full = max((_width(line) for cell in cells for line in _lines(cell)), default=0)
    words = [_width(word) for cell in cells for word in _words(cell)] + [1.06 * _width(word) for word in _words(head)]
    least = min(max([*words, min(full, 9 if side == "left" else 11), 1]), _LONGEST_WORD + 2)
    heading = 1.06 * max(map(_width, _lines(head)))
    return least + _PADDING, max(least, full) + _PADDING, max(least, full, heading) + _PADDING


def _widths(sizes: Sequence[tuple[float, float, float]]) -> list[float]:
    widths = [size[0] for size in sizes]
    for step in (1, 2):
        wishes = [min(size[step], PAGE) - width for size, width in zip(sizes, widths, strict=True)]
        spare = PAGE - sum(widths)
        for left, n in enumerate(sorted(range(len(widths)), key=wishes.__getitem__)):  # small wishes are met first
            given = max(0, min(wishes[n], spare / (len(widths) - left)))
            widths[n], spare = widths[n] + given, spare - given
    return widths


def _lines(text: str) -> list[str]:
    return [line if CODE not in text else CODE + line for line in text.split("\n")]


def _words(text: str) -> list[str]:
    """Each with its marks; a formula is one word."""
    return [marks + word for run, marks in runs(text) for word in ([run] if MATH in marks else re.split(r"[ \n]", run))]


def _width(text: str) -> float:
    total = 0.0
    for run, marks in runs(text):
        if MATH in marks:
            symbols = re.sub(r"\\(?:text|mathrm|bar|hat|tilde|frac|left|right)|[{}_^ ]", "", run)
            total += 0.68 * len(re.sub(r"\\[a-zA-Z]+", "x", symbols)) + 0.5 * len(
                re.findall(r"[-+=<>]|\\cdot", symbols)
            )
        elif CODE in marks:
            total += 0.5 * len(run)
        else:
            total += 0.29 * len(run) + 0.21 * len(run.translate(_NARROW)) + 0.25 * len(_WIDE.findall(run))
    return total


def breakable(text: str) -> str:
    """A very long word, such as a path, with places where it may be broken."""
    return re.sub(r"[^\s]{33,}", lambda word: "\u200b".join(re.findall(r".{1,8}", word[0])), text)
