import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from cells import run_cells
from pytest import approx
from support import statuses

from pkvlib import Mindestbestand
from pkvlib.dav import mindestbestand as mb
from pkvlib.dav import zufallsschwankung as zufall
from pkvlib.methods.mindestbestand import Einstufung, Intervall, pruefungen, texte
from pkvlib.model import InputError
from pkvlib.wording import Formats


def persons(claims, jahr=2025):
    """From a list of claims for each age."""
    return pd.DataFrame(
        [(jahr, x, s) for x, each in claims.items() for s in each], columns=["jahr", "alter", "schaden"]
    )


def coefficient(claims, kappung=None):
    return mb.variationskoeffizient(mb.momente(persons(claims), kappung)).item()


def drawn(random, size, spread=1.0, years=(2023, 2024, 2025)):
    """Half are aged 30 and half 60, with three times the claims; 30 % have none."""
    alter = np.tile(np.resize([30, 60], size), len(years))
    schaden = np.where(alter == 30, 1000, 3000) * random.lognormal(0, spread, len(alter))
    schaden *= random.random(len(alter)) < 0.7
    return pd.DataFrame({"jahr": np.repeat(years, size), "alter": alter, "schaden": schaden})


def test_coefficient_by_hand():
    # Variances 20,000 and 90,000; claims 200 + 900.
    assert coefficient({30: [0, 200], 40: [0, 300, 600]}) == approx(math.sqrt(5 * (2 * 20_000 + 3 * 90_000)) / 1100)


def test_a_capped_claim_counts_at_the_cap():
    assert coefficient({30: [0, 200], 40: [0, 300, 9000]}, 600) == approx(math.sqrt(5 * 310_000) / 1100)


@pytest.mark.parametrize(
    ("alone", "pooled"),
    [
        ({30: [70], 35: [0, 200], 40: [5, 50]}, {35: [70, 0, 200], 40: [5, 50]}),
        ({30: [0, 200], 40: [5, 50], 90: [70]}, {30: [0, 200], 40: [5, 50, 70]}),
        ({30: [0, 200], 90: [5], 91: [50], 95: [70]}, {30: [0, 200], 90: [5, 50, 70]}),
    ],
)
def test_a_lone_person_joins_a_neighbouring_age(alone, pooled):
    assert coefficient(alone) == approx(coefficient(pooled))


def test_pooling_stays_within_a_year():
    rows = pd.concat([persons({30: [9]}, 2024), persons({30: [0], 31: [200]}, 2025)])
    omega_t = mb.variationskoeffizient(mb.momente(rows))
    assert np.isnan(omega_t[2024])
    assert omega_t[2025] == approx(math.sqrt(2))
    with pytest.raises(InputError, match="2024 give no coefficient"):
        mb.mittlerer_koeffizient(omega_t)


def test_equal_claims_have_no_variation_despite_rounding():
    assert coefficient({30: [0.1] * 7}) == 0


def test_only_the_last_three_years_are_averaged():
    assert mb.mittlerer_koeffizient(pd.Series({2022: 9.0, 2023: 1.0, 2024: 2.0, 2025: 6.0})) == 3


def test_minimum_size_with_the_tabled_quantile():
    assert mb.mindestbestand(3, alpha=0.01, delta=0.1) == math.ceil((2.575829 * 30) ** 2)


@pytest.mark.parametrize(
    ("anteil", "stufe"),
    [
        (1, "ausreichend"),
        (0.999, "gestuetzt"),
        (0.05, "gestuetzt"),
        (0.0499, "fixiert"),
        (0.0101, "fixiert"),
        (0.01, "ueberfuehrung"),
    ],
)
def test_matrix_of_anhang_1(anteil, stufe):
    assert mb.stufe(anteil) == stufe


