"""The tables of benefits in the yearly report on the portfolio: § 23(1) Nr. 2 b to g and Satz 2 KVAV.

The data have a column for each area and measure, such as `ambulant_rechnung`, and may have its part that is due to
pregnancy and maternity, `ambulant_rechnung_schwangerschaft`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from pkvlib.kvav.bestandsmeldung import KLASSE, Tarife
from pkvlib.model import InputError

_PART = "_schwangerschaft"
_BETRAEGE, _PFLEGE = ("rechnung", "erstattung"), ("faelle", "tage")
_SELBSTBEHALT = ("selbstbehalt", "selbstbehalt_relativ")


@dataclass(frozen=True)
class Tabelle:
    """The layout of one table of benefits."""

    bereiche: tuple[str, ...]
    merkmale: tuple[str, ...]  # the columns that split it, beside area, sex and age
    groessen: tuple[str, ...]
    mit_schwangerschaft: tuple[str, ...] = ()  # the measures whose part for pregnancy is shown apart (Satz 2)

    @property
    def werte(self) -> list[str]:
        return [*self.groessen, *(name + _PART for name in self.mit_schwangerschaft)]


TABELLEN = {
    "2b": Tabelle(("ambulant",), _SELBSTBEHALT, _BETRAEGE, _BETRAEGE),
    "2c": Tabelle(("stationaer",), ("unterbringung", *_SELBSTBEHALT), _BETRAEGE, _BETRAEGE),
    "2d": Tabelle(("zahnbehandlung", "zahnersatz"), _SELBSTBEHALT, _BETRAEGE, _BETRAEGE),
    "2e": Tabelle(("krankentagegeld",), ("karenzzeit",), ("tage",), ("tage",)),
    "2f": Tabelle(("pflege_ambulant", "pflege_stationaer"), ("pflegestufe",), (*_PFLEGE, *_BETRAEGE), _BETRAEGE),
    "2g": Tabelle(("pflegetagegeld",), (), _PFLEGE),
}
_BEREICHE_DER_ART = {
    "krankentagegeld": TABELLEN["2e"].bereiche,
    "pflegekosten": TABELLEN["2f"].bereiche,
    "pflegepflicht": TABELLEN["2f"].bereiche,
    "pflegetagegeld": TABELLEN["2g"].bereiche,
}


def _deckung(name: str, tarif: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """The areas that a tariff covers, each with the tariff's class in it."""
    if (tarif["art"] == "krankheitskosten") != bool(tarif.get("leistungen")):
        raise InputError(f"tarife.{name}: give leistungen if the art is krankheitskosten, and only then.")
    bereiche = tarif.get("leistungen") or {bereich: {} for bereich in _BEREICHE_DER_ART[tarif["art"]]}
    for bereich, fact in (("stationaer", "unterbringung"), ("krankentagegeld", "karenzzeit")):
        if bereich in bereiche and tarif.get(fact) is None:
            raise InputError(f"tarife.{name}: the report is split by {fact}. Add it.")
    return {
        bereich: {**tarif, **{key: float(stufe.get(key) or 0) for key in _SELBSTBEHALT}}
        for bereich, stufe in bereiche.items()
    }


def tabelle(z: pd.DataFrame, tarife: Tarife, form: Tabelle) -> pd.DataFrame:
    """One of the tables Nr. 2 b to g. Each measure excludes its part for pregnancy, which has a column of its own."""
    deckung = {name: _deckung(name, tarife[name]) for name in z.tarif.unique()}
    keys = ["bereich", *form.merkmale, *KLASSE]
    parts = [part for bereich in form.bereiche if (part := _bereich(z, deckung, form, bereich)) is not None]
    rows = pd.concat(parts) if parts else pd.DataFrame(columns=[*keys, "person", *form.werte])
    classes = rows.groupby(keys)
    table = classes[form.werte].sum().astype(float)
    for name in form.mit_schwangerschaft:
        table[name] -= table[name + _PART]
    table.insert(0, "versicherte", classes.person.nunique())
    return table.reset_index()


def _bereich(z: pd.DataFrame, deckung: Mapping[str, Any], form: Tabelle, bereich: str) -> pd.DataFrame | None:
    """The rows of the tariffs that cover an area, with their classes, and with the measures under plain names."""
    classes = {name: bereiche[bereich] for name, bereiche in deckung.items() if bereich in bereiche}
    covered = z.tarif.isin(list(classes))
    values = z.reindex(columns=[f"{bereich}_{name}" for name in form.werte], fill_value=0.0)
    if (stray := values.any(axis=1) & ~covered).any():
        raise InputError(
            f"The versicherte have benefits for {bereich} in the tariff {', '.join(z.tarif[stray].unique())}, "
            "which does not cover it. Correct the rows, or the tariff under tarife."
        )
    if not classes:
        return None
    own = [name for name in form.merkmale if name == "pflegestufe"]
    if missing := [name for name in (*own, *(f"{bereich}_{each}" for each in form.groessen)) if name not in z]:
        raise InputError(f"The versicherte lack {', '.join(missing)}, needed for {', '.join(classes)}. Add the column.")
    facts = pd.DataFrame.from_dict(classes, orient="index")[[name for name in form.merkmale if name not in own]]
    rows = z.loc[covered, ["person", "tarif", *own, *KLASSE]].join(values.set_axis(form.werte, axis=1))
    return rows.join(facts, on="tarif").assign(bereich=bereich)


def ohne_schwangerschaft(z: pd.DataFrame, tabellen: Mapping[str, pd.DataFrame]) -> list[str]:
    """Satz 2: the columns for pregnancy that the data lack, in the reported areas in which such benefits are usual."""
    forms = [TABELLEN[nr] for nr in ("2b", "2c", "2e") if len(tabellen[nr])]
    wanted = [f"{form.bereiche[0]}_{name}{_PART}" for form in forms for name in form.mit_schwangerschaft]
    return [name for name in wanted if name not in z]


def abstimmung(alle: pd.DataFrame, gemeldet: pd.DataFrame, tabellen: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """For each column of benefits: the sum read, the sum in the rows left out, and the sum in the tables."""
    left_out = ~alle.index.isin(gemeldet.index)
    rows = []
    for nr, form in TABELLEN.items():
        for bereich in form.bereiche:
            sums = tabellen[nr].loc[tabellen[nr].bereich == bereich, form.werte].sum()
            for name in form.groessen:
                if (read := alle.get(f"{bereich}_{name}")) is not None:
                    rows.append(
                        (bereich, name, read.sum(), read[left_out].sum(), sums[name], sums.get(name + _PART, 0))
                    )
    table = pd.DataFrame(rows, columns=["bereich", "groesse", "gelesen", "ausgenommen", "gemeldet", "schwangerschaft"])
    return table.assign(differenz=table.gelesen - table.ausgenommen - table.gemeldet - table.schwangerschaft)
