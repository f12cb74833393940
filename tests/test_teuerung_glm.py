import warnings

import numpy as np
import pandas as pd
import pytest
from cells import run_cells
from support import write_tariff

import pkvlib as pkv
from pkvlib.methods.teuerung_glm import pruefungen
from pkvlib.model import InputError
from pkvlib.sav import design, glm, guete, intervalle, koeffizienten, niveaus, praktiker
from samples import spital
from samples.insurer import generator

MERKMALE = ["alter", "region", "variante", "dauer"]
POWERS = [glm.POISSON, 1.5, glm.GAMMA]


def grid(seed=1, noise=0.1, trends=(1.04, 1.04, 1.04), years=3):
    """Years × 3 regions × 4 bands with multiplicative costs, each region with its own trend."""
    random = generator(seed)
    index = pd.MultiIndex.from_product([range(years), range(3), range(4)], names=["jahr", "region", "band"])
    t = index.to_frame(index=False).assign(bestand=random.uniform(50, 500, len(index)))
    per_head = 100 * (1 + t.region) * 1.5**t.band * np.take(trends, t.region) ** t.jahr
    return t.assign(jahr=2020 + t.jahr, schaden=t.bestand * per_head * random.lognormal(0, noise, len(t)))


def fit(zellen, p=glm.POISSON, interaktionen=(), merkmale=("region", "band"), link="log"):
    return glm.schaetze(zellen, design.terme(merkmale, interaktionen), p, link=link)


def rate(modell, gewichtung="kosten"):
    """The mean over all years, with its 95 % interval."""
    von, bis = modell.zellen.jahr.agg(["min", "max"])
    return intervalle.Streuung(modell).mittel(niveaus.bereinige(modell, gewichtung), von, bis, 0.95)


@pytest.mark.parametrize("p", POWERS)
def test_the_known_inflation_is_recovered_from_an_ageing_portfolio(p):
    t = spital.expected()
    modell = fit(t.assign(schaden=t.bestand * t.haeufigkeit * t.hoehe), p, merkmale=MERKMALE)
    assert rate(modell).exogen == pytest.approx(spital.INFLATION)
    assert not modell.streut


def test_frequency_and_severity_recover_their_own_trends():
    t = spital.expected().query("jahr > 2021")
    t = t.assign(faelle=t.bestand * t.haeufigkeit, schaden=t.bestand * t.haeufigkeit * t.hoehe)
    found = niveaus.haeufigkeit_und_hoehe(t, design.terme(MERKMALE))
    assert found.haeufigkeit.tolist() == pytest.approx([spital.FREQUENCY_TREND] * 3)
    assert found.exogen.tolist() == pytest.approx([spital.INFLATION] * 3)


@pytest.mark.parametrize("coding", ["Sum", "Treatment(2)", "Helmert"])
def test_least_squares_means_are_those_of_any_contrasts(coding):
    import statsmodels.formula.api as smf
    from statsmodels.genmod import families

    t = grid()
    formula = f"I(schaden / bestand) ~ C(jahr) * C(region, {coding}) + C(band, {coding})"
    other = smf.glm(formula, t, family=families.Gamma(families.links.Log()), var_weights=t.bestand).fit(tol=1e-12)
    ours = niveaus.least_squares_means(fit(t, glm.GAMMA, [["jahr", "region"]]), "gleich")
    assert ours.log.tolist() == pytest.approx(np.log(other.fittedvalues).groupby(t.jahr).mean().tolist())


def test_the_covariance_is_hc2_of_the_working_regression():
    from statsmodels.regression.linear_model import OLS

    m = fit(grid(), 1.5)
    root = np.sqrt(m.w * m.mu**0.5)
    working = OLS(root * (m.y / m.mu - 1), root[:, None] * m.X.toarray()).fit(cov_type="HC2")
    assert m.kovarianz == pytest.approx(working.cov_params(), rel=1e-5, abs=1e-12)


@pytest.mark.parametrize("p", POWERS)
def test_a_large_design_gives_what_statsmodels_gives(p, monkeypatch):
    dense = fit(grid(noise=0.5), p)
    monkeypatch.setattr(glm, "_LARGEST_DENSE", 0)
    assert fit(grid(noise=0.5), p).mu == pytest.approx(dense.mu, rel=1e-7)


