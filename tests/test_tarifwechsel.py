"""Most expected values are pocket calculations on three ages without interest, decrements or loadings.

Old tariff: claims of 1,200, 2,400 and 3,600 at 60, 61 and 62, so b is 200, 250 and 300, and someone who entered at 60
holds 6,000 − 2·2,400 = 1,200 at 61. Target: half the claims, so b is 100, 125 and 150.
"""

from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from cells import run_cells
from hypothesis import given
from hypothesis import strategies as st
from support import ARTEN_UND_TATSACHEN, drawn_bases, make_bases, status, statuses

from pkvlib import Tarifwechsel, read_table
from pkvlib.kvav import altbestand, anrechnung, gleichartigkeit, praemien
from pkvlib.kvav.bestand import Bestand
from pkvlib.kvav.rechenwerte import Rechenwerte, vorhandene_rueckstellung
from pkvlib.model import InputError, Status, Tariff, Unit

TAG = date(2026, 1, 1)
MET, BREACHED, OPEN = Status.MET, Status.BREACHED, Status.NOT_CHECKED


def tariff(name="alt", **facts):
    return Tariff(Path(f"{name}.yaml"), name, name, facts.pop("einheiten", {}), **facts)


def bases(claims, **given):
    return make_bases(60, 62, grundkopfschaden=claims, profil=[1, 2, 3], sicherheitszuschlag=0.0, **given)


def contracts(art="krankheitskosten", **columns):
    v = pd.DataFrame({"alter": 61, "monatsbeitrag": 200.0, "eintrittsalter": 60} | columns)
    for name in columns.keys() & {"beginn", "altvertrag_wechsel", "herabsetzung_am"}:
        v[name] = pd.to_datetime(v[name])
    return Bestand.aus(v.assign(vertrag=[f"V{n}" for n in range(len(v))]), tariff(art=art), Unit("e"))


def insured(v, z, **facts):
    target = tariff("neu", **facts)
    return Rechenwerte.des_tarifs(target, z), v.versichert_in(target, z, np.ones(len(v)))


@pytest.mark.parametrize(
    ("old", "new", "teilstorno", "expected"),
    [
        ({"leistungsbereiche": ("ambulant", "zahn")}, {"leistungsbereiche": ("zahn", "ambulant")}, False, MET),
        ({"leistungsbereiche": ("ambulant", "zahn")}, {"leistungsbereiche": ("ambulant",)}, False, BREACHED),
        ({"leistungsbereiche": ("ambulant", "zahn")}, {"leistungsbereiche": ("ambulant",)}, True, MET),
        ({"leistungsbereiche": ("ambulant",)}, {"leistungsbereiche": ("ambulant", "zahn")}, True, BREACHED),
        ({"leistungsbereiche": ("ambulant",)}, {}, False, OPEN),
        ({"art": "pflegekosten"}, {"art": "pflegetagegeld"}, False, MET),
        ({"art": "krankentagegeld"}, {"art": "kurtagegeld"}, False, BREACHED),
    ],
)
def test_like_cover(old, new, teilstorno, expected):
    assert gleichartigkeit.pruefe_bereiche(tariff(**old), tariff(**new), teilstorno).status is expected


@pytest.mark.parametrize(
    ("one", "other", "expected"),
    [
        ({"substitutiv": True}, {"substitutiv": True}, MET),
        ({"gkv_ergaenzung": True}, {"gkv_ergaenzung": True}, MET),
        ({"gkv_ergaenzung": True}, {"substitutiv": True}, BREACHED),
        ({"substitutiv": False}, {"substitutiv": True}, OPEN),
        ({"art": "pflege_gefoerdert"}, {"art": "pflegetagegeld"}, BREACHED),
    ],
)
def test_exclusions_hold_in_both_directions(one, other, expected):
    for old, new in ((one, other), (other, one)):
        assert gleichartigkeit.pruefe_ausschluesse(tariff(**old), tariff(**new)).status is expected


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (True, {"unisex": False}, BREACHED),
        (True, {"einheiten": {"frauen": Unit("frauen", geschlecht="w")}}, BREACHED),
        (True, {}, OPEN),
        (None, {"unisex": False}, OPEN),
        (None, {"unisex": True}, MET),
        (False, {"unisex": False}, MET),
    ],
)
def test_no_way_back_from_unisex(old, new, expected):
    assert gleichartigkeit.pruefe_unisex(tariff(unisex=old), tariff(**new)).status is expected


