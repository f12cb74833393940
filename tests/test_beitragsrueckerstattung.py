"""Premium refunds: against Riedel's tables, pocket calculations and a forward valuation of any policy."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest
from cells import run_cells
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT, drawn_bases, make_bases, statuses, write_tariff

import pkvlib as pkv
from pkvlib.display import figures
from pkvlib.display.klassen import draw_classes
from pkvlib.inputs import read_tariff
from pkvlib.model import InputError
from pkvlib.studien import beitragsrueckerstattung as bre
from pkvlib.studien.rechnungen import Beobachtet, Exponential, relative_schaeden
from pkvlib.studien.selbsttragung import System, Variante, antizipiert, modell, optimum
from pkvlib.studien.simulation import laufende_belastung, quantile
from pkvlib.studien.umstellung import ab_umstellung

ALT, NEU, ACHT = System("alt", [3]), System("neu", [1, 2, 3, 4]), System("acht", range(1, 9))
A, G = Variante("A", 0, 0, 0.8), Variante("G", 0.01, 0.03, 0.9)
CHAPTER = "beitragsrueckerstattung"
OBSERVED = Beobachtet(np.random.RandomState(1).lognormal(0, 1, 500))

# The study prints no bases. These are curves whose five parameters were fitted to five of its figures.
TAFELN = ROOT / "tests" / "data" / "riedel.csv"
COLUMNS = {"kopfschaeden": "kopfschaden", "sterbetafel": "qx", "stornotafel": "wx"}
STUDY = {"rechnungszins": 0.035} | {key: {"datei": str(TAFELN), "spalte": name} for key, name in COLUMNS.items()}

# Women; variants A to H.
TABELLE_1 = {
    "alt": [2767.86, 2707.28, 2707.54, 2768.10, 2803.04, 2730.88, 2731.16, 2803.31],
    "neu": [2653.16, 2616.65, 2616.98, 2653.73, 2667.85, 2624.06, 2624.44, 2668.53],
}
TABELLE_2 = {
    "alt": [138171.51, 141459.59, 67931.65, 66400.73, 189794.75, 194310.42, 86386.94, 84439.55],
    "neu": [143923.22, 146057.71, 70233.36, 69211.26, 197596.97, 200515.84, 89273.08, 87972.14],
}
TABELLEN_3_4 = {"alt": [0.0137, 0.0487, 0.0626], "neu": [0.0110, 0.0342, 0.0474], "acht": [0.0739, 0.0560, 0.1454]}
# Ages 30, 60 and 100.
TABELLEN_5_8 = {
    ("alt", True): [[2813.09, 2813.09, 3339.92], [150219.65, 154881.28, 158971.22], [800193.39, 817405.53, 832689.50]],
    ("neu", True): [[2703.17, 2703.17, 2884.11], [151565.18, 155303.28, 156929.26], [806553.69, 819433.51, 826151.52]],
    ("alt", False): [[2655.06, 2655.06, 3151.99], [143295.09, 147565.79, 151346.59], [767137.0, 782367.54, 797156.26]],
    ("neu", False): [[2655.06, 2655.06, 2840.47], [149372.97, 152960.41, 154521.79], [796041.13, 808457.5, 814534.19]],
}


def tariff(parameters, bases=STUDY, **keys):
    keys = {"einheiten": {"erwachsene": {"alter": [30, 100]}}, "grundlagen": {"2004-01-01": bases}} | keys
    return read_tariff({"tarif": "TEST", "berichte": {CHAPTER: parameters}} | keys)


def calculate(tarif, einheit=None, **given):
    return pkv.Beitragsrueckerstattung(tarif, einheit, **given).berechne()


@pytest.fixture(scope="module")
def study():
    return tariff({}).bases("erwachsene")


def forward(m, system, P, ST):
    """For any thresholds and exponential bills: each age's expected refund and bills borne, without the recursion."""
    last, shares, years = len(system.monate), {0: 1.0}, []
    for n in range(len(P)):
        following, refund, borne = dict.fromkeys(range(last + 1), 0.0), 0.0, 0.0
        for c, share in shares.items():
            tail = math.exp(-ST[n][c] / m.m[n])
            refund += share * system.monate[c - 1] * P[n - 1] / 12 if c else 0
            borne += share * m.p * (m.m[n] - (m.m[n] + ST[n][c]) * tail)
            following[min(c + 1, last)] += share * (1 - m.p * tail)
            following[max(c - system.rueckstufung, 0) if system.rueckstufung else 0] += share * m.p * tail
        shares = following
        years.append((refund, borne))
    return np.array(years).T


