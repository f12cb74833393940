"""Kopfschäden from observed claims: §§ 2(3), 6, 25 and 27 KVAV."""

from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Literal, TypedDict

import pandas as pd

from pkvlib.dav import stuetzprofil
from pkvlib.inputs.parameters import Needs
from pkvlib.inputs.types import Age, AgeRates, AgeSeries, Amount, Change, Count, Date, Rate, TariffFile, Text
from pkvlib.kvav import kopfschaeden, profil, schwangerschaft
from pkvlib.kvav.ausloesender_faktor import grundkopfschaden, profilsumme
from pkvlib.kvav.kopfschaeden import Ansatz, Rohprofil
from pkvlib.kvav.profil import Anpassung, Ausgleich
from pkvlib.kvav.schwangerschaft import Verteilung
from pkvlib.methods.ergebnis import Ergebnis, tabelle
from pkvlib.methods.kopfschaeden import pruefungen, stuetzung, texte
from pkvlib.methods.kopfschaeden.stuetzung import Stuetze
from pkvlib.methods.rechnung import Parameter, Rechnung
from pkvlib.model import InputError, Unit
from pkvlib.model.bases import age_index


class _Altersbereich(TypedDict):
    von: Age
    bis: Age


class KopfschaedenParameter(Parameter):
    normierungsalter: Age = 40
    glaettung: Amount | None = None
    differenzenordnung: Count = 2
    mindestbesetzung: Amount = 100
    schlussalter: Age | None = None
    steigerung_hochalter: Change = 0
    selektionsdauer: Count | None = None
    selektionsfaktoren: dict[Count, Amount] | None = None
    frauenanteil: AgeRates | None = None
    schwangerschaftsalter: _Altersbereich | None = None
    stuetztarife: list[TariffFile] = []
    stuetzeinheit: Text | None = None
    externe_tafel: AgeSeries | None = None
    stuetzung: Literal["profil", "mischung"] = "profil"
    mindestbestand: AgeSeries | None = None
    gueltig_ab: Date | None = None
    trendjahre: Count = 3
    kostentrend: Change | None = None
    sicherheitsmarge: Rate | None = None


class KopfschaedenErgebnis(Ergebnis):
    kopfschaeden: pd.DataFrame = tabelle()  # K_x, as a set of bases takes it
    profil: pd.DataFrame = tabelle()  # the raw and the final profile, with pregnancy and maternity
    rohe_kopfschaeden: pd.DataFrame = tabelle()  # the observation by year and age
    grundkopfschaeden: pd.DataFrame = tabelle()  # the observation and G_t by year
    residuen: pd.DataFrame = tabelle()  # observed against expected claims by age
    teilkopfschaeden: pd.DataFrame = tabelle()  # for pregnancy and maternity, where they are spread
    selektion: pd.DataFrame = tabelle()  # s_d by policy year, if selection is taken out
    mischung: pd.DataFrame = tabelle()  # the weight of the own experience by age group, in a blend


