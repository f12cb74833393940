from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from cells import run_cells
from support import statuses, write_tariff
from test_ausloesender_faktor import FACTS

from pkvlib import Kopfschaeden
from pkvlib.dav import stuetzprofil
from pkvlib.inputs import read_tariff
from pkvlib.inputs.data import Request, read_data
from pkvlib.kvav import kopfschaeden as ks
from pkvlib.kvav import profil, schwangerschaft
from pkvlib.model import InputError

AGES = range(21, 81)
TRUE = pd.Series([np.exp((x - 40) / 30) + 0.1 * np.sin((x - 40) / 6) for x in AGES], AGES)
LEVELS = {2022: 1000, 2023: 1050, 2024: 1100, 2025: 1150}
ADULTS = {"erwachsene": {"alter": [21, 80]}}
BY_SEX = {"m": {"alter": [30, 32], "geschlecht": "m"}, "w": {"alter": [30, 32], "geschlecht": "w"}}


def statistik(seed=None, size=2000, k=TRUE, level=1.0):
    """An ageing portfolio. Without a seed it has exactly the expected claims."""
    rows = pd.DataFrame([(t, x) for t in LEVELS for x in k.index], columns=["jahr", "alter"])
    rows["bestand"] = size * np.exp(-(((rows.alter - 45 - 2 * (rows.jahr - 2022)) / 25) ** 2))
    chance = 1 if seed is None else np.random.default_rng(seed).gamma(rows.bestand / 4, 4 / rows.bestand)
    return rows.assign(schaden=level * rows.bestand * rows.jahr.map(LEVELS) * rows.alter.map(k) * chance)


def smoothed(rows, schluss=80, **options):
    roh = ks.rohprofil(rows, rows.schaden, 40)
    g = profil.gewichte(rows, roh.G, AGES)
    return roh, g, profil.ausgleich(roh.k, g, schluss, **options)


def test_marginal_totals_are_the_poisson_regression():
    rows = statistik(1).query("38 <= alter <= 43")
    X = pd.get_dummies(rows[["alter", "jahr"]].astype(str), drop_first=True).assign(one=1).to_numpy(float)
    beta = np.linalg.lstsq(X, np.log(rows.schaden / rows.bestand))[0]
    for _ in range(8):  # Newton's method
        mu = rows.bestand.to_numpy() * np.exp(X @ beta)
        beta += np.linalg.solve(X.T * mu @ X, X.T @ (rows.schaden - mu))
    roh = ks.rohprofil(rows, rows.schaden, 38)
    assert roh.k.to_numpy() == pytest.approx(np.exp([0, *beta[:5]]))
    assert roh.G[2022] == pytest.approx(np.exp(beta[-1]))


def test_a_known_profile_is_recovered_from_simulated_claims():
    roh, g, glatt = smoothed(rows := statistik(2))
    error = [np.sqrt(((k / np.average(k / TRUE, weights=g) / TRUE - 1) ** 2).mean()) for k in (roh.k, glatt.k)]
    assert error[1] < min(0.02, 0.6 * error[0])
    assert (rows.bestand * rows.jahr.map(roh.G) * rows.alter.map(glatt.k)).sum() == pytest.approx(rows.schaden.sum())


def test_the_test_of_fit_seldom_rejects_the_true_profile_but_rejects_a_straight_line():
    p_values = []
    for seed in range(40):
        roh, g, _ = smoothed(rows := statistik(seed), staerke=1)
        p_values.append(profil.anpassung(rows, rows.schaden, roh, profil.summentreu(TRUE, roh.k, g), 80, 1).p_streuung)
    assert sum(p < 0.05 for p in p_values) <= 5
    assert 0.35 < np.mean(p_values) < 0.65
    line = profil.anpassung(rows, rows.schaden, roh, smoothed(rows, staerke=1e10)[2].k, 80, 2)
    assert max(line.p_streuung, line.p_vorzeichen) < 0.001


def test_thin_high_ages_form_one_group_and_empty_ages_are_filled():
    rows = pd.DataFrame({"jahr": 2025, "alter": [22, 24, 25, 26], "bestand": [100, 100, 9, 1]})
    rows["schaden"] = rows.bestand * [10, 30, 40, 140]
    assert [profil.schlussalter(rows, n) for n in (1, 10, 11, 1000)] == [26, 25, 24, 22]
    roh, _, glatt = smoothed(rows, 25, staerke=0)
    assert roh.normierungsalter == 26
    K = glatt.k * roh.G[2025]
    assert K[[21, 22, 24, 25, 26, 80]].tolist() == pytest.approx([10, 10, 30, 50, 50, 50])  # 50 = (9·40 + 140)/10
    K = smoothed(rows, 25, staerke=0, steigerung=1.0)[2].k * roh.G[2025]
    assert K[[25, 27]].tolist() == pytest.approx([500 / 11, 2000 / 11])