def burden(m, system, P, ST):
    refund, borne = forward(m, system, P, ST)
    return np.cumprod([1, *m.phi[:-1]]) @ (P - refund + borne)


variants = st.builds(Variante, st.just("V"), st.floats(0, 0.04), st.floats(0, 0.05), st.floats(0.3, 1))
# Scales may also fall.
systems = st.builds(
    System, st.just("s"), st.lists(st.floats(0, 6), min_size=1, max_size=5), st.none() | st.integers(1, 3)
)


@given(drawn_bases(first=60, last=75), variants, systems, st.integers(0, 99))
def test_no_other_threshold_policy_beats_the_optimum(g, variante, system, seed):
    s, random = optimum(modell(g, 60, variante), system), np.random.RandomState(seed)
    assert burden(s.modell, system, s.P, s.ST) == pytest.approx(s.belastung, rel=1e-10)
    others = [factor * s.ST for factor in (0, 0.5, 0.99, 1.01, 2)]
    others += [np.abs(s.ST + random.normal(0, spread, s.ST.shape)) for spread in (1, 30, 1000)]
    assert min(burden(s.modell, system, s.P, ST) for ST in others) >= s.belastung * (1 - 1e-12)


def test_a_search_of_all_policies_finds_the_optimum():
    system = System("s", [2, 5])
    s = optimum(modell(make_bases(98, 100, sterbetafel=0.1), 98, G), system)
    grid = np.arange(0, 601, 50)
    found = {
        (a, b, c): burden(s.modell, system, s.P, [[a] * 3, [b, c, c], [0] * 3])
        for a, b, c in itertools.product(grid, repeat=3)
    }
    best = min(found, key=found.get)
    assert s.belastung < found[best]
    assert best == pytest.approx([s.ST[0, 0], s.ST[1, 0], s.ST[1, 1]], abs=25)


@pytest.mark.parametrize("law", [Exponential(), OBSERVED])
def test_without_mortality_and_discount_the_old_threshold_is_the_refund(law):
    s = optimum(modell(make_bases(30, 100, stornotafel=0.05), 30, A, law), ALT, 2767.86)
    assert s.ST[:-1] == pytest.approx(691.97, abs=0.0051)  # section 3.3
    assert not s.ST[-1].any()


@pytest.mark.parametrize("law", [Exponential(), OBSERVED])
@pytest.mark.parametrize("system", [ALT, ACHT, System("mild", [1, 2, 4], 1), System("fallend", [4, 0])])
def test_the_simulated_mean_meets_the_recursion(study, system, law):
    s = optimum(modell(study, 30, G, law), system)
    totals = np.array([0, *(paths.mean() for paths in laufende_belastung(s, 3000, 5))])
    payments = totals[1:] / 1.03 - totals[:-1]
    weights = np.cumprod([1, *(1 - study.sterbetafel.iloc[:-1]) / 1.03])
    # Of what the refund saves, for the premiums alone make up nearly all of the burden.
    assert weights @ (s.P - payments) == pytest.approx(weights @ s.P - s.belastung, rel=0.015)
    assert weights @ (s.rueckerstattung - s.selbst_getragen) == pytest.approx(weights @ s.P - s.belastung)


def test_another_seed_moves_no_quantile_by_more_than_three_per_mille(study):
    m = modell(study, 30, G)
    first, second = (quantile([optimum(m, ACHT)], [antizipiert(m, ALT)], 15000, seed) for seed in (3, 4))
    assert 0 < (second / first - 1).abs().max(axis=None) <= 0.003


