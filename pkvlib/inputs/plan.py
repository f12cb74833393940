"""Checking a tariff file against its notebooks, before any of them runs."""

from collections.abc import Sequence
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
    requests = [task.chapter.request(role) for task in tasks for role in task.method.needs.data]
    if everything and not faults:
        requests += [Request(role) for role in tariff.daten if role not in {each.role for each in requests}]
    for request in dict.fromkeys(requests):
        try:
            paths = [files.locate(each.datei) for each in tariff.daten[request.role] if isinstance(each.datei, Path)]
            if everything or sum(each.stat().st_size for each in paths) < files.LARGE:
                read_data(tariff, request)
        except InputError as error:
            faults.append(str(error))
    if faults:
        raise listed(workspace.shown(tariff.path), list(dict.fromkeys(faults)))
    return Plan(tariff, tuple(tasks), tuple(files.journal))
