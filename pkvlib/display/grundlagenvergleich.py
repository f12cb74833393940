"""Two sets of bases side by side."""

from collections.abc import Callable

import pandas as pd

from pkvlib.display.grundlagen import _MOST_STEPS, _entries, _remarks, _source
from pkvlib.display.numbers import Formats, places_of
from pkvlib.display.report import Report
from pkvlib.display.tables import Heading
from pkvlib.display.text import tex
from pkvlib.model import Bases, Tariff

_BY_AGE = "nach Einzelalter"
_SHORT = {"profil": tex("k_x"), "sterbetafel": tex("q_x"), "stornotafel": tex("w_x"), "uebertritt": "Übertritt"}


def compare_bases(report: Report, tariff: Tariff, old: Bases, new: Bases) -> None:
    """One table of all bases, old and new, and one by age of those that need it."""
    f = report.formats
    before, after = _texts(old, f), _texts(new, f)
    names = [name for name, _ in (*after, *before)]
    keys = sorted(after | before, key=lambda key: names.index(key[0]))
    heads = {key: next(each for each in keys if each[0] == key[0]) == key for key in keys}
    rows = [[key[1], before.get(key), after.get(key), _source(new, key[0]) if heads[key] else ""] for key in keys]
    notes = [" ".join(_remarks(tariff, g)) for g in (old, new)]
    report.rows(
        "Bisherige und neue Rechnungsgrundlagen",
        ["Grundlage", f"ab {f.date(old.start)}", f"ab {f.date(new.start)}", "Herkunft des neuen Wertes"],
        rows,
        note=notes[0] if notes[0] == notes[1] else f"Bisher: {notes[0]} Neu: {notes[1]}",
    )
    series: dict[str, pd.Series] = {}
    columns: dict[str, Heading] = {"alter": f"Alter {tex('x')}"}
    for key in keys:
        if heads[key] and _BY_AGE in (before.get(key), after.get(key)):
            for when, g in {"bisher": old, "neu": new}.items():
                if g.has(key[0]):
                    title = f"{_SHORT.get(key[0], key[1])} {when}"
                    series[title], columns[title] = g.values[key[0]], (title, places_of(g.values[key[0]], 2, 8))
    if series:
        report.table("Bisherige und neue Grundlagen nach Einzelalter", pd.DataFrame(series), columns, appendix=True)


def _texts(g: Bases, f: Formats) -> dict[tuple[str, str], str]:
    """By basis and label; the parts of a loading stand under its name."""
    texts, parent = {}, ""
    for name, label, basis, write in _entries(g, f):
        parent = name or parent
        texts[parent, label] = _steps(basis, write) if isinstance(basis, pd.Series) else write(basis)
    return texts


def _steps(basis: pd.Series, write: Callable[[float], str]) -> str:
    steps = [(age, write(value)) for age, value in basis[basis.diff() != 0].items()]
    if len(steps) == 1:
        return steps[0][1]
    return _BY_AGE if len(steps) > _MOST_STEPS else "\n".join(f"ab\u00a0{age}:\u00a0{text}" for age, text in steps)
