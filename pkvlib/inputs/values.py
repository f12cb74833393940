"""The types of single values. Each takes text as people type it, or the value itself."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime
from numbers import Real
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import BeforeValidator, PlainValidator, ValidationInfo, ValidatorFunctionWrapHandler, WrapValidator

from pkvlib.inputs import files
from pkvlib.inputs.names import find, suggest
from pkvlib.inputs.scalars import read_date, read_flag, read_number, without_years
from pkvlib.model.bases import MAX_AGE


@dataclass(frozen=True)
class Context:
    """What a value needs to know of the file in which it stands."""

    folder: Path
    decimal: str | None = None


def context(info: ValidationInfo) -> Context:
    return info.context or Context(Path.cwd())


def described(value: object) -> str:
    if value is None:
        return "nothing"
    return "a mapping" if isinstance(value, dict) else "a list" if isinstance(value, list) else f"'{str(value)[:60]}'"


def number(value: object, info: ValidationInfo) -> float:
    if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
        return float(value)
    written = read_number(value) if isinstance(value, str) else None
    if written is None:
        raise ValueError(f"found {described(value)}. Enter a number.")
    if not written.ambiguous or written.per:
        return min(written.values.values(), key=abs)
    mark = context(info).decimal
    one, other = sorted(written.values.values(), key=abs)
    # 10.000 in a file with decimal points is still more likely ten thousand than ten.
    if mark is None or (written.values[mark] == one and other % 10 == 0):
        raise ValueError(f"'{value}' may be {one:g} or {other:g}. Write {one:.4f} or {other:.0f}.")
    return written.values[mark]


def _between(low: float, high: float = 1e15, usual: float | None = None) -> PlainValidator:
    """Above `usual`, a number without a per cent sign is taken for a slip."""

    def convert(value: object, info: ValidationInfo) -> float:
        x = number(value, info)
        if usual is not None and abs(x) > usual and not re.search("[%‰]", str(value)):
            raise ValueError(f"{x:g} would be {100 * x:g} %. Did you mean {x:g} %? Write '{x:g} %' or {x / 100:g}.")
        if not low <= x <= high:
            bounds = f"of at least {low:g}" if high >= 1e15 and x < low else f"from {low:g} to {high:g}"
            raise ValueError(f"found {described(value)}. Enter a number {bounds}.")
        return x

    return PlainValidator(convert)


def whole(low: int, high: int) -> PlainValidator:
    def convert(value: object, info: ValidationInfo) -> int:
        x = number(without_years(value) if isinstance(value, str) else value, info)
        if not (x.is_integer() and low <= x <= high):
            raise ValueError(f"found {described(value)}. Enter a whole number from {low} to {high}.")
        return int(x)

    return PlainValidator(convert)


def _date(value: object) -> date:
    day = value.date() if isinstance(value, datetime) else value if isinstance(value, date) else read_date(str(value))
    if day is None or not 1850 <= day.year <= 2200:
        raise ValueError(f"found {described(value)}. Enter a date as 2027-01-01 or 01.01.2027.")
    return day


def _flag(value: object) -> bool:
    if (flag := read_flag(str(value))) is None:
        raise ValueError(f"found {described(value)}. Enter ja or nein.")
    return flag


def text(value: object) -> str:
    if not isinstance(value, str | int | Path) or not str(value).strip():
        raise ValueError(f"found {described(value)}. Enter text; put it in single quotes if it holds ':' or brackets.")
    return str(value).strip()


def path(value: object, info: ValidationInfo) -> Path:
    return files.resolve(context(info).folder, text(value))


def folder_name(value: object) -> str:
    name = text(value)
    reserved = re.fullmatch(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?", name)
    if reserved or ".." in name or not re.fullmatch(r"[^\W_]([\w .+-]{0,58}[\w+-])?", name):
        raise ValueError(
            f"'{name[:80]}' cannot name a folder of the archive. Use up to 60 letters, digits, spaces and _ . + -, "
            "starting with a letter or digit."
        )
    return name


def one_of(choices: Iterable[Any]) -> Any:
    """The type of a choice between names, in any case."""
    known = {str(choice): choice for choice in choices}

    def convert(value: object) -> Any:
        if (found := find(text(value), known)) is None:
            raise ValueError(f"{described(value)} is unknown. {suggest(str(value), known)}")
        return known[found]

    return Annotated[Any, PlainValidator(convert)]


def _as_list(value: object) -> list[object]:
    if isinstance(value, np.ndarray | pd.Index | pd.api.extensions.ExtensionArray):
        return value.tolist()
    return list(value) if isinstance(value, list | tuple | range) else [value]


def list_of(item: Any) -> Any:
    """The type of a list; one value stands for a list of one."""
    return Annotated[list[item], BeforeValidator(_as_list)]


def mapping_of(key: Any, value: Any) -> Any:
    """The type of a mapping in which no two keys mean the same, as 2027-01-01 and 01.01.2027 do."""

    def convert(given: Any, handler: ValidatorFunctionWrapHandler) -> Any:
        result = handler(given)
        if len(result) < len(given):
            meanings = {typed: next(iter(handler({typed: given[typed]}))) for typed in given}
            twins = [f"'{typed}'" for typed, meant in meanings.items() if list(meanings.values()).count(meant) > 1]
            raise ValueError(f"a key is repeated: {' and '.join(twins)} mean the same. Remove one.")
        return result

    return Annotated[dict[key, value], WrapValidator(convert)]


def validated(convert: Callable[..., Any]) -> Any:
    return Annotated[Any, PlainValidator(convert)]


Number = Annotated[float, _between(-1e15)]
Amount = Annotated[float, _between(0)]
Rate = Annotated[float, _between(0, 1, usual=1)]
Change = Annotated[float, _between(-1, 100, usual=1)]
Interest = Annotated[float, _between(-0.5, 1, usual=0.09)]
Count = Annotated[int, whole(0, 10**12)]
Age = Annotated[int, whole(0, MAX_AGE)]
Year = Annotated[int, whole(1850, 2200)]
Date = Annotated[date, PlainValidator(_date)]
Flag = Annotated[bool, PlainValidator(_flag)]
Text = Annotated[str, PlainValidator(text)]
FolderName = Annotated[str, PlainValidator(folder_name)]
