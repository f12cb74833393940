"""The sheets that a run's notebooks have drawn up, as one workbook."""

import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from xlsxwriter.worksheet import Worksheet

from pkvlib.display.nachrechnung.sheet import SUFFIX
from pkvlib.model import Tariff
from pkvlib.publish.records import Done
from pkvlib.publish.report.outputs import blocks_of
from pkvlib.spreadsheets import add_sheet, workbook, write_value
from pkvlib.wording.text import unit_title

FILE = "nachrechnung.xlsx"
_INK = "#1f4e79"
_ROLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14, "font_color": _INK},
    "header": {"bold": True, "font_color": "white", "bg_color": _INK, "text_wrap": True, "align": "right"},
    "section": {"bold": True, "font_color": "white", "bg_color": _INK},
    "label": {},
    "key": {"bold": True},
    "input": {"bg_color": "#fff6d5", "font_color": "#0000c0", "locked": False},
    "formula": {"align": "right"},
    "ours": {"font_color": "#5f6b76", "bg_color": "#eef2f6", "align": "right"},
    "difference": {"font_color": "#5f6b76", "bg_color": "#eef2f6", "italic": True},
}
_LEGEND = (
    ("input", "Eingabe", "Eine Änderung wirkt auf die Formeln ihres Blattes."),
    ("label", "Formel", "Sie rundet, wie der Tarif es vorsieht."),
    (
        "difference",
        "pkvlib und Differenz",
        "Der Wert des Berichts. Die Differenz ist null, solange keine Eingabe geändert ist.",
    ),
)


class _Worksheet(Worksheet):
    def _prepare_formula(self, formula: str, expand_future_functions: bool = False) -> str:
        """Our formulas use none of the newer functions that xlsxwriter would search each of them for."""
        return formula


def write_recalculation(tariff: Tariff, done: Done, run: Path) -> None:
    """Nothing is written if no notebook has a sheet."""
    sheets = [(task, json.loads(block["content"])) for task, notebook in done for block in blocks_of(notebook, "sheet")]
    if not sheets:
        return
    with workbook(run / FILE) as book:
        book.worksheet_class = _Worksheet
        style = cache(
            lambda role, numbers="": book.add_format(_ROLES[role] | ({"num_format": numbers} if numbers else {}))
        )
        cover, listed = add_sheet(book, "Übersicht"), []
        for number, (task, content) in enumerate(sheets, 1):
            unit = unit_title(task.chapter.unit)
            sheet = add_sheet(book, f"{number} {content['title']} {unit}")
            heading = f"{tariff.tarif}: {task.method.title} – {unit}"
            _fill(sheet, content, f"_{number}", style, [heading, f"{content['remark']} Beträge in {tariff.waehrung}."])
            for name, cells in content["names"].items():
                book.define_name(f"{name}_{number}", f"='{sheet.get_name()}'!{cells}")
            listed.append((sheet.get_name(), f"{task.method.title} – {unit} (Kapitel {task.entry.key})"))
        _cover(cover, tariff, listed, style)


def _fill(sheet: Any, content: dict[str, Any], suffix: str, style: Any, headings: Sequence[str]) -> None:
    sheet.write_string(0, 0, headings[0], style("title"))
    sheet.write_string(1, 0, headings[1])
    for row, column, role, numbers, value, formula in content["cells"]:
        look = style("section" if role == "header" and not column else role, numbers)
        if formula is None:
            write_value(sheet, row, column, value, look)
        else:
            sheet.write_formula(row, column, formula.replace(SUFFIX, suffix), look, value)
    for columns, width in (("A:A", 40), ("B:D", 17), ("E:E", 3), ("F:F", 7), ("G:BZ", 15)):
        sheet.set_column(columns, width)
    sheet.set_row(content["frozen"] - 1, 32)
    sheet.freeze_panes(content["frozen"], 0)
    sheet.set_landscape()


def _cover(sheet: Any, tariff: Tariff, listed: Sequence[tuple[str, str]], style: Any) -> None:
    sheet.hide_gridlines(2)
    sheet.set_column("A:A", 34)
    sheet.set_column("B:B", 90)
    sheet.write_string(0, 0, "Nachrechnung", style("title"))
    sheet.write_string(1, 0, f"{tariff.name} ({tariff.tarif})" + " – erfundenes Muster" * tariff.erfunden)
    for row, (role, kind, meaning) in enumerate(_LEGEND, 3):
        sheet.write_string(row, 0, kind, style(role))
        sheet.write_string(row, 1, meaning)
    sheet.write_string(7, 0, "Jedes Blatt rechnet für sich. Die Namen seiner Bereiche enden auf seine Nummer.")
    for row, (name, words) in enumerate(listed, 9):
        sheet.write_url(row, 0, f"internal:'{name}'!A1", string=name)
        sheet.write_string(row, 1, words)
