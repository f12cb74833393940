from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import make_bases, write_tariff

from pkvlib.kvav import ausloesender_faktor as af
from pkvlib.model import InputError, Tariff, Unit


@given(st.lists(st.floats(100, 5000), min_size=3, max_size=6), st.integers(0, 4))
def test_trend_is_the_least_squares_line_of_the_last_three(values, ahead):
    G = pd.Series(values, range(2026 - len(values), 2026))
    assert af.trend(G, 2025 + ahead) == pytest.approx(
        np.polyval(np.polyfit([-2, -1, 0], values[-3:], 1), ahead), abs=1e-6
    )


def test_two_periods_are_too_few():
    with pytest.raises(InputError, match="three observation periods"):
        af.trend(pd.Series({2024: 1.0, 2025: 1.0}), 2027)


@pytest.mark.parametrize(("factor", "trips"), [(1.1, False), (1.1001, True), (0.9, False), (0.8999, True)])
def test_the_threshold_itself_does_not_trip(factor, trips):
    assert af.angesprungen(factor, 0.1) is trips


def test_pregnancy_costs_are_shared_by_the_insured_of_each_age():
    units = {"m": Unit("m", geschlecht="m"), "w": Unit("w", geschlecht="w")}
    rows = pd.DataFrame(
        {"jahr": 2025, "alter": [30, 30, 31, 31], "einheit": [*"mwmw"], "bestand": [30, 10, 10, 10], "schaden": 1000.0}
    ).assign(schwangerschaft=[0, 400, 0, 100], risikozuschlag=10)
    assert af.bereinigte_statistik(rows, Tariff(None, "T", "T", units)).netto.tolist() == [1290, 690, 1040, 940]
    assert set(af.bereinigte_statistik(rows, Tariff(None, "T", "T", units, art="pflegekosten")).netto) == {990}


def test_mortality_ratio_by_hand():
    g = make_bases(44, 46, sterbetafel=0.5, stornotafel=0.3)
    ratios = af.barwert_ohne_storno(g, 0 * g.sterbetafel) / af.barwert_ohne_storno(g, g.sterbetafel)
    means = af.bereichsmittel(ratios, "krankheitskosten", g.ages)
    assert means.mittel.tolist() == pytest.approx([(3 / 1.75 + 2 / 1.5) / 2, 1])


def test_krankentagegeld_has_two_ranges():
    ratios = pd.Series(range(21, 101), range(21, 101))
    assert af.bereichsmittel(ratios, "krankentagegeld", ratios.index).mittel.tolist() == [33, 55.5]
    assert af.bereichsmittel(ratios, "pflegekosten", ratios.index).mittel.tolist() == [33, 58, 83]
    assert af.altersbereiche("krankentagegeld", range(66, 71)) == []


def statistik(*per_head, ages=(40,), insured=100):
    rows = [
        (2026 - len(per_head) + n, age, insured, insured * claims) for n, claims in enumerate(per_head) for age in ages
    ]
    return pd.DataFrame(rows, columns=["jahr", "alter", "bestand", "schaden"])


def tariff(folder, chapters, own=(900, 1000, 1100), **keys):
    defaults = {
        "einheiten": {"e": {"alter": [21, 100]}},
        "grundlagen": {"2024-01-01": {"kopfschaeden": 1000}},
        "daten": {"statistik": "s.csv"},
        "tables": {"s.csv": statistik(*own)},
    }
    berichte = {key: {"methode": "ausloesender_faktor", **parameters} for key, parameters in chapters.items()}
    return write_tariff(folder, **defaults | keys, berichte=berichte)


