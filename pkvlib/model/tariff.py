"""A tariff, its Beobachtungseinheiten and the chapters of its report."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

from pkvlib.errors import InputError
from pkvlib.model.bases import MAX_AGE, Bases
from pkvlib.model.sources import Source


@dataclass(frozen=True)
class Unit:
    """A Beobachtungseinheit (§ 10(1) KVAV)."""

    name: str
    ages: range = range(MAX_AGE + 1)
    geschlecht: str | None = None  # "m" or "w"
    risikobeitrag: bool = False
    lebenslang: bool = False  # people older than the last age are valued at it
    bezeichnung: str | None = None

    @property
    def first_age(self) -> int:
        return self.ages[0]

    @property
    def last_age(self) -> int:
        return self.ages[-1]


@dataclass(frozen=True)
class ChapterEntry:
    """One entry of `berichte`; the parameters are still as typed."""

    key: str
    method: str
    parameters: Mapping[str, Any] = field(default_factory=dict)
    by_unit: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    kommentar: str | None = None


@dataclass(frozen=True)
class Tariff:
    """A tariff file, read and checked. A fact that is not stated is None."""

    path: Path
    tarif: str
    name: str
    einheiten: Mapping[str, Unit]
    grundlagen: Mapping[date, Mapping[str, Bases]] = field(default_factory=dict)
    daten: Mapping[str, tuple[Source, ...]] = field(default_factory=dict)
    berichte: Mapping[str, ChapterEntry] = field(default_factory=dict)
    art: str = "krankheitskosten"
    waehrung: str = "EUR"
    titel: str | None = None
    unternehmen: str | None = None
    erfunden: bool = False
    substitutiv: bool | None = None
    unisex: bool | None = None
    ausbildung: bool | None = None
    befristet: bool | None = None
    endet_mit_ruhestand: bool | None = None
    notlagentarif: bool | None = None
    basistarif: bool | None = None
    standardtarif_berechtigt: bool | None = None
    gkv_ergaenzung: bool | None = None
    kosten_auf_eintrittspraemie: bool | None = None
    leistungsbereiche: tuple[str, ...] | None = None
    leistungseinheit: str | None = None
    selbstbehalt: float | None = None
    beobachtungsbeginn: int = 1
    document: Any = field(default=None, compare=False, repr=False)  # as typed, so that a message can name its place

    @property
    def swiss(self) -> bool:
        return self.waehrung == "CHF"

    @property
    def under_kvav(self) -> bool:
        """False for a Swiss tariff, and for compulsory care insurance, which § 26 KVAV largely exempts."""
        return not self.swiss and self.art != "pflegepflicht"

    @property
    def tagegeld(self) -> bool:
        """Whether claims and absolute loadings are per unit of benefit. Subsidised care is, if it names that unit."""
        return self.art.endswith("tagegeld") or (self.art == "pflege_gefoerdert" and bool(self.leistungseinheit))

    def unit(self, name: str) -> Unit:
        if name not in self.einheiten:
            raise InputError(f"{self.path.name} has no unit '{name}'. Its units are: {', '.join(self.einheiten)}.")
        return self.einheiten[name]

    def bases(self, unit: str, on: date | None = None) -> Bases:
        """A unit's bases in force on a day; without a day, the latest."""
        self.unit(unit)
        if not self.grundlagen:
            raise InputError(f"{self.path.name}: this calculation needs bases. Add the key grundlagen.")
        started = [start for start in self.grundlagen if on is None or start <= on]
        if not started:
            raise InputError(
                f"{self.path.name}: no bases are in force on {on}; the first set starts on {min(self.grundlagen)}. "
                "Add an earlier set under grundlagen, or choose a later stichtag."
            )
        return self.grundlagen[max(started)][unit]
