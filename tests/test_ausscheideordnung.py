import math

import numpy as np
import pandas as pd
import pytest
from cells import run_cells
from pytest import approx
from support import statuses, write_tariff
from test_ausloesender_faktor import FACTS

from pkvlib import Ausscheideordnung
from pkvlib.inputs.plan import plan
from pkvlib.inputs.tariff_file import read_tariff
from pkvlib.kvav import ausscheideordnung as ao
from pkvlib.model import InputError

EXITS = pd.DataFrame(
    [
        (2023, 40, 1, 100, 30, 5, 0),
        (2023, 40, 2, 400, 20, 8, 1),
        (2024, 40, 2, 600, 40, 12, 3),
        (2023, 42, 2, 500, 10, 2, 2),
        (2024, 42, 2, 500, 10, 8, 4),
    ],
    columns=["jahr", "alter", "versicherungsjahr", "bestand", "storno", "storno_gesetzlich", "tod"],
)
BASES = {"rechnungszins": 0.02, "sicherheitszuschlag": 0.05, "kopfschaeden": 1000, "sterbetafel": 0.005}


def test_years_are_pooled_by_age_and_early_policy_years_left_out():
    assert ao.beobachtung(ao.auswahl(EXITS, None, 0), False).loc[40].tolist() == [1100, 90, 4]
    assert ao.beobachtung(ao.auswahl(EXITS, None, 1), False).storno.to_dict() == {40: 60, 41: 0, 42: 20}
    assert ao.beobachtung(ao.auswahl(EXITS, [2024], 0), False).bestand.to_dict() == {40: 600, 41: 0, 42: 500}


@pytest.mark.parametrize(
    ("exits", "years", "without", "message"),
    [
        (EXITS, [2022], 0, "lack 2022"),
        (EXITS, None, 2, "No insured"),
        (EXITS.drop(columns="versicherungsjahr"), None, 1, "column versicherungsjahr"),
    ],
)
def test_an_impossible_choice_is_refused(exits, years, without, message):
    with pytest.raises(InputError, match=message):
        ao.auswahl(exits, years, without)


@pytest.mark.parametrize(
    ("facts", "restricted"),
    [
        ({"basistarif": True}, True),
        ({"art": "pflegepflicht"}, True),
        ({"basistarif": False}, False),
        ({}, None),
        ({"waehrung": "CHF"}, False),
    ],
)
def test_which_tariffs_count_only_exits_to_statutory_insurance(tmp_path, facts, restricted):
    assert ao.nur_gesetzlicher_abgang(read_tariff(write_tariff(tmp_path, **facts))) is restricted


def test_the_restriction_takes_the_statutory_exits_and_needs_them():
    assert ao.beobachtung(EXITS, True).storno.tolist() == [25, 0, 10]
    with pytest.raises(InputError, match="storno_gesetzlich"):
        ao.beobachtung(EXITS.drop(columns="storno_gesetzlich"), True)


def test_the_margin_lowers_lapses_and_the_table_covers_every_age():
    smooth, q = pd.Series({40: 0.05, 41: 0.04}), pd.Series({41: 0.99})
    table = ao.stornotafel(smooth, 0.1, range(38, 43), q)
    assert table.to_dict() == approx({38: 0.045, 39: 0.045, 40: 0.045, 41: 0.01, 42: 0})


def test_smoothed_rates_are_never_negative():
    """The least-squares line through 0.06, 0, 0 is 0.05, 0.02, −0.01."""
    smooth = ao.geglaettet(pd.Series([0.06, 0, 0]), pd.Series([1, 1, 1]), 1e9)
    assert smooth.werte.tolist() == approx([0.05, 0.02, 0], abs=1e-8)


@pytest.mark.parametrize("seed", range(3))
def test_known_lapse_rates_are_recovered_from_simulated_exits(seed):
    """In the first policy year lapses are twice as high, which only leaving it out undoes."""
    random, ages = np.random.RandomState(seed), np.arange(21, 81)
    true = 0.004 + 0.07 * np.exp(-(((ages - 27) / 14) ** 2))
    exits = pd.concat(
        pd.DataFrame({"alter": ages, "bestand": n, "storno": random.binomial(n, level * true), "tod": 0}).assign(
            jahr=year, versicherungsjahr=duration
        )
        for year in range(2020, 2025)
        for duration, n, level in ((1, 1000, 2), (2, 4000, 1))
    )

    def estimate(without):
        b = ao.beobachtung(ao.auswahl(exits, None, without), False)
        return b.storno / b.bestand, ao.geglaettet(b.storno / b.bestand, b.bestand, None).werte

    raw, smooth = estimate(1)
    assert (abs(smooth - true) < 3 * np.sqrt(true / 20_000)).all()
    assert ((smooth - true) ** 2).sum() < 0.6 * ((raw - true) ** 2).sum()
    assert smooth.sum() == approx(true.sum(), rel=0.015)
    assert estimate(0)[1].sum() == approx(1.2 * true.sum(), rel=0.015)


