"""The transfer value: §§ 10(2) and 14 KVAV, § 204 VVG."""

from functools import cached_property

import numpy as np
import pandas as pd

from pkvlib.inputs.parameters import Needs
from pkvlib.inputs.types import Date, Flag, TariffFile, Text
from pkvlib.kvav import uebertragung, uebertragungsgrenze, uebertragungspraemie
from pkvlib.kvav.bestand import Bestand, Columns, Mask, mittelwerte, nach_altersgruppen
from pkvlib.kvav.gleichartigkeit import gegenstueck
from pkvlib.kvav.praemien import PRAEMIENGRUNDLAGEN
from pkvlib.kvav.uebertragung import Faelle, Fall, Teil, je_person
from pkvlib.kvav.uebertragungsgrenze import Basis
from pkvlib.kvav.umstufung import Array
from pkvlib.methods.ergebnis import Ergebnis, tabelle
from pkvlib.methods.grundlagen import finanzierbar
from pkvlib.methods.rechnung import Parameter
from pkvlib.methods.uebertragungswert import pruefungen, texte
from pkvlib.methods.vertraege import Bestandsrechnung
from pkvlib.model import Bases, InputError, Tariff


class UebertragungswertParameter(Parameter):
    stichtag: Date
    basistarif: TariffFile | None = None
    basiseinheit: Text | None = None
    in_basistarif: Flag = False
    weitere_tarife: list[TariffFile] = []
    weitere_einheiten: dict[Text, Text] = {}


class UebertragungswertErgebnis(Ergebnis):
    vertraege: pd.DataFrame = tabelle(personal=True)  # each contract's value, its case and its parts
    faelle: pd.DataFrame = tabelle()  # the sums for each case of § 14 that occurs
    finanzierung: pd.DataFrame = tabelle()  # the part of the premium by entry age; only with the basis uebertritt


