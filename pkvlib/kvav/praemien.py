"""Premiums and reserves of new business: §§ 2 to 10 and Anlage 1 A KVAV, § 149 VAG.

Series are indexed by age. A unit with `risikobeitrag` is the case of a contract that lasts one year.
"""

from typing import Any, TypeVar

import numpy as np
import pandas as pd

from pkvlib.model import Bases, Tariff, cents, round_half_up
from pkvlib.model.discounting import present_value

# The bases that a premium needs.
PRAEMIENGRUNDLAGEN = (
    "rechnungszins",
    "sicherheitszuschlag",
    "grundkopfschaden",
    "profil",
    "sterbetafel",
    "stornotafel",
)
Values = TypeVar("Values", float, pd.Series, np.ndarray)

ZUSCHLAG_149 = 0.10  # § 149 Satz 1 VAG
ALTER_149 = range(22, 61)


def ausscheidefaktor(g: Bases) -> pd.Series:
    """d_x = D_{x+1}/D_x = v·(1 − q_x − w_x)."""
    if g.risikobeitrag:
        return 0.0 * g.profil
    d = (1 - g.sterbetafel - g.stornotafel).clip(lower=0) / (1 + g.rechnungszins)
    return d if g.rundung.ausscheidefaktor is None else round_half_up(d, g.rundung.ausscheidefaktor)


def rentenbarwert(g: Bases) -> pd.Series:
    """a_x = Σ D_ν/D_x (Anlage 1 A)."""
    return present_value(1.0, ausscheidefaktor(g), g.rundung.barwerte)


def leistungsbarwert(g: Bases) -> pd.Series:
    """A_x = Σ K_ν·D_ν/D_x (Anlage 1 A); with `profilausgleich`, on the held profile."""
    places = None if g.risikobeitrag else g.rundung.barwerte
    return g.grundkopfschaden * present_value(g.beitragsprofil, ausscheidefaktor(g), places)


def zuschlagssatz(g: Bases) -> pd.Series:
    """Δ: the Sicherheitszuschlag (§ 7) and the other relative loadings (§ 8), as a share of the gross premium."""
    return g.sicherheitszuschlag + g.zuschlag_relativ


def zillmersatz(g: Bases) -> pd.Series:
    """α_x, in annual premiums."""
    return g.zillmermonate / 12


def bruttopraemie(P: Values, a: Values, delta: Values, gamma: Values, alpha: Values) -> Values:
    """B_x = (P_x + γ)/(1 − Δ − α_x/a_x) (Anlage 1 A).

    >>> round(bruttopraemie(P=800.0, a=10.0, delta=0.05, gamma=100.0, alpha=0.5), 6)
    1000.0
    """
    return (P + gamma) / (1 - delta - alpha / a)


def monatsbeitrag(B: Values) -> Values:
    """b = B/12, to the cent."""
    return cents(B / 12)


def zillmerpraemie(B: Values, delta: Values, gamma: Values) -> Values:
    """Z = B·(1 − Δ) − γ: what is left of an annual premium for claims and the reserve."""
    return B * (1 - delta) - gamma


def rueckstellung(A: Values, a: Values, Z: Values) -> Values:
    """V_u = A_u − Z·a_u."""
    return A - Z * a


def praemienstaffel(g: Bases) -> pd.DataFrame:
    """The steps above in one, for methods that start from finished premiums (§ 10(1))."""
    a, A = rentenbarwert(g), leistungsbarwert(g)
    B = bruttopraemie(A / a, a, zuschlagssatz(g), g.zuschlag_absolut, zillmersatz(g))
    columns = {"rentenbarwert": a, "leistungsbarwert": A, "nettopraemie": A / a, "bruttopraemie": B}
    return pd.DataFrame(columns | {"monatsbeitrag": monatsbeitrag(B)})


def rueckstellungsverlauf(A: pd.Series, a: pd.Series, Z: pd.Series) -> pd.DataFrame:
    """V_u for each age (row) and entry age (column), with Z set at entry; NaN before entry."""
    V = rueckstellung(A.to_numpy()[:, None], a.to_numpy()[:, None], Z.to_numpy()[None, :])
    entered = A.index.to_numpy()[:, None] >= Z.index.to_numpy()[None, :]
    return pd.DataFrame(np.where(entered, V, np.nan), index=A.index, columns=Z.index.rename("eintrittsalter"))


def als_liste(verlauf: pd.DataFrame) -> pd.Series:
    """One value for each pair of entry age and age."""
    return verlauf.T.stack().dropna().rename("rueckstellung")


def erhebt_zuschlag_149(tariff: Tariff) -> bool | None:
    """Whether § 149 VAG applies; None if that turns on `substitutiv`, and it is not stated."""
    supplementary = tariff.gkv_ergaenzung and not tariff.substitutiv
    exempt = tariff.befristet or tariff.endet_mit_ruhestand or tariff.notlagentarif or supplementary
    return False if exempt or tariff.art != "krankheitskosten" or not tariff.under_kvav else tariff.substitutiv


def zuschlag_149(b: Values, alter: Any) -> Values:
    """The monthly surcharge of § 149 VAG on the monthly premium b, to the cent."""
    return cents(ZUSCHLAG_149 * b) * ((alter >= ALTER_149[0]) & (alter <= ALTER_149[-1]))
