"""Expected values are pocket calculations, written out beside them."""

import numpy as np
import pandas as pd
import pytest
from cells import run_cells
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import statuses, write_tariff

from pkvlib import Ueberschuss
from pkvlib.inputs.plan import plan
from pkvlib.kvav import mindestzufuehrung as mz
from pkvlib.kvav import ueberzins
from pkvlib.model import InputError

YEARS = range(2017, 2021)


def series(*values):
    return pd.Series(values, dtype=float)


def test_the_mean_yield_is_net_income_over_mean_book_value():
    assert ueberzins.durchschnittszins(47, 5, 1300, 1500) == approx(42 / 1400)
    with pytest.raises(InputError, match="kapitalanlagen"):
        ueberzins.durchschnittszins(1, 0, 0, 0)


def test_each_technical_rate_has_its_own_excess_and_none_is_negative():
    assert ueberzins.gutschriftsatz(0.03, series(0.02, 0.03, 0.035)).tolist() == approx([0.009, 0, 0])


@pytest.mark.parametrize(("year", "share"), [(1999, 0.5), (2001, 0.52), (2024, 0.98), (2025, 1), (2040, 1)])
def test_the_direct_share_rises_by_two_points_a_year(year, share):
    assert ueberzins.direktanteil(year) == share


def test_the_surcharge_reserve_is_credited_in_full_up_to_and_including_65():
    arguments = series(0.01, 0.01), 0.9, series(1000, 1000), series(200, 200), series(65, 66)
    assert ueberzins.direktgutschrift(*arguments).tolist() == approx([9 + 2, 9 + 1.8])
    assert ueberzins.rest(*arguments).tolist() == approx([1, 1 + 0.2])


def test_the_measure_takes_the_reserve_from_65_and_the_surcharge_reserve_from_66():
    measure = ueberzins.massstab(series(100, 100, 100, -50), series(7, 7, 7, 7), series(64, 65, 66, 70))
    assert measure.tolist() == [0, 100, 107, 7]


def test_a_birth_after_the_year_is_refused():
    with pytest.raises(InputError, match="geburtsjahr 2021"):
        ueberzins.alter(pd.Series([1980, 2021]), 2020)


def test_one_surcharge_column_without_the_other_is_refused():
    with pytest.raises(InputError, match="both"):
        ueberzins.zuschlagsrueckstellungen(pd.DataFrame({"zuschlagsrueckstellung": [1.0]}))


def test_the_credit_of_a_tariff_that_ends_goes_to_the_others_or_lowers_the_premium():
    """a shares 12 as 100 to 300; b has no reserve and shares 6 equally; c has only tariffs that end."""
    person = pd.Series(list("aaabbbcc"))
    ends = pd.Series([1, 0, 0, 1, 0, 0, 1, 1], dtype=bool)
    result = ueberzins.umbuchung(series(12, 1, 3, 6, 0, 0, 5, 2), series(900, 100, 300, 50, 0, 0, 40, 9), person, ends)
    assert result.umbuchung.tolist() == approx([-12, 3, 9, -6, 3, 3, 0, 0])
    assert result.praemienermaessigung.tolist() == [0, 0, 0, 0, 0, 0, 5, 2]


@pytest.mark.parametrize(("named", "message"), [(["B"], "names B"), (["A"], "column person")])
def test_tariffs_that_end_must_exist_and_need_persons(named, message):
    with pytest.raises(InputError, match=message):
        ueberzins.endende_vertraege(pd.DataFrame({"tarif": ["A"]}), named)


RESTS = pd.DataFrame(
    {
        "tarif": ["A1", "A2", "B", "B", "B"],
        "gruppenvertrag": [None, None, None, "alt", "jung"],
        "rest": [10.0, 20, 30, 7, 4],
        "massstab": [100.0, 200, 100, 5000, 0],
    }
)


