"""Which tariffs need no new run. This reads hashes only, so that it takes next to no time."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from pkvlib import workspace
from pkvlib.errors import InputError
from pkvlib.publish import archive
from pkvlib.publish.jobs import Options, Result


def unchanged(files: Sequence[Path], options: Options) -> Iterator[Result]:
    """Those whose inputs, notebooks and library are the ones of their tariff's last run, with that run's findings."""
    digest, notebooks = cache(workspace.sha256), cache(workspace.notebooks)
    wanted = set(files)
    for folder in sorted(options.out.glob("*/")):
        with suppress(
            InputError, OSError, KeyError, ValueError, IndexError
        ):  # what cannot be shown to be unchanged runs again
            run = archive.runs(folder)[-1]
            manifest = archive.read_manifest(run)
            file = Path(manifest["tarifdatei"])
            if (
                file in wanted
                and manifest["nur"] in ([], sorted(options.only))
                and (manifest["bibliothek_sha256"], manifest["versionen"])
                == (archive.library_hash(), archive.versions())
                and all(digest(Path(each["pfad"])) == each["sha256"] for each in manifest["eingaben"])
                and all(
                    digest(notebooks(file.parent)[each["methode"]]) == each["vorlage_sha256"]
                    for each in manifest["kapitel"]
                )
                and all((run / name).is_file() for name in manifest["dateien"])
            ):
                findings = json.loads((run / "befunde.json").read_bytes())
                yield Result(file, manifest["tarif"], run, findings, unchanged=True)
