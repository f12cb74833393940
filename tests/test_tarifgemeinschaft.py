import json
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from cells import run_cells
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import make_bases, statuses, write_tariff

import pkvlib as pkv
from pkvlib.dav import referenztarif as ref
from pkvlib.dav import tarifgemeinschaft as tg
from pkvlib.kvav.ausloesender_faktor import profilsumme
from pkvlib.model import InputError, Tariff, Unit

YEARS = pd.Index([2023, 2024, 2025], name="jahr")
UNIT = Unit("gesamt", range(40, 42))


def tariff(key="A", **facts):
    return Tariff(Path(f"{key}.yaml"), key, key, {"gesamt": UNIT}, **facts)


def table(**columns):
    return pd.DataFrame(columns, index=YEARS, dtype=float)


def statistik(bestand, schaden, alter=40, years=YEARS, **more):
    return pd.DataFrame({"jahr": years, "alter": alter, "bestand": bestand, "schaden": schaden, **more})


@given(st.integers(0, 10**6), st.integers(1, 6), st.booleans())
def test_condition_of_4_2_2_holds_for_drawn_communities(seed, members, one_frozen):
    random, ages = np.random.default_rng(seed), np.arange(21, 61)
    k = pd.Series(np.cumprod(random.uniform(1, 1.05, len(ages))), ages)
    rows = {}
    for j in "ABCDEF"[:members]:
        each = pd.MultiIndex.from_product([YEARS, ages], names=["jahr", "alter"]).to_frame(index=False)
        each["bestand"] = random.uniform(0, 10 ** random.uniform(0, 2), len(each))
        rows[j] = each.assign(schaden=each.bestand * random.uniform(800, 2500) * random.gamma(4, 0.25, len(each)))
    S = tg.je_jahr({j: each.groupby("jahr").schaden.sum() for j, each in rows.items()}, YEARS)
    N = tg.je_jahr({j: profilsumme(each, k) for j, each in rows.items()}, YEARS)
    G_t = tg.gemeinsamer_grundkopfschaden(S, N)
    G, f = tg.extrapolation(G_t), tg.faktoren(tg.quotienten(S, N, G_t), {})
    fest = [N.loc[2025].idxmin()] if one_frozen and members > 1 else []
    G_j = tg.neutral(G, f, N.loc[2025], fest)

    terms = [(j, row.bestand * k[row.alter]) for j in rows for row in rows[j].itertuples() if row.jahr == 2025]
    assert sum(G_j[j] * weight for j, weight in terms) / sum(weight for _, weight in terms) == approx(G)
    assert G_j[fest].tolist() == approx((G * f[fest]).tolist())
    assert np.ptp((G_j / f).drop(fest)) == approx(0, abs=1e-8)


def test_factors_are_means_over_the_years_that_count():
    S, N = table(A=[100, 220, 330], B=[0, 180, 270], C=[300, 200, 900]), table(A=1, B=[0, 1, 1], C=1)
    quotienten = tg.quotienten(S, N, tg.gemeinsamer_grundkopfschaden(S, N))  # G_t is 200, 200, 500
    assert tg.faktoren(quotienten, {}).tolist() == approx([(0.5 + 1.1 + 0.66) / 3, 0.72, (1.5 + 1 + 1.8) / 3])
    assert tg.faktoren(tg.bis_zum_einfrieren(quotienten, {"C": 2024}), {"A": 0.7}).tolist() == approx([0.7, 0.72, 1.25])
    with pytest.raises(InputError, match="no factor above 0 for B"):
        tg.faktoren(tg.bis_zum_einfrieren(quotienten, {"B": 2023}), {})


def test_benefits_are_revalued_before_the_deductible():
    einzel = pd.DataFrame({"jahr": [2024, 2024, 2024, 2025], "schaden": [0, 200, 1800, 1000]})
    r = ref.reduktionsfaktoren(einzel, 0.5, 300, pd.Series([0, 2000, 1000], YEARS, name="A"))
    assert r.tolist() == approx([1, 600 / 1000, 200 / 500])
    with pytest.raises(InputError, match="einzelschaeden of A have no claims of this unit in 2023"):
        ref.reduktionsfaktoren(einzel, 0.5, 300, pd.Series(1000, YEARS, name="A"))


@given(st.lists(st.floats(0, 5000), min_size=1), st.floats(0, 1000), st.floats(0, 1000))
def test_simulation_gives_what_the_higher_deductible_would_have_paid(bills, own, more):
    paid = (pd.Series(bills) - own).clip(lower=0)
    assert ref.nach_selbstbehalt(paid, more).tolist() == approx([max(b - own - more, 0) for b in bills], abs=1e-9)


