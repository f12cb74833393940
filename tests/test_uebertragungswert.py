"""Most expected values are pocket calculations on three ages without interest, decrements or loadings.

With claims of G, 2G and 3G at 60, 61 and 62, someone who entered at 60 pays 2G a year and holds G at 61 and at 62;
someone who entered at 61 pays 2.5G and holds G/2 at 62.
"""

from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from support import drawn_bases, make_bases, write_tariff

from pkvlib.kvav import fiktive_rueckstellung as fiktiv
from pkvlib.kvav import praemien, uebertragungspraemie
from pkvlib.kvav import uebertragungswert as uw
from pkvlib.kvav.uebertragungswert import Fall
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
    return v.assign(vertrag=[f"V{n}" for n in range(len(v))])


def part(v, g, **facts):
    return uw.Teil(tariff(g, **facts), "e", g, v, np.arange(len(v)))


def test_cases_outside_the_basistarif():
    v = contracts(
        beginn=["2009-01-01", "2008-12-31", "2008-12-31", "2008-12-31", "2008-12-31"],
        alter=[54, 54, 54, 55, 55],
        altvertrag_wechsel=[None, None, "2011-01-01", None, "2011-01-01"],
    )
    new, none, since, basis = Fall.NEUVERTRAG, Fall.OHNE_WERT, Fall.SEIT_DEM_WECHSEL, Fall.IN_DEN_BASISTARIF
    assert uw.faelle(v, tariff(basistarif=False), TAG, False).tolist() == [new, none, since, none, since]
    assert uw.faelle(v, tariff(basistarif=False), TAG, True).tolist() == [new, none, since, basis, basis]


def test_cases_in_the_basistarif():
    v = contracts(
        beginn=["2000-01-01", "2000-01-01", "2020-01-01", "2020-01-01"],
        altvertrag_wechsel=["2024-07-01", "2024-07-02", None, "2009-03-01"],
        dritter_versicherer=[False, False, False, True],
    )
    t, new, since = tariff(basistarif=True), Fall.NEUVERTRAG, Fall.SEIT_DEM_WECHSEL
    assert uw.faelle(v, t, TAG, True).tolist() == [Fall.ZUM_DRITTEN, since, new, new]
    assert uw.faelle(v, t, TAG, False).tolist() == [since, since, new, new]
    with pytest.raises(InputError, match=r"'V0' and 2 more.*Add altvertrag_wechsel"):
        uw.faelle(v.drop(columns="altvertrag_wechsel"), t, TAG, True)


def test_acquisition_costs_are_spread_over_five_years():
    v = contracts(alter=[60, 62, 62, 62], eintrittsalter=[60, 60, 61, 5])
    assert uw.zillmerausgleich(part(v, bases(1200, zillmermonate=[3, 2, 0]))) == pytest.approx([600, 360, 320, 360])


def test_zillmerung_leaves_a_value_brought_in_whole():
    # With 900 brought in and three Zillmer months, B = (7,200 − 900)/(3 − 1/4), and V = 900 − B/4 at entry.
    b = 6300 / 2.75 / 12
    teil = part(contracts(alter=[60, 61], monatsbeitrag=b, mitgebrachter_wert=900.0), bases(1200, zillmermonate=3))
    V, M = uw.rueckstellung(teil), uw.mitgebrachter_wert(teil)
    assert V[0] == pytest.approx(900 - 3 * b)
    assert M.tolist() == [900, 600]
    assert uw.uebertragungswert(np.zeros(2), M, V, np.array([-100.0, 50.0])).tolist() == [900, 650]


def test_the_creditable_age_is_read_from_the_premiums_of_2009():
    # New business paid 200, 250 and 300.
    v = contracts(
        monatsbeitrag_2009=[150, 249.99, 250, 900, 900, np.nan, np.nan],
        geburtsjahr=[1947, 1947, 1947, 1947, 1948, 2000, 1947],
        anrechenbares_alter=[np.nan] * 6 + [61],
    )
    everyone = np.ones(7, bool)
    assert fiktiv.anrechenbares_alter([part(v, bases(1200))], everyone).tolist() == [60, 60, 61, 62, 61, 60, 61]
    with pytest.raises(InputError, match="needs the bases in force on 2009-01-08"):
        fiktiv.anrechenbares_alter([part(v, bases(1200), since=date(2009, 1, 9))], everyone)
    with pytest.raises(InputError, match="'V6': § 14"):
        fiktiv.anrechenbares_alter([part(v.drop(columns="anrechenbares_alter"), bases(1200))], everyone)


