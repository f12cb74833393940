"""Binding: the title page's facts, summary, chapters, appendices and checklist as one numbered notebook."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from string import ascii_uppercase
from typing import Any

import nbformat

from pkvlib.display.blocks import MIME, Block
from pkvlib.model import Tariff
from pkvlib.model.bases import MAX_AGE
from pkvlib.publish.report.chapters import Executed, bind_chapter
from pkvlib.publish.report.checklist import checklist
from pkvlib.publish.report.summary import summary
from pkvlib.wording.numbers import Formats
from pkvlib.wording.text import unit_title

_ARTEN = {"pflege_gefoerdert": "geförderte Pflegevorsorge", "pflegepflicht": "Pflegepflichtversicherung"}
_INVENTED = "Muster: Das Unternehmen, der Tarif und alle Daten sind erfunden."


def bind(tariff: Tariff, chapters: Sequence[Executed], closing: Iterable[Block], moment: datetime) -> Any:
    """A notebook without code, whose outputs are the document's blocks."""
    f = Formats(tariff.waehrung)
    body = [*summary(chapters, f), *(block for chapter in chapters for block in bind_chapter(chapter, tariff.swiss))]
    blocks = list(_numbered([*_with_table_appendix(body), *closing, *checklist(chapters, tariff.swiss, f)]))
    outputs = [
        {"output_type": "display_data", "metadata": {}, "data": {MIME: block}} for block in _with_references(blocks)
    ]
    cell: dict[str, Any] = {"cell_type": "code", "id": "bericht", "metadata": {}, "source": "", "execution_count": None}
    notebook = nbformat.from_dict(
        {"nbformat": 4, "nbformat_minor": 5, "metadata": {"pkvlib": _cover(tariff, moment, f)}, "cells": [cell]}
    )
    notebook.cells[0].outputs = outputs
    return notebook


def _cover(tariff: Tariff, moment: datetime, f: Formats) -> dict[str, Any]:
    units = [
        unit_title(unit) + ("" if unit.ages == range(MAX_AGE + 1) else f" (Alter {f.ranges(unit.ages)})")
        for unit in tariff.einheiten.values()
    ]
    facts = {
        "Tarif": tariff.tarif,
        "Einheiten": f.listing(units) if units != ["Gesamt"] else "",
        "Art": _ARTEN.get(tariff.art, tariff.art.capitalize()) if tariff.grundlagen else "",
        "Rechnungsgrundlagen ab": f.listing(map(f.date, tariff.grundlagen)),
        "Währung": tariff.waehrung,
        "Erstellt": f"{f.date(moment)}, {moment:%H:%M} Uhr UTC",
    }
    return {
        "title": tariff.titel or ("Aktuarieller Bericht" if tariff.swiss else "Technische Berechnungsgrundlage"),
        "name": tariff.name,
        "company": tariff.unternehmen or "",
        "facts": [[label, text] for label, text in facts.items() if text],
        "notice": _INVENTED if tariff.erfunden else "",
        "signers": ["Verantwortlicher Aktuar", *([] if tariff.swiss else ["Treuhänder"])],
        "region": "CH" if tariff.swiss else "DE",
        "timestamp": int(moment.timestamp()),
    }


def _with_table_appendix(blocks: Sequence[Block]) -> Iterator[Block]:
    """Long tables go to an appendix, and leave a reference behind."""
    moved: list[Block] = []
    for block in blocks:
        if block["kind"] == "table" and block.get("appendix"):
            moved.append(block | {"key": len(moved)})
            yield {"kind": "reference", "key": len(moved) - 1, "caption": block["caption"]}
        else:
            yield block
    if moved:
        yield {"kind": "heading", "level": 1, "text": "Tabellen", "appendix": True}
        yield from moved


def _numbered(blocks: Iterable[Block]) -> Iterator[Block]:
    counts: Counter[str] = Counter()
    path = [0] * 6
    chapter = heading = ""
    for n, block in enumerate(blocks):
        if block["kind"] == "heading":
            level, heading = block["level"], block["text"]
            if level == 1 and "number" not in block:
                kind = "appendix" if block.get("appendix") else "chapter"
                counts[kind] += 1
                chapter = ascii_uppercase[counts[kind] - 1] if block.get("appendix") else str(counts[kind])
            path[level - 1 :] = [path[level - 1] + 1, *[0] * (6 - level)]
            yield {"number": ".".join([chapter, *map(str, path[1:level])]), "anchor": f"abschnitt-{n}"} | block
        elif block["kind"] in ("table", "figure"):
            word = "Tabelle" if block["kind"] == "table" else "Abbildung"
            counts[word] += 1
            caption = (block["caption"] or heading) + (f" – {block['unit']}" if "unit" in block else "")
            yield block | {
                "label": f"{word} {counts[word]}",
                "anchor": f"{word.lower()}-{counts[word]}",
                "caption": caption,
            }
        else:
            yield block


def _with_references(blocks: Sequence[Block]) -> Iterator[Block]:
    moved = {block["key"]: block for block in blocks if block["kind"] == "table" and "key" in block}
    for block in blocks:
        yield (
            block | {key: moved[block["key"]][key] for key in ("label", "anchor")}
            if block["kind"] == "reference"
            else block
        )
