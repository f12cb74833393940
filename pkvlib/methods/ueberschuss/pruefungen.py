"""The checks on excess interest and the allocation to the RfB, each with its scope and its wording."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.kvav import ueberzins
from pkvlib.kvav.mindestzufuehrung import ABSATZ, Verminderung
from pkvlib.methods.ueberschuss.texte import GESCHAEFTE
from pkvlib.model import Finding
from pkvlib.wording import Verdicts

if TYPE_CHECKING:
    from pkvlib.methods.ueberschuss import Ueberschuss


def geschaeftsjahr(rechnung: Ueberschuss) -> Verdicts:
    """§ 27(6) KVAV: warns of a year to which the KVAV did not yet apply."""
    jahr, erstes = rechnung.parameter.geschaeftsjahr, ueberzins.ERSTES_GESCHAEFTSJAHR
    if jahr < erstes:
        text = f"Für {jahr} galt die Überschussverordnung; gerechnet ist dennoch nach der KVAV."
        yield Finding.warning("§ 27 Abs. 6 KVAV", jahr, erstes).worded("Geschäftsjahr", text)


def durchschnittszins(rechnung: Ueberschuss, zins: float) -> Verdicts:
    """Warns of a yield so far from zero that the amounts are likely to be in different units."""
    if abs(zins) > ueberzins.GLAUBHAFTER_ZINS:
        yield Finding.warning("§ 19 Abs. 1 KVAV", zins, ueberzins.GLAUBHAFTER_ZINS).worded(
            "Durchschnittszins",
            f"{rechnung.formats.percent(zins, 2)} sind ungewöhnlich.",
            f"Zu prüfen ist, ob alle Beträge in {rechnung.formats.currency} angegeben sind.",
        )


def unverteilter_rest(rechnung: Ueberschuss, restbetraege: pd.DataFrame) -> Verdicts:
    """§ 21(1) KVAV: warns of a rest that no one is old enough to receive."""
    if betrag := restbetraege.unverteilt.sum():
        yield Finding.warning("§ 21 Abs. 1 KVAV", betrag).worded(
            "Rest nicht verteilt",
            f"Für {rechnung.formats.money(betrag)} fehlt der Maßstab:",
            "In diesem Bestand hat niemand ab 65 eine Rückstellung.",
        )


def zufuehrung(rechnung: Ueberschuss, mindest: pd.DataFrame, verminderung: Verminderung | None) -> Verdicts:
    """§ 22 KVAV: each allocation against its minimum, and the duties that follow from a shortfall."""
    if mindest.empty:
        text = "Die Beträge der Nachweisung 231 (Parameter nachweisung_231) sind nicht angegeben."
        yield Finding.of("§ 22 Abs. 1 KVAV", None).worded("Mindestzuführung", text)
        return
    fehlbetrag = mindest.unterschreitung.sum()
    gedeckt = verminderung.deckt(fehlbetrag) if verminderung else False
    for geschaeft, zeile in mindest.iterrows():
        yield _mindestzufuehrung(rechnung, geschaeft, zeile, gedeckt)
    if fehlbetrag:
        yield from _ruecklagen(rechnung, fehlbetrag, verminderung)
        yield _aufsicht(rechnung.parameter.aufsicht_unterrichtet)


def _mindestzufuehrung(rechnung: Ueberschuss, geschaeft: str, zeile: pd.Series, gedeckt: bool | None) -> Finding:
    money, minimum, fehlt = rechnung.formats.money, zeile.mindestzufuehrung, zeile.unterschreitung
    regel, gegenstand = f"§ 22 Abs. {ABSATZ[geschaeft]} KVAV", f"Mindestzuführung, {GESCHAEFTE[geschaeft]}"
    verlangt = f"Zuzuführen sind mindestens {money(minimum)};"
    if pd.isna(zeile.zufuehrung):
        text = "die Zuführung (Parameter zufuehrung) ist nicht angegeben."
        return Finding.of(regel, None, limit=minimum).worded(gegenstand, verlangt, text)
    urteil = {True: "zulässig", False: "nicht als zulässig dargelegt", None: "mangels Angaben nicht geprüft"}[gedeckt]
    return Finding.of(regel, gedeckt if fehlt else True, zeile.zufuehrung, minimum).worded(
        gegenstand,
        f"{verlangt} zugeführt werden {money(zeile.zufuehrung)}.",
        fehlt and f"Die Unterschreitung um {money(fehlt)} ist {urteil} (Abs. 4 und 5).",
    )


def _ruecklagen(rechnung: Ueberschuss, fehlbetrag: float, verminderung: Verminderung | None) -> Verdicts:
    money, verwendung = rechnung.formats.money, rechnung.parameter.verwendung
    if verwendung and verminderung and not verminderung.nach_absatz_5:
        ruecklagen = verwendung[rechnung.parameter.geschaeftsjahr]["gewinnruecklagen"]
        yield Finding.at_least("§ 22 Abs. 4 Satz 3 KVAV", ruecklagen, round(fehlbetrag, 2)).worded(
            "Zuweisung zu den Rücklagen",
            f"Den Rücklagen sind {money(fehlbetrag)} zuzuweisen; eingestellt werden {money(ruecklagen)}.",
        )


def _aufsicht(unterrichtet: bool | None) -> Finding:
    stand = {
        True: "Das ist geschehen.",
        False: "Das ist nicht geschehen.",
        None: "Der Parameter aufsicht_unterrichtet fehlt.",
    }
    text = f"Die Aufsicht ist vorab über die Unterschreitung zu unterrichten. {stand[unterrichtet]}"
    return Finding.of("§ 22 Abs. 7 KVAV", unterrichtet).worded("Unterrichtung der Aufsicht", text)
