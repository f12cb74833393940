"""Today's code beside a release's, run in turn on the same files.

    python -m benchmarks.release [--commit 3a9a63f] [--rows 10000000] [--tariffs 40] [--repeats 5]

It needs git, and a clone that has the commit.
"""

import argparse
import compileall
import shutil
import subprocess
from pathlib import Path
from statistics import median

from benchmarks.annual_run import write_tariffs
from benchmarks.beitragsanpassung import write_portfolio
from benchmarks.harness import Measure, measure, scratch

TODAY = Path(__file__).resolve().parent.parent


def unpack(commit: str, folder: Path) -> Path:
    subprocess.run(["git", "archive", "--output", folder / "release.zip", commit], cwd=TODAY, check=True)
    shutil.unpack_archive(folder / "release.zip", folder / "release")
    return folder / "release"


def compare(title: str, trees: dict[str, Path], repeats: int, out: Path, *arguments: str | Path) -> None:
    """Prints the median time and memory of `pkv run` in each tree. The trees take turns to go first."""
    runs: dict[str, list[Measure]] = {name: [] for name in trees}
    for n in range(repeats):
        for name in sorted(trees, reverse=n % 2 == 1):
            runs[name].append(measure("-m", "pkvlib", "run", *arguments, "--out", out, tree=trees[name]))
            shutil.rmtree(out)
    for name, own in runs.items():
        seconds = [each.seconds for each in own]
        typical = Measure(median(seconds), median(each.gigabytes for each in own), "")
        print(f"{title:34} {name:8} {typical}   ({min(seconds):.2f} to {max(seconds):.2f} s)", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--commit", default="3a9a63f")
    parser.add_argument("--rows", type=int, default=10_000_000, help="contracts to adjust; 0 leaves that out")
    parser.add_argument("--tariffs", type=int, default=40, help="tariffs of the annual run; 0 leaves that out")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    with scratch() as folder:
        trees, out = {options.commit: unpack(options.commit, folder), "today": TODAY}, folder / "out"
        for tree in trees.values():
            compileall.compile_dir(tree / "pkvlib", quiet=1)
        for full in (False, True) if options.rows else ():
            tariff = write_portfolio(folder / "portfolio", options.rows, full)
            title = f"{options.rows:,} contracts{', three units' if full else ''}"
            compare(title, trees, options.repeats, out, tariff, "--only", "beitragsanpassung")
            shutil.rmtree(folder / "portfolio")
        if options.tariffs:
            write_tariffs(folder / "tariffs", options.tariffs)
            title = f"annual run, {options.tariffs} tariffs"
            compare(title, trees, options.repeats, out, folder / "tariffs", "--jobs", "2")


if __name__ == "__main__":
    main()
