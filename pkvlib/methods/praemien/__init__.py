"""Premiums and reserves of new business: § 10 and Anlage 1 A KVAV, § 149 VAG."""

from functools import cached_property

import pandas as pd

from pkvlib.inputs.parameters import Needs
from pkvlib.inputs.types import Age, AgeSeries, Date, TariffFile, Text
from pkvlib.kvav import praemien, uebertragungsgrenze, uebertragungspraemie, zillmerung
from pkvlib.kvav.praemien import PRAEMIENGRUNDLAGEN
from pkvlib.kvav.uebertragungsgrenze import Basis
from pkvlib.methods.ergebnis import Ergebnis, tabelle
from pkvlib.methods.grundlagen import finanzierbar
from pkvlib.methods.praemien import offen, pruefungen, texte
from pkvlib.methods.rechnung import Parameter, Rechnung
from pkvlib.model import Bases, InputError

_BEISPIELALTER = 35
_STELLEN_OHNE_RAUSCHEN = 7  # floating point must not make a reserve of 0 negative


class PraemienParameter(Parameter):
    stichtag: Date | None = None
    beispielalter: Age | None = None
    neuzugang: AgeSeries | None = None
    basistarif: TariffFile | None = None
    basiseinheit: Text | None = None


class PraemienErgebnis(Ergebnis):
    praemien: pd.DataFrame = tabelle()  # present values and premiums by entry age
    rueckstellung: pd.DataFrame = tabelle()  # for each pair of entry age and age
    zillmerung: pd.DataFrame = tabelle()  # the limits of § 8(3) KVAV by entry age
    zugangsjahr: pd.DataFrame = tabelle()  # the reserve of one year's new business by duration; needs `neuzugang`
    finanzierung: pd.DataFrame = tabelle()  # the part for the transfer value and the whole premium, by entry age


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

    @property
    def finanziert(self) -> bool:
        """Whether the part of the premium for the transfer value (§ 10(2) KVAV) is calculated."""
        return finanzierbar(self.tarif, self.grundlagen) and bool(self.parameter.basistarif or self.tarif.basistarif)

    @cached_property
    def basis(self) -> Basis:
        """The Basistarif, whose reserve caps the transfer value."""
        angaben = self.parameter
        return uebertragungsgrenze.basis(
            self.tarif, self.einheit, angaben.basistarif, angaben.basiseinheit, angaben.stichtag
        )

    @cached_property
    def barwerte_der_uebertragung(self) -> pd.DataFrame:
        """A^U, with a row for each age and a column for each entry age. It follows from the bases alone."""
        return uebertragungspraemie.barwerte(self.grundlagen, self.basis.grundlagen)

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
        zuschlag = self._zuschlag_149(staffel.monatsbeitrag)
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

    def finanzierung(self, staffel: pd.DataFrame) -> pd.DataFrame | None:
        """By entry age, the part for the transfer value and the whole premium; None unless `finanziert`."""
        if not self.finanziert:
            return None
        teil = self._praemienteil().loc[self.eintrittsalter]
        gesamt = (staffel.monatsbeitrag + teil.monatsbeitrag).round(2)
        zuschlag = self._zuschlag_149(gesamt)
        return teil.assign(
            bruttopraemie_gesamt=staffel.bruttopraemie + teil.bruttopraemie,
            monatsbeitrag_gesamt=gesamt,
            zuschlag_149_gesamt=zuschlag,
            monatsbeitrag_gesamt_mit_zuschlag=(gesamt + zuschlag).round(2),
        )

    def rueckstellung_der_uebertragung(self, finanzierung: pd.DataFrame | None) -> pd.DataFrame | None:
        """V^U_u: what that part builds, shaped like `rueckstellung`; None without it."""
        if finanzierung is None:
            return None
        gezahlt = 12 * finanzierung.monatsbeitrag
        return uebertragungspraemie.rueckstellung(self.grundlagen, self.barwerte_der_uebertragung, gezahlt)

    def ergebnis(
        self,
        staffel: pd.DataFrame,
        rueckstellung: pd.DataFrame,
        finanzierung: pd.DataFrame | None = None,
        rueckstellung_der_uebertragung: pd.DataFrame | None = None,
    ) -> PraemienErgebnis:
        """Collects the tables, and checks the bases against the law."""
        grenzen, zugangsjahr = self._grenzen_der_zillmerung(), self._zugangsjahr()
        liste = (praemien.als_liste(rueckstellung) + 0.0).to_frame()
        if rueckstellung_der_uebertragung is not None:
            teil = praemien.als_liste(rueckstellung_der_uebertragung)
            liste = liste.assign(rueckstellung_uebertragung=teil, rueckstellung_gesamt=liste.rueckstellung + teil)
        return self._ergebnis(
            praemien=staffel,
            rueckstellung=liste,
            zillmerung=grenzen,
            zugangsjahr=zugangsjahr,
            finanzierung=finanzierung,
            verdicts=[
                *pruefungen.gesetzlicher_zuschlag(self),
                *pruefungen.uebertragungswert(self, finanzierung),
                *pruefungen.negative_rueckstellung(self, grenzen, zugangsjahr),
                *pruefungen.weitere(self, staffel, rueckstellung),
            ],
            offene_pflichten=offen.offene_pflichten(self),
            headlines=texte.hauptergebnisse(self, staffel, finanzierung),
        )

    def _schritte(self) -> PraemienErgebnis:
        barwerte = self.barwerte()
        nettopraemie = barwerte.leistungsbarwert / barwerte.rentenbarwert
        bruttopraemie = self.bruttopraemie(barwerte, nettopraemie)
        monatsbeitrag = praemien.monatsbeitrag(bruttopraemie)
        staffel = self.staffel(barwerte, nettopraemie, bruttopraemie, monatsbeitrag)
        rueckstellung = self.rueckstellung(barwerte, self.zillmerpraemie(monatsbeitrag))
        finanzierung = self.finanzierung(staffel)
        return self.ergebnis(staffel, rueckstellung, finanzierung, self.rueckstellung_der_uebertragung(finanzierung))

    def _verwendete_grundlagen(self) -> dict[str, Bases]:
        basis = {f"Basistarif: {self.basis.tarif.tarif}": self.basis.grundlagen} if self.finanziert else {}
        return super()._verwendete_grundlagen() | basis

    def _zuschlag_149(self, monatsbeitrag: pd.Series) -> pd.Series | float:
        erhoben = praemien.erhebt_zuschlag_149(self.tarif)
        return praemien.zuschlag_149(monatsbeitrag, monatsbeitrag.index) if erhoben else 0.0

    def _praemienteil(self) -> pd.DataFrame:
        barwert = uebertragungspraemie.bei_eintritt(self.barwerte_der_uebertragung)
        return uebertragungspraemie.praemienteil(self.grundlagen, barwert)

    @cached_property
    def _ungerundete_rueckstellungen(self) -> dict[str, pd.DataFrame]:
        """By the ending of their columns: the tariff's own, and the whole with the part for the transfer value."""
        eigene = self.ungerundete_rueckstellung
        if not self.finanziert:
            return {"": eigene}
        B = self._praemienteil().bruttopraemie
        teil = uebertragungspraemie.rueckstellung(self.grundlagen, self.barwerte_der_uebertragung, B)
        return {"": eigene, "_gesamt": eigene + teil.round(_STELLEN_OHNE_RAUSCHEN)}

    def _grenzen_der_zillmerung(self) -> pd.DataFrame:
        if not (self.mit_rueckstellung and self.tarif.under_kvav):
            return pd.DataFrame()
        verlaeufe = self._ungerundete_rueckstellungen.items()
        spalten = {
            "zillmermonate": self.grundlagen.zillmermonate,
            "hoechste_zillmermonate": zillmerung.hoechste_zillmermonate(self.grundlagen),
            **{f"negative_jahre{endung}": zillmerung.negative_jahre(verlauf) for endung, verlauf in verlaeufe},
            "zulaessige_jahre": zillmerung.zulaessige_jahre(self.grundlagen),
        }
        return pd.DataFrame(spalten).loc[self.eintrittsalter]

    def _zugangsjahr(self) -> pd.DataFrame:
        if not (self.mit_rueckstellung and self.tarif.under_kvav and self.parameter.neuzugang):
            return pd.DataFrame()
        neuzugang = self.parameter.neuzugang.over(self.eintrittsalter, fill=0)
        summen = {
            f"rueckstellung{endung}": zillmerung.zugangsrueckstellung(verlauf, self.grundlagen, neuzugang)
            for endung, verlauf in self._ungerundete_rueckstellungen.items()
        }
        return pd.DataFrame(summen)