def test_swings_of_chapter_5():
    L_min = mb.mindestbestand(2.5)
    assert [mb.schwankung(2.5, share * L_min) for share in (1, 0.05, 0.01)] == approx([0.05, 0.224, 0.5], abs=5e-4)


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: mb.mindestbestand(2, alpha=0), "alpha"),
        (lambda: mb.mindestbestand(2, delta=1e-10), "delta must be at least 0.1 %"),
        (lambda: mb.momente(persons({30: [1, 2]}), 0), "kappung"),
        (lambda: zufall.gezogene_koeffizienten(zufall.verdichtung(persons({30: [1, 2]})), 5), "ziehungen"),
    ],
)
def test_senseless_parameters_are_refused(call, name):
    with pytest.raises(InputError, match=name):
        call()


def test_age_groups_stand_alone():
    rows = persons({21: [0, 200], 25: [0, 300, 600], 26: [50], 31: [0, 0], 37: [0], 38: [10]})
    gruppen = mb.altersgruppen(mb.momente(rows), range(21, 39))
    assert gruppen[["von", "bis", "bestand"]].to_numpy().tolist() == [
        [21, 25, 5],
        [26, 30, 1],
        [31, 35, 2],
        [36, 38, 2],
    ]
    expected = [math.sqrt(5 * 310_000) / 1100, np.nan, np.nan, math.sqrt(2)]
    assert gruppen.variationskoeffizient.tolist() == approx(expected, nan_ok=True)
    assert gruppen.anteil[3] == 2 / math.ceil(2 * (1.959964 / 0.05) ** 2)


def test_effect_of_caps():
    wirkung = mb.kappungswirkung(persons({30: [0, 200], 40: [0, 300, 1500]}), [600, None, 600])
    assert wirkung.gekappte_personenjahre.tolist() == [1, 0]
    assert wirkung.gekappter_anteil.tolist() == [900 / 2000, 0]
    assert wirkung.variationskoeffizient.tolist() == approx(
        [math.sqrt(5 * 310_000) / 1100, math.sqrt(5 * 1_930_000) / 2000]
    )


@pytest.mark.parametrize(("alpha", "delta"), [(0.05, 0.08), (0.2, 0.05)])
def test_a_portfolio_of_the_minimum_size_stays_within_delta(alpha, delta):
    random, portfolios = np.random.default_rng(1), 2500
    omega = mb.mittlerer_koeffizient(mb.variationskoeffizient(mb.momente(drawn(random, 60_000))))
    size = mb.mindestbestand(omega, alpha, delta)
    means = drawn(random, size, years=range(portfolios)).schaden.to_numpy().reshape(portfolios, size).mean(axis=1)
    within = np.mean(abs(means / (0.7 * 2000 * math.exp(0.5)) - 1) <= delta)
    assert within == approx(1 - alpha, abs=3 * math.sqrt(alpha * (1 - alpha) / portfolios))


def test_bootstrap_on_size_classes_agrees_with_drawing_persons():
    random, n = np.random.default_rng(2), 400
    rows = drawn(random, 2 * n, years=[2025])
    ages = [random.choice(each.to_numpy(), (4000, n)) for _, each in rows.groupby("alter").schaden]
    plain = np.sqrt(2 * n * sum(n * each.var(axis=1, ddof=1) for each in ages)) / sum(each.sum(axis=1) for each in ages)
    omegas = zufall.gezogene_koeffizienten(zufall.verdichtung(rows), 4000)
    assert omegas.std() == approx(plain.std(), rel=0.05)
    assert zufall.intervall(omegas, 0.05, 0.05) == approx(
        (1.96 / 0.05 * np.quantile(plain, [0.025, 0.975])) ** 2, rel=0.03
    )


def test_bootstrap_uses_the_cap_and_the_last_three_years():
    rows = drawn(np.random.default_rng(3), 2000, years=range(2021, 2026))
    rows.loc[rows.jahr < 2023, "schaden"] **= 2
    omega = mb.mittlerer_koeffizient(mb.variationskoeffizient(mb.momente(rows, 5000)))
    assert zufall.gezogene_koeffizienten(zufall.verdichtung(rows, 5000), 500).mean() == approx(omega, rel=0.003)


