"""Expected values come from pocket calculations, or from the reserve's recursion."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from support import drawn_bases, make_bases, write_tariff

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


def tariff(folder, rows, **keys):
    bases = {"rechnungszins": 0, "sterbetafel": 0, "stornotafel": 0, "sicherheitszuschlag": 0.2}
    return write_tariff(
        folder,
        tables={"v.csv": pd.DataFrame(rows)},
        daten={"vertraege": "v.csv"},
        grundlagen={"2024-01-01": bases | {"kopfschaeden": {0: 1000, 22: 2000, 23: 3000}}},
        berichte={"alterungsrueckstellung": {"stichtag": "2025-12-31", "sensitivitaet_kopfschaeden": 0.2}},
        **keys,
    )


def test_sums_by_sign_and_unit(run, tmp_path):
    """375 a month leaves Z = 3600, so V_23 = −600."""
    rows = {
        "vertrag": ["a", "b", "c", "d"],
        "einheit": ["m", "m", "w", "kinder"],
        "geburtsjahr": [2003, 2002, 2004, 2020],
        "monatsbeitrag": [125, 375, 125, 40],
        "beginn": "2024-01-01",
    }
    units = {"kinder": {"alter": [0, 20], "risikobeitrag": True}, "m": {"alter": [21, 23]}, "w": {"alter": [21, 23]}}
    result = run(tariff(tmp_path, rows, einheiten=units))

    sums = {"rueckstellung": 1900, "positive_rueckstellung": 2200, "negative_rueckstellung": -300}
    assert result.kennzahlen("alterungsrueckstellung/m") == pytest.approx(
        sums | {"anzahl": 2, "rueckstellung_genau": 1800}
    )
    assert result.kennzahlen("alterungsrueckstellung/kinder")["rueckstellung"] == 0
    assert result.table("alterungsrueckstellung/w/einheiten").rueckstellung.tolist() == pytest.approx([0, 1900, 2500])
    changes = result.table("alterungsrueckstellung/w/sensitivitaet").set_index(["grundlage", "aenderung"]).rueckstellung
    assert changes["grundkopfschaden", 0.2] == pytest.approx(2500 + 0.2 * (6000 + 5000) / 2)
    v = 1 / 1.005
    assert changes["rechnungszins", 0.005] == pytest.approx((-200 + (1 + v) * (800 + 1800 * v)) / 2)
    assert result.text.count("Gesamt 4 1 4.700 −300 4.400") == 1


def test_tagegeld_without_its_amount_is_flagged(run, tmp_path):
    rows = {"vertrag": ["a"], "geburtsjahr": [2003], "monatsbeitrag": [125]}
    result = run(tariff(tmp_path, rows, einheiten={"alle": {"alter": [21, 23]}}, art="krankentagegeld"))
    assert result.statuses("Vertragsdaten") == ["hinweis"]
    assert "Keine Einzelrückstellung ist negativ" in result.text
