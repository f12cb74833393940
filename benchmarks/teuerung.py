"""Person-years with five features, from CSV to the archived report of both methods, beside `pandas.read_csv`."""

import argparse
import json
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.harness import pandas_load, pkv_run, scratch

INFLATION = 0.03
TARIFF = """format: 1
tarif: TEUERUNG
waehrung: CHF
daten: {statistik: statistik.csv}
berichte:
  teuerung_praktiker: {merkmale: [alter, geschlecht, kanton, variante, selbstbehalt]}
  teuerung_glm: {merkmale: [alter, geschlecht, kanton, variante, selbstbehalt]}
"""
# With 80 single ages and 6 years, these make up to 224,640 cells.
FEATURES = {
    "geschlecht": ["m", "w"],
    "kanton": [f"K{n}" for n in range(1, 27)],
    "variante": ["Allgemein", "Halbprivat", "Privat"],
    "selbstbehalt": ["0", "500", "2000"],
}


def write_person_years(file: Path, rows: int) -> None:
    random = np.random.default_rng(1)
    n = random.integers(0, 6, rows)
    age = 21 + (80 * random.beta(1.5 + 0.03 * n, 2)).astype(int)
    exposure = np.where(random.random(rows) < 0.9, 1, random.integers(1, 12, rows) / 12).round(2)
    columns, price = {"jahr": pl.Series(2020 + n), "alter": pl.Series(age)}, 3000 * (1 + INFLATION) ** n
    for name, values in FEATURES.items():
        codes = random.integers(0, len(values), rows)
        columns[name] = pl.Series(values, dtype=pl.Enum(values)).gather(codes)
        price *= 1 + 0.4 * codes / len(values)
    costs = random.gamma(random.poisson(exposure * 0.05 * 1.03 ** (age - 21)), price)
    table = pl.DataFrame({**columns, "bestand": exposure, "schaden": costs})
    table.write_csv(file, separator=";", decimal_comma=True, float_precision=2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=10_000_000)
    rows = parser.parse_args().rows
    with scratch() as folder:
        write_person_years(folder / "statistik.csv", rows)
        (folder / "tarif.yaml").write_text(TARIFF, encoding="utf-8")
        baseline, ours = pandas_load(folder / "statistik.csv"), pkv_run(folder / "tarif.yaml")
        (results,) = folder.glob("reports/*/*/ergebnisse/teuerung_glm/gesamt/kennzahlen.json")
        found = json.loads(results.read_text(encoding="utf-8"))
    print(f"{rows:,} person-years\npandas.read_csv, loading  {baseline}")
    print(f"pkv run, both methods     {ours} (target: under 2.5 GB)")
    rate, low, high = (found[f"mittlere_teuerung{end}"] for end in ("", "_unten", "_oben"))
    print(f"inflation {rate:.2%}, 95 % interval {low:.2%} to {high:.2%} (generated with {INFLATION:.2%})")


if __name__ == "__main__":
    main()
