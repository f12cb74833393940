"""The quantities, sentences and worked example of the chapter on the transfer value."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pkvlib.inputs.data import stand
from pkvlib.kvav import uebertragung
from pkvlib.kvav.uebertragung import Fall
from pkvlib.kvav.uebertragungsgrenze import nach_staffel, staffel_mit_zillmerpraemie
from pkvlib.model import Tariff
from pkvlib.wording import Derivation, Formula, Quantity, sentences, tex
from pkvlib.wording.quantities import ALTER, BRUTTOPRAEMIE, MONATSBEITRAG, RUECKSTELLUNG
from pkvlib.wording.text import unit_title
from pkvlib.wording.vertraege import fuer_vertraege

if TYPE_CHECKING:
    from pkvlib.methods.uebertragungswert import Uebertragungswert, UebertragungswertErgebnis

_EINTRITT_IM_BEISPIEL, _JAHRE_IM_BEISPIEL = 35, 3

_FAELLE = {
    "neuvertrag": "Vertrag ab 2009 (Abs. 1)",
    "in_den_basistarif": "Altvertrag, in den Basistarif (Abs. 2 und 5)",
    "zum_dritten": "Altvertrag, nach 18 Monaten im Basistarif (Abs. 1 und 5)",
    "seit_dem_wechsel": "Altvertrag, seit dem Wechsel aufgebaut (Abs. 4)",
    "ohne_wert": "Altvertrag ohne Übertragungswert (Abs. 4)",
    "pflegepflicht": "Pflegepflichtversicherung (Abs. 6)",
}

GROESSEN = {
    "fall": Quantity("Fall des § 14 KVAV", places=lambda _, fall: _FAELLE.get(fall, str(fall))),
    "rueckstellung": RUECKSTELLUNG.called(tex("V_u")),
    "angesetzte_rueckstellung": RUECKSTELLUNG.called(tex("V^{*}")),
    "fiktive_rueckstellung": RUECKSTELLUNG.called(tex("V^{F}")),
    "zuschlagsrueckstellung": RUECKSTELLUNG.called(tex("V^{Z}")),
    "mitgebrachter_wert": Quantity("Mitgebrachter Wert", "M", places=2),
    "uebertragungswert": Quantity("Übertragungswert", "U", places=2, axis="€ je Vertrag"),
    "eintrittsalter": ALTER,
    "uebertritt": Quantity("Übertrittswahrscheinlichkeit", "w_x^{U}", places=4),
    "barwert": Quantity("Barwert", unit="€", places=2),
    "bruttopraemie": BRUTTOPRAEMIE.called(f"{tex('B_x^{U}')} in €"),
    "monatsbeitrag": MONATSBEITRAG.called("je Monat in €"),
    "anteil": Quantity("im Verhältnis zur Prämie", places="2%"),
}

_SUMMEN = ("rueckstellung", "zuschlagsrueckstellung", "uebertragungswert")
SPALTEN_DER_SUMMEN = ["fall", "anzahl", *((name, replace(GROESSEN[name], places=0)) for name in _SUMMEN)]


def ohne_wert(tarif: Tariff) -> str:
    """Why the chapter does not apply to a tariff."""
    if tarif.notlagentarif and not tarif.swiss:
        return "Der Übertragungswert folgt aus dem ruhenden Vertrag, nicht aus der Prämie des Notlagentarifs."
    return "Einen Übertragungswert haben nur die unbefristete deutsche Voll- und die Pflegepflichtversicherung."


def spalten_der_mittelwerte(rechnung: Uebertragungswert, mitgebracht: pd.Series) -> list[str]:
    spalten = ["altersgruppe", "anzahl", "rueckstellung"]
    if not rechnung.pflegepflicht:
        spalten += ["angesetzte_rueckstellung", "fiktive_rueckstellung", "zuschlagsrueckstellung"]
    if np.any(mitgebracht):
        spalten += ["mitgebrachter_wert"]
    return [*spalten, "uebertragungswert"]


def bewertung(rechnung: Uebertragungswert, rueckstellung: pd.Series, geglaettet: pd.Series) -> str:
    formats, erhoeht = rechnung.formats, int((geglaettet > rueckstellung).sum())
    tag, beginn = formats.date(rechnung.parameter.stichtag), formats.date(rechnung.grundlagen.start)

    def fehlt(spalte: str) -> bool:
        return not rechnung.pflegepflicht and spalte not in rechnung.vertraege

    return sentences(
        f"Bewertet wird zum {tag}, mit den Rechnungsgrundlagen vom {beginn}.",
        uebertragung.hat_uebertragungswert(rechnung.tarif) is None
        and "Die Tarifdatei sagt nicht, ob der Tarif substitutiv ist; das ist unterstellt.",
        rechnung.tarif.kosten_auf_eintrittspraemie
        and f"{tex('Z')} folgt dem Kostenzuschlagssystem des § 8 Abs. 4 Satz 4 KVAV.",
        erhoeht
        and f"Die Verteilung der Abschlusskosten erhöht die Rückstellung für {fuer_vertraege(formats, erhoeht)}.",
        fehlt("beginn") and "Die Spalte beginn fehlt; alle Verträge gelten als ab 2009 geschlossen.",
        fehlt("zuschlagsrueckstellung") and "Die Spalte zuschlagsrueckstellung fehlt und zählt als null.",
    )


def frueher_eintritt(rechnung: Uebertragungswert) -> str:
    """Says which entry age counts for those who entered below the first age of the bases."""
    erstes = rechnung.grundlagen.ages[0]
    frueher = uebertragung.nach_absatz_1(rechnung.fall) & (rechnung.bestand.zahl("eintrittsalter") < erstes)
    if rechnung.grundlagen.risikobeitrag or not (anzahl := int(frueher.sum())):
        return ""
    return f"Für {fuer_vertraege(rechnung.formats, anzahl)} mit früherem Eintritt gilt als Eintrittsalter {erstes}."


def aufrueckende(rechnung: Uebertragungswert) -> str:
    anzahl = sum(int(teil.bestand.aufrueckend.sum()) for teil in rechnung.teile if not teil.grundlagen.risikobeitrag)
    if not anzahl:
        return ""
    vertraege = fuer_vertraege(rechnung.formats, anzahl)
    return f"Für {vertraege} endet der Risikobeitrag erst in diesem Jahr; eine Rückstellung ist noch nicht gebildet."


def weitere_tarife(rechnung: Uebertragungswert) -> str:
    formats, weitere = rechnung.formats, rechnung.weitere_tarife
    tarife = formats.listing(each.tarif for each in weitere)
    anzahl = sum(len(teil.bestand) for teil in rechnung.teile[1:])

    def beitraege(tarif: Tariff) -> str:
        if tag := stand(tarif):
            return f"Die Beiträge in {tarif.tarif} sind vom {formats.date(tag)} an planmäßig fortgeschrieben."
        return f"Die Beiträge in {tarif.tarif} gelten als die des Stichtags." if stand(rechnung.tarif) else ""

    return tarife and sentences(
        f"Aus {tarife} umfasst die Rechnung {fuer_vertraege(formats, anzahl)} derselben Personen.",
        *map(beitraege, weitere),
        "Die Obergrenze gilt einmal je Person; der ganze Wert steht beim Vertrag dieses Tarifs.",
    )


def vor_2009(rechnung: Uebertragungswert) -> str:
    if rechnung.pflegepflicht or not (anzahl := int((rechnung.fall != Fall.NEUVERTRAG).sum())):
        return ""
    wohin = "in einen Basistarif" if rechnung.parameter.in_basistarif else "in einen anderen Tarif als den Basistarif"
    return f"Diese Regeln betreffen {fuer_vertraege(rechnung.formats, anzahl)}. Unterstellt ist ein Wechsel {wohin}."


def berechnete_obergrenze(rechnung: Uebertragungswert, fiktives_eintrittsalter: pd.Series) -> str:
    if not (berechnet := fiktives_eintrittsalter.notna()).any():
        return ""
    formats, basis = rechnung.formats, rechnung.basis
    absatz_2 = fiktives_eintrittsalter[berechnet & (rechnung.fall == Fall.IN_DEN_BASISTARIF)]
    return sentences(
        f"Berechnet ist sie für {fuer_vertraege(formats, berechnet.sum())}",
        f"aus dem Tarif {basis.tarif.name} ({basis.tarif.tarif}),",
        f"Einheit {unit_title(basis.einheit)}, Grundlagen vom {formats.date(basis.grundlagen.start)}.",
        len(absatz_2)
        and f"Für {fuer_vertraege(formats, len(absatz_2))} davon gilt stattdessen die Erstkalkulation; "
        f"das anrechenbare Alter ist im Mittel {formats.number(absatz_2.mean(), 1)}.",
    )


def angegebene_obergrenze(rechnung: Uebertragungswert, fiktives_eintrittsalter: pd.Series, fiktiv: pd.Series) -> str:
    berechnet = fiktives_eintrittsalter.notna()
    if "fiktive_rueckstellung" in rechnung.vertraege and (anzahl := int((pd.notna(fiktiv) & ~berechnet).sum())):
        return f"Für {fuer_vertraege(rechnung.formats, anzahl)} stammt sie aus den Vertragsdaten."
    return "" if berechnet.any() else "Sie wird hier für keinen Vertrag gebraucht."


def zu_den_mittelwerten(rechnung: Uebertragungswert) -> str:
    return sentences(
        "Mittelwerte; Gleichung (3) gilt für den einzelnen Vertrag, den das Archiv enthält.",
        not rechnung.mit_wert.all() and f"Verträge ohne Übertragungswert zählen außer bei {tex('V_u')} mit null.",
    )


def rechenbeispiel(rechnung: Uebertragungswert, fiktives_eintrittsalter: pd.Series) -> Derivation:
    """§ 14(1) for a new entrant who cancels after three years. There is none unless a cap was calculated."""
    if (
        fiktives_eintrittsalter.isna().all()
        or rechnung.grundlagen.risikobeitrag
        or rechnung.basis.grundlagen.risikobeitrag
    ):
        return
    formats, eigene, basis = rechnung.formats, rechnung.grundlagen, rechnung.basis.grundlagen
    moeglich = [alter for alter in eigene.ages[:-_JAHRE_IM_BEISPIEL] if alter in basis.ages[:-_JAHRE_IM_BEISPIEL]]
    if not moeglich:
        return
    x = min(moeglich, key=lambda alter: abs(alter - _EINTRITT_IM_BEISPIEL))
    u, staffeln = (
        x + _JAHRE_IM_BEISPIEL,
        {"": staffel_mit_zillmerpraemie(eigene), "F": staffel_mit_zillmerpraemie(basis)},
    )
    b, (V, V_F) = staffeln[""].monatsbeitrag[x], (nach_staffel(each, [x], [u]) for each in staffeln.values())
    V_stern = V + uebertragung.unverteilte_kosten(eigene, x, u, b)
    U = uebertragung.uebertragungswert(np.zeros(1), np.zeros(1), V_stern, V_F)

    betraege = {"b": b, "V": V[0], "Vs": V_stern[0], "VF": V_F[0], "U": U[0]}
    zahlen = {name: formats.number(betrag, 2) for name, betrag in betraege.items()}
    zahlen |= {"u": str(u), "m": formats.exact(eigene.zillmermonate[x])}
    for marke, staffel in staffeln.items():
        zahlen[f"A{marke}"] = formats.number(staffel.leistungsbarwert[u], 2)
        zahlen[f"a{marke}"] = formats.exact(staffel.rentenbarwert[u])
        zahlen[f"Z{marke}"] = formats.exact(staffel.zillmerpraemie[x], 2, 4)
    yield f"Eine Person ist im Alter {x} eingetreten, zahlt {formats.money(b)} im Monat und kündigt im Alter {u}."
    yield Formula(r"V_{<u>} = <A> - <Z> \cdot <a> = <V>", zahlen)
    yield Formula(r"V^{*} = <V> + <m> \cdot <b> \cdot (1 - 3/5) = <Vs>", zahlen)
    yield Formula(r"V^{F} = <AF> - <ZF> \cdot <aF> = <VF>", zahlen)
    yield Formula(r"U = \max(0;\ \min(<Vs>;\ <VF>)) = <U>", zahlen)


def hoechster_praemienteil(rechnung: Uebertragungswert, finanzierung: pd.DataFrame) -> str:
    if not finanzierung.monatsbeitrag.any():
        return "Der Prämienteil je Monat ist in jedem Eintrittsalter gerundet null."
    alter, betrag = finanzierung.bruttopraemie.idxmax(), rechnung.formats.money(finanzierung.monatsbeitrag.max())
    return f"Am höchsten ist der Prämienteil im Eintrittsalter {alter}: {betrag} im Monat."


def ergebnis(rechnung: Uebertragungswert, ergebnis: UebertragungswertErgebnis) -> str:
    formats, vertraege, faelle = rechnung.formats, ergebnis.vertraege, ergebnis.faelle.index
    summe, senkung = ergebnis.kennzahlen["uebertragungswert"], ergebnis.kennzahlen["zuschlagssenkung"]
    rest = vertraege.angesetzte_rueckstellung - vertraege.mitgebrachter_wert
    begrenzt = int((np.maximum(vertraege.fiktive_rueckstellung, 0) < rest).sum())
    return sentences(
        f"Der Übertragungswert beträgt zusammen {formats.money(summe)}",
        f"und im Mittel {formats.money(vertraege.uebertragungswert.mean())}.",
        rechnung.zum_teilbestand(),
        len(faelle) == 1 and f"Der Fall des § 14 KVAV ist stets derselbe: {_FAELLE[faelle[0]]}.",
        not rechnung.pflegepflicht
        and f"Die fiktive Rückstellung begrenzt ihn für {fuer_vertraege(formats, begrenzt)}.",
        senkung and f"Nicht mitgegebene {formats.money(senkung)} müssen den Zuschlag für Vorerkrankungen senken.",
    )
