"""§ 13 KVAV: how much of the reserve lowers the premium after a change of tariff.

`bestand` is a unit's contracts in `tarif`. `werte` are the values by age of the target, `ziel`, and `neu` the same
contracts as insured there.
"""

from collections.abc import Mapping
from datetime import date

import numpy as np
import pandas as pd

from pkvlib.kvav import altbestand, praemien
from pkvlib.kvav.bestand import Ages, Bestand, Mask
from pkvlib.kvav.gleichartigkeit import entfallende_bereiche
from pkvlib.kvav.rechenwerte import Rechenwerte
from pkvlib.kvav.umstufung import Array, im_alter
from pkvlib.model import Bases, InputError, Tariff, cents

JAHRE_WIEDERHERSTELLUNG = 5  # § 13(4)
ARTEN_MIT_ERMAESSIGUNG = ("krankheitskosten", "pflegekosten", "pflegetagegeld", "pflege_gefoerdert")  # § 150(1) VAG


def neuer_umfang(bestand: Bestand, tarif: Tariff, ziel: Tariff) -> Array:
    """The units of benefit after the change: `umfang_neu`, or else as many as before."""
    if not ziel.tagegeld:
        return np.ones(len(bestand))
    neu = bestand.zahl("umfang_neu", bestand.umfang if _gleiche_einheit(tarif, ziel) else np.nan)
    bestand.verweigere(np.isnan(neu), f"{ziel.tarif} measures its benefit differently. Give umfang_neu.")
    bestand.verweigere(neu == 0, "a cover of 0 is a cancellation. Correct umfang or umfang_neu, or remove the row.")
    return neu


def _gleiche_einheit(tarif: Tariff, ziel: Tariff) -> bool:
    return tarif.tagegeld and ziel.tagegeld and len({tarif.leistungseinheit, ziel.leistungseinheit} - {None}) <= 1


def entfallender_anteil(tarif: Tariff, ziel: Tariff, grundlagen: Bases, anteile: Mapping[str, pd.Series]) -> pd.Series:
    """By age, the share of the reserve that belongs to the Leistungsbereiche which the target lacks."""
    if anteile.keys() != (entfallend := entfallende_bereiche(tarif, ziel)):
        raise InputError(
            "bereichsanteile needs a share for exactly those leistungsbereiche that the target lacks. "
            f"By the two tariff files, they are: {', '.join(sorted(entfallend)) or 'none'}."
        )
    summe = sum(anteile.values(), 0.0 * grundlagen.profil)
    if summe.max() > 1:
        raise InputError(f"bereichsanteile add up to more than 100 % at age {summe.idxmax()}. Lower them.")
    return summe


def stornoanteil(bestand: Bestand, tarif: Tariff, ziel: Tariff, entfallend: pd.Series) -> Array:
    """§ 13(3) Satz 1 to 3: what lapses with a Leistungsbereich or some Tagegeld, unless the cut is obligatory."""
    bleibt = 1 - im_alter(entfallend, bestand.alter)
    if _gleiche_einheit(tarif, ziel):
        neu = neuer_umfang(bestand, tarif, ziel)
        bleibt *= neu / np.maximum(bestand.umfang, neu)
    return np.where(bestand.merkmal("herabsetzungspflicht"), 0.0, 1 - bleibt)


def gesperrte_rueckstellung(bestand: Bestand, tarif: Tariff, V: Array, stichtag: date) -> Array:
    """§ 13(2): the part of V that an old contract took into another insurer's Basistarif, and must leave."""
    gewechselt = altbestand.gewechselt(bestand, tarif, stichtag)
    von_aussen = gewechselt & ~altbestand.altvertrag(bestand) & bool(tarif.basistarif)
    in_der_frist = altbestand.in_den_ersten_monaten(bestand, stichtag) | bestand.merkmal("dritter_versicherer")
    damals = np.where(von_aussen & in_der_frist, bestand.zahl("altvertrag_rueckstellung"), 0.0)
    bestand.verweigere(np.isnan(damals), "§ 13(2) KVAV needs the value brought in. Give altvertrag_rueckstellung.")
    return np.clip(V, 0, damals)


