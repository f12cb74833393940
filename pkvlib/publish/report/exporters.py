"""nbconvert exporters for the bound notebook."""

from collections.abc import Iterable, Iterator
from typing import Any

from nbconvert.exporters import Exporter
from traitlets import List

from pkvlib.display.blocks import MIME, Block
from pkvlib.publish.report import html_page, pdf_source, typesetting
from pkvlib.publish.report.typesetting import Formula
from pkvlib.wording.text import MATH, runs


class _BoundExporter(Exporter):
    default_preprocessors: Any = List([])  # the bound notebook has no code to strip

    def from_notebook_node(self, nb: Any, resources: Any = None, **kw: Any) -> tuple[Any, Any]:
        blocks = [output["data"][MIME] for cell in nb.cells for output in cell.outputs]
        resources = self._init_resources(resources)
        return self.render(nb.metadata["pkvlib"], blocks, list(_formulas(blocks))), resources

    def render(self, cover: dict[str, Any], blocks: list[Block], formulas: list[Formula]) -> bytes:
        raise NotImplementedError


class HtmlExporter(_BoundExporter):
    """One file that works offline."""

    output_mimetype = "text/html"

    def render(self, cover: dict[str, Any], blocks: list[Block], formulas: list[Formula]) -> bytes:
        return html_page.page(cover, blocks, typesetting.pictures(formulas)).encode()


class PdfExporter(_BoundExporter):
    """PDF/A-2b, without TeX."""

    output_mimetype = "application/pdf"

    def render(self, cover: dict[str, Any], blocks: list[Block], formulas: list[Formula]) -> bytes:
        typesetting.convert(formulas)
        typesetting.forget_old_layouts()
        source = pdf_source.document(cover, blocks)
        return typesetting.compile_source(
            source, format="pdf", pdf_standards="a-2b", timestamp=cover["timestamp"], pdf_tags=False
        )


def _formulas(value: Any) -> Iterator[Formula]:
    if isinstance(value, str):
        if MATH in value:
            yield from ((run, (), False) for run, marks in runs(value) if MATH in marks)
    elif isinstance(value, dict) and value.get("kind") == "formula":
        yield value["tex"], tuple(value["values"].items()), True
    elif isinstance(value, Iterable):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _formulas(each)
