"""The model with Profilausgleichsbetrag for claims that fall in old age: the DAV's report of 5 June 2001."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import pandas as pd

from pkvlib.dav import fallendes_profil
from pkvlib.inputs.parameters import Needs
from pkvlib.inputs.types import Age, AgeSeries, Date, Rate
from pkvlib.kvav import praemien
from pkvlib.methods.ergebnis import Ergebnis, tabelle
from pkvlib.methods.fallendes_profil import pruefungen, texte
from pkvlib.methods.rechnung import PRAEMIENGRUNDLAGEN, Parameter, Rechnung
from pkvlib.model import Bases, InputError

_AELTERE_VERFAHREN = ("gehalten", "einheitsprofil")
_ALTERUNG = (5, 10, 20)  # years


class FallendesProfilParameter(Parameter):
    stichtag: Date | None = None
    eintrittsalter: list[Age] = []
    bestand: AgeSeries | None = None
    plateau: Rate = 0.05


class FallendesProfilErgebnis(Ergebnis):
    rueckstellung: pd.DataFrame = tabelle()  # without Zillmerung, conventional and in the model, by entry age and age
    praemien: pd.DataFrame = tabelle()  # the model's premium, relief and payment of new business
    vergleich: pd.DataFrame = tabelle()  # each method's payment of new business, and the model's distance from it
    kopfschaeden_plateau: pd.DataFrame = tabelle()  # the claims of the variant with a plateau, fit to serve as bases
    verlauf: pd.DataFrame = tabelle()  # the payments by age, for the examples' entry ages
    altersstruktur: pd.DataFrame = tabelle()  # the older methods' Grundkopfschaden for several portfolios


class FallendesProfil(Rechnung[FallendesProfilParameter, FallendesProfilErgebnis]):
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
    quantities = texte.GROESSEN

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
    def bestand(self) -> pd.Series:
        """n_x: as given, or else the last year of the statistik, or else a model portfolio."""
        if self.parameter.bestand:
            return self.parameter.bestand.over(self.modell.ages, fill=0)
        if self.jahresbestaende:
            return self.jahresbestaende[max(self.jahresbestaende)]
        return fallendes_profil.beharrungsbestand(self.modell)

    def ausgelassen(self) -> FallendesProfilErgebnis | None:
        if self.grundlagen.risikobeitrag:
            grund = "Ein Risikobeitrag folgt den Kopfschäden von selbst und bildet keine Rückstellung."
            return self._ergebnis(ausgelassen=grund)
        return None

    def rueckstellung(self, *, profilausgleich: bool) -> pd.DataFrame:
        """V_u without Zillmerung, on k^B or on k^G, with a row for each age and a column for each entry age."""
        grundlagen = replace(self.grundlagen, profilausgleich=profilausgleich)
        return fallendes_profil.ungezillmerte_rueckstellung(grundlagen)[self.eintrittsalter]

    def nachlass(self, profilausgleich: pd.Series) -> pd.Series:
        """The relief on the monthly premium, to the cent."""
        return fallendes_profil.nachlass(self.modell, profilausgleich)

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
    ) -> FallendesProfilErgebnis:
        """Collects the tables, and warns of negative reserves and payments."""
        rueckstellung = {"herkoemmlich": praemien.als_liste(herkoemmlich), "modell": praemien.als_liste(im_modell)}
        return self._ergebnis(
            rueckstellung=pd.DataFrame(rueckstellung),
            praemien=staffel.loc[self.eintrittsalter],
            vergleich=vergleich,
            kopfschaeden_plateau=verfahren["plateau"].kopfschaeden.rename("kopfschaden"),
            verlauf=verlauf,
            altersstruktur=altersstruktur,
            kennzahlen={
                "grenzalter": self.modell.grenzalter,
                "tiefste_rueckstellung_herkoemmlich": herkoemmlich.min(axis=None),
                "grenzalter_plateau": verfahren["plateau"].grenzalter,
                **{f"grundkopfschaden_{name}": each.grundkopfschaden for name, each in verfahren.items()},
            },
            verdicts=[
                *pruefungen.fehlender_ausgleich(self, herkoemmlich),
                *pruefungen.rueckstellung_im_modell(self, herkoemmlich, im_modell),
                *pruefungen.grenzalter(self, staffel.profilausgleich),
                *pruefungen.zahlbeitrag(self, verlauf.zahlbeitrag),
            ],
            headlines=texte.hauptergebnisse(self, staffel),
        )

    def _schritte(self) -> FallendesProfilErgebnis:
        profilausgleich = fallendes_profil.profilausgleich(self.modell)
        nachlass = self.nachlass(profilausgleich)
        staffel = self.staffel(profilausgleich, nachlass)
        verfahren = self.verfahren(self.bestand)
        return self.ergebnis(
            herkoemmlich=self.rueckstellung(profilausgleich=False),
            im_modell=self.rueckstellung(profilausgleich=True),
            staffel=staffel,
            verfahren=verfahren,
            vergleich=self.vergleich(staffel, verfahren),
            verlauf=self.verlauf(nachlass, self.anrechnungsbetrag(), verfahren),
            altersstruktur=self.altersstruktur(self.bestand),
        )
