"""Most expected values are pocket calculations on three ages without interest, decrements or loadings.

With claims of G, 2G and 3G at 60, 61 and 62, someone who entered at 60 pays 2G a year and holds G at 61 and at 62;
someone who entered at 61 pays 2.5G and holds G/2 at 62.
"""

import json
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from cells import run_cells
from hypothesis import given
from support import drawn_bases, make_bases, statuses

import pkvlib as pkv
from pkvlib.kvav import praemien, uebertragung, uebertragungsgrenze, uebertragungspraemie
from pkvlib.kvav.bestand import Bestand
from pkvlib.kvav.uebertragung import Fall
from pkvlib.model import InputError, Tariff, Unit

TAG = date(2026, 1, 1)


def bases(claims, **given):
    return make_bases(60, 62, grundkopfschaden=claims, profil=[1, 2, 3], sicherheitszuschlag=0.0, **given)


def tariff(g=None, since=date(2009, 1, 1), **facts):
    return Tariff(Path("t.yaml"), "T", "T", {"e": Unit("e", range(60, 63))}, {since: {"e": g}}, **facts)


def contracts(**columns):
    v = pd.DataFrame({"alter": 62, "geburtsjahr": 1947, "monatsbeitrag": 200.0, "eintrittsalter": 60} | columns)
    for name in columns.keys() & {"beginn", "altvertrag_wechsel"}:
        v[name] = pd.to_datetime(v[name])
    return Bestand.aus(v.assign(vertrag=[f"V{n}" for n in range(len(v))]), tariff(), tariff().unit("e"))


def without(v, column):
    return Bestand(v.ages, v.columns, v.angaben.drop(columns=column))


def part(v, g, **facts):
    return uebertragung.Teil(tariff(g, **facts), "e", g, v, np.arange(len(v)))


def test_cases_outside_the_basistarif():
    v = contracts(
        beginn=["2009-01-01", "2008-12-31", "2008-12-31", "2008-12-31", "2008-12-31"],
        alter=[54, 54, 54, 55, 55],
        altvertrag_wechsel=[None, None, "2011-01-01", None, "2011-01-01"],
    )
    new, none, since, basis = Fall.NEUVERTRAG, Fall.OHNE_WERT, Fall.SEIT_DEM_WECHSEL, Fall.IN_DEN_BASISTARIF
    assert uebertragung.faelle(v, tariff(basistarif=False), TAG, False).tolist() == [new, none, since, none, since]
    assert uebertragung.faelle(v, tariff(basistarif=False), TAG, True).tolist() == [new, none, since, basis, basis]


def test_cases_in_the_basistarif():
    v = contracts(
        beginn=["2000-01-01", "2000-01-01", "2020-01-01", "2020-01-01"],
        altvertrag_wechsel=["2024-07-01", "2024-07-02", None, "2009-03-01"],
        dritter_versicherer=[False, False, False, True],
    )
    t, new, since = tariff(basistarif=True), Fall.NEUVERTRAG, Fall.SEIT_DEM_WECHSEL
    assert uebertragung.faelle(v, t, TAG, True).tolist() == [Fall.ZUM_DRITTEN, since, new, new]
    assert uebertragung.faelle(v, t, TAG, False).tolist() == [since, since, new, new]
    with pytest.raises(InputError, match=r"'V0' and 2 more.*Add altvertrag_wechsel"):
        uebertragung.faelle(without(v, "altvertrag_wechsel"), t, TAG, True)


def test_acquisition_costs_are_spread_over_five_years():
    v = contracts(alter=[60, 62, 62, 62], eintrittsalter=[60, 60, 61, 5])
    assert uebertragung.zillmerausgleich(part(v, bases(1200, zillmermonate=[3, 2, 0]))) == pytest.approx(
        [600, 360, 320, 360]
    )


