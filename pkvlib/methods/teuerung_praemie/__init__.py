"""Why a premium that rises by exogenous inflation may not be enough: sections 3, 5 and 7 of the SAV's report."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from pkvlib.inputs.chapter import Chapter
from pkvlib.kvav import praemien
from pkvlib.methods.ergebnis import Ergebnis, tabelle
from pkvlib.methods.teuerung_praemie import pruefungen, texte
from pkvlib.methods.teuerung_praemie.bestand import BestandNachAlter
from pkvlib.methods.teuerung_praemie.parameter import TeuerungPraemieParameter
from pkvlib.model import InputError
from pkvlib.sav import ergebnis as produktergebnis
from pkvlib.sav import praemie, raten


class TeuerungPraemieErgebnis(Ergebnis):
    anpassung: pd.DataFrame = tabelle()  # the rise of the net premium, by entry age and age
    lebensalter: pd.DataFrame = tabelle()  # the same in an attained-age tariff; needs `lebensalterspraemie`
    hebel: pd.DataFrame = tabelle()  # the inflation of each cover's benefits; needs `deckungen`
    nachfinanzierung: pd.DataFrame = tabelle()  # the portfolio's reserve after each change of a basis
    prognose: pd.DataFrame = tabelle()  # past and future inflation by year; needs `verlauf`
    projektion: pd.DataFrame = tabelle()  # premium rises and the result by year; needs `schadenquote` too
    kostenumlage: pd.DataFrame = tabelle()  # each product's cut and result after costs are reallocated
    bestandsanpassung: pd.DataFrame = tabelle()  # the one rise that the contracts need, by age group and in all
    revision: pd.DataFrame = tabelle()  # the Schwankungsrückstellung along `projektion`, and the rise that ends a loss


@dataclass(frozen=True)
class Finanzierung:
    """How the reserve that changed bases call for is paid."""

    bedarf: float  # V_neu − V
    in_jahrespraemien: float  # the same over a year's premiums; 0 where there is no need
    schwankungsrueckstellung: float  # R, this unit's share
    ungedeckt: float
    erhoehung: float  # of all future net premiums

    @property
    def verbraucht(self) -> float:
        """The share of R that the need takes."""
        return min(max(self.bedarf, 0) / self.schwankungsrueckstellung, 1) if self.schwankungsrueckstellung else 0.0


class TeuerungPraemie(BestandNachAlter[TeuerungPraemieParameter, TeuerungPraemieErgebnis]):
    """What inflation, cost sharing, changed bases and the supervisor's caps do to a premium, each by itself.

    A step whose parameters are not given returns an empty DataFrame, or None. Here the net premium is 200, and at 61
    a tenth more on claims of 300 takes 30/200 more.

    >>> grundlagen = dict.fromkeys(["rechnungszins", "sterbetafel", "stornotafel"], 0)
    >>> grundlagen["kopfschaeden"] = pd.Series({60: 100, 61: 300})
    >>> tarif = {"tarif": "MUSTER", "grundlagen": {"2027-01-01": grundlagen}}
    >>> TeuerungPraemie(tarif, teuerung="10 %").berechne().anpassung.erhoehung.round(6).to_dict()
    {(60, 60): 0.1, (60, 61): 0.15}
    """

    titel = "Teuerung und Prämie"
    quantities = texte.GROESSEN

    def _set_up(self, chapter: Chapter) -> None:
        super()._set_up(chapter)
        produktergebnis.verlange_angaben(vars(self.parameter))

    @property
    def mit_barwerten(self) -> bool:
        """False for a tariff without bases that asks only for sections that need none."""
        parameter = self.parameter
        if self.tarif.grundlagen or parameter.eintrittsalter or parameter.lebensalterspraemie or self.neue_grundlagen:
            return True
        andere = parameter.deckungen or parameter.verlauf or parameter.kostenumlage
        return not andere and parameter.kostenteuerung is None

    @property
    def mit_rueckstellung(self) -> bool:
        """False without present values, and for a risk premium."""
        return self.mit_barwerten and not self.grundlagen.risikobeitrag

    @property
    def mit_nachfinanzierung(self) -> bool:
        """Whether a basis changes on which a reserve rests."""
        return bool(self.neue_grundlagen) and self.mit_rueckstellung

    @property
    def mit_vertraegen(self) -> bool:
        """Whether there are contracts to value, in a unit with reserves."""
        return self.mit_rueckstellung and "vertraege" in self.tarif.daten

    @property
    def mit_projektion(self) -> bool:
        """Whether past years and both ratios are given."""
        return bool(self.parameter.verlauf) and self.parameter.schadenquote is not None

    @cached_property
    def lebensalterspraemie(self) -> pd.Series | None:
        """The yearly net premium by attained age; None in an entry-age tariff."""
        angabe = self.parameter.lebensalterspraemie
        return angabe.over(self.grundlagen.ages) if angabe and self.mit_rueckstellung else None

    @cached_property
    def rechnungen(self) -> pd.DataFrame:
        """The rows of `einzelschaeden` in their last year."""
        zeilen = self.chapter.data("einzelschaeden")
        return zeilen.loc[zeilen.jahr == zeilen.jahr.max(), ["jahr", "schaden"]]

    @cached_property
    def verlauf(self) -> pd.DataFrame:
        """The parameter `verlauf` as a table by year."""
        return produktergebnis.verlauf(self.parameter.verlauf)

    @property
    def mittelungszeitraum(self) -> tuple[int, int]:
        """The base year of the means, and the last year observed."""
        jahr = self.verlauf.index[-1]
        return jahr - min(self.parameter.mittelungsjahre, len(self.verlauf)), jahr

    @property
    def mittel(self) -> pd.Series:
        """The geometric mean of each column of `verlauf`."""
        return raten.mittel(self.verlauf, *self.mittelungszeitraum)

    @property
    def marktteuerung(self) -> float:
        """The market's yearly inflation in future: as given, or else its mean."""
        return self.mittel.marktteuerung if self.parameter.marktteuerung is None else self.parameter.marktteuerung

    @property
    def quoten(self) -> tuple[float, float]:
        """The last year's `schadenquote` s and `kostenquote` c."""
        if self.parameter.schadenquote is None or self.parameter.kostenquote is None:
            raise InputError("This step needs the parameters schadenquote and kostenquote. Add them.")
        return self.parameter.schadenquote, self.parameter.kostenquote

    def anpassung(self) -> pd.DataFrame:
        """r_u in an entry-age tariff, by entry age and age (5(7))."""
        if not self.mit_barwerten:
            return pd.DataFrame()
        alter = praemie.eintrittsalter(self.tarif, self.einheit, self.grundlagen, self.parameter.eintrittsalter)
        return praemie.anpassung(self.grundlagen, self.parameter.teuerung, alter).to_frame()

    def lebensalter(self) -> pd.DataFrame:
        """r_u in an attained-age tariff, by age (5(7))."""
        if self.lebensalterspraemie is None:
            return pd.DataFrame()
        leistungsbarwert = praemien.leistungsbarwert(self.grundlagen)
        praemienbarwert = praemie.praemienbarwert(self.grundlagen, self.lebensalterspraemie)
        return praemie.erhoehung(self.parameter.teuerung, leistungsbarwert, praemienbarwert).to_frame("erhoehung")

    def bestandsanpassung(self) -> pd.DataFrame:
        """The one rise of all net premiums that the unit's contracts need, by age group and in all (5(7)).

        No parameter asks for this step, so contracts that cannot be valued stop nothing: a finding says so.
        """
        if not self.mit_vertraegen:
            return pd.DataFrame()
        try:
            barwerte = praemie.barwerte(self.grundlagen, self._nach_alter, self.lebensalterspraemie)
            return praemie.bestandsanpassung(self.parameter.teuerung, barwerte)
        except InputError:
            return pd.DataFrame()

    def hebel(self) -> pd.DataFrame:
        """Each cover's benefits per head before and after the bills rise, their inflation and its lever (3(3))."""
        if not self.parameter.deckungen or self.rechnungen.empty:
            return pd.DataFrame()
        return praemie.hebeleffekt(self.rechnungen.schaden, self.parameter.teuerung, self.parameter.deckungen)

    def nachfinanzierung(self) -> pd.DataFrame:
        """The portfolio's reserve at unchanged premiums, before and after each change of a basis (7(2) to (4))."""
        if not self.mit_nachfinanzierung or self.vertraege.empty:
            return pd.DataFrame()
        aenderungen = {
            name: wert if name == "rechnungszins" else wert.over(self.grundlagen.ages)
            for name, wert in self.neue_grundlagen.items()
        }
        return praemie.nachreservierung(self.grundlagen, aenderungen, self._nach_alter, self.lebensalterspraemie)

    def finanzierung(self, nachfinanzierung: pd.DataFrame) -> Finanzierung | None:
        """The Schwankungsrückstellung pays first, and a rise of all future net premiums the rest (7(2) to (4))."""
        if nachfinanzierung.empty:
            return None
        bedarf, jahrespraemie = nachfinanzierung.bedarf.sum(), self._nach_alter.praemie.sum()
        if bedarf > 0 and not jahrespraemie:
            raise InputError(
                f"vertraege: every monatsbeitrag of {self.einheit.name} is 0, so the need for reserves cannot be "
                "set against the premiums. Enter the premiums paid."
            )
        vorhanden = self.parameter.schwankungsrueckstellung * self._praemienanteil
        ungedeckt = max(0.0, bedarf - vorhanden)
        erhoehung = ungedeckt / nachfinanzierung.praemienbarwert.iloc[-1]
        return Finanzierung(bedarf, bedarf / jahrespraemie if bedarf > 0 else 0.0, vorhanden, ungedeckt, erhoehung)

    def prognose(self) -> pd.DataFrame:
        """Past inflation cleared of special effects, and its forecast, by year (3(5))."""
        parameter = self.parameter
        if not parameter.verlauf:
            return pd.DataFrame()
        return produktergebnis.prognose(
            self.verlauf.teuerung, parameter.sondereffekte, parameter.mittelungsjahre, parameter.projektionsjahre
        )

    def grenzen(self) -> pd.Series:
        """The bounds on a rise (7(5)): the open own `teuerung`, that of the `markt`, and the room for `gewinn`.

        A bound whose parameters are not given is NaN.
        """
        grenzen = pd.Series(index=["teuerung", "markt", "gewinn"], dtype=float)
        if self.parameter.verlauf:
            grenzen["teuerung"] = produktergebnis.rueckstand(self.verlauf.teuerung, self.verlauf.anpassung)
            grenzen["markt"] = produktergebnis.rueckstand(self.verlauf.marktteuerung, self.verlauf.anpassung)
            if self.parameter.schadenquote is not None:
                grenzen["gewinn"] = produktergebnis.spielraum(sum(self.quoten), self.parameter.gewinngrenze)
        return grenzen

    def projektion(self, prognose: pd.DataFrame, grenzen: pd.Series) -> pd.DataFrame:
        """Each future year's rise within the bounds, and the result that it leaves (7(5))."""
        if prognose.empty or self.parameter.schadenquote is None:
            return pd.DataFrame()
        schadenquote, kostenquote = self.quoten
        return produktergebnis.projektion(
            prognose.teuerung.loc[self.verlauf.index[-1] + 1 :],
            grenzen.teuerung,
            self.marktteuerung,
            grenzen.markt,
            schadenquote=schadenquote,
            kostenquote=kostenquote,
            kostenteuerung=self.parameter.kostenteuerung or 0.0,
            gewinngrenze=self.parameter.gewinngrenze,
        )

    def rest(self, finanzierung: Finanzierung | None) -> float:
        """What changed bases leave of the tariff's Schwankungsrückstellung, if all units draw on it alike."""
        return self.parameter.schwankungsrueckstellung * (1 - finanzierung.verbraucht if finanzierung else 1)

    def revision(self, projektion: pd.DataFrame, finanzierung: Finanzierung | None) -> pd.DataFrame:
        """That rest by year, in last year's premiums, and the rise that avoids a loss (7(6))."""
        vorhanden, volumen = self.rest(finanzierung), self.parameter.praemienvolumen
        if projektion.empty or (vorhanden and not volumen):
            return pd.DataFrame()
        return produktergebnis.revision(projektion, vorhanden / (volumen or 1), self.parameter.gewinnmarge)

    def stichjahre(self, revision: pd.DataFrame) -> dict[str, int | None]:
        """The first years whose losses exceed the Schwankungsrückstellung, and `freie_eigenmittel` too (Rz 39.3).

        A year is None if it does not come within the projection, and left out if its parameters are not given.
        """
        if revision.empty:
            return {}
        jahre = {"rueckstellung_aufgebraucht": produktergebnis.erstes_ungedecktes_jahr(revision)}
        if (eigenmittel := self.parameter.freie_eigenmittel) is not None and (
            volumen := self.parameter.praemienvolumen
        ):
            jahre["eigenmittel_aufgebraucht"] = produktergebnis.erstes_ungedecktes_jahr(revision, eigenmittel / volumen)
        return jahre

    def erhoehung_mit_kosten(self) -> float | None:
        """The rise that keeps the combined ratio when administration costs rise too (7(1))."""
        if self.parameter.kostenteuerung is None:
            return None
        return produktergebnis.kostenbedarf(*self.quoten, self.parameter.teuerung, self.parameter.kostenteuerung)

    def combined_ratio(self, erhoehung_mit_kosten: float) -> float:
        """The combined ratio if the premium needs this rise, but follows only the exogenous inflation (7(1))."""
        return sum(self.quoten) * (1 + erhoehung_mit_kosten) / (1 + self.parameter.teuerung)

    def kostenumlage(self) -> pd.DataFrame:
        """Each product's cut in premium, and its result before and after costs are reallocated (7(1))."""
        if not self.parameter.kostenumlage:
            return pd.DataFrame()
        return produktergebnis.kostenumlage(self.parameter.kostenumlage, self.parameter.gewinngrenze)

    def ergebnis(
        self,
        *,
        anpassung: pd.DataFrame,
        lebensalter: pd.DataFrame,
        bestandsanpassung: pd.DataFrame,
        hebel: pd.DataFrame,
        nachfinanzierung: pd.DataFrame,
        finanzierung: Finanzierung | None,
        prognose: pd.DataFrame,
        grenzen: pd.Series,
        moegliche_erhoehung: float,
        projektion: pd.DataFrame,
        revision: pd.DataFrame,
        erhoehung_mit_kosten: float | None,
        kostenumlage: pd.DataFrame,
    ) -> TeuerungPraemieErgebnis:
        """Collects the tables and figures of the sections that were calculated."""
        kennzahlen: dict[str, float | None] = {}
        if not bestandsanpassung.empty:
            kennzahlen["erhoehung_bestand"] = bestandsanpassung.erhoehung["Gesamt"]
        if finanzierung:
            kennzahlen["nachfinanzierungsbedarf"] = finanzierung.bedarf
            kennzahlen["ungedeckter_bedarf"] = finanzierung.ungedeckt
            kennzahlen["erhoehung_nachfinanzierung"] = finanzierung.erhoehung
        if not prognose.empty:
            kennzahlen["bereinigte_teuerung"] = prognose.bereinigt.iloc[-1]
            kennzahlen["offene_teuerung"] = grenzen.teuerung
            kennzahlen["offene_marktteuerung"] = grenzen.markt
            kennzahlen["moegliche_erhoehung"] = moegliche_erhoehung
        if not projektion.empty:
            kennzahlen["erstes_verlustjahr"] = produktergebnis.erstes_verlustjahr(projektion)
        if stichjahre := self.stichjahre(revision):
            jahr = stichjahre["rueckstellung_aufgebraucht"]
            kennzahlen |= stichjahre | {"tarifrevision": revision.tarifrevision.get(jahr)}
        if erhoehung_mit_kosten is not None:
            kennzahlen["erhoehung_mit_kosten"] = erhoehung_mit_kosten
        return self._ergebnis(
            anpassung=anpassung,
            lebensalter=lebensalter,
            hebel=hebel,
            nachfinanzierung=nachfinanzierung,
            prognose=prognose,
            projektion=projektion,
            kostenumlage=kostenumlage,
            bestandsanpassung=bestandsanpassung,
            revision=revision,
            kennzahlen=kennzahlen,
            verdicts=[
                *pruefungen.geltung(self),
                *pruefungen.ohne_wirkung(self),
                *pruefungen.vertraege(self, bestandsanpassung),
                *pruefungen.gewinngrenze(self),
                *pruefungen.verlustzone(projektion),
                *pruefungen.tarifrevision(self, projektion, revision, finanzierung),
            ],
            headlines=texte.hauptergebnisse(self, anpassung, lebensalter, projektion, finanzierung, kennzahlen),
        )

    def _schritte(self) -> TeuerungPraemieErgebnis:
        anpassung, lebensalter, hebel = self.anpassung(), self.lebensalter(), self.hebel()
        nachfinanzierung = self.nachfinanzierung()
        finanzierung = self.finanzierung(nachfinanzierung)
        prognose, grenzen = self.prognose(), self.grenzen()
        projektion = self.projektion(prognose, grenzen)
        return self.ergebnis(
            anpassung=anpassung,
            lebensalter=lebensalter,
            hebel=hebel,
            nachfinanzierung=nachfinanzierung,
            finanzierung=finanzierung,
            prognose=prognose,
            grenzen=grenzen,
            moegliche_erhoehung=grenzen.clip(lower=0).min(),
            projektion=projektion,
            bestandsanpassung=self.bestandsanpassung(),
            revision=self.revision(projektion, finanzierung),
            erhoehung_mit_kosten=self.erhoehung_mit_kosten(),
            kostenumlage=self.kostenumlage(),
        )

    @property
    def neue_grundlagen(self) -> dict[str, Any]:
        """The changed bases that are given, in the order in which they are applied."""
        neu = {
            "rechnungszins": self.parameter.neuer_zins,
            "sterbetafel": self.parameter.neue_sterbetafel,
            "stornotafel": self.parameter.neue_stornotafel,
        }
        return {name: wert for name, wert in neu.items() if wert is not None}
