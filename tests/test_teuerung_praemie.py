import json

import numpy as np
import pandas as pd
import pytest
from cells import run_cells
from hypothesis import given
from support import drawn_bases, make_bases, statuses

import pkvlib as pkv
from pkvlib.kvav import praemien
from pkvlib.model import InputError
from pkvlib.sav import ergebnis, praemie


def test_abbildung_3_five_per_cent_more_claims_need_ten_per_cent_more_premium():
    """One step of age stands for ten years from age 30; the factors are those behind the rounded ones printed."""
    n = np.arange(8)
    g = make_bases(0, 7, sterbetafel=1 - 0.6074, grundkopfschaden=600, profil=1.3178**n)
    assert g.kopfschaeden.tolist() == pytest.approx([600, 791, 1042, 1373, 1809, 2384, 3142, 4141], abs=0.6)
    A, a = praemien.leistungsbarwert(g), praemien.rentenbarwert(g)
    P, rise = A[0] / a[0], praemie.anpassung(g, 0.05, [0])[0, 3]
    assert [A[0], P, P * (1 + rise)] == pytest.approx([2500, 1000, 1099], abs=0.6)
    premiums = pd.Series(P * (1 + rise * (n >= 3)), g.profil.index)
    claims = g.kopfschaeden * (1 + 0.05 * (n >= 3))
    assert [praemie.praemienbarwert(g, each)[0] for each in (premiums, claims)] == pytest.approx([2552] * 2, abs=0.6)


@given(drawn_bases())
def test_the_raised_premium_and_the_old_reserve_pay_for_the_raised_claims(g):
    A, a = praemien.leistungsbarwert(g), praemien.rentenbarwert(g)
    P, rise = A[30] / a[30], praemie.anpassung(g, 0.05, [30])[30]
    dearer = praemien.leistungsbarwert(g.replace(grundkopfschaden=1.05 * g.grundkopfschaden))
    assert (A - P * a + P * (1 + rise) * a).loc[30:].tolist() == pytest.approx(dearer.loc[30:].tolist())
    following = praemie.erhoehung(0.05, A, praemie.praemienbarwert(g, g.kopfschaeden))
    assert following.tolist() == pytest.approx([0.05] * len(A))


def test_a_deductible_levers_inflation_up_and_a_limit_down():
    covers = {"a": {"selbstbehalt": 500}, "b": {"limite": 1500}, "c": {"quote": 0.1}, "d": {"selbstbehalt": 9000}}
    found = praemie.hebeleffekt(pd.Series([0.0, 480, 1000, 2000]), 0.1, covers)
    assert found.teuerung.tolist() == pytest.approx([2328 / 2000 - 1, 3128 / 2980 - 1, 0.1, np.nan], nan_ok=True)
    assert found.hebel["a"] == pytest.approx(1.64)


def test_a_forecast_is_cleared_of_past_effects_and_takes_expected_ones():
    past = pd.Series({2020: 0.5, 2021: 1.02 * 0.9 - 1, 2022: 0.02})
    effects = [{"name": "a", "jahr": 2021, "wirkung": -0.1}, {"name": "b", "jahr": 2024, "wirkung": 0.05}]
    found = ergebnis.prognose(past, effects, mittelungsjahre=2, jahre=3)
    assert found.teuerung.tolist() == pytest.approx([*past, 0.02, 0.071, 0.02])


def project(rates, **given):
    keys = {"offen": 0, "marktteuerung": 0.02, "markt_offen": 0, "schadenquote": 0.8, "kostenquote": 0.15}
    return ergebnis.projektion(pd.Series(rates), **keys | {"kostenteuerung": 0.02, "gewinngrenze": 0.1} | given)


def test_under_a_lower_market_cap_a_product_runs_into_losses():
    found = project([0.05] * 4)
    assert found.ergebnis.tolist() == pytest.approx([0.85 - 0.8 * (1.05 / 1.02) ** n for n in (1, 2, 3, 4)])
    assert (found.ergebnis < 0).tolist() == [False, False, True, True]
    assert set(found.grenze) == {"markt"}


def test_the_profit_bound_defers_a_rise_and_cuts_no_premium():
    found = project([0.1] * 3, marktteuerung=0.1, schadenquote=0.8, kostenquote=0)
    assert found.anpassung.tolist() == pytest.approx([0, 0.968 / 0.9 - 1, 0.1])
    assert found.ergebnis.tolist() == pytest.approx([0.12, 0.1, 0.1])


