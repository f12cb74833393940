"""A notebook as a method: its title, parameters and needs."""

import json
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from pkvlib.inputs.parameters import Needs, Parameter, declared, interface
from pkvlib.model import InputError
from pkvlib.workspace import shown


@dataclass(frozen=True)
class Method:
    """A notebook, named by its file."""

    name: str
    path: Path
    source: bytes
    title: str
    parameters: dict[str, Parameter]
    needs: Needs


def read_method(path: Path) -> Method:
    try:
        return _method(path, path.read_bytes())
    except (ValueError, KeyError, TypeError, AttributeError, SyntaxError, OSError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{shown(path)} cannot be read as a notebook ({error}). Mend it in JupyterLab.") from None


@lru_cache(maxsize=64)
def _method(path: Path, source: bytes) -> Method:
    cells = [
        (cell["cell_type"], cell["metadata"].get("tags", ()), "".join(cell["source"]))
        for cell in json.loads(source)["cells"]
    ]
    parameters = next((declared(text) for kind, tags, text in cells if kind == "code" and "parameters" in tags), {})
    if not {"tarif", "einheit"} <= parameters.keys():
        raise InputError(f"{shown(path)} needs a cell with the tag 'parameters' that assigns tarif and einheit.")
    lines = (line for kind, _, text in cells if kind == "markdown" for line in text.splitlines())
    title = next((line[2:].strip() for line in lines if line.startswith("# ")), path.stem)
    found = interface(path.stem, (text for kind, _, text in cells if kind == "code"))
    return Method(path.stem, path, source, title, found.with_cell(parameters), found.needs)
