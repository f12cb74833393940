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
    assert result.befunde.status.tolist() == ["nicht_geprueft", "hinweis", "nicht_geprueft", "nicht_geprueft"]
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
    edit = "= ansatz.grundkopfschaden", "= gemeinsam.mean()"
    shown = run_cells("tarifgemeinschaft", community(), tarife=pair(), edit=edit)
    assert "110,00 € für A und 330,00 € für B" in shown.text
    assert json.loads(shown.files["kennzahlen.json"])["grundkopfschaden"] == approx(220)
    assert shown.variables["ergebnis"].tarife.tarifprofil_neutral.tolist() == approx([110, 330])


SIZE = "DAV-Hinweis 2023, 3.1"


def insured(key, claims, *, bestand=None, schaden=None, years=YEARS, **facts):
    """A member whose persons have the same claims in each year."""
    einzel = pd.DataFrame([(jahr, 40, each) for jahr in years for each in claims], columns=["jahr", "alter", "schaden"])
    return member(key, statistik(bestand or len(claims), schaden or sum(claims)), einzel=einzel, **facts)


HALF = [0, 200] * 10  # two such members have ω² = 40/39, so δ = 0.3139 needs 39.99 persons and δ = 0.3138 40.01


@pytest.mark.parametrize(("delta", "minimum", "status"), [(0.3139, 40, "erfuellt"), (0.3138, 41, "hinweis")])
def test_the_members_together_reach_the_minimum_size(delta, minimum, status):
    shown = run_cells("tarifgemeinschaft", community(), tarife=[insured("A", HALF), insured("B", HALF)], delta=delta)
    result = shown.variables["ergebnis"]
    assert (result.kennzahlen["mindestbestand"], statuses(result, SIZE)) == (minimum, [status])
    assert result.altersgruppen.mindestbestand.tolist() == [minimum]
    assert result.bestaende.loc["A"].tolist() == [20, 20 / minimum, "gestuetzt", True]
    assert ("Unterschreitung ist dauerhaft" in shown.text) is (status == "hinweis")
    assert statuses(result, "DAV-Hinweis 2023, 2.2") == ["hinweis"]  # 60 claims


def test_single_claims_are_pooled_on_the_reference_tariffs_cover_and_capped():
    tarife = [insured("A", HALF, selbstbehalt=100), insured("B", [200, 600] * 9 + [0, 9000], selbstbehalt=0)]
    result = priced(community(selbstbehalt=100), tarife=tarife, umbewertung={"B": 0.5}, kappung=200, delta=0.3139)
    assert result.kennzahlen["mindestbestand"] == 40  # B's become 0 and 200


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (member("B", statistik(20, 2000)), "Für B fehlen die Einzelschäden"),
        (insured("B", HALF, years=[2023, 2024]), "Für B fehlen die Einzelschäden des Jahres 2025"),
        (insured("B", [200] * 10, bestand=20), "von B passen 2023 bis 2025 nicht"),
        (insured("B", [0] + [200] * 40, bestand=300), "von B passen 2023 bis 2025 nicht"),
        (insured("B", HALF, schaden=9000), "von B passen 2023 bis 2025 nicht"),
        (insured("B", HALF, bestand=200, schaden=20_000), "Stichprobe von weniger als 30"),
        (insured("B", HALF[:9]), "weniger als 30 Personen"),
    ],
)
def test_the_size_is_not_checked_on_single_claims_that_prove_nothing(other, words):
    befunde = priced(community(), tarife=[insured("A", HALF), other], delta=0.9).befunde.set_index("regel")
    assert befunde.status[SIZE] == "nicht_geprueft"
    assert words in befunde.text[SIZE]


def test_a_members_sample_weighs_as_its_insured():
    """30 rows stand for A's 300. With B's 100 the mean is 100, and the variance (30·900² + 270·100²)/400 = 67,500.

    From 130 rows, ω² = 6.75·130/129, and L_min = ⌈1536.58·ω²⌉. Pooled by rows, ω² would be 2.09.
    """
    tarife = [insured("A", [1000] * 3 + [0] * 27, bestand=300, schaden=30_000), insured("B", [100] * 100)]
    result = priced(community(), tarife=tarife)
    assert result.kennzahlen["mindestbestand"] == 10_453
    assert result.altersgruppen[["bestand", "mindestbestand"]].to_numpy().tolist() == [[400, 10_453]]
    assert statuses(priced(community(), tarife=tarife, delta=0.3), SIZE) == ["erfuellt"]


@pytest.mark.parametrize(("zeros", "status"), [(1, "nicht_geprueft"), (2, "erfuellt")])
def test_where_rows_count_as_persons_some_must_be_free_of_claims(zeros, status):
    facts = {"art": "krankentagegeld"}
    tarife = [insured("A", [0] * zeros + [90, 110] * 99, bestand=9000, **facts)]
    assert statuses(priced(community(**facts), tarife=tarife), SIZE) == [status]


@pytest.mark.parametrize(("minimum", "status"), [(2, "erfuellt"), (3, "hinweis")])
def test_a_given_minimum_size_counts_members_only(minimum, status):
    supported = [member("C", statistik(50, 5000))]
    result = priced(community(), tarife=pair(), gestuetzte_tarife=supported, mindestbestand=minimum)
    assert statuses(result, SIZE) == [status]


@pytest.mark.parametrize("parameters", [{"mindestbestand": 0}, {"mindestbestand": 9, "kappung": 5}])
def test_a_given_minimum_size_is_above_0_and_not_estimated(parameters):
    with pytest.raises(InputError, match="either a mindestbestand above 0"):
        priced(community(), tarife=pair(), **parameters)


