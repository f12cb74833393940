"""What holds the project together."""

import ast
import json
import re
import tomllib

import pandas as pd
import pytest
import yaml
from support import DATA, ROOT, Run

import samples
from pkvlib.inputs import read_tariff
from pkvlib.inputs.methods import read_method

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*/*.ipynb"))
TARIFFS = [file for file in sorted(DATA.rglob("*.yaml")) if "\nberichte:" in file.read_text(encoding="utf-8")]

COMMON = {"errors", "model", "_released"}
FORMULAS = {"kvav", "dav", "sav", "studien"}
MAY_IMPORT = {
    "errors": set(),
    "spreadsheets": set(),
    "workspace": {"errors"},
    "model": {"errors"},
    "wording": COMMON,
    "inputs": COMMON | {"workspace"},
    **dict.fromkeys(FORMULAS, COMMON | FORMULAS),
    "methods": COMMON | FORMULAS | {"inputs", "wording"},
    "display": COMMON | {"spreadsheets", "wording", "methods"},
    "publish": COMMON | {"workspace", "spreadsheets", "wording", "inputs", "display"},
    "cli": COMMON | {"workspace", "wording", "inputs", "display", "publish"},
    "_released": COMMON | FORMULAS | {"wording", "methods", "display"},
    "__init__": COMMON | {"inputs", "methods"},
    "__main__": {"cli"},
}


def imports(file):
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{each.name}" for each in node.names)


def test_imports_go_one_way():
    for file in (ROOT / "pkvlib").rglob("*.py"):
        part = file.relative_to(ROOT / "pkvlib").parts[0].removesuffix(".py")
        names = list(imports(file))
        assert {name.split(".")[1] for name in names if name.startswith("pkvlib.")} <= MAY_IMPORT[part] | {part}, file
        assert part in ("_released", "__init__") or all(
            name == "pkvlib._released.keep_released_names" for name in names if "_released" in name
        ), file
        if part in FORMULAS:
            assert not {name.split(".")[0] for name in names} & {"matplotlib", "IPython", "pathlib", "os", "polars"}, (
                file
            )


def test_environment_lists_what_the_package_needs():
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    python, _, through_pip = yaml.safe_load((ROOT / "environment.yml").read_bytes())["dependencies"]
    assert python == f"python{needed['requires-python']}"
    assert through_pip["pip"] == [*needed["dependencies"], "-e ."]


def test_sample_tables_are_what_the_generator_gives(tmp_path):
    samples.write(samples.all_tables(), tmp_path)
    names = {file.relative_to(tmp_path) for file in tmp_path.rglob("*.csv")}
    assert names == {file.relative_to(DATA) for file in DATA.rglob("*.csv")}
    for name in names:
        made, kept = (pd.read_csv(folder / name, sep=";", decimal=",") for folder in (tmp_path, DATA))
        pd.testing.assert_frame_equal(made, kept, rtol=1e-4, obj=str(name))


@pytest.mark.parametrize("file", NOTEBOOKS, ids=lambda file: file.stem)
def test_conventions_of_a_notebook(file):
    method = read_method(file)
    assert {"tarif", "einheit", "kapitel"} <= method.parameters.keys()
    assert all(each.help for each in method.parameters.values())
    assert "stichtag" in method.parameters or not method.needs.bases
    sample = read_tariff(ROOT / method.parameters["tarif"].default)
    assert method.name in {entry.method for entry in sample.berichte.values()}
    assert not any(cell.get("outputs") for cell in json.loads(method.source)["cells"])
    page = (ROOT / "docs" / "methods" / f"{method.name}.md").read_text(encoding="utf-8")
    assert [
        name for name in method.parameters.keys() - {"tarif", "einheit", "kapitel"} if f"`{name}`" not in page
    ] == []


@pytest.mark.parametrize("file", TARIFFS, ids=lambda file: file.relative_to(DATA).as_posix())
def test_a_sample_gives_a_sound_report(file, run):
    done: Run = run(file)
    assert "erfunden" in done.pages[0]
    assert not re.search(r"\b(nan|inf|None|NaT|True|False)\b", done.text)
    assert "verletzt" not in {each["status"] for each in done.json("befunde.json")}
    summary = next(n for n, page in enumerate(done.pages) if "Die wichtigsten Ergebnisse" in page)
    assert re.search(r"Symbol|1\.1 ", done.pages[summary + 1]), "the summary takes one page"


def test_links_in_the_docs_lead_somewhere():
    for page in (ROOT / "README.md", *(ROOT / "docs").rglob("*.md")):
        for target in re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
