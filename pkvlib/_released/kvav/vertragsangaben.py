"""Release 1.0 took contracts as a DataFrame here. They are now a pkvlib.kvav.bestand.Bestand."""

from datetime import date

import numpy as np
import pandas as pd

from pkvlib.kvav import gleichartigkeit, rechenwerte
from pkvlib.kvav.bestand import Ages, Bestand, Mask
from pkvlib.kvav.rechenwerte import Rechenwerte
from pkvlib.kvav.umstufung import Array
from pkvlib.model import Bases, Tariff, Unit


def als_bestand(v: pd.DataFrame, t: Tariff | None = None) -> Bestand:
    columns = {name: v[name].to_numpy() if name in v else np.zeros(len(v)) for name in ("alter", "monatsbeitrag")}
    bestand = Bestand(Unit.ages, columns, v)
    return bestand.neben(umfang=bestand.zahl("umfang", 1.0) if t and t.tagegeld else np.ones(len(v)))


def zahl(v: pd.DataFrame, spalte: str, sonst: Array | float = np.nan) -> Array:
    return als_bestand(v).zahl(spalte, sonst)


def merkmal(v: pd.DataFrame, spalte: str) -> Mask:
    return als_bestand(v).merkmal(spalte)


def datum(v: pd.DataFrame, spalte: str, stichtag: date) -> pd.Series:
    return als_bestand(v).datum(spalte, stichtag)


def verweigere(v: pd.DataFrame, falsch: Mask | pd.Series, grund: str) -> None:
    als_bestand(v).verweigere(falsch, grund)


def eintrittsalter(v: pd.DataFrame, g: Bases) -> Ages:
    return als_bestand(v).urspruengliches_eintrittsalter(g.ages[0])


def umfang(v: pd.DataFrame, t: Tariff) -> Array:
    return als_bestand(v, t).umfang


def bewertung(v: pd.DataFrame, t: Tariff, g: Bases, umfang: Array) -> tuple[Rechenwerte, Bestand]:
    return Rechenwerte.des_tarifs(t, g), als_bestand(v).versichert_in(t, g, umfang)


def rueckstellung(v: pd.DataFrame, t: Tariff, g: Bases) -> Array:
    return rechenwerte.vorhandene_rueckstellung(als_bestand(v, t), t, g)


def gegenstueck(t: Tariff, e: Unit, anderer: Tariff, name: str | None, parameter: str) -> Unit:
    return gleichartigkeit.gegenstueck(t, e, anderer, name, parameter)


def versicherbar(v: pd.DataFrame, e: Unit) -> Mask:
    return als_bestand(v).versicherbar(e)
