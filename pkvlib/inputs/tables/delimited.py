"""CSV and its relatives. Python's csv module reads whatever is irregular, polars the bulk of a large file."""

import csv
import io
import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from copy import deepcopy
from functools import cache
from itertools import islice
from pathlib import Path
from typing import TextIO

import polars as pl

from pkvlib.inputs import encodings
from pkvlib.inputs.tables.grid import HEAD, ROW, Grid, Learned, Row, block
from pkvlib.model import InputError

SEPARATORS = ";\t|,"
MAX_COLUMNS = 2_000
_FIRST, _BULK = 2**16, 2**22  # characters in the first piece, and in each later one
_AHEAD = 2


def open_delimited(path: Path, name: str, encoding: str | None, rate: Callable[[Sequence[Row]], int]) -> Grid:
    """`rate` counts the wanted columns in some rows. A separator that reveals two of them is the file's."""
    detected = encodings.detect(path, name) if encoding is None else encoding
    first = next(_pieces(path, name, detected))
    stated = re.match(r'"?sep=(.)"?[;,\t]*\n', first, re.IGNORECASE)

    @cache
    def head(separator: str) -> list[Row]:
        return list(islice(_rows(first, separator, 0, name, strict=False), bool(stated), HEAD))

    def splits_most_rows(separator: str) -> bool:
        rows = [cells for _, cells in head(separator) if any(cells)]
        return 2 * sum(len(cells) > 1 for cells in rows) > len(rows)

    convincing = (each for each in SEPARATORS if rate(head(each)) >= 2)
    separator = stated[1] if stated else next(convincing, None) or max(SEPARATORS, key=splits_most_rows)

    def parsed(piece: str, done: int, lines: int, learned: Learned) -> pl.DataFrame:
        bulk = _bulk(piece, separator, lines, learned) if done else None
        if bulk is None:
            return block(list(_rows(piece, separator, done, name)), learned.width)
        return bulk.hstack([pl.int_range(done + 1, done + 1 + lines, dtype=pl.UInt32, eager=True).alias(ROW)])

    def blocks(learned: Learned) -> Iterator[pl.DataFrame]:
        """After the first, which teaches the reader, pieces are parsed ahead while it converts those before."""
        ahead: deque[Future[pl.DataFrame]] = deque()
        done = 0
        with ThreadPoolExecutor(_AHEAD) as pool:
            for piece in _pieces(path, name, detected):
                lines = piece.count("\n")
                ahead.append(pool.submit(parsed, piece, done, lines, deepcopy(learned)))
                if len(ahead) > _AHEAD or not done:
                    yield ahead.popleft().result()
                done += lines
            while ahead:
                yield ahead.popleft().result()

    return Grid(head(separator), blocks, encoding=detected, separator=separator)


def _pieces(path: Path, name: str, encoding: str) -> Iterator[str]:
    """The text in pieces that end with a row, with every line ending as \\n."""
    try:
        with path.open(encoding=encoding) as file:
            piece = _whole_rows(file, _FIRST).removeprefix("\ufeff") or "\n"
            while piece:
                yield piece if piece.endswith("\n") else piece.removesuffix("\x1a") + "\n"
                piece = _whole_rows(file, _BULK)
    except UnicodeError:
        raise InputError(f"{name} is not in the encoding {encoding}. State the right one as kodierung.") from None


def _whole_rows(file: TextIO, size: int) -> str:
    piece = file.read(size) + file.readline()
    if '"' in piece and piece.count('"') % 2:  # inside a quoted cell, or after a stray quote
        for line in islice(file, 1000):
            piece += line
            if line.count('"') % 2:
                break
    return piece


def _rows(text: str, separator: str, done: int, name: str, strict: bool = True) -> Iterator[Row]:
    lines = io.StringIO(text).readlines()
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    start = 1
    while start <= len(lines):
        try:
            cells = next(reader)
            # Two stray quotes make one cell of the rows between them, with all their separators.
            held, breaks = "".join(cells).count(separator), reader.line_num - start
            unclosed = strict and len(cells) > 2 and held == breaks * (len(cells) - 1) > 0
        except csv.Error as error:
            if not strict:
                return
            unclosed = "expected after" not in str(error) or reader.line_num != start
            if not unclosed:  # "a" ; "b": the quotes close, and more follows
                cells = next(csv.reader([lines[start - 1]], delimiter=separator, skipinitialspace=True))
        if unclosed:
            raise InputError(
                f"{name}, row {done + start}: a quote opens here and does not close with its cell, or a cell has over "
                f"{csv.field_size_limit():,} characters. Close or remove the quote, or shorten the cell."
            )
        if len(cells) > MAX_COLUMNS:
            raise InputError(f"{name}, row {done + start}: more than the limit of {MAX_COLUMNS:,} columns.")
        yield done + start, [cell.strip() for cell in cells]
        start = reader.line_num + 1


def _bulk(piece: str, separator: str, lines: int, learned: Learned) -> pl.DataFrame | None:
    """A piece with one row to each line: with plain numbers as numbers, or else as text. None if it is irregular."""
    if '"' in piece and f'{separator} "' in piece:
        return None
    data = piece.encode()
    comma = "," in learned.numbers.values() and separator != ","
    numbers = {
        str(n): pl.Float64 if mark else pl.Int64
        for n, mark in learned.numbers.items()
        if mark in (None, "," if comma else ".")
    }
    for types in (numbers, {}) if numbers else ({},):
        schema = {str(n): types.get(str(n), pl.String) for n in range(learned.width)}
        with suppress(pl.exceptions.PolarsError):
            frame = pl.read_csv(data, separator=separator, has_header=False, schema=schema, decimal_comma=comma)
            if frame.height != lines:
                return None
            if comma and types and "." in piece and _points_in_text(frame) != piece.count("."):
                continue  # polars has taken a point among the numbers for a decimal mark, too
            if piece.isascii() and not any(char in piece for char in {" ", "\t", '"'} - {separator}):
                return frame
            return frame.with_columns(pl.col(pl.String).str.strip_chars().replace("", None))
    return None


def _points_in_text(frame: pl.DataFrame) -> int:
    return sum(each.str.join().item().count(".") for each in frame if each.dtype == pl.String)
