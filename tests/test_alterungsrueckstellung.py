"""Expected values come from pocket calculations, or from the reserve's recursion."""

import json
from datetime import date

import numpy as np
import pandas as pd
import pytest
from cells import run_cells
from hypothesis import given
from support import drawn_bases, make_bases, statuses, write_tariff

import pkvlib as pkv
from pkvlib.kvav import alterungsrueckstellung as ar
from pkvlib.kvav.bestand import Bestand
from pkvlib.model import InputError

# K is 1000, 2000, 3000 and nobody leaves. 125 a month leaves Z = 1200, so V is 2400, 2600, 1800, then 0.
THREE_YEARS = make_bases(21, 23, profil=[1, 2, 3], sicherheitszuschlag=0.2)


def valued(g, alter, monatsbeitrag, ages=None, kostensystem=False, **more):
    columns = {"alter": alter, "monatsbeitrag": monatsbeitrag, "umfang": 1.0} | more
    bestand = Bestand(ages or g.ages, {name: np.broadcast_to(each, len(alter)) for name, each in columns.items()})
    return ar.naeherung(ar.mit_zillmerpraemie(bestand, g, kostensystem), g)


def test_the_mean_of_two_whole_durations_is_zero_past_the_last_age():
    assert valued(THREE_YEARS, [21, 22, 23, 24], 125.0, range(21, 25)).rueckstellung == pytest.approx(
        [2500, 2200, 900, 0]
    )


def test_z_is_set_at_the_present_age_and_cover_multiplies_claims_and_absolute_loadings():
    """Z = 12·250·0.8 − 2·100 = 2200; V_22 = 2·5000 − 2·2200 and V_23 = 2·3000 − 2200."""
    g = THREE_YEARS.replace(zuschlag_absolut=pd.Series([300.0, 100, 0], THREE_YEARS.profil.index))
    assert valued(g, [22], 250.0, umfang=2.0).rueckstellung == pytest.approx([(5600 + 3800) / 2])


def test_costs_only_on_the_premium_of_the_entry_age():
    """B_21 = 2000/0.8 = 2500. Of 3000 a year, 0.1·3000 and 0.1·2500 go; of 1500, 0.2·1500."""
    g = make_bases(21, 23, profil=[1, 2, 3], sicherheitszuschlag=0.1, zuschlag_relativ=0.1)
    assert valued(g, [23, 23], [250.0, 125.0], kostensystem=True, eintrittsalter=21).zillmerpraemie == pytest.approx(
        [2450, 1200]
    )


@given(drawn_bases())
def test_the_approximation_follows_the_recursion_in_any_order_of_rows(g):
    alter = np.random.default_rng(0).permutation(g.ages)
    Z = 12 * 300 * (1 - g.sicherheitszuschlag - g.zuschlag_relativ[21]) - g.zuschlag_absolut[21]
    K, stay, V = g.kopfschaeden.to_dict(), (1 - g.sterbetafel - g.stornotafel).to_dict(), {101: 0.0}
    for u in reversed(g.ages):
        V[u] = K[u] - Z + V[u + 1] * stay[u] / (1 + g.rechnungszins)
    v = valued(g, alter, 300.0)
    assert v.rueckstellung == pytest.approx([(V[u] + V[u + 1]) / 2 for u in alter], abs=1e-6)
    assert ar.summe(g, v.summe("umfang", "zillmerpraemie"), g.ages) == pytest.approx(v.rueckstellung.sum(), abs=1e-5)


@pytest.mark.parametrize(
    ("beginn", "stichtag", "expected"),
    [
        ("2024-07-01", date(2025, 12, 31), 2200),
        ("2024-01-01", date(2025, 12, 31), 1800),
        ("2024-10-01", date(2025, 12, 31), 2400),
        ("2025-12-31", date(2025, 12, 31), 2600 - 800 / 12 / 31),
        ("2024-10-01", date(2025, 6, 30), 2550),
        ("2024-02-29", date(2025, 2, 28), 2600 - 800 / 12 / 29),
    ],
)
def test_the_value_by_duration(beginn, stichtag, expected):
    tau = ar.seit_jahrestag(pd.Series(pd.to_datetime([beginn])), stichtag)
    assert ar.nach_dauer(valued(THREE_YEARS, [22], 125.0), THREE_YEARS, tau).rueckstellung_genau == pytest.approx(
        [expected]
    )


