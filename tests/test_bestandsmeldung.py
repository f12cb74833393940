"""Each test lists a few people, so that the expected counts can be read off."""

import pandas as pd
import pytest
from cells import run_cells
from support import statuses, write_tariff

from pkvlib import Bestandsmeldung
from pkvlib.inputs.plan import plan
from pkvlib.kvav import bestandsmeldung as bm
from pkvlib.kvav import leistungsmeldung as lm
from pkvlib.model import InputError

COSTS = {"art": "krankheitskosten", "substitutiv": True}
TARIFFS = {
    "AMB": COSTS | {"leistungen": {"ambulant": {}}},
    "AMB300": COSTS | {"leistungen": {"ambulant": {"selbstbehalt": 300}}},
    "BEI": COSTS | {"beihilfe": True, "leistungen": {"ambulant": {"selbstbehalt_relativ": 0.5}}},
    "S1": COSTS | {"unterbringung": "einbett", "leistungen": {"stationaer": {}}},
    "S2": COSTS | {"unterbringung": "zweibett", "leistungen": {"stationaer": {}}},
    "ZAHN": COSTS | {"leistungen": {"zahnbehandlung": {}, "zahnersatz": {"selbstbehalt_relativ": 0.2}}},
    "KT": {"art": "krankentagegeld", "substitutiv": True, "karenzzeit": 42},
    "PT": {"art": "pflegetagegeld", "substitutiv": True},
    "PPV": {"art": "pflegepflicht", "substitutiv": True},
    "PVB": {"art": "pflegepflicht", "substitutiv": True, "beihilfe": True},
    "ZUSATZ": {"art": "krankheitskosten", "substitutiv": False},
    "KHT": {"art": "sonstige", "substitutiv": False},
    "REISE": {"art": "sonstige", "substitutiv": False, "nach_art_der_leben": False},
}


def row(person, tarif="AMB", **given):
    usual = {"jahr": 2024, "geburtsjahr": 1984, "geschlecht": "w", "zugangsjahr": 2010, "abgang": None}
    return {"person": str(person), "tarif": tarif} | usual | given


def portfolio(*rows, tariffs=TARIFFS, named=None):
    frame = pd.DataFrame(rows)
    frame = frame.fillna(dict.fromkeys(frame.select_dtypes("number"), 0))
    return bm.meldebestand(bm.mit_tarifen(frame, tariffs), 2024, named, tariffs)


def benefits(number, *rows, tariffs=TARIFFS):
    table = lm.tabelle(bm.zeilen_2(portfolio(*rows, tariffs=tariffs), 2024).zeilen, tariffs, lm.TABELLEN[number])
    return table.drop(columns=["geschlecht", "alter"]).to_numpy().tolist()


def test_only_the_year_the_domestic_portfolio_and_the_named_tariffs_count():
    rows = row(1), row(1, jahr=2023), row(2, ausland=True), row(3, "KT"), row(4, "KT", ausland=True)
    chosen = portfolio(*rows, named=["AMB"])
    assert chosen.abzuege == {"anderes_jahr": 1, "ausland": 2, "nicht_meldepflichtig": 1}
    assert chosen.zeilen.index.tolist() == [0]


def test_1a_counts_each_person_once_without_the_entrants_and_their_deaths():
    people = bm.personen_1a(
        portfolio(
            *(row(1, tarif, abgang="tod") for tarif in ("AMB", "KT", "KHT")),
            row(2, "KHT"),
            row(2, "BEI"),
            row(3, "KHT", geschlecht="m", geburtsjahr=1960),
            row(4, zugangsjahr=2024, abgang="tod"),
            row(5, zugangsjahr=2024),
            row(6, zugangsjahr=2023, ruhend=True),
            row(7, "REISE"),
            row(8, "PPV"),
        )
    )
    assert bm.tabelle_1a(people.zeilen).to_numpy().tolist() == [
        ["beihilfe", "w", 40, 1, 0],
        ["sonstige", "m", 64, 1, 0],
        ["sonstige", "w", 40, 2, 1],
    ]
    assert {reason: n for reason, n in people.abzuege.items() if n} == {
        "nicht_nach_art_der_leben": 1,
        "pflegepflicht": 1,
        "zugang_mit_abgang": 1,
        "zugang": 1,
        "weitere_zeile": 3,
    }


