"""The appendix of inputs, parameters and versions."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from pkvlib.display.blocks import Block
from pkvlib.display.tables import from_rows
from pkvlib.inputs.plan import Task
from pkvlib.model.sources import Reading
from pkvlib.wording.numbers import Formats
from pkvlib.wording.text import CODE, END, typed_text


def appendix(
    readings: Sequence[Reading], tasks: Sequence[Task], versions: Mapping[str, str], f: Formats
) -> Iterator[Block]:
    yield {"kind": "heading", "level": 1, "text": "Eingaben und Versionen", "appendix": True}
    yield {
        "kind": "text",
        "text": "Das Archiv dieses Laufs enthält die ausgeführten Notebooks, alle Ergebnisse ungerundet und die "
        "Eingaben. Personenbezogene Eingaben sind dort nur durch ihre Prüfsumme vertreten.",
    }
    listed = ", ".join(f"{name}\u00a0{version}" for name, version in versions.items())
    yield {"kind": "text", "text": f"Gerechnet und gesetzt mit {listed}."}
    yield _table(
        "Eingabedateien", ["Datei", "Inhalt", "SHA-256"], list(_files(readings, tasks[0].chapter.tariff.path.parent, f))
    )
    if rows := list(_parameters(tasks, f)):
        yield _table("Parameter der Kapitel, wie eingegeben", ["Kapitel", "Parameter", "Wert", "Herkunft"], rows)


def _table(caption: str, header: list[str], rows: list[list[str]]) -> Block:
    return {"kind": "table", "caption": caption, **from_rows(header, rows), "align": ["left"] * len(header)}


def _files(readings: Sequence[Reading], folder: Path, f: Formats) -> Iterator[list[str]]:
    for path, digest in {each.path: each.sha256 for each in readings}.items():
        own = [each for each in readings if each.path == path]
        facts = [each.purpose for each in own] + ["personenbezogen" for each in own if each.personal]
        facts += [f"Blatt {each.sheet}" for each in own if each.sheet]
        facts += [f.count(each.rows, "Zeile", "Zeilen") for each in own if each.rows is not None]
        facts += [f"{note.german}: {f.number(n)}" for each in own for note, n in each.counts]
        yield [_short(Path(path), folder), "; ".join(dict.fromkeys(facts)), f"{CODE}{digest[:32]}\n{digest[32:]}{END}"]


def _short(path: Path, folder: Path) -> str:
    """Relative to the tariff file if it lies near; a report need not tell more of the machine."""
    for up, base in enumerate((folder, *folder.parents[:2])):
        if path.is_relative_to(base):
            return "../" * up + path.relative_to(base).as_posix()
    return f"…/{path.parent.name}/{path.name}"


def _parameters(tasks: Sequence[Task], f: Formats) -> Iterator[list[str]]:
    numbers = {key: n for n, key in enumerate(dict.fromkeys(task.entry.key for task in tasks), 1)}
    units: dict[tuple[str, str, str, str], list[str]] = {}
    for task in tasks:
        for choice in task.chapter.choices:
            if choice.typed not in (None, [], {}):
                row = (str(numbers[task.entry.key]), choice.name, typed_text(choice.typed, f.exact), choice.origin)
                units.setdefault(row, []).append(task.chapter.unit.name)
    for (number, name, value, origin), own in units.items():
        everywhere = len(own) == len(tasks[0].chapter.tariff.einheiten)
        yield [number, name if everywhere else f"{name} ({', '.join(own)})", value, origin]
