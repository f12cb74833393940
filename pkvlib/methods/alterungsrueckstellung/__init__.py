"""The balance-sheet reserve: § 18 KVAV, § 341f HGB and § 25(5) RechVersV."""

import numpy as np
import pandas as pd

from pkvlib.inputs.parameters import Needs
from pkvlib.inputs.types import Date, Interest, Rate
from pkvlib.kvav import alterungsrueckstellung as formeln
from pkvlib.kvav.bestand import nach_altersgruppen
from pkvlib.kvav.praemien import PRAEMIENGRUNDLAGEN
from pkvlib.methods.alterungsrueckstellung import pruefungen, texte
from pkvlib.methods.ergebnis import Ergebnis, tabelle
from pkvlib.methods.rechnung import Parameter
from pkvlib.methods.vertraege import Bestandsrechnung
from pkvlib.model import Unit
from pkvlib.wording import Headline

_ANZAHLEN = ["anzahl", "anzahl_negativ"]
_BETRAEGE = ["rueckstellung", "positive_rueckstellung", "negative_rueckstellung"]


class AlterungsrueckstellungParameter(Parameter):
    stichtag: Date
    sensitivitaet_zins: Interest = 0.005
    sensitivitaet_sterblichkeit: Rate = 0.10
    sensitivitaet_storno: Rate = 0.10
    sensitivitaet_kopfschaeden: Rate = 0.10


class AlterungsrueckstellungErgebnis(Ergebnis):
    vertraege: pd.DataFrame = tabelle(personal=True)  # each contract's reserve; with beginn, also that by duration
    alter: pd.DataFrame = tabelle()  # the numbers of contracts and the sums by age
    einheiten: pd.DataFrame = tabelle()  # the same for each unit, if the tariff has several
    sensitivitaet: pd.DataFrame = tabelle()  # the total with one basis lowered or raised


