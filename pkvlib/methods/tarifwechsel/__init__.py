"""A change of tariff: §§ 12 and 13 and Anlage 1 B KVAV, § 204 VVG."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from pkvlib.inputs.parameters import Needs
from pkvlib.inputs.types import AgeRates, Amount, Date, Flag, TariffFile, Text
from pkvlib.kvav import anrechnung, gleichartigkeit, praemien, zahlbeitrag
from pkvlib.kvav.bestand import Bestand, Mask, mittelwerte, nach_altersgruppen
from pkvlib.kvav.praemien import PRAEMIENGRUNDLAGEN
from pkvlib.kvav.rechenwerte import Rechenwerte, vorhandene_rueckstellung
from pkvlib.methods.ergebnis import Ergebnis, tabelle
from pkvlib.methods.rechnung import Parameter
from pkvlib.methods.tarifwechsel import pruefungen, texte
from pkvlib.methods.vertraege import Bestandsrechnung
from pkvlib.model import Bases, InputError, Tariff, Unit, cents


class TarifwechselParameter(Parameter):
    stichtag: Date
    zieltarif: TariffFile | None = None
    zieleinheit: Text | None = None
    abschlusskosten: Amount = 0
    untergrenze: Flag = True
    teilstorno: Flag = False
    bereichsanteile: dict[Text, AgeRates] = {}
    wiederherstellung: Flag = False
    hoechstens_neugeschaeft: Flag = False


class TarifwechselErgebnis(Ergebnis):
    vertraege: pd.DataFrame = tabelle(personal=True)  # each contract's reserve, new premium and credit
    rechenwerte: pd.DataFrame = tabelle()  # both tariffs' values by age


@dataclass(frozen=True)
class Ziel:
    """Where the contracts change to."""

    tarif: Tariff
    einheit: Unit
    grundlagen: Bases
    werte: Rechenwerte


class Tarifwechsel(Bestandsrechnung[TarifwechselParameter, TarifwechselErgebnis]):
    """Each contract's premium after a change of tariff, with its reserve credited.

    A step takes and gives Series with one value for each row of `vertraege`. Here a reserve of 1,200 meets a target
    that needs 1,800: the premium would be 50, but stops at the 100 of the entry age, and 600 are credited.

    >>> def tarif(name, kopfschaeden):
    ...     grundlagen = dict.fromkeys(["rechnungszins", "sicherheitszuschlag", "sterbetafel", "stornotafel"], 0)
    ...     return {"tarif": name, "grundlagen": {"2025-01-01": grundlagen | {"kopfschaeden": kopfschaeden}}}
    >>> alt, neu = tarif("ALT", pd.Series({60: 1200, 61: 3600})), tarif("NEU", pd.Series({60: 600, 61: 1800}))
    >>> vertraege = pd.DataFrame({"vertrag": ["A"], "geburtsjahr": 1965, "eintrittsalter": 60, "monatsbeitrag": 200})
    >>> ergebnis = Tarifwechsel(alt, zieltarif=neu, stichtag="2026-01-01", vertraege=vertraege).berechne()
    >>> ergebnis.vertraege.loc["A", ["rueckstellung", "monatsbeitrag_neu", "gutschrift"]].tolist()
    [1200.0, 100.0, 600.0]
    """

    titel = "Tarifwechsel"
    needs = Needs(bases=PRAEMIENGRUNDLAGEN, data={"vertraege": []})
    quantities = texte.GROESSEN

    @cached_property
    def ganzer_bestand(self) -> Bestand:
        """All the unit's contracts, also those whose age the target does not insure."""
        return self._fortgeschrieben(self._gelesen, self.tarif, self.einheit)

    @cached_property
    def bestand(self) -> Bestand:
        """The contracts that can change."""
        versicherbar = self.ganzer_bestand.versicherbar(self.ziel.einheit)
        if not versicherbar.any():
            name = f"{self.ziel.einheit.name} of {self.ziel.tarif.tarif}"
            raise InputError(f"The unit {name} has none of the contracts' ages. Set zieleinheit.")
        return self.ganzer_bestand if versicherbar.all() else self.ganzer_bestand[versicherbar]

    @cached_property
    def ziel(self) -> Ziel:
        """Without `zieltarif`, this tariff itself."""
        tarif = self.parameter.zieltarif or self.tarif
        einheit = gleichartigkeit.gegenstueck(
            self.tarif, self.einheit, tarif, self.parameter.zieleinheit, "zieleinheit"
        )
        grundlagen = tarif.bases(einheit.name, self.parameter.stichtag)
        return Ziel(tarif, einheit, grundlagen, Rechenwerte.des_tarifs(tarif, grundlagen))

    @cached_property
    def im_ziel(self) -> Bestand:
        """The contracts as insured in the target, with their cover there."""
        umfang = anrechnung.neuer_umfang(self.bestand, self.tarif, self.ziel.tarif)
        return self.bestand.versichert_in(self.ziel.tarif, self.ziel.grundlagen, umfang)

    @cached_property
    def wiederhergestellt(self) -> Mask:
        """Who restores a cover that was cut (§ 13(4))."""
        if not self.parameter.wiederherstellung:
            return np.zeros(len(self.bestand), bool)
        return anrechnung.stellt_wieder_her(self.bestand, self.tarif, self.ziel.tarif, self.parameter.stichtag)

    @cached_property
    def unveraendert(self) -> Mask:
        """Whose cover and values stay what they are. Such a contract keeps its premium."""
        bisher = self.bestand.versichert_in(self.tarif, self.grundlagen, self.bestand.umfang)
        alt = Rechenwerte.des_tarifs(self.tarif, self.grundlagen)
        return anrechnung.unveraendert(alt, bisher, self.ziel.werte, self.im_ziel) & ~self.wiederhergestellt

    @property
    def mit_profilausgleich(self) -> bool:
        """Whether either tariff gives a relief, so that the payment is not the premium."""
        return self.grundlagen.profilausgleich or self.ziel.grundlagen.profilausgleich

    @property
    def mit_untergrenze(self) -> bool:
        """Whether the floor of § 13(1) Satz 2 applies. It needs a reserve in both tariffs."""
        return self.parameter.untergrenze and not (self.grundlagen.risikobeitrag or self.ziel.grundlagen.risikobeitrag)

    @cached_property
    def rechenwerte(self) -> pd.DataFrame:
        """Both tariffs' values, for the ages that both have."""
        alt, neu = Rechenwerte.des_tarifs(self.tarif, self.grundlagen), self.ziel.werte
        spalten = {
            "beitragsbarwert_alt": alt.beitragsbarwert,
            "bedarf_alt": alt.bedarf,
            "beitragsbarwert_neu": neu.beitragsbarwert,
            "bedarf_neu": neu.bedarf,
            "monatsbeitrag_neuzugang": praemien.monatsbeitrag(neu.bruttopraemie),
        }
        return pd.DataFrame(spalten).dropna()

    def ausgelassen(self) -> TarifwechselErgebnis | None:
        bestand, ziel = self.ganzer_bestand, self.parameter.zieltarif
        if not len(bestand):
            return self._ergebnis(ausgelassen="Die Einheit hat keine Verträge.")
        if not ziel and not (self.tarif.tagegeld and "umfang_neu" in bestand.angaben):
            raise InputError(
                "tarifwechsel needs the parameter zieltarif, or for Tagegeld the column umfang_neu. Add one."
            )
        if self.parameter.bereichsanteile and not self.parameter.teilstorno:
            raise InputError("bereichsanteile count only in a partial lapse. Add teilstorno: ja, or remove them.")
        if ziel and not any(bestand.versicherbar(each).any() for each in ziel.einheiten.values()):
            return self._ergebnis(ausgelassen=f"Der Tarif {ziel.name} versichert die Alter dieser Verträge nicht.")
        return None

    def vorhandene_rueckstellung(self) -> pd.Series:
        """V_u, from the premium paid now. Someone who moves up this year has none."""
        V = vorhandene_rueckstellung(self.bestand, self.tarif, self.grundlagen)
        return self.bestand.serie(np.where(self.bestand.aufrueckend, 0.0, V))

    def storniert(self, rueckstellung: pd.Series) -> pd.Series:
        """With `teilstorno`, the part of the reserve that lapses with the cover given up (§ 13(3))."""
        if not self.parameter.teilstorno:
            return self.bestand.serie(np.zeros(len(self.bestand)))
        anteile = {name: anteil.over(self.grundlagen.ages) for name, anteil in self.parameter.bereichsanteile.items()}
        entfallend = anrechnung.entfallender_anteil(self.tarif, self.ziel.tarif, self.grundlagen, anteile)
        return rueckstellung * anrechnung.stornoanteil(self.bestand, self.tarif, self.ziel.tarif, entfallend)

    def gesperrt(self, rueckstellung: pd.Series) -> pd.Series:
        """The part of the reserve that an old contract may not take out of the Basistarif (§ 13(2))."""
        V = self.bestand.werte(rueckstellung, "rueckstellung")
        return self.bestand.serie(
            anrechnung.gesperrte_rueckstellung(self.bestand, self.tarif, V, self.parameter.stichtag)
        )

    def fruehere_gutschrift(self) -> pd.Series:
        """The credit from an earlier cut, which returns when the cover is restored (§ 13(4))."""
        return self.bestand.serie(anrechnung.fruehere_gutschrift(self.bestand, self.wiederhergestellt))

    def beitrag_bei_voller_anrechnung(self, angerechnet: pd.Series) -> pd.Series:
        """b′, which may be negative. A risk premium in the target bears no costs, and takes over no debt.

        Someone who moves up this year is new business in the target.
        """
        R = self.bestand.werte(angerechnet, "angerechnet")
        kosten = np.where(self.wiederhergestellt, 0.0, self.parameter.abschlusskosten)
        if self.ziel.grundlagen.risikobeitrag:
            R, kosten = np.maximum(R, 0), np.zeros(1)
        beitrag = self.bestand.serie(anrechnung.rechnerischer_beitrag(self.ziel.werte, self.im_ziel, R, kosten))
        return beitrag.mask(self.bestand.aufrueckend, self._neuzugang())

    def gekappt(self, beitrag: pd.Series, angerechnet: pd.Series) -> pd.Series:
        """With `hoechstens_neugeschaeft`, b′ is lowered as far as § 146(2) VAG and the premium of new business ask."""
        if not self.parameter.hoechstens_neugeschaeft:
            return beitrag.copy(deep=False)
        R = self.bestand.werte(angerechnet, "angerechnet")
        grenze = anrechnung.hoechstbeitrag(self.ziel.werte, self.im_ziel, R)
        return beitrag.where(self.unveraendert, np.minimum(beitrag, grenze))

    def neuer_beitrag(self, voll_angerechnet: pd.Series, fruehere_gutschrift: pd.Series) -> pd.Series:
        """b: not below zero, nor below the floor of § 13(1) Satz 2 where that applies.

        The floor does not raise a contract that changes nothing.
        """
        beitrag = self._ohne_untergrenze(voll_angerechnet)
        if not self.mit_untergrenze:
            return beitrag
        eintrittsalter = self.bestand.urspruengliches_eintrittsalter(self.grundlagen.ages[0])
        frueher = self.bestand.werte(fruehere_gutschrift, "fruehere_gutschrift")
        grenze = anrechnung.untergrenze(self.ziel.werte, self.im_ziel, eintrittsalter, frueher)
        grenze = np.where(self.unveraendert, np.minimum(grenze, self.bestand.monatsbeitrag), grenze)
        return beitrag.where(anrechnung.ohne_untergrenze(self.bestand, self.ziel.tarif), np.maximum(beitrag, grenze))

    def gutschrift(self, monatsbeitrag_neu: pd.Series, voll_angerechnet: pd.Series) -> pd.Series:
        """C: the reserve that the new premium leaves unused, credited for old age (§ 13(1) Satz 3)."""
        beitraege = self.bestand.neben(monatsbeitrag_neu=monatsbeitrag_neu, voll_angerechnet=voll_angerechnet)
        betrag = self.ziel.werte.preis(self.im_ziel, beitraege.monatsbeitrag_neu, beitraege.voll_angerechnet)
        if self.ziel.grundlagen.risikobeitrag and self.grundlagen.risikobeitrag:
            betrag = np.zeros(len(betrag))
        return self.bestand.serie(betrag)

    def ergebnis(
        self,
        *,
        rueckstellung: pd.Series,
        storniert: pd.Series,
        gesperrt: pd.Series,
        fruehere_gutschrift: pd.Series,
        voll_angerechnet: pd.Series,
        monatsbeitrag_neu: pd.Series,
        gutschrift: pd.Series,
    ) -> TarifwechselErgebnis:
        """Collects the steps in one table, and checks the right to the change."""
        spalten = {
            "monatsbeitrag_neu": monatsbeitrag_neu,
            "gutschrift": gutschrift,
            "monatsbeitrag_ohne_untergrenze": self._ohne_untergrenze(voll_angerechnet),
            "monatsbeitrag_neuzugang": self._neuzugang(),
            "rueckstellung": rueckstellung,
            "teilstorno": storniert,
            "zuschlagssenkung": gesperrt,
            "fruehere_gutschrift": fruehere_gutschrift,
        }
        vertraege = self.bestand.tabelle(
            "vertrag", "monatsbeitrag", **spalten, **self._zahlbeitraege(monatsbeitrag_neu)
        )
        kennzahlen = {
            "anzahl": len(vertraege),
            "mittlerer_monatsbeitrag": vertraege.monatsbeitrag.mean(),
            "mittlerer_monatsbeitrag_neu": vertraege.monatsbeitrag_neu.mean(),
            **{name: vertraege[name].sum() for name in ("gutschrift", "teilstorno", "zuschlagssenkung")},
            **{f"mittlerer_{name}": vertraege[name].mean() for name in vertraege if name.startswith("zahlbeitrag")},
        }
        return self._ergebnis(
            vertraege=vertraege,
            rechenwerte=self.rechenwerte,
            kennzahlen=kennzahlen,
            verdicts=[
                *self.vertragsdaten(),
                *pruefungen.versicherungsfaehigkeit(self),
                *pruefungen.recht_auf_den_wechsel(self),
                *pruefungen.mitgebrachte_rueckstellung(self, storniert, gesperrt),
                *pruefungen.herabsetzung(self, storniert, fruehere_gutschrift),
                *pruefungen.beitraege(self, vertraege),
                *pruefungen.negative_beitraege(self, vertraege),
            ],
            offene_pflichten=pruefungen.offene_pflichten(self),
            headlines=texte.hauptergebnisse(self, kennzahlen),
        )

    def mittelwerte(self, ergebnis: TarifwechselErgebnis, angerechnet: pd.Series) -> pd.DataFrame:
        """The means of the result's columns and of `angerechnet`, for each age group and for all."""
        spalten = {name: spalte.to_numpy() for name, spalte in ergebnis.vertraege.items()}
        summen = self.im_ziel.neben(angerechnet=angerechnet, **spalten).summe("angerechnet", *spalten)
        return mittelwerte(nach_altersgruppen(summen))

    def fuer_vertrag(self, alter: int, eintrittsalter: int, monatsbeitrag: float) -> Self:
        """The same change for one invented contract, with one unit of benefit."""
        zeile = {"alter": alter, "eintrittsalter": eintrittsalter, "monatsbeitrag": monatsbeitrag, "umfang_neu": 1.0}
        bestand = Bestand.aus(pd.DataFrame({"vertrag": ["Beispiel"]} | zeile), self.tarif, self.einheit)
        return self._mit(bestand=bestand, ziel=self.ziel, wiederhergestellt=np.zeros(1, bool))

    def _schritte(self) -> TarifwechselErgebnis:
        rueckstellung = self.vorhandene_rueckstellung()
        storniert = self.storniert(rueckstellung)
        gesperrt = self.gesperrt(rueckstellung - storniert)
        fruehere_gutschrift = self.fruehere_gutschrift()
        angerechnet = rueckstellung - storniert - gesperrt + fruehere_gutschrift
        voll_angerechnet = self.gekappt(self.beitrag_bei_voller_anrechnung(angerechnet), angerechnet)
        monatsbeitrag_neu = self.neuer_beitrag(voll_angerechnet, fruehere_gutschrift)
        return self.ergebnis(
            rueckstellung=rueckstellung,
            storniert=storniert,
            gesperrt=gesperrt,
            fruehere_gutschrift=fruehere_gutschrift,
            voll_angerechnet=voll_angerechnet,
            monatsbeitrag_neu=monatsbeitrag_neu,
            gutschrift=self.gutschrift(monatsbeitrag_neu, voll_angerechnet),
        )

    def _verwendete_grundlagen(self) -> dict[str, Bases]:
        ziel = {f"Ziel: {self.ziel.tarif.tarif}": self.ziel.grundlagen} if "ziel" in vars(self) else {}
        return super()._verwendete_grundlagen() | ziel

    def _planmaessig(self) -> Bestand:
        return self.ganzer_bestand

    def _zahlbeitraege(self, monatsbeitrag_neu: pd.Series) -> dict[str, pd.Series]:
        """Under a Profilausgleich, the old and the new premium less the relief of their own tariff."""
        if not self.mit_profilausgleich:
            return {}
        alt = zahlbeitrag.nachlass(self.bestand, zahlbeitrag.jahresnachlass(self.grundlagen))
        neu = zahlbeitrag.nachlass(self.im_ziel, zahlbeitrag.jahresnachlass(self.ziel.grundlagen))
        return {
            "zahlbeitrag": cents(self.bestand.monatsbeitrag - alt),
            "zahlbeitrag_neu": cents(monatsbeitrag_neu - neu),
        }

    def _neuzugang(self) -> pd.Series:
        return self.bestand.serie(praemien.monatsbeitrag(self.ziel.werte.tarifpraemie(self.im_ziel)))

    def _ohne_untergrenze(self, voll_angerechnet: pd.Series) -> pd.Series:
        """A risk premium is that of new business, unless nothing changes; any other stops at zero."""
        if self.ziel.grundlagen.risikobeitrag:
            return self._neuzugang().mask(self.unveraendert, self.bestand.monatsbeitrag)
        return self.bestand.serie(np.maximum(self.bestand.werte(voll_angerechnet, "voll_angerechnet"), 0))