def test_a_contract_that_has_not_begun_is_refused():
    beginn = pd.Series(pd.to_datetime(["2025-12-31", "2026-01-01"]), ["a", "b"])
    with pytest.raises(InputError, match="in 1 of the rows, first for the contract b"):
        ar.seit_jahrestag(beginn, date(2025, 12, 31))


def tariff(rows, **keys):
    bases = {"rechnungszins": 0, "sterbetafel": 0, "stornotafel": 0, "sicherheitszuschlag": 0.2}
    return {
        "tarif": "TEST",
        "einheiten": {"alle": {"alter": [21, 23]}},
        "daten": {"vertraege": pd.DataFrame(rows)},
        "grundlagen": {"2024-01-01": bases | {"kopfschaeden": {0: 1000, 22: 2000, 23: 3000}}},
        "berichte": {"alterungsrueckstellung": {"stichtag": "2025-12-31", "sensitivitaet_kopfschaeden": 0.2}},
    } | keys


ONE = {"vertrag": ["a"], "geburtsjahr": [2003], "monatsbeitrag": [125]}
UNITS = {"kinder": {"alter": [0, 20], "risikobeitrag": True}, "m": {"alter": [21, 23]}, "w": {"alter": [21, 23]}}


def test_sums_by_sign_and_unit():
    """375 a month leaves Z = 3600, so V_23 = −600."""
    rows = {
        "vertrag": ["a", "b", "c", "d"],
        "einheit": ["m", "m", "w", "kinder"],
        "geburtsjahr": [2003, 2002, 2004, 2020],
        "monatsbeitrag": [125, 375, 125, 40],
        "beginn": "2024-01-01",
    }
    tarif = tariff(rows, einheiten=UNITS)
    children, men, women = (pkv.Alterungsrueckstellung(tarif, unit).berechne() for unit in UNITS)

    sums = {"rueckstellung": 1900, "positive_rueckstellung": 2200, "negative_rueckstellung": -300}
    assert men.kennzahlen == pytest.approx(sums | {"anzahl": 2, "rueckstellung_genau": 1800})
    assert children.kennzahlen["rueckstellung"] == 0
    assert children.vertraege.rueckstellung.to_dict() == {"d": 0}
    assert "Risikobeitrag" in children.ausgelassen
    assert women.einheiten.rueckstellung.tolist() == pytest.approx([0, 1900, 2500])
    changes = women.sensitivitaet.set_index("aenderung", append=True).rueckstellung
    assert changes["grundkopfschaden", 0.2] == pytest.approx(2500 + 0.2 * (6000 + 5000) / 2)
    v = 1 / 1.005
    assert changes["rechnungszins", 0.005] == pytest.approx((-200 + (1 + v) * (800 + 1800 * v)) / 2)
    text = run_cells("alterungsrueckstellung", tarif, einheit="m").text
    assert text.count("Gesamt 4 1 4.700 −300 4.400") == 1
    assert "Darin sind −300,00 € aus 1 Vertrag mit negativer Rückstellung verrechnet" in text


def test_the_report_prints_the_table_of_all_units_once(run, tmp_path):
    rows = {"vertrag": ["a", "c"], "einheit": ["m", "w"], "geburtsjahr": [2003, 2004], "monatsbeitrag": 125}
    keys = tariff(rows, einheiten=UNITS, daten={"vertraege": "v.csv"})
    result = run(write_tariff(tmp_path, tables={"v.csv": pd.DataFrame(rows)}, **keys))
    assert result.text.count("Gesamt 2 0 4.700 0 4.700") == 1


