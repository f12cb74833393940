"""A lapse table from the insurer's own exits, and the review of the tables in use: § 5 KVAV."""

from functools import cached_property

import pandas as pd

from pkvlib.inputs.parameters import Needs
from pkvlib.inputs.types import AgeRates, Amount, Count, Date, Rate, Year
from pkvlib.kvav import ausscheideordnung
from pkvlib.kvav.ausscheideordnung import Streuung
from pkvlib.kvav.glaettung import Glaettung
from pkvlib.methods.ausscheideordnung import pruefungen, texte
from pkvlib.methods.ergebnis import Ergebnis, tabelle
from pkvlib.methods.rechnung import Parameter, Rechnung


class AusscheideordnungParameter(Parameter):
    stichtag: Date | None = None
    jahre: list[Year] | None = None
    ohne_versicherungsjahre: Count = 0
    glaettung: Amount | None = None
    sicherheitsabschlag: Rate = 0.0
    sterbetafel: AgeRates | None = None
    konfidenzniveau: Rate = 0.95


class AusscheideordnungErgebnis(Ergebnis):
    stornotafel: pd.DataFrame = tabelle()  # w_x, as a set of bases takes it
    storno: pd.DataFrame = tabelle()  # the exits and the raw, smoothed and final rates of the observed ages
    vergleich_storno: pd.DataFrame = tabelle()  # observed against expected lapses by age group; the last row has all
    vergleich_storno_kalkuliert: pd.DataFrame = tabelle()  # the same for the lapse table of the bases, if there is one
    vergleich_tod: pd.DataFrame = tabelle()  # the same for deaths, if there is a mortality table


