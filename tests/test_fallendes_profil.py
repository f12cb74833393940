from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from cells import run_cells
from hypothesis import given
from hypothesis import strategies as st
from support import drawn_bases, make_bases, statuses, write_tariff

from pkvlib import FallendesProfil
from pkvlib.dav import fallendes_profil as fp
from pkvlib.inputs import read_tariff
from pkvlib.kvav import praemien
from pkvlib.model import InputError


def small(**more):
    """Four ages without interest, decrements or loadings: k^B is 1, 3, 3, 3."""
    given = {"profil": [1, 3, 2, 1], "grundkopfschaden": 120.0, "sicherheitszuschlag": 0.0, "profilausgleich": True}
    return make_bases(60, 63, **given | more)


@st.composite
def falling(draw):
    g = draw(drawn_bases())
    past = np.maximum(g.profil.index - draw(st.integers(45, 85)), 0)
    step = draw(st.floats(0, 0.03)) * (g.profil.index < 65)
    k = g.profil * draw(st.floats(0.9, 0.95)) ** past.to_numpy()
    return fp.mit_profilausgleich(g.replace(profil=k, zuschlag_relativ=g.zuschlag_relativ + step))


def test_a_pocket_calculation():
    g = small()
    assert fp.profilausgleich(g).tolist() == [0, 0, 120, 240]
    assert fp.neugeschaeft(g).tolist() == [25, 30, 20, 10]
    assert fp.verlauf(g, 60).tolist() == [25, 25, 15, 5]
    assert fp.anrechnungsbetrag(g, 60) == 60  # the 180 saved in the first year, over three years
    assert fp.ungezillmerte_rueckstellung(replace(g, profilausgleich=False))[60].tolist() == [0, 90, -60, -90]


def test_the_net_premium_stays_where_the_loadings_step():
    g = small(zuschlag_relativ=[0.5, 0.5, 0, 0], zuschlag_absolut=[12, 12, 12, 0])
    assert fp.verlauf(g, 60).tolist() == [52, 52, 16, 5]


@given(falling(), st.integers(21, 100))
def test_both_variants_give_the_same_payments(g, x):
    assert (fp.verlauf(g, x) - fp.technischer_verlauf(g, x)).abs().max() < 0.0101  # they round differently


@given(falling(), st.integers(21, 100))
def test_the_payments_cover_the_falling_claims_and_no_reserve_is_negative(g, x):
    g = g.replace(zillmermonate=0 * g.zillmermonate)
    D = ((1 - g.sterbetafel - g.stornotafel) / (1 + g.rechnungszins)).loc[x:].shift(fill_value=1).cumprod()
    net = 12 * fp.verlauf(g, x) * (1 - praemien.zuschlagssatz(g)) - g.zuschlag_absolut
    assert (D * net).sum() == pytest.approx((D * g.kopfschaeden).sum(), abs=0.18 * D.sum())
    assert fp.ungezillmerte_rueckstellung(g).min(axis=None) >= 0
    assert fp.ungezillmerte_rueckstellung(replace(g, profilausgleich=False)).min(axis=None) < 0


def test_each_older_practice_has_its_own_grundkopfschaden():
    g, n = small(), pd.Series([1, 1, 1, 1], range(60, 64))  # claims of 840
    assert fp.gehalten(g, n).grundkopfschaden == 84
    assert fp.neugeschaeft(fp.gehalten(g, n)).tolist() == [17.5, 21, 21, 21]
    assert fp.neugeschaeft(fp.einheitsprofil(g, n)).tolist() == [17.5] * 4
    assert fp.gealtert(n, 2).tolist() == [0, 0, 1, 3]
    assert fp.altersstruktur(g, fp.gealtert(n, 2))["erhoehung"] == pytest.approx(12 / 5 - 1)
    assert fp.beharrungsbestand(small(sterbetafel=0.1, stornotafel=0.4)).tolist() == [1, 0.5, 0.25, 0.125]
    with pytest.raises(InputError, match="no insured"):
        fp.gehalten(g, 0 * n)