def test_the_rest_goes_by_the_measure_with_merged_tariffs_and_groups_apart():
    """60 is shared as 300 to 100. One group keeps its 7; the other has no one of 65 for its 4."""
    result = ueberzins.restbetraege(RESTS, {"A": ["A1", "A2"]}).set_index(["gruppenvertrag", "tarif"])
    assert result.restbetrag.to_dict() == approx({("", "A"): 45, ("", "B"): 15, ("alt", "B"): 7, ("jung", "B"): 0})
    assert result.unverteilt.tolist() == [0, 0, 0, 4]


@pytest.mark.parametrize(
    ("groups", "message"),
    [({"A": ["A9"]}, "names A9"), ({"A": ["A1"], "C": ["A1"]}, "more than once"), ({"B": ["A1", "A2"]}, "Rename")],
)
def test_wrong_tariff_groups_are_refused(groups, message):
    with pytest.raises(InputError, match=message):
        ueberzins.restbetraege(RESTS, groups)


MEASURE = pd.Series({"A": 500.0, "B": 100, "C": 300, "D": 600, "JUNG": 0})


def test_an_amount_that_cannot_be_used_goes_to_like_tariffs_and_else_to_all():
    """A's 40 go to B and C as 100 to 300. D is like A only, which cannot use its 8 either."""
    unusable = {"A": {"betrag": 40, "gleichartig": ["B", "C", "D"]}, "D": {"betrag": 8, "gleichartig": ["A"]}}
    moved = ueberzins.umverteilung(MEASURE, unusable).to_numpy().tolist()
    assert moved == [["A", "B", 4, 10], ["A", "C", 4, 30], ["D", "B", 5, 2], ["D", "C", 5, 6]]


@pytest.mark.parametrize(
    ("tarif", "alike", "message"), [("X", [], "names X"), ("A", ["Y"], "names Y"), ("A", ["JUNG"], "no one of 65")]
)
def test_an_amount_without_a_source_or_a_receiver_is_refused(tarif, alike, message):
    with pytest.raises(InputError, match=message):
        ueberzins.umverteilung(MEASURE, {tarif: {"betrag": 1, "gleichartig": alike}})


@given(st.integers(0, 2**32 - 1), st.integers(2000, 2026), st.integers(1, 40))
def test_the_parts_add_up_to_the_whole(seed, year, n):
    random = np.random.default_rng(seed)
    R, Z, closing = (pd.Series(random.uniform(-2e3, 1e4, n)).clip(lower=0) for _ in range(3))
    age, person = pd.Series(random.integers(55, 70, n)), pd.Series(random.integers(0, 15, n))
    e, s = pd.Series(random.choice([0, 0.004, 0.01], n)), ueberzins.direktanteil(year)
    v = pd.DataFrame({"tarif": random.choice(list("ABC"), n), "gruppenvertrag": random.choice([None, "g"], n)})
    D = ueberzins.direktgutschrift(e, s, R, Z, age)
    moved = ueberzins.umbuchung(D, R, person, v.tarif == "C")
    v = v.assign(rest=ueberzins.rest(e, s, R, Z, age), massstab=ueberzins.massstab(closing, Z, age))
    shared = ueberzins.restbetraege(v, {})
    assert moved.umbuchung.groupby(person).sum().abs().max() < 1e-9
    assert D.sum() + shared.restbetrag.sum() + shared.unverteilt.sum() == approx((e * (R + Z)).sum())


def test_the_minimum_allocation_of_each_kind_of_business():
    figures = {"a1": 1000, "a3": 200, "b1": 150, "b3": 50, "a2": 300, "a4": 100, "b4": 30}
    minimum = mz.mindestzufuehrungen(figures, gutschrift=120).mindestzufuehrung
    assert minimum.to_dict() == approx({"kranken": 800 - 120, "pflegepflicht": 240, "gefoerdert": 80 - 30})


def test_a_loss_or_a_large_credit_leaves_no_minimum():
    figures = {"a1": 100, "a3": 0, "b1": 0, "b3": 0, "a2": -300, "a4": None, "b4": None}
    assert mz.mindestzufuehrungen(figures, 81).mindestzufuehrung.to_dict() == {"kranken": 0, "pflegepflicht": 0}