def test_costs_count_only_where_the_premium_rises():
    v = contracts(alter=[61])
    V = vorhandene_rueckstellung(v, tariff(), bases(1200))
    assert V.tolist() == pytest.approx([1200])
    assert anrechnung.rechnerischer_beitrag(*insured(v, bases(600)), V, 0.5) == [75]  # (3,000 − 1,200)/2/12
    assert anrechnung.rechnerischer_beitrag(*insured(v, bases(2400)), V, 0.0) == [450]  # (12,000 − 1,200)/2/12
    assert anrechnung.rechnerischer_beitrag(*insured(v, bases(2400)), V, 0.5) == [533.33]  # (10,800 − 1,200)/1.5/12


def test_the_floor_is_the_lower_of_two_premiums():
    v, none = contracts(alter=[61]), np.zeros(1)
    falling = bases(600).replace(profil=pd.Series([3.0, 2.0, 1.0], [60, 61, 62]))
    assert anrechnung.untergrenze(*insured(v, bases(600)), np.array([60]), none) == [100]
    assert anrechnung.untergrenze(*insured(v, falling), np.array([60]), none) == [75]
    assert anrechnung.untergrenze(*insured(v, bases(600)), np.array([60]), none + 240) == [90]  # 240/2/12 less


@given(drawn_bases(), drawn_bases(), st.booleans(), st.booleans())
def test_reserve_and_credit_add_up_to_the_old_reserve(g, z, old_system, new_system):
    x, u = np.array([21, 30, 40, 55]), np.array([25, 60, 90, 55])
    v = contracts(
        alter=u, eintrittsalter=x, monatsbeitrag=1.1 * praemien.praemienstaffel(g).monatsbeitrag[x].to_numpy()
    )
    V = vorhandene_rueckstellung(v, tariff(kosten_auf_eintrittspraemie=old_system), g)
    werte, neu = insured(v, z, kosten_auf_eintrittspraemie=new_system)
    full = anrechnung.rechnerischer_beitrag(werte, neu, V, 0.0)
    b = np.maximum(full, anrechnung.untergrenze(werte, neu, x, np.zeros(4)))
    after = vorhandene_rueckstellung(v.neben(monatsbeitrag=b), tariff(kosten_auf_eintrittspraemie=new_system), z)
    half_a_cent = 12 * 0.00501 * praemien.rentenbarwert(z)[u].to_numpy()
    assert np.all(np.abs(after + werte.preis(neu, b, full) - V) <= half_a_cent)


def test_the_18_months_and_the_third_insurer():
    v = contracts(
        beginn=["2024-07-02", "2024-07-01", "2020-01-01", "2000-01-01", "2025-01-01", "2025-01-01", "2025-01-01"],
        altvertrag_wechsel=["2024-07-02", "2024-07-01", "2009-05-01", "2025-01-01", None, "2025-01-01", "2025-01-01"],
        dritter_versicherer=[False, False, True, False, False, False, False],
        altvertrag_rueckstellung=700.0,
    )
    V = np.array([1200, 1200, 1200, 1200, 1200, 500, -50.0])
    assert anrechnung.gesperrte_rueckstellung(v, tariff(basistarif=True), V, TAG).tolist() == [
        700,
        0,
        700,
        0,
        0,
        500,
        0,
    ]
    assert not anrechnung.gesperrte_rueckstellung(v, tariff(basistarif=False), V, TAG).any()
    with pytest.raises(InputError, match="Add basistarif: ja or nein"):
        anrechnung.gesperrte_rueckstellung(v, tariff(), V, TAG)
    with pytest.raises(InputError, match=r"'V0' and 3 more: .* Give altvertrag_rueckstellung"):
        without = contracts(**v.angaben.drop(columns="altvertrag_rueckstellung"))
        anrechnung.gesperrte_rueckstellung(without, tariff(basistarif=True), V, TAG)
    with pytest.raises(InputError, match="altvertrag_wechsel is after the stichtag"):
        anrechnung.gesperrte_rueckstellung(v, tariff(basistarif=True), V, date(2024, 12, 31))


