"""`ueberschuss` from German CSV to the archived report, beside `pandas.read_csv` merely loading the file.

Every rule is in use: a tariff that ends at 65, tariffs that count as one, and group contracts.
"""

import argparse
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.harness import pandas_load, pkv_run, scratch

LIMIT = 2.5  # gigabytes, for five million contracts
TARIFF = """format: 1
tarif: UNTERNEHMEN
daten: {rueckstellungen: rueckstellungen.csv}
berichte:
  ueberschuss:
    geschaeftsjahr: 2024
    kapitalertraege: 5100000000
    kapitalaufwendungen: 300000000
    kapitalanlagen_vorjahr: 150000000000
    kapitalanlagen: 156000000000
    endet_mit_65: [T0]
    tarifgruppen: {T1: [T1, T2]}
    nachweisung_231: {a1: 2100000000, a3: 300000000, b1: 60000000, b3: 8000000}
"""


def write_reserves(file: Path, rows: int) -> None:
    random = np.random.default_rng(1)
    person, tariff = random.integers(0, rows // 2 + 1, rows), random.integers(0, 40, rows)
    age = 21 + person % np.where(tariff == 0, 44, 80)
    reserve, surcharge = random.uniform(-2000, 55_000, rows), random.uniform(0, 6000, rows)
    columns = {
        "vertrag": pl.Series(random.permutation(rows)).cast(pl.String).str.zfill(9),
        "person": pl.Series(person).cast(pl.String).str.zfill(9),
        "tarif": "T" + pl.Series(tariff).cast(pl.String),
        "gruppenvertrag": ("G" + pl.Series(person % 1000).cast(pl.String)).set(pl.Series(person % 20 > 0), None),
        "rechnungszins": pl.Series(["0,02", "0,025", "0,0275", "0,035"]).gather(tariff % 4),
        "geburtsjahr": 2024 - age,
        "rueckstellung_vorjahr": reserve,
        "zuschlagsrueckstellung_vorjahr": surcharge,
        "rueckstellung": reserve + 1500,
        "zuschlagsrueckstellung": 1.04 * surcharge,
    }
    pl.DataFrame(columns).write_csv(file, separator=";", decimal_comma=True, float_precision=2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=5_000_000)
    rows = parser.parse_args().rows
    with scratch() as folder:
        file, tariff = folder / "rueckstellungen.csv", folder / "tarif.yaml"
        tariff.write_text(TARIFF, encoding="utf-8")
        write_reserves(file, 1000)
        tiny = pkv_run(tariff)
        write_reserves(file, rows)
        baseline, ours = pandas_load(file, "vertrag", "person"), pkv_run(tariff)
    print(f"{rows:,} contracts\npandas.read_csv, loading    {baseline}")
    print(f"pkv run, 1,000 contracts    {tiny}\npkv run, all                {ours} (target: under {LIMIT} GB)")
    raise SystemExit(ours.gigabytes >= LIMIT)


if __name__ == "__main__":
    main()
