"""The commands that start no kernel."""

import shutil

import pytest
from support import DATA, ROOT, pkv, write_notebook, write_tariff
from typer.testing import CliRunner

from pkvlib import workspace
from pkvlib.cli import app
from pkvlib.errors import InputError


def call(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def test_check_shows_what_it_understood(tmp_path):
    (tmp_path / "s.csv").write_bytes("Titel\n\nJahr;Versicherte;Schäden;Notiz\n2025;1,5;-2;x\n".encode("cp1252"))
    done = call("check", write_tariff(tmp_path, daten={"statistik": "s.csv"}))
    assert done.exit_code == 0
    assert "encoding cp1252, separator ';', decimal mark ',', header row 3, 1 rows" in done.output
    for words in ("Versicherte as bestand", "not used: Notiz", "negative claims (recoveries): 1"):
        assert words in done.output


def test_list():
    assert "ausloesender_faktor" in call("list").output
    told = call("list", "ausloesender_faktor").output
    assert "schwelle (Rate, default 0.1)" in told
    assert "statistik: jahr, alter, bestand, schaden, [einheit]" in told


@pytest.mark.parametrize("arguments", [["run"], ["lauf"], ["run", DATA, "--jobs", "0"], ["list", "premien"]])
def test_a_wrong_call_exits_2(arguments):
    assert call(*arguments).exit_code == 2


def test_init_copies_the_workspace_and_overwrites_nothing(tmp_path):
    assert pkv("init", tmp_path / "neu").returncode == 0
    name = "notebooks/kvav/praemien.ipynb"
    assert (tmp_path / "neu" / name).read_bytes() == (ROOT / name).read_bytes()
    (tmp_path / "neu" / name).write_text("meins", encoding="utf-8")
    assert pkv("init", tmp_path / "neu").returncode == 1
    assert (tmp_path / "neu" / name).read_text(encoding="utf-8") == "meins"


def test_a_missing_file_or_run_exits_1(tmp_path):
    for arguments in (["check", "fehlt.yaml"], ["verify", "."], ["run", "."]):
        done = pkv(*arguments, cwd=tmp_path)
        assert (done.returncode, bool(done.stderr)) == (1, True)


def test_two_methods_of_one_name_are_refused_but_scratch_notebooks_are_not(tmp_path):
    write_notebook(tmp_path, "eigen")
    for folder in "ab":
        (tmp_path / "notebooks" / folder).mkdir()
        (tmp_path / "notebooks" / folder / "Untitled.ipynb").write_text("{}", encoding="utf-8")
    assert workspace.notebooks(tmp_path)["eigen"] == tmp_path / "notebooks" / "eigen.ipynb"
    shutil.copy(tmp_path / "notebooks" / "eigen.ipynb", tmp_path / "notebooks" / "a")
    with pytest.raises(InputError, match="have the same name"):
        workspace.notebooks(tmp_path)