def test_two_years_by_pocket_calculator():
    g = make_bases(99, 100, grundkopfschaden=1200, sterbetafel=0.2, stornotafel=0.3, rechnungszins=0.25)
    s = optimum(modell(g, 99, Variante("V", 0, 0.25, 0.5)), ALT)
    # φ = 0.64, refund 300, ST = 192, exp(−192/1200) = 0.852144
    assert s.ST[0, 0] == pytest.approx(192)
    assert s.belastung == pytest.approx(1200 + 0.64 * 900 + 600 * 0.147856, abs=0.001)
    assert bre.klassen([s]).anteil["alt", 100].tolist() == pytest.approx([0.426072, 0.573928], abs=1e-6)
    # Bills borne: 0.5·(1200 − 1392·0.852144). Half of the entrants reach the second year.
    assert bre.aufwand([s]).aufwand.tolist() == pytest.approx([-6.9079, 172.1784], abs=0.001)
    assert bre.im_bestand(bre.aufwand([s]), s.modell).aufwand["alt"] == pytest.approx(52.7875, abs=0.001)


def test_the_premium_follows_claims_up_to_65():
    g, variante = make_bases(60, 68), Variante("V", 0.1, 0, 0.8)
    assert optimum(modell(g, 63, variante), ALT).P.tolist() == pytest.approx([1000, 1100, 1210, 1210, 1210, 1210])
    assert optimum(modell(g, 66, variante), ALT).P.tolist() == pytest.approx([1000] * 3)
    assert modell(g, 66, variante).m == pytest.approx([1000, 1100, 1210])
    assert modell(g, 66, variante, kopfschadentreu=True).m == pytest.approx([1250, 1375, 1512.5])


def test_a_premium_that_falls_to_nothing_is_an_error():
    with pytest.raises(InputError, match=r"varianten\.V.*does not stay above 0"):
        modell(make_bases(profil=1.05 ** np.arange(80), stornotafel=0.1), 21, Variante("V", -0.3, 0, 0.8))


def test_ages_without_claims_are_free_of_bills():
    s = antizipiert(modell(make_bases(60, 62, profil=[3, 0, 0]), 60, A), ALT)
    assert s.anteil[-1].tolist() == [0, 1]


def insurers_weights(g):
    D = np.cumprod([1, *((1 - g.sterbetafel - g.stornotafel) / (1 + g.rechnungszins)).iloc[:-1]])
    return D / D.sum()


@given(drawn_bases(first=60, last=75), variants, systems)
def test_the_anticipated_premium_pays_for_claims_and_refunds(g, variante, system):
    s = antizipiert(modell(g, 60, variante), system)
    refund, borne = forward(s.modell, system, s.P, s.ST)
    assert s.praemie == pytest.approx(insurers_weights(g) @ (g.kopfschaeden + refund - borne), rel=1e-6)


def test_a_fixed_point_that_is_not_reached_is_an_error(study):
    with pytest.raises(InputError, match=r"systeme\.doppelt, variant A.*fixed point is not reached"):
        antizipiert(modell(study, 30, A), System("doppelt", [24]))


def test_a_loading_without_a_fixed_point_is_left_empty_and_stops_nothing():
    """With Δ = 20 %, each euro of loading raises a refund of twelve months by 1.25."""
    variants = {"V": {"schadenwahrscheinlichkeit": 0.8}}
    parameters = {"systeme": {"voll": [12]}, "varianten": variants, "pfade": 100, "eintrittsalter": 55}
    tarif = tariff(parameters, STUDY | {"sicherheitszuschlag": 0.1, "zuschlag_relativ": 0.1})
    result = calculate(tarif)
    assert result.zuschlag.zuschlag_ohne_ersparnis.hasnans
    assert result.belastung.praemie_antizipiert.notna().all()
    assert "Wo ein Strich steht" in run_cells(CHAPTER, tarif).text


def test_a_fixed_point_that_is_jumped_over_is_an_error():
    # Every bill is 1000, so it is borne from a premium of 12000/11 = 1091 on. There the premium needed drops from
    # 1000 + 0.5·500/1.5 = 1167 to 1000 + (0.5·1000 − 500)/1.5 = 1000.
    g = make_bases(99, 100, stornotafel=0.5)
    m = modell(g, 99, Variante("V", 0, 0, 0.5), Beobachtet(np.array([1.0])))
    with pytest.raises(InputError, match="fixed point is not reached"):
        antizipiert(m, System("s", [11]))


