"""A falling profile's contracts, their move to the model, the merged tariff, and the duties."""

import pandas as pd
import pytest
from cells import run_cells
from support import DATA, statuses, write_tariff

import pkvlib as pkv
from pkvlib import FallendesProfil
from pkvlib.model import InputError

PLAIN = dict.fromkeys(["rechnungszins", "sicherheitszuschlag", "sterbetafel", "stornotafel"], 0)
FALLING = {60: 120, 61: 360, 62: 240, 63: 120}  # in the model, entry costs 25 at 60 and 30 later; relief 10 and 20
MODEL = PLAIN | {"kopfschaeden": FALLING, "profilausgleich": True}
LEVEL = PLAIN | {"kopfschaeden": 120}  # the Einheitsprofil: 10 a month, and no reserve
STEIGEND = "§ 10 Abs. 4 KVAV"


def keys(new=None, old=None, ages=(60, 63), **facts):
    sets = {"2026-01-01": MODEL | (new or {})} | ({"2024-01-01": old} if old else {})
    return {"tarif": "ZAHN", "einheiten": {"alle": {"alter": list(ages)}}, "grundlagen": sets} | facts


def contracts(ages, premium, **columns):
    rows = {"vertrag": list("ABCDEF")[: len(ages)], "geburtsjahr": [2026 - age for age in ages]}
    return pd.DataFrame(rows | {"monatsbeitrag": premium} | columns)


def moved(ages=(60, 61, 62, 63), premium=10, new=None, old=LEVEL, facts=None, columns=None, **parameters):
    rows = contracts(ages, premium, **columns or {})
    return FallendesProfil(keys(new, old, **facts or {}), vertraege=rows, umstellung=True, **parameters).berechne()


def subjects(result):
    return result.befunde.gegenstand.tolist()


def test_each_contract_has_the_relief_of_its_age():
    result = FallendesProfil(keys(), vertraege=contracts([60, 61, 62, 63], 25)).berechne()
    assert result.vertraege.profilausgleich.tolist() == [0, 0, 120, 240]
    assert result.vertraege.zahlbeitrag.tolist() == [25, 25, 15, 5]
    assert result.vertraege.zahlbeitrag_folgejahr.fillna(-1).tolist() == [25, 15, 5, -1]  # the cover ends at 63
    assert result.alter.nachlass.tolist() == [0, 0, 10, 20]
    assert result.kennzahlen["jahresnachlass"] == 360
    assert {name for name, _, personal in result.tabellen() if personal} == {"vertraege"}


def test_a_later_stichtag_sets_the_relief_anew_and_the_oldest_keep_the_last():
    tariff = keys(einheiten={"alle": {"alter": [60, 63], "lebenslang": True}})
    result = FallendesProfil(tariff, vertraege=contracts([60, 63], 25), stichtag="2028-01-01").berechne()
    assert result.vertraege[["zahlbeitrag", "zahlbeitrag_folgejahr"]].to_numpy().tolist() == [[15, 5], [5, 5]]


def test_a_step_in_the_loadings_since_the_stand_and_in_the_next_year():
    """Z = 300. With 50 % and 12 the premium is 52; from 62 it is 26, less the relief of 10."""
    tariff = keys({"zuschlag_relativ": {60: 0.5, 62: 0}, "zuschlag_absolut": 12})
    tariff["daten"] = {"vertraege": {"datei": contracts([61, 62], 52), "stand": "2025-12-31"}}
    table = FallendesProfil(tariff).berechne().vertraege
    assert (table.zahlbeitrag.tolist(), table.zahlbeitrag_folgejahr.tolist()) == ([52, 16], [16, 6])


@pytest.mark.parametrize(("premium", "warned"), [(20, False), (19.99, True)])
def test_a_relief_above_a_contracts_premium(premium, warned):
    for age in (62, 63):
        result = FallendesProfil(keys(), vertraege=contracts([age], premium)).berechne()
        assert ("Negativer Zahlbeitrag im Bestand" in subjects(result)) == warned


def test_without_the_model_no_contract_has_a_relief():
    tariff = keys({"profilausgleich": False}, daten={"vertraege": contracts([63], 25)})
    assert FallendesProfil(tariff).berechne().vertraege.empty
    assert "erhält kein Vertrag einen Nachlass" in run_cells("fallendes_profil", tariff).text
    assert "Vertr" not in run_cells("fallendes_profil", keys()).text


