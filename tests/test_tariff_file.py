import textwrap
from datetime import date

import pytest
from support import DATA, write_tariff

from pkvlib.inputs import read_tariff
from pkvlib.inputs.plan import plan
from pkvlib.model import InputError

BASE = """format: 1
tarif: T
einheiten:
  erwachsene: {alter: [21, 100]}
grundlagen:
  2025-01-01:
    rechnungszins: 0.025
    sicherheitszuschlag: 0.05
    kopfschaeden: 1000
    sterbetafel: 0.01
    stornotafel: 0.02
berichte:
  praemien:
"""


@pytest.fixture
def file(tmp_path):
    def file(old="", new="", encoding="utf-8"):
        assert old in BASE
        (tmp_path / "t.yaml").write_text(BASE.replace(old, new, 1), encoding=encoding)
        return tmp_path / "t.yaml"

    return file


@pytest.mark.parametrize("typed", ["2,5 %", "2.5%", "0,025", "2.5e-2", "25e-3", "'0.025'", "25 ‰"])
def test_a_rate_as_people_type_it(file, typed):
    assert read_tariff(file("0.025", typed)).bases("erwachsene").rechnungszins == 0.025


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_text_stays_as_typed(file, encoding):
    tariff = read_tariff(file("tarif: T", "tarif: 010\nname: Zähne 1e3\nsubstitutiv: ja\nunisex: Nein", encoding))
    assert (tariff.tarif, tariff.name, tariff.substitutiv, tariff.unisex) == ("010", "Zähne 1e3", True, False)


def test_spaces_pasted_from_a_document(file):
    pasted = file("    rechnungszins: ", "\xa0\xa0  rechnungszins:\xa0")
    assert read_tariff(pasted).bases("erwachsene").rechnungszins == 0.025


def test_a_decimal_comma_in_a_flow_mapping(file):
    g = read_tariff(file("    kopf", "    zillmermonate: {21: 2,5, 46: 1,61: 0}\n    kopf")).bases("erwachsene")
    assert g.zillmermonate[[21, 45, 46, 61]].tolist() == [2.5, 2.5, 1, 0]


@pytest.mark.parametrize(
    "typed", [r"tafeln\neu.csv", r'"tafeln\neu.csv"', r'"tafeln\\neu.csv"', r"{datei: .\tafeln\neu.csv}"]
)
def test_windows_paths(file, tmp_path, typed):
    (tmp_path / "tafeln").mkdir()
    (tmp_path / "tafeln" / "neu.csv").write_text("x;q\n" + "".join(f"{x};0,03\n" for x in range(101)), encoding="utf-8")
    assert read_tariff(file("sterbetafel: 0.01", f"sterbetafel: {typed}")).bases("erwachsene").sterbetafel[50] == 0.03


def test_a_units_values_win_and_nothing_carries_over(tmp_path):
    units = {"kinder": {"alter": [0, 15]}, "maenner": {"alter": [21, 100]}}
    first = {
        "rechnungszins": 0.02,
        "kopfschaeden": {0: 100, 40: 400, 41: 800},
        "einheiten": {"Männer": {"rechnungszins": 0.01}},
    }
    tariff = read_tariff(write_tariff(tmp_path, einheiten=units, grundlagen={"01.01.2027": {}, "2024-01-01": first}))
    children, men = (tariff.bases(unit, date(2026, 12, 31)) for unit in units)
    assert (children.rechnungszins, men.rechnungszins) == (0.02, 0.01)
    assert (children.grundkopfschaden, men.grundkopfschaden, men.profil[41]) == (100, 400, 2)
    with pytest.raises(InputError, match="needs rechnungszins"):
        _ = tariff.bases("maenner").rechnungszins
    with pytest.raises(InputError, match="no bases are in force on 2023-12-31"):
        tariff.bases("maenner", date(2023, 12, 31))


def test_anchors_and_merges(file):
    later = "  2027-01-01: {<<: *alt, rechnungszins: 0.02}\nberichte:"
    path = file("berichte:", later)
    path.write_text(path.read_text(encoding="utf-8").replace("2025-01-01:", "2025-01-01: &alt"), encoding="utf-8")
    g = read_tariff(path).bases("erwachsene")
    assert (g.rechnungszins, g.grundkopfschaden) == (0.02, 1000)


