"""Now in pkvlib.kvav.anrechnung, on a Bestand."""

from collections.abc import Mapping
from datetime import date

import pandas as pd

from pkvlib._released.kvav.vertragsangaben import als_bestand
from pkvlib.kvav import anrechnung
from pkvlib.kvav.anrechnung import ARTEN_MIT_ERMAESSIGUNG, JAHRE_WIEDERHERSTELLUNG, rechnerischer_beitrag, untergrenze
from pkvlib.kvav.bestand import Mask
from pkvlib.kvav.umstufung import Array
from pkvlib.model import Bases, Tariff


def neuer_umfang(v: pd.DataFrame, t: Tariff, ziel: Tariff) -> Array:
    return anrechnung.neuer_umfang(als_bestand(v, t), t, ziel)


def entfallender_anteil(t: Tariff, ziel: Tariff, g: Bases, anteile: Mapping[str, pd.Series]) -> pd.Series:
    return anrechnung.entfallender_anteil(t, ziel, g, anteile)


def stornoanteil(v: pd.DataFrame, t: Tariff, ziel: Tariff, entfallend: pd.Series) -> Array:
    return anrechnung.stornoanteil(als_bestand(v, t), t, ziel, entfallend)


def gesperrte_rueckstellung(v: pd.DataFrame, t: Tariff, V: Array, stichtag: date) -> Array:
    return anrechnung.gesperrte_rueckstellung(als_bestand(v), t, V, stichtag)


def stellt_wieder_her(v: pd.DataFrame, t: Tariff, ziel: Tariff, stichtag: date) -> Mask:
    return anrechnung.stellt_wieder_her(als_bestand(v, t), t, ziel, stichtag)


def fruehere_gutschrift(v: pd.DataFrame, wiederhergestellt: Mask) -> Array:
    return anrechnung.fruehere_gutschrift(als_bestand(v), wiederhergestellt)


def ohne_untergrenze(v: pd.DataFrame, ziel: Tariff) -> Mask:
    return anrechnung.ohne_untergrenze(als_bestand(v), ziel)