def test_the_interval_leaves_the_stated_chance_in_each_tail():
    def at_most(k, mean):
        return sum(math.exp(-mean) * mean**n / math.factorial(n) for n in range(k + 1))

    ten, none, unexpected = ao.vergleich(pd.Series([10.0, 0, 1]), pd.Series([8.0, 2, 0]), 0.95).itertuples()
    assert ten.quote == 1.25
    assert (1 - at_most(9, 8 * ten.untergrenze), at_most(10, 8 * ten.obergrenze)) == approx((0.025, 0.025))
    assert (none.untergrenze, none.obergrenze) == approx((0, -math.log(0.025) / 2))
    assert math.isnan(unexpected.quote)


def test_age_groups_end_at_full_decades_and_the_last_row_has_all():
    ones = pd.Series(1.0, range(28, 43))
    groups = ao.nach_altersgruppen(2 * ones, ones, 0.95)[["von", "bis", "beobachtet", "erwartet"]]
    assert groups.to_numpy().tolist() == [[28, 30, 6, 3], [31, 40, 20, 10], [41, 42, 4, 2], [28, 42, 30, 15]]


def tariff(folder, exits=EXITS, **keys):
    return write_tariff(folder, tables={"a.csv": exits}, daten={"abgaenge": "a.csv"}, **keys)


def test_a_tariff_file_can_point_to_the_recorded_table_as_it_is(run, tmp_path):
    """60 and 20 of 1,000 lie on a line, which smoothing keeps; the margin takes a tenth off."""
    units = {"kinder": {"alter": [0, 20], "risikobeitrag": True}, "erwachsene": {"alter": [39, 43]}}
    chapters = {"ausscheideordnung": {"ohne_versicherungsjahre": 1, "sicherheitsabschlag": 0.1}}
    result = run(tariff(tmp_path, einheiten=units, berichte=chapters))
    # 80 lapses prove no margin of 10 %, and there are no other tables.
    assert result.statuses("§ 5 Abs. 1 KVAV") == ["hinweis", "nicht_geprueft", "nicht_geprueft"]
    assert result.statuses("§ 5 Abs. 2 KVAV") == ["nicht_geprueft"]

    recorded = result.path / "ergebnisse/ausscheideordnung/erwachsene/stornotafel.csv"
    bases = {"2025-01-01": BASES | {"stornotafel": recorded.relative_to(tmp_path).as_posix()}}
    pointing = write_tariff(tmp_path, "neu.yaml", einheiten={"erwachsene": units["erwachsene"]}, grundlagen=bases)
    assert read_tariff(pointing).bases("erwachsene").stornotafel.tolist() == approx([0.054, 0.054, 0.036, 0.018, 0])


