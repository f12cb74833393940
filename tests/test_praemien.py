import numpy as np
import pandas as pd
import pytest
from cells import run_cells
from hypothesis import given
from hypothesis import strategies as st
from support import drawn_bases, make_bases, statuses

from pkvlib import Praemien
from pkvlib.kvav import grenzen, praemien, zillmerung
from pkvlib.model import InputError, Rounding, Status, Tariff, Unit, cents


def tariff(**facts):
    return Tariff(None, "T", "T", {}, **facts)


def discounted_lives(g):
    """D_x forwards from l_x, as Anlage 1 A writes it; the library goes backwards."""
    lives = np.cumprod([1, *(1 - g.sterbetafel - g.stornotafel)[:-1]])
    return pd.Series(lives / (1 + g.rechnungszins) ** np.array(g.ages), g.ages)


@pytest.mark.parametrize(
    ("amount", "rounded"), [(460.115, 460.12), (-460.115, -460.12), (1.005, 1.01), (2.675, 2.68), (0.114999, 0.11)]
)
def test_cents_round_half_away_from_zero(amount, rounded):
    assert cents(amount) == rounded


def test_three_ages_by_hand():
    # d = (1 − 0.1 − 0.08)/1.025 = 0.8; a = 1 + 0.8 + 0.64; A = 1000 + 0.8·2000 + 0.64·3000
    g = make_bases(
        60,
        62,
        rechnungszins=0.025,
        sterbetafel=0.1,
        stornotafel=0.08,
        profil=[1, 2, 3],
        zuschlag_absolut=100,
        zillmermonate=[3, 0, 0],
    )
    first = praemien.praemienstaffel(g).loc[60]
    assert (first.rentenbarwert, first.leistungsbarwert) == pytest.approx((2.44, 4520))
    assert first.bruttopraemie == pytest.approx((4520 + 244) / (2.44 * 0.95 - 0.25))
    assert first.monatsbeitrag == 191.97


def test_rounding_as_it_goes():
    # d = 0.9/1.03 = 0.873786… → 0.87; a_61 = 1.87 → 1.9; a_60 = 1 + 0.87·1.9 = 2.653 → 2.7
    g = make_bases(60, 62, rechnungszins=0.03, sterbetafel=0.1, rundung=Rounding(ausscheidefaktor=2, barwerte=1))
    assert praemien.rentenbarwert(g).tolist() == [2.7, 1.9, 1.0]


def test_risk_premium_needs_no_decrements():
    g = make_bases(0, 15, risikobeitrag=True, zuschlag_absolut=140)
    del g.values["sterbetafel"], g.values["rechnungszins"]
    assert set(praemien.praemienstaffel(g).monatsbeitrag) == {100.0}


@given(drawn_bases(), st.integers(21, 100))
def test_equivalence_at_entry(g, x):
    D, B = discounted_lives(g).loc[x:], praemien.praemienstaffel(g).bruttopraemie[x]
    running = g.kopfschaeden.loc[x:] + g.zuschlag_absolut[x] + B * (g.sicherheitszuschlag + g.zuschlag_relativ[x])
    assert B * D.sum() == pytest.approx((running * D).sum() + g.zillmermonate[x] / 12 * B * D[x])


@given(drawn_bases(), st.integers(21, 80), st.integers(0, 15))
def test_prospective_equals_retrospective_reserve(g, x, years):
    B = praemien.praemienstaffel(g).bruttopraemie[x]
    saved = -g.zillmermonate[x] / 12 * B
    for age in range(x, x + years):
        saved += B * (1 - g.sicherheitszuschlag - g.zuschlag_relativ[x]) - g.zuschlag_absolut[x] - g.kopfschaeden[age]
        saved *= (1 + g.rechnungszins) / (1 - g.sterbetafel[age] - g.stornotafel[age])
    assert zillmerung.ungerundete_rueckstellung(g).loc[x + years, x] == pytest.approx(saved, rel=1e-7, abs=1e-3)


@given(drawn_bases())
def test_reserve_at_entry_is_minus_the_zillmer_amount(g):
    amount = g.zillmermonate / 12 * praemien.praemienstaffel(g).bruttopraemie
    assert np.diag(zillmerung.ungerundete_rueckstellung(g)) == pytest.approx(-amount.to_numpy(), abs=1e-3)


@given(drawn_bases(), st.integers(21, 90))
def test_highest_zillmer_rate_is_the_boundary(g, x):
    limit = zillmerung.hoechste_zillmermonate(g)

    def years_negative(months):
        return zillmerung.negative_jahre(zillmerung.ungerundete_rueckstellung(g.replace(zillmermonate=months)))[x]

    assert years_negative(0.999 * limit) <= min(15, (101 - x) / 2) < years_negative(limit + 0.01)