@pytest.mark.parametrize("mit_ersparnis", [True, False])
def test_the_loading_pays_for_refunds_of_the_gross_premium(mit_ersparnis):
    parts = {
        name: {"beitragsrueckerstattung": pd.Series(part, range(60, 76))}
        for name, part in {"zuschlag_absolut": 50, "zuschlag_relativ": 0.01}.items()
    }
    loadings = {"zuschlag_absolut": 250, "zuschlag_relativ": 0.06, "zillmermonate": 3, "parts": parts}
    g = make_bases(60, 75, rechnungszins=0.02, stornotafel=0.04, **loadings)
    m, weights = modell(g, 60, A), insurers_weights(g)
    z = bre.zuschlag(g, m, NEU, mit_ersparnis)
    s = optimum(m, NEU, (1000 + 200 + z) / (1 - 0.10 - 0.25 * weights[0]))
    refund, borne = forward(m, NEU, s.P, s.ST)
    assert z == pytest.approx(weights @ (refund - borne if mit_ersparnis else refund))


def test_the_multiple_leaves_the_insured_as_well_off(study):
    m = modell(study, 30, G)

    def multiple(neu, alt):
        return bre.gleichwertiges_vielfaches(optimum(m, neu), optimum(m, alt))

    assert multiple(System("s", [2]), ALT) == pytest.approx(1.5)
    assert multiple(System("s", [2, 4, 6, 8]), NEU) == pytest.approx(0.5)
    assert multiple(NEU, System("keine", [0])) == 0
    assert multiple(System("keine", [0]), ALT) is None
    assert multiple(System("spaet", [0] * 20 + [1]), System("hoch", [9])) is None
    scaled = optimum(m, System("s", multiple(NEU, ALT) * np.array(NEU.monate)))
    assert burden(m, scaled.system, scaled.P, scaled.ST) == pytest.approx(optimum(m, ALT).belastung)


@pytest.mark.parametrize("amounts", [[5.0], [1.0, 1.0, 1.0, 7.0], [3.0, 40.0, 2.0, 9.0, 9.0, 500.0]])
def test_observed_bills_keep_their_mean_and_are_one_law(amounts):
    law = Beobachtet(np.array(amounts))
    draws, t = law.quantil((np.arange(24_000) + 0.5) / 24_000), np.array([-1, 0, 0.03, 0.35, 0.9, 2, 10])
    assert draws.mean() == pytest.approx(1)
    assert law.begrenzt(t) == pytest.approx(np.minimum(draws[:, None], t).mean(axis=0), abs=1e-6)
    assert law.anteil_bis(t) == pytest.approx((draws[:, None] <= t).mean(axis=0), abs=1e-4)


def test_exponential_claims_give_the_studys_model(study):
    law = Beobachtet(-700 * np.log((np.arange(20_000) + 0.5) / 20_000))
    observed, exact = (antizipiert(modell(study, 30, G, each), NEU) for each in (law, Exponential()))
    assert (observed.praemie, observed.belastung) == pytest.approx((exact.praemie, exact.belastung), rel=1e-5)


