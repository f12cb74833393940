"""The document as Typst source. All text goes in as string literals; the look is in templates/bericht.typ."""

import base64
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

from pkvlib.display.blocks import Block
from pkvlib.publish.report.table_layout import breakable, is_long, layout
from pkvlib.publish.report.typesetting import math, string
from pkvlib.wording.statements import STATUS_WORDS
from pkvlib.wording.text import BOLD, CODE, ITALIC, MATH, runs

_STYLES = {BOLD: "strong", ITALIC: "emph"}


def document(cover: Mapping[str, Any], blocks: Sequence[Block]) -> str:
    words = ", ".join(
        f"{key}: {string(breakable(cover[key]))}" for key in ("title", "name", "company", "notice", "region")
    )
    facts = _array(_array(map(_text, fact)) for fact in cover["facts"])
    head = f"#show: bericht.with({words}, facts: {facts}, signers: {_array(map(string, cover['signers']))})"
    return f'#import "bericht.typ": *\n{head}\n\n{_blocks(blocks)}'


def _array(items: Iterable[str]) -> str:
    return "(" + "".join(f"{item}," for item in items) + ")"


def _text(text: str) -> str:
    """An expression for marked text."""
    parts = []
    for run, marks in runs(text):
        part = f"[{math((run, (), False))}]" if MATH in marks else string(breakable(run) if len(run) > 32 else run)
        part = f"raw({part})" if CODE in marks else part
        for mark in marks:
            part = f"{_STYLES[mark]}({part})" if mark in _STYLES else part
        parts.append(part)
    return parts[0] if len(parts) == 1 else "[" + "".join(f"#{part};" for part in parts) + "]"


def _blocks(blocks: Sequence[Block]) -> str:
    """A sentence that leads to a formula stays on its page."""
    leading = [b["kind"] == "text" and after["kind"] == "formula" for b, after in pairwise(blocks)]
    return "\n\n".join(
        f"#block(sticky: true, width: 100%, par({_text(block['text'])}))" if sticky else f"#{_block(block)}"
        for block, sticky in zip(blocks, [*leading, False], strict=False)
    )


def _block(block: Block) -> str:
    match block["kind"]:
        case "text":
            return f"par({_text(block['text'])})"
        case "heading":
            return f"section({block['level']}, {string(block.get('number', ''))}, {_text(block['text'])})"
        case "unit":
            return f"unit({_text(block['text'])})"
        case "formula":
            markup = math((block["tex"], tuple(block["values"].items()), True))
            return f"formula([{markup}], {string(block.get('tag') or '')})"
        case "finding":
            head = _text(f"{block.get('provision') or block['rule']} – {block['subject']}.")
            return f'finding("{block["status"]}", "{STATUS_WORDS[block["status"]]}", {head}, {_text(block["text"])})'
        case "reference":
            return f"par[#{_text(block['caption'])};: #link(<{block['anchor']}>)[{block['label']}] im Anhang.]"
        case "list":
            items = ", ".join(f"[{_blocks(item)}]" for item in block["items"])
            return f"list({items})" if block["start"] is None else f"enum(start: {block['start']}, {items})"
        case "quote":
            return f"remark({_text(block['title'])})[{_blocks(block['blocks'])}]"
        case "verbatim":
            return f"verbatim({string(breakable(block['text']))})"
        case "figure":
            data = string(block["svg"]) if "svg" in block else _array(map(str, base64.b64decode(block["png"])))
            return f'picture({_caption(block)}, bytes({data}), "{"svg" if "svg" in block else "png"}")'
    return _table(block)


def _caption(block: Block, continued: bool = False) -> str:
    caption = block["caption"] + (" (Fortsetzung)" if continued else "")
    return (
        f"{string(block.get('label', ''))}, {_text(caption)}, {_text(block['note']) if block.get('note') else 'none'}"
    )


def _table(block: Block) -> str:
    parts = []
    for n, part in enumerate(layout(block)):
        rows = [[_text(row[c]) for c in part.columns] for row in (block["header"], *block["rows"])]
        arguments = [
            _caption(block, continued=n > 0),
            _array(f"{width:.2f}em" for width in part.widths),
            _array(block["align"][c] for c in part.columns),
            _array(rows[0]),
            _array(cell for row in rows[1:] for cell in row),
            f"total: {str(bool(block.get('total'))).lower()}",
            f"breakable: {str(is_long(block)).lower()}",
        ]
        anchor = f"<{block['anchor']}>" if "anchor" in block and not n else ""
        parts.append(f"#tabular({', '.join(arguments)}){anchor}")
    return "[" + "\n".join(parts) + "]"
