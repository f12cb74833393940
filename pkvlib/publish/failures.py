"""Failed runs are kept apart from finished ones, each with its cause and the notebook as far as it got."""

import json
import uuid
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from pkvlib.publish import archive
from pkvlib.publish.jobs import Result

CAUSE = "fehler.json"


def keep_failure(result: Result, out: Path, site: Path, notebook: tuple[str, bytes] | None = None) -> Result:
    moment = datetime.now(UTC)
    built = site / uuid.uuid4().hex[:8]
    built.mkdir()
    cause = {
        "tarif": result.tarif,
        "tarifdatei": str(result.file),
        "zeitpunkt": moment.isoformat(),
        "fehler": result.failure,
    }
    (built / CAUSE).write_bytes(archive.json_bytes(cause))
    if notebook:
        (built / notebook[0]).write_bytes(notebook[1])
    folder = archive.publish(built, out / archive.FAILED / (result.tarif or "_unlesbar"), moment)
    return replace(result, kept=folder / notebook[0] if notebook else None)


def open_failures(out: Path, latest: Iterable[archive.Manifest]) -> list[dict[str, Any]]:
    """Each tariff file's last failure, unless a run of that file or key has finished since."""
    finished = {each[key]: each["zeitpunkt"] for each in latest for key in ("tarif", "tarifdatei")}
    causes = []
    for file in (out / archive.FAILED).glob(f"*/*/{CAUSE}"):
        with suppress(OSError, ValueError):
            causes.append(json.loads(file.read_bytes()) | {"ordner": file.parent})
    last = {each["tarifdatei"]: each for each in sorted(causes, key=lambda each: each["zeitpunkt"])}
    return [
        each
        for each in last.values()
        if all(finished.get(each[key], "") < each["zeitpunkt"] for key in ("tarif", "tarifdatei"))
    ]
