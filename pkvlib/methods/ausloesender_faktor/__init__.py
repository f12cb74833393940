"""The triggers of a premium review: §§ 15 to 17 and Anlage 2 KVAV, § 155(3) and (4) VAG."""

from datetime import date
from functools import cached_property
from typing import TypedDict

import pandas as pd

from pkvlib.inputs.parameters import Needs
from pkvlib.inputs.types import AgeRates, AgeSeries, Amount, Count, Date, Rate, TariffFile, Text, Year
from pkvlib.kvav import ausloesender_faktor as formeln
from pkvlib.kvav import schwangerschaft
from pkvlib.kvav.ausloesender_faktor import Ausloeser
from pkvlib.methods.ausloesender_faktor import pruefungen, texte
from pkvlib.methods.ergebnis import Ergebnis, tabelle
from pkvlib.methods.rechnung import Parameter, Rechnung
from pkvlib.model import Bases, InputError, Tariff


class Pflegestatistik(TypedDict):
    """The figures of compulsory care insurance, each as the actual over the calculated value."""

    pflegedauer: Amount
    pflegehaeufigkeit: Amount
    pflegekosten: Amount | None


class AusloesenderFaktorParameter(Parameter):
    stichtag: Date | None = None
    schwelle: Rate = 0.10
    aktuelle_sterbetafel: AgeRates | None = None
    letztes_jahr: Year | None = None
    leistungsfaktoren: dict[Year, Amount] = {}
    selektion: dict[Year, Rate] = {}
    zusammen: list[Text] = []
    stuetztarif: TariffFile | None = None
    stuetzeinheit: Text | None = None
    externe_tafeln: dict[Year, AgeSeries] | None = None
    stuetzfaktor: Amount | None = None
    versicherte_personen: Count | None = None
    pflegestatistik: Pflegestatistik | None = None
    vorgelegt_am: Date | None = None
    kann_schwelle: Rate | None = None


class AusloesenderFaktorErgebnis(Ergebnis):
    grundkopfschaeden: pd.DataFrame = tabelle()  # G_t by year; from the support where there is one
    sterblichkeit: pd.DataFrame = tabelle()  # the ratios of § 16 KVAV by age; needs `aktuelle_sterbetafel`
    vergleich: pd.DataFrame = tabelle()  # actual and calculated claims of the last four periods