def test_1b_counts_a_lapse_only_if_it_ends_the_cover_in_its_branch():
    people = bm.personen_1b(
        portfolio(
            *(row(1, tarif, abgang="Storno") for tarif in ("AMB", "S1", "KT", "KHT")),
            row(2, "ZAHN", abgang="storno"),  # keeps the rest
            row(2),
            row(3, abgang="umstufung"),
            row(3, "AMB300"),
            row(4, "BEI", abgang="storno"),
            row(5, zugangsjahr=2024, abgang="storno"),
            row(6, "PT", abgang="tod"),
            row(7, "KT", abgang="ablauf"),
        )
    )
    assert bm.tabelle_1b(people.zeilen)[["gruppe", "bestand", "storno"]].to_numpy().tolist() == [
        ["beihilfevollversicherung", 1, 1],
        ["krankentagegeld", 2, 1],
        ["pflege", 1, 0],
        ["sonstige_vollversicherung", 3, 1],
    ]


def test_a_tariff_that_is_not_reported_still_tells_beihilfe_death_and_remaining_cover():
    rows = [row(1), row(1, "BEI"), row(2, abgang="storno"), row(2, "S1"), row(3, abgang="storno"), row(3, "KT")]
    rows += [row(4, abgang="ablauf"), row(4, "PPV", abgang="tod"), row(3, jahr=2023)]
    named = portfolio(*rows, named=["AMB"])
    deaths, lapses = bm.tabelle_1a(bm.personen_1a(named).zeilen), bm.tabelle_1b(bm.personen_1b(named).zeilen)
    assert deaths.to_numpy().tolist() == [["beihilfe", "w", 40, 1, 0], ["sonstige", "w", 40, 3, 1]]
    assert lapses[["bestand", "storno"]].to_numpy().tolist() == [[1, 0], [3, 1]]


def test_2a_leaves_out_three_years_of_entrants_the_dormant_and_other_tariffs():
    entrants = (row(year, zugangsjahr=year) for year in range(2021, 2025))
    rows = bm.zeilen_2(portfolio(*entrants, row(1, ruhend=True), row(2, "KHT"), row(3, "PPV"), row(3, "KT")), 2024)
    assert bm.tabelle_2a(bm.personen_2a(rows).zeilen).to_numpy().tolist() == [["AMB", "w", 40, 1], ["KT", "w", 40, 1]]
    assert (rows.abzuege["neuzugang"], rows.abzuege["ruhend"], rows.abzuege["nicht_substitutiv"]) == (3, 1, 1)


def test_2b_is_split_by_deductible_with_pregnancy_apart():
    pregnancy = {"ambulant_rechnung_schwangerschaft": 400, "ambulant_erstattung_schwangerschaft": 350}
    assert benefits(
        "2b",
        row(1, ambulant_rechnung=1000, ambulant_erstattung=900, **pregnancy),
        row(2, ambulant_rechnung=50, ambulant_erstattung=50),
        row(3, "AMB300", ambulant_rechnung=500, ambulant_erstattung=200),
        row(4, "BEI", ambulant_rechnung=80, ambulant_erstattung=40),
        row(5, ambulant_rechnung=9999, ambulant_erstattung=9999, zugangsjahr=2022),
    ) == [
        ["ambulant", 0, 0, 2, 650, 600, 400, 350],
        ["ambulant", 0, 0.5, 1, 80, 40, 0, 0],
        ["ambulant", 300, 0, 1, 500, 200, 0, 0],
    ]


def test_2c_is_split_by_room():
    rows = (row(n, f"S{n}", stationaer_rechnung=10 * n, stationaer_erstattung=9 * n) for n in (1, 2))
    assert benefits("2c", *rows) == [
        ["stationaer", "einbett", 0, 0, 1, 10, 9, 0, 0],
        ["stationaer", "zweibett", 0, 0, 1, 20, 18, 0, 0],
    ]


