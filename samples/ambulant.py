"""A community of three outpatient tariffs: a large one, a small one with a lower deductible, and a dying one."""

import numpy as np
import pandas as pd

from samples.insurer import ADULTS, Array, generator, portfolio, profile

YEARS = range(2020, 2026)
BILLS = 1500  # a year's bills at age 40 in 2024, before the deductible
SPREAD = 1.15  # of the logarithm of a person's bills


def person_years(seed: int, insured: dict[int, Array], level: float, deductible: float) -> pd.DataFrame:
    """Lognormal bills for six persons in seven; `level` stands for the clientele and the benefits."""
    random, parts = generator(seed), []
    for year, expected in insured.items():
        ages = np.repeat(ADULTS, np.floor(expected + random.uniform(size=len(ADULTS))).astype(int))
        mean = level * BILLS * 1.04 ** (year - 2024) * profile(0.6)[ages]
        bills = 7 / 6 * mean * random.lognormal(-(SPREAD**2) / 2, SPREAD, len(ages))
        paid = np.maximum(bills - deductible, 0) * (random.uniform(size=len(ages)) < 6 / 7)
        parts.append(pd.DataFrame({"jahr": year, "alter": ages, "schaden": paid.round(2)}))
    return pd.concat(parts, ignore_index=True)


def statistik(persons: pd.DataFrame) -> pd.DataFrame:
    return persons.groupby(["jahr", "alter"]).schaden.agg(bestand="size", schaden="sum").round(2).reset_index()


def tables() -> dict[str, pd.DataFrame]:
    gross = person_years(51, {t: portfolio(t, 31_000 + 500 * (t - 2020)) for t in YEARS}, 1.0, 600)
    klein = person_years(52, {t: portfolio(t, 2_100 + 60 * (t - 2020), 44) for t in YEARS}, 1.08, 300)
    closed = {t: np.exp(-0.5 * ((ADULTS - 76 - 0.7 * (t - 2020)) / 7) ** 2) * 22 * 0.84 ** (t - 2020) for t in YEARS}
    alt = person_years(53, closed, 1.2, 600)
    # A deductible steepens the profile, so each tariff has its own.
    profiles = {"sb_600": profile(0.76)[21:], "sb_300": profile(0.68)[21:]}
    return {
        "ambulant/profile.csv": pd.DataFrame({"alter": ADULTS, **profiles}),
        "ambulant/gross.csv": statistik(gross),
        "ambulant/klein.csv": statistik(klein),
        "ambulant/klein_einzelschaeden.csv": klein,
        "ambulant/alt.csv": statistik(alt),
    }