def stellt_wieder_her(bestand: Bestand, tarif: Tariff, ziel: Tariff, stichtag: date) -> Mask:
    """§ 13(4): the cover was cut at most five years ago, and rises now. Within one tariff, that takes more Tagegeld."""
    if "herabsetzung_am" not in bestand.angaben:
        raise InputError("wiederherstellung needs the column herabsetzung_am in vertraege. Add it.")
    ende = bestand.datum("herabsetzung_am", stichtag) + pd.DateOffset(years=JAHRE_WIEDERHERSTELLUNG)
    steigt = (ziel.path != tarif.path) | (neuer_umfang(bestand, tarif, ziel) > bestand.umfang)
    return (ende >= pd.Timestamp(stichtag)).to_numpy() & steigt


def fruehere_gutschrift(bestand: Bestand, wiederhergestellt: Mask) -> Array:
    """§ 13(4): what was credited for old age at the cut, and now lowers the premium."""
    betrag = np.where(wiederhergestellt, bestand.zahl("herabsetzung_gutschrift"), 0.0)
    bestand.verweigere(np.isnan(betrag), "§ 13(4) KVAV needs herabsetzung_gutschrift. Give it, if only as 0.")
    return betrag


def rechnerischer_beitrag(werte: Rechenwerte, neu: Bestand, R: Array, abschlusskosten: Array | float) -> Array:
    """The monthly premium by Anlage 1 B with all of R credited (§ 13(1) Satz 1, (5)). It may be negative."""
    return praemien.monatsbeitrag(werte.praemie(neu, R, 12 * neu.monatsbeitrag, abschlusskosten))


def untergrenze(werte: Rechenwerte, neu: Bestand, eintrittsalter: Ages, frueher: Array) -> Array:
    """§ 13(1) Satz 2: the target's premium at the original entry age, or at the present age if that is lower.

    An earlier credit lowers the premium in spite of it (§ 13(4)).
    """
    B = np.minimum(werte.eintrittspraemie(neu.neben(eintrittsalter=eintrittsalter)), werte.tarifpraemie(neu))
    return cents(praemien.monatsbeitrag(B) - frueher / (12 * neu.je_vertrag(werte.beitragsbarwert)))


def ohne_untergrenze(bestand: Bestand, ziel: Tariff) -> Mask:
    """§ 13(3) Satz 4: whose cut is obligatory, in a tariff that builds no reserve for relief in old age."""
    return bestand.merkmal("herabsetzungspflicht") & (ziel.art not in ARTEN_MIT_ERMAESSIGUNG)


def unveraendert(alt: Rechenwerte, bisher: Bestand, werte: Rechenwerte, neu: Bestand) -> Mask:
    """Who keeps the same cover on the same values, so that there is nothing to convert."""
    gleich = neu.umfang == bisher.umfang
    if (alt.kostensatz is None) != (werte.kostensatz is None):
        return np.zeros(len(neu), bool)
    for name in ("bedarf", "beitragsbarwert", "bruttopraemie"):
        vorher, nachher = bisher.je_vertrag(getattr(alt, name)), neu.je_vertrag(getattr(werte, name))
        gleich &= np.isclose(vorher, nachher, rtol=1e-12, atol=0)
    return gleich


def hoechstbeitrag(werte: Rechenwerte, neu: Bestand, R: Array) -> Array:
    """§ 146(2) Satz 2 VAG: at most new business's premium, and the one with no more one-off costs than that bears."""
    B_u = werte.tarifpraemie(neu)
    zillmerbetrag = -werte.rueckstellung(neu, B_u)
    return praemien.monatsbeitrag(np.minimum(B_u, werte.praemie(neu, R - zillmerbetrag)))


def einbehalten(werte: Rechenwerte, neu: Bestand, R: Array, b: Array, gutschrift: Array) -> Array:
    """The part of R that neither lowers the premium b nor is credited: the one-off costs, and a rounding."""
    return R - werte.rueckstellung(neu, 12 * b) - gutschrift


def rundungsspiel(werte: Rechenwerte, neu: Bestand) -> Array:
    """The reserve that a cent of monthly premium is worth. Amounts that differ by less are taken to agree."""
    return 0.12 * neu.je_vertrag(werte.rentenbarwert)
