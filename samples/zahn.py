"""ZAHN: dental cover beside statutory insurance. Its claims fall in old age, and are low in the first policy years."""

from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from pkvlib.inputs import read_tariff
from pkvlib.kvav.praemien import praemienstaffel
from samples import insurer
from samples.insurer import ADULTS, Array, claims, generator, portfolio

YEARS = range(2021, 2026)
SELECTION = {1: 0.45, 2: 0.75, 3: 1.0}  # the last stands for all later years too
WOMEN = 0.55  # the share in the bases


def profile() -> Array:
    rise = 0.42 + 1.25 / (1 + np.exp(-(ADULTS - 43) / 8.5))
    k = rise * (1 - 0.55 / (1 + np.exp(-(ADULTS - 83) / 5.5)))
    return np.round(k / k[40 - 21], 4)


def per_head(year: int, sex: str) -> Array:
    more_for_women = 0.16 * (1 - (ADULTS - 21) / 100)
    return 262 * 1.031 ** (year - 2025) * profile() * (1 + more_for_women * ((sex == "w") - WOMEN))


def statistik() -> pd.DataFrame:
    random, parts = generator(5), []
    new = np.clip(0.26 * np.exp(-(ADULTS - 21) / 22) - 0.02, 0, None)
    shares = {1: new, 2: 0.9 * new, 3: 1 - 1.9 * new}
    for year in YEARS:
        for sex, size, mean_age in (("m", 41_000, 47.0), ("w", 45_000, 49.0)):
            for duration, factor in SELECTION.items():
                insured = np.round(shares[duration] * portfolio(year, size * 1.02 ** (year - 2025), mean_age), 1)
                classes = {"jahr": year, "alter": ADULTS, "geschlecht": sex, "versicherungsjahr": duration}
                paid = claims(random, insured, factor * per_head(year, sex), variation=2.2)
                parts.append(pd.DataFrame({**classes, "bestand": insured, "schaden": paid})[insured > 0])
    return pd.concat(parts)


def vertraege(count: int = 1000) -> pd.DataFrame:
    """An extract of the portfolio in 2026. Each pays the premium of its entry age on the bases of 2024."""
    random, tariff = generator(51), read_tariff(Path(__file__).resolve().parent.parent / "data/zahn/tarif.yaml")
    b = praemienstaffel(tariff.bases("erwachsene", date(2026, 12, 31))).monatsbeitrag
    weights = portfolio(2026, 86_000, 52.0)[:-1]
    age = random.choice(ADULTS[:-1], count, p=weights / weights.sum())
    entry = np.clip(age - random.gamma(2, 6, count).astype(int), 21, 65)
    numbers = [f"Z{n:05d}" for n in range(1, count + 1)]
    return pd.DataFrame({"vertrag": numbers, "geburtsjahr": 2026 - age, "monatsbeitrag": b[entry].to_numpy()})


def tables() -> dict[str, pd.DataFrame]:
    others = {"gehalten": np.maximum.accumulate(profile()), "ambulant": insurer.profile(0.6)[21:]}
    return {
        "zahn/statistik.csv": statistik(),
        "zahn/profil.csv": pd.DataFrame({"alter": ADULTS, "profil": profile()}),
        "zahn/weitere_profile.csv": pd.DataFrame({"alter": ADULTS, **others}),
        "zahn/vertraege.csv": vertraege(),
    }