def test_who_may_enter_the_basistarif():
    v = contracts(
        beginn=["2009-01-01", "2008-12-31", "2008-12-31", "2008-12-31"],
        alter=[54, 54, 55, 54],
        basistarif_berechtigt=[False, False, False, True],
    )
    assert altbestand.darf_in_basistarif(v, date(2009, 7, 1)).tolist() == [True, False, True, True]
    assert altbestand.darf_in_basistarif(v, date(2009, 6, 30)).all()


def test_shares_must_match_the_lost_areas():
    old, new = tariff(leistungsbereiche=("ambulant", "zahn", "kur")), tariff(leistungsbereiche=("ambulant",))
    g = bases(1200)
    with pytest.raises(InputError, match="they are: kur, zahn"):
        anrechnung.entfallender_anteil(old, new, g, {"zahn": 0.1 * g.profil})
    with pytest.raises(InputError, match="more than 100 % at age 62"):
        anrechnung.entfallender_anteil(old, new, g, {"zahn": 0.2 * g.profil, "kur": 0.2 * g.profil})


def test_amounts_of_tagegeld_must_be_comparable():
    old = tariff(art="krankentagegeld", leistungseinheit="1 € Tagegeld")
    with pytest.raises(InputError, match="Give umfang_neu"):
        anrechnung.neuer_umfang(contracts(old.art, umfang=[50]), old, replace(old, leistungseinheit="5 € Tagegeld"))
    with pytest.raises(InputError, match="cancellation"):
        anrechnung.neuer_umfang(contracts(old.art, umfang=[50], umfang_neu=0), old, old)


def test_the_other_unit_must_fit():
    men, other = Unit("maenner", geschlecht="m"), tariff("neu", einheiten={"frauen": Unit("frauen", geschlecht="w")})
    with pytest.raises(InputError, match="Set zieleinheit to one of: frauen"):
        gleichartigkeit.gegenstueck(tariff(), men, other, None, "zieleinheit")
    with pytest.raises(InputError, match="other sex"):
        gleichartigkeit.gegenstueck(tariff(), men, other, "frauen", "zieleinheit")
    with pytest.raises(InputError, match="is in CHF"):
        gleichartigkeit.gegenstueck(tariff(), men, replace(other, waehrung="CHF"), "frauen", "zieleinheit")


def keys(name, claims, children=None, last=62, **facts):
    adults = {"grundkopfschaden": claims, "profil": {60: 1, 61: 2, 62: 3}, "sterbetafel": 0, "stornotafel": 0}
    units, sets = {"erwachsene": {"alter": [60, last]}}, {"erwachsene": adults}
    if children:
        units["kinder"], sets["kinder"] = {"alter": [0, 20], "risikobeitrag": True}, {"kopfschaeden": children}
    grundlagen = {"2025-01-01": {"rechnungszins": 0, "sicherheitszuschlag": 0, "einheiten": sets}}
    return {"tarif": name, "einheiten": units, "grundlagen": grundlagen} | facts


def change(old, rows, einheit=None, **parameters):
    return Tarifwechsel(old, einheit, vertraege=rows, stichtag=TAG, **parameters).berechne()


def by_contract(result, *columns):
    return result.vertraege[list(columns or ("monatsbeitrag_neu", "gutschrift"))].T.to_dict("list")


ONE = pd.DataFrame({"vertrag": ["A"], "geburtsjahr": 1965, "eintrittsalter": 60, "monatsbeitrag": 200})


def test_only_those_up_to_21_may_lack_an_entry_age():
    rows = pd.DataFrame(
        {"vertrag": ["K", "A"], "geburtsjahr": [2006, 1965], "monatsbeitrag": 1, "eintrittsalter": None}
    )
    with pytest.raises(InputError, match=r"^[^\n]*row 2.*only those up to 21"):
        read_table(keys("alt", 1200, children=600, daten={"vertraege": rows}), "vertraege", stichtag=TAG)


