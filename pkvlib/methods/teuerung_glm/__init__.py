"""Exogenous inflation by a generalised linear model: section 6(3) of the SAV's report of 4 July 2024."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Literal

import numpy as np
import pandas as pd

from pkvlib.inputs.types import Flag, Number, Rate, Text
from pkvlib.methods.ergebnis import Ergebnis, tabelle
from pkvlib.methods.teuerung import Gliederung, Teuerung, TeuerungParameter
from pkvlib.methods.teuerung_glm import pruefungen, texte
from pkvlib.model import InputError
from pkvlib.sav import design, glm, guete, intervalle, klassen, koeffizienten, niveaus, praktiker, raten

_Teil = tuple[intervalle.Streuung, niveaus.Verlauf] | None  # None where the data determine no levels
_Teile = Iterable[tuple[str, _Teil]]


class TeuerungGlmParameter(TeuerungParameter):
    verteilung: Literal["poisson", "gamma", "tweedie", "normal", "exponential"] = "poisson"
    tweedie_potenz: Number = 1.5
    interaktionen: list[list[Text]] = []
    gewichtung: Literal["kosten", "bestand", "gleich"] = "kosten"
    konfidenzniveau: Rate = 0.95
    haeufigkeit_und_hoehe: Flag = False
    link: Literal["log", "identitaet", "kehrwert"] = "log"


class TeuerungGlmErgebnis(Ergebnis):
    jahre: pd.DataFrame = tabelle()  # each year's exposure, costs and number of classes
    teuerung: pd.DataFrame = tabelle()  # the yearly exogenous rates with their intervals
    niveaus: pd.DataFrame = tabelle()  # each year's cost per head of an unchanging portfolio, and its index
    koeffizienten: pd.DataFrame = tabelle()  # the model's coefficients, against each feature's first value
    leistungsarten: pd.DataFrame = tabelle()  # the rates of each benefit, from a model of its own
    aufteilung: pd.DataFrame = tabelle()  # the rates for each value of a feature that interacts with the year
    haeufigkeit_und_hoehe: pd.DataFrame = tabelle()  # the rates of claims per head and of the cost per claim
    geglaettet: pd.DataFrame = tabelle()  # the practitioner's rates on smoothed costs per head
    vergleich: pd.DataFrame = tabelle()  # the exogenous rates of both methods
    residuen: pd.DataFrame = tabelle()  # quantiles of the residuals, by estimated cost per head
    kreuzvalidierung: pd.DataFrame = tabelle()  # the deviance of held-out cells, for the model and smaller ones


class TeuerungGlm(Teuerung[TeuerungGlmParameter, TeuerungGlmErgebnis]):
    """Explains the cost per head by the year and the features. The year's effect is the exogenous inflation.

    The cost per head rises from 100 to 110 in the country and from 200 to 220 in town, whoever is insured.

    >>> statistik = pd.DataFrame({"jahr": [2024, 2024, 2025, 2025], "region": ["Land", "Stadt"] * 2})
    >>> statistik = statistik.assign(bestand=[3, 1, 1, 1], schaden=[300, 200, 110, 220])
    >>> ergebnis = TeuerungGlm({"tarif": "MUSTER"}, statistik=statistik, merkmale=["region"]).berechne()
    >>> ergebnis.teuerung.exogen.round(4).to_dict()
    {2025: 0.1}
    """

    titel = "Exogene Teuerung nach dem GLM"
    quantities = texte.GROESSEN

    @property
    def gewichtung_wirkt(self) -> bool:
        """Whether the model lets the classes differ in inflation. Otherwise all weights give the same rates."""
        return self.parameter.link != "log" or any("jahr" in each for each in self.parameter.interaktionen)

    def risikoklassen(self) -> pd.DataFrame:
        """The cells; with `haeufigkeit_und_hoehe`, also their number of claims `faelle`."""
        arten = self.parameter.leistungsarten
        if not self.parameter.haeufigkeit_und_hoehe:
            return self._zellen(self.statistik, arten)
        mit_faellen = self.chapter.data("statistik", columns=["faelle"])
        return self._zellen(mit_faellen, arten if "faelle" in arten else [*arten, "faelle"])

    def modell(self, zellen: pd.DataFrame, terme: Sequence[design.Term]) -> glm.Modell:
        """The model of the cost per head, fitted to all years. Refuses features that the data cannot tell apart."""
        design.verlange_unterscheidbar(zellen, terme)
        potenz = glm.potenz(self.parameter.verteilung, self.parameter.tweedie_potenz)
        return glm.schaetze(zellen, terme, potenz, link=self.parameter.link)

    def kopfleistungen(self, bereinigt: niveaus.Verlauf, beginn: int) -> pd.DataFrame:
        """Each year's L_T as `niveau`, and as an `index` that is 1 in the year `beginn`."""
        return pd.DataFrame({"niveau": np.exp(bereinigt.log), "index": np.exp(bereinigt.log - bereinigt.log[beginn])})

    def gliederungen(
        self, modell: glm.Modell, streuung: intervalle.Streuung, zellen: pd.DataFrame, beginn: int, ende: int
    ) -> list[Gliederung]:
        """The inflation of each benefit, then for each value of each feature that interacts with the year."""
        teile: dict[str | None, _Teile] = {}
        if self.parameter.leistungsarten:
            teile[None] = ((art, self._leistungsart(modell, zellen, art)) for art in self.parameter.leistungsarten)
        merkmale = dict.fromkeys(name for term in modell.design.levels if term[0] == "jahr" for name in term[1:])
        teile |= {merkmal: self._auspraegungen(modell, streuung, zellen, merkmal) for merkmal in merkmale}
        return [self._gliederung(each, zellen, nach, beginn, ende) for nach, each in teile.items()]

    def haeufigkeit_und_hoehe(self, zellen: pd.DataFrame, terme: Sequence[design.Term]) -> pd.DataFrame:
        """The yearly rates from separate models of frequency and severity; empty unless the parameter asks for them."""
        if not self.parameter.haeufigkeit_und_hoehe:
            return pd.DataFrame()
        return niveaus.haeufigkeit_und_hoehe(zellen, terme, self.parameter.gewichtung)

    def vergleich(self, teuerung: pd.DataFrame, roh: pd.DataFrame, geglaettet: pd.DataFrame) -> pd.DataFrame:
        """The model's exogenous rates beside the practitioner's, raw and smoothed."""
        return pd.DataFrame(
            {
                "glm": teuerung.exogen,
                "praktiker_1": roh.exogen_1,
                "praktiker_2": roh.exogen_2,
                "geglaettet_1": geglaettet.exogen_1,
                "geglaettet_2": geglaettet.exogen_2,
            }
        )

    def residuen(self, modell: glm.Modell) -> pd.DataFrame:
        """Each cell's estimate and standardised residual; empty if the model meets every cell."""
        return guete.residuen(modell) if modell.streut else pd.DataFrame()

    def kreuzvalidierung(self, modell: glm.Modell) -> pd.DataFrame:
        """How well the model and smaller ones predict held-out cells; empty if the model meets every cell."""
        return guete.kreuzvalidierung(modell) if modell.streut else pd.DataFrame()

    def ergebnis(
        self,
        *,
        zeitraum: tuple[int, int],
        jahre: pd.DataFrame,
        modell: glm.Modell,
        effekte: pd.DataFrame,
        kopfleistungen: pd.DataFrame,
        teuerung: pd.DataFrame,
        mittel: intervalle.Rate,
        gliederungen: Sequence[Gliederung],
        getrennt: pd.DataFrame,
        geglaettet: pd.DataFrame,
        vergleich: pd.DataFrame,
        residuen: pd.DataFrame,
        probe: pd.DataFrame,
    ) -> TeuerungGlmErgebnis:
        """Collects the steps, and checks the model and its intervals."""
        kennzahlen = {
            "von": zeitraum[0],
            "bis": zeitraum[1],
            "mittlere_teuerung": mittel.exogen,
            "mittlere_teuerung_unten": mittel.unten,
            "mittlere_teuerung_oben": mittel.oben,
            "dispersion": modell.dispersion,
        }
        return self._ergebnis(
            jahre=jahre,
            teuerung=teuerung,
            niveaus=kopfleistungen,
            koeffizienten=effekte,
            leistungsarten=self._leistungsarten(gliederungen),
            aufteilung=self._aufteilung(gliederungen),
            haeufigkeit_und_hoehe=getrennt,
            geglaettet=geglaettet,
            vergleich=vergleich,
            residuen=None if residuen.empty else guete.residuenband(residuen),
            kreuzvalidierung=probe,
            kennzahlen=kennzahlen,
            verdicts=[
                *pruefungen.link(self, modell),
                *pruefungen.vorbehalte(self, teuerung, mittel, gliederungen),
                *pruefungen.produkt(self, getrennt, teuerung),
                *pruefungen.methoden(self, raten.mittel(vergleich, *zeitraum)),
                *pruefungen.zahl_der_parameter(self, modell, probe),
            ],
            headlines=texte.hauptergebnisse(self, mittel, *zeitraum),
        )

    def _schritte(self) -> TeuerungGlmErgebnis:
        zellen, parameter = self.risikoklassen(), self.parameter
        beginn, ende = self.zeitraum(zellen)
        terme = design.terme(parameter.merkmale, parameter.interaktionen)
        modell = self.modell(zellen, terme)
        bereinigt, streuung = niveaus.bereinige(modell, parameter.gewichtung), intervalle.Streuung(modell)
        teuerung = streuung.teuerung(bereinigt, parameter.konfidenzniveau)
        gliederungen = self.gliederungen(modell, streuung, zellen, beginn, ende)
        getrennt = self.haeufigkeit_und_hoehe(zellen, terme)
        geglaettet = niveaus.geglaettete_teuerung(zellen, terme, modell.p, modell.link)
        return self.ergebnis(
            zeitraum=(beginn, ende),
            jahre=klassen.jahressummen(zellen, parameter.merkmale),
            modell=modell,
            effekte=koeffizienten.koeffizienten(modell, streuung.dispersion),
            kopfleistungen=self.kopfleistungen(bereinigt, beginn),
            teuerung=teuerung,
            mittel=streuung.mittel(bereinigt, beginn, ende, parameter.konfidenzniveau),
            gliederungen=gliederungen,
            getrennt=getrennt,
            geglaettet=geglaettet,
            vergleich=self.vergleich(teuerung, praktiker.teuerung(zellen, parameter.merkmale), geglaettet),
            residuen=self.residuen(modell),
            probe=self.kreuzvalidierung(modell),
        )

    def _leistungsart(self, modell: glm.Modell, zellen: pd.DataFrame, art: str) -> _Teil:
        """The same model, fitted to one benefit. One that it cannot fit does not stop the chapter."""
        with suppress(InputError):
            if zellen[art].any():
                eigenes = glm.schaetze(zellen, list(modell.design.levels), modell.p, art, link=modell.link)
                return intervalle.Streuung(eigenes), niveaus.bereinige(eigenes, self.parameter.gewichtung)
        return None

    def _auspraegungen(
        self, modell: glm.Modell, streuung: intervalle.Streuung, zellen: pd.DataFrame, merkmal: str
    ) -> _Teile:
        for wert in zellen[merkmal].drop_duplicates().sort_values():
            teil = modell.zellen[modell.zellen[merkmal] == wert]
            yield (
                str(wert),
                None if teil.empty else (streuung, niveaus.bereinige(modell, self.parameter.gewichtung, teil)),
            )

    def _gliederung(self, teile: _Teile, zellen: pd.DataFrame, nach: str | None, beginn: int, ende: int) -> Gliederung:
        niveau = self.parameter.konfidenzniveau
        jahre = pd.RangeIndex(zellen["jahr"].min() + 1, zellen["jahr"].max() + 1, name="jahr")
        teuerung, mittel = {}, {}
        for name, teil in teile:
            *jaehrlich, gesamt = (
                teil[0].mittel(teil[1], von, bis, niveau) if teil else intervalle.Rate(np.nan)
                for von, bis in (*((jahr - 1, jahr) for jahr in jahre), (beginn, ende))
            )
            teuerung[name], mittel[name] = pd.DataFrame(jaehrlich, jahre), gesamt._asdict()
        return Gliederung(
            nach, pd.concat(teuerung, names=["teil"]), self._mittel_der_teile(mittel, zellen, nach, beginn, ende)
        )
