"""How often the intervals of `ausscheideordnung` cover the true ratio of exits, on invented portfolios.

python -m benchmarks.intervalle_ausscheideordnung [--draws 600]

The truth is the number of exits to be expected in the years observed, over the table's. Only the intervals that a
report prints without a warning or a note count. Lapses and deaths, and each table, get theirs from the same code.
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import zeta

from pkvlib.kvav import ausscheideordnung as ao

AGES = np.arange(21, 91)
LAPSES = 0.004 + 0.07 * np.exp(-(((AGES - 27) / 14) ** 2))
DEATHS = 0.0003 * 1.095 ** (AGES - 21)
LEVEL, BAND = 0.95, (0.92, 0.98)
FEWEST = 100  # draws without a warning, below which no share is given

Array = NDArray[np.float64]
Draw = Callable[[np.random.Generator, Array, Array], Array]  # exits, from the insured and the true rates


def independent(random: np.random.Generator, insured: Array, rates: Array) -> Array:
    return random.binomial(insured.astype(int), rates).astype(float)


def in_families(size: float) -> Draw:
    """Families of this mean size leave together, so the variance is 2·size − 1 times the mean."""

    def draw(random: np.random.Generator, insured: Array, rates: Array) -> Array:
        families = random.poisson(insured * rates / size)
        others = random.negative_binomial(np.maximum(families, 1), 1 / size)
        return (families + others * (families > 0)).astype(float)

    return draw


def in_groups(random: np.random.Generator, insured: Array, rates: Array) -> Array:
    """Groups leave together. Their sizes follow Zipf's law with the exponent 3, which has no finite variance."""
    groups = random.poisson(insured * rates / (zeta(2) / zeta(3))).ravel()
    cells = np.repeat(np.arange(groups.size), groups)
    return np.bincount(cells, random.zipf(3, cells.size), groups.size).reshape(insured.shape).astype(float)


def with_shocks(sigma: float) -> Draw:
    """Each age and year has a lognormal factor with the mean 1."""
    return lambda random, insured, rates: random.poisson(
        insured * rates * random.lognormal(-(sigma**2) / 2, sigma, insured.shape)
    ).astype(float)


@dataclass(frozen=True)
class Case:
    name: str
    draw: Draw = independent
    rates: tuple[float, ...] = tuple(LAPSES)
    table: tuple[float, ...] | None = None  # by default the true rates
    insured: float = 2000  # in the largest age and year
    years: int = 5
    trend: float = 0.0
    ages: int = 25  # the width of the portfolio's bell over the ages


CASES = (
    Case("plain: lapses"),
    Case("plain: deaths", rates=tuple(DEATHS)),
    Case("plain: small portfolio", insured=100, years=3),
    Case("plain: one year", years=1),
    Case("overdispersed: variance 1.5 times the mean", in_families(1.25), years=3),
    Case("overdispersed: 4 times", in_families(2.5)),
    Case("overdispersed: 4 times, two years", in_families(2.5), years=2),
    Case("heavy-tailed: groups of Zipf's sizes", in_groups),
    Case("heavy-tailed: lognormal shocks, σ = 0.5, small", with_shocks(0.5), insured=400),
    Case("heavy-tailed: lognormal shocks, σ = 1", with_shocks(1.0)),
    Case("misfitted: table four times too high from 41", table=tuple(LAPSES * np.where(AGES > 40, 4, 1))),
    Case("misfitted: rates that jump at 65", rates=tuple(LAPSES * np.where(AGES == 65, 10, 1)), table=tuple(LAPSES)),
    Case("misfitted: a trend of 1 % a year", trend=0.01),
    Case("one-sided: nearly all insured in one group", insured=20_000, ages=8),
)


def study(case: Case, draws: int, random: np.random.Generator) -> dict[str, float]:
    """The shares of draws with a warning, of covering intervals, and of a group wrongly called too high."""
    insured = np.tile(np.ceil(case.insured * np.exp(-(((AGES - 45) / case.ages) ** 2))), (case.years, 1))
    rates = np.outer((1 + case.trend) ** np.arange(case.years), case.rates)
    L, table = pd.Series(insured.sum(axis=0), AGES), np.array(case.table or case.rates)
    truth = ao.nach_altersgruppen(pd.Series((insured * rates).sum(axis=0), AGES), L * table, LEVEL).quote
    rows = pd.DataFrame({"jahr": np.repeat(range(case.years), len(AGES)), "alter": np.tile(AGES, case.years)})
    total, groups, alarms = [], [], []
    for _ in range(draws):
        exits = case.draw(random, insured, rates)
        scatter = ao.streuung(rows.assign(bestand=insured.ravel(), storno=exits.ravel()), "storno")
        if scatter.faktor is None or scatter.stark or scatter.jahre_verschieden:  # the report warns
            continue
        ratios = ao.nach_altersgruppen(pd.Series(exits.sum(axis=0), AGES), L * table, LEVEL, scatter)
        covered = ((ratios.untergrenze <= truth) & (truth <= ratios.obergrenze))[~ao.zu_weit(ratios, L)]
        total += covered[covered.index == ratios.index[-1]].tolist()
        groups += covered[covered.index < ratios.index[-1]].tolist()
        alarms.append((ratios.obergrenze_simultan < truth).any())
    shares = {"all ages": total, "groups": groups, "false alarm": alarms}
    enough = len(alarms) >= FEWEST
    return {"warned": 1 - len(alarms) / draws} | {
        name: float(np.mean(each)) if enough else np.nan for name, each in shares.items()
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=600)
    draws = parser.parse_args().draws
    shares = pd.DataFrame({case.name: study(case, draws, np.random.default_rng(n)) for n, case in enumerate(CASES)}).T
    print(shares.to_string(float_format="{:.1%}".format, na_rep="–"))
    coverage = shares[["all ages", "groups"]]
    if ((coverage < BAND[0]) | (coverage > BAND[1])).any(axis=None):
        raise SystemExit("An interval without a warning covers the truth in less than 92 % or more than 98 %.")


if __name__ == "__main__":
    main()