def test_floor_children_and_findings():
    rows = pd.DataFrame({"vertrag": ["A", "B", "C", "K"], "geburtsjahr": [1965, 1965, 1965, 2020]})
    rows = rows.assign(eintrittsalter=[60, 61, 5, None], monatsbeitrag=[200, 250, 100, 49], umfang=7)
    new = keys("neu", 600, children=720, unisex=False, leistungsbereiche=["ambulant"])
    facts = {"unisex": True, "befristet": True, "basistarif": True, "leistungsbereiche": ["ambulant", "zahn"]}
    old = keys("alt", 1200, children=600, daten={"vertraege": rows}, **facts)
    result = change(old, rows, zieltarif=new, abschlusskosten=0.5)

    # C holds 3,600, which is 600 more than the target needs.
    assert by_contract(result) == {"A": [100, 600], "B": [125, 0], "C": [100, 3000]}
    without_floor = change(old, rows, zieltarif=new, untergrenze=False)
    assert by_contract(without_floor) == {"A": [75, 0], "B": [125, 0], "C": [0, 600]}
    assert by_contract(change(old, rows, "kinder", zieltarif=new, abschlusskosten=0.5)) == {"K": [60, 0]}
    assert statuses(result, "§ 204 Abs. 1 VVG") == statuses(result, "§ 12 Abs. 1 KVAV") == ["verletzt"]
    assert statuses(result, "§ 13 Abs. 2 KVAV") == ["nicht_geprueft"]
    assert "Die Untergrenze greift für 2 Verträge" in run_cells("tarifwechsel", old, zieltarif=new, stichtag=TAG).text


def test_a_changed_step_changes_the_report():
    """With half of the 1,200 credited, the premium is (3,000 − 600)/2/12."""
    given = {"zieltarif": keys("neu", 600), "stichtag": TAG, "untergrenze": False}
    edit = ("angerechnet = rueckstellung -", "angerechnet = rueckstellung / 2 -")
    shown = run_cells("tarifwechsel", keys("alt", 1200, daten={"vertraege": ONE}), edit=edit, **given)
    assert "nach dem Wechsel 100,00 €" in shown.text
    assert shown.variables["ergebnis"].kennzahlen["mittlerer_monatsbeitrag_neu"] == 100


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda each: each[each > 10**5], "all and in their order"),
        (lambda each: each.where(each < 0), "no number for some contracts"),
        (lambda each: [1, 2], "2 values for 1 contracts"),
    ],
)
def test_a_step_must_give_a_number_for_each_contract(spoil, message):
    rechnung = Tarifwechsel(keys("alt", 1200), vertraege=ONE, stichtag=TAG, zieltarif=keys("neu", 600))
    with pytest.raises(InputError, match=message):
        rechnung.beitrag_bei_voller_anrechnung(spoil(rechnung.vorhandene_rueckstellung()))


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({}, "needs the parameter zieltarif"),
        ({"zieltarif": keys("neu", 600), "bereichsanteile": {"zahn": 0.1}}, "Add teilstorno"),
        ({"zieltarif": keys("neu", 600, children=1), "zieleinheit": "kinder"}, "none of the contracts' ages"),
    ],
)
def test_refusals(parameters, message):
    with pytest.raises(InputError, match=message):
        change(keys("alt", 1200), ONE, **parameters)


def test_warnings_on_the_basistarif_and_on_a_credit_without_a_reserve_for_it():
    young = {"einheiten": {"erwachsene": {"alter": [21, 62]}}}
    young["grundlagen"] = keys("", 600)["grundlagen"]
    young["grundlagen"]["2025-01-01"]["einheiten"]["erwachsene"]["profil"] = 1
    rows = ONE.assign(geburtsjahr=1980, eintrittsalter=25, beginn="2005-01-01")
    result = change(keys("alt", 1200) | young, rows, zieltarif=keys("neu", 600, basistarif=True) | young)
    assert result.befunde.set_index("gegenstand").wert["Zugang zum Basistarif"] == 1
    result = change(keys("alt", 1200, art="kurkosten"), ONE, zieltarif=keys("neu", 600, art="kurkosten"))
    assert result.befunde.set_index("gegenstand").wert["Gutschrift für das Alter"] == 600


