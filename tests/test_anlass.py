"""An adjustment needs its trigger. The old claims are 1,000 a head, and the statistics say what they will be."""

import json

import pandas as pd
import pytest
from support import ROOT, status, write_tariff

from pkvlib import Beitragsanpassung
from pkvlib.publish.verification import verify

TRIGGER = "§ 203 Abs. 2 Satz 1 und 3 VVG"
OLD = {"rechnungszins": 0, "sterbetafel": 0.01, "stornotafel": 0, "sicherheitszuschlag": 0.05, "kopfschaeden": 1000}
ROWS = pd.DataFrame({"vertrag": ["A"], "geburtsjahr": 1987, "monatsbeitrag": 100})
SAME_TABLE = {"aktuelle_sterbetafel": 0.01}


def statistics(claims, last=2025):
    return pd.DataFrame({"jahr": range(last - 2, last + 1), "alter": 40, "bestand": 20_000, "schaden": 20_000 * claims})


def keys(trigger, new=1200, **more):
    berichte = {"beitragsanpassung": None}
    if trigger is not None:
        berichte["ausloesender_faktor"] = {"stichtag": "2026-04-30"} | trigger
    sets = {"2020-01-01": OLD, "2027-01-01": OLD | {"kopfschaeden": new}}
    return {"tarif": "T", "einheiten": {"alle": {"alter": [21, 100]}}, "grundlagen": sets, "berichte": berichte} | more


def adjusted(tarif, claims, last=2025, **parameters):
    return Beitragsanpassung(tarif, vertraege=ROWS, statistik=statistics(claims, last), **parameters).berechne()


@pytest.mark.parametrize(
    ("claims", "trigger", "expected"),
    [
        (1101, {}, "erfuellt"),
        (899, {}, "erfuellt"),
        (1100, SAME_TABLE, "verletzt"),
        (1100, {}, "nicht_geprueft"),  # mortality applies, and was not compared
        (1000, {"aktuelle_sterbetafel": 0.002}, "erfuellt"),
        (1051, SAME_TABLE | {"kann_schwelle": 0.05}, "erfuellt"),
        (1050, SAME_TABLE | {"kann_schwelle": 0.05}, "verletzt"),
        (1500, None, "nicht_geprueft"),
        (1500, {"stichtag": "2027-01-01"}, "nicht_geprueft"),  # it compares with the new bases
        (1500, {"letztes_jahr": 2030}, "nicht_geprueft"),  # it cannot be calculated
    ],
)
def test_the_verdict_follows_the_factors(claims, trigger, expected):
    assert status(adjusted(keys(trigger), claims), TRIGGER) == expected


@pytest.mark.parametrize(("last", "expected"), [(2023, None), (2024, "erfuellt"), (2026, "erfuellt"), (2027, None)])
def test_the_observation_must_end_in_the_two_years_before(last, expected):
    assert status(adjusted(keys({}), 1200, last), TRIGGER) == (expected or "nicht_geprueft")


@pytest.mark.parametrize(("last", "expected"), [(1000, "verletzt"), (1300, "erfuellt")])
def test_a_later_observation_replaces_an_earlier_one(last, expected):
    """Claims of 1000, 1000, 1300 extrapolate to 1550. With a further year of 1000 they give 1100, at the threshold."""
    tarif = keys(SAME_TABLE)
    tarif["berichte"]["vorjahr"] = {"methode": "ausloesender_faktor", "letztes_jahr": 2024, "stichtag": "2025-04-30"}
    claims = pd.Series([1000, 1000, 1300, last]) * 20_000
    statistik = pd.DataFrame({"jahr": range(2022, 2026), "alter": 40, "bestand": 20_000, "schaden": claims})
    assert status(Beitragsanpassung(tarif, vertraege=ROWS, statistik=statistik).berechne(), TRIGGER) == expected


def test_missing_contracts_do_not_excuse_a_unit():
    units = {"alle": {"alter": [21, 100]}, "jung": {"alter": [0, 20], "risikobeitrag": True}}

    def verdict(insured):
        statistik = pd.concat([statistics(1000), statistics(1000).assign(alter=10, bestand=insured, schaden=0)])
        result = Beitragsanpassung(keys({}, einheiten=units), "jung", vertraege=ROWS, statistik=statistik).berechne()
        return status(result, TRIGGER)

    assert (verdict(50), verdict(0)) == ("nicht_geprueft", None)