def test_contracts_that_do_not_fit_stop_the_chapter_only_if_they_were_asked_for(tmp_path):
    rows = contracts([30], 25)
    rows.to_csv(tmp_path / "v.csv", index=False)
    file = write_tariff(tmp_path, **keys(old=LEVEL, daten={"vertraege": "v.csv"}))
    assert "Verträge nicht gerechnet" in subjects(FallendesProfil(file).berechne())
    for given in ({"umstellung": True}, {"vertraege": rows}):
        with pytest.raises(InputError, match="30"):
            FallendesProfil(file, **given).berechne()


def test_from_the_einheitsprofil_everyone_pays_as_new_business():
    """Section 3: a constant profile has built no reserve."""
    result = moved()
    assert result.umstellung.monatsbeitrag_neu.tolist() == [25, 30, 30, 30]
    assert result.umstellung.zahlbeitrag_neu.tolist() == result.vertraege.zahlbeitrag.tolist() == [25, 30, 20, 10]
    assert result.kennzahlen["mittlere_aenderung"] == pytest.approx(85 / 40 - 1)
    assert result.abbau.empty


def test_from_a_held_profile_the_reserve_is_credited():
    """(1.1) with G = 84: entry at 60 costs 17.50 and has saved 126 at 61. (1080 − 126)/3/12 = 26.50."""
    row = moved([61], 17.5, old=PLAIN | {"kopfschaeden": {60: 84, 61: 252}}).umstellung.loc["A"]
    assert (row.rueckstellung, row.monatsbeitrag_neu) == pytest.approx((126, 26.5))


@pytest.mark.parametrize(("premium", "warned"), [(10.01, False), (10.02, True)])
def test_a_negative_reserve_lifts_the_premium_above_new_business(premium, warned):
    assert ("Teurer als das Neugeschäft" in subjects(moved([63], premium))) == warned


def test_the_milderung_runs_off_in_equal_steps():
    """The cap is 12. Each year leaves (1 − 0.375)/1.25 = 1/2, and 20 % of a premium are loadings."""
    new = {"rechnungszins": "25 %", "stornotafel": 0.375, "sicherheitszuschlag": 0.2}
    result = moved([61, 62, 63], new=new, limit_relativ="50 %", limit_absolut=2, abbaujahre=3)
    table = result.umstellung
    assert table.zahlbeitrag_neu.tolist() == [37.5, 25, 12.5]
    assert table.filter(like="milderung_").to_dict("list") == {
        "milderung_2026": [25.5, 13, 0.5],
        "milderung_2027": [17, 8.67, 0.33],
        "milderung_2028": [8.5, 4.33, 0.17],
    }
    costs = [9.6 * (25.5 + 17 / 2 + 8.5 / 4), 9.6 * (13 + 8.67 / 2), 9.6 * 0.5]
    assert table.einmalbeitrag.tolist() == pytest.approx(costs)
    assert result.kennzahlen["milderungskosten"] == pytest.approx(sum(costs))
    assert result.vertraege.zahlbeitrag.tolist() == [12, 12, 12]
    assert result.vertraege.zahlbeitrag_folgejahr.tolist()[:2] == [8, 3.83]
    assert result.abbau.milderung.to_dict() == pytest.approx({2026: 39, 2027: 26, 2028: 13})


@pytest.mark.parametrize(("limit", "doubts"), [(20, []), (19.99, ["hinweis"])])
def test_only_a_milderung_that_is_granted_raises_doubts(limit, doubts):
    result = moved(limit_absolut=limit, abbaujahre=1)
    assert statuses(result, STEIGEND) == ["erfuellt", *doubts]
    assert ("§ 155 Abs. 2 VAG" in result.pruefliste.regel.tolist()) == bool(doubts)


def test_someone_who_moves_up_brings_no_reserve():
    units = {"jung": {"alter": [50, 59], "risikobeitrag": True}, "alle": {"alter": [60, 63]}}
    tariff = keys({"kopfschaeden": {50: 12} | FALLING}, LEVEL, einheiten=units)
    for source in ({}, {"stand": "2025-12-31"}):
        tariff["daten"] = {"vertraege": {"datei": contracts([60], 1)} | source}
        row = FallendesProfil(tariff, umstellung=True).berechne().umstellung.loc["A"]
        assert row[["monatsbeitrag", "rueckstellung", "monatsbeitrag_neu"]].tolist() == [10, 0, 25]