@pytest.mark.parametrize(("change", "message"), [({"tod": 90}, "are more"), ({"storno": 1}, "more than storno")])
def test_more_exits_than_possible_are_refused(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        plan(tariff(tmp_path, EXITS.assign(**change), berichte={"ausscheideordnung": {}}))


PRICED = {
    "tarif": "TEST",
    "einheiten": {"alle": {"alter": [40, 42]}},
    "grundlagen": {"2025-01-01": BASES | {"stornotafel": 0.05}},
    "daten": {"abgaenge": EXITS},
}


def test_the_basistarif_is_held_against_its_statutory_exits_and_its_deaths():
    """2,100 insured: 10.5 deaths are expected and 10 seen; 105 lapses are priced and 35 allowed."""
    result, other = (
        Ausscheideordnung(PRICED | {"basistarif": True}, **options).berechne()
        for options in ({}, {"sterbetafel": 0.02, "jahre": [2024], "glaettung": 5})
    )
    figures = result.kennzahlen
    assert (figures["stornoquote"], figures["sterblichkeitsquote"]) == approx((35 / 2100, 10 / 10.5))
    assert result.vergleich_storno_kalkuliert.quote.iloc[-1] == approx(35 / 105)
    assert statuses(result, "§ 5 Abs. 2 KVAV") == statuses(other, "§ 5 Abs. 2 KVAV") == ["hinweis", "erfuellt"]
    assert other.kennzahlen["sterblichkeitsquote"] == approx(7 / 22)


def test_a_swiss_tariff_without_any_exit_gets_a_table_and_no_duty():
    units = {"leer": {"alter": [0, 20]}, "gesamt": {"alter": [21, 100]}}
    exits = EXITS.assign(storno=0, storno_gesetzlich=0, tod=0)
    keys = {"tarif": "TEST", "waehrung": "CHF", "einheiten": units, "daten": {"abgaenge": exits}}
    empty, result = (Ausscheideordnung(keys, unit, sterbetafel=0.01).berechne() for unit in units)
    assert "keine Zeile dieser Einheit" in empty.ausgelassen
    assert result.stornotafel.stornotafel.tolist() == [0] * 80
    assert result.pruefliste.empty
    assert empty.befunde.empty
    text = run_cells("ausscheideordnung", keys, einheit="gesamt", sterbetafel=0.01).text
    assert "Die Tafel setzt zu viele Abgänge an." in text
    assert "Sie lässt keine Abgänge erwarten." in text


def test_a_risk_premium_is_passed_over():
    keys = PRICED | {"einheiten": {"alle": {"alter": [40, 42], "risikobeitrag": True}}}
    assert "Risikobeitrag" in Ausscheideordnung(keys).berechne().ausgelassen


def test_the_new_table_reaches_the_end_of_the_bases():
    keys = PRICED | {"grundlagen": {"2025-01-01": BASES | {"endalter": 44}}}
    table = Ausscheideordnung(keys, ohne_versicherungsjahre=1).berechne().stornotafel.stornotafel
    assert table.tolist() == approx([0.06, 0.04, 0.02, 0, 0])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"konfidenzniveau": 1}, "between 0 and 1"),
        ({"sterbetafel": {41: 0.01}}, "sterbetafel.*40"),
        ({"abgaenge": EXITS.query("alter == 40")}, "a single age"),
    ],
)
def test_impossible_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        Ausscheideordnung(PRICED, **options).berechne()


def test_a_changed_step_changes_the_report():
    """With the raw rates halved, 40 lapses are expected where 80 were seen."""
    edit = ("roh = beobachtung.storno", "roh = 0.5 * beobachtung.storno")
    shown = run_cells("ausscheideordnung", PRICED, ohne_versicherungsjahre=1, edit=edit)
    assert "Hergeleitete Stornotafel Beobachtet sind 200,0 %" in shown.text
    assert "Die Sicherheit reicht insgesamt über den Zufall hinaus." in shown.text
    assert shown.variables["ergebnis"].stornotafel.stornotafel.tolist() == approx([0.03, 0.02, 0.01])


def portfolio(lapses, years=1, ages=range(21, 71)):
    """10,000 insured in each age and year. `lapses` is a number, or an array by year and age."""
    rows = pd.DataFrame([(2020 + t, x) for t in range(years) for x in ages], columns=["jahr", "alter"])
    storno = np.broadcast_to(lapses, (years, len(ages))).ravel()
    return rows.assign(bestand=10_000, storno=storno, storno_gesetzlich=storno, tod=20)


def reviewed(exits, stornotafel=0.01, **facts):
    keys = {"tarif": "T", "einheiten": {"alle": {"alter": [21, 70]}}, "daten": {"abgaenge": exits}} | facts
    bases = {"2025-01-01": {"stornotafel": stornotafel, "sterbetafel": 0.001}}
    return Ausscheideordnung(keys | {"grundlagen": bases}, sicherheitsabschlag=0.1).berechne()


@pytest.mark.parametrize(("lapses", "status"), [(920, "erfuellt"), (918, "hinweis"), (250, "hinweis")])
def test_a_group_is_too_high_only_beyond_what_chance_gives_among_all_groups(lapses, status):
    """Five groups share 2.5 %. With 1,000 expected, 918 or fewer have the chance 0.45 %, and 920 or fewer 0.55 %."""
    exits = portfolio([200] * 40 + [0] * 9 + [lapses])
    result = reviewed(exits)
    assert result.vergleich_storno_kalkuliert.untergrenze.iloc[-1] > 1
    (finding,) = result.befunde[result.befunde.gegenstand == "Stornotafel vom 01.01.2025"].itertuples()
    assert finding.status == status
    assert ("61 bis 70 ist die Tafel nachweislich zu hoch" in finding.text) == (status == "hinweis")
    assert ("das kann Zufall sein" in finding.text) == (status == "erfuellt")


