"""The duties that go with the balance-sheet reserve. None of them can be checked from contracts and bases."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pkvlib.kvav import praemien, ueberzins
from pkvlib.model import Duty, Finding

if TYPE_CHECKING:
    from pkvlib.methods.alterungsrueckstellung import Alterungsrueckstellung

GLEICHE_GRUNDLAGEN = Duty(
    "§ 3 KVAV", "", "Gleiche Rechnungsgrundlagen", "Prämie und Alterungsrückstellung beruhen auf denselben Grundlagen"
)
ALLE_VERTRAEGE = Duty(
    "§ 18 KVAV",
    "Satz 1",
    "Summe der Einzelrückstellungen",
    "Zugrunde liegt die Summe der Einzelrückstellungen aller Verträge am Abschlussstichtag",
)
BILANZ = Duty(
    "§ 146 Abs. 1 VAG", "Nr. 2", "Bildung der Rückstellung", "Die Alterungsrückstellung wird nach § 341f HGB gebildet"
)
ZUSCHLAG = Duty(
    "§ 149 VAG",
    "Satz 2",
    "Rückstellung aus dem Zuschlag",
    "Der gesetzliche Zuschlag wird der Alterungsrückstellung jährlich zugeführt",
)
DIREKTGUTSCHRIFT = Duty(
    "§ 150 Abs. 2 VAG",
    "Satz 1 bis 3",
    "Rückstellung aus Direktgutschriften",
    "Die Direktgutschrift wird der Alterungsrückstellung jährlich zugeschrieben",
)
NOTLAGE = Duty(
    "§ 153 Abs. 2 VAG",
    "Satz 6",
    "Entnahme im Notlagentarif",
    "Bis zu 25 % der Prämie des Notlagentarifs werden der Alterungsrückstellung entnommen",
)


def offene_pflichten(rechnung: Alterungsrueckstellung) -> Iterator[Finding]:
    """§ 146(1) Nr. 2 VAG also holds for cover that is not substitutive (§ 147), and for compulsory care (§ 148)."""
    tarif = rechnung.tarif
    if tarif.swiss:
        return
    if tarif.under_kvav and tarif.notlagentarif:
        yield NOTLAGE.unchecked("Die Rückstellung aus dem bisherigen Tarif ist nicht gerechnet.")
    if rechnung.grundlagen.risikobeitrag:
        return
    if tarif.under_kvav:
        yield GLEICHE_GRUNDLAGEN.unchecked(
            "Dass die gezahlten Beiträge auf den Grundlagen der Tarifdatei beruhen, ist angenommen."
        )
        yield ALLE_VERTRAEGE.unchecked(
            "Die Verträge sind nur ein Teil des Bestands in der Statistik."
            if rechnung.anteil_am_bestand is not None
            else "Ob die Daten den ganzen Bestand dieses Tages enthalten, zeigen sie nicht."
        )
    yield BILANZ.unchecked("Der Betrag in der Bilanz liegt nicht vor.")
    if (erhoben := praemien.erhebt_zuschlag_149(tarif)) is not False:
        yield ZUSCHLAG.unchecked(
            "Dieser Teil der Rückstellung ist nicht gerechnet.",
            erhoben is None and "Die Pflicht besteht nur, wenn der Tarif substitutiv ist.",
        )
    if tarif.art not in ueberzins.OHNE_GUTSCHRIFT:
        yield DIREKTGUTSCHRIFT.unchecked("Dieser Teil der Rückstellung ist nicht gerechnet.")
