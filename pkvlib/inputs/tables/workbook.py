"""Excel workbooks. Calamine reads the values; openpyxl looks again where formulas or formats matter."""

import io
import re
import struct
import warnings
import zipfile
from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from pkvlib.inputs.names import find, suggest
from pkvlib.inputs.scalars import scaled
from pkvlib.inputs.tables.grid import BROKEN, HEAD, NATIVE, Grid, Row, block
from pkvlib.model import InputError

MAX_UNPACKED = 2**30
MAX_CELLS = 50_000_000  # in the rectangle that a sheet spans

_NO_VALUE = BROKEN + "a formula without a stored value. Open the workbook in Excel, recalculate and save it."
_FORMULA = rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f\b[^>]*/>)\s*"
_UNCALCULATED = re.compile(_FORMULA + rb"(?!\s|<(?:\w+:)?v>[^<])")
_NONZERO = re.compile(_FORMULA + rb"<(?:\w+:)?v>(?!0<)[^<]")
_PADDED = re.compile(rb'formatCode="0{2,}"')
_PERCENT = re.compile(rb'xf numFmtId="(?:9|10)"|formatCode="[^"]*%')
# In xls: the record that starts a sheet, and those of a formula or a constant that is an error, with row and column
_XLS_SHEET = re.compile(rb"\x09\x08\x10\x00\x00\x06[\x10\x40]\x00")
_XLS_ERROR = re.compile(rb"(?s)\x06\x00..(....)..\x02\x00.\x00..\xff\xff|\x05\x02\x08\x00(....)...\x01")


def open_workbook(path: Path, name: str, sheet: str | None, rate: Callable[[Sequence[Row]], int]) -> Grid:
    """The named sheet; else the only one that holds the wanted header best."""
    data = path.read_bytes()
    try:
        xlsx = data.startswith(b"PK")
        doubts = _inspect(data, name) if xlsx else set()
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        title = _choose(book, name, sheet, rate)
        rows = _cells(book, title)
        percent_header = any("%" in cell for cells in list(rows.values())[:HEAD] for cell in cells)
        if not xlsx:
            _mark_xls_errors(data, book.sheet_names.index(title), rows)
        elif doubts - {"percent"} or (doubts and percent_header):
            _look_again(data, title, rows, "placeholders" in doubts, percent_header)
    except InputError:
        raise
    except (CalamineError, zipfile.BadZipFile, KeyError, OSError, ValueError, SyntaxError, RuntimeError) as error:
        raise InputError(
            f"{name} cannot be read as a workbook ({error}). Save it again as xlsx, without a password."
        ) from None
    table = sorted(rows.items())
    return Grid(table[:HEAD], lambda learned: iter([block(table, learned.width)]), sheet=title, formats_known=xlsx)


def _inspect(data: bytes, name: str) -> set[str]:
    """Hold the limits before anything is unpacked, and name what the values alone will not tell."""
    doubts = set()
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED:
            raise InputError(f"{name} unpacks to more than the limit of 1 GiB. Save the table as CSV or Parquet.")
        names = archive.namelist()
        if "xl/workbook.xml" not in names:  # in ods and xlsb, errors and percentages would go unseen
            raise InputError(f"{name} is a packed file, but no xlsx workbook. Save the table as xlsx or CSV.")
        recalculate = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
        styles = archive.read("xl/styles.xml") if "xl/styles.xml" in names else b""
        doubts |= {"padded"} if _PADDED.search(styles) else set()
        doubts |= {"percent"} if _PERCENT.search(styles) else set()
        for part in names:
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", part):
                xml = archive.read(part)
                _hold_extent(xml, name)
                if b't="e"' in xml:
                    doubts.add("errors")
                if re.search(rb"[<:]f[ >]", xml):
                    doubts |= {"formulas"} if _UNCALCULATED.search(xml) else set()
                    # Some writers store 0 for every formula and leave the calculation to Excel.
                    doubts |= {"placeholders"} if recalculate and not _NONZERO.search(xml) else set()
    return doubts


