"""Contracts are carried from their `stand` to a chapter's day. Expected values are pocket calculations.

Nobody leaves, interest is 0, and the loadings are 20 %. Children pay 100 a month, from 10 on 200, and youths 300.
Adults cost 1200, 2400, 3600 and 4800 at 21 to 24, so that new business pays 312.50 at 21 and 437.50 at 23.
"""

import numpy as np
import pandas as pd
import pytest
import support
from cells import run_cells
from hypothesis import given
from pytest import approx
from support import drawn_bases, statuses, write_tariff

import pkvlib as pkv
from pkvlib.kvav import fortschreibung, praemien
from pkvlib.kvav.bestand import Bestand
from pkvlib.kvav.rechenwerte import Rechenwerte
from pkvlib.model import InputError

UNITS = {
    "kinder": {"alter": [0, 15], "risikobeitrag": True},
    "jugend": {"alter": [16, 20], "risikobeitrag": True},
    "erwachsene": {"alter": [21, 24]},
}
BASES = {"rechnungszins": 0, "sterbetafel": 0, "stornotafel": 0, "sicherheitszuschlag": 0.2}
BASES["kopfschaeden"] = {0: 960, 10: 1920, 16: 2880, 21: 1200, 22: 2400, 23: 3600, 24: 4800}
CHAPTERS = {"alterungsrueckstellung": {"stichtag": "2026-12-31"}}


def contracts(ages, premiums, **columns):
    """The ages are those of 2026, the chapter's year."""
    rows = pd.DataFrame({"geburtsjahr": 2026 - np.array(ages), "monatsbeitrag": premiums, **columns})
    return rows.assign(vertrag=[f"V{n}" for n in rows.index])


def tariff(rows, stand="2025-12-31", bases=None, **keys):
    return {
        "tarif": "TEST",
        "einheiten": UNITS,
        "daten": {"vertraege": {"datei": rows, "stand": stand} if stand else rows},
        "grundlagen": {"2018-01-01": BASES | (bases or {})},
        "berichte": CHAPTERS,
    } | keys


def method(*arguments, unit="erwachsene", **keys):
    return pkv.Alterungsrueckstellung(tariff(*arguments, **keys), unit)


def premiums(*arguments, **keys):
    chosen = method(*arguments, **keys)
    assert chosen.vertraege.monatsbeitrag.tolist() == chosen.bestand.monatsbeitrag.tolist()
    return chosen.bestand.monatsbeitrag.tolist()


def doubts(chosen):
    return chosen.berechne().befunde.gegenstand.tolist()


@pytest.mark.parametrize(
    ("stand", "expected"),
    [
        (None, [95, 95, 190, 190]),
        ("2026-01-01", [95, 95, 190, 190]),
        ("2025-12-31", [95, 200, 190, 190]),
        ("2024-01-01", [95, 200, 200, 190]),
    ],
)
def test_only_those_who_reach_the_next_step_of_a_risk_premium_pay_it(stand, expected):
    assert premiums(contracts([9, 10, 11, 12], [95, 95, 190, 190]), stand, unit="kinder") == expected


def test_a_child_who_becomes_a_youth_pays_that_premium():
    assert premiums(contracts([16, 17], [200, 290]), unit="jugend") == [300, 290]


def test_who_moves_up_is_new_business_without_a_reserve():
    """Z = 3000, so V is 0 at 21, 1800 at 22 and 2400 at 23."""
    chosen = method(contracts([21, 22], [300, 312.5], eintrittsalter=[0, 21]))
    assert chosen.bestand.monatsbeitrag.tolist() == [312.5, 312.5]
    assert chosen.bestand.aufrueckend.tolist() == [True, False]
    assert chosen.vertraege.eintrittsalter.tolist() == [21, 21]
    assert chosen.berechne().vertraege.rueckstellung.tolist() == approx([900, 2100])