def test_incomplete_figures_are_refused():
    figures = {"a1": 100, "a3": 0, "b1": 0, "b3": 0}
    with pytest.raises(InputError, match="a4 and b4"):
        mz.mindestzufuehrungen(figures | {"a4": 1}, 0)
    with pytest.raises(InputError, match="pflegepflicht"):
        mz.mit_zufuehrung(mz.mindestzufuehrungen(figures, 0), {"pflegepflicht": 1})
    with pytest.raises(InputError, match="2018 to 2021"):
        mz.bedeckung(solvency(1, 1, 1, 1), 2021)


def uses(*rfb):
    """Of a sum of 100, 30 and the given amount are used."""
    fixed = {"c1": 10, "c2": 50, "c3": 5, "c4": 15, "c6": 20, "gutschrift": 15, "rfb_pflegepflicht": 5}
    return {year: fixed | {"rfb": each, "gewinnruecklagen": 10} for year, each in zip(YEARS, rfb, strict=True)}


def solvency(*own_funds):
    return {year: {"eigenmittel": each, "anforderung": 100} for year, each in zip(YEARS, own_funds, strict=True)}


@pytest.mark.parametrize(
    ("own_funds", "rfb", "all_to_reserves", "limit", "most"),
    [
        ((150, 160, 170, 140), (60, 60, 60, 60), None, 160, 20),  # the mean cover binds; exactly 90 % is enough
        ((300, 300, 300, 190), (60, 60, 60, 60), None, 200, 10),  # twice the requirement binds
        ((200, 200, 200, 110), (60, 60, 60, 60), None, 200, 70),  # not more than the minimum itself
        ((150, 160, 170, 165), (60, 60, 60, 60), None, 160, 0),  # already above the limit
        ((150, 160, 170, 140), (59, 70, 70, 70), True, 160, 0),  # one earlier year at 89 %
        ((150, 160, 170, 140), (70, 70, 70, 59), True, 160, 0),  # the year itself at 89 %
        ((120, 120, 120, 99), (0, 0, 0, 0), True, 120, 21),  # paragraph 5 needs no quota
        ((120, 120, 120, 100), (0, 0, 0, 0), True, 120, 0),  # the requirement is just covered
        ((120, 120, 120, 99), (0, 0, 0, 0), False, 120, 0),
        ((120, 120, 120, 99), (0, 0, 0, 0), None, 120, None),
    ],
)
def test_whether_and_how_far_the_minimum_may_be_lowered(own_funds, rfb, all_to_reserves, limit, most):
    cover, quotas = mz.bedeckung(solvency(*own_funds), 2020), mz.verwendungsquoten(uses(*rfb), 2020)
    result = mz.verminderung(70, cover, quotas, all_to_reserves)
    assert (result.grenzbetrag, result.hoechstbetrag) == approx((limit, most))
    assert result.deckt((most or 21) + 0.01) is False


CONTRACTS = pd.DataFrame(
    [
        ("01", "p", "A", None, 1950, 10_000, 11_000),
        ("02", "q", "B", None, 1980, 4_000, 5_000),
        ("03", "q", "ENDET", None, 1980, 1_000, 900),
        ("04", "r", "ENDET", None, 1990, 2_000, 2_100),
        ("05", "s", "A", "Werk", 1985, 3_000, 3_500),
        ("06", "t", "B", None, 1999, -500, -100),
    ],
    columns=["vertrag", "person", "tarif", "gruppenvertrag", "geburtsjahr", "rueckstellung_vorjahr", "rueckstellung"],
).assign(rechnungszins=0.02)
ACCOUNTS = {
    "geschaeftsjahr": 2020,
    "kapitalertraege": 35,
    "kapitalaufwendungen": 5,
    "kapitalanlagen_vorjahr": 900,
    "kapitalanlagen": 1100,
}


