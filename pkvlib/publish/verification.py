"""Is an archived run still what it was, and does it still give its results?"""

import json
import os
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import Any

from pkvlib.publish import archive
from pkvlib.workspace import sha256


@dataclass
class Verdict:
    differences: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    files: int = 0
    notebooks: int = 0


def verify(run: Path, recompute: bool = False, data: Path | None = None) -> Verdict:
    """`data` is a further folder in which to look for personal data."""
    manifest, verdict = archive.read_manifest(run), Verdict()
    if archive.sealed(manifest) != (run / archive.MANIFEST).read_bytes():
        verdict.differences.append(f"{archive.MANIFEST}: changed")
        return verdict
    stated, found = manifest["dateien"], archive.hashes(run)
    changed = [name for name in sorted(stated | found) if stated.get(name) != found.get(name)]
    for name in changed:
        verdict.differences.append(
            f"{name}: {'missing' if name not in found else 'changed' if name in stated else 'not part of the run'}"
        )
    verdict.files = len(stated)
    copies = stand_ins(run, manifest)
    for entry in (each for each in manifest["eingaben"] if each["datei"] is None):
        places = [each for each in _places(run, entry, data) if each.is_file()]
        if same := next((each for each in places if sha256(each) == entry["sha256"]), None):
            copies[entry["pfad"]] = str(same)
            verdict.files += 1
        elif places:
            verdict.differences.append(
                f"{places[0]} (personal data): not the file that the run read. Name its folder with --data."
            )
        else:
            lost = f"{entry['pfad']} (personal data): not found, so not checked. Name its folder with --data."
            (verdict.differences if recompute else verdict.notes).append(lost)
    if not recompute:
        return verdict
    if len(copies) < len(manifest["eingaben"]) or any(
        name.startswith(("notebooks/", "eingaben/")) and name in stated for name in changed
    ):
        verdict.notes.append("Nothing was recomputed, because an input or a notebook is not what the run had.")
        return verdict
    if manifest["bibliothek_sha256"] != archive.library_hash() or manifest["versionen"] != archive.versions():
        verdict.notes.append(
            f"The run was made with another state of the library or its packages: {manifest['versionen']}"
        )
    verdict.differences += _recompute(run, manifest, copies)
    verdict.notebooks = len(manifest["kapitel"])
    return verdict


def stand_ins(run: Path, manifest: archive.Manifest) -> dict[str, str]:
    """The archived copy of each input, by the path that it had."""
    return {each["pfad"]: str(run.resolve() / each["datei"]) for each in manifest["eingaben"] if each["datei"]}


def _places(run: Path, entry: dict[str, Any], data: Path | None) -> Iterator[Path]:
    """Where it was; where it is if it has moved together with the archive; where the user says."""
    if data:
        name = PureWindowsPath(entry["pfad"]).name
        yield from (each for each in data.resolve().rglob("*") if each.name == name)
    yield Path(entry["pfad"])
    if entry["relativ"]:
        yield Path(os.path.normpath(run.resolve() / entry["relativ"]))


def _recompute(run: Path, manifest: archive.Manifest, copies: dict[str, str]) -> Iterator[str]:
    from pkvlib.publish import comparison, records
    from pkvlib.publish.execution import Order, execute
    from pkvlib.publish.kernel import Kernel

    findings: list[dict[str, Any]] = []
    with tempfile.TemporaryDirectory(prefix="pkv", ignore_cleanup_errors=True) as scratch:
        kernel, results = Kernel(Path(scratch)), Path(scratch) / "ergebnisse"
        try:
            for chapter in sorted(manifest["kapitel"], key=lambda each: bool(each.get("nach"))):
                key, unit = chapter["kapitel"], chapter["einheit"]
                source = (run / chapter["notebook"]).read_bytes()
                parameters = json.loads(source)["metadata"]["papermill"]["parameters"]
                order = Order(
                    source, Path(scratch), parameters, results / key / unit, manifest["waehrung"], stand_ins=copies
                )
                outcome = execute(order, kernel)
                if outcome.failure:
                    yield f"{chapter['notebook']}: fails now: {outcome.failure}"
                    return
                findings += records.findings(key, unit, outcome.notebook)
        finally:
            kernel.stop()
        yield from (f"ergebnisse/{line}" for line in comparison.results(run / "ergebnisse", results, shown=20))
    try:
        archived = json.loads((run / "befunde.json").read_bytes())
        yield from (f"befunde.json, {line}" for line in comparison.findings(archived, findings))
    except (OSError, ValueError, KeyError, TypeError):
        yield "befunde.json: cannot be read"