def test_2d_has_treatment_and_prostheses_each_with_its_deductible():
    amounts = {"zahnbehandlung_rechnung": 70, "zahnbehandlung_erstattung": 70}
    assert benefits("2d", row(1, "ZAHN", zahnersatz_rechnung=1000, zahnersatz_erstattung=800, **amounts)) == [
        ["zahnbehandlung", 0, 0, 1, 70, 70, 0, 0],
        ["zahnersatz", 0, 0.2, 1, 1000, 800, 0, 0],
    ]


def test_2e_has_days_by_waiting_period_with_maternity_apart():
    sick = row(1, "KT", krankentagegeld_tage=100, krankentagegeld_tage_schwangerschaft=56)
    assert benefits("2e", sick, row(2, "KT")) == [["krankentagegeld", 42, 2, 44, 56]]


def care(place, *values):
    return dict(zip((f"pflege_{place}_{name}" for name in lm.TABELLEN["2f"].groessen), values, strict=True))


IN_CARE = (
    row(1, "PPV", pflegestufe=2, **care("ambulant", 1, 200, 3000, 2500)),
    row(1, "PPV", pflegestufe=4, **care("stationaer", 1, 166, 9000, 7000)),
)


def test_2f_has_compulsory_care_by_place_and_level():
    assert [each for each in benefits("2f", *IN_CARE) if each[3]] == [
        ["pflege_ambulant", 2, 1, 1, 200, 3000, 2500, 0, 0],
        ["pflege_stationaer", 4, 1, 1, 166, 9000, 7000, 0, 0],
    ]


def test_2g_has_cases_and_days():
    rows = (row(n, "PT", pflegetagegeld_faelle=1, pflegetagegeld_tage=100 * n) for n in (1, 2))
    assert benefits("2g", *rows) == [["pflegetagegeld", 2, 2, 300]]


@pytest.mark.parametrize(
    ("number", "given", "changed", "message"),
    [
        ("2b", row(1, "NEU"), {}, "tariff NEU"),
        ("2b", row(1, jahr=2023), {}, "no row of 2024"),
        ("2b", row(1, "KT", ambulant_rechnung=5), {}, "does not cover"),
        ("2b", row(1, ambulant_rechnung=5), {}, "lack ambulant_erstattung"),
        ("2b", row(1), {"AMB": COSTS}, "give leistungen"),
        ("2c", row(1, "S1"), {"S1": TARIFFS["S1"] | {"unterbringung": None}}, "unterbringung"),
        ("2e", row(1, "KT"), {"KT": TARIFFS["KT"] | {"karenzzeit": None}}, "karenzzeit"),
        ("2b", row(1), {"KHT": {"art": "sonstige", "substitutiv": True}}, "no substitutive"),
    ],
)
def test_what_cannot_be_reported_is_refused(number, given, changed, message):
    with pytest.raises(InputError, match=message):
        benefits(number, given, tariffs=TARIFFS | changed)


def test_the_reconciliation_shows_a_person_that_a_table_has_lost():
    people = bm.personen_1a(portfolio(row(1), row(1, "KT"), row(2)))
    assert bm.abstimmung(3, {"1a": people}, {"1a": 1}).loc["differenz", "1a"] == 1


def company(folder, rows, **parameters):
    chapters = {"bestandsmeldung": {"tarife": TARIFFS} | parameters}
    return write_tariff(folder, tables={"v.csv": pd.DataFrame(rows)}, daten={"versicherte": "v.csv"}, berichte=chapters)


