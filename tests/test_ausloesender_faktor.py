import json
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from cells import run_cells
from hypothesis import given
from hypothesis import strategies as st
from support import make_bases, statuses

import pkvlib as pkv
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


RISING = statistik(900, 1000, 1100)  # on its way to 1,300
UNITS = {"k": {"alter": [0, 20], "risikobeitrag": True}, "e": {"alter": [21, 100]}}
NO_ADULT_CLAIMS = {"grundkopfschaden": 1, "profil": {20: 1, 21: 0}, "rechnungszins": 0, "sterbetafel": 0}
FACTS = (
    *("substitutiv", "befristet", "endet_mit_ruhestand", "notlagentarif", "ausbildung", "standardtarif_berechtigt"),
    *("kosten_auf_eintrittspraemie", "unisex", "basistarif", "gkv_ergaenzung"),
)
CARE = {"pflegedauer": 1.02, "pflegehaeufigkeit": 0.95, "pflegekosten": 1.3}


def tariff(rows=RISING, bases=None, **keys):
    grundlagen = {"2024-01-01": {"kopfschaeden": 1000} | (bases or {})}
    return {"tarif": "T", "einheiten": {"e": UNITS["e"]}, "grundlagen": grundlagen, "daten": {"statistik": rows}} | keys


def trigger(tarif, unit=None, **parameters):
    return pkv.AusloesenderFaktor(tarif, unit, **parameters).berechne()


def test_conversions_support_and_deadlines():
    july = tariff(beobachtungsbeginn=7)
    support = tariff(statistik(2000, 2020, 2040), einheiten={"gross": {"alter": [21, 100]}})
    converted = trigger(
        july, leistungsfaktoren={2023: 1.1}, selektion={2025: "12 %"}, schwelle=0.2, vorgelegt_am="01.11.2026"
    )
    supported = trigger(july, stuetztarif=support, stuetzeinheit="gross", stuetzfaktor=0.5)
    tables = trigger(july, externe_tafeln={2022: 500, 2023: 510, 2024: 520}, stuetzfaktor=2)
    results = converted, supported, tables

    assert converted.grundkopfschaeden.grundkopfschaden.tolist() == pytest.approx([990, 1000, 1250])
    factors = [each.kennzahlen["faktor_leistungen"] for each in results]
    assert factors == pytest.approx([(1.5 * 260 + 1080) / 1000, 1.04, 1.1])
    assert supported.vergleich.quote.tolist() == pytest.approx([0.9, 1, 1.1])  # the unit's own claims
    assert tables.kennzahlen["frist_gegenueberstellung"] == date(2026, 10, 31)
    assert tables.kennzahlen["frist_herleitung"] == date(2027, 6, 30)
    assert [statuses(each, "§ 17 Abs. 1 KVAV") for each in results] == [
        ["verletzt"],
        ["nicht_geprueft"],
        ["nicht_geprueft"],
    ]
    assert statuses(converted, "§ 155 Abs. 3 VAG") == ["verletzt", "hinweis"]
    assert [statuses(each, "§ 16 KVAV") for each in results] == [["nicht_geprueft"]] * 3
    assert statuses(trigger(july, vorgelegt_am="31.10.2026"), "§ 17 Abs. 1 KVAV") == ["erfuellt"]


def test_a_support_that_ends_early_is_named_and_extended():
    tables = {2022: 500, 2023: 510, 2024: 520, 2026: 9999}
    text = run_cells("ausloesender_faktor", tariff(), externe_tafeln=tables, stuetzfaktor=2).text
    assert "die Reihe der Tafeln von 2022 bis 2024; der Stützfaktor beträgt 2." in text
    assert "Die Stütze endet mit dem Jahr 2024" in text
    assert "Zum 30.06.2027 sind Leistungen von 110.000 € erforderlich; kalkuliert sind 100.000 €." in text


def test_letztes_jahr_leaves_later_periods_out():
    result = trigger(tariff(statistik(900, 1000, 1100, 5000)), letztes_jahr=2024)
    assert result.kennzahlen["erforderliche_leistungen"] == pytest.approx(130_000)
    assert result.vergleich.index.tolist() == [2022, 2023, 2024]


