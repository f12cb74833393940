"""Expected values come from pocket calculations, or from the cash flows of one contract, year by year."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from cells import run_cells
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ARTEN_UND_TATSACHEN, drawn_bases, make_bases, status, statuses

from pkvlib import Beitragsanpassung
from pkvlib.kvav import beitragsanpassung as ba
from pkvlib.kvav import bestand as bestand_module
from pkvlib.kvav import limitierung, ursachen
from pkvlib.kvav.bestand import Bestand
from pkvlib.kvav.rechenwerte import Rechenwerte, kostensatz
from pkvlib.model import InputError, Rounding

AGES = range(21, 101)
FEW = settings(max_examples=12)  # each example is a portfolio


def contracts(alter, monatsbeitrag, ages=AGES, **more):
    columns = {"alter": alter, "monatsbeitrag": monatsbeitrag, "umfang": 1.0, "aufrueckend": False} | more
    return Bestand(ages, {name: np.broadcast_to(values, len(alter)) for name, values in columns.items()})


def portfolio(g, n=60, seed=0):
    """Premiums around those of the entry age, so that some reserves are negative."""
    random = np.random.default_rng(seed)
    alter, umfang = random.integers(21, 101, n), random.choice([1.0, 2.5], n)
    eintritt = random.integers(21, alter + 1)
    b = umfang * Rechenwerte.aus(g, AGES).bruttopraemie[eintritt].to_numpy() / 12 * random.uniform(0.9, 1.4, n)
    mittel = random.choice([0, 300, 30_000], n) * 1.0
    return contracts(alter, b.round(2), umfang=umfang, eintrittsalter=eintritt, entlastungsmittel=mittel)


def adjust(bestand, old, new, alpha=0.0, jahre=0.0, kostensystem=False, vom_vorjahr=False):
    alt, neu = (Rechenwerte.aus(g, bestand.ages, jahre, kostensystem) for g in (old, new))
    bestand = ba.mit_bezugsbeitrag(bestand, new, alt, vom_vorjahr)
    bestand = bestand.mit(ba.anpassung, alt, neu, ba.einmalkostensatz(alpha, new, bestand.ages))
    return bestand.neben(monatsbeitrag_entlastet=bestand.monatsbeitrag_neu), neu


def relieve(v, neu):
    used = limitierung.verwendete_mittel(v, neu)
    return v.neben(monatsbeitrag_entlastet=limitierung.entlastet(v, used, neu), verwendete_mittel=used)


def split(bestand, old, new, **options):
    return ursachen.zerlegung(bestand, bestand.summe(*ursachen.SUMMEN), old, new, **options)


def limits(relativ=np.nan, absolut=np.nan):
    return limitierung.Limits(pd.Series(relativ, AGES), pd.Series(absolut, AGES))


def reserve(g, v, B, kostensystem=False):
    """Claims and costs less premiums, discounted year by year. All relative loadings are costs."""
    stay = (1 - g.sterbetafel - g.stornotafel).to_numpy() / (1 + g.rechnungszins)
    K, gamma, kappa = g.kopfschaeden.to_numpy(), g.zuschlag_absolut.iloc[0], g.zuschlag_relativ.iloc[0]
    weights = [np.cumprod([1, *stay[n:-1]]) for n in range(len(K))]
    result = []
    for u, x, s, premium in zip(v.alter - 21, v.eintrittsalter - 21, v.umfang, B, strict=True):
        net_of_loadings = (1 - g.sicherheitszuschlag - kappa) * weights[x].sum() - g.zillmermonate.iloc[x] / 12
        at_entry = s * weights[x] @ (K[x:] + gamma) / net_of_loadings
        costs = (
            s * gamma + g.sicherheitszuschlag * premium + kappa * (min(premium, at_entry) if kostensystem else premium)
        )
        result.append(weights[u] @ (s * K[u:] + costs - premium))
    return np.array(result)


@FEW
@given(drawn_bases(), st.floats(0, 0.5), st.floats(0, 0.99), st.booleans())
def test_unchanged_bases_change_no_premium(g, alpha, jahre, kostensystem):
    after, _ = adjust(portfolio(g), g, g, alpha, jahre, kostensystem)
    assert after.monatsbeitrag_neu.tolist() == after.monatsbeitrag.tolist()


@FEW
@given(drawn_bases(), drawn_bases(), st.floats(0, 0.5), st.booleans())
def test_the_reserve_changes_only_by_the_one_off_costs(old, new, alpha, kostensystem):
    v, _ = adjust(portfolio(old), old, new, alpha, kostensystem=kostensystem)
    before = reserve(old, v, 12 * v.monatsbeitrag, kostensystem)
    costs = alpha * (v.alter < 45) * np.maximum(v.jahrespraemie - 12 * v.monatsbeitrag, 0)
    assert reserve(new, v, v.jahrespraemie, kostensystem) == pytest.approx(before - costs, abs=1e-6)


@FEW
@given(drawn_bases(), drawn_bases(), st.floats(0, 0.5), st.floats(0, 100), st.booleans())
def test_a_limit_never_raises_a_premium_and_costs_what_the_reserve_gains(old, new, relativ, absolut, kostensystem):
    v, neu = adjust(portfolio(old), old, new, kostensystem=kostensystem)
    v = relieve(v, neu).mit(limitierung.limitierung, neu, limits(relativ, absolut))
    b = v.monatsbeitrag_limitiert
    assert np.all(b <= v.monatsbeitrag_entlastet) and np.all(v.monatsbeitrag_entlastet <= v.monatsbeitrag_neu)
    assert np.all(b - v.monatsbeitrag <= np.minimum(relativ * v.monatsbeitrag, absolut) + 0.00501)
    gain = reserve(new, v, 12 * b, kostensystem) - reserve(new, v, 12 * v.monatsbeitrag_entlastet, kostensystem)
    assert v.einmalbeitrag == pytest.approx(gain, abs=1e-6)


def test_neither_the_order_of_rows_nor_their_slicing_changes_anything(monkeypatch):
    old = make_bases(profil=np.linspace(1, 4, 80), sterbetafel=0.02, zillmermonate=1)
    new = old.replace(grundkopfschaden=1200, rechnungszins=0.01)

    def results(bestand):
        v, neu = adjust(bestand, old, new, 0.2)
        v = relieve(v, neu)
        bought = limitierung.limits_zum_budget(v, neu, limits(), 50_000)
        v = v.mit(limitierung.limitierung, neu, bought)
        return v, split(v, old, new), ba.verteilung(v, "monatsbeitrag_limitiert")

    bestand = portfolio(old, 200).neben(aufrueckend=np.arange(200) == 7)
    order = np.random.default_rng(1).permutation(200)
    v, causes, classes = results(bestand)
    monkeypatch.setattr(bestand_module, "_SLICE", 23)
    shuffled, other_causes, other_classes = results(bestand[order])
    assert all(np.array_equal(column[order], shuffled.columns[name]) for name, column in v.columns.items())
    assert other_causes.to_numpy() == pytest.approx(causes.to_numpy(), abs=1e-9)
    assert other_classes.equals(classes)


def test_pocket_calculation_with_one_off_costs_that_end_at_45():
    """No interest or decrements, ω = 53: a_44 = 10, a_45 = 9. Δ = 0.2, and K rises by 100."""
    old = make_bases(44, 53, sicherheitszuschlag=0.2)
    v, _ = adjust(contracts([44, 45], 50.0, old.ages), old, old.replace(grundkopfschaden=1100), alpha=0.5)
    assert v.jahrespraemie == pytest.approx([600 + 1000 / (8 - 0.5), 600 + 900 / 7.2])
    assert v.monatsbeitrag_neu.tolist() == [61.11, 60.42]
    v, _ = adjust(contracts([44], 50.0, old.ages), old, old.replace(grundkopfschaden=900), alpha=0.5)
    assert v.jahrespraemie == pytest.approx([600 - 1000 / 8])


def test_interpolated_values():
    """K is 1000, 3000 and rises by a tenth. A quarter into the year, A = 4000 − 250 and a = 1.75."""
    old = make_bases(21, 22, profil=[1, 3], sicherheitszuschlag=0)
    v, _ = adjust(contracts([21, 22], 100.0, old.ages), old, old.replace(grundkopfschaden=1100), jahre=0.25)
    assert v.jahrespraemie == pytest.approx([1200 + 375 / 1.75, 1200 + 300])


@FEW
@given(drawn_bases(), drawn_bases(), st.floats(0, 0.5), st.booleans())
def test_the_causes_add_up_and_leave_only_the_rounding(old, new, alpha, kostensystem):
    bestand = portfolio(old).neben(aufrueckend=np.arange(60) < 3)
    v, _ = adjust(bestand, old, new, alpha, 0.5, kostensystem)
    causes = split(v, old, new, jahre=0.5, kostensystem=kostensystem)
    assert causes.sum().sum() == pytest.approx((v.monatsbeitrag_neu - v.monatsbeitrag).sum(), abs=1e-7)
    assert np.all(causes.rundung.abs() <= 0.01001 * v.summe().anzahl)


@pytest.mark.parametrize(
    ("cause", "change"),
    [
        ("kopfschaeden", {"profil": np.linspace(1, 5, 80)}),
        ("kopfschaeden", {"profil": [*np.linspace(1, 4, 79), 1], "profilausgleich": True}),
        ("zins", {"rechnungszins": 0.01}),
        ("sterblichkeit", {"sterbetafel": 0.01}),
        ("sterblichkeit", {"last": 102, "profil": [*np.linspace(1, 4, 80), 4, 4]}),
        ("storno", {"stornotafel": 0.03}),
        ("zuschlaege", {"zuschlag_absolut": 90, "sicherheitszuschlag": 0.1}),
        ("rundung", {"rundung": Rounding(3, 2)}),
    ],
)
def test_one_changed_basis_is_the_only_cause(cause, change):
    stated = {"profil": np.linspace(1, 4, 80), "sterbetafel": 0.02, "rechnungszins": 0.03}
    old, new = make_bases(**stated), make_bases(**stated | change)
    causes = split(adjust(portfolio(old), old, new)[0], old, new)
    assert {*causes.columns[causes.any()], "rundung"} == {cause, "rundung"}


def test_own_funds_pay_for_the_rise_from_65_and_lower_the_premium_from_80():
    """a_u = 101 − u and Δ = 0; each premium rises from 100 to 110."""
    old = make_bases(sicherheitszuschlag=0)
    funds = [9000.0, 12 * 36 * 4, 9000, 12 * 21 * 25, 9000]
    v, neu = adjust(
        contracts([64, 65, 79, 80, 100], 100.0, entlastungsmittel=funds), old, old.replace(grundkopfschaden=1120)
    )
    v = relieve(v, neu).mit(limitierung.limitierung, neu, limits(0.05))
    assert v.monatsbeitrag_entlastet.tolist() == [110, 106, 100, 85, 0]
    assert v.verwendete_mittel == pytest.approx([0, funds[1], 12 * 22 * 10, funds[3], 12 * 110])
    assert v.einmalbeitrag == pytest.approx([12 * 37 * 5, 12 * 36 * 1, 0, 0, 0])


def test_the_limit_that_a_budget_buys():
    """Premiums of 100 and 200 rise by 10, and relief of 1 costs 12·10 and 12·5."""
    old = make_bases(sicherheitszuschlag=0)
    v, neu = adjust(contracts([91, 96], [100.0, 200.0]), old, old.replace(grundkopfschaden=1120))

    def bought(budget, **given):
        found = limitierung.limits_zum_budget(v, neu, limits(**given), budget)
        return found.relativ[91], found.absolut[91]

    assert bought(120 * 7 + 60 * 4)[0] == 0.03
    assert bought(120 * 7 + 60 * 4 - 0.01)[0] == 0.0301
    assert (bought(0)[0], bought(1800)[0]) == (0.1, 0)
    assert bought(180 * 2.5, absolut=1.0)[1] == 7.5
    with pytest.raises(InputError, match="No multiple of the limits fits"):
        bought(100, relativ=0.0)


def test_a_loading_that_ends_at_65():
    """Of 100 a month, 85 is left before the step, and 85/0.95 = 89.47 gives the same after it."""
    g = make_bases(zuschlag_relativ=0.1 * (np.array(AGES) < 65))
    v, neu = adjust(contracts([64, 65, 66], 100.0), g, g, vom_vorjahr=True)
    assert v.monatsbeitrag_neu.tolist() == [100, 89.47, 100]
    assert split(v, g, g).planmaessig.sum() == pytest.approx(-10.53)
    later = neu.mit_zuschlaegen(np.maximum(AGES, 65))
    assert ba.umgestellt(v, v.monatsbeitrag_neu, neu, later).tolist() == [89.47, 89.47, 100]


def test_the_loadings_for_basistarif_and_standardtarif_are_no_costs():
    g = make_bases(zuschlag_relativ=0.07)
    parts = {"verwaltung": 0.04, "basistarif": 0.01, "standardtarif": 0.02}
    itemised = replace(g, parts={"zuschlag_relativ": {kind: pd.Series(part, AGES) for kind, part in parts.items()}})
    assert (kostensatz(g)[40], kostensatz(itemised)[40]) == (0.07, 0.04)


def test_the_number_of_interest_steps():
    assert ba.pruefe_zinsstufen([0.035, 0.032, 0.029, 0.026]).met
    assert not ba.pruefe_zinsstufen([0.035, 0.033, 0.031]).met
    assert not ba.pruefe_zinsstufen([0.035, 0.033, 0.031, 0.029]).met
    with pytest.raises(InputError, match="must fall at every step"):
        ba.pruefe_zinsstufen([0.035, 0.035, 0.03])


def test_one_off_costs_above_the_zillmerung_make_new_business_the_cheaper():
    """The premium of 1200 rises by about 240: α″ = 0.2 costs about 48, against 0.02 or 0.05 of about 1300."""
    for months, dearer in ((0.24, True), (0.6, False)):
        old = make_bases(sicherheitszuschlag=0, zillmermonate=months, grundkopfschaden=1060)
        new = old.replace(grundkopfschaden=1300)
        v, neu = adjust(contracts([30, 50], 100.0), old, new, 0.2)
        found = ba.vergleich_mit_neugeschaeft(v, neu, ba.einmalkostensatz(0.2, new, AGES))
        assert found["ohne_rueckstellung"].tolist() == [dearer, False]


def test_classes_of_change():
    """0.15 of 333.37 is rounded up to 50.01, which still counts as 15 %."""
    old, new = [333.37, 100, 100, 100, 0, 0], [383.38, 115.01, 100, 97.5, 0, 5]
    v = contracts([30] * 6, old, bezugsbeitrag=old, b=new)
    classes = ba.verteilung(v, "b")
    assert classes.loc[30][classes.loc[30] > 0].to_dict() == {-2: 1, 0: 2, 15: 1, 16: 1, 200: 1}
    assert [ba.quantil(classes, share).to_dict() for share in (0.5, 0.6)] == [{30: 0}, {30: 0.15}]


def tariff(rows, chapter, old=(), new=(), **keys):
    """Without interest or decrements. Δ = 0.2, and K rises from 960 to 1056: new business pays 100, then 110."""
    bases = {"rechnungszins": 0, "sterbetafel": 0, "stornotafel": 0, "sicherheitszuschlag": 0.2}
    sets = {
        "2024-01-01": bases | {"kopfschaeden": 960} | dict(old),
        keys.pop("start", "2027-01-01"): bases | {"kopfschaeden": 1056} | dict(new),
    }
    keys = {"einheiten": {"alle": {"alter": [21, 100]}}} | keys
    daten = {"vertraege": pd.DataFrame(rows)}
    return {"tarif": "TEST", "daten": daten, "grundlagen": sets, "berichte": {"beitragsanpassung": chapter}} | keys


def test_children_move_up_and_surcharges_follow():
    rows = {
        "vertrag": ["kind", "aufsteiger", "erwachsen", "alt"],
        "geburtsjahr": [2020, 2006, 1987, 1957],
        "monatsbeitrag": [50, 50, 80, 80],
        "risikozuschlag": [0, 0, 120, 0],
        "entlastungsmittel": [0, 0, 0, 12 * 0.8 * 31 * 7],
    }
    units = {"leer": {"alter": [0, 3], "risikobeitrag": True}, "kinder": {"alter": [4, 20], "risikobeitrag": True}}
    chapter = {"vertrag": "aufsteiger", "einheiten": {"alle": {"limit_relativ": {21: 0.08, 65: 0.025}}}}
    old, new = ({"einheiten": {"kinder": {"kopfschaeden": K}}} for K in (480, 528))
    units |= {"alle": {"alter": [21, 100]}}
    keys = tariff(rows, chapter, old, new, einheiten=units, substitutiv=True)
    nobody, children, result = (Beitragsanpassung(keys, unit).berechne() for unit in units)

    assert (nobody.ausgelassen, nobody.kennzahlen["anzahl"]) == ("Die Einheit hat keine Verträge.", 0)
    assert children.vertraege.monatsbeitrag_limitiert.tolist() == [55]
    adults = result.vertraege
    assert adults.monatsbeitrag_neu.tolist() == [110, 90, 90]
    assert adults.monatsbeitrag_entlastet.tolist() == [110, 90, 83]
    assert adults.monatsbeitrag_limitiert.tolist() == [108, 86.4, 82]
    assert adults.zuschlag_149.tolist() == [0, 8.64, 0]
    assert adults.risikozuschlag_neu.tolist() == [0, 129.6, 0]
    causes = result.ursachen.sum()
    assert (causes.planmaessig, causes.kopfschaeden) == pytest.approx((50, 30))
    costs = 12 * 0.8 * (2 * 80 + 3.6 * 61 + 1 * 31)
    assert result.kennzahlen["limitierungskosten"] == pytest.approx(costs)
    assert statuses(result, "§ 146 Abs. 2 VAG") == statuses(children, "§ 146 Abs. 2 VAG") == ["erfuellt"]
    assert adults.entlastungsmittel_rest.tolist() == pytest.approx([0, 0, 0], abs=1e-9)
    text = run_cells("beitragsanpassung", keys).text
    assert "rückt aus der Einheit Kinder auf" in text and "erwachsen " not in text


TWO = {"vertrag": ["A", "B"], "geburtsjahr": [1947, 1937], "monatsbeitrag": 100}


def test_the_change_that_the_notebook_suggests():
    """B is 90, and keeps the premium of 100: relief of 10 for 11 years costs 12·10·0.8·11."""
    cells = run_cells("beitragsanpassung", tariff(TWO, None)).cells
    (example,) = (cell["source"].split("```")[1] for cell in cells if "```python" in cell["source"])
    line = "monatsbeitrag_limitiert = rechnung.limitiert(monatsbeitrag_entlastet, limits)"
    shown = run_cells("beitragsanpassung", tariff(TWO, {"vertrag": "B"}), edit=(line, example.removeprefix("python")))
    assert shown.variables["ergebnis"].vertraege.monatsbeitrag_limitiert.to_dict() == {"A": 110, "B": 100}
    assert "greift in 1 Vertrag und kostet einmalig 1.056,00 €" in shown.text
    assert "Limitierter Monatsbeitrag b^{\\text{lim}} 100,00" in shown.text


def test_a_changed_step_is_a_cause_of_its_own():
    """Both pay 1,320 a year on the new bases; 60 more are 5 a month for each."""
    edit = ("rechnung.jahrespraemie(rueckstellung)", "rechnung.jahrespraemie(rueckstellung) + 60")
    shown = run_cells("beitragsanpassung", tariff(TWO, None), edit=edit)
    causes = shown.variables["ergebnis"].ursachen.sum()
    assert causes[causes.abs() > 1e-9].to_dict() == pytest.approx({"kopfschaeden": 20, "geaenderte_schritte": 10})
    assert "Im Notebook geänderte Schritte 10,00 5,00" in shown.text


def test_a_step_that_is_changed_in_place_leaves_the_earlier_ones():
    rechnung = Beitragsanpassung(tariff(TWO, None))
    neu = rechnung.monatsbeitrag(rechnung.jahrespraemie(rechnung.rueckstellung()))
    entlastet = rechnung.entlastet(neu, rechnung.verwendete_mittel(neu))
    limitiert = rechnung.limitiert(entlastet, rechnung.limits(entlastet))
    entlastet[0], limitiert[1] = 1, 2
    assert (neu.tolist(), entlastet.tolist(), limitiert.tolist()) == ([110, 110], [1, 110], [110, 2])


def test_every_option_at_once():
    rows = {
        "vertrag": ["007", "008", "009"],
        "geburtsjahr": [1957, 1987, 1962],
        "eintrittsalter": [30, 39, 30],
        "umfang": [2, 3, 1],
        "monatsbeitrag": [260, 330, 120],
        "risikozuschlag": [60, 0, 0],
        "entlastungsmittel": [500, 0, 0],
    }
    chapter = {"vertrag": "007", "zinsstufen": [0.026, 0.024], "interpolation": True, "beitraege_vom_vorjahr": True}
    chapter |= {"limitierungsbudget": 4000, "sanierungskosten": 0.3}
    loadings = {"zuschlag_relativ": {"verwaltung": 0.05, "standardtarif": {21: 0.01, 65: 0}}}
    old, new = (
        loadings | {"rechnungszins": i, "kopfschaeden": {21: K, 60: 2 * K}} for i, K in ((0.03, 600), (0.028, 700))
    )
    facts = {"art": "pflegetagegeld", "kosten_auf_eintrittspraemie": True, "start": "2027-07-01"}
    shown = run_cells("beitragsanpassung", tariff(rows, chapter, old, new, **facts))
    result = shown.variables["ergebnis"]

    v = result.vertraege.reset_index()
    assert 3950 < v.einmalbeitrag.sum() <= 4000
    assert (v.monatsbeitrag_ab_65 < v.monatsbeitrag_limitiert).tolist() == [False, True, False]
    assert v.monatsbeitrag_limitiert[1] < v.monatsbeitrag_stufe_2[1] < v.monatsbeitrag_stufe_3[1]
    assert status(result, "§ 11 Abs. 2 Satz 2 KVAV") == status(result, "§ 146 Abs. 2 Satz 2 VAG") == "verletzt"
    assert "Herleitung für den Vertrag 007" in shown.text and "+ 0,5 interpoliert" in shown.text


def test_a_later_interest_step_is_an_adjustment_a_year_on():
    first = make_bases(profil=np.linspace(1, 4, 80), sterbetafel=0.02, rechnungszins=0.03)
    second = first.replace(rechnungszins=0.027)
    v = portfolio(first)
    v = v.neben(monatsbeitrag_limitiert=v.monatsbeitrag)
    step = ba.zinsstufen(v, [(Rechenwerte.aus(first, AGES, 1), Rechenwerte.aus(second, AGES, 1))])
    older = v.neben(alter=np.minimum(v.alter + 1, 100))
    after = reserve(second, older, 12 * step["monatsbeitrag_stufe_2"])
    assert after == pytest.approx(reserve(first, older, 12 * v.monatsbeitrag), abs=12 * 0.005 * 25)


def test_a_swiss_tariff_gets_warnings_but_no_finding_of_law():
    rows = {"vertrag": ["1"], "geburtsjahr": [1980], "monatsbeitrag": [0]}
    old, new = {"rechnungszins": 0.01}, {"kopfschaeden": 480}
    result = Beitragsanpassung(tariff(rows, None, old, new, waehrung="CHF", art="krankentagegeld")).berechne()
    assert set(result.befunde.regel) == {"Vertragsdaten", "Beitragshöhe"}


def test_bad_input():
    rows = {"vertrag": ["1"], "geburtsjahr": [1980], "monatsbeitrag": [90]}
    with pytest.raises(InputError, match="vertrag '2' is not in vertraege"):
        Beitragsanpassung(tariff(rows, {"vertrag": "2"})).berechne()
    units = {"a": {"alter": [21, 50]}, "b": {"alter": [51, 100]}}
    with pytest.raises(InputError, match="each unit would spend the whole"):
        Beitragsanpassung(tariff(rows, {"limitierungsbudget": 10}, einheiten=units)).berechne()
    with pytest.raises(InputError, match="Add the column eintrittsalter"):
        Beitragsanpassung(tariff(rows, None, kosten_auf_eintrittspraemie=True)).berechne()


def adjusted(rows, chapter=None, old=(), new=(), einheit=None, **keys):
    return Beitragsanpassung(tariff(rows, chapter, old, new, **keys), einheit).berechne()


def one(age, premium=100, **columns):
    return {"vertrag": ["A"], "geburtsjahr": [2027 - age], "monatsbeitrag": premium} | columns


@pytest.mark.parametrize(("age", "paid", "limited"), [(16, 50, 110), (16, 100, 110), (15, 40, 44), (17, 80, 88)])
def test_a_childs_planned_step_is_not_limited(age, paid, limited):
    """The old premium steps from 50 to 100 at 16, and the new one is half as high again."""
    old, new = ({"kopfschaeden": {0: K, 16: 2 * K}} for K in (480, 720))
    units = {"kinder": {"alter": [0, 20], "risikobeitrag": True}}
    result = adjusted(one(age, paid), {"limit_relativ": 0.1}, old, new, einheiten=units)
    assert result.vertraege.monatsbeitrag_limitiert["A"] == limited


def test_own_funds_leave_the_risk_surcharge():
    result = adjusted(one(90, risikozuschlag=120, entlastungsmittel=10**5))
    assert result.vertraege.loc["A", ["monatsbeitrag_limitiert", "risikozuschlag_neu"]].tolist() == [0, 132]


def test_the_summary_has_the_change_before_relief_and_the_one_paid():
    result = adjusted(one(90), {"limit_relativ": 0.04})
    assert [each.text.replace("\xa0", " ") for each in result.headlines[:2]] == [
        "+10,00 % vor Entlastung",
        "+4,00 % nach Entlastung",
    ]
    assert result.kennzahlen["mittlere_aenderung_limitiert"] == pytest.approx(0.04)


def with_stand(rows, stand, chapter=None, old=(), new=(), **keys):
    keys = tariff(rows, chapter, old, new, **keys)
    return keys | {"daten": {"vertraege": {"datei": keys["daten"]["vertraege"], "stand": stand}}}


def test_stand_resets_a_loading_that_has_ended():
    """Of 100, 70 are left before the step at 65 and need 87.50 after it. The claims then add 10."""
    loading = {"zuschlag_relativ": {21: 0.1, 65: 0}}

    def premium(age, stand, **keys):
        rechnung = Beitragsanpassung(with_stand(one(age), stand, None, loading, loading, **keys))
        return rechnung.berechne().vertraege.monatsbeitrag_neu["A"]

    assert premium(65, "2026-12-31") == premium(66, "2025-12-31") == 97.5
    assert premium(66, "2026-12-31") == premium(65, "2027-06-30", start="2027-07-01") == 110
    with pytest.raises(InputError, match="their stand is 2027-01-01"):
        premium(65, "2027-01-01")


FALLING = {"profilausgleich": True, "kopfschaeden": {21: 960, 70: 480}}  # 100 a month, less 50 from 70
LATER = FALLING | {"kopfschaeden": {21: 960, 80: 480}}


def test_limits_and_per_cent_are_about_the_payment():
    """At 75 the relief of 50 ends. The limit leaves 55, and 45 a month for 26 years cost 12·45·0.8·26."""
    shown = run_cells("beitragsanpassung", tariff(one(75), {"limit_relativ": 0.1, "vertrag": "A"}, FALLING, LATER))
    result = shown.variables["ergebnis"]
    row = result.vertraege.loc["A"]
    assert row[["zahlbeitrag", "zahlbeitrag_neu", "zahlbeitrag_limitiert"]].tolist() == [50, 100, 55]
    assert (row.monatsbeitrag_neu, row.einmalbeitrag) == pytest.approx((100, 11_232))
    assert result.kennzahlen["mittlere_aenderung"] == 1
    assert result.ursachen.sum().profilausgleich == 50
    assert result.verteilung.monatsbeitrag_neu[75, 100] == result.verteilung.monatsbeitrag_limitiert[75, 10] == 1
    assert status(result, "§ 203 Abs. 2 Satz 1 und 3 VVG") == "nicht_geprueft"
    assert "Zahlbeitrag beträgt bisher 50,00 € und künftig 100,00 € (+100,00 %)" in shown.text


@pytest.mark.parametrize(("age", "payment"), [(75, 50), (85, 0)])
def test_own_funds_act_on_the_payment(age, payment):
    result = adjusted(one(age, entlastungsmittel=10**6), None, FALLING, LATER)
    assert result.vertraege.zahlbeitrag_limitiert["A"] == payment
    assert status(result, "§ 150 Abs. 3 Satz 1 und 2 VAG") == "erfuellt"


def edited(rows, chapter, old, new):
    return run_cells("beitragsanpassung", tariff(rows, chapter), edit=(old, old + new))


@pytest.mark.parametrize(("age", "expected"), [(64, None), (65, "verletzt")])
def test_funds_that_a_changed_step_leaves_unused(age, expected):
    shown = edited(one(age, entlastungsmittel=500), None, "rechnung.verwendete_mittel(monatsbeitrag_neu)", " / 2")
    assert status(shown.variables["ergebnis"], "§ 150 Abs. 3 Satz 1 und 2 VAG") == expected


def test_changed_steps_are_not_certified():
    result = edited(TWO, None, "rueckstellung = rechnung.rueckstellung()", " - 500").variables["ergebnis"]
    assert status(result, "§ 11 Abs. 1 Satz 2 KVAV") == "nicht_geprueft"
    assert status(adjusted(TWO), "§ 11 Abs. 1 Satz 2 KVAV") == "erfuellt"
    step = "limits = rechnung.limits(monatsbeitrag_entlastet)"
    text = edited(TWO, {"limitierungsbudget": 500}, step, ".mal(0.5)").text
    assert "Das Budget von 500,00 € ist überschritten" in text and "reicht" not in text
    step = "rechnung.verwendete_mittel(monatsbeitrag_neu)"
    assert "mehr eigene Mittel verwendet" in edited(one(70, entlastungsmittel=9), None, step, " * 3").text
    step = "rechnung.limitiert(monatsbeitrag_entlastet, limits)"
    assert "In 2 Verträgen erhöht die Limitierung" in edited(TWO, None, step, " + 1").text


def test_a_late_change_in_place_does_not_split_the_archive_from_the_report():
    result = edited(TWO, {"limit_relativ": 0.05}, "# Gleichung (3)", "\nmonatsbeitrag_limitiert[:] = 1")
    result = result.variables["ergebnis"]
    assert result.vertraege.monatsbeitrag_limitiert.sum() == result.alter.monatsbeitrag_limitiert.sum() == 210


@pytest.mark.parametrize("facts", ARTEN_UND_TATSACHEN, ids=lambda facts: "-".join(map(str, facts.items())))
def test_the_duties_of_each_kind_of_tariff(facts):
    """A sound adjustment breaches nothing, whatever the tariff, and each law reaches only as far as it does."""
    result = adjusted(one(70, umfang=2, eintrittsalter=40, premium=200), **facts)
    rules = set(result.pruefliste.regel)
    german, kvav = "waehrung" not in facts, "waehrung" not in facts and facts["art"] != "pflegepflicht"
    per_unit = facts["art"].endswith("tagegeld") or facts == {
        "art": "pflege_gefoerdert",
        "leistungseinheit": "1 € Tagegeld",
    }
    assert result.vertraege.monatsbeitrag_neu["A"] == (220 if per_unit else 210)
    assert "verletzt" not in set(result.befunde.status)
    assert any("KVAV" in rule for rule in rules) == kvav
    assert ("§ 203 Abs. 2 VVG" in rules) == ("§ 146 Abs. 2 VAG" in rules) == german
    assert ("§ 152 Abs. 3 VAG" in rules) == bool(facts.keys() & {"basistarif", "notlagentarif"})
    exempt = facts.keys() & {"befristet", "endet_mit_ruhestand", "gkv_ergaenzung", "notlagentarif", "waehrung"}
    assert ("§ 149 VAG" in rules) == (facts["art"] == "krankheitskosten" and not exempt)