def test_deaths_are_tested_by_group_too():
    exits = portfolio(200)
    assert statuses(reviewed(exits), "§ 5 Abs. 1 KVAV") == ["erfuellt"] * 3
    assert statuses(reviewed(exits.assign(tod=np.where(exits.alter > 60, 5, 20))), "§ 5 Abs. 1 KVAV")[2] == "hinweis"


def alternating(step, ages=50):
    """Two years that lie `step` above and below 400 in turn."""
    return 400 + step * np.outer([1, -1], (-1) ** np.arange(ages))


@pytest.mark.parametrize(
    ("step", "raised", "strong"), [(16, False, False), (17, True, False), (31, True, False), (32, True, True)]
)
def test_scatter_by_hand(step, raised, strong):
    """χ² = 100·step²/400 on 49 degrees of freedom, of which the 95 % point is 66.3."""
    exits = portfolio(alternating(step), years=2)
    scatter = ao.streuung(exits, "storno")
    assert (scatter.faktor, scatter.erhoeht) == (approx(step**2 / 4 / 49), raised)
    result = reviewed(exits, 0.04)
    assert ("Stark gehäufte Abgänge" in set(result.befunde.gegenstand)) == strong
    total = result.vergleich_storno_kalkuliert.iloc[-1]
    width = 2.0096 * math.sqrt(scatter.faktor) if raised else 1.96  # Student's t on 49 degrees
    assert (total.obergrenze - total.untergrenze) / 2 == approx(width / math.sqrt(40_000), rel=0.01)


@pytest.mark.parametrize(("ages", "known"), [(40, False), (41, True)])
def test_scatter_needs_forty_degrees_of_freedom(ages, known):
    result = reviewed(portfolio(400, years=2, ages=range(21, 21 + ages)))
    assert statuses(result, "Intervalle") == ([] if known else ["hinweis"])


@pytest.mark.parametrize(("second", "found"), [(410, []), (411, ["Jahre verschieden"])])
def test_years_that_differ_are_a_warning_and_no_scatter(second, found):
    """20,000 against 20,500 gives F = 6.17, and against 20,550 F = 7.46; the 99 % point is 7.18."""
    exits = portfolio([[400], [second]], years=2)
    assert ao.streuung(exits, "storno").faktor == approx(0)
    findings = reviewed(exits).befunde
    assert findings.gegenstand[findings.regel == "Intervalle"].tolist() == found


def test_few_and_very_common_exits_are_noted():
    groups = pd.DataFrame({"von": range(5), "bis": range(5), "quote": 1.0})
    groups = groups.assign(beobachtet=[19, 20, 20, 150, 151], erwartet=[20, 20, 19, 150, 150])
    assert ao.zu_weit(groups, pd.Series(1000, range(5))).tolist() == [True, False, True, False, True]


@pytest.mark.parametrize(
    ("facts", "first", "second"),
    [
        ({}, 3, ["nicht_geprueft"]),
        *(({"art": art}, 3, []) for art in ("krankentagegeld", "krankenhaustagegeld", "kurtagegeld", "kurkosten")),
        *(({"art": art}, 3, []) for art in ("pflegetagegeld", "pflegekosten", "pflege_gefoerdert")),
        ({"art": "pflegepflicht"}, 0, ["erfuellt", "erfuellt"]),
        ({"basistarif": True}, 3, ["erfuellt", "erfuellt"]),
        ({"waehrung": "CHF"}, 0, []),
        *(({fact: True, "basistarif": False}, 3, []) for fact in FACTS),
    ],
    ids=str,
)
def test_every_kind_of_tariff(facts, first, second):
    result = reviewed(portfolio(200), **facts)
    assert statuses(result, "§ 5 Abs. 1 KVAV") == ["erfuellt"] * first
    assert statuses(result, "§ 5 Abs. 2 KVAV") == second
    assert bool(result.offene_pflichten) == bool(first)


def test_a_unit_without_rows_is_not_checked():
    keys = PRICED | {"einheiten": {"jung": {"alter": [21, 39]}, "alle": {"alter": [40, 42]}}}
    assert statuses(Ausscheideordnung(keys, "jung").berechne(), "§ 5 Abs. 1 KVAV") == ["nicht_geprueft"] * 2
