"""The one door to input files: finding them, hashing them, and keeping a journal of what was read."""

import os
import re
import unicodedata
from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from pkvlib.inputs.names import suggest
from pkvlib.model import InputError
from pkvlib.model.sources import Reading
from pkvlib.workspace import sha256, shown

T = TypeVar("T")

LARGE = 4 * 2**20  # bytes from which a file is recognised by size and time, and only the latest is kept in memory
_KEPT = 96  # parsed small files kept per process

journal: list[Reading] = []
_stand_ins: dict[Path, Path] = {}
_small: OrderedDict[Hashable, Any] = OrderedDict()
_large: OrderedDict[Hashable, Any] = OrderedDict()


def start_journal(stand_ins: Mapping[str, str] | None = None) -> None:
    """Forget what was read. `stand_ins` maps the paths that a tariff file names to archived copies."""
    journal.clear()
    _stand_ins.clear()
    _stand_ins.update({resolve(Path.cwd(), named): Path(copy) for named, copy in (stand_ins or {}).items()})


def note(reading: Reading) -> None:
    if reading not in journal:
        journal.append(reading)


def resolve(folder: Path, written: str) -> Path:
    """A path as written on any system, relative to a folder. The disk is not asked."""
    text = written.strip().replace("\\", "/")
    if not text or re.search(r"[\x00-\x1f]", text) or re.match(r"\w{2,}://", text):
        raise InputError(f"{written!r} is no file's path. Name a file, relative to the tariff file.")
    return Path(os.path.normpath((Path.cwd() if re.match(r"[A-Za-z]:/", text) else folder) / text))


def locate(path: Path) -> Path:
    """The file to open for a named path."""
    if _stand_ins and path not in _stand_ins:
        raise InputError(f"{path} is not among the archived inputs of this run.")
    actual = _stand_ins.get(path, path)
    try:
        for spelling in (actual, *(Path(unicodedata.normalize(form, str(actual))) for form in ("NFC", "NFD"))):
            if spelling.is_file():
                return spelling
        siblings = sorted(each.name for each in actual.parent.iterdir() if each.is_file())
    except OSError:
        siblings = []
    hint = suggest(actual.name, siblings) if siblings else "Paths are relative to the tariff file."
    raise InputError(f"{shown(actual)}: no such file. {hint}")


def identity(path: Path) -> Hashable:
    """Changes when a named file does: the hash of a small file, the size and times of a large one."""
    actual = locate(path)
    stat = actual.stat()
    if stat.st_size < LARGE:
        return _hashed(actual)
    return actual, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns, stat.st_ino


def _hashed(actual: Path) -> str:
    try:
        return sha256(actual)
    except OSError as error:
        raise InputError(f"{shown(actual)} cannot be read ({error.strerror}). Close it, or check its rights.") from None


def release_large() -> None:
    _large.clear()


def parsed_once(path: Path, how: Hashable, parse: Callable[[Path], T]) -> tuple[T, str]:
    """What `parse` makes of a file, and the file's hash. The same content read in the same way is parsed once."""
    before = identity(path)
    key = (path, before, how)
    cache, room = (_small, _KEPT) if isinstance(before, str) else (_large, 1)
    if key not in cache:
        while len(cache) >= room:
            cache.popitem(last=False)
        with ThreadPoolExecutor(1) as pool:
            hashing = pool.submit(_hashed, locate(path))
            try:
                result = parse(locate(path)), hashing.result()
            except OSError:
                hashing.result()  # it tells the same fault in our words
                raise
        if identity(path) != before:
            raise InputError(f"{shown(path)} changed while it was read. Run again when it is saved.")
        cache[key] = result
    cache.move_to_end(key)
    return cache[key]
