"""Now in pkvlib.kvav.uebertragungsgrenze, on a Bestand."""

from collections.abc import Sequence
from datetime import date

import pandas as pd
from numpy.typing import ArrayLike

from pkvlib._released.kvav.uebertragungswert import Teil, _als_teil
from pkvlib._released.kvav.vertragsangaben import als_bestand
from pkvlib.kvav import uebertragungsgrenze
from pkvlib.kvav.bestand import Ages, Mask
from pkvlib.kvav.uebertragungsgrenze import VERGLEICHSTAG, ZILLMERMONATE_2009
from pkvlib.kvav.umstufung import Array
from pkvlib.model import Bases, Tariff, Unit


def nach_staffel(basis: Bases, x: ArrayLike, u: ArrayLike) -> Array:
    return uebertragungsgrenze.nach_staffel(uebertragungsgrenze.staffel_mit_zillmerpraemie(basis), x, u)


def anrechenbares_alter(teile: Sequence[Teil], gesucht: Mask) -> Array:
    return uebertragungsgrenze.anrechenbares_alter([_als_teil(teil) for teil in teile], gesucht)


def zu_berechnen(teil: Teil, fall: Ages) -> Mask:
    return uebertragungsgrenze.zu_berechnen([_als_teil(teil)], fall)


def fiktives_eintrittsalter(teile: Sequence[Teil], fall: Ages) -> Array:
    return uebertragungsgrenze.fiktives_eintrittsalter([_als_teil(teil) for teil in teile], fall)


def berechnet(v: pd.DataFrame, fall: Ages, x: Array, basistarif: Tariff, einheit: Unit, stichtag: date) -> Array:
    return uebertragungsgrenze.fiktive_rueckstellung(als_bestand(v), fall, x, basistarif, einheit, stichtag)
