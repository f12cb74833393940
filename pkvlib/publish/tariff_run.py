"""One tariff file, from the check to the archived run."""

import json
import shutil
import uuid
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from itertools import groupby
from pathlib import Path
from typing import Any

from pkvlib.inputs.plan import Plan
from pkvlib.model.sources import Reading
from pkvlib.publish import archive, records
from pkvlib.publish.execution import Order, execute
from pkvlib.publish.failures import keep_failure
from pkvlib.publish.jobs import Options, Result
from pkvlib.publish.kernel import Kernel
from pkvlib.publish.recalculation import write_recalculation
from pkvlib.publish.report.appendix import appendix
from pkvlib.publish.report.binding import bind
from pkvlib.publish.report.chapters import Executed
from pkvlib.publish.report.exporters import HtmlExporter, PdfExporter
from pkvlib.wording.numbers import Formats
from pkvlib.wording.text import unit_title


def run_tariff(
    plan: Plan, options: Options, site: Path, kernel: Kernel, progress: Callable[[float, str], None]
) -> Result:
    """The run is built two levels down in `site`, where nothing that looks for runs will find it."""
    built = site / uuid.uuid4().hex[:8] / "lauf"
    try:
        return _run(plan, options, site, built, kernel, progress)
    finally:
        shutil.rmtree(built.parent, ignore_errors=True)


def _run(
    plan: Plan, options: Options, site: Path, built: Path, kernel: Kernel, progress: Callable[[float, str], None]
) -> Result:
    tariff, moment = plan.tariff, datetime.now(UTC)
    done, readings = [], list(plan.readings)
    for n, task in enumerate(sorted(plan.tasks, key=lambda each: bool(each.method.needs.after))):
        key, unit = task.entry.key, task.chapter.unit.name
        progress(n / (len(plan.tasks) + 1), f"{tariff.tarif}: {key}, {unit}")
        parameters = {"tarif": str(tariff.path), "einheit": unit, "kapitel": key, **task.chapter.injected}
        results = built / "ergebnisse" / key / unit
        outcome = execute(
            Order(task.method.source, task.method.path.parent, parameters, results, tariff.waehrung, options.timeout),
            kernel,
        )
        if options.fresh_kernel:
            kernel.stop()
        if outcome.failure:
            failed = Result(tariff.path, tariff.tarif, failure=f"{key}, unit {unit}: {outcome.failure}")
            return keep_failure(failed, options.out, site, (f"{key}-{unit}.ipynb", _notebook_bytes(outcome.notebook)))
        file = built / records.notebook_name(task)
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(_notebook_bytes(outcome.notebook))
        if not any(results.iterdir()):
            results.rmdir()
        done.append((task, outcome.notebook))
        readings += [each for each in outcome.readings if each not in readings]
    position = {id(task): n for n, task in enumerate(plan.tasks)}
    done.sort(key=lambda each: position[id(each[0])])
    progress(len(done) / (len(done) + 1), f"{tariff.tarif}: report")
    with ThreadPoolExecutor(1) as pool:  # results with a row for each contract take a while to hash
        hashing = pool.submit(archive.hashes, built, "ergebnisse")
        _write_report(plan, done, readings, moment, built)
    write_recalculation(tariff, done, built)
    findings = [each for task, nb in done for each in records.findings(task.entry.key, task.chapter.unit.name, nb)]
    chapters = list(records.chapters(done))
    (built / "befunde.json").write_bytes(archive.json_bytes(findings))
    manifest = {
        "format": archive.FORMAT,
        "tarif": tariff.tarif,
        "name": tariff.name,
        "waehrung": tariff.waehrung,
        "zeitpunkt": moment.isoformat(),
        "tarifdatei": str(tariff.path),
        "nur": sorted(options.only),
        "versionen": archive.versions(),
        "bibliothek_sha256": archive.library_hash(),
        "kapitel": chapters,
        "eingaben": list(records.keep_inputs(readings, built, options.out / tariff.tarif / built.name)),
    }
    (built / archive.MANIFEST).write_bytes(
        archive.sealed(manifest | {"dateien": archive.hashes(built, known=hashing.result())})
    )
    passed_over = [
        f"{each['kapitel']}, {each['einheit']}: {each['ausgelassen']}" for each in chapters if each["ausgelassen"]
    ]
    return Result(
        tariff.path, tariff.tarif, archive.publish(built, options.out / tariff.tarif, moment), findings, passed_over
    )


def _notebook_bytes(notebook: Any) -> bytes:
    return json.dumps(notebook, ensure_ascii=False).encode(errors="replace")


def _write_report(plan: Plan, done: records.Done, readings: Sequence[Reading], moment: datetime, built: Path) -> None:
    titles = {name: unit_title(unit) for name, unit in plan.tariff.einheiten.items()}
    titles = titles if len(set(titles.values())) == len(titles) else {name: name for name in titles}
    uses = Counter({task.entry.key: task.method.name for task in plan.tasks}.values())
    chapters = []
    for key, group in groupby(done, lambda each: each[0].entry.key):
        tasks, notebooks = zip(*group, strict=True)
        method = tasks[0].method
        title = method.title + (f" ({key})" if uses[method.name] > 1 and key != method.name else "")
        by_unit = {titles[task.chapter.unit.name]: notebook for task, notebook in zip(tasks, notebooks, strict=True)}
        chapters.append(Executed(key, title, tasks[0].entry.kommentar, by_unit))
    closing = appendix(readings, plan.tasks, archive.versions(), Formats(plan.tariff.waehrung))
    bound = bind(plan.tariff, chapters, closing, moment)
    for name, exporter in (("bericht.html", HtmlExporter), ("bericht.pdf", PdfExporter)):
        (built / name).write_bytes(exporter().from_notebook_node(bound)[0])
