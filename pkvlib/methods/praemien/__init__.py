"""Premiums and reserves of new business: §§ 2 to 10 and Anlage 1 A KVAV, § 149 VAG."""

from functools import cached_property

import pandas as pd

from pkvlib.inputs.parameters import Needs
from pkvlib.inputs.types import Age, AgeSeries, Date
from pkvlib.kvav import praemien, zillmerung
from pkvlib.methods.ergebnis import Ergebnis, tabelle
from pkvlib.methods.praemien import pruefungen, texte
from pkvlib.methods.rechnung import PRAEMIENGRUNDLAGEN, Parameter, Rechnung
from pkvlib.model import InputError

_BEISPIELALTER = 35


class PraemienParameter(Parameter):
    stichtag: Date | None = None
    beispielalter: Age | None = None
    neuzugang: AgeSeries | None = None


class PraemienErgebnis(Ergebnis):
    praemien: pd.DataFrame = tabelle()  # present values and premiums by entry age
    rueckstellung: pd.DataFrame = tabelle()  # for each pair of entry age and age
    zillmerung: pd.DataFrame = tabelle()  # the limits of § 8(3) KVAV by entry age
    zugangsjahr: pd.DataFrame = tabelle()  # the reserve of one year's new business by duration; needs `neuzugang`


