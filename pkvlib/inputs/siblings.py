"""What the other chapters of the same report have archived. A notebook can see that only within `pkv run`."""

import json
from pathlib import Path
from typing import Any

_results: list[Path] = []


def read_from(folder: Path | None) -> None:
    """Names the run's folder `ergebnisse`."""
    _results[:] = [folder] if folder else []


def in_a_run() -> bool:
    return bool(_results)


def kennzahlen(chapter: str, unit: str) -> dict[str, Any]:
    """Empty if the chapter is not part of this run, or has passed the unit over."""
    file = _results[0] / chapter / unit / "kennzahlen.json"
    return json.loads(file.read_bytes()) if file.is_file() else {}
