"""The yearly report on the portfolio, § 23 KVAV: who is counted, and the tables of persons (paragraph 1 Nr. 1)."""

from collections import defaultdict
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any

import numpy as np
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
    return _mit_personen(_mit_umstufungen(z, abgang == "umstufung", tarife))


def _zieltarife(verlassen: Set[str], uebrige: Set[str], tarife: Tarife) -> set[str]:
    """Which of a person's other tariffs of the year have taken the place of those left by a change of tariff.

    For each tariff left, and each of its areas of benefit, they are the closest of the same `art`. Someone who changes
    to a Beihilfe tariff without leaving one had none before.
    """

    def naechste(namen: Set[str], alt: Mapping[str, Any], fact: str) -> Set[str]:
        return {name for name in namen if bool(tarife[name].get(fact)) == bool(alt.get(fact))} or namen

    ziele: set[str] = set()
    for alt in map(tarife.__getitem__, verlassen):
        gleiche = naechste({name for name in uebrige if tarife[name]["art"] == alt["art"]}, alt, "substitutiv")
        je_bereich = [
            {name for name in gleiche if bereich in (tarife[name].get("leistungen") or ())}
            for bereich in alt.get("leistungen") or ()
        ]
        for namen in [each for each in je_bereich if each] or [set(gleiche)]:
            ziele |= naechste(namen, alt, "beihilfe")
    beihilfe = {name for name in verlassen | uebrige if tarife[name].get("beihilfe")}
    return ziele | beihilfe if ziele & beihilfe and not verlassen & beihilfe else ziele


def _mit_umstufungen(z: pd.DataFrame, umstufung: pd.Series, tarife: Tarife) -> pd.DataFrame:
    """Marks as `zieltarif` the rows that a change of tariff began in the year, and that keep an earlier `zugangsjahr`.

    The person's rows of the year before tell them, if they have a tariff that was left; else `_zieltarife` does.
    `beginn_unklar` marks those who, without such rows, left tariffs of one `art` both with and without Beihilfe.
    """

    @cache
    def beurteilt(verlassen: frozenset[str], alle: frozenset[str], vorjahr: frozenset[str]) -> tuple[Set[str], bool]:
        if verlassen & vorjahr:
            return alle - vorjahr, False
        arten = {(tarife[name]["art"], bool(tarife[name].get("beihilfe"))) for name in verlassen}
        return _zieltarife(verlassen, alle - verlassen, tarife), len(arten) > len(dict(arten))

    def je_jahr_und_person(zeilen: pd.DataFrame) -> defaultdict[tuple[int, int], frozenset[str]]:
        namen: defaultdict[tuple[int, int], frozenset[str]] = defaultdict(frozenset)
        for jahr, person, tarif in zeilen[["jahr", "person", "tarif"]].itertuples(index=False):
            namen[jahr, person] |= {tarif}
        return namen

    betroffen = z.person.isin(z.person[umstufung])
    zeilen = z.loc[betroffen, ["jahr", "person", "tarif", "bleibt"]]
    verlassen, alle = je_jahr_und_person(zeilen[umstufung[betroffen]]), je_jahr_und_person(zeilen)
    am_ende, urteile = je_jahr_und_person(zeilen[zeilen.bleibt]), []
    for jahr, person, tarif, _ in zeilen.itertuples(index=False):
        ziele, unklar = beurteilt(verlassen[jahr, person], alle[jahr, person], am_ende[jahr - 1, person])
        urteile.append((tarif in ziele, unklar))
    spalten = np.zeros((len(z), 2), bool)
    spalten[betroffen] = np.reshape(urteile, (-1, 2))
    return z.assign(zieltarif=spalten[:, 0], beginn_unklar=spalten[:, 1])


def _mit_personen(z: pd.DataFrame) -> pd.DataFrame:
    """Sets death, remaining cover and Beihilfe at the start from all of a person's rows, also those not reported."""
    z["sparte"] = z.art.astype("str").map(SPARTEN).where(z.substitutiv).astype("category")
    z["beihilfe"] &= z.zu_beginn & ~z.zieltarif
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

    Someone who has changed into the selected tariffs from others is an entrant too.
    A lapse counts if it leaves the person without any tariff of the branch, and the person did not die.
    """
    bestand = bestand.ohne("nicht_nach_art_der_leben", ~bestand.zeilen.nach_art_der_leben)
    bestand = bestand.ohne("pflegepflicht", bestand.zeilen.art == "pflegepflicht")  # § 26
    z = bestand.zeilen
    z = z.assign(storno=z.groupby(keys).storno.transform("any") & ~z.tod & ~z.bleibt_in_sparte)
    if z.zieltarif.any():
        z["zu_beginn"] &= z.assign(schon=z.zu_beginn & ~z.zieltarif).groupby(keys).schon.transform("any")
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