def test_zillmerung_leaves_a_value_brought_in_whole():
    # With 900 brought in and three Zillmer months, B = (7,200 − 900)/(3 − 1/4), and V = 900 − B/4 at entry.
    b = 6300 / 2.75 / 12
    teil = part(contracts(alter=[60, 61], monatsbeitrag=b, mitgebrachter_wert=900.0), bases(1200, zillmermonate=3))
    V, M = uebertragung.rueckstellung_bei_kuendigung(teil), uebertragung.mitgebrachter_wert(teil)
    assert V[0] == pytest.approx(900 - 3 * b)
    assert M.tolist() == [900, 600]
    assert uebertragung.uebertragungswert(np.zeros(2), M, V, np.array([-100.0, 50.0])).tolist() == [900, 650]


def test_the_creditable_age_is_read_from_the_premiums_of_2009():
    # New business paid 200, 250 and 300.
    v = contracts(
        monatsbeitrag_2009=[150, 249.99, 250, 900, 900, np.nan, np.nan],
        geburtsjahr=[1947, 1947, 1947, 1947, 1948, 2000, 1947],
        anrechenbares_alter=[np.nan] * 6 + [61],
    )
    everyone = np.ones(7, bool)
    assert uebertragungsgrenze.anrechenbares_alter([part(v, bases(1200))], everyone).tolist() == [
        60,
        60,
        61,
        62,
        61,
        60,
        61,
    ]
    with pytest.raises(InputError, match="needs the bases in force on 2009-01-08"):
        uebertragungsgrenze.anrechenbares_alter([part(v, bases(1200), since=date(2009, 1, 9))], everyone)
    with pytest.raises(InputError, match="'V6': § 14"):
        uebertragungsgrenze.anrechenbares_alter([part(without(v, "anrechenbares_alter"), bases(1200))], everyone)


def test_the_creditable_age_compares_the_sum_over_a_persons_tariffs():
    # Together, new business paid 300, 375 and 450. C did not hold the second tariff in 2009.
    first = part(contracts(person=["A", "B", "C"], monatsbeitrag_2009=240.0), bases(1200))
    other = contracts(person=["C", "X", "A"], monatsbeitrag_2009=[0, 999, 135])
    second = uebertragung.weiterer_teil(first, tariff(bases(600)), "e", bases(600), other)
    assert uebertragungsgrenze.anrechenbares_alter([first, second], np.ones(3, bool)).tolist() == [61, 60, 60]


def test_each_case_has_its_own_bases_for_the_cap():
    t = Tariff(
        Path("b.yaml"),
        "B",
        "B",
        {"e": Unit("e", range(60, 63))},
        {date(2009, 1, 1): {"e": bases(550)}, date(2025, 1, 1): {"e": bases(1000, zillmermonate=6)}},
    )
    fall = np.array([Fall.NEUVERTRAG, Fall.IN_DEN_BASISTARIF, Fall.SEIT_DEM_WECHSEL])
    V = uebertragungsgrenze.fiktive_rueckstellung(
        contracts(alter=[62] * 3), fall, np.full(3, 60.0), t, t.unit("e"), TAG
    )
    assert V.tolist() == pytest.approx([3000 - 6000 / 2.5, 1650 - 3300 / 2.75, 3000 - 12 * 166.67])


def test_persons_must_be_unambiguous():
    g = bases(1200)
    with pytest.raises(InputError, match="needs the column person"):
        uebertragung.weiterer_teil(part(contracts(person=["A"]), g), tariff(), "e", g, contracts(alter=[62]))
    with pytest.raises(InputError, match="'V0' and 1 more: the person has several rows"):
        uebertragung.weiterer_teil(
            part(contracts(person=["A", "B", "A"]), g), tariff(), "e", g, contracts(person=["A"])
        )
    with pytest.raises(InputError, match="geburtsjahr differs"):
        uebertragung.weiterer_teil(
            part(contracts(person=["A"]), g), tariff(), "e", g, contracts(person=["A"], geburtsjahr=1950)
        )


