"""A notebook's Markdown as blocks."""

import re
from collections.abc import Iterator
from functools import lru_cache

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

from pkvlib.display.blocks import Block
from pkvlib.wording.text import BOLD, CODE, END, ITALIC, tex

_PARSER = MarkdownIt("commonmark", {"html": False}).enable("table").use(amsmath_plugin)
_PARSER.use(dollarmath_plugin, double_inline=True, allow_labels=False)
_MARKS = {"strong": BOLD, "em": ITALIC}
_TAG = re.compile(r"\\tag\{([^{}]*)\}")


@lru_cache(maxsize=2048)
def to_blocks(source: str) -> tuple[Block, ...]:
    """Raw HTML stays text. The blocks are shared: copy one before changing it."""
    return tuple(block for node in SyntaxTreeNode(_PARSER.parse(source)).children for block in _blocks(node))


def formula(source: str) -> Block:
    """`\\tag` and a bare `align` would vanish on the way to Typst, so they are taken care of here."""
    body = re.sub(r"\\(begin|end)\{equation\*?\}|\\nonumber", "", _TAG.sub("", source))
    body = re.sub(r"\\(begin|end)\{(?:align|gather|eqnarray)\*?\}", r"\\\1{aligned}", body)
    return {"kind": "formula", "tex": body.strip(), "values": {}, "tag": ", ".join(_TAG.findall(source))}


def _blocks(node: SyntaxTreeNode) -> Iterator[Block]:
    match node.type:
        case "heading":
            yield {"kind": "heading", "level": int(node.tag[1]), "text": _inline(node)}
        case "paragraph":
            yield from _paragraph(node.children[0])
        case "math_block" | "amsmath":
            yield formula(node.content)
        case "bullet_list" | "ordered_list":
            items = [[block for child in item.children for block in _blocks(child)] for item in node.children]
            yield {
                "kind": "list",
                "start": int(node.attrs.get("start", 1)) if node.tag == "ol" else None,
                "items": items,
            }
        case "blockquote":
            yield {
                "kind": "quote",
                "title": "",
                "blocks": [block for child in node.children for block in _blocks(child)],
            }
        case "fence" | "code_block":
            yield {"kind": "verbatim", "text": node.content.rstrip()}
        case "table":
            head, *rows = [row.children for part in node.children for row in part.children]
            yield {
                "kind": "table",
                "caption": "",
                "header": [_inline(cell) for cell in head],
                "align": ["right" if "right" in str(cell.attrs.get("style")) else "left" for cell in head],
                "rows": [[_inline(cell) for cell in row] for row in rows],
            }


def _paragraph(inline: SyntaxTreeNode) -> Iterator[Block]:
    """A displayed formula or a picture interrupts its paragraph."""
    text = ""
    for child in (*inline.children, None):
        if child is not None and child.type not in ("math_inline_double", "image"):
            text += _inline(child)
            continue
        if text.strip():
            yield {"kind": "text", "text": text.strip()}
        text = ""
        if child is not None and child.type == "image":
            yield {"kind": "picture", "source": str(child.attrs["src"]), "caption": _inline(child)}
        elif child is not None:
            yield formula(child.content)


def _inline(node: SyntaxTreeNode) -> str:
    inner = "".join(map(_inline, node.children))
    match node.type:
        case "text":
            return re.sub(r"(§|Abs\.|Nr\.|Satz|Anlage) (?=\d)|(?<=\d) (?=%)", "\\1\u00a0", node.content)
        case "softbreak":
            return " "
        case "hardbreak":
            return "\n"
        case "code_inline":
            return f"{CODE}{node.content}{END}"
        case "math_inline" | "math_inline_double":
            return tex(node.content.strip())
        case "link" if node.attrs["href"] != inner:
            return f"{inner} ({node.attrs['href']})"
    return f"{_MARKS[node.type]}{inner}{END}" if node.type in _MARKS else inner
