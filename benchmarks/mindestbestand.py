"""Person-years from a German CSV file to the archived report of `mindestbestand`.

python -m benchmarks.mindestbestand [--rows 10000000]
"""

import argparse
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks import harness
from samples.insurer import ADULTS, portfolio, profile

LIMIT_GB = 2.5
YEARS = range(2023, 2026)  # only three, so that every row goes through the bootstrap and each cap
TARIFF = """\
format: 1
tarif: BENCHMARK
einheiten:
  erwachsene: {alter: [21, 100]}
daten: {einzelschaeden: einzelschaeden.csv}
berichte:
  mindestbestand: {kappung: 100000}
"""


def write_claims(file: Path, rows: int) -> None:
    """Lognormal claims for four persons in five, in no order."""
    random, shares = np.random.default_rng(5), portfolio(YEARS[-1], 1e6)
    alter = random.choice(ADULTS, rows, p=shares / shares.sum())
    schaden = 1200 * profile()[alter] * random.lognormal(0, 1.3, rows) * (random.random(rows) < 0.8)
    table = pl.DataFrame({"jahr": random.choice(YEARS, rows), "alter": alter, "schaden": schaden})
    table.write_csv(file, separator=";", decimal_comma=True, float_precision=2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=10_000_000)
    rows = parser.parse_args().rows
    with harness.scratch() as folder:
        write_claims(claims := folder / "einzelschaeden.csv", rows)
        (folder / "tarif.yaml").write_text(TARIFF, encoding="utf-8")
        print(f"{rows:,} person-years, {claims.stat().st_size / 1e6:.0f} MB")
        print(f"pandas.read_csv, loading only {harness.pandas_load(claims)}")
        run = harness.pkv_run(folder / "tarif.yaml")
        print(f"pkv run, to the archive       {run}")
    if run.gigabytes >= LIMIT_GB:
        raise SystemExit(f"The run took more than {LIMIT_GB} GB.")


if __name__ == "__main__":
    main()
