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
from hypothesis import given
from hypothesis import strategies as st
from support import drawn_bases, make_bases, write_tariff

from pkvlib.inputs import read_tariff
from pkvlib.inputs.data import Request, read_data
from pkvlib.kvav import altvertraege, gleichartigkeit, praemien
from pkvlib.kvav import tarifwechsel as tw
from pkvlib.kvav import vertragsangaben as angaben
from pkvlib.kvav.bestand import Bestand
from pkvlib.kvav.rechenwerte import Rechenwerte
from pkvlib.model import InputError, Status, Tariff, Unit

TAG = date(2026, 1, 1)
MET, BREACHED, OPEN = Status.MET, Status.BREACHED, Status.NOT_CHECKED


def tariff(name="alt", **facts):
    return Tariff(Path(f"{name}.yaml"), name, name, facts.pop("einheiten", {}), **facts)


def bases(claims, **given):
    return make_bases(60, 62, grundkopfschaden=claims, profil=[1, 2, 3], sicherheitszuschlag=0.0, **given)


def contracts(**columns):
    v = pd.DataFrame({"alter": 61, "monatsbeitrag": 200.0, "eintrittsalter": 60} | columns)
    for name in columns.keys() & {"beginn", "altvertrag_wechsel", "herabsetzung_am"}:
        v[name] = pd.to_datetime(v[name])
    return v.assign(vertrag=[f"V{n}" for n in range(len(v))])


def insured(v, z, **facts):
    return angaben.bewertung(v, tariff("neu", **facts), z, np.ones(len(v)))