class Ausscheideordnung(Rechnung[AusscheideordnungParameter, AusscheideordnungErgebnis]):
    """A lapse table derived from observed exits, and observed against expected lapses and deaths.

    Here 60 and 40 of 1,000 insured lapse, and the margin takes a tenth off.

    >>> abgaenge = pd.DataFrame({"jahr": 2025, "alter": [40, 41], "bestand": 1000, "storno": [60, 40], "tod": 0})
    >>> tarif = {"tarif": "MUSTER", "einheiten": {"alle": {"alter": [40, 41]}}}
    >>> ergebnis = Ausscheideordnung(tarif, abgaenge=abgaenge, sicherheitsabschlag="10 %").berechne()
    >>> ergebnis.stornotafel.stornotafel.round(6).to_dict()
    {40: 0.054, 41: 0.036}
    """

    titel = "Ausscheideordnung"
    needs = Needs(data={"abgaenge": []})
    quantities = texte.GROESSEN

    @cached_property
    def abgaenge(self) -> pd.DataFrame:
        """The unit's rows, of all years."""
        return self.chapter.data("abgaenge")

    @property
    def nur_gesetzlich(self) -> bool | None:
        """Whether only exits to statutory insurance count as lapses (§ 5(2)); None if the tariff does not say."""
        return ausscheideordnung.nur_gesetzlicher_abgang(self.tarif)

    @property
    def alter(self) -> range:
        """The ages of the new table: the unit's, or those of the bases if they reach further."""
        weiter = self.tarif.grundlagen and self.grundlagen.endalter > self.einheit.last_age
        return self.grundlagen.ages if weiter else self.einheit.ages

    @cached_property
    def sterbetafel(self) -> pd.Series | None:
        """q_x from the parameter, or else from the bases; None if neither has it."""
        if self.parameter.sterbetafel:
            return self.parameter.sterbetafel.over(self.alter, fill=0)
        return self.kalkulierte_sterbetafel

    @property
    def kalkulierte_sterbetafel(self) -> pd.Series | None:
        """q_x of the bases; None if there is none."""
        return self._kalkuliert("sterbetafel")

    @property
    def kalkulierte_stornotafel(self) -> pd.Series | None:
        """w_x of the bases; None if there is none."""
        return self._kalkuliert("stornotafel")

    def ausgelassen(self) -> AusscheideordnungErgebnis | None:
        if self.einheit.risikobeitrag:
            return self._ergebnis(ausgelassen="Ein Risikobeitrag braucht keine Ausscheideordnung.")
        if self.abgaenge.empty:
            grund = "Die Abgänge enthalten keine Zeile dieser Einheit."
            return self._ergebnis(ausgelassen=grund, verdicts=pruefungen.ohne_abgaenge(self, grund))
        return None

    def auswahl(self) -> pd.DataFrame:
        """The rows of the chosen years, without the first policy years."""
        return ausscheideordnung.auswahl(self.abgaenge, self.parameter.jahre, self.parameter.ohne_versicherungsjahre)

    def beobachtung(self, auswahl: pd.DataFrame) -> pd.DataFrame:
        """`bestand` L_x, `storno` W_x and `tod` T_x by age. W_x has only the lapses that § 5(2) allows."""
        return ausscheideordnung.beobachtung(auswahl, bool(self.nur_gesetzlich))

    def je_jahr(self, auswahl: pd.DataFrame) -> pd.DataFrame:
        """The insured, their exits and the rate of the lapses that count, for each year and in total."""
        storni = ["storno", "storno_gesetzlich"] if self.nur_gesetzlich else ["storno"]
        summen = auswahl.groupby("jahr")[["bestand", "tod", *storni]].sum().rename(str)
        summen.loc["Summe"] = summen.sum()
        return summen.assign(stornoquote=summen[storni[-1]] / summen.bestand)

    def geglaettet(self, roh: pd.Series, bestand: pd.Series) -> Glaettung:
        """The smoothed rates as `werte`, with the strength that was given or chosen."""
        return ausscheideordnung.geglaettet(roh, bestand, self.parameter.glaettung)

    def stornotafel(self, glatt: pd.Series) -> pd.Series:
        """w_x for all ages: the smoothed rates less the margin, and at most 1 − q_x."""
        return ausscheideordnung.stornotafel(glatt, self.parameter.sicherheitsabschlag, self.alter, self.sterbetafel)

    def streuung(self, auswahl: pd.DataFrame) -> dict[str, Streuung]:
        """The scatter of "storno", and of "tod" if there is a mortality table."""
        spalten = {"storno": "storno_gesetzlich" if self.nur_gesetzlich else "storno"}
        spalten |= {} if self.sterbetafel is None else {"tod": "tod"}
        return {name: ausscheideordnung.streuung(auswahl, spalte) for name, spalte in spalten.items()}

    def vergleiche(
        self, beobachtung: pd.DataFrame, stornotafel: pd.Series, streuung: dict[str, Streuung]
    ) -> dict[str, pd.DataFrame]:
        """Observed against expected exits for "storno", and for "storno_kalkuliert" and "tod" if they have a table."""
        if self.parameter.sterbetafel:
            self.parameter.sterbetafel.over(beobachtung.index)  # refuses a table that lacks an observed age
        tafeln = {
            "storno": ("storno", stornotafel),
            "storno_kalkuliert": ("storno", self.kalkulierte_stornotafel),
            "tod": ("tod", self.sterbetafel),
        }
        L, niveau = beobachtung.bestand, self.parameter.konfidenzniveau
        return {
            name: ausscheideordnung.nach_altersgruppen(
                beobachtung[art], L * tafel.reindex(L.index, fill_value=0), niveau, streuung[art]
            )
            for name, (art, tafel) in tafeln.items()
            if tafel is not None
        }

    def ergebnis(
        self,
        auswahl: pd.DataFrame,
        herleitung: pd.DataFrame,
        glatt: Glaettung,
        stornotafel: pd.Series,
        streuung: dict[str, Streuung],
        vergleiche: dict[str, pd.DataFrame],
    ) -> AusscheideordnungErgebnis:
        """Collects the steps, and judges each table. `herleitung` is the observation with the rates beside it."""
        bestand, tod = herleitung.bestand.sum(), vergleiche["tod"].iloc[-1] if "tod" in vergleiche else {}
        kennzahlen = {
            "stornoquote": herleitung.storno.sum() / bestand,
            "stornoquote_tafel": vergleiche["storno"].erwartet.iloc[-1] / bestand,
            "glaettung": glatt.staerke,
            "sterblichkeitsquote": tod.get("quote"),
            "sterblichkeitsquote_untergrenze": tod.get("untergrenze"),
            "sterblichkeitsquote_obergrenze": tod.get("obergrenze"),
        }
        return self._ergebnis(
            stornotafel=stornotafel.rename("stornotafel"),
            storno=herleitung,
            **{f"vergleich_{name}": quoten for name, quoten in vergleiche.items()},
            kennzahlen=kennzahlen,
            verdicts=[
                *pruefungen.intervalle(self, streuung),
                *pruefungen.vorsicht(self, vergleiche),
                *pruefungen.zulaessige_abgaenge(self, auswahl, herleitung, vergleiche),
            ],
            offene_pflichten=pruefungen.offene_pflichten(self, herleitung),
            headlines=texte.hauptergebnisse(self, kennzahlen),
        )

    def _schritte(self) -> AusscheideordnungErgebnis:
        auswahl = self.auswahl()
        beobachtung = self.beobachtung(auswahl)
        roh = beobachtung.storno / beobachtung.bestand
        glatt = self.geglaettet(roh, beobachtung.bestand)
        stornotafel = self.stornotafel(glatt.werte)
        herleitung = beobachtung.assign(storno_roh=roh, storno_glatt=glatt.werte, stornotafel=stornotafel)
        streuung = self.streuung(auswahl)
        vergleiche = self.vergleiche(beobachtung, stornotafel, streuung)
        return self.ergebnis(auswahl, herleitung, glatt, stornotafel, streuung, vergleiche)

    def _kalkuliert(self, name: str) -> pd.Series | None:
        return getattr(self.grundlagen, name) if self.tarif.grundlagen and self.grundlagen.has(name) else None