def test_claims_are_freed_of_age_and_year():
    K = pd.Series({30: 100.0, 31: 200.0, 32: 0.0})
    rows = pd.DataFrame(
        {"jahr": [1, 1, 1, 1, 2, 2], "alter": [30, 31, 30, 30, 30, 40], "schaden": [100, 600, 0, -5, 200, 1200]}
    )
    assert relative_schaeden(rows, K[:2]).tolist() == [0.5, 1.5, 0.5, 1.5]
    with pytest.raises(InputError, match="age 32, where the bases expect none"):
        relative_schaeden(rows, K)
    with pytest.raises(InputError, match="no claim above 0"):
        relative_schaeden(rows[2:4], K)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bre.systeme({}), "systeme is empty"),
        (lambda: bre.systeme({"a": []}), "systeme.a"),
        (lambda: bre.systeme({"a": [300]}), "from 0 to 12"),
        (lambda: bre.systeme({"a": [1]}, {"b": 1}), "rueckstufung.b is no system"),
        (lambda: bre.systeme({"a": [1]}, {"a": 0}), "at least 1 class"),
        (lambda: bre.varianten({}), "varianten is empty"),
        (lambda: bre.varianten({"V": {"diskont": 0.03}}), "varianten.V: enter a schadenwahrscheinlichkeit"),
        (lambda: bre.varianten({"V": {"schadenwahrscheinlichkeit": 0}}, 0.8), "above 0"),
        (lambda: bre.gewaehlt("simulation", "X", ["A"], "G"), "simulation: 'X' is no variant"),
    ],
)
def test_bad_parameters_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_the_defaults_give_tabellen_1_to_8():
    result = calculate(tariff({"systeme": {s.name: list(s.monate) for s in (ALT, NEU, ACHT)}}))
    table, risks, q = (each.reset_index() for each in (result.belastung, result.differenzierung, result.quantile))
    alt, neu = table[table.system == "alt"], table[table.system == "neu"]
    assert "".join(neu.variante) == "ABCDEFGH"
    for name, rows in {"alt": alt, "neu": neu}.items():
        assert rows.praemie_antizipiert.tolist() == pytest.approx(TABELLE_1[name], rel=0.0015)
        assert rows.belastung.tolist() == pytest.approx(TABELLE_2[name], rel=0.004)
    assert list(neu.verdeckte_erhoehung + 1) == pytest.approx(np.divide(*TABELLE_1.values()), abs=0.0006)
    assert list(neu.mehrbelastung + 1) == pytest.approx(1 / np.divide(*TABELLE_2.values()), abs=0.0006)
    assert [alt.belastung_antizipiert.iloc[0], neu.belastung_antizipiert.iloc[0]] == pytest.approx(
        [148155.99, 148076.16], rel=0.004
    )  # section 3.3
    for name, expected in TABELLEN_3_4.items():
        found = risks[risks.system == name].unterschied.tolist()
        assert found == pytest.approx(expected, abs=0.004 if name == "acht" else 0.0004)
    for (name, anticipated), expected in TABELLEN_5_8.items():
        rows = q[(q.system == name) & (q.antizipiert == anticipated) & q.alter.isin([30, 60, 100])]
        assert rows[["q05", "q50", "q95"]].to_numpy() == pytest.approx(np.array(expected), rel=0.01)
    # Without loadings, the one for refunds is what Tabelle 1 adds to the net premium of footnote 18.
    assert result.zuschlag.zuschlag["alt", 30] == pytest.approx(2767.86 - 2577.73, abs=1)
    assert statuses(result, "Simulation") == []


SHORT = {"rechnungszins": 0.02, "kopfschaeden": 1200, "sterbetafel": 0.01, "stornotafel": 0.02}


def test_a_swiss_tariff_with_its_own_claims_one_system_and_other_units():
    units = {
        "kinder": {"alter": [0, 20], "risikobeitrag": True},
        "junge": {"alter": [21, 39]},
        "alte": {"alter": [40, 60]},
    }
    claims = pd.DataFrame({"jahr": 2025, "alter": 45, "schaden": [0] * 10 + [25 * n * n for n in range(1, 31)]})
    parameters = {
        "eintrittsalter": 41,
        "systeme": {"einzig": [1, 2, 3]},
        "rueckstufung": {"einzig": 1},
        "varianten": {"eigene": {"diskont": 0.02}},
        "rechnungen": "einzelschaeden",
        "pfade": 100,
    }
    keys = {"waehrung": "CHF", "einheiten": units, "daten": {"einzelschaeden": claims}}
    tarif = tariff(parameters, SHORT, **keys)
    result, text = calculate(tarif, "alte"), " ".join(run_cells(CHAPTER, tarif, einheit=unit).text for unit in units)
    assert result.kennzahlen["beobachtete_schadenwahrscheinlichkeit"] == 0.75
    for words in ("Risikobeitrag gezahlt", "anderen Einheit", "Erwartet wird also der Kopfschaden", "um 1 Klasse zur"):
        assert words in text
    assert result.zuschlag.empty
    assert statuses(result, "Simulation") == ["hinweis"]
    assert result.klassen.groupby("alter").anteil.sum().tolist() == pytest.approx([1] * 20)