def test_a_profile_is_never_negative_and_still_keeps_the_total():
    rows = pd.DataFrame({"jahr": 2025, "alter": [21, 22, 23], "bestand": 1.0, "schaden": [0, 0, 6.0]})
    roh, _, glatt = smoothed(rows, 23, staerke=1e12)  # the line −1, 2, 5
    assert glatt.negativ == [21]
    assert (glatt.k * roh.G[2025]).loc[:23].tolist() == pytest.approx([0, 12 / 7, 30 / 7])


@pytest.mark.parametrize(
    ("options", "message"),
    [({"ordnung": 60}, "at most 4"), ({"schluss": 81}, "observed ages 21–80"), ({"steigerung": -1}, "above −100 %")],
)
def test_bad_smoothing_parameters_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        smoothed(statistik(), **options)


def with_selection(rows):
    new = 0.4 * (80 - rows.alter) / 60
    parts = [(1, new, 0.5), (2, new / 2, 0.8), (3, 0.1, 1), (9, 0.9 - 1.5 * new, 1)]
    return pd.concat(
        [rows.assign(versicherungsjahr=d, bestand=rows.bestand * n, schaden=rows.schaden * n * s) for d, n, s in parts],
        ignore_index=True,
    )


def test_selection_is_told_apart_from_age():
    rows = with_selection(statistik())
    s = ks.selektionsfaktoren(rows, rows.schaden, 2)
    assert s.to_dict() == pytest.approx({1: 0.5, 2: 0.8})
    roh = ks.rohprofil(rows.assign(bestand=ks.selektionsbestand(rows, s)), rows.schaden, 40)
    assert roh.k.tolist() == pytest.approx(TRUE.tolist())
    with pytest.raises(InputError, match="none in 4–5"):
        ks.selektionsfaktoren(rows, rows.schaden, 5)
    with pytest.raises(InputError, match="column versicherungsjahr"):
        ks.selektionsbestand(statistik(), s)


def test_a_stated_mix_of_sexes_replaces_the_observed_one():
    rows = pd.DataFrame({"jahr": 2025, "alter": [30, 30, 31], "bestand": [80, 20, 5], "S": [8000, 4000, 500]})
    weights = ks.unisexgewichte(rows, pd.Series(["m", "w", "m"]), pd.Series({30: 0.6, 31: 0.6}))
    sums = ks.gewichtet(rows, weights, "S").groupby("alter").sum()
    assert sums.bestand.tolist() == pytest.approx([100, 5])
    assert (sums.S / sums.bestand).tolist() == pytest.approx([0.4 * 100 + 0.6 * 200, 100])


def test_the_level_is_carried_by_the_line_of_anlage_2_or_by_a_rate():
    G = pd.Series({2023: 100.0, 2024: 130.0, 2025: 121.0})
    assert ks.fortschreibung(G, 2027) == pytest.approx(1.5 * 21 + 351 / 3)
    assert ks.fortschreibung(G, 2026, 0.1) == pytest.approx((133.1 + 157.3 + 133.1) / 3)
    assert ks.fortschreibung(G.tail(2), 2027) == 125.5


@pytest.mark.parametrize(("column", "message"), [("bestand", "in 2023"), ("schaden", "below 0 in total, in 2023")])
def test_a_year_without_insured_or_with_negative_claims_is_refused(column, message):
    rows = statistik()
    rows.loc[rows.jahr == 2023, column] = 0 if column == "bestand" else -1
    with pytest.raises(InputError, match=message):
        ks.rohprofil(rows, rows.schaden, 40)


def test_supporting_tariffs_of_different_levels_and_ages_give_their_common_profile():
    line = pd.Series(np.linspace(1, 3, len(AGES)), AGES)
    parts = [statistik(k=line.loc[:55]), statistik(k=line.loc[45:], level=3)]
    k = stuetzprofil.gemeinsames_profil([each.assign(rest=each.schaden) for each in parts], AGES, 100).k
    assert (k / k[21]).tolist() == pytest.approx(line.tolist())


