"""What the two methods for exogenous inflation share: parameters, risk classes, quantities and sentences."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import pandas as pd

from pkvlib.inputs.parameters import Needs
from pkvlib.inputs.types import Age, CostColumn, Feature, Text, Year
from pkvlib.methods.ergebnis import Ergebnis
from pkvlib.methods.rechnung import Parameter, Rechnung
from pkvlib.sav import klassen, praktiker, raten
from pkvlib.wording import Quantity, sentences

_MOST_PARTS = 30  # in a table of the report

GROESSEN = {
    "klassen": Quantity("Besetzte Klassen", places=0),
    "bestand": Quantity("Bestand", places=0),
    "schaden": Quantity("Leistungen", unit="€", places=0),
    "kopfleistung": Quantity("Kopfleistung", unit="€", places=2),
    "anteil": Quantity("Anteil der Leistungen", places="1%"),
}
SPALTEN_DER_JAHRE = ("jahr", "klassen", "bestand", "schaden", "kopfleistung")


class TeuerungParameter(Parameter):
    merkmale: list[Feature] = []
    leistungsarten: list[CostColumn] = []
    altersgruppen: list[Age] = []
    ohne: dict[Feature, list[Text]] = {}
    von: Year | None = None
    bis: Year | None = None


P = TypeVar("P", bound=TeuerungParameter)
E = TypeVar("E", bound=Ergebnis)


@dataclass(frozen=True)
class Gliederung:
    """The inflation of each part, where the costs are divided by one column or by benefit."""

    nach: str | None  # the column; None for the benefits
    teuerung: pd.DataFrame  # by part and year
    mittel: pd.DataFrame  # by part: its `anteil` of the period's costs, and its mean rates

    @property
    def titel(self) -> str:
        return self.nach or "Leistungsart"


class Teuerung(Rechnung[P, E]):
    """The steps that both methods start with. A cell (Zelle) is one risk class in one year."""

    needs = Needs(data={"statistik": []})

    @cached_property
    def statistik(self) -> pd.DataFrame:
        """The unit's rows, before any are left out or added up."""
        return self.chapter.data("statistik")

    def ausgelassen(self) -> E | None:
        grund = "Die Statistik enthält keine Zeile dieser Einheit."
        return self._ergebnis(ausgelassen=grund) if self.statistik.empty else None

    def zeitraum(self, zellen: pd.DataFrame) -> tuple[int, int]:
        """The base year and the last year of indices and means."""
        return raten.zeitraum(zellen["jahr"].unique(), self.parameter.von, self.parameter.bis)

    def _zellen(self, statistik: pd.DataFrame, spalten: Sequence[str], aufteilung: Sequence[str] = ()) -> pd.DataFrame:
        merkmale, altersgruppen, ohne = self.parameter.merkmale, self.parameter.altersgruppen, self.parameter.ohne
        if ohne:
            klassen.verlange_werte(self.chapter.data("statistik", all_units=True), ohne)
        return klassen.risikoklassen(statistik, merkmale, spalten, altersgruppen, ohne, aufteilung)

    def _mittel_der_teile(
        self, mittel: Mapping[str, Mapping[str, Any]], zellen: pd.DataFrame, nach: str | None, beginn: int, ende: int
    ) -> pd.DataFrame:
        """A row for each part, with its share of the period's costs before its mean rates."""
        anteile = praktiker.kostenanteile(
            zellen[zellen["jahr"].between(beginn, ende)], nach, self.parameter.leistungsarten
        )
        tabelle = pd.DataFrame(list(mittel.values()), pd.Index(list(mittel), name="teil"))
        return tabelle.assign(anteil=anteile.reindex(tabelle.index, fill_value=0))[["anteil", *tabelle]]

    @staticmethod
    def _leistungsarten(gliederungen: Iterable[Gliederung]) -> pd.DataFrame | None:
        arten = (each.teuerung.rename_axis(["leistungsart", "jahr"]) for each in gliederungen if not each.nach)
        return next(arten, None)

    @staticmethod
    def _aufteilung(gliederungen: Iterable[Gliederung]) -> pd.DataFrame | None:
        je_merkmal = {each.nach: each.teuerung for each in gliederungen if each.nach}
        return pd.concat(je_merkmal, names=["merkmal", "auspraegung", "jahr"]) if je_merkmal else None


def zu_den_klassen(rechnung: Teuerung[Any, Any], zellen: pd.DataFrame) -> str:
    """Names the features, the benefits and those who are left out."""
    formats, parameter = rechnung.formats, rechnung.parameter
    merkmale = [f"{name} ({formats.count(zellen[name].nunique(), 'Wert', 'Werte')})" for name in parameter.merkmale]
    ohne = "; ".join(f"{name} {formats.listing(werte)}" for name, werte in parameter.ohne.items() if werte)
    anteil = formats.percent(1 - zellen["bestand"].sum() / rechnung.statistik["bestand"].sum(), 1)
    return sentences(
        f"Die Risikoklassen sind nach {formats.listing(merkmale)} gebildet."
        if merkmale
        else "Es ist kein Merkmal genannt. Jede Veränderung des Bestands erscheint deshalb als exogene Teuerung.",
        parameter.leistungsarten and f"Als Leistungen zählen: {formats.listing(parameter.leistungsarten)}.",
        ohne and f"Ausgelassen sind die Versicherten mit {ohne}, das sind {anteil} des Bestands.",
    )


def zum_tagegeld(rechnung: Teuerung[Any, Any]) -> str:
    """What the exposure must count in a Tagegeld; empty for other tariffs."""
    satz = (
        "Im Tagegeld ist die Kopfleistung je Leistungseinheit gemeint. Zählt die Statistik als Bestand Personen, "
        "so erscheint ein höheres versichertes Tagegeld als exogene Teuerung."
    )
    return satz if rechnung.tarif.tagegeld else ""


def rate(name: str) -> Quantity:
    """A rate of inflation, shown in per cent with its sign."""
    return Quantity(name, places="+2%")


def mit_mittel(teuerung: pd.DataFrame, mittel: pd.Series | Mapping[str, Any]) -> pd.DataFrame:
    """Returns the yearly rates with their mean as a last row."""
    return pd.concat([teuerung.rename(index=str), pd.DataFrame([dict(mittel)], ["Mittel"])]).rename_axis("jahr")


def zum_mittel(tabelle: pd.DataFrame, beginn: int, ende: int) -> str:
    """The note under a table from `mit_mittel`."""
    satz = f"Das Mittel ist geometrisch und gilt für die Veränderung von {beginn} bis {ende}."
    return sentences(satz, _zu_den_strichen(tabelle))


def groesste_teile(mittel: pd.DataFrame) -> pd.DataFrame:
    """The parts that the report lists: those with the largest `anteil`, in their own order."""
    return mittel[mittel.anteil.rank(ascending=False, method="first") <= _MOST_PARTS]


def zu_den_teilen(mittel: pd.DataFrame) -> str:
    """The note under the table of `groesste_teile`."""
    gezeigt = groesste_teile(mittel)
    gekuerzt = len(gezeigt) < len(mittel) and f"Nur die {_MOST_PARTS} höchsten Anteile; das Archiv enthält alle."
    return sentences(gekuerzt, _zu_den_strichen(gezeigt))


def _zu_den_strichen(tabelle: pd.DataFrame) -> str:
    return "Wo ein Strich steht, bestimmen die Daten keinen Wert." if tabelle.isna().any(axis=None) else ""
