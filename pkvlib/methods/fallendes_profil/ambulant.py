"""The outpatient tariff with which a falling profile is merged (section 2.3 of the report)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import pandas as pd

from pkvlib.dav import fallendes_profil, zusammenfassung
from pkvlib.kvav import gleichartigkeit
from pkvlib.kvav.praemien import PRAEMIENGRUNDLAGEN
from pkvlib.model import Bases, InputError, Tariff, Unit, cents

if TYPE_CHECKING:
    from pkvlib.methods.fallendes_profil import FallendesProfil


@dataclass(frozen=True)
class Ambulanttarif:
    tarif: Tariff
    einheit: Unit
    grundlagen: Bases  # those in force on the chapter's day
    eintrittsalter: list[int]  # at which both tariffs can be entered
    allein_versicherte: tuple[int, int] | None  # persons with only the chapter's tariff, and with only this one

    @classmethod
    def zu(cls, rechnung: FallendesProfil, tarif: Tariff) -> Self:
        """Refuses a tariff whose claims cannot be added to those of the chapter's."""
        eigener, name = rechnung.tarif, rechnung.parameter.ambulanteinheit
        if tarif.tarif == eigener.tarif or {tarif.art, eigener.art} != {"krankheitskosten"}:
            raise InputError("Only two different tariffs of art krankheitskosten can be merged. Correct ambulanttarif.")
        if tarif.leistungsbereiche and "ambulant" not in tarif.leistungsbereiche:
            raise InputError(f"{tarif.tarif} has no outpatient cover in its leistungsbereiche. Correct ambulanttarif.")
        einheit = gleichartigkeit.gegenstueck(eigener, rechnung.einheit, tarif, name, "ambulanteinheit")
        grundlagen = tarif.bases(einheit.name, rechnung.parameter.stichtag or rechnung.grundlagen.start)
        alter = [each for each in rechnung.eintrittsalter if each in einheit.ages and each in grundlagen.ages]
        lebenslang = einheit.lebenslang and rechnung.einheit.lebenslang
        if (
            einheit.risikobeitrag
            or not alter
            or not (lebenslang or grundlagen.endalter == rechnung.grundlagen.endalter)
        ):
            raise InputError(
                f"The unit {einheit.name} of {tarif.tarif} must build reserves, share ages with "
                f"{rechnung.einheit.name} and end when that does. Correct ambulanteinheit."
            )
        grundlagen.require(*PRAEMIENGRUNDLAGEN)
        return cls(tarif, einheit, grundlagen, alter, _allein_versicherte(rechnung, tarif, einheit))

    def vergleich(self, eigene: Bases) -> pd.DataFrame:
        """By entry age: the joint claims, and the first payment for this tariff, for both, and for the merged one."""
        gemeinsam = zusammenfassung.gemeinsame_grundlagen(eigene, self.grundlagen)
        ambulant = fallendes_profil.neugeschaeft(self.grundlagen)
        spalten = {
            "kopfschaden": gemeinsam.kopfschaeden,
            "ambulant": ambulant,
            "getrennt": ambulant + fallendes_profil.neugeschaeft(eigene),
            "gemeinsam": fallendes_profil.neugeschaeft(gemeinsam),
        }
        tabelle = pd.DataFrame(spalten).loc[self.eintrittsalter]
        return tabelle.assign(getrennt=cents(tabelle.getrennt), mehrbeitrag=cents(tabelle.gemeinsam - tabelle.getrennt))

    def fallende_alter(self, eigene: Bases) -> list[int]:
        """The ages at which even the joint claims fall."""
        gemeinsam = zusammenfassung.gemeinsame_grundlagen(eigene, self.grundlagen)
        return zusammenfassung.fallende_alter(gemeinsam.kopfschaeden.loc[self.eintrittsalter[0] :])

    def tiefste_rueckstellung(self, eigene: Bases) -> float:
        """The lowest reserve of the merged tariff, without Zillmerung."""
        gemeinsam = zusammenfassung.gemeinsame_grundlagen(eigene, self.grundlagen)
        return fallendes_profil.ungezillmerte_rueckstellung(gemeinsam)[self.eintrittsalter].min(axis=None)


def _allein_versicherte(rechnung: FallendesProfil, tarif: Tariff, einheit: Unit) -> tuple[int, int] | None:
    """Each unit's persons are sought in all units of the other tariff. None without the column `person` in both."""
    if not all("vertraege" in each.daten for each in (rechnung.tarif, tarif)):
        return None
    eigene, andere = (
        rechnung.chapter.data("vertraege", tariff=each, all_units=True, as_paid=True)
        for each in (rechnung.tarif, tarif)
    )
    if "person" not in eigene or "person" not in andere:
        return None

    def nur_in(vertraege: pd.DataFrame, name: str, uebrige: pd.DataFrame) -> int:
        return int(vertraege.person[(vertraege.einheit == name) & ~vertraege.person.isin(uebrige.person)].nunique())

    return nur_in(eigene, rechnung.einheit.name, andere), nur_in(andere, einheit.name, eigene)
