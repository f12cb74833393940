"""How often the intervals of `mindestbestand` cover the truth, on invented portfolios.

python -m benchmarks.intervalle_mindestbestand [--draws 1000] [KIND ...]

The chapter prints three: the interval of the minimum size, and the calculated and the drawn swing of the
Grundkopfschaden. The true minimum size is that of the law from which the claims are drawn. A swing is held against all
years of all portfolios of its row. `tarifgemeinschaft` prints no interval.
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pkvlib.dav import mindestbestand as mb
from pkvlib.dav import zufallsschwankung as zufall

Array = NDArray[np.float64]

YEARS, AGES, PROFILE = [2023, 2024, 2025], [35, 65], np.array([700.0, 1800.0])
SIZES = (100, 500, 3000, 10_000)  # persons in each year
BAND = (0.92, 0.98)
FEWEST = 100  # portfolios without a warning, below which no share is given
SAMPLES = 400  # of each bootstrap
PROBES = 100  # portfolios of a row whose swing is drawn too, which takes longest


@dataclass(frozen=True)
class Kind:
    draw: Callable[[np.random.Generator, int], Array]  # claims over the profile: a row a year, a column a person
    cap: float | None = None
    ratio: float | None = None  # E[X²]/E[X]², where the tail is too heavy to find it by drawing


def plain(random: np.random.Generator, n: int) -> Array:
    return random.exponential(size=(3, n)) * (random.random((3, n)) < 0.8)


def lognormal(random: np.random.Generator, n: int) -> Array:
    return random.lognormal(-1, 1.5, (3, n)) * (random.random((3, n)) < 0.8)


def two_groups(random: np.random.Generator, n: int) -> Array:
    """One person in fifty costs ten times as much, which the ages do not show, and costs rise by 8 % a year."""
    return plain(random, n) * np.where(random.random((3, n)) < 0.02, 10, 1) * 1.08 ** np.c_[:3]


KINDS = {
    "plain": Kind(plain),
    "overdispersed": Kind(lambda random, n: random.gamma(0.2, 5, (3, n))),
    "lognormal": Kind(lognormal, ratio=np.exp(1.5**2) / 0.8),
    "capped": Kind(lognormal, cap=30_000),
    "pareto": Kind(lambda random, n: random.pareto(3, (3, n)), ratio=4),
    "misfitted": Kind(two_groups),
    "one-sided": Kind(lambda random, n: random.gamma(2, 10, (3, n)) * (random.random((3, n)) < 0.03)),
    "persistent": Kind(lambda random, n: plain(random, n) * random.gamma(2, 0.5, n)),
}


def claims(kind: Kind, random: np.random.Generator, n: int) -> Array:
    return np.minimum(kind.draw(random, n) * np.resize(PROFILE, n), kind.cap or np.inf)


def truth(kind: Kind, random: np.random.Generator) -> tuple[Array, Array]:
    """The mean and the variance of a person's claims, by year and age."""
    large = claims(kind, random, 2_000_000).reshape(3, -1, len(AGES))
    mean = large.mean(axis=1)
    return mean, mean**2 * (kind.ratio - 1) if kind.ratio else large.var(axis=1)


def study(kind: Kind, moments: tuple[Array, Array], n: int, draws: int, random: np.random.Generator) -> list[float]:
    """The share that gets an interval and its coverage; the share without any warning and its three coverages."""
    shares = np.bincount(np.arange(n) % len(AGES)) / n
    mean, variance = (each @ shares for each in moments)
    size = mb.mindestbestand(float(np.mean(np.sqrt(variance) / mean)))
    keys = {"jahr": np.repeat(YEARS, n), "alter": np.tile(np.resize(AGES, n), 3)}
    deviations, covered, called, quiet, calculated = [], [], [], [], []
    drawn: list[tuple[float, float]] = []
    for _ in range(draws):
        values = claims(kind, random, n)
        deviations.extend(values.mean(axis=1) / mean - 1)
        if not values.any(axis=1).all():
            continue  # the chapter passes such a unit over
        rows = pd.DataFrame(keys | {"schaden": values.ravel()})
        classes = zufall.verdichtung(rows, kind.cap)
        tail = zufall.grossschaeden(classes, kind.cap)
        called.append(tail.traegt)
        low, high = zufall.intervall(zufall.gezogene_koeffizienten(classes, SAMPLES, tail), mb.ALPHA, mb.DELTA)
        covered.append(low <= size <= high)
        quiet.append(False)
        if not tail.traegt:
            continue
        omega = mb.mittlerer_koeffizient(mb.variationskoeffizient(mb.momente(rows)))
        if not zufall.unsicher(tail, mb.mindestbestand(omega), high):
            quiet[-1] = True
            swing = mb.schwankung(omega, n, mb.ALPHA)
            calculated.append((-swing, swing))
            if len(drawn) < PROBES:
                probe = zufall.normalprobe(classes, omega, n, mb.ALPHA)
                drawn.append((probe["unten"], probe["oben"]))
    years = np.array(deviations)
    held = [[np.mean((low <= years) & (years <= high)) for low, high in each] for each in (calculated, drawn)]
    samples: tuple[Any, ...] = (called, np.compress(called, covered), quiet, np.compress(quiet, covered), *held)
    return [float(np.mean(each)) if len(each) >= FEWEST else np.nan for each in samples]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=1000)
    parser.add_argument("kinds", nargs="*", metavar="KIND", help=", ".join(KINDS))
    arguments = parser.parse_args()
    print("| claims | persons | interval | covers | no warning | minimum size | calculated swing | drawn swing |")
    print("| --- |" + " ---: |" * 7)
    for name in arguments.kinds or KINDS:
        random = np.random.default_rng(list(name.encode()))
        moments = truth(KINDS[name], random)
        for n in SIZES:
            figures = study(KINDS[name], moments, n, arguments.draws, random)
            cells = ["–" if np.isnan(each) else f"{100 * each:.1f}" for each in figures]
            marks = ["", "", "", *(" *" if each < BAND[0] or each > BAND[1] else "" for each in figures[3:])]
            print(f"| {name} | {n:,} | {' | '.join(map(str.__add__, cells, marks))} |", flush=True)
    print("In per cent. The last three columns count portfolios without a warning; * lies outside 92 to 98.")


if __name__ == "__main__":
    main()
