"""What a change of tariff and a transfer value both take from a table of contracts: one value for each row."""

from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pkvlib.kvav.bestand import Bestand
from pkvlib.kvav.grenzen import LETZTES_JUGENDALTER
from pkvlib.kvav.rechenwerte import Rechenwerte
from pkvlib.kvav.umstufung import Array
from pkvlib.model import Bases, InputError, Tariff, Unit

Mask = NDArray[np.bool_]
Ages = NDArray[np.int64]


def zahl(v: pd.DataFrame, spalte: str, sonst: Array | float = np.nan) -> Array:
    """An optional column; `sonst` stands in where it is absent or empty."""
    werte = v[spalte].to_numpy(float) if spalte in v else np.full(len(v), np.nan)
    return np.where(np.isnan(werte), sonst, werte)


def merkmal(v: pd.DataFrame, spalte: str) -> Mask:
    """An optional column of yes and no; absent or empty is no."""
    return v[spalte].to_numpy(bool, na_value=False) if spalte in v else np.zeros(len(v), bool)


def datum(v: pd.DataFrame, spalte: str, stichtag: date) -> pd.Series:
    """An optional column of past events; NaT where it is absent or empty."""
    tage = v[spalte] if spalte in v else pd.Series(pd.NaT, v.index, "datetime64[s]")
    verweigere(v, tage > pd.Timestamp(stichtag), f"{spalte} is after the stichtag {stichtag}. Correct one of them.")
    return tage


def verweigere(v: pd.DataFrame, falsch: Mask | pd.Series, grund: str) -> None:
    """Refuse the rows marked, naming the same one in whatever order they come."""
    if anzahl := int(falsch.sum()):
        weitere = f" and {anzahl - 1} more" if anzahl > 1 else ""
        raise InputError(f"vertraege, contract '{v.vertrag[falsch].min()}'{weitere}: {grund}")


def eintrittsalter(v: pd.DataFrame, g: Bases) -> Ages:
    """§ 13(1) Satz 4: the age at which a reserve was first built. For someone who came as a child, the unit's first.

    Up to 21 it may be missing, and is then the present age.
    """
    x = zahl(v, "eintrittsalter", np.where(v.alter <= LETZTES_JUGENDALTER + 1, v.alter, np.nan))
    verweigere(v, np.isnan(x), "this calculation needs the original entry age. Give it in the column eintrittsalter.")
    return np.maximum(x, g.ages[0]).astype(np.int64)


def umfang(v: pd.DataFrame, t: Tariff) -> Array:
    """The units of benefit insured: of Tagegeld as the column says, else 1."""
    return zahl(v, "umfang", 1.0) if t.tagegeld else np.ones(len(v))


def bewertung(v: pd.DataFrame, t: Tariff, g: Bases, umfang: Array) -> tuple[Rechenwerte, Bestand]:
    """A tariff's values by age, in its cost system, and the contracts as insured in it with the given cover."""
    werte = Rechenwerte.aus(g, g.ages, kostensystem=bool(t.kosten_auf_eintrittspraemie))
    spalten = {"alter": v.alter.to_numpy(), "monatsbeitrag": v.monatsbeitrag.to_numpy(), "umfang": umfang}
    if werte.kostensatz is not None:
        spalten["eintrittsalter"] = eintrittsalter(v, g)
    return werte, Bestand(g.ages, spalten)


def rueckstellung(v: pd.DataFrame, t: Tariff, g: Bases) -> Array:
    """V_u, from the premium paid now (Anlage 1 B). A risk premium builds none."""
    if g.risikobeitrag:
        return np.zeros(len(v))
    werte, bestand = bewertung(v, t, g, umfang(v, t))
    return werte.rueckstellung(bestand, 12 * bestand.monatsbeitrag)


def gegenstueck(t: Tariff, e: Unit, anderer: Tariff, name: str | None, parameter: str) -> Unit:
    """The other tariff's unit for the people of `e`: the one that `parameter` names, or that of the same name."""
    if anderer.waehrung != t.waehrung:
        raise InputError(f"{anderer.tarif} is in {anderer.waehrung}, but {t.tarif} in {t.waehrung}. Choose another.")
    if (einheit := anderer.einheiten.get(name or e.name)) is None:
        bekannt = ", ".join(anderer.einheiten)
        raise InputError(f"{anderer.tarif} has no unit '{name or e.name}'. Set {parameter} to one of: {bekannt}.")
    if {e.geschlecht, einheit.geschlecht} == {"m", "w"}:
        raise InputError(f"The unit {einheit.name} of {anderer.tarif} is for the other sex. Correct {parameter}.")
    return einheit


def versicherbar(v: pd.DataFrame, e: Unit) -> Mask:
    """Whether the unit has the contract's age."""
    return ((v.alter >= e.first_age) & (e.lebenslang | (v.alter <= e.last_age))).to_numpy()
