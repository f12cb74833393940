"""What every method's result has: its tables, kennzahlen and findings, and a summary to print."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pkvlib.inputs.chapter import Chapter
from pkvlib.model import Bases, Finding, Status
from pkvlib.model.sources import Reading
from pkvlib.wording import Formats, Headline
from pkvlib.wording.grundlagen import in_brief
from pkvlib.wording.numbers import NBSP
from pkvlib.wording.statements import STATUS_WORDS
from pkvlib.wording.text import plain

_BEFUND = ["kapitel", "einheit", "regel", "gegenstand", "status", "wert", "grenze", "text", "fundstelle", "pflicht"]


def tabelle(*, personal: bool = False) -> Any:
    """Declares a table of a result, archived under its name. `personal` marks one with a row for each person."""
    return field(default=None, metadata={"personal": personal})


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Ergebnis:
    """The result of a method. A subclass declares its tables with `tabelle()`.

    A table is indexed by its keys, so that `reset_index()` gives the archive's columns. One that was not calculated is
    an empty DataFrame without columns.
    """

    titel: str
    chapter: Chapter  # the tariff, unit, parameters and data that it was calculated for
    grundlagen: Mapping[str, Bases]
    kennzahlen: Mapping[str, Any] = field(default_factory=dict)  # single figures, unrounded; None where there is none
    verdicts: Iterable[Finding | str] = ()  # as the checks yield them; `befunde` has the findings as a table
    offene_pflichten: Iterable[Finding] = ()  # duties that apply, but that the method never checks
    headlines: Iterable[Headline] = ()
    ausgelassen: str | None = None  # why the method does not apply to this unit

    def __init_subclass__(cls) -> None:
        dataclass(cls, frozen=True, kw_only=True, eq=False, repr=False)

    def __post_init__(self) -> None:
        vars(self).update(
            {each.name: _indexed(getattr(self, each.name)) for each in fields(self) if "personal" in each.metadata},
            kennzahlen={name: _figure(value) for name, value in self.kennzahlen.items()},
            verdicts=tuple(self.verdicts),
            offene_pflichten=tuple(self.offene_pflichten),
            headlines=tuple(self.headlines),
        )

    def tabellen(self) -> Iterator[tuple[str, pd.DataFrame, bool]]:
        """Each table that was calculated, with its name and whether it has a row for each person."""
        for each in fields(self):
            if "personal" in each.metadata and _calculated(table := getattr(self, each.name)):
                yield each.name, table, each.metadata["personal"]

    @property
    def befunde(self) -> pd.DataFrame:
        """The findings, with the columns of befunde.json."""
        return self._as_table(each for each in self.verdicts if isinstance(each, Finding))

    @property
    def pruefliste(self) -> pd.DataFrame:
        """Every duty of this chapter and how it stands, as at the end of a report, in the columns of `befunde`."""
        judged = (each for each in self.verdicts if isinstance(each, Finding) and each.demand)
        return self._as_table([*judged, *self.offene_pflichten])

    def _as_table(self, findings: Iterable[Finding]) -> pd.DataFrame:
        def row(each: Finding) -> list[object]:
            cells = [each.rule, each.subject, str(each.status), each.value, each.limit, each.text]
            cells += [each.provision or each.rule, each.demand]
            return [*place, *(self._words(cell) if isinstance(cell, str) else cell for cell in cells)]

        place = (self.chapter.key, self.chapter.unit.name)
        types = dict.fromkeys(_BEFUND, str) | {"wert": float, "grenze": float}
        return pd.DataFrame(map(row, findings), columns=_BEFUND).astype(types)

    def __repr__(self) -> str:
        lines = [(self._words(label), self._words(text).replace(NBSP, " ")) for label, text in self._summary()]
        width = max((len(label) for label, _ in lines), default=0)
        return "\n".join([self.titel, *(f"  {label:<{width}}  {text}" for label, text in lines)])

    def _repr_html_(self) -> str:
        def cell(text: str) -> str:
            return f'<td style="text-align: left">{escape(self._words(text))}</td>'

        rows = "".join(f"<tr>{cell(label)}{cell(text)}</tr>" for label, text in self._summary())
        return f'<div class="tex2jax_ignore mathjax_ignore"><b>{escape(self.titel)}</b><table>{rows}</table></div>'

    def _words(self, text: str) -> str:
        return plain(text.replace("ß", "ss") if self.chapter.tariff.swiss else text)

    def _summary(self) -> Iterator[tuple[str, str]]:
        formats = Formats(self.chapter.tariff.waehrung)
        if self.ausgelassen:
            yield "Ausgelassen", self.ausgelassen
            return
        for name, bases in self.grundlagen.items():
            yield name, in_brief(bases, formats)
        yield from dict.fromkeys(_data(each, formats) for each in self.chapter.readings)
        yield from ((each.label, each.text) for each in self.headlines if each.label != "Rechnungsgrundlagen ab")
        findings = [each for each in self.verdicts if isinstance(each, Finding)]
        counts = Counter(each.status for each in findings)
        tally = ", ".join(f"{word}: {counts[status]}" for status, word in STATUS_WORDS.items() if counts[status])
        yield "Befunde", tally or "keine"
        for status, word in STATUS_WORDS.items():
            if status is not Status.MET:
                yield from (
                    ("", f"{word}: {each.provision or each.rule}, {each.subject}")
                    for each in findings
                    if each.status is status
                )
        if self.offene_pflichten:
            yield "Weitere Pflichten", f"nicht geprüft: {len(list(self.offene_pflichten))}, siehe pruefliste"
        yield "Tabellen", ", ".join(name for name, *_ in self.tabellen()) or "keine"


def _data(reading: Reading, formats: Formats) -> tuple[str, str]:
    rows = f"{Path(reading.path).name or 'DataFrame'}, {formats.count(reading.rows or 0, 'Zeile', 'Zeilen')}"
    unused = f"; nicht verwendet: {', '.join(reading.ignored)}" if reading.ignored else ""
    return f"Daten: {reading.purpose}", rows + unused


def _calculated(table: pd.DataFrame) -> bool:
    return bool(len(table.columns) or any(table.index.names))


def _indexed(table: pd.DataFrame | pd.Series | None) -> pd.DataFrame:
    """Returns a DataFrame whose index is named: as it came, or else by the first column."""
    if table is None:
        return pd.DataFrame()
    frame = table.to_frame() if isinstance(table, pd.Series) else table
    if set(frame.index.names) - {None, *frame.columns} or frame.columns.empty:
        return frame.copy(deep=False)
    return frame.set_index(frame.columns[0])


def _figure(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
