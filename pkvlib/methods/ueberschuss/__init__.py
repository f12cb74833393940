"""Excess interest and the minimum allocation to the refund reserve: § 150 VAG, §§ 19 to 22 KVAV."""

from functools import cached_property
from typing import TypedDict

import pandas as pd

from pkvlib.inputs.parameters import Needs
from pkvlib.inputs.types import Amount, Flag, Number, Text, Year
from pkvlib.kvav import mindestzufuehrung, ueberzins
from pkvlib.kvav.mindestzufuehrung import Verminderung
from pkvlib.methods.ergebnis import Ergebnis, tabelle
from pkvlib.methods.rechnung import Parameter
from pkvlib.methods.ueberschuss import pruefungen, texte
from pkvlib.methods.unternehmen import Unternehmensrechnung
from pkvlib.model import InputError


class _NichtVerwendbar(TypedDict):
    betrag: Amount
    gleichartig: list[Text]


class _Nachweisung(TypedDict):
    a1: Number
    a3: Number
    b1: Number
    b3: Number
    a2: Number | None
    a4: Number | None
    b4: Number | None


class _Zufuehrung(TypedDict):
    kranken: Amount | None
    pflegepflicht: Amount | None
    gefoerdert: Amount | None


class _Solvabilitaet(TypedDict):
    eigenmittel: Number
    anforderung: Amount


class _Verwendung(TypedDict):
    c1: Number
    c2: Number
    c3: Number
    c4: Number
    c6: Number
    rfb: Amount
    gutschrift: Amount
    rfb_pflegepflicht: Amount
    gewinnruecklagen: Amount


class UeberschussParameter(Parameter):
    geschaeftsjahr: Year
    kapitalertraege: Amount
    kapitalaufwendungen: Amount
    kapitalanlagen_vorjahr: Amount
    kapitalanlagen: Amount
    endet_mit_65: list[Text] = []
    tarifgruppen: dict[Text, list[Text]] = {}
    nicht_verwendbar: dict[Text, _NichtVerwendbar] = {}
    nachweisung_231: _Nachweisung | None = None
    zufuehrung: _Zufuehrung | None = None
    solvabilitaet: dict[Year, _Solvabilitaet] | None = None
    verwendung: dict[Year, _Verwendung] | None = None
    ueberschuss_in_ruecklagen: Flag | None = None
    aufsicht_unterrichtet: Flag | None = None


class UeberschussErgebnis(Ergebnis):
    vertraege: pd.DataFrame = tabelle(personal=True)  # each contract's credit, and where its direct part goes
    bestandsgruppen: pd.DataFrame = tabelle()  # the credit and its parts by technical rate
    tarife: pd.DataFrame = tabelle()  # each tariff's measure and its share of the rest
    gruppenvertraege: pd.DataFrame = tabelle()  # the same by group contract, if there is any
    umverteilung: pd.DataFrame = tabelle()  # what one tariff hands to another; needs `nicht_verwendbar`
    abstimmung: pd.DataFrame = tabelle()  # the parts of the credit against the whole
    mindestzufuehrung: pd.DataFrame = tabelle()  # by kind of business; needs `nachweisung_231`