@pytest.mark.parametrize(
    ("a", "b", "same"),
    [
        (("ambulant", "zahn"), ("zahn", "ambulant"), True),
        (("ambulant",), ("zahn",), False),
        (("ambulant",), None, None),
    ],
)
def test_leistungsbereiche(a, b, same):
    assert tg.gleiche_leistungsbereiche([tariff(leistungsbereiche=a), tariff(leistungsbereiche=b)]) is same


def test_a_supported_tariff_may_start_later_than_the_stichtag():
    neu = tariff(grundlagen={date(2027, 1, 1): {"gesamt": make_bases(grundkopfschaden=7.0)}})
    assert tg.eigene_grundlagen(neu, "gesamt", date(2026, 4, 30), mitglied=False).grundkopfschaden == 7
    with pytest.raises(InputError, match="no bases are in force"):
        tg.eigene_grundlagen(neu, "gesamt", date(2026, 4, 30), mitglied=True)


KT = tariff(art="krankentagegeld", leistungseinheit="1 €")
ROWS = statistik(1, 1, einheit="gesamt")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ref.erhoehung(tariff(selbstbehalt=900), tariff(selbstbehalt=600)), "lower deductible cannot"),
        (lambda: ref.erhoehung(tariff(selbstbehalt=0), tariff(selbstbehalt=600)), "simulated on single claims"),
        (lambda: ref.erhoehung(tariff(), tariff(selbstbehalt=600)), "State this tariff's too"),
        (lambda: ref.umbewertung(["A"], {"A": 0}), "umbewertung must be above 0"),
        (lambda: ref.referenzanteil(table(A=0), table(A=1), pd.Series({"A": 1.0})), "No claims of A are left"),
        (lambda: ref.profilfaktor(ROWS.head(0), ROWS, pd.Series({40: 1}), pd.Series({60: 1})), "no insured aged 60"),
        (lambda: tg.nach_schluessel(tariff(), [], []), "tarife is empty"),
        (lambda: tg.nach_schluessel(tariff(), [tariff()], [tariff()]), "A stands twice"),
        (lambda: tg.nach_schluessel(tariff(), [tariff(waehrung="CHF")], []), "waehrung is CHF"),
        (lambda: tg.passende_einheit(tariff(), "kinder"), "no unit 'kinder', only gesamt.*tarifeinheiten"),
        (lambda: tg.verlange_tarife(["A"], faktoren={"B": 1}), "faktoren names B"),
        (lambda: tg.verlange_eine_herkunft(faktoren={"A": 1}, eingefroren={"A": 2024}), "A stands in more than one"),
        (lambda: tg.verlange_tagegeld([KT], 0), "tagessatz must be above 0"),
        (lambda: tg.verlange_tagegeld([tariff()], 1), "is for Tagegeld"),
        (lambda: tg.verlange_tagegeld([KT, replace(KT, leistungseinheit="5 €")], 1), "one leistungseinheit"),
        (lambda: tg.statistik_der_einheit(ROWS.assign(alter="40-44"), tariff(), "gesamt", UNIT), "single ages"),
        (lambda: tg.statistik_der_einheit(ROWS.assign(alter=50), tariff(), "gesamt", UNIT), "has the ages 50"),
        (lambda: tg.beobachtungsjahre({"A": ROWS, "B": ROWS.head(2)}, None, None), "of B has no rows .* for 2025"),
        (lambda: tg.beobachtungsjahre({"A": ROWS}, 2026, None), "erstes_jahr"),
        (lambda: tg.gemeinsamer_grundkopfschaden(table(A=[1, 0, 1]), table(A=1)), "no claims in 2024"),
        (lambda: tg.extrapolation(pd.Series([300, 100, 10], YEARS)), "below 0"),
        (lambda: tg.fortgeschrieben(100, 2030, 0.03, 2027), "starts in 2030"),
        (lambda: tg.neutral(1, pd.Series({"A": 3, "B": 1}), pd.Series({"A": 1, "B": 1}), ["A"]), "leave no claims"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_no_amount_of_money_enters_benefit_days():
    units = {sex: Unit(sex, range(40, 42), sex) for sex in "mw"}
    amounts = dict.fromkeys(["risikozuschlag", "schwangerschaft", "mutterschutz"], (0, 600))
    rows = statistik(1, 9000, years=[2025, 2025], einheit=["m", "w"], leistungstage=[10, 30], **amounts)
    days = tg.in_leistungstagen(rows, 5)
    assert tg.statistik_der_einheit(days, replace(KT, einheiten=units), "m", UNIT).netto.tolist() == [50]


def member(key, rows=None, bases=None, einzel=None, unit="erwachsene", **facts):
    tables = {name: each for name, each in (("statistik", rows), ("einzelschaeden", einzel)) if each is not None}
    keys = ({"daten": tables} if tables else {}) | ({"grundlagen": {"2025-01-01": bases}} if bases else {})
    return {"tarif": key, "einheiten": {unit: {"alter": [40, 41]}}} | keys | facts


def community(**facts):
    return member("TEST", bases={"profil": {40: 1, 41: 2}}, **facts)


def priced(tarif, unit=None, **parameters):
    return pkv.Tarifgemeinschaft(tarif, unit, **parameters).berechne()


def test_five_steps_by_hand():
    """A is the reference. B has twice its benefits, a deductible lower by 100, and a steeper profile.

    Halved and cut by 100, B's two claims leave 2 · (1,000, 1,100, 1,200). With A's, G_t is 750, 825, 900, and G 1,050.
    """
    level = np.array([1000, 1100, 1200])
    own = 2 * (level + 100)
    facts = {"leistungsbereiche": ["ambulant"], "selbstbehalt": 100}
    a = statistik(4, 4 * level + 50, risikozuschlag=50)
    einzel = pd.DataFrame({"jahr": np.repeat(YEARS, 2), "alter": 41, "schaden": np.repeat(own, 2)})
    tarife = [
        member("A", a, {"kopfschaeden": 1000}, **facts),
        member(
            "B",
            statistik(2, 2 * own, alter=41),
            {"grundkopfschaden": 500, "profil": {40: 1, 41: 4}},
            einzel,
            unit="alle",
            **facts | {"selbstbehalt": 0},
        ),
    ]
    gestuetzte = [
        member("C", statistik(1, 1.5 * level), **facts | {"selbstbehalt": 5000}),
        member("007", bases={"grundkopfschaden": 1, "profil": 1}, leistungsbereiche=["zahn"]),
    ]
    parameters = {"tarife": tarife, "tarifeinheiten": {"B": "alle"}, "umbewertung": {"B": 0.5}}
    frozen = {"fortschreibung": {"B": {"grundkopfschaden": 500, "jahr": 2025, "kostentrend": 0.1}}}
    tarif = community(selbstbehalt=100)
    result = priced(tarif, **parameters, gestuetzte_tarife=gestuetzte, faktoren={"007": 0.8}, schwelle=0.2)
    others = parameters | frozen | {"profilbestand": "gemeinschaft", "eingefroren": {"A": 2024}}
    second = priced(tarif, **others)

    eins, kennzahlen = result.tarife, result.kennzahlen
    f_B = (1100 / 750 + 1200 / 825 + 1300 / 900) / 3
    assert kennzahlen["grundkopfschaden"] == approx(1050)
    assert eins.faktor.to_dict() == approx({"A": 4 / 3, "B": f_B, "C": 2, "007": 0.8})
    assert eins.referenzanteil["B"] == approx(2 / 3 / f_B)
    # The factors never move on the reference tariff's cover, so both methods agree. 007 takes the members' insured.
    expected = [1400, 1050 * f_B / 2, 2100, 840 * 8 / 6]
    assert eins.tarifprofil_einfach.tolist() == approx(expected)
    assert eins.tarifprofil_neutral.tolist() == approx(expected)
    # Claims of 8,400, 9,200 and 10,000, on their way to 11,600; calculated are 4,000 + 4,000.
    assert (kennzahlen["faktor_leistungen"], kennzahlen["angesprungen_leistungen"]) == (approx(1.45), True)
    assert "verletzt" in statuses(result, "§ 155 Abs. 3 VAG")
    assert [statuses(each, "DAV-Hinweis 2023, 4.1") for each in (result, second)] == [["hinweis"], ["erfuellt"]]

    zwei = second.tarife
    assert zwei.profilfaktor["B"] == approx(8 / 12)
    assert zwei.loc["B", ["tarifprofil_einfach", "tarifprofil_neutral"]].tolist() == approx([605, 605])
    assert zwei.grundkopfschaden_neutral["A"] == approx(2 * 1050 - 605 * 12 / 8 * (2 / 3 / f_B))
    assert "Mittel 2023 bis 2024, eingefroren" in run_cells("tarifgemeinschaft", tarif, **others).text


def test_benefit_days_a_late_member_and_no_own_bases():
    facts = {"art": "krankentagegeld", "waehrung": "CHF"}
    years = range(2021, 2027)
    a = statistik(10, 99_999, years=years, leistungstage=[500, 20, 30, 40, 50, 500], risikozuschlag=7)
    b = statistik(10, 1, years=years[2:], leistungstage=[90, 120, 150, 0])
    tarife = [member("A", a, selbstbehalt=0, **facts), member("B", b, selbstbehalt=50, **facts)]
    parameters = {"tarife": tarife, "tagessatz": 5, "erstes_jahr": 2022, "letztes_jahr": 2025}
    result = priced(community(**facts), **parameters)
    assert result.grundkopfschaeden.grundkopfschaden.tolist() == approx([10, 30, 40, 50])
    assert result.tarife.faktor.tolist() == approx([2.5 / 4, 1.5])
    assert result.kennzahlen["faktor_leistungen"] is None
    assert result.vergleich.empty
    assert result.befunde.status.tolist() == ["nicht_geprueft", "hinweis", "nicht_geprueft"]
    assert "Zeitweise ohne Bestand: B (2022)" in run_cells("tarifgemeinschaft", community(**facts), **parameters).text


def test_an_empty_unit_is_passed_over_and_stichtag_picks_the_members_bases(tmp_path):
    units = {"kinder": {"alter": [0, 20]}, "erwachsene": {"alter": [21, 41]}}
    bases = {"2024-01-01": {"kopfschaeden": 100}, "2027-01-01": {"kopfschaeden": 140}}
    tables = {"a.csv": statistik(1, [100, 110, 120])}
    file = write_tariff(
        tmp_path, "a.yaml", tables, tarif="A", daten={"statistik": "a.csv"}, grundlagen=bases, einheiten=units
    )
    tarif, tarife = member("TEST", bases={"profil": 1}, einheiten=units), [str(file)]
    adults, children = (priced(tarif, unit, tarife=tarife, stichtag="2026-04-30") for unit in ("erwachsene", "kinder"))
    assert adults.kennzahlen["faktor_leistungen"] == approx(1.4)
    assert "enthalten diese Einheit nicht" in children.ausgelassen

    with pytest.raises(InputError, match=r"a\.yaml: the bases of 2027-01-01 start after the last observed period"):
        priced(tarif, "erwachsene", tarife=tarife)  # the bases of 2027 would give 1.0, and hide the trigger


def pair(**facts):
    """Claims per head lead to 140 and 420, where 100 and 300 are calculated."""
    level = np.array([100, 110, 120])
    return [member(key, statistik(1, n * level), {"kopfschaeden": n * 100}, **facts) for key, n in (("A", 1), ("B", 3))]


@pytest.mark.parametrize(
    ("waehrung", "schwelle", "trips", "found"),
    [
        ("EUR", 0.1, True, ["erfuellt", "hinweis"]),
        ("EUR", 0.5, True, ["verletzt", "hinweis"]),
        ("CHF", 0.1, True, []),
        ("CHF", 0.5, False, []),
    ],
)
def test_only_german_law_limits_the_threshold(waehrung, schwelle, trips, found):
    result = priced(community(waehrung=waehrung), tarife=pair(waehrung=waehrung), schwelle=schwelle)
    assert result.kennzahlen["faktor_leistungen"] == approx(1.4)
    assert result.kennzahlen["angesprungen_leistungen"] is trips
    assert statuses(result, "§ 155 Abs. 3 VAG") == found


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"tarifeinheiten": {"X": "alle"}}, "tarifeinheiten names X"),
        ({"tarifeinheiten": {"A": "alle"}}, "no unit 'alle'"),
        ({"gestuetzte_tarife": [member("C")], "umbewertung": {"C": 2}}, "umbewertung names C"),
        ({"gestuetzte_tarife": [member("C")]}, "no factor above 0 for C"),
        ({"faktoren": {"A": 1}, "eingefroren": {"A": 2024}}, "A stands in more than one"),
        ({"fortschreibung": {"A": {"grundkopfschaden": 1, "jahr": 2025}}}, "kostentrend"),
        ({"tagessatz": 5}, "is for Tagegeld"),
    ],
)
def test_parameters_that_do_not_fit_the_tariffs_are_refused(parameters, message):
    with pytest.raises(InputError, match=message):
        priced(community(), tarife=pair(), **parameters)


def test_editing_a_step_changes_report_and_result():
    assert "140,00 € für A und 420,00 € für B" in run_cells("tarifgemeinschaft", community(), tarife=pair()).text
    edit = "tarifgemeinschaft.extrapolation(gemeinsam)", "gemeinsam.mean()"
    shown = run_cells("tarifgemeinschaft", community(), tarife=pair(), edit=edit)
    assert "110,00 € für A und 330,00 € für B" in shown.text
    assert json.loads(shown.files["kennzahlen.json"])["grundkopfschaden"] == approx(220)
    assert shown.variables["ergebnis"].tarife.tarifprofil_neutral.tolist() == approx([110, 330])
