"""The minimum size of a portfolio: the DAV's Hinweis of 21 June 2023, chapters 2 and 5 and Anhang 1."""

from dataclasses import asdict, dataclass
from functools import cached_property

import pandas as pd

from pkvlib.dav import mindestbestand as formeln
from pkvlib.dav import zufallsschwankung
from pkvlib.dav.zufallsschwankung import Grossschaeden
from pkvlib.inputs.parameters import Needs
from pkvlib.inputs.types import Amount, Count, Rate
from pkvlib.kvav.ausloesender_faktor import geltende_schwelle
from pkvlib.methods.ergebnis import Ergebnis, tabelle
from pkvlib.methods.mindestbestand import pruefungen, texte
from pkvlib.methods.rechnung import Parameter, Rechnung
from pkvlib.model import InputError

# The sensitivity shows these beside the values chosen.
_ALPHAS = (0.01, 0.05, 0.10)
_DELTAS = (0.025, 0.05, 0.075, 0.10)


class MindestbestandParameter(Parameter):
    alpha: Rate = formeln.ALPHA
    delta: Rate = formeln.DELTA
    kappung: Amount | None = None
    vergleichskappungen: list[Amount] | None = None
    schwelle: Rate = 0.10
    ziehungen: Count = 1000


class MindestbestandErgebnis(Ergebnis):
    jahre: pd.DataFrame = tabelle()  # persons, capped claims and ω_t by year
    altersgruppen: pd.DataFrame = tabelle()  # the minimum size of each group of five ages
    sensitivitaet: pd.DataFrame = tabelle()  # the minimum size by alpha and delta
    kappungen: pd.DataFrame = tabelle()  # the minimum size by cap; the last row has none
    normalprobe: pd.DataFrame = tabelle()  # the check of the normal law, at the unit's size and at the minimum size


@dataclass(frozen=True)
class Einstufung:
    """The last year's portfolio, held against the minimum size."""

    variationskoeffizient: float
    mindestbestand: int
    bestand: int
    stufe: str  # in Anhang 1
    anteil: float  # of the minimum size
    schwankung: float  # of the portfolio's Grundkopfschaden
    dauerhaft: bool | None  # whether a shortfall is expected to last; None if the years leave it open


@dataclass(frozen=True)
class Intervall:
    """The middle 95 % of the minimum sizes that were drawn."""

    unten: int
    oben: int
    gleiche_stufe: bool  # whether the portfolio's class is the same throughout
    traegt: bool  # whether the claims allow it to be read as a confidence interval


