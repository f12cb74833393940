"""YAML as nested text. Scalars stay as typed, so that each key's type decides what `007` or `2,5` means."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml

from pkvlib.inputs import encodings, files
from pkvlib.inputs.scalars import read_number
from pkvlib.model import InputError
from pkvlib.workspace import shown

MAX_BYTES = 2**20
MAX_DEPTH = 20
MAX_VALUES = 100_000  # with aliases expanded

Keys = tuple[str | int, ...]

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_QUOTED_PATH = re.compile(r'"[^"\n]{1,400}\.(?:csv|tsv|txt|xlsx?|xlsm|parquet|ya?ml)"', re.IGNORECASE)
_PASTED_SPACE = re.compile(r"(?m)^[ \xa0]+|(?<=:)\xa0+")  # from Word or a web page
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ufdd0-\ufdef\ud800-\udfff]")


@dataclass(frozen=True)
class Document:
    """Dicts, lists, strings and None, with the line of each."""

    path: Path
    root: Any
    lines: dict[Keys, int]
    decimal: str | None  # the mark that the file's unambiguous numbers agree on

    def place(self, keys: Keys) -> str:
        line = next((self.lines[keys[:n]] for n in range(len(keys), 0, -1) if keys[:n] in self.lines), None)
        parts = [shown(self.path), f"line {line}" if line else "", ".".join(map(str, keys))]
        return ", ".join(part for part in parts if part)


def read_document(path: Path) -> tuple[Document, str]:
    """The document and its file's hash."""
    if files.locate(path).stat().st_size > MAX_BYTES:
        raise InputError(f"{shown(path)} is larger than 1 MiB. Move long tables into files of their own.")
    return files.parsed_once(path, "yaml", lambda actual: _parse(path, actual))


def scalars(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from scalars(each)


def _parse(path: Path, actual: Path) -> Document:
    name = shown(path)
    try:
        text = actual.read_text(encoding=encodings.detect(actual, name))
        text = _PASTED_SPACE.sub(lambda spaces: " " * len(spaces[0]), text)
        builder = _Builder(name, _QUOTED_PATH.sub(_forward_slashes, text))
        root = builder.document()
    except UnicodeError:
        raise InputError(f"{name}: the encoding is not understood. Save the file as UTF-8.") from None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        raise InputError(
            f"{name}{f', line {mark.line + 1}' if mark else ''}: this is not valid YAML "
            f"({getattr(error, 'problem', None) or getattr(error, 'reason', '')}). Indent with spaces, not tabs, "
            "and put text with ': ', '#' or a backslash, or that starts with a symbol, in single quotes."
        ) from None
    marks = {number.evidence for text in set(scalars(root)) if (number := read_number(text))} - {None}
    return Document(path, root, builder.lines, marks.pop() if len(marks) == 1 else None)


def _forward_slashes(quoted: re.Match[str]) -> str:
    """In double quotes, YAML would take the backslashes of a Windows path for escapes."""
    unpaired = "\\" in re.sub(r"\\\\|\\u[0-9a-fA-F]{4}|\\x[0-9A-F]{2}", "", quoted[0])
    return quoted[0].replace("\\", "/") if unpaired else quoted[0]


class _Builder:
    """Builds values from the parser's events; no tag is ever constructed."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.events: Iterator[Any] = yaml.parse(text, Loader=_LOADER)
        self.lines: dict[Keys, int] = {}
        self.anchors: dict[str, tuple[Any, int, int]] = {}
        self.count = 0
        self.deepest = 0

    def fail(self, event: Any, message: str) -> InputError:
        return InputError(f"{self.name}, line {_line(event)}: {message}")

    def document(self) -> Any:
        root = None
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                value = self.value(next(self.events), ())
                if root is not None and value is not None:
                    raise self.fail(event, "a second document starts here. Keep one tariff to a file.")
                root = value if root is None else root
        return root

    def value(self, event: Any, keys: Keys) -> Any:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.fail(event, f"*{event.anchor} names no finished anchor. If it is text, put it in quotes.")
            value, size, depth = self.anchors[event.anchor]
            self.grow(event, size, len(keys) + depth)
            return value
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            raise self.fail(event, f"tags such as {event.tag} are not allowed. Remove it, or put the text in quotes.")
        count, outer, self.deepest = self.count, self.deepest, 0
        self.grow(event, 1, len(keys))
        if isinstance(event, yaml.MappingStartEvent):
            value = self.mapping(event, keys)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self.sequence(keys)
        elif _CONTROL.search(event.value):
            raise self.fail(event, f"{event.value!r} holds a control character. Remove it, or use single quotes.")
        else:
            value = None if not event.style and event.value in ("", "~", "null", "Null", "NULL") else event.value
        if event.anchor:
            self.anchors[event.anchor] = value, self.count - count, self.deepest - len(keys)
        self.deepest = max(outer, self.deepest)
        return value

    def grow(self, event: Any, size: int, depth: int) -> None:
        self.count += size
        self.deepest = max(self.deepest, depth)
        if self.count > MAX_VALUES:
            raise self.fail(event, f"more than {MAX_VALUES:,} values with aliases expanded. Move tables into files.")
        if depth > MAX_DEPTH:
            raise self.fail(event, f"nested deeper than the limit of {MAX_DEPTH} levels. Check the brackets.")

    def mapping(self, start: Any, keys: Keys) -> dict[str, Any]:
        result: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        last_key, last = "", None
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent) or _CONTROL.search(event.value):
                raise self.fail(event, "a key must be plain text.")
            key, first = event.value, next(self.events)
            value = self.value(first, (*keys, key))
            if start.flow_style and value is None and _split_number(last, event):
                result[last_key] += f",{key}"  # {21: 2,5} is one number
                last = event
                continue
            if key in result:
                before = self.lines[(*keys, key)]
                raise self.fail(event, f"the key '{key}' is repeated; it also stands in line {before}. Remove one.")
            if key == "<<":
                for each in value if isinstance(value, list) else [value]:
                    if not isinstance(each, dict):
                        raise self.fail(event, "<< merges mappings only.")
                    merged = each | merged
                continue
            result[key], last_key, last = value, key, first
            self.lines[(*keys, key)] = _line(event)
        return merged | result

    def sequence(self, keys: Keys) -> list[Any]:
        events: list[Any] = []
        result: list[Any] = []
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            self.lines[(*keys, len(result))] = _line(event)
            result.append(self.value(event, (*keys, len(result))))
            events.append(event)
        tight = [(a, b) for a, b in pairwise(events) if _split_number(a, b)]
        spaced = len(tight) < len(events) - 1
        for a, b in tight:
            if (
                spaced
                or re.match(r"0\d|.*%", b.value)
                or (len(events) == 2 and a.value == "0" and keys[-1:] != ("alter",))
            ):
                raise self.fail(
                    a,
                    f"in a list, {a.value},{b.value} may be one number or two. "
                    f"Write {a.value}.{b.value} for one, or put a space after the comma.",
                )
        return result


def _line(event: Any) -> int:
    return event.start_mark.line + 1


def _split_number(left: Any, right: Any) -> bool:
    """Whether two plain scalars have digits on both sides of one comma."""
    return (
        all(isinstance(each, yaml.ScalarEvent) and not each.style for each in (left, right))
        and left.value[-1:].isdigit()
        and right.value[:1].isdigit()
        and (left.end_mark.line, left.end_mark.column + 1) == (right.start_mark.line, right.start_mark.column)
    )