def test_the_creditable_age_compares_the_sum_over_a_persons_tariffs():
    # Together, new business paid 300, 375 and 450. C did not hold the second tariff in 2009.
    first = part(contracts(person=["A", "B", "C"], monatsbeitrag_2009=240.0), bases(1200))
    other = contracts(person=["C", "X", "A"], monatsbeitrag_2009=[0, 999, 135])
    second = uw.weiterer_teil(first, tariff(bases(600)), "e", bases(600), other)
    assert fiktiv.anrechenbares_alter([first, second], np.ones(3, bool)).tolist() == [61, 60, 60]


def test_each_case_has_its_own_bases_for_the_cap():
    t = Tariff(
        Path("b.yaml"),
        "B",
        "B",
        {"e": Unit("e", range(60, 63))},
        {date(2009, 1, 1): {"e": bases(550)}, date(2025, 1, 1): {"e": bases(1000, zillmermonate=6)}},
    )
    fall = np.array([Fall.NEUVERTRAG, Fall.IN_DEN_BASISTARIF, Fall.SEIT_DEM_WECHSEL])
    V = fiktiv.berechnet(contracts(alter=[62] * 3), fall, np.full(3, 60.0), t, t.unit("e"), TAG)
    assert V.tolist() == pytest.approx([3000 - 6000 / 2.5, 1650 - 3300 / 2.75, 3000 - 12 * 166.67])


def test_persons_must_be_unambiguous():
    g = bases(1200)
    with pytest.raises(InputError, match="needs the column person"):
        uw.weiterer_teil(part(contracts(person=["A"]), g), tariff(), "e", g, contracts(alter=[62]))
    with pytest.raises(InputError, match="'V0' and 1 more: the person has several rows"):
        uw.weiterer_teil(part(contracts(person=["A", "B", "A"]), g), tariff(), "e", g, contracts(person=["A"]))
    with pytest.raises(InputError, match="geburtsjahr differs"):
        uw.weiterer_teil(part(contracts(person=["A"]), g), tariff(), "e", g, contracts(person=["A"], geburtsjahr=1950))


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
    with_, without = (
        praemien.praemienstaffel(g.replace(stornotafel=k * g.stornotafel)).bruttopraemie for k in (0.6, 1)
    )
    assert extra.tolist() == pytest.approx((with_ - without).tolist(), abs=1e-6)


def test_moves_are_among_the_lapses():
    with pytest.raises(InputError, match="uebertritt is above stornotafel at age 61"):
        uebertragungspraemie.barwert(bases(1200, stornotafel=0.1, uebertritt=[0.1, 0.2, 0]), bases(120))


def write(folder, name, claims, rows=None, more=None, unit="erwachsene", **keys):
    adults = {"grundkopfschaden": claims, "profil": {60: 1, 61: 2, 62: 3}, "sterbetafel": 0, "stornotafel": 0}
    units, sets = {unit: {"alter": [60, 62]}}, {unit: adults | (more or {})}
    if rows is not None:
        keys |= {"tables": {f"{name}.csv": rows}, "daten": {"vertraege": f"{name}.csv"}}
        if rows.geburtsjahr.max() > 2005:
            units["kinder"], sets["kinder"] = {"alter": [0, 20], "risikobeitrag": True}, {"kopfschaeden": 600}
    grundlagen = {"2009-01-01": {"rechnungszins": 0, "sicherheitszuschlag": 0, "einheiten": sets}}
    return write_tariff(folder, f"{name}.yaml", tarif=name, einheiten=units, grundlagen=grundlagen, **keys)


def chapter(**parameters):
    return {"k": {"methode": "uebertragungswert", "stichtag": "2026-01-01", **parameters}}


def values(result, column="uebertragungswert", unit="erwachsene"):
    return result.table(f"k/{unit}/vertraege").set_index("vertrag")[column].to_dict()