def test_children_and_youths_as_one_unit():
    units = {"k": {"alter": [0, 15], "risikobeitrag": True}, "j": {"alter": [16, 20], "risikobeitrag": True}}
    rows = pd.concat([statistik(600, 600, 600, ages=[5], insured=300), statistik(900, 900, 900, ages=[18])])
    tarif = tariff(rows, {"kopfschaeden": {0: 500, 16: 1000}}, einheiten=units)
    results = [trigger(tarif, unit, zusammen=["k", "j"], aktuelle_sterbetafel=0) for unit in units]
    # (180,000 + 90,000) / (150,000 + 100,000)
    assert [each.kennzahlen["faktor_leistungen"] for each in results] == pytest.approx([1.08, 1.08])
    assert all(each.sterblichkeit.empty and not statuses(each, "§ 16 KVAV") for each in results)


def test_small_care_tariff_follows_the_association():
    few = {"versicherte_personen": 9999}
    options = few | {"pflegestatistik": CARE}, few, {"versicherte_personen": 10000}
    small, without, large = results = [trigger(tariff(art="pflegetagegeld"), **each) for each in options]
    assert [statuses(each, "§ 15 Abs. 5 KVAV") for each in results] == [["erfuellt"], ["verletzt"], ["erfuellt"]]
    assert small.kennzahlen["faktor_leistungen"] == 0.95  # costs per day do not count for Tagegeld
    assert [each.kennzahlen["angesprungen_leistungen"] for each in results] == [False, None, True]
    assert [each.kennzahlen["pflegestatistik"] for each in (small, without, large)] == [True, False, False]
    assert trigger(tariff(art="pflegekosten"), pflegestatistik=CARE).kennzahlen["faktor_leistungen"] == 1.3


def test_mortality_trips_on_the_highest_mean():
    rows, bases = statistik(1000, 1000, 1000, ages=[44]), {"rechnungszins": 0, "sterbetafel": 0.5}
    result = trigger(tariff(rows, bases, einheiten={"e": {"alter": [44, 46]}}), aktuelle_sterbetafel=0)
    assert result.sterblichkeit.quotient.tolist() == pytest.approx([3 / 1.75, 2 / 1.5, 1])
    assert result.kennzahlen["faktor_sterblichkeit"] == pytest.approx((3 / 1.75 + 2 / 1.5) / 2)
    assert result.kennzahlen["angesprungen_sterblichkeit"] is True
    assert statuses(result, "§ 155 Abs. 4 VAG") == ["hinweis"]


@pytest.mark.parametrize(
    ("tarif", "parameters", "message"),
    [
        (tariff(), {"letztes_jahr": 2026}, "no rows of the unit e for the last period"),
        (tariff(), {"letztes_jahr": 2020}, "no rows of the unit e for the last period"),
        (tariff(), {"stuetztarif": tariff()}, "a stuetzfaktor above 0"),
        (tariff(), {"stuetztarif": tariff(), "externe_tafeln": {2025: 1}, "stuetzfaktor": 1}, "either stuetztarif or"),
        (tariff(), {"zusammen": ["e"]}, "only children and youths"),
        (tariff(), {"selektion": {2020: 0.1}}, "has no year 2020"),
        (tariff(), {"pflegestatistik": CARE}, "only for German voluntary care"),
        (tariff(art="pflegekosten"), {"pflegestatistik": CARE | {"pflegekosten": None}}, "pflegestatistik needs"),
        (tariff(), {"vorgelegt_am": "2025-12-31"}, "not after the last period"),
        (tariff(grundlagen={"2026-01-01": {"kopfschaeden": 1000}}), {}, "Say with the parameter stichtag"),
        (
            tariff(
                statistik(1, 1, 1, ages=[20]),
                grundlagen={"2024-01-01": NO_ADULT_CLAIMS},
                einheiten={"e": {"alter": [20, 22]}},
            ),
            {"aktuelle_sterbetafel": 0},
            "no Kopfschäden at the ages that § 16",
        ),
    ],
)
def test_bad_input_is_refused(tarif, parameters, message):
    with pytest.raises(InputError, match=message):
        trigger(tarif, **parameters)


def test_later_bases_need_a_stichtag():
    t = Tariff(Path("t.yaml"), "T", "T", {}, {date(2024, 1, 1): {}, date(2026, 1, 1): {}})
    with pytest.raises(InputError, match="stichtag"):
        af.verlange_stichtag(t, date(2025, 12, 31), None)


def test_a_swiss_tariff_has_its_own_threshold_and_a_unit_without_claims_is_passed_over():
    swiss = tariff(einheiten=UNITS, waehrung="CHF")
    result = trigger(swiss, schwelle=0.35, stuetzfaktor=2)
    figures = result.kennzahlen
    assert (figures["faktor_leistungen"], figures["angesprungen_leistungen"]) == (pytest.approx(1.3), False)
    assert result.befunde.empty
    assert trigger(swiss).befunde[["regel", "status"]].to_numpy().tolist() == [["Schwellenwert", "hinweis"]]
    assert "keine Zeilen dieser Einheit" in run_cells("ausloesender_faktor", swiss, einheit="k").text
    assert "bleiben unbeachtet" in run_cells("ausloesender_faktor", swiss, stuetzfaktor=2).text