@pytest.mark.parametrize(
    ("abstand", "k", "grenzalter"),
    [(0, [1, 2, 1.92, 1.9], 61), (0.05, [1, 2, 2, 1.9], 62), (0.1, [1, 2, 2, 2], 63)],
)
def test_the_peak_is_held_until_the_profile_is_so_much_lower(abstand, k, grenzalter):
    g = fp.mit_plateau(small(profil=[1, 2, 1.92, 1.9]), pd.Series(1, range(60, 64)), abstand)
    assert (g.profil.tolist(), g.grenzalter) == (k, grenzalter)
    assert g.kopfschaeden.sum() == pytest.approx(120 * 6.82)


def test_a_statistik_in_bands_is_no_portfolio():
    assert fp.jahresbestaende(pd.DataFrame({"jahr": [2025], "alter": ["60-64"], "bestand": [1]}), small()) == {}


def tariff(units, **keys):
    common = {"rechnungszins": 0.035, "sicherheitszuschlag": 0.05, "sterbetafel": 0.01, "stornotafel": 0.02}
    ages = {name: {"alter": [60, 75]} for name in units}
    return {"tarif": "TEST", "einheiten": ages, "grundlagen": {"2026-01-01": common | {"einheiten": units}}} | keys


def small_tariff(**keys):
    """The bases of `small`, but without Profilausgleich."""
    bases = dict.fromkeys(["rechnungszins", "sicherheitszuschlag", "sterbetafel", "stornotafel"], 0)
    bases["kopfschaeden"] = {60: 120, 61: 360, 62: 240, 63: 120}
    return {"tarif": "TEST", "einheiten": {"alle": {"alter": [60, 63]}}, "grundlagen": {"2026-01-01": bases}} | keys


def test_anlage_2_of_the_paper_and_the_plateau_as_bases(tmp_path):
    """Men: past the last rise of the profile, a new-business premium is the age's own claims and loadings."""
    printed = {63: 99.48, 72: 94.38, 73: 93.32, 74: 92.26, 75: 91.06}
    claims = {60: 1000} | {x: round(12 * 0.95 * b, 6) for x, b in printed.items()}
    keys = tariff({"m": {"kopfschaeden": claims, "profilausgleich": True}})
    parameters = {"eintrittsalter": [63], "plateau": 0.07, "bestand": {60: 10, 70: 5}}
    result = FallendesProfil(keys, **parameters).berechne()
    assert result.kennzahlen["grenzalter"] == 71
    assert result.praemien.zahlbeitrag[list(printed)].to_dict() == printed
    assert statuses(result, "Profilausgleich") == []

    shown = run_cells("fallendes_profil", keys, **parameters)
    assert "Zugrunde liegt der vorgegebene Bestand." in shown.text
    (tmp_path / "plateau.csv").write_bytes(shown.files["kopfschaeden_plateau.csv"])
    file = write_tariff(tmp_path, **tariff({"m": {"kopfschaeden": "plateau.csv", "profilausgleich": True}}))
    g = read_tariff(file).bases("m")
    assert g.grenzalter == 73
    assert fp.neugeschaeft(g).tolist() == result.vergleich.plateau.tolist()


@pytest.mark.parametrize(
    ("bases", "warnings", "words"),
    [
        ({"kopfschaeden": 100}, [], "Danach fällt das Profil nicht"),
        (
            {"kopfschaeden": {60: 10, 70: 900, 72: 10}},
            ["Kein Profilausgleich vorgesehen", "Negativer Zahlbeitrag"],
            "das Modell dient hier dem Vergleich",
        ),
        (
            {"kopfschaeden": {60: 900, 63: 100, 70: 300}, "grenzalter": 65, "profilausgleich": True},
            ["Negative Rückstellung im Modell", "Grenzalter vor dem Gipfel"],
            "Das Grenzalter ist 65, wie dort festgelegt.",
        ),
    ],
)
def test_what_the_report_warns_of(bases, warnings, words):
    result = FallendesProfil(tariff({"m": bases})).berechne()
    assert result.befunde.query("status == 'hinweis'").gegenstand.tolist() == warnings
    assert statuses(result, "Profilausgleich") == ["hinweis"] * len(warnings)
    text = run_cells("fallendes_profil", tariff({"m": bases})).text
    for each in (*warnings, words, "Modellbestand"):
        assert each in text


