"""The limits of § 8(3) KVAV on Zillmerung, and reserves that are negative for other reasons.

Signs are judged on unrounded values: rounding the monthly premium alone leaves reserves a few cents below zero.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from pkvlib.kvav import praemien
from pkvlib.model import Bases, Finding, InputError, Rounding

REGEL = "§ 8 Abs. 3 KVAV"
JAHRE_EINZELN = 15
JAHRE_ZUGANG = 4
_TOLERANCE = 1e-9  # of the largest reserve or claim


def _unrounded(g: Bases) -> pd.DataFrame:
    return praemien.praemienstaffel(replace(g, rundung=Rounding()))


def ungerundete_rueckstellung(g: Bases) -> pd.DataFrame:
    """V by age (row) and entry age (column); what differs from zero only by floating point is zero."""
    s = _unrounded(g)
    Z = praemien.zillmerpraemie(s.bruttopraemie, praemien.zuschlagssatz(g), g.zuschlag_absolut)
    V = praemien.rueckstellungsverlauf(s.leistungsbarwert, s.rentenbarwert, Z)
    return pd.DataFrame(np.where(np.abs(V) < _TOLERANCE * s.leistungsbarwert.max(), 0.0, V), V.index, V.columns)


def _leading_negatives(values: np.ndarray) -> int:
    return int(np.append(values < 0, False).argmin())


def negative_jahre(V: pd.DataFrame) -> pd.Series:
    """For each entry age, the years until the reserve is no longer negative; 0 without Zillmerung."""
    columns = V.to_numpy().T
    return pd.Series(
        [_leading_negatives(column[n:]) for n, column in enumerate(columns)], index=V.index[: len(columns)]
    )


def zulaessige_jahre(g: Bases) -> pd.Series:
    """Fifteen years, and half of the remaining term."""
    term = g.endalter + 1 - g.profil.index.to_series()
    return (term / 2).clip(upper=JAHRE_EINZELN)


def hoechste_zillmermonate(g: Bases) -> pd.Series:
    """The most that keeps each single reserve within its years.

    V_u = a_u·(P_u − Z), so Z may be as high as the highest P_u of those years; and Z = P_x + α·B/a_x.
    """
    s = _unrounded(g)
    P = s.nettopraemie.to_numpy()
    Z = pd.Series([P[n : n + int(years) + 1].max() for n, years in enumerate(zulaessige_jahre(g))], index=s.index)
    B = (Z + g.zuschlag_absolut) / (1 - praemien.zuschlagssatz(g))
    return (12 * (Z - s.nettopraemie) * s.rentenbarwert / B).fillna(0.0)


def zugangsrueckstellung(V: pd.DataFrame, g: Bases, neuzugang: pd.Series) -> pd.Series:
    """The sum of the reserves of one year's new business by duration, thinned by the decrements."""
    if not neuzugang.any():
        raise InputError("neuzugang is 0 at every age of this unit. Give the numbers of entrants by age.")
    stays = (1 - g.sterbetafel - g.stornotafel).to_numpy()
    reserves, total = V.to_numpy(), np.zeros(len(V))
    for n, entrants in enumerate(neuzugang.reindex(V.columns, fill_value=0.0)):
        left = np.cumprod(np.append(1.0, stays[n:-1]))
        total[: len(left)] += entrants * left * reserves[n:, n]
    return pd.Series(total, index=pd.RangeIndex(len(total), name="dauer"))


def pruefe_einzeln(jahre: pd.Series, zulaessig: pd.Series) -> tuple[Finding, int]:
    """The finding at the entry age that uses most of its allowance, and that age."""
    x = int((jahre / zulaessig).idxmax())
    return Finding.at_most(REGEL, int(jahre[x]), float(zulaessig[x])), x


def pruefe_zugang(summe: pd.Series | None) -> Finding:
    if summe is None:
        return Finding.of(REGEL, None, limit=JAHRE_ZUGANG)
    return Finding.at_most(REGEL, _leading_negatives(summe.to_numpy()), JAHRE_ZUGANG)


def spaet_negativ(V: pd.DataFrame) -> pd.DataFrame:
    """The reserves that are negative although Zillmerung no longer explains it; all others are NaN."""
    duration = V.index.to_numpy()[:, None] - V.columns.to_numpy()[None, :]
    late = (V.to_numpy() < 0) & (duration >= negative_jahre(V).to_numpy()[None, :])
    return V.where(late).dropna(how="all").dropna(how="all", axis=1)


def fallende_praemien(g: Bases) -> pd.Index:
    """The entry ages whose gross premium is lower than that of the age before."""
    B = _unrounded(g).bruttopraemie
    return B.index[B.diff() < -_TOLERANCE * B.max()]
