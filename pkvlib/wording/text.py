"""Text in a report is plain. Only `tex` and `bold` mark it up, so nothing that a user typed becomes markup."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import pandas as pd

from pkvlib.model import Unit

# Unicode noncharacters, which no real text holds.
MATH, BOLD, ITALIC, CODE, END = "\ufde0", "\ufde1", "\ufde2", "\ufde3", "\ufde4"
_MARK = re.compile(f"([{MATH}-{END}])")


def tex(formula: str) -> str:
    """A formula within a sentence, a caption or a cell."""
    return f"{MATH}{formula}{END}"


def bold(text: str) -> str:
    return f"{BOLD}{text}{END}"


def runs(text: str) -> Iterator[tuple[str, str]]:
    """Each stretch of text, with the marks that hold for it."""
    marks = ""
    for part in _MARK.split(text):
        if part == END:
            marks = marks[:-1]
        elif part in (MATH, BOLD, ITALIC, CODE):
            marks += part
        elif part:
            yield part, marks


def plain(text: str) -> str:
    """Without marks.

    >>> plain(bold("Barwert ") + tex("a_x"))
    'Barwert a_x'
    """
    return _MARK.sub("", text)


def unit_title(unit: Unit) -> str:
    name = unit.name.replace("maenner", "männer")
    return unit.bezeichnung or (name.capitalize() if name.isalpha() and name.islower() else unit.name)


def typed_text(value: Any, number: Callable[[float], str] = str) -> str:
    """A parameter as a tariff file would have it. `number` writes those that were never text, such as defaults."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {typed_text(each, number)}" for key, each in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(typed_text(each, number) for each in value) + "]"
    if isinstance(value, float):
        return number(value)
    if isinstance(value, bool):
        return "ja" if value else "nein"
    return "DataFrame" if isinstance(value, pd.DataFrame | pd.Series) else str(value)