def test_financing_a_capped_value():
    # A tenth leaves with the cap of 120 after the first and the second year: 12 + 0.8·12.
    g = bases(1200, stornotafel=0.2, uebertritt=0.1, zuschlag_relativ=0.1, zillmermonate=[2.352, 0, 0])
    teil = uebertragungspraemie.praemienteil(g, uebertragungspraemie.barwert(g, bases(120)))
    assert teil.barwert.tolist() == pytest.approx([21.6, 6, 0])
    assert teil.bruttopraemie[60] == pytest.approx(21.6 / (2.44 * 0.9 - 0.196))


def test_financing_covers_further_tariffs():
    # A level tariff builds no reserve, but the one beside it holds 600 after entry at 60 and 300 after entry at 61.
    g = make_bases(60, 62, stornotafel=0.2, uebertritt=0.1)
    assert not uebertragungspraemie.barwert(g, bases(120)).round(9).any()
    assert uebertragungspraemie.barwert(g, bases(120), [bases(600)]).tolist() == pytest.approx([21.6, 6, 0])


@given(drawn_bases(last=70))
def test_taking_the_whole_reserve_along_costs_as_much_as_not_lapsing(g):
    g = g.replace(zillmermonate=0 * g.profil, uebertritt=0.4 * g.stornotafel)
    no_cap = make_bases(21, 70, grundkopfschaden=1e9, profil=np.arange(50) + 1)
    extra = uebertragungspraemie.praemienteil(g, uebertragungspraemie.barwert(g, no_cap)).bruttopraemie
    with_, lapsing = (
        praemien.praemienstaffel(g.replace(stornotafel=k * g.stornotafel)).bruttopraemie for k in (0.6, 1)
    )
    assert extra.tolist() == pytest.approx((with_ - lapsing).tolist(), abs=1e-6)


def test_moves_are_among_the_lapses():
    with pytest.raises(InputError, match="uebertritt is above stornotafel at age 61"):
        uebertragungspraemie.barwert(bases(1200, stornotafel=0.1, uebertritt=[0.1, 0.2, 0]), bases(120))


def keys(name, claims, more=None, unit="erwachsene", children=False, **facts):
    adults = {"grundkopfschaden": claims, "profil": {60: 1, 61: 2, 62: 3}, "sterbetafel": 0, "stornotafel": 0}
    units, sets = {unit: {"alter": [60, 62]}}, {unit: adults | (more or {})}
    if children:
        units["kinder"], sets["kinder"] = {"alter": [0, 20], "risikobeitrag": True}, {"kopfschaeden": 600}
    grundlagen = {"2009-01-01": {"rechnungszins": 0, "sicherheitszuschlag": 0, "einheiten": sets}}
    return {"tarif": name, "einheiten": units, "grundlagen": grundlagen} | facts


def cancel(tarif, rows, unit=None, **parameters):
    return pkv.Uebertragungswert(tarif, unit, stichtag=TAG, vertraege=rows, **parameters).berechne()


def shown(tarif, rows, **parameters):
    return run_cells("uebertragungswert", tarif | {"daten": {"vertraege": rows}}, stichtag=TAG, **parameters)


def values(result, column="uebertragungswert"):
    return result.vertraege[column].to_dict()


ONE = pd.DataFrame({"vertrag": ["A"], "person": "a", "geburtsjahr": 1965, "eintrittsalter": 60, "monatsbeitrag": 200})
WITHOUT_A_VALUE = ["krankentagegeld", "krankenhaustagegeld", "kurtagegeld", "kurkosten"]
WITHOUT_A_VALUE += ["pflegetagegeld", "pflegekosten", "pflege_gefoerdert"]
MAIN, BASIS = keys("haupt", 1200), keys("basis", 1500)


