"""Running one notebook through papermill, in a kernel that we keep."""

import json
import logging
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import nbformat
import papermill
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from papermill.clientwrap import PapermillNotebookClient
from papermill.engines import Engine, papermill_engines

from pkvlib.model.sources import Note, Reading
from pkvlib.publish.kernel import Kernel, KernelFailure
from pkvlib.publish.report.outputs import blocks_of

_LOG = logging.getLogger("pkvlib.papermill")
_LOG.disabled = True  # a failure is told once, in our words
logging.getLogger("papermill").setLevel(logging.ERROR)


@dataclass(frozen=True)
class Order:
    """A notebook to run, and where."""

    source: bytes
    folder: Path  # its working directory
    parameters: Mapping[str, Any]
    results: Path
    currency: str
    timeout: int | None = None  # seconds for one cell
    stand_ins: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Outcome:
    notebook: Any  # as executed; after a failure, with the cell marked
    readings: tuple[Reading, ...] = ()
    failure: str | None = None


class _WarmEngine(Engine):
    """Borrows the kernel, and turns every way of not finishing into an error in the cell concerned."""

    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, **options: Any) -> None:
        kernel, timeout = options["kernel"], options["cell_timeout"]
        options["keep"](nb_man.nb)
        client = PapermillNotebookClient(nb_man, km=kernel.manager, timeout=timeout, log=_LOG, record_timing=False)
        client.kc = kernel.client
        client.reset_execution_trackers()
        started = []
        client.on_cell_execute = lambda cell, cell_index: started.append(cell)
        try:
            client.papermill_execute_cells()
        except CellTimeoutError:
            _fail(started[-1], "Timeout", f"the cell ran longer than {timeout} s. Raise --timeout if it needs more.")
        except DeadKernelError:
            _fail(started[-1], "DeadKernel", "the kernel died, perhaps for lack of memory, or the notebook ended it.")
        else:
            errors = [output for cell in started for output in cell.outputs if output.output_type == "error"]
            skipped = blocks_of(nb_man.nb, "skipped")
            if any(error.ename == "SystemExit" for error in errors) and not skipped:
                _fail(
                    started[-1],
                    "EarlyExit",
                    "the notebook exited before its end. To pass over a unit, use report.skip.",
                )
            elif skipped:
                started[-1].outputs = [output for output in started[-1].outputs if output.get("ename") != "SystemExit"]
                started[-1].metadata.papermill.update(exception=False, status="completed")


def _fail(cell: Any, name: str, message: str) -> None:
    cell.outputs = [output for output in cell.outputs if output.output_type != "error"]
    cell.outputs.append(nbformat.v4.new_output("error", ename=name, evalue=message, traceback=[f"{name}: {message}"]))


papermill_engines.register("pkvlib", _WarmEngine)


def execute(order: Order, kernel: Kernel) -> Outcome:
    """A kernel that has failed, or that the notebook has spoiled, is stopped; the next notebook gets a new one."""
    kept = [_blank(order.source)]
    order.results.mkdir(parents=True, exist_ok=True)
    try:
        kernel.ready()
        given = {"folder": order.folder, "results": order.results, "home": kernel.home}
        kernel.call(
            "begin", json.dumps(given | {"currency": order.currency, "stand_ins": order.stand_ins}, default=str)
        )
        papermill.execute_notebook(
            kept[0],
            None,
            parameters=dict(order.parameters),
            engine_name="pkvlib",
            kernel_name="python3",
            language="python",
            progress_bar=False,
            kernel=kernel,
            cell_timeout=order.timeout,
            keep=kept.append,
        )
        kernel.call("finish", str(kernel.home / "answer.json"))
    except papermill.PapermillExecutionError as error:
        kernel.stop()
        cause = error.evalue if error.ename == "InputError" else f"{error.ename}: {_first_lines(error.evalue)}"
        return Outcome(
            kept[-1], failure=cause if error.ename == "InputError" else f"cell {error.cell_index + 1}: {cause}"
        )
    except KernelFailure as error:
        kernel.stop()
        return Outcome(kept[-1], failure=str(error))
    answer = json.loads((kernel.home / "answer.json").read_text(encoding="utf-8"))
    if answer["lasting"]:
        kernel.stop()
    return Outcome(kept[-1], tuple(map(_reading, answer["readings"])))


def _blank(source: bytes) -> Any:
    """The notebook without the outputs and the kernel's name that it was saved with."""
    notebook = nbformat.v4.to_notebook_json(json.loads(source))
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook.metadata.pop("papermill", None)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.update(outputs=[], execution_count=None)
    return notebook


def _first_lines(text: str) -> str:
    return " ".join(text.strip().splitlines()[:2])[:400]


def _reading(fields: dict[str, Any]) -> Reading:
    counts = tuple((Note(**note), n) for note, n in fields["counts"])
    return replace(Reading(**fields), counts=counts, ignored=tuple(fields["ignored"]))
