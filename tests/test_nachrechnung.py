"""The trustee's workbook, recalculated by LibreOffice and compared with reports."""

import shutil
import subprocess

import openpyxl
import pandas as pd
import pytest
from support import write_tariff

NAME = "=HYPERLINK(1) {=1+1}"
UNITS = {"kinder": {"alter": [0, 20], "risikobeitrag": True}, "erwachsene": {"alter": [21, 100]}}
CONTRACT = {"alter": 70, "monatsbeitrag": 412.34, "eintrittsalter": 33, "mittel": 2500}


def tariff(folder, zins, satz4, relief):
    """Plain, or with all that changes a formula: rounding, two last ages, interpolation and § 8(4) Satz 4."""
    ages = pd.RangeIndex(103, name="alter")
    tables = {
        "t.csv": pd.DataFrame({"k": 0.4 * 1.025**ages, "q": 0.0002 * 1.07**ages, "q2": 0.00017 * 1.07**ages}, ages)
        .round(6)
        .reset_index(),
        "s.csv": pd.DataFrame(
            [(t, x, 10 + x % 7, 9000 + 310 * x + 900 * (t - 2023)) for t in (2023, 2024, 2025) for x in range(101)],
            columns=["jahr", "alter", "bestand", "schaden"],
        ),
        "v.csv": pd.DataFrame(
            [("a", 2027 - CONTRACT["alter"], CONTRACT["monatsbeitrag"], 33, 2500), ("b", 2020, 90, 0, 0)],
            columns=["vertrag", "geburtsjahr", "monatsbeitrag", "eintrittsalter", "entlastungsmittel"],
        ),
    }
    old = {
        "rechnungszins": 0.03,
        "sicherheitszuschlag": 0.05,
        "grundkopfschaden": 1500,
        "profil": {"datei": "t.csv", "spalte": "k"},
        "sterbetafel": {"datei": "t.csv", "spalte": "q"},
        "stornotafel": {21: 0.05, 45: 0.01},
        "zuschlag_relativ": {0: 0.03, 65: 0.025},
        "zuschlag_absolut": 240,
        "zillmermonate": {21: 3, 60: 0},
    }
    if relief:  # the profile falls from 60 on
        tables["t.csv"].loc[61:, "k"] = (0.4 * 1.025**60 * 0.98 ** (ages[61:] - 60)).round(6)
        old["profilausgleich"] = True
    new = old | {"rechnungszins": zins, "grundkopfschaden": 1950 if relief else 1680}
    new |= {"rundung": {"ausscheidefaktor": 6, "barwerte": 4}, "endalter": 102} if satz4 else {}
    chapters = {
        "praemien": None,
        "ausloesender_faktor": {"stichtag": "2027-12-31", "aktuelle_sterbetafel": {"datei": "t.csv", "spalte": "q2"}},
        "beitragsanpassung": {"sanierungskosten": 0.2, "limit_relativ": 0.05, "interpolation": satz4},
    }
    keys = {
        "name": NAME,
        "substitutiv": True,
        "kosten_auf_eintrittspraemie": satz4,
        "einheiten": UNITS,
        "berichte": chapters,
    }
    data = {"statistik": "s.csv", "vertraege": "v.csv"}
    return write_tariff(folder, tables=tables, daten=data, grundlagen={"2024-01-01": old, "2027-04-01": new}, **keys)


def cells(book, name):
    ((sheet, place),) = book.defined_names[name].destinations
    found = book[sheet][place]
    return [row[0] for row in found] if isinstance(found, tuple) else [found]


def values(book, name):
    return [cell.value for cell in cells(book, name)]


def recalculated(folder, **books):
    """openpyxl saves no values, so all that comes back is LibreOffice's own."""
    for name, book in books.items():
        book.save(folder / f"{name}.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profil').as_uri()}"
    files = [folder / f"{name}.xlsx" for name in books]
    command = [
        shutil.which("soffice"),
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        folder / "neu",
        *files,
    ]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return [openpyxl.load_workbook(folder / "neu" / file.name, data_only=True) for file in files]


@pytest.mark.parametrize(
    ("satz4", "relief"), [(False, False), (True, False), (False, True)], ids=["plain", "variants", "profilausgleich"]
)
def test_libreoffice_agrees_to_the_cent(run, tmp_path, satz4, relief):
    file = run(tariff(tmp_path, 0.025, satz4, relief)).path / "nachrechnung.xlsx"
    stored, formulas = openpyxl.load_workbook(file, data_only=True), openpyxl.load_workbook(file)
    assert (formulas["Übersicht"]["A2"].value, formulas["Übersicht"]["A2"].data_type) == (f"{NAME} (TEST)", "s")
    differences = [
        c.value for sheet in stored for row in sheet.iter_rows() for c in row if c.font.italic and c.data_type == "n"
    ]
    assert len(differences) > 500
    assert differences == pytest.approx([0] * len(differences), abs=1e-5)
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")

    changed = openpyxl.load_workbook(file)
    typed = {f"Vertrag_{key}_6": value for key, value in CONTRACT.items() if satz4 or key != "eintrittsalter"}
    typed |= dict.fromkeys(["Rechnungszins_2", "Rechnungszins_4", "Rechnungszins_neu_6"], 0.018) | {
        "Eintrittsalter_2": 50
    }
    for name, value in typed.items():
        cells(changed, name)[0].value = value
    same, moved = recalculated(tmp_path, gleich=formulas, anders=changed)
    for sheet in stored:
        for row in sheet.iter_rows():
            again = [same[sheet.title][cell.coordinate].value or 0 for cell in row]
            assert again == pytest.approx([cell.value or 0 for cell in row], abs=1e-5), (
                f"{sheet.title}, row {row[0].row}"
            )

    done = run(tariff(tmp_path, 0.018, satz4, relief))
    premiums, reserves = (done.table(f"praemien/erwachsene/{name}") for name in ("praemien", "rueckstellung"))
    assert (
        values(moved, "Monatsbeitrag_2")[:80] == premiums.monatsbeitrag.tolist() != values(same, "Monatsbeitrag_2")[:80]
    )
    assert values(moved, "Rueckstellung_2")[29:] == pytest.approx(
        reserves.query("eintrittsalter == 50").rueckstellung.tolist(), abs=0.005
    )
    for name in ("faktor_leistungen", "faktor_sterblichkeit"):
        assert values(moved, f"{name.capitalize()}_4") == pytest.approx(
            [done.kennzahlen("ausloesender_faktor/erwachsene")[name]]
        )
    contract = done.table("beitragsanpassung/erwachsene/vertraege").iloc[0]
    steps = [contract[f"monatsbeitrag_{step}"] for step in ("neu", "entlastet", "limitiert")]
    assert steps == sorted(set(steps), reverse=True)
    assert [values(moved, f"Beitrag_{step}_6")[0] for step in ("neu", "entlastet", "limitiert")] == steps
    assert values(moved, "Einmalbeitrag_6") == pytest.approx([contract.einmalbeitrag], abs=0.005)