def _hold_extent(xml: bytes, name: str) -> None:
    far = set(re.findall(rb' r="([A-Z]{2,3})\d+"[^>/]*>', xml))
    width = max([26, *(sum((c - 64) * 26**n for n, c in enumerate(reversed(letters))) for letters in far)])
    height = max(map(int, re.findall(rb' r="[A-Z]+(\d+)"[^>/]*>', xml[-4096:] if width == 26 else xml)), default=0)
    if width * height > MAX_CELLS:
        raise InputError(
            f"{name}: a sheet spans {height:,} rows by {width:,} columns, over the limit of {MAX_CELLS:,} cells. "
            "Delete the stray cells far from the table."
        )


def _choose(book: CalamineWorkbook, name: str, sheet: str | None, rate: Callable[[Sequence[Row]], int]) -> str:
    if sheet is not None:
        if found := find(sheet, book.sheet_names):
            return found
        raise InputError(f"{name} has no sheet '{sheet}'. {suggest(sheet, book.sheet_names)}")
    titles = [each.name for each in book.sheets_metadata if each.visible == SheetVisibleEnum.Visible]
    if len(titles) > 1:
        heads = {title: _cells(book, title, HEAD) for title in titles}
        merits = {title: rate(list(head.items())) for title, head in heads.items() if head}
        titles = [title for title, merit in merits.items() if merit == max(merits.values())] or titles[:1]
    if len(titles) != 1:
        raise InputError(f"{name}: the table may be on any of the sheets {', '.join(titles)}. Name one as blatt.")
    return titles[0]


def _cells(book: CalamineWorkbook, title: str, limit: int | None = None) -> dict[int, list[str]]:
    """The rows that are not empty, by their number."""
    rows = enumerate(book.get_sheet_by_name(title).to_python(skip_empty_area=False, nrows=limit), 1)
    return {number: [cell_text(cell) for cell in cells] for number, cells in rows if cells.count("") < len(cells)}


def _put(rows: dict[int, list[str]], row: int, column: int, text: str) -> None:
    cells = rows.setdefault(row, [])
    cells.extend([""] * (column - len(cells)))
    cells[column - 1] = text


def _mark_xls_errors(data: bytes, sheet: int, rows: dict[int, list[str]]) -> None:
    """Calamine gives an error as an empty cell, which might be read as 0."""
    for records in _XLS_SHEET.split(data)[sheet + 1 : sheet + 2]:
        for found in _XLS_ERROR.finditer(records):
            row, column = struct.unpack("<HH", found[1] or found[2])
            if column < 256 and not any(rows.get(row + 1, [])[column : column + 1]):
                _put(rows, row + 1, column + 1, f"{BROKEN}an error value. Correct the cell's formula.")


def cell_text(cell: object) -> str:
    """A stored value as a grid's cell."""
    if isinstance(cell, Decimal):
        return f"{cell:.0f}" if cell == cell.to_integral() else NATIVE + str(cell)
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e15 else NATIVE + repr(float(cell))
    return cell.isoformat() if isinstance(cell, date) else str(cell).strip()


def _look_again(data: bytes, title: str, rows: dict[int, list[str]], zeros: bool, percent: bool) -> None:
    """Mark formulas without a value and error cells, and write 007 and 2.5 % as the sheet shows them."""
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        stored, written = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values)[title]
            for values in (True, False)
        )
        stored.reset_dimensions()
        written.reset_dimensions()
        for both in zip(stored.iter_rows(), written.iter_rows(), strict=True):
            for cell, source in zip(*both, strict=True):
                if source.value is None:
                    continue
                number = isinstance(cell.value, int | float)
                empty = cell.value is None and cell.data_type != "str"
                if source.data_type == "f" and (empty or (zeros and cell.value == 0)):
                    text = _NO_VALUE
                elif cell.data_type == "e":
                    text = f"{BROKEN}the error {cell.value}. Correct the cell's formula."
                elif number and re.fullmatch("0{2,}", cell.number_format) and cell.value == int(cell.value):
                    text = str(int(cell.value)).zfill(len(cell.number_format))
                elif number and percent and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
                    text = f"{NATIVE}{scaled(cell.value, 2)!r}%"
                else:
                    continue
                _put(rows, source.row, source.column, text)
