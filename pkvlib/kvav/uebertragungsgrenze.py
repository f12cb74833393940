"""The cap on a transfer value: the reserve that the Basistarif would have built (§ 14(1), (2) and (4) KVAV)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pkvlib.kvav import praemien
from pkvlib.kvav.bestand import Bestand, Columns, Mask
from pkvlib.kvav.gleichartigkeit import gegenstueck
from pkvlib.kvav.uebertragung import Faelle, Fall, Teil, je_person, nach_absatz_1
from pkvlib.kvav.umstufung import Array, im_alter
from pkvlib.model import Bases, InputError, Tariff, Unit, cents

ZILLMERMONATE_2009 = 3.0  # § 14(2) Satz 4
VERGLEICHSTAG = date(2009, 1, 8)  # § 14(2) Satz 5


@dataclass(frozen=True)
class Basis:
    """The Basistarif, with its unit for the people in question and that unit's bases."""

    tarif: Tariff
    einheit: Unit
    grundlagen: Bases


def basis(tarif: Tariff, einheit: Unit, basistarif: Tariff | None, name: str | None, tag: date | None) -> Basis:
    """The unit `name` of the Basistarif, or that named like `einheit`. Without `basistarif`, `tarif` if it is one."""
    basistarif = basistarif or (tarif if tarif.basistarif else None)
    if basistarif is None or basistarif.basistarif is False:
        raise InputError(
            "The fictitious reserve needs the Basistarif. Name its tariff file as the parameter basistarif."
        )
    andere = gegenstueck(tarif, einheit, basistarif, name, "basiseinheit")
    return Basis(basistarif, andere, basistarif.bases(andere.name, tag))


def staffel_mit_zillmerpraemie(grundlagen: Bases) -> pd.DataFrame:
    """The premiums of new business, with the column `zillmerpraemie`: Z of the rounded monthly premium."""
    staffel, delta = praemien.praemienstaffel(grundlagen), praemien.zuschlagssatz(grundlagen)
    Z = praemien.zillmerpraemie(12 * staffel.monatsbeitrag, delta, grundlagen.zuschlag_absolut)
    return staffel.assign(zillmerpraemie=Z)


def nach_staffel(staffel: pd.DataFrame, x: ArrayLike, u: ArrayLike) -> Array:
    """V_u of someone who entered at x, or at the first age of `staffel` if that is later, and pays b_x."""
    Z = im_alter(staffel.zillmerpraemie, np.maximum(x, staffel.index[0]))
    return praemien.rueckstellung(im_alter(staffel.leistungsbarwert, u), im_alter(staffel.rentenbarwert, u), Z)


def anrechenbares_alter(teile: Sequence[Teil], gesucht: Mask) -> Array:
    """§ 14(2) Satz 5: the creditable age of the contracts `gesucht`; NaN for the others.

    Unless the column of that name gives it, it is the last entry age up to which new business paid no more than the
    person did, in all the person's tariffs of 2009 together; at most the age in 2009, and at least the unit's first.
    """
    bestand, erstes = teile[0].bestand, teile[0].grundlagen.ages[0]
    angegeben = np.where(gesucht, bestand.zahl("anrechenbares_alter"), np.nan)
    offen = gesucht & np.isnan(angegeben)
    if not offen.any():
        return angegeben
    unten = np.full(len(bestand), erstes)
    oben = np.where(offen, np.maximum(VERGLEICHSTAG.year - bestand.angaben.geburtsjahr.to_numpy(), erstes), erstes)
    gezahlt = je_person(teile, lambda teil: teil.bestand.zahl("monatsbeitrag_2009"))
    grund = "§ 14(2) KVAV needs anrechenbares_alter, or monatsbeitrag_2009 in each cancelled tariff. Give one of them."
    bestand.verweigere((unten < oben) & ~(gezahlt > 0), grund)

    def neugeschaeft(teil: Teil) -> Array:
        gefuehrt = (unten < oben)[teil.zeile] & (teil.bestand.zahl("monatsbeitrag_2009") > 0)
        if not gefuehrt.any():
            return np.zeros(len(teil.bestand))
        damals = _grundlagen_2009(teil.tarif, teil.einheit, "anrechenbares_alter")
        hoechste = praemien.praemienstaffel(damals).bruttopraemie.cummax()
        B = im_alter(hoechste, np.maximum(mitte[teil.zeile], damals.ages[0]))
        return gefuehrt * praemien.monatsbeitrag(teil.bestand.umfang * B)

    while (unten < oben).any():  # bisection, for all contracts at once
        mitte = (unten + oben + 1) // 2
        reicht = cents(je_person(teile, neugeschaeft)) <= cents(gezahlt)
        unten, oben = np.where(reicht, mitte, unten), np.where(reicht, oben, np.maximum(mitte - 1, unten))
    return np.where(offen, unten, angegeben)


