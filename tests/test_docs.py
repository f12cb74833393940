"""The docs' examples, run as they are printed."""

import doctest
import re
import shlex

import openpyxl
import pytest
import yaml
from support import DATA, ROOT, Run, pkv, write_notebook, write_tariff

from pkvlib import workspace
from pkvlib.inputs import read_tariff, schema
from pkvlib.inputs.data import stand
from pkvlib.inputs.methods import read_method
from pkvlib.inputs.values import Context

DOCS = ROOT / "docs"


def fenced(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def test_the_tutorial(tmp_path):
    page = DOCS / "tutorial.md"
    first, *others = (shlex.split(line)[1:] for block in fenced(page, "sh") for line in block.splitlines())
    assert pkv(*first, cwd=tmp_path).returncode == 0
    folder = tmp_path / "arbeit" / "data" / "klinik"
    folder.mkdir()
    book = openpyxl.Workbook()
    book.active.title = "Grundlagen"
    for line in re.findall(r"^\| (\w.*) \|$", page.read_text(encoding="utf-8"), re.MULTILINE):
        book.active.append(line.split(" | "))
    book.save(folder / "grundlagen.xlsx")
    (folder / "tarif.yaml").write_text(*fenced(page, "yaml"), encoding="utf-8")
    notebook = tmp_path / "arbeit" / "notebooks" / "kvav" / "praemien.ipynb"
    notebook.write_bytes(notebook.read_bytes().replace(b"Dieses Kapitel", b"Mein Kapitel"))

    assert [pkv(*command, cwd=tmp_path / "arbeit").returncode for command in others] == [0, 0]
    done = Run(*tmp_path.glob("arbeit/reports/KLINIK/*"))
    assert "166,67 €" in done.text
    assert "Mein Kapitel" in done.text
    assert {each["status"] for each in done.json("befunde.json")} == {"erfuellt"}


@pytest.mark.parametrize("page", [ROOT / "README.md", DOCS / "python.md"], ids=lambda page: page.name)
def test_the_python_examples_print_what_the_page_shows(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    examples = doctest.DocTestParser().get_doctest("\n".join(fenced(page, "pycon")), {}, page.name, None, 0)
    outcome = doctest.DocTestRunner().run(examples)
    assert outcome.attempted >= 5
    assert not outcome.failed


def test_the_smallest_notebook(run, tmp_path):
    imports, parameters, *cells = fenced(DOCS / "notebooks.md", "python")
    (title,) = fenced(DOCS / "notebooks.md", "markdown")
    write_notebook(tmp_path, "barwerte", *cells, parameters=parameters, before=[f"md:{title}", imports])
    bases = {"2025-01-01": {"rechnungszins": 0, "sterbetafel": 0.5, "stornotafel": 0, "kopfschaeden": 1}}
    done = run(
        write_tariff(tmp_path, einheiten={"e": {"alter": [40, 42]}}, grundlagen=bases, berichte={"barwerte": None})
    )
    assert "= 1,7500" in done.text


@pytest.mark.parametrize(
    "page", [*sorted(DOCS.glob("methods/*.md")), DOCS / "tariff-file.md"], ids=lambda page: page.stem
)
def test_the_parameters_in_an_example_are_valid(page):
    """All but those that name a file, which the example does not bring along."""
    known = workspace.notebooks(ROOT)
    examples = [yaml.load(text, yaml.BaseLoader).get("berichte", {}) for text in fenced(page, "yaml")]
    assert any(examples)
    for key, given in (pair for example in examples for pair in example.items()):
        given = dict(given or {})
        parameters = read_method(known[given.pop("methode", key)]).parameters
        given.pop("kommentar", None)
        for values in (*given.pop("einheiten", {}).values(), given):
            assert values.keys() <= parameters.keys()
            for name, value in values.items():
                if not re.search(r"\.(csv|xlsx|yaml)\b", str(value)):
                    parameters[name].adapter.validate_python(value, context=Context(DATA, "."))


def test_the_example_of_a_role(tmp_path):
    example, dated = fenced(DOCS / "data-files.md", "yaml")
    assert str(stand(read_tariff(write_tariff(tmp_path, **yaml.safe_load(dated))))) == "2025-12-31"
    (source,) = read_tariff(write_tariff(tmp_path, **yaml.safe_load(example))).daten["statistik"]
    assert (source.spalten["schaden"], source.filter, source.dezimal) == ("7", {"Tarif": ("A1", "A2")}, ",")


def test_every_key_is_in_the_reference():
    page = (DOCS / "tariff-file.md").read_text(encoding="utf-8")
    keys = [*schema.TariffKeys.model_fields, *schema.UnitKeys.model_fields, *schema.SetKeys.model_fields]
    assert [key for key in (*keys, *schema.ARTEN, *schema.ZUSCHLAGSARTEN) if f"`{key}`" not in page] == []


def test_ci_calls_the_readmes_test_line():
    (line,) = (block for block in fenced(ROOT / "README.md", "sh") if "pytest" in block)
    assert line in (ROOT / ".ci" / "run").read_text(encoding="utf-8")
