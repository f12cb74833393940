"""How often the 95 % intervals of `teuerung_glm` hold the true inflation, in seeded draws of invented portfolios.

Each portfolio has 8 ages × 3 regions × 2 variants over 6 years, with Poisson claims. Each draw is fitted twice:
as it is, and with the year by region. A benefit's intervals are those of such a model on fewer claims.
An interval counts as unwarned if it has no reservation and
the report doubts neither its model's link nor its agreement with the practitioner's method.
"""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pkvlib.methods.teuerung_glm.pruefungen import WESENTLICH, abstand
from pkvlib.model import InputError
from pkvlib.sav import design, glm, guete, intervalle, niveaus, praktiker, raten

FEATURES, FIRST, LAST, LEVEL = ["alter", "region", "variante"], 2020, 2025, 0.95
INTERVALS = ["mean", "year", "mean, year × region", "year, year × region", "region's mean"]


@dataclass(frozen=True)
class Data:
    insured: float = 1500  # in an average class
    shock: float = 0  # the standard deviation of a factor on each cell, however large the cell is
    tail: float = 0  # Pareto's index of a claim; 0 for Gamma claims
    misfit: float = 0  # the standard deviation of a steady factor on each class, which the model lacks
    drift: float = 0  # how fast the insured move to the classes that are dearer than the model has them
    spread: float = 0  # how far the oldest class's inflation lies above the youngest's
    dominant: float = 0  # one class's share of the costs
    form: str = "log"  # the link under which the effects truly add up
    verteilung: str = "poisson"
    link: str = "log"
    draws: int = 500  # fewer where the report nearly always warns


DATA = {
    "plain": Data(),
    "plain, few claims": Data(insured=60),
    "plain, gamma": Data(verteilung="gamma"),
    "plain, normal": Data(verteilung="normal"),
    "plain, identity link": Data(form="identitaet", link="identitaet"),
    "plain, reciprocal link": Data(form="kehrwert", verteilung="gamma", link="kehrwert"),
    "overdispersed": Data(shock=0.15),
    "heavy-tailed": Data(insured=300, tail=1.7),
    "misfitted": Data(misfit=0.3),
    "misfitted, drifting": Data(misfit=0.3, drift=0.1, draws=100),
    "misfitted, unequal trends": Data(spread=0.08),
    "misfitted, wrong link": Data(link="identitaet", draws=100),
    "one-sided, 30 %": Data(dominant=0.3, draws=1500),
    "one-sided, 30 %, overdispersed": Data(dominant=0.3, shock=0.15),
    "one-sided, 90 %": Data(dominant=0.9, draws=100),
    "one-sided, 90 %, overdispersed": Data(dominant=0.9, shock=0.15, draws=1000),
}


def expected(data: Data) -> pd.DataFrame:
    """Each cell's insured, claims per head and cost per claim. The portfolio ages, and costs rise by 3 % a year."""
    index = pd.MultiIndex.from_product(
        [range(FIRST, LAST + 1), range(8), range(3), range(2)], names=["jahr", *FEATURES]
    )
    t = index.to_frame(index=False)
    n, own = t.jahr - FIRST, np.tile(np.random.default_rng(0).normal(size=48), LAST - FIRST + 1)
    insured = np.exp(-0.5 * ((t.alter - 3 - 0.05 * n) / 3) ** 2 + data.drift * n * own) * (1.3 - 0.3 * t.region)
    claims = 0.08 * 1.25**t.alter * np.exp(data.misfit * own)
    cost = 3000 * (1 + 0.2 * t.region) * (1 + 0.3 * t.variante) * (1.03 + data.spread * (t.alter / 7 - 0.5)) ** n
    insured *= data.insured / insured.mean()
    if data.dominant:
        one, costs = (t.alter == 5) & (t.region == 0) & (t.variante == 0), insured * claims * cost
        insured[one] *= data.dominant / (1 - data.dominant) * costs[~one].sum() / costs[one].sum()
    t = t.assign(bestand=insured, claims=claims, cost=cost, schaden=insured * claims * cost)
    if data.form == "log":
        return t
    return t.assign(cost=glm.schaetze(t, design.terme(FEATURES), glm.GAMMA, link=data.form).mu / claims)


