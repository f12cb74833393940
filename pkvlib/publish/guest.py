"""The runner's part inside the kernel: before a notebook, and after it."""

import gc
import importlib
import json
import os
import pkgutil
import sys
from dataclasses import asdict
from functools import lru_cache
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.core.formatters import BaseFormatter
from IPython.core.getipython import get_ipython
from traitlets import ObjectName, Unicode

import pkvlib
from pkvlib.display import results, tables
from pkvlib.display.blocks import MIME, Block
from pkvlib.inputs import files, siblings
from pkvlib.publish.isolation import Snapshot
from pkvlib.wording.numbers import Formats

_state: dict[str, Any] = {}


class _Tables(BaseFormatter):
    """A bare DataFrame at the end of a cell goes into the report whole; pandas would show ten rows of it."""

    format_type = Unicode(MIME)
    print_method = ObjectName("_repr_pkvlib_")
    _return_type = dict


def _table(frame: Any) -> Block:
    return {"kind": "table", "caption": "", **tables.from_frame(frame, None, _state["formats"])}


def warm_up() -> None:
    """Import the whole library, so that a change to any part of it is noticed."""
    for module in pkgutil.walk_packages(pkvlib.__path__, "pkvlib."):
        if not module.name.startswith(("pkvlib.publish", "pkvlib.cli", "pkvlib.__main__")):
            importlib.import_module(module.name)
    shell: Any = get_ipython()
    formatter = shell.display_formatter.formatters[MIME] = _Tables(parent=shell.display_formatter)
    formatter.for_type(pd.DataFrame, _table)
    formatter.for_type(pd.Series, _table)
    formatter.for_type_by_name("pandas.io.formats.style", "Styler", lambda styler: _table(styler.data))
    # Each tariff runs the same cells, and IPython would tokenize them anew in search of magics.
    transformer = shell.input_transformer_manager
    transformer.transform_cell = lru_cache(1024)(transformer.transform_cell)
    gc.freeze()  # what is loaded by now stays, and need not be searched for garbage again
    gc.set_threshold(20_000)  # each figure alone would set off several searches
    gc.enable()


def begin(order: str) -> None:
    given = json.loads(order)
    shell: Any = get_ipython()
    shell.reset(new_session=True)
    shell.history_manager.db_input_cache.clear()  # with no database to write to, it would grow for ever
    os.chdir(given["folder"])
    _state.update(snapshot=Snapshot(), formats=Formats(given["currency"]), home=given["home"])
    sys.path.append(given["folder"])
    files.start_journal(given["stand_ins"])
    results.write_to(Path(given["results"]))
    siblings.read_from(Path(given["results"]).parent.parent)


def finish(answer: str) -> None:
    """Tell the runner what was read, and what the notebook has changed for good."""
    readings = [asdict(reading) for reading in files.journal]
    lasting = _state.pop("snapshot").restore()
    os.chdir(_state["home"])
    Path(answer).write_text(json.dumps({"readings": readings, "lasting": lasting}), encoding="utf-8")
