"""What changed from one archived run to another."""

import json
from collections.abc import Iterator
from dataclasses import asdict, fields
from pathlib import Path, PureWindowsPath
from typing import Any

import pandas as pd

from pkvlib.inputs import files, read_tariff
from pkvlib.model import Bases, Tariff
from pkvlib.model.bases import spans_text
from pkvlib.publish import archive, comparison
from pkvlib.publish.verification import stand_ins
from pkvlib.wording.text import typed_text

_SHOWN = 3


def differences(old: Path, new: Path) -> dict[str, list[str]]:
    """Lines by topic; none where nothing changed."""
    manifests = [archive.read_manifest(run) for run in (old, new)]
    tariffs = [_archived_tariff(run, manifest) for run, manifest in zip((old, new), manifests, strict=True)]
    findings = [json.loads((run / "befunde.json").read_bytes()) for run in (old, new)]
    return {
        "Tariff": list(comparison.values(*map(_facts, tariffs))),
        "Bases": list(_sets(*tariffs)),
        "Parameters": list(comparison.values(*map(_parameters, manifests))),
        "Input files": list(comparison.values(*map(_inputs, manifests))),
        "Notebooks and versions": list(comparison.values(*map(_software, manifests))),
        "Findings": list(comparison.findings(*findings)),
        "Results": list(comparison.results(old / "ergebnisse", new / "ergebnisse", _SHOWN)),
    }


def _archived_tariff(run: Path, manifest: archive.Manifest) -> Tariff:
    files.start_journal(stand_ins(run, manifest))
    try:
        return read_tariff(manifest["tarifdatei"])
    finally:
        files.start_journal()


def _facts(tariff: Tariff) -> dict[str, Any]:
    apart = ("path", "einheiten", "grundlagen", "daten", "berichte")
    facts = {each.name: getattr(tariff, each.name) for each in fields(tariff) if each.name not in apart}
    for name, unit in tariff.einheiten.items():
        facts[f"{name}, alter"] = spans_text(unit.ages)
        facts |= {f"{name}, {key}": value for key, value in asdict(unit).items() if key not in ("name", "ages")}
    for role, sources in tariff.daten.items():
        for n, source in enumerate(sources, 1):
            facts |= {
                f"daten.{role} no. {n}, {key}": value or None for key, value in asdict(source).items() if key != "datei"
            }
    return facts | {f"{key}, kommentar": entry.kommentar for key, entry in tariff.berichte.items()}


def _sets(old: Tariff, new: Tariff) -> Iterator[str]:
    """Sets of the same date are compared; a new one with the set that was in force on its date."""
    yield from (f"{start}: gone" for start in old.grundlagen if start not in new.grundlagen)
    for start, units in new.grundlagen.items():
        before = max((each for each in old.grundlagen if each <= start), default=min(old.grundlagen, default=None))
        if before != start:
            yield f"{start}: new" + (f", compared with {before}" if before else "")
        for unit, bases in units.items():
            if before and unit in old.grundlagen[before]:
                yield from (f"{start}, {unit}, {line}" for line in _bases(old.grundlagen[before][unit], bases))


def _bases(old: Bases, new: Bases) -> Iterator[str]:
    def flat(g: Bases) -> dict[str, Any]:
        parts = {f"{name}.{kind}": part for name, kinds in g.parts.items() for kind, part in kinds.items()}
        quellen = {f"quellen.{name}": words for name, words in g.quellen.items()}
        rules = {"endalter": g.endalter, "profilausgleich": g.profilausgleich, **asdict(g.rundung)}
        given = {**g.values, **parts, **rules, **quellen}
        return {
            key: v.iloc[0].item() if isinstance(v, pd.Series) and v.nunique() == 1 else v for key, v in given.items()
        }

    a, b = flat(old), flat(new)
    for name in a | b:
        if isinstance(a.get(name), pd.Series) or isinstance(b.get(name), pd.Series):
            was, now = (
                pd.DataFrame({name: each.get(name)}, pd.Index(g.ages, name="alter"), dtype=float)
                for each, g in ((a, old), (b, new))
            )
            yield from comparison.tables(was.reset_index(), now.reset_index(), _SHOWN)
        else:
            yield from comparison.values({name: a.get(name)}, {name: b.get(name)})


def _parameters(manifest: archive.Manifest) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for chapter in manifest["kapitel"]:
        given = {"methode": chapter["methode"], **chapter["parameter"]}
        found |= {
            f"{chapter['kapitel']}, {chapter['einheit']}, {k}": typed_text(v)
            for k, v in given.items()
            if v not in (None, [], {})
        }
    return found


def _inputs(manifest: archive.Manifest) -> dict[str, str]:
    return {
        each["datei"] or each["pfad"].removeprefix(_folder(manifest)): each["sha256"][:12]
        for each in manifest["eingaben"]
    }


def _folder(manifest: archive.Manifest) -> str:
    return manifest["tarifdatei"].removesuffix(PureWindowsPath(manifest["tarifdatei"]).name)


def _software(manifest: archive.Manifest) -> dict[str, str]:
    notebooks = {f"{each['methode']}.ipynb": each["vorlage_sha256"][:12] for each in manifest["kapitel"]}
    return notebooks | manifest["versionen"] | {"library files": manifest["bibliothek_sha256"][:12]}
