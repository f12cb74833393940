"""§ 14 KVAV: the value that someone takes to another insurer.

`v` is the contracts of one unit. Each stands for its person, whose cover may have parts in further tariffs.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from enum import IntEnum

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pkvlib.kvav import altvertraege, praemien
from pkvlib.kvav import vertragsangaben as angaben
from pkvlib.kvav.umstufung import Array, je_vertrag
from pkvlib.kvav.vertragsangaben import Ages, Mask
from pkvlib.model import Bases, InputError, Tariff

JAHRE_DER_VERTEILUNG = 5  # § 14(1) Satz 2


class Fall(IntEnum):
    NEUVERTRAG = 0  # § 14(1)
    IN_DEN_BASISTARIF = 1  # § 14(5) Satz 1, by paragraph 2
    ZUM_DRITTEN = 2  # § 14(5) Satz 2, by paragraph 1
    SEIT_DEM_WECHSEL = 3  # § 14(4)
    OHNE_WERT = 4  # § 14(4), never in a tariff with a transfer value
    PFLEGEPFLICHT = 5  # § 14(6)


def faelle(v: pd.DataFrame, t: Tariff, stichtag: date, in_basistarif: bool) -> Ages:
    """Each contract's `Fall`."""
    if t.art == "pflegepflicht":
        return np.full(len(v), Fall.PFLEGEPFLICHT)
    alt, gewechselt = altvertraege.altvertrag(v), altvertraege.gewechselt(v, t, stichtag)
    if t.basistarif:
        zweiter_vertrag = gewechselt & ~angaben.merkmal(v, "dritter_versicherer")
        frei = in_basistarif & ~altvertraege.in_den_ersten_monaten(v, stichtag)
        regeln = {Fall.ZUM_DRITTEN: zweiter_vertrag & frei, Fall.SEIT_DEM_WECHSEL: zweiter_vertrag}
    else:
        regeln = {
            Fall.IN_DEN_BASISTARIF: alt & in_basistarif & altvertraege.darf_in_basistarif(v, stichtag),
            Fall.SEIT_DEM_WECHSEL: alt & gewechselt,
            Fall.OHNE_WERT: alt,
        }
    return np.select(list(regeln.values()), list(regeln), Fall.NEUVERTRAG)


def nach_absatz_1(fall: Ages) -> Mask:
    return (fall == Fall.NEUVERTRAG) | (fall == Fall.ZUM_DRITTEN)


@dataclass(frozen=True)
class Teil:
    """The cancelled contracts of one unit of one tariff."""

    t: Tariff
    einheit: str
    g: Bases
    v: pd.DataFrame
    zeile: Ages  # for each, the position of its person's contract in the first Teil


def weiterer_teil(erster: Teil, t: Tariff, einheit: str, g: Bases, v: pd.DataFrame) -> Teil:
    """Of a further tariff's contracts, those whose `person` has one in the first Teil."""
    for tarif, vertraege in ((erster.t, erster.v), (t, v)):
        if "person" not in vertraege:
            raise InputError(f"weitere_tarife needs the column person. Add it to the vertraege of {tarif.tarif}.")
    n = len(erster.v)
    codes = pd.factorize(pd.concat([erster.v.person, v.person]))[0]  # numbered as they first appear
    doppelt = np.bincount(codes[:n])[codes[:n]] > 1
    angaben.verweigere(erster.v, doppelt, f"the person has several rows in {erster.t.tarif}. Keep one for each person.")
    v, zeile = v[codes[n:] < n], codes[n:][codes[n:] < n]
    anders = v.geburtsjahr.to_numpy() != erster.v.geburtsjahr.to_numpy()[zeile]
    angaben.verweigere(v, anders, f"the person's geburtsjahr differs in {t.tarif} and {erster.t.tarif}. Correct one.")
    return Teil(t, einheit, g, v, zeile)


def je_person(teile: Sequence[Teil], wert: Callable[[Teil], Array]) -> Array:
    """The sum over a person's tariffs, for each contract of the first Teil."""
    summe = np.zeros(len(teile[0].v))
    for teil in teile:
        if len(teil.v):
            summe += np.bincount(teil.zeile, wert(teil), len(summe))
    return summe


def rueckstellung(teil: Teil) -> Array:
    """V_u; 0 past the bases' last age, as in the balance sheet."""
    return np.where(teil.v.alter > teil.g.endalter, 0.0, angaben.rueckstellung(teil.v, teil.t, teil.g))


def zuschlagsrueckstellung(teil: Teil) -> Array:
    """§ 14(1) Satz 1 Nr. 1."""
    return angaben.zahl(teil.v, "zuschlagsrueckstellung", 0.0)


def unverteilt(dauer: ArrayLike) -> Array:
    """The share of the acquisition costs not yet charged if they are spread evenly over five years.

    >>> unverteilt([0, 1, 5, 9]).tolist()
    [1.0, 0.8, 0.0, 0.0]
    """
    return np.maximum(0, 1 - np.asarray(dauer) / JAHRE_DER_VERTEILUNG)


def zillmerausgleich(teil: Teil) -> Array:
    """§ 14(1) Satz 2: V* − V."""
    if not teil.g.zillmermonate.any():
        return np.zeros(len(teil.v))
    x = angaben.eintrittsalter(teil.v, teil.g)
    return je_vertrag(teil.g.zillmermonate, x) * teil.v.monatsbeitrag.to_numpy() * unverteilt(teil.v.alter - x)


def mitgebrachter_wert(teil: Teil) -> Array:
    """§ 14(3): a value W brought in at entry lowers the net premium by W/a_x, so it has become W·a_u/a_x."""
    W = angaben.zahl(teil.v, "mitgebrachter_wert", 0.0)
    if teil.g.risikobeitrag or not W.any():
        return np.zeros(len(W))
    a = praemien.rentenbarwert(teil.g)
    return W * je_vertrag(a, teil.v.alter) / je_vertrag(a, angaben.eintrittsalter(teil.v, teil.g))


def vor_dem_wechsel(teile: Sequence[Teil], fall: Ages) -> tuple[Array, Array]:
    """§ 14(4): the reserve and the surcharge reserve that an old contract had when it changed; 0 in other cases."""

    def zuschlag(teil: Teil) -> Array:
        sonst = np.where(zuschlagsrueckstellung(teil) > 0, np.nan, 0.0)
        return angaben.zahl(teil.v, "altvertrag_zuschlagsrueckstellung", sonst)

    def verlangt(spalte: str, wert: Callable[[Teil], Array]) -> Array:
        summe = np.where(fall == Fall.SEIT_DEM_WECHSEL, je_person(teile, wert), 0.0)
        angaben.verweigere(
            teile[0].v, np.isnan(summe), f"§ 14(4) KVAV needs {spalte}. Give it in each cancelled tariff."
        )
        return summe

    spalte = "altvertrag_rueckstellung"
    V = verlangt(spalte, lambda teil: angaben.zahl(teil.v, spalte))
    return V, verlangt("altvertrag_zuschlagsrueckstellung", zuschlag)


def uebertragungswert(zuschlag: Array, mitgebracht: Array, V: Array, V_fiktiv: Array) -> Array:
    """§ 14(1) Satz 1 and (3): neither the cap nor Zillmerung touches the value brought in."""
    return zuschlag + mitgebracht + np.maximum(0, np.minimum(V - mitgebracht, V_fiktiv))
