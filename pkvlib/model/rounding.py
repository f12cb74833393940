"""Rounding as on paper."""

from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")

# A decimal tie such as 460.115 is stored a few units in the last place too low. This lifts it back.
_NUDGE = 1 + 2.0**-49


def round_half_up(value: T, places: int) -> T:
    """Round a number, array or series half away from zero.

    >>> float(round_half_up(-0.00005, 4))
    -0.0001
    """
    x: Any = value
    scale = 10.0**places
    return np.copysign(np.floor(np.abs(x) * (scale * _NUDGE) + 0.5), x) / scale + 0.0


def cents(amount: T) -> T:
    """Round money to two places, half away from zero.

    >>> float(cents(460.115))
    460.12
    """
    return round_half_up(amount, 2)
