"""§ 10(2) KVAV: the part of the premium that finances the transfer value.

The premium assumes that all who lapse leave their reserve to those who stay. But whoever moves to another insurer takes
the transfer value along at the end of the year, so it is priced like a benefit. Matrices are by age and entry age.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pkvlib.kvav import praemien
from pkvlib.kvav.uebertragung import unverteilt
from pkvlib.kvav.uebertragungsgrenze import nach_staffel, staffel_mit_zillmerpraemie
from pkvlib.kvav.umstufung import Array
from pkvlib.model import Bases, InputError
from pkvlib.model.bases import spans_text

_SCHRITTE = 500


def _geglaettete_rueckstellung(g: Bases, barwert: Array) -> pd.DataFrame:
    """V* (§ 14(1) Satz 2), where the premium also covers transfer values with this present value."""
    a, A, delta = praemien.rentenbarwert(g), praemien.leistungsbarwert(g), praemien.zuschlagssatz(g)
    alpha, alter = praemien.zillmersatz(g), np.array(g.ages)
    B = praemien.bruttopraemie((A + barwert.diagonal()) / a, a, delta, g.zuschlag_absolut, alpha)
    V = praemien.rueckstellungsverlauf(A, a, praemien.zillmerpraemie(B, delta, g.zuschlag_absolut))
    return V + barwert + (alpha * B).to_numpy() * unverteilt(alter[:, None] - alter)


def barwerte(g: Bases, basis: Bases, weitere: Sequence[Bases] = ()) -> pd.DataFrame:
    """A^U: the present value of the transfer values to come of the whole cover, on the decrements of g.

    The value depends on the reserve, and that on the premium which finances the value, so it is found by iteration.
    """
    if (zu_hoch := g.uebertritt > g.stornotafel + 1e-12).any():
        raise InputError(
            f"{g.place}: uebertritt is above stornotafel at age {spans_text(zu_hoch.index[zu_hoch])}. "
            "Those who move to another insurer are among the lapses; correct one of the two."
        )
    if basis.endalter < g.ages[0] or basis.ages[0] > g.endalter:
        raise InputError(f"{basis.place}: this unit has none of the ages {spans_text(g.ages)}. Set basiseinheit.")
    alter = np.array(g.ages)
    fiktiv = nach_staffel(staffel_mit_zillmerpraemie(basis), alter[None, :], np.maximum(alter, basis.ages[0])[:, None])
    grenze = 0.0 if basis.risikobeitrag else fiktiv
    andere = sum(
        _geglaettete_rueckstellung(each, np.zeros((len(each.ages),) * 2)).reindex(alter, columns=alter).fillna(0.0)
        for each in weitere
        if not each.risikobeitrag
    )
    d, abgang = praemien.ausscheidefaktor(g).to_numpy(), g.uebertritt.to_numpy() / (1 + g.rechnungszins)
    A = np.zeros((len(alter),) * 2)
    for _ in range(_SCHRITTE):
        wert = np.minimum((_geglaettete_rueckstellung(g, A) + andere).fillna(0.0).to_numpy(), grenze).clip(0)
        vorher, A = A, np.zeros_like(A)
        for u in reversed(range(len(alter) - 1)):
            A[u] = abgang[u] * wert[u + 1] + d[u] * A[u + 1]
        if np.allclose(A, vorher, rtol=1e-12, atol=1e-9):
            return pd.DataFrame(A, g.profil.index, g.profil.index.rename("eintrittsalter"))
    raise InputError(f"{g.place}: no premium was found that finances the transfer value. Check uebertritt.")


def barwert(g: Bases, basis: Bases, weitere: Sequence[Bases] = ()) -> pd.Series:
    """A^U at entry, by entry age."""
    return bei_eintritt(barwerte(g, basis, weitere))


def bei_eintritt(werte: pd.DataFrame) -> pd.Series:
    """A matrix's value for each entry age at that age."""
    return pd.Series(werte.to_numpy().diagonal(), werte.index)


def praemienteil(g: Bases, barwert: pd.Series) -> pd.DataFrame:
    """What the present value adds to the net, gross and monthly premium, and its share of the premium without it."""
    s = praemien.praemienstaffel(g)
    P = barwert / s.rentenbarwert
    B = praemien.bruttopraemie(P, s.rentenbarwert, praemien.zuschlagssatz(g), 0.0 * P, praemien.zillmersatz(g))
    teil = {"barwert": barwert, "nettopraemie": P, "bruttopraemie": B, "monatsbeitrag": praemien.monatsbeitrag(B)}
    return pd.DataFrame(teil | {"anteil": B / s.bruttopraemie}).rename_axis("eintrittsalter")


def rueckstellung(g: Bases, barwerte: pd.DataFrame, B: pd.Series) -> pd.DataFrame:
    """V^U_u = A^U_u − B^U·(1 − Δ)·a_u: the reserve of that part, for the entry ages that B has; NaN before entry."""
    a, Z = praemien.rentenbarwert(g), praemien.zillmerpraemie(B, praemien.zuschlagssatz(g)[B.index], 0.0 * B)
    return barwerte[B.index] + praemien.rueckstellungsverlauf(0.0 * a, a, Z)