def test_one_cap_for_each_person_in_any_order_of_rows():
    own = pd.DataFrame({"vertrag": list("ABCDE"), "person": list("abcde"), "monatsbeitrag": [200, 275, 300, 200, 200]})
    own = own.assign(zuschlagsrueckstellung=10, fiktive_rueckstellung=[None, None, None, 700, None])
    other = pd.DataFrame(
        {"vertrag": list("1234"), "person": list("xcba"), "monatsbeitrag": 100, "zuschlagsrueckstellung": 5}
    )
    own, other = (each.assign(geburtsjahr=1965, eintrittsalter=60) for each in (own, other))
    basis, results = {"basistarif": keys("basis", 1500, unit="alle"), "basiseinheit": "alle"}, []
    for order in (1, -1):
        further = [keys("zahn", 600, daten={"vertraege": other[::order]})]
        results.append(cancel(MAIN, own[::order], weitere_tarife=further, **basis))
    # The reserves are 1,200, −600, −1,200, 1,200 and 1,200, with 600 in the further tariff; the cap is 1,500.
    assert values(results[0]) == values(results[1]) == {"A": 1515, "B": 15, "C": 15, "D": 710, "E": 1210}
    assert results[0].kennzahlen == results[1].kennzahlen
    assert statuses(results[0], "§ 10 Abs. 2 KVAV") == ["nicht_geprueft"]
    text = shown(MAIN, own, weitere_tarife=further, **basis).text
    assert "alle Verträge gelten als ab 2009 geschlossen" in text
    assert "Aus zahn umfasst die Rechnung 3 Verträge derselben Personen" in text
    assert "Für 1 Vertrag stammt sie aus den Vertragsdaten" in text
    assert "begrenzt ihn für 2 Verträge" in text


def test_old_contracts_children_and_financing():
    rows = pd.DataFrame({"vertrag": ["neu", "nie", "seither", "kind"], "geburtsjahr": [1964, 1964, 1964, 2020]})
    rows = rows.assign(
        beginn=["2024-01-01", "2000-01-01", "2000-01-01", "2020-01-01"], eintrittsalter=[60, 5, 60, None]
    )
    rows = rows.assign(monatsbeitrag=200, zuschlagsrueckstellung=[50, 50, 50, 0])
    rows.loc[2, ["altvertrag_rueckstellung", "altvertrag_zuschlagsrueckstellung"]] = 700, 20
    rows["altvertrag_wechsel"] = [None, None, "2025-01-01", None]
    tarif = keys("haupt", 1200, {"stornotafel": 0.2, "uebertritt": 0.1}, children=True, basistarif=False)
    basis = keys("basis", 120)
    adults, children = (cancel(tarif, rows, unit, basistarif=basis) for unit in tarif["einheiten"])
    assert values(adults) == {"neu": 50 + 120, "nie": 0, "seither": 30 + 60}
    assert adults.faelle.uebertragungswert.to_dict() == {"neuvertrag": 170, "seit_dem_wechsel": 90, "ohne_wert": 0}
    assert values(children) == {"kind": 0}
    assert "Risikobeitrag" in children.ausgelassen
    assert adults.finanzierung.barwert.tolist() == pytest.approx([21.6, 6, 0])
    assert adults.befunde.set_index("fundstelle").status.to_dict() == dict.fromkeys(
        ["§ 10 Abs. 2 KVAV", "§ 14 Abs. 1 Satz 1 und 2 KVAV", "§ 14 Abs. 4 Satz 1 KVAV"], "erfuellt"
    )

    once, twice = (shown(tarif, rows, basistarif=basis, twice=each) for each in (False, True))
    assert "beträgt zusammen 260,00 €" in once.text
    assert (twice.blocks, twice.files) == (once.blocks, once.files)
    for column in ("altvertrag_rueckstellung", "altvertrag_zuschlagsrueckstellung"):
        with pytest.raises(InputError, match=rf"'seither': § 14\(4\) KVAV needs {column}"):
            cancel(tarif, rows.drop(columns=column), basistarif=basis)