def test_the_blend_follows_each_groups_share_of_its_minimum_size():
    ages = pd.RangeIndex(21, 32)
    rows = pd.DataFrame({"jahr": [2024, 2025, 2025, 2025], "alter": [26, 21, 26, 30], "bestand": [99, 500, 10, 15]})
    z = stuetzprofil.eigengewicht(stuetzprofil.gruppen_nach_vorgabe(rows, pd.Series(100, ages)), ages)
    assert z.tolist() == [1] * 5 + [0.25] * 5 + [0]
    own, foreign, g = pd.Series([1.0, 3.0]), pd.Series([7.0, 7.0]), pd.Series([1.0, 1.0])
    blend = stuetzprofil.mischung(own, foreign, pd.Series([1, 0.5]), g)  # 1 and 2.5, scaled to the total of 4
    assert blend.tolist() == pytest.approx([8 / 7, 20 / 7])


def maternity():
    """Each year 300 men cost 100 a head; 100 women cost 200, and 4,000, 8,000 and 0 in all for pregnancy."""
    rows = []
    for t in (2023, 2024, 2025):
        for x, pregnancy, leave in ((30, 4000, 1200), (31, 8000, 2400), (32, 0, 0)):
            rows += [(t, x, "m", 300, 30_000, 0, 0), (t, x, "w", 100, 20_000 + pregnancy, pregnancy, leave)]
    columns = ["jahr", "alter", "einheit", "bestand", "schaden", "schwangerschaft", "mutterschutz"]
    return pd.DataFrame(rows, columns=columns)


def test_which_pregnancy_costs_are_spread_depends_on_the_tariff(tmp_path):
    tariff = read_tariff(write_tariff(tmp_path, einheiten=BY_SEX))
    unisex = {name: replace(unit, geschlecht=None) for name, unit in tariff.einheiten.items()}

    def spread(**facts):
        return schwangerschaft.aufgeteilt(maternity(), replace(tariff, **facts))[["geteilt", "gleichmaessig"]].sum()

    assert spread().tolist() == [25_200, 10_800]
    assert spread(einheiten=unisex).tolist() == spread(art="pflegetagegeld").tolist() == [0, 10_800]
    assert spread(waehrung="CHF").tolist() == [0, 0]


def test_pregnancy_costs_follow_a_rising_trend_but_not_a_falling_one():
    rows, T = pd.DataFrame({"jahr": [2023, 2024, 2025], "alter": 30, "bestand": 1.0}), pd.Series({30: 10.0})
    assert schwangerschaft.niveau(rows, pd.Series([9, 10, 11]), T, 2027) == pytest.approx(1.3)
    assert schwangerschaft.niveau(rows, pd.Series([11, 10, 9]), T, 2027) == 1


def test_mutterschutz_must_be_part_of_schwangerschaft(tmp_path):
    tables = {"s.csv": maternity().assign(schwangerschaft=0)}
    tariff = read_tariff(write_tariff(tmp_path, tables=tables, einheiten=BY_SEX, daten={"statistik": "s.csv"}))
    with pytest.raises(InputError, match="Include mutterschutz"):
        read_data(tariff, Request("statistik"))


def test_a_tariff_file_can_point_to_the_result_as_it_is(run, tmp_path):
    rows = with_selection(statistik())
    men, women = (rows.assign(geschlecht=each, schaden=rows.schaden * c) for each, c in (("M", 0.8), ("weiblich", 1.2)))
    chapter = {"glaettung": 0, "selektionsdauer": 2, "frauenanteil": 0.75, "sicherheitsmarge": 0.02}
    done = run(
        write_tariff(
            tmp_path,
            tables={"s.csv": pd.concat([men, women])},
            daten={"statistik": "s.csv"},
            berichte={"kopfschaeden": chapter | {"gueltig_ab": "2026-07-01"}},
        )
    )
    folder = (done.path / "ergebnisse/kopfschaeden/gesamt").relative_to(tmp_path).as_posix()
    G = 1.02 * 1.1 * 1225  # the margin, the mix, and the levels' line in the middle of 2026
    for claims in (
        {"kopfschaeden": f"{folder}/kopfschaeden.csv"},
        {
            "grundkopfschaden": done.kennzahlen("kopfschaeden/gesamt")["grundkopfschaden"],
            "profil": {"datei": f"{folder}/profil.csv", "spalte": "profil"},
        },
    ):
        new = write_tariff(tmp_path, "neu.yaml", einheiten=ADULTS, grundlagen={"2026-07-01": claims})
        assert read_tariff(new).bases("erwachsene").kopfschaeden.tolist() == pytest.approx((G * TRUE).tolist())


