"""The archive's folders and manifests. A run is built out of sight, and appears by one rename."""

import hashlib
import json
import os
import platform
import shutil
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import datetime
from functools import cache
from importlib.metadata import version
from itertools import count
from pathlib import Path
from typing import Any

import psutil

import pkvlib
from pkvlib.errors import InputError
from pkvlib.workspace import PACKAGE, sha256, shown

FORMAT = 1
MANIFEST = "manifest.json"
FAILED = "_fehlgeschlagen"  # no tariff's key starts with an underscore
_UNFINISHED = ".unfertig-"
_PACKAGES = ("numpy", "pandas", "scipy", "statsmodels", "polars", "matplotlib", "papermill", "nbconvert", "typst")

Manifest = dict[str, Any]


@cache
def versions() -> dict[str, str]:
    return {"pkvlib": pkvlib.__version__, "Python": platform.python_version()} | {
        name: version(name) for name in _PACKAGES
    }


@cache
def library_hash() -> str:
    """Of the library's own files, so that a change counts even without a new version number."""
    own = (path for path in PACKAGE.rglob("*") if path.suffix in (".py", ".typ", ".j2", ".css"))
    hashes = sorted(f"{path.relative_to(PACKAGE).as_posix()} {sha256(path)}" for path in own)
    return hashlib.sha256("\n".join(hashes).encode()).hexdigest()


def json_bytes(value: Any) -> bytes:
    return (json.dumps(value, ensure_ascii=False, indent=2, allow_nan=False) + "\n").encode()


def sealed(manifest: Manifest) -> bytes:
    """The manifest's bytes, closed by the hash of all that stands before."""
    body = {key: value for key, value in manifest.items() if key != "pruefsumme"}
    return json_bytes(body | {"pruefsumme": hashlib.sha256(json_bytes(body)).hexdigest()})


def hashes(run: Path, folder: str = "", known: Mapping[str, str] | None = None) -> dict[str, str]:
    """Of every file in a run, or in one of its folders, but the manifest."""
    found = {path.relative_to(run).as_posix(): path for path in (run / folder).rglob("*") if path.is_file()}
    return {name: (known or {}).get(name) or sha256(found[name]) for name in sorted(found) if name != MANIFEST}


def read_manifest(run: Path) -> Manifest:
    file = run / MANIFEST
    try:
        manifest = json.loads(file.read_bytes())
        stated = manifest["format"]
        missing = {"tarif", "tarifdatei", "kapitel", "eingaben", "dateien", "zeitpunkt"} - manifest.keys()
    except OSError:
        raise InputError(f"{shown(run)} is no run: it has no {MANIFEST}. Name a folder <tarif>/<lauf>.") from None
    except (ValueError, KeyError, TypeError):
        missing, stated = {"format"}, FORMAT
    if stated != FORMAT:
        raise InputError(f"{shown(file)} has format {stated}; this pkvlib reads format {FORMAT}. Update pkvlib.")
    if missing:
        raise InputError(f"{shown(file)} is damaged. Restore it from a backup.")
    return manifest


def latest_runs(out: Path) -> dict[Path, Manifest | None]:
    """Each tariff's last run with its manifest, which is None if it cannot be read."""
    found: dict[Path, Manifest | None] = {}
    for run in (run for folder in sorted(out.glob("[!._]*/")) for run in runs(folder)[-1:]):
        found[run] = None
        with suppress(InputError):
            found[run] = read_manifest(run)
    return found


def runs(tariff_folder: Path) -> list[Path]:
    """Oldest first."""
    found = [each.parent for each in tariff_folder.glob(f"*/{MANIFEST}")]
    return sorted(found, key=lambda run: (run.name.partition("Z")[0], len(run.name), run.name))


def publish(built: Path, folder: Path, moment: datetime) -> Path:
    """Move a finished folder into place under a name that no other run has."""
    folder.mkdir(parents=True, exist_ok=True)
    for n in count(1):
        target = folder / (f"{moment:%Y-%m-%dT%H%M%SZ}" + (f"-{n}" if n > 1 else ""))
        try:
            if not target.exists():
                return built.rename(target)
        except OSError:
            if not target.exists():  # else another run took the name just now
                raise
    raise AssertionError


@contextmanager
def building_site(out: Path) -> Iterator[Path]:
    """A hidden folder on the archive's own disk. What a killed run on this machine left behind is cleared first."""
    prefix = f"{_UNFINISHED}{hashlib.sha256(platform.node().encode()).hexdigest()[:8]}-"
    site = out / f"{prefix}{os.getpid()}-{uuid.uuid4().hex[:8]}"
    try:
        site.mkdir(parents=True)  # not by tempfile: on Windows, the runs would inherit its private rights
    except OSError as error:
        raise InputError(
            f"{shown(out)}: cannot write here ({error.strerror}). Choose another folder with --out."
        ) from None
    for old in out.glob(f"{prefix}*"):
        with suppress(ValueError):
            if not psutil.pid_exists(int(old.name.removeprefix(prefix).partition("-")[0])):
                shutil.rmtree(old, ignore_errors=True)
    try:
        yield site
    finally:
        shutil.rmtree(site, ignore_errors=True)
