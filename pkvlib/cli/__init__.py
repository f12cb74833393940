"""The command `pkv`. Each command imports what it needs when it is called, so that the others start fast."""

import io
import signal
import sys
from pathlib import Path
from typing import Annotated

import typer

import pkvlib
from pkvlib import workspace
from pkvlib.errors import InputError

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

Paths = Annotated[
    list[Path], typer.Argument(metavar="PATH...", help="Tariff files, or folders of them.", readable=False)
]


def _version(asked: bool) -> None:
    if asked:
        typer.echo(f"pkvlib {pkvlib.__version__}")
        raise typer.Exit


@app.callback()
def pkv(
    version: Annotated[bool, typer.Option("--version", callback=_version, help="Show the version.")] = False,
) -> None:
    """From a tariff file to an archived report.

    Exit 0: done. 1: bad input or a failed notebook. 2: wrong call. 3: with --strict, a rule of law is breached.
    """


@app.command()
def run(
    paths: Paths,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The archive. Default: the workspace's reports.")
    ] = None,
    only: Annotated[
        list[str] | None, typer.Option(metavar="CHAPTER", help="Run this chapter only; may be repeated.")
    ] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit 3 if a rule of law is breached.")] = False,
    jobs: Annotated[int | None, typer.Option(min=1, help="Tariffs at a time. Default: one to each core.")] = None,
    timeout: Annotated[int, typer.Option(min=1, metavar="SECONDS", help="The longest that one cell may run.")] = 3600,
    fresh_kernel: Annotated[bool, typer.Option("--fresh-kernel", help="A new kernel for every notebook.")] = False,
    skip_unchanged: Annotated[
        bool,
        typer.Option("--skip-unchanged", help="Pass over tariffs whose inputs, notebooks and library are as last run."),
    ] = False,
) -> None:
    """Calculate each tariff's chapters, and archive the report."""
    from pkvlib.cli.running import run_all
    from pkvlib.publish.jobs import Options

    files = workspace.tariff_files(paths)
    out = out or (workspace.find_workspace(next(iter(files)).parent, Path.cwd()) or Path.cwd()) / "reports"
    options = Options(out.resolve(), tuple(only or ()), timeout, fresh_kernel)
    raise typer.Exit(run_all(files, options, jobs, skip_unchanged, strict))


@app.command()
def check(paths: Paths) -> None:
    """Read and validate everything, and show what was understood. Nothing is calculated."""
    from pkvlib.cli.checking import check_all

    raise typer.Exit(check_all(list(workspace.tariff_files(paths))))


@app.command("list")
def list_methods(method: Annotated[str | None, typer.Argument(metavar="[METHOD]")] = None) -> None:
    """List the methods, or one method's parameters and data."""
    from pkvlib.cli.listing import show_method, show_methods

    show_methods() if method is None else show_method(method)


@app.command()
def init(folder: Annotated[Path, typer.Argument(metavar="DIR")]) -> None:
    """Create a workspace to edit: notebooks, sample data and reports."""
    workspace.create(folder)
    typer.echo(f"Created the workspace {folder}. In it, try: pkv run data")


@app.command()
def overview(folder: Annotated[Path, typer.Argument(metavar="DIR", exists=True, file_okay=False)]) -> None:
    """Write an archive's overview anew, as `pkv run` does at its end."""
    from pkvlib.publish.overview import write_overview

    typer.echo(workspace.shown(write_overview(folder.resolve())))


@app.command()
def verify(
    run: Annotated[Path, typer.Argument(metavar="RUN")],
    recompute: Annotated[bool, typer.Option("--recompute", help="Run the archived notebooks, and compare.")] = False,
    data: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where personal data are, if they have moved.")
    ] = None,
) -> None:
    """Check every hash of an archived run. Exit 1 if anything differs."""
    from pkvlib.publish.verification import verify

    verdict = verify(run, recompute, data)
    for line in (*verdict.differences, *(f"Note: {note}" for note in verdict.notes)):
        typer.echo(line)
    if verdict.differences:
        typer.echo(f"{run} does NOT verify.", err=True)
        raise typer.Exit(1)
    recomputed = f", and {verdict.notebooks} notebooks give the archived results" if recompute else ""
    typer.echo(f"{run} verifies: {verdict.files} files have their hashes{recomputed}.")


@app.command()
def diff(
    old: Annotated[Path, typer.Argument(metavar="RUN")], new: Annotated[Path, typer.Argument(metavar="RUN")]
) -> None:
    """Show which bases, parameters, results and findings changed from one run to another."""
    from pkvlib.publish.differences import differences

    for topic, lines in differences(old, new).items():
        typer.echo("\n  ".join([f"{topic}:", *lines]) if lines else f"{topic}: no change")


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console that lacks a character is no reason to fail
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        app()
    except InputError as error:
        typer.echo(f"Error: {error}", err=True)
        sys.exit(1)
    except OSError as error:
        typer.echo(f"Error: {error.filename or ''}: {error.strerror}. Check the path and its rights.", err=True)
        sys.exit(1)