def test_with_an_interaction_each_region_has_its_rate_and_counts_by_exposure():
    t = grid(noise=0, trends=(1.0, 1.1, 1.2))
    modell = fit(t, interaktionen=[["region", "jahr"]])
    rates = [each.mittel(2020, 2022, 0.95).exogen for each in niveaus.je_auspraegung(modell, "region").values()]
    assert rates == pytest.approx([0, 0.1, 0.2], abs=1e-9)
    expected = np.prod(np.array([1.0, 1.1, 1.2]) ** (t.groupby("region").bestand.sum() / t.bestand.sum())) - 1
    assert niveaus.least_squares_means(modell).teuerung(0.95).exogen.tolist() == pytest.approx([expected] * 2)


def test_the_smoother_fills_a_missing_class_and_keeps_the_observed_total():
    t = grid(noise=0, trends=(1.0, 1.1, 1.2), years=2)
    gap = t.drop(index=11)  # the dearest class, in the first year
    smoothed = niveaus.geglaettete_teuerung(gap, design.terme(["region", "band"]), glm.GAMMA)
    assert smoothed.exogen_1[2021] == pytest.approx(praktiker.teuerung(t, ["region", "band"]).exogen_1[2021])
    noisy = niveaus.geglaettete_teuerung(grid(), design.terme(["region", "band"]), glm.GAMMA)
    assert noisy.gesamt.tolist() == pytest.approx(praktiker.teuerung(grid(), []).gesamt.tolist())


def test_a_held_out_prediction_is_that_of_a_fit_without_the_cell():
    t = grid()
    modell = fit(t)
    refitted = [fit(t.drop(index=n)).vorhersage(t)[n] for n in (0, 17, 35)]
    moved = guete.ausgelassen(modell)[[0, 17, 35]] - modell.mu[[0, 17, 35]]
    assert moved == pytest.approx(refitted - modell.mu[[0, 17, 35]], rel=0.05)


@pytest.mark.parametrize(("trends", "needless"), [((1.04,) * 3, ["jahr × region"]), ((0.8, 1.0, 1.3), [])])
def test_the_held_out_comparison_tells_a_needless_interaction_from_a_real_one(trends, needless):
    found = guete.kreuzvalidierung(fit(grid(trends=trends, years=5), glm.GAMMA, [["jahr", "region"]]))
    assert found.ohne[found.entbehrlich].tolist() == needless


def test_residuals_of_a_true_model_are_standard():
    residuals = guete.residuen(fit(spital.statistik(), merkmale=MERKMALE))
    assert residuals.residuum.std() == pytest.approx(1, abs=0.1)
    band = guete.residuenband(residuals)
    assert len(band) == 10
    assert band.q95.mean() - band.q05.mean() == pytest.approx(2 * 1.645, abs=0.3)


def test_a_value_without_any_costs_is_estimated_as_zero():
    t = grid()
    modell = fit(t.assign(schaden=t.schaden * (t.band > 0)))
    assert modell.mu == pytest.approx(fit(t[t.band > 0]).mu)
    assert not modell.vorhersage(t[t.band == 0]).any()


