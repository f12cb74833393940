"""The methods in plain Python: arguments, mappings and DataFrames, and what a result shows."""

import inspect
import re
import subprocess
import sys
from datetime import date

import pandas as pd
import pytest
from cells import run_cells
from support import DATA, ROOT, write_tariff

import pkvlib as pkv
from pkvlib.inputs.parameters import declared

KOMFORT = DATA / "komfort" / "tarif.yaml"
OLD = {"rechnungszins": 0, "sterbetafel": 0, "stornotafel": 0, "sicherheitszuschlag": 0.2, "kopfschaeden": 960}
ROWS = pd.DataFrame({"vertrag": ["A"], "geburtsjahr": 1937, "monatsbeitrag": 100})


def keys(**more):
    """New business pays 100 a month, then 110."""
    sets = {"2024-01-01": OLD, "2027-01-01": OLD | {"kopfschaeden": 1056}}
    return {"tarif": "TEST", "einheiten": {"alle": {"alter": [21, 100]}}, "grundlagen": sets} | more


def limited(tarif, *place, **given):
    return (
        pkv.Beitragsanpassung(tarif, *place, vertraege=ROWS, **given).berechne().vertraege.monatsbeitrag_limitiert["A"]
    )


def in_a_new_process(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT, check=True)
    return done.stdout.split()


def test_importing_loads_nothing_heavy_and_a_method_needs_no_kernel_or_figures():
    assert not {"pandas", "numpy", "pydantic"} & set(in_a_new_process("import pkvlib, sys; print(*sys.modules)"))
    code = "import pkvlib, sys; [getattr(pkvlib, name) for name in dir(pkvlib)]; print(*sys.modules)"
    loaded = in_a_new_process(code)
    assert "pkvlib.methods.teuerung_glm" in loaded
    assert not {"IPython", "matplotlib", "scipy", "statsmodels", "pkvlib.display"} & set(loaded)
    assert [name for name in loaded if name.startswith("pkvlib._released.")] == []


def test_completion_offers_the_methods_and_no_forwarder():
    from pkvlib.kvav import umstufung

    notebooks = {file.stem.title().replace("_", "") for file in (ROOT / "notebooks").glob("*/*.ipynb")}
    assert set(dir(pkv)) == notebooks | {"InputError", "read_table", "read_tariff", "__version__"}
    assert "je_vertrag" not in dir(umstufung) and umstufung.je_vertrag is umstufung.im_alter
    assert not hasattr(umstufung, "nirgends") and not hasattr(pkv, "Nirgends")
    assert {"tarif", "einheit", "limit_relativ", "vertraege"} <= set(
        inspect.signature(pkv.Beitragsanpassung).parameters
    )


def test_an_argument_wins_over_the_unit_and_that_over_the_chapter(tmp_path):
    chapters = {
        "beitragsanpassung": {"limit_relativ": "2 %", "einheiten": {"alle": {"limit_relativ": "3 %"}}},
        "zweites": {"methode": "beitragsanpassung", "limit_absolut": "4,50"},
        "praemien": None,
    }
    file = write_tariff(tmp_path, **keys(berichte=chapters))
    assert limited(file) == limited(str(file)) == limited(pkv.read_tariff(file)) == 103
    assert limited(file, limit_relativ="5 %") == limited(file, limit_relativ=0.05) == 105
    assert limited(file, limit_relativ=None) == 110
    assert limited(file, "alle", "zweites") == 104.5
    with pytest.raises(pkv.InputError, match="'praemien' is praemien, not beitragsanpassung"):
        limited(file, "alle", "praemien")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"limit_relativ": 15}, r"parameter limit_relativ: .*Did you mean 15 %"),
        ({"limit_relatif": 0.1}, "Did you mean 'limit_relativ'"),
        ({"einheit": "kinder"}, "no unit 'kinder'"),
        ({"vertraege": None}, "needs the data vertraege"),
        ({"vertraege": ROWS.assign(monatsbeitrag=-1)}, r"DataFrame, row 1.*monatsbeitrag"),
        ({"vertraege": ROWS.drop(columns="geburtsjahr")}, "geburtsjahr"),
        ({"vertraege": 5.5}, "vertraege: found"),
    ],
)
def test_bad_arguments_are_named(given, message):
    with pytest.raises(pkv.InputError, match=message):
        pkv.Beitragsanpassung(keys(), **{"vertraege": ROWS} | given).berechne()


