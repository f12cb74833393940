"""What the tests share."""

import html
import json
import os
import re
import subprocess
import sys
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pypdf
import yaml
from hypothesis import strategies as st

from pkvlib.inputs import schema
from pkvlib.model import Bases
from pkvlib.model.bases import age_index

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "data"
SHARED = ROOT.parent / "shared"


def make_bases(first=21, last=100, **given):
    """Bases with plain defaults. A series may be given as a number, or as a list with a value for each age."""
    ages = range(first, last + 1)
    options = {key: given.pop(key) for key in ("risikobeitrag", "rundung", "profilausgleich", "parts") if key in given}
    series = {
        "profil": 1,
        "sterbetafel": 0,
        "stornotafel": 0,
        "zuschlag_relativ": 0,
        "zuschlag_absolut": 0,
        "zillmermonate": 0,
    }
    values = {"rechnungszins": 0.0, "sicherheitszuschlag": 0.05, "grundkopfschaden": 1000.0} | series | given
    for name in values.keys() & {*series, "uebertritt"}:
        values[name] = pd.Series(np.broadcast_to(values[name], len(ages)), age_index(ages), dtype=float)
    return Bases(date(2025, 1, 1), ages, values, **options)


@st.composite
def drawn_bases(draw, first=21, last=100):
    """Believable bases, with a rising profile."""
    n = np.arange(last - first + 1)
    return make_bases(
        first,
        last,
        rechnungszins=draw(st.floats(0, 0.035)),
        sicherheitszuschlag=draw(st.floats(0.05, 0.15)),
        grundkopfschaden=draw(st.floats(50, 5000)),
        profil=0.6 * (1 + draw(st.floats(0, 0.04))) ** n,
        sterbetafel=np.minimum(0.0003 * (1 + draw(st.floats(0.05, 0.1))) ** n, 0.6),
        stornotafel=draw(st.floats(0, 0.12)) * 0.95**n,
        zuschlag_relativ=draw(st.floats(0, 0.1)),
        zuschlag_absolut=draw(st.floats(0, 600)),
        zillmermonate=draw(st.floats(0, 8)) * (n < 40),
    )


def write_tariff(folder, file="tarif.yaml", tables=None, **keys):
    """A tariff file with the given keys, and beside it `tables`, a mapping from file name to DataFrame."""
    for name, table in (tables or {}).items():
        table.to_csv(folder / name, index=False)
    text = yaml.safe_dump({"format": 1, "tarif": "TEST"} | keys, sort_keys=False, allow_unicode=True)
    (folder / file).write_text(text, encoding="utf-8")
    return folder / file


def statuses(result, rule):
    """Of a method's findings under one rule."""
    return result.befunde.status[result.befunde.regel == rule].tolist()


def status(result, provision):
    """Of the one duty in a method's checklist that is under this sentence; None if there is none."""
    (found,) = result.pruefliste.status[result.pruefliste.fundstelle == provision].tolist() or [None]
    return found


TATSACHEN = [
    {},
    {"waehrung": "CHF"},
    {"leistungseinheit": "1 € Tagegeld"},
    *({name: True} for name, field in schema.TariffKeys.model_fields.items() if "bool" in str(field.annotation)),
]
ARTEN_UND_TATSACHEN = [{"art": art} | facts for art in schema.ARTEN for facts in TATSACHEN]


@dataclass
class Run:
    """An archived run."""

    path: Path

    def table(self, name):
        """By its path below ergebnisse, without the suffix."""
        file = self.path / "ergebnisse" / f"{name}.csv"
        return pd.read_csv(file) if file.exists() else pd.read_parquet(file.with_suffix(".parquet"))

    def json(self, name):
        return json.loads((self.path / name).read_text(encoding="utf-8"))

    def kennzahlen(self, chapter_and_unit):
        return self.json(f"ergebnisse/{chapter_and_unit}/kennzahlen.json")

    def statuses(self, rule):
        return [each["status"] for each in self.json("befunde.json") if each["regel"] == rule]

    @property
    def pages(self):
        """The text of each page of the PDF."""
        return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(self.path / "bericht.pdf").pages]

    @property
    def text(self):
        """The words of the HTML report, with plain spaces."""
        page = (self.path / "bericht.html").read_text(encoding="utf-8").partition("<body")[2]
        return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


def write_notebook(workspace, name, *cells, parameters="", before=()):
    """A notebook in a workspace. A cell that starts with "md:" is Markdown."""

    def cell(source, **metadata):
        if source.startswith("md:"):
            return {"cell_type": "markdown", "metadata": metadata, "source": source[3:]}
        return {"cell_type": "code", "metadata": metadata, "source": source, "outputs": [], "execution_count": None}

    first = cell(f"# Parameters\ntarif = None\neinheit = None\n{parameters}", tags=["parameters"])
    numbered = [each | {"id": f"c{n}"} for n, each in enumerate([*map(cell, before), first, *map(cell, cells)])]
    metadata = {"kernelspec": {"name": "nirgends", "display_name": "Nirgends", "language": "python"}}
    for folder in ("notebooks", "reports"):
        (workspace / folder).mkdir(exist_ok=True)
    notebook = {"nbformat": 4, "nbformat_minor": 5, "metadata": metadata, "cells": numbered}
    (workspace / "notebooks" / f"{name}.ipynb").write_text(json.dumps(notebook), encoding="utf-8")


OPENING = """from pkvlib.display import Report
from pkvlib.inputs import read_chapter
chapter = read_chapter("eigen", globals())
report = Report(chapter)"""


def pkv(*arguments, cwd=None):
    """The command, as a user calls it."""
    command = [sys.executable, "-m", "pkvlib", *map(str, arguments)]
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", env=os.environ | {"PYTHONUTF8": "1"})
    assert "Traceback" not in done.stderr, done.stderr
    return done