T = grid()
# The first cell can only be met by a parameter of minus infinity, though no year or region is without costs.
SEPARATED = pd.DataFrame({"jahr": [1, 1, 2], "region": ["a", "b", "a"], "bestand": 1.0, "schaden": [0.0, 5, 5]})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit(T.assign(schaden=T.schaden * (T.index != 5)), glm.GAMMA), "Gamma .* 2020, region 1, band 1"),
        (lambda: fit(SEPARATED, merkmale=["region"], link="identitaet"), "with the link identitaet"),
        (lambda: niveaus.bereinige(fit(T.assign(schaden=-T.schaden), 0, link="identitaet")), "no positive cost"),
        (lambda: intervalle.Streuung(fit(T)).teuerung(niveaus.bereinige(fit(T)), 1), "konfidenzniveau"),
        (lambda: fit(T.assign(schaden=T.schaden.where(T.index != 5, -1))), "negative costs"),
        (lambda: fit(SEPARATED, merkmale=["region"]), "does not converge"),
        (lambda: design.verlange_unterscheidbar(T.assign(z=T.band > 1), design.terme(["band", "z"])), "z is aliased"),
        (lambda: design.verlange_unterscheidbar(T.assign(z=T.jahr), design.terme(["z"])), "aliased with jahr"),
        (lambda: niveaus.least_squares_means(fit(T[4:], 1, [["jahr", "region"]])), "2020 for the class region 0"),
        (lambda: design.terme(["region"], [["jahr"], ["region"]]), r"\[jahr\] is no interaction"),
        (lambda: glm.potenz("tweedie", 2), "between 1 and 2"),
        (lambda: niveaus.least_squares_means(fit(T)).teuerung(1), "konfidenzniveau"),
        (lambda: fit(pd.concat([T] * 60, ignore_index=True).reset_index(), merkmale=["index"]), "2163 levels"),
    ],
)
def test_what_cannot_be_estimated_gives_a_message_and_no_number(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_large_design_that_does_not_converge_is_refused_too(monkeypatch):
    monkeypatch.setattr(glm, "_LARGEST_DENSE", 0)
    with pytest.raises(InputError, match="does not converge"):
        fit(SEPARATED, merkmale=["region"])


def test_every_option_and_a_column_named_like_a_formula(tmp_path):
    name, t = "C(a) + log(b) ~ 1", grid(years=5)
    t = t.assign(schaden=t.schaden.round(2) * (t.band > 0), faelle=(t.bestand * 0.2).round() * (t.band > 0))
    t = t.assign(alter=20 + 10 * t.band, bestand=t.bestand.round(2)).rename(columns={"region": name})
    chapters = {
        "teuerung_glm": {
            "merkmale": [name, "alter"],
            "altersgruppen": [30, 40, 50],
            "verteilung": "tweedie",
            "interaktionen": [["jahr", name]],
            "gewichtung": "gleich",
            "konfidenzniveau": "99 %",
            "von": 2021,
            "haeufigkeit_und_hoehe": True,
        },
        "gesaettigt": {"methode": "teuerung_glm", "merkmale": [name], "interaktionen": [["jahr", name]]},
    }
    daten = {"statistik": "s.csv"}
    tarif = write_tariff(tmp_path, tables={"s.csv": t}, waehrung="CHF", daten=daten, berichte=chapters)
    result, saturated = (pkv.TeuerungGlm(tarif, kapitel=key).berechne() for key in chapters)
    found = result.kennzahlen
    assert -0.02 < found["mittlere_teuerung_unten"] < 0.04 < found["mittlere_teuerung_oben"] < 0.1
    assert result.haeufigkeit_und_hoehe.haeufigkeit.abs().max() < 0.01
    assert set(result.aufteilung.reset_index().merkmal) == {name}
    assert saturated.kennzahlen["mittlere_teuerung_oben"] is None
    for each in (result, saturated):
        assert each.befunde[["regel", "status"]].to_numpy().tolist()[-1] == ["SAV 2024, Abschnitt 5 (6)", "hinweis"]
    text = " ".join(run_cells("teuerung_glm", tarif, kapitel=key).text for key in chapters)
    for words in (f"ohne jahr × {name}.", "15 Zellen mit einem Merkmalswert", "mehr Zellen als Parameter"):
        assert words in text
    assert "ß" not in text


# Both regions become 10 % dearer, with claims that are 10 % more frequent and cost the same.
EVEN = pd.DataFrame({"jahr": [2024, 2024, 2025, 2025], "region": ["Land", "Stadt"] * 2, "bestand": 100})
EVEN = EVEN.assign(faelle=[10, 20, 11, 22], schaden=[1000, 2000, 1100, 2200])
UNEVEN = EVEN.assign(schaden=[1000, 2000, 1100, 2800])


def tariff(statistik, **keys):
    return {"tarif": "T", "daten": {"statistik": statistik}, **keys}


def test_the_bound_swiss_report_has_no_sharp_s(run, tmp_path):
    keys = {"daten": {"statistik": "s.csv"}, "berichte": {"teuerung_glm": {}, "teuerung_praktiker": {}}}
    assert "ß" not in run(write_tariff(tmp_path, tables={"s.csv": EVEN}, waehrung="CHF", **keys)).text


def test_a_model_that_meets_every_cell_has_no_residuals_and_no_finding():
    result = pkv.TeuerungGlm(tariff(EVEN), merkmale=["region"], haeufigkeit_und_hoehe=True).berechne()
    assert result.haeufigkeit_und_hoehe.loc[2025].tolist() == pytest.approx([0.1, 0, 0.1])
    assert result.niveaus.niveau.tolist() == pytest.approx([15, 16.5])
    assert result.vergleich.loc[2025].tolist() == pytest.approx([0.1] * 5)
    assert result.residuen.empty
    assert result.kreuzvalidierung.empty
    assert result.befunde.empty


def test_a_unit_without_rows_is_passed_over():
    tarif = tariff(EVEN.assign(alter=30), einheiten={"kinder": {"alter": [0, 20]}, "erwachsene": {"alter": [21, 100]}})
    assert "keine Zeile dieser Einheit" in pkv.TeuerungGlm(tarif, "kinder").berechne().ausgelassen


@pytest.mark.parametrize(
    ("statistik", "parameters", "message"),
    [
        (EVEN.drop(columns="faelle"), {"haeufigkeit_und_hoehe": True}, "faelle"),
        (EVEN.assign(zone=EVEN.region), {"merkmale": ["region", "zone"]}, "zone is aliased"),
        (EVEN, {"ohne": {"region": ["See"]}}, "no value 'See'"),
    ],
)
def test_the_class_refuses(statistik, parameters, message):
    with pytest.raises(InputError, match=message):
        pkv.TeuerungGlm(tariff(statistik), **parameters).berechne()


def test_editing_the_cells_changes_every_model_in_the_report_and_the_result():
    edit = "rechnung.risikoklassen()", "rechnung.risikoklassen().query('region == \"Land\"')"
    parameters = {"merkmale": ["region"], "haeufigkeit_und_hoehe": True}
    both, rural = (run_cells("teuerung_glm", tariff(UNEVEN), edit=each, **parameters) for each in (None, edit))
    assert "im Mittel +30,00 % je Jahr" in both.text  # 3,900/3,000
    assert "im Mittel +10,00 % je Jahr" in rural.text
    result = rural.variables["ergebnis"]
    assert result.kennzahlen["mittlere_teuerung"] == pytest.approx(0.1)
    assert result.haeufigkeit_und_hoehe.exogen[2025] == pytest.approx(0.1)
    assert rural.files["teuerung.csv"] != both.files["teuerung.csv"]


def calculate(statistik, merkmale=("region", "band"), **parameters):
    return pkv.TeuerungGlm(tariff(statistik), merkmale=list(merkmale), **parameters).berechne()


def portfolio(per_head, years=4, bestand=100.0):
    """Three regions × four bands, with the cost per head a function of the cells."""
    t = grid(years=years).assign(n=lambda t: t.jahr - 2020, bestand=bestand)
    return t.assign(schaden=t.bestand * per_head(t))


def misfit(t):
    """Every class rises by 3 %, from levels that are no product of region and band."""
    return 100 * (1 + (t.region + t.band) % 3) * 1.03**t.n


# An unchanging portfolio: the many cheap insured stay at 200, and the few dear ones rise from 3,000 by 6 %.
TWO_SPEEDS = portfolio(lambda t: np.where(t.band, 200, 3000 * 1.06**t.n) * (1 + t.region))
BY_BAND = [["jahr", "band"]]


@pytest.mark.parametrize("verteilung", ["poisson", "gamma", "normal"])
def test_by_default_an_unchanging_portfolio_has_the_rise_of_its_costs(verteilung):
    result = calculate(TWO_SPEEDS, interaktionen=BY_BAND, verteilung=verteilung)
    costs = 600 + 3000 * 1.06 ** np.arange(4)
    assert result.teuerung.exogen.tolist() == pytest.approx(costs[1:] / costs[:-1] - 1)
    assert result.niveaus.niveau.tolist() == pytest.approx(costs / 4 * 2)
    assert result.befunde.empty


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ({"gewichtung": "bestand", "interaktionen": BY_BAND}, 1.06**0.25 - 1),
        ({"gewichtung": "gleich", "interaktionen": BY_BAND}, 1.06**0.25 - 1),
        ({"verteilung": "gamma"}, 1.06**0.25 - 1),
    ],
)
def test_weights_other_than_costs_keep_their_rate_and_are_warned_of(parameters, expected):
    result = calculate(TWO_SPEEDS, **parameters)
    assert result.kennzahlen["mittlere_teuerung"] == pytest.approx(expected, abs=1e-5)
    (text,) = result.befunde.text[result.befunde.regel == "SAV 2024, Abschnitt 4"]
    assert "nicht durchweg nach ihren Kosten" in text