@pytest.mark.parametrize(
    ("by_sex", "apart", "expected"),
    [(False, False, 24_000), (False, True, 22_800), (True, False, 21_000), (True, True, 20_000)],
)
def test_a_support_holds_the_same_pregnancy_costs_as_the_unit(tmp_path, by_sex, apart, expected):
    rows = schwangerschaft.aufgeteilt(maternity(), read_tariff(write_tariff(tmp_path, einheiten=BY_SEX)))
    assert stuetzprofil.vergleichbarer_schaden(rows, by_sex, apart)[1] == expected  # the women of 30


def tariff(rows, name="TEST", **keys):
    return {"tarif": name, "daten": {"statistik": rows}} | keys


def claims(result):
    return result.kopfschaeden.kopfschaden.tolist()


def test_both_sexes_bear_the_same_pregnancy_costs():
    chapter = {"schwangerschaftsalter": {"von": 30, "bis": 31}, "einheiten": {"w": {"sicherheitsmarge": 0.1}}}
    units = BY_SEX | {"leer": {"alter": [0, 5]}}
    keys = tariff(maternity(), art="krankentagegeld", einheiten=units, berichte={"kopfschaeden": chapter})
    men, women, empty = (Kopfschaeden(keys, unit).berechne() for unit in units)
    T = np.array([8400 / 800, 8400 / 800, 0]) + 3600 / 1200
    assert claims(men) == pytest.approx(100 + T)
    assert claims(women) == pytest.approx(220 + T)
    assert men.profil.profil_roh.tolist() == pytest.approx([1.1, 1.2, 1])
    assert men.teilkopfschaeden.schwangerschaft_beobachtet.tolist() == pytest.approx([2800 / 400, 5600 / 400, 0])
    assert [statuses(each, "§ 2 Abs. 3 KVAV") for each in (men, women)] == [["nicht_geprueft"], []]
    assert statuses(men, "§ 27 Abs. 4 KVAV") == ["erfuellt"]
    assert "keine Versicherten" in empty.ausgelassen


def test_a_young_tariff_alone_and_supported():
    own = with_selection(statistik(3, size=40, k=TRUE.loc[25:50]).query("jahr == 2025"))
    persons = pd.DataFrame({"jahr": 2025, "alter": 28, "schaden": [0, 200] * 50})
    large = tariff(statistik(level=2), "GROSS", einheiten=ADULTS)
    chapters = [
        {"steigerung_hochalter": 0.02},
        {"externe_tafel": TRUE, "kostentrend": 0.1, "selektionsfaktoren": {1: 0.5}}
        | {"stuetzung": "mischung", "mindestbestand": 10**12},  # so large that only the table counts
        {"stuetztarife": [large], "stuetzung": "mischung", "einzelschaeden": persons},
    ]
    results = _, by_table, by_tariff = [
        Kopfschaeden(tariff(own, einheiten=ADULTS), **each).berechne() for each in chapters
    ]
    assert [statuses(each, "Altersabdeckung") for each in results] == [["hinweis"], [], []]
    assert [statuses(each, "Fortschreibung") for each in results] == [["hinweis"], [], ["hinweis"]]
    expected = (own.bestand * np.where(own.versicherungsjahr == 1, 0.5, 1) * own.alter.map(TRUE)).sum()
    assert claims(by_table) == pytest.approx((1.21 * own.schaden.sum() / expected * TRUE).tolist())
    assert by_tariff.mischung.eigengewicht.tolist() == pytest.approx([100 / 1553])  # ω² = 100/99
    assert by_tariff.profil.profil[80] == pytest.approx(TRUE[80], rel=0.01)


@pytest.mark.parametrize(("factor", "expected"), [(1, []), (2, ["hinweis"])])
def test_a_blend_warns_of_single_claims_that_miss_the_statistics(factor, expected):
    own = statistik()
    last = own[own.jahr == own.jahr.max()]
    mean = factor * last.schaden.sum() / last.bestand.sum()
    persons = pd.DataFrame({"jahr": own.jahr.max(), "alter": 28, "schaden": [0, 2 * mean] * 500})
    result = Kopfschaeden(
        tariff(own, einheiten=ADULTS), externe_tafel=TRUE, stuetzung="mischung", einzelschaeden=persons
    ).berechne()
    assert statuses(result, "Stützung") == expected


