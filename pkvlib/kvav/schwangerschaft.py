"""The Teilkopfschäden for pregnancy and maternity: §§ 6(4), 25 and 27(3), (4) KVAV.

The column `schwangerschaft` holds all benefits of § 25, and `mutterschutz` those of its Satz 1 Nummer 2 among them.
"""

from dataclasses import dataclass

import pandas as pd

from pkvlib.kvav import ausloesender_faktor as af
from pkvlib.kvav.kopfschaeden import TRENDJAHRE, fortschreibung
from pkvlib.model import InputError, Tariff, Unit
from pkvlib.model.bases import age_index


@dataclass(frozen=True)
class Verteilung:
    """One kind of benefit, spread over those who bear it. The Series are per head and by age."""

    beobachtet: pd.Series
    rechnungsmaessig: pd.Series  # levelled, and multiplied by `niveau`
    niveau: float
    schaden: float  # the observed total
    verteilter_schaden: float  # what the levelled amounts give for the same insured


def nach_geschlecht(tariff: Tariff) -> list[Unit]:
    """The units among which pregnancy costs are shared (§ 27(3) Satz 2 and 3)."""
    units = [unit for unit in tariff.einheiten.values() if unit.geschlecht]
    return units if tariff.under_kvav and tariff.art not in af.FREIWILLIGE_PFLEGE else []


def was_fehlt(statistik: pd.DataFrame, tariff: Tariff) -> str | None:
    """What all units' rows, as read, lack for sharing pregnancy costs: "spalte", "geschlecht" or None."""
    if "schwangerschaft" not in statistik:
        return "spalte"
    observed = statistik.einheit[statistik.bestand > 0].unique()
    return None if {tariff.unit(name).geschlecht for name in observed} >= {"m", "w"} else "geschlecht"


def aufgeteilt(statistik: pd.DataFrame, tariff: Tariff) -> pd.DataFrame:
    """All units' rows, with the claims less risk surcharges split into three.

    `gleichmaessig` goes to all ages alike, `geteilt` to both sexes of an age, and `rest` stays where it arose.
    `netto` is the whole, with pregnancy costs shared as for the trigger.
    """
    zero = pd.Series(0.0, statistik.index)
    mutterschutz = statistik.get("mutterschutz", zero) if tariff.under_kvav else zero
    schwangerschaft = statistik.get("schwangerschaft", mutterschutz) if tariff.under_kvav else zero
    rows = af.bereinigte_statistik(statistik.assign(schwangerschaft=schwangerschaft), tariff)
    geteilt = (schwangerschaft - mutterschutz) * rows.einheit.isin([unit.name for unit in nach_geschlecht(tariff)])
    rest = rows.schaden - rows.risikozuschlag - mutterschutz - geteilt
    return rows.assign(gleichmaessig=mutterschutz, geteilt=geteilt, rest=rest)


def teilkopfschaeden(zeilen: pd.DataFrame, S: pd.Series, ages: range, bereich: range = range(0)) -> pd.Series:
    """S per head of each age, over all years and both sexes; within `bereich`, per head of the whole range.

    Levelling keeps the sum, as § 27(4) Satz 3 demands. An age without insured has 0, unless it lies in the range.
    """
    L_x, S_x = (each.groupby(zeilen.alter).sum() for each in (zeilen.bestand, S))
    T = (S_x / L_x.where(L_x > 0)).reindex(age_index(ages)).fillna(0.0)
    if bereich:
        if not (L := L_x[L_x.index.isin(bereich)].sum()):
            raise InputError("schwangerschaftsalter holds no insured. Give the first and the last age of a range.")
        T[T.index.isin(bereich)] = S_x[S_x.index.isin(bereich)].sum() / L
    return T


def niveau(zeilen: pd.DataFrame, S: pd.Series, T: pd.Series, tau: float) -> float:
    """The factor that carries T to τ along the line of the last three years. It is at least 1."""
    erwartet = af.profilsumme(zeilen, T)
    quoten = (S.groupby(zeilen.jahr).sum() / erwartet)[erwartet > 0].tail(TRENDJAHRE)
    return max(1.0, fortschreibung(quoten, tau)) if len(quoten) else 1.0


def verteilung(zeilen: pd.DataFrame, S: pd.Series, ages: range, bereich: range, tau: float) -> Verteilung:
    """Spreads the claims S over the rows' insured, levelled within `bereich` and carried to τ (§§ 6(4), 27(3), (4))."""
    T = teilkopfschaeden(zeilen, S, ages, bereich)
    faktor = niveau(zeilen, S, T, tau)
    return Verteilung(teilkopfschaeden(zeilen, S, ages), faktor * T, faktor, S.sum(), af.profilsumme(zeilen, T).sum())
