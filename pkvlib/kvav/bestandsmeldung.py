"""The yearly report on the portfolio, § 23 KVAV: who is counted, and the tables of persons (paragraph 1 Nr. 1)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd

from pkvlib.model import InputError

JAHRE_NEUZUGANG = 3  # (1) Nr. 2
KLASSE = ["geschlecht", "alter"]
SPARTEN = {  # (1) Nr. 1 b
    "krankheitskosten": "vollversicherung",
    "krankentagegeld": "krankentagegeld",
    "pflegekosten": "pflege",
    "pflegetagegeld": "pflege",
}

Tarife = Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True)
class Auswahl:
    """The rows that are left, and how many each reason took out. A row counts under its first reason."""

    zeilen: pd.DataFrame
    abzuege: Mapping[str, int]

    def ohne(self, grund: str, where: pd.Series) -> "Auswahl":
        """Returns the selection without the rows for which `where` holds, and counts them under `grund`."""
        out = where.loc[self.zeilen.index]
        return Auswahl(self.zeilen[~out], {**self.abzuege, grund: int(out.sum())})


def frist(jahr: int) -> date:
    """§ 23(2): the last day for filing, four months after the year's end."""
    return date(jahr + 1, 4, 30)


def mit_tarifen(versicherte: pd.DataFrame, tarife: Tarife) -> pd.DataFrame:
    """Returns a copy with columns for the age, for entry and exit in the year, and for the facts of the tariff."""
    if unknown := sorted(set(versicherte.tarif.unique()) - tarife.keys()):
        raise InputError(
            f"The versicherte have the tariff {', '.join(unknown)}, which tarife lacks. Describe it there."
        )
    for name, tarif in tarife.items():
        if tarif["substitutiv"] and tarif["art"] not in (*SPARTEN, "pflegepflicht"):
            raise InputError(f"tarife.{name}: § 23 KVAV knows no substitutive tariff of this art. Correct one of them.")

    def fact(name: str, otherwise: object = None) -> pd.Series:
        stated = {key: otherwise if tarif.get(name) is None else tarif[name] for key, tarif in tarife.items()}
        return versicherte.tarif.map(stated).astype("category" if name == "art" else bool)

    def flag(name: str) -> pd.Series | bool:
        return versicherte[name].fillna(False).astype(bool) if name in versicherte else False

    abgang = versicherte.abgang.astype("str").str.lower()
    z = versicherte.assign(
        person=pd.factorize(versicherte.person)[0],
        alter=versicherte.jahr - versicherte.geburtsjahr,
        zu_beginn=versicherte.zugangsjahr < versicherte.jahr,
        tod=abgang == "tod",
        storno=abgang == "storno",
        bleibt=abgang.isna(),
        ruhend=flag("ruhend"),
        ausland=flag("ausland"),
        art=fact("art"),
        substitutiv=fact("substitutiv"),
        beihilfe=fact("beihilfe", False),
        nach_art_der_leben=fact("nach_art_der_leben", True),
    )
    return _mit_personen(z)


def _mit_personen(z: pd.DataFrame) -> pd.DataFrame:
    """Sets death, Beihilfe and remaining cover from all of a person's rows of the year, also those not reported."""
    z["sparte"] = z.art.astype("str").map(SPARTEN).where(z.substitutiv).astype("category")
    z["beihilfe"] &= z.zu_beginn
    z[["tod", "beihilfe"]] = z.groupby(["jahr", "person"])[["tod", "beihilfe"]].transform("any")
    z["bleibt_in_sparte"] = z.groupby(["jahr", "person", "sparte"], dropna=False).bleibt.transform("any")
    return z


def meldebestand(z: pd.DataFrame, jahr: int, meldepflichtig: Sequence[str] | None, tarife: Tarife) -> Auswahl:
    """§ 23(1) and (2): selects one year's domestic portfolio, in the tariffs that BaFin has named."""
    if not (z.jahr == jahr).any():
        raise InputError(f"The versicherte have no row of {jahr}. Add them, or correct meldejahr.")
    if unknown := sorted(set(meldepflichtig or ()) - tarife.keys()):
        raise InputError(f"meldepflichtig names {', '.join(unknown)}, which tarife lacks. Correct the name.")
    return (
        Auswahl(z, {})
        .ohne("anderes_jahr", z.jahr != jahr)
        .ohne("ausland", z.ausland)
        .ohne("nicht_meldepflichtig", ~z.tarif.isin(list(tarife) if meldepflichtig is None else meldepflichtig))
    )


