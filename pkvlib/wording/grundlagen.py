"""Bases in words: their values, where each came from, and the remarks that go with them."""

from collections.abc import Callable, Iterator

import pandas as pd

from pkvlib.model import Bases, Tariff
from pkvlib.wording.numbers import Formats, places_of
from pkvlib.wording.text import tex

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
BY_AGE = "nach Einzelalter"
_MOST_STEPS = 8  # a series with more steps is shown as a column


def outside_kvav(tariff: Tariff) -> str:
    """The sentence for a tariff that a chapter on the KVAV calculates, but does not judge; else empty."""
    if tariff.under_kvav:
        return ""
    umfang = "nicht" if tariff.swiss else "nur in den Teilen, die ihr § 26 nennt"
    return f"Die KVAV gilt für diesen Tarif {umfang}; ihre Formeln dienen nur als Rechenverfahren."


def per_benefit(tariff: Tariff) -> str:
    """What follows an amount of new business: in Tagegeld, its unit of benefit."""
    return f" je {tariff.leistungseinheit or 'Leistungseinheit'}" if tariff.tagegeld else ""


def in_brief(bases: Bases, formats: Formats) -> str:
    """The starting date, the interest and the Grundkopfschaden, which tell one set from another."""
    stated = (each for each in entries(bases, formats) if each[0] in ("rechnungszins", "grundkopfschaden"))
    return ", ".join([f"ab {formats.date(bases.start)}", *(f"{label} {write(x)}" for _, label, x, write in stated)])


def steps(basis: pd.Series | float, write: Callable[[float], str], between: str) -> str:
    """A number as it is, a series by its steps, and one with many steps as `BY_AGE`."""
    if not isinstance(basis, pd.Series):
        return write(basis)
    changes = basis[basis.diff() != 0]
    if len(changes) > _MOST_STEPS:
        return BY_AGE
    if len(changes) == 1:
        return write(changes.iloc[0])
    return between.join(f"ab\u00a0{age}:\u00a0{write(value)}" for age, value in changes.items())


def entries(bases: Bases, formats: Formats) -> Iterator[tuple[str, str, pd.Series | float, Callable[[float], str]]]:
    """Each basis that is stated: its key, label and value, and how to write it. A part of a loading has no key."""

    def money(amount: float) -> str:
        return formats.money(amount, places_of([amount], 2, 4))

    known: dict[str, tuple[str, Callable[[float], str]]] = {
        "rechnungszins": ("Rechnungszins", formats.percent),
        "sterbetafel": ("Sterbewahrscheinlichkeit", formats.exact),
        "stornotafel": ("Stornowahrscheinlichkeit", formats.exact),
        "uebertritt": ("Übertrittswahrscheinlichkeit", formats.exact),
        "grundkopfschaden": ("Grundkopfschaden", money),
        "profil": ("Profil", formats.exact),
        "sicherheitszuschlag": ("Sicherheitszuschlag", formats.percent),
        "zuschlag_relativ": ("Relative Zuschläge", formats.percent),
        "zuschlag_absolut": ("Absolute Zuschläge", money),
        "zillmermonate": ("Zillmermonate", formats.exact),
    }
    for name, (label, write) in known.items():
        if bases.has(name) and not (bases.risikobeitrag and name in ("rechnungszins", "zillmermonate")):
            yield name, label, bases.values[name], write
            yield from (
                ("", f"\u2003davon {ZUSCHLAGSARTEN[kind]}", part, write)
                for kind, part in bases.parts.get(name, {}).items()
            )


def source(bases: Bases, name: str) -> str:
    names = [name, "kopfschaeden"] if name in ("grundkopfschaden", "profil") else [name]
    words, file = (
        next((given[each] for each in names if each in given), "") for given in (bases.quellen, bases.origins)
    )
    return (
        f"{words} ({file})" if words and file else words or file or ("Tarifdatei, ohne Quellenangabe" if name else "")
    )


def remarks(tariff: Tariff, bases: Bases) -> Iterator[str]:
    if bases.risikobeitrag:
        yield "Risikobeitrag: Zins und Ausscheideordnung gehen nicht ein, und es entsteht keine Alterungsrückstellung."
        return
    yield f"Das Endalter ist {bases.endalter}."
    if bases.rundung.ausscheidefaktor is not None:
        yield f"Der Ausscheidefaktor wird auf {bases.rundung.ausscheidefaktor} Stellen gerundet."
    if bases.rundung.barwerte is not None:
        stellen = bases.rundung.barwerte
        yield f"{tex('a_x')} und {tex('A_x / G')} werden in jedem Schritt auf {stellen} Stellen gerundet."
    if bases.profilausgleich:
        yield (
            f"Prämien und Rückstellungen beruhen auf dem ab Alter {bases.grenzalter} konstant gehaltenen Profil; "
            "die Beiträge gelten vor dem Profilausgleich."
        )
    if tariff.tagegeld:
        yield f"Kopfschäden, absolute Zuschläge und Beiträge gelten{per_benefit(tariff)}."