@pytest.mark.parametrize(("insured", "partial"), [(1, False), (2, True)])
def test_a_check_on_each_contract_speaks_only_for_those_given(insured, partial):
    statistik = statistics(1000).assign(bestand=insured)
    befunde = Beitragsanpassung(keys(None), vertraege=ROWS, statistik=statistik).berechne().befunde
    assert befunde.pflicht[befunde.regel == "§ 146 Abs. 2 VAG"].item().endswith("nur ein Teilbestand") is partial


@pytest.mark.parametrize(
    ("basis", "surcharge", "expected"), [(True, 10, "hinweis"), (True, 0, None), (False, 10, None)]
)
def test_the_basistarif_charges_no_risk_surcharge(basis, surcharge, expected):
    result = Beitragsanpassung(keys(None, basistarif=basis), vertraege=ROWS.assign(risikozuschlag=surcharge)).berechne()
    assert status(result, "§ 203 Abs. 1 Satz 2 VVG") == expected


def test_a_risk_premium_needs_no_factor_for_mortality():
    units = {"alle": {"alter": [21, 100], "risikobeitrag": True}}
    assert status(adjusted(keys({}, einheiten=units), 1000), TRIGGER) == "verletzt"


def test_a_small_care_tariffs_own_factor_decides_nothing():
    def verdict(**more):
        return status(
            adjusted(keys(SAME_TABLE | {"versicherte_personen": 9999} | more, art="pflegekosten"), 1500), TRIGGER
        )

    level = {"pflegedauer": 1, "pflegehaeufigkeit": 1, "pflegekosten": 1}
    assert verdict() == "nicht_geprueft"
    assert (verdict(pflegestatistik=level), verdict(versicherte_personen=10_000)) == ("verletzt", "erfuellt")


def test_no_change_needs_no_trigger_and_a_swiss_tariff_none():
    assert status(adjusted(keys(SAME_TABLE, new=1000), 1000), TRIGGER) is None
    assert status(adjusted(keys(SAME_TABLE, new=1001), 1000), TRIGGER) == "verletzt"
    assert status(adjusted(keys(SAME_TABLE, waehrung="CHF"), 1000), TRIGGER) is None


def test_what_the_actuary_states():
    result = adjusted(keys(SAME_TABLE), 1000, anderer_anlass="Zweite Zinsstufe", abweichung_dauerhaft=True)
    assert status(result, TRIGGER) == status(result, "§ 155 Abs. 3 Satz 4 VAG") == "nicht_geprueft"
    assert result.befunde.text.str.contains("„Zweite Zinsstufe“").sum() == 1
    assert status(result, "§ 155 Abs. 3 Satz 2 VAG") == "erfuellt"
    result = adjusted(keys({}), 1200, abweichung_dauerhaft=False, ausreichend_kalkuliert=False)
    assert status(result, "§ 155 Abs. 3 Satz 2 VAG") == status(result, "§ 155 Abs. 3 Satz 4 VAG") == "verletzt"


def test_a_report_goes_by_the_factor_that_it_shows(run, tmp_path):
    """The trigger's chapter stands last, and its notebook is edited to a factor that trips."""
    (tmp_path / "notebooks").mkdir()
    (tmp_path / "reports").mkdir()
    source = (ROOT / "notebooks" / "kvav" / "ausloesender_faktor.ipynb").read_text(encoding="utf-8")
    assert source.count("rechnung.leistungen(") == 1
    edited = source.replace("rechnung.leistungen(", "rechnung.leistungen(0.3 + ")
    (tmp_path / "notebooks" / "ausloesender_faktor.ipynb").write_text(edited, encoding="utf-8")
    tables, daten = {"v.csv": ROWS, "s.csv": statistics(1000)}, {"vertraege": "v.csv", "statistik": "s.csv"}
    file = write_tariff(tmp_path, tables=tables, **keys(SAME_TABLE, daten=daten))

    done = run(file)
    assert done.statuses("§ 203 Abs. 2 VVG") == ["erfuellt"]
    assert "Faktor Leistungen 1,3000" in done.text
    chapters = json.loads((done.path / "manifest.json").read_bytes())["kapitel"]
    assert [each["kapitel"] for each in chapters] == ["beitragsanpassung", "ausloesender_faktor"]
    assert verify(done.path, recompute=True).differences == []
    assert run(file, "beitragsanpassung").statuses("§ 203 Abs. 2 VVG") == ["nicht_geprueft"]


def test_an_adequate_earlier_pricing_is_the_actuarys_word():
    result = adjusted(keys({}), 1200, ausreichend_kalkuliert=True)
    assert status(result, "§ 155 Abs. 3 Satz 4 VAG") == "erfuellt"
    assert result.befunde.text.str.contains("nachgerechnet ist das nicht").sum() == 1
