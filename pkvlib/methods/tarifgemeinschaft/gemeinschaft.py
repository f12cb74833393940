"""What a community is given: its tariffs, with their bases and statistics."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd

from pkvlib.dav import referenztarif
from pkvlib.dav import tarifgemeinschaft as formeln
from pkvlib.inputs.chapter import Chapter
from pkvlib.kvav.ausloesender_faktor import profilsumme

if TYPE_CHECKING:
    from pkvlib.methods.tarifgemeinschaft import TarifgemeinschaftParameter


class Gemeinschaft:
    """The members and the supported tariffs for one unit, each under its key. Refuses parameters that do not fit."""

    def __init__(self, chapter: Chapter, parameter: TarifgemeinschaftParameter) -> None:
        self._chapter, self._parameter = chapter, parameter
        self.tarife = formeln.nach_schluessel(chapter.tariff, parameter.tarife, parameter.gestuetzte_tarife)
        self.mitglieder = [each.tarif for each in parameter.tarife]
        herkuenfte: dict[str, Any] = {
            name: getattr(parameter, name) for name in ("faktoren", "eingefroren", "fortschreibung")
        }
        formeln.verlange_tarife(self.tarife, tarifeinheiten=parameter.tarifeinheiten, **herkuenfte)
        formeln.verlange_tarife(self.mitglieder, umbewertung=parameter.umbewertung)
        formeln.verlange_eine_herkunft(**herkuenfte)
        formeln.verlange_tagegeld(self.tarife.values(), parameter.tagessatz)
        self.einheiten = {
            name: formeln.passende_einheit(tarif, parameter.tarifeinheiten.get(name, chapter.unit.name))
            for name, tarif in self.tarife.items()
        }
        eigene = {
            name: formeln.eigene_grundlagen(tarif, self.einheiten[name], parameter.stichtag, name in self.mitglieder)
            for name, tarif in self.tarife.items()
        }
        self.grundlagen = {name: each for name, each in eigene.items() if each}  # of the tariffs that have any

    @property
    def profile(self) -> dict[str, pd.Series]:
        """k_x^j, for the tariffs that have their own profile."""
        return {name: each.profil for name, each in self.grundlagen.items() if each.has("profil")}

    @property
    def kalkuliert(self) -> pd.Series:
        """The Grundkopfschaden in force, for the tariffs that state one."""
        werte = {name: each.grundkopfschaden for name, each in self.grundlagen.items() if each.has("grundkopfschaden")}
        return pd.Series(werte, dtype=float)

    @property
    def ohne_kopfschaeden(self) -> list[str]:
        """The members whose bases do not say what claims they expect."""
        profile, kalkuliert = self.profile, self.kalkuliert
        return [name for name in self.mitglieder if name not in profile or not kalkuliert.get(name, 0) > 0]

    @cached_property
    def erhoehung(self) -> pd.Series:
        """By how much the community's deductible exceeds each member's."""
        referenz = self._chapter.tariff
        return pd.Series({name: referenztarif.erhoehung(self.tarife[name], referenz) for name in self.mitglieder})

    @property
    def leer(self) -> bool:
        """Whether no member's statistik has a row of this unit."""
        return all(each.empty for each in self._statistik_der_mitglieder.values())

    @cached_property
    def jahre(self) -> pd.Index:
        """The observation periods that count."""
        parameter = self._parameter
        return formeln.beobachtungsjahre(self._statistik_der_mitglieder, parameter.erstes_jahr, parameter.letztes_jahr)

    @property
    def letztes_jahr(self) -> int:
        """T, the last of those periods."""
        return int(self.jahre[-1])

    @property
    def drei_jahre(self) -> bool:
        """Whether the last three periods follow each other, as Anlage 2 B KVAV needs."""
        return self.letztes_jahr - 2 in self.jahre[-3:-2]

    @cached_property
    def statistik(self) -> dict[str, pd.DataFrame]:
        """Each tariff's rows of this unit. A supported tariff may have none."""
        keine = self._statistik_der_mitglieder[self.mitglieder[0]].head(0)
        return self._statistik_der_mitglieder | {
            each.tarif: self._lies(each.tarif) if "statistik" in each.daten else keine
            for each in self._parameter.gestuetzte_tarife
        }

    @cached_property
    def bestand(self) -> pd.DataFrame:
        """The insured by year and tariff."""
        return self.summe("bestand")

    def summe(self, spalte: str) -> pd.DataFrame:
        """A column of the statistics, summed by year and tariff."""
        jahre = self.jahre
        return formeln.je_jahr(
            {name: each.groupby("jahr")[spalte].sum() for name, each in self.statistik.items()}, jahre
        )

    def gewichtet(self, gewichte: Mapping[str, pd.Series]) -> pd.DataFrame:
        """Σ_x L_{x,t}^j times each tariff's weights by age, by year and tariff."""
        summen = {name: profilsumme(self.statistik[name], each) for name, each in gewichte.items()}
        return formeln.je_jahr(summen, self.jahre)

    def einzelschaeden(self, name: str) -> pd.DataFrame:
        """A member's claims by person and year."""
        return self._chapter.data("einzelschaeden", tariff=self.tarife[name], unit=self.einheiten[name])

    def gezahlt(self, name: str) -> pd.Series:
        """A member's claims by year as its statistik states them: amounts, and before any deduction."""
        zeilen = self._chapter.data("statistik", tariff=self.tarife[name], unit=self.einheiten[name])
        return zeilen.groupby("jahr").schaden.sum().reindex(self.jahre, fill_value=0)

    @cached_property
    def _statistik_der_mitglieder(self) -> dict[str, pd.DataFrame]:
        return {name: self._lies(name) for name in self.mitglieder}

    def _lies(self, name: str) -> pd.DataFrame:
        tarif, tagessatz = self.tarife[name], self._parameter.tagessatz
        spalten = ["leistungstage"] if tagessatz else []
        zeilen = self._chapter.data("statistik", tariff=tarif, all_units=True, columns=spalten)
        zeilen = formeln.in_leistungstagen(zeilen, tagessatz) if tagessatz else zeilen
        return formeln.statistik_der_einheit(zeilen, tarif, self.einheiten[name], self._chapter.unit)
