"""Which encoding a text file has."""

import codecs
import re
from pathlib import Path

from pkvlib.model import InputError

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UTF8_UMLAUT = re.compile(rb"\xc3[\x84\x96\x9c\x9f\xa4\xb6\xbc]|\xe2\x82\xac")


def detect(path: Path, name: str) -> str:
    """By its byte-order mark; else UTF-16 by its zero bytes; else UTF-8 if all of it is; else Windows-1252."""
    with path.open("rb") as file:
        head = file.read(4096)
        for mark, encoding in _MARKS:
            if head.startswith(mark):
                return encoding
        for encoding, half in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
            if half.count(0) > 0.8 * len(half):
                return encoding
        if b"\0" in head:
            raise InputError(f"{name} is not a text file. Save it as CSV, xlsx or Parquet; a tariff file as UTF-8.")
        file.seek(0)
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            while block := file.read(2**18):
                decoder.decode(block[:1] if block.isascii() else block)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError as error:
            before = max(0, file.tell() - len(error.object) + error.start)
            file.seek(0)
            if _UTF8_UMLAUT.search(file.read(2**22)):
                file.seek(0)
                line = 1 + file.read(before).count(b"\n")
                raise InputError(
                    f"{name}, line {line}: a character is not in UTF-8, as others are. Retype it, and save as UTF-8."
                ) from None
            return "cp1252"
    return "utf-8"