def test_editing_a_step_changes_report_and_result():
    """Claims of 720, 800 and 880 lead to 1,040."""
    assert "Der Faktor 1,3000" in run_cells("ausloesender_faktor", tariff()).text
    shown = run_cells("ausloesender_faktor", tariff(), edit=("jahre.umrechnung * jahre.netto", "0.8 * jahre.netto"))
    assert "Der Faktor 1,0400 bedeutet eine Abweichung von +4,00 %; die Schwelle von 10 % ist nicht" in shown.text
    assert json.loads(shown.files["kennzahlen.json"])["faktor_leistungen"] == pytest.approx(1.04)
    assert shown.variables["ergebnis"].vergleich.quote.tolist() == pytest.approx([0.72, 0.8, 0.88])


@pytest.mark.parametrize(
    ("claims", "trips", "words"),
    [
        (1050, False, ""),
        (1051, True, "dürfen überprüft"),
        (949, True, "dürfen überprüft"),
        (1100, True, "dürfen überprüft"),
        (1101, True, "müssen überprüft"),
    ],
)
def test_two_thresholds_say_may_and_must(claims, trips, words):
    result = trigger(tariff(statistik(claims, claims, claims)), kann_schwelle="5 %")
    warnings = result.befunde.text[result.befunde.status == "hinweis"].tolist()
    assert result.kennzahlen["angesprungen_leistungen"] is trips
    assert [words in each for each in warnings] == [True] * trips


def test_the_threshold_for_may_is_the_lower_one():
    with pytest.raises(InputError, match="must be below schwelle"):
        trigger(tariff(), schwelle=0.05, kann_schwelle=0.05)


@pytest.mark.parametrize(("schwelle", "status"), [(0.1, "erfuellt"), (0.1001, "verletzt"), (0.35, "verletzt")])
def test_the_cap_of_the_vag_holds_for_compulsory_care(schwelle, status):
    result = trigger(tariff(art="pflegepflicht"), schwelle=schwelle)
    assert statuses(result, "§ 155 Abs. 3 VAG") == ["erfuellt", status, "hinweis"]  # compared, threshold, factor


def provisions(result):
    return set(result.pruefliste.fundstelle)


@pytest.mark.parametrize(
    ("facts", "care", "trips"),
    [
        *(({"art": art}, [], True) for art in ("krankheitskosten", "krankentagegeld", "krankenhaustagegeld")),
        *(({"art": art}, [], True) for art in ("kurtagegeld", "kurkosten", "pflegepflicht")),
        ({"art": "pflegekosten"}, ["erfuellt"], True),
        ({"art": "pflege_gefoerdert"}, ["erfuellt"], True),
        ({"art": "pflege_gefoerdert", "leistungseinheit": "1 €"}, ["nicht_geprueft"], None),
        ({"art": "pflegetagegeld"}, ["nicht_geprueft"], None),
        ({"art": "pflegetagegeld", "waehrung": "CHF"}, [], True),
        *(({fact: value}, [], True) for fact in FACTS for value in (True, False)),
    ],
    ids=str,
)
def test_every_kind_of_tariff(facts, care, trips):
    """The `bestand` is 10,000, of persons or of units of benefit."""
    result = trigger(tariff(statistik(900, 1000, 1100, insured=10_000), **facts))
    assert result.kennzahlen["faktor_leistungen"] == pytest.approx(1.3)
    assert result.kennzahlen["angesprungen_leistungen"] is trips
    assert statuses(result, "§ 15 Abs. 5 KVAV") == care
    assert result.befunde.gegenstand.str.contains("angesprungen").any() == bool(trips)
    assert "verletzt" not in set(result.befunde.status)
    laws = {each.split()[-1] for each in provisions(result)}
    assert laws == (set() if "waehrung" in facts else {"VAG"} if "pflegepflicht" in facts.values() else {"VAG", "KVAV"})


def test_a_factor_that_does_not_decide_is_not_said_to_trip():
    shown = run_cells("ausloesender_faktor", tariff(art="pflegetagegeld"), pflegestatistik=CARE)
    assert "Leistungen angesprungen offen" in shown.text
    assert "bleiben unbeachtet: pflegestatistik" in shown.text
    assert "überschritten" not in shown.text
    assert "Angesprungen_leistungen" not in str(shown.blocks)


