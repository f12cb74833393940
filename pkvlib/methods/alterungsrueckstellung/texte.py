"""The quantities and sentences of the chapter on the balance-sheet reserve."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pkvlib.wording import Quantity, sentences
from pkvlib.wording.grundlagen import outside_kvav
from pkvlib.wording.quantities import RUECKSTELLUNG
from pkvlib.wording.text import unit_title
from pkvlib.wording.vertraege import in_vertraegen

if TYPE_CHECKING:
    from pkvlib.methods.alterungsrueckstellung import Alterungsrueckstellung, AlterungsrueckstellungErgebnis

_GRUNDLAGEN = {
    "rechnungszins": "Rechnungszins",
    "sterbetafel": "Sterblichkeit",
    "stornotafel": "Storno",
    "grundkopfschaden": "Kopfschäden",
}

GROESSEN = {
    "anzahl_negativ": Quantity("davon negativ", places=0),
    "positive_rueckstellung": Quantity("positiv", unit="€", places=0),
    "negative_rueckstellung": Quantity("negativ", unit="€", places=0),
    "rueckstellung": replace(RUECKSTELLUNG, places=0),
    "mittel": Quantity("je Vertrag", unit="€", places=0, axis="€ je Vertrag"),
    "grundlage": Quantity("Grundlage", places=lambda _, name: _GRUNDLAGEN.get(name, str(name))),
    "aenderung": Quantity("Änderung", places="+%"),
    "differenz": Quantity("Differenz", unit="€", places="+0"),
    "anteil": Quantity("relativ", places="+1%"),
}


def bewertung(rechnung: Alterungsrueckstellung, summen: pd.DataFrame) -> str:
    formats, tarif, grundlagen = rechnung.formats, rechnung.tarif, rechnung.grundlagen
    uebertragbar = tarif.art == "pflegepflicht" or (tarif.art == "krankheitskosten" and tarif.substitutiv)
    vertraege = formats.count(len(rechnung.bestand), "Vertrag", "Verträge")
    return sentences(
        f"Zum {formats.date(rechnung.parameter.stichtag)} umfasst die Einheit {vertraege}.",
        f"Es gelten die Rechnungsgrundlagen vom {formats.date(grundlagen.start)}",
        f"mit dem Rechnungszins {formats.percent(grundlagen.rechnungszins)}.",
        f"Die Rückstellung beträgt {formats.money(summen.rueckstellung.sum())}.",
        rechnung.zum_teilbestand(),
        tarif.kosten_auf_eintrittspraemie
        and "Prozentuale Kostenzuschläge werden nur bis zur Tarifprämie des ursprünglichen Eintrittsalters abgezogen "
        "(§ 8 Abs. 4 Satz 4 KVAV).",
        grundlagen.profilausgleich and f"Das Profil ist ab dem Alter {grundlagen.grenzalter} konstant gehalten.",
        tarif.befristet and f"Trotz der Befristung ist jeder Vertrag bis zum Endalter {grundlagen.endalter} bewertet.",
        uebertragbar and not tarif.swiss and "Künftige Übertragungswerte sind nicht als Leistung eingerechnet.",
        outside_kvav(tarif),
    )


def mit_gesamt(einheiten: pd.DataFrame) -> pd.DataFrame:
    """Returns the units' totals with a last row for the tariff."""
    summen = einheiten.drop(columns="anteil_am_bestand", errors="ignore")
    return pd.concat([summen, summen.sum().to_frame("Gesamt").T]).rename_axis("einheit")


def teilbestaende(rechnung: Alterungsrueckstellung, einheiten: pd.DataFrame) -> str:
    """Names the units whose contracts are only a part of their insured."""
    if "anteil_am_bestand" not in einheiten:
        return ""
    namen = (unit_title(rechnung.tarif.unit(name)) for name in einheiten.anteil_am_bestand.dropna().index)
    return sentences(
        f"Nur ein Teil des Bestands in der Statistik sind die Verträge von: {rechnung.formats.listing(namen)}.",
        "Die Summe ist daher nicht die des ganzen Tarifs.",
    )


def nach_dauer(rechnung: Alterungsrueckstellung, summen: pd.DataFrame, seit_jahrestag: pd.Series | None) -> str:
    if seit_jahrestag is None:
        return ""
    formats, genau, jahre = rechnung.formats, summen.rueckstellung_genau.sum(), float(np.mean(seit_jahrestag))
    return sentences(
        f"Nach der Versicherungsdauer beträgt die Rückstellung {formats.money(genau)}.",
        f"Sie weicht um {formats.money(genau - summen.rueckstellung.sum(), sign=True)} von der Näherung ab;",
        f"der Jahrestag liegt im Mittel {formats.number(abs(jahre), 2)} Jahre",
        "vor dem Ende des Stichtags." if jahre >= 0 else "nach dem Ende des Stichtags.",
        rechnung.zum_teilbestand(),
    )


def zur_sensitivitaet(rechnung: Alterungsrueckstellung) -> str:
    return sentences(
        "Der Rechnungszins ändert sich um Prozentpunkte, die anderen Grundlagen um Prozent ihres Wertes.",
        rechnung.zum_teilbestand(),
    )


def ergebnis(rechnung: Alterungsrueckstellung, ergebnis: AlterungsrueckstellungErgebnis) -> str:
    formats, kennzahlen, anzahl = rechnung.formats, ergebnis.kennzahlen, ergebnis.alter.anzahl_negativ.sum()
    return sentences(
        f"Die Alterungsrückstellung zum {formats.date(rechnung.parameter.stichtag)} beträgt",
        f"nach dem Näherungsverfahren {formats.money(kennzahlen['rueckstellung'])}.",
        f"Darin sind {formats.money(kennzahlen['negative_rueckstellung'])} aus {in_vertraegen(formats, anzahl)} "
        "mit negativer Rückstellung verrechnet."
        if anzahl
        else "Keine Einzelrückstellung ist negativ.",
        rechnung.zum_teilbestand(),
    )
