"""Three refund systems under the study's eight variants, with the simulation: under 3 seconds.

python -m benchmarks.beitragsrueckerstattung [--tarif FILE] [--rows N]
"""

import argparse
import math
import random
from pathlib import Path
from time import perf_counter

import numpy as np
import pandas as pd

from benchmarks.harness import measure, scratch
from pkvlib import Beitragsrueckerstattung
from pkvlib.inputs.plan import plan
from pkvlib.studien.selbsttragung import Modell, System
from pkvlib.studien.simulation import QUANTILE
from samples import insurer, write

TARGET = 3.0
METHOD = "beitragsrueckerstattung"
TARIFF = """\
format: 1
tarif: BRE
einheiten:
  erwachsene: {alter: [30, 100]}
grundlagen:
  2027-01-01:
    rechnungszins: 0.025
    kopfschaeden: {datei: tafeln.csv, spalte: kopfschaden}
    sterbetafel: {datei: tafeln.csv, spalte: q}
    stornotafel: {datei: tafeln.csv, spalte: w}
berichte:
  beitragsrueckerstattung:
    systeme: {alt: [3], neu: [1, 2, 3, 4], acht: [1, 2, 3, 4, 5, 6, 7, 8]}
"""


def invent(folder: Path, rows: int) -> Path:
    K = np.round(2100 * insurer.profile(0.5), 2)
    tables = {"alter": insurer.AGES, "kopfschaden": K, "q": insurer.mortality(2026), "w": insurer.lapses()}
    write({"tafeln.csv": pd.DataFrame(tables)}, folder)
    text = TARIFF
    if rows:
        draw = insurer.generator(1)
        ages = draw.randint(30, 101, rows)
        claims = np.round(K[ages] * draw.lognormal(-0.3, 1, rows) * (draw.rand(rows) < 0.8), 2)
        write({"schaeden.csv": pd.DataFrame({"jahr": 2025, "alter": ages, "schaden": claims})}, folder)
        text += "    rechnungen: einzelschaeden\ndaten: {einzelschaeden: schaeden.csv}\n"
    (folder / "tarif.yaml").write_text(text, encoding="utf-8")
    return folder / "tarif.yaml"


def plain_optimum(model: Modell, system: System, first: float) -> tuple[list[float], list[list[float]], float]:
    """The baseline's premiums, thresholds and burden, for exponential bills."""
    P = [first + rise for rise in model.erhoehung.tolist()]
    m, phi, r = model.m.tolist(), model.phi.tolist(), system.r.tolist()
    moves = list(zip(system.aufstieg.tolist(), system.abstieg.tolist(), strict=True))
    W, ST = [0.0] * len(r), []
    for n in reversed(range(len(P))):
        gaps = [phi[n] * (W[down] - W[up]) for up, down in moves]
        borne = [model.p * (m[n] * (1 - math.exp(-gap / m[n])) if gap > 0 else gap) for gap in gaps]
        W = [P[n] - r[c] * P[n - 1] / 12 + phi[n] * W[up] + borne[c] for c, (up, _) in enumerate(moves)]
        ST.append([max(gap, 0) for gap in gaps])
    return P, ST[::-1], W[0]


def plain_premium(model: Modell, system: System) -> float:
    """The fixed point by repeated substitution."""
    m, weights, r = model.m.tolist(), model.gewicht.tolist(), system.r.tolist()
    up, down = system.aufstieg.tolist(), system.abstieg.tolist()
    before, premium = 0.0, model.nettopraemie
    while abs(premium - before) > 1e-7 * model.nettopraemie:
        P, ST, _ = plain_optimum(model, system, premium)
        before, premium, shares = premium, model.nettopraemie, [1.0] + [0.0] * (len(r) - 1)
        for n, weight in enumerate(weights):
            following = [0.0] * len(r)
            for c, share in enumerate(shares):
                claims = model.p * math.exp(-ST[n][c] / m[n])
                premium += weight * share * (r[c] * P[n - 1] / 12 - model.p * m[n] + claims * (m[n] + ST[n][c]))
                following[up[c]] += share * (1 - claims)
                following[down[c]] += share * claims
            shares = following
    return premium


