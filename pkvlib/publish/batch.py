"""Many tariff files on several workers."""

import multiprocessing
import tempfile
from collections import Counter, deque
from collections.abc import Callable, Generator, Sequence
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any

from pkvlib.publish import archive, worker
from pkvlib.publish.failures import keep_failure
from pkvlib.publish.jobs import Options, Result
from pkvlib.publish.processes import kill_tree

_SHIFT = 20  # tariffs after which a worker is replaced, since its heap slowly fragments

Progress = Callable[[Path, float, str], None]


def run_files(files: Sequence[Path], options: Options, jobs: int, progress: Progress) -> Generator[Result]:
    """Results as they come. However this ends, no process and no half-written run is left."""
    context = multiprocessing.get_context("spawn")
    waiting = deque(files)
    processes: dict[Any, Any] = {}
    served: Counter[Any] = Counter()
    busy: dict[Any, Path] = {}
    with (
        archive.building_site(options.out) as site,
        tempfile.TemporaryDirectory(prefix="pkv", ignore_cleanup_errors=True) as scratch,
    ):

        def hire() -> Any:
            ours, theirs = context.Pipe()
            processes[ours] = context.Process(target=worker.serve, args=(theirs, options, site, Path(scratch)))
            processes[ours].start()
            theirs.close()
            return ours

        def assign(line: Any) -> None:
            busy[line] = waiting.popleft()
            line.send(busy[line])

        try:
            while waiting or busy:
                while waiting and len(busy) < jobs:
                    assign(hire())
                ready: list[Any] = wait(list(busy))
                for line in ready:
                    try:
                        answer = line.recv()
                    except (EOFError, OSError):
                        dead = Result(
                            busy.pop(line), failure="its worker died, perhaps for lack of memory. Try fewer --jobs."
                        )
                        yield keep_failure(dead, options.out, site)
                        continue
                    if not isinstance(answer, Result):
                        progress(busy[line], *answer)
                        continue
                    del busy[line]
                    served[line] += 1
                    if waiting and served[line] < _SHIFT:
                        assign(line)
                    else:
                        _dismiss(processes.pop(line))
                        line.close()
                    yield answer
        finally:
            for process in processes.values():
                _dismiss(process)


def _dismiss(process: Any) -> None:
    if process.is_alive():
        kill_tree(process.pid)
        process.join()
