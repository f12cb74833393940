"""A set of bases as a report shows it, with where each came from."""

from collections.abc import Callable, Iterator

import pandas as pd

from pkvlib.display.numbers import Formats, places_of
from pkvlib.display.report import Report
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
_MOST_STEPS = 8  # a series with more steps is shown as a column
_SYMBOLS = {"profil": "k_x", "sterbetafel": "q_x", "stornotafel": "w_x"}


def show_bases(report: Report, tariff: Tariff, g: Bases) -> None:
    """One table of all bases with their sources, and one by age of those that need it."""
    f = report.formats
    by_age: dict[str, pd.Series] = {}

    def value(label: str, basis: pd.Series | float, write: Callable[[float], str]) -> str:
        if not isinstance(basis, pd.Series):
            return write(basis)
        steps = basis[basis.diff() != 0]
        if len(steps) > _MOST_STEPS:
            by_age[label] = basis
            return "nach Einzelalter"
        return (
            write(steps.iloc[0])
            if len(steps) == 1
            else "; ".join(f"ab\u00a0{x}:\u00a0{write(v)}" for x, v in steps.items())
        )

    rows = [
        [f"{label} {tex(_SYMBOLS[name])}" if name in _SYMBOLS else label, value(label, basis, write), _source(g, name)]
        for name, label, basis, write in _entries(g, f)
    ]
    report.rows(
        f"Rechnungsgrundlagen ab {f.date(g.start)}",
        ["Grundlage", "Wert", "Herkunft"],
        rows,
        note=" ".join(_remarks(tariff, g)),
    )
    if by_age:
        columns: dict[str, str | tuple[str, int]] = {"alter": f"Alter {tex('x')}"}
        columns |= {label: (label, places_of(series, 2, 8)) for label, series in by_age.items()}
        if g.has("profil") and g.has("grundkopfschaden"):
            by_age["K"], columns["K"] = g.kopfschaeden, (f"Kopfschaden in {f.currency}", 2)
        report.table("Rechnungsgrundlagen nach Einzelalter", pd.DataFrame(by_age), columns, appendix=True)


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
        yield f"Kopfschäden, absolute Zuschläge und Beiträge gelten je {tariff.leistungseinheit or 'Leistungseinheit'}."
