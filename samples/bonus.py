"""BONUS: outpatient cover with a premium refund, and two years of its single claims."""

import numpy as np
import pandas as pd

from samples.insurer import ADULTS, generator, portfolio, profile

YEARS = (2024, 2025)
PERSONS = 2_000
WITH_BILLS = 0.82
SPREAD = 1.05  # of the logarithm of a year's bills


def tables() -> dict[str, pd.DataFrame]:
    random, k, parts = generator(7), profile(0.6), []
    for year in YEARS:
        weights = portfolio(year, PERSONS)
        ages = np.sort(random.choice(ADULTS, PERSONS, p=weights / weights.sum()))
        mean = 1480 * 1.03 ** (year - 2027) * k[ages] / WITH_BILLS
        bills = mean * random.lognormal(-(SPREAD**2) / 2, SPREAD, PERSONS) * (random.rand(PERSONS) < WITH_BILLS)
        parts.append(pd.DataFrame({"jahr": year, "alter": ages, "schaden": np.round(bills, 2)}))
    return {
        "bonus/profil.csv": pd.DataFrame({"alter": ADULTS, "k_2027": k[21:]}),
        "bonus/einzelschaeden.csv": pd.concat(parts),
    }