YOUNG = {"k": {"alter": [0, 15], "risikobeitrag": True}, "j": {"alter": [16, 20], "risikobeitrag": True}}


def test_pooled_units_show_the_same_and_keep_their_own_grundkopfschaden():
    rows = pd.concat([statistik(600, 600, 600, ages=[5], insured=300), statistik(900, 900, 900, ages=[18])])
    tarif = tariff(rows, {"kopfschaeden": {0: 500, 16: 1000}}, einheiten=YOUNG)
    children, youths = (run_cells("ausloesender_faktor", tarif, einheit=each, zusammen=["k", "j"]) for each in YOUNG)
    assert children.text == youths.text
    assert "Beobachtete Schäden, gemeinsam beobachtet" in youths.text
    assert "540,00 € (K) und 1.080,00 € (J)" in youths.text
    result = youths.variables["ergebnis"]
    assert result.kennzahlen["extrapolierter_grundkopfschaden"] == pytest.approx(1080)
    assert result.grundkopfschaeden.grundkopfschaden.tolist() == pytest.approx([1080] * 3)


def test_a_unit_that_the_statistik_lacks_is_not_checked():
    tarif = tariff(statistik(600, 600, 600, ages=[5]), einheiten=YOUNG | {"e": UNITS["e"]})
    pooled = [statuses(trigger(tarif, each, zusammen=["k", "j"]), "§ 15 Abs. 1 KVAV") for each in "kje"]
    assert pooled == [["erfuellt"], ["nicht_geprueft"], ["nicht_geprueft"]]
    assert provisions(trigger(tarif, "e")) == {"§ 15 Abs. 1 Satz 1 KVAV", "§ 16 Abs. 1 Satz 1 KVAV"}
    assert trigger(tarif | {"waehrung": "CHF"}, "e").befunde.empty


@pytest.mark.parametrize(
    ("new", "found"),
    [
        ({"kopfschaeden": 1300}, []),
        ({"kopfschaeden": 1299.9}, ["hinweis"]),
        ({"kopfschaeden": {21: 1000, 50: 1600}}, []),  # a lower Grundkopfschaden, but the same claims
        ({"kopfschaeden": {21: 1400, 50: 1199}}, ["hinweis"]),  # and a higher one with less
    ],
)
def test_the_next_kopfschaeden_are_held_against_the_extrapolated_ones(new, found):
    sets = {"2024-01-01": {"kopfschaeden": 1000}, "2027-01-01": new, "2028-01-01": {"kopfschaeden": 1}}
    result = trigger(tariff(statistik(900, 1000, 1100, ages=[40, 60]), grundlagen=sets), stichtag="2026-04-30")
    assert statuses(result, "§ 2 Abs. 3 KVAV") == found


@pytest.mark.parametrize(("start", "status"), [("2025-12-31", "hinweis"), ("2026-01-01", "erfuellt")])
def test_bases_that_were_replaced_within_the_period_are_doubted(start, status):
    sets = {"2024-01-01": {"kopfschaeden": 1000}, start: {"kopfschaeden": 1300}}
    assert statuses(trigger(tariff(grundlagen=sets), stichtag="2024-01-01"), "§ 15 Abs. 3 KVAV") == [status]


@pytest.mark.parametrize(
    ("sexes", "columns", "art", "found"),
    [
        ("mw", {"schwangerschaft": 10}, "krankheitskosten", ["erfuellt"]),
        ("mw", {}, "krankheitskosten", ["nicht_geprueft"]),
        ("mw", {"mutterschutz": 10}, "krankentagegeld", ["nicht_geprueft"]),
        ("w", {"schwangerschaft": 10}, "krankheitskosten", ["nicht_geprueft"]),
        ("mw", {}, "pflegekosten", []),
    ],
)
def test_sharing_pregnancy_costs_is_claimed_only_with_its_data(sexes, columns, art, found):
    rows = pd.concat(RISING.assign(einheit=sex, **columns) for sex in sexes)
    units = {sex: UNITS["e"] | {"geschlecht": sex} for sex in "mw"}
    assert statuses(trigger(tariff(rows, einheiten=units, art=art), "w"), "§ 27 Abs. 4 KVAV") == found


def test_the_notes_on_a_supporting_tariffs_data_are_shown():
    support = tariff(pd.concat([RISING, statistik(-1, ages=[41])]))
    assert "gezählt" in run_cells("ausloesender_faktor", tariff(), stuetztarif=support, stuetzfaktor=1).text
    assert "gezählt" not in run_cells("ausloesender_faktor", tariff()).text