def test_a_scale_that_is_abolished_or_falls():
    parameters = {
        "systeme": {"alt": [3], "keine": [0], "fallend": [0.1, 6, 0]},
        "varianten": {"V": {"schadenwahrscheinlichkeit": 1}},
        "kopfschadentreu": True,
        "pfade": 500,
    }
    bases = SHORT | {"sicherheitszuschlag": 0.05, "zuschlag_absolut": {"beitragsrueckerstattung": 40}}
    tarif = tariff(parameters, bases, einheiten={"e": {"alter": [50, 60]}})
    keine, text = calculate(tarif).belastung.loc[("V", "keine")], run_cells(CHAPTER, tarif).text
    assert keine.praemie_antizipiert == pytest.approx(1200)
    assert keine.belastung == pytest.approx(1200 * (1 - 0.99**11) / 0.01)
    assert math.isnan(keine.vielfaches)
    assert "genügt keines" in text
    assert "eingerechnet sind 40,00 €" in text


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"eintrittsalter": 20}, "Choose one from 30 to 100"),
        ({"pfade": 99}, "pfade is 99"),
        ({"hauptvariante": "X"}, "hauptvariante: 'X' is no variant"),
        ({"differenzierung": "X"}, "differenzierung: 'X' is no variant"),
    ],
)
def test_the_class_refuses_bad_parameters(given, message):
    with pytest.raises(InputError, match=message):
        calculate(tariff({"eintrittsalter": 98}), **given)


def test_entry_at_the_last_age_is_passed_over():
    result = calculate(tariff({"eintrittsalter": 100}))
    assert result.ausgelassen == "Wer im Endalter eintritt, erlebt keine Rückerstattung."
    assert list(result.tabellen()) == []


TWO_YEARS = {
    "parameters": {"systeme": {"drei": [3]}, "varianten": {"V": {"schadenwahrscheinlichkeit": 0.5}}, "pfade": 100},
    "bases": {"rechnungszins": 0, "kopfschaeden": 1200, "sterbetafel": 0, "stornotafel": 0},
    "einheiten": {"e": {"alter": [60, 61]}},
}


def test_editing_a_step_changes_report_and_result():
    """At a discount of 25 %, the refund of 300 is worth 240: 1200 + 0.8·900 + 600·(1 − exp(−0.2)) = 2028.76."""
    edit = ("rechnung.annahmen()", "rechnung.annahmen().assign(diskont=0.25)")
    shown = run_cells(CHAPTER, tariff(**TWO_YEARS), edit=edit)
    assert shown.variables["ergebnis"].belastung.belastung["V", "drei"] == pytest.approx(2028.76, abs=0.005)
    assert b"2028.76" in shown.files["belastung.csv"]
    assert "V drei 1.200,00 2.029" in shown.text


def test_the_bound_report_of_a_swiss_tariff_lacks_the_section_on_the_kvav(run, tmp_path):
    keys = {"einheiten": TWO_YEARS["einheiten"], "grundlagen": {"2004-01-01": TWO_YEARS["bases"]}}
    result = run(write_tariff(tmp_path, waehrung="CHF", berichte={CHAPTER: TWO_YEARS["parameters"]}, **keys))
    assert "Trennung hoher und niedriger Risiken" in result.text
    assert "KVAV" not in result.text


def two_years(unit=None, **keys):
    units = {"e": {"alter": [60, 61]} | (unit or {})}
    return tariff({"pfade": 100}, TWO_YEARS["bases"], einheiten=units, **keys)


@pytest.mark.parametrize(
    ("sex", "given", "expected", "words"),
    [
        ("m", {}, 0.7, "für Männer"),
        ("w", {}, 0.9, "für Frauen"),
        (None, {}, 0.9, "umfasst auch Männer"),
        ("m", {"schadenwahrscheinlichkeit": 0.6}, 0.6, "wie für diese Einheit angegeben"),
    ],
)
def test_footnote_24_the_uneven_variants_follow_the_units_sex(sex, given, expected, words):
    shown = run_cells(CHAPTER, two_years(sex and {"geschlecht": sex}), **given)
    found = shown.variables["ergebnis"].annahmen.schadenwahrscheinlichkeit
    assert found.to_dict() == dict.fromkeys("ADEH", 0.8) | dict.fromkeys("BCFG", expected)
    assert words in shown.text


@pytest.mark.parametrize(("sex", "expected"), [("m", 0.7), ("w", 0.9), (None, 0.8)])
def test_a_variant_without_a_probability_takes_the_units(sex, expected):
    result = calculate(two_years(sex and {"geschlecht": sex}), varianten={"V": {}})
    assert result.annahmen.schadenwahrscheinlichkeit["V"] == expected


