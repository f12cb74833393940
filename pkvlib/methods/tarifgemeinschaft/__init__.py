"""Several tariffs priced on their joint claims.

DAV, "Kalkulation und Bestandsgröße in der privaten Krankenversicherung" (Hinweis, 2023): 2.2, chapters 3, 4 and 6.
"""

from datetime import date
from functools import cached_property
from typing import Literal, TypedDict

import pandas as pd

from pkvlib.dav import referenztarif
from pkvlib.dav import tarifgemeinschaft as formeln
from pkvlib.dav.mindestbestand import ALPHA, DELTA
from pkvlib.inputs.parameters import Needs
from pkvlib.inputs.types import Amount, Change, Count, Date, Rate, TariffFile, Text, Year
from pkvlib.kvav import ausloesender_faktor, kopfschaeden
from pkvlib.kvav.ausloesender_faktor import Ausloeser
from pkvlib.kvav.kopfschaeden import Ansatz
from pkvlib.methods.ergebnis import Ergebnis, tabelle
from pkvlib.methods.kopfschaeden.pruefungen import trend_und_marge
from pkvlib.methods.rechnung import Parameter, Rechnung
from pkvlib.methods.tarifgemeinschaft import pruefungen, texte
from pkvlib.methods.tarifgemeinschaft.gemeinschaft import Gemeinschaft
from pkvlib.methods.tarifgemeinschaft.groesse import Groesse, bestaende, groesse


class Fortschreibung(TypedDict):
    """A frozen Grundkopfschaden on the tariff's own profile, the year for which it holds, and its yearly trend."""

    grundkopfschaden: Amount
    jahr: Year
    kostentrend: Change


class TarifgemeinschaftParameter(Parameter):
    stichtag: Date | None = None
    tarife: list[TariffFile]
    gestuetzte_tarife: list[TariffFile] = []
    tarifeinheiten: dict[Text, Text] = {}
    erstes_jahr: Year | None = None
    letztes_jahr: Year | None = None
    faktoren: dict[Text, Amount] = {}
    eingefroren: dict[Text, Year] = {}
    fortschreibung: dict[Text, Fortschreibung] = {}
    umbewertung: dict[Text, Amount] = {}
    profilbestand: Literal["tarif", "gemeinschaft"] = "tarif"
    tagessatz: Amount | None = None
    schwelle: Rate = 0.10
    kann_schwelle: Rate | None = None
    gueltig_ab: Date | None = None
    trendjahre: Count = 3
    kostentrend: Change | None = None
    sicherheitsmarge: Rate | None = None
    mindestbestand: Count | None = None
    alpha: Rate = ALPHA
    delta: Rate = DELTA
    kappung: Amount | None = None


class TarifgemeinschaftErgebnis(Ergebnis):
    grundkopfschaeden: pd.DataFrame = tabelle()  # the members' sums and G_t by year, on the reference tariff's cover
    faktoren: pd.DataFrame = tabelle()  # claims and the ratio G_t^j/G_t for each year and tariff
    tarife: pd.DataFrame = tabelle()  # each tariff's factor and Grundkopfschäden, on the common and on its own profile
    vergleich: pd.DataFrame = tabelle()  # all members' actual and calculated claims by year; needs their Kopfschäden
    bestaende: pd.DataFrame = tabelle()  # each member's share of the minimum size, where there is one
    altersgruppen: pd.DataFrame = tabelle()  # the minimum size by five ages, where it is estimated


