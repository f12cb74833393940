"""The quantities and sentences of the chapter on the balance-sheet reserve."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pkvlib.wording import Headline, Quantity, sentences
from pkvlib.wording.grundlagen import outside_kvav
from pkvlib.wording.quantities import RUECKSTELLUNG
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
    formats, grundlagen = rechnung.formats, rechnung.grundlagen
    vertraege = formats.count(len(rechnung.bestand), "Vertrag", "Verträge")
    return sentences(
        f"Zum {formats.date(rechnung.parameter.stichtag)} umfasst die Einheit {vertraege}.",
        f"Es gelten die Rechnungsgrundlagen vom {formats.date(grundlagen.start)}",
        f"mit dem Rechnungszins {formats.percent(grundlagen.rechnungszins)}.",
        f"Die Rückstellung beträgt {formats.money(summen.rueckstellung.sum())}.",
        rechnung.tarif.kosten_auf_eintrittspraemie
        and "Prozentuale Kostenzuschläge werden nur bis zur Tarifprämie des ursprünglichen Eintrittsalters abgezogen "
        "(§ 8 Abs. 4 Satz 4 KVAV).",
        grundlagen.profilausgleich and f"Das Profil ist ab dem Alter {grundlagen.grenzalter} konstant gehalten.",
        outside_kvav(rechnung.tarif),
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
    )


def hauptergebnisse(rechnung: Alterungsrueckstellung, rueckstellung: float) -> Iterator[Headline]:
    yield Headline("Alterungsrückstellung", rechnung.formats.money(rueckstellung, 0), overview=rueckstellung)
    yield Headline("Bilanzstichtag", rechnung.formats.date(rechnung.parameter.stichtag))