class Kopfschaeden(Rechnung[KopfschaedenParameter, KopfschaedenErgebnis]):
    """A unit's profile and Grundkopfschaden, derived from its claims.

    `zeilen` are rows of `beobachtet`, as the steps before have adjusted them. Here the claims per head are 100 and 200
    in 2025; they grow by 10 % for two years, to 121 and 242.

    >>> statistik = pd.DataFrame({"jahr": 2025, "alter": [40, 41], "bestand": 500, "schaden": [50_000, 100_000]})
    >>> ergebnis = Kopfschaeden({"tarif": "MUSTER"}, statistik=statistik, kostentrend="10 %").berechne()
    >>> ergebnis.kopfschaeden.kopfschaden.round(2).to_dict()
    {40: 121.0, 41: 242.0}
    """

    titel = "Kopfschäden"
    needs = Needs(data={"statistik": ["alter"]})
    quantities = texte.GROESSEN

    @cached_property
    def gelesen(self) -> pd.DataFrame:
        """All units' rows, with only the columns that the data have."""
        return self.chapter.data("statistik", all_units=True)

    @cached_property
    def statistik(self) -> pd.DataFrame:
        """All units' rows. `netto` are their claims, and `rest` the claims without those that the law spreads."""
        return schwangerschaft.aufgeteilt(self.gelesen, self.tarif)

    @cached_property
    def beobachtet(self) -> pd.DataFrame:
        """The unit's rows of the years in which it had insured."""
        eigene = self.statistik[self.statistik.einheit == self.einheit.name]
        return eigene[eigene.groupby("jahr").bestand.transform("sum") > 0]

    @cached_property
    def alter(self) -> range:
        """The unit's ages, or the observed ones if the tariff file names none."""
        if self.einheit.ages != Unit.ages:
            return self.einheit.ages
        return range(int(self.beobachtet.alter.min()), int(self.beobachtet.alter.max()) + 1)

    @property
    def teilt_schwangerschaft(self) -> bool:
        """Whether the unit shares the costs of pregnancy with the other sex (§ 27(3))."""
        return self.einheit in schwangerschaft.nach_geschlecht(self.tarif)

    @property
    def gestuetzt(self) -> bool:
        """Whether other tariffs or an external table support the profile."""
        return bool(self.parameter.stuetztarife or self.parameter.externe_tafel)

    @cached_property
    def gueltig_ab(self) -> date:
        """The start of the twelve months that are priced. By default they follow Anlage 2 B."""
        return self.parameter.gueltig_ab or date(int(self.beobachtet.jahr.max()) + 2, self.tarif.beobachtungsbeginn, 1)

    @property
    def zeitpunkt(self) -> float:
        """τ: `gueltig_ab` on the scale of the observed years."""
        return kopfschaeden.zeitpunkt(self.gueltig_ab, self.tarif.beobachtungsbeginn)

    def ausgelassen(self) -> KopfschaedenErgebnis | None:
        if self.beobachtet.empty:
            grund = "Die Statistik enthält für diese Einheit keine Versicherten."
            return self._ergebnis(ausgelassen=grund, verdicts=pruefungen.ohne_statistik(self, grund))
        return None

    def rohe_kopfschaeden(self, zeilen: pd.DataFrame) -> pd.DataFrame:
        """The insured, the claims and the claims per head, by year and age (§ 6(1))."""
        zellen = zeilen.groupby(["jahr", "alter"])[["bestand", "netto"]].sum().rename(columns={"netto": "schaden"})
        return zellen.assign(kopfschaden=zellen.schaden / zellen.bestand.where(zellen.bestand > 0))

    def verteilungen(self) -> dict[str, Verteilung]:
        """The costs of "Mutterschutz" and "Schwangerschaft" in the whole tariff, where the unit bears a share."""
        alle, spanne = self.statistik, self.parameter.schwangerschaftsalter
        bereich = range(spanne["von"], spanne["bis"] + 1) if spanne else range(0)
        if spanne and not (bereich and alle.geteilt.any()):
            raise InputError(
                "schwangerschaftsalter needs von ≤ bis, units by sex and the column schwangerschaft. Check these."
            )
        tarifalter = range(max(each.last_age for each in self.tarif.einheiten.values()) + 1)
        teile = {"Mutterschutz": (alle, alle.gleichmaessig, tarifalter)}
        if self.teilt_schwangerschaft:
            beide = alle[alle.einheit.isin([each.name for each in schwangerschaft.nach_geschlecht(self.tarif)])]
            teile["Schwangerschaft"] = (beide, beide.geteilt, bereich)
        return {
            name: schwangerschaft.verteilung(traeger, schaden, tarifalter, gleich, self.zeitpunkt)
            for name, (traeger, schaden, gleich) in teile.items()
            if schaden.any()
        }

    def teilkopfschaeden(self, verteilungen: dict[str, Verteilung]) -> pd.DataFrame:
        """The observed and the calculated amounts per head, for the unit's ages."""
        spalten = {
            f"{name.lower()}_{art}": werte
            for name, each in verteilungen.items()
            for art, werte in (("beobachtet", each.beobachtet), ("rechnungsmaessig", each.rechnungsmaessig))
        }
        return pd.DataFrame(spalten, age_index(self.alter))

    def selektionsfaktoren(self, zeilen: pd.DataFrame) -> pd.Series:
        """s_d by policy year, as given or as estimated from the rows. Without either parameter it is empty."""
        dauer, vorgabe = self.parameter.selektionsdauer, self.parameter.selektionsfaktoren
        if vorgabe and (dauer or 0 in (*vorgabe, *vorgabe.values())):
            raise InputError("Give either selektionsdauer, or selektionsfaktoren above 0 for policy years from 1 on.")
        if dauer:
            return kopfschaeden.selektionsfaktoren(zeilen, zeilen.rest, dauer)
        return pd.Series(vorgabe, dtype=float).sort_index()

    def ohne_selektion(self, zeilen: pd.DataFrame, faktoren: pd.Series) -> pd.DataFrame:
        """The rows with L·s_d as their bestand."""
        return zeilen if faktoren.empty else zeilen.assign(bestand=kopfschaeden.selektionsbestand(zeilen, faktoren))

    def selektion(self, zeilen: pd.DataFrame, faktoren: pd.Series) -> pd.DataFrame:
        """The factors as a table, with the insured of each policy year."""
        if faktoren.empty:
            return pd.DataFrame()
        spalten = {"bestand": zeilen.groupby("versicherungsjahr").bestand.sum(), "faktor": faktoren}
        return pd.DataFrame(spalten, faktoren.index).rename_axis("versicherungsjahr").fillna(0)

    def unisexgewichte(self, zeilen: pd.DataFrame) -> pd.Series | None:
        """Each row's weight for `frauenanteil`, NaN where its class lacks a sex; None without that parameter."""
        gewichte = stuetzung.unisexgewichte(self, zeilen, self.tarif)
        if gewichte is not None and gewichte.isna().all():
            raise InputError("frauenanteil needs a unit that holds both sexes, and the column geschlecht with m and w.")
        return gewichte

    def umgewichtet(self, zeilen: pd.DataFrame, unisexgewichte: pd.Series | None) -> pd.DataFrame:
        """The rows with their insured and claims multiplied by the weights."""
        return zeilen if unisexgewichte is None else kopfschaeden.gewichtet(zeilen, unisexgewichte, "netto", "rest")

    def rohprofil(self, zeilen: pd.DataFrame) -> Rohprofil:
        """The raw profile `k` and the yearly levels `G`, by marginal totals."""
        return kopfschaeden.rohprofil(zeilen, zeilen.rest, self.parameter.normierungsalter)

    def geglaettet(self, zeilen: pd.DataFrame, roh: Rohprofil, gewichte: pd.Series) -> Ausgleich:
        """The smoothed profile. The last of its `alter` is the Schlussalter."""
        parameter, schluss = self.parameter, self.parameter.schlussalter
        if schluss is None:
            schluss = profil.schlussalter(zeilen, parameter.mindestbesetzung)
        return profil.ausgleich(
            roh.k, gewichte, schluss, parameter.steigerung_hochalter, parameter.glaettung, parameter.differenzenordnung
        )

    def stuetze(self, teilkopfschaden: pd.Series) -> Stuetze | None:
        """The supporting profile, if any. Other tariffs' claims lose the costs that `teilkopfschaden` adds later."""
        return stuetzung.stuetze(self, gesondert=bool(teilkopfschaden.any()))

    def altersgruppen(self, zeilen: pd.DataFrame) -> pd.DataFrame:
        """In a blend, each age group's insured and minimum size; else an empty table."""
        return stuetzung.altersgruppen(self, zeilen) if self.parameter.stuetzung == "mischung" else pd.DataFrame()

    def eigengewicht(self, altersgruppen: pd.DataFrame) -> pd.Series:
        """z_x. Outside a blend it is 0 with support, and 1 without."""
        if altersgruppen.empty:
            return pd.Series(0.0 if self.gestuetzt else 1.0, age_index(self.alter))
        return stuetzprofil.eigengewicht(altersgruppen, age_index(self.alter))

    def mischung(self, altersgruppen: pd.DataFrame, eigengewicht: pd.Series) -> pd.DataFrame:
        """The age groups with z_x as a further column."""
        if altersgruppen.empty:
            return altersgruppen
        return altersgruppen.assign(eigengewicht=altersgruppen.von.map(eigengewicht))

    def mit_stuetze(
        self, glatt: Ausgleich, stuetze: Stuetze | None, eigengewicht: pd.Series, gewichte: pd.Series
    ) -> Ausgleich:
        """The profile blended with its support, whose observed ages become its `alter`; without one, `glatt`."""
        if stuetze is None:
            return glatt
        k = stuetzprofil.mischung(glatt.k, stuetze.k, eigengewicht, gewichte)
        freiheitsgrade = 1 + (glatt.freiheitsgrade - 1) * eigengewicht[glatt.alter].mean()
        return replace(glatt, k=k, alter=stuetze.alter, freiheitsgrade=freiheitsgrade)

    def anpassung(self, zeilen: pd.DataFrame, roh: Rohprofil, glatt: Ausgleich, ausgeglichen: Ausgleich) -> Anpassung:
        """The tests of the final profile against the claims, with the highest ages grouped as in `glatt`."""
        return profil.anpassung(zeilen, zeilen.rest, roh, ausgeglichen.k, glatt.alter[-1], ausgeglichen.freiheitsgrade)

    def normiert(self, k: pd.Series, alter: int) -> pd.Series:
        """The profile k, scaled to 1 at an age."""
        if k[alter] <= 0:
            raise InputError(f"The profile is 0 at age {alter}. Choose another normierungsalter, or smooth less.")
        return k / k[alter]

    def grundkopfschaeden(self, rohe_kopfschaeden: pd.DataFrame, zeilen: pd.DataFrame, k: pd.Series) -> pd.DataFrame:
        """Each year's observed totals, and as `grundkopfschaden` the G_t of the adjusted rows for the profile k."""
        jahre = rohe_kopfschaeden.groupby("jahr")[["bestand", "schaden"]].sum()
        G = grundkopfschaden(zeilen.groupby("jahr").rest.sum(), profilsumme(zeilen, k))
        return jahre.assign(kopfschaden=jahre.schaden / jahre.bestand, grundkopfschaden=G)

    def ansatz(self, G: pd.Series) -> Ansatz:
        """The yearly Grundkopfschäden G carried to `gueltig_ab`, with the margin. A year without one is left out."""
        parameter = self.parameter
        return kopfschaeden.ansatz(
            G.dropna(), self.zeitpunkt, parameter.trendjahre, parameter.kostentrend, parameter.sicherheitsmarge
        )

    def ergebnis(
        self,
        *,
        rohe_kopfschaeden: pd.DataFrame,
        teilkopfschaeden: pd.DataFrame,
        selektion: pd.DataFrame,
        bereinigt: pd.DataFrame,
        roh: Rohprofil,
        glatt: Ausgleich,
        mischung: pd.DataFrame,
        ausgeglichen: Ausgleich,
        anpassung: Anpassung,
        grundkopfschaeden: pd.DataFrame,
        ansatz: Ansatz,
        kopfschaden: pd.Series,
    ) -> KopfschaedenErgebnis:
        """Collects the steps. Unlike `roh`, the archived raw profile includes pregnancy and maternity."""
        alter = roh.normierungsalter
        profile = {
            "profil_roh": kopfschaeden.rohprofil(bereinigt, bereinigt.netto, alter).k,
            "profil": kopfschaden / kopfschaden[alter],
        }
        return self._ergebnis(
            kopfschaeden=kopfschaden.rename("kopfschaden"),
            profil=pd.DataFrame(profile, kopfschaden.index),
            rohe_kopfschaeden=rohe_kopfschaeden,
            grundkopfschaeden=grundkopfschaeden,
            residuen=pd.DataFrame({"abweichung": anpassung.abweichung, "residuum": anpassung.residuen}),
            teilkopfschaeden=None if teilkopfschaeden.empty else teilkopfschaeden,
            selektion=selektion,
            mischung=mischung,
            kennzahlen={
                "grundkopfschaden": kopfschaden[alter],
                "normierungsalter": alter,
                "gueltig_ab": self.gueltig_ab,
                "glaettung": glatt.staerke,
                "freiheitsgrade": ausgeglichen.freiheitsgrade,
                "schlussalter": glatt.alter[-1],
                "p_streuung": anpassung.p_streuung,
                "p_vorzeichen": anpassung.p_vorzeichen,
            },
            verdicts=[
                *pruefungen.negatives_profil(self, glatt),
                *pruefungen.einzelschaeden(self),
                *pruefungen.anpassungstest(self, anpassung),
                *pruefungen.altersabdeckung(self, ausgeglichen),
                *pruefungen.trend_und_marge(self.tarif, ansatz),
                *pruefungen.herleitung(self, ausgeglichen),
                *pruefungen.geschlechter(self),
                *pruefungen.mutterschaft(self),
            ],
            offene_pflichten=pruefungen.offene_pflichten(self),
            headlines=texte.hauptergebnisse(self, kopfschaden, alter),
        )

    def _schritte(self) -> KopfschaedenErgebnis:
        beobachtet = self.beobachtet
        rohe_kopfschaeden = self.rohe_kopfschaeden(beobachtet)
        teilkopfschaeden = self.teilkopfschaeden(self.verteilungen())
        teilkopfschaden = teilkopfschaeden.filter(like="rechnungsmaessig").sum(axis="columns")
        faktoren = self.selektionsfaktoren(beobachtet)
        ohne_selektion = self.ohne_selektion(beobachtet, faktoren)
        bereinigt = self.umgewichtet(ohne_selektion, self.unisexgewichte(ohne_selektion))
        roh = self.rohprofil(bereinigt)
        gewichte = profil.gewichte(bereinigt, roh.G, self.alter)
        glatt = self.geglaettet(bereinigt, roh, gewichte)
        stuetze, altersgruppen = self.stuetze(teilkopfschaden), self.altersgruppen(beobachtet)
        eigengewicht = self.eigengewicht(altersgruppen)
        ausgeglichen = self.mit_stuetze(glatt, stuetze, eigengewicht, gewichte)
        normiert = self.normiert(ausgeglichen.k, roh.normierungsalter)
        grundkopfschaeden = self.grundkopfschaeden(rohe_kopfschaeden, bereinigt, normiert)
        ansatz = self.ansatz(grundkopfschaeden.grundkopfschaden)
        return self.ergebnis(
            rohe_kopfschaeden=rohe_kopfschaeden,
            teilkopfschaeden=teilkopfschaeden,
            selektion=self.selektion(beobachtet, faktoren),
            bereinigt=bereinigt,
            roh=roh,
            glatt=glatt,
            mischung=self.mischung(altersgruppen, eigengewicht),
            ausgeglichen=ausgeglichen,
            anpassung=self.anpassung(bereinigt, roh, glatt, ausgeglichen),
            grundkopfschaeden=grundkopfschaeden,
            ansatz=ansatz,
            kopfschaden=ansatz.grundkopfschaden * normiert + teilkopfschaden,
        )