def test_the_notebook_writes_csv_and_xlsx_and_reconciles_them(run, tmp_path):
    rows = [
        row("geheim", geschlecht="Weiblich", ambulant_rechnung=100, ambulant_erstattung=90, abgang="tod"),
        row(2, geschlecht="divers", ambulant_rechnung=30, ambulant_erstattung=20, ruhend="ja"),
        row(3, jahr=2023, ambulant_rechnung=7, ambulant_erstattung=7),
        *IN_CARE,
    ]
    result = run(company(tmp_path, rows, vorgelegt_am="2025-05-01"))
    folder = "bestandsmeldung/gesamt"
    assert result.table(f"{folder}/nr_1a").to_numpy().tolist() == [
        ["sonstige", "d", 40, 1, 0],
        ["sonstige", "w", 40, 1, 1],
    ]
    counts = result.table(f"{folder}/abstimmung").set_index("posten")
    assert counts.loc[["gelesen", "gemeldet", "differenz"]].to_numpy().tolist() == [[5, 5, 5], [2, 2, 1], [0, 0, 0]]
    amounts = result.table(f"{folder}/abstimmung_leistungen")
    assert amounts.iloc[0].tolist() == ["ambulant", "rechnung", 137, 37, 100, 0, 0]
    assert not amounts.differenz.any()
    sheets = pd.read_excel(result.path / "ergebnisse" / folder / "bestandsmeldung.xlsx", None, engine="calamine")
    assert len(sheets) == 11
    for name, sheet in sheets.items():
        assert sheet.to_numpy().tolist() == result.table(f"{folder}/{name}").to_numpy().tolist()
    assert result.statuses("§ 23 Abs. 2 KVAV") == ["verletzt"]
    assert result.statuses("§ 23 Abs. 1 Satz 2 KVAV") == ["nicht_geprueft"]
    assert "nicht das Format" in result.text
    assert "geheim" not in result.text


def calculate(rows, einheit=None, keys=None, **parameters):
    tariff = {"tarif": "TEST"} | (keys or {})
    return Bestandsmeldung(tariff, einheit, versicherte=pd.DataFrame(rows), tarife=TARIFFS, **parameters).berechne()


def show(rows, **arguments):
    keys = {"tarif": "TEST", "daten": {"versicherte": pd.DataFrame(rows)}}
    return run_cells("bestandsmeldung", keys, tarife=TARIFFS, **arguments)


@pytest.mark.parametrize("day", ["2024-04-22", "2024-12-31"])
def test_a_filing_before_the_year_has_ended_is_refused(day):
    with pytest.raises(InputError, match="vorgelegt_am"):
        calculate([row(1, "KHT")], vorgelegt_am=day)


@pytest.mark.parametrize(
    ("day", "expected"),
    [
        (None, ["nicht_geprueft"]),
        ("2025-01-01", ["erfuellt"]),
        ("2025-04-30", ["erfuellt"]),
        ("2025-05-01", ["verletzt"]),
    ],
)
def test_the_report_is_due_on_30_april(day, expected):
    assert statuses(calculate([row(1, "KHT")], vorgelegt_am=day), "§ 23 Abs. 2 KVAV") == expected


def test_the_year_is_the_last_in_the_data_unless_it_is_given():
    rows = [row(1, "KHT"), row(1, "KHT", jahr=2023), row(2, "KHT", jahr=2023)]
    assert calculate(rows).nr_1a.bestand.to_dict() == {("sonstige", "w", 40): 1}
    assert calculate(rows, meldejahr=2023).nr_1a.bestand.to_dict() == {("sonstige", "w", 39): 2}


def test_all_units_are_reported_once_and_a_swiss_company_not_at_all():
    units = {"kinder": {"alter": [0, 20], "risikobeitrag": True}, "erwachsene": {"alter": [21, 100]}}
    rows = [row(1, "KHT"), row(2, "KHT", geburtsjahr=2010)]
    children, adults = (calculate(rows, unit, {"einheiten": units}) for unit in units)
    assert adults.kennzahlen["personen"] == 2
    assert "einmal für das ganze Unternehmen" in children.ausgelassen
    assert "nicht für Schweizer Unternehmen" in calculate(rows, keys={"waehrung": "CHF"}).ausgelassen


def test_a_portfolio_with_nothing_to_report():
    shown = show([row(1, "REISE"), row(2)], meldepflichtig=["REISE"], meldejahr=2024)
    assert shown.variables["ergebnis"].kennzahlen["personen"] == 0
    assert "Zu Buchstabe a ist nichts zu melden. Zu Buchstabe b ist nichts zu melden." in shown.text
    assert "Zu Buchstabe a, b, c, d, e, f und g ist nichts zu melden." in shown.text


