"""The checklist that ends a report: every duty of the tariff and its chapters, and how it stands."""

from collections.abc import Iterator, Sequence

from pkvlib.display.blocks import Block
from pkvlib.display.tables import from_rows
from pkvlib.model import Status
from pkvlib.publish.report.chapters import Executed, Notebook
from pkvlib.publish.report.outputs import blocks_of
from pkvlib.wording.numbers import NBSP, Formats
from pkvlib.wording.statements import STATUS_WORDS
from pkvlib.wording.text import bold

_SCOPE = (
    "Die Liste nennt die Pflichten aus KVAV, VAG, VVG und AGG, die für diesen Tarif zu den Kapiteln dieses Berichts "
    "gehören. „Erfüllt“ gilt nur für den genannten Satz und beruht auf den Angaben der Tarifdatei. "
    "Pflichten, für die der Bericht kein Kapitel hat, stehen nicht darin."
)
_SWISS = "Das deutsche Recht gilt für diesen Tarif nicht. Schweizer Aufsichtsrecht prüft der Bericht nicht."
_UNLISTED = "Das Notebook dieses Kapitels zählt seine Pflichten nicht auf; hier stehen nur seine Befunde."


def open_duties(notebook: Notebook) -> list[Block]:
    """The duties that a notebook names without checking them."""
    return [duty for block in blocks_of(notebook, "duties") for duty in block["open"]]


def provision(finding: Block) -> str:
    """The sentence that was checked. A notebook that names none gives the whole rule."""
    return finding.get("provision") or finding["rule"]


def checklist(chapters: Sequence[Executed], swiss: bool, formats: Formats) -> Iterator[Block]:
    yield {"kind": "heading", "level": 1, "text": "Prüfliste", "appendix": True}
    yield {"kind": "text", "text": _SWISS if swiss else _SCOPE}
    for number, chapter in enumerate(chapters, 1):
        title = f"Kapitel {number}, {chapter.title}"
        notes = " ".join(_notes(chapter, formats))
        if rows := list(_rows(chapter, formats)):
            table = from_rows(["Vorschrift", "Pflicht", "Stand"], rows)
            yield {"kind": "table", "caption": title, "note": notes, **table, "align": ["left"] * 3, "long": True}
        elif not swiss:
            yield {"kind": "text", "text": f"{title}: {notes or 'Zu ihm gehört keine Pflicht.'}"}


def _rows(chapter: Executed, formats: Formats) -> Iterator[list[str]]:
    """Breaches come first and what is met last. Units with the same outcome share a row. A mere warning is no duty."""
    duties: dict[tuple[str, str], dict[tuple[Status, str], list[str]]] = {}
    for unit, notebook in chapter.notebooks.items():
        for each in (*blocks_of(notebook, "finding"), *open_duties(notebook)):
            status = Status(each["status"])
            if each.get("demand") or status is not Status.WARNING:
                outcomes = duties.setdefault((provision(each), each.get("demand") or each["subject"]), {})
                outcomes.setdefault((status, each["text"] if status is Status.NOT_CHECKED else ""), []).append(unit)
    gravity = list(STATUS_WORDS).index
    for (where, demand), outcomes in sorted(duties.items(), key=lambda duty: min(gravity(s) for s, _ in duty[1])):
        for (status, why), units in outcomes.items():
            some = "" if len(set(units)) == len(chapter.notebooks) else f" ({formats.listing(dict.fromkeys(units))})"
            word = STATUS_WORDS[status].replace(" ", NBSP)
            outcome = (bold(word) if status is Status.BREACHED else word) + some
            yield [where.replace("§ ", f"§{NBSP}"), demand, f"{outcome}: {why}" if why else outcome]


def _notes(chapter: Executed, formats: Formats) -> Iterator[str]:
    passed_over: dict[str, list[str]] = {}
    for unit, notebook in chapter.notebooks.items():
        for block in blocks_of(notebook, "skipped"):
            passed_over.setdefault(block["text"], []).append(unit)
    yield from (f"Ausgelassen ({formats.listing(units)}): {why}" for why, units in passed_over.items())
    if not any(blocks_of(notebook, "duties") for notebook in chapter.notebooks.values()):
        yield _UNLISTED