def test_tagegeld_without_its_amount_is_flagged():
    tarif = tariff(ONE, art="krankentagegeld")
    assert statuses(pkv.Alterungsrueckstellung(tarif).berechne(), "Vertragsdaten") == ["hinweis"]
    assert "Keine Einzelrückstellung ist negativ" in run_cells("alterungsrueckstellung", tarif).text


def test_without_beginn_or_other_units_those_results_are_absent():
    result = pkv.Alterungsrueckstellung(tariff(ONE)).berechne()
    assert result.vertraege.to_dict() == {"rueckstellung": {"a": 2200}}
    assert result.kennzahlen["rueckstellung_genau"] is None
    assert result.einheiten.empty


def test_a_unit_without_contracts_is_recorded_with_zero():
    result = pkv.Alterungsrueckstellung(tariff(ONE | {"einheit": "m"}, einheiten=UNITS), "w").berechne()
    assert result.ausgelassen == "Die Einheit hat keine Verträge."
    assert (result.kennzahlen["anzahl"], result.kennzahlen["rueckstellung"]) == (0, 0)


def test_a_start_after_the_stichtag_is_refused():
    with pytest.raises(InputError, match="beginn is after the stichtag 2025-12-31"):
        pkv.Alterungsrueckstellung(tariff(ONE | {"beginn": "2026-01-01"})).berechne()


def test_editing_a_step_changes_report_and_result():
    """With Z = 2200, V_22 = 600 and V_23 = 800. Claims 20 % higher add 0.2·(5000 + 3000)/2."""
    edit = ("rechnung.zillmerpraemie()", "rechnung.zillmerpraemie() + 1000")
    edited = run_cells("alterungsrueckstellung", tariff(ONE | {"beginn": "2024-01-01"}), edit=edit)
    assert "nach dem Näherungsverfahren 700,00 €" in edited.text
    assert "Kopfschäden +20 % 1.500 +800" in edited.text
    kennzahlen = json.loads(edited.files["kennzahlen.json"])
    assert (kennzahlen["rueckstellung"], kennzahlen["rueckstellung_genau"]) == pytest.approx((700, 800))


KVAV, BILANZ = ["§ 3 KVAV", "§ 18 Satz 1 KVAV"], "§ 146 Abs. 1 Nr. 2 VAG"
ZUSCHLAG, GUTSCHRIFT = "§ 149 Satz 2 VAG", "§ 150 Abs. 2 Satz 1 bis 3 VAG"
ALL, NO_SURCHARGE = [*KVAV, BILANZ, ZUSCHLAG, GUTSCHRIFT], [*KVAV, BILANZ, GUTSCHRIFT]
WITHOUT_EFFECT = ["substitutiv", "unisex", "ausbildung", "basistarif", "standardtarif_berechtigt"]


@pytest.mark.parametrize(
    ("facts", "cover", "duties"),
    [
        ({}, 1, ALL),
        *(({fact: True}, 1, ALL) for fact in [*WITHOUT_EFFECT, "kosten_auf_eintrittspraemie"]),
        ({"leistungsbereiche": ["zahn"], "selbstbehalt": 300, "leistungseinheit": "1 €"}, 1, ALL),
        ({"substitutiv": False}, 1, NO_SURCHARGE),
        ({"befristet": True}, 1, NO_SURCHARGE),
        ({"gkv_ergaenzung": True}, 1, NO_SURCHARGE),
        ({"endet_mit_ruhestand": True}, 1, NO_SURCHARGE),
        ({"notlagentarif": True}, 1, ["§ 153 Abs. 2 Satz 6 VAG", *NO_SURCHARGE]),
        *(({"art": art}, 2, [*KVAV, BILANZ]) for art in ("krankentagegeld", "krankenhaustagegeld", "kurtagegeld")),
        *(({"art": art}, 1, NO_SURCHARGE) for art in ("kurkosten", "pflegekosten", "pflege_gefoerdert")),
        ({"art": "pflegetagegeld"}, 2, NO_SURCHARGE),
        ({"art": "pflege_gefoerdert", "leistungseinheit": "1 € Tagegeld"}, 2, NO_SURCHARGE),
        ({"art": "pflegepflicht"}, 1, [BILANZ]),
        ({"waehrung": "CHF"}, 1, []),
    ],
    ids=str,
)
def test_every_kind_of_tariff(facts, cover, duties):
    """The mean of A is 4000 for each unit of benefit, and that of Z·a is 1800."""
    result = pkv.Alterungsrueckstellung(tariff(ONE | {"umfang": 2, "eintrittsalter": 21}, **facts)).berechne()
    assert (result.kennzahlen["anzahl"], result.kennzahlen["rueckstellung"]) == pytest.approx((1, cover * 4000 - 1800))
    assert result.pruefliste.fundstelle.tolist() == duties
    assert set(result.pruefliste.status) <= {"nicht_geprueft"}


