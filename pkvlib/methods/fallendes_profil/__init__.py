"""The model with Profilausgleichsbetrag for claims that fall in old age: the DAV's report of 5 June 2001."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from pkvlib.dav import fallendes_profil, umstellung
from pkvlib.inputs.data import stand
from pkvlib.inputs.parameters import Needs
from pkvlib.inputs.types import Age, AgeRates, AgeSeries, Count, Date, Flag, Rate, TariffFile, Text
from pkvlib.kvav import fortschreibung, praemien, zahlbeitrag
from pkvlib.kvav.bestand import Bestand
from pkvlib.kvav.limitierung import Limits
from pkvlib.kvav.praemien import PRAEMIENGRUNDLAGEN
from pkvlib.kvav.rechenwerte import Rechenwerte
from pkvlib.methods.ergebnis import Ergebnis, tabelle
from pkvlib.methods.fallendes_profil import pruefungen, texte, vertragstexte
from pkvlib.methods.fallendes_profil.ambulant import Ambulanttarif
from pkvlib.methods.rechnung import Parameter
from pkvlib.methods.vertraege import Bestandsrechnung
from pkvlib.model import Bases, InputError

_AELTERE_VERFAHREN = ("gehalten", "einheitsprofil")
_ALTERUNG = (5, 10, 20)  # years
_ABBAUJAHRE = range(1, 31)


class FallendesProfilParameter(Parameter):
    stichtag: Date | None = None
    eintrittsalter: list[Age] = []
    bestand: AgeSeries | None = None
    plateau: Rate = 0.05
    umstellung: Flag = False
    limit_relativ: AgeRates | None = None
    limit_absolut: AgeSeries | None = None
    abbaujahre: Count | None = None
    ambulanttarif: TariffFile | None = None
    ambulanteinheit: Text | None = None


class FallendesProfilErgebnis(Ergebnis):
    rueckstellung: pd.DataFrame = tabelle()  # without Zillmerung, conventional and in the model, by entry age and age
    praemien: pd.DataFrame = tabelle()  # the model's premium, relief and payment of new business
    vergleich: pd.DataFrame = tabelle()  # each method's payment of new business, and the model's distance from it
    kopfschaeden_plateau: pd.DataFrame = tabelle()  # the claims of the variant with a plateau, fit to serve as bases
    verlauf: pd.DataFrame = tabelle()  # the payments by age, for the examples' entry ages
    altersstruktur: pd.DataFrame = tabelle()  # the older methods' Grundkopfschaden for several portfolios
    umstellung: pd.DataFrame = tabelle(personal=True)  # each contract's move to the model, and its Milderung by year
    abbau: pd.DataFrame = tabelle()  # the Milderung of all contracts and its present value, by year
    vertraege: pd.DataFrame = tabelle(personal=True)  # each contract's relief and payment
    alter: pd.DataFrame = tabelle()  # the same, added up by age
    zusammenfassung: pd.DataFrame = tabelle()  # new business with the outpatient tariff, apart and as one tariff


class FallendesProfil(Bestandsrechnung[FallendesProfilParameter, FallendesProfilErgebnis]):
    """Premiums on a profile held from the Grenzalter, the relief that returns the difference, and older methods.

    Here the claims are held at 360, so entry at 60 costs (120 + 3·360)/4/12 = 25 a month. At 62 and 63, a twelfth
    of the 120 and 240 by which the claims are lower is returned.

    >>> grundlagen = dict.fromkeys(["rechnungszins", "sicherheitszuschlag", "sterbetafel", "stornotafel"], 0)
    >>> grundlagen["kopfschaeden"] = pd.Series({60: 120, 61: 360, 62: 240, 63: 120})
    >>> ergebnis = FallendesProfil({"tarif": "ZAHN", "grundlagen": {"2027-01-01": grundlagen}}).berechne()
    >>> ergebnis.verlauf.zahlbeitrag[60].to_dict()
    {60: 25.0, 61: 25.0, 62: 15.0, 63: 5.0}
    """

    titel = "Fallendes Kopfschadenprofil"
    needs = Needs(bases=PRAEMIENGRUNDLAGEN)
    quantities = texte.GROESSEN | vertragstexte.GROESSEN

    @cached_property
    def modell(self) -> Bases:
        """The bases with Profilausgleich, whether or not the tariff provides for it."""
        return fallendes_profil.mit_profilausgleich(self.grundlagen)

    @property
    def eintrittsalter(self) -> list[int]:
        """The unit's ages that the bases reach."""
        return [alter for alter in self.einheit.ages if alter in self.grundlagen.ages]

    @cached_property
    def beispielalter(self) -> list[int]:
        """The entry ages whose payments are followed: those asked for in this unit, else those nearest 35 and 50."""
        alter, gewaehlt = self.eintrittsalter, self.parameter.eintrittsalter
        andere = (each.ages for each in self.tarif.einheiten.values() if each != self.einheit)
        bekannt = set(alter).union(*andere)
        if fremd := [each for each in gewaehlt if each not in bekannt]:
            raise InputError(f"eintrittsalter {fremd[0]} is no age of this tariff. Choose among its units' ages.")
        naechste = {min(max(each, alter[0]), alter[-1]) for each in fallendes_profil.EINTRITTSALTER}
        return sorted(set(gewaehlt) & set(alter) or naechste)

    @cached_property
    def jahresbestaende(self) -> dict[int, pd.Series]:
        """The insured by age in each year of the statistik. It is not read where `bestand` is given."""
        if self.parameter.bestand or "statistik" not in self.tarif.daten:
            return {}
        return fallendes_profil.jahresbestaende(self.chapter.data("statistik"), self.modell)

    @cached_property
    def versicherte(self) -> pd.Series:
        """n_x: as given, or else the last year of the statistik, or else a model portfolio."""
        if self.parameter.bestand:
            return self.parameter.bestand.over(self.modell.ages, fill=0)
        if self.jahresbestaende:
            return self.jahresbestaende[max(self.jahresbestaende)]
        return fallendes_profil.beharrungsbestand(self.modell)

    @cached_property
    def bisherige_grundlagen(self) -> Bases:
        """The set from which `umstellung` moves the contracts."""
        bisher = self.chapter.previous_bases()
        bisher.require(*PRAEMIENGRUNDLAGEN)
        if bisher.profilausgleich or not self.grundlagen.profilausgleich:
            raise InputError(
                f"umstellung needs profilausgleich: ja in the bases of {self.grundlagen.start}, and not in those of "
                f"{bisher.start}. Correct them or the stichtag; for any other change, use beitragsanpassung."
            )
        return bisher

    @cached_property
    def bestand(self) -> Bestand:
        """The unit's contracts on the chapter's day. With `umstellung`, their premiums rest on the old bases."""
        if not self.parameter.umstellung:
            return super().bestand
        bisher, jahre = self.bisherige_grundlagen, self.jahr - (stand(self.tarif) or self._tag).year
        return fortschreibung.fortgeschrieben(self._gelesen, bisher, self._werte(bisher), jahre)

    @cached_property
    def ohne_vertraege(self) -> str | None:
        """Why no contract is calculated; None if they are.

        A file that only other chapters need does not stop this one: `bestand` raises what is wrong with it.
        """
        quellen = self.tarif.daten.get("vertraege", ())
        if not self.parameter.umstellung:
            if not quellen:
                return "fehlen"
            if not self.grundlagen.profilausgleich:
                return "kein_ausgleich"
        try:
            return None if len(self.bestand) else "leer"
        except InputError:
            if self.parameter.umstellung or any(isinstance(each.datei, pd.DataFrame) for each in quellen):
                raise
            return "unlesbar"

    @property
    def jahr(self) -> int:
        """The year for which the contracts' payments are set."""
        return self._tag.year

    @cached_property
    def limits(self) -> Limits:
        """The most by which the move may raise a payment in its first year."""
        gegeben, alter = (self.parameter.limit_relativ, self.parameter.limit_absolut), self.einheit.ages
        return Limits(*(each.over(alter, fill=np.nan) if each else pd.Series(np.nan, alter) for each in gegeben))

    @cached_property
    def ambulant(self) -> Ambulanttarif | None:
        """The tariff with which this one is merged."""
        tarif = self.parameter.ambulanttarif
        return Ambulanttarif.zu(self, tarif) if tarif else None

    def ausgelassen(self) -> FallendesProfilErgebnis | None:
        if self.grundlagen.risikobeitrag:
            grund = "Ein Risikobeitrag folgt den Kopfschäden von selbst und bildet keine Rückstellung."
            return self._ergebnis(ausgelassen=grund)
        parameter = self.parameter
        limitiert = bool(parameter.limit_relativ or parameter.limit_absolut)
        if limitiert and not parameter.umstellung:
            raise InputError("The limits count only in a move to the model. Add umstellung: ja, or remove them.")
        if limitiert and parameter.abbaujahre not in _ABBAUJAHRE:
            raise InputError(f"A limit needs abbaujahre, the years in which it runs off. Give 1 to {_ABBAUJAHRE[-1]}.")
        if parameter.abbaujahre is not None and not limitiert:
            raise InputError("abbaujahre needs a limit. Add limit_relativ or limit_absolut, or remove it.")
        if parameter.ambulanteinheit and not parameter.ambulanttarif:
            raise InputError("ambulanteinheit needs ambulanttarif. Add that, or remove it.")
        return None

    def rueckstellung(self, *, profilausgleich: bool) -> pd.DataFrame:
        """V_u without Zillmerung, on k^B or on k^G, with a row for each age and a column for each entry age."""
        grundlagen = replace(self.grundlagen, profilausgleich=profilausgleich)
        return fallendes_profil.ungezillmerte_rueckstellung(grundlagen)[self.eintrittsalter]

    def nachlass(self, jahresnachlass: pd.Series) -> pd.Series:
        """The relief on the monthly premium, to the cent."""
        return fallendes_profil.nachlass(self.modell, jahresnachlass)

    def staffel(self, profilausgleich: pd.Series, nachlass: pd.Series) -> pd.DataFrame:
        """The premium of new business before and after the relief, up to the last age of the bases."""
        spalten = {
            "monatsbeitrag": praemien.praemienstaffel(self.modell).monatsbeitrag,
            "profilausgleich": profilausgleich,
            "nachlass": nachlass,
            "zahlbeitrag": fallendes_profil.neugeschaeft(self.modell, nachlass),
        }
        return pd.DataFrame(spalten)

    def verfahren(self, bestand: pd.Series) -> dict[str, Bases]:
        """The bases of the model, and of each other method with the G′ that gives the portfolio the same claims."""
        return {
            "modell": self.modell,
            "plateau": fallendes_profil.mit_plateau(self.modell, bestand, self.parameter.plateau),
            "gehalten": fallendes_profil.gehalten(self.modell, bestand),
            "einheitsprofil": fallendes_profil.einheitsprofil(self.modell, bestand),
        }

    def vergleich(self, staffel: pd.DataFrame, verfahren: Mapping[str, Bases]) -> pd.DataFrame:
        """Each method's payment of new business, and by how much the model's differs from the older methods'."""
        andere = {name: fallendes_profil.neugeschaeft(each) for name, each in verfahren.items() if name != "modell"}
        spalten = {"modell": staffel.zahlbeitrag} | andere
        for name in _AELTERE_VERFAHREN:
            spalten[f"differenz_{name}"] = (staffel.zahlbeitrag - andere[name]).round(2)
            spalten[f"abweichung_{name}"] = staffel.zahlbeitrag / andere[name].where(andere[name] > 0) - 1
        return pd.DataFrame(spalten).loc[self.eintrittsalter]

    def anrechnungsbetrag(self) -> pd.Series:
        """ANR, for each of the examples' entry ages."""
        return pd.Series({x: fallendes_profil.anrechnungsbetrag(self.modell, x) for x in self.beispielalter})

    def verlauf(
        self, nachlass: pd.Series, anrechnungsbetrag: pd.Series, verfahren: Mapping[str, Bases]
    ) -> pd.DataFrame:
        """The monthly payments by entry age and age: in the model, its technical variant and the older methods."""

        def zahlungen(x: int) -> pd.DataFrame:
            spalten = {
                "zahlbeitrag": fallendes_profil.verlauf(self.modell, x, nachlass),
                "technisch": fallendes_profil.technischer_verlauf(self.modell, x, anrechnungsbetrag[x]),
                **{name: fallendes_profil.verlauf(verfahren[name], x) for name in _AELTERE_VERFAHREN},
            }
            return pd.DataFrame(spalten)

        return pd.concat({x: zahlungen(x) for x in self.beispielalter}, names=["eintrittsalter"])

    def altersstruktur(self, bestand: pd.Series) -> pd.DataFrame:
        """The older methods' Grundkopfschaden for each year's portfolio, and for `bestand` when it has aged.

        A portfolio with no insured at the ages that have claims is left out.
        """
        bestaende = {f"Jahr {jahr}": each for jahr, each in self.jahresbestaende.items()}
        gealtert = {f"{jahre} Jahre älter": fallendes_profil.gealtert(bestand, jahre) for jahre in _ALTERUNG}
        zeilen = {
            name: fallendes_profil.altersstruktur(self.modell, each)
            for name, each in ((bestaende or {"wie zugrunde gelegt": bestand}) | gealtert).items()
            if (each * self.modell.profil).any()
        }
        return pd.DataFrame(zeilen).T.rename_axis("bestand")

    def umgestellt(self, jahresnachlass: pd.Series) -> pd.DataFrame:
        """With `umstellung`: each contract's reserve on the old bases, and its premium and payment in the model."""
        if not self.parameter.umstellung or self.ohne_vertraege:
            return pd.DataFrame()
        alt, neu = self._werte(self.bisherige_grundlagen), self._werte(self.grundlagen)
        bestand = self.bestand.mit(umstellung.umgestellt, alt, neu, self._je_alter(jahresnachlass))
        namen = ("monatsbeitrag", "rueckstellung", "monatsbeitrag_neu", "zahlbeitrag_neu")
        return bestand.tabelle("vertrag", "alter", **{name: bestand.columns[name] for name in namen})

    def milderung(self, umgestellt: pd.DataFrame) -> pd.DataFrame:
        """M_t: each contract's monthly Milderung, with a column for each year in which it runs."""
        if umgestellt.empty or not (abbaujahre := self.parameter.abbaujahre):
            return pd.DataFrame()
        M = self.bestand.neben(zahlbeitrag_neu=umgestellt.zahlbeitrag_neu).rechne(umstellung.milderung, self.limits)
        jahre = range(abbaujahre)
        return pd.DataFrame({self.jahr + t: umstellung.restliche_milderung(M.to_numpy(), t, abbaujahre) for t in jahre})

    def milderungskosten(self, umgestellt: pd.DataFrame, milderung: pd.DataFrame) -> pd.DataFrame:
        """The present value of each amount in `milderung`, on the day of the move."""

        def barwert(jahr: int) -> pd.Series:
            erleben = self._je_alter(umstellung.erlebensfaktor(self.grundlagen, jahr - self.jahr))
            bestand = self.bestand.neben(monatsbeitrag_neu=umgestellt.monatsbeitrag_neu, milderung=milderung[jahr])
            return bestand.rechne(umstellung.barwert_der_milderung, self._werte(self.grundlagen), erleben)

        return pd.DataFrame({jahr: barwert(jahr) for jahr in milderung.columns.tolist()})

    def abbau(self, milderung: pd.DataFrame, milderungskosten: pd.DataFrame) -> pd.DataFrame:
        """By year: how many of today's contracts have a Milderung, its monthly sum, and its present value."""
        if milderung.empty:
            return pd.DataFrame()
        spalten = {"anzahl": milderung.gt(0).sum(), "milderung": milderung.sum(), "barwert": milderungskosten.sum()}
        return pd.DataFrame(spalten).rename_axis("jahr")

    def zahlungen(self, jahresnachlass: pd.Series, umgestellt: pd.DataFrame, milderung: pd.DataFrame) -> pd.DataFrame:
        """Each contract's premium in the model, what is taken off it, and its payment in `jahr` and the year after."""
        if self.ohne_vertraege:
            return pd.DataFrame()
        werte, nach_alter = self._werte(self.grundlagen), self._je_alter(jahresnachlass)
        bestand = self.bestand.neben(
            monatsbeitrag=umgestellt.get("monatsbeitrag_neu", self.bestand.monatsbeitrag),
            profilausgleich=self.bestand.umfang * self.bestand.je_vertrag(nach_alter * (1 - werte.zuschlagssatz)),
            milderung=milderung.get(self.jahr, 0.0),
            milderung_folgejahr=milderung.get(self.jahr + 1, 0.0),
        ).mit(umstellung.zahlungen, werte, nach_alter)
        namen = ("monatsbeitrag", "profilausgleich", "nachlass", "milderung", "zahlbeitrag", "zahlbeitrag_folgejahr")
        spalten = {name: bestand.columns[name] for name in namen if name != "milderung" or not milderung.empty}
        zahlungen = bestand.tabelle("vertrag", "alter", **spalten)
        endet = (zahlungen.alter == self.einheit.last_age) & (not self.einheit.lebenslang)
        return zahlungen.assign(zahlbeitrag_folgejahr=zahlungen.zahlbeitrag_folgejahr.mask(endet))

    def nach_alter(self, zahlungen: pd.DataFrame, umgestellt: pd.DataFrame) -> pd.DataFrame:
        """The contracts' amounts in `jahr`, added up by age; with `umstellung`, beside `zahlbeitrag_bisher`."""
        if zahlungen.empty:
            return pd.DataFrame()
        spalten = {"zahlbeitrag_bisher": umgestellt.monatsbeitrag} if not umgestellt.empty else {}
        spalten |= dict(zahlungen.drop(columns=["vertrag", "alter", "zahlbeitrag_folgejahr"]))
        return self.bestand.neben(**spalten).summe(*spalten)

    def vertragstabellen(
        self, umgestellt: pd.DataFrame, milderung: pd.DataFrame, kosten: pd.DataFrame, zahlungen: pd.DataFrame
    ) -> dict[str, pd.DataFrame]:
        """Collects the steps on the contracts as the result's `umstellung`, `abbau`, `vertraege` and `alter`."""
        gemildert = milderung.add_prefix("milderung_").assign(einmalbeitrag=kosten.sum(axis=1))
        return {
            "umstellung": umgestellt if milderung.empty else umgestellt.join(gemildert),
            "abbau": self.abbau(milderung, kosten),
            "vertraege": zahlungen,
            "alter": self.nach_alter(zahlungen, umgestellt),
        }

    def zusammenfassung(self) -> pd.DataFrame:
        """With `ambulanttarif`: the joint claims, and the payments of new business for both tariffs and for one."""
        return self.ambulant.vergleich(self.grundlagen) if self.ambulant else pd.DataFrame()

    def ergebnis(
        self,
        *,
        herkoemmlich: pd.DataFrame,
        im_modell: pd.DataFrame,
        staffel: pd.DataFrame,
        verfahren: Mapping[str, Bases],
        vergleich: pd.DataFrame,
        verlauf: pd.DataFrame,
        altersstruktur: pd.DataFrame,
        zusammenfassung: pd.DataFrame,
        vertraege: Mapping[str, pd.DataFrame],
    ) -> FallendesProfilErgebnis:
        """Collects the tables, and checks them. `vertraege` is what `vertragstabellen` gives."""
        rueckstellung = {"herkoemmlich": praemien.als_liste(herkoemmlich), "modell": praemien.als_liste(im_modell)}
        return self._ergebnis(
            rueckstellung=pd.DataFrame(rueckstellung),
            praemien=staffel.loc[self.eintrittsalter],
            vergleich=vergleich,
            kopfschaeden_plateau=verfahren["plateau"].kopfschaeden.rename("kopfschaden"),
            verlauf=verlauf,
            altersstruktur=altersstruktur,
            zusammenfassung=zusammenfassung,
            **vertraege,
            kennzahlen={
                "grenzalter": self.modell.grenzalter,
                "tiefste_rueckstellung_herkoemmlich": herkoemmlich.min(axis=None),
                "grenzalter_plateau": verfahren["plateau"].grenzalter,
                **{f"grundkopfschaden_{name}": each.grundkopfschaden for name, each in verfahren.items()},
                **vertragstexte.kennzahlen(vertraege["alter"], vertraege["abbau"]),
            },
            verdicts=[
                *pruefungen.fehlender_ausgleich(self, herkoemmlich),
                *pruefungen.rueckstellung_im_modell(self, herkoemmlich, im_modell),
                *pruefungen.grenzalter(self, staffel.profilausgleich),
                *pruefungen.zahlbeitrag(self, verlauf.zahlbeitrag),
                *pruefungen.steigende_zahlbeitraege(self),
                *pruefungen.zusammenfassung(self),
                *pruefungen.umstellung(self, vertraege["umstellung"], vertraege["abbau"]),
                *pruefungen.vertraege(self, vertraege["vertraege"]),
            ],
            offene_pflichten=pruefungen.offene_pflichten(self, vertraege["umstellung"], vertraege["abbau"]),
            headlines=[
                *texte.hauptergebnisse(self, staffel),
                *vertragstexte.hauptergebnisse(self, vertraege["alter"], vertraege["abbau"]),
            ],
        )

    def _schritte(self) -> FallendesProfilErgebnis:
        profilausgleich = fallendes_profil.profilausgleich(self.modell)
        jahresnachlass = zahlbeitrag.jahresnachlass(self.modell)
        nachlass = self.nachlass(jahresnachlass)
        staffel = self.staffel(profilausgleich, nachlass)
        verfahren = self.verfahren(self.versicherte)
        umgestellt = self.umgestellt(jahresnachlass)
        milderung = self.milderung(umgestellt)
        kosten = self.milderungskosten(umgestellt, milderung)
        zahlungen = self.zahlungen(jahresnachlass, umgestellt, milderung)
        return self.ergebnis(
            herkoemmlich=self.rueckstellung(profilausgleich=False),
            im_modell=self.rueckstellung(profilausgleich=True),
            staffel=staffel,
            verfahren=verfahren,
            vergleich=self.vergleich(staffel, verfahren),
            verlauf=self.verlauf(nachlass, self.anrechnungsbetrag(), verfahren),
            altersstruktur=self.altersstruktur(self.versicherte),
            zusammenfassung=self.zusammenfassung(),
            vertraege=self.vertragstabellen(umgestellt, milderung, kosten, zahlungen),
        )

    @property
    def _tag(self) -> date:
        return self.grundlagen.start if self.parameter.umstellung else super()._tag

    @cached_property
    def _gelesen(self) -> Bestand:
        """A move is an adjustment: ages are those at the start of the bases, and children move up."""
        chapter = replace(self.chapter, needs=replace(self.needs, adjustment=self.parameter.umstellung))
        return Bestand.aus(chapter.data("vertraege", as_paid=True), self.tarif, self.einheit)

    def _bezugsgrundlagen(self) -> Bases:
        return self.bisherige_grundlagen if self.parameter.umstellung else self.grundlagen

    def _verwendete_grundlagen(self) -> dict[str, Bases]:
        if self.parameter.umstellung and not self.grundlagen.risikobeitrag:
            return {"Bisherige Grundlagen": self.bisherige_grundlagen, "Neue Grundlagen": self.grundlagen}
        return super()._verwendete_grundlagen()

    def _werte(self, grundlagen: Bases) -> Rechenwerte:
        return Rechenwerte.aus(grundlagen, self.einheit.ages, kostensystem=bool(self.tarif.kosten_auf_eintrittspraemie))

    def _je_alter(self, werte: pd.Series) -> pd.Series:
        """A series over the bases' ages as one over the unit's."""
        return werte.reindex(self.einheit.ages, method="ffill")