class AusloesenderFaktor(Rechnung[AusloesenderFaktorParameter, AusloesenderFaktorErgebnis]):
    """The factors for claims and mortality, and whether they trigger a review of the premiums.

    Claims per head of 900, 1,000 and 1,100 lead to 1,300 two years on, where 1,000 are calculated.

    >>> tarif = {"tarif": "MUSTER", "grundlagen": {"2025-01-01": {"kopfschaeden": pd.Series({40: 1000})}}}
    >>> statistik = pd.DataFrame({"jahr": [2023, 2024, 2025], "alter": 40, "bestand": 1, "schaden": [900, 1000, 1100]})
    >>> kennzahlen = AusloesenderFaktor(tarif, statistik=statistik).berechne().kennzahlen
    >>> kennzahlen["faktor_leistungen"], kennzahlen["angesprungen_leistungen"]
    (1.3, True)
    """

    titel = "Auslösende Faktoren"
    needs = Needs(bases=("grundkopfschaden", "profil"), data={"statistik": ["alter"]})
    quantities = texte.GROESSEN

    @cached_property
    def einheiten(self) -> list[str]:
        """The units that are observed as one: this one, with any that `zusammen` joins to it."""
        return [each.name for each in formeln.gemeinsame_einheiten(self.tarif, self.einheit, self.parameter.zusammen)]

    @property
    def fehlende_einheiten(self) -> list[str]:
        """Those of `einheiten` of which the statistik has no rows."""
        return [name for name in self.einheiten if not (self._ganze_statistik.einheit == name).any()]

    @property
    def bezugseinheit(self) -> str:
        """The unit whose Grundkopfschaden is G: the first of those that share one factor, so that all show the same."""
        return self.einheit.name if self.gestuetzt else self.einheiten[0]

    @property
    def bezugsgrundlagen(self) -> Bases:
        """The bases of `bezugseinheit`."""
        return self.grundlagen_je_einheit[self.bezugseinheit]

    @property
    def grundlagen_je_einheit(self) -> dict[str, Bases]:
        """The bases of each of `einheiten`."""
        return {name: self.tarif.bases(name, self.parameter.stichtag) for name in self.einheiten}

    @property
    def naechster_stichtag(self) -> date | None:
        """The start of the set of bases that follows those compared; None if they are the latest."""
        return min((start for start in self.tarif.grundlagen if start > self.grundlagen.start), default=None)

    @cached_property
    def statistik(self) -> pd.DataFrame:
        """The rows of these units up to the last period, with S of Anlage 2 A as `netto`."""
        alle, letztes = self._ganze_statistik, self.parameter.letztes_jahr
        zeilen = alle[alle.einheit.isin(self.einheiten) & (alle.jahr <= (letztes or alle.jahr.max()))]
        if zeilen.empty or letztes not in (None, zeilen.jahr.max()):
            raise InputError(
                f"The statistik has no rows of the unit {self.einheit.name} for the last period. "
                "Add them, or check letztes_jahr."
            )
        return zeilen

    @cached_property
    def letztes_jahr(self) -> int:
        """t, the year in which the last observation period starts."""
        return int(self.statistik.jahr.max())

    @property
    def zieljahr(self) -> int:
        """t + 2, the period whose middle lies 18 months after the end of the last one."""
        return self.letztes_jahr + 2

    @property
    def zeitraum(self) -> tuple[date, date]:
        """The first and the last day of the last observation period."""
        return formeln.zeitraum(self.letztes_jahr, self.tarif.beobachtungsbeginn)

    @property
    def fristen(self) -> tuple[date, date] | None:
        """The deadlines of § 17 KVAV for the comparison and for new premiums; None where the KVAV does not apply."""
        if not self.tarif.under_kvav:
            return None
        ende = self.zeitraum[1]
        return (
            formeln.monatsende(ende, formeln.MONATE_GEGENUEBERSTELLUNG),
            formeln.monatsende(ende, formeln.MONATE_HERLEITUNG),
        )

    @property
    def schwelle(self) -> float:
        """The threshold for the unit's claims, within the legal limit."""
        return formeln.geltende_schwelle(self.tarif, self.parameter.schwelle)

    @property
    def bestandstafel(self) -> pd.DataFrame:
        """The insured by age in a column for each year, and the profile that weighs them."""
        return formeln.bestandstafel(self.statistik, self.grundlagen_je_einheit, self.bezugsgrundlagen.grundkopfschaden)

    @property
    def gestuetzt(self) -> bool:
        """Whether a supporting tariff or published tables stand in for the own claims (§ 15(4))."""
        return bool(self.parameter.stuetztarif or self.parameter.externe_tafeln)

    @property
    def stuetzeinheit(self) -> str | None:
        """The unit of `stuetztarif` whose claims stand in, if there is such a tariff."""
        tarif = self.parameter.stuetztarif
        return tarif.unit(self.parameter.stuetzeinheit or self.einheit.name).name if tarif else None

    @cached_property
    def ohne_umlage(self) -> str | None:
        """What the statistik lacks for sharing pregnancy costs between the sexes; None if it lacks nothing."""
        return schwangerschaft.was_fehlt(self.chapter.data("statistik", all_units=True), self.tarif)

    @cached_property
    def mit_risikozuschlaegen(self) -> bool:
        """Whether the statistik states the risk surcharges."""
        return "risikozuschlag" in self.chapter.data("statistik", all_units=True)

    @property
    def freiwillige_pflege(self) -> bool:
        """Whether § 15(5) KVAV applies."""
        return self.tarif.under_kvav and self.tarif.art in formeln.FREIWILLIGE_PFLEGE

    @cached_property
    def pflegeversicherte(self) -> float | None:
        """The persons in a German voluntary care tariff, over all its units.

        None in any other tariff, and in a Tagegeld that does not state them: its `bestand` counts units of benefit.
        """
        alle, genannt = self._ganze_statistik, self.parameter.versicherte_personen
        if not self.freiwillige_pflege or (genannt is None and self.tarif.tagegeld):
            return None
        return alle.bestand[alle.jahr == self.letztes_jahr].sum() if genannt is None else genannt

    @property
    def kleiner_pflegetarif(self) -> bool:
        """Whether § 15(5) KVAV puts the statistics of compulsory care insurance in place of the own experience."""
        return bool(self.pflegeversicherte is not None and self.pflegeversicherte < formeln.MINDESTBESTAND_PFLEGE)

    @property
    def pflegefaktoren(self) -> dict[str, float]:
        """The ratios of `pflegestatistik` that decide; none where the own experience does."""
        statistik = self.parameter.pflegestatistik
        if statistik and not self.freiwillige_pflege:
            raise InputError("pflegestatistik is only for German voluntary care tariffs. Remove it, or correct art.")
        return formeln.pflegefaktoren(self.tarif.art, statistik) if statistik and self.kleiner_pflegetarif else {}

    @property
    def entscheidbar(self) -> bool:
        """Whether the statistics that decide on the trigger for claims are known and at hand (§ 15(5))."""
        if not self.freiwillige_pflege or self.pflegefaktoren:
            return True
        return self.pflegeversicherte is not None and not self.kleiner_pflegetarif

    @property
    def mit_sterblichkeit(self) -> bool:
        """Whether the unit builds reserves, and has ages that § 16 KVAV compares."""
        return not self.grundlagen.risikobeitrag and bool(formeln.altersbereiche(self.tarif.art, self.einheit.ages))

    @cached_property
    def aktuelle_sterbetafel(self) -> pd.Series | None:
        """The latest published mortality; None if it is not given, or not compared for this unit."""
        tafel = self.parameter.aktuelle_sterbetafel
        return tafel.over(self.grundlagen.ages) if tafel and self.mit_sterblichkeit else None

    def ausgelassen(self) -> AusloesenderFaktorErgebnis | None:
        if self.fehlende_einheiten != self.einheiten:
            return None
        return self._ergebnis(
            ausgelassen="Die Statistik hat keine Zeilen dieser Einheit; ihre Gegenüberstellung fehlt.",
            verdicts=pruefungen.ohne_statistik(self),
        )

    def beobachtung(self) -> pd.DataFrame:
        """By year: the insured, the claims and their parts, `netto` S_t, `umrechnung` c_t and `profilsumme` Σ L·k."""
        parameter, G = self.parameter, self.bezugsgrundlagen.grundkopfschaden
        formeln.verlange_stichtag(self.tarif, self.zeitraum[1], parameter.stichtag)
        summen = self.statistik.groupby("jahr")[["bestand", "schaden", "risikozuschlag", "umlage", "netto"]].sum()
        return summen.assign(
            umrechnung=formeln.umrechnungsfaktor(summen.index, parameter.leistungsfaktoren, parameter.selektion),
            profilsumme=formeln.gemeinsame_profilsumme(self.statistik, self.grundlagen_je_einheit, G),
        )

    def stuetze(self) -> pd.Series | None:
        """G_t of the supporting tariff or the published tables, on their own level (§ 15(4)); None without either."""
        tarif, tafeln = self.parameter.stuetztarif, self.parameter.externe_tafeln
        if (tarif and tafeln) or ((tarif or tafeln) and not self.parameter.stuetzfaktor):
            raise InputError("Give either stuetztarif or externe_tafeln, and with it a stuetzfaktor above 0.")
        jahr, profil = self.letztes_jahr, self.grundlagen.profil
        if tarif:
            einheit, alle = self.stuetzeinheit, self._statistik_von(tarif)
            zeilen = alle[(alle.einheit == einheit) & (alle.jahr <= jahr)]
            return formeln.grundkopfschaden(zeilen.groupby("jahr").netto.sum(), formeln.profilsumme(zeilen, profil))
        if tafeln:
            kopfschaeden = {t: tafel.over(self.grundlagen.ages) for t, tafel in tafeln.items() if t <= jahr}
            bestand = self.statistik[(self.statistik.jahr == jahr) & (self.statistik.einheit == self.einheit.name)]
            return formeln.tafelgrundkopfschaden(kopfschaeden, bestand, profil)
        return None

    def grundkopfschaeden(self, beobachtet: pd.Series, stuetze: pd.Series | None) -> pd.Series:
        """The G_t that count: the support's times `stuetzfaktor`, or else those observed."""
        return beobachtet if stuetze is None else stuetze * (self.parameter.stuetzfaktor or 1.0)

    def leistungen(self, faktor: float) -> Ausloeser:
        """The trigger for claims. In a small care tariff, the ratio furthest from 1 replaces `faktor` (§ 15(5))."""
        if quoten := self.pflegefaktoren.values():
            return Ausloeser(max(quoten, key=lambda quote: abs(quote - 1)), formeln.SCHWELLE_PFLEGE)
        return Ausloeser(faktor, self.schwelle, self.parameter.kann_schwelle)

    def neu_kalkuliert(self) -> float | None:
        """Σ L·K with the last period's insured and the next set's Kopfschäden; None if there are none."""
        if not self.naechster_stichtag:
            return None
        neu = {name: self.tarif.bases(name, self.naechster_stichtag) for name in self.einheiten}
        if not all(each.has("grundkopfschaden") and each.has("profil") for each in neu.values()):
            return None
        return formeln.gemeinsame_profilsumme(self.statistik, neu, 1.0)[self.letztes_jahr]

    def je_einheit(self, extrapoliert: float) -> dict[str, float]:
        """Ḡ, converted from `bezugseinheit` to each unit's own Grundkopfschaden."""
        G = self.bezugsgrundlagen.grundkopfschaden
        return {name: extrapoliert * (each.grundkopfschaden / G) for name, each in self.grundlagen_je_einheit.items()}

    def barwertquotienten(self) -> pd.Series | None:
        """A_x with the latest mortality over A_x with the calculated one, by age; None without a table to compare."""
        if self.aktuelle_sterbetafel is None:
            return None
        neu = formeln.barwert_ohne_storno(self.grundlagen, self.aktuelle_sterbetafel)
        return neu / formeln.barwert_ohne_storno(self.grundlagen, self.grundlagen.sterbetafel)

    def bereichsmittel(self, quotienten: pd.Series | None) -> pd.DataFrame:
        """The mean ratio in each range of ages of § 16; empty without ratios."""
        if quotienten is None:
            return pd.DataFrame()
        bereiche = formeln.bereichsmittel(quotienten, self.tarif.art, self.einheit.ages)
        if bereiche.empty:
            raise InputError(
                f"The unit {self.einheit.name} has no Kopfschäden at the ages that § 16 KVAV compares. "
                "Correct its profil, or remove aktuelle_sterbetafel."
            )
        return bereiche

    def sterblichkeit(self, bereiche: pd.DataFrame) -> Ausloeser | None:
        """The trigger for mortality, whose factor is the highest mean; None without means."""
        return None if bereiche.empty else Ausloeser(bereiche.mittel.max(), formeln.SCHWELLE_STERBLICHKEIT)

    def ergebnis(
        self,
        *,
        grundkopfschaeden: pd.Series,
        extrapoliert: float,
        erforderlich: float,
        neu_kalkuliert: float | None,
        leistungen: Ausloeser,
        quotienten: pd.Series | None,
        sterblichkeit: Ausloeser | None,
        vergleich: pd.DataFrame,
    ) -> AusloesenderFaktorErgebnis:
        """Collects the steps, and judges them. The result has the Grundkopfschäden on this unit's own profile."""
        eigen = self.grundlagen.grundkopfschaden / self.bezugsgrundlagen.grundkopfschaden
        frist, frist_herleitung = self.fristen or (None, None)
        return self._ergebnis(
            grundkopfschaeden=(eigen * grundkopfschaeden).rename("grundkopfschaden"),
            sterblichkeit=None if quotienten is None else quotienten.rename("quotient"),
            vergleich=vergleich,
            kennzahlen={
                "extrapolierter_grundkopfschaden": eigen * extrapoliert,
                "erforderliche_leistungen": erforderlich,
                "faktor_leistungen": leistungen.faktor,
                "angesprungen_leistungen": leistungen.angesprungen if self.entscheidbar else None,
                "faktor_sterblichkeit": sterblichkeit and sterblichkeit.faktor,
                "angesprungen_sterblichkeit": sterblichkeit and sterblichkeit.angesprungen,
                "frist_gegenueberstellung": frist,
                "frist_herleitung": frist_herleitung,
                "pflegestatistik": bool(self.pflegefaktoren),
            },
            verdicts=[
                *pruefungen.schwangerschaftsumlage(self),
                *pruefungen.naechste_kopfschaeden(self, erforderlich, neu_kalkuliert),
                *pruefungen.massgebliche_statistik(self),
                *pruefungen.vorlagefrist(self),
                *pruefungen.faktoren(self, leistungen, sterblichkeit),
            ],
            offene_pflichten=pruefungen.offene_pflichten(self),
            headlines=texte.hauptergebnisse(
                self.formats,
                leistungen,
                sterblichkeit,
                offen=not self.entscheidbar,
                gemeinsam=len(self.einheiten) > 1 and not self.gestuetzt,
            ),
        )

    def _schritte(self) -> AusloesenderFaktorErgebnis:
        jahre, G = self.beobachtung(), self.bezugsgrundlagen.grundkopfschaden
        tatsaechlich = jahre.umrechnung * jahre.netto
        beobachtet = formeln.grundkopfschaden(tatsaechlich, jahre.profilsumme)
        grundkopfschaeden = self.grundkopfschaeden(beobachtet, self.stuetze())
        extrapoliert = formeln.trend(grundkopfschaeden, self.zieljahr)
        leistungen = self.leistungen(extrapoliert / G)
        quotienten = self.barwertquotienten()
        return self.ergebnis(
            grundkopfschaeden=grundkopfschaeden,
            extrapoliert=extrapoliert,
            erforderlich=extrapoliert * jahre.profilsumme[self.letztes_jahr],
            neu_kalkuliert=self.neu_kalkuliert(),
            leistungen=leistungen,
            quotienten=quotienten,
            sterblichkeit=self.sterblichkeit(self.bereichsmittel(quotienten)),
            vergleich=formeln.gegenueberstellung(tatsaechlich, G * jahre.profilsumme).tail(4),
        )

    @cached_property
    def _ganze_statistik(self) -> pd.DataFrame:
        return self._statistik_von(self.tarif)

    def _statistik_von(self, tarif: Tariff) -> pd.DataFrame:
        return formeln.bereinigte_statistik(self.chapter.data("statistik", tariff=tarif, all_units=True), tarif)