def test_a_risk_premium_is_passed_over():
    keys = small_tariff(einheiten={"alle": {"alter": [60, 63], "risikobeitrag": True}})
    assert "Risikobeitrag folgt" in FallendesProfil(keys).berechne().ausgelassen
    shown = run_cells("fallendes_profil", keys)
    assert "Risikobeitrag folgt" in shown.text
    assert shown.files == {}


def test_the_portfolio_is_the_one_given_or_the_last_year_of_the_statistik():
    rows = pd.DataFrame({"jahr": [2024, 2025], "alter": [61, 74], "bestand": 5, "schaden": 0})
    keys = tariff({"m": {"kopfschaeden": {60: 10, 70: 900, 72: 10}}}, daten={"statistik": rows})
    result = FallendesProfil(keys).berechne()
    held = result.altersstruktur.grundkopfschaden_gehalten
    assert held[["Jahr 2024", "Jahr 2025"]].tolist() == pytest.approx([10, 10 / 90])
    assert result.kennzahlen["grundkopfschaden_gehalten"] == pytest.approx(10 / 90)
    assert "Zugrunde liegt der Bestand des Jahres 2025." in run_cells("fallendes_profil", keys).text

    given = FallendesProfil(keys, bestand={60: 1, 65: 0}).berechne().altersstruktur
    assert given.mittleres_alter.iloc[:2].to_dict() == {"wie zugrunde gelegt": 62, "5 Jahre älter": 67}
    with pytest.raises(InputError, match="no insured"):
        FallendesProfil(keys, bestand={60: 0}).berechne()


def test_the_comparison_with_the_older_practices():
    vergleich = FallendesProfil(small_tariff()).berechne().vergleich
    assert vergleich.differenz_gehalten.tolist() == [7.5, 9, -1, -11]  # 25, 30, 20, 10 against 17.50, 21, 21, 21
    assert vergleich.abweichung_einheitsprofil[60] == pytest.approx(25 / 17.5 - 1)


def test_each_unit_follows_its_own_entry_ages():
    keys = tariff({"jung": {"kopfschaeden": 100}, "alt": {"kopfschaeden": 100}})
    keys["einheiten"]["jung"] = {"alter": [21, 40]}
    assert FallendesProfil(keys, "alt", eintrittsalter=[70, 62]).beispielalter == [62, 70]
    assert FallendesProfil(keys, "jung", eintrittsalter=[70, 62]).beispielalter == [35, 40]
    with pytest.raises(InputError, match="eintrittsalter 50 is no age"):
        FallendesProfil(keys, eintrittsalter=[62, 50]).berechne()


def test_tagegeld_names_its_unit_of_benefit():
    shown = run_cells("fallendes_profil", small_tariff(art="krankentagegeld"))
    assert "Alle Beträge gelten je Leistungseinheit." in shown.text


def test_a_changed_relief_changes_all_that_follows():
    edit = ("profilausgleich = modell.", "profilausgleich = 0.5 * modell.")
    shown = run_cells("fallendes_profil", small_tariff(), edit=edit)
    result = shown.variables["ergebnis"]
    assert result.praemien.zahlbeitrag.tolist() == result.vergleich.modell.tolist() == [25, 30, 25, 20]
    assert result.verlauf.zahlbeitrag[60].tolist() == [25, 25, 20, 15]
    assert "einen Nachlass von bis zu 10,00 € im Monat" in shown.text  # 240/2/12


def test_a_changed_anrechnungsbetrag_changes_the_technical_variant():
    shown = run_cells("fallendes_profil", small_tariff(), edit=("= rechnung.anr", "= 2 * rechnung.anr"))
    assert shown.variables["ergebnis"].verlauf.technisch[60].tolist() == [25, 25, 10, 0]  # (240 − 120)/12 at 62
    assert "Anrechnungsbetrag ist 120,00 €" in shown.text