def test_a_support_by_sex_takes_the_stated_mix_and_a_falling_line_gives_way_to_the_mean():
    """At 75 % women, the support costs 0.25 · 100 + 0.75 · (240, 280) a head; it has no one of 32."""
    years = [(2022, 0, 0), (2023, 1, 900), (2024, 1, 200), (2025, 1, 100)]
    cells = [(t, x, sex, L, S) for t, L, S in years for x in (30, 31, 32) for sex in "mw"]
    own = pd.DataFrame(cells, columns=["jahr", "alter", "geschlecht", "bestand", "schaden"])
    by_sex = tariff(maternity().query("alter < 32"), "ALT", einheiten=BY_SEX)
    result = Kopfschaeden(tariff(own), frauenanteil=0.75, stuetztarife=[by_sex]).berechne()
    K = np.array([205, 235, 235])
    assert claims(result) == pytest.approx(400 * K / K.mean())
    without = tariff(own.drop(columns="geschlecht"), "OHNE")
    text = run_cells("kopfschaeden", tariff(own), frauenanteil=0.75, stuetztarife=[without]).text
    for words in ("Gerade fiele unter null", "Keine Versicherten gab es 2022", "beide Geschlechter nicht auf den"):
        assert words in text


def test_trend_and_margin_need_only_a_series_of_levels():
    G = pd.Series({2022: 1.0, 2023: 100.0, 2024: 110.0, 2025: 120.0})
    line, mean, rate = (ks.ansatz(G, 2027, *each) for each in ((3, None, 0.05), (2, None, None), (1, 0.1, None)))
    assert (line.jahre, line.gerade, mean.gerade, rate.gerade) == ([2023, 2024, 2025], True, False, False)
    assert (line.fortgeschrieben, line.grundkopfschaden) == pytest.approx((140, 147))
    assert (mean.grundkopfschaden, rate.grundkopfschaden) == pytest.approx((115, 145.2))


# The first policy year costs half: 50 and 100 a head, against 100 and 200 later.
SELECTED = pd.DataFrame(
    {"jahr": 2025, "alter": [40, 40, 41, 41], "versicherungsjahr": [1, 2, 1, 2], "bestand": 100}
).assign(schaden=[5000, 10_000, 10_000, 20_000])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"selektionsdauer": 1, "selektionsfaktoren": {1: 0.5}}, "either selektionsdauer"),
        ({"selektionsfaktoren": {0: 0.5}}, "policy years from 1 on"),
        ({"selektionsfaktoren": {1: 0}}, "selektionsfaktoren above 0"),
        ({"schwangerschaftsalter": {"von": 30, "bis": 40}}, "units by sex"),
        ({"frauenanteil": 0.5}, "holds both sexes"),
        ({"stuetzung": "mischung"}, "either stuetztarife or externe_tafel"),
        ({"stuetzeinheit": "alle"}, "either stuetztarife or externe_tafel"),
        ({"externe_tafel": 1, "stuetzung": "mischung"}, "needs the parameter mindestbestand"),
        ({"externe_tafel": {40: 0, 41: 1}}, "profile is 0 at age 40"),
        ({"gueltig_ab": "2024-12-01"}, "before the period 2025"),
        ({"trendjahre": 0}, "at least 1"),
        ({"kostentrend": -1}, "No Grundkopfschaden above 0"),
    ],
)
def test_impossible_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        Kopfschaeden(tariff(SELECTED), **options).berechne()


def test_a_profile_raised_to_zero_and_a_rejected_one_are_warnings():
    rows = pd.DataFrame({"jahr": 2025, "alter": [21, 22, 23], "bestand": 100, "schaden": [0, 0, 600]})
    raised = Kopfschaeden(tariff(rows, waehrung="CHF"), glaettung=1e12, kostentrend=0).berechne()  # the line −1, 2, 5
    assert claims(raised) == pytest.approx([0, 12 / 7, 30 / 7])
    assert raised.befunde.regel.tolist() == ["Glättung"]
    assert statuses(Kopfschaeden(tariff(statistik(1)), glaettung=1e10).berechne(), "Anpassungstest") == ["hinweis"]