@pytest.mark.parametrize(
    ("mean", "warned"),
    [(0.0249, True), (0.025, False), (0.035, False), (0.045, False), (0.0451, True), (np.nan, False)],
)
def test_the_methods_may_differ_by_half_a_point(mean, warned):
    means = pd.Series({"glm": mean, "praktiker_1": 0.04, "praktiker_2": 0.03})
    (verdict,) = pruefungen.methoden(pkv.TeuerungGlm(tariff(EVEN)), means)
    assert isinstance(verdict, str) is not warned


@pytest.mark.parametrize("p", [glm.NORMAL, *POWERS])
def test_a_steady_misfit_adds_no_doubt(p):
    modell = fit(portfolio(misfit), p)
    assert modell.streut
    assert rate(modell) == pytest.approx((0.03, 0.03, 0.03, ""), abs=1e-6)


def test_a_misfit_that_the_insured_move_into_stretches_the_interval_to_the_truth():
    t = portfolio(misfit, bestand=lambda t: 100 + 10 * t.n * ((t.region + t.band) % 3))
    found = rate(fit(t))
    assert 0.025 < found.unten < 0.03
    assert (found.exogen > 0.035, found.oben, found.vorbehalt) == (True, found.exogen, "verschoben")


def test_two_equal_years_give_the_paired_t_interval_with_the_jackknifes_factor():
    """Ten classes at 100, of which five rise by 10 and five fall by 10. s² = 1000/9, and t₉ = 2.2622."""
    t = pd.DataFrame({"jahr": np.repeat([1, 2], 10), "k": [*range(10)] * 2, "bestand": 1.0})
    t = t.assign(schaden=100 + np.tile([5, -5], 10) * np.where(t.jahr == 1, -1, 1))
    half = 2.262157 * np.sqrt(1000 / 9 / 10 * 10 / 9) / 100
    assert rate(fit(t, merkmale=["k"])) == pytest.approx((0, np.expm1(-half), np.expm1(half), ""), abs=1e-7)