def test_leaving_the_basistarif():
    rows = pd.DataFrame({"vertrag": ["frei", "zu_frueh"], "altvertrag_wechsel": ["2024-01-01", "2025-01-01"]})
    rows = rows.assign(geburtsjahr=1964, eintrittsalter=60, monatsbeitrag=200, beginn="2000-01-01")
    rows = rows.assign(altvertrag_rueckstellung=900)
    result = cancel(keys("basis", 1200, basistarif=True), rows, in_basistarif=True)
    assert values(result) == {"frei": 1200, "zu_frueh": 300}
    assert values(result, "zuschlagssenkung") == {"frei": 0, "zu_frueh": 900}


def test_compulsory_care_insurance_hands_over_the_reserve():
    rows = pd.DataFrame({"vertrag": list("ABC"), "monatsbeitrag": [200, 320, 290], "mitgebrachter_wert": [0, 0, 900]})
    rows = rows.assign(geburtsjahr=1964, eintrittsalter=60, beginn="1995-01-01")
    result = cancel(keys("ppv", 1200, {"zillmermonate": 3}, art="pflegepflicht"), rows)
    assert values(result) == pytest.approx({"A": 1200, "B": 0, "C": 300})


@pytest.mark.parametrize(
    "facts",
    [
        {"waehrung": "CHF"},
        {"waehrung": "CHF", "art": "pflegepflicht"},
        *({"art": art, "substitutiv": True} for art in WITHOUT_A_VALUE),
        {"befristet": True},
        {"substitutiv": False},
        {"gkv_ergaenzung": True},
    ],
)
def test_other_kinds_of_tariff_have_no_transfer_value(facts):
    result = cancel(MAIN | facts, ONE)
    assert "nur die unbefristete deutsche Voll-" in result.ausgelassen
    assert result.vertraege.empty


def test_a_risk_premium_is_calculated_only_for_its_surcharge_reserve():
    tarif = keys("haupt", 1200, children=True)
    assert cancel(tarif, ONE, "kinder").ausgelassen == "Die Einheit hat keine Verträge."
    child = ONE.assign(geburtsjahr=2020, eintrittsalter=0, zuschlagsrueckstellung=40)
    assert values(cancel(tarif, child, "kinder")) == {"A": 40}


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"basistarif": None}, "needs the Basistarif"),
        ({"basistarif": BASIS | {"basistarif": False}}, "needs the Basistarif"),
        ({"basistarif": keys("basis", 120, children=True), "basiseinheit": "kinder"}, "lacks this age"),
        ({"weitere_tarife": [MAIN]}, "Name each of weitere_tarife once"),
        ({"weitere_tarife": [keys("zahn", 600)] * 2}, "Name each of weitere_tarife once"),
        ({"weitere_einheiten": {"zahn": "alle"}}, "use only their keys"),
        ({"weitere_tarife": [keys("zahn", 600, waehrung="CHF")]}, "mixes currencies"),
        ({"weitere_tarife": [keys("ppv", 600, art="pflegepflicht")]}, "compulsory care"),
    ],
)
def test_refusals(parameters, message):
    with pytest.raises(InputError, match=message):
        cancel(MAIN, ONE, **{"basistarif": BASIS} | parameters)


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (("rechnung.vorhandene_rueckstellung()", "rechnung.vorhandene_rueckstellung() / 2"), 600),
        (("+ rechnung.zillmerausgleich()", "- 500"), 700),
        (("rechnung.fiktives_eintrittsalter()", "rechnung.fiktives_eintrittsalter() + 1"), 0),
        (("rueckstellung(fiktives_eintrittsalter)", "rueckstellung(fiktives_eintrittsalter) - 700"), 800),
    ],
)
def test_editing_a_step_changes_report_and_result(edit, expected):
    edited = shown(MAIN, ONE, basistarif=BASIS, edit=edit)
    assert f"beträgt zusammen {expected},00 €" in edited.text
    assert json.loads(edited.files["kennzahlen.json"])["uebertragungswert"] == expected


