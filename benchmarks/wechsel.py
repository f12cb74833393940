"""`tarifwechsel` and `uebertragungswert` on the sample tariff Klassik, with its contracts repeated."""

import argparse
import shutil
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.harness import pandas_load, pkv_run, scratch

DATA = Path(__file__).resolve().parent.parent / "data"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=2_000_000)
    rows = parser.parse_args().rows
    with scratch() as folder:
        shutil.copytree(DATA, folder / "data")
        file = folder / "data" / "klassik" / "vertraege.csv"
        sample = pl.read_csv(file, separator=";", infer_schema=False)
        for size in (len(sample), rows):
            numbers = pl.Series("vertrag", np.arange(size)).cast(pl.String).str.zfill(9)
            sample[np.arange(size) % len(sample)].with_columns(numbers).write_csv(file, separator=";")
            print(f"{size:,} contracts\n  {'pandas.read_csv':20}{pandas_load(file, 'vertrag')}")
            for chapter in ("tarifwechsel", "uebertragungswert"):
                print(f"  {chapter:20}{pkv_run(file.with_name('tarif.yaml'), '--only', chapter)}")


if __name__ == "__main__":
    main()
