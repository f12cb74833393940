"""Exogenous inflation by a generalised linear model: section 6(3) of the SAV's report of 4 July 2024."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import pandas as pd

from pkvlib.inputs.types import Flag, Number, Rate, Text
from pkvlib.methods.ergebnis import Ergebnis, tabelle
from pkvlib.methods.teuerung import Gliederung, Teuerung, TeuerungParameter
from pkvlib.methods.teuerung_glm import pruefungen, texte
from pkvlib.sav import design, glm, guete, klassen, niveaus, praktiker


class TeuerungGlmParameter(TeuerungParameter):
    verteilung: Literal["poisson", "gamma", "tweedie"] = "poisson"
    tweedie_potenz: Number = 1.5
    interaktionen: list[list[Text]] = []
    gewichtung: Literal["bestand", "gleich"] = "bestand"
    konfidenzniveau: Rate = 0.95
    haeufigkeit_und_hoehe: Flag = False


class TeuerungGlmErgebnis(Ergebnis):
    jahre: pd.DataFrame = tabelle()  # each year's exposure, costs and number of classes
    teuerung: pd.DataFrame = tabelle()  # the yearly exogenous rates with their intervals
    niveaus: pd.DataFrame = tabelle()  # each year's least-squares mean and its index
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
        return glm.schaetze(zellen, terme, glm.potenz(self.parameter.verteilung, self.parameter.tweedie_potenz))

    def kopfleistungen(self, bereinigt: niveaus.Niveaus, beginn: int) -> pd.DataFrame:
        """Each year's L_T as `niveau`, and as an `index` that is 1 in the year `beginn`."""
        return pd.DataFrame({"niveau": np.exp(bereinigt.log), "index": np.exp(bereinigt.log - bereinigt.log[beginn])})

    def gliederungen(self, modell: glm.Modell, zellen: pd.DataFrame, beginn: int, ende: int) -> list[Gliederung]:
        """The inflation for each value of each feature that interacts with the year."""
        merkmale = dict.fromkeys(name for term in modell.design.levels if term[0] == "jahr" for name in term[1:])
        return [self._gliederung(modell, zellen, merkmal, beginn, ende) for merkmal in merkmale]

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
        kopfleistungen: pd.DataFrame,
        teuerung: pd.DataFrame,
        mittel: pd.Series,
        gliederungen: Sequence[Gliederung],
        getrennt: pd.DataFrame,
        geglaettet: pd.DataFrame,
        vergleich: pd.DataFrame,
        residuen: pd.DataFrame,
        probe: pd.DataFrame,
    ) -> TeuerungGlmErgebnis:
        """Collects the steps, and checks the number of parameters."""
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
            aufteilung=self._aufteilung(gliederungen),
            haeufigkeit_und_hoehe=getrennt,
            geglaettet=geglaettet,
            vergleich=vergleich,
            residuen=None if residuen.empty else guete.residuenband(residuen),
            kreuzvalidierung=probe,
            kennzahlen=kennzahlen,
            verdicts=pruefungen.zahl_der_parameter(self, modell, probe),
            headlines=texte.hauptergebnisse(self, modell, mittel, *zeitraum),
        )

    def _schritte(self) -> TeuerungGlmErgebnis:
        zellen, parameter = self.risikoklassen(), self.parameter
        beginn, ende = self.zeitraum(zellen)
        terme = design.terme(parameter.merkmale, parameter.interaktionen)
        modell = self.modell(zellen, terme)
        bereinigt = niveaus.least_squares_means(modell, parameter.gewichtung)
        teuerung = bereinigt.teuerung(parameter.konfidenzniveau)
        gliederungen = self.gliederungen(modell, zellen, beginn, ende)
        getrennt = self.haeufigkeit_und_hoehe(zellen, terme)
        geglaettet = niveaus.geglaettete_teuerung(zellen, terme, modell.p)
        return self.ergebnis(
            zeitraum=(beginn, ende),
            jahre=klassen.jahressummen(zellen, parameter.merkmale),
            modell=modell,
            kopfleistungen=self.kopfleistungen(bereinigt, beginn),
            teuerung=teuerung,
            mittel=bereinigt.mittel(beginn, ende, parameter.konfidenzniveau),
            gliederungen=gliederungen,
            getrennt=getrennt,
            geglaettet=geglaettet,
            vergleich=self.vergleich(teuerung, praktiker.teuerung(zellen, parameter.merkmale), geglaettet),
            residuen=self.residuen(modell),
            probe=self.kreuzvalidierung(modell),
        )

    def _gliederung(self, modell: glm.Modell, zellen: pd.DataFrame, merkmal: str, beginn: int, ende: int) -> Gliederung:
        konfidenzniveau = self.parameter.konfidenzniveau
        teile = niveaus.je_auspraegung(modell, merkmal, self.parameter.gewichtung)
        teuerung = pd.concat({wert: teil.teuerung(konfidenzniveau) for wert, teil in teile.items()}, names=["teil"])
        mittel = {wert: teil.mittel(beginn, ende, konfidenzniveau) for wert, teil in teile.items()}
        return Gliederung(merkmal, teuerung, self._mittel_der_teile(mittel, zellen, merkmal, beginn, ende))
