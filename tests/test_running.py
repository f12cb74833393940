"""The command `pkv run`: failures, isolation, interruption, and the archive's overview."""

import json
import os
import signal
import subprocess
import sys
import time
from datetime import UTC, datetime

import openpyxl
import psutil
import pytest
from support import OPENING, ROOT, Run, pkv, write_notebook, write_tariff

from pkvlib.inputs import read_tariff
from pkvlib.inputs.tables import reader
from pkvlib.publish import archive, batch
from pkvlib.publish.jobs import Options
from pkvlib.publish.unchanged import unchanged

FIGURES = """from pkvlib.model import Finding
report.say(f"Kennung {wert}")
report.kennzahlen(wert=wert)
report.headline("Faktor", str(wert), overview=wert)
report.finding(Finding.at_most("§ 1", wert, 50), "Wert", "Geprüft.")"""
KILL_THE_WORKER = "next(p for p in psutil.Process().parents() if '--multiprocessing-fork' in p.cmdline()).kill()"
FAULTS = {
    "fehler": ("1 / 0", "cell 3: ZeroDivisionError"),
    "ende": ("import sys; sys.exit(0)", "exited before its end"),
    "tot": ("import os; os._exit(1)", "the kernel died"),
    "langsam": ("import time; time.sleep(600)", "longer than 8 s"),
}


def good_tariff(workspace, key, wert, **keys):
    return write_tariff(workspace / "data", f"{key}.yaml", tarif=key, berichte={"eigen": {"wert": wert}}, **keys)


def make_workspace(folder):
    (folder / "data").mkdir()
    write_notebook(folder, "eigen", OPENING, FIGURES, parameters="wert = 0")
    return folder


@pytest.fixture(scope="module")
def year(tmp_path_factory):
    """A folder of good and bad tariffs, run once."""
    workspace = make_workspace(tmp_path_factory.mktemp("jahr"))
    for key, wert in (("gut", 9), ("mittel", 10), ("zuviel", 77777)):
        good_tariff(workspace, key, wert, name=f"=1+1 <b>{key}")
    for name, (cell, _) in FAULTS.items():
        write_notebook(workspace, name, cell)
        write_tariff(workspace / "data", f"{name}.yaml", tarif=name, berichte={name: None})
    write_notebook(workspace, "absturz", f"import psutil\n{KILL_THE_WORKER}")
    write_tariff(workspace / "data", "absturz.yaml", berichte={"absturz": None})
    write_tariff(workspace / "data", "krumm.yaml", tarif="krumm", berichte={"eigen": {"wrt": 1}})
    write_tariff(workspace / "data", "stuetze.yaml", tarif="stuetze")
    return workspace, pkv("run", "data", "--timeout", 8, "--jobs", 2, cwd=workspace)


in_one_process = pytest.mark.xdist_group("jahr")


@in_one_process
def test_each_fault_fails_its_tariff_alone(year):
    workspace, done = year
    assert done.returncode == 1
    assert sorted(each.parent.parent.name for each in workspace.glob("reports/*/*/manifest.json")) == [
        "gut",
        "mittel",
        "zuviel",
    ]
    assert "Did you mean 'wert'" in done.stderr
    assert "its worker died" in done.stderr
    assert "BREACHED: § 1" in done.stdout
    for name, (source, cause) in FAULTS.items():
        assert cause in done.stderr
        (kept,) = workspace.glob(f"reports/_fehlgeschlagen/{name}/*/*.ipynb")
        cells = json.loads(kept.read_bytes())["cells"]
        assert cells[-1]["source"] == source
        assert "papermill-error-cell-tag" in cells[-2]["metadata"]["tags"]
    assert not list(workspace.glob("reports/.*"))


@in_one_process
def test_each_report_holds_only_its_own_figures(year):
    for key, wert in (("gut", 9), ("mittel", 10), ("zuviel", 77777)):
        done = Run(*archive.runs(year[0] / "reports" / key))
        for text in (done.text, " ".join(done.pages)):
            assert [each.split()[0] for each in text.split("Kennung")[1:]] == [str(wert)]


