"""What is asked of a worker, and what it answers."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Options:
    out: Path
    only: tuple[str, ...] = ()
    timeout: int | None = None
    fresh_kernel: bool = False


@dataclass(frozen=True)
class Result:
    """Of one tariff file. Without `run` and `failure`, it had nothing to run."""

    file: Path
    tarif: str | None = None
    run: Path | None = None
    findings: list[dict[str, Any]] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)  # units to which a chapter did not apply
    failure: str | None = None
    kept: Path | None = None  # the failed notebook
    unchanged: bool = False

    @property
    def breached(self) -> bool:
        return any(each["status"] == "verletzt" for each in self.findings)