def test_a_step_with_gaps_must_keep_the_rows():
    rechnung = pkv.Uebertragungswert(MAIN, stichtag=TAG, vertraege=ONE, basistarif=BASIS)
    with pytest.raises(InputError, match="fiktives_eintrittsalter needs the rows of"):
        rechnung.fiktive_rueckstellung(rechnung.fiktives_eintrittsalter()[:0])


def test_both_reserves_are_zero_past_the_last_age_of_the_bases():
    short = make_bases(60, 61, grundkopfschaden=1200, profil=[1, 2], sicherheitszuschlag=0.0)
    v, t = contracts(alter=[61, 62], monatsbeitrag=150.0), tariff(short)
    assert uebertragung.rueckstellung_bei_kuendigung(part(v, short)).tolist() == [600, 0]
    assert uebertragungsgrenze.fiktive_rueckstellung(
        v, np.zeros(2, int), np.full(2, 60.0), t, t.unit("e"), TAG
    ).tolist() == [600, 0]


def test_the_notlagentarif_is_not_said_to_have_a_value_of_zero():
    result = cancel(MAIN | {"notlagentarif": True, "substitutiv": True}, ONE)
    assert "ruhenden Vertrag" in result.ausgelassen
    assert result.vertraege.empty


@pytest.mark.parametrize(
    ("facts", "met", "unchecked"),
    [
        *(
            ({fact: True}, "14 Abs. 1", "10 Abs. 2, 146 Abs. 1, 14 Abs. 1, 204 Abs. 1")
            for fact in ("substitutiv", "unisex", "ausbildung", "endet_mit_ruhestand", "kosten_auf_eintrittspraemie")
        ),
        ({"basistarif": True}, "14 Abs. 1", "146 Abs. 1, 14 Abs. 1"),
        ({"art": "pflegepflicht"}, "14 Abs. 6", "148"),
    ],
)
def test_the_duties_of_each_kind_of_tariff(facts, met, unchecked):
    rows = ONE.assign(beginn="2025-01-01", zuschlagsrueckstellung=0)
    result = cancel(MAIN | facts, rows, basistarif=BASIS)
    rules = result.pruefliste.groupby("status").regel.agg(
        lambda each: ", ".join(rule[2:].rpartition(" ")[0] for rule in each)
    )
    assert rules.to_dict() == {"erfuellt": met, "nicht_geprueft": unchecked}
    assert values(result) == {"A": 1200}


@pytest.mark.parametrize(
    ("missing", "facts", "status"),
    [
        ("beginn", {}, "nicht_geprueft"),
        ("zuschlagsrueckstellung", {}, "nicht_geprueft"),
        ("zuschlagsrueckstellung", {"endet_mit_ruhestand": True}, "erfuellt"),
    ],
)
def test_a_value_that_rests_on_a_missing_column_is_not_checked(missing, facts, status):
    rows = ONE.assign(beginn="2025-01-01", zuschlagsrueckstellung=0).drop(columns=missing)
    assert statuses(cancel(MAIN | facts, rows, basistarif=BASIS), "§ 14 Abs. 1 KVAV") == [status]


def test_a_further_tariff_without_a_value_is_left_out():
    further = keys("zahn", 200, daten={"vertraege": ONE.assign(monatsbeitrag=25)})  # holds 1,000 − 24·25
    both, one = (
        cancel(MAIN, ONE, basistarif=keys("basis", 3000), weitere_tarife=[further | {"substitutiv": each}])
        for each in (True, False)
    )
    assert (values(both), statuses(both, "Weitere Tarife")) == ({"A": 1600}, [])
    assert (values(one), statuses(one, "Weitere Tarife")) == ({"A": 1200}, ["hinweis"])


