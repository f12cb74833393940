"""The one page of results and findings."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from pkvlib.display.blocks import Block
from pkvlib.display.tables import from_rows
from pkvlib.model import Status
from pkvlib.publish.report.chapters import Executed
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
    found = [
        (Status(block["status"]), block["rule"], block["subject"], number, unit)
        for number, chapter in enumerate(chapters, 1)
        for unit, notebook in chapter.notebooks.items()
        for block in blocks_of(notebook, "finding")
    ]
    if not found:
        yield {"kind": "text", "text": "Die Kapitel dieses Berichts enthalten keine Befunde."}
        return
    counts = Counter(status for status, *_ in found)
    tally = ", ".join(f"{word}: {counts[status]}" for status, word in STATUS_WORDS.items())
    verdict = "Nicht alle geprüften Vorschriften sind eingehalten." if counts[Status.BREACHED] else ""
    yield {"kind": "text", "text": f"{bold('Befunde')} ({tally}). {bold(verdict)}"}
    grouped: dict[tuple[Status, str, str, int], list[str]] = {}
    for status, rule, subject, number, unit in found:
        grouped.setdefault((status, rule, subject, number), []).append(unit)

    def where(number: int, units: list[str]) -> str:
        return f"Kapitel {number}" + (
            "" if len(set(units)) == len(chapters[0].notebooks) else f", {f.listing(dict.fromkeys(units))}"
        )

    for wanted in STATUS_WORDS:
        chosen = [
            (rule, subject, where(n, units))
            for (status, rule, subject, n), units in grouped.items()
            if status is wanted
        ]
        if wanted in (Status.BREACHED, Status.WARNING):
            for rule, subject, place in chosen:
                yield {
                    "kind": "finding",
                    "status": str(wanted),
                    "rule": rule,
                    "subject": subject,
                    "text": f"Siehe {place}.",
                }
        elif wanted is Status.NOT_CHECKED and chosen:
            listed = "; ".join(f"{rule} – {subject} ({place})" for rule, subject, place in chosen)
            yield {"kind": "text", "text": f"{bold('Nicht geprüft')}, weil Angaben fehlen: {listed}."}
        elif chosen:
            doubtful = {rule for status, rule, *_ in grouped if status is not Status.MET}
            if clear := sorted({rule for rule, *_ in chosen} - doubtful, key=_in_order):
                yield {
                    "kind": "text",
                    "text": f"{bold('Durchweg erfüllt')}: {'; '.join(rule.replace(' ', NBSP) for rule in clear)}.",
                }


def _in_order(rule: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", rule)] or [10**6]
