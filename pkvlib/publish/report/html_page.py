"""The document as one HTML page."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from pkvlib.display.blocks import Block
from pkvlib.display.html import STYLE, Html
from pkvlib.publish.pages import render
from pkvlib.publish.report.typesetting import Formula


def page(cover: Mapping[str, Any], blocks: Sequence[Block], pictures: Mapping[Formula, str]) -> str:
    html = _DocumentHtml(lambda tex, values, display: pictures[tex, tuple(values.items()), display])
    contents = [b | {"html": html.text(b["text"])} for b in blocks if b["kind"] == "heading" and b["level"] <= 2]
    return render("bericht.html.j2", cover=cover, style=STYLE, contents=contents, body=html.blocks(blocks))


class _DocumentHtml(Html):
    """Adds the kinds of block that only a bound document has."""

    def blocks(self, blocks: Sequence[Block]) -> str:
        return "\n".join(map(self.block, blocks))

    def _heading(self, block: Block) -> str:
        level = min(block["level"] + 1, 6)
        number = f'<span class="number">{block["number"]}</span> ' if block.get("number") else ""
        return f'<h{level} id="{block.get("anchor", "")}">{number}{self.text(block["text"])}</h{level}>'

    def _unit(self, block: Block) -> str:
        return f'<p class="unit">{self.text(block["text"])}</p>'

    def _reference(self, block: Block) -> str:
        return f'<p>{self.text(block["caption"])}: <a href="#{block["anchor"]}">{block["label"]}</a> im Anhang.</p>'

    def _list(self, block: Block) -> str:
        items = "".join(f"<li>{self.blocks(item)}</li>" for item in block["items"])
        return f"<ul>{items}</ul>" if block["start"] is None else f'<ol start="{block["start"]}">{items}</ol>'

    def _quote(self, block: Block) -> str:
        title = f"<p><b>{self.text(block['title'])}</b></p>" if block["title"] else ""
        return f"<blockquote>{title}{self.blocks(block['blocks'])}</blockquote>"

    def _verbatim(self, block: Block) -> str:
        return f"<pre>{escape(block['text'])}</pre>"
