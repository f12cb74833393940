"""The yearly report on the portfolio to BaFin: §§ 23 and 26 KVAV."""

from collections.abc import Mapping
from datetime import date
from functools import cached_property
from typing import Literal, TypedDict

import pandas as pd

from pkvlib.inputs.parameters import Needs
from pkvlib.inputs.roles.versicherte import geschlecht
from pkvlib.inputs.types import Amount, Count, Date, Flag, Rate, Text, Year
from pkvlib.kvav import bestandsmeldung, leistungsmeldung
from pkvlib.kvav.bestandsmeldung import Auswahl
from pkvlib.methods.bestandsmeldung import pruefungen, texte
from pkvlib.methods.ergebnis import Ergebnis, tabelle
from pkvlib.methods.rechnung import Parameter
from pkvlib.methods.unternehmen import Unternehmensrechnung
from pkvlib.model import InputError


class _Selbstbehalt(TypedDict):
    selbstbehalt: Amount | None
    selbstbehalt_relativ: Rate | None


class _Tarif(TypedDict):
    art: Literal["krankheitskosten", "krankentagegeld", "pflegekosten", "pflegetagegeld", "pflegepflicht", "sonstige"]
    substitutiv: Flag
    nach_art_der_leben: Flag | None
    beihilfe: Flag | None
    leistungen: dict[Literal["ambulant", "stationaer", "zahnbehandlung", "zahnersatz"], _Selbstbehalt] | None
    unterbringung: Literal["allgemein", "zweibett", "einbett", "einbett_ersatztagegeld"] | None
    karenzzeit: Count | None


class BestandsmeldungParameter(Parameter):
    meldejahr: Year | None = None
    tarife: dict[Text, _Tarif]
    meldepflichtig: list[Text] | None = None
    vorgelegt_am: Date | None = None


class BestandsmeldungErgebnis(Ergebnis):
    """The tables of § 23(1) are indexed by their classes, of which sex and age are the last."""

    nr_1a: pd.DataFrame = tabelle()  # insured and deaths
    nr_1b: pd.DataFrame = tabelle()  # insured and lapses, by branch
    nr_2a: pd.DataFrame = tabelle()  # insured by tariff
    nr_2b: pd.DataFrame = tabelle()  # outpatient benefits
    nr_2c: pd.DataFrame = tabelle()  # inpatient benefits
    nr_2d: pd.DataFrame = tabelle()  # dental benefits
    nr_2e: pd.DataFrame = tabelle()  # days of Krankentagegeld
    nr_2f: pd.DataFrame = tabelle()  # costs of care
    nr_2g: pd.DataFrame = tabelle()  # cases and days of Pflegetagegeld
    abstimmung: pd.DataFrame = tabelle()  # from the rows read to the persons reported
    abstimmung_leistungen: pd.DataFrame = tabelle()  # from the benefits read to those reported