def test_new_business_is_summed_with_its_decrements():
    V = pd.DataFrame({1: [-100, -40, 60], 2: [np.nan, -50, 90]}, index=[1, 2, 3])
    total = zillmerung.zugangsrueckstellung(V, make_bases(1, 3, stornotafel=0.5), pd.Series({1: 4, 2: 2}))
    assert total.tolist() == [-400 - 100, -80 + 90, 60]
    assert zillmerung.pruefe_zugang(total).value == 1
    assert zillmerung.pruefe_zugang(pd.Series([-1] * 5 + [1])).status is Status.BREACHED
    assert zillmerung.pruefe_zugang(None).status is Status.NOT_CHECKED


def test_flat_profile_has_no_negative_reserve_despite_rounding():
    g = make_bases(sterbetafel=0.013, rechnungszins=0.02, grundkopfschaden=1901.007, rundung=Rounding(6, 4))
    V = zillmerung.ungerundete_rueckstellung(g)
    assert not zillmerung.negative_jahre(V).any()
    assert zillmerung.spaet_negativ(V).empty
    assert zillmerung.fallende_praemien(g).empty


def test_surcharge_runs_from_22_to_60():
    assert praemien.zuschlag_149(np.full(4, 333.35), np.array([21, 22, 60, 61])).tolist() == [0, 33.34, 33.34, 0]


@pytest.mark.parametrize(
    ("facts", "due"),
    [
        ({"substitutiv": True}, True),
        ({}, None),
        ({"substitutiv": False}, False),
        *(({"substitutiv": True, fact: True}, False) for fact in ("befristet", "endet_mit_ruhestand", "notlagentarif")),
        ({"substitutiv": True, "art": "krankentagegeld"}, False),
    ],
)
def test_who_pays_the_surcharge(facts, due):
    assert praemien.erhebt_zuschlag_149(tariff(**facts)) is due


def test_limits_on_interest_and_safety():
    assert [grenzen.pruefe_zins(make_bases(rechnungszins=i)).met for i in (0.035, 0.0351)] == [True, False]
    assert [grenzen.pruefe_sicherheitszuschlag(make_bases(sicherheitszuschlag=s)).met for s in (0.05, 0.049)] == [
        True,
        False,
    ]


def itemised(relativ=None, absolut=None):
    def series(parts):
        return {
            kind: pd.Series([before] * 44 + [after] * 36, range(21, 101))
            for kind, (before, after) in (parts or {}).items()
        }

    return make_bases(parts={"zuschlag_relativ": series(relativ), "zuschlag_absolut": series(absolut)})


@pytest.mark.parametrize(
    ("bases", "facts", "status"),
    [
        (make_bases(), {}, Status.NOT_CHECKED),
        (itemised({"basistarif": (0.01, 0.01), "standardtarif": (0.01, 0)}, {"verwaltung": (90, 90)}), {}, Status.MET),
        (itemised({"verwaltung": (0.03, 0.03)}), {}, Status.BREACHED),
        (itemised({"verwaltung": (0.03, 0.03)}), {"kosten_auf_eintrittspraemie": True}, Status.MET),
        (itemised(absolut={"verwaltung": (90, 60)}), {}, Status.BREACHED),
        (itemised(absolut={"abschluss_unmittelbar": (90, 0)}), {}, Status.MET),
    ],
)
def test_loadings_are_absolute_and_level(bases, facts, status):
    assert grenzen.pruefe_stueckkosten(bases, tariff(**facts))[0].status is status


def test_children_and_tagegeld_are_free_of_that_rule():
    adults = Unit("e", range(21, 101))
    assert grenzen.frei_von_stueckkosten(tariff(), Unit("k", range(16)))
    assert grenzen.frei_von_stueckkosten(tariff(art="krankentagegeld"), adults)
    assert not grenzen.frei_von_stueckkosten(tariff(art="pflegekosten"), adults)


@pytest.mark.parametrize(
    ("bases", "entitled", "status"),
    [
        (make_bases(), True, Status.NOT_CHECKED),
        (itemised({"standardtarif": (0.001, 0)}), None, Status.MET),
        (itemised({"standardtarif": (0.001, 0.001)}), True, Status.BREACHED),
        (itemised(), True, Status.BREACHED),
        (itemised(), False, Status.MET),
        (itemised(), None, Status.NOT_CHECKED),
    ],
)
def test_loading_for_the_standardtarif(bases, entitled, status):
    assert grenzen.pruefe_standardtarif(bases, tariff(standardtarif_berechtigt=entitled)).status is status


