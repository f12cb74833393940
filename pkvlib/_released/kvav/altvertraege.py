"""Now in pkvlib.kvav.altbestand, on a Bestand."""

from datetime import date

import pandas as pd

from pkvlib._released.kvav.vertragsangaben import als_bestand
from pkvlib.kvav import altbestand
from pkvlib.kvav.altbestand import ALTER_BASISTARIF, ENDE_DER_WECHSELFRIST, MONATE_IM_BASISTARIF, NEUES_RECHT
from pkvlib.kvav.bestand import Mask
from pkvlib.model import Tariff


def altvertrag(v: pd.DataFrame) -> Mask:
    return altbestand.altvertrag(als_bestand(v))


def darf_in_basistarif(v: pd.DataFrame, stichtag: date) -> Mask:
    return altbestand.darf_in_basistarif(als_bestand(v), stichtag)


def gewechselt(v: pd.DataFrame, t: Tariff, stichtag: date) -> Mask:
    return altbestand.gewechselt(als_bestand(v), t, stichtag)


def in_den_ersten_monaten(v: pd.DataFrame, stichtag: date) -> Mask:
    return altbestand.in_den_ersten_monaten(als_bestand(v), stichtag)