def observed(random: np.random.Generator, cells: pd.DataFrame, data: Data) -> pd.DataFrame:
    shock = random.lognormal(-(data.shock**2) / 2, data.shock, len(cells))
    count = random.poisson(cells.bestand * cells.claims * shock)
    if not data.tail:
        return cells.assign(schaden=random.gamma(1.5 * count, cells.cost / 1.5))
    sizes = (1 + random.pareto(data.tail, count.sum())) * (data.tail - 1) / data.tail
    return cells.assign(schaden=np.bincount(np.repeat(np.arange(len(cells)), count), sizes, len(cells)) * cells.cost)


def truth(cells: pd.DataFrame) -> pd.Series:
    """The expected costs of an unchanging portfolio in each year."""
    fixed = cells.groupby(FEATURES).bestand.transform("sum")
    return (fixed * cells.claims * cells.cost).groupby(cells.jahr).sum()


def intervals(
    cells: pd.DataFrame, data: Data, true: dict[int | None, pd.Series], region: int
) -> Iterator[tuple[str, bool, bool]]:
    """For each interval of one draw: its kind, whether it holds the truth, and whether the report warns."""
    simple = raten.mittel(praktiker.teuerung(cells, FEATURES), FIRST, LAST)
    for interactions, (mean, year) in (([], INTERVALS[:2]), ([["jahr", "region"]], INTERVALS[2:4])):
        terms, power = design.terme(FEATURES, interactions), glm.potenz(data.verteilung, 1.5)
        try:
            model = glm.schaetze(cells, terms, power, link=data.link)
            levels: dict[int | None, niveaus.Verlauf] = {None: niveaus.bereinige(model)}
        except InputError:  # no interval is printed
            continue
        printed: list[tuple[str, int | None, int, int]] = [(mean, None, FIRST, LAST)]
        printed += [(year, None, first, first + 1) for first in range(FIRST, LAST)]
        if interactions:
            levels[region] = niveaus.bereinige(model, zellen=model.zellen[model.zellen.region == region])
            printed.append((INTERVALS[4], region, FIRST, LAST))
        scatter = intervalle.Streuung(model)
        rates = [scatter.mittel(levels[part], first, last, LEVEL) for _, part, first, last in printed]
        doubted = abstand(rates[0].exogen, simple.exogen_1, simple.exogen_2) > WESENTLICH or guete.gegen_log(model) > 1
        for rate, (kind, part, first, last) in zip(rates, printed, strict=True):
            target = (true[part][last] / true[part][first]) ** (1 / (last - first)) - 1
            yield kind, rate.unten <= target <= rate.oben, doubted or bool(rate.vorbehalt)


def study(name: str, draws: int) -> list[str]:
    """For each kind of interval: the coverage of the unwarned, of all, and the share that is warned."""
    data, random = DATA[name], np.random.default_rng([1, *name.encode()])
    cells = expected(data)
    true = {None: truth(cells)} | {region: truth(cells[cells.region == region]) for region in range(3)}
    rows = [row for n in range(draws) for row in intervals(observed(random, cells, data), data, true, n % 3)]
    found, texts = pd.DataFrame(rows, columns=["kind", "holds", "warned"]), []
    for kind in INTERVALS:
        each = found[found.kind == kind]
        unwarned = each.holds[~each.warned]
        share = f"{100 * unwarned.mean():.1f}" if len(unwarned) >= draws / 5 else "–"
        texts.append(f"{share} ({100 * each.holds.mean():.0f}; {100 * each.warned.mean():.0f})")
    return texts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, help="instead of each kind's own number")
    parser.add_argument("--data", nargs="+", choices=DATA, default=list(DATA))
    arguments = parser.parse_args()
    print("Per cent: coverage where there is no warning (coverage of all; share with a warning)\n")
    print("| " + " | ".join(["data", "draws", *INTERVALS]) + " |\n|" + " --- |" * (len(INTERVALS) + 2))
    for name in arguments.data:
        draws = arguments.draws or DATA[name].draws
        print("| " + " | ".join([name, str(draws), *study(name, draws)]) + " |", flush=True)


if __name__ == "__main__":
    main()