def company(folder, contracts=CONTRACTS, **keys):
    return write_tariff(folder, tables={"r.csv": contracts}, daten={"rueckstellungen": "r.csv"}, **keys)


def calculate(contracts=CONTRACTS, **parameters):
    return Ueberschuss({"tarif": "TEST"}, rueckstellungen=contracts, **ACCOUNTS | parameters).berechne()


def show(contracts=CONTRACTS, edit=None, **parameters):
    keys = {"tarif": "TEST", "daten": {"rueckstellungen": contracts}}
    return run_cells("ueberschuss", keys, edit=edit, **ACCOUNTS | parameters)


# e = 0.9 · (3 % − 2 %) on 20,000 is 180, of which 90 % is direct. The minimum is 0.8 · 300 − 180 = 60.
SURPLUS = {"nachweisung_231": {"a1": 300, "a3": 0, "b1": 0, "b3": 0, "a2": 10}}
SHORT = SURPLUS | {"zufuehrung": {"kranken": 45}}


def test_the_method_from_contracts_to_findings():
    result = calculate(
        **SHORT,
        solvabilitaet=solvency(150, 160, 170, 140),
        verwendung=uses(60, 60, 60, 60),
        aufsicht_unterrichtet=True,
        nicht_verwendbar={"ENDET": {"betrag": 7, "gleichartig": []}},
        endet_mit_65=["ENDET"],
        tarifgruppen={"AB": ["A", "B"]},
    )
    assert result.vertraege.direktgutschrift.tolist() == approx([81, 32.4, 8.1, 16.2, 24.3, 0])
    assert result.vertraege.zuschreibung.tolist() == approx([81, 32.4 + 8.1, 0, 0, 24.3, 0])
    assert result.bestandsgruppen.loc[0.02].tolist() == approx([180, 162, 18, 20_000, 0.01])
    assert result.tarife.restbetrag.to_dict() == approx({"AB": 15.3, "ENDET": 0})
    assert result.gruppenvertraege.unverteilt.to_dict() == approx({("Werk", "AB"): 2.7})
    assert result.umverteilung.reset_index().to_numpy().tolist() == [["ENDET", "AB", 5, 7]]
    assert result.abstimmung.betrag.tolist() == approx([145.8, 16.2, 15.3, 0, 2.7, 180, 180, 0], abs=1e-9)
    assert (result.kennzahlen["mindestzufuehrung"], result.kennzahlen["hoechste_verminderung"]) == approx((60, 20))
    assert statuses(result, "§ 22 Abs. 1 KVAV") == ["erfuellt"]
    assert statuses(result, "§ 22 Abs. 2 KVAV") == ["nicht_geprueft"]
    assert statuses(result, "§ 22 Abs. 4 Satz 3 KVAV") == ["verletzt"]  # 10 go to the reserves, but 15 are short
    assert statuses(result, "§ 22 Abs. 7 KVAV") == ["erfuellt"]
    assert statuses(result, "§ 21 Abs. 1 KVAV") == ["hinweis"]


def test_a_shortfall_without_a_ground_is_a_breach():
    result = calculate(**SURPLUS, zufuehrung={"kranken": 45, "pflegepflicht": 8})
    assert dict(zip(result.befunde.regel, result.befunde.status, strict=True)) == {
        "§ 21 Abs. 1 KVAV": "hinweis",
        "§ 22 Abs. 1 KVAV": "verletzt",
        "§ 22 Abs. 2 KVAV": "erfuellt",
        "§ 22 Abs. 3 KVAV": "nicht_geprueft",
        "§ 22 Abs. 7 KVAV": "nicht_geprueft",
    }


