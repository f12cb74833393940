"""`beitragsanpassung` from a German CSV file to the archived report, beside pandas merely loading that file.

    python -m benchmarks.beitragsanpassung [--rows 1000000 10000000] [--full] [--repeats 3]

The portfolio is the sample tariff's, drawn with replacement and limited as there.
"""

import argparse
import shutil
from pathlib import Path

import polars as pl
import yaml
from pypdf import PdfReader

from benchmarks.harness import Measure, pandas_load, pkv_run, scratch

DATA = Path(__file__).resolve().parent.parent / "data"
TINY = 2_000
COLUMNS = ["vertrag", "geburtsjahr", "eintrittsalter", "monatsbeitrag", "zuschlagsrueckstellung"]


def write_portfolio(folder: Path, rows: int, full: bool) -> Path:
    """The sample tariff with so many contracts: adults and five columns, or with `full` everything the sample has."""
    for name in ("komfort", "tafeln"):
        shutil.copytree(DATA / name, folder / name)
    tariff, file = folder / "komfort/tarif.yaml", folder / "komfort/vertraege.csv"
    sample = pl.read_csv(file, separator=";", infer_schema=False)
    keys = yaml.safe_load(tariff.read_text(encoding="utf-8"))
    for statement in ("abweichung_dauerhaft", "ausreichend_kalkuliert"):  # the release compared with has neither
        del keys["berichte"]["beitragsanpassung"][statement]
    if not full:
        sample = sample.filter(pl.col("eintrittsalter").cast(int) > 20).select(COLUMNS)
        for each in (keys, *keys["grundlagen"].values()):
            each["einheiten"] = {"erwachsene": each["einheiten"]["erwachsene"]}
        keys["berichte"] = {"beitragsanpassung": keys["berichte"]["beitragsanpassung"]}
    tariff.write_text(yaml.safe_dump(keys, allow_unicode=True, sort_keys=False), encoding="utf-8")
    with file.open("wb") as stream:
        for start in range(0, rows, 500_000):
            part = sample.sample(min(500_000, rows - start), with_replacement=True, seed=start)
            numbers = (7 + 13 * pl.int_range(start, start + part.height)).cast(pl.String).str.zfill(10)
            part.with_columns(vertrag=numbers).write_csv(stream, separator=";", include_header=not start)
    return tariff


def adjust(rows: int, full: bool, repeats: int) -> tuple[Measure, Measure, int]:
    """The quickest of some runs, the quickest of as many loads by pandas, and the report's pages."""
    with scratch() as folder:
        tariff, runs, loads = write_portfolio(folder, rows, full), [], []
        for _ in range(repeats):
            shutil.rmtree(tariff.parent / "reports", ignore_errors=True)
            runs.append(pkv_run(tariff, "--only", "beitragsanpassung"))
            loads.append(pandas_load(tariff.with_name("vertraege.csv"), "vertrag"))
        pages = len(PdfReader(next(tariff.parent.glob("reports/*/*/bericht.pdf"))).pages)
    run = Measure(min(each.seconds for each in runs), max(each.gigabytes for each in runs), "")
    return run, min(loads, key=lambda each: each.seconds), pages


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rows", type=int, nargs="+", default=[1_000_000, 10_000_000])
    parser.add_argument("--full", action="store_true", help="with children, start dates, risk surcharges and funds")
    parser.add_argument("--repeats", type=int, default=3, help="the quickest counts, and the highest memory")
    options = parser.parse_args()
    print(f"{'contracts':>12} {'pkv run':>17} {'beyond tiny':>12} {'read_csv':>17} {'ratio':>6} {'pages':>6}")
    tiny, load, pages = adjust(TINY, options.full, options.repeats)
    print(f"{TINY:12,} {tiny} {'':12} {load} {'':6} {pages:6}", flush=True)
    for rows in options.rows:
        run, load, pages = adjust(rows, options.full, options.repeats)
        beyond = run.seconds - tiny.seconds
        print(f"{rows:12,} {run} {beyond:10.2f} s {load} {beyond / load.seconds:6.2f} {pages:6}", flush=True)


if __name__ == "__main__":
    main()