@in_one_process
def test_the_overview_sorts_filters_and_links(year, browse):
    def check(page):
        def tariffs():
            return page.locator("tbody tr:visible td:first-child b").all_inner_texts()

        page.goto((year[0] / "reports" / "uebersicht.html").as_uri())
        assert sorted(tariffs()) == sorted(["gut", "mittel", "zuviel", "krumm", "absturz.yaml", *FAULTS])
        page.get_by_role("button", name="Faktor").click()
        assert tariffs()[:3] == ["gut", "mittel", "zuviel"]
        page.get_by_role("button", name="Faktor").click()
        assert tariffs()[:3] == ["zuviel", "mittel", "gut"]
        page.fill("#filter", "<b>")
        assert len(tariffs()) == 3
        page.check("#auffaellig")
        assert tariffs() == ["zuviel"]
        page.get_by_role("link", name="HTML").click()
        assert "Kennung 77777" in page.inner_text("main")

    browse(check)


@in_one_process
def test_the_overview_as_a_spreadsheet(year):
    header, *rows = openpyxl.load_workbook(year[0] / "reports" / "uebersicht.xlsx").active.iter_rows()
    by_tariff = {row[0].value: {title.value: cell for title, cell in zip(header, row, strict=True)} for row in rows}
    row = by_tariff["zuviel"]
    assert (row["Faktor"].value, row["Verletzt"].value, row["Name"].data_type) == (77777, "§ 1", "s")
    assert (year[0] / "reports" / row["Bericht"].hyperlink.target.replace("\\", "/")).is_file()
    assert by_tariff["tot"]["Stand"].value == "fehlgeschlagen"


@in_one_process
def test_skip_unchanged_keeps_the_verdict_and_notices_each_change(year, monkeypatch):
    workspace, _ = year
    assert pkv("run", "data/zuviel.yaml", "--skip-unchanged", cwd=workspace).returncode == 0
    assert pkv("run", "data/zuviel.yaml", "--skip-unchanged", "--strict", cwd=workspace).returncode == 3
    assert len(archive.runs(workspace / "reports" / "zuviel")) == 1

    def passed_over():
        files = sorted((workspace / "data").resolve().glob("*.yaml"))
        return [each.tarif for each in unchanged(files, Options(workspace / "reports"))]

    assert passed_over() == ["gut", "mittel", "zuviel"]
    for file, left in (("data/gut.yaml", ["mittel", "zuviel"]), ("notebooks/eigen.ipynb", [])):
        before = (workspace / file).read_bytes()
        (workspace / file).write_bytes(before + b"\n")
        assert passed_over() == left
        (workspace / file).write_bytes(before)
    monkeypatch.setattr(archive, "library_hash", lambda: "another")
    assert passed_over() == []


LOOK = """import decimal, os, sys, warnings, matplotlib, numpy, pandas
from pkvlib.kvav import grenzen
report.kennzahlen(
    variable="rest" in globals(), breite=matplotlib.rcParams["lines.linewidth"],
    zeilen=pandas.get_option("display.max_rows"),
    umgebung=os.environ.get("REST"), fehler=numpy.geterr()["divide"], filter=warnings.filters[0][0] == "error",
    stellen=decimal.getcontext().prec, zins=grenzen.HOECHSTZINS, modul="helfer" in sys.modules, prozess=os.getpid())"""
SETTINGS = """import decimal, os, warnings, matplotlib, numpy, pandas, helfer
rest = 1
print("lang " * 20000)
matplotlib.rcParams["lines.linewidth"] = 9
pandas.set_option("display.max_rows", 3)
os.environ["REST"] = "1"
numpy.seterr(all="raise")
decimal.getcontext().prec = 3
warnings.simplefilter("error")"""


def test_nothing_leaks_from_one_notebook_to_the_next(run, tmp_path):
    write_notebook(tmp_path, "eigen", OPENING, LOOK)
    write_notebook(tmp_path, "stellt_um", SETTINGS)
    write_notebook(tmp_path, "flickt", "from pkvlib.kvav import grenzen\ngrenzen.HOECHSTZINS = 1")
    (tmp_path / "notebooks" / "helfer.py").touch()
    look = {"methode": "eigen"}
    done = run(write_tariff(tmp_path, berichte={"a": look, "stellt_um": None, "b": look, "flickt": None, "c": look}))
    before, warm, fresh = (done.kennzahlen(f"{key}/gesamt") for key in "abc")
    assert before.pop("prozess") == warm.pop("prozess") != fresh.pop("prozess")
    assert before == warm == fresh


def test_two_runs_in_the_same_second_get_two_folders(tmp_path):
    moment = datetime.now(UTC)
    for name in "ab":
        (tmp_path / name).mkdir()
        (tmp_path / name / "manifest.json").write_text(name, encoding="utf-8")
        archive.publish(tmp_path / name, tmp_path / "T", moment)
    assert [(run / "manifest.json").read_text(encoding="utf-8") for run in archive.runs(tmp_path / "T")] == ["a", "b"]