@pytest.mark.parametrize(
    ("own_funds", "stated", "status", "sentence"),
    [
        (140, {}, "nicht_geprueft", "so betrüge die höchste Verminderung 20,00 €"),  # up to the mean cover of 160
        (140, {"verwendung": uses(59, 60, 60, 60)}, "verletzt", "dürfen nicht vermindert werden"),
        (165, {}, "verletzt", "bleibt kein Raum"),
        (99, {"ueberschuss_in_ruecklagen": True}, "erfuellt", "um bis zu 61,00 € vermindert"),
    ],
)
def test_a_shortfall_is_judged_by_the_room_for_lowering(own_funds, stated, status, sentence):
    shown = show(**SHORT, **stated, solvabilitaet=solvency(150, 160, 170, own_funds), aufsicht_unterrichtet=False)
    assert sentence in shown.text
    assert statuses(shown.variables["ergebnis"], "§ 22 Abs. 1 KVAV") == [status]
    assert statuses(shown.variables["ergebnis"], "§ 22 Abs. 7 KVAV") == ["verletzt"]


def test_a_year_without_excess_interest_is_calculated_once_for_all_units():
    units = {"kinder": {"alter": [0, 20], "risikobeitrag": True}, "erwachsene": {"alter": [21, 100]}}
    stated = ACCOUNTS | {"kapitalaufwendungen": 235, "geschaeftsjahr": 2015}
    stated["rueckstellungen"] = CONTRACTS.drop(columns=["person", "gruppenvertrag"])
    children, result = (Ueberschuss({"tarif": "TEST", "einheiten": units}, unit, **stated).berechne() for unit in units)
    figures = result.kennzahlen
    assert (figures["durchschnittszins"], figures["gutschrift"], figures["mindestzufuehrung"]) == (-0.2, 0, None)
    assert len(result.vertraege) == 6
    assert [name for name, *_ in result.tabellen()] == ["vertraege", "bestandsgruppen", "tarife", "abstimmung"]
    assert "einmal für das ganze Unternehmen" in children.ausgelassen
    assert not children.kennzahlen
    assert statuses(result, "§ 22 Abs. 1 KVAV") == ["nicht_geprueft"]
    assert statuses(result, "§ 27 Abs. 6 KVAV") == statuses(result, "§ 19 Abs. 1 KVAV") == ["hinweis"]


def test_a_swiss_company_is_passed_over():
    result = Ueberschuss({"tarif": "TEST", "waehrung": "CHF"}, rueckstellungen=CONTRACTS, **ACCOUNTS).berechne()
    assert "nicht für Schweizer Unternehmen" in result.ausgelassen
    assert result.pruefliste.empty


def test_from_2025_the_whole_credit_is_direct():
    text = show(geschaeftsjahr=2025).text
    assert "sind 180,00 € für 2025 gutzuschreiben, davon 180,00 € direkt" in text
    assert "kein Rest zu verteilen" in text
    assert "Restbetrag nach Tarifen" not in text


@pytest.mark.parametrize(
    ("stated", "message"),
    [
        ({"zufuehrung": {"kranken": 1}}, "Add nachweisung_231"),
        ({"solvabilitaet": solvency(1, 1, 1, 1)}, "Add nachweisung_231"),
        (SURPLUS | {"verwendung": uses(1, 1, 1, 1)}, "Add solvabilitaet"),
        ({"nachweisung_231": {"a1": 300}}, "a3"),
    ],
)
def test_figures_without_those_that_they_need_are_refused(stated, message):
    with pytest.raises(InputError, match=message):
        calculate(**stated)


def test_a_changed_step_changes_the_report():
    """At 4 %, the credit is 0.9 · 2 % · 20,000 = 360, which leaves no minimum of the 240."""
    shown = show(**SURPLUS, edit=("= rechnung.durchschnittszins()", "= 0.04"))
    assert "von 4,0000 % sind 360,00 € für 2020 gutzuschreiben, davon 324,00 € direkt" in shown.text
    result = shown.variables["ergebnis"]
    assert result.vertraege.zuschreibung["01"] == approx(162)
    assert result.kennzahlen["mindestzufuehrung"] == 0


def test_the_reconciliation_shows_a_part_that_was_changed_alone():
    shown = show(edit=("rest = rechnung.rest", "rest = 2 * rechnung.rest"))
    assert "Differenz 18,00" in shown.text