def test_running_the_cells_twice_keeps_the_selection_factors():
    result = run_cells("kopfschaeden", tariff(SELECTED), selektionsdauer=1, twice=True).variables["ergebnis"]
    assert result.selektion.faktor.tolist() == pytest.approx([0.5])
    assert claims(result) == pytest.approx([100, 200])


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (("faktoren = rechnung", "faktoren = 2 * rechnung"), [75, 150]),  # no selection: 15,000 and 30,000 for 200
        (("normiert = rechnung", "normiert = 1 + 0 * rechnung"), [150, 150]),  # 45,000 for 300
        (("ansatz.grundkopfschaden * normiert", "1.1 * ansatz.grundkopfschaden * normiert"), [110, 220]),
    ],
)
def test_a_changed_step_changes_the_report(edit, expected):
    shown = run_cells("kopfschaeden", tariff(SELECTED), selektionsdauer=1, edit=edit)
    assert f"im Alter 40 beträgt {expected[0]},00 €" in shown.text
    assert claims(shown.variables["ergebnis"]) == pytest.approx(expected)


def test_units_by_sex_without_ages_share_pregnancy_costs():
    units = {sex: {"alter": [0, 130], "geschlecht": sex} for sex in "mw"}
    men = Kopfschaeden(tariff(maternity().drop(columns="mutterschutz"), einheiten=units), "m").berechne()
    assert claims(men) == pytest.approx([100 + 4000 / 400, 100 + 8000 / 400, 100])


@pytest.mark.parametrize(
    ("facts", "dropped", "shared", "leave"),
    [
        ({"art": "krankentagegeld"}, [], ["erfuellt"], ["erfuellt"]),
        ({"art": "krankentagegeld"}, ["mutterschutz"], ["erfuellt"], ["nicht_geprueft"]),
        ({"art": "krankentagegeld"}, ["schwangerschaft"], ["nicht_geprueft"], ["erfuellt"]),
        ({}, ["schwangerschaft", "mutterschutz"], ["nicht_geprueft"], []),
        *(
            ({"art": art}, ["mutterschutz"], ["erfuellt"], [])
            for art in ("krankenhaustagegeld", "kurtagegeld", "kurkosten")
        ),
        *(({"art": art}, ["mutterschutz"], [], []) for art in ("pflegetagegeld", "pflegekosten", "pflege_gefoerdert")),
        ({"art": "pflegepflicht"}, [], [], []),
        ({"waehrung": "CHF"}, [], [], []),
        *(({fact: True}, ["mutterschutz"], ["erfuellt"], []) for fact in FACTS),
    ],
    ids=str,
)
def test_every_kind_of_tariff(facts, dropped, shared, leave):
    result = Kopfschaeden(tariff(maternity().drop(columns=dropped), einheiten=BY_SEX, **facts), "m").berechne()
    duties = result.pruefliste
    assert duties.status[duties.fundstelle == "§ 27 Abs. 3 Satz 2 KVAV"].tolist() == shared
    assert statuses(result, "§ 6 Abs. 4 KVAV") == leave
    assert duties.empty == ("waehrung" in facts or "pflegepflicht" in facts.values())
    assert statuses(result, "Unisex") == ["hinweis"] * ("unisex" in facts)


def test_duties_whose_data_are_missing_are_not_checked():
    keys = tariff(maternity().query("einheit == 'w'"), einheiten=BY_SEX)
    men, women = (Kopfschaeden(keys, unit, sicherheitsmarge=0).berechne() for unit in "mw")
    assert set(men.befunde.status) == {"nicht_geprueft"}
    assert statuses(women, "§ 27 Abs. 3 KVAV") == ["erfuellt", "nicht_geprueft"]  # by sex, but nothing is shared
    assert statuses(women, "§ 2 Abs. 3 KVAV") == ["nicht_geprueft"]
    assert statuses(Kopfschaeden(tariff(SELECTED, unisex=False)).berechne(), "§ 27 Abs. 3 KVAV") == ["nicht_geprueft"]


@pytest.mark.parametrize(
    ("first", "strength", "status"), [(2024, 1, "erfuellt"), (2025, 1, "hinweis"), (2024, 0, "hinweis")]
)
def test_earlier_years_and_smoothing_are_claimed_only_if_used(first, strength, status):
    result = Kopfschaeden(tariff(statistik(1).query(f"jahr >= {first}")), glaettung=strength).berechne()
    assert statuses(result, "§ 6 Abs. 3 KVAV") == [status]


def test_a_supports_data_notes_and_parameters_without_effect_are_shown():
    recovery = pd.DataFrame({"jahr": 2025, "alter": [41], "versicherungsjahr": 3, "bestand": 1, "schaden": -1})
    support = tariff(pd.concat([SELECTED, recovery]), "GROSS")
    text = run_cells("kopfschaeden", tariff(SELECTED), stuetztarife=[support], mindestbestand=10).text
    assert "gezählt –" in text
    assert "bleiben unbeachtet: mindestbestand." in text
