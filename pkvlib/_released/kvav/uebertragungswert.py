"""Now in pkvlib.kvav.uebertragung, on a Bestand."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from pkvlib._released.kvav.vertragsangaben import als_bestand
from pkvlib.kvav import uebertragung
from pkvlib.kvav.bestand import Ages
from pkvlib.kvav.uebertragung import JAHRE_DER_VERTEILUNG, Fall, nach_absatz_1, uebertragungswert, unverteilt
from pkvlib.kvav.umstufung import Array
from pkvlib.model import Bases, Tariff


@dataclass(frozen=True)
class Teil:
    t: Tariff
    einheit: str
    g: Bases
    v: pd.DataFrame
    zeile: Ages


def _als_teil(teil: Teil) -> uebertragung.Teil:
    return uebertragung.Teil(teil.t, teil.einheit, teil.g, als_bestand(teil.v, teil.t), teil.zeile)


def faelle(v: pd.DataFrame, t: Tariff, stichtag: date, in_basistarif: bool) -> Ages:
    return uebertragung.faelle(als_bestand(v), t, stichtag, in_basistarif)


def weiterer_teil(erster: Teil, t: Tariff, einheit: str, g: Bases, v: pd.DataFrame) -> Teil:
    nummeriert = als_bestand(v).neben(nummer=np.arange(len(v)))
    teil = uebertragung.weiterer_teil(_als_teil(erster), t, einheit, g, nummeriert)
    return Teil(t, einheit, g, v.iloc[teil.bestand.nummer], teil.zeile)


def je_person(teile: Sequence[Teil], wert: Callable[[Teil], Array]) -> Array:
    gegeben = {_als_teil(teil): teil for teil in teile}
    return uebertragung.je_person(list(gegeben), lambda teil: wert(gegeben[teil]))


def rueckstellung(teil: Teil) -> Array:
    return uebertragung.rueckstellung_bei_kuendigung(_als_teil(teil))


def zuschlagsrueckstellung(teil: Teil) -> Array:
    return uebertragung.zuschlagsrueckstellung(_als_teil(teil))


def zillmerausgleich(teil: Teil) -> Array:
    """On the bases `teil.g` alone, whatever held at entry."""
    return uebertragung.zillmerausgleich(replace(_als_teil(teil), tarif=replace(teil.t, grundlagen={})))


def mitgebrachter_wert(teil: Teil) -> Array:
    return uebertragung.mitgebrachter_wert(_als_teil(teil))


def vor_dem_wechsel(teile: Sequence[Teil], fall: Ages) -> tuple[Array, Array]:
    neue = [_als_teil(teil) for teil in teile]
    return uebertragung.rueckstellung_beim_wechsel(neue, fall), uebertragung.zuschlag_beim_wechsel(neue, fall)