@pytest.mark.parametrize(
    ("contracts", "message"),
    [(CONTRACTS.assign(rechnungszins=1), "beyond 9 %"), (CONTRACTS.iloc[[0, 1, 0]], "repeated")],
)
def test_bad_contracts_are_refused(tmp_path, contracts, message):
    with pytest.raises(InputError, match=message):
        plan(company(tmp_path, contracts, berichte={"ueberschuss": ACCOUNTS}))


@pytest.mark.parametrize(
    ("kind", "paragraph", "minimum"), [("kranken", 1, 60), ("pflegepflicht", 2, 8), ("gefoerdert", 3, 13)]
)
@pytest.mark.parametrize(("missing", "status"), [(0, "erfuellt"), (0.01, "verletzt")])
def test_each_minimum_holds_to_the_cent(kind, paragraph, minimum, missing, status):
    figures = SURPLUS["nachweisung_231"] | {"a4": 20, "b4": 3}
    result = calculate(nachweisung_231=figures, zufuehrung={kind: minimum - missing})
    expected = [[status if each == paragraph else "nicht_geprueft"] for each in (1, 2, 3)]
    assert [statuses(result, f"§ 22 Abs. {each} KVAV") for each in (1, 2, 3)] == expected


@pytest.mark.parametrize(
    ("allocated", "own_funds", "stated", "expected"),
    [
        (50, 140, {"verwendung": uses(60, 60, 60, 60)}, ["erfuellt"]),  # 10 are short, and 10 go to the reserves
        (49.99, 140, {"verwendung": uses(60, 60, 60, 60)}, ["verletzt"]),
        (45, 150, {"verwendung": uses(60, 60, 60, 60)}, ["erfuellt"]),  # only 10 of the 15 are a lawful lowering
        (50, 140, {}, ["nicht_geprueft"]),
        (60, 140, {"verwendung": uses(60, 60, 60, 60)}, []),  # nothing is short
        (50, 140, {"verwendung": uses(59, 60, 60, 60)}, []),  # the quota is missed
        (50, 160, {"verwendung": uses(60, 60, 60, 60)}, []),  # own funds are at their limit
        (45, 99, {"verwendung": uses(60, 60, 60, 60), "ueberschuss_in_ruecklagen": True}, []),  # paragraph 5
    ],
)
def test_reserves_are_due_only_for_a_lowering_under_paragraph_4(allocated, own_funds, stated, expected):
    solvent = solvency(150, 160, 170, own_funds)
    result = calculate(**SURPLUS, zufuehrung={"kranken": allocated}, solvabilitaet=solvent, **stated)
    assert statuses(result, "§ 22 Abs. 4 Satz 3 KVAV") == expected


@pytest.mark.parametrize(("care", "said"), [({}, True), ({"pflegepflicht": 8}, False)])
def test_a_lowering_is_lawful_only_if_the_unstated_allocations_suffice(care, said):
    lawful = {"solvabilitaet": solvency(150, 160, 170, 140), "verwendung": uses(60, 60, 60, 60)}
    result = calculate(**SURPLUS, **lawful, zufuehrung={"kranken": 50} | care)
    assert ("Das setzt voraus" in " ".join(result.befunde.text)) == said


@pytest.mark.parametrize(("year", "status", "warnings"), [(2015, "nicht_geprueft", 1), (2016, "verletzt", 0)])
def test_section_22_is_judged_from_2016(year, status, warnings):
    result = calculate(**SHORT, geschaeftsjahr=year)
    assert statuses(result, "§ 22 Abs. 1 KVAV") == [status]
    assert len(statuses(result, "§ 27 Abs. 6 KVAV")) == warnings
    assert bool(result.offene_pflichten) == (not warnings)


@pytest.mark.parametrize(("income", "expected"), [(155, []), (156, ["hinweis"])])
def test_a_yield_beyond_15_per_cent_is_doubted(income, expected):
    assert statuses(calculate(kapitalertraege=income), "§ 19 Abs. 1 KVAV") == expected


