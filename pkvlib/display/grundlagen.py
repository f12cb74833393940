"""Bases as a report shows them, with where each came from: one set, or two side by side."""

from collections.abc import Callable, Iterator

import pandas as pd

from pkvlib.display.numbers import Formats, places_of
from pkvlib.display.report import Report
from pkvlib.display.tables import Heading
from pkvlib.display.text import tex
from pkvlib.model import Bases, Tariff

ZUSCHLAGSARTEN = {
    "abschluss_unmittelbar": "unmittelbare Abschlusskosten",
    "abschluss_mittelbar": "mittelbare Abschlusskosten",
    "schadenregulierung": "Schadenregulierung",
    "verwaltung": "sonstige Verwaltung",
    "beitragsrueckerstattung": "Beitragsrückerstattung",
    "basistarif": "Umlage Basistarif",
    "vorerkrankungen": "Umlage Vorerkrankungen",
    "standardtarif": "Standardtarif",
}
_BY_AGE = "nach Einzelalter"
_MOST_STEPS = 8  # a series with more steps is shown as a column
_SYMBOLS = {"profil": "k_x", "sterbetafel": "q_x", "stornotafel": "w_x"}


def outside_kvav(tariff: Tariff) -> str:
    """The sentence for a tariff that a chapter on the KVAV calculates, but does not judge; else empty."""
    return (
        ""
        if tariff.under_kvav
        else "Die KVAV gilt für diesen Tarif nicht; ihre Formeln dienen nur als Rechenverfahren."
    )


def per_benefit(tariff: Tariff) -> str:
    """What follows an amount of new business: in Tagegeld, its unit of benefit."""
    return f" je {tariff.leistungseinheit or 'Leistungseinheit'}" if tariff.tagegeld else ""


def show_bases(report: Report, tariff: Tariff, g: Bases) -> None:
    """One table of all bases with their sources, and one by age of those that need it."""
    f = report.formats
    by_age: dict[str, pd.Series] = {}

    def value(label: str, basis: pd.Series | float, write: Callable[[float], str]) -> str:
        text = _steps(basis, write, "; ")
        by_age.update({label: basis} if text == _BY_AGE else {})
        return text

    rows = [
        [_labelled(name, label), value(label, basis, write), _source(g, name)]
        for name, label, basis, write in _entries(g, f)
    ]
    report.rows(
        f"Rechnungsgrundlagen ab {f.date(g.start)}",
        ["Grundlage", "Wert", "Herkunft"],
        rows,
        note=" ".join(_remarks(tariff, g)),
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
        [_labelled(*key), before.get(key), after.get(key), _source(new, key[0]) if heads[key] else ""] for key in keys
    ]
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
                    title = f"{tex(_SYMBOLS[key[0]]) if key[0] in _SYMBOLS else key[1]} {when}"
                    series[title], columns[title] = g.values[key[0]], (title, places_of(g.values[key[0]], 2, 8))
    if series:
        report.table("Bisherige und neue Grundlagen nach Einzelalter", pd.DataFrame(series), columns, appendix=True)


def _labelled(name: str, label: str) -> str:
    return f"{label} {tex(_SYMBOLS[name])}" if name in _SYMBOLS else label


def _texts(g: Bases, f: Formats) -> dict[tuple[str, str], str]:
    """By basis and label; the parts of a loading stand under its name."""
    texts, parent = {}, ""
    for name, label, basis, write in _entries(g, f):
        parent = name or parent
        texts[parent, label] = _steps(basis, write, "\n")
    return texts


def _steps(basis: pd.Series | float, write: Callable[[float], str], between: str) -> str:
    if not isinstance(basis, pd.Series):
        return write(basis)
    steps = basis[basis.diff() != 0]
    if len(steps) > _MOST_STEPS:
        return _BY_AGE
    if len(steps) == 1:
        return write(steps.iloc[0])
    return between.join(f"ab\u00a0{age}:\u00a0{write(value)}" for age, value in steps.items())


def _entries(g: Bases, f: Formats) -> Iterator[tuple[str, str, pd.Series | float, Callable[[float], str]]]:
    def money(amount: float) -> str:
        return f.money(amount, places_of([amount], 2, 4))

    known: dict[str, tuple[str, Callable[[float], str]]] = {
        "rechnungszins": ("Rechnungszins", f.percent),
        "sterbetafel": ("Sterbewahrscheinlichkeit", f.exact),
        "stornotafel": ("Stornowahrscheinlichkeit", f.exact),
        "uebertritt": ("Übertrittswahrscheinlichkeit", f.exact),
        "grundkopfschaden": ("Grundkopfschaden", money),
        "profil": ("Profil", f.exact),
        "sicherheitszuschlag": ("Sicherheitszuschlag", f.percent),
        "zuschlag_relativ": ("Relative Zuschläge", f.percent),
        "zuschlag_absolut": ("Absolute Zuschläge", money),
        "zillmermonate": ("Zillmermonate", f.exact),
    }
    for name, (label, write) in known.items():
        if g.has(name) and not (g.risikobeitrag and name in ("rechnungszins", "zillmermonate")):
            yield name, label, g.values[name], write
            yield from (
                ("", f"\u2003davon {ZUSCHLAGSARTEN[kind]}", part, write) for kind, part in g.parts.get(name, {}).items()
            )


def _source(g: Bases, name: str) -> str:
    names = [name, "kopfschaeden"] if name in ("grundkopfschaden", "profil") else [name]
    words, file = (next((given[each] for each in names if each in given), "") for given in (g.quellen, g.origins))
    return (
        f"{words} ({file})" if words and file else words or file or ("Tarifdatei, ohne Quellenangabe" if name else "")
    )


def _remarks(tariff: Tariff, g: Bases) -> Iterator[str]:
    if g.risikobeitrag:
        yield "Risikobeitrag: Zins und Ausscheideordnung gehen nicht ein, und es entsteht keine Alterungsrückstellung."
        return
    yield f"Das Endalter ist {g.endalter}."
    if g.rundung.ausscheidefaktor is not None:
        yield f"Der Ausscheidefaktor wird auf {g.rundung.ausscheidefaktor} Stellen gerundet."
    if g.rundung.barwerte is not None:
        yield f"{tex('a_x')} und {tex('A_x / G')} werden in jedem Schritt auf {g.rundung.barwerte} Stellen gerundet."
    if g.profilausgleich:
        yield (
            f"Prämien und Rückstellungen beruhen auf dem ab Alter {g.grenzalter} konstant gehaltenen Profil; "
            "die Beiträge gelten vor dem Profilausgleich."
        )
    if tariff.tagegeld:
        yield f"Kopfschäden, absolute Zuschläge und Beiträge gelten{per_benefit(tariff)}."