def test_a_changed_step_changes_the_report_and_is_reconciled():
    rows = [row(n, ambulant_rechnung=10 * n, ambulant_erstattung=0, geburtsjahr=1980 + n) for n in (1, 2, 3)]
    narrower = 'rechnung.meldebestand().ohne("über 42", rechnung.versicherte.alter > 42)'
    shown = show(rows, edit=("rechnung.meldebestand()", narrower))
    assert "zählt der gemeldete Bestand 2 Personen" in shown.text
    assert "über 42 −1 −1 −1 Gemeldete Personen 2 2 2 Differenz 0 0 0" in shown.text
    assert shown.variables["ergebnis"].nr_2b.rechnung.sum() == 20 + 30


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([row(1, geschlecht="1")], "no sex"),
        ([row(1, abgang="weg")], "no kind of exit"),
        ([row(1, zugangsjahr=2025)], "not between"),
        ([row(1), row(1)], "repeated"),
        ([row(1), row(1, "KT", geburtsjahr=1985)], "differs"),
        ([row(1, ambulant_rechnung=1, ambulant_rechnung_schwangerschaft=2)], "of which it is a part"),
    ],
)
def test_bad_rows_are_refused(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        plan(company(tmp_path, rows))


def left(tarif, **given):
    return row(1, tarif, abgang="umstufung", **given)


BEIHILFE, OTHER = ("beihilfe", "beihilfevollversicherung"), ("sonstige", "sonstige_vollversicherung")


@pytest.mark.parametrize(
    ("rows", "groups"),
    [
        ([left("AMB"), row(1, "BEI")], OTHER),
        ([left("AMB"), row(1, "BEI", zugangsjahr=2024)], OTHER),
        ([left("AMB"), row(1, "BEI"), row(1, "S1"), row(1, "PVB")], OTHER),
        ([left("S1"), row(1, "BEI")], OTHER),
        ([left("BEI"), row(1, "AMB")], BEIHILFE),
        ([left("S1"), row(1, "S2"), row(1, "BEI")], BEIHILFE),  # another tariff changes
        ([left("KT"), row(1, "BEI")], BEIHILFE),
        ([left("AMB", jahr=2023), row(1, "BEI")], BEIHILFE),  # at the turn of the year
        ([left("AMB"), left("BEI"), row(1, "AMB300"), row(1, "AMB", jahr=2023)], OTHER),
        ([left("AMB"), left("BEI"), row(1, "AMB300"), row(1, "BEI", jahr=2023)], BEIHILFE),
        ([left("ZUSATZ"), row(1, "AMB")], ("sonstige",)),  # not yet in substitutive cover
        ([left("AMB"), row(1, "ZUSATZ")], OTHER),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_a_person_counts_by_the_tariffs_held_at_the_start_of_the_year(rows, groups, order):
    chosen = portfolio(*rows[::order])
    tables = pd.concat([bm.tabelle_1a(bm.personen_1a(chosen).zeilen), bm.tabelle_1b(bm.personen_1b(chosen).zeilen)])
    assert tables.query("gruppe != 'krankentagegeld'").set_index("gruppe").bestand.to_dict() == dict.fromkeys(groups, 1)
    assert not chosen.zeilen.beginn_unklar.any()


NO_BILLS = {"ambulant_rechnung": 0, "ambulant_erstattung": 0}


@pytest.mark.parametrize(("end", "deaths", "lapses"), [("tod", 1, 0), ("storno", 0, 1), (None, 0, 0)])
def test_an_exit_after_a_move_to_beihilfe_belongs_to_the_group_of_the_start(end, deaths, lapses):
    result = calculate([left("AMB", **NO_BILLS), row(1, "BEI", abgang=end, **NO_BILLS)])
    assert result.nr_1a.tod.to_dict() == {("sonstige", "w", 40): deaths}
    assert result.nr_1b.storno.to_dict() == {("sonstige_vollversicherung", "w", 40): lapses}
    assert not result.abstimmung.loc["differenz"].any()


@pytest.mark.parametrize(("named", "persons"), [("AMB", 1), ("AMB300", 0)])
def test_who_changes_into_a_reported_tariff_was_not_in_it_at_the_start(named, persons):
    result = calculate([left("AMB", **NO_BILLS), row(1, "AMB300", **NO_BILLS)], meldepflichtig=[named])
    assert result.kennzahlen["personen"] == result.nr_1b.bestand.sum() == persons
    assert not result.abstimmung.loc["differenz"].any()


@pytest.mark.parametrize(("second", "expected"), [("BEI", ["hinweis"]), ("AMB300", [])])
def test_two_changes_that_hide_the_status_at_the_start_are_pointed_out(second, expected):
    result = calculate([left("AMB", **NO_BILLS), left(second, **NO_BILLS), row(1, "ZUSATZ", **NO_BILLS)])
    assert statuses(result, "§ 23 Abs. 1 KVAV") == expected


TEETH = {f"{area}_{kind}": 1 for area in ("zahnbehandlung", "zahnersatz") for kind in ("rechnung", "erstattung")}


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (row(1, "KT", krankentagegeld_tage=5, krankentagegeld_tage_schwangerschaft=0), ["erfuellt"]),
        (row(1, "KT", krankentagegeld_tage=5), ["nicht_geprueft"]),
        (row(1, ambulant_rechnung_schwangerschaft=0, **NO_BILLS), ["nicht_geprueft"]),
        (row(1, "ZAHN", **TEETH), ["nicht_geprueft"]),
        (row(1, "PT", pflegetagegeld_faelle=0, pflegetagegeld_tage=0), []),
    ],
)
def test_pregnancy_is_shown_apart_only_if_the_data_have_it(given, expected):
    assert statuses(calculate([given]), "§ 23 Abs. 1 Satz 2 KVAV") == expected


@pytest.mark.parametrize(
    ("rows", "provisions"),
    [
        (IN_CARE, ["§ 23 Abs. 1 Satz 1 Nr. 2 KVAV"]),
        ([row(1, "KHT")], ["§ 23 Abs. 2 Satz 1 KVAV", "§ 23 Abs. 1 Satz 1 KVAV", "§ 23 Abs. 2 Satz 1 und 2 KVAV"]),
    ],
)
def test_compulsory_care_alone_has_only_the_duties_that_section_26_leaves(rows, provisions):
    assert calculate(rows).pruefliste.fundstelle.tolist() == provisions


KINDS = ["krankentagegeld", "krankenhaustagegeld", "kurtagegeld", "kurkosten", "pflegetagegeld", "pflegekosten"]
KINDS += ["pflege_gefoerdert", "pflegepflicht"]
FACTS = ["substitutiv", "befristet", "endet_mit_ruhestand", "notlagentarif", "ausbildung", "unisex", "basistarif"]
FACTS += ["standardtarif_berechtigt", "kosten_auf_eintrittspraemie", "gkv_ergaenzung"]


@pytest.mark.parametrize("facts", [{"art": art} for art in KINDS] + [{fact: True} for fact in FACTS], ids=str)
def test_the_companys_report_is_the_same_in_the_file_of_any_tariff(facts):
    result = calculate([row(1, "KHT")], keys=facts, vorgelegt_am="2025-05-01")
    assert result.kennzahlen["personen"] == 1
    assert statuses(result, "§ 23 Abs. 2 KVAV") == ["verletzt"]


def test_what_has_no_effect_is_mentioned():
    keys = {"tarif": "TEST", "daten": {"versicherte": pd.DataFrame([row(1, "KHT")])}}
    tariffs = {"KHT": TARIFFS["KHT"] | {"karenzzeit": 3}, "KT": TARIFFS["KT"]}
    text = run_cells("bestandsmeldung", keys, tarife=tariffs).text
    assert "Ohne Zeilen im Meldejahr: KT. Die Meldung trennt nicht nach karenzzeit von KHT." in text