BOMB = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(12))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.025", "2.5", r"t\.yaml, line 7, grundlagen.2025-01-01.rechnungszins: .*Did you mean 2.5 %"),
        ("0.025", "0.9", "Did you mean 0.9 %"),
        ("0.025", "", "found nothing"),
        ("0.025", ".nan", "Enter a number"),
        ("1000", "1.500", "may be 1.5 or 1500"),
        ("rechnungszins", "rechnungzins", "line 7.*Did you mean 'rechnungszins'"),
        ("praemien:", "premien:", "Did you mean 'praemien'"),
        ("praemien:", "praemien: {neuzgang: 1}", "line 13.*Did you mean 'neuzugang'"),
        ("praemien:", "praemien: {stichtag: morgen}", "Enter a date"),
        ("praemien:", "praemien: {einheiten: {erwachsen: {}}}", "Did you mean 'erwachsene'"),
        ("praemien:", "ausloesender_faktor:", "needs the data statistik"),
        ("praemien:", "praemien:\ndaten: {statistk: a.csv}", "Did you mean 'statistik'"),
        ("tarif: T", "tarif: T\nart: krankentagesgeld", "Did you mean 'krankentagegeld'"),
        ("tarif: T", "tarif: T\ntarif: U", "line 3: the key 'tarif' is repeated; it also stands in line 2"),
        ("berichte:", "  01.01.2025: {}\nberichte:", "a key is repeated"),
        ("    stornotafel: 0.02\n", "", "needs stornotafel"),
        ("0.02\n", "{21: 0.02, 50: 0.995, 51: 0}\n", r"q \+ w is over 1 at age 50"),
        ("0.02\n", "{30: 0.02}\n", "no value for age 21–29"),
        ("0.02\n", "fehlt.csv\n", "no such file"),
        ("    kopf", "    zuschlag_relativ: 0.95\n    kopf", "leave no positive one"),
        ("    kopf", "    zillmermonate: 12\n    kopf", "leave no positive one at age 100"),
        ("    kopf", "    profil: 1\n    kopf", "not both"),
        ("format: 1", "format: 2", "reads format 1"),
        ("[21, 100]", "[100, 21]", "Swap them"),
        *(
            ("tarif: T", f"tarif: '{key}'", "cannot name a folder")
            for key in ("../x", "/tmp/x", "a\\b", "C:x", "..", "NUL", "_x")
        ),
        ("erwachsene:", "../x:", "cannot name a folder"),
        ("tarif: T", "tarif: !!python/object/apply:os.getcwd []", "tags .* are not allowed"),
        ("tarif: T", "tarif: [T", "not valid YAML"),
        ("tarif: T", "tarif: &a [*a]", "no finished anchor"),
        ("praemien:", "praemien: {x: [0,05, 0,1]}", "one number or two"),
        pytest.param("tarif: T", "tarif: " + "[" * 50 + "]" * 50, "nested deeper", id="nesting"),
        pytest.param("tarif: T", BOMB, "aliases expanded", id="aliases"),
        pytest.param("tarif: T", "#" * 2**20, "larger than 1 MiB", id="size"),
        pytest.param("praemien:", f"praemien: {{stichtag: {'x' * 300}.yaml}}", "Enter a date", id="long name"),
        pytest.param(BASE, "", "Enter a mapping", id="empty"),
    ],
)
def test_refused(file, old, new, message):
    with pytest.raises(InputError, match=message):
        plan(file(old, new))


def test_all_faults_at_once(file):
    with pytest.raises(InputError, match=r"(?s)3 faults.*nam.*waehrung.*unisex"):
        read_tariff(file("tarif: T", "tarif: T\nnam: x\nwaehrung: 1\nunisex: vielleicht"))


def test_a_circle_of_files(tmp_path):
    for name, other in ("ab", "ba"):
        write_tariff(tmp_path, f"{name}.yaml", berichte={"ausloesender_faktor": {"stuetztarif": f"{other}.yaml"}})
    with pytest.raises(InputError, match=r"a\.yaml → b\.yaml → a\.yaml"):
        plan(tmp_path / "a.yaml")


def test_a_units_parameters_win(file):
    chapter = textwrap.indent("beispielalter: 30\neinheiten: {Erwachsene: {beispielalter: 40 Jahre}}", "    ")
    assert plan(file("praemien:", f"praemien:\n{chapter}")).tasks[0].chapter.parameters.beispielalter == 40


def test_only_runs_one_chapter():
    assert {task.entry.key for task in plan(DATA / "komfort" / "tarif.yaml", ["praemien"]).tasks} == {"praemien"}