class Bestandsmeldung(Unternehmensrechnung[BestandsmeldungParameter, BestandsmeldungErgebnis]):
    """The tables of § 23(1) KVAV by age and sex, reconciled with the data.

    Steps pass the tables on by their numbers, "1a" to "2g". Of these three women, one joined in the year and is not
    counted, and one of the other two died:

    >>> personen = pd.DataFrame({"person": ["A", "B", "C"], "zugangsjahr": [2010, 2010, 2024]})
    >>> personen = personen.assign(abgang=["tod", None, None], jahr=2024, tarif="KHT", geburtsjahr=1984, geschlecht="w")
    >>> tarife = {"KHT": {"art": "sonstige", "substitutiv": False}}
    >>> ergebnis = Bestandsmeldung({"tarif": "AG"}, versicherte=personen, tarife=tarife).berechne()
    >>> ergebnis.nr_1a.loc["sonstige", "w", 40].to_dict()
    {'bestand': 2, 'tod': 1}
    """

    titel = "Bestandsmeldung"
    needs = Needs(data={"versicherte": []})
    quantities = texte.GROESSEN
    nicht_in_der_schweiz = "§ 23 KVAV gilt nicht für Schweizer Unternehmen."

    @cached_property
    def versicherte(self) -> pd.DataFrame:
        """The rows of all units and years, with the facts of their tariffs, and sex as "m", "w" or "d"."""
        zeilen = bestandsmeldung.mit_tarifen(self.chapter.data("versicherte", all_units=True), self.parameter.tarife)
        return zeilen.assign(geschlecht=zeilen.geschlecht.map(geschlecht).astype("str"))

    @cached_property
    def meldejahr(self) -> int:
        """The year reported on; without the parameter, the last in the data."""
        return self.parameter.meldejahr or int(self.versicherte.jahr.max())

    @property
    def vorgelegt_am(self) -> date | None:
        """The day of filing, if stated. It must lie after the year reported on."""
        tag = self.parameter.vorgelegt_am
        if tag and tag.year <= self.meldejahr:
            raise InputError(f"vorgelegt_am is not after the end of {self.meldejahr}. Correct it, or meldejahr.")
        return tag

    @cached_property
    def tarife(self) -> list[str]:
        """The tariffs that have rows in the year, and must be reported."""
        namen, benannt = self.versicherte.tarif[self.versicherte.jahr == self.meldejahr], self.parameter.meldepflichtig
        return [name for name in namen.unique() if benannt is None or name in benannt]

    @property
    def nur_pflegepflicht(self) -> bool:
        """Whether all of them are compulsory care insurance, which § 26 exempts from most of § 23."""
        return {self.parameter.tarife[name]["art"] for name in self.tarife} == {"pflegepflicht"}

    def meldebestand(self) -> Auswahl:
        """The year's domestic rows, in the tariffs that must be reported."""
        parameter = self.parameter
        return bestandsmeldung.meldebestand(
            self.versicherte, self.meldejahr, parameter.meldepflichtig, parameter.tarife
        )

    def leistungen(self, auswahl: Auswahl) -> dict[str, pd.DataFrame]:
        """The tables of Nr. 2 b to g."""
        return {
            nummer: leistungsmeldung.tabelle(auswahl.zeilen, self.parameter.tarife, form)
            for nummer, form in leistungsmeldung.TABELLEN.items()
        }

    def abstimmung(self, personen: Mapping[str, Auswahl], tabellen: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
        """For Nr. 1 a, 1 b and 2 a: the rows read, those left out for each reason, and the persons in the table."""
        gemeldet = {nummer: tabellen[nummer].bestand.sum() for nummer in ("1a", "1b")}
        gemeldet["2a"] = tabellen["2a"].versicherte.sum()
        abstimmung = bestandsmeldung.abstimmung(len(self.versicherte), personen, gemeldet)
        return abstimmung.loc[list(texte.posten(self, abstimmung))].add_prefix("nr_")

    def ergebnis(
        self, tabellen: Mapping[str, pd.DataFrame], abstimmung: pd.DataFrame, abstimmung_leistungen: pd.DataFrame
    ) -> BestandsmeldungErgebnis:
        """Collects the tables, and checks the day of filing and the columns for pregnancy."""
        kennzahlen = {
            "meldejahr": self.meldejahr,
            "zeilen": len(self.versicherte),
            "personen": tabellen["1a"].bestand.sum(),
            "tod": tabellen["1a"].tod.sum(),
            "storno": tabellen["1b"].storno.sum(),
            "frist": bestandsmeldung.frist(self.meldejahr),
        }
        return self._ergebnis(
            **{f"nr_{nummer}": each.set_index(list(each.loc[:, :"alter"])) for nummer, each in tabellen.items()},
            abstimmung=abstimmung,
            abstimmung_leistungen=abstimmung_leistungen.set_index(["bereich", "groesse"]),
            kennzahlen=kennzahlen,
            verdicts=[
                *pruefungen.umstufungen(self),
                *pruefungen.meldefrist(self),
                *pruefungen.schwangerschaft(self, tabellen),
            ],
            offene_pflichten=pruefungen.offene_pflichten(self, tabellen),
            headlines=texte.hauptergebnisse(self, kennzahlen),
        )

    def _schritte(self) -> BestandsmeldungErgebnis:
        bestand = self.meldebestand()
        personen = {"1a": bestandsmeldung.personen_1a(bestand), "1b": bestandsmeldung.personen_1b(bestand)}
        auswahl = bestandsmeldung.zeilen_2(bestand, self.meldejahr)
        personen["2a"] = bestandsmeldung.personen_2a(auswahl)
        tabellen = {
            "1a": bestandsmeldung.tabelle_1a(personen["1a"].zeilen),
            "1b": bestandsmeldung.tabelle_1b(personen["1b"].zeilen),
            "2a": bestandsmeldung.tabelle_2a(personen["2a"].zeilen),
            **self.leistungen(auswahl),
        }
        betraege = leistungsmeldung.abstimmung(self.versicherte, auswahl.zeilen, tabellen)
        return self.ergebnis(tabellen, self.abstimmung(personen, tabellen), betraege)
