"""Contracts in the model with Profilausgleich: their move to it, and their yearly payments.

DAV, "Kalkulation von Tarifen mit fallendem Kopfschadenprofil in der Krankenversicherung" (report of 5 June 2001).
A function that returns columns is a formula for `Bestand.mit`. Series run over the unit's ages.
"""

import numpy as np
import pandas as pd

from pkvlib.kvav import praemien, zahlbeitrag
from pkvlib.kvav.bestand import Bestand, Columns
from pkvlib.kvav.limitierung import Limits
from pkvlib.kvav.rechenwerte import Rechenwerte
from pkvlib.kvav.umstufung import Array
from pkvlib.model import Bases, cents


def umgestellt(v: Bestand, alt: Rechenwerte, neu: Rechenwerte, jahresnachlass: pd.Series) -> Columns:
    """The premium and the payment in the model, by Anlage 1 B KVAV with the whole reserve credited (chapter 3).

    Someone who moves up from a risk premium brings no reserve, and pays the premium of new business.
    """
    V = np.where(v.aufrueckend, 0.0, alt.rueckstellung(v, 12 * v.monatsbeitrag))
    b = praemien.monatsbeitrag(np.where(v.aufrueckend, neu.tarifpraemie(v), neu.praemie(v, V)))
    zu_zahlen = cents(b - zahlbeitrag.nachlass(v, jahresnachlass))
    return {"rueckstellung": V, "monatsbeitrag_neu": b, "zahlbeitrag_neu": zu_zahlen}


def milderung(v: Bestand, limits: Limits) -> Array:
    """M: the monthly amount by which the new payment exceeds its limits (chapter 4)."""
    hoechstens = limits.hoechstbeitrag(v.neben(bezugsbeitrag=v.monatsbeitrag))
    return cents(np.fmax(v.zahlbeitrag_neu - hoechstens, 0.0))


def restliche_milderung(M: Array, jahre: int, abbaujahre: int) -> Array:
    """M_t = M·(1 − t/m), to the cent: what is left after t years, if it runs off in m equal steps (chapter 4).

    >>> [float(restliche_milderung(10.0, t, 3)) for t in range(5)]
    [10.0, 6.67, 3.33, 0.0, 0.0]
    """
    return cents(M * max(abbaujahre - jahre, 0) / abbaujahre)


def erlebensfaktor(g: Bases, jahre: int) -> pd.Series:
    """D_{u+t}/D_u by age; 0 where u + t is past the last age."""
    d = praemien.ausscheidefaktor(g).mask(g.profil.index == g.endalter, 0.0)
    return pd.DataFrame({t: d.shift(-t, fill_value=0.0) for t in range(jahre)}, d.index).prod(axis=1)


def barwert_der_milderung(v: Bestand, neu: Rechenwerte, erleben: pd.Series) -> Array:
    """12·M_t·(1 − Δ_u)·D_{u+t}/D_u, with M_t as `milderung`: the year t's part of the price of a lasting relief."""
    dauerhaft = neu.preis(v, v.monatsbeitrag_neu, v.monatsbeitrag_neu - v.milderung)
    return dauerhaft / v.je_vertrag(neu.rentenbarwert) * v.je_vertrag(erleben)


def zahlungen(v: Bestand, werte: Rechenwerte, jahresnachlass: pd.Series) -> Columns:
    """The relief and the payment at the age reached, and the payment a year later (sections 2.1.3 and 2.4.2).

    `v` has `milderung` and `milderung_folgejahr`. Where a loading steps, the reserve stays.
    """
    nachlass = zahlbeitrag.nachlass(v, jahresnachlass)
    spaeter = werte.mit_zuschlaegen(np.array(v.ages) + 1)
    b_spaeter = praemien.monatsbeitrag(spaeter.praemie(v, werte.rueckstellung(v, 12 * v.monatsbeitrag)))
    nachlass_spaeter = zahlbeitrag.nachlass(v, jahresnachlass.shift(-1, fill_value=jahresnachlass.iloc[-1]))
    return {
        "nachlass": nachlass,
        "zahlbeitrag": cents(v.monatsbeitrag - nachlass - v.milderung),
        "zahlbeitrag_folgejahr": cents(b_spaeter - nachlass_spaeter - v.milderung_folgejahr),
    }