def test_tagegeld_cut_and_restored():
    rows = pd.DataFrame(
        [
            ["frei", 2, 1, None, None, None],
            ["pflicht", 2, 1, "ja", None, None],
            ["zurueck", 1, 2, None, "2021-01-01", 480],
            ["zu_spaet", 1, 2, None, "2020-12-31", 480],
            ["gleich", 1, None, None, "2025-01-01", 480],
        ],
        columns=[
            "vertrag",
            "umfang",
            "umfang_neu",
            "herabsetzungspflicht",
            "herabsetzung_am",
            "herabsetzung_gutschrift",
        ],
    )
    rows = rows.assign(geburtsjahr=1965, eintrittsalter=60, monatsbeitrag=200 * rows.umfang)
    old = keys("ktg", 1200, art="krankentagegeld")
    result = change(old, rows, teilstorno=True, wiederherstellung=True, abschlusskosten=0.5)
    assert by_contract(result, "monatsbeitrag_neu", "gutschrift", "teilstorno") == {
        "frei": [200, 0, 1200],
        "pflicht": [150, 0, 0],  # (6,000 − 2,400)/2/12, below the floor of 200
        "zurueck": [430, 0, 0],  # (12,000 − 1,200 − 480)/2/12, without costs
        "zu_spaet": [533.33, 0, 0],
        "gleich": [200, 0, 0],
    }


def test_partial_lapse_basistarif_and_the_order_of_rows():
    random, n = np.random.default_rng(4), 60
    rows = pd.DataFrame({"vertrag": [f"V{i}" for i in range(n)], "geburtsjahr": 1965, "eintrittsalter": 60})
    rows = rows.assign(monatsbeitrag=random.uniform(150, 250, n).round(2), beginn="2025-03-01")
    rows = rows.assign(altvertrag_wechsel="2025-03-01", altvertrag_rueckstellung=random.uniform(0, 900, n).round(2))
    rows.loc[0, ["monatsbeitrag", "altvertrag_rueckstellung"]] = 200, 300
    rows.loc[50:, "geburtsjahr"] = 1964
    new = keys("neu", 1600, last=61, leistungsbereiche=["ambulant"], basistarif=True)
    old = keys("alt", 1200, basistarif=True, leistungsbereiche=["ambulant", "zahn"])
    given = {"zieltarif": new, "teilstorno": True, "bereichsanteile": {"zahn": {60: 0.1, 61: 0.25}}}
    first, second = (change(old, each, **given) for each in (rows, rows.sample(frac=1, random_state=1)))

    columns = "monatsbeitrag_neu", "teilstorno", "zuschlagssenkung", "gutschrift"
    found = by_contract(first, *columns)
    assert found["V0"] == [216.67, 300, 300, 0]  # (3,200 − 600)/12
    assert len(found) == 50
    assert statuses(first, "§ 12 Abs. 2 KVAV") == ["hinweis"]
    assert found == by_contract(second, *columns)
    assert first.kennzahlen == pytest.approx(second.kennzahlen, rel=1e-12)


def test_a_missing_entry_age_is_the_present_age_up_to_21():
    v = contracts(alter=[19, 21], eintrittsalter=np.nan)
    assert v.urspruengliches_eintrittsalter(18).tolist() == [19, 21]
    t = tariff(kosten_auf_eintrittspraemie=True)
    werte, bestand = (
        Rechenwerte.aus(make_bases(18), range(18, 101)),
        Bestand.aus(v.angaben, t, Unit("e", range(18, 101))),
    )
    assert werte.eintrittspraemie(bestand) == pytest.approx([1000 / 0.95] * 2)


def test_a_swiss_tariff_is_calculated_and_children_whom_the_target_lacks_are_passed_over():
    rows = pd.DataFrame({"vertrag": ["A", "K"], "geburtsjahr": [1965, 2020], "eintrittsalter": [60, 0]})
    old, new = keys("alt", 1200, children=600, waehrung="CHF", befristet=True), keys("neu", 600, waehrung="CHF")
    adults, children = (
        change(old, rows.assign(monatsbeitrag=[200, 50]), unit, zieltarif=new) for unit in old["einheiten"]
    )
    assert by_contract(adults) == {"A": [100, 600]}
    assert adults.befunde.empty
    assert "versichert die Alter dieser Verträge nicht" in children.ausgelassen
    assert children.vertraege.empty
    assert change(old, ONE, "kinder", zieltarif=new).ausgelassen == "Die Einheit hat keine Verträge."


