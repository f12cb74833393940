"""Names that a release offered and that today's code no longer uses. Archived notebooks still call them.

`_released/kvav/x.py` holds the forwarders of `pkvlib.kvav.x`. If that module is gone, this one stands in.
If it still exists, it ends with `keep_released_names(__name__)`. Either way, completion does not offer the names.
"""

import importlib
import sys
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path
from typing import Any


def keep_released_names(module: str) -> None:
    """Lets a module hand out the names in its file of forwarders, which is imported when one is asked for."""

    def released(name: str) -> Any:
        if not name.startswith("_"):
            forwarders = importlib.import_module(module.replace("pkvlib", __name__, 1))
            if name in forwarders.__all__:
                return getattr(forwarders, name)
        raise AttributeError(f"module '{module}' has no attribute '{name}'")

    vars(sys.modules[module])["__getattr__"] = released


class RemovedModules:
    """An import finder. Python asks it last, so it is asked only for a module that the package no longer has."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, *parts = name.split(".")
        if package != "pkvlib" or not parts:
            return None
        file = Path(__file__).parent.joinpath(*parts).with_suffix(".py")
        return spec_from_file_location(name, file) if file.is_file() else None