class Ueberschuss(Unternehmensrechnung[UeberschussParameter, UeberschussErgebnis]):
    """The company's excess interest of one year, who gets it, and the minimum allocation to the RfB.

    A Series has one value for each row of `vertraege`. A step whose parameter is not given returns an empty table.
    Here a yield of 3 % earns 0.9 · (3 % − 2 %) · 10,000 = 90, and in 2020 nine tenths of it are credited directly.

    >>> vertraege = pd.DataFrame({"vertrag": ["A"], "tarif": "T", "rechnungszins": 0.02, "geburtsjahr": 1950})
    >>> vertraege = vertraege.assign(rueckstellung_vorjahr=10_000, rueckstellung=11_000)
    >>> anlagen = dict(kapitalertraege=35, kapitalaufwendungen=5, kapitalanlagen_vorjahr=900, kapitalanlagen=1100)
    >>> ergebnis = Ueberschuss({"tarif": "AG"}, geschaeftsjahr=2020, rueckstellungen=vertraege, **anlagen).berechne()
    >>> [round(ergebnis.kennzahlen[name], 2) for name in ("gutschrift", "direktgutschrift", "restbetrag")]
    [90.0, 81.0, 9.0]
    """

    titel = "Überzins und Mindestzuführung"
    needs = Needs(data={"rueckstellungen": []})
    quantities = texte.GROESSEN
    nicht_in_der_schweiz = "§ 150 VAG und die §§ 19 bis 22 KVAV gelten nicht für Schweizer Unternehmen."

    @cached_property
    def vertraege(self) -> pd.DataFrame:
        """The rows of `rueckstellungen`, of all units."""
        return self.chapter.data("rueckstellungen", all_units=True)

    @cached_property
    def alter(self) -> pd.Series:
        """u, in the financial year."""
        return ueberzins.alter(self.vertraege.geburtsjahr, self.parameter.geschaeftsjahr)

    @cached_property
    def rueckstellung(self) -> pd.Series:
        """R: the reserve at the start of the year, or 0 where that is negative."""
        return self.vertraege.rueckstellung_vorjahr.clip(lower=0)

    @cached_property
    def zuschlagsrueckstellung(self) -> pd.Series:
        """Z: the reserve from the surcharge of § 149 VAG at the start of the year."""
        return ueberzins.zuschlagsrueckstellungen(self.vertraege)[0]

    @property
    def mit_gruppenvertraegen(self) -> bool:
        """Whether any row belongs to a group contract with its own surplus account."""
        return "gruppenvertrag" in self.vertraege and bool(self.vertraege.gruppenvertrag.notna().any())

    def durchschnittszins(self) -> float:
        """j, from the annual accounts (§ 19(1))."""
        konten = self.parameter
        return ueberzins.durchschnittszins(
            konten.kapitalertraege, konten.kapitalaufwendungen, konten.kapitalanlagen_vorjahr, konten.kapitalanlagen
        )

    def direktgutschrift(self, satz: pd.Series, direktanteil: float) -> pd.Series:
        """D (§ 150(2) VAG)."""
        R, Z = self.rueckstellung, self.zuschlagsrueckstellung
        return ueberzins.direktgutschrift(satz, direktanteil, R, Z, self.alter)

    def rest(self, satz: pd.Series, direktanteil: float) -> pd.Series:
        """What each contract earns beyond D. It is not taken as a difference, so that `abstimmung` is a real test."""
        return ueberzins.rest(satz, direktanteil, self.rueckstellung, self.zuschlagsrueckstellung, self.alter)

    def bestandsgruppen(
        self, durchschnittszins: float, gutschrift: pd.Series, direktgutschrift: pd.Series, rest: pd.Series
    ) -> pd.DataFrame:
        """The sums for each technical rate, and the yield's excess over that rate (§ 19(2))."""
        spalten = {"gutschrift": gutschrift, "direktgutschrift": direktgutschrift, "rest": rest}
        spalten["rueckstellung"] = self.rueckstellung + self.zuschlagsrueckstellung
        summen = pd.DataFrame(spalten, copy=False).groupby(self.vertraege.rechnungszins).sum()
        return summen.assign(ueberzins=ueberzins.ueberzins(durchschnittszins, summen.index.to_series()))

    def verbleib(self, direktgutschrift: pd.Series) -> pd.DataFrame:
        """Each contract's D, what § 20(2) moves or spends of it, and the `zuschreibung` that its reserve receives."""
        endet = ueberzins.endende_vertraege(self.vertraege, self.parameter.endet_mit_65)
        bewegt = ueberzins.umbuchung(direktgutschrift, self.rueckstellung, self.vertraege.get("person"), endet)
        zuschreibung = direktgutschrift + bewegt.umbuchung - bewegt.praemienermaessigung
        return direktgutschrift.to_frame("direktgutschrift").assign(**bewegt, zuschreibung=zuschreibung)

    def massstab(self) -> pd.Series:
        """M, from the reserves at the end of the year (§ 21(1))."""
        _, zuschlagsrueckstellung = ueberzins.zuschlagsrueckstellungen(self.vertraege)
        return ueberzins.massstab(self.vertraege.rueckstellung, zuschlagsrueckstellung, self.alter)

    def restbetraege(self, rest: pd.Series, massstab: pd.Series) -> pd.DataFrame:
        """The rest shared out by M, with a row for each group contract and tariff (§ 21)."""
        return ueberzins.restbetraege(self.vertraege.assign(rest=rest, massstab=massstab), self.parameter.tarifgruppen)

    def tarife(self, restbetraege: pd.DataFrame) -> pd.DataFrame:
        """By tariff: the measure and share of individual insurance, and beside them the group contracts' share."""
        in_gruppe = restbetraege.gruppenvertrag != ueberzins.EINZELVERSICHERUNG
        einzeln = restbetraege[["massstab", "restbetrag"]].mask(in_gruppe, 0, axis=0)
        spalten = einzeln.assign(restbetrag_gruppen=restbetraege.restbetrag.where(in_gruppe, 0))
        return spalten.groupby(restbetraege.tarif).sum()

    def umverteilung(self, tarife: pd.DataFrame) -> pd.DataFrame:
        """Where the amounts under `nicht_verwendbar` go (§ 21(1) Satz 4 and 5)."""
        betraege = self.parameter.nicht_verwendbar
        return ueberzins.umverteilung(tarife.massstab, betraege) if betraege else pd.DataFrame()

    def abstimmung(
        self, bestandsgruppen: pd.DataFrame, verbleib: pd.DataFrame, restbetraege: pd.DataFrame, tarife: pd.DataFrame
    ) -> pd.Series:
        """The parts of the credit, their sum, and its difference from the whole."""
        teile = {
            "Direktgutschrift, der Rückstellung zugeschrieben": verbleib.zuschreibung.sum(),
            "Direktgutschrift zur Prämienermäßigung (§ 20 Abs. 2 KVAV)": verbleib.praemienermaessigung.sum(),
            "Restbetrag der Tarife (§ 21 Abs. 1 KVAV)": tarife.restbetrag.sum(),
            "Restbetrag der Gruppenverträge (§ 21 Abs. 3 KVAV)": tarife.restbetrag_gruppen.sum(),
            "Rest ohne Maßstab": restbetraege.unverteilt.sum(),
        }
        summe, ganzes = sum(teile.values()), bestandsgruppen.gutschrift.sum()
        probe = {"Summe der Teile": summe, "Gutschrift nach § 150 Abs. 1 VAG": ganzes, "Differenz": summe - ganzes}
        return pd.Series(teile | probe, name="betrag").rename_axis("posten")

    def mindestzufuehrung(self, gutschrift: float) -> pd.DataFrame:
        """The minimum, the actual allocation and its shortfall, for each kind of business (§ 22(1) to (3))."""
        parameter = self.parameter
        if parameter.nachweisung_231:
            mindest = mindestzufuehrung.mindestzufuehrungen(parameter.nachweisung_231, gutschrift)
            return mindestzufuehrung.mit_zufuehrung(mindest, parameter.zufuehrung or {})
        if parameter.zufuehrung or parameter.solvabilitaet or parameter.verwendung:
            raise InputError(
                "zufuehrung, solvabilitaet and verwendung need the minimum allocation. Add nachweisung_231."
            )
        return pd.DataFrame()

    def verwendungsquoten(self) -> pd.DataFrame:
        """By year, the share of the surplus that went to the insured and the reserves (§ 22(4) Satz 1)."""
        if not self.parameter.verwendung:
            return pd.DataFrame()
        if not self.parameter.solvabilitaet:
            raise InputError("verwendung alone does not tell how far the minimum may be lowered. Add solvabilitaet.")
        return mindestzufuehrung.verwendungsquoten(self.parameter.verwendung, self.parameter.geschaeftsjahr)

    def bedeckung(self) -> pd.DataFrame:
        """By year, own funds against the capital requirement S."""
        if not self.parameter.solvabilitaet:
            return pd.DataFrame()
        return mindestzufuehrung.bedeckung(self.parameter.solvabilitaet, self.parameter.geschaeftsjahr)

    def verminderung(self, mindest: pd.DataFrame, quoten: pd.DataFrame, bedeckung: pd.DataFrame) -> Verminderung | None:
        """Whether and how far the minimum may be lowered (§ 22(4) and (5)); None without `solvabilitaet`."""
        if bedeckung.empty:
            return None
        zusammen, in_ruecklagen = sum(mindest.mindestzufuehrung), self.parameter.ueberschuss_in_ruecklagen
        return mindestzufuehrung.verminderung(zusammen, bedeckung, None if quoten.empty else quoten, in_ruecklagen)

    def ergebnis(
        self,
        *,
        durchschnittszins: float,
        direktanteil: float,
        gutschrift: pd.Series,
        bestandsgruppen: pd.DataFrame,
        verbleib: pd.DataFrame,
        restbetraege: pd.DataFrame,
        tarife: pd.DataFrame,
        umverteilung: pd.DataFrame,
        abstimmung: pd.Series,
        mindest: pd.DataFrame,
        verminderung: Verminderung | None,
    ) -> UeberschussErgebnis:
        """Collects the steps, and checks the allocation against its minimum."""
        gruppen = restbetraege[restbetraege.gruppenvertrag != ueberzins.EINZELVERSICHERUNG]
        minima = mindest.get("mindestzufuehrung", {})
        kennzahlen = {
            "durchschnittszins": durchschnittszins,
            "direktanteil": direktanteil,
            "gutschrift": bestandsgruppen.gutschrift.sum(),
            "direktgutschrift": bestandsgruppen.direktgutschrift.sum(),
            "restbetrag": bestandsgruppen.rest.sum(),
            "unverteilt": restbetraege.unverteilt.sum(),
            "mindestzufuehrung": minima.get("kranken"),
            "mindestzufuehrung_pflegepflicht": minima.get("pflegepflicht"),
            "mindestzufuehrung_gefoerdert": minima.get("gefoerdert"),
            "grenzbetrag": verminderung and verminderung.grenzbetrag,
            "hoechste_verminderung": verminderung and verminderung.hoechstbetrag,
        }
        return self._ergebnis(
            vertraege=self.vertraege[["vertrag", "tarif"]].assign(gutschrift=gutschrift, **verbleib),
            bestandsgruppen=bestandsgruppen,
            tarife=tarife,
            gruppenvertraege=gruppen.set_index(["gruppenvertrag", "tarif"]) if len(gruppen) else None,
            umverteilung=umverteilung,
            abstimmung=abstimmung,
            mindestzufuehrung=mindest,
            kennzahlen=kennzahlen,
            verdicts=[
                *pruefungen.geschaeftsjahr(self),
                *pruefungen.tarifart(self),
                *pruefungen.durchschnittszins(self, durchschnittszins),
                *pruefungen.unverteilter_rest(self, restbetraege),
                *pruefungen.abstimmung(self, abstimmung),
                *pruefungen.zufuehrung(self, mindest, verminderung),
            ],
            offene_pflichten=pruefungen.offene_pflichten(self),
            headlines=texte.hauptergebnisse(self, kennzahlen, mindest),
        )

    def _schritte(self) -> UeberschussErgebnis:
        durchschnittszins = self.durchschnittszins()
        satz = ueberzins.gutschriftsatz(durchschnittszins, self.vertraege.rechnungszins)
        gutschrift = satz * (self.rueckstellung + self.zuschlagsrueckstellung)
        direktanteil = ueberzins.direktanteil(self.parameter.geschaeftsjahr)
        direktgutschrift, rest = self.direktgutschrift(satz, direktanteil), self.rest(satz, direktanteil)
        bestandsgruppen = self.bestandsgruppen(durchschnittszins, gutschrift, direktgutschrift, rest)
        verbleib = self.verbleib(direktgutschrift)
        restbetraege = self.restbetraege(rest, self.massstab())
        tarife = self.tarife(restbetraege)
        umverteilung = self.umverteilung(tarife)
        mindest = self.mindestzufuehrung(bestandsgruppen.gutschrift.sum())
        return self.ergebnis(
            durchschnittszins=durchschnittszins,
            direktanteil=direktanteil,
            gutschrift=gutschrift,
            bestandsgruppen=bestandsgruppen,
            verbleib=verbleib,
            restbetraege=restbetraege,
            tarife=tarife,
            umverteilung=umverteilung,
            abstimmung=self.abstimmung(bestandsgruppen, verbleib, restbetraege, tarife),
            mindest=mindest,
            verminderung=self.verminderung(mindest, self.verwendungsquoten(), self.bedeckung()),
        )
