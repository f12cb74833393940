"""The adjustment of premiums: § 11 and Anlage 1 B KVAV, §§ 146(2), 149, 150(3) and 155 VAG."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from pkvlib.inputs.data import stand
from pkvlib.inputs.parameters import Needs
from pkvlib.inputs.types import AgeRates, AgeSeries, Amount, Date, Flag, Interest, Text
from pkvlib.kvav import beitragsanpassung, grenzen, limitierung, praemien, ursachen, zahlbeitrag
from pkvlib.kvav.bestand import Bestand
from pkvlib.kvav.limitierung import Limits
from pkvlib.kvav.praemien import PRAEMIENGRUNDLAGEN
from pkvlib.kvav.rechenwerte import Rechenwerte, jahresanteil
from pkvlib.kvav.umstufung import Array
from pkvlib.methods.beitragsanpassung import anlass, pruefungen, tabellen, texte
from pkvlib.methods.ergebnis import Ergebnis, tabelle
from pkvlib.methods.rechnung import Parameter
from pkvlib.methods.vertraege import Bestandsrechnung
from pkvlib.model import Bases, InputError, cents


class BeitragsanpassungParameter(Parameter):
    stichtag: Date | None = None
    sanierungskosten: Amount = 0
    limit_relativ: AgeRates | None = None
    limit_absolut: AgeSeries | None = None
    limitierungsbudget: Amount | None = None
    zinsstufen: list[Interest] = []
    interpolation: Flag = False
    beitraege_vom_vorjahr: Flag = False
    vertrag: Text | None = None
    abweichung_dauerhaft: Flag | None = None
    ausreichend_kalkuliert: Flag | None = None
    anderer_anlass: Text | None = None


class BeitragsanpassungErgebnis(Ergebnis):
    vertraege: pd.DataFrame = tabelle(personal=True)  # each contract's premium after each step, and the price of relief
    alter: pd.DataFrame = tabelle()  # the same, added up by age
    rechenwerte: pd.DataFrame = tabelle()  # the old and the new values by age
    ursachen: pd.DataFrame = tabelle()  # the summed change in monthly premium, by age and cause
    verteilung: pd.DataFrame = tabelle()  # the number of contracts by age and by change in whole per cent
    limits: pd.DataFrame = tabelle()  # the limits applied, by age
    zinsstufen: pd.DataFrame = tabelle()  # each step's rate of interest, year and mean premium


@dataclass(frozen=True)
class Zwischenstand:
    """The contracts with the results of the steps so far, and the sums of these by age."""

    bestand: Bestand
    summen: pd.DataFrame

    @property
    def zahlungen(self) -> pd.DataFrame:
        """Returns the sums with each premium lowered by its Profilausgleich, if there is one."""
        if "nachlass_neu" not in self.summen:
            return self.summen
        gemindert = self.summen.filter(like="monatsbeitrag_").sub(self.summen.nachlass_neu, axis=0)
        return self.summen.assign(monatsbeitrag=self.summen.monatsbeitrag - self.summen.nachlass_alt, **gemindert)

    def aenderung(self, spalte: str) -> float | None:
        """The change of the summed payments, as a share of the old ones; None unless those are above 0."""
        bisher = self.zahlungen.monatsbeitrag.sum()
        return self.zahlungen[spalte].sum() / bisher - 1 if bisher > 0 else None


class Beitragsanpassung(Bestandsrechnung[BeitragsanpassungParameter, BeitragsanpassungErgebnis]):
    """Each contract's premium after the bases change, the causes of the change, and what it costs to limit it.

    A step takes and gives Series with one value for each row of `vertraege`. Here claims rise by 96 a year, or 10 a
    month with the loading of 20 %. The limit takes off 5, for the 11 years from 90 to 100: 12·5·0.8·11.

    >>> alt = {"rechnungszins": 0, "sterbetafel": 0, "stornotafel": 0, "sicherheitszuschlag": 0.2, "kopfschaeden": 960}
    >>> tarif = {"tarif": "MUSTER", "einheiten": {"alle": {"alter": [21, 100]}}}
    >>> tarif["grundlagen"] = {"2024-01-01": alt, "2027-01-01": alt | {"kopfschaeden": 1056}}
    >>> vertraege = pd.DataFrame({"vertrag": ["A"], "geburtsjahr": 1937, "monatsbeitrag": 100})
    >>> ergebnis = Beitragsanpassung(tarif, vertraege=vertraege, limit_relativ="5 %").berechne()
    >>> ergebnis.vertraege.loc["A", ["monatsbeitrag_neu", "monatsbeitrag_limitiert", "einmalbeitrag"]].round(2).tolist()
    [110.0, 105.0, 528.0]
    """

    titel = "Beitragsanpassung"
    needs = Needs(bases=PRAEMIENGRUNDLAGEN, data={"vertraege": []}, adjustment=True, after=["ausloesender_faktor"])
    quantities = tabellen.GROESSEN

    @cached_property
    def bisherige_grundlagen(self) -> Bases:
        """The set before `grundlagen`."""
        return self.chapter.previous_bases()

    @cached_property
    def bestand(self) -> Bestand:
        """The contracts as they pay now, with `bezugsbeitrag`: the monthly premium after all planned changes.

        Under a Profilausgleich they also have the old and the new relief, `nachlass_alt` and `nachlass_neu`.
        """
        beginn, tag = self.grundlagen.start, stand(self.tarif)
        jahre = beginn.year - (tag or beginn - timedelta(days=1)).year
        if tag and (tag >= beginn or (self.parameter.beitraege_vom_vorjahr and not jahre)):
            raise InputError(
                f"vertraege: an adjustment on {beginn} needs the premiums paid before, with beitraege_vom_vorjahr "
                f"those of an earlier year, but their stand is {tag}. Give earlier contracts, or correct stand."
            )
        vom_vorjahr = bool(jahre) if tag else self.parameter.beitraege_vom_vorjahr
        return self._mit_bezugsbeitrag(self._gelesen, vom_vorjahr, jahre)

    @property
    def mit_profilausgleich(self) -> bool:
        """Whether the old or the new bases give a relief, so that the payment is not the premium."""
        return self.bisherige_grundlagen.profilausgleich or self.grundlagen.profilausgleich

    @property
    def mit_rueckstellung(self) -> bool:
        """False for a risk premium."""
        return not self.grundlagen.risikobeitrag

    @property
    def kostensystem(self) -> bool:
        """Whether relative loadings are charged only on the premium at the entry age (§ 8(4) Satz 4 KVAV)."""
        return bool(self.tarif.kosten_auf_eintrittspraemie) and self.mit_rueckstellung

    @property
    def jahresanteil(self) -> float:
        """With `interpolation`, the part of a year by which the present values are moved on."""
        interpoliert = self.parameter.interpolation and self.mit_rueckstellung
        return float(jahresanteil(self.grundlagen.start)) if interpoliert else 0.0

    @cached_property
    def alt(self) -> Rechenwerte:
        """The values by age on the old bases."""
        return self._werte(self.bisherige_grundlagen, self.jahresanteil)

    @cached_property
    def neu(self) -> Rechenwerte:
        """The values by age on the new bases."""
        return self._werte(self.grundlagen, self.jahresanteil)

    @cached_property
    def rechenwerte(self) -> pd.DataFrame:
        """`alt` and `neu` as one table."""
        beide = {"alt": self.alt, "neu": self.neu}.items()
        return pd.DataFrame(
            {f"{name}_{wann}": getattr(werte, name) for wann, werte in beide for name in tabellen.RECHENWERTE}
        )

    @cached_property
    def einmalkosten(self) -> pd.Series:
        """α″ by age."""
        return beitragsanpassung.einmalkostensatz(self.parameter.sanierungskosten, self.grundlagen, self.einheit.ages)

    @property
    def zinsen(self) -> list[float]:
        """The old rate of interest, the new one, and those of the later steps. A risk premium has none."""
        if not self.mit_rueckstellung:
            return []
        return [self.bisherige_grundlagen.rechnungszins, self.grundlagen.rechnungszins, *self.parameter.zinsstufen]

    @property
    def mit_zuschlag_149(self) -> bool | None:
        """Whether this unit pays the surcharge of § 149 VAG; None if the tariff file does not say."""
        im_alter = any(alter in praemien.ALTER_149 for alter in self.einheit.ages)
        return im_alter and praemien.erhebt_zuschlag_149(self.tarif)

    def zeile(self) -> int | None:
        """The row of the contract that the parameter `vertrag` names, if it is in this unit."""
        if (vertrag := self.parameter.vertrag) is None:
            return None
        zeilen = np.flatnonzero(self.vertraege.vertrag == vertrag)
        if (
            not zeilen.size
            and not self.chapter.data("vertraege", all_units=True, as_paid=True).vertrag.eq(vertrag).any()
        ):
            raise InputError(f"vertrag '{vertrag}' is not in vertraege. Give its number as it stands there.")
        return int(zeilen[0]) if zeilen.size else None

    def ausgelassen(self) -> BeitragsanpassungErgebnis | None:
        if not len(self._gelesen):
            kennzahlen = {"anzahl": 0, "limitierungskosten": 0.0}
            verdicts = list(anlass.ohne_vertraege(self))
            return self._ergebnis(
                ausgelassen="Die Einheit hat keine Verträge.", kennzahlen=kennzahlen, verdicts=verdicts
            )
        return None

    def rueckstellung(self) -> pd.Series:
        """V: the reserve on the old bases. Someone who pays a risk premium, or moves up from one, brings none."""
        return self.bestand.rechne(beitragsanpassung.mitgebrachte_rueckstellung, self.alt)

    def jahrespraemie(self, rueckstellung: pd.Series) -> pd.Series:
        """B: the annual premium on the new bases, with the reserve credited and the one-off costs charged."""
        return self.bestand.neben(rueckstellung=rueckstellung).rechne(
            lambda teil: beitragsanpassung.jahrespraemie(teil, teil.rueckstellung, self.neu, self.einmalkosten)
        )

    def monatsbeitrag(self, jahrespraemie: pd.Series) -> pd.Series:
        """b: a twelfth, to the cent."""
        bestand = self.bestand.neben(jahrespraemie=jahrespraemie)
        return bestand.rechne(lambda teil: praemien.monatsbeitrag(teil.jahrespraemie))

    def anpassung(
        self, rueckstellung: pd.Series, jahrespraemie: pd.Series, monatsbeitrag_neu: pd.Series
    ) -> Zwischenstand:
        """Collects these three steps, and adds the premiums up by age."""
        bestand = self.bestand.neben(
            rueckstellung=rueckstellung, jahrespraemie=jahrespraemie, monatsbeitrag_neu=monatsbeitrag_neu
        )
        return self._summiert(bestand)

    def aendert_beitraege(self, anpassung: Zwischenstand) -> bool:
        """Whether any contract pays other than it would on the old bases."""
        return any(
            beitragsanpassung.geaendert(teil, self.alt)["anzahl"].any() for _, teil in anpassung.bestand.abschnitte()
        )

    def ursachen(self, anpassung: Zwischenstand) -> pd.DataFrame:
        """The change in payment by age and cause. What the law's formula does not explain is `geaenderte_schritte`."""
        nach_anlage = anpassung.bestand.summen(beitragsanpassung.anpassung, self.alt, self.neu, self.einmalkosten)
        summen, grundlagen = anpassung.summen.assign(**nach_anlage), (self.bisherige_grundlagen, self.grundlagen)
        teile = ursachen.zerlegung(anpassung.bestand, summen, *grundlagen, self.jahresanteil, self.kostensystem)
        if self.mit_profilausgleich:
            teile["profilausgleich"] = summen.nachlass_alt - summen.nachlass_neu
        geaendert = anpassung.summen.monatsbeitrag_neu - nach_anlage.monatsbeitrag_neu
        return teile.assign(geaenderte_schritte=geaendert) if geaendert.any() else teile

    def verwendete_mittel(self, monatsbeitrag_neu: pd.Series) -> pd.Series:
        """How much of each contract's `entlastungsmittel` goes into relief (§ 150(3) VAG)."""
        if "entlastungsmittel" not in self.vertraege:
            return self.bestand.serie(np.zeros(len(self.bestand)))
        return self.bestand.neben(monatsbeitrag_neu=monatsbeitrag_neu).rechne(limitierung.verwendete_mittel, self.neu)

    def entlastet(self, monatsbeitrag_neu: pd.Series, verwendete_mittel: pd.Series) -> pd.Series:
        """The monthly premium that is left when those funds have lowered it."""
        bestand = self.bestand.neben(monatsbeitrag_neu=monatsbeitrag_neu, verwendete_mittel=verwendete_mittel)
        if not bestand.verwendete_mittel.any():
            return monatsbeitrag_neu.copy(deep=False)
        return bestand.rechne(lambda teil: limitierung.entlastet(teil, teil.verwendete_mittel, self.neu))

    def limits(self, monatsbeitrag_entlastet: pd.Series) -> Limits:
        """The limits by age: as given, or the lowest that `limitierungsbudget` pays for."""
        parameter, alter = self.parameter, self.einheit.ages
        keines = pd.Series(np.nan, self.einmalkosten.index)
        gegeben = (parameter.limit_relativ, parameter.limit_absolut)
        limits = Limits(*(limit.over(alter, fill=np.nan) if limit else keines for limit in gegeben))
        if parameter.limitierungsbudget is None:
            return limits
        limitierung.verlange_budget_je_einheit(self.tarif, self.chapter.key)
        bestand = self.bestand.neben(monatsbeitrag_entlastet=monatsbeitrag_entlastet)
        return limitierung.limits_zum_budget(bestand, self.neu, limits, parameter.limitierungsbudget)

    def limitiert(self, monatsbeitrag_entlastet: pd.Series, limits: Limits) -> pd.Series:
        """The least of the premium and the two limits. This is the premium to pay, before surcharges."""
        bestand = self.bestand.neben(monatsbeitrag_entlastet=monatsbeitrag_entlastet)
        return bestand.rechne(limitierung.limitiert, limits) if limits else monatsbeitrag_entlastet.copy(deep=False)

    def einmalbeitrag(self, monatsbeitrag_entlastet: pd.Series, monatsbeitrag_limitiert: pd.Series) -> pd.Series:
        """What it costs, once, to lower the one premium to the other."""
        return self.bestand.neben(
            monatsbeitrag_entlastet=monatsbeitrag_entlastet, monatsbeitrag_limitiert=monatsbeitrag_limitiert
        ).rechne(lambda teil: self.neu.preis(teil, teil.monatsbeitrag_entlastet, teil.monatsbeitrag_limitiert))

    def entlastung(
        self,
        anpassung: Zwischenstand,
        verwendete_mittel: pd.Series,
        monatsbeitrag_entlastet: pd.Series,
        monatsbeitrag_limitiert: pd.Series,
        einmalbeitrag: pd.Series,
    ) -> Zwischenstand:
        """Adds the steps of relief to those of the adjustment."""
        bestand = anpassung.bestand.neben(
            verwendete_mittel=verwendete_mittel,
            monatsbeitrag_entlastet=monatsbeitrag_entlastet,
            monatsbeitrag_limitiert=monatsbeitrag_limitiert,
            einmalbeitrag=einmalbeitrag,
        )
        return Zwischenstand(bestand, anpassung.summen.join(bestand.summen(limitierung.summen_der_entlastung)))

    def verteilung(self, entlastung: Zwischenstand, limits: Limits) -> pd.DataFrame:
        """The number of contracts by age and by change in whole per cent: before relief and, if there is any, after."""
        namen = list(tabellen.staende(self, entlastung, limits))[1:]
        return pd.DataFrame({name: beitragsanpassung.verteilung(entlastung.bestand, name).stack() for name in namen})

    def zuschlaege(self, entlastung: Zwischenstand) -> pd.DataFrame:
        """The columns `risikozuschlag_neu` and `zuschlag_149`, each where the unit has that surcharge.

        Own funds buy relief on the premium alone, so a risk surcharge follows the premium without that relief.
        """

        def risikozuschlag(teil: Bestand) -> Array:
            ohne_mittel = teil.monatsbeitrag_limitiert + (teil.monatsbeitrag_neu - teil.monatsbeitrag_entlastet)
            return beitragsanpassung.neuer_risikozuschlag(teil, ohne_mittel)

        spalten = {}
        if "risikozuschlag" in self.vertraege:
            spalten["risikozuschlag_neu"] = entlastung.bestand.rechne(risikozuschlag)
        if self.mit_zuschlag_149:
            spalten["zuschlag_149"] = entlastung.bestand.mit(beitragsanpassung.gesetzlicher_zuschlag).zuschlag_149
        return pd.DataFrame(spalten, copy=False)

    def ab_65(self, monatsbeitrag_limitiert: pd.Series) -> pd.DataFrame:
        """The column `monatsbeitrag_ab_65`, if a loading of the new bases steps at that age."""
        if not (self.mit_rueckstellung and grenzen.ENDE_DER_ZUSCHLAEGE in self.neu.stufenalter()):
            return pd.DataFrame()
        danach = self.neu.mit_zuschlaegen(np.maximum(self.einheit.ages, grenzen.ENDE_DER_ZUSCHLAEGE))
        bestand = self.bestand.neben(beitrag=monatsbeitrag_limitiert)
        umgestellt = bestand.rechne(lambda teil: beitragsanpassung.umgestellt(teil, teil.beitrag, self.neu, danach))
        return umgestellt.to_frame("monatsbeitrag_ab_65")

    def spaetere_stufen(self, monatsbeitrag_limitiert: pd.Series) -> pd.DataFrame:
        """The premium after each of the `zinsstufen`, in the columns `monatsbeitrag_stufe_2` and so on."""

        def werte(zins: float, jahre: int) -> Rechenwerte:
            return self._werte(self.grundlagen.replace(rechnungszins=zins), self.jahresanteil + jahre)

        paare = enumerate(pairwise(self.zinsen[1:]), start=1)
        stufen = [(werte(vorher, jahre), werte(nachher, jahre)) for jahre, (vorher, nachher) in paare]
        if not stufen:
            return pd.DataFrame()
        bestand = self.bestand.neben(monatsbeitrag_limitiert=monatsbeitrag_limitiert)
        spalten = bestand.mit(beitragsanpassung.zinsstufen, stufen).columns
        return pd.DataFrame({name: spalten[name] for name in spalten if name not in bestand.columns}, copy=False)

    def teurer_als_neugeschaeft(self, anpassung: Zwischenstand) -> pd.DataFrame:
        """By age, how many contracts pay more than new business: `ohne_rueckstellung` and `mit_rueckstellung`."""
        vergleich = beitragsanpassung.vergleich_mit_neugeschaeft
        return anpassung.bestand.summen(vergleich, self._werte(self.grundlagen, 0.0), self.einmalkosten)

    def ergebnis(
        self,
        entlastung: Zwischenstand,
        *,
        ursachen: pd.DataFrame,
        limits: Limits,
        verteilung: pd.DataFrame,
        zuschlaege: pd.DataFrame,
        ab_65: pd.DataFrame,
        spaetere_stufen: pd.DataFrame,
        teurer: pd.DataFrame,
    ) -> BeitragsanpassungErgebnis:
        """Collects all steps, and checks them."""
        self.zeile()  # refuses a contract that is not there
        bestand, summen = entlastung.bestand, entlastung.summen
        spalten = {name: bestand.columns[name] for name in ("monatsbeitrag_neu", "monatsbeitrag_entlastet")}
        if "entlastungsmittel" in self.vertraege:
            spalten["entlastungsmittel_rest"] = bestand.entlastungsmittel - bestand.verwendete_mittel
        spalten |= {name: bestand.columns[name] for name in ("monatsbeitrag_limitiert", "einmalbeitrag")}
        if self.mit_profilausgleich:
            spalten["zahlbeitrag"] = cents(bestand.monatsbeitrag - bestand.nachlass_alt)
            spalten["zahlbeitrag_neu"] = cents(bestand.monatsbeitrag_neu - bestand.nachlass_neu)
            spalten["zahlbeitrag_limitiert"] = cents(bestand.monatsbeitrag_limitiert - bestand.nachlass_neu)
        return self._ergebnis(
            vertraege=bestand.tabelle("vertrag", **spalten, **zuschlaege, **ab_65, **spaetere_stufen),
            alter=summen,
            rechenwerte=self.rechenwerte,
            ursachen=ursachen,
            verteilung=verteilung[verteilung.any(axis=1)],
            limits=tabellen.limits(limits) if limits else None,
            zinsstufen=tabellen.zinsstufen(self, entlastung, spaetere_stufen),
            kennzahlen={
                "anzahl": len(bestand),
                "mittlere_aenderung": entlastung.aenderung("monatsbeitrag_neu"),
                "verwendete_mittel": summen.verwendete_mittel.sum(),
                "limitierungskosten": summen.einmalbeitrag.sum(),
                "mittlere_aenderung_limitiert": entlastung.aenderung("monatsbeitrag_limitiert"),
            },
            verdicts=[
                *pruefungen.neue_grundlagen(self),
                *self.vertragsdaten(),
                *anlass.pruefung(self, entlastung),
                *pruefungen.anrechnung(self, ursachen),
                *pruefungen.gesetzlicher_zuschlag(self),
                *pruefungen.risikozuschlaege(self),
                *pruefungen.zinsstufen(self),
                *pruefungen.neugeschaeft(self, teurer),
                *pruefungen.stimmigkeit(self, entlastung),
                *pruefungen.eigene_mittel(self, entlastung),
                *pruefungen.negative_beitraege(self, entlastung),
            ],
            offene_pflichten=pruefungen.offene_pflichten(self, entlastung),
            headlines=texte.hauptergebnisse(self, entlastung, limits),
        )

    def nachrechnung(self, limits: Limits) -> dict[str, Any]:
        """The arguments of `anpassungsblatt`: the bases, and an invented contract taken through the same steps."""
        muster = beitragsanpassung.mustervertrag(self.einheit.ages, self.alt)
        bestand = self._mit_bezugsbeitrag(Bestand(muster.ages, muster.columns, pd.DataFrame(muster.columns)), False, 0)
        rechnung = self._mit(bestand=bestand, alt=self.alt, neu=self.neu)
        return {
            "alt": self.bisherige_grundlagen,
            "neu": self.grundlagen,
            "beispiel": rechnung._bis_zur_entlastung(limits)[1].bestand.columns,
            "einmalkosten": self.einmalkosten,
            "limits": (limits.relativ, limits.absolut),
            "mittel_ab": (limitierung.ALTER_ENTLASTUNG, limitierung.ALTER_SENKUNG),
            "jahre": self.jahresanteil,
            "kostensatz": (self.alt.kostensatz, self.neu.kostensatz),
            "jahresnachlass": self._jahresnachlaesse() if self.mit_profilausgleich else None,
        }

    def _schritte(self) -> BeitragsanpassungErgebnis:
        anpassung, entlastung, limits = self._bis_zur_entlastung()
        zu_zahlen = self.bestand.serie(entlastung.bestand.monatsbeitrag_limitiert)
        return self.ergebnis(
            entlastung,
            ursachen=self.ursachen(anpassung),
            limits=limits,
            verteilung=self.verteilung(entlastung, limits),
            zuschlaege=self.zuschlaege(entlastung),
            ab_65=self.ab_65(zu_zahlen),
            spaetere_stufen=self.spaetere_stufen(zu_zahlen),
            teurer=self.teurer_als_neugeschaeft(anpassung),
        )

    def _bis_zur_entlastung(self, limits: Limits | None = None) -> tuple[Zwischenstand, Zwischenstand, Limits]:
        rueckstellung = self.rueckstellung()
        jahrespraemie = self.jahrespraemie(rueckstellung)
        neu = self.monatsbeitrag(jahrespraemie)
        mittel = self.verwendete_mittel(neu)
        entlastet = self.entlastet(neu, mittel)
        limits = self.limits(entlastet) if limits is None else limits
        limitiert = self.limitiert(entlastet, limits)
        anpassung = self.anpassung(rueckstellung, jahrespraemie, neu)
        entlastung = self.entlastung(anpassung, mittel, entlastet, limitiert, self.einmalbeitrag(entlastet, limitiert))
        return anpassung, entlastung, limits

    def _verwendete_grundlagen(self) -> dict[str, Bases]:
        return {"Bisherige Grundlagen": self.bisherige_grundlagen, "Neue Grundlagen": self.grundlagen}

    def _werte(self, grundlagen: Bases, jahre: float) -> Rechenwerte:
        return Rechenwerte.aus(grundlagen, self.einheit.ages, jahre, self.kostensystem)

    def _jahresnachlaesse(self) -> tuple[pd.Series, pd.Series]:
        return zahlbeitrag.jahresnachlass(self.bisherige_grundlagen), zahlbeitrag.jahresnachlass(self.grundlagen)

    def _mit_bezugsbeitrag(self, vertraege: Bestand, vom_vorjahr: bool, jahre: int) -> Bestand:
        bestand = beitragsanpassung.mit_bezugsbeitrag(vertraege, self.grundlagen, self.alt, vom_vorjahr, jahre)
        if not self.mit_profilausgleich:
            return bestand
        alt, neu = (bestand.rechne(zahlbeitrag.nachlass, each) for each in self._jahresnachlaesse())
        return bestand.neben(nachlass_alt=alt, nachlass_neu=neu)

    def _summiert(self, bestand: Bestand) -> Zwischenstand:
        nachlaesse = ("nachlass_alt", "nachlass_neu") if self.mit_profilausgleich else ()
        return Zwischenstand(bestand, bestand.summe("monatsbeitrag", "monatsbeitrag_neu", *nachlaesse))

    @property
    def _tag(self) -> date:
        return self.grundlagen.start

    def _planmaessig(self) -> Bestand:
        return self.bestand.neben(monatsbeitrag=self.bestand.bezugsbeitrag)

    def _bezugsgrundlagen(self) -> Bases:
        return self.bisherige_grundlagen
