"""Runs a notebook's cells in this process, which is many times quicker than a kernel and a bound report."""

import json
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest import mock

from pkvlib import workspace
from pkvlib.display import results
from pkvlib.display.blocks import MIME
from pkvlib.publish import records
from pkvlib.wording.text import plain


@dataclass
class Shown:
    """What a notebook showed and archived."""

    cells: list = field(default_factory=list)  # each cell, with the outputs of its last run
    files: dict = field(default_factory=dict)  # the results' bytes by file name
    variables: dict = field(default_factory=dict)

    @property
    def blocks(self):
        return [output["data"][MIME] for cell in self.cells for output in cell.get("outputs", ())]

    def findings(self, kapitel="", einheit=""):
        """As befunde.json has them."""
        return records.findings(kapitel, einheit, {"cells": self.cells})

    @property
    def text(self):
        """The sentences, captions, notes and cells, with plain spaces. The notebook's Markdown is not among them."""
        parts = []
        for block in self.blocks:
            parts += [
                block.get(key, "") for key in ("label", "provision", "rule", "subject", "caption", "text", "note")
            ]
            parts += [cell for row in (block.get("header", []), *block.get("rows", [])) for cell in row]
        return " ".join(plain(" ".join(parts)).split())


def run_cells(name, tarif=None, *, twice=False, edit=None, **parameters):
    """`tarif` is a path, a mapping or a tariff; without it, the notebook's sample.

    With `twice`, each cell is run again at once. `edit` is a pair of some code and what replaces it.
    """
    source = workspace.notebooks(workspace.SHIPPED)[name].read_text(encoding="utf-8")
    shown = Shown([cell | {"source": "".join(cell["source"])} for cell in json.loads(source)["cells"]])
    code = [cell for cell in shown.cells if cell["cell_type"] == "code"]
    if edit:
        (edited,) = (cell for cell in code if edit[0] in cell["source"])
        edited["source"] = edited["source"].replace(*edit)
    variables, outputs = shown.variables, []
    variables["In"] = []
    with (
        TemporaryDirectory() as folder,
        mock.patch("pkvlib.display.report.display", lambda data, raw: outputs.append({"data": data})),
    ):
        results.write_to(Path(folder))
        try:
            with suppress(SystemExit):
                for cell in code:
                    for _ in range(2 if twice else 1):
                        cell["outputs"] = outputs = []
                        variables["In"].append(cell["source"])
                        exec(compile(cell["source"], f"{name}, cell {cell['id']}", "exec"), variables)
                    if "parameters" in cell["metadata"].get("tags", ()):
                        variables |= parameters | ({} if tarif is None else {"tarif": tarif})
        finally:
            results.write_to(None)
        shown.files = {file.name: file.read_bytes() for file in Path(folder).iterdir()}
    return shown