def plain_quantiles(model: Modell, system: System, first: float, paths: int) -> list[list[float]]:
    P, ST, _ = plain_optimum(model, system, first)
    r, up, down = system.r.tolist(), system.aufstieg.tolist(), system.abstieg.tolist()
    draw, growth = random.Random(1), 1 + model.variante.diskont
    totals, classes, result = [0.0] * paths, [0] * paths, []
    for n, m in enumerate(model.m.tolist()):
        for i, c in enumerate(classes):
            bill = draw.expovariate(1 / m) if draw.random() < model.p else 0.0
            borne = bill <= ST[n][c]
            totals[i] = (totals[i] + P[n] - r[c] * P[n - 1] / 12 + bill * borne) * growth
            classes[i] = up[c] if borne else down[c]
        ordered = sorted(totals)
        result.append([ordered[round(share * (paths - 1))] for share in QUANTILE.values()])
    return result


def compare(method: Beitragsrueckerstattung) -> float:
    """Prints the times, and gives pkvlib's. It includes importing scipy and reading any single claims."""
    p, start = method.parameter, perf_counter()
    systems, variants, v = method.systeme, method.modelle(method.annahmen()), method.simulationsvariante
    ohne, mit = method.ohne_antizipation(variants), method.mit_antizipation(variants)
    table = method.belastung(ohne, mit)
    method.umstellung(ohne)
    method.differenzierung(variants, method.risiken(variants))
    q = method.quantile(ohne, mit, p.startwert)
    seconds = perf_counter() - start
    moved = (method.quantile(ohne, mit, p.startwert + 1) / q - 1).abs().max(axis=None)
    print(f"{len(table)} systems and variants, {len(variants[v].alter)} ages, {2 * len(systems)} × {p.pfade:,} paths")
    print(f"pkvlib          {seconds:7.2f} s   another seed moves a quantile by up to {moved:.2%}")

    if p.rechnungen == "exponentiell":
        start = perf_counter()
        pairs = [(m, s) for m in variants.values() for s in systems]
        burdens = [plain_optimum(m, s, m.nettopraemie)[2] for m, s in pairs]
        premiums = [plain_premium(m, s) for m, s in pairs]
        plain = [row for s in (*ohne[v], *mit[v]) for row in plain_quantiles(s.modell, s.system, s.praemie, p.pfade)]
        baseline = perf_counter() - start
        np.testing.assert_allclose([burdens, premiums], [table.belastung, table.praemie_antizipiert], rtol=1e-6)
        gap = np.abs(np.array(plain) / q.to_numpy() - 1).max()
        print(f"plain Python    {baseline:7.2f} s   same burdens and premiums; quantiles within {gap:.2%}")
    return seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tarif", type=Path, help="a tariff file with this chapter, in place of invented bases")
    parser.add_argument("--rows", type=int, default=0, help="draw the bills from so many invented single claims")
    args = parser.parse_args()
    with scratch() as folder:
        file = args.tarif or invent(folder, args.rows)
        tasks = [t for t in plan(file).tasks if t.entry.method == METHOD and not t.chapter.unit.risikobeitrag]
        if not tasks:
            parser.error(f"{file} has no chapter {METHOD} for a unit with reserves.")
        seconds = compare(Beitragsrueckerstattung(file, tasks[0].chapter.unit.name, tasks[0].entry.key))
        whole = measure("-m", "pkvlib", "run", file, "--out", folder / "reports", "--only", tasks[0].entry.key)
    print(f"pkv run         {whole}   from the files to the archived report")
    if args.rows:
        return 0  # the target is for the study's exponential bills
    print(f"target: calculations under {TARGET:g} s, {'met' if seconds < TARGET else 'missed'}")
    return int(seconds >= TARGET)


if __name__ == "__main__":
    raise SystemExit(main())