def test_normal_approximation_holds_for_many_and_fails_for_few():
    # One person in ten has a claim, so ω = 3 and the number of claims is binomial.
    klassen = zufall.verdichtung(persons({40: [1000] * 100 + [0] * 900}))
    few, many = (zufall.normalprobe(klassen, 3, size, 0.05) for size in (20, 14_000))
    five_or_more = 1 - sum(math.comb(20, n) * 0.1**n * 0.9 ** (20 - n) for n in range(5))
    assert (few["darunter"], few["darueber"], few["traegt"]) == (0, approx(five_or_more, abs=0.004), False)
    assert (many["unten"], many["oben"]) == approx((-0.0497, 0.0497), abs=0.002)
    assert many["traegt"]


def test_chance_of_a_trigger_agrees_with_anlage_2_on_drawn_years():
    G = np.random.default_rng(4).normal(1, 2.5 / math.sqrt(5000), (3, 200_000))
    tripped = abs(1.5 * (G[2] - G[0]) + G.mean(axis=0) - 1) > 0.1
    assert zufall.anspringwahrscheinlichkeit(2.5, 5000, 0.1) == approx(tripped.mean(), abs=0.003)


def tariff(rows, **keys):
    return {"tarif": "TEST", "daten": {"einzelschaeden": rows}} | keys


def test_large_tiny_and_empty_units():
    adults = drawn(np.random.default_rng(5), 1500).round(2)
    rows = pd.concat([adults, persons({3: [0, 0]}), persons({16: [10, 20, 15], 17: [9000], 18: [30, 20, 25]})])
    ages = {"kinder": [0, 9], "leer": [10, 15], "jugendliche": [16, 20], "erwachsene": [21, 100]}
    own = {"erwachsene": {"delta": 0.1, "kappung": 20_000}, "jugendliche": {"delta": 0.02, "vergleichskappungen": [5]}}
    keys = tariff(
        rows,
        einheiten={name: {"alter": each} for name, each in ages.items()},
        berichte={"mindestbestand": {"ziehungen": 300, "einheiten": own}},
    )
    children, empty, tiny, large = (Mindestbestand(keys, unit).berechne() for unit in ages)

    cells = adults.schaden.clip(upper=20_000).groupby([adults.jahr, adults.alter])
    omega = (np.sqrt(1500 * 750 * cells.var().groupby("jahr").sum()) / cells.sum().groupby("jahr").sum()).mean()
    figures = large.kennzahlen
    assert figures["mindestbestand"] == math.ceil((1.959964 * omega / 0.1) ** 2)
    assert figures["mindestbestand_unten"] < figures["mindestbestand"] < figures["mindestbestand_oben"]
    assert (figures["stufe"], tiny.kennzahlen["stufe"]) == ("ausreichend", "ueberfuehrung")
    assert [statuses(each, "DAV-Hinweis 2023, Anhang 1") for each in (large, tiny)] == [["erfuellt"], ["hinweis"]]
    assert "keine Person dieser" in empty.ausgelassen
    assert "Für 2025 lässt sich kein Variationskoeffizient schätzen" in children.ausgelassen

    text = " ".join(run_cells("mindestbestand", keys, einheit=unit).text for unit in ("kinder", "leer", "jugendliche"))
    for words in ("(1 Fall, Alter 17)", "weniger als drei Jahre", "Keine Person ohne Schaden"):
        assert words in text
    assert empty.ausgelassen in text
    assert children.ausgelassen in text


def test_a_warning_where_the_normal_law_fails():
    keys, parameters = tariff(persons({40: [1000] * 10 + [0] * 990})), {"delta": 0.9, "alpha": 0.01, "ziehungen": 200}
    assert Mindestbestand(keys, **parameters).berechne().kennzahlen["normalverteilung_traegt"] is False
    text = run_cells("mindestbestand", keys, **parameters).text
    assert "Normalverteilung trägt nicht" in text
    assert "Für den eigenen Bestand ist das nur ein Anhalt" in text
    assert "Gegen die Schätzunsicherheit ist das nicht gesichert" in text  # 1,000 persons against 812, from ten claims


