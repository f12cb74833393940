"""The conventions that hold for every method: its class, its result and its notebook."""

import ast
import io
import json
from collections import Counter

import pandas as pd
import pytest
from cells import run_cells
from support import DATA, ROOT

import pkvlib as pkv
from pkvlib.display.results import jsonable
from pkvlib.inputs.methods import read_method
from pkvlib.inputs.parameters import FRAME, declared
from pkvlib.methods import by_class

CLASSES = {name: kind for kind, name in by_class().items()}
NOTEBOOKS = {file.stem: file for file in sorted((ROOT / "notebooks").glob("*/*.ipynb"))}
TARIFFS = [pkv.read_tariff(file) for file in sorted(DATA.rglob("*.yaml"))]
SAMPLES = [
    pytest.param(entry.method, tariff, entry.key, unit, id=f"{entry.method}-{tariff.tarif}-{unit}")
    for tariff in TARIFFS
    for entry in tariff.berichte.values()
    for unit in tariff.einheiten
    if entry.method in CLASSES
]
LONGEST_CELL = 16  # lines


def code_cells(name):
    cells = json.loads(NOTEBOOKS[name].read_bytes())["cells"]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]


def assert_same_results(ergebnis, shown, kapitel, einheit):
    """The class's result against the files and findings that the notebook left."""
    tables = {name: table for name, table, _ in ergebnis.tabellen()}
    archived = {name.partition(".")[0]: name for name in shown.files if name.endswith((".csv", ".parquet"))}
    assert tables.keys() == archived.keys()
    for name, file in archived.items():
        table, content = getattr(ergebnis, name).reset_index(), io.BytesIO(shown.files[file])
        if file.endswith(".csv"):
            table = pd.read_csv(io.StringIO(table.to_csv(index=False)))
        kept = pd.read_csv(content) if file.endswith(".csv") else pd.read_parquet(content)
        pd.testing.assert_frame_equal(table, kept, check_dtype=False, check_categorical=False, check_exact=True)
    assert jsonable(ergebnis.kennzahlen) == json.loads(shown.files.get("kennzahlen.json", "{}"))
    assert jsonable(ergebnis.befunde.to_dict("records")) == shown.findings(kapitel, einheit)


@pytest.mark.parametrize(("name", "tarif", "kapitel", "einheit"), SAMPLES)
def test_class_and_notebook_give_the_same_results(name, tarif, kapitel, einheit):
    ergebnis = getattr(pkv, CLASSES[name])(tarif, einheit, kapitel).berechne()
    assert_same_results(ergebnis, run_cells(name, tarif, einheit=einheit, kapitel=kapitel), kapitel, einheit)
    under_the_law = ergebnis.befunde[ergebnis.befunde.regel.str.startswith("§")]
    assert under_the_law.pflicht[under_the_law.status != "hinweis"].ne("").all()
    assert tarif.tarif in repr(ergebnis)
    assert len(repr(ergebnis).splitlines()) <= 25
    assert tarif.tarif in ergebnis._repr_html_()


@pytest.mark.parametrize("name", CLASSES)
def test_running_each_cell_twice_changes_nothing(name):
    once, twice = run_cells(name), run_cells(name, twice=True)
    assert once.files
    assert {file: content for file, content in twice.files.items() if not file.endswith(".xlsx")} == {
        file: content for file, content in once.files.items() if not file.endswith(".xlsx")
    }
    assert twice.blocks == once.blocks


def assigned(tree):
    """The names that a cell binds, other than within a comprehension or a function."""
    for node in ast.iter_child_nodes(tree):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id
        elif isinstance(node, ast.FunctionDef):
            yield node.name
        elif isinstance(node, ast.alias):
            yield node.asname or node.name
        elif not isinstance(node, ast.comprehension | ast.Lambda):
            yield from assigned(node)


@pytest.mark.parametrize("name", CLASSES)
def test_no_cell_overwrites_what_another_gave(name):
    """Then any cell can be run again, at any time."""
    trees = [ast.parse(source) for source in code_cells(name)]
    counts = Counter(each for tree in trees for each in set(assigned(tree)) - {"ax"})
    assert [each for each, count in counts.items() if count > 1] == []
    in_place = [
        ast.unparse(node)
        for tree in trees
        for node in ast.walk(tree)
        if isinstance(node, ast.AugAssign)
        or (isinstance(node, ast.Subscript | ast.Attribute) and isinstance(node.ctx, ast.Store))
    ]
    assert in_place == []


@pytest.mark.parametrize("name", CLASSES)
def test_cells_are_short_and_their_names_are_words(name):
    cells = [source for source in code_cells(name) if "kapitel = None" not in source]
    assert max(len(source.splitlines()) for source in cells) <= LONGEST_CELL
    names = {node.id for source in cells for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Name)}
    assert {each for each in names if len(each) < 3} <= {"ax", "pd", "np", "_"}


@pytest.mark.parametrize("name", CLASSES)
def test_the_notebook_lists_the_parameters_of_its_class(name):
    kind = getattr(pkv, CLASSES[name])
    (cell,) = (declared(source) for source in code_cells(name) if "kapitel = None" in source)
    assert list(cell) == [*FRAME, *kind.interface.parameters]
    for key, own in kind.interface.parameters.items():
        assert own.adapter.validate_python(cell[key].default) == own.default if own.default else not cell[key].default
    assert read_method(NOTEBOOKS[name]).needs == kind.needs
    assert ">>> " in kind.__doc__