class Tarifgemeinschaft(Rechnung[TarifgemeinschaftParameter, TarifgemeinschaftErgebnis]):
    """The Grundkopfschaden of a community of tariffs, each tariff's share of it, and their joint trigger.

    A step's table has a row for each year and a column for each tariff; its Series is by year or by tariff.
    Here claims per head of 200, 220 and 240 lead to 280, and the two members stay at half and 1.5 times that.

    >>> einheiten = {"erwachsene": {"alter": [21, 100]}}
    >>> def mitglied(name, schaden):
    ...     statistik = pd.DataFrame({"jahr": [2023, 2024, 2025], "alter": 40, "bestand": 1, "schaden": schaden})
    ...     return {"tarif": name, "einheiten": einheiten, "daten": {"statistik": statistik}}
    >>> tarife = [mitglied("A", [100, 110, 120]), mitglied("B", [300, 330, 360])]
    >>> gemeinschaft = {"tarif": "AB", "einheiten": einheiten, "grundlagen": {"2025-01-01": {"profil": 1}}}
    >>> Tarifgemeinschaft(gemeinschaft, tarife=tarife).berechne().tarife.grundkopfschaden_neutral.round(2).to_dict()
    {'A': 140.0, 'B': 420.0}
    """

    titel = "Tarifgemeinschaft"
    needs = Needs(bases=("profil",))
    quantities = texte.GROESSEN

    @cached_property
    def gemeinschaft(self) -> Gemeinschaft:
        """The members and the supported tariffs, with their bases and their statistics."""
        return Gemeinschaft(self.chapter, self.parameter)

    @property
    def mitglieder(self) -> list[str]:
        """The members' keys."""
        return self.gemeinschaft.mitglieder

    @property
    def zieljahr(self) -> int:
        """T + 2, the period to which Anlage 2 B extrapolates."""
        return self.gemeinschaft.letztes_jahr + 2

    @property
    def gueltig_ab(self) -> date:
        """The start of the twelve months that are priced; by default that of the period T + 2."""
        return self.parameter.gueltig_ab or date(self.zieljahr, self.tarif.beobachtungsbeginn, 1)

    @property
    def zeitpunkt(self) -> float:
        """τ: `gueltig_ab` on the scale of the observed years."""
        return kopfschaeden.zeitpunkt(self.gueltig_ab, self.tarif.beobachtungsbeginn)

    @property
    def fortgeschrieben(self) -> dict[str, float]:
        """Each frozen Grundkopfschaden of `fortschreibung`, carried to `gueltig_ab`, without the margin."""
        eingefroren = self.parameter.fortschreibung.items()
        return {name: formeln.fortgeschrieben(**werte, zieljahr=self.zeitpunkt) for name, werte in eingefroren}

    @property
    def ohne_ausgleich(self) -> list[str]:
        """The tariffs that keep f·G in the neutral method: the supported ones, and those carried forward."""
        fest = self.parameter.fortschreibung
        return [name for name in self.gemeinschaft.tarife if name in fest or name not in self.mitglieder]

    def ausgelassen(self) -> TarifgemeinschaftErgebnis | None:
        if self.gemeinschaft.leer:
            return self._ergebnis(ausgelassen="Die Statistiken der Mitglieder enthalten diese Einheit nicht.")
        return None

    def schaden(self) -> pd.DataFrame:
        """S_t^j, each tariff's claims without risk surcharges."""
        return self.gemeinschaft.summe("netto")

    def profilsumme(self) -> pd.DataFrame:
        """N_t^j, each tariff's insured weighted with the common profile."""
        return self.gemeinschaft.gewichtet(dict.fromkeys(self.gemeinschaft.tarife, self.grundlagen.profil))

    def umbewertung(self) -> pd.Series:
        """Step 1: c^j, the reference tariff's benefits over each member's."""
        return referenztarif.umbewertung(self.mitglieder, self.parameter.umbewertung)

    def reduktion(self, schaden: pd.DataFrame, umbewertung: pd.Series) -> pd.DataFrame:
        """Step 2: r_t^j, the share of each member's claims that the community's deductible leaves."""
        gemeinschaft = self.gemeinschaft
        anteile = pd.DataFrame(1.0, index=schaden.index, columns=self.mitglieder)
        for name in self.mitglieder:
            if (erhoehung := gemeinschaft.erhoehung[name]) > 0:
                einzeln = gemeinschaft.einzelschaeden(name)
                anteile[name] = referenztarif.reduktionsfaktoren(einzeln, umbewertung[name], erhoehung, schaden[name])
        return anteile

    def groesse(self, umbewertung: pd.Series) -> Groesse:
        """The minimum size, as given or from the members' single claims together, with the persons of each year."""
        return groesse(self, umbewertung)

    def bestaende(self, groesse: Groesse) -> pd.DataFrame:
        """How each member alone stands against that minimum size."""
        return bestaende(groesse)

    def ansatz(self, gemeinsam: pd.Series) -> Ansatz:
        """Step 3: the joint G_t carried to `gueltig_ab`, with the margin."""
        parameter = self.parameter
        return kopfschaeden.ansatz(
            gemeinsam, self.zeitpunkt, parameter.trendjahre, parameter.kostentrend, parameter.sicherheitsmarge
        )

    def reihe(self, referenzschaden: pd.DataFrame, profilsumme: pd.DataFrame, gemeinsam: pd.Series) -> pd.DataFrame:
        """Step 3 as one table by year: the members' sums, and `gemeinsam` as their Grundkopfschaden."""
        teile = {"bestand": self.gemeinschaft.bestand, "schaden": referenzschaden, "profilsumme": profilsumme}
        summen = {name: each[self.mitglieder].sum(axis=1) for name, each in teile.items()}
        return pd.DataFrame(summen).assign(grundkopfschaden=gemeinsam)

    def profilfaktor(self) -> pd.Series:
        """Step 5: what converts a Grundkopfschaden to the tariff's own profile; 1 for a tariff without one."""
        gemeinschaft = self.gemeinschaft
        zuletzt = {name: each[each.jahr == gemeinschaft.letztes_jahr] for name, each in gemeinschaft.statistik.items()}
        gesamt = pd.concat(zuletzt[name] for name in self.mitglieder)
        faktor = pd.Series(1.0, index=list(gemeinschaft.tarife))
        for name, profil in gemeinschaft.profile.items():
            bestand = zuletzt[name] if self.parameter.profilbestand == "tarif" else gesamt.head(0)
            faktor[name] = referenztarif.profilfaktor(bestand, gesamt, self.grundlagen.profil, profil)
        return faktor

    def gezaehlt(self, quotienten: pd.DataFrame) -> pd.DataFrame:
        """The ratios that enter a factor: all but those after the year in which it was frozen."""
        return formeln.bis_zum_einfrieren(quotienten, self.parameter.eingefroren)

    def faktor(self, quotienten: pd.DataFrame, grundkopfschaden: float, profilfaktor: pd.Series) -> pd.Series:
        """Step 4: f^j, the mean of the ratios, unless it is given or follows from a frozen Grundkopfschaden."""
        ohne_marge = grundkopfschaden / (1 + (self.parameter.sicherheitsmarge or 0))
        fest = {name: wert / profilfaktor[name] / ohne_marge for name, wert in self.fortgeschrieben.items()}
        return formeln.faktoren(self.gezaehlt(quotienten), self.parameter.faktoren | fest)

    def referenzanteil(self, simuliert: pd.DataFrame, quotienten: pd.DataFrame, umbewertung: pd.Series) -> pd.Series:
        """u^j, the mean effect of steps 1 and 2. `simuliert` holds the ratios on the reference tariff's cover."""
        return referenztarif.referenzanteil(self.gezaehlt(simuliert), self.gezaehlt(quotienten), umbewertung)

    def gewicht(self, profilsumme: pd.DataFrame) -> pd.Series:
        """N_T^j of each member, and 0 for a supported tariff."""
        return profilsumme.loc[self.gemeinschaft.letztes_jahr].where(profilsumme.columns.isin(self.mitglieder), 0.0)

    def neutral(
        self, grundkopfschaden: float, faktor: pd.Series, referenzanteil: pd.Series, gewicht: pd.Series
    ) -> pd.Series:
        """λ·f^j·G, with which the members' last insured bear exactly the community's claims."""
        return formeln.neutral(grundkopfschaden, referenzanteil * faktor, gewicht, self.ohne_ausgleich) / referenzanteil

    def ausgleichsfaktor(self, aufteilung: pd.DataFrame) -> float:
        """λ: the column `neutral` over the column `einfach`, for the tariffs that are scaled."""
        return float((aufteilung.neutral / aufteilung.einfach).drop(self.ohne_ausgleich).iloc[0])

    def je_tarif(
        self, faktor: pd.Series, referenzanteil: pd.Series, aufteilung: pd.DataFrame, profilfaktor: pd.Series
    ) -> pd.DataFrame:
        """Step 5: both methods' Grundkopfschäden on each tariff's own profile, beside the steps that led to them."""
        mitglied = faktor.index.isin(self.mitglieder)
        teile: list[pd.DataFrame | pd.Series] = [
            pd.DataFrame({"mitglied": mitglied, "faktor": faktor, "referenzanteil": referenzanteil}),
            aufteilung.add_prefix("grundkopfschaden_"),
            profilfaktor.rename("profilfaktor"),
            aufteilung.mul(profilfaktor, axis=0).add_prefix("tarifprofil_"),
        ]
        return pd.concat(teile, axis=1).rename_axis("tarif")

    def vergleich(self, schaden: pd.DataFrame) -> pd.DataFrame:
        """The members' actual and calculated claims, with Q_t as `quote`; empty without the data for a trigger."""
        gemeinschaft = self.gemeinschaft
        if gemeinschaft.ohne_kopfschaeden or not gemeinschaft.drei_jahre:
            return pd.DataFrame()
        _, ende = ausloesender_faktor.zeitraum(gemeinschaft.letztes_jahr, self.tarif.beobachtungsbeginn)
        for mitglied in self.parameter.tarife:
            ausloesender_faktor.verlange_stichtag(mitglied, ende, self.parameter.stichtag)
        kalkuliert = {name: gemeinschaft.grundlagen[name].kopfschaeden for name in self.mitglieder}
        return formeln.schadenquotienten(schaden[self.mitglieder], gemeinschaft.gewichtet(kalkuliert))

    def ausloeser(self, vergleich: pd.DataFrame) -> Ausloeser | None:
        """The joint trigger, whose factor is the trend of Q_t (chapter 6); None without a comparison."""
        if vergleich.empty:
            return None
        schwelle = ausloesender_faktor.geltende_schwelle(self.tarif, self.parameter.schwelle)
        return Ausloeser(
            ausloesender_faktor.trend(vergleich.quote, self.zieljahr), schwelle, self.parameter.kann_schwelle
        )

    def verlauf(
        self, schaden: pd.DataFrame, reduktion: pd.DataFrame, referenzschaden: pd.DataFrame, quotienten: pd.DataFrame
    ) -> pd.DataFrame:
        """The steps' tables as one, with a row for each year and tariff."""
        teile = {"bestand": self.gemeinschaft.bestand, "schaden": schaden, "reduktionsfaktor": reduktion}
        teile |= {"schaden_referenz": referenzschaden, "quotient": quotienten}
        return pd.concat({name: each.stack() for name, each in teile.items()}, axis=1).rename_axis(["jahr", "tarif"])

    def ergebnis(
        self,
        *,
        groesse: Groesse,
        reihe: pd.DataFrame,
        ansatz: Ansatz,
        grundkopfschaden: float,
        verlauf: pd.DataFrame,
        ausgleichsfaktor: float,
        tarife: pd.DataFrame,
        vergleich: pd.DataFrame,
        ausloeser: Ausloeser | None,
    ) -> TarifgemeinschaftErgebnis:
        """Collects the steps, checks that the tariffs fit together and are enough, and judges the joint factor."""
        return self._ergebnis(
            grundkopfschaeden=reihe,
            faktoren=verlauf,
            tarife=tarife,
            vergleich=vergleich,
            bestaende=self.bestaende(groesse),
            altersgruppen=groesse.altersgruppen,
            kennzahlen={
                "grundkopfschaden": grundkopfschaden,
                "ausgleichsfaktor": ausgleichsfaktor,
                "faktor_leistungen": ausloeser and ausloeser.faktor,
                "angesprungen_leistungen": ausloeser and ausloeser.angesprungen,
                "mindestbestand": groesse.mindestbestand,
            },
            verdicts=[
                *pruefungen.leistungsbereiche(self),
                *pruefungen.selbstbehalte(self),
                *pruefungen.bestandsgroesse(self, groesse),
                *trend_und_marge(self.tarif, ansatz),
                *pruefungen.daten_des_faktors(self),
                *pruefungen.gemeinsamer_faktor(self, ausloeser),
            ],
            offene_pflichten=pruefungen.offene_pflichten(self),
            headlines=texte.hauptergebnisse(self, grundkopfschaden, ausloeser),
        )

    def _schritte(self) -> TarifgemeinschaftErgebnis:
        schaden, profilsumme, umbewertung = self.schaden(), self.profilsumme(), self.umbewertung()
        reduktion = self.reduktion(schaden, umbewertung)
        referenzschaden = umbewertung * reduktion * schaden[self.mitglieder]
        gemeinsam = formeln.gemeinsamer_grundkopfschaden(referenzschaden, profilsumme[self.mitglieder])
        ansatz = self.ansatz(gemeinsam)
        G, profilfaktor = ansatz.grundkopfschaden, self.profilfaktor()
        quotienten = formeln.quotienten(schaden, profilsumme, gemeinsam)
        faktor = self.faktor(quotienten, G, profilfaktor)
        simuliert = formeln.quotienten(referenzschaden, profilsumme[self.mitglieder], gemeinsam)
        referenzanteil = self.referenzanteil(simuliert, quotienten, umbewertung)
        neutral = self.neutral(G, faktor, referenzanteil, self.gewicht(profilsumme))
        aufteilung = pd.DataFrame({"einfach": faktor * G, "neutral": neutral})
        vergleich = self.vergleich(schaden)
        return self.ergebnis(
            groesse=self.groesse(umbewertung),
            reihe=self.reihe(referenzschaden, profilsumme, gemeinsam),
            ansatz=ansatz,
            grundkopfschaden=G,
            verlauf=self.verlauf(schaden, reduktion, referenzschaden, quotienten),
            ausgleichsfaktor=self.ausgleichsfaktor(aufteilung),
            tarife=self.je_tarif(faktor, referenzanteil, aufteilung, profilfaktor),
            vergleich=vergleich,
            ausloeser=self.ausloeser(vergleich),
        )