FOUR = persons({40: [0, 0, 0, 400]})  # mean 100 and standard deviation 200, so ω = 2


def test_only_the_last_three_years_need_a_coefficient():
    rows = pd.concat([persons({40: [0]}, 2022), *(FOUR.assign(jahr=jahr) for jahr in (2023, 2024, 2025))])
    result = Mindestbestand(tariff(rows)).berechne()
    assert result.kennzahlen["mindestbestand"] == 6147
    assert result.jahre.leistungsfrei.to_dict() == {2022: 1, 2023: 3, 2024: 3, 2025: 3}


def test_the_sensitivity_includes_the_values_chosen():
    grid = Mindestbestand(tariff(FOUR), alpha=0.2, delta=0.2).berechne().sensitivitaet.mindestbestand
    assert len(grid) == 4 * 5
    assert (grid[0.2, 0.2], grid[0.05, 0.05]) == (math.ceil((1.281552 * 10) ** 2), 6147)


def test_caps_for_comparison_are_multiples_of_the_claims_per_head_unless_given():
    caps = [Mindestbestand(tariff(FOUR), vergleichskappungen=each).berechne().kappungen.index for each in (None, [])]
    assert caps[0].tolist() == approx([1000, 2000, 5000, np.nan], nan_ok=True)  # 2,500 rounds to the even digit
    assert caps[1].isna().tolist() == [True]


def test_the_trigger_counts_claims_without_the_cap():
    rows = persons({40: [0, 0, 100, 300]})  # ω² = 2, and 4/3 under the cap
    figures = Mindestbestand(tariff(rows, waehrung="CHF"), kappung=100, schwelle=0.5).berechne().kennzahlen
    assert figures["variationskoeffizient"] ** 2 == approx(4 / 3)
    assert figures["anspringwahrscheinlichkeit"] == approx(0.748, abs=5e-4)  # 2·Φ(−0.5·2/(2.198·√2))


@pytest.mark.parametrize(("name", "value"), [("alpha", 0), ("delta", 0), ("kappung", 0), ("ziehungen", 5)])
def test_the_class_refuses_senseless_parameters(name, value):
    with pytest.raises(InputError, match=name):
        Mindestbestand(tariff(FOUR), **{name: value}).berechne()


def test_a_changed_coefficient_changes_all_that_follows():
    shown = run_cells("mindestbestand", tariff(FOUR), edit=("omega = mittlerer", "omega = 0.1 * mittlerer"))
    result = shown.variables["ergebnis"]
    assert result.kennzahlen["mindestbestand"] == result.sensitivitaet.mindestbestand[0.05, 0.05] == 62  # (1.96·4)²
    assert result.kennzahlen["stufe"] == "gestuetzt"
    assert "6,45 % des Mindestbestands von 62 Personen. Folge: gestützte Kalkulation." in shown.text
    assert "gestützt ab 5 % bis 22,4 %" in shown.text  # chapter 5: 5 %·√20


def test_a_cap_for_comparison_of_0_is_refused_by_its_name():
    with pytest.raises(InputError, match=r"^vergleichskappungen must"):
        Mindestbestand(tariff(FOUR), vergleichskappungen=[0]).berechne()


@pytest.mark.parametrize(("size", "given"), [(3, False), (29, False), (30, True)])
def test_few_persons_give_an_age_group_no_minimum_size_and_a_unit_no_verdict(size, given):
    result = Mindestbestand(tariff(persons({40: 1000 + np.arange(size)})), ziehungen=200).berechne()
    assert result.altersgruppen.mindestbestand.notna().tolist() == [given]
    assert statuses(result, "DAV-Hinweis 2023, Anhang 1") == ["erfuellt" if given else "nicht_geprueft"]