def test_the_samples_move_is_its_adjustment():
    tariff = pkv.read_tariff(DATA / "zahn/tarif.yaml")
    own, adjusted = FallendesProfil(tariff).berechne().umstellung, pkv.Beitragsanpassung(tariff).berechne().vertraege
    for name in ("monatsbeitrag_neu", "zahlbeitrag_neu"):
        assert own[name].tolist() == adjusted[name].tolist()
    assert "Z00001" not in run_cells("fallendes_profil").text


@pytest.mark.parametrize(
    ("tariff", "given", "message"),
    [
        (keys(), {"umstellung": True}, "needs the bases before"),
        (keys(old=MODEL), {"umstellung": True}, "not in those of 2024"),
        (keys({"profilausgleich": False}, LEVEL), {"umstellung": True}, "needs profilausgleich: ja"),
        (keys(old=LEVEL), {"umstellung": True}, "no data vertraege"),
        (keys(), {"limit_absolut": 1, "abbaujahre": 2}, "Add umstellung"),
        *((keys(), {"umstellung": True, "limit_absolut": 1, "abbaujahre": n}, "1 to 30") for n in (None, 0, 31)),
        (keys(), {"umstellung": True, "abbaujahre": 2}, "needs a limit"),
        (keys(), {"ambulanteinheit": "alle"}, "needs ambulanttarif"),
    ],
)
def test_a_parameter_without_effect_is_refused(tariff, given, message):
    with pytest.raises(InputError, match=message):
        FallendesProfil(tariff, **given).berechne()


def outpatient(claims=None, **more):
    bases = PLAIN | {"kopfschaeden": claims or {60: 120, 61: 120, 62: 240, 63: 360}, "zuschlag_absolut": 12}
    return keys(tarif="AMBULANT", grundlagen={"2026-01-01": bases}) | more


def test_merged_with_the_outpatient_tariff_the_claims_no_longer_fall():
    """Together 240, 480, 480, 480, and loadings of 12 and 24: entry at 60 costs 35 + 3."""
    tariff = keys({"zuschlag_absolut": 24})
    result = FallendesProfil(tariff, ambulanttarif=outpatient()).berechne()
    assert result.zusammenfassung.to_dict("list") == {
        "kopfschaden": pytest.approx([240, 480, 480, 480]),
        "ambulant": [18.5, 21, 26, 31],
        "getrennt": [45.5, 53, 48, 43],
        "gemeinsam": [38, 43, 43, 43],
        "mehrbeitrag": [-7.5, -10, -5, 0],
    }
    assert statuses(result, "Profilausgleich") == []
    text = run_cells("fallendes_profil", tariff, ambulanttarif=outpatient()).text
    for words in ("fallen in keinem Alter", "In keinem Eintrittsalter", "ist nicht gezählt"):
        assert words in text


def test_joint_claims_that_still_fall():
    result = FallendesProfil(keys(), ambulanttarif=outpatient({60: 120, 62: 240, 63: 359})).berechne()
    assert "fallen, im Alter 63. Die ungezillmerte Rückstellung sinkt" in result.befunde.text.iloc[-1]


def test_who_has_only_one_of_the_merged_tariffs():
    other = outpatient(daten={"vertraege": contracts([60] * 3, 9, person=["p", "r", "s"])})
    rechnung = FallendesProfil(keys(), ambulanttarif=other, vertraege=contracts([60] * 2, 25, person=["p", "q"]))
    assert rechnung.ambulant.allein_versicherte == (1, 2)


def test_lifelong_tariffs_may_end_at_different_ages():
    tariff = keys(einheiten={"alle": {"alter": [60, 63], "lebenslang": True}})
    other = outpatient({59: 120}, einheiten={"alle": {"alter": [59, 64], "lebenslang": True}})
    table = FallendesProfil(tariff, ambulanttarif=other).berechne().zusammenfassung
    assert table.gemeinsam.to_dict() == {60: 27, 61: 28.5, 62: 24.33, 63: 21}  # 120 of dental claims at 64 too


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"tarif": "ZAHN"}, "two different"),
        ({"art": "krankentagegeld"}, "two different"),
        ({"leistungsbereiche": ["stationaer"]}, "no outpatient cover"),
        ({"waehrung": "CHF"}, "is in CHF"),
        ({"einheiten": {"andere": {"alter": [60, 63]}}}, "Set ambulanteinheit"),
        ({"einheiten": {"alle": {"alter": [60, 62]}}}, "end when"),
        ({"einheiten": {"alle": {"alter": [60, 63], "risikobeitrag": True}}}, "must build reserves"),
    ],
)
def test_tariffs_that_cannot_be_merged(more, message):
    with pytest.raises(InputError, match=message):
        FallendesProfil(keys(), ambulanttarif=outpatient(**more)).berechne()