@pytest.mark.parametrize(("notlagentarif", "duties"), [(False, []), (True, ["§ 153 Abs. 2 Satz 6 VAG"])])
def test_a_risk_premium_has_no_duty_to_reserve(notlagentarif, duties):
    keys = tariff(ONE, einheiten={"alle": {"alter": [0, 23], "risikobeitrag": True}}, notlagentarif=notlagentarif)
    assert pkv.Alterungsrueckstellung(keys).berechne().pruefliste.fundstelle.tolist() == duties


@pytest.mark.parametrize(
    ("facts", "words", "said"),
    [
        ({"befristet": True}, "Trotz der Befristung", True),
        ({}, "Trotz der Befristung", False),
        ({"substitutiv": True}, "Übertragungswerte sind nicht", True),
        ({"substitutiv": True, "art": "krankentagegeld"}, "Übertragungswerte", False),
    ],
)
def test_the_text_says_what_the_reserve_leaves_out(facts, words, said):
    assert (words in run_cells("alterungsrueckstellung", tariff(ONE, **facts)).text) == said


def test_the_other_units_totals_are_carried_to_the_day_too():
    """She moves up and pays B_21 = 2500, or 208.33 a month: Z = 1999.968, V_21 = 0.096 and V_22 = 1000.064."""
    rows = pd.DataFrame({"vertrag": ["a", "b"], "geschlecht": ["m", "w"], "geburtsjahr": [2003, 2004]})
    units = UNITS | {sex: UNITS[sex] | {"geschlecht": sex} for sex in "mw"}
    data = {"vertraege": {"datei": rows.assign(monatsbeitrag=125), "stand": "2024-12-31"}}
    result = pkv.Alterungsrueckstellung(tariff(ONE, einheiten=units, daten=data), "m").berechne()
    assert result.einheiten.rueckstellung.tolist() == pytest.approx([0, 2200, 500.08])
    assert "anteil_am_bestand" not in result.einheiten


def test_each_total_of_a_part_of_the_portfolio_says_so():
    rows = pd.DataFrame({"vertrag": ["a", "b"], "einheit": ["m", "w"], "geburtsjahr": 2003, "monatsbeitrag": 125})
    statistics = pd.DataFrame({"jahr": 2024, "einheit": ["m", "w"], "alter": 22, "bestand": [4, 1], "schaden": 1})
    keys = tariff(ONE, einheiten=UNITS, daten={"vertraege": rows.assign(beginn="2024-01-01"), "statistik": statistics})
    men, women = (run_cells("alterungsrueckstellung", keys, einheit=unit) for unit in "mw")
    assert men.text.count("sie sind 25,0 % des Bestands") == 5
    assert "2.200 € (Teilbestand)" in men.text
    assert "des Bestands in der Statistik." not in women.text
    assert "(Teilbestand)" not in women.text
    for shown in (men, women):
        assert "Die Summe ist daher nicht die des ganzen Tarifs" in shown.text
        assert shown.variables["ergebnis"].einheiten.anteil_am_bestand.dropna().to_dict() == {"m": 0.25}