def test_a_dominant_class_does_not_narrow_the_interval():
    """It rises by 10 % and the others by nothing, which is all that the data say of its chance."""
    t = pd.DataFrame({"jahr": np.repeat([1, 2], 21), "k": [*range(21)] * 2, "schaden": 100.0})
    t = t.assign(bestand=np.where(t.k, 1, 2000))
    found = rate(fit(t.assign(schaden=t.bestand * np.where((t.k == 0) & (t.jahr == 2), 110, 100)), merkmale=["k"]))
    assert found.unten < 0 < 0.1 < found.oben
    assert found.vorbehalt == "einseitig"


@pytest.mark.parametrize(("classes", "reservation"), [(5, "einseitig"), (6, "")])
def test_fewer_than_six_equal_classes_are_one_sided(classes, reservation):
    t = pd.DataFrame({"jahr": np.repeat([1, 2], classes), "k": [*range(classes)] * 2, "bestand": 1.0})
    t = t.assign(schaden=100 + (t.k - 2.0) * np.where(t.jahr == 1, -1, 1))
    assert rate(fit(t, merkmale=["k"])).vorbehalt == reservation


@pytest.mark.parametrize(("trends", "reservation"), [((1.04,) * 3, ""), ((1.0, 1.04, 1.08), "ungleich")])
def test_classes_with_trends_of_their_own_are_a_reservation(trends, reservation):
    t = grid(noise=0.02, trends=trends, years=6)
    result = calculate(t, verteilung="gamma")
    assert set(result.teuerung.vorbehalt) == {reservation}
    assert result.befunde.text.str.contains("„ungleich“ gilt für das Mittel und alle Jahre").any() == bool(reservation)


