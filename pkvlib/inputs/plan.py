"""Checking a tariff file against its notebooks, before any of them runs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from pkvlib import workspace
from pkvlib.inputs import files
from pkvlib.inputs.chapter import Chapter, prepare
from pkvlib.inputs.data import Request, read_data
from pkvlib.inputs.methods import Method, read_method
from pkvlib.inputs.names import suggest
from pkvlib.inputs.tables.faults import listed
from pkvlib.inputs.tariff_file import read_tariff, refuse_circles
from pkvlib.inputs.yaml_text import read_document
from pkvlib.model import InputError, Tariff
from pkvlib.model.sources import Reading
from pkvlib.model.tariff import ChapterEntry


@dataclass(frozen=True)
class Task:
    """One notebook on one unit."""

    entry: ChapterEntry
    method: Method
    chapter: Chapter


@dataclass(frozen=True)
class Plan:
    tariff: Tariff
    tasks: tuple[Task, ...]
    readings: tuple[Reading, ...]


def plan(path: Path, only: Sequence[str] = (), *, everything: bool = False) -> Plan:
    """The notebooks to run, with all that can be wrong beforehand raised at once.

    Large data are left to the notebook, so that they are read once, unless `everything` is asked for.
    """
    files.start_journal()
    tariff = read_tariff(path)
    refuse_circles(tariff.path)
    known = workspace.notebooks(tariff.path.parent)
    tasks: list[Task] = []
    faults: list[str] = []
    for entry in tariff.berichte.values():
        if entry.method not in known:
            place = read_document(tariff.path)[0].place(("berichte", entry.key))
            faults.append(f"{place}: there is no method '{entry.method}'. {suggest(entry.method, known)}")
        elif not only or entry.key in only:
            for unit in tariff.einheiten.values():
                try:
                    method = read_method(known[entry.method])
                    tasks.append(Task(entry, method, prepare(tariff, entry, unit, method.parameters, method.needs)))
                except InputError as error:
                    faults.append(str(error))
    for owner, request in _requests(tariff, tasks, everything and not faults):
        try:
            paths = [files.locate(each.datei) for each in owner.daten[request.role] if isinstance(each.datei, Path)]
            if everything or sum(each.stat().st_size for each in paths) < files.LARGE:
                read_data(owner, request)
        except InputError as error:
            faults.append(str(error))
    if faults:
        raise listed(workspace.shown(tariff.path), list(dict.fromkeys(faults)))
    return Plan(tariff, tuple(tasks), tuple(files.journal))


def _requests(tariff: Tariff, tasks: Sequence[Task], everything: bool) -> Iterator[tuple[Tariff, Request]]:
    """What the notebooks declare; with `everything`, also all other data, here and in the tariffs that they name."""
    declared = dict.fromkeys(task.chapter.request(role) for task in tasks for role in task.method.needs.data)
    yield from ((tariff, request) for request in declared)
    if everything:
        yield from ((tariff, Request(role)) for role in tariff.daten if role not in {each.role for each in declared})
        others = {other.path: other for task in tasks for other in task.chapter.named(Tariff)}
        yield from ((other, Request(role)) for other in others.values() for role in other.daten)
