import numpy as np
import pandas as pd
import pytest
from cells import run_cells
from support import write_tariff

import pkvlib as pkv
from pkvlib.model import InputError
from pkvlib.sav import design, glm, guete, niveaus, praktiker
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


def fit(zellen, p=glm.POISSON, interaktionen=(), merkmale=("region", "band")):
    return glm.schaetze(zellen, design.terme(merkmale, interaktionen), p)


@pytest.mark.parametrize("p", POWERS)
def test_the_known_inflation_is_recovered_from_an_ageing_portfolio(p):
    t = spital.expected()
    modell = fit(t.assign(schaden=t.bestand * t.haeufigkeit * t.hoehe), p, merkmale=MERKMALE)
    assert niveaus.least_squares_means(modell).mittel(2019, 2025, 0.95).exogen == pytest.approx(spital.INFLATION)
    assert not modell.streut


def test_the_interval_covers_the_known_inflation_95_times_in_100():
    random, expected = generator(5), spital.expected().query("jahr > 2022 and variante == 'Standard'")
    found = []
    for _ in range(200):
        modell = fit(spital.observed(random, expected), merkmale=["alter", "region", "dauer"])
        found.append(niveaus.least_squares_means(modell).mittel(2023, 2025, 0.95))
    found = pd.DataFrame(found)
    assert 0.92 <= ((found.unten < spital.INFLATION) & (found.oben > spital.INFLATION)).mean() <= 0.98  # ± 2 σ
    assert found.exogen.mean() == pytest.approx(spital.INFLATION, abs=0.001)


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
        assert each.befunde[["regel", "status"]].to_numpy().tolist() == [["SAV 2024, Abschnitt 5 (6)", "hinweis"]]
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
    assert result.niveaus.niveau.tolist() == pytest.approx([200**0.5, 1.1 * 200**0.5])
    assert result.vergleich.loc[2025].tolist() == pytest.approx([0.1] * 5)
    assert result.residuen.empty
    assert result.kreuzvalidierung.empty
    assert result.befunde.empty


def test_the_report_says_where_the_practitioners_rate_lies_outside_the_interval():
    """Gamma weighs the regions by their exposure, and the practitioner's method by their costs."""
    statistik = grid(noise=0.01, trends=(1.0, 1.0, 1.3))
    parameters = {"merkmale": ["region", "band"], "verteilung": "gamma", "interaktionen": [["jahr", "region"]]}
    text = run_cells("teuerung_glm", tariff(statistik), **parameters).text
    assert "Das liegt nicht im Intervall." in text
    assert "Keines der kleineren Modelle sagt besser vorher." in text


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
