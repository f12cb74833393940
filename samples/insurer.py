"""What the invented insurer's tariffs share: mortality, lapses, and the shapes of claims and portfolio."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[np.float64]

AGES = np.arange(101)
ADULTS = AGES[21:]


def generator(seed: int) -> np.random.RandomState:
    """The one kind of generator whose draws numpy keeps the same in every version."""
    return np.random.RandomState(seed)


def mortality(year: int) -> Array:
    """Of the size of a private insurer's table, improving by 1.2 % a year, and less at high ages."""
    q = 0.00022 + 0.42 / (1 + np.exp(-0.125 * (AGES - 98.0) - 0.00016 * (AGES - 98.0) ** 2))
    return np.round(q * (1 - 0.012 * np.clip((110 - AGES) / 40, 0, 1)) ** (year - 2024), 6)


def lapses(level: float = 1.0) -> Array:
    return np.round(level * (0.001 + 0.075 / (1 + np.exp((AGES - 39) / 6.5))), 4)


def profile(steepness: float = 1.0) -> Array:
    """Of comprehensive cover, by the ages of `AGES`; 1 at age 40."""
    k = 0.72 + 4.9 * steepness / (1 + np.exp(-(AGES - 71) / 10.5)) + 0.10 * np.exp(-(((AGES - 33) / 6) ** 2))
    return np.round(k / k[40], 4)


def portfolio(year: int, size: float, mean_age: float = 47.0) -> Array:
    """Adults by the ages of `ADULTS`; the portfolio ages by 0.4 years a year."""
    centre = mean_age + 0.4 * (year - 2025)
    shape = np.exp(-0.5 * ((ADULTS - centre) / 16) ** 2) * (1 - np.exp(-(ADULTS - 19) / 6))
    return np.round(size * shape / shape.sum(), 2)


def claims(random: np.random.RandomState, insured: Array, per_head: Array, variation: float = 1.9) -> Array:
    """The claims of classes of insured, one person's claims having the given coefficient of variation."""
    shape = np.maximum(insured, 1e-9) / variation**2
    return np.round(insured * per_head * random.gamma(shape, 1 / shape), 2)


def tables() -> dict[str, pd.DataFrame]:
    return {
        "tafeln/sterbetafeln.csv": pd.DataFrame({"alter": AGES, **{f"q_{t}": mortality(t) for t in (2024, 2026)}}),
        "tafeln/stornotafeln.csv": pd.DataFrame(
            {"alter": ADULTS, "w_2024": lapses()[21:], "w_2027": lapses(0.92)[21:]}
        ),
    }