def test_one_cap_for_each_person_in_any_order_of_rows(run, tmp_path):
    own = pd.DataFrame({"vertrag": list("ABCDE"), "person": list("abcde"), "monatsbeitrag": [200, 275, 300, 200, 200]})
    own = own.assign(zuschlagsrueckstellung=10, fiktive_rueckstellung=[None, None, None, 700, None])
    other = pd.DataFrame(
        {"vertrag": list("1234"), "person": list("xcba"), "monatsbeitrag": 100, "zuschlagsrueckstellung": 5}
    )
    own, other = (each.assign(geburtsjahr=1965, eintrittsalter=60) for each in (own, other))
    write(tmp_path, "basis", 1500, unit="alle")
    berichte = chapter(basistarif="basis.yaml", basiseinheit="alle", weitere_tarife=["zahn.yaml"])
    results = []
    for order in (1, -1):
        write(tmp_path, "zahn", 600, other[::order])
        results.append(run(write(tmp_path, "haupt", 1200, own[::order], berichte=berichte)))
    # The reserves are 1,200, −600, −1,200, 1,200 and 1,200, with 600 in the further tariff; the cap is 1,500.
    assert values(results[0]) == values(results[1]) == {"A": 1515, "B": 15, "C": 15, "D": 710, "E": 1210}
    assert results[0].kennzahlen("k/erwachsene") == results[1].kennzahlen("k/erwachsene")
    assert results[0].statuses("§ 10 Abs. 2 KVAV") == ["nicht_geprueft"]
    assert "alle Verträge gelten als ab 2009 geschlossen" in results[0].text


def test_old_contracts_children_and_financing(run, tmp_path):
    rows = pd.DataFrame({"vertrag": ["neu", "nie", "seither", "kind"], "geburtsjahr": [1964, 1964, 1964, 2020]})
    rows = rows.assign(
        beginn=["2024-01-01", "2000-01-01", "2000-01-01", "2020-01-01"], eintrittsalter=[60, 5, 60, None]
    )
    rows = rows.assign(monatsbeitrag=200, zuschlagsrueckstellung=[50, 50, 50, 0])
    rows.loc[2, ["altvertrag_rueckstellung", "altvertrag_zuschlagsrueckstellung"]] = 700, 20
    rows["altvertrag_wechsel"] = [None, None, "2025-01-01", None]
    write(tmp_path, "basis", 120)
    more, berichte = {"stornotafel": 0.2, "uebertritt": 0.1}, chapter(basistarif="basis.yaml")
    result = run(write(tmp_path, "haupt", 1200, rows, more, basistarif=False, berichte=berichte))
    assert values(result) == {"neu": 50 + 120, "nie": 0, "seither": 30 + 60}
    assert values(result, unit="kinder") == {"kind": 0}
    assert result.table("k/erwachsene/finanzierung").barwert.tolist() == pytest.approx([21.6, 6, 0])


def test_leaving_the_basistarif(run, tmp_path):
    rows = pd.DataFrame({"vertrag": ["frei", "zu_frueh"], "altvertrag_wechsel": ["2024-01-01", "2025-01-01"]})
    rows = rows.assign(geburtsjahr=1964, eintrittsalter=60, monatsbeitrag=200, beginn="2000-01-01")
    rows = rows.assign(altvertrag_rueckstellung=900)
    result = run(write(tmp_path, "basis", 1200, rows, basistarif=True, berichte=chapter(in_basistarif=True)))
    assert values(result) == {"frei": 1200, "zu_frueh": 300}
    assert values(result, "zuschlagssenkung") == {"frei": 0, "zu_frueh": 900}


def test_compulsory_care_insurance_hands_over_the_reserve(run, tmp_path):
    rows = pd.DataFrame({"vertrag": list("ABC"), "monatsbeitrag": [200, 320, 290], "mitgebrachter_wert": [0, 0, 900]})
    rows = rows.assign(geburtsjahr=1964, eintrittsalter=60, beginn="1995-01-01")
    result = run(write(tmp_path, "ppv", 1200, rows, {"zillmermonate": 3}, art="pflegepflicht", berichte=chapter()))
    assert values(result) == pytest.approx({"A": 1200, "B": 0, "C": 300})


def test_both_reserves_are_zero_past_the_last_age_of_the_bases():
    short = make_bases(60, 61, grundkopfschaden=1200, profil=[1, 2], sicherheitszuschlag=0.0)
    v, t = contracts(alter=[61, 62], monatsbeitrag=150.0), tariff(short)
    assert uw.rueckstellung(part(v, short)).tolist() == [600, 0]
    assert fiktiv.berechnet(v, np.zeros(2, int), np.full(2, 60.0), t, t.unit("e"), TAG).tolist() == [600, 0]
