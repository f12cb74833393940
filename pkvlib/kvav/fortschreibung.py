"""Carrying contracts from the day on which their premiums were paid to a later one, by planned changes only.

`jahre` is the number of years by which the insured have aged in between, and `werte` are the values of the bases that
the premiums rest on.
"""

import numpy as np
import pandas as pd

from pkvlib.kvav import praemien
from pkvlib.kvav.bestand import Ages, Bestand, Columns
from pkvlib.kvav.rechenwerte import Rechenwerte
from pkvlib.kvav.umstufung import Array, im_alter
from pkvlib.model import Bases

_RUNDUNG = 0.005  # by which a monthly premium for one unit of benefit may have been rounded down


def risikobeitrag(bestand: Bestand, werte: Rechenwerte, jahre: int) -> Array:
    """Someone who has reached the next step of a risk premium, or the next unit, pays its premium (§ 10(4) KVAV)."""
    B = werte.bruttopraemie
    stufe = im_alter(B, np.maximum(B.index - jahre, B.index[0])) != B
    tarifbeitrag = praemien.monatsbeitrag(werte.tarifpraemie(bestand))
    return np.where(bestand.je_vertrag(stufe) | bestand.aufrueckend, tarifbeitrag, bestand.monatsbeitrag)


def mit_zuschlagsstufen(bestand: Bestand, werte: Rechenwerte, jahre: int) -> Bestand:
    """Returns the contracts with each premium reset where a loading has stepped, so that the reserve stays."""
    if not (jahre and werte.stufenalter()):
        return bestand
    damals = werte.mit_zuschlaegen(np.array(bestand.ages) - jahre)
    stufe = (damals.zuschlagssatz != werte.zuschlagssatz) | (damals.zuschlag_absolut != werte.zuschlag_absolut)

    def umgestellt(teil: Bestand) -> Columns:
        V = damals.rueckstellung(teil, 12 * teil.monatsbeitrag)
        neu = praemien.monatsbeitrag(werte.praemie(teil, V).clip(0))
        return {"monatsbeitrag": np.where(teil.je_vertrag(stufe), neu, teil.monatsbeitrag)}

    return bestand.mit(umgestellt)


def aufrueckalter(bestand: Bestand, jahre: int) -> Ages:
    """The age at which each contract came to this unit, if it is `aufrueckend`.

    The optional column `bisher_bis` has the last age of the unit that was left, which may overlap with this one.
    """
    zuletzt = np.maximum(bestand.alter - jahre, bestand.columns.get("bisher_bis", 0))
    return np.clip(zuletzt + 1, bestand.ages[0], bestand.alter)


def mit_aufrueckenden(bestand: Bestand, werte: Rechenwerte, jahre: int) -> Bestand:
    """Returns the contracts with those who have left a risk premium as new business of the age at which they did.

    Only those who move up in the present year stay `aufrueckend`: the others have since built a reserve, and have
    taken the steps of the loadings.
    """
    if not (zeilen := np.flatnonzero(bestand.aufrueckend)).size:
        return bestand
    neue = bestand[zeilen]
    eintritt = aufrueckalter(neue, jahre)
    beitrag = praemien.monatsbeitrag(neue.umfang * im_alter(werte.bruttopraemie, eintritt))
    neue, dauer = neue.neben(eintrittsalter=eintritt, monatsbeitrag=beitrag.copy()), neue.alter - eintritt
    for seither in np.unique(dauer):
        beitrag[dauer == seither] = mit_zuschlagsstufen(neue[dauer == seither], werte, int(seither)).monatsbeitrag
    eigene = {"monatsbeitrag": beitrag, "aufrueckend": dauer == 0, "eintrittsalter": eintritt}
    spalten = {name: np.array(bestand.columns[name]) for name in eigene if name in bestand.columns}
    for name, spalte in spalten.items():
        spalte[zeilen] = eigene[name]
    return bestand.neben(**spalten)


def fortgeschrieben(bestand: Bestand, grundlagen: Bases, werte: Rechenwerte, jahre: int) -> Bestand:
    """Returns the contracts with the `monatsbeitrag` that they pay after all planned changes."""
    if grundlagen.risikobeitrag:
        return bestand.neben(monatsbeitrag=bestand.rechne(risikobeitrag, werte, jahre))
    return mit_aufrueckenden(mit_zuschlagsstufen(bestand, werte, jahre), werte, jahre)


def hoechste_rueckstellung(grundlagen: Bases) -> pd.Series:
    """By age, more than anybody can have built: all gross premiums from the first age to this one, with no claims.

    They are accumulated with interest and with what those who left have passed on.
    """
    B, summe, werte = praemien.praemienstaffel(grundlagen).bruttopraemie.iloc[0], 0.0, []
    for d in praemien.ausscheidefaktor(grundlagen):
        werte.append(summe + B)
        summe = (summe + B) / d if d > 1e-9 and summe < 1e15 else np.inf
    return pd.Series(werte, grundlagen.profil.index)


def unmoegliche_rueckstellung(bestand: Bestand, grundlagen: Bases, werte: Rechenwerte) -> pd.Series:
    """By age, the number of contracts whose premium is so low that it implies more than `hoechste_rueckstellung`."""
    grenze = im_alter(hoechste_rueckstellung(grundlagen), werte.bedarf.index)
    mindestbeitrag = ((werte.bedarf - grenze) / werte.beitragsbarwert / 12 - _RUNDUNG).clip(lower=0)
    if "mitgebrachter_wert" in bestand.angaben:
        bestand = bestand[bestand.zahl("mitgebrachter_wert", 0.0) == 0]
    zu_niedrig = bestand.summen(
        lambda teil: {"anzahl": teil.monatsbeitrag < teil.umfang * teil.je_vertrag(mindestbeitrag)}
    )
    return zu_niedrig.anzahl