def _personen(bestand: Auswahl, keys: list[str]) -> Auswahl:
    """Nr. 1: one row for each person insured at the start of the year, so that entrants' exits drop out.

    A lapse counts if it leaves the person without any tariff of the branch, and the person did not die.
    """
    bestand = bestand.ohne("nicht_nach_art_der_leben", ~bestand.zeilen.nach_art_der_leben)
    bestand = bestand.ohne("pflegepflicht", bestand.zeilen.art == "pflegepflicht")  # § 26
    z = bestand.zeilen
    z = z.assign(storno=z.groupby(keys).storno.transform("any") & ~z.tod & ~z.bleibt_in_sparte)
    left = Auswahl(z, bestand.abzuege).ohne("zugang_mit_abgang", ~z.zu_beginn & ~z.bleibt).ohne("zugang", ~z.zu_beginn)
    return left.ohne("weitere_zeile", left.zeilen.duplicated(keys))


def personen_1a(bestand: Auswahl) -> Auswahl:
    """Nr. 1 a: selects one row for each person, however many tariffs the person has."""
    return _personen(bestand, ["person"])


def personen_1b(bestand: Auswahl) -> Auswahl:
    """Nr. 1 b: selects one row for each person in each branch of substitutive insurance."""
    return _personen(bestand.ohne("nicht_substitutiv", ~bestand.zeilen.substitutiv), ["person", "sparte"])


def tabelle_1a(personen: pd.DataFrame) -> pd.DataFrame:
    """Nr. 1 a: the insured and the deaths by sex and age, with those entitled to Beihilfe apart."""
    gruppe = personen.beihilfe.map({True: "beihilfe", False: "sonstige"})
    return personen.assign(gruppe=gruppe).groupby(["gruppe", *KLASSE]).tod.agg(bestand="size", tod="sum").reset_index()


def tabelle_1b(personen: pd.DataFrame) -> pd.DataFrame:
    """Nr. 1 b: the insured and the lapses by branch, sex and age."""
    voll = personen.beihilfe.map({True: "beihilfevollversicherung", False: "sonstige_vollversicherung"})
    gruppe = personen.sparte.astype("str").mask(personen.sparte == "vollversicherung", voll)
    classes = personen.assign(gruppe=gruppe).groupby(["gruppe", *KLASSE])
    return classes.storno.agg(bestand="size", storno="sum").reset_index()


def zeilen_2(bestand: Auswahl, jahr: int) -> Auswahl:
    """Nr. 2: selects the substitutive rows, without the dormant and the entrants of the year or the two before."""
    z = bestand.zeilen
    return (
        bestand.ohne("nicht_substitutiv", ~z.substitutiv)
        .ohne("neuzugang", z.zugangsjahr > jahr - JAHRE_NEUZUGANG)
        .ohne("ruhend", z.ruhend)
    )


def personen_2a(zeilen: Auswahl) -> Auswahl:
    """Nr. 2 a: selects one row for each person and tariff. Compulsory care insurance is left out (§ 26)."""
    left = zeilen.ohne("pflegepflicht", zeilen.zeilen.art == "pflegepflicht")
    return left.ohne("weitere_zeile", left.zeilen.duplicated(["person", "tarif"]))


def tabelle_2a(personen: pd.DataFrame) -> pd.DataFrame:
    """Nr. 2 a: the insured by tariff, sex and age."""
    return personen.groupby(["tarif", *KLASSE]).size().rename("versicherte").reset_index()


def abstimmung(gelesen: int, auswahlen: Mapping[str, Auswahl], gemeldet: Mapping[str, int]) -> pd.DataFrame:
    """For each table: the rows read, those left out by reason, the persons reported, and any `differenz` left."""
    abzuege = pd.DataFrame({name: each.abzuege for name, each in auswahlen.items()}).fillna(0).astype(int)
    table = pd.concat([pd.DataFrame(gelesen, ["gelesen"], abzuege.columns), -abzuege])
    unexplained = table.sum() - pd.Series(gemeldet)
    table.loc["gemeldet"], table.loc["differenz"] = pd.Series(gemeldet), unexplained
    return table.rename_axis("posten")