def test_conversions_support_and_deadlines(run, tmp_path):
    support = {"einheiten": {"gross": {"alter": [21, 100]}}, "daten": {"statistik": "g.csv"}}
    write_tariff(tmp_path, "gross.yaml", {"g.csv": statistik(2000, 2020, 2040)}, **support)
    chapters = {
        "umgerechnet": {
            "leistungsfaktoren": {2023: 1.1},
            "selektion": {2025: "12 %"},
            "schwelle": 0.2,
            "vorgelegt_am": "01.11.2026",
        },
        "gestuetzt": {"stuetztarif": "gross.yaml", "stuetzeinheit": "gross", "stuetzfaktor": 0.5},
        "tafeln": {"externe_tafeln": {2022: 500, 2023: 510, 2024: 520}, "stuetzfaktor": 2},
    }
    done = run(tariff(tmp_path, chapters, beobachtungsbeginn=7))
    assert done.table("umgerechnet/e/grundkopfschaeden").grundkopfschaden.tolist() == pytest.approx([990, 1000, 1250])
    factors = [done.kennzahlen(f"{key}/e")["faktor_leistungen"] for key in chapters]
    assert factors == pytest.approx([(1.5 * 260 + 1080) / 1000, 1.04, 1.1])
    assert done.kennzahlen("tafeln/e")["frist_gegenueberstellung"] == "2026-10-31"
    assert done.kennzahlen("tafeln/e")["frist_herleitung"] == "2027-06-30"
    assert done.statuses("§ 17 Abs. 1 KVAV") == ["verletzt"]
    assert done.statuses("§ 155 Abs. 3 VAG")[:2] == ["verletzt", "hinweis"]
    assert set(done.statuses("§ 16 KVAV")) == {"nicht_geprueft"}


def test_children_and_youths_as_one_unit(run, tmp_path):
    units = {"k": {"alter": [0, 15], "risikobeitrag": True}, "j": {"alter": [16, 20], "risikobeitrag": True}}
    rows = pd.concat([statistik(600, 600, 600, ages=[5], insured=300), statistik(900, 900, 900, ages=[18])])
    bases = {"2024-01-01": {"kopfschaeden": {0: 500, 16: 1000}}}
    done = run(
        tariff(tmp_path, {"af": {"zusammen": ["k", "j"]}}, einheiten=units, grundlagen=bases, tables={"s.csv": rows})
    )
    # (180,000 + 90,000) / (150,000 + 100,000)
    assert [done.kennzahlen(f"af/{unit}")["faktor_leistungen"] for unit in units] == pytest.approx([1.08, 1.08])


def test_small_care_tariff_follows_the_association(run, tmp_path):
    ratios = {"pflegedauer": 1.02, "pflegehaeufigkeit": 0.95, "pflegekosten": 1.3}
    chapters = {"klein": {"pflegestatistik": ratios}, "ohne": {}, "gross": {"versicherte_personen": 10000}}
    done = run(tariff(tmp_path, chapters, art="pflegetagegeld"))
    assert done.statuses("§ 15 Abs. 5 KVAV") == ["erfuellt", "verletzt", "erfuellt"]
    assert done.kennzahlen("klein/e")["faktor_leistungen"] == 0.95  # costs per day do not count for Tagegeld
    assert [done.kennzahlen(f"{key}/e")["angesprungen_leistungen"] for key in ("klein", "gross")] == [False, True]


def test_later_bases_need_a_stichtag():
    t = Tariff(Path("t.yaml"), "T", "T", {}, {date(2024, 1, 1): {}, date(2026, 1, 1): {}})
    with pytest.raises(InputError, match="stichtag"):
        af.verlange_stichtag(t, date(2025, 12, 31), None)


def test_a_swiss_tariff_has_its_own_threshold_and_a_unit_without_claims_is_passed_over(run, tmp_path):
    units = {"k": {"alter": [0, 20], "risikobeitrag": True}, "e": {"alter": [21, 100]}}
    done = run(tariff(tmp_path, {"af": {"schwelle": 0.35, "stuetzfaktor": 2}}, einheiten=units, waehrung="CHF"))
    figures = done.kennzahlen("af/e")
    assert (figures["faktor_leistungen"], figures["angesprungen_leistungen"]) == (pytest.approx(1.3), False)
    assert done.json("befunde.json") == []
    assert "keine Zeilen dieser Einheit" in done.text
    assert "bleiben unbeachtet" in done.text
