"""An executed cell's outputs as blocks."""

from collections.abc import Iterator, Mapping
from typing import Any

from pkvlib.display.blocks import MIME, Block
from pkvlib.publish.report import markdown


def cell_blocks(cell: Mapping[str, Any]) -> Iterator[Block]:
    """Ours as they are; prints, pictures and Markdown of a user's own as the nearest kind. Warnings stay behind."""
    for output in cell.get("outputs", ()):
        data = output.get("data", {})
        if output["output_type"] == "stream" and output["name"] == "stdout":
            yield {"kind": "verbatim", "text": output["text"].rstrip()}
        elif MIME in data:
            yield dict(data[MIME])
        elif "image/svg+xml" in data:
            yield {"kind": "figure", "caption": "", "svg": data["image/svg+xml"]}
        elif "image/png" in data:
            yield {"kind": "figure", "caption": "", "png": data["image/png"].strip()}
        elif "text/markdown" in data or "text/latex" in data:
            yield from markdown.to_blocks(data.get("text/markdown") or data["text/latex"])
        elif "text/plain" in data and not data["text/plain"].lstrip("[").startswith(("<matplotlib.", "<Axes")):
            yield {"kind": "verbatim", "text": data["text/plain"]}


def blocks_of(notebook: Mapping[str, Any], kind: str) -> list[Block]:
    outputs = (output for cell in notebook["cells"] for output in cell.get("outputs", ()))
    return [block for output in outputs if (block := output.get("data", {}).get(MIME)) and block["kind"] == kind]
