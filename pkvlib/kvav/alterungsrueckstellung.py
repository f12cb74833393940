"""The balance-sheet reserve: § 18 KVAV, with § 341f HGB and § 25(5) RechVersV."""

from datetime import date

import numpy as np
import pandas as pd

from pkvlib.kvav import praemien
from pkvlib.kvav.bestand import Bestand, Columns
from pkvlib.kvav.rechenwerte import Rechenwerte, jahresanteil
from pkvlib.kvav.umstufung import Array
from pkvlib.model import Bases, InputError
from pkvlib.model.bases import age_index


def barwerte(g: Bases, alter: range, jahre: int = 0) -> tuple[pd.Series, pd.Series]:
    """A and a at the age u + `jahre`, for each age u. Below the first age they are its values; past the last, 0."""
    index = age_index(alter)
    ages = np.maximum(index + jahre, g.ages[0])
    A, a = (each.reindex(ages, fill_value=0.0) for each in (praemien.leistungsbarwert(g), praemien.rentenbarwert(g)))
    return A.set_axis(index), a.set_axis(index)


def mittlere_barwerte(g: Bases, alter: range) -> tuple[pd.Series, pd.Series]:
    """The means of A and of a over u and u + 1. V is linear in both, so they give the mean of § 18 Satz 2."""
    (A, a), (A_danach, a_danach) = barwerte(g, alter), barwerte(g, alter, 1)
    return (A + A_danach) / 2, (a + a_danach) / 2


def mit_zillmerpraemie(bestand: Bestand, g: Bases, kostensystem: bool = False) -> Bestand:
    """Adds `zillmerpraemie`: Z of what each contract pays now, with the loadings of its present age."""
    w = Rechenwerte.aus(g, bestand.ages, kostensystem=kostensystem)

    def Z(v: Bestand) -> Columns:
        B, delta, gamma = 12 * v.monatsbeitrag, v.je_vertrag(w.zuschlagssatz), v.je_vertrag(w.zuschlag_absolut)
        return {"zillmerpraemie": praemien.zillmerpraemie(B, delta, v.umfang * gamma) + w.ersparte_kosten(v, B)}

    return bestand.mit(Z)


def _wert(v: Bestand, A: pd.Series, a: pd.Series) -> Array:
    return praemien.rueckstellung(v.umfang * v.je_vertrag(A), v.je_vertrag(a), v.zillmerpraemie)


def naeherung(bestand: Bestand, g: Bases) -> Bestand:
    """Adds `rueckstellung`, the mean of V_u and V_{u+1} (§ 18 Satz 2)."""
    A, a = mittlere_barwerte(g, bestand.ages)
    return bestand.mit(lambda v: {"rueckstellung": _wert(v, A, a)})


def seit_jahrestag(beginn: pd.Series, stichtag: date) -> Array:
    """τ: the years from each contract's anniversary in the year of `stichtag` to the end of that day.

    It is negative where the anniversary is yet to come. `beginn` is indexed by contract.
    """
    tage, tag = beginn.to_numpy().astype("datetime64[D]"), np.datetime64(stichtag, "D")
    if (spaeter := tage > tag).any():
        raise InputError(
            f"vertraege: beginn is after the stichtag {stichtag} in {spaeter.sum()} of the rows, first for the "
            f"contract {beginn.index[spaeter.argmax()]}. Give the contracts in force on that day."
        )
    one = np.timedelta64(1, "D")
    kalender = np.arange(tage.min(initial=tag), tag + one, one)  # far fewer days than contracts
    return (jahresanteil(tag + one) or 1.0) - jahresanteil(kalender)[(tage - kalender[0]).astype(np.intp)]


def nach_dauer(bestand: Bestand, g: Bases, tau: Array) -> Bestand:
    """Adds `rueckstellung_genau`, the reserve at the age u + τ, linear between whole durations (§ 18 Satz 1)."""
    werte = [barwerte(g, bestand.ages, jahre) for jahre in (-1, 0, 1)]

    def genau(v: Bestand) -> Columns:
        davor, V, danach = (_wert(v, A, a) for A, a in werte)
        return {"rueckstellung_genau": V + np.abs(v.tau) * (np.where(v.tau < 0, davor, danach) - V)}

    return bestand.neben(tau=tau).mit(genau)


def nach_vorzeichen(v: Bestand) -> Columns:
    """Whether each contract's reserve is negative, and its positive and negative part, for `Bestand.summen`."""
    V = v.rueckstellung
    return {"anzahl_negativ": V < 0, "positive_rueckstellung": V.clip(0), "negative_rueckstellung": V.clip(None, 0)}


def summe(g: Bases, summen: pd.DataFrame, alter: range) -> float:
    """The total reserve by § 18 Satz 2 on the bases g, from `umfang` and `zillmerpraemie` summed by age."""
    A, a = mittlere_barwerte(g, alter)
    return float(praemien.rueckstellung(summen.umfang * A, a, summen.zillmerpraemie).sum())


def variiert(g: Bases, grundlage: str, aenderung: float) -> Bases:
    """Returns the bases with the interest shifted by `aenderung`, or another basis multiplied by 1 + `aenderung`."""
    wert = g.values[grundlage]
    return g.replace(**{grundlage: wert + aenderung if grundlage == "rechnungszins" else wert * (1 + aenderung)})
