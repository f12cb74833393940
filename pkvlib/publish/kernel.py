"""A Jupyter kernel on the current interpreter, kept warm between notebooks."""

import asyncio
import os
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync

from pkvlib.publish.processes import kill_tree

_SIGNATURES = 2048  # of past messages that each side remembers; the default takes megabytes
_PATIENCE = 180  # seconds for a kernel to start, or to answer the runner

if sys.platform == "win32":  # zmq cannot use the event loop that Windows has by default
    asyncio.set_event_loop_policy(asyncio.WindowsSelectorEventLoopPolicy())


class KernelFailure(Exception):
    """The kernel did not do what the runner asked."""


class _ThisInterpreter(KernelSpecManager):
    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        options = [
            "--HistoryManager.enabled=False",
            f"--Session.digest_history_size={_SIGNATURES}",
            "--InteractiveShellApp.ignore_cwd=True",
            "--InteractiveShell.cache_size=0",
            # The kernel begins its imports at once, beside those of the runner. `warm_up` turns the collector on again.
            "--InteractiveShellApp.exec_lines=import gc; gc.disable(); import pkvlib.publish.guest",
        ]
        command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}", *options]
        return KernelSpec(argv=command, language="python", display_name="pkv")


class Kernel:
    """Starts when first needed, and again after `stop`."""

    def __init__(self, scratch: Path) -> None:
        self.scratch = scratch
        self.manager: Any = None
        self.client: Any = None
        self.home = scratch

    def launch(self) -> None:
        """Start the process without waiting for it."""
        if self.manager is not None:
            return
        self.home = Path(tempfile.mkdtemp(prefix="k", dir=self.scratch))
        self.manager = AsyncKernelManager(
            kernel_spec_manager=_ThisInterpreter(), connection_file=str(self.home / "k.json")
        )
        if os.name == "posix" and len(os.fsencode(self.home)) < 90:  # sockets in a private folder; elsewhere loopback
            self.manager.transport, self.manager.ip = "ipc", str(self.home / "s")
        # A user's IPython profile and matplotlibrc must not reach into a report.
        environment = os.environ | {"IPYTHONDIR": str(self.home), "MATPLOTLIBRC": str(self.home / "matplotlibrc")}
        (self.home / "matplotlibrc").touch()
        with (self.home / "log").open("wb") as log:
            run_sync(self.manager.start_kernel)(
                cwd=str(self.home), env=environment, stdout=log, stderr=subprocess.STDOUT
            )

    def ready(self) -> None:
        self.launch()
        if self.client is None:
            self.client = self.manager.client()
            self.client.allow_stdin = False
            self.client.session.digest_history_size = _SIGNATURES
            self.client.start_channels(stdin=False, hb=False)
            try:
                run_sync(self.client.wait_for_ready)(timeout=_PATIENCE)
            except RuntimeError as error:
                log = (self.home / "log").read_text(encoding="utf-8", errors="replace").strip().splitlines()
                raise KernelFailure(f"the kernel did not start: {log[-1] if log else error}") from None
            self.call("warm_up")

    def call(self, function: str, *arguments: str) -> None:
        """Call a function of `guest` in the kernel, without a trace in its namespace."""
        code = f"__import__('importlib').import_module('pkvlib.publish.guest').{function}(*{arguments!r})"
        content = run_sync(self._reply)(self.client.execute(code, silent=True, stop_on_error=False))
        if content["status"] != "ok":
            raise KernelFailure(f"{content.get('ename')}: {content.get('evalue')}")

    async def _reply(self, request: str) -> dict[str, Any]:
        for _ in range(_PATIENCE):
            while await self.client.shell_channel.socket.poll(1000):
                message = await self.client.get_shell_msg()
                if message["parent_header"].get("msg_id") == request:
                    return message["content"]
            if not await self.manager.is_alive():
                break
        raise KernelFailure("the kernel died or does not answer.")

    def stop(self) -> None:
        manager, client, self.manager, self.client = self.manager, self.client, None, None
        if client is not None:
            client.stop_channels()
        if manager is not None and manager.has_kernel:
            kill_tree(manager.provisioner.pid)
            with suppress(RuntimeError, OSError):
                run_sync(manager.shutdown_kernel)(now=True)
