"""Loading and checking contracts from German CSV, beside `pandas.read_csv` merely loading them."""

import argparse
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.harness import pandas_load, scratch, timed

TARIFF = """format: 1
tarif: LESEN
einheiten: {erwachsene: {alter: [21, 100]}}
daten: {vertraege: vertraege.csv}
"""
SETUP = "from pkvlib.inputs import read_tariff; from pkvlib.inputs.data import Request, read_data"
LOAD = "read_data(read_tariff(argv[1]), Request('vertraege', year=2027)).of('erwachsene')"


def write_contracts(file: Path, rows: int) -> None:
    random = np.random.default_rng(1)
    age = random.integers(21, 101, rows)
    columns = {
        "vertrag": pl.Series(random.permutation(rows)).cast(pl.String).str.zfill(9),
        "geburtsjahr": 2027 - age,
        "eintrittsalter": random.integers(21, np.minimum(age, 55) + 1),
        "monatsbeitrag": random.uniform(200, 900, rows),
        "zuschlagsrueckstellung": random.uniform(0, 15_000, rows),
    }
    pl.DataFrame(columns).write_csv(file, separator=";", decimal_comma=True, float_precision=2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=10_000_000)
    rows = parser.parse_args().rows
    with scratch() as folder:
        write_contracts(folder / "vertraege.csv", rows)
        (folder / "tarif.yaml").write_text(TARIFF, encoding="utf-8")
        rounds = [
            (pandas_load(folder / "vertraege.csv", "vertrag"), timed(SETUP, LOAD, folder / "tarif.yaml"))
            for _ in range(3)
        ]
    baseline, ours = (min(each, key=lambda measure: measure.seconds) for each in zip(*rounds, strict=True))
    print(f"{rows:,} contracts, best of 3\npandas.read_csv, loading   {baseline}\npkvlib, loading, checking  {ours}")
    print(f"ratio {ours.seconds / baseline.seconds:.2f} (target: at most 1)")


if __name__ == "__main__":
    main()