@pytest.mark.parametrize("stand", ["2024-12-31", "2019-12-31"])
def test_who_moved_up_earlier_pays_the_premium_of_that_age_and_has_built_a_reserve(stand):
    chosen = method(contracts([21, 22], 300), stand)
    assert chosen.bestand.aufrueckend.tolist() == [True, False]
    assert chosen.berechne().vertraege.rueckstellung.tolist() == approx([900, 2100])


def test_who_moved_up_earlier_takes_the_steps_since():
    """At 21, new business pays (3000 + 240)/0.8 a year; the 240 end at 22."""
    bases = {"zuschlag_absolut": {0: 240, 22: 0}}
    assert premiums(contracts([21, 22], 300), "2024-12-31", bases) == [337.5, 312.5]


def test_the_entry_age_may_be_missing_for_those_up_to_21_at_the_stand():
    rows = contracts([22, 23], 312.5, eintrittsalter=np.nan)
    assert method(rows, "2024-12-31").vertraege.eintrittsalter.tolist() == [21, 21]
    with pytest.raises(InputError, match="only those up to 21 may lack"):
        method(rows, "2025-12-31").berechne()


@pytest.mark.parametrize(
    ("loading", "stepped"),
    [
        ({"zuschlag_absolut": {0: 240, 23: 0}}, 295),  # 320 − 20/0.8
        ({"zuschlag_relativ": {0: 0.05, 23: 0}}, 300),  # 320·0.75/0.8
    ],
)
def test_a_loading_that_steps_resets_the_premium(loading, stepped):
    rows = contracts([22, 23, 24], [320.004, 320, 320])
    assert premiums(rows, "2025-12-31", loading) == [320.004, stepped, 320]
    assert premiums(rows[1:], "2024-12-31", loading) == [stepped, stepped]
    assert premiums(rows, None, loading) == [320.004, 320, 320]


def test_a_step_leaves_the_reserve_and_no_negative_premium():
    """Z = 12·300·0.8 − 240 = 2640, so V_23 = 8400 − 2·2640 and V_24 = 4800 − 2640."""
    chosen = method(contracts([23, 23], [300, 0]), bases={"zuschlag_absolut": {0: 240, 23: 0}})
    assert chosen.bestand.monatsbeitrag.tolist() == [275, 0]
    assert chosen.berechne().vertraege.rueckstellung["V0"] == approx((3120 + 2160) / 2)


def test_a_year_above_the_last_age_brings_no_step():
    units = UNITS | {"erwachsene": {"alter": [21, 24], "lebenslang": True}}
    rows, bases = contracts([24, 25, 26], 300), {"zuschlag_absolut": {0: 240, 24: 0}}
    assert premiums(rows, "2025-12-31", bases, einheiten=units) == [275, 300, 300]
    assert premiums(rows, "2024-12-31", bases, einheiten=units) == [275, 275, 300]


def test_in_tagegeld_the_cover_multiplies_premiums_and_steps():
    """Two units pay 2·337.50 as new business, and are spared 2·20/0.8 a month at 23."""
    rows, bases = contracts([10, 21, 23], [250, 650, 700], umfang=2), {"zuschlag_absolut": {0: 240, 23: 0}}
    assert premiums(rows, bases=bases, art="krankentagegeld") == [675, 650]
    assert premiums(rows, bases=bases, art="krankentagegeld", unit="kinder") == [450]


def test_a_step_in_the_cost_system():
    """B_21 = 3750. Of 4800 a year, Z = 0.8·4800 + 0.1·1050 = 3945 is left, for which 3945/0.9 is then enough."""
    bases = {"sicherheitszuschlag": 0.1, "zuschlag_relativ": {0: 0.1, 23: 0}}
    rows = contracts([21, 23], [300, 400], eintrittsalter=[None, 21])
    assert premiums(rows, bases=bases, kosten_auf_eintrittspraemie=True) == [312.5, 365.28]