def test_section_7_1_a_reallocation_costs_the_portfolio_part_of_its_result():
    """The report's 5 % and 2.5 % are points of the ratio. Reaching 90 % from 85 % takes a cut of 1 − 85/90."""
    products = {name: {"praemie": 100, "quote_bisher": 0.95, "quote_neu": q} for name, q in (("a", 0.85), ("b", 1.05))}
    found = ergebnis.kostenumlage(products, 0.10)
    assert found.senkung.tolist() == pytest.approx([1 / 18, 0])
    assert (found.ergebnis_neu - found.ergebnis_bisher).sum() / 200 == pytest.approx(-1 / 36)


PAST = pd.Series({2020: 0.02})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ergebnis.verlauf({2020: {}, 2022: {}}), "2021 is missing"),
        (lambda: ergebnis.prognose(PAST, [{"name": "a", "jahr": 2019, "wirkung": 0}], 6, 1), "from 2020 to 2021"),
        (lambda: ergebnis.prognose(PAST, [], 0, 1), "mittelungsjahre"),
        (lambda: ergebnis.verlange_angaben({"kostenteuerung": 0.0}), "needs the parameter kostenquote"),
        (lambda: ergebnis.verlange_angaben({"schadenquote": 80, "kostenquote": 0.1}), "80 is no believable"),
        (lambda: praemie.leistung(PAST, hoechstbetrag=700), "quote, which is missing"),
        (lambda: praemie.anpassung(make_bases(grundkopfschaden=0), 0.05, [30]), "No net premium"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


NAME = "teuerung_praemie"
RULE = "SAV 2024, Abschnitt 7 (5)"
CONTRACTS = pd.DataFrame(
    {"vertrag": ["a", "b"], "geburtsjahr": 1965, "monatsbeitrag": [10, 30], "einheit": ["eintritt", "lebensalter"]}
)


def two_ages(contracts=CONTRACTS, **keys):
    """Claims of 100 and 300. Interest of 25 % and lapses of 50 % go, so d rises from 0.4 to 0.5 to 1."""
    bases = {"rechnungszins": "25 %", "sicherheitszuschlag": 0, "sterbetafel": 0, "stornotafel": 0.5}
    bases["kopfschaeden"] = {0: 100, 61: 300}
    units = {name: {"alter": [60, 61]} for name in ("eintritt", "lebensalter", "leer")}
    chapter = {"teuerung": 0.1, "neuer_zins": 0, "neue_stornotafel": 0, "schwankungsrueckstellung": 200}
    chapter["einheiten"] = {"lebensalter": {"lebensalterspraemie": {60: 150, 61: 250}}}
    return {
        "tarif": "TEST",
        "waehrung": "CHF",
        "einheiten": {"kinder": {"alter": [0, 18], "risikobeitrag": True}} | units,
        "grundlagen": {"2025-01-01": bases},
        "daten": {"vertraege": contracts},
        "berichte": {NAME: chapter},
    } | keys


def test_bases_that_a_pocket_calculator_can_follow():
    tariff = two_ages()
    results = kinder, eintritt, lebensalter, leer = [
        pkv.TeuerungPraemie(tariff, unit).berechne() for unit in tariff["einheiten"]
    ]
    assert kinder.anpassung.erhoehung.tolist() == pytest.approx([0.1] * 19)
    assert eintritt.anpassung.erhoehung[60, 61] == pytest.approx(30 / (220 / 1.4))
    assert lebensalter.lebensalter.erhoehung.tolist() == pytest.approx([0.088, 0.12])
    assert eintritt.nachfinanzierung.bedarf.iloc[1:].tolist() == pytest.approx([18, 90])
    assert eintritt.kennzahlen == pytest.approx(
        {"nachfinanzierungsbedarf": 108, "ungedeckter_bedarf": 58, "erhoehung_nachfinanzierung": 58 / 240}
        | {"erhoehung_bestand": 22 / (120 * 1.4)}
    )
    assert lebensalter.kennzahlen == pytest.approx(
        {
            "nachfinanzierungsbedarf": 30,
            "ungedeckter_bedarf": 0,
            "erhoehung_nachfinanzierung": 0,
            "erhoehung_bestand": 0.088,
        }
    )
    assert kinder.nachfinanzierung.empty
    assert leer.nachfinanzierung.empty
    assert all(each.befunde.empty for each in results)


@pytest.mark.parametrize(
    ("unit", "given", "words"),
    [
        ("lebensalter", {}, "Das deckt den Bedarf"),
        ("eintritt", {}, "CHF 108 oder 90 % einer Jahresprämie"),
        (
            "eintritt",
            {"neuer_zins": "25 %", "neue_stornotafel": 1},
            "kein Bedarf; die Rückstellung ändert sich um CHF −72",
        ),
        ("leer", {}, "keine Verträge"),
        ("kinder", {}, "Ein Risikobeitrag verteilt nichts um"),
    ],
)
def test_the_wording_of_each_case(unit, given, words):
    assert words in run_cells(NAME, two_ages(), einheit=unit, **given).text


def test_tagegeld_counts_each_unit_of_benefit_and_needs_no_entry_ages():
    contracts = CONTRACTS.assign(umfang=3, monatsbeitrag=30)
    tariff = two_ages(contracts, art="krankentagegeld", kosten_auf_eintrittspraemie=True)
    result = pkv.TeuerungPraemie(tariff, "eintritt").berechne()
    assert result.kennzahlen["nachfinanzierungsbedarf"] == pytest.approx(3 * 108)


def test_a_unit_without_bills_has_no_lever():
    bills = pd.DataFrame({"jahr": [2025], "alter": 60, "schaden": 700, "einheit": "eintritt"})
    tariff = two_ages(daten={"vertraege": CONTRACTS, "einzelschaeden": bills})
    shown = run_cells(NAME, tariff, einheit="leer", deckungen={"a": {"limite": 500}})
    assert "keine Rechnungen" in shown.text
    assert "hebel.csv" not in shown.files


def test_the_class_refuses_what_it_cannot_calculate():
    with pytest.raises(InputError, match="eintrittsalter 40 is no age"):
        pkv.TeuerungPraemie(two_ages(), eintrittsalter=[40]).berechne()
    with pytest.raises(InputError, match="marktteuerung needs the parameter verlauf"):
        pkv.TeuerungPraemie(two_ages(), marktteuerung=0.02)
    with pytest.raises(InputError, match="needs the parameters schadenquote and kostenquote"):
        pkv.TeuerungPraemie(two_ages()).combined_ratio(0.1)
    with pytest.raises(InputError, match="every monatsbeitrag of lebensalter is 0"):
        pkv.TeuerungPraemie(two_ages(CONTRACTS.assign(monatsbeitrag=0)), "lebensalter").berechne()
    with pytest.raises(InputError, match="grundlagen"):
        pkv.TeuerungPraemie({"tarif": "TEST"}, teuerung=0.1).berechne()


def without_bases():
    year = {"teuerung": 0.05, "marktteuerung": 0.02}
    short = {"teuerung": 0, "verlauf": {2024: year | {"anpassung": 0.02}, 2025: year}}
    full = short | {
        "schadenquote": 0.8,
        "kostenquote": 0.15,
        "kostenteuerung": 0.02,
        "sondereffekte": [{"name": "Spitalverträge", "jahr": 2026, "wirkung": 0.1}],
        "deckungen": {"Franchise": {"selbstbehalt": 500}},
        "kostenumlage": {"A": {"praemie": 9000, "quote_bisher": 0.85, "quote_neu": "81 %"}},
    }
    bills = pd.DataFrame({"jahr": [2024, 2025, 2025], "alter": 40, "schaden": [9000, 0, 700]})
    chapters = {NAME: full, "kurz": short | {"methode": NAME}}
    return {"tarif": "TEST", "waehrung": "CHF", "daten": {"einzelschaeden": bills}, "berichte": chapters}


def test_a_tariff_without_bases():
    full, short = (pkv.TeuerungPraemie(without_bases(), kapitel=key).berechne() for key in (NAME, "kurz"))
    assert full.kennzahlen == pytest.approx(
        {
            "bereinigte_teuerung": 0.05,
            "offene_teuerung": 1.05**2 / 1.02 - 1,
            "offene_marktteuerung": 0.02,
            "moegliche_erhoehung": 0.02,
            "erstes_verlustjahr": 2026,
            "rueckstellung_aufgebraucht": 2026,
            "tarifrevision": (0.8 * 1.05 * 1.1 + 0.15 * 1.02) / 1.02**2 - 1,
            "erhoehung_mit_kosten": 0.003 / 0.95,
        }
    )
    assert full.hebel.vorher["Franchise"] == 100
    assert full.anpassung.empty
    assert (statuses(full, RULE), statuses(short, RULE)) == (["hinweis"], ["nicht_geprueft"])
    text = run_cells(NAME, without_bases()).text
    assert "CHF −540" in text
    assert "Combined Ratio 95.30 % nach bisher 95.00 %" in text
    assert "ß" not in text


def test_a_product_above_the_profit_bound_may_not_rise():
    result = pkv.TeuerungPraemie(without_bases(), schadenquote=0.3, projektionsjahre=1).berechne()
    assert result.kennzahlen["moegliche_erhoehung"] == 0
    assert result.kennzahlen["erstes_verlustjahr"] is None
    assert result.befunde.empty


def test_editing_a_step_changes_report_and_result():
    shown = run_cells(NAME, without_bases(), edit=("rechnung.grenzen()", "rechnung.grenzen().clip(upper=0.01)"))
    assert json.loads(shown.files["kennzahlen.json"])["moegliche_erhoehung"] == 0.01
    assert "Mögliche Erhöhung +1.00 %" in shown.text
    assert shown.variables["ergebnis"].projektion.anpassung[2026] == pytest.approx(1.01 * 1.02 - 1)


def portfolio(contracts, **keys):
    """Without interest and decrements, A is 400 and 300, and a is 2 and 1, at the ages 60 and 61."""
    bases = {"rechnungszins": 0, "sicherheitszuschlag": 0, "sterbetafel": 0, "stornotafel": 0}
    bases |= {"kopfschaeden": {0: 100, 61: 300}} | keys.pop("bases", {})
    return {
        "tarif": "TEST",
        "waehrung": "CHF",
        "einheiten": {"e": {"alter": [60, 61]}},
        "grundlagen": {"2025-01-01": {name: each for name, each in bases.items() if each is not None}},
        "daten": {"vertraege": contracts} | keys.pop("daten", {}),
        "berichte": {NAME: {"teuerung": 0.1}},
    } | keys


PAIR = pd.DataFrame({"vertrag": ["a", "b"], "geburtsjahr": [1965, 1964], "monatsbeitrag": [20, 10], "umfang": [1, 2]})
ARTS = ["krankheitskosten", "kurkosten", "pflegekosten", "pflege_gefoerdert", "pflegepflicht"]
DAILY = [{"art": f"{kind}tagegeld"} for kind in ("kranken", "krankenhaus", "kur", "pflege")]
DAILY += [{"art": "pflege_gefoerdert", "leistungseinheit": "10 € Tagegeld"}]
FACTS = ["substitutiv", "befristet", "endet_mit_ruhestand", "notlagentarif", "ausbildung", "standardtarif_berechtigt"]
FACTS += ["unisex", "kosten_auf_eintrittspraemie", "basistarif", "gkv_ergaenzung"]


@pytest.mark.parametrize("currency", ["CHF", "EUR"])
@pytest.mark.parametrize("keys", [*({"art": art} for art in ARTS), *DAILY, *({fact: True} for fact in FACTS)], ids=str)
def test_the_rise_that_the_portfolio_needs_in_every_kind_of_tariff(keys, currency):
    result = pkv.TeuerungPraemie(portfolio(PAIR, waehrung=currency, **keys)).berechne()
    claims = 400 + 300 * (2 if keys in DAILY else 1)
    assert result.kennzahlen == pytest.approx({"erhoehung_bestand": 0.1 * claims / (240 * 2 + 120)})
    assert result.befunde.empty
    assert result.pruefliste.empty
    assert any("keine Beitragsanpassung" in each for each in result.verdicts) == (currency == "EUR")


def test_contracts_are_carried_to_the_day_without_entry_ages(tmp_path):
    """The loading of 60 has ended at 61, so 15 a month paid at 60 has become 10."""
    PAIR.assign(monatsbeitrag=15)[1:].to_csv(tmp_path / "v.csv", index=False)
    bases = {"zuschlag_absolut": {0: 60, 61: 0}}
    for stand, premium in (({}, 180), ({"stand": "2024-12-31"}, 120)):
        tariff = portfolio({"datei": str(tmp_path / "v.csv")} | stand, bases=bases, kosten_auf_eintrittspraemie=True)
        assert pkv.TeuerungPraemie(tariff).berechne().kennzahlen["erhoehung_bestand"] == pytest.approx(30 / premium)


@pytest.mark.parametrize(
    ("tariff", "words"),
    [
        (portfolio(PAIR, bases={"sicherheitszuschlag": None}), "Ohne den Sicherheitszuschlag"),
        (portfolio(PAIR.assign(monatsbeitrag=0)), "die Zuschläge übersteigen"),
        (portfolio(PAIR.drop(columns="monatsbeitrag")), "nicht lesen"),
    ],
)
def test_contracts_that_cannot_be_valued_stop_nothing(tariff, words):
    result = pkv.TeuerungPraemie(tariff).berechne()
    assert result.bestandsanpassung.empty
    assert words in result.befunde.text.item()


def test_totals_of_a_part_of_the_portfolio_are_marked():
    statistik = pd.DataFrame({"jahr": [2024], "alter": 60, "bestand": 20, "schaden": 1})
    shown = run_cells(NAME, portfolio(PAIR, daten={"statistik": statistik}), neuer_zins=0)
    assert shown.text.count("10.0 % des Bestands") == 2
    assert "fehlen im Barwert CHF 10" in shown.text
    assert "(Teilbestand)" in shown.text


def test_of_eight_curves_the_attained_age_tariff_stays():
    tariff = portfolio(PAIR, einheiten={"e": {"alter": [50, 61]}})
    shown = run_cells(NAME, tariff, eintrittsalter=list(range(50, 57)), lebensalterspraemie=20)
    assert list(shown.variables["kurven"])[::6] == ["Eintrittsalter 50", "Lebensalterstarif"]
    assert "7 von 8 Kurven" in shown.text
    assert "Kurven;" not in run_cells(NAME, tariff, eintrittsalter=list(range(50, 56)), lebensalterspraemie=20).text


YEAR = {"verlauf": {2025: {"teuerung": 0.1, "marktteuerung": 0, "anpassung": 0.1}}}
RATIOS = {"schadenquote": 1, "kostenquote": 0}
REVISION = "SAV 2024, Abschnitt 7 (6)"


def losses(**given):
    """Claims of 110, 121 and 133.1 against a premium that stays at 100."""
    given = YEAR | RATIOS | {"projektionsjahre": 3, "praemienvolumen": 100, "kostenteuerung": 0} | given
    return pkv.TeuerungPraemie({"tarif": "TEST", "waehrung": "CHF"}, teuerung=0, **given).berechne()


@pytest.mark.parametrize(("reserve", "year"), [(0, 2026), (30.99, 2027), (31, 2028), (64.09, 2028), (64.1, None)])
def test_the_year_in_which_losses_have_used_up_the_reserve(reserve, year):
    result = losses(schwankungsrueckstellung=reserve)
    assert result.kennzahlen["rueckstellung_aufgebraucht"] == year
    assert result.kennzahlen["tarifrevision"] == (year and pytest.approx(1.1 ** (year - 2025) - 1))
    assert statuses(result, REVISION) == (["hinweis"] if year else [])


@pytest.mark.parametrize(
    ("funds", "year", "words"),
    [(None, None, "nicht beurteilt"), (10.99, 2027, "21.00"), (11, 2028, "33.10"), (44.1, None, "44 nicht")],
)
def test_rz_39_3_turns_on_the_companys_own_funds(funds, year, words):
    result = losses(schwankungsrueckstellung=20, freie_eigenmittel=funds)
    assert result.revision.ungedeckt.tolist() == pytest.approx([0, 0.11, 0.441])
    assert result.kennzahlen.get("eigenmittel_aufgebraucht") == year
    assert words in result.befunde.text.iloc[-1].partition("Rz 39.3")[2]


@pytest.mark.parametrize(("reserve", "left", "year"), [(50, 0, 2026), (75, 0, 2026), (95, 20, 2027), (106, 31, 2028)])
def test_the_reserve_is_spent_once(reserve, left, year):
    """Without the lapses of half at 60, a's reserve gains 0.5·(300 − 150) = 75. The losses are 10, 21 and 33.1."""
    tariff = portfolio(PAIR[:1].assign(monatsbeitrag=12.5), bases={"stornotafel": 0.5})
    given = YEAR | RATIOS | {"projektionsjahre": 3, "praemienvolumen": 100, "neue_stornotafel": 0}
    shown = run_cells(NAME, tariff, schwankungsrueckstellung=reserve, **given)
    kennzahlen = shown.variables["ergebnis"].kennzahlen
    assert (kennzahlen["nachfinanzierungsbedarf"], kennzahlen["rueckstellung_aufgebraucht"]) == (
        pytest.approx(75),
        year,
    )
    assert f"CHF {left} für Verluste" in shown.text


def test_a_unit_without_reserves_says_that_it_deducts_nothing():
    units = {"kinder": {"alter": [0, 20], "risikobeitrag": True}, "e": {"alter": [60, 61]}}
    given = YEAR | RATIOS | {"praemienvolumen": 100, "neuer_zins": 0, "schwankungsrueckstellung": 20}
    result = pkv.TeuerungPraemie(portfolio(PAIR, einheiten=units), "kinder", **given).berechne()
    assert "anderer Einheiten" in result.befunde.text.iloc[-1]


def test_a_revision_may_go_beyond_the_products_own_inflation():
    assert "innerhalb der offenen eigenen" in losses().befunde.text.iloc[-1]
    result = losses(kostenquote=0.11)
    assert result.revision.loc[2026, ["tarifrevision", "ueber_eigener_teuerung"]].tolist() == pytest.approx([0.21, 0.1])
    assert "hinaus sind das 10.00" in result.befunde.text.iloc[-1]


def test_only_profits_above_the_margin_refill_the_reserve():
    """Premiums of 1, 2, 2 and 2 leave +0.1, −0.4, +0.2 and −0.2."""
    years = pd.DataFrame({"anpassung": [0, 1, 0, 0], "ergebnis": [0.1, -0.2, 0.1, -0.1], "offen": -0.5})
    kept, added = ergebnis.revision(years, 0.2), ergebnis.revision(years, 0.2, gewinnmarge=0.04)
    assert kept.ungedeckt.tolist() == pytest.approx([0, 0.2, 0.2, 0.4])
    assert added.schwankungsrueckstellung.tolist() == pytest.approx([0.26, 0, 0.12, 0])
    assert added.ungedeckt.tolist() == pytest.approx([0, 0.14, 0.14, 0.22])
    assert added.ueber_eigener_teuerung.tolist() == pytest.approx([0, 0.2, 0, 0.1])


def test_a_reserve_is_not_set_against_losses_without_the_premiums():
    assert statuses(losses(schwankungsrueckstellung=20, praemienvolumen=None), REVISION) == ["nicht_geprueft"]
    assert losses(schwankungsrueckstellung=20, praemienvolumen=None, schadenquote=0.5).befunde.empty
    with pytest.raises(InputError, match="praemienvolumen is 0"):
        losses(praemienvolumen=0)
    with pytest.raises(InputError, match="freie_eigenmittel needs the parameter praemienvolumen"):
        losses(praemienvolumen=None, freie_eigenmittel=0)


@pytest.mark.parametrize(
    ("idle", "given", "remedy"),
    [
        ({"schwankungsrueckstellung": 5}, {}, {"neuer_zins": 0}),
        ({"schwankungsrueckstellung": 5}, YEAR, RATIOS),
        (RATIOS, {}, YEAR),
        (RATIOS, {}, {"kostenteuerung": 0}),
        ({"projektionsjahre": 3, "mittelungsjahre": 2, "aufsichtsstand": "2025-01-01"}, {}, YEAR),
        ({"marktteuerung": 0, "gewinngrenze": 0.2, "gewinnmarge": 0}, YEAR, RATIOS),
        ({"praemienvolumen": 9, "freie_eigenmittel": 0}, YEAR, RATIOS),
    ],
)
def test_a_parameter_without_effect_is_named(idle, given, remedy):
    def named(**parameters):
        findings = pkv.TeuerungPraemie(portfolio(PAIR), **parameters).berechne().befunde
        return {each.split()[0] for each in findings.gegenstand[findings.regel == "Parameter"]}

    assert named(**idle, **given) == set(idle)
    assert named(**idle, **given, **remedy) == set()


@pytest.mark.parametrize(("currency", "found"), [("CHF", []), ("EUR", ["hinweis"])])
def test_finmas_caps_are_not_a_german_tariffs(currency, found):
    result = pkv.TeuerungPraemie(portfolio(PAIR, waehrung=currency), **YEAR).berechne()
    assert statuses(result, "SAV 2024, Abschnitt 9") == found