def test_hill_estimate_by_hand():
    tail = zufall.grossschaeden(zufall.verdichtung(persons({30: [0, 0, 1], 40: [100] * 30 + [400] * 5})))
    assert (tail.schaeden, tail.groesster, tail.altersmittel) == approx((36, 400, 5000 / 35))
    assert tail.tailindex == approx(5 * math.log(4) / 25)


def test_unobserved_claims_raise_the_upper_bound_as_far_as_the_cap_allows():
    classes = zufall.verdichtung(drawn(np.random.default_rng(6), 300, spread=1.5))
    tail = zufall.grossschaeden(classes)
    tails = (None, replace(tail, kappung=tail.groesster), replace(tail, kappung=2 * tail.groesster), tail)
    bounds = [zufall.intervall(zufall.gezogene_koeffizienten(classes, 1000, each), 0.05, 0.05)[1] for each in tails]
    assert bounds == sorted(set(bounds))
    rechnung = Mindestbestand(tariff(drawn(np.random.default_rng(6), 300, spread=1.5)))
    assert rechnung.berechne().kennzahlen["mindestbestand_oben"] == bounds[-1]


@pytest.mark.parametrize(
    ("claims", "holds"),
    [
        ([100] * (zufall.WENIGSTE_SCHAEDEN - 1), False),
        ([100] * zufall.WENIGSTE_SCHAEDEN, True),
        ([100] * 500 + [100 * math.exp(zufall.HOECHSTER_TAILINDEX - 0.01)] * 25, True),
        ([100] * 500 + [100 * math.exp(zufall.HOECHSTER_TAILINDEX + 0.01)] * 25, False),
    ],
)
def test_few_claims_or_a_heavy_tail_give_a_warning_and_no_interval(claims, holds):
    shown = run_cells("mindestbestand", tariff(persons({40: [0] * 100 + claims})), ziehungen=200)
    result = shown.variables["ergebnis"]
    assert result.kennzahlen["intervall_traegt"] is holds
    assert statuses(result, "DAV-Hinweis 2023, 2.2") == ([] if holds else ["hinweis"])
    assert ("Intervall" in shown.text) is holds


@pytest.mark.parametrize(
    ("anteile", "lasting", "words"),
    [
        ([2, 0.99, 0.99, 0.99], True, "ist dauerhaft: Sie besteht 2023 bis 2025"),
        ([1, 0.2, 0.02], True, "als dauerhaft zu erwarten: Sie besteht 2024 bis 2025"),
        ([0.2, 0.96, 0.7], None, "27,1"),  # the line reaches 1.37, but the last year fell
        ([0.4, 0.7, 0.79], None, "bleibt offen"),
        ([0.4, 0.7, 0.8], False, "vorübergehend"),
        ([1, 0.5], None, "weniger als drei Jahren"),
        ([1.39, 1.29, 1.19], False, "binnen zwei Jahren unterschritten"),
        ([0.6, 0.7, 0.8], False, "vorübergehend"),  # the line reaches 1 in 2027
        ([0.59, 0.69, 0.79], True, "ist dauerhaft"),
        ([0.5, 0.5], None, "weniger als drei Jahren"),
        ([0.9, 1, 1], False, "2023 war er noch nicht erreicht"),
    ],
)
def test_the_years_say_whether_a_shortfall_lasts(anteile, lasting, words):
    anteile = pd.Series(anteile, range(2026 - len(anteile), 2026), dtype=float)
    assert mb.dauerhaft(anteile) is lasting
    assert words in texte.zur_dauer(Formats("EUR"), anteile)


@pytest.mark.parametrize(("zeros", "found"), [(1, ["hinweis"]), (2, [])])
def test_a_stray_row_without_a_claim_does_not_pass_for_the_claim_free(zeros, found):
    rows = persons({40: [0] * zeros + [90, 110] * 99})
    befunde = Mindestbestand(tariff(rows), ziehungen=200).berechne().befunde
    assert befunde.status[befunde.gegenstand == "Kaum Personen ohne Schaden"].tolist() == found


