"""Generated tariffs with two units and two notebooks each, beside the commands papermill and nbconvert."""

import argparse
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd

import samples
from benchmarks.harness import Measure, measure, scratch
from pkvlib.workspace import SHIPPED
from samples import insurer

METHODS = ("praemien", "ausloesender_faktor")
UNITS = ("maenner", "frauen")
TARIFF = """format: 1
tarif: T{n:04}
name: Tarif {n}
substitutiv: ja
einheiten:
  maenner: {{alter: [21, 100]}}
  frauen: {{alter: [21, 100]}}
daten: {{statistik: {n}-statistik.csv}}
grundlagen:
  2024-01-01:
    rechnungszins: {zins:.4f}
    sicherheitszuschlag: 0.05
    zuschlag_absolut: {{verwaltung: {kosten}}}
    zillmermonate: {{21: 3, 61: 0}}
    sterbetafel: {{datei: tafeln/sterbetafeln.csv, spalte: q_2024}}
    stornotafel: {{datei: tafeln/stornotafeln.csv, spalte: w_2024}}
    einheiten:
      maenner: {{grundkopfschaden: {maenner}, profil: {{datei: {n}-profil.csv, spalte: maenner}}}}
      frauen: {{grundkopfschaden: {frauen}, profil: {{datei: {n}-profil.csv, spalte: frauen}}}}
berichte:
  praemien: {{neuzugang: {{21: 10, 46: 0}}}}
  ausloesender_faktor:
    aktuelle_sterbetafel: {{datei: tafeln/sterbetafeln.csv, spalte: q_2026}}
"""


def write_tariffs(folder: Path, count: int) -> list[Path]:
    """Each has its own bases and claims; all share the tables of mortality and lapses."""
    random = insurer.generator(9)
    samples.write(insurer.tables(), folder)
    for n in range(count):
        level = {unit: int(random.uniform(900, 3000)) for unit in UNITS}
        profiles = {unit: insurer.profile(random.uniform(0.7, 1.2))[21:] for unit in UNITS}
        rows = []
        for unit, year in ((unit, year) for unit in UNITS for year in range(2021, 2026)):
            insured = insurer.portfolio(year, 20_000)
            claims = insurer.claims(random, insured, level[unit] * 1.03 ** (year - 2024) * profiles[unit])
            rows.append(
                pd.DataFrame(
                    {"jahr": year, "einheit": unit, "alter": insurer.ADULTS, "bestand": insured, "schaden": claims}
                )
            )
        tables = {
            f"{n}-statistik.csv": pd.concat(rows),
            f"{n}-profil.csv": pd.DataFrame({"alter": insurer.ADULTS, **profiles}),
        }
        samples.write(tables, folder)
        text = TARIFF.format(n=n, zins=random.uniform(0.015, 0.03), kosten=int(random.uniform(150, 500)), **level)
        (folder / f"{n}.yaml").write_text(text, encoding="utf-8")
    return [folder / f"{n}.yaml" for n in range(count)]


def stock_tools(tariffs: list[Path], jobs: int) -> float:
    """Seconds for each notebook."""

    def one(task: tuple[Path, str, str]) -> None:
        tariff, method, unit = task
        executed = tariff.with_name(f"{tariff.stem}-{method}-{unit}.ipynb")
        source = SHIPPED / "notebooks" / "kvav" / f"{method}.ipynb"
        measure("-m", "papermill", source, executed, "-p", "tarif", tariff, "-p", "einheit", unit)
        measure("-m", "jupyter", "nbconvert", "--to", "html", executed)

    tasks = [(tariff, method, unit) for tariff in tariffs for method in METHODS for unit in UNITS]
    start = time.perf_counter()
    with ThreadPoolExecutor(jobs) as pool:
        list(pool.map(one, tasks))
    return (time.perf_counter() - start) / len(tasks)


def ours(folder: Path, jobs: int, *options: str) -> Measure:
    return measure(
        "-m", "pkvlib", "run", folder, "--out", folder.with_name(f"{folder.name}-out"), "--jobs", str(jobs), *options
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tariffs", type=int, default=40)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--tenfold", action="store_true", help="also run ten times as many tariffs")
    given = parser.parse_args()
    notebooks = given.tariffs * len(METHODS) * len(UNITS)
    with scratch() as folder:
        tariffs = write_tariffs(folder / "a", given.tariffs)
        baseline = stock_tools(tariffs[:2], given.jobs)
        first = ours(folder / "a", given.jobs)
        again = ours(folder / "a", given.jobs, "--skip-unchanged")
        each = first.seconds / notebooks
        print(
            f"papermill and nbconvert, to HTML  {baseline:.2f} s a notebook, on 8 notebooks with {given.jobs} workers"
        )
        print(
            f"pkv run, to HTML and PDF          {each:.2f} s a notebook: 1/{baseline / each:.1f} (target: at most 1/8)"
        )
        print(f"{given.tariffs:4} tariffs     {first}  {first.seconds / given.tariffs:.2f} s a tariff")
        print(f"--skip-unchanged {again}  1/{first.seconds / again.seconds:.0f} (target: under 1/20)", flush=True)
        if given.tenfold:
            write_tariffs(folder / "b", 10 * given.tariffs)
            many = ours(folder / "b", given.jobs)
            print(f"{10 * given.tariffs:4} tariffs     {many}  {many.seconds / given.tariffs / 10:.2f} s a tariff")


if __name__ == "__main__":
    main()
