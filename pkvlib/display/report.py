"""The one object through which a notebook speaks."""

import json
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any, Literal, NoReturn

import pandas as pd
from IPython.display import display
from matplotlib.axes import Axes

from pkvlib.display import figures, results, tables
from pkvlib.display.blocks import MIME, Block
from pkvlib.display.html import PLACEHOLDER, STYLE, Html
from pkvlib.display.nachrechnung.sheet import Sheet
from pkvlib.methods.ergebnis import Ergebnis
from pkvlib.methods.rechnung import Rechnung
from pkvlib.model import Finding, Status
from pkvlib.model.setting import Setting
from pkvlib.wording import Formula
from pkvlib.wording import sentences as paragraph
from pkvlib.wording.numbers import Formats
from pkvlib.wording.quantities import QUANTITIES
from pkvlib.wording.text import plain, typed_text, unit_title


class Report:
    """Shows sentences, formulas, tables, figures and findings, and records results.

    It is made from a method's class, whose quantities then head the columns and label the axes, or from a chapter.
    All text is plain text, but for what `tex` and `bold` return. `formats` writes numbers in the tariff's usage.
    """

    def __init__(self, setting: Setting | Rechnung[Any, Any]) -> None:
        self._rechnung = setting if isinstance(setting, Rechnung) else None
        self._quantities = {**QUANTITIES, **setting.quantities} if isinstance(setting, Rechnung) else {}
        self._findings: set[str] = set()  # those shown so far
        setting = setting.chapter if isinstance(setting, Rechnung) else setting
        self.formats = Formats(setting.tariff.waehrung)
        self._setting = setting
        self._kennzahlen: dict[str, Any] = {}
        rows = [(c.name, typed_text(c.typed), c.origin) for c in setting.choices if c.typed is not None]
        intro = {
            "kind": "text",
            "text": f"Tarif {setting.tariff.name} ({setting.tariff.tarif}), Einheit {unit_title(setting.unit)}.",
        }
        table = {"kind": "table", "caption": "Parameter", **tables.from_rows(["Name", "Wert", "Herkunft"], rows)}
        html = Html().block(intro) + (Html().block(table) if rows else "")
        self._show({"kind": "opening"}, f"<style>{STYLE}</style>{html}")

    def _show(self, block: Block, html: str | None = None) -> None:
        if self._setting.tariff.swiss:
            block = json.loads(json.dumps(block, ensure_ascii=False).replace("ß", "ss"))
        html = Html().block(block) if html is None else html
        words = plain(block.get("text") or block.get("caption") or block["kind"])
        display({MIME: block, "text/html": f'<div class="pkv">{html}</div>', "text/plain": words}, raw=True)

    def title(self, unit: str) -> str:
        """One of the tariff's units, as the report calls it."""
        return unit_title(self._setting.tariff.unit(unit))

    def say(self, *sentences: str | Literal[False] | None) -> None:
        """A paragraph. What is empty or false is left out, so that `condition and "…"` serves as a sentence."""
        if text := paragraph(*sentences):
            self._show({"kind": "text", "text": text})

    def paragraphs(self, texts: Iterable[str]) -> None:
        """A paragraph for each text."""
        for text in texts:
            self.say(text)

    def formula(self, template: str, /, **values: object) -> None:
        """A formula in TeX, with each `<name>` replaced by the text given for it."""
        names = PLACEHOLDER.findall(template)
        if missing := [name for name in names if name not in values]:
            raise ValueError(f"the formula lacks a value for: {', '.join(missing)}")
        self._show({"kind": "formula", "tex": template, "values": {name: str(values[name]) for name in names}})

    def derivation(self, steps: Iterable[Formula | str]) -> None:
        """A worked example, as a method gives it: sentences, and formulas with their numbers."""
        for step in steps:
            if isinstance(step, Formula):
                self.formula(step.tex, **step.values)
            else:
                self.say(step)

    def table(
        self,
        caption: str,
        frame: pd.DataFrame | pd.Series,
        columns: Mapping[Any, tables.Heading] | Sequence[Any] | None = None,
        *,
        note: str = "",
        total: bool = False,
        appendix: bool = False,
    ) -> None:
        """All rows of a frame, with the columns named; a named index counts as a column.

        A column that is one of the method's quantities brings its heading and places. Or map each column to a heading,
        or to `(heading, format)`: a number of places, "2%" or "+2%" for per cent, or a function.
        `total` sets off the last row; `appendix` moves a long table to the end of the document.
        """
        body = tables.from_frame(frame, columns, self.formats, self._quantities)
        self._show({"kind": "table", "caption": caption, "note": note, "total": total, "appendix": appendix, **body})

    def rows(
        self,
        caption: str,
        header: Sequence[str],
        rows: Sequence[Sequence[object]],
        *,
        note: str = "",
        total: bool = False,
    ) -> None:
        """A table whose cells are already text."""
        self._show(
            {"kind": "table", "caption": caption, "note": note, "total": total, **tables.from_rows(header, rows)}
        )

    @contextmanager
    def figure(
        self, caption: str, *, x: str, y: str, percent: str = "", height: float = 2.6, note: str = ""
    ) -> Iterator[Axes]:
        """Axes to draw on. `x` and `y` label them, with units; a quantity's name gives its label.

        `percent` names the axes that show fractions: "y", "xy".
        """
        x, y = (
            self._quantities[axis].axis_label(self.formats) if axis in self._quantities else axis for axis in (x, y)
        )
        with figures.canvas(x, y, height) as ax:
            yield ax
            svg = figures.finish(ax, self.formats, percent)
        self._show({"kind": "figure", "caption": caption, "note": note, "svg": svg})

    def lines(self, caption: str, data: pd.DataFrame | pd.Series | Mapping[Any, pd.Series], **axes: Any) -> None:
        """A line for each column, over the index. Other arguments are those of `figure`."""
        with self.figure(caption, **axes) as ax:
            figures.draw_lines(ax, pd.DataFrame(data), legend=not isinstance(data, pd.Series))

    def bars(
        self,
        caption: str,
        data: pd.DataFrame | pd.Series | Mapping[Any, pd.Series],
        *,
        stacked: bool = False,
        **axes: Any,
    ) -> None:
        """Bars for each column, over the index. Other arguments are those of `figure`."""
        with self.figure(caption, **axes) as ax:
            figures.draw_bars(ax, pd.DataFrame(data), legend=not isinstance(data, pd.Series), stacked=stacked)

    def ranges(self, caption: str, data: Mapping[str, pd.DataFrame], **axes: Any) -> None:
        """Points with whiskers, from frames of low end, middle and high end. Other arguments are those of `figure`."""
        with self.figure(caption, **axes) as ax:
            figures.draw_ranges(ax, data)

    def finding(self, finding: Finding, subject: str, text: str) -> None:
        """The outcome of a check: `subject` in a few words, `text` in sentences built from the result."""
        self._findings.add(self._key(finding.worded(subject, text)))
        self._show(_finding_block(finding.worded(subject, text)))

    def findings(self, verdicts: Iterable[Finding | str] | pd.DataFrame) -> None:
        """What a method's checks yield, or rows of a result's `befunde`."""
        if isinstance(verdicts, pd.DataFrame):
            rows = verdicts[
                ["regel", "status", "wert", "grenze", "gegenstand", "text", "fundstelle", "pflicht"]
            ].itertuples(index=False)
            verdicts = [Finding(rule, Status(status), *rest) for rule, status, *rest in rows]
        for verdict in verdicts:
            if isinstance(verdict, Finding):
                self.finding(verdict, verdict.subject, verdict.text)
            else:
                self.say(verdict)

    def result(self, ergebnis: Ergebnis) -> None:
        """Archives a method's result, and gives its headlines to the summary and its duties to the checklist.

        A finding that no cell has shown is shown here, so that none is lost with a deleted cell.
        """
        findings = (each for each in ergebnis.verdicts if isinstance(each, Finding))
        self.findings([each for each in findings if self._key(each) not in self._findings])
        self._show({"kind": "duties", "open": [_finding_block(each) for each in ergebnis.offene_pflichten]})
        for name, table, personal in ergebnis.tabellen():
            self.record(name, table, personal=personal)
        if ergebnis.kennzahlen:
            self.kennzahlen(**ergebnis.kennzahlen)
        for each in ergebnis.headlines:
            self.headline(each.label, each.text, overview=each.overview)

    def _key(self, finding: Finding) -> str:
        """The same for a finding and for its row in `befunde`."""
        return plain(f"{finding.rule} {finding.status} {finding.subject} {finding.text}").replace("ß", "ss")

    def headline(self, label: str, text: str, *, overview: float | str | None = None) -> None:
        """A result for the one-page summary; with `overview`, the value to sort by in the archive's overview too."""
        self._show({"kind": "headline", "label": label, "text": text, "overview": results.jsonable(overview)})

    def data_notes(self) -> None:
        """Says what was counted in the data read so far, if anything: rows left out, recoveries, the very old."""
        for reading in self._setting.readings:
            if counted := "; ".join(f"{note.german}: {self.formats.number(n)}" for note, n in reading.counts):
                path = Path(reading.path)
                foreign = path.name and path.parent != self._setting.tariff.path.parent
                text = f"In {f'{path.parent.name}/' if foreign else ''}{path.name or 'den Daten'} gezählt – {counted}."
                self._show({"kind": "text", "text": text, "common": True})

    def record(self, name: str, frame: pd.DataFrame | pd.Series, *, personal: bool = False) -> None:
        """Archive a table, unrounded: as CSV, or as Parquet if it has a row for each person. Nothing is shown."""
        results.write_table(name, frame, personal)

    def record_workbook(self, name: str, sheets: Mapping[str, pd.DataFrame]) -> None:
        """Archive some tables as one xlsx file."""
        results.write_workbook(name, sheets)

    def sheet(self, sheet: Sheet) -> None:
        """Add a sheet to the run's nachrechnung.xlsx."""
        note = f'<p class="note">Für nachrechnung.xlsx – Blatt {sheet.title}</p>'
        self._show({"kind": "sheet", "content": json.dumps(sheet.content())}, note)

    def kennzahlen(self, **values: Any) -> None:
        """Archive single results. Later calls add to earlier ones."""
        self._kennzahlen |= values
        results.write_figures(self._kennzahlen)

    def skip_unless_applicable(self) -> None:
        """Ends the notebook, with the reason, if the method does not apply to this unit."""
        if self._rechnung and (ergebnis := self._rechnung.ausgelassen()):
            self.result(ergebnis)
            self.skip(ergebnis.ausgelassen)

    def skip(self, reason: str) -> NoReturn:
        """Say why the method does not apply to this unit, and end the notebook."""
        self._show({"kind": "skipped", "text": reason})
        warnings.filterwarnings("ignore", "To exit: use")
        raise SystemExit(0)


def _finding_block(finding: Finding) -> Block:
    return {"kind": "finding", **results.jsonable(asdict(finding))}