def with_bases(tarif, **bases):
    tarif["grundlagen"]["2025-01-01"]["einheiten"]["erwachsene"] |= bases
    return tarif


NEUGESCHAEFT = "§ 146 Abs. 2 Satz 2 VAG"


@pytest.mark.parametrize(("months", "expected"), [(0, "verletzt"), (3.42, "verletzt"), (3.43, "erfuellt")])
def test_one_off_costs_against_the_zillmerung_of_new_business(months, expected):
    """At 61 the premium rises from 2,400 to 6,400, and half of that costs 2,000.

    New business pays 12,000/(2 − α), and bears α times that: 2,000 at α = 2/7, or 3.43 months.
    """
    result = change(
        keys("alt", 1200), ONE, zieltarif=with_bases(keys("neu", 2400), zillmermonate=months), abschlusskosten=0.5
    )
    assert status(result, NEUGESCHAEFT) == expected


@pytest.mark.parametrize(("premium", "uncapped", "capped"), [(200, 533.33, 450), (260, 593.33, 500)])
def test_the_cap_at_new_business(premium, uncapped, capped):
    """New business pays 500, and bears no costs. The second contract owes 240, which the cap waives."""
    rows, given = ONE.assign(monatsbeitrag=premium), {"zieltarif": keys("neu", 2400), "abschlusskosten": 0.5}
    before, after = (change(keys("alt", 1200), rows, hoechstens_neugeschaeft=cap, **given) for cap in (False, True))
    assert (by_contract(before), by_contract(after)) == ({"A": [uncapped, 0]}, {"A": [capped, 0]})
    assert (status(before, NEUGESCHAEFT), status(after, NEUGESCHAEFT)) == ("verletzt", "erfuellt")
    assert (statuses(before, "Beitragshöhe"), statuses(after, "Beitragshöhe")) == (["hinweis"], [])


def test_a_youth_who_moves_up_is_new_business():
    def tariff_of(name, claims):
        units = {"jugend": {"alter": [0, 20], "risikobeitrag": True}, "erwachsene": {"alter": [21, 22]}}
        bases = dict.fromkeys(["rechnungszins", "sicherheitszuschlag", "sterbetafel", "stornotafel"], 0)
        bases |= {"kopfschaeden": {0: 120, 21: claims}, "zillmermonate": 6}
        return {"tarif": name, "einheiten": units, "grundlagen": {"2025-01-01": bases}}

    rows = ONE.assign(geburtsjahr=2005, monatsbeitrag=10).drop(columns="eintrittsalter")
    given = {"zieltarif": tariff_of("neu", 1800), "abschlusskosten": 0.2}
    carried = change(tariff_of("alt", 900), {"datei": rows, "stand": "2025-12-31"}, **given)
    columns = "monatsbeitrag", "rueckstellung", "monatsbeitrag_neu", "gutschrift"
    assert by_contract(carried, *columns) == {"A": [100, 0, 200, 0]}  # 900 and 1,800, each over 1 − 0.5/2
    assert set(carried.befunde.status) <= {"erfuellt", "nicht_geprueft"}
    as_paid = change(tariff_of("alt", 900), rows, **given)
    assert "Rückstellung nicht erklärbar" in set(as_paid.befunde.gegenstand)


def test_the_floor_does_not_raise_a_contract_that_changes_nothing():
    rows = ONE.assign(monatsbeitrag=150)
    assert by_contract(change(keys("alt", 1200), rows, zieltarif=keys("kopie", 1200))) == {"A": [150, 0]}
    assert by_contract(change(keys("alt", 1200), rows, zieltarif=keys("neu", 1212)))["A"][0] == 202


def test_sentences_are_about_the_payment():
    """The premium falls from 100 to 80, but the relief of 50 ends."""
    old = with_bases(keys("alt", 1200, daten={"vertraege": ONE.assign(monatsbeitrag=100)}), profilausgleich=True)
    old, new = with_bases(old, profil={60: 1, 61: 0.5}), with_bases(keys("neu", 960), profil=1)
    shown = run_cells("tarifwechsel", old, zieltarif=new, stichtag=TAG)
    assert by_contract(shown.variables["ergebnis"], "zahlbeitrag", "zahlbeitrag_neu") == {"A": [50, 80]}
    assert "Der Zahlbeitrag sinkt für keinen Vertrag und steigt für 1 Vertrag" in shown.text
    assert "Mittlerer Zahlbeitrag 80,00 € statt 50,00 €" in shown.text