class Mindestbestand(Rechnung[MindestbestandParameter, MindestbestandErgebnis]):
    """How many insured a unit needs to be priced on its own claims, and what follows if it has fewer.

    These claims have the mean 100 and the standard deviation 200, so ω = 2 and L_min = ⌈(1.96·2/0.05)²⌉.

    >>> einzelschaeden = pd.DataFrame({"jahr": 2025, "alter": 40, "schaden": [0, 0, 0, 400]})
    >>> ergebnis = Mindestbestand({"tarif": "KLEIN"}, einzelschaeden=einzelschaeden).berechne()
    >>> [ergebnis.kennzahlen[name] for name in ("variationskoeffizient", "mindestbestand", "stufe")]
    [2.0, 6147, 'ueberfuehrung']
    """

    titel = "Mindestbestand"
    needs = Needs(data={"einzelschaeden": []})
    quantities = texte.GROESSEN

    @cached_property
    def einzelschaeden(self) -> pd.DataFrame:
        """The unit's rows, one for each person and year, without the cap."""
        return self.chapter.data("einzelschaeden")

    @cached_property
    def momente(self) -> pd.DataFrame:
        """The persons, their capped claims and the squared deviations, summed for each year and age."""
        return formeln.momente(self.einzelschaeden, self.parameter.kappung)

    @cached_property
    def verdichtung(self) -> pd.DataFrame:
        """The capped claims of the last three years in size classes, from which the simulations draw."""
        return zufallsschwankung.verdichtung(self.einzelschaeden, self.parameter.kappung)

    @cached_property
    def grossschaeden(self) -> Grossschaeden:
        """The upper end of those claims."""
        return zufallsschwankung.grossschaeden(self.verdichtung, self.parameter.kappung)

    @cached_property
    def abweichende_jahre(self) -> list[int]:
        """Those of the last three years in which the rows do not fit the tariff's `statistik`, if it has one."""
        if (statistik := self._statistik_zum_abgleich()) is None:
            return []
        summen = statistik[statistik.jahr.isin(self.letzte_jahre)].groupby("jahr")[["bestand", "schaden"]].sum()
        personen = 0 * summen.bestand if self.tarif.tagegeld else summen.bestand  # units of benefit: compare totals
        return formeln.abweichende_jahre(self.einzelschaeden, personen, summen.schaden)

    @property
    def letzte_jahre(self) -> list[int]:
        """The years over which ω is averaged."""
        return self.momente.jahr.unique()[-formeln.JAHRE :].tolist()

    @property
    def jahr(self) -> int:
        """The last year of the data."""
        return self.letzte_jahre[-1]

    @property
    def schwelle(self) -> float:
        """h: the trigger's threshold, under German law at most 10 %."""
        return geltende_schwelle(self.tarif, self.parameter.schwelle)

    def ausgelassen(self) -> MindestbestandErgebnis | None:
        if self.einzelschaeden.empty:
            return self._ergebnis(ausgelassen="Die Einzelschäden enthalten keine Person dieser Einheit.")
        omega_t = self.variationskoeffizient()
        if ohne := [jahr for jahr in self.letzte_jahre if not omega_t[jahr] > 0]:
            return self._ergebnis(
                ausgelassen=f"Für {self.formats.ranges(ohne)} lässt sich kein Variationskoeffizient schätzen. "
                "Er braucht mindestens zwei Personen, eine positive Schadensumme und Schäden, die sich unterscheiden."
            )
        return None

    def variationskoeffizient(self) -> pd.Series:
        """ω_t by year; missing for a year without claims or with one person."""
        return formeln.variationskoeffizient(self.momente)

    def jahre(self, omega_t: pd.Series) -> pd.DataFrame:
        """Each year's persons, capped claims and persons without a claim, beside ω_t."""
        summen, zeilen = self.momente.groupby("jahr")[["bestand", "schaden"]].sum(), self.einzelschaeden
        return summen.assign(
            kopfschaden=summen.schaden / summen.bestand,
            leistungsfrei=zeilen.jahr[zeilen.schaden == 0].value_counts().reindex(summen.index, fill_value=0),
            variationskoeffizient=omega_t,
        )

    def mindestbestand(self, omega: float) -> int:
        """L_min, for the parameters alpha and delta."""
        return formeln.mindestbestand(omega, self.parameter.alpha, self.parameter.delta)

    def einstufung(self, jahre: pd.DataFrame, omega: float, mindestbestand: int) -> Einstufung:
        """The last year's share of the minimum size, with its class and its swing, and whether a shortfall lasts."""
        bestand = int(jahre.bestand.iloc[-1])
        anteil, schwankung = bestand / mindestbestand, formeln.schwankung(omega, bestand, self.parameter.alpha)
        dauerhaft = formeln.dauerhaft(jahre.bestand / mindestbestand)
        return Einstufung(omega, mindestbestand, bestand, formeln.stufe(anteil), anteil, schwankung, dauerhaft)

    def altersgruppen(self) -> pd.DataFrame:
        """ω, the minimum size and the share of it for each group of five ages that has enough persons."""
        alpha, delta = self.parameter.alpha, self.parameter.delta
        return formeln.altersgruppen(self.momente, self.einheit.ages, alpha, delta, formeln.KLEINSTE_STICHPROBE)

    def sensitivitaet(self, omega: float) -> pd.Series:
        """L_min for common values of alpha and delta, and for those chosen."""
        alphas, deltas = sorted({*_ALPHAS, self.parameter.alpha}), sorted({*_DELTAS, self.parameter.delta})
        paare = pd.MultiIndex.from_product([alphas, deltas], names=["alpha", "delta"])
        return pd.Series([formeln.mindestbestand(omega, *paar) for paar in paare], paare, name="mindestbestand")

    def kappungen(self, jahre: pd.DataFrame) -> pd.DataFrame:
        """ω and L_min under `kappung` and the caps for comparison, and in the last row without a cap."""
        parameter, vergleich = self.parameter, self.parameter.vergleichskappungen
        if vergleich is None:
            vergleich = formeln.vergleichskappungen(jahre.kopfschaden.iloc[-1])
        if 0 in vergleich:
            raise InputError("vergleichskappungen must all be above 0. Remove the 0; no cap is always compared.")
        grenzen = [*vergleich, parameter.kappung]
        return formeln.kappungswirkung(self.einzelschaeden, grenzen, parameter.alpha, parameter.delta)

    def intervall(self, einstufung: Einstufung) -> Intervall:
        """The 95 % interval of L_min, from portfolios drawn with replacement and with claims beyond the largest."""
        omegas = zufallsschwankung.gezogene_koeffizienten(
            self.verdichtung, self.parameter.ziehungen, self.grossschaeden
        )
        grenzen = zufallsschwankung.intervall(omegas, self.parameter.alpha, self.parameter.delta)
        stufen = {formeln.stufe(einstufung.bestand / grenze) for grenze in grenzen}
        return Intervall(*grenzen, gleiche_stufe=stufen == {einstufung.stufe}, traegt=self.grossschaeden.traegt)

    def normalprobe(self, einstufung: Einstufung) -> pd.DataFrame:
        """Whether the normal law holds: in the first row at the unit's size, in the second at the minimum size."""
        omega, alpha = einstufung.variationskoeffizient, self.parameter.alpha
        groessen = {f"Bestand {self.jahr}": einstufung.bestand, "Mindestbestand": einstufung.mindestbestand}
        zeilen = [zufallsschwankung.normalprobe(self.verdichtung, omega, each, alpha) for each in groessen.values()]
        return pd.DataFrame(zeilen, pd.Index(groessen, name="groesse"))

    def anspringwahrscheinlichkeit(self, omega_ungekappt: float, bestand: float) -> float:
        """W: the probability that chance alone trips the trigger of a portfolio of this size."""
        return zufallsschwankung.anspringwahrscheinlichkeit(omega_ungekappt, bestand, self.schwelle)

    def ergebnis(
        self,
        *,
        jahre: pd.DataFrame,
        einstufung: Einstufung,
        altersgruppen: pd.DataFrame,
        sensitivitaet: pd.Series,
        kappungen: pd.DataFrame,
        intervall: Intervall,
        normalprobe: pd.DataFrame,
        anspringen: float,
    ) -> MindestbestandErgebnis:
        """Collects the tables, and says whether the unit reaches the minimum size."""
        return self._ergebnis(
            jahre=jahre,
            altersgruppen=altersgruppen,
            sensitivitaet=sensitivitaet,
            kappungen=kappungen,
            normalprobe=normalprobe,
            kennzahlen={
                **asdict(einstufung),
                "mindestbestand_unten": intervall.unten,
                "mindestbestand_oben": intervall.oben,
                "normalverteilung_traegt": normalprobe.traegt["Mindestbestand"],
                "anspringwahrscheinlichkeit": anspringen,
                "intervall_traegt": intervall.traegt,
            },
            verdicts=[
                *pruefungen.leistungsfreie(jahre),
                *pruefungen.schaetzung(self.formats, self.grossschaeden),
                *pruefungen.schwankung(self.formats, self.grossschaeden, einstufung, intervall),
                *pruefungen.normalverteilung(normalprobe),
                *pruefungen.bestandsgroesse(self, einstufung, jahre.bestand, intervall),
            ],
            offene_pflichten=pruefungen.offene_pflichten(self),
            headlines=texte.hauptergebnisse(self, einstufung, intervall),
        )

    def _schritte(self) -> MindestbestandErgebnis:
        omega_t = self.variationskoeffizient()
        omega = formeln.mittlerer_koeffizient(omega_t)
        jahre = self.jahre(omega_t)
        einstufung = self.einstufung(jahre, omega, self.mindestbestand(omega))
        kappungen = self.kappungen(jahre)
        return self.ergebnis(
            jahre=jahre,
            einstufung=einstufung,
            altersgruppen=self.altersgruppen(),
            sensitivitaet=self.sensitivitaet(omega),
            kappungen=kappungen,
            intervall=self.intervall(einstufung),
            normalprobe=self.normalprobe(einstufung),
            anspringen=self.anspringwahrscheinlichkeit(kappungen.variationskoeffizient.iloc[-1], einstufung.bestand),
        )
