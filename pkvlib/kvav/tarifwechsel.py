"""§ 13 KVAV: how much of the reserve lowers the premium after a change of tariff.

`v` is a unit's contracts; t and g are the old tariff and its bases. `werte` and `neu` are the values of the target,
`ziel`, and the contracts as insured there.
"""

from collections.abc import Mapping
from datetime import date

import numpy as np
import pandas as pd

from pkvlib.kvav import altvertraege, praemien
from pkvlib.kvav import vertragsangaben as angaben
from pkvlib.kvav.bestand import Bestand
from pkvlib.kvav.gleichartigkeit import entfallende_bereiche
from pkvlib.kvav.rechenwerte import Rechenwerte
from pkvlib.kvav.umstufung import Array, je_vertrag
from pkvlib.kvav.vertragsangaben import Ages, Mask
from pkvlib.model import Bases, InputError, Tariff, cents

JAHRE_WIEDERHERSTELLUNG = 5  # § 13(4)
ARTEN_MIT_ERMAESSIGUNG = ("krankheitskosten", "pflegekosten", "pflegetagegeld", "pflege_gefoerdert")  # § 150(1) VAG


def neuer_umfang(v: pd.DataFrame, t: Tariff, ziel: Tariff) -> Array:
    """The units of benefit after the change: `umfang_neu`, or else as many as before."""
    if not ziel.tagegeld:
        return np.ones(len(v))
    neu = angaben.zahl(v, "umfang_neu", angaben.umfang(v, t) if _gleiche_einheit(t, ziel) else np.nan)
    angaben.verweigere(v, np.isnan(neu), f"{ziel.tarif} measures its benefit differently. Give umfang_neu.")
    angaben.verweigere(v, neu == 0, "a cover of 0 is a cancellation. Correct umfang or umfang_neu, or remove the row.")
    return neu


def _gleiche_einheit(t: Tariff, ziel: Tariff) -> bool:
    return t.tagegeld and ziel.tagegeld and len({t.leistungseinheit, ziel.leistungseinheit} - {None}) <= 1


def entfallender_anteil(t: Tariff, ziel: Tariff, g: Bases, anteile: Mapping[str, pd.Series]) -> pd.Series:
    """By age, the share of the reserve that belongs to the Leistungsbereiche which the target lacks."""
    if anteile.keys() != (entfallend := entfallende_bereiche(t, ziel)):
        raise InputError(
            "bereichsanteile needs a share for exactly those leistungsbereiche that the target lacks. "
            f"By the two tariff files, they are: {', '.join(sorted(entfallend)) or 'none'}."
        )
    summe = sum(anteile.values(), 0.0 * g.profil)
    if summe.max() > 1:
        raise InputError(f"bereichsanteile add up to more than 100 % at age {summe.idxmax()}. Lower them.")
    return summe


def stornoanteil(v: pd.DataFrame, t: Tariff, ziel: Tariff, entfallend: pd.Series) -> Array:
    """§ 13(3) Satz 1 to 3: what lapses with a Leistungsbereich or some Tagegeld, unless the cut is obligatory."""
    bleibt = 1 - je_vertrag(entfallend, v.alter)
    if _gleiche_einheit(t, ziel):
        neu = neuer_umfang(v, t, ziel)
        bleibt *= neu / np.maximum(angaben.umfang(v, t), neu)
    return np.where(angaben.merkmal(v, "herabsetzungspflicht"), 0.0, 1 - bleibt)


def gesperrte_rueckstellung(v: pd.DataFrame, t: Tariff, V: Array, stichtag: date) -> Array:
    """§ 13(2): of the reserve V, what an old contract took into another insurer's Basistarif and may not take on."""
    von_aussen = altvertraege.gewechselt(v, t, stichtag) & ~altvertraege.altvertrag(v) & bool(t.basistarif)
    gesperrt = von_aussen & (
        altvertraege.in_den_ersten_monaten(v, stichtag) | angaben.merkmal(v, "dritter_versicherer")
    )
    damals = np.where(gesperrt, angaben.zahl(v, "altvertrag_rueckstellung"), 0.0)
    angaben.verweigere(v, np.isnan(damals), "§ 13(2) KVAV needs the value brought in. Give altvertrag_rueckstellung.")
    return np.clip(V, 0, damals)


def stellt_wieder_her(v: pd.DataFrame, t: Tariff, ziel: Tariff, stichtag: date) -> Mask:
    """§ 13(4): the cover was cut at most five years ago, and rises now. Within one tariff, that takes more Tagegeld."""
    if "herabsetzung_am" not in v:
        raise InputError("wiederherstellung needs the column herabsetzung_am in vertraege. Add it.")
    ende = angaben.datum(v, "herabsetzung_am", stichtag) + pd.DateOffset(years=JAHRE_WIEDERHERSTELLUNG)
    steigt = (ziel.path != t.path) | (neuer_umfang(v, t, ziel) > angaben.umfang(v, t))
    return (ende >= pd.Timestamp(stichtag)).to_numpy() & steigt


def fruehere_gutschrift(v: pd.DataFrame, wiederhergestellt: Mask) -> Array:
    """§ 13(4): what was credited for old age at the cut, and now lowers the premium."""
    betrag = np.where(wiederhergestellt, angaben.zahl(v, "herabsetzung_gutschrift"), 0.0)
    angaben.verweigere(v, np.isnan(betrag), "§ 13(4) KVAV needs herabsetzung_gutschrift. Give it, if only as 0.")
    return betrag


def rechnerischer_beitrag(werte: Rechenwerte, neu: Bestand, R: Array, abschlusskosten: Array | float) -> Array:
    """Anlage 1 B with all of R credited (§ 13(1) Satz 1, (5)). It may be negative."""
    return praemien.monatsbeitrag(werte.praemie(neu, R, 12 * neu.monatsbeitrag, abschlusskosten))


def untergrenze(werte: Rechenwerte, neu: Bestand, eintrittsalter: Ages, frueher: Array) -> Array:
    """§ 13(1) Satz 2: the target's premium at the original entry age, or at the present age if that is lower.

    An earlier credit lowers the premium in spite of it (§ 13(4)).
    """
    B = np.minimum(werte.eintrittspraemie(neu.neben(eintrittsalter=eintrittsalter)), werte.tarifpraemie(neu))
    return cents(praemien.monatsbeitrag(B) - frueher / (12 * neu.je_vertrag(werte.beitragsbarwert)))


def ohne_untergrenze(v: pd.DataFrame, ziel: Tariff) -> Mask:
    """§ 13(3) Satz 4: an obligatory cut, in a tariff that builds no reserve for relief in old age."""
    return angaben.merkmal(v, "herabsetzungspflicht") & (ziel.art not in ARTEN_MIT_ERMAESSIGUNG)