def begrenzt(teile: Sequence[Teil], fall: Faelle) -> Mask:
    """Whether a person's value has a cap: the case has one, and any of the person's tariffs builds reserves."""
    mit_rueckstellung = np.zeros(len(fall), bool)
    for teil in teile:
        if not teil.grundlagen.risikobeitrag:
            mit_rueckstellung[teil.zeile] = True
    return mit_rueckstellung & (fall != Fall.OHNE_WERT) & (fall != Fall.PFLEGEPFLICHT)


def zu_berechnen(teile: Sequence[Teil], fall: Faelle) -> Mask:
    """Whether a contract has a cap that its column `fiktive_rueckstellung` does not give."""
    return begrenzt(teile, fall) & np.isnan(teile[0].bestand.zahl("fiktive_rueckstellung"))


def fiktives_eintrittsalter(teile: Sequence[Teil], fall: Faelle) -> Array:
    """The age from which the Basistarif's reserve is built; NaN where none is to be calculated."""
    bestand, offen = teile[0].bestand, zu_berechnen(teile, fall)
    x = anrechenbares_alter(teile, offen & (fall == Fall.IN_DEN_BASISTARIF))
    if (neu := offen & nach_absatz_1(fall)).any():
        x[neu] = teile[0].eintrittsalter(neu)[neu]
    if (seither := offen & (fall == Fall.SEIT_DEM_WECHSEL)).any():
        x[seither] = (bestand.angaben.altvertrag_wechsel.dt.year - bestand.angaben.geburtsjahr)[seither]
    return np.minimum(x, bestand.alter)


def fiktive_rueckstellung(
    bestand: Bestand, fall: Faelle, x: Array, basistarif: Tariff, einheit: Unit, stichtag: date
) -> Array:
    """Each contract's reserve in the Basistarif, built from the entry age x; NaN where x is NaN."""
    offen = ~np.isnan(x)
    grund = f"the unit {einheit.name} of {basistarif.tarif} lacks this age. Set basiseinheit, or widen the unit."
    bestand.verweigere(offen & ~bestand.versicherbar(einheit), grund)

    def aufgebaut(stueck: Bestand, staffel: pd.DataFrame) -> Columns:
        V = nach_staffel(staffel, stueck.x.astype(int), stueck.alter)
        return {"V": np.where(np.minimum(stueck.alter, einheit.last_age) > staffel.index[-1], 0.0, V)}

    fiktiv = np.full(len(bestand), np.nan)
    for art in map(Fall, np.flatnonzero(np.bincount(fall[offen])).tolist()):
        grundlagen, zeilen = _grundlagen_im_fall(art, basistarif, einheit.name, stichtag), offen & (fall == art)
        if grundlagen.risikobeitrag:
            fiktiv[zeilen] = 0.0
        else:
            gruppe = Bestand(bestand.ages, {"alter": bestand.alter[zeilen], "x": x[zeilen]})
            fiktiv[zeilen] = gruppe.mit(aufgebaut, staffel_mit_zillmerpraemie(grundlagen)).V
    return fiktiv


def _grundlagen_im_fall(fall: Fall, basistarif: Tariff, einheit: str, stichtag: date) -> Bases:
    """Paragraph 2 takes the first calculation with three Zillmer months; what is built after a change bears none."""
    if fall is Fall.IN_DEN_BASISTARIF:
        return _gezillmert(_grundlagen_2009(basistarif, einheit, "fiktive_rueckstellung"), ZILLMERMONATE_2009)
    heutige = basistarif.bases(einheit, stichtag)
    return _gezillmert(heutige, 0.0) if fall is Fall.SEIT_DEM_WECHSEL else heutige


def _grundlagen_2009(tarif: Tariff, einheit: str, ausweg: str) -> Bases:
    if not any(start <= VERGLEICHSTAG for start in tarif.grundlagen):
        raise InputError(
            f"{tarif.path.name} ({tarif.tarif}): § 14(2) KVAV needs the bases in force on {VERGLEICHSTAG}. "
            f"Add them under grundlagen, or give the column {ausweg}."
        )
    return tarif.bases(einheit, VERGLEICHSTAG)


def _gezillmert(grundlagen: Bases, monate: float) -> Bases:
    return grundlagen.replace(zillmermonate=pd.Series(monate, grundlagen.zillmermonate.index))