@pytest.mark.parametrize(
    ("old", "new", "teilstorno", "status"),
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
def test_like_cover(old, new, teilstorno, status):
    assert gleichartigkeit.pruefe_bereiche(tariff(**old), tariff(**new), teilstorno).status is status


@pytest.mark.parametrize(
    ("one", "other", "status"),
    [
        ({"substitutiv": True}, {"substitutiv": True}, MET),
        ({"gkv_ergaenzung": True}, {"gkv_ergaenzung": True}, MET),
        ({"gkv_ergaenzung": True}, {"substitutiv": True}, BREACHED),
        ({"substitutiv": False}, {"substitutiv": True}, OPEN),
        ({"art": "pflege_gefoerdert"}, {"art": "pflegetagegeld"}, BREACHED),
    ],
)
def test_exclusions_hold_in_both_directions(one, other, status):
    for old, new in ((one, other), (other, one)):
        assert gleichartigkeit.pruefe_ausschluesse(tariff(**old), tariff(**new)).status is status


@pytest.mark.parametrize(
    ("old", "new", "status"),
    [
        (True, {"unisex": False}, BREACHED),
        (True, {"einheiten": {"frauen": Unit("frauen", geschlecht="w")}}, BREACHED),
        (True, {}, OPEN),
        (None, {"unisex": False}, OPEN),
        (None, {"unisex": True}, MET),
        (False, {"unisex": False}, MET),
    ],
)
def test_no_way_back_from_unisex(old, new, status):
    assert gleichartigkeit.pruefe_unisex(tariff(unisex=old), tariff(**new)).status is status


def test_costs_count_only_where_the_premium_rises():
    v = contracts(alter=[61])
    V = angaben.rueckstellung(v, tariff(), bases(1200))
    assert V.tolist() == pytest.approx([1200])
    assert tw.rechnerischer_beitrag(*insured(v, bases(600)), V, 0.5) == [75]  # (3,000 − 1,200)/2/12
    assert tw.rechnerischer_beitrag(*insured(v, bases(2400)), V, 0.0) == [450]  # (12,000 − 1,200)/2/12
    assert tw.rechnerischer_beitrag(*insured(v, bases(2400)), V, 0.5) == [533.33]  # (10,800 − 1,200)/1.5/12


def test_the_floor_is_the_lower_of_two_premiums():
    v, none = contracts(alter=[61]), np.zeros(1)
    falling = bases(600).replace(profil=pd.Series([3.0, 2.0, 1.0], [60, 61, 62]))
    assert tw.untergrenze(*insured(v, bases(600)), np.array([60]), none) == [100]
    assert tw.untergrenze(*insured(v, falling), np.array([60]), none) == [75]
    assert tw.untergrenze(*insured(v, bases(600)), np.array([60]), none + 240) == [90]  # 240/2/12 less


@given(drawn_bases(), drawn_bases(), st.booleans(), st.booleans())
def test_reserve_and_credit_add_up_to_the_old_reserve(g, z, old_system, new_system):
    x, u = np.array([21, 30, 40, 55]), np.array([25, 60, 90, 55])
    v = contracts(
        alter=u, eintrittsalter=x, monatsbeitrag=1.1 * praemien.praemienstaffel(g).monatsbeitrag[x].to_numpy()
    )
    V = angaben.rueckstellung(v, tariff(kosten_auf_eintrittspraemie=old_system), g)
    werte, neu = insured(v, z, kosten_auf_eintrittspraemie=new_system)
    full = tw.rechnerischer_beitrag(werte, neu, V, 0.0)
    b = np.maximum(full, tw.untergrenze(werte, neu, x, np.zeros(4)))
    after = angaben.rueckstellung(v.assign(monatsbeitrag=b), tariff(kosten_auf_eintrittspraemie=new_system), z)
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
    assert tw.gesperrte_rueckstellung(v, tariff(basistarif=True), V, TAG).tolist() == [700, 0, 700, 0, 0, 500, 0]
    assert not tw.gesperrte_rueckstellung(v, tariff(basistarif=False), V, TAG).any()
    with pytest.raises(InputError, match="Add basistarif: ja or nein"):
        tw.gesperrte_rueckstellung(v, tariff(), V, TAG)
    with pytest.raises(InputError, match=r"'V0' and 3 more: .* Give altvertrag_rueckstellung"):
        tw.gesperrte_rueckstellung(v.drop(columns="altvertrag_rueckstellung"), tariff(basistarif=True), V, TAG)
    with pytest.raises(InputError, match="altvertrag_wechsel is after the stichtag"):
        tw.gesperrte_rueckstellung(v, tariff(basistarif=True), V, date(2024, 12, 31))


def test_who_may_enter_the_basistarif():
    v = contracts(
        beginn=["2009-01-01", "2008-12-31", "2008-12-31", "2008-12-31"],
        alter=[54, 54, 55, 54],
        basistarif_berechtigt=[False, False, False, True],
    )
    assert altvertraege.darf_in_basistarif(v, date(2009, 7, 1)).tolist() == [True, False, True, True]
    assert altvertraege.darf_in_basistarif(v, date(2009, 6, 30)).all()


def test_shares_must_match_the_lost_areas():
    old, new = tariff(leistungsbereiche=("ambulant", "zahn", "kur")), tariff(leistungsbereiche=("ambulant",))
    g = bases(1200)
    with pytest.raises(InputError, match="they are: kur, zahn"):
        tw.entfallender_anteil(old, new, g, {"zahn": 0.1 * g.profil})
    with pytest.raises(InputError, match="more than 100 % at age 62"):
        tw.entfallender_anteil(old, new, g, {"zahn": 0.2 * g.profil, "kur": 0.2 * g.profil})


def test_amounts_of_tagegeld_must_be_comparable():
    old = tariff(art="krankentagegeld", leistungseinheit="1 € Tagegeld")
    with pytest.raises(InputError, match="Give umfang_neu"):
        tw.neuer_umfang(contracts(umfang=[50]), old, replace(old, leistungseinheit="5 € Tagegeld"))
    with pytest.raises(InputError, match="cancellation"):
        tw.neuer_umfang(contracts(umfang=[50], umfang_neu=0), old, old)


def test_the_other_unit_must_fit():
    men, other = Unit("maenner", geschlecht="m"), tariff("neu", einheiten={"frauen": Unit("frauen", geschlecht="w")})
    with pytest.raises(InputError, match="Set zieleinheit to one of: frauen"):
        angaben.gegenstueck(tariff(), men, other, None, "zieleinheit")
    with pytest.raises(InputError, match="other sex"):
        angaben.gegenstueck(tariff(), men, other, "frauen", "zieleinheit")
    with pytest.raises(InputError, match="is in CHF"):
        angaben.gegenstueck(tariff(), men, replace(other, waehrung="CHF"), "frauen", "zieleinheit")


def write(folder, name, claims, rows=None, children=False, last=62, **keys):
    adults = {"grundkopfschaden": claims, "profil": {60: 1, 61: 2, 62: 3}, "sterbetafel": 0, "stornotafel": 0}
    units, sets = {"erwachsene": {"alter": [60, last]}}, {"erwachsene": adults}
    if children:
        units["kinder"], sets["kinder"] = {"alter": [0, 20], "risikobeitrag": True}, {"kopfschaeden": children}
    if rows is not None:
        keys |= {"tables": {f"{name}.csv": rows}, "daten": {"vertraege": f"{name}.csv"}}
    grundlagen = {"2025-01-01": {"rechnungszins": 0, "sicherheitszuschlag": 0, "einheiten": sets}}
    return write_tariff(folder, f"{name}.yaml", tarif=name, einheiten=units, grundlagen=grundlagen, **keys)


def chapter(**parameters):
    return {"methode": "tarifwechsel", "stichtag": "2026-01-01", **parameters}


def by_contract(result, name, *columns):
    return result.table(f"{name}/vertraege").set_index("vertrag")[list(columns)].T.to_dict("list")


def test_only_those_up_to_21_may_lack_an_entry_age(tmp_path):
    rows = pd.DataFrame(
        {"vertrag": ["K", "A"], "geburtsjahr": [2006, 1965], "monatsbeitrag": 1, "eintrittsalter": None}
    )
    with pytest.raises(InputError, match=r"^[^\n]*row 3.*only those up to 21"):
        read_data(read_tariff(write(tmp_path, "alt", 1200, rows, children=600)), Request("vertraege", year=2026))


def test_floor_children_and_findings(run, tmp_path):
    rows = pd.DataFrame({"vertrag": ["A", "B", "C", "K"], "geburtsjahr": [1965, 1965, 1965, 2020]})
    rows = rows.assign(eintrittsalter=[60, 61, 5, None], monatsbeitrag=[200, 250, 100, 49], umfang=7)
    write(tmp_path, "neu", 600, children=720, unisex=False, leistungsbereiche=["ambulant"])
    berichte = {
        "mit": chapter(zieltarif="neu.yaml", abschlusskosten=0.5),
        "ohne": chapter(zieltarif="neu.yaml", untergrenze=False),
    }
    facts = {"unisex": True, "befristet": True, "basistarif": True, "leistungsbereiche": ["ambulant", "zahn"]}
    result = run(write(tmp_path, "alt", 1200, rows, children=600, berichte=berichte, **facts))

    columns = "monatsbeitrag_neu", "gutschrift"
    # C holds 3,600, which is 600 more than the target needs.
    assert by_contract(result, "mit/erwachsene", *columns) == {"A": [100, 600], "B": [125, 0], "C": [100, 3000]}
    assert by_contract(result, "ohne/erwachsene", *columns) == {"A": [75, 0], "B": [125, 0], "C": [0, 600]}
    assert by_contract(result, "mit/kinder", *columns) == {"K": [60, 0]}
    assert set(result.statuses("§ 204 Abs. 1 VVG")) == set(result.statuses("§ 12 Abs. 1 KVAV")) == {"verletzt"}
    assert set(result.statuses("§ 13 Abs. 2 KVAV")) == {"nicht_geprueft"}
    assert "Die Untergrenze greift für 2 Verträge" in result.text


def test_tagegeld_cut_and_restored(run, tmp_path):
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
    berichte = {"k": chapter(teilstorno=True, wiederherstellung=True, abschlusskosten=0.5)}
    result = run(write(tmp_path, "ktg", 1200, rows, art="krankentagegeld", berichte=berichte))
    assert by_contract(result, "k/erwachsene", "monatsbeitrag_neu", "gutschrift", "teilstorno") == {
        "frei": [200, 0, 1200],
        "pflicht": [150, 0, 0],  # (6,000 − 2,400)/2/12, below the floor of 200
        "zurueck": [430, 0, 0],  # (12,000 − 1,200 − 480)/2/12, without costs
        "zu_spaet": [533.33, 0, 0],
        "gleich": [200, 0, 0],
    }


def test_partial_lapse_basistarif_and_the_order_of_rows(run, tmp_path):
    random, n = np.random.default_rng(4), 60
    rows = pd.DataFrame({"vertrag": [f"V{i}" for i in range(n)], "geburtsjahr": 1965, "eintrittsalter": 60})
    rows = rows.assign(monatsbeitrag=random.uniform(150, 250, n).round(2), beginn="2025-03-01")
    rows = rows.assign(altvertrag_wechsel="2025-03-01", altvertrag_rueckstellung=random.uniform(0, 900, n).round(2))
    rows.loc[0, ["monatsbeitrag", "altvertrag_rueckstellung"]] = 200, 300
    rows.loc[50:, "geburtsjahr"] = 1964
    write(tmp_path, "neu", 1600, last=61, leistungsbereiche=["ambulant"], basistarif=True)
    berichte = {"k": chapter(zieltarif="neu.yaml", teilstorno=True, bereichsanteile={"zahn": {60: 0.1, 61: 0.25}})}
    facts = {"basistarif": True, "leistungsbereiche": ["ambulant", "zahn"], "berichte": berichte}
    first, second = (
        run(write(tmp_path, "alt", 1200, each, **facts)) for each in (rows, rows.sample(frac=1, random_state=1))
    )

    columns = "monatsbeitrag_neu", "teilstorno", "zuschlagssenkung", "gutschrift"
    found = by_contract(first, "k/erwachsene", *columns)
    assert found["V0"] == [216.67, 300, 300, 0]  # (3,200 − 600)/12
    assert len(found) == 50
    assert first.statuses("§ 12 Abs. 2 KVAV") == ["hinweis"]
    assert found == by_contract(second, "k/erwachsene", *columns)
    assert first.kennzahlen("k/erwachsene") == pytest.approx(second.kennzahlen("k/erwachsene"), rel=1e-12)


def test_a_missing_entry_age_is_the_present_age_up_to_21():
    v = contracts(alter=[19, 21], eintrittsalter=np.nan)
    assert angaben.eintrittsalter(v, make_bases(18)).tolist() == [19, 21]
    t = tariff(kosten_auf_eintrittspraemie=True)
    werte, bestand = Rechenwerte.aus(make_bases(18), range(18, 101)), Bestand.aus(v, t, Unit("e", range(18, 101)))
    assert werte.eintrittspraemie(bestand) == pytest.approx([1000 / 0.95] * 2)


def test_a_swiss_tariff_is_calculated_and_children_whom_the_target_lacks_are_passed_over(run, tmp_path):
    rows = pd.DataFrame({"vertrag": ["A", "K"], "geburtsjahr": [1965, 2020], "eintrittsalter": [60, 0]})
    write(tmp_path, "neu", 600, waehrung="CHF")
    keys = {"waehrung": "CHF", "befristet": True, "berichte": {"k": chapter(zieltarif="neu.yaml")}}
    result = run(write(tmp_path, "alt", 1200, rows.assign(monatsbeitrag=[200, 50]), children=600, **keys))
    assert by_contract(result, "k/erwachsene", "monatsbeitrag_neu", "gutschrift") == {"A": [100, 600]}
    assert "versichert die Alter dieser Verträge nicht" in result.text
    assert result.json("befunde.json") == []