def test_a_fault_in_a_mapping_names_its_keys():
    with pytest.raises(pkv.InputError, match=r"tariff TEST, grundlagen.2027-01-01.rechnungszins: .*Did you mean 2.5 %"):
        pkv.read_tariff(keys(grundlagen={"2027-01-01": OLD | {"rechnungszins": 2.5}}))
    with pytest.raises(pkv.InputError, match=r"berichte.praemien.beispielalter: found 'alt'"):
        pkv.Praemien(keys(berichte={"praemien": {"beispielalter": "alt"}}))


def test_a_mapping_takes_pythons_own_values():
    claims = pd.Series([960.0, 2880.0], [60, 61])
    for ages in ([60, 61], (60, 61), range(60, 62)):
        sets = {date(2027, 1, 1): OLD | {"kopfschaeden": claims}}
        result = pkv.Praemien(keys(einheiten={"alle": {"alter": ages}}, grundlagen=sets)).berechne()
        assert result.praemien.monatsbeitrag.to_dict() == {60: 200, 61: 300}


def test_the_input_is_neither_changed_nor_followed():
    rows = ROWS.copy()
    rechnung = pkv.Beitragsanpassung(keys(), vertraege=rows)
    rows.loc[0, "monatsbeitrag"] = 1
    first = rechnung.berechne()
    first.vertraege.loc["A", "monatsbeitrag_neu"] = 0
    first.rechenwerte.iloc[0, 0] = 0
    again = rechnung.berechne()
    assert (again.vertraege.monatsbeitrag_neu["A"], again.rechenwerte.rentenbarwert_alt[21]) == (110, 80)
    pd.testing.assert_frame_equal(rows, ROWS.assign(monatsbeitrag=1))


def test_nothing_can_be_set_behind_the_steps():
    rechnung = pkv.Praemien(keys())
    with pytest.raises(AttributeError, match="pass the changed value on to the next step"):
        rechnung.grundlagen = rechnung.grundlagen.replace(rechnungszins=0.02)
    with pytest.raises(AttributeError, match="parameters cell"):
        rechnung.parameter.beispielalter = 50


def test_read_table_gives_all_units():
    contracts = pkv.read_table(KOMFORT, "vertraege")
    in_the_file = pd.read_csv(KOMFORT.with_name("vertraege.csv"), sep=";", decimal=",")
    assert contracts.monatsbeitrag.tolist() == in_the_file.monatsbeitrag.tolist()
    assert set(contracts.einheit) == {"kinder", "jugendliche", "erwachsene"}
    assert pkv.read_table(keys(daten={"vertraege": ROWS}), "vertraege", stichtag="2030-01-01").alter.tolist() == [93]
    two_frames = keys(daten={"vertraege": [ROWS, ROWS.assign(vertrag="B")]})
    assert pkv.read_table(two_frames, "vertraege").vertrag.tolist() == ["A", "B"]


def test_a_result_prints_its_bases_figures_and_findings():
    draft = keys(tarif="T-1", grundlagen={"2027-01-01": OLD | {"rechnungszins": 0.04}})
    draft["einheiten"]["alle"]["bezeichnung"] = "<b>$alle$"
    result = pkv.Praemien(draft).berechne()
    for shown in (repr(result), result._repr_html_().replace("\xa0", " ")):
        assert "ab 01.01.2027, Rechnungszins 4 %, Grundkopfschaden 960,00 €" in shown
        assert "100,00 € (Alter 35)" in shown
        assert "verletzt: § 4 KVAV, Rechnungszins" in shown
    assert "&lt;b&gt;" in result._repr_html_()
    assert result.zugangsjahr.empty
    (row,) = result.befunde.query("status == 'verletzt'").itertuples(index=False)
    assert row[:7] == ("praemien", "alle", "§ 4 KVAV", "Rechnungszins", "verletzt", 0.04, 0.035)