class Praemien(Rechnung[PraemienParameter, PraemienErgebnis]):
    """Premiums and reserves of new business, and the KVAV's limits on them.

    Without interest and decrements, the premium is the mean of the claims to come: (1140 + 3420)/2/0.95/12 at 60.

    >>> grundlagen = {"rechnungszins": 0, "sicherheitszuschlag": "5 %", "sterbetafel": 0, "stornotafel": 0}
    >>> grundlagen["kopfschaeden"] = pd.Series({60: 1140, 61: 3420})
    >>> ergebnis = Praemien({"tarif": "MUSTER", "grundlagen": {"2027-01-01": grundlagen}}).berechne()
    >>> ergebnis.praemien.monatsbeitrag.to_dict()
    {60: 200.0, 61: 300.0}
    """

    titel = "Prämien"
    needs = Needs(bases=PRAEMIENGRUNDLAGEN)
    quantities = texte.GROESSEN

    @property
    def eintrittsalter(self) -> list[int]:
        """The unit's ages that the bases reach."""
        return [alter for alter in self.einheit.ages if alter in self.grundlagen.ages]

    @property
    def mit_rueckstellung(self) -> bool:
        """False for a risk premium, which covers only the current year."""
        return not self.grundlagen.risikobeitrag

    @property
    def beispielalter(self) -> int:
        """The entry age of the worked example. A unit that lacks the age asked for takes its nearest."""
        gewaehlt = self.parameter.beispielalter
        if gewaehlt is not None and not any(gewaehlt in each.ages for each in self.tarif.einheiten.values()):
            raise InputError(f"beispielalter {gewaehlt} is no age of this tariff. Choose one of its units' ages.")
        ziel = _BEISPIELALTER if gewaehlt is None else gewaehlt
        return min(self.eintrittsalter, key=lambda alter: abs(alter - ziel))

    @cached_property
    def ungerundete_rueckstellung(self) -> pd.DataFrame:
        """The reserves that follow from the bases without any rounding, on which § 8(3) KVAV is judged."""
        return zillmerung.ungerundete_rueckstellung(self.grundlagen)

    def barwerte(self) -> pd.DataFrame:
        """`rentenbarwert` a_x and `leistungsbarwert` A_x, up to the last age of the bases."""
        return pd.DataFrame(
            {
                "rentenbarwert": praemien.rentenbarwert(self.grundlagen),
                "leistungsbarwert": praemien.leistungsbarwert(self.grundlagen),
            }
        )

    def bruttopraemie(self, barwerte: pd.DataFrame, nettopraemie: pd.Series) -> pd.Series:
        """B_x, with the loadings and the Zillmer rate of the entry age."""
        delta, alpha = praemien.zuschlagssatz(self.grundlagen), praemien.zillmersatz(self.grundlagen)
        gamma = self.grundlagen.zuschlag_absolut
        return praemien.bruttopraemie(nettopraemie, barwerte.rentenbarwert, delta, gamma, alpha)

    def staffel(
        self, barwerte: pd.DataFrame, nettopraemie: pd.Series, bruttopraemie: pd.Series, monatsbeitrag: pd.Series
    ) -> pd.DataFrame:
        """The steps so far as one table by entry age, with the surcharge of § 149 VAG where it is charged."""
        spalten = {"nettopraemie": nettopraemie, "bruttopraemie": bruttopraemie, "monatsbeitrag": monatsbeitrag}
        staffel = barwerte.assign(**spalten).loc[self.eintrittsalter]
        erhoben = praemien.erhebt_zuschlag_149(self.tarif)
        zuschlag = praemien.zuschlag_149(staffel.monatsbeitrag, staffel.index) if erhoben else 0.0
        mit_zuschlag = (staffel.monatsbeitrag + zuschlag).round(2)
        return staffel.assign(zuschlag_149=zuschlag, monatsbeitrag_mit_zuschlag=mit_zuschlag)

    def zillmerpraemie(self, monatsbeitrag: pd.Series) -> pd.Series:
        """Z_x: what the loadings leave of the premium paid."""
        delta, gamma = praemien.zuschlagssatz(self.grundlagen), self.grundlagen.zuschlag_absolut
        return praemien.zillmerpraemie(12 * monatsbeitrag, delta, gamma)

    def rueckstellung(self, barwerte: pd.DataFrame, zillmerpraemie: pd.Series) -> pd.DataFrame:
        """V_u, with a row for each age and a column for each entry age. A risk premium builds none."""
        verlauf = praemien.rueckstellungsverlauf(
            barwerte.leistungsbarwert, barwerte.rentenbarwert, zillmerpraemie[self.eintrittsalter]
        )
        return verlauf if self.mit_rueckstellung else verlauf.mask(verlauf.notna(), 0.0)

    def ergebnis(self, staffel: pd.DataFrame, rueckstellung: pd.DataFrame) -> PraemienErgebnis:
        """Collects the tables, and checks the bases against the KVAV."""
        grenzen, zugangsjahr = self._grenzen_der_zillmerung(), self._zugangsjahr()
        return self._ergebnis(
            praemien=staffel,
            rueckstellung=praemien.als_liste(rueckstellung) + 0.0,
            zillmerung=grenzen,
            zugangsjahr=zugangsjahr,
            verdicts=[
                *pruefungen.gesetzlicher_zuschlag(self),
                *pruefungen.negative_rueckstellung(self, grenzen, zugangsjahr),
                *pruefungen.weitere(self),
            ],
            headlines=texte.hauptergebnisse(self, staffel),
        )

    def _schritte(self) -> PraemienErgebnis:
        barwerte = self.barwerte()
        nettopraemie = barwerte.leistungsbarwert / barwerte.rentenbarwert
        bruttopraemie = self.bruttopraemie(barwerte, nettopraemie)
        monatsbeitrag = praemien.monatsbeitrag(bruttopraemie)
        staffel = self.staffel(barwerte, nettopraemie, bruttopraemie, monatsbeitrag)
        return self.ergebnis(staffel, self.rueckstellung(barwerte, self.zillmerpraemie(monatsbeitrag)))

    def _grenzen_der_zillmerung(self) -> pd.DataFrame:
        if not (self.mit_rueckstellung and self.tarif.under_kvav):
            return pd.DataFrame()
        spalten = {
            "zillmermonate": self.grundlagen.zillmermonate,
            "hoechste_zillmermonate": zillmerung.hoechste_zillmermonate(self.grundlagen),
            "negative_jahre": zillmerung.negative_jahre(self.ungerundete_rueckstellung),
            "zulaessige_jahre": zillmerung.zulaessige_jahre(self.grundlagen),
        }
        return pd.DataFrame(spalten).loc[self.eintrittsalter]

    def _zugangsjahr(self) -> pd.DataFrame:
        if not (self.mit_rueckstellung and self.tarif.under_kvav and self.parameter.neuzugang):
            return pd.DataFrame()
        neuzugang = self.parameter.neuzugang.over(self.eintrittsalter, fill=0)
        summe = zillmerung.zugangsrueckstellung(self.ungerundete_rueckstellung, self.grundlagen, neuzugang)
        return summe.to_frame("rueckstellung")