@pytest.mark.parametrize("name", ["aufsicht_unterrichtet", "ueberschuss_in_ruecklagen"])
def test_a_parameter_without_effect_is_mentioned(name):
    assert "unbeachtet" in show(**{name: True}).text
    assert "unbeachtet" not in show(**SHORT, **{name: True}, solvabilitaet=solvency(150, 160, 170, 99)).text


def solvent_until(year):
    years = range(year - 3, year + 1)
    return SURPLUS | {
        "geschaeftsjahr": year,
        "solvabilitaet": dict(zip(years, solvency(1, 1, 1, 1).values(), strict=True)),
    }


@pytest.mark.parametrize(
    ("provision", "applies", "does_not"),
    [
        ("§ 150 Abs. 3 Satz 3 VAG", {"geschaeftsjahr": 2030}, {"geschaeftsjahr": 2029}),  # the oldest turns 80
        ("§ 150 Abs. 4 Satz 1 VAG", {"geschaeftsjahr": 2027}, {"geschaeftsjahr": 2028}),  # the last rest is of 2024
        ("§ 20 Abs. 2 Satz 2 KVAV", {"endet_mit_65": ["ENDET"]}, {}),
        ("§ 21 Abs. 1 Satz 4 und 5 KVAV", {"nicht_verwendbar": {"B": {"betrag": 1, "gleichartig": []}}}, {}),
        ("§ 21 Abs. 2 KVAV", {"geschaeftsjahr": 2024}, {"geschaeftsjahr": 2025}),
        ("§ 21 Abs. 3 Satz 2 KVAV", {}, {"contracts": CONTRACTS.drop(columns="gruppenvertrag")}),
        ("§ 22 Abs. 6 Satz 1 und 2 KVAV", solvent_until(2020), {}),
        ("§ 27 Abs. 5 KVAV", solvent_until(2018), solvent_until(2019)),
    ],
)
def test_the_checklist_has_the_duties_that_apply(provision, applies, does_not):
    assert provision in calculate(**applies).pruefliste.fundstelle.tolist()
    assert provision not in calculate(**does_not).pruefliste.fundstelle.tolist()


NO_CREDIT = ["krankentagegeld", "krankenhaustagegeld", "kurtagegeld", "pflegepflicht"]
CREDIT = ["krankheitskosten", "kurkosten", "pflegetagegeld", "pflegekosten", "pflege_gefoerdert"]
FACTS = ["substitutiv", "befristet", "endet_mit_ruhestand", "notlagentarif", "ausbildung", "unisex", "basistarif"]
FACTS += ["standardtarif_berechtigt", "kosten_auf_eintrittspraemie", "gkv_ergaenzung"]


@pytest.mark.parametrize(
    "facts", [{"art": art} for art in NO_CREDIT + CREDIT] + [{fact: True} for fact in FACTS], ids=str
)
def test_the_companys_result_is_the_same_in_the_file_of_any_tariff(facts):
    result = Ueberschuss({"tarif": "TEST"} | facts, rueckstellungen=CONTRACTS, **ACCOUNTS | SHORT).berechne()
    assert result.kennzahlen["gutschrift"] == approx(180)
    assert statuses(result, "§ 22 Abs. 1 KVAV") == ["verletzt"]
    assert statuses(result, "§ 150 Abs. 1 VAG") == ["hinweis"] * (facts.get("art") in NO_CREDIT)


def test_parts_that_no_longer_add_up_are_a_warning():
    assert "Abstimmung geht nicht auf" not in run_cells("ueberschuss").text
    step = "abstimmung = rechnung.abstimmung(bestandsgruppen,"
    edit = (step, step.replace("bestandsgruppen,", "bestandsgruppen.assign(gutschrift=0.0),"))
    assert "Abstimmung geht nicht auf" in run_cells("ueberschuss", edit=edit).text