class Uebertragungswert(Bestandsrechnung[UebertragungswertParameter, UebertragungswertErgebnis]):
    """What each contract would take to another insurer, and the part of the premium that finances it.

    A step takes and gives Series with one value for each row of `vertraege`, summed over the person's cancelled
    tariffs. Here the reserve is 3,600 − 12·200, but the Basistarif would have built only 1,800 − 12·100.

    >>> def tarif(name, kopfschaeden):
    ...     grundlagen = dict.fromkeys(["rechnungszins", "sicherheitszuschlag", "sterbetafel", "stornotafel"], 0)
    ...     return {"tarif": name, "grundlagen": {"2025-01-01": grundlagen | {"kopfschaeden": kopfschaeden}}}
    >>> voll, basis = tarif("VOLL", pd.Series({60: 1200, 61: 3600})), tarif("BASIS", pd.Series({60: 600, 61: 1800}))
    >>> vertraege = pd.DataFrame({"vertrag": ["A"], "geburtsjahr": 1965, "eintrittsalter": 60, "monatsbeitrag": 200})
    >>> ergebnis = Uebertragungswert(voll, basistarif=basis, stichtag="2026-01-01", vertraege=vertraege).berechne()
    >>> ergebnis.vertraege.loc["A", ["rueckstellung", "uebertragungswert"]].astype(float).tolist()
    [1200.0, 600.0]
    """

    titel = "Übertragungswert"
    needs = Needs(bases=PRAEMIENGRUNDLAGEN, data={"vertraege": []})
    quantities = texte.GROESSEN

    @property
    def pflegepflicht(self) -> bool:
        return self.tarif.art == "pflegepflicht"

    @property
    def finanziert(self) -> bool:
        """Whether the part of the premium under § 10(2) is calculated."""
        return finanzierbar(self.tarif, self.grundlagen)

    @cached_property
    def weitere_tarife(self) -> list[Tariff]:
        """The tariffs cancelled with this one, checked to go with it. One that has no transfer value is left out."""
        weitere = self.parameter.weitere_tarife
        namen = {each.tarif for each in weitere}
        if len(namen - {self.tarif.tarif}) < len(weitere) or self.parameter.weitere_einheiten.keys() - namen:
            raise InputError("Name each of weitere_tarife once, and use only their keys (tarif) in weitere_einheiten.")
        if len({(each.waehrung, each.art == "pflegepflicht") for each in (self.tarif, *weitere)}) > 1:
            raise InputError(
                "weitere_tarife mixes currencies, or health and compulsory care insurance. Run each on its own."
            )
        return [each for each in weitere if uebertragung.hat_uebertragungswert(each) is not False]

    @cached_property
    def teile(self) -> list[Teil]:
        """This unit's contracts, and then those of the same persons in each unit of the further tariffs."""
        teile = [Teil(self.tarif, self.einheit.name, self.grundlagen, self.bestand, np.arange(len(self.bestand)))]
        for tarif in self.weitere_tarife:
            for name, einheit in tarif.einheiten.items():
                bestand = self._fortgeschrieben(self._lies(tarif, einheit), tarif, einheit)
                grundlagen = tarif.bases(name, self.parameter.stichtag)
                teile.append(uebertragung.weiterer_teil(teile[0], tarif, name, grundlagen, bestand))
        return teile

    @cached_property
    def fall(self) -> Faelle:
        """The case of § 14 that each contract falls under."""
        return uebertragung.faelle(self.bestand, self.tarif, self.parameter.stichtag, self.parameter.in_basistarif)

    @property
    def mit_wert(self) -> Mask:
        """Whether a contract has a transfer value at all."""
        return self.fall != Fall.OHNE_WERT

    @cached_property
    def basis(self) -> Basis:
        """Without the parameter `basistarif`, this tariff if it is one."""
        angaben = self.parameter
        return uebertragungsgrenze.basis(
            self.tarif, self.einheit, angaben.basistarif, angaben.basiseinheit, angaben.stichtag
        )

    def ausgelassen(self) -> UebertragungswertErgebnis | None:
        if uebertragung.hat_uebertragungswert(self.tarif) is False:
            return self._ergebnis(ausgelassen=texte.ohne_wert(self.tarif))
        if not len(self.bestand):
            return self._ergebnis(ausgelassen="Die Einheit hat keine Verträge.")
        nur_risikobeitrag = self.grundlagen.risikobeitrag and not self.weitere_tarife
        if nur_risikobeitrag and not self.zuschlagsrueckstellung().any():
            return self._ergebnis(
                vertraege=self.bestand.tabelle("vertrag", uebertragungswert=np.zeros(len(self.bestand))),
                ausgelassen="Ein Risikobeitrag bildet keine Alterungsrückstellung; der Übertragungswert ist null.",
            )
        return None

    def vorhandene_rueckstellung(self) -> pd.Series:
        """V_u, from the premium paid now."""
        return self.bestand.serie(je_person(self.teile, uebertragung.rueckstellung_bei_kuendigung))

    def zillmerausgleich(self) -> pd.Series:
        """V* − V_u: the acquisition costs not yet charged, for the contracts under § 14(1)."""
        betroffen = uebertragung.nach_absatz_1(self.fall)
        return self.bestand.serie(je_person(self.teile, lambda teil: uebertragung.zillmerausgleich(teil, betroffen)))

    def zuschlagsrueckstellung(self) -> pd.Series:
        """The whole reserve from the surcharge of § 149 VAG."""
        return self.bestand.serie(je_person(self.teile, uebertragung.zuschlagsrueckstellung))

    def angesetzte_rueckstellung(self, geglaettet: pd.Series) -> pd.Series:
        """V* as far as it counts: under § 14(4), only its growth since the change, or nothing."""
        damals = uebertragung.rueckstellung_beim_wechsel(self.teile, self.fall)
        return self.bestand.serie(self.mit_wert * (self.bestand.werte(geglaettet, "geglaettet") - damals))

    def angesetzter_zuschlag(self, zuschlagsrueckstellung: pd.Series) -> pd.Series:
        """V^Z as far as it counts, by the same rule. It is never negative."""
        heute = self.bestand.werte(zuschlagsrueckstellung, "zuschlagsrueckstellung")
        damals = uebertragung.zuschlag_beim_wechsel(self.teile, self.fall)
        return self.bestand.serie(self.mit_wert * np.maximum(heute - damals, 0))

    def fiktives_eintrittsalter(self) -> pd.Series:
        """The age from which the Basistarif's reserve is built; NaN where none is to be calculated."""
        return self.bestand.serie(uebertragungsgrenze.fiktives_eintrittsalter(self.teile, self.fall))

    def fiktive_rueckstellung(self, fiktives_eintrittsalter: pd.Series) -> pd.Series:
        """V^F: as the data give it, or else calculated. It is NaN where there is no cap, or nothing to cap."""
        x = self._mit_luecken(fiktives_eintrittsalter, "fiktives_eintrittsalter")
        berechnet: Array | float = np.nan
        if not np.isnan(x).all():
            berechnet = uebertragungsgrenze.fiktive_rueckstellung(
                self.bestand, self.fall, x, self.basis.tarif, self.basis.einheit, self.parameter.stichtag
            )
        begrenzt = uebertragungsgrenze.begrenzt(self.teile, self.fall)
        return self.bestand.serie(np.where(begrenzt, self.bestand.zahl("fiktive_rueckstellung", berechnet), np.nan))

    def mitgebrachter_wert(self) -> pd.Series:
        """M: what a value brought in at entry has become (§ 14(3))."""
        betroffen = uebertragung.nach_absatz_1(self.fall) | self.pflegepflicht
        return self.bestand.serie(je_person(self.teile, lambda teil: uebertragung.mitgebrachter_wert(teil, betroffen)))

    def uebertragungswert(
        self, zuschlag: pd.Series, mitgebracht: pd.Series, angesetzt: pd.Series, fiktiv: pd.Series
    ) -> pd.Series:
        """U. Where `fiktiv` is NaN, there is no cap."""

        def wert(stueck: Bestand) -> Columns:
            grenze = np.where(np.isnan(stueck.fiktiv), np.inf, stueck.fiktiv)
            return {"U": uebertragung.uebertragungswert(stueck.zuschlag, stueck.mitgebracht, stueck.angesetzt, grenze)}

        bestand = self.bestand.neben(zuschlag=zuschlag, mitgebracht=mitgebracht, angesetzt=angesetzt)
        return self.bestand.serie(bestand.neben(fiktiv=self._mit_luecken(fiktiv, "fiktiv")).mit(wert).U)

    def einzelwerte(
        self,
        *,
        uebertragungswert: pd.Series,
        rueckstellung: pd.Series,
        angesetzt: pd.Series,
        fiktives_eintrittsalter: pd.Series,
        fiktiv: pd.Series,
        zuschlag: pd.Series,
        mitgebracht: pd.Series,
    ) -> pd.DataFrame:
        """Collects the steps in one table, with each contract's case and what it leaves behind in the Basistarif."""
        werte = self.bestand.werte
        U, V = werte(uebertragungswert, "uebertragungswert"), werte(rueckstellung, "rueckstellung")
        V_Z = werte(zuschlag, "zuschlag")
        spalten = {
            "vertrag": self.vertraege.vertrag.reset_index(drop=True),
            "uebertragungswert": U,
            "fall": pd.Categorical.from_codes(self.fall, [each.name.lower() for each in Fall]),
            "rueckstellung": V,
            "angesetzte_rueckstellung": werte(angesetzt, "angesetzt"),
            "fiktives_eintrittsalter": self._mit_luecken(fiktives_eintrittsalter, "fiktives_eintrittsalter"),
            "fiktive_rueckstellung": self._mit_luecken(fiktiv, "fiktiv"),
            "zuschlagsrueckstellung": V_Z,
            "mitgebrachter_wert": werte(mitgebracht, "mitgebracht"),
            "zuschlagssenkung": uebertragung.zuschlagssenkung(self.tarif, self.fall, V, U - V_Z),
        }
        return pd.DataFrame(spalten, copy=False)

    def mittelwerte(self, einzelwerte: pd.DataFrame) -> pd.DataFrame:
        """The means of the amounts, for each age group and for all. A missing cap counts as 0."""
        betraege = einzelwerte.drop(columns=["vertrag", "fall", "fiktives_eintrittsalter", "zuschlagssenkung"])
        spalten = dict(betraege.items()) | {"fiktive_rueckstellung": betraege.fiktive_rueckstellung.fillna(0.0)}
        return mittelwerte(nach_altersgruppen(self.bestand.neben(**spalten).summe(*spalten)))

    def finanzierung(self) -> pd.DataFrame | None:
        """By entry age, the part of the premium that finances the value (§ 10(2)); None unless `finanziert`."""
        if not self.finanziert:
            return None
        basis, namen, weitere = self.basis.grundlagen, self.parameter.weitere_einheiten, []
        for tarif in self.weitere_tarife:
            einheit = gegenstueck(self.tarif, self.einheit, tarif, namen.get(tarif.tarif), "weitere_einheiten")
            weitere.append(tarif.bases(einheit.name, self.parameter.stichtag))
        barwert = uebertragungspraemie.barwert(self.grundlagen, basis, weitere)
        return uebertragungspraemie.praemienteil(self.grundlagen, barwert).loc[: self.einheit.last_age]

    def ergebnis(self, einzelwerte: pd.DataFrame, finanzierung: pd.DataFrame | None) -> UebertragungswertErgebnis:
        """Adds up the contracts, by case and in all."""
        gruppen = einzelwerte.groupby("fall", observed=True)
        summen = {
            name: gruppen[name].sum() for name in ("rueckstellung", "zuschlagsrueckstellung", "uebertragungswert")
        }
        faelle = pd.DataFrame({"anzahl": gruppen.size()} | summen)
        gesamt = {name: einzelwerte[name].sum() for name in ("uebertragungswert", "rueckstellung", "zuschlagssenkung")}
        return self._ergebnis(
            vertraege=einzelwerte,
            faelle=faelle.set_axis(faelle.index.astype(str)),
            finanzierung=finanzierung,
            kennzahlen={"anzahl": len(einzelwerte)} | gesamt,
            verdicts=pruefungen.alle(self, einzelwerte),
            offene_pflichten=pruefungen.offene_pflichten(self),
            headlines=[self._summe("Mittlerer Übertragungswert", einzelwerte.uebertragungswert.mean())],
        )

    def _schritte(self) -> UebertragungswertErgebnis:
        rueckstellung = self.vorhandene_rueckstellung()
        angesetzt = self.angesetzte_rueckstellung(rueckstellung + self.zillmerausgleich())
        zuschlag = self.angesetzter_zuschlag(self.zuschlagsrueckstellung())
        fiktives_eintrittsalter = self.fiktives_eintrittsalter()
        fiktiv = self.fiktive_rueckstellung(fiktives_eintrittsalter)
        mitgebracht = self.mitgebrachter_wert()
        einzelwerte = self.einzelwerte(
            uebertragungswert=self.uebertragungswert(zuschlag, mitgebracht, angesetzt, fiktiv),
            rueckstellung=rueckstellung,
            angesetzt=angesetzt,
            fiktives_eintrittsalter=fiktives_eintrittsalter,
            fiktiv=fiktiv,
            zuschlag=zuschlag,
            mitgebracht=mitgebracht,
        )
        return self.ergebnis(einzelwerte, self.finanzierung())

    def _verwendete_grundlagen(self) -> dict[str, Bases]:
        basis = {f"Basistarif: {self.basis.tarif.tarif}": self.basis.grundlagen} if "basis" in vars(self) else {}
        return super()._verwendete_grundlagen() | basis

    def _mit_luecken(self, werte: pd.Series, name: str) -> Array:
        """As `Bestand.werte`, for a step whose result is NaN for some contracts."""
        self.bestand.werte(pd.isna(werte), name)  # refuses other rows than those of vertraege
        return np.broadcast_to(np.asarray(werte, float), len(self.bestand))
