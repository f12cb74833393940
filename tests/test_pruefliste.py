"""The summary and the checklist say what was checked, and no more."""

from support import OPENING, write_notebook, write_tariff

BASES = {
    "rechnungszins": 0.04,
    "sicherheitszuschlag": 0.05,
    "kopfschaeden": 1000,
    "sterbetafel": 0.01,
    "stornotafel": 0,
}
UNITS = {"kinder": {"alter": [0, 15], "risikobeitrag": True}, "erwachsene": {"alter": [21, 30]}}
OWN = """from pkvlib.model import Finding
report.finding(Finding.at_most("§ 99 Abs. 1 XYZ", 1, 2), "Eigene Grenze", "Eingehalten.")
report.finding(Finding.warning("Daten"), "Nur ein Hinweis", "Ansehen.")"""


def report(run, folder, **keys):
    write_notebook(folder, "eigen", OPENING, OWN)
    keys |= {"einheiten": UNITS, "grundlagen": {"2025-01-01": BASES}, "berichte": {"praemien": None, "eigen": None}}
    done = run(write_tariff(folder, **keys))
    return done, done.text.rpartition("Prüfliste")[2]


def test_a_report_ends_with_every_duty_and_how_it_stands(run, tmp_path):
    done, checklist = report(run, tmp_path)
    assert "Eigene Grenze" in done.pages[-1]
    rows = {row.partition(" KVAV")[0]: row for row in checklist.split("§ ")[::-1]}
    assert rows["4"].endswith("verletzt (Erwachsene) ")
    assert "nicht geprüft: " in next(row for name, row in rows.items() if name.startswith("8 Abs. 2"))
    assert "Eigene Grenze erfüllt" in checklist and "Nur ein Hinweis" not in checklist
    assert checklist.count("zählt seine Pflichten nicht auf") == 1

    summary = done.text.partition("Geprüft und erfüllt")[2].partition("siehe die Prüfliste")[0]
    met = [each for each in done.json("befunde.json") if each["regel"] == "§ 7 KVAV"]
    assert f"{met[0]['pflicht']} ({met[0]['fundstelle']})" in summary and "Eigene Grenze (§ 99 Abs. 1 XYZ)" in summary
    assert "§ 4 KVAV" not in summary
    assert "weitere Pflichten prüft dieser Bericht nicht" in summary
    assert "§ 8 Abs. 3 Satz 1 KVAV" in {each["fundstelle"] for each in done.json("befunde.json")}


def test_a_swiss_report_says_that_it_checks_no_law(run, tmp_path):
    _, checklist = report(run, tmp_path, waehrung="CHF")
    assert "Schweizer Aufsichtsrecht prüft der Bericht nicht" in checklist
    assert "KVAV" not in checklist