@pytest.mark.parametrize("replacement", ["", "report.findings(ergebnis.befunde.tail(3))"])
def test_a_finding_is_neither_lost_with_its_cell_nor_shown_twice(replacement):
    draft = keys(grundlagen={"2027-01-01": OLD | {"rechnungszins": 0.04}})
    edited = run_cells(
        "praemien", draft, edit=("report.findings(pruefungen.weitere(rechnung, staffel, rueckstellung))", replacement)
    )
    whole = run_cells("praemien", draft)
    assert sorted(each["text"] for each in edited.findings()) == sorted(each["text"] for each in whole.findings())


def test_the_parameters_cell_may_change_a_default_and_add_a_parameter():
    edit = (
        "beispielalter = None",
        "from pkvlib.inputs import default\nfaktor: float = '1,5'\nbeispielalter = default(50)",
    )
    parameter = run_cells("praemien", keys(), edit=edit).variables["rechnung"].parameter
    assert (parameter.beispielalter, parameter.faktor) == (50, 1.5)


@pytest.mark.parametrize(
    "written",
    [
        "Rate | None",
        "None | Rate",
        "Optional[Rate]",
        "typing.Optional[types.Rate]",
        "Union[None, Rate]",
        "'Optional[Rate]'",
    ],
)
def test_an_optional_parameter_converts_however_it_is_written(written):
    (parameter,) = declared(f"satz: {written} = None").values()
    assert not parameter.required
    assert parameter.adapter.validate_python("2,5 %") == 0.025
    (nested,) = declared(f"saetze: Optional[List[Record(satz={written}, art=Literal['a b'])]] = None").values()
    given = [{"satz": "1 %", "art": "a b"}, {"art": "a b"}]
    assert [each["satz"] for each in nested.adapter.validate_python(given)] == [0.01, None]


def test_the_reference_names_every_class_and_table():
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    for name in (name for name in dir(pkv) if hasattr(getattr(pkv, name), "interface")):
        (row,) = re.findall(rf"^\| \[`{name}`\].*", page, re.MULTILINE)
        tables = getattr(pkv, name)._result_class.__annotations__
        assert re.findall(r"`(\w+)`", row.split("|")[3]) == list(tables)


def test_a_huge_table_is_given_up_after_its_last_unit_and_read_anew(monkeypatch):
    from pkvlib.inputs import data

    monkeypatch.setattr(data, "_HUGE", 0)
    first, second = (pkv.Beitragsanpassung(KOMFORT, "erwachsene").vertraege for _ in range(2))
    assert not data._latest
    assert len(first) > 1000
    pd.testing.assert_frame_equal(first, second)


def test_the_rows_of_read_table_give_what_their_file_gives():
    """Some of the sample's youths move up in the year of the adjustment."""
    rows = pkv.read_table(KOMFORT, "vertraege").sort_values("alter")
    for method in (pkv.Beitragsanpassung, pkv.Alterungsrueckstellung):
        from_rows, from_file = method(KOMFORT, vertraege=rows).berechne(), method(KOMFORT).berechne()
        pd.testing.assert_frame_equal(from_rows.vertraege.sort_index(), from_file.vertraege.sort_index())


def test_further_columns_arrays_and_unused_columns():
    columns = pkv.read_table(DATA / "spital" / "tarif.yaml", "statistik", merkmale=pd.Index(["region"]))
    assert "region" in columns and "variante" not in columns
    result = pkv.Beitragsanpassung(keys(), vertraege=ROWS.assign(entlastungsmitel=5)).berechne()
    assert "nicht verwendet: entlastungsmitel" in repr(result)


def test_without_a_stichtag_contracts_are_read_as_of_their_stand():
    later = keys(daten={"vertraege": {"datei": ROWS, "stand": "2029-06-30"}})
    assert pkv.read_table(later, "vertraege").alter.tolist() == [92]


def test_a_table_that_the_method_was_given_cannot_be_upset_in_place():
    rechnung = pkv.Beitragsanpassung(keys(), vertraege=pd.concat([ROWS, ROWS.assign(vertrag="B", monatsbeitrag=50)]))
    rechnung.vertraege.sort_values("monatsbeitrag", inplace=True)
    values = rechnung.rechenwerte
    values["rentenbarwert_alt"] *= 2
    result = rechnung.berechne()
    assert result.vertraege.monatsbeitrag_neu.to_dict() == {"A": 110, "B": 60}
    assert result.rechenwerte.rentenbarwert_alt[21] == 80
