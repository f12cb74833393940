"""Which tariffs need no new run. This reads hashes only, so that it takes next to no time."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from pkvlib import workspace
from pkvlib.errors import InputError
from pkvlib.publish import archive
from pkvlib.publish.failures import open_failures
from pkvlib.publish.jobs import Options, Result


def unchanged(files: Sequence[Path], options: Options) -> Iterator[Result]:
    """Those whose inputs, notebooks and library are the ones of their tariff's last run, with that run's findings."""
    digest, notebooks = cache(workspace.sha256), cache(workspace.notebooks)
    latest = {run: manifest for run, manifest in archive.latest_runs(options.out).items() if manifest}
    wanted = set(files) - {Path(each["tarifdatei"]) for each in open_failures(options.out, latest.values())}
    for run, manifest in latest.items():
        file = Path(manifest["tarifdatei"])
        with suppress(InputError, OSError, KeyError, ValueError):  # what cannot be shown to be unchanged runs again
            if (
                file in wanted
                and manifest["nur"] in ([], sorted(options.only))
                and manifest["bibliothek_sha256"] == archive.library_hash()
                and manifest["versionen"] == archive.versions()
                and all(digest(Path(each["pfad"])) == each["sha256"] for each in manifest["eingaben"])
                and all(
                    digest(notebooks(file.parent)[each["methode"]]) == each["vorlage_sha256"]
                    for each in manifest["kapitel"]
                )
                and all((run / name).is_file() for name in manifest["dateien"])
            ):
                findings = json.loads((run / "befunde.json").read_bytes())
                yield Result(file, manifest["tarif"], run, findings, unchanged=True)
