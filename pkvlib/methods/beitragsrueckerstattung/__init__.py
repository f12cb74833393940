"""Systems of premium refunds compared, after Riedel, and their loading under § 8(1) Nr. 5 KVAV."""

from dataclasses import replace
from functools import cached_property

import pandas as pd

from pkvlib.inputs.parameters import Needs
from pkvlib.methods.beitragsrueckerstattung import pruefungen, texte
from pkvlib.methods.beitragsrueckerstattung.parameter import BeitragsrueckerstattungParameter
from pkvlib.methods.ergebnis import Ergebnis, tabelle
from pkvlib.methods.rechnung import Rechnung
from pkvlib.model import InputError
from pkvlib.studien import beitragsrueckerstattung as vergleich
from pkvlib.studien import selbsttragung, simulation, umstellung
from pkvlib.studien.beitragsrueckerstattung import Strategien
from pkvlib.studien.rechnungen import Array, Beobachtet, Exponential, Verteilung, relative_schaeden
from pkvlib.studien.selbsttragung import Modell, System, Variante

_EINTRITTSALTER = 30  # the study's
_ALTER_DES_ZUSCHLAGS = (25, 35, 45, 55)
_WENIGSTE_PFADE, _MEISTE_PFADE = 100, 10_000_000


class BeitragsrueckerstattungErgebnis(Ergebnis):
    klassen: pd.DataFrame = tabelle()  # each class's threshold and share, by system and age
    belastung: pd.DataFrame = tabelle()  # premium and burden by variant and system, and their rise over the first
    aufwand: pd.DataFrame = tabelle()  # the insurer's outlay for each insured, by system and age
    klassen_im_bestand: pd.DataFrame = tabelle()  # the shares, averaged over a portfolio
    aufwand_im_bestand: pd.DataFrame = tabelle()  # the outlay, averaged over a portfolio
    zuschlag: pd.DataFrame = tabelle()  # the yearly loading by system and entry age; only under the KVAV
    differenzierung: pd.DataFrame = tabelle()  # the burden of high over low risks, less 1
    quantile: pd.DataFrame = tabelle()  # of the simulated running burden, by age
    annahmen: pd.DataFrame = tabelle()  # g, d and p of each variant
    risiken: pd.DataFrame = tabelle()  # the mean bill and p of the high and the low risks
    umstellung: pd.DataFrame = tabelle()  # the burden of those already insured, by the class in which they start