@pytest.mark.parametrize(
    ("first", "last", "ausbildung", "groups", "rising"),
    [
        (0, 15, None, "erfuellt", "erfuellt"),
        (0, 16, None, "verletzt", "erfuellt"),
        (16, 20, None, "nicht_geprueft", "erfuellt"),  # no children to compare
        (10, 20, None, "verletzt", "erfuellt"),
        (21, 25, None, "nicht_geprueft", "nicht_geprueft"),
        (21, 25, False, "verletzt", "verletzt"),
        (34, 38, True, "erfuellt", "erfuellt"),
        (34, 39, True, "verletzt", "verletzt"),
    ],
)
def test_age_groups_and_rising_premiums(first, last, ausbildung, groups, rising):
    g, t = make_bases(first, last, risikobeitrag=True), tariff(ausbildung=ausbildung)
    assert (grenzen.pruefe_altersgruppen(g, t).status, grenzen.pruefe_steigende_praemien(g, t).status) == (
        groups,
        rising,
    )


def test_a_loading_that_rises_with_age_is_a_rising_premium():
    assert not grenzen.pruefe_steigende_praemien(make_bases(zuschlag_absolut=[10] * 44 + [20] * 36), tariff()).met
    assert grenzen.pruefe_steigende_praemien(make_bases(zuschlag_absolut=[20] * 44 + [10] * 36), tariff()).met


def test_a_draft_is_calculated_and_its_faults_are_findings():
    bases = {
        "rechnungszins": 0.04,
        "sicherheitszuschlag": 0.03,
        "kopfschaeden": {0: 500, 21: 1000, 50: 2000, 70: 300},
        "sterbetafel": 0.01,
        "stornotafel": 0.01,
        "zuschlag_relativ": {"verwaltung": 0.02, "standardtarif": 0.01},
        "zillmermonate": {0: 0, 21: 3, 90: 0},
    }
    units = {"kinder": {"alter": [0, 20], "risikobeitrag": True}, "erwachsene": {"alter": [21, 100]}}
    draft = {"tarif": "TEST", "einheiten": units, "grundlagen": {"2025-01-01": bases}}
    children, adults = (Praemien(draft, unit, neuzugang={21: 0, 60: 1, 70: 0}).berechne() for unit in units)
    breached = set(pd.concat([children.befunde, adults.befunde]).query("status == 'verletzt'").regel)
    assert breached == {f"§ {rule} KVAV" for rule in ("4", "7", "8 Abs. 3", "8 Abs. 4", "8 Abs. 5", "10 Abs. 3")}
    assert statuses(adults, "§ 8 Abs. 3 KVAV") == ["verletzt", "verletzt", "erfuellt"]
    assert statuses(adults, "Prämienverlauf") == statuses(adults, "Rückstellungsverlauf") == ["hinweis"]
    assert statuses(adults, "§ 149 VAG") == ["nicht_geprueft"]
    assert set(children.praemien.monatsbeitrag) == {44.33}  # 500/0.94/12
    assert not children.rueckstellung.rueckstellung.any()
    assert len(adults.rueckstellung) == 80 * 81 / 2
    with pytest.raises(InputError, match="beispielalter 101 is no age"):
        Praemien(draft, beispielalter=101).berechne()


def test_a_changed_step_changes_the_report():
    bases = {"rechnungszins": 0, "sicherheitszuschlag": 0.2, "kopfschaeden": 960, "sterbetafel": 0, "stornotafel": 0}
    keys = {"tarif": "TEST", "einheiten": {"alle": {"alter": [30, 40]}}, "grundlagen": {"2025-01-01": bases}}
    shown = run_cells("praemien", keys, edit=("nettopraemie = barwerte", "nettopraemie = 1.5 * barwerte"))
    assert "einheitlich 150,00 €" in shown.text  # 1.5·960/0.8/12
    assert shown.variables["ergebnis"].rueckstellung.rueckstellung[40, 40] == pytest.approx(960 - 1440)


def test_a_swiss_tariff_has_swiss_numbers_and_no_german_findings():
    bases = {
        "rechnungszins": 0.04,
        "sicherheitszuschlag": 0,
        "kopfschaeden": 24000,
        "sterbetafel": 0.01,
        "stornotafel": 0,
    }
    keys = {"tarif": "TEST", "einheiten": {"alle": {"alter": [21, 30]}}, "grundlagen": {"2025-01-01": bases}}
    shown = run_cells("praemien", keys | {"waehrung": "CHF"})
    assert shown.findings() == []
    assert "CHF 2'000.00" in shown.text
    assert "ß" not in shown.text