class Alterungsrueckstellung(Bestandsrechnung[AlterungsrueckstellungParameter, AlterungsrueckstellungErgebnis]):
    """Each contract's reserve on a balance-sheet date, its sums, and its sensitivity to the bases.

    A step for each contract takes and gives Series with one value for each row of `vertraege`. Here the reserve is 0
    at 60 and 3,600 − 12·200 at 61, so their mean is 600.

    >>> grundlagen = dict.fromkeys(["rechnungszins", "sicherheitszuschlag", "sterbetafel", "stornotafel"], 0)
    >>> grundlagen["kopfschaeden"] = pd.Series({60: 1200, 61: 3600})
    >>> tarif = {"tarif": "VOLL", "grundlagen": {"2025-01-01": grundlagen}}
    >>> vertraege = pd.DataFrame({"vertrag": ["A"], "geburtsjahr": 1965, "monatsbeitrag": 200})
    >>> Alterungsrueckstellung(tarif, stichtag="2025-12-31", vertraege=vertraege).berechne().kennzahlen["rueckstellung"]
    600.0
    """

    titel = "Alterungsrückstellung"
    needs = Needs(bases=PRAEMIENGRUNDLAGEN, data={"vertraege": []})
    quantities = texte.GROESSEN

    def ausgelassen(self) -> AlterungsrueckstellungErgebnis | None:
        anzahl, risikobeitrag = len(self._gelesen), self.grundlagen.risikobeitrag
        if anzahl and not risikobeitrag:
            return None
        grund = "Ein Risikobeitrag bildet keine Rückstellung." if risikobeitrag else "Die Einheit hat keine Verträge."
        return self._ergebnis(
            vertraege=self._gelesen.tabelle("vertrag", rueckstellung=np.zeros(anzahl)),
            kennzahlen={"anzahl": anzahl} | dict.fromkeys(_BETRAEGE, 0.0),
            offene_pflichten=pruefungen.offene_pflichten(self),
            ausgelassen=grund,
        )

    def zillmerpraemie(self) -> pd.Series:
        """Z: what the loadings of the present age leave of the premium paid now."""
        kostensystem = bool(self.tarif.kosten_auf_eintrittspraemie)
        return self.bestand.serie(
            formeln.mit_zillmerpraemie(self.bestand, self.grundlagen, kostensystem).zillmerpraemie
        )

    def naeherung(self, zillmerpraemie: pd.Series) -> pd.Series:
        """The mean of V_u and V_{u+1}, both with the same Z (§ 18 Satz 2)."""
        bestand = self.bestand.neben(zillmerpraemie=zillmerpraemie)
        return bestand.serie(formeln.naeherung(bestand, self.grundlagen).rueckstellung)

    def summen(self, rueckstellung: pd.Series) -> pd.DataFrame:
        """By age, the number of contracts and their reserve, in all and by its sign."""
        bestand = self.bestand.neben(rueckstellung=rueckstellung)
        return bestand.summe("rueckstellung").join(bestand.summen(formeln.nach_vorzeichen))

    def altersgruppen(self, summen: pd.DataFrame) -> pd.DataFrame:
        """The sums of each age group that has contracts and of all, with the mean reserve as `mittel`."""
        gruppen = nach_altersgruppen(summen).query("anzahl > 0")
        gruppen.loc["Gesamt"] = summen.sum()
        return gruppen.assign(mittel=gruppen.rueckstellung / gruppen.anzahl)

    def einheiten(self, summen: pd.DataFrame) -> pd.DataFrame | None:
        """The totals of each unit: this one's from `summen`, the others' calculated here. None with a single unit.

        If the contracts of some units are only a part of their insured, `anteil_am_bestand` has those shares.
        """
        if len(self.tarif.einheiten) == 1:
            return None
        zeilen = {name: self._gesamt(einheit, summen) for name, einheit in self.tarif.einheiten.items()}
        tabelle = pd.DataFrame(zeilen).T.rename_axis("einheit")
        spalten = [*_ANZAHLEN, "positive_rueckstellung", "negative_rueckstellung", "rueckstellung"]
        betraege = tabelle[spalten].fillna(0.0).astype(dict.fromkeys(_ANZAHLEN, int))
        return betraege.join(tabelle[["anteil_am_bestand"]].dropna(axis=1, how="all"))

    def seit_jahrestag(self) -> pd.Series | None:
        """τ: the years from the contract's anniversary to the end of `stichtag`. None without the column `beginn`."""
        if "beginn" not in self.vertraege:
            return None
        beginn = self.vertraege.beginn.set_axis(self.vertraege.vertrag)
        return self.bestand.serie(formeln.seit_jahrestag(beginn, self.parameter.stichtag))

    def nach_dauer(self, zillmerpraemie: pd.Series, seit_jahrestag: pd.Series | None) -> pd.Series | None:
        """The reserve at the age u + τ (§ 18 Satz 1). None without τ."""
        if seit_jahrestag is None:
            return None
        bestand = self.bestand.neben(zillmerpraemie=zillmerpraemie)
        tau = bestand.werte(seit_jahrestag, "seit_jahrestag")
        return bestand.serie(formeln.nach_dauer(bestand, self.grundlagen, tau).rueckstellung_genau)

    def summen_mit_dauer(self, summen: pd.DataFrame, genau: pd.Series | None) -> pd.DataFrame:
        """Returns the sums by age with that of the reserve by duration added, where there is one."""
        if genau is None:
            return summen
        return summen.assign(rueckstellung_genau=self.bestand.neben(genau=genau).summe("genau").genau)

    def sensitivitaet(self, zillmerpraemie: pd.Series) -> pd.DataFrame:
        """The total by the approximation, with one basis at a time lowered and raised while the premiums stay."""
        aenderungen = {
            "rechnungszins": self.parameter.sensitivitaet_zins,
            "sterbetafel": self.parameter.sensitivitaet_sterblichkeit,
            "stornotafel": self.parameter.sensitivitaet_storno,
            "grundkopfschaden": self.parameter.sensitivitaet_kopfschaeden,
        }
        faelle = [(name, richtung * abs(betrag)) for name, betrag in aenderungen.items() for richtung in (-1, 1)]
        summen = self.bestand.neben(zillmerpraemie=zillmerpraemie).summe("umfang", "zillmerpraemie")
        grundlagen, alter = self.grundlagen, self.einheit.ages
        geaendert = np.array([formeln.summe(formeln.variiert(grundlagen, *fall), summen, alter) for fall in faelle])
        return pd.DataFrame(faelle, columns=["grundlage", "aenderung"]).assign(
            rueckstellung=geaendert, differenz=geaendert - formeln.summe(grundlagen, summen, alter)
        )

    def mit_anteil(self, sensitivitaet: pd.DataFrame) -> pd.DataFrame:
        """Adds each difference as a share of the unchanged reserve; NaN where that is 0."""
        unveraendert = (sensitivitaet.rueckstellung - sensitivitaet.differenz).abs()
        return sensitivitaet.assign(anteil=sensitivitaet.differenz / unveraendert.where(unveraendert > 1e-6))

    def ergebnis(
        self,
        *,
        rueckstellung: pd.Series,
        genau: pd.Series | None,
        summen: pd.DataFrame,
        einheiten: pd.DataFrame | None,
        sensitivitaet: pd.DataFrame,
    ) -> AlterungsrueckstellungErgebnis:
        """Collects the steps. The kennzahlen are the totals of `summen`."""
        nach_dauer = {} if genau is None else {"rueckstellung_genau": genau}
        kennzahlen = {name: summen[name].sum() for name in ("anzahl", *_BETRAEGE)}
        kennzahlen["rueckstellung_genau"] = (
            summen.rueckstellung_genau.sum() if "rueckstellung_genau" in summen else None
        )
        return self._ergebnis(
            vertraege=self.bestand.tabelle("vertrag", rueckstellung=rueckstellung, **nach_dauer),
            alter=summen,
            einheiten=einheiten,
            sensitivitaet=sensitivitaet,
            kennzahlen=kennzahlen,
            verdicts=self.vertragsdaten(),
            offene_pflichten=pruefungen.offene_pflichten(self),
            headlines=[
                self._summe("Alterungsrückstellung", kennzahlen["rueckstellung"], overview=True),
                Headline("Bilanzstichtag", self.formats.date(self.parameter.stichtag)),
            ],
        )

    def _schritte(self) -> AlterungsrueckstellungErgebnis:
        zillmerpraemie = self.zillmerpraemie()
        rueckstellung = self.naeherung(zillmerpraemie)
        summen = self.summen(rueckstellung)
        einheiten = self.einheiten(summen)
        genau = self.nach_dauer(zillmerpraemie, self.seit_jahrestag())
        return self.ergebnis(
            rueckstellung=rueckstellung,
            genau=genau,
            summen=self.summen_mit_dauer(summen, genau),
            einheiten=einheiten,
            sensitivitaet=self.sensitivitaet(zillmerpraemie),
        )

    def _gesamt(self, einheit: Unit, eigene_summen: pd.DataFrame) -> pd.Series:
        """The totals of any unit, and its share of the insured."""
        grundlagen = self.tarif.bases(einheit.name, self.parameter.stichtag)
        rechnung = self if einheit == self.einheit else self._mit(einheit=einheit, grundlagen=grundlagen)
        if rechnung is self:
            gesamt = eigene_summen.sum()
        elif einheit.risikobeitrag:
            gesamt = pd.Series({"anzahl": len(rechnung._gelesen)})
        else:
            gesamt = rechnung.summen(rechnung.naeherung(rechnung.zillmerpraemie())).sum()
        return pd.Series({**gesamt, "anteil_am_bestand": rechnung.anteil_am_bestand}, dtype=float)