@pytest.mark.parametrize(("stray", "reservation"), [(3.9, ""), (4.1, "einseitig")])
def test_one_class_with_more_than_half_of_the_variance_is_one_sided(stray, reservation):
    """At 4, its square of 16 equals the 16 · (0.97² + 0.25²) of the others."""
    strays = np.array([stray, *np.tile([1, -1], 8) * 0.97 - stray / 16])
    t = pd.DataFrame({"jahr": np.repeat([1, 2], 17), "k": [*range(17)] * 2, "bestand": 1.0})
    assert rate(fit(t.assign(schaden=100 + np.r_[-strays, strays]), merkmale=["k"])).vorbehalt == reservation


def test_years_that_no_class_links_have_a_rate_and_no_interval():
    """The last year has the same regions and bands as the first two, in other combinations."""
    modell = fit(grid().query("(jahr == 2022) == (region == band)"))
    assert intervalle.Streuung(modell).teuerung(niveaus.bereinige(modell), 0.95).notna().to_numpy().tolist() == [
        [True, True, True, True],
        [True, False, False, True],
    ]


LINKS = {"log": "Log", "identitaet": "Identity", "kehrwert": "InversePower"}


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize(("p", "family"), [(0, "Gaussian"), (1, "Poisson"), (2, "Gamma")])
def test_coefficients_are_those_of_statsmodels_treatment_contrasts(p, family, link):
    import statsmodels.formula.api as smf
    from statsmodels.genmod import families

    t = grid().assign(schaden=lambda t: t.schaden + 1000 * t.bestand)
    chosen = getattr(families, family)(getattr(families.links, LINKS[link])(), check_link=False)
    formula = "I(schaden / bestand) ~ C(jahr) + C(region) + C(band) + C(jahr):C(region)"
    with warnings.catch_warnings(action="ignore"):
        other = smf.glm(formula, t, family=chosen, var_weights=t.bestand).fit(tol=1e-13, scale="X2")
    modell = fit(t, p, [["jahr", "region"]], link=link)
    table = koeffizienten.koeffizienten(modell, np.full(len(t), modell.dispersion))
    free = table.dropna()
    assert sorted(free.koeffizient) == pytest.approx(sorted(other.params), rel=1e-4)
    assert sorted(free.standardfehler) == pytest.approx(sorted(other.bse), rel=1e-4)
    assert table.koeffizient["jahr × region", "2021 × 2"] == pytest.approx(
        other.params["C(jahr)[T.2021]:C(region)[T.2]"], rel=1e-4
    )
    assert table.koeffizient["region", "0"] == 0


def test_the_factors_of_a_cell_multiply_to_its_cost_per_head():
    factors = calculate(EVEN, ["region"]).koeffizienten.faktor
    assert factors.tolist() == pytest.approx([10, 1, 1.1, 1, 2])


@pytest.mark.parametrize(
    ("link", "per_head"),
    [
        ("identitaet", lambda t: 100 + 50 * t.region + 30 * t.band + 10 * t.n),
        ("kehrwert", lambda t: 1000 / (4 + t.region + t.band - 0.2 * t.n)),
    ],
)
def test_each_link_recovers_costs_of_its_own_form_and_is_warned_of_otherwise(link, per_head):
    t = portfolio(per_head)
    suits, other = (calculate(each, link=link, verteilung="gamma") for each in (t, grid(noise=0.01)))
    assert suits.teuerung.exogen.tolist() == pytest.approx(
        t.groupby("jahr").schaden.sum().pct_change().dropna().tolist()
    )
    assert suits.befunde.empty
    assert "Der Link passt schlechter als der Logarithmus" in other.befunde.gegenstand.tolist()


def test_the_report_says_what_has_no_effect():
    text = run_cells("teuerung_glm", tariff(EVEN), verteilung="exponential", tweedie_potenz=1.2).text
    for words in ("ergibt dieselbe Schätzung", "Tweedie-Potenz bleibt ohne Wirkung", "ändert die Teuerung nicht"):
        assert words in text


