"""Ending a process together with all that it started."""

from contextlib import suppress

import psutil


def kill_tree(pid: int | None, root: bool = True) -> None:
    """Without `root`, the process itself is spared."""
    if pid is None:
        return
    found = []
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        if root:
            process.suspend()  # so that it starts nothing more
            found.append(process)
        found += process.children(recursive=True)
    for each in reversed(found):
        with suppress(psutil.Error):
            each.kill()
