"""Bases as a report shows them, with where each came from: one set, or two side by side."""

from collections.abc import Callable

import pandas as pd

from pkvlib._released import keep_released_names
from pkvlib.display.report import Report
from pkvlib.display.tables import Heading
from pkvlib.model import Bases, Tariff
from pkvlib.wording.grundlagen import BY_AGE, entries, remarks, source, steps
from pkvlib.wording.numbers import Formats, places_of
from pkvlib.wording.text import tex

_SYMBOLS = {"profil": "k_x", "sterbetafel": "q_x", "stornotafel": "w_x"}


def show_bases(report: Report, tariff: Tariff, g: Bases) -> None:
    """One table of all bases with their sources, and one by age of those that need it."""
    f = report.formats
    by_age: dict[str, pd.Series] = {}

    def value(label: str, basis: pd.Series | float, write: Callable[[float], str]) -> str:
        text = steps(basis, write, "; ")
        by_age.update({label: basis} if text == BY_AGE else {})
        return text

    rows = [
        [_labelled(name, label), value(label, basis, write), source(g, name)]
        for name, label, basis, write in entries(g, f)
    ]
    report.rows(
        f"Rechnungsgrundlagen ab {f.date(g.start)}",
        ["Grundlage", "Wert", "Herkunft"],
        rows,
        note=" ".join(remarks(tariff, g)),
    )
    if by_age:
        columns: dict[str, Heading] = {"alter": f"Alter {tex('x')}"}
        columns |= {label: (label, places_of(series, 2, 8)) for label, series in by_age.items()}
        if g.has("profil") and g.has("grundkopfschaden"):
            by_age["K"], columns["K"] = g.kopfschaeden, (f"Kopfschaden in {f.currency}", 2)
        report.table("Rechnungsgrundlagen nach Einzelalter", pd.DataFrame(by_age), columns, appendix=True)


def compare_bases(report: Report, tariff: Tariff, old: Bases, new: Bases) -> None:
    """One table of all bases, old and new, and one by age of those that need it."""
    f = report.formats
    before, after = _texts(old, f), _texts(new, f)
    names = [name for name, _ in (*after, *before)]
    keys = sorted(after | before, key=lambda key: names.index(key[0]))
    heads = {key: next(each for each in keys if each[0] == key[0]) == key for key in keys}
    rows = [
        [_labelled(*key), before.get(key), after.get(key), source(new, key[0]) if heads[key] else ""] for key in keys
    ]
    notes = [" ".join(remarks(tariff, g)) for g in (old, new)]
    report.rows(
        "Bisherige und neue Rechnungsgrundlagen",
        ["Grundlage", f"ab {f.date(old.start)}", f"ab {f.date(new.start)}", "Herkunft des neuen Wertes"],
        rows,
        note=notes[0] if notes[0] == notes[1] else f"Bisher: {notes[0]} Neu: {notes[1]}",
    )
    series: dict[str, pd.Series] = {}
    columns: dict[str, Heading] = {"alter": f"Alter {tex('x')}"}
    for key in keys:
        if heads[key] and BY_AGE in (before.get(key), after.get(key)):
            for when, g in {"bisher": old, "neu": new}.items():
                if g.has(key[0]):
                    title = f"{tex(_SYMBOLS[key[0]]) if key[0] in _SYMBOLS else key[1]} {when}"
                    series[title], columns[title] = g.values[key[0]], (title, places_of(g.values[key[0]], 2, 8))
    if series:
        report.table("Bisherige und neue Grundlagen nach Einzelalter", pd.DataFrame(series), columns, appendix=True)


def _labelled(name: str, label: str) -> str:
    return f"{label} {tex(_SYMBOLS[name])}" if name in _SYMBOLS else label


def _texts(g: Bases, f: Formats) -> dict[tuple[str, str], str]:
    """By basis and label; the parts of a loading stand under its name."""
    texts, parent = {}, ""
    for name, label, basis, write in entries(g, f):
        parent = name or parent
        texts[parent, label] = steps(basis, write, "\n")
    return texts


keep_released_names(__name__)