@pytest.mark.parametrize(
    ("p", "given", "sizes", "chances"),
    [
        (0.8, {}, (4 / 3, 2 / 3), (0.9, 0.7)),
        (0.5, {}, (4 / 3, 2 / 3), (0.6, 0.4)),
        (0.95, {}, (4 / 3, 2 / 3), (1, 0.9)),
        (0.1, {}, (4 / 3, 2 / 3), (0.15, 0.05)),
        (0.7, {"spreizung_hoehe": 0.99, "spreizung_haeufigkeit": 0.3}, (1.99, 0.01), (1, 0.4)),
    ],
)
def test_high_and_low_risks_lie_on_either_side_of_the_portfolio(p, given, sizes, chances):
    result = calculate(two_years(), varianten={"V": {"schadenwahrscheinlichkeit": p}}, **given)
    assert pytest.approx(np.array([sizes, chances])) == result.risiken.to_numpy().T
    high, low = (2100 + q * 1200 * k * (1 - math.exp(-0.25 / k)) for k, q in zip(sizes, chances, strict=True))
    assert result.differenzierung.unterschied["alt", "beide"] == pytest.approx(high / low - 1)


def test_a_given_probability_centres_the_risks_and_the_main_variant():
    shown = run_cells(CHAPTER, two_years(), schadenwahrscheinlichkeit=0.5)
    assert shown.variables["ergebnis"].risiken.schadenwahrscheinlichkeit.tolist() == [0.6, 0.4]
    assert shown.variables["rechnung"].hauptvariante == "B"


@pytest.mark.parametrize(("p", "warns"), [(0.69, True), (0.7, False), (0.9, False), (0.91, True)])
def test_risks_that_lie_on_one_side_of_the_portfolio_get_a_warning(p, warns):
    result = calculate(two_years(), schadenwahrscheinlichkeit=p, differenzierung="E")
    assert statuses(result, "Riedel, Abschnitt 3.4") == ["hinweis"] * warns


def test_footnote_11_and_higher_starting_classes_by_pocket_calculator():
    """A month is 100. With a refund R ahead, the burden is 2400 − R + 600·(1 − exp(−R/1200))."""
    result = calculate(two_years(), varianten={"V": {"schadenwahrscheinlichkeit": 0.5}}, uebergangsbonus={"neu": 2})
    cost = {R: 2400 - R + 600 * (1 - math.exp(-R / 1200)) for R in (100, 200, 300, 400)}
    refunds, neu = [200, 200, 300, 400, 400], result.umstellung.loc["V"].loc["neu"]
    assert neu.selbsttragung.tolist() == pytest.approx(refunds)
    assert neu.mehrbelastung.tolist() == pytest.approx([cost[R] / cost[300] - 1 for R in refunds])
    assert neu.bonuswert.tolist() == pytest.approx([cost[100] - cost[200], 0, 0, 0, 0])
    assert result.belastung.belastung["V", "neu"] == pytest.approx(cost[100])  # an entrant gets no bonus


def test_a_year_with_a_claim_earns_no_bonus_in_whatever_class_it_ends():
    s = optimum(modell(make_bases(99, 100, grundkopfschaden=1200), 99, A), System("mild", [1, 2], 1))
    assert ab_umstellung(s, 99, bonus=3)[0].tolist() == pytest.approx([300, 300, 200])


@given(drawn_bases(first=60, last=75), variants, systems, st.integers(60, 74))
def test_without_a_bonus_a_change_to_the_same_system_changes_nothing(g, variante, system, age):
    s = optimum(modell(g, 60, variante), system)
    thresholds, burdens = ab_umstellung(s, age)
    assert thresholds == pytest.approx(s.ST[age - 60], abs=1e-6)
    assert burdens == pytest.approx(s.W[age - 60] + s.R[age - 60])


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"umstellungsalter": 59}, "choose one from 60 to 60"),
        ({"umstellungsalter": 61}, "choose one from 60 to 60"),
        ({"uebergangsbonus": {"alt": 4}}, "other than the first"),
        ({"uebergangsbonus": {"neu": 12.1}}, "at most 12"),
        ({"schadenwahrscheinlichkeit": 0}, "no bills"),
        ({"spreizung_hoehe": 1}, "less than 100 %"),
        ({"spreizung_haeufigkeit": 0.21}, "at most 1"),
        ({"spreizung_haeufigkeit": 0.3, "varianten": {"V": {"schadenwahrscheinlichkeit": 0.3}}}, "above 0"),
    ],
)
def test_bad_risks_and_transitions_are_refused(given, message):
    with pytest.raises(InputError, match=message):
        calculate(two_years(), **given)


