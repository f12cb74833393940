"""Keeping a warm kernel as good as a fresh one.

Settings that a notebook may fairly change are put back. If it has changed code or constants, the kernel is given up.
"""

import copy
import decimal
import locale
import operator
import os
import random
import sys
import sysconfig
import threading
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from types import MethodType, ModuleType
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd

from pkvlib.workspace import PACKAGE

_WATCHED = (
    "pkvlib",
    "numpy",
    "pandas",
    "scipy",
    "statsmodels",
    "matplotlib",
    "polars",
    "math",
    "builtins",
    "random",
    "os",
    "json",
)
_INSTALLED = tuple(
    {*(str(Path(each)) for each in sysconfig.get_paths().values()), sys.prefix, sys.base_prefix, str(PACKAGE)}
)


class Snapshot:
    """The state of the process between two notebooks."""

    def __init__(self) -> None:
        self.rc: dict[Any, Any] = dict.copy(mpl.rcParams)
        self.options = _pandas_options()
        self.errors, self.printing = np.geterr(), np.get_printoptions()
        self.filters = list(warnings.filters)
        self.environment, self.path = dict(os.environ), list(sys.path)
        self.decimal, self.locale = decimal.getcontext().copy(), locale.setlocale(locale.LC_ALL)
        self.modules = set(sys.modules)
        self.threads = _threads()
        self.members = [(name, space, dict(space)) for name, space in _namespaces()]
        self.constants = _constants()

    def restore(self) -> list[str]:
        """Put the settings back, and name the changes that cannot be undone."""
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            pyplot.close("all")
        dict.update(
            mpl.rcParams, {key: value for key, value in self.rc.items() if key not in ("backend", "interactive")}
        )
        for key, value in _pandas_options().items():
            if value != self.options.get(key, value):
                pd.set_option(key, self.options[key])
        np.seterr(**self.errors)
        np.set_printoptions(**self.printing)
        np.random.seed()  # noqa: NPY002
        random.seed()
        warnings.resetwarnings()
        warnings.filters[:] = self.filters  # type: ignore[index]
        if os.environ != self.environment:
            os.environ.clear()
            os.environ.update(self.environment)
        sys.path[:] = self.path
        decimal.setcontext(self.decimal.copy())
        locale.setlocale(locale.LC_ALL, self.locale)
        for name in sys.modules.keys() - self.modules:  # a user's own module is imported anew
            file = getattr(sys.modules[name], "__dict__", {}).get("__file__")
            if file and not file.startswith((*_INSTALLED, *filter(None, self.path))):
                del sys.modules[name]
        lasting = [each.name for each in _threads() - self.threads] + ["a constant"] * (_constants() != self.constants)
        return lasting + [name for each in self.members for name in _changed(*each)]


def _threads() -> set[threading.Thread]:
    """Without those that the kernel starts for its own messages."""
    running = (each for each in threading.enumerate() if not isinstance(each, threading._DummyThread))
    return {each for each in running if type(each).__module__.partition(".")[0] not in ("zmq", "ipykernel")}


def _pandas_options(node: Any = pd.options, prefix: str = "") -> dict[str, Any]:
    found: dict[str, Any] = {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for name in dir(node):
            value = getattr(node, name)
            found |= (
                _pandas_options(value, f"{prefix}{name}.")
                if type(value) is type(pd.options)
                else {prefix + name: value}
            )
    return found


def _namespaces() -> Iterator[tuple[str, Mapping[str, Any]]]:
    yield from ((each.__name__, vars(each)) for each in (pd.DataFrame, pd.Series))
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] in _WATCHED and isinstance(module, ModuleType):
            yield name, vars(module)
            if name.startswith("pkvlib"):
                classes = (each for each in vars(module).values() if isinstance(each, type) and each.__module__ == name)
                yield from ((name, vars(each)) for each in classes)


def _constants() -> list[Any]:
    """Copies of our constants that could be changed in place."""
    spaces = [vars(module) for name, module in list(sys.modules.items()) if name.startswith("pkvlib")]
    values = (value for space in spaces for key, value in space.items() if key.isupper())
    return [copy.copy(value) for value in values if isinstance(value, dict | list | set)]


def _changed(name: str, now: Mapping[str, Any], before: Mapping[str, Any]) -> Iterator[str]:
    """Libraries fill private caches and import their parts lazily; any other change is a notebook's."""
    if len(now) == len(before) and all(map(operator.is_, now.values(), before.values())):
        return
    for key in now.keys() | before.keys():
        value = now.get(key)
        bound_anew = isinstance(value, MethodType) and value == before.get(key)  # as the kernel does with input
        if key in before and key in now and (value is before[key] or bound_anew):
            continue
        private = key.startswith("__") or (key.startswith("_") and not name.startswith("pkvlib"))
        own = str(getattr(value, "__module__", "")).partition(".")[0] == name.partition(".")[0]
        if not (private or (key not in before and (own or isinstance(value, ModuleType)))):
            yield f"{name}.{key}"
