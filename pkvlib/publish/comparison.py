"""What differs between two sets of results, figure by figure."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

RELATIVE, ABSOLUTE = 1e-9, 1e-9  # differences below these come from the machine, not from the calculation


def written(value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "nothing"
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _same(old: Any, new: Any) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=RELATIVE, abs_tol=ABSOLUTE)
    return bool(old == new)


def values(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    for key in dict.fromkeys([*old, *new]):
        if not _same(old.get(key), new.get(key)):
            yield f"{key}: {written(old.get(key))} → {written(new.get(key))}"


def results(old: Path, new: Path, shown: int) -> Iterator[str]:
    """Two folders `ergebnisse`. Up to `shown` differences in a column are named; of more, the count and the largest."""
    olds, news = ({p.relative_to(root).as_posix() for p in root.rglob("*") if p.is_file()} for root in (old, new))
    for name in sorted(olds | news):
        if name not in olds or name not in news:
            yield f"{name}: {'new' if name in news else 'gone'}"
        elif (old / name).read_bytes() != (new / name).read_bytes():
            try:
                yield from (f"{name}, {line}" for line in _files(old / name, new / name, shown))
            except (ValueError, OSError, TypeError):
                yield f"{name}: differs, and cannot be read"


def _files(old: Path, new: Path, shown: int) -> Iterable[str]:
    if old.suffix == ".json":
        return values(json.loads(old.read_bytes()), json.loads(new.read_bytes()))
    if old.suffix == ".xlsx":
        a, b = (pd.read_excel(file, sheet_name=None, engine="calamine") for file in (old, new))
        empty = pd.DataFrame()
        return (f"sheet {s}, {line}" for s in a | b for line in tables(a.get(s, empty), b.get(s, empty), shown))
    read = pd.read_parquet if old.suffix == ".parquet" else _read_csv
    return tables(read(old), read(new), shown)


def _read_csv(file: Path) -> pd.DataFrame:
    """The first column is a key, and stays as written."""
    return pd.read_csv(file, encoding="utf-8", keep_default_na=False, na_values=[""], converters={0: str})


def tables(old: pd.DataFrame, new: pd.DataFrame, shown: int) -> Iterator[str]:
    """Rows are matched by as many leading columns as tell them apart; else by their position."""
    common = [name for name in old.columns if name in new.columns]
    yield from (f"column {name}: {'new' if name in new else 'gone'}" for name in (*old, *new) if name not in common)
    for n in range(1, min(len(common), 6)):
        if pd.api.types.is_float_dtype(old[common[n - 1]]):
            break
        if not (old.duplicated(common[:n]).any() or new.duplicated(common[:n]).any()):
            old, new, common = old.set_index(common[:n]), new.set_index(common[:n]), common[n:]
            break
    rows = old.index if old.index.equals(new.index) else old.index.intersection(new.index)
    for frame, word in ((old, "gone"), (new, "new")):
        if len(frame) > len(rows):
            odd = frame.index.difference(rows)
            yield f"{len(odd):,} rows {word}, the first: {_row(odd, 0)}"
    for name in common:
        a, b = (
            frame[name] if len(frame) == len(rows) and frame.index.equals(rows) else frame[name].loc[rows]
            for frame in (old, new)
        )
        if numbers := a.dtype.kind in "fiu" and b.dtype.kind in "fiu":
            changed = np.flatnonzero(~np.isclose(a, b, RELATIVE, ABSOLUTE, equal_nan=True))
        else:
            changed = np.flatnonzero(a.astype(str).fillna("").to_numpy() != b.astype(str).fillna("").to_numpy())
        head = ""
        if len(changed) > shown:
            head = f"{len(changed):,} of {len(rows):,} rows differ, most at "
            changed = changed[[np.nan_to_num(np.abs(b.to_numpy() - a.to_numpy())[changed]).argmax() if numbers else 0]]
        for n in changed.tolist():
            yield f"{head}{_row(rows, n)}, {name}: {written(a.iloc[n])} → {written(b.iloc[n])}"


def _row(index: pd.Index, n: int) -> str:
    if index.names == [None]:
        return f"row {index[n] + 1}"
    keys = index[n] if index.nlevels > 1 else [index[n]]
    return " ".join(f"{name}={key}" for name, key in zip(index.names, keys, strict=True))


def findings(old: Sequence[Mapping[str, Any]], new: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    def by_check(entries: Sequence[Mapping[str, Any]]) -> dict[str, Mapping[str, Any]]:
        found: dict[str, Mapping[str, Any]] = {}
        for each in entries:
            key = f"{each['kapitel']}, {each['einheit']}, {each['regel']} ({each['gegenstand']})"
            found[f"{key} no. {len(found)}" if key in found else key] = {
                k: each[k] for k in ("status", "wert", "grenze")
            }
        return found

    a, b = by_check(old), by_check(new)
    for key in a | b:
        if changes := list(values(a.get(key, {}), b.get(key, {}))):
            yield f"{key}: {'; '.join(changes)}"
