"""Failed runs are kept apart from finished ones, each with its cause and the notebook as far as it got."""

import uuid
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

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
