"""Where a table is, and what was understood of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

import pandas as pd


@dataclass(frozen=True)
class Source:
    """A table as the tariff file names it."""

    datei: Path | pd.DataFrame
    blatt: str | None = None
    spalten: Mapping[str, str] = field(default_factory=dict)  # our name: the file's name or position
    filter: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    dezimal: str | None = None
    kodierung: str | None = None
    personenbezogen: bool = False
    stand: date | None = None  # of contracts: the day on which their premiums were paid


@dataclass(frozen=True)
class Note:
    """Something about a table that is allowed but counted, in the words of reports and of messages."""

    german: str
    english: str


@dataclass(frozen=True)
class Reading:
    """One reading of one input file."""

    path: str
    sha256: str
    purpose: str
    personal: bool = False
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header_row: int | None = None
    rows: int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # our name: the file's
    ignored: tuple[str, ...] = ()
    counts: tuple[tuple[Note, int], ...] = ()