def dipping(age, last=240.12, **facts):
    """The claims dip at `age`, and are `last` a year later."""
    claims = {age - 1: 360, age: 240, age + 1: last}
    return keys({"kopfschaeden": claims}, ages=(age - 1, age + 1), **facts)


@pytest.mark.parametrize(
    ("tariff", "status"),
    [
        (dipping(62, 240), "erfuellt"),
        (dipping(62), "verletzt"),
        (dipping(20, ausbildung=False), "erfuellt"),
        (dipping(21, ausbildung=False), "verletzt"),
        (dipping(21), "nicht_geprueft"),
        (dipping(38, ausbildung=True), "erfuellt"),
        (dipping(39, ausbildung=True), "verletzt"),
    ],
)
def test_a_payment_that_rises_as_planned(tariff, status):
    assert statuses(FallendesProfil(tariff).berechne(), STEIGEND) == [status]


def test_a_rise_is_no_breach_where_the_model_or_the_kvav_does_not_apply():
    unused = dipping(62)
    unused["grundlagen"]["2026-01-01"]["profilausgleich"] = False
    for tariff in (unused, dipping(62, waehrung="CHF"), dipping(62, art="pflegepflicht")):
        result = FallendesProfil(tariff).berechne()
        assert statuses(result, STEIGEND) == []
        assert "Steigender Zahlbeitrag" in subjects(result)


TAGEGELD = ["krankentagegeld", "krankenhaustagegeld", "kurtagegeld", "pflegetagegeld"]
FACTS = ["substitutiv", "befristet", "endet_mit_ruhestand", "notlagentarif", "ausbildung", "standardtarif_berechtigt"]
FACTS += ["kosten_auf_eintrittspraemie", "unisex", "basistarif", "gkv_ergaenzung"]
ALL_LAWS = {"KVAV", "VAG", "VVG"}


@pytest.mark.parametrize(
    ("facts", "units", "laws"),
    [
        *(({"art": art}, 2, ALL_LAWS) for art in TAGEGELD),
        *(
            ({"art": art}, 1, ALL_LAWS)
            for art in ("krankheitskosten", "kurkosten", "pflegekosten", "pflege_gefoerdert")
        ),
        ({"art": "pflege_gefoerdert", "leistungseinheit": "10 €"}, 2, ALL_LAWS),
        ({"art": "pflegepflicht"}, 1, {"VAG", "VVG"}),
        ({"waehrung": "CHF"}, 1, set()),
        *(({fact: True}, 1, ALL_LAWS) for fact in FACTS),
    ],
)
def test_every_kind_of_tariff(facts, units, laws):
    columns = {"umfang": 2, "eintrittsalter": 60, "entlastungsmittel": 1}
    result = moved([62], 10 * units, facts=facts, columns=columns, limit_relativ="50 %", abbaujahre=2)
    row = result.vertraege.loc["A", ["monatsbeitrag", "profilausgleich", "nachlass", "milderung", "zahlbeitrag"]]
    assert row.tolist() == [units * each for each in (30, 120, 10, 5, 15)]
    assert result.alter.anzahl.sum() == 1
    assert {rule.split()[-1] for rule in result.pruefliste.regel} == laws
    assert ("§ 150 Abs. 3 VAG" in result.pruefliste.regel.tolist()) == ("KVAV" in laws)


def test_a_changed_step_reaches_the_contracts():
    tariff = keys(old=LEVEL, daten={"vertraege": contracts([62], 10)})
    edit = ("profilausgleich = modell.", "profilausgleich = 0.5 * modell.")
    result = run_cells("fallendes_profil", tariff, edit=edit, umstellung=True).variables["ergebnis"]
    assert result.vertraege.loc["A", ["profilausgleich", "zahlbeitrag"]].tolist() == [60, 25]
