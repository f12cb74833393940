"""Lapses and deaths from the insurer's own experience: § 5 KVAV.

Both are shares of the insured at the start of the year, so that they fit l_{x+1} = l_x·(1 − q_x − w_x) of Anlage 1.
"""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from pkvlib.kvav.glaettung import Glaettung, whittaker_henderson
from pkvlib.model import InputError, Tariff
from pkvlib.model.bases import age_index, spans_text

ALTER_JE_GRUPPE = 10


def nur_gesetzlicher_abgang(tariff: Tariff) -> bool | None:
    """§ 5(2): whether only exits to statutory insurance may count as lapses; None if the tariff does not tell."""
    return False if tariff.swiss else tariff.art == "pflegepflicht" or tariff.basistarif


def auswahl(abgaenge: pd.DataFrame, jahre: Sequence[int] | None, ohne_versicherungsjahre: int) -> pd.DataFrame:
    """The rows of the calendar years `jahre`, or of all, without the first policy years."""
    if missing := set(jahre or ()) - set(abgaenge.jahr):
        raise InputError(f"The abgaenge of this unit lack {spans_text(missing)}. Add the rows, or correct jahre.")
    rows = abgaenge[abgaenge.jahr.isin(jahre)] if jahre else abgaenge
    if ohne_versicherungsjahre:
        if "versicherungsjahr" not in rows:
            raise InputError("ohne_versicherungsjahre needs the column versicherungsjahr in the abgaenge. Add it.")
        rows = rows[rows.versicherungsjahr > ohne_versicherungsjahre]
    if not rows.bestand.any():
        raise InputError("No insured of this unit are left in the abgaenge. Add rows, or leave fewer years out.")
    if rows.alter[rows.bestand > 0].nunique() < 2:
        raise InputError("The abgaenge of this unit hold a single age, which gives no table by age. Add other ages.")
    return rows


def beobachtung(abgaenge: pd.DataFrame, nur_gesetzlich: bool) -> pd.DataFrame:
    """bestand, storno and tod at every age from the first observed to the last. `storno` is what § 5(2) allows."""
    if nur_gesetzlich:
        if "storno_gesetzlich" not in abgaenge:
            raise InputError(
                "In this tariff only exits to statutory insurance count (§ 5(2) KVAV). "
                "Add the column storno_gesetzlich to the abgaenge."
            )
        abgaenge = abgaenge.assign(storno=abgaenge.storno_gesetzlich)
    sums = abgaenge[abgaenge.bestand > 0].groupby("alter")[["bestand", "storno", "tod"]].sum()
    return sums.reindex(age_index(range(sums.index[0], sums.index[-1] + 1)), fill_value=0)


def geglaettet(roh: pd.Series, L: pd.Series, staerke: float | None) -> Glaettung:
    """The raw rates smoothed by Whittaker-Henderson, weighted by the insured L, and kept between 0 and 1."""
    smooth = whittaker_henderson(roh, L, staerke)
    return replace(smooth, werte=smooth.werte.clip(0, 1))


def stornotafel(glatt: pd.Series, abschlag: float, ages: Sequence[int], q: pd.Series | None = None) -> pd.Series:
    """The smoothed rates less the margin `abschlag`, for all `ages` (§§ 2(3) and 5(1)).

    The margin lowers the rates, because fewer lapses leave less reserve to those who stay.
    Below the observed ages the first rate holds, above them there are no lapses, and q + w never exceeds 1.
    """
    w = ((1 - abschlag) * glatt).reindex(age_index(ages)).bfill().fillna(0)
    return (w if q is None else w.clip(upper=1 - q.reindex(w.index, fill_value=0))).rename("stornotafel")


def vergleich(beobachtet: pd.Series, erwartet: pd.Series, niveau: float) -> pd.DataFrame:
    """Observed over expected exits, with the exact Poisson interval. Where none are expected there is no ratio."""
    from scipy.special import gammaincinv

    if not 0 < niveau < 1:
        raise InputError("konfidenzniveau must lie between 0 and 1. Enter one such as 95 %.")
    tail, base = (1 - niveau) / 2, erwartet.where(erwartet > 0)
    return pd.DataFrame(
        {
            "beobachtet": beobachtet,
            "erwartet": erwartet,
            "quote": beobachtet / base,
            "untergrenze": gammaincinv(beobachtet, tail).where(beobachtet > 0, 0) / base,
            "obergrenze": gammaincinv(beobachtet + 1, 1 - tail) / base,
        }
    )


def nach_altersgruppen(beobachtet: pd.Series, erwartet: pd.Series, niveau: float) -> pd.DataFrame:
    """`vergleich` for the ages 21 to 30, 31 to 40 and so on, and in the last row for all."""
    ages = beobachtet.index
    groups = [*ages.groupby((ages - 1) // ALTER_JE_GRUPPE).values(), ages]
    sums = pd.DataFrame(
        [(x[0], x[-1], beobachtet[x].sum(), erwartet[x].sum()) for x in groups], columns=["von", "bis", "B", "E"]
    )
    return sums[["von", "bis"]].join(vergleich(sums.B, sums.E, niveau))
