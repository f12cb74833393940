"""One chapter from its units' notebooks: the explanation once, then each unit's figures."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from pkvlib.display.blocks import Block
from pkvlib.errors import InputError
from pkvlib.publish.report import markdown
from pkvlib.publish.report.outputs import blocks_of, cell_blocks
from pkvlib.wording.numbers import Formats

NOTEBOOK_ONLY = "notebook-only"  # the tag of a cell that is not part of the report
OPTIONAL = "optional"  # the tag of a Markdown cell that is left out if the code after it shows nothing
_UNSEEN = ("opening", "headline", "skipped", "sheet", "duties")

Notebook = Mapping[str, Any]


@dataclass(frozen=True)
class Executed:
    """A chapter's notebooks, by their unit's title."""

    key: str
    title: str
    kommentar: str | None
    notebooks: Mapping[str, Notebook]


def bind_chapter(chapter: Executed, swiss: bool) -> Iterator[Block]:
    skipped = {unit: blocks[:1] for unit, nb in chapter.notebooks.items() if (blocks := blocks_of(nb, "skipped"))}
    cells = {unit: nb["cells"] for unit, nb in chapter.notebooks.items() if unit not in skipped}
    several = len(chapter.notebooks) > 1
    yield {"kind": "heading", "level": 1, "text": chapter.title}
    opening: list[Block] = [
        {"kind": "text", "text": f"{_names(units)}: {blocks[0]['text']}" if several else blocks[0]["text"]}
        for units, blocks in _alike(skipped)
    ]
    if several and len(cells) == 1:
        opening.append({"kind": "text", "text": f"Das Folgende gilt für die Einheit {_names(list(cells))}."})
    if chapter.kommentar:
        paragraphs = [{"kind": "text", "text": text.strip()} for text in chapter.kommentar.split("\n\n")]
        opening.append({"kind": "quote", "title": "Kommentar des Aktuariats", "blocks": paragraphs})
    first: Sequence[Mapping[str, Any]] = next(iter(cells.values()), [])
    for explanation, code in _sections(first):
        shown = {unit: _shown([own[n] for n in code]) for unit, own in cells.items()}
        for n in explanation:
            if any(shown.values()) or OPTIONAL not in first[n]["metadata"].get("tags", ()):
                for block in _explained(first[n], swiss):
                    if block["kind"] == "heading":  # the chapter's remarks close its introduction
                        yield from opening
                        opening = []
                    yield block
        if several:  # what holds for all units, such as the counts in a file, stands once before them
            yield from {b["text"]: b for blocks in shown.values() for b in blocks if b.get("common")}.values()
            shown = {unit: [b for b in blocks if not b.get("common")] for unit, blocks in shown.items()}
        for units, blocks in _alike(shown):
            if len(cells) > 1:
                yield {"kind": "unit", "text": _names(units)}
            for block in blocks:
                yield block | {"unit": _names(units)} if several else block
    yield from opening


def _sections(cells: Sequence[Mapping[str, Any]]) -> Iterator[tuple[list[int], list[int]]]:
    """The positions of some Markdown cells, and of the code cells that follow them."""
    kept = [n for n, cell in enumerate(cells) if NOTEBOOK_ONLY not in cell["metadata"].get("tags", ())]
    explanation: list[int] = []
    for kind, group in groupby((n for n in kept if cells[n]["cell_type"] != "raw"), lambda n: cells[n]["cell_type"]):
        if kind == "markdown":
            explanation = list(group)
        else:
            yield explanation, list(group)
            explanation = []
    yield explanation, []


def _shown(cells: Sequence[Mapping[str, Any]]) -> list[Block]:
    return [block for cell in cells for block in cell_blocks(cell) if block["kind"] not in _UNSEEN]


def _explained(cell: Mapping[str, Any], swiss: bool) -> Iterator[Block]:
    for block in markdown.to_blocks(cell["source"].replace("ß", "ss") if swiss else cell["source"]):
        if block["kind"] == "picture":
            png = cell.get("attachments", {}).get(block["source"].removeprefix("attachment:"), {}).get("image/png")
            if png is None:
                raise InputError(
                    f"the picture {block['source']} is not in the notebook. Paste it into the cell as PNG."
                )
            yield {"kind": "figure", "caption": block["caption"], "png": png}
        elif block["kind"] != "heading" or block["level"] > 1:
            yield block


def _alike(by_unit: Mapping[str, list[Block]]) -> list[tuple[list[str], list[Block]]]:
    """Units that show the very same stand together."""
    groups: list[tuple[list[str], list[Block]]] = []
    for unit, blocks in by_unit.items():
        if twin := next((units for units, other in groups if other == blocks), None):
            twin.append(unit)
        elif blocks:
            groups.append(([unit], blocks))
    return groups


def _names(units: Sequence[str]) -> str:
    return Formats().listing(units)