@pytest.mark.parametrize(("withheld", "expected"), [(0.1, "erfuellt"), (1, "verletzt")])
def test_a_reserve_that_a_changed_step_withholds(withheld, expected):
    edit = ("- gesperrt + fruehere_gutschrift", f"- gesperrt + fruehere_gutschrift - {withheld}")
    old = keys("alt", 1200, daten={"vertraege": ONE})
    shown = run_cells("tarifwechsel", old, edit=edit, zieltarif=keys("neu", 1300), stichtag=TAG)
    assert status(shown.variables["ergebnis"], "§ 13 Abs. 1 Satz 1 bis 3 KVAV") == expected


@pytest.mark.parametrize(("women", "expected"), [(600, "erfuellt"), (601, "verletzt")])
def test_a_target_is_unisex_only_if_it_is_priced_so(women, expected):
    new = keys("neu", 600, unisex=True)
    new["einheiten"] = {"erwachsene": {"alter": [60, 62], "geschlecht": "m"}, "frauen": {"alter": [60, 62]}}
    sets = new["grundlagen"]["2025-01-01"]["einheiten"]
    sets["frauen"] = sets["erwachsene"] | {"grundkopfschaden": women}
    assert (
        status(change(keys("alt", 1200, unisex=True), ONE, zieltarif=new), "§ 204 Abs. 1 Satz 1 Nr. 1 VVG") == expected
    )


@pytest.mark.parametrize("facts", ARTEN_UND_TATSACHEN, ids=lambda facts: "-".join(map(str, facts.items())))
def test_the_duties_of_each_kind_of_tariff(facts):
    result = change(keys("alt", 1200, **facts), ONE, zieltarif=keys("neu", 1300, **facts))
    rules = set(result.pruefliste.regel)
    assert by_contract(result) == {"A": [220.83, 0]}  # (6,500 − 1,200)/2/12
    assert "verletzt" not in set(result.befunde.status)
    assert any("KVAV" in rule for rule in rules) == ("waehrung" not in facts and facts["art"] != "pflegepflicht")
    assert ("§ 146 Abs. 2 VAG" in rules) == ("waehrung" not in facts)
    assert ("§ 152 Abs. 3 VAG" in rules) == bool(facts.keys() & {"basistarif", "notlagentarif"})


@pytest.mark.parametrize(("today", "later", "expected"), [(601, 600, "verletzt"), (600, 601, "erfuellt")])
def test_unisex_is_judged_on_the_day_of_the_change(today, later, expected):
    def with_women(claims):
        bases = keys("", 600)["grundlagen"]["2025-01-01"]
        bases["einheiten"]["frauen"] = bases["einheiten"]["erwachsene"] | {"grundkopfschaden": claims}
        return bases

    new = keys("neu", 600, unisex=True, grundlagen={"2026-01-01": with_women(today), "2026-01-02": with_women(later)})
    new["einheiten"] = {"erwachsene": {"alter": [60, 62], "geschlecht": "m"}, "frauen": {"alter": [60, 62]}}
    result = change(keys("alt", 1200, unisex=True), ONE, zieltarif=new)
    assert status(result, "§ 204 Abs. 1 Satz 1 Nr. 1 VVG") == expected


@pytest.mark.parametrize(
    ("columns", "day", "expected"),
    [
        ({}, "2026-01-01", "nicht_geprueft"),
        ({}, "2026-12-30", "nicht_geprueft"),
        ({}, "2026-12-31", "erfuellt"),
        ({"geburtsjahr": 1970}, "2026-01-01", "erfuellt"),
        ({"geburtsjahr": 1972}, "2026-12-31", "hinweis"),
        ({"basistarif_berechtigt": "ja"}, "2026-01-01", "erfuellt"),
        ({"beginn": "2009-01-02"}, "2026-01-01", "erfuellt"),
    ],
)
def test_the_basistarif_needs_55_completed_years(columns, day, expected):
    ages = {"einheiten": {"erwachsene": {"alter": [21, 62]}}}
    old, new = (with_bases(each, profil=1) | ages for each in (keys("alt", 1200), keys("neu", 600, basistarif=True)))
    rows = ONE.assign(geburtsjahr=1971, eintrittsalter=30, beginn="2001-01-01", basistarif_berechtigt="nein")
    result = Tarifwechsel(old, vertraege=rows.assign(**columns), stichtag=day, zieltarif=new).berechne()
    assert status(result, "§ 204 Abs. 1 Satz 1 Nr. 1 a bis c VVG") == expected


