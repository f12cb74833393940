"""What a run keeps, and `pkv verify` and `pkv diff` on it."""

import hashlib
import json
import shutil

import pandas as pd
import pytest
from support import OPENING, ROOT, write_notebook, write_tariff

from pkvlib.publish import archive, comparison
from pkvlib.publish.differences import differences
from pkvlib.publish.overview import write_overview
from pkvlib.publish.verification import verify

CELL = """from pkvlib.model import Finding
g, rows = chapter.bases(), chapter.data("vertraege")
report.record("vertraege", rows[["vertrag"]].assign(neu=rows.monatsbeitrag * faktor), personal=True)
report.record("schaeden", g.kopfschaeden.rename("kopfschaden"))
report.kennzahlen(summe=rows.monatsbeitrag.sum() * faktor)
report.finding(Finding.at_most("§ 4", g.rechnungszins, 0.035), "Zins", "Geprüft.")"""


@pytest.fixture
def archived(run, tmp_path):
    def archived(zins=0.02, faktor=2, claims=300):
        (folder := tmp_path / "tarife").mkdir(exist_ok=True)
        write_notebook(tmp_path, "eigen", OPENING, CELL, parameters="faktor = 1")
        tables = {
            "../k.csv": pd.DataFrame({"alter": [40, 41], "k": [100, claims]}),
            "v.csv": pd.DataFrame({"vertrag": ["GEHEIM1"], "geburtsjahr": 1985, "monatsbeitrag": 50}),
        }
        keys = {"daten": {"vertraege": "v.csv"}, "berichte": {"eigen": {"faktor": faktor}}}
        bases = {"2025-01-01": {"rechnungszins": zins, "kopfschaeden": "../k.csv"}}
        return run(write_tariff(folder, tables=tables, grundlagen=bases, **keys)).path

    return archived


def test_contents_and_personal_data_by_hash_only(archived, tmp_path):
    run = archived()
    manifest = json.loads((run / "manifest.json").read_bytes())
    assert set(manifest["dateien"]) == {
        *(
            "bericht.pdf",
            "bericht.html",
            "befunde.json",
            "eingaben/tarif.yaml",
            "eingaben/k.csv",
            "notebooks/eigen/gesamt.ipynb",
        ),
        *(f"ergebnisse/eigen/gesamt/{name}" for name in ("vertraege.parquet", "schaeden.csv", "kennzahlen.json")),
    }
    (personal,) = (each for each in manifest["eingaben"] if each["personenbezogen"])
    assert personal["sha256"] == hashlib.sha256((tmp_path / "tarife" / "v.csv").read_bytes()).hexdigest()
    assert [name for name in manifest["dateien"] if b"GEHEIM1" in (run / name).read_bytes()] == [
        "ergebnisse/eigen/gesamt/vertraege.parquet"
    ]


def test_verify_names_each_changed_byte(archived):
    run = archived()
    assert verify(run).differences == []
    for name in [*archive.hashes(run), "manifest.json"]:
        before = (run / name).read_bytes()
        at = before.index(b"TEST") if name == "manifest.json" else len(before) // 2
        (run / name).write_bytes(before[:at] + bytes([before[at] ^ 1]) + before[at + 1 :])
        assert verify(run).differences == [f"{name}: changed"]
        (run / name).write_bytes(before)
    (run / "bericht.pdf").rename(run / "neu.pdf")
    assert verify(run).differences == ["bericht.pdf: missing", "neu.pdf: not part of the run"]


def test_recompute_after_a_move_names_the_figure(archived, tmp_path):
    run = shutil.move(archived(), tmp_path / "anderswo")
    (tmp_path / "k.csv").unlink()
    shutil.rmtree(tmp_path / "notebooks")
    (tmp_path / "tarife").rename(tmp_path / "tresor")
    assert "personal data): not found" in verify(run).notes[0]
    assert "personal data): not found" in verify(run, recompute=True).differences[0]

    # A result is falsified, and the manifest with it.
    file = run / "ergebnisse/eigen/gesamt/schaeden.csv"
    file.write_bytes(file.read_bytes().replace(b"300", b"301"))
    (run / "manifest.json").write_bytes(archive.sealed(archive.read_manifest(run) | {"dateien": archive.hashes(run)}))
    verdict = verify(run, recompute=True, data=tmp_path / "tresor")
    assert verdict.differences == ["ergebnisse/eigen/gesamt/schaeden.csv, alter=41, kopfschaden: 301 → 300"]

    (tmp_path / "tresor" / "v.csv").write_text("anders", encoding="utf-8")
    assert "not the file that the run read" in verify(run, data=tmp_path / "tresor").differences[0]


def test_diff(archived):
    old, new = archived(), archived(zins=0.04, faktor=3, claims=400)
    assert not any(differences(old, old).values())
    found = differences(old, new)
    assert set(found["Bases"]) == {
        "2025-01-01, gesamt, rechnungszins: 0.02 → 0.04",
        "2025-01-01, gesamt, alter=41, profil: 3 → 4",
    }
    assert found["Parameters"] == ["eigen, gesamt, faktor: 2 → 3"]
    assert found["Results"] == [
        "eigen/gesamt/kennzahlen.json, summe: 100 → 150",
        "eigen/gesamt/schaeden.csv, alter=41, kopfschaden: 300 → 400",
        "eigen/gesamt/vertraege.parquet, vertrag=GEHEIM1, neu: 100 → 150",
    ]
    assert found["Findings"] == ["eigen, gesamt, § 4 (Zins): status: erfuellt → verletzt; wert: 0.02 → 0.04"]


def test_many_differences_are_counted_and_the_largest_named():
    old = pd.DataFrame({"alter": range(5), "wert": 1.0})
    new = old.assign(wert=[1.0, 2.0, -9.0, 3.0, 4.0])
    assert list(comparison.tables(old, new, shown=3)) == ["4 of 5 rows differ, most at alter=2, wert: 1 → -9"]


def test_an_archive_of_format_1_still_verifies_and_recomputes(tmp_path):
    """The archive is never made anew: its tariff file and its notebooks stand for those that users keep."""
    shutil.unpack_archive(ROOT / "tests" / "data" / "format1.zip", tmp_path)
    (run,) = archive.runs(tmp_path / "reports" / "010")
    verdict = verify(run, recompute=True)
    assert (verdict.differences, verdict.notebooks) == ([], 3)
    assert not any(differences(run, run).values())
    assert "Muster im Format 1" in write_overview(tmp_path / "reports").read_text(encoding="utf-8")