def test_each_benefit_has_its_rates_and_one_that_cannot_be_fitted_stops_nothing():
    t = portfolio(lambda t: 100 * (1 + t.region))
    t = t.assign(arzt=t.schaden, mittel=t.schaden * 1.05**t.n, kur=t.schaden * (t.index != 5), nie=0.0)
    t = t.assign(neu=t.schaden * (t.n > 0)).drop(columns="schaden")
    arten = ["arzt", "mittel", "kur", "nie", "neu"]
    poisson, gamma = (calculate(t, leistungsarten=arten, verteilung=each) for each in ("poisson", "gamma"))
    rates = poisson.leistungsarten.exogen
    assert [*rates["arzt"], *rates["mittel"]] == pytest.approx([0] * 3 + [0.05] * 3, abs=1e-9)
    assert rates["neu"].tolist() == pytest.approx([np.nan, 0, 0], nan_ok=True, abs=1e-9)
    assert poisson.befunde.text.str.contains("Für nie und neu bestimmt").any()
    assert gamma.befunde.text.str.contains("Für kur, nie und neu bestimmt").any()


def test_a_value_without_costs_stays_among_the_parts():
    t = grid()
    rates = calculate(t.assign(schaden=t.schaden * (t.band > 0)), interaktionen=BY_BAND).aufteilung.exogen["band"]
    assert (rates["0"].isna().all(), rates["1"].notna().all()) == (True, True)


@pytest.mark.parametrize("gewichtung", ["kosten", "bestand"])
def test_a_case_without_costs_counts_in_frequency_and_in_severity(gewichtung):
    """Each of three classes has one case. At 100 each they cost 300, and in the next year 0 + 150 + 180."""
    t = pd.DataFrame({"jahr": np.repeat([2024, 2025], 3), "k": [*"abc"] * 2, "bestand": 10, "faelle": 1})
    t = t.assign(schaden=[100, 100, 100, 0, 150, 180])
    result = calculate(t, [], haeufigkeit_und_hoehe=True, gewichtung=gewichtung)
    assert result.haeufigkeit_und_hoehe.loc[2025].tolist() == pytest.approx([0, 0.1, 0.1])
    # With a level for each class, Gamma's estimating equations come down to this sum.
    split = calculate(t, ["k"], haeufigkeit_und_hoehe=True, gewichtung=gewichtung).haeufigkeit_und_hoehe
    factor = 1 + split.hoehe[2025]
    assert sum((100 - y / factor) / (100 + y / factor) for y in (0, 150, 180)) == pytest.approx(0, abs=1e-6)


def test_frequency_and_severity_weigh_by_costs_too():
    t = TWO_SPEEDS.assign(faelle=np.where(TWO_SPEEDS.band, 50, 10 * 1.06**TWO_SPEEDS.n))
    result = calculate(t, interaktionen=BY_BAND, haeufigkeit_und_hoehe=True)
    costs = t.groupby("jahr").schaden.sum().pct_change().dropna().to_numpy()
    assert result.haeufigkeit_und_hoehe.to_numpy() == pytest.approx(np.c_[costs, 0 * costs, costs], abs=1e-8)


@pytest.mark.parametrize(("interaktionen", "warned"), [([], True), ([["jahr", "k"]], False)])
def test_a_product_that_misses_the_inflation_is_warned_of(interaktionen, warned):
    """Ten dear claims rise by 6 %, and a thousand cheap ones, a tenth of the costs, not at all: 5.4 % in all."""
    t = pd.DataFrame({"jahr": np.repeat([2024, 2025], 2), "k": [*"ab"] * 2, "bestand": 100, "faelle": [10, 1000] * 2})
    t = t.assign(schaden=[9000, 1000, 9540, 1000])
    result = calculate(t, ["k"], haeufigkeit_und_hoehe=True, interaktionen=interaktionen)
    assert result.teuerung.exogen[2025] == pytest.approx(0.054)
    assert result.befunde.gegenstand.str.startswith("Häufigkeit und Höhe").any() == warned