def test_a_risk_premium_beside_a_reserve_has_the_cap_of_the_basistarif():
    training = MAIN | {"einheiten": {"erwachsene": {"alter": [60, 62], "risikobeitrag": True}}}
    rows = pd.concat([ONE, ONE.assign(vertrag="B", person="b")], ignore_index=True)
    further = {"weitere_tarife": [keys("zahn", 600, daten={"vertraege": ONE.assign(monatsbeitrag=100)})]}
    assert values(cancel(training, rows, basistarif=BASIS, **further)) == {"A": 600, "B": 0}
    assert values(cancel(training, rows, basistarif=keys("basis", 120), **further)) == {"A": 120, "B": 0}
    text = shown(training, rows, basistarif=keys("basis", 120), **further).text
    assert "Berechnet ist sie für 1 Vertrag" in text
    assert "begrenzt ihn für 1 Vertrag" in text
    assert "keinen Vertrag gebraucht" not in text
    assert "Für eine Einheit mit Risikobeitrag wird er nicht berechnet" in text


def test_only_contracts_under_paragraph_1_need_an_entry_age():
    rows = pd.DataFrame({"vertrag": ["alt", "neu"], "geburtsjahr": [1964, 1964], "monatsbeitrag": 200})
    rows = rows.assign(beginn=["2008-12-31", "2009-01-01"], mitgebrachter_wert=100)
    tarif = keys("haupt", 1200, {"zillmermonate": 3})
    assert values(cancel(tarif, rows[:1])) == {"alt": 0}
    with pytest.raises(InputError, match="contract 'neu': this calculation needs the original entry age"):
        cancel(tarif, rows, basistarif=BASIS)


def young(name, claims, rows=None, stand=None, **more):
    """The same three ages as 21 to 23, after a risk premium of 50 a month."""
    tarif = keys(name, claims, {"profil": {21: 1, 22: 2, 23: 3}} | more, children=True)
    tarif["einheiten"]["erwachsene"] = {"alter": [21, 23]}
    return tarif if rows is None else tarif | {"daten": {"vertraege": {"datei": rows, "stand": stand}}}


def test_contracts_of_all_tariffs_are_carried_from_their_stand():
    # Both were 20 on the stand: one has moved up this year, and the other, in the further tariff, last year.
    rows = pd.DataFrame({"vertrag": ["A", "B"], "person": ["a", "b"], "geburtsjahr": [2005, 2004]})
    own = rows.assign(monatsbeitrag=[50, 200], eintrittsalter=[0, 21])
    further = young("zahn", 600, rows.assign(monatsbeitrag=50, eintrittsalter=0), "2024-06-30")
    parameters = {"stichtag": TAG, "basistarif": young("basis", 3000), "weitere_tarife": [further]}
    tarif = young("haupt", 1200, own, "2025-06-30")
    assert values(pkv.Uebertragungswert(tarif, **parameters).berechne()) == {"A": 0, "B": 1200 + 600}
    text = run_cells("uebertragungswert", tarif, **parameters).text
    assert "Die Beiträge in zahn sind vom 30.06.2024 an planmäßig fortgeschrieben" in text
    assert "Für 2 Verträge endet der Risikobeitrag erst in diesem Jahr" in text


def test_someone_who_moves_up_has_no_reserve_from_zillmerung_or_rounding():
    rows = pd.DataFrame({"vertrag": ["A"], "geburtsjahr": 2005, "monatsbeitrag": 50})
    tarif = young("haupt", 1000, rows, "2025-06-30", zillmermonate=3)
    result = pkv.Uebertragungswert(tarif, stichtag=TAG, basistarif=young("basis", 3001)).berechne()
    amounts = result.vertraege.loc["A", ["rueckstellung", "angesetzte_rueckstellung", "uebertragungswert"]]
    assert amounts.tolist() == [0, 0, 0]


