"""The practitioner's method (Praktikermethode): sections 5 and 6(1) of the SAV's report on exogenous inflation.

B and L have a row for each class and a column for each year. A rate that the data do not determine is NaN.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pkvlib.model import InputError
from pkvlib.sav import raten
from pkvlib.sav.klassen import klassennummer

Array = NDArray[np.float64]


def bestand_und_kopfleistung(
    zellen: pd.DataFrame, merkmale: Sequence[str], spalte: str = "schaden"
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """B_{k,T} and L_{k,T}. Where a class is missing, B is 0 and L is NaN."""
    summen = zellen[["bestand", spalte]].groupby([klassennummer(zellen, merkmale), zellen["jahr"]]).sum()
    jahre = pd.RangeIndex(zellen["jahr"].min(), zellen["jahr"].max() + 1, name="jahr")
    B, S = (summen[name].unstack().reindex(columns=jahre) for name in ("bestand", spalte))
    return B.fillna(0), S / B


def gewichtet(B: Array, L: Array) -> Array:
    """⟨B|L⟩ = Σ_k B_k·L_k / Σ_k B_k."""
    return _quotient(np.where(B > 0, B * L, 0).sum(axis=0), B.sum(axis=0))


def mittlere_kopfleistungen(B: pd.DataFrame, L: pd.DataFrame) -> pd.DataFrame:
    """The four means ⟨B|L⟩ of each pair of years, with 0 for T − 1 and 1 for T.

    A class that lacks L in one of the two is given the exogenous inflation of the classes that have both: that of
    variant 1 if it is new, that of variant 2 if it is gone. Its coming or going is then wholly endogenous.
    """
    B0, B1, L0, L1 = (each.to_numpy(float)[:, part] for each in (B, L) for part in (slice(-1), slice(1, None)))
    neu, weggefallen = np.isnan(L0), np.isnan(L1)
    beide = ~neu & ~weggefallen
    faktor_1, faktor_2 = (_quotient(gewichtet(b * beide, L1), gewichtet(b * beide, L0)) for b in (B1, B0))
    L0, L1 = np.where(neu, _quotient(L1, faktor_1, signed=True), L0), np.where(weggefallen, L0 * faktor_2, L1)
    columns = {
        "B0_L0": gewichtet(B0, L0),
        "B1_L0": gewichtet(B1, L0),
        "B0_L1": gewichtet(B0, L1),
        "B1_L1": gewichtet(B1, L1),
        "anteil_neu": gewichtet(B1, 1.0 * neu),
        "anteil_weggefallen": gewichtet(B0, 1.0 * weggefallen),
    }
    return pd.DataFrame(columns, index=B.columns[1:])


def zerlegung(M: pd.DataFrame) -> pd.DataFrame:
    """Total, endogenous and exogenous inflation in both variants, from `mittlere_kopfleistungen`."""
    faktoren = {
        "gesamt": _quotient(M.B1_L1, M.B0_L0),
        "endogen_1": _quotient(M.B1_L0, M.B0_L0),
        "exogen_1": _quotient(M.B1_L1, M.B1_L0),
        "endogen_2": _quotient(M.B1_L1, M.B0_L1),
        "exogen_2": _quotient(M.B0_L1, M.B0_L0),
    }
    return pd.DataFrame(faktoren, index=M.index) - 1


def teuerung(zellen: pd.DataFrame, merkmale: Sequence[str], spalte: str = "schaden") -> pd.DataFrame:
    """Each year's total, endogenous and exogenous inflation of `spalte`, straight from the cells."""
    return zerlegung(mittlere_kopfleistungen(*bestand_und_kopfleistung(zellen, merkmale, spalte)))


def verlange_raten(teuerung: pd.DataFrame) -> None:
    """Refuses the rates of a whole portfolio if the data leave one of them undetermined."""
    if offen := teuerung.index[teuerung.isna().any(axis=1)].tolist():
        raise InputError(
            f"The years {offen[0] - 1} and {offen[0]} have no classes in common with costs above 0. "
            "Check that the classes have the same names in all years, or use fewer merkmale or wider altersgruppen."
        )


def teile(
    zellen: pd.DataFrame, merkmale: Sequence[str], nach: str | None, leistungsarten: Sequence[str] = ()
) -> dict[str, pd.DataFrame]:
    """The rates for each value of the feature `nach` (section 5(4), (5)); without it, for each benefit (5(2))."""
    if nach is None:
        found = {str(art): teuerung(zellen, merkmale, art) for art in leistungsarten}
    else:
        found = {str(wert): teuerung(teil, merkmale) for wert, teil in zellen.groupby(nach, observed=True)}
    jahre = pd.RangeIndex(zellen["jahr"].min() + 1, zellen["jahr"].max() + 1, name="jahr")
    return {name: each.reindex(jahre) for name, each in found.items()}


def kostenanteile(zellen: pd.DataFrame, nach: str | None, leistungsarten: Sequence[str] = ()) -> pd.Series:
    """The share of each of `teile` in the costs of these cells."""
    kosten = zellen[list(leistungsarten)].sum() if nach is None else zellen.groupby(nach)["schaden"].sum()
    return kosten.set_axis(kosten.index.astype(str)) / zellen["schaden"].sum()


def mischung(indizes: pd.DataFrame, anteile: Mapping[str, float], produkt: str) -> pd.Series:
    """A product's index Σ_j m_j·I_j, from its shares m_j of the costs in the base year (section 5(5))."""
    if unknown := [name for name in anteile if name not in indizes]:
        known = ", ".join(indizes.columns[:40]) or "none; name leistungsarten, or a feature as nach"
        raise InputError(f"mischungen, {produkt}: there is no part '{unknown[0]}'. The parts are: {known}.")
    if abs(sum(anteile.values()) - 1) > 1e-6:
        raise InputError(f"mischungen, {produkt}: the shares add up to {sum(anteile.values()):g}. Make it 1.")
    gewichte = pd.Series({name: anteil for name, anteil in anteile.items() if anteil})
    gemischt = (indizes[gewichte.index] * gewichte).sum(axis=1, skipna=False) / gewichte.sum()
    if gemischt.hasnans:
        raise InputError(
            f"mischungen, {produkt}: one of its parts has no rate for {gemischt.isna().idxmax()}. "
            "Choose another period with von and bis, or leave the part out."
        )
    return gemischt


def schrittweise(zellen: pd.DataFrame, merkmale: Sequence[str], von: int, bis: int) -> pd.DataFrame:
    """The mean rates with no feature, the first, the first two and so on (section 5(1))."""
    rows = []
    for n in range(len(merkmale) + 1):
        B, L = bestand_und_kopfleistung(zellen, merkmale[:n])
        mittel = raten.mittel(zerlegung(mittlere_kopfleistungen(B, L)), von, bis)
        rows.append({"merkmal": merkmale[n - 1] if n else None, "klassen": len(B), **mittel})
    return pd.DataFrame(rows)


def _quotient(zaehler: Array, nenner: Array, signed: bool = False) -> Array:
    """The quotient; NaN unless the denominator is positive and, without `signed`, the numerator is not negative."""
    return np.where((nenner > 0) & (signed | (zaehler >= 0)), zaehler, np.nan) / np.where(nenner > 0, nenner, 1)
