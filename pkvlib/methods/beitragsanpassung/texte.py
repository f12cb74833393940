"""The sentences of the chapter on an adjustment."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pkvlib.inputs.data import stand as stand_der_beitraege
from pkvlib.kvav import grenzen
from pkvlib.kvav.limitierung import Limits
from pkvlib.methods.beitragsanpassung import tabellen
from pkvlib.wording import Formats, Headline, sentences, tex
from pkvlib.wording.grundlagen import outside_kvav
from pkvlib.wording.vertraege import fuer_vertraege, in_vertraegen

if TYPE_CHECKING:
    from pkvlib.methods.beitragsanpassung import Beitragsanpassung, Zwischenstand


def beitrag(rechnung: Beitragsanpassung) -> str:
    """What the chapter calls the amount that it compares."""
    return "Zahlbeitrag" if rechnung.mit_profilausgleich else "Monatsbeitrag"


def beitraege(rechnung: Beitragsanpassung) -> str:
    return beitrag(rechnung).replace("beitrag", "beiträge")


def _mittel(formats: Formats, stand: Zwischenstand, spalte: str) -> str:
    return formats.money(stand.zahlungen[spalte].sum() / len(stand.bestand))


def _aenderung(formats: Formats, stand: Zwischenstand, spalte: str) -> str:
    """Against the old payments: in per cent, or as the mean amount if those are all 0."""
    if (anteil := stand.aenderung(spalte)) is not None:
        return formats.percent(anteil, 2, sign=True)
    return formats.money(
        (stand.zahlungen[spalte] - stand.zahlungen.monatsbeitrag).sum() / len(stand.bestand), sign=True
    )


def ueberblick(rechnung: Beitragsanpassung, anpassung: Zwischenstand) -> str:
    formats = rechnung.formats
    aufrueckend = int(np.count_nonzero(anpassung.bestand.aufrueckend))
    wer = formats.count(aufrueckend, "Person, die", "Personen, die")
    tag, anteil = formats.date(rechnung.grundlagen.start), formats.exact(rechnung.jahresanteil, 0, 4)
    return sentences(
        f"Die Anpassung zum {tag} betrifft {fuer_vertraege(formats, len(anpassung.bestand))}.",
        f"Der mittlere {beitrag(rechnung)} beträgt bisher {_mittel(formats, anpassung, 'monatsbeitrag')}",
        f"und künftig {_mittel(formats, anpassung, 'monatsbeitrag_neu')}",
        f"({_aenderung(formats, anpassung, 'monatsbeitrag_neu')}), vor jeder Entlastung.",
        aufrueckend and f"Darin enthalten: {wer} in diese Einheit {'aufrückt' if aufrueckend == 1 else 'aufrücken'}.",
        rechnung.jahresanteil and f"Die Barwerte sind linear auf das Alter {tex('u')} + {anteil} interpoliert.",
        outside_kvav(rechnung.tarif),
    )


def profilausgleich(rechnung: Beitragsanpassung, anpassung: Zwischenstand) -> str:
    if not rechnung.mit_profilausgleich:
        return ""
    formats, mittel = rechnung.formats, anpassung.summen.sum() / len(anpassung.bestand)
    return sentences(
        f"Im Mittel beträgt der Monatsbeitrag bisher {formats.money(mittel.monatsbeitrag)}",
        f"und künftig {formats.money(mittel.monatsbeitrag_neu)};",
        f"der Nachlass darauf bisher {formats.money(mittel.nachlass_alt)}",
        f"und künftig {formats.money(mittel.nachlass_neu)}.",
    )


def kostensaetze(rechnung: Beitragsanpassung) -> Iterator[str]:
    """The old and the new κ, under § 8(4) Satz 4 KVAV."""
    formats, symbol = rechnung.formats, tex(r"\kappa")
    for wann, werte in {"Bisher": rechnung.alt, "Künftig": rechnung.neu}.items():
        if werte.kostensatz is not None:
            kappa = werte.kostensatz.round(9)
            stufen = (f"{formats.percent(satz)} ab dem Alter {ab}" for ab, satz in kappa[kappa.diff() != 0].items())
            yield f"{wann} beträgt {symbol} {formats.listing(stufen)}."


def eigene_mittel(rechnung: Beitragsanpassung, verwendet: pd.Series, neu: pd.Series, entlastet: pd.Series) -> str:
    formats = rechnung.formats
    vorhanden = rechnung.vertraege.entlastungsmittel.sum() if "entlastungsmittel" in rechnung.vertraege else 0.0
    anzahl = int((entlastet < neu).sum())
    senkung = (neu.sum() - entlastet.sum()) / anzahl if anzahl else 0.0
    return sentences(
        (vorhanden or anzahl)
        and f"Von Mitteln in Höhe von {formats.money(vorhanden)} werden {formats.money(verwendet.sum())} verwendet.",
        anzahl and f"Sie senken den Monatsbeitrag in {in_vertraegen(formats, anzahl)}",
        anzahl and f"um durchschnittlich {formats.money(senkung)}.",
        (vorhanden or anzahl) and rechnung.zum_teilbestand(),
    )


def limitierung(rechnung: Beitragsanpassung, entlastung: Zwischenstand, limits: Limits) -> str:
    if not tabellen.limitiert(entlastung, limits):
        return ""
    formats, summen, budget = rechnung.formats, entlastung.summen, rechnung.parameter.limitierungsbudget
    anzahl, kosten = summen.anzahl_limitiert.sum(), summen.einmalbeitrag.sum()
    wirkung = sentences(
        f"Die Limitierung greift in {in_vertraegen(formats, anzahl)} und kostet einmalig {formats.money(kosten)}.",
        rechnung.zum_teilbestand(),
        f"Der mittlere {beitrag(rechnung)} beträgt danach {_mittel(formats, entlastung, 'monatsbeitrag_limitiert')}",
        f"({_aenderung(formats, entlastung, 'monatsbeitrag_limitiert')}).",
        not rechnung.mit_rueckstellung and "Bei einem Risikobeitrag ist damit ein Jahr finanziert.",
    )
    return sentences(
        budget is not None
        and kosten <= budget + 0.005
        and f"Es gelten die niedrigsten Limits, für die das Budget von {formats.money(budget)} reicht.",
        wirkung if anzahl else "Die Limitierung greift in keinem Vertrag.",
    )


def zu_den_limits(stufen: pd.DataFrame) -> str:
    return "Ein Strich bedeutet: kein Limit." if stufen.isna().any(axis=None) else ""


def zu_den_altersgruppen(rechnung: Beitragsanpassung, staende: dict[str, str]) -> str:
    return sentences(
        "monatsbeitrag_limitiert" in staende and "Die Änderung gilt nach allen Entlastungen.",
        rechnung.bestand.aufrueckend.any() and "Das Aufrücken ist enthalten.",
        rechnung.zum_teilbestand(),
    )


def zuschlaege(rechnung: Beitragsanpassung, neu: pd.DataFrame) -> Iterator[str]:
    formats = rechnung.formats
    if "risikozuschlag_neu" in neu and (anzahl := np.count_nonzero(bisher := rechnung.bestand.risikozuschlag)):
        yield sentences(
            f"Risikozuschläge gibt es in {in_vertraegen(formats, int(anzahl))}. Sie betragen im Jahr bisher",
            f"{formats.money(bisher.sum())} und künftig {formats.money(neu.risikozuschlag_neu.sum())}.",
            rechnung.zum_teilbestand(),
        )
    if "zuschlag_149" in neu:
        zahler, summe = int(np.count_nonzero(neu.zuschlag_149)), formats.money(neu.zuschlag_149.sum())
        betrag = f" und beträgt künftig zusammen {summe} im Monat" if zahler else ""
        yield sentences(
            f"Der gesetzliche Zuschlag fällt in {in_vertraegen(formats, zahler)} an{betrag}.",
            zahler and rechnung.zum_teilbestand(),
        )


def gestaffelte_zuschlaege(
    rechnung: Beitragsanpassung, entlastung: Zwischenstand, ab_65: pd.DataFrame
) -> Iterator[str]:
    formats, summen, ende = rechnung.formats, entlastung.summen, grenzen.ENDE_DER_ZUSCHLAEGE
    if rechnung.mit_rueckstellung and (stufen := rechnung.alt.stufenalter()):
        yield sentences(
            f"Die bisherigen Zuschläge ändern sich im Alter {formats.ranges(stufen)};",
            f"das betrifft im Jahr der Anpassung {fuer_vertraege(formats, summen.anzahl[stufen].sum())}.",
            "Der bisherige Beitrag wird dort zuerst umgestellt und dann angepasst."
            if rechnung.parameter.beitraege_vom_vorjahr
            else "Das ist im Stand der Beiträge oder in ihrer Fortschreibung enthalten."
            if stand_der_beitraege(rechnung.tarif)
            else "Der bisherige Beitrag gilt dort als schon umgestellt (Parameter beitraege_vom_vorjahr).",
        )
    if not ab_65.empty and (juengere := summen.anzahl.loc[: ende - 1].sum()):
        aenderung = (ab_65.monatsbeitrag_ab_65.sum() - summen.monatsbeitrag_limitiert.sum()) / juengere
        yield sentences(
            f"Auf den neuen Grundlagen ändert sich der Monatsbeitrag der Jüngeren im Alter {ende} im Mittel um",
            f"{formats.money(aenderung, sign=True)}.",
        )


def ergebnis(rechnung: Beitragsanpassung, entlastung: Zwischenstand) -> str:
    formats, summen = rechnung.formats, entlastung.zahlungen
    bisher, neu, zu_zahlen = (summen[f"monatsbeitrag{stand}"].sum() for stand in ("", "_neu", "_limitiert"))
    aenderung = _aenderung(formats, entlastung, "monatsbeitrag_limitiert")
    return sentences(
        f"Die {beitraege(rechnung)} betragen zusammen bisher {formats.money(bisher)} und künftig {formats.money(neu)}.",
        zu_zahlen != neu and f"Nach allen Entlastungen sind {formats.money(zu_zahlen)} zu zahlen ({aenderung}).",
        rechnung.zum_teilbestand(),
    )


def hauptergebnisse(rechnung: Beitragsanpassung, entlastung: Zwischenstand, limits: Limits) -> Iterator[Headline]:
    """The change before own funds and limits, and the one that the insured pay."""
    for label, spalte, wann in (
        ("Mittlere Beitragsänderung", "monatsbeitrag_neu", "vor"),
        ("Zu zahlende Änderung", "monatsbeitrag_limitiert", "nach"),
    ):
        text = f"{_aenderung(rechnung.formats, entlastung, spalte)} {wann} Entlastung"
        yield Headline(label, text, entlastung.aenderung(spalte))
    if tabellen.limitiert(entlastung, limits):
        yield rechnung._summe("Limitierungskosten", entlastung.summen.einmalbeitrag.sum(), overview=True)