def test_a_part_of_the_portfolio_and_an_idle_parameter_are_named():
    statistik = pd.DataFrame({"jahr": [2025], "alter": 61, "bestand": 100, "schaden": 1000})
    tarif = MAIN | {"daten": {"vertraege": ONE, "statistik": statistik}}
    text = run_cells("uebertragungswert", tarif, stichtag=TAG, basistarif=BASIS, in_basistarif=True).text
    assert "Die Summen gelten nur für diese Verträge" in text
    assert "Ohne Wirkung in dieser Einheit: Parameter in_basistarif." in text


def test_a_risk_premium_adds_nothing_to_the_financing():
    g, risk = make_bases(60, 62, stornotafel=0.2, uebertritt=0.1), bases(600, risikobeitrag=True)
    assert not uebertragungspraemie.barwert(g, bases(120), [risk]).round(9).any()
    assert not uebertragungspraemie.barwert(bases(1200, stornotafel=0.2, uebertritt=0.1), risk).any()


@pytest.mark.parametrize(
    ("months", "beginn", "added", "status"),
    [
        ({"2024-01-01": 3, "2026-01-01": 0}, "2025-01-01", 480, "erfuellt"),  # 3·200·4/5
        ({"2024-01-01": 0, "2026-01-01": 3}, "2025-01-01", 0, "erfuellt"),
        ({"2024-01-01": 3, "2025-07-01": 1}, "2025-06-30", 480, "erfuellt"),
        ({"2024-01-01": 3, "2025-07-01": 1}, "2025-07-01", 160, "erfuellt"),
        ({"2024-01-01": 3, "2025-01-01": 1}, "2015-07-01", 160, "erfuellt"),  # insured before the entry age
        ({"2025-01-02": 3, "2026-01-01": 1}, "2025-01-01", 480, "nicht_geprueft"),
        ({"2024-01-01": None, "2026-01-01": 1}, "2025-01-01", 160, "nicht_geprueft"),  # only claims are given
    ],
)
def test_the_costs_spread_are_those_of_the_bases_at_entry(months, beginn, added, status):
    sets = {day: keys("", 1200, {"zillmermonate": each})["grundlagen"]["2009-01-01"] for day, each in months.items()}
    sets |= {day: {"kopfschaeden": 1200} for day, each in months.items() if each is None}
    rows = ONE.assign(beginn=beginn, zuschlagsrueckstellung=0, fiktive_rueckstellung=9999)
    result = cancel(MAIN | {"grundlagen": sets}, rows)
    assert values(result) == pytest.approx({"A": 1200 + added})
    assert statuses(result, "§ 14 Abs. 1 KVAV") == [status]


@pytest.mark.parametrize(("entry", "status"), [(2021, "erfuellt"), (2022, "nicht_geprueft")])
def test_after_five_years_the_bases_at_entry_are_not_needed(entry, status):
    tarif = keys("haupt", 1200, {"profil": 1, "zillmermonate": 3}) | {"einheiten": {"erwachsene": {"alter": [21, 62]}}}
    tarif["grundlagen"] = {"2025-01-01": tarif["grundlagen"]["2009-01-01"]}
    rows = ONE.assign(eintrittsalter=entry - 1965, beginn=f"{entry}-01-01", zuschlagsrueckstellung=0)
    assert statuses(cancel(tarif, rows.assign(fiktive_rueckstellung=0)), "§ 14 Abs. 1 KVAV") == [status]


@pytest.mark.parametrize(("born", "status"), [(1970, "erfuellt"), (1971, "nicht_geprueft")])
def test_a_value_that_turns_on_the_55th_birthday_is_not_checked(born, status):
    tarif = keys("haupt", 1200, {"profil": 1}) | {"einheiten": {"erwachsene": {"alter": [21, 62]}}}
    rows = ONE.assign(geburtsjahr=born, eintrittsalter=30, beginn="2001-01-01", zuschlagsrueckstellung=40)
    result = cancel(tarif, rows.assign(fiktive_rueckstellung=0), in_basistarif=True)
    assert (values(result), statuses(result, "§ 14 Abs. 2 KVAV")) == ({"A": 40}, [status])
