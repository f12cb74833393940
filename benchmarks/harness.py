"""Timing a command, and the peak memory of all its processes."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil


@dataclass(frozen=True)
class Measure:
    seconds: float
    gigabytes: float  # the highest sum of resident memory, sampled 20 times a second
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:7.2f} s {self.gigabytes:5.2f} GB"


def measure(*arguments: str | Path, tree: Path | None = None) -> Measure:
    """Run this interpreter with some arguments; with `tree`, on the library and the notebooks in that folder."""
    environment = os.environ | ({"PYTHONPATH": str(tree)} if tree else {})
    with tempfile.TemporaryFile() as log:
        start, peak = time.perf_counter(), 0
        process = psutil.Popen(
            [sys.executable, *map(str, arguments)], stdout=log, stderr=subprocess.STDOUT, cwd=tree, env=environment
        )
        family, polls = [psutil.Process(process.pid)], 0
        while process.poll() is None:
            with suppress(psutil.Error):
                family = family if (polls := polls + 1) % 10 else [family[0], *family[0].children(recursive=True)]
            peak = max(peak, sum(map(_resident, family)))
            time.sleep(0.05)
        seconds = time.perf_counter() - start
        log.seek(0)
        output = log.read().decode(errors="replace")
    if process.returncode:
        raise RuntimeError(output)
    return Measure(seconds, peak / 1e9, output)


def _resident(process: psutil.Process) -> int:
    with suppress(psutil.Error):
        return process.memory_info().rss
    return 0


def pkv_run(tariff: Path, *options: str) -> Measure:
    """From the files to the archived report."""
    return measure("-m", "pkvlib", "run", tariff, "--out", tariff.parent / "reports", *options)


def timed(setup: str, statement: str, *arguments: str | Path) -> Measure:
    """One statement in a new process, without the time of its imports. It finds its arguments in `argv`."""
    clock = f"{setup}; from time import perf_counter as now; t = now(); {statement}; print(now() - t)"
    result = measure("-c", f"from sys import argv; {clock}", *arguments)
    return Measure(float(result.output.split()[-1]), result.gigabytes, result.output)


def pandas_load(file: Path, *text_columns: str) -> Measure:
    """The baseline: `pandas.read_csv` merely loading a German CSV file."""
    load = "pandas.read_csv(argv[1], sep=';', decimal=',', dtype=dict.fromkeys(argv[2:], str))"
    return timed("import pandas", load, file, *text_columns)


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="pkv-benchmark") as folder:
        yield Path(folder)