class Beitragsrueckerstattung(Rechnung[BeitragsrueckerstattungParameter, BeitragsrueckerstattungErgebnis]):
    """What each refund scale costs an insured who bears small bills for its sake, and what it costs the insurer.

    Here three months of a premium of 1,200 are refunded, so bills up to 300 are borne in the first of two years. The
    burden is 2·1200 − 300 + 0.5·1200·(1 − exp(−300/1200)).

    >>> grundlagen = dict.fromkeys(["rechnungszins", "sterbetafel", "stornotafel"], 0)
    >>> grundlagen["kopfschaeden"] = pd.Series({60: 1200, 61: 1200})
    >>> tarif = {"tarif": "MUSTER", "grundlagen": {"2027-01-01": grundlagen}}
    >>> varianten = {"V": {"schadenwahrscheinlichkeit": "50 %"}}
    >>> ergebnis = Beitragsrueckerstattung(tarif, systeme={"drei": [3]}, varianten=varianten).berechne()
    >>> ergebnis.belastung.belastung.round(2).to_dict()
    {('V', 'drei'): 2232.72}
    """

    titel = "Systeme der Beitragsrückerstattung"
    needs = Needs(bases=("rechnungszins", "grundkopfschaden", "profil", "sterbetafel", "stornotafel"))
    quantities = texte.GROESSEN

    @cached_property
    def eintrittsalter(self) -> int:
        """The entrant's age: as given, or else the unit's nearest to 30."""
        gewaehlt, alter = self.parameter.eintrittsalter, self._alter
        if gewaehlt is None:
            return min(alter, key=lambda each: abs(each - _EINTRITTSALTER))
        if gewaehlt not in alter:
            raise InputError(
                f"eintrittsalter {gewaehlt} is no age of {self.einheit.name}. "
                f"Choose one from {alter[0]} to {alter[-1]}."
            )
        return gewaehlt

    @cached_property
    def systeme(self) -> list[System]:
        """The scales, in the order given."""
        return vergleich.systeme(self.parameter.systeme, self.parameter.rueckstufung)

    @property
    def massstab(self) -> str:
        """The name of the first system, with which the others are compared."""
        return self.systeme[0].name

    @property
    def mit_einzelschaeden(self) -> bool:
        """Whether the bills follow the tariff's own claims, rather than the exponential law."""
        return self.parameter.rechnungen == "einzelschaeden"

    @cached_property
    def einzelschaeden(self) -> pd.DataFrame:
        """The unit's rows of `einzelschaeden`."""
        return self.chapter.data("einzelschaeden")

    @cached_property
    def relative_schaeden(self) -> Array:
        """The positive claims, free of age and trend."""
        return relative_schaeden(self.einzelschaeden, self.grundlagen.kopfschaeden)

    @property
    def beobachtete_schadenwahrscheinlichkeit(self) -> float | None:
        """The share of years with a claim; None without own claims."""
        return len(self.relative_schaeden) / len(self.einzelschaeden) if self.mit_einzelschaeden else None

    @property
    def schadenwahrscheinlichkeit(self) -> float:
        """The unit's p, for the study's variants B, C, F and G, and for a variant of one's own that states none.

        Unless it is given, it is the study's for the unit's sex (footnote 24). In a unit of both sexes the study's
        variants follow a woman. A variant of one's own prefers the share observed.
        """
        gegeben, geschlecht = self.parameter.schadenwahrscheinlichkeit, self.einheit.geschlecht
        if gegeben == 0:
            raise InputError("schadenwahrscheinlichkeit is 0, so there would be no bills. Enter one above 0.")
        if self.parameter.varianten is None:
            return gegeben or vergleich.wahrscheinlichkeit_der_studie(geschlecht or "w")
        return (
            gegeben or self.beobachtete_schadenwahrscheinlichkeit or vergleich.wahrscheinlichkeit_der_studie(geschlecht)
        )

    @cached_property
    def varianten(self) -> list[Variante]:
        """Those given, or else the study's A to H."""
        eigene, p = self.parameter.varianten, self.schadenwahrscheinlichkeit
        return vergleich.varianten(vergleich.varianten_der_studie(p) if eigene is None else eigene, p)

    @property
    def umstellungsalter(self) -> int:
        """The age at which someone already insured meets the change of system: as given, or else the entry age."""
        gewaehlt, alter = self.parameter.umstellungsalter, range(self.eintrittsalter, self.grundlagen.endalter)
        if gewaehlt is not None and gewaehlt not in alter:
            raise InputError(
                f"umstellungsalter {gewaehlt} lies before entry, or leaves no year for a refund. "
                f"For {self.einheit.name}, choose one from {alter[0]} to {alter[-1]}."
            )
        return alter[0] if gewaehlt is None else gewaehlt

    @property
    def uebergangsbonus(self) -> dict[str, float]:
        """By system, the monthly premiums refunded at least if the year of the change is free of claims."""
        andere = [each.name for each in self.systeme[1:]]
        for name, monate in self.parameter.uebergangsbonus.items():
            if name not in andere or monate > vergleich.HOECHSTE_MONATE:
                raise InputError(
                    f"uebergangsbonus.{name}: name one of systeme other than the first, which is the one left, "
                    f"and give it at most {vergleich.HOECHSTE_MONATE} monthly premiums."
                )
        return self.parameter.uebergangsbonus

    @cached_property
    def verteilung(self) -> Verteilung:
        """The law of a year's bills, scaled to mean 1."""
        return Beobachtet(self.relative_schaeden) if self.mit_einzelschaeden else Exponential()

    @property
    def kopfschadentreu(self) -> bool:
        """Whether the Kopfschaden is expected, rather than p times it. By default only with own claims."""
        return self.mit_einzelschaeden if self.parameter.kopfschadentreu is None else self.parameter.kopfschadentreu

    @property
    def hauptvariante(self) -> str:
        """The variant for thresholds, classes, outlay and loading."""
        return self._gewaehlt("hauptvariante", "B" if self._studie_mit_eigenem_p else "A")

    @property
    def risikovariante(self) -> str:
        """The variant for high and low risks."""
        return self._gewaehlt("differenzierung", "F" if self._studie_mit_eigenem_p else "E")

    @property
    def simulationsvariante(self) -> str:
        """The variant that is simulated."""
        return self._gewaehlt("simulation", "G")

    def ausgelassen(self) -> BeitragsrueckerstattungErgebnis | None:
        gewaehlt = self.parameter.eintrittsalter
        anderswo = any(gewaehlt in each.ages and not each.risikobeitrag for each in self.tarif.einheiten.values())
        if self.grundlagen.risikobeitrag:
            grund = (
                "Das Modell setzt eine Prämie mit Alterungsrückstellung voraus; hier wird ein Risikobeitrag gezahlt."
            )
        elif anderswo and gewaehlt not in self.einheit.ages:
            grund = f"Das Eintrittsalter {gewaehlt} gehört zu einer anderen Einheit."
        elif self.eintrittsalter == self.grundlagen.endalter:
            grund = "Wer im Endalter eintritt, erlebt keine Rückerstattung."
        else:
            return None
        return self._ergebnis(ausgelassen=grund)

    def annahmen(self) -> pd.DataFrame:
        """g, d and p, with a row for each variant."""
        return pd.DataFrame(self.varianten).set_index("name").rename_axis("variante")

    def modelle(self, annahmen: pd.DataFrame) -> dict[str, Modell]:
        """The entrant's premiums, bills and discount by age, for each variant."""
        varianten = vergleich.varianten(annahmen.to_dict("index"))
        return {each.name: self._modell(each, self.eintrittsalter) for each in varianten}

    def ohne_antizipation(self, modelle: dict[str, Modell]) -> Strategien:
        """For each variant, the best thresholds in each system at the net premium."""
        return {name: [selbsttragung.optimum(modelle[name], each) for each in self.systeme] for name in modelle}

    def mit_antizipation(self, modelle: dict[str, Modell]) -> Strategien:
        """For each variant, the best thresholds in each system at the premium that pays for its outlay."""
        return {name: [selbsttragung.antizipiert(modelle[name], each) for each in self.systeme] for name in modelle}

    def belastung(self, ohne_antizipation: Strategien, mit_antizipation: Strategien) -> pd.DataFrame:
        """Premium and burden by variant and system, and the three measures of a change from the first system."""
        return vergleich.belastung(ohne_antizipation, mit_antizipation).set_index(["variante", "system"])

    def umstellung(self, ohne_antizipation: Strategien) -> pd.DataFrame:
        """The burden from `umstellungsalter` on, by starting class and with the transition bonus (footnote 11)."""
        return umstellung.umstellung(ohne_antizipation, self.umstellungsalter, self.uebergangsbonus)

    def zuschlag(self, annahmen: pd.DataFrame) -> pd.DataFrame:
        """The loading of § 8(1) Nr. 5 KVAV, for some entry ages and without a trend. Empty outside the KVAV."""
        if not self.tarif.under_kvav:
            return pd.DataFrame()
        (haupt,) = vergleich.varianten(annahmen.loc[[self.hauptvariante]].to_dict("index"))
        ohne_trend, kopfschaeden = replace(haupt, kopfschadensteigerung=0), self.grundlagen.kopfschaeden
        weitere = (alter for alter in _ALTER_DES_ZUSCHLAGS if alter in self._alter and kopfschaeden.loc[alter:].any())
        modelle = [self._modell(ohne_trend, alter) for alter in sorted({self.eintrittsalter, *weitere})]
        return vergleich.zuschlaege(self.grundlagen, modelle, self.systeme).set_index(["system", "eintrittsalter"])

    def risiken(self, modelle: dict[str, Modell]) -> pd.DataFrame:
        """The high and the low risks, on either side of the portfolio's own mean bill and p (section 3.4)."""
        parameter, p = self.parameter, modelle[self.risikovariante].p
        return vergleich.risiken(p, parameter.spreizung_hoehe, parameter.spreizung_haeufigkeit)

    def differenzierung(self, modelle: dict[str, Modell], risiken: pd.DataFrame) -> pd.DataFrame:
        """The burden of high over low risks, less 1, by system and by what sets the risks apart."""
        hoehe, haeufigkeit = risiken.rechnungshoehe.tolist(), risiken.schadenwahrscheinlichkeit.tolist()
        tabelle = vergleich.differenzierung(modelle[self.risikovariante], self.systeme, hoehe, haeufigkeit)
        return tabelle.set_index(["system", "risiko"])

    def quantile(self, ohne_antizipation: Strategien, mit_antizipation: Strategien, startwert: int) -> pd.DataFrame:
        """The quantiles of the running burden T_x, simulated from one seed."""
        pfade = self.parameter.pfade
        if not _WENIGSTE_PFADE <= pfade <= _MEISTE_PFADE:
            raise InputError(f"pfade is {pfade}. Choose from {_WENIGSTE_PFADE} to {_MEISTE_PFADE} paths.")
        variante = self.simulationsvariante
        return simulation.quantile(ohne_antizipation[variante], mit_antizipation[variante], pfade, startwert)

    def streubreite(self, quantile: pd.DataFrame) -> pd.Series:
        """For each system, q95 − q05 over the median: at the last age, and without anticipation."""
        ende = quantile.xs((False, self.grundlagen.endalter), level=["antizipiert", "alter"])
        return (ende.q95 - ende.q05) / ende.q50

    def ergebnis(
        self,
        *,
        annahmen: pd.DataFrame,
        klassen: pd.DataFrame,
        belastung: pd.DataFrame,
        umstellung: pd.DataFrame,
        aufwand: pd.DataFrame,
        klassen_im_bestand: pd.Series,
        aufwand_im_bestand: pd.DataFrame,
        zuschlag: pd.DataFrame,
        risiken: pd.DataFrame,
        differenzierung: pd.DataFrame,
        quantile: pd.DataFrame,
        abweichung: float,
    ) -> BeitragsrueckerstattungErgebnis:
        """Collects the tables, and checks `abweichung`: the most by which another seed moves a quantile."""
        beobachtet = self.beobachtete_schadenwahrscheinlichkeit
        alter = {"eintrittsalter": self.eintrittsalter, "umstellungsalter": self.umstellungsalter}
        kennzahlen = {"beobachtete_schadenwahrscheinlichkeit": beobachtet} if self.mit_einzelschaeden else {}
        return self._ergebnis(
            klassen=klassen,
            belastung=belastung,
            aufwand=aufwand,
            klassen_im_bestand=klassen_im_bestand,
            aufwand_im_bestand=aufwand_im_bestand,
            zuschlag=zuschlag,
            differenzierung=differenzierung,
            quantile=quantile,
            annahmen=annahmen,
            risiken=risiken,
            umstellung=umstellung,
            kennzahlen={**kennzahlen, **alter, "simulationsabweichung": abweichung},
            verdicts=[
                *pruefungen.ohne_wirkung(self),
                *pruefungen.risiken(self, risiken),
                *pruefungen.genauigkeit(self, abweichung),
            ],
            offene_pflichten=pruefungen.offene_pflichten(self),
            headlines=texte.hauptergebnisse(self, belastung),
        )

    def _schritte(self) -> BeitragsrueckerstattungErgebnis:
        annahmen = self.annahmen()
        modelle, haupt = self.modelle(annahmen), self.hauptvariante
        ohne, mit = self.ohne_antizipation(modelle), self.mit_antizipation(modelle)
        klassen, belastung = vergleich.klassen(mit[haupt]), self.belastung(ohne, mit)
        aufwand = vergleich.aufwand(mit[haupt])
        umstellung, zuschlag, risiken = self.umstellung(ohne), self.zuschlag(annahmen), self.risiken(modelle)
        differenzierung = self.differenzierung(modelle, risiken)
        quantile = self.quantile(ohne, mit, self.parameter.startwert)
        kontrolle = self.quantile(ohne, mit, self.parameter.startwert + 1)
        return self.ergebnis(
            annahmen=annahmen,
            klassen=klassen,
            belastung=belastung,
            umstellung=umstellung,
            risiken=risiken,
            aufwand=aufwand,
            klassen_im_bestand=vergleich.im_bestand(klassen, modelle[haupt]).anteil,
            aufwand_im_bestand=vergleich.im_bestand(aufwand, modelle[haupt]),
            zuschlag=zuschlag,
            differenzierung=differenzierung,
            quantile=quantile,
            abweichung=(kontrolle / quantile - 1).abs().max(axis=None),
        )

    @property
    def _alter(self) -> list[int]:
        return [alter for alter in self.einheit.ages if alter in self.grundlagen.ages]

    @property
    def _studie_mit_eigenem_p(self) -> bool:
        """Whether B and F stand in for the study's A and E, from which they differ only in taking the p given."""
        return self.parameter.varianten is None and self.parameter.schadenwahrscheinlichkeit is not None

    def _gewaehlt(self, parameter: str, studie: str) -> str:
        namen = [each.name for each in self.varianten]
        return vergleich.gewaehlt(parameter, getattr(self.parameter, parameter), namen, studie)

    def _modell(self, variante: Variante, eintrittsalter: int) -> Modell:
        return selbsttragung.modell(self.grundlagen, eintrittsalter, variante, self.verteilung, self.kopfschadentreu)
