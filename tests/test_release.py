"""What release 1.0 (commit 3a9a63f) offered and wrote keeps working.

The files in tests/data that these tests read were made with that release. They are never made anew: they stand for the
programs, notebooks and archives that users keep.
"""

import importlib
import inspect
import tarfile
from pathlib import Path

import pytest

from pkvlib.publish import archive
from pkvlib.publish.verification import verify

KEPT = Path(__file__).parent / "data"
RUNS = {
    "A300": {"mindestbestand"},
    "AMBULANT": {"tarifgemeinschaft"},
    "BONUS": {"beitragsrueckerstattung"},
    "KLASSIK": {"tarifwechsel", "uebertragungswert"},
    "KOMFORT": {"praemien", "ausloesender_faktor", "beitragsanpassung", "alterungsrueckstellung"},
    "SPITAL": {"teuerung_praktiker", "teuerung_glm", "teuerung_praemie"},
    "UNTERNEHMEN": {"ueberschuss", "ausscheideordnung", "bestandsmeldung"},
    "ZAHN": {"kopfschaeden", "praemien", "fallendes_profil"},
}


@pytest.mark.parametrize("key", RUNS)
def test_an_archived_run_verifies_and_recomputes(key, tmp_path):
    with tarfile.open(KEPT / "release-1.0.tar.xz") as packed:
        packed.extractall(tmp_path, filter="data")
    (run,) = archive.runs(tmp_path / "reports" / key)
    chapters = archive.read_manifest(run)["kapitel"]
    verdict = verify(run, recompute=True)
    assert (verdict.differences, verdict.notebooks) == ([], len(chapters))
    assert {each["methode"] for each in chapters} == RUNS[key]


def written(thing):
    """A function's or a class's arguments, as "(a, b=, *, c)"; nothing for other things."""
    if not (inspect.isroutine(thing) or inspect.isclass(thing)) or not thing.__module__.startswith("pkvlib"):
        return ""
    if inspect.isclass(thing) and not inspect.isfunction(thing.__init__):
        return ""
    signature = inspect.signature(thing)
    bare = [
        each.replace(annotation=each.empty, default=each.empty if each.default is each.empty else ...)
        for each in signature.parameters.values()
    ]
    return str(signature.replace(parameters=bare, return_annotation=signature.empty)).replace("Ellipsis", "")


def takes_the_same_calls(now, then):
    """Arguments may have been added at the end, or as keywords, if they have defaults."""
    old, new = (text.strip("()").split(", ") for text in (then, now))
    added = [each for each in new if each not in old]
    positional = old[: old.index("*")] if "*" in old else [each for each in old if each and each[:2] != "**"]
    return (
        [each for each in new if each in old] == [each for each in old if each]
        and new[: len(positional)] == positional
        and all(each.endswith("=") or each.startswith("*") for each in added)
    )


def test_every_released_name_imports_with_its_arguments():
    """All that the released notebooks and docs use, and the other public names of the formulas and the display."""
    broken = []
    for line in (KEPT / "release-1.0.txt").read_text(encoding="utf-8").splitlines():
        path, bracket, arguments = line.partition("(")
        module, _, name = path.partition(":")
        owner, _, member = name.partition(".")
        try:
            thing = getattr(importlib.import_module(module), owner)
            if member and member not in getattr(thing, "__annotations__", ()):
                thing = getattr(thing, member)
        except (ImportError, AttributeError):
            broken.append(f"{path} is gone")
            continue
        now, then = written(thing) if bracket else "", bracket + arguments
        if now != then and not takes_the_same_calls(now, then):
            broken.append(f"{path}{then} is now {now}")
    assert broken == []


@pytest.mark.parametrize(
    ("now", "same"),
    [("(a, b=, c=)", True), ("(a, b=, *, c=)", True), ("(a, b)", False), ("(x, b=)", False), ("(a, c=, b=)", False)],
)
def test_what_counts_as_the_same_arguments(now, same):
    assert takes_the_same_calls(now, "(a, b=)") is same
