"""SPITAL: a Swiss hospital product with a known exogenous inflation, in a portfolio that ages and changes its mix."""

import numpy as np
import pandas as pd

from samples.insurer import ADULTS, Array, generator, lapses, mortality, profile

YEARS = range(2019, 2026)
INFLATION = 0.03  # a year, in every class
FREQUENCY_TREND = 0.01  # the part of it that comes from more stays
POSTPONED = {2020: 0.94}  # stays put off in one year, which leaves the mean over all years as it is

_FIRST_AGES = range(21, 92, 5)
_REGIONS = {"Stadt": (0.40, 1.20), "Agglomeration": (0.35, 1.0), "Land": (0.25, 0.80)}  # share, price
_PROFILE = profile(1.25)
_COST_PER_STAY, _STAYS_AT_40 = 7000, 0.07


def expected() -> pd.DataFrame:
    """For each year and class the insured, and the expected stays per head and cost per stay."""
    levels = {"jahr": YEARS, "alter": _FIRST_AGES, "region": _REGIONS, "variante": ["Standard", "Flex"]}
    t = pd.MultiIndex.from_product([*map(list, levels.values()), ["0-2", "3+"]], names=[*levels, "dauer"])
    t = t.to_frame(index=False).query("dauer == '3+' or alter < 66")
    n, new, flex = t.jahr - YEARS[0], t.dauer == "0-2", t.variante == "Flex"
    share, price = np.array([_REGIONS[name] for name in t.region]).T
    entrants = (0.26 - 0.02 * n) * np.clip((66 - t.alter) / 45, 0, 1)
    insured = 36_000 * np.exp(-0.5 * ((t.alter + 2 - 49 - 0.7 * n) / 17) ** 2) * share
    insured *= np.where(flex, 0.25 + 0.01 * n, 0.75 - 0.01 * n) * np.where(new, entrants, 1 - entrants)
    stays = _STAYS_AT_40 * _PROFILE[t.alter + 2] * np.where(new, 0.6, 1) * t.jahr.map(POSTPONED).fillna(1)
    cost = _COST_PER_STAY * price * np.where(flex, 0.75, 1)
    return t.assign(
        alter=[f"{x}-{x + 4}" if x < _FIRST_AGES[-1] else f"{x}+" for x in t.alter],
        bestand=insured.round(1),
        haeufigkeit=stays * (1 + FREQUENCY_TREND) ** n,
        hoehe=cost * ((1 + INFLATION) / (1 + FREQUENCY_TREND)) ** n,
    ).reset_index(drop=True)


def observed(random: np.random.RandomState, expected: pd.DataFrame) -> pd.DataFrame:
    """Poisson stays with Gamma costs."""
    stays = random.poisson(expected.bestand * expected.haeufigkeit)
    costs = np.round(random.gamma(1.5 * stays, expected.hoehe / 1.5))
    return expected.drop(columns=["haeufigkeit", "hoehe"]).assign(faelle=stays, schaden=costs)


def statistik() -> pd.DataFrame:
    t = observed(generator(61), expected())
    hotel = np.round(t.schaden * (0.40 + 0.005 * (t.jahr - YEARS[0])))
    return t.assign(honorare=t.schaden - hotel, hotellerie=hotel)


def einzelschaeden() -> pd.DataFrame:
    random = generator(62)
    age = _ages(random, 2500)
    bills = np.round(random.gamma(1.5 * random.poisson(_STAYS_AT_40 * _PROFILE[age]), 1.25 * _COST_PER_STAY / 1.5))
    return pd.DataFrame({"jahr": YEARS[-1], "alter": age, "schaden": bills})


def vertraege() -> pd.DataFrame:
    """Each pays the premium of its entry age on the bases in the tariff file."""
    random = generator(63)
    age = _ages(random, 1000)
    entry = np.minimum(age, random.randint(21, 56, len(age)))
    survival = (1 - mortality(2024)[21:] - lapses()[21:]) / 1.015
    D: Array = np.cumprod([1, *survival[:-1]])
    net = np.cumsum((600 * _PROFILE[21:] * D)[::-1])[::-1] / np.cumsum(D[::-1])[::-1]
    return pd.DataFrame(
        {
            "vertrag": [f"S{n:04d}" for n in range(1, len(age) + 1)],
            "geburtsjahr": 2026 - age,
            "monatsbeitrag": np.round((net[entry - 21] + 120) / 0.87 / 12, 2),
        }
    )


def _ages(random: np.random.RandomState, count: int) -> np.ndarray:
    weights = np.exp(-0.5 * ((ADULTS - 53) / 17) ** 2)
    return np.sort(random.choice(ADULTS, count, p=weights / weights.sum()))


def tables() -> dict[str, pd.DataFrame]:
    return {
        "spital/statistik.csv": statistik(),
        "spital/rechnungen.csv": einzelschaeden(),
        "spital/vertraege.csv": vertraege(),
        "spital/profil.csv": pd.DataFrame({"alter": ADULTS, "profil": _PROFILE[21:]}),
    }
