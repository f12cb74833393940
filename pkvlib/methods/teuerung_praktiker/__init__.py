"""Exogenous inflation by the practitioner's method: sections 5 and 6(1) of the SAV's report of 4 July 2024."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypedDict

import pandas as pd

from pkvlib.inputs.types import Feature, Rate, Text
from pkvlib.methods.ergebnis import Ergebnis, tabelle
from pkvlib.methods.teuerung import Gliederung, Teuerung, TeuerungParameter
from pkvlib.methods.teuerung_praktiker import texte
from pkvlib.sav import klassen, praktiker, raten


class Mischung(TypedDict):
    anteile: dict[Text, Rate]
    nach: Feature | None


class TeuerungPraktikerParameter(TeuerungParameter):
    variante: Literal[1, 2] = 1
    aufteilung: list[Feature] = []
    mischungen: dict[Text, Mischung] = {}


class TeuerungPraktikerErgebnis(Ergebnis):
    jahre: pd.DataFrame = tabelle()  # each year's exposure, costs and number of classes
    teuerung: pd.DataFrame = tabelle()  # the yearly rates, and the shares of classes that come or go
    index: pd.DataFrame = tabelle()  # the rates' indices, 1 in the base year
    merkmale: pd.DataFrame = tabelle()  # the mean rates as the features are added one by one
    leistungsarten: pd.DataFrame = tabelle()  # the yearly rates of each benefit
    aufteilung: pd.DataFrame = tabelle()  # the yearly rates for each value of a column
    mischungen: pd.DataFrame = tabelle()  # each product's index and exogenous rate


@dataclass(frozen=True)
class GliederungMitIndex(Gliederung):
    """Adds the chosen variant's exogenous inflation, with a row for each year and a column for each part."""

    exogen: pd.DataFrame
    index: pd.DataFrame


