"""The cap on a transfer value: the reserve that the Basistarif would have built (§ 14(1), (2) and (4) KVAV)."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pkvlib.kvav import praemien
from pkvlib.kvav import vertragsangaben as angaben
from pkvlib.kvav.uebertragungswert import Fall, Teil, je_person, nach_absatz_1
from pkvlib.kvav.umstufung import Array, je_vertrag
from pkvlib.kvav.vertragsangaben import Ages, Mask
from pkvlib.model import Bases, InputError, Tariff, Unit, cents

ZILLMERMONATE_2009 = 3.0  # § 14(2) Satz 4
VERGLEICHSTAG = date(2009, 1, 8)  # § 14(2) Satz 5


def nach_staffel(basis: Bases, x: ArrayLike, u: ArrayLike) -> Array:
    """V_u of someone who entered at x, or at the first age of the bases, and pays b_x."""
    s = praemien.praemienstaffel(basis)
    Z = praemien.zillmerpraemie(12 * s.monatsbeitrag, praemien.zuschlagssatz(basis), basis.zuschlag_absolut)
    A, a = (je_vertrag(barwert, u) for barwert in (s.leistungsbarwert, s.rentenbarwert))
    return praemien.rueckstellung(A, a, je_vertrag(Z, np.maximum(x, basis.ages[0])))


def _grundlagen_2009(t: Tariff, einheit: str, ausweg: str) -> Bases:
    if not any(start <= VERGLEICHSTAG for start in t.grundlagen):
        raise InputError(
            f"{t.path.name} ({t.tarif}): § 14(2) KVAV needs the bases in force on {VERGLEICHSTAG}. "
            f"Add them under grundlagen, or give the column {ausweg}."
        )
    return t.bases(einheit, VERGLEICHSTAG)


def _gezillmert(g: Bases, monate: float) -> Bases:
    return g.replace(zillmermonate=pd.Series(monate, g.zillmermonate.index))


def anrechenbares_alter(teile: Sequence[Teil], gesucht: Mask) -> Array:
    """§ 14(2) Satz 5, unless the column of that name says; NaN where not `gesucht`.

    It is the last entry age up to which new business paid no more, in all the person's tariffs of 2009 together,
    than the person did; at most the age in 2009, and at least the unit's first.
    """
    v, erstes = teile[0].v, teile[0].g.ages[0]
    angegeben = np.where(gesucht, angaben.zahl(v, "anrechenbares_alter"), np.nan)
    offen = gesucht & np.isnan(angegeben)
    if not offen.any():
        return angegeben
    unten = np.full(len(v), erstes)
    oben = np.where(offen, np.maximum(VERGLEICHSTAG.year - v.geburtsjahr.to_numpy(), erstes), erstes)
    gezahlt = je_person(teile, lambda teil: angaben.zahl(teil.v, "monatsbeitrag_2009"))
    grund = "§ 14(2) KVAV needs anrechenbares_alter, or monatsbeitrag_2009 in each cancelled tariff. Give one of them."
    angaben.verweigere(v, (unten < oben) & ~(gezahlt > 0), grund)

    def neugeschaeft(teil: Teil) -> Array:
        gefuehrt = (unten < oben)[teil.zeile] & (angaben.zahl(teil.v, "monatsbeitrag_2009") > 0)
        if not gefuehrt.any():
            return np.zeros(len(teil.v))
        g = _grundlagen_2009(teil.t, teil.einheit, "anrechenbares_alter")
        B = je_vertrag(praemien.praemienstaffel(g).bruttopraemie.cummax(), np.maximum(mitte[teil.zeile], g.ages[0]))
        return gefuehrt * praemien.monatsbeitrag(angaben.umfang(teil.v, teil.t) * B)

    while (unten < oben).any():  # bisection, for all contracts at once
        mitte = (unten + oben + 1) // 2
        reicht = cents(je_person(teile, neugeschaeft)) <= cents(gezahlt)
        unten, oben = np.where(reicht, mitte, unten), np.where(reicht, oben, np.maximum(mitte - 1, unten))
    return np.where(offen, unten, angegeben)


def zu_berechnen(teil: Teil, fall: Ages) -> Mask:
    """The contracts that have a cap, and whose column `fiktive_rueckstellung` does not give it."""
    ohne = (fall == Fall.OHNE_WERT) | (fall == Fall.PFLEGEPFLICHT) | teil.g.risikobeitrag
    return ~ohne & np.isnan(angaben.zahl(teil.v, "fiktive_rueckstellung"))


def fiktives_eintrittsalter(teile: Sequence[Teil], fall: Ages) -> Array:
    """The age from which the Basistarif's reserve is built; NaN where none is to be calculated."""
    teil, offen = teile[0], zu_berechnen(teile[0], fall)
    x = anrechenbares_alter(teile, offen & (fall == Fall.IN_DEN_BASISTARIF))
    if (neu := offen & nach_absatz_1(fall)).any():
        x[neu] = angaben.eintrittsalter(teil.v, teil.g)[neu]
    if (seither := offen & (fall == Fall.SEIT_DEM_WECHSEL)).any():
        x[seither] = (teil.v.altvertrag_wechsel.dt.year - teil.v.geburtsjahr)[seither]
    return np.minimum(x, teil.v.alter.to_numpy())


def berechnet(v: pd.DataFrame, fall: Ages, x: Array, basistarif: Tariff, einheit: Unit, stichtag: date) -> Array:
    """The fictitious reserve from the entry age x; NaN where that is.

    Paragraph 2 takes the first calculation with three Zillmer months; what is built after a change bears none.
    """
    offen = ~np.isnan(x)
    grund = f"the unit {einheit.name} of {basistarif.tarif} lacks this age. Set basiseinheit, or widen the unit."
    angaben.verweigere(v, offen & ~angaben.versicherbar(v, einheit), grund)
    V = np.full(len(v), np.nan)
    for art in map(Fall, np.flatnonzero(np.bincount(fall[offen])).tolist()):
        if art is Fall.IN_DEN_BASISTARIF:
            g = _gezillmert(_grundlagen_2009(basistarif, einheit.name, "fiktive_rueckstellung"), ZILLMERMONATE_2009)
        else:
            g = basistarif.bases(einheit.name, stichtag)
            g = _gezillmert(g, 0.0) if art is Fall.SEIT_DEM_WECHSEL else g
        wo = offen & (fall == art)
        V[wo] = 0.0 if g.risikobeitrag else nach_staffel(g, x[wo].astype(int), v.alter[wo])
        V[wo & (np.minimum(v.alter.to_numpy(), einheit.last_age) > g.endalter)] = 0.0
    return V