@pytest.mark.parametrize("label", ["jugend", "erwachsene"])
def test_a_column_einheit_may_name_the_unit_of_either_day(label):
    chosen = method(contracts([21, 22], [300, 320], einheit=[label, "erwachsene"]))
    assert chosen.bestand.monatsbeitrag.tolist() == [312.5, 320]
    assert chosen.bestand.aufrueckend.tolist() == [True, False]


def test_a_training_tariff_is_left_after_its_own_last_age():
    units = {"ausbildung": {"alter": [16, 22], "risikobeitrag": True}, "erwachsene": UNITS["erwachsene"]}
    rows = contracts([23, 24], 125, einheit="ausbildung", eintrittsalter=18)
    chosen = method(rows, "2023-12-31", einheiten=units, kosten_auf_eintrittspraemie=True)
    assert chosen.bestand.monatsbeitrag.tolist() == [437.5, 437.5]
    assert chosen.bestand.eintrittsalter.tolist() == chosen.vertraege.eintrittsalter.tolist() == [23, 23]


def test_between_two_units_with_reserves_the_premium_stays_and_is_not_doubted():
    units = {"jung": {"alter": [21, 22]}, "alt": {"alter": [23, 24]}}
    chosen = method(contracts([23], 125), einheiten=units, unit="alt")
    assert chosen.bestand.monatsbeitrag.tolist() == [125]
    assert doubts(chosen) == []


def test_several_files_need_the_same_stand():
    first, second = (rows for _, rows in contracts([21, 22], [300, 320]).groupby("vertrag"))

    def files(*days):
        listed = [{"datei": rows} | day for rows, day in zip((first, second), days, strict=True)]
        return {"vertraege": listed}

    day = {"stand": "2025-12-31"}
    assert premiums(None, daten=files(day, day)) == [312.5, 320]
    for other in ({"stand": "2025-12-30"}, {}):
        with pytest.raises(InputError, match="the files differ in stand"):
            premiums(None, daten=files(day, other))


def test_contracts_are_not_carried_back_to_an_earlier_year():
    rows = contracts([22], 320)
    assert pkv.Alterungsrueckstellung(tariff(rows, "2026-12-31"), stichtag="2026-06-30").berechne().befunde.empty
    with pytest.raises(InputError, match="stand 2027-01-01 is after 2026"):
        premiums(rows, "2027-01-01")


@pytest.mark.parametrize(
    ("stand", "expected"), [("2025-12-31", ["Beiträge aus anderen Grundlagen"]), ("2026-01-01", [])]
)
def test_an_adjustment_since_the_stand_is_not_planned_and_is_pointed_out(stand, expected):
    assert (
        doubts(method(contracts([22], 320), stand, grundlagen={"2018-01-01": BASES, "2026-01-01": BASES})) == expected
    )


def test_a_notebook_that_does_not_carry_contracts_must_ask_for_them_as_paid():
    keys = tariff(contracts([21], 300))
    chapter = pkv.Alterungsrueckstellung(keys).chapter
    with pytest.raises(InputError, match="as_paid=True"):
        chapter.data("vertraege")
    assert chapter.data("vertraege", as_paid=True).monatsbeitrag.tolist() == [300]
    assert pkv.read_table(keys, "vertraege", stichtag="2026-12-31").monatsbeitrag.tolist() == [300]


def test_a_frame_in_place_of_the_files_has_only_its_own_stand():
    rows = contracts([21], 300)
    for given_, expected in ((rows, 300), ({"datei": rows, "stand": "2025-12-31"}, 312.5)):
        assert pkv.Alterungsrueckstellung(tariff(rows), vertraege=given_).bestand.monatsbeitrag == [expected]


@pytest.mark.parametrize(
    ("age", "sentence"),
    [(21, "ändern sie sich planmäßig für 1 Vertrag;"), (22, "und dem 31.12.2026 ändert sich keiner planmäßig.")],
)
def test_the_report_says_how_many_premiums_were_carried(age, sentence):
    text = run_cells("alterungsrueckstellung", tariff(contracts([age], 300))).text
    assert "Die Beiträge haben den Stand vom 31.12.2025." in text
    assert sentence in text