@pytest.mark.parametrize(
    ("bestand", "schaden", "facts", "status"),
    [
        (100, 10_500, {}, "erfuellt"),
        (100, 10_600, {}, "nicht_geprueft"),
        (80, 10_000, {}, "erfuellt"),  # some were insured for part of the year
        (1000, 100_000, {}, "erfuellt"),  # a sample
        (1000, 10_000, {}, "nicht_geprueft"),  # 900 without claims are missing
        (1000, 10_000, {"art": "krankentagegeld"}, "erfuellt"),  # units of benefit
    ],
)
def test_single_claims_are_held_against_the_statistik(bestand, schaden, facts, status):
    statistik = pd.DataFrame({"jahr": [2025], "alter": 40, "bestand": bestand, "schaden": schaden})
    tarif = tariff(persons({40: [0, 200] * 50}), **facts)
    result = Mindestbestand(tarif, statistik=statistik, delta=0.5, ziehungen=200).berechne()
    assert statuses(result, "DAV-Hinweis 2023, Anhang 1") == [status]


@pytest.mark.parametrize(("sizes", "transfer"), [((1, 1, 1), True), ((20, 1, 1), True), ((1, 6, 11), False)])
def test_a_transfer_is_suggested_only_if_the_share_stays_below_one_per_cent(sizes, transfer):
    rows = pd.concat(FOUR.assign(jahr=2023 + n) for n, size in enumerate(sizes) for _ in range(size))
    result = Mindestbestand(tariff(rows), ziehungen=200).berechne()
    assert (result.kennzahlen["stufe"], result.kennzahlen["dauerhaft"]) == ("ueberfuehrung", True)
    assert ("Tarifüberführung erwägen" in result.befunde.text.iloc[-1]) is transfer


@pytest.mark.parametrize(
    ("facts", "duties", "schwelle"),
    [
        *(({"art": art}, 1, 0.1) for art in ("krankheitskosten", "krankentagegeld", "pflegekosten", "kurkosten")),
        ({"art": "pflege_gefoerdert", "leistungseinheit": "1 €"}, 1, 0.1),
        ({"notlagentarif": True}, 1, 0.1),
        ({"art": "pflegepflicht"}, 0, 0.1),
        ({"waehrung": "CHF"}, 0, 0.5),
    ],
)
def test_every_kind_of_tariff(facts, duties, schwelle):
    result = Mindestbestand(tariff(FOUR, **facts), schwelle=0.5, ziehungen=200).berechne()
    assert result.kennzahlen["mindestbestand"] == 6147
    assert result.pruefliste.fundstelle.tolist() == ["§ 6 Abs. 3 Satz 2 KVAV"] * duties
    assert result.kennzahlen["anspringwahrscheinlichkeit"] == approx(math.erfc(schwelle / 2.198 / 2**0.5), abs=1e-4)


@pytest.mark.parametrize(
    ("upper", "index", "cap", "warned"),
    [
        (2500, 0.249, None, False),
        (2501, 0.249, None, True),
        (2500, 0.25, None, True),
        (2500, 0.25, 50_000, False),
        (9000, 0.5, None, False),  # that has a warning of its own
    ],
)
def test_a_swing_that_may_be_much_wider_is_warned_of(upper, index, cap, warned):
    """√(2500/1600) = 1.25, so 4 % may be 5 %."""
    tail, einstufung = zufall.Grossschaeden(900, 1, 1, index, cap), Einstufung(1.0, 1600, 1600, "", 1.0, 0.04, None)
    found = pruefungen.schwankung(Formats("EUR"), tail, einstufung, Intervall(1500, upper, True, tail.traegt))
    assert [each.text.replace("\xa0", " ").endswith("5,0 % statt 4,0 %.") for each in found] == [True] * warned