def start(workspace, *arguments):
    command = [sys.executable, "-m", "pkvlib", "run", *map(str, arguments)]
    return psutil.Popen(
        command, cwd=workspace, start_new_session=True, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    )


def test_two_commands_at_once_and_a_fresh_kernel_agree(tmp_path):
    good_tariff(make_workspace(tmp_path), "gut", 9)
    both = [start(tmp_path, "data"), start(tmp_path, "data", "--fresh-kernel")]
    assert [(each.communicate()[1], each.returncode) for each in both] == [(b"", 0), (b"", 0)]
    runs = archive.runs(tmp_path / "reports" / "gut")
    assert [Run(each).kennzahlen("eigen/gesamt") for each in runs] == [{"wert": 9}] * 2
    assert runs[0].name in (tmp_path / "reports" / "uebersicht.html").read_text(encoding="utf-8")


def until(condition):
    for _ in range(2400):
        if condition():
            return
        time.sleep(0.05)
    raise TimeoutError


@pytest.mark.skipif(os.name != "posix", reason="sends signals to a process group")
@pytest.mark.parametrize("killed", [False, True], ids=["Ctrl-C", "kill"])
def test_an_interrupted_run_leaves_no_process_and_no_run(tmp_path, killed):
    make_workspace(tmp_path)
    write_notebook(tmp_path, "wartet", "import pathlib, time\npathlib.Path('da').touch()\ntime.sleep(600)")
    write_tariff(tmp_path / "data", berichte={"eigen": None, "wartet": None})
    command = start(tmp_path, "data")
    until((tmp_path / "notebooks" / "da").exists)
    family = command.children(recursive=True)
    assert len(family) >= 2
    command.kill() if killed else os.killpg(command.pid, signal.SIGINT)
    errors = command.communicate()[1]

    def gone(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    until(lambda: all(map(gone, family)))
    assert b"Traceback" not in errors
    assert not (tmp_path / "reports" / "TEST").exists()
    if killed:
        with archive.building_site(tmp_path / "reports"):  # the next run clears what is left out of sight
            pass
    else:
        assert command.returncode == 130
    assert not list((tmp_path / "reports").iterdir())


def test_a_notebook_runs_under_plain_papermill(tmp_path):
    """With the tariff file's parameters, but for the one that is passed."""
    notebook = ROOT / "notebooks" / "kvav" / "praemien.ipynb"
    command = [sys.executable, "-m", "papermill", notebook, "aus.ipynb", "-p", "beispielalter", "47"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    executed = (tmp_path / "aus.ipynb").read_text(encoding="utf-8")
    assert "im Alter 47 ein" in executed
    assert "Parameter neuzugang" not in executed  # which a finding asks for, unless the file's value has come through
    assert [each.name for each in tmp_path.iterdir()] == ["aus.ipynb"]


def test_a_shared_file_is_parsed_once(tmp_path, monkeypatch):
    opened = []
    original = reader.open_delimited
    monkeypatch.setattr(reader, "open_delimited", lambda path, *rest: opened.append(path) or original(path, *rest))
    (tmp_path / "k.csv").write_text("alter;k\n40;100\n", encoding="utf-8")
    files = [
        write_tariff(tmp_path, f"{n}.yaml", grundlagen={"2025-01-01": {"kopfschaeden": "k.csv"}}) for n in range(3)
    ]
    assert [read_tariff(file).bases("gesamt").grundkopfschaden for file in files] == [100] * 3
    assert len(opened) == 1
    (tmp_path / "k.csv").write_text("alter;k\n40;200\n", encoding="utf-8")
    assert read_tariff(files[0]).bases("gesamt").grundkopfschaden == 200


def test_a_worker_is_replaced_after_its_shift(tmp_path, monkeypatch):
    monkeypatch.setattr(batch, "_SHIFT", 2)
    hired = []
    dismiss = batch._dismiss
    monkeypatch.setattr(batch, "_dismiss", lambda process: hired.append(process) or dismiss(process))
    files = [write_tariff(tmp_path, f"{n}.yaml", tarif=f"T{n}") for n in range(3)]
    results = list(batch.run_files(files, Options(tmp_path / "out"), 1, lambda *step: None))
    assert [each.tarif for each in results] == ["T0", "T1", "T2"]
    assert [each.is_alive() for each in hired] == [False, False]
