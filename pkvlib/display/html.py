"""Blocks as HTML, the same in JupyterLab and in the report. The two differ only in who sets the formulas."""

import base64
import re
from collections.abc import Callable, Mapping
from html import escape
from pathlib import Path

from pkvlib.display.blocks import Block
from pkvlib.wording.statements import STATUS_WORDS
from pkvlib.wording.text import BOLD, CODE, ITALIC, MATH, plain, runs

STYLE = Path(__file__).with_name("style.css").read_text(encoding="utf-8")
PLACEHOLDER = re.compile(r"<(\w+)>")

Typesetter = Callable[
    [str, Mapping[str, str], bool], str
]  # a formula, the values put into it, and whether it stands alone
_NUMBER = re.compile(r"[\d.,+−]+")
_TAGS = {BOLD: "b", ITALIC: "i", CODE: "code"}


def for_mathjax(formula: str, values: Mapping[str, str], display: bool) -> str:
    def value(found: re.Match[str]) -> str:
        if found[1] not in values:
            return found[0]
        return r"\text{" + re.sub(r"([{}$])", r"\\\1", values[found[1]].replace("\\", "∖")).replace("%", "％") + "}"

    mark = "$$" if display else "$"
    return mark + escape(PLACEHOLDER.sub(value, formula)) + mark


class Html:
    def __init__(self, typeset: Typesetter = for_mathjax) -> None:
        self.typeset = typeset

    def text(self, text: str) -> str:
        if _NUMBER.fullmatch(text):  # as most cells are
            return text
        parts = []
        for run, marks in runs(text):
            part = self.typeset(run, {}, False) if MATH in marks else escape(run).replace("\n", "<br>")
            if MATH not in marks and self.typeset is for_mathjax:  # MathJax pairs no delimiters across elements
                part = re.sub(r"[$\\]", r"<span>\g<0></span>", part)
            for mark in marks.replace(MATH, ""):
                part = f"<{_TAGS[mark]}>{part}</{_TAGS[mark]}>"
            parts.append(part)
        return "".join(parts)

    def block(self, block: Block) -> str:
        return getattr(self, f"_{block['kind']}")(block)

    def _text(self, block: Block) -> str:
        return f"<p>{self.text(block['text'])}</p>"

    _skipped = _text

    def _headline(self, block: Block) -> str:
        return f'<p class="note">Für die Zusammenfassung – {self.text(block["label"])}: {self.text(block["text"])}</p>'

    def _duties(self, block: Block) -> str:
        subjects = "; ".join(self.text(f"{each['provision']}, {each['subject']}") for each in block["open"])
        return f'<p class="note">Für die Prüfliste – nicht geprüft: {subjects}</p>' if subjects else ""

    def _formula(self, block: Block) -> str:
        tag = f"<span>({escape(block['tag'])})</span>" if block.get("tag") else ""
        return f'<div class="formula"><div>{self.typeset(block["tex"], block["values"], True)}</div>{tag}</div>'

    def _finding(self, block: Block) -> str:
        head = f"{self.text(block.get('provision') or block['rule'])} – {self.text(block['subject'])}."
        return (
            f'<div class="finding {block["status"]}"><b>{STATUS_WORDS[block["status"]]}</b>'
            f"<div><b>{head}</b> {self.text(block['text'])}</div></div>"
        )

    def _caption(self, block: Block) -> str:
        label = f"<b>{block['label']}</b> " if "label" in block else ""
        return f"<figcaption>{label}{self.text(block['caption'])}</figcaption>"

    def _framed(self, block: Block, inner: str) -> str:
        anchor = f' id="{block["anchor"]}"' if "anchor" in block else ""
        note = f'<p class="note">{self.text(block["note"])}</p>' if block.get("note") else ""
        return f"<figure{anchor}>{inner}{note}</figure>"

    def _figure(self, block: Block) -> str:
        data = block.get("png") or base64.b64encode(block["svg"].encode()).decode()
        source = f"data:image/{'png' if 'png' in block else 'svg+xml'};base64,{escape(data)}"
        return self._framed(
            block, f'<img alt="{escape(plain(block["caption"]))}" src="{source}">{self._caption(block)}'
        )

    def _table(self, block: Block) -> str:
        sides = [' class="right"' if side == "right" else "" for side in block["align"]]

        def row(cells: list[str], tag: str) -> str:
            return (
                "<tr>"
                + "".join(f"<{tag}{s}>{self.text(c)}</{tag}>" for s, c in zip(sides, cells, strict=True))
                + "</tr>"
            )

        body = "\n".join(row(cells, "td") for cells in block["rows"])
        kind = ' class="total"' if block.get("total") else ""
        table = f"<table{kind}><thead>{row(block['header'], 'th')}</thead><tbody>{body}</tbody></table>"
        return self._framed(block, f'{self._caption(block)}<div class="scroll">{table}</div>')
