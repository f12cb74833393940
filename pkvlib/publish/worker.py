"""A worker: a process with one kernel, which takes tariff files one by one."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import TYPE_CHECKING

from pkvlib.errors import InputError
from pkvlib.publish.failures import keep_failure
from pkvlib.publish.jobs import Options, Result
from pkvlib.publish.processes import kill_tree

if TYPE_CHECKING:
    from pkvlib.publish.kernel import Kernel


def serve(line: Connection, options: Options, site: Path, scratch: Path) -> None:
    """Answers each file with some (share done, label) and then a `Result`."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the command ends its workers itself
    threading.Thread(target=_end_with_parent, daemon=True).start()
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]  # jsonschema would spend over a second on it
    gc.set_threshold(50_000)  # by default, a tenth of the time goes into searching the libraries for garbage
    from pkvlib.publish.kernel import Kernel

    kernel = Kernel(scratch)
    with suppress(OSError):  # the first tariff will report it
        kernel.launch()  # it starts while the rest is imported
    with suppress(EOFError, OSError):
        while True:
            line.send(_take(line.recv(), options, site, kernel, lambda *step: line.send(step)))
    kill_tree(os.getpid(), root=False)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        kill_tree(os.getpid(), root=False)
        os._exit(1)


def _take(file: Path, options: Options, site: Path, kernel: "Kernel", progress: Callable[[float, str], None]) -> Result:
    from pkvlib.inputs.plan import plan
    from pkvlib.inputs.tariff_file import key_of

    try:
        planned = plan(file, options.only)
        if not planned.tasks:
            return Result(file, planned.tariff.tarif)
        kernel.launch()
        from pkvlib.publish.tariff_run import run_tariff

        return run_tariff(planned, options, site, kernel, progress)
    except InputError as error:
        cause = str(error)
    except Exception as error:  # whatever it is, it fails this tariff alone
        kernel.stop()
        cause = f"{type(error).__name__}: {error}"
    failed = Result(file, key_of(file), failure=cause)
    with suppress(OSError):
        return keep_failure(failed, options.out, site)
    return failed