TEILSTORNO, KOSTEN = "§ 13 Abs. 3 Satz 1 bis 3 KVAV", "§ 13 Abs. 5 Satz 2 KVAV"


def test_a_partial_lapse_is_not_called_like_cover_or_a_full_credit():
    old, new = (
        keys("alt", 1200, leistungsbereiche=["ambulant", "zahn"]),
        keys("neu", 900, leistungsbereiche=["ambulant"]),
    )
    result = change(old, ONE, zieltarif=new, teilstorno=True, bereichsanteile={"zahn": 0.25})
    said = result.pruefliste.to_csv()
    assert "hat die gleichen Leistungsbereiche" not in said
    assert "Die Rückstellung ist bis auf" not in said
    assert "Vorab gehen 300,00 € von der Rückstellung ab" in said.replace("\xa0", " ")
    assert (status(result, TEILSTORNO), status(result, KOSTEN)) == ("erfuellt", "erfuellt")


@pytest.mark.parametrize(
    ("columns", "edit", "provision", "expected"),
    [
        ({"umfang_neu": 0.5}, "storniert(rueckstellung)", TEILSTORNO, "erfuellt"),
        ({"umfang_neu": 1}, "storniert(rueckstellung)", TEILSTORNO, "verletzt"),
        ({"umfang_neu": 0.5, "herabsetzungspflicht": "ja"}, "storniert(rueckstellung)", TEILSTORNO, "verletzt"),
        ({"umfang_neu": 0.5}, "gesperrt + fruehere_gutschrift", KOSTEN, "verletzt"),
        ({"umfang_neu": 2}, "gesperrt + fruehere_gutschrift", KOSTEN, "erfuellt"),
        ({"umfang_neu": 2, "herabsetzung_am": "2025-01-01"}, "gesperrt + fruehere_gutschrift", KOSTEN, "verletzt"),
        (
            {"umfang_neu": 2, "herabsetzung_am": "2025-01-01"},
            "storniert(rueckstellung)",
            "§ 13 Abs. 4 KVAV",
            "erfuellt",
        ),
        (
            {"umfang_neu": 2, "herabsetzung_am": "2025-01-01"},
            "fruehere_gutschrift()",
            "§ 13 Abs. 4 KVAV",
            "nicht_geprueft",
        ),
    ],
)
def test_a_changed_step_in_a_cut_or_a_restoration(columns, edit, provision, expected):
    rows = ONE.assign(umfang=1, herabsetzung_am="2020-01-01", herabsetzung_gutschrift=480).assign(**columns)
    old = keys("ktg", 1200, art="krankentagegeld", daten={"vertraege": rows})
    shown = run_cells("tarifwechsel", old, edit=(edit, f"{edit} - 10"), stichtag=TAG, wiederherstellung=True)
    assert status(shown.variables["ergebnis"], provision) == expected


@pytest.mark.parametrize(("premium", "payment", "warned"), [(50, 0, False), (49.99, -0.01, True)])
def test_a_negative_payment_is_warned_of(premium, payment, warned):
    """Both tariffs are priced on level claims of 1,200, so the premium stays; the target's relief is 50."""
    old = with_bases(keys("alt", 1200, daten={"vertraege": ONE.assign(monatsbeitrag=premium)}), profil=1)
    new = with_bases(keys("neu", 1200), profil={60: 1, 61: 0.5}, profilausgleich=True)
    shown = run_cells("tarifwechsel", old, zieltarif=new, stichtag=TAG, untergrenze=False)
    assert by_contract(shown.variables["ergebnis"], "zahlbeitrag_neu") == {"A": [payment]}
    assert ("Der Beitrag ist dort rechnerisch negativ" in shown.text) == warned