class TeuerungPraktiker(Teuerung[TeuerungPraktikerParameter, TeuerungPraktikerErgebnis]):
    """Splits the change in cost per head into the part that the portfolio's structure explains, and the rest.

    Both classes become 10 % dearer, while the cost per head rises from 500/4 to 330/2, by 32 %.

    >>> statistik = pd.DataFrame({"jahr": [2024, 2024, 2025, 2025], "region": ["Land", "Stadt"] * 2})
    >>> statistik = statistik.assign(bestand=[3, 1, 1, 1], schaden=[300, 200, 110, 220])
    >>> ergebnis = TeuerungPraktiker({"tarif": "MUSTER"}, statistik=statistik, merkmale=["region"]).berechne()
    >>> ergebnis.teuerung.loc[2025, ["gesamt", "endogen_1", "exogen_1"]].round(4).tolist()
    [0.32, 0.2, 0.1]
    """

    titel = "Exogene Teuerung nach der Praktikermethode"
    quantities = texte.GROESSEN

    @property
    def endogen(self) -> str:
        """The name of the chosen variant's column of endogenous inflation."""
        return f"endogen_{self.parameter.variante}"

    @property
    def exogen(self) -> str:
        """The name of the chosen variant's column of exogenous inflation."""
        return f"exogen_{self.parameter.variante}"

    @property
    def _aufgeteilt_nach(self) -> list[str]:
        der_produkte = (each["nach"] for each in self.parameter.mischungen.values() if each["nach"])
        return list(dict.fromkeys([*self.parameter.aufteilung, *der_produkte]))

    def risikoklassen(self) -> pd.DataFrame:
        """The cells, divided further by the columns that `aufteilung` and `mischungen` name."""
        return self._zellen(self.statistik, self.parameter.leistungsarten, self._aufgeteilt_nach)

    def zerlegung(self, gewichtet: pd.DataFrame) -> pd.DataFrame:
        """Each year's total, endogenous and exogenous inflation. Refuses two years that cannot be compared."""
        teuerung = praktiker.zerlegung(gewichtet)
        praktiker.verlange_raten(teuerung)
        return teuerung

    def gliederungen(self, zellen: pd.DataFrame, beginn: int, ende: int) -> list[GliederungMitIndex]:
        """The inflation of the parts: by benefit, then by each column named (section 5(2), (4) and (5))."""
        arten: list[str | None] = [None] if self.parameter.leistungsarten else []
        return [self._gliederung(zellen, nach, beginn, ende) for nach in [*arten, *self._aufgeteilt_nach]]

    def mischungen(self, gliederungen: Sequence[GliederungMitIndex]) -> pd.DataFrame:
        """Each product's `index`, mixed from those of its parts, and its rate `exogen` (section 5(5))."""
        if not self.parameter.mischungen:
            return pd.DataFrame()
        indizes = {each.nach: each.index for each in gliederungen}
        je_produkt = {
            name: praktiker.mischung(indizes.get(each["nach"], pd.DataFrame()), each["anteile"], name)
            for name, each in self.parameter.mischungen.items()
        }
        index = pd.DataFrame(je_produkt).rename_axis(columns="produkt")
        return pd.DataFrame({"index": index.unstack(), "exogen": index.pct_change().iloc[1:].unstack()})

    def ergebnis(
        self,
        *,
        jahre: pd.DataFrame,
        teuerung: pd.DataFrame,
        luecken: pd.DataFrame,
        index: pd.DataFrame,
        mittel: pd.Series,
        einfluss: pd.DataFrame,
        gliederungen: Sequence[Gliederung],
        mischungen: pd.DataFrame,
    ) -> TeuerungPraktikerErgebnis:
        """Collects the steps. The period is that of `index`."""
        beginn, ende = index.index[[0, -1]]
        kennzahlen = {
            "von": beginn,
            "bis": ende,
            "mittlere_teuerung": mittel[self.exogen],
            "aufgelaufene_teuerung": index[self.exogen][ende] - 1,
        }
        return self._ergebnis(
            jahre=jahre,
            teuerung=teuerung.join(luecken),
            index=index,
            merkmale=einfluss,
            leistungsarten=self._leistungsarten(gliederungen),
            aufteilung=self._aufteilung(gliederungen),
            mischungen=mischungen,
            kennzahlen=kennzahlen,
            headlines=texte.hauptergebnisse(self, kennzahlen),
        )

    def _schritte(self) -> TeuerungPraktikerErgebnis:
        zellen, merkmale = self.risikoklassen(), self.parameter.merkmale
        beginn, ende = self.zeitraum(zellen)
        gewichtet = praktiker.mittlere_kopfleistungen(*praktiker.bestand_und_kopfleistung(zellen, merkmale))
        teuerung = self.zerlegung(gewichtet)
        gliederungen = self.gliederungen(zellen, beginn, ende)
        return self.ergebnis(
            jahre=klassen.jahressummen(zellen, merkmale),
            teuerung=teuerung,
            luecken=gewichtet[["anteil_neu", "anteil_weggefallen"]],
            index=raten.index(teuerung, beginn, ende),
            mittel=raten.mittel(teuerung, beginn, ende),
            einfluss=praktiker.schrittweise(zellen, merkmale, beginn, ende),
            gliederungen=gliederungen,
            mischungen=self.mischungen(gliederungen),
        )

    def _gliederung(self, zellen: pd.DataFrame, nach: str | None, beginn: int, ende: int) -> GliederungMitIndex:
        teile = praktiker.teile(zellen, self.parameter.merkmale, nach, self.parameter.leistungsarten)
        exogen = pd.DataFrame({name: teil[self.exogen] for name, teil in teile.items()})
        gemittelt = ["gesamt", "exogen_1", "exogen_2"]
        mittel = {name: raten.mittel(teil[gemittelt], beginn, ende).to_dict() for name, teil in teile.items()}
        return GliederungMitIndex(
            nach,
            teuerung=pd.concat(teile, names=["teil"]),
            mittel=self._mittel_der_teile(mittel, zellen, nach, beginn, ende),
            exogen=exogen,
            index=raten.index(exogen, beginn, ende),
        )