@pytest.mark.parametrize(
    ("facts", "persons", "duties"),
    [
        *(({"art": art}, 900, "17 15 15 15") for art in ("krankheitskosten", "kurkosten")),
        *(({"art": f"{art}tagegeld"}, 20, "17 15 15 15") for art in ("kranken", "krankenhaus", "kur")),
        *(({"art": art}, 900, "17 15 15 15 15") for art in ("pflegekosten", "pflege_gefoerdert")),
        ({"art": "pflegetagegeld"}, 20, "17 15 15 15 15"),
        ({"art": "pflege_gefoerdert", "leistungseinheit": "1 €"}, 20, "17 15 15 15 15"),
        ({"art": "pflegepflicht"}, 900, "155"),
        ({"waehrung": "CHF"}, 900, ""),
    ],
)
def test_every_kind_counts_persons_and_names_its_duties(facts, persons, duties):
    result = priced(community(**facts), tarife=[insured("A", HALF, bestand=900, **facts)], mindestbestand=100)
    assert result.bestaende.bestand["A"] == persons
    assert [each.rule.split()[1] for each in result.offene_pflichten] == duties.split()
    without = priced(community(**facts), tarife=pair(**facts), mindestbestand=1)
    assert statuses(without, SIZE) == ["erfuellt" if persons == 900 else "nicht_geprueft"]


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ({"sicherheitsmarge": 0.05}, 294),  # G_t is 200, 220, 240
        ({"gueltig_ab": "2027-07-01"}, 290),
        ({"trendjahre": 1, "kostentrend": 0.1}, 240 * 1.21),
        ({"trendjahre": 2}, 230),
    ],
)
def test_trend_and_margin_move_every_tariff_but_not_the_trigger(parameters, expected):
    result = priced(community(), tarife=pair(), **parameters)
    assert result.tarife.tarifprofil_neutral.tolist() == approx([expected / 2, expected * 1.5])
    assert result.pruefliste.status[result.pruefliste.regel == "§ 2 Abs. 3 KVAV"].tolist() == ["nicht_geprueft"]
    assert result.kennzahlen["faktor_leistungen"] == approx(1.4)


def test_a_frozen_grundkopfschaden_gets_the_same_day_and_margin():
    frozen = {"A": {"grundkopfschaden": 100, "jahr": 2027, "kostentrend": 0.21}}
    result = priced(community(), tarife=pair(), fortschreibung=frozen, gueltig_ab="2027-07-01", sicherheitsmarge=0.1)
    assert result.tarife.tarifprofil_neutral.tolist() == approx([1.1 * 110, 1.1 * (2 * 290 - 110)])


def test_two_years_give_a_grundkopfschaden_but_no_trigger():
    result = priced(community(), tarife=pair(), erstes_jahr=2024, kostentrend=0)
    assert (result.kennzahlen["grundkopfschaden"], result.kennzahlen["faktor_leistungen"]) == (approx(230), None)
    assert statuses(result, "DAV-Hinweis 2023, 6") == ["nicht_geprueft"]


@pytest.mark.parametrize(("schwelle", "status"), [(0.1, "erfuellt"), (0.101, "verletzt")])
def test_the_threshold_is_checked_without_a_factor_too(schwelle, status):
    result = priced(community(), tarife=[member("A", statistik(1, 100))], schwelle=schwelle)
    assert statuses(result, "§ 155 Abs. 3 VAG") == [status]


@pytest.mark.parametrize(("kann_schwelle", "trips"), [(0.069, True), (0.07, False), (None, False)])
def test_a_lower_threshold_allows_a_review(kann_schwelle, trips):
    tarife = [member("A", statistik(1, 107), {"kopfschaeden": 100})]
    result = priced(community(), tarife=tarife, kann_schwelle=kann_schwelle)
    assert result.kennzahlen["angesprungen_leistungen"] is trips


def test_own_tariffs_and_an_external_table_support_together():
    """Section 3.5. The other tariff has a flat profile up to 44, and the table doubles after that."""

    def flat(key, last):
        rows = pd.concat(statistik(500, 50_000, alter=x) for x in range(40, last + 1))
        return member(key, rows, einheiten={"erwachsene": {"alter": [40, 49]}})

    tafel = dict(zip(range(40, 50), [10, 10, 20, 30, 30, *[60] * 5], strict=True))
    support = {"stuetztarife": [flat("B", 44)], "externe_tafel": tafel}
    assert pkv.Kopfschaeden(flat("A", 44), **support).berechne().profil.profil.tolist() == approx([1] * 5 + [2] * 5)
    assert "externe Tafel" in run_cells("kopfschaeden", flat("A", 44), **support).text

    # With half its minimum size, the tariff's 1 and the table's 0.5, 0.5, 1, 1.5, 1.5 weigh alike.
    rechnung = pkv.Kopfschaeden(flat("A", 44), **support, stuetzung="mischung", mindestbestand=5000)
    k = rechnung.stuetze(pd.Series([0.0])).k
    assert (k / k[42]).tolist() == approx([0.75, 0.75, 1, 1.25, 1.25, *[2.5] * 5])
    with pytest.raises(InputError, match="is 0 at every age"):
        pkv.Kopfschaeden(
            flat("A", 44), **support | {"externe_tafel": tafel | dict.fromkeys(range(40, 45), 0)}
        ).berechne()
