"""`pkv run` on the terminal."""

import os
from collections import Counter
from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from pkvlib.publish.batch import run_files
from pkvlib.publish.jobs import Options, Result
from pkvlib.publish.overview import write_overview
from pkvlib.publish.unchanged import unchanged
from pkvlib.workspace import shown

_STATUS = {
    "verletzt": ("BREACHED", "bold red"),
    "hinweis": ("warning", "yellow"),
    "nicht_geprueft": ("not checked", "dim"),
    "erfuellt": ("met", "green"),
}


def run_all(files: Mapping[Path, bool], options: Options, jobs: int | None, skip_unchanged: bool, strict: bool) -> int:
    """`files` tells of each whether it was named itself. Gives the exit code."""
    out = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
    errors = Console(markup=False, highlight=False, emoji=False, soft_wrap=True, stderr=True)
    results = {each.file: each for each in unchanged(list(files), options)} if skip_unchanged else {}
    try:
        _calculate([file for file in files if file not in results], options, jobs or _cores(), results, errors)
    except KeyboardInterrupt:
        errors.print(f"Interrupted after {len(results)} of {len(files)} tariff files. Finished runs are kept.")
        return 130
    ordered = [results[file] for file in files]
    idle = not any(each.run or each.failure for each in ordered)
    ordered = [_refuse_idle(each, options) if idle or files[each.file] else each for each in ordered]
    for result in ordered:
        _tell(result, out, errors, brief=len(files) > 3)
    _close(ordered, out)
    if not idle:
        try:
            page = write_overview(options.out)
            if len(files) > 1:
                out.print(f"Overview: {shown(page)}")
        except OSError as error:
            errors.print(f"The overview is not up to date ({error.strerror}). Close it, and run `pkv overview`.")
    return 1 if any(each.failure for each in ordered) else 3 if strict and any(each.breached for each in ordered) else 0


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _calculate(files: list[Path], options: Options, jobs: int, results: dict[Path, Result], console: Console) -> None:
    columns = (BarColumn(), TaskProgressColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("checking", total=len(files))
        shares: dict[Path, float] = {}

        def advance(file: Path, share: float, label: str | None = None) -> None:
            shares[file] = share
            bar.update(task, completed=sum(shares.values()), description=label)

        with closing(run_files(files, options, jobs, advance)) as finished:
            for result in finished:
                results[result.file] = result
                advance(result.file, 1)


def _refuse_idle(result: Result, options: Options) -> Result:
    if result.run or result.failure:
        return result
    wanted = f"no chapter {' or '.join(options.only)}" if options.only else "no chapters"
    return replace(result, failure=f"it has {wanted}. Name the methods to run under berichte; `pkv list` shows them.")


def _tell(result: Result, out: Console, errors: Console, brief: bool) -> None:
    """Of many tariffs, only breaches and warnings are told one by one."""
    if result.failure:
        errors.print(f"FAILED {shown(result.file)}", style="bold red")
        errors.print(f"  {result.failure}")
        if result.kept:
            errors.print(f"  The notebook, with the cell marked: {shown(result.kept)}")
    elif result.run:
        counts = Counter(each["status"] for each in result.findings)
        tally = ", ".join(f"{counts[status]} {word.lower()}" for status, (word, _) in _STATUS.items() if counts[status])
        out.print(f"{result.tarif}: {'unchanged; ' * result.unchanged}{tally or 'no findings'}", style="bold")
        for status, (word, style) in list(_STATUS.items())[: 2 if brief else 3]:
            for each in (each for each in result.findings if each["status"] == status):
                where = f"{each['kapitel']}, {each['einheit']}"
                rule = each.get("fundstelle", each["regel"])
                out.print(f"  {word}: {rule}, {each['gegenstand']} ({where}): {each['text']}", style=style)
        for line in () if brief else result.passed_over:
            out.print(f"  passed over: {line}", style="dim")
        out.print(f"  {shown(result.run / 'bericht.pdf')}")


def _close(results: list[Result], out: Console) -> None:
    for key, n in Counter(each.tarif for each in results if each.run).items():
        if n > 1:
            out.print(f"Note: {n} files have the key {key}, so their runs share one folder.", style="yellow")
    if len(results) > 1:
        counts = {
            "run": sum(bool(each.run) and not each.unchanged for each in results),
            "unchanged": sum(each.unchanged for each in results),
            "with a breach": sum(each.breached for each in results),
            "failed": sum(bool(each.failure) for each in results),
            "with nothing to run": sum(not (each.run or each.failure) for each in results),
        }
        out.print(f"{len(results)} tariff files: " + ", ".join(f"{n} {word}" for word, n in counts.items() if n) + ".")
