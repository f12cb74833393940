"""The one page of results and findings."""

import re
from collections.abc import Iterator, Sequence

from pkvlib.display.blocks import Block
from pkvlib.display.tables import from_rows
from pkvlib.model import Status
from pkvlib.publish.report.chapters import Executed
from pkvlib.publish.report.checklist import open_duties, provision
from pkvlib.publish.report.outputs import blocks_of
from pkvlib.wording.numbers import NBSP, Formats
from pkvlib.wording.statements import STATUS_WORDS
from pkvlib.wording.text import bold


def summary(chapters: Sequence[Executed], f: Formats) -> Iterator[Block]:
    yield {"kind": "heading", "level": 1, "text": "Zusammenfassung", "number": ""}
    yield from _results(chapters)
    yield from _findings(chapters, f)


def _results(chapters: Sequence[Executed]) -> Iterator[Block]:
    found: dict[tuple[int, str], dict[str, str]] = {}
    for number, chapter in enumerate(chapters, 1):
        for unit, notebook in chapter.notebooks.items():
            for block in blocks_of(notebook, "headline"):
                found.setdefault((number, block["label"]), {})[unit] = block["text"]
    units = [unit for unit in chapters[0].notebooks if any(unit in each for each in found.values())]
    rows = [[label, number, *(texts.get(unit) for unit in units)] for (number, label), texts in found.items()]
    if rows:
        table = from_rows(["Ergebnis", "Kapitel", *(units if len(chapters[0].notebooks) > 1 else ["Wert"])], rows)
        yield {
            "kind": "table",
            "caption": "Die wichtigsten Ergebnisse",
            **table,
            "align": ["left", *["right"] * (len(units) + 1)],
        }


def _findings(chapters: Sequence[Executed], f: Formats) -> Iterator[Block]:
    """Breaches and warnings one by one, then what was not checked, then what was met, each in its own words."""
    places: dict[tuple[Status, str, str, str], dict[int, list[str]]] = {}
    for number, chapter in enumerate(chapters, 1):
        for unit, notebook in chapter.notebooks.items():
            for block in blocks_of(notebook, "finding"):
                key = (Status(block["status"]), provision(block), block["subject"], block.get("demand", ""))
                places.setdefault(key, {}).setdefault(number, []).append(unit)

    def where(found: dict[int, list[str]]) -> str:
        units = {n: dict.fromkeys(own) for n, own in found.items()}
        some = {n: "" if len(own) == len(chapters[0].notebooks) else f", {f.listing(own)}" for n, own in units.items()}
        return "; ".join(f"Kapitel {number}{own}" for number, own in some.items())

    counts = {
        status: sum(len(own) for key in places if key[0] is status for own in places[key].values()) for status in Status
    }
    tally = ", ".join(f"{word}: {counts[status]}" for status, word in STATUS_WORDS.items())
    verdict = "Nicht alle geprüften Vorschriften sind eingehalten." if counts[Status.BREACHED] else ""
    opening = f"{bold('Befunde')} ({tally}). {bold(verdict)}"
    yield {"kind": "text", "text": opening if places else "Die Kapitel dieses Berichts enthalten keine Befunde."}
    for wanted in (Status.BREACHED, Status.WARNING):
        for (status, rule, subject, _), found in places.items():
            if status is wanted:
                text = f"Siehe {where(found)}."
                yield {"kind": "finding", "status": str(status), "rule": rule, "subject": subject, "text": text}
    unchecked = [
        f"{subject} ({_kept_together(rule)}; {where(found)})"
        for (status, rule, subject, _), found in places.items()
        if status is Status.NOT_CHECKED
    ]
    if unchecked:
        yield {"kind": "text", "text": f"{bold('Nicht geprüft')}: {'; '.join(unchecked)}."}
    doubtful = {key[1:3] for key in places if key[0] is not Status.MET}
    if met := [f"{key[3] or key[2]} ({_kept_together(key[1])})" for key in places if key[1:3] not in doubtful]:
        yield {"kind": "text", "text": f"{bold('Geprüft und erfüllt')}: {'. '.join(met)}."}
    notebooks = (notebook for chapter in chapters for notebook in chapter.notebooks.values())
    if count := len({(each["provision"], each["demand"]) for nb in notebooks for each in open_duties(nb)}):
        duties = f.count(count, "weitere Pflicht", "weitere Pflichten")
        yield {"kind": "text", "text": f"{bold(f'{duties} prüft dieser Bericht nicht')}; siehe die Prüfliste am Ende."}


def _kept_together(rule: str) -> str:
    return re.sub(r" (?=\d)", NBSP, rule)