@pytest.mark.parametrize(
    ("given", "warnings"),
    [
        ({"uebergangsbonus": {"neu": 1}}, 1),
        ({"uebergangsbonus": {"neu": 1.01}}, 0),
        ({"uebergangsbonus": {"neu": 12}, "umstellungsalter": 60}, 0),
        ({"schadenwahrscheinlichkeit": 0.6, "varianten": {"V": {"schadenwahrscheinlichkeit": 0.5}}}, 1),
        ({"schadenwahrscheinlichkeit": 0.6, "varianten": {"V": {}}}, 0),
    ],
)
def test_a_parameter_without_effect_is_named(given, warnings):
    assert statuses(calculate(two_years(), **given), "Parameter") == ["hinweis"] * warnings


TRUSTEE, COSTS = ["§ 155 Abs. 2 Satz 1 Nr. 2 VAG"], ["§ 8 Abs. 2 Satz 1 KVAV", "§ 8 Abs. 2 Satz 2 KVAV"]
ALL_DUTIES = [*COSTS, "§ 8 Abs. 4 Satz 1 KVAV", *TRUSTEE]
FACTS = ["substitutiv", "befristet", "endet_mit_ruhestand", "notlagentarif", "standardtarif_berechtigt", "basistarif"]
FACTS += ["unisex", "kosten_auf_eintrittspraemie", "gkv_ergaenzung"]


@pytest.mark.parametrize(
    ("keys", "duties"),
    [
        *(({"art": art}, ALL_DUTIES) for art in ("krankheitskosten", "kurkosten", "pflegekosten", "pflege_gefoerdert")),
        *(({"art": f"{kind}tagegeld"}, COSTS + TRUSTEE) for kind in ("kranken", "krankenhaus", "kur", "pflege")),
        *(({fact: True}, ALL_DUTIES) for fact in FACTS),
        ({"ausbildung": True}, COSTS + TRUSTEE),
        ({"art": "pflegepflicht"}, TRUSTEE),
        ({"waehrung": "CHF"}, []),
    ],
    ids=str,
)
def test_the_open_duties_of_every_kind_of_tariff(keys, duties):
    result = calculate(two_years(**keys), **TWO_YEARS["parameters"])
    assert result.pruefliste.fundstelle.tolist() == duties
    assert set(result.pruefliste.status) <= {"nicht_geprueft"}
    assert result.belastung.belastung.item() == pytest.approx(2232.72, abs=0.005)


@pytest.mark.parametrize("art", ["krankentagegeld", "pflege_gefoerdert"])
def test_tagegeld_amounts_are_per_unit_of_benefit(art):
    shown = run_cells(CHAPTER, two_years(art=art, leistungseinheit="10 € Tagegeld"), **TWO_YEARS["parameters"])
    with_amounts = [each for each in shown.blocks if "in €" in str(each.get("header")) or "€ je" in each.get("svg", "")]
    assert len(with_amounts) >= 7
    assert all("je 10 € Tagegeld" in each["note"] for each in with_amounts)
    assert "Nettoprämie 1.200,00 € je 10 € Tagegeld" in shown.text
    assert "je Person" not in shown.text


@pytest.mark.parametrize(("keys", "told"), [({"substitutiv": True}, False), ({"art": "pflegekosten"}, True)])
def test_a_level_premium_from_65_is_doubted_where_there_is_no_surcharge(keys, told):
    parameters = TWO_YEARS["parameters"] | {"varianten": {"V": {"kopfschadensteigerung": 0.01}}}
    tarif = tariff(parameters, SHORT, einheiten={"e": {"alter": [64, 66]}}, **keys)
    assert ("dieser Tarif hat ihn nicht" in run_cells(CHAPTER, tarif).text) == told


def test_abbildung_2_each_arrow_leads_to_the_next_class():
    with figures.canvas("", "", 1.6) as ax:
        draw_classes(ax, list("01234"), {"frei": NEU.aufstieg, "Leistung": NEU.abstieg})
    arrows = [(round(x[0]), round(x[-1]), y[0] > 0) for x, y in (line.get_data() for line in ax.lines)]
    assert arrows == [(c, min(c + 1, 4), True) for c in range(5)] + [(c, 0, False) for c in range(5)]