@pytest.mark.parametrize(
    ("age", "premium", "columns", "warned"),
    [
        (21, 214.83, {}, True),  # (12000 − 3750)/(4·0.8·12) = 214.844, less half a cent
        (21, 214.84, {}, False),
        (22, 114.57, {}, True),  # (10800 − 2·3750)/(3·0.8·12) = 114.583
        (22, 114.58, {}, False),
        (21, 100, {"mitgebrachter_wert": 5000}, False),
    ],
)
def test_a_reserve_above_all_premiums_so_far_is_doubted(age, premium, columns, warned):
    result = method(contracts([age], premium, **columns), None).berechne()
    assert statuses(result, "Vertragsdaten") == ["hinweis"] * warned
    assert ("fehlt den Verträgen ihr Stand" in " ".join(result.befunde.text)) == warned


def test_a_stand_explains_a_youth_premium():
    assert doubts(method(contracts([21], 150), None)) == ["Rückstellung nicht erklärbar"]
    assert doubts(method(contracts([21], 150))) == []


@given(drawn_bases())
def test_no_honest_contract_is_doubted(g):
    """Everyone pays the premium of an entry age, also for many units of a benefit that costs a few cents."""
    entry, age = (each + 21 for each in np.triu_indices(80))
    for bases, cover in ((g, 1.0), (g.replace(grundkopfschaden=0.2, zuschlag_absolut=0 * g.zuschlag_absolut), 50.0)):
        paid = cover * praemien.praemienstaffel(bases).monatsbeitrag[entry].to_numpy()
        columns = {"alter": age, "monatsbeitrag": paid, "umfang": np.full(len(age), cover)}
        portfolio = Bestand(bases.ages, columns, pd.DataFrame(columns))
        assert not fortschreibung.unmoegliche_rueckstellung(portfolio, bases, Rechenwerte.aus(bases, bases.ages)).any()


def with_statistics(rows, insured, **keys):
    statistics = pd.DataFrame({"jahr": [2024, 2025], "alter": 22, "bestand": [1000, insured], "schaden": 1})
    return method(None, daten={"vertraege": rows, "statistik": statistics}, **keys)


@pytest.mark.parametrize(
    ("columns", "art", "insured", "share"),
    [
        ({}, "krankheitskosten", 10, None),
        ({}, "krankheitskosten", 10.1, 9 / 10.1),
        ({"umfang": 10}, "krankheitskosten", 20, 0.45),
        ({"umfang": 10}, "krankentagegeld", 100, None),
        ({"umfang": 10}, "krankentagegeld", 200, 0.45),
        ({}, "krankentagegeld", 200, None),
    ],
)
def test_contracts_are_a_part_below_nine_tenths_of_the_last_years_insured(columns, art, insured, share):
    assert with_statistics(contracts([22] * 9, 3200, **columns), insured, art=art).anteil_am_bestand == approx(share)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"vertraege": {"datei": "v.csv", "stand": "31.12.2025"}}, None),
        ({"vertraege": {"datei": "v.csv", "stand": "2027-01-01"}}, "stand 2027-01-01 is after 2026"),
        ({"vertraege": "v.csv", "statistik": {"datei": "s.csv", "stand": "2025-12-31"}}, "only vertraege has a stand"),
    ],
)
def test_pkv_check(tmp_path, data, message):
    tables = {
        "v.csv": contracts([21], 300),
        "s.csv": pd.DataFrame({"jahr": [2025], "alter": 21, "bestand": 1, "schaden": 1}),
    }
    done = support.pkv("check", write_tariff(tmp_path, tables=tables, **tariff(None, daten=data)))
    assert bool(done.returncode) == bool(message)
    assert (message or "people who move up") in done.stdout + done.stderr
