"""What a run keeps beside its report: inputs, findings and the manifest's entries."""

import hashlib
import os
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from pkvlib.display.results import jsonable
from pkvlib.errors import InputError
from pkvlib.inputs.files import locate
from pkvlib.inputs.plan import Task
from pkvlib.model.sources import Reading
from pkvlib.publish.report.outputs import blocks_of
from pkvlib.wording.text import plain
from pkvlib.workspace import sha256, shown

Done = Sequence[tuple[Task, Any]]  # each task with its executed notebook


def keep_inputs(readings: Sequence[Reading], run: Path, destination: Path) -> Iterator[dict[str, Any]]:
    """Copy each input that is not personal, and make sure that it is what the notebooks read."""
    (run / "eingaben").mkdir()
    taken: set[str] = set()
    for path in dict.fromkeys(Path(each.path) for each in readings):
        own = [each for each in readings if Path(each.path) == path]
        personal = any(each.personal for each in own)
        digests, copy = {each.sha256 for each in own}, None
        if not personal:
            names = (path.name if n == 1 else f"{path.stem}-{n}{path.suffix}" for n in range(1, len(taken) + 2))
            copy = "eingaben/" + next(name for name in names if f"eingaben/{name}".casefold() not in taken)
            taken.add(copy.casefold())
            digests.add(sha256(Path(shutil.copyfile(locate(path), run / copy))))
        if len(digests) > 1:
            raise InputError(f"{shown(path)} changed during the run. Run again when it is saved.")
        yield {
            "pfad": str(path),
            "relativ": _relative(path, destination) if personal else None,
            "datei": copy,
            "sha256": digests.pop(),
            "personenbezogen": personal,
            "gelesen": [_understood(each) for each in own],
        }


def _relative(path: Path, run: Path) -> str | None:
    try:
        return Path(os.path.relpath(path, run)).as_posix()
    except ValueError:  # on another drive
        return None


def _understood(reading: Reading) -> dict[str, Any]:
    facts = {
        "als": reading.purpose,
        "blatt": reading.sheet,
        "kodierung": reading.encoding,
        "trennzeichen": reading.separator,
        "dezimal": reading.decimal,
        "kopfzeile": reading.header_row,
        "zeilen": reading.rows,
        "spalten": dict(reading.columns),
        "gezaehlt": {note.german: n for note, n in reading.counts},
    }
    return {key: value for key, value in facts.items() if value}


def findings(chapter: str, unit: str, notebook: Any) -> list[dict[str, Any]]:
    return [
        {
            "kapitel": chapter,
            "einheit": unit,
            "regel": plain(block["rule"]),
            "gegenstand": plain(block["subject"]),
            "status": block["status"],
            "wert": block["value"],
            "grenze": block["limit"],
            "text": plain(block["text"]),
            "fundstelle": plain(block.get("provision") or block["rule"]),
            "pflicht": plain(block.get("demand", "")),
        }
        for block in blocks_of(notebook, "finding")
    ]


def notebook_name(task: Task) -> str:
    return f"notebooks/{task.entry.key}/{task.chapter.unit.name}.ipynb"


def chapters(done: Done) -> Iterator[dict[str, Any]]:
    """One entry for each notebook that ran."""
    for task, notebook in done:
        headlines = [block for block in blocks_of(notebook, "headline") if block["overview"] is not None]
        yield {
            "kapitel": task.entry.key,
            "einheit": task.chapter.unit.name,
            "methode": task.method.name,
            "notebook": notebook_name(task),
            "nach": list(task.method.needs.after),
            "vorlage_sha256": hashlib.sha256(task.method.source).hexdigest(),
            "parameter": {choice.name: jsonable(choice.typed) for choice in task.chapter.choices},
            "ausgelassen": next((plain(block["text"]) for block in blocks_of(notebook, "skipped")), None),
            "uebersicht": {plain(b["label"]): {"wert": b["overview"], "text": plain(b["text"])} for b in headlines},
        }
