"""Anlage 1 B KVAV: the premium of someone already insured, after an adjustment or a change of tariff.

The functions take one value for each contract, as arrays; `im_alter` makes those from series by age.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from pkvlib._released import keep_released_names
from pkvlib.model import InputError

Array = NDArray[np.float64]


def im_alter(nach_alter: pd.Series, alter: ArrayLike) -> Array:
    """The values of a series at the given ages. An age past its last takes the last value."""
    positions = np.asarray(alter) - int(nach_alter.index[0])
    if positions.size and positions.min() < 0:
        first = nach_alter.index[0]
        raise InputError(
            f"A contract needs the age {first + positions.min()}, but the bases start at {first}. Correct one of them."
        )
    return nach_alter.to_numpy(float).take(positions, mode="clip")


def angerechnete_rueckstellung(bedarf_alt: Array, f_alt: Array, B_alt: Array) -> Array:
    """(f_uᵃ − α_uᵃ)·B_uᵃ − f_uᵃ·Bᵃ: the reserve V_u of someone who pays Bᵃ a year."""
    return bedarf_alt - f_alt * B_alt


def neue_praemie(bedarf_neu: Array, f_neu: Array, V: Array, B_alt: Array, einmalkosten: Array | float = 0.0) -> Array:
    """B = g_u·[(f_u − α_u)·B_u − V − α″·Bᵃ] with g_u = 1/(f_u − α″). α″ counts only where the premium rises."""
    ohne_kosten = (bedarf_neu - V) / f_neu
    if not np.any(einmalkosten):
        return ohne_kosten
    alpha = np.where(ohne_kosten > B_alt, einmalkosten, 0.0)
    if np.any(alpha >= f_neu):
        raise InputError("The one-off costs take the whole rise in premium. Lower sanierungskosten or abschlusskosten.")
    return (bedarf_neu - V - alpha * B_alt) / (f_neu - alpha)


keep_released_names(__name__)
