"""`pkv check` on the terminal."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import typer

from pkvlib.errors import InputError
from pkvlib.inputs.plan import plan
from pkvlib.model.sources import Reading
from pkvlib.workspace import shown


def check_all(files: Sequence[Path]) -> int:
    failed = False
    for file in files:
        try:
            planned = plan(file, everything=True)
        except InputError as error:
            typer.echo(f"FAILED {shown(file)}\n  {error}", err=True)
            failed = True
            continue
        tariff = planned.tariff
        typer.echo(f"ok {shown(file)}: {tariff.tarif}")
        for label, names in (
            ("units", tariff.einheiten),
            ("bases from", tariff.grundlagen),
            ("chapters", tariff.berichte),
        ):
            typer.echo(f"  {label}: {', '.join(map(str, names)) or 'none'}")
        for line in _understood([each for each in planned.readings if each.rows is not None]):
            typer.echo(f"  {line}")
    return int(failed)


def _understood(readings: Sequence[Reading]) -> Iterator[str]:
    grouped: dict[str, list[Reading]] = {}
    for each in readings:
        facts = {
            "sheet": each.sheet and repr(each.sheet),
            "encoding": each.encoding,
            "separator": each.separator and ("tab" if each.separator == "\t" else repr(each.separator)),
            "decimal mark": repr(each.decimal) if each.decimal else each.separator and "not needed",
            "header row": each.header_row,
        }
        told = ", ".join(f"{label} {value}" for label, value in facts.items() if value)
        grouped.setdefault(f"{shown(Path(each.path))}: {told}{', ' * bool(told)}{each.rows:,} rows", []).append(each)
    for head, own in grouped.items():
        yield head
        pairs = dict.fromkeys(pair for each in own for pair in each.columns.items())
        yield "  columns: " + ", ".join(
            title if name in (title, "wert") else f"{title} as {name}" for name, title in pairs
        )
        if unused := [title for title in own[0].ignored if all(title in each.ignored for each in own)]:
            yield f"  not used: {', '.join(unused)}"
        yield from dict.fromkeys(f"  {note.english}: {n:,}" for each in own for note, n in each.counts)
