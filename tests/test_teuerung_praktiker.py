import numpy as np
import pandas as pd
import pytest
from cells import run_cells
from hypothesis import given
from hypothesis import strategies as st
from support import SHARED, write_tariff

import pkvlib as pkv
from pkvlib.methods.teuerung import zum_tagegeld
from pkvlib.model import InputError
from pkvlib.sav import klassen, praktiker, raten
from samples import spital
from samples.insurer import generator

MERKMALE = ["alter", "region", "variante", "dauer"]
GEMEINDEN = SHARED / "data" / "vektis-gemeinden.csv"


def cells(*rows):
    """From (year, class, insured, cost per head)."""
    table = pd.DataFrame(rows, columns=["jahr", "k", "bestand", "schaden"])
    return table.assign(schaden=table.bestand * table.schaden)


def test_abbildung_1_a_shift_between_variants_is_endogenous():
    rows = [(2010 + n, *each) for n in range(4) for each in (("A", 100 - 10 * n, 2000), ("B", 100 + 10 * n, 1000))]
    found = praktiker.teuerung(cells(*rows), ["k"])
    for name in ("gesamt", "endogen_1", "endogen_2"):
        assert found[name].tolist() == pytest.approx([-0.033, -0.034, -0.036], abs=5e-4)
    assert found[["exogen_1", "exogen_2"]].abs().max(axis=None) < 1e-12
    steps = praktiker.schrittweise(cells(*rows), ["k"], 2010, 2013)
    assert steps.exogen_1.tolist() == pytest.approx([(1350 / 1500) ** (1 / 3) - 1, 0])


def test_abbildung_2_benefits_recombine_to_each_products_index():
    zellen = pd.DataFrame({"jahr": range(2010, 2014), "bestand": 1, "arzt": 100, "medikamente": [100, 105, 110, 115]})
    teile = praktiker.teile(zellen, [], None, ["arzt", "medikamente"])
    assert teile["medikamente"].exogen_1.tolist() == pytest.approx([0.05, 0.048, 0.045], abs=5e-4)
    indizes = raten.index(pd.DataFrame({name: teil.exogen_1 for name, teil in teile.items()}), 2010, 2013)
    a = praktiker.mischung(indizes, {"arzt": 0.5, "medikamente": 0.5}, "A")
    assert a.tolist() == pytest.approx([1, 1.025, 1.05, 1.075])
    assert praktiker.mischung(indizes, {"arzt": 1}, "B").tolist() == pytest.approx([1, 1, 1, 1])
    for anteile, message in (({"arzt": 0.5}, "add up to 0.5"), ({"zahn": 1}, "no part 'zahn'")):
        with pytest.raises(InputError, match=message):
            praktiker.mischung(indizes, anteile, "C")


def test_the_variants_weigh_with_this_years_and_last_years_portfolio():
    zellen = cells((1, "a", 3, 100), (1, "b", 1, 200), (2, "a", 1, 110), (2, "b", 1, 300))
    # The four means are 125, 150 (new portfolio), 157.5 (new costs) and 205.
    expected = [205 / 125, 150 / 125, 205 / 150, 205 / 157.5, 157.5 / 125]
    assert (1 + praktiker.teuerung(zellen, ["k"]).loc[2]).tolist() == pytest.approx(expected)


def test_a_class_that_comes_or_goes_is_endogenous_and_its_share_is_told():
    zellen = cells((1, "a", 9, 100), (1, "gone", 1, 500), (2, "a", 6, 110), (2, "new", 2, 900))
    means = praktiker.mittlere_kopfleistungen(*praktiker.bestand_und_kopfleistung(zellen, ["k"]))
    found = praktiker.zerlegung(means).loc[2]
    assert [found.exogen_1, found.exogen_2, found.gesamt] == pytest.approx([0.1, 0.1, 307.5 / 140 - 1])
    assert means.loc[2, ["anteil_neu", "anteil_weggefallen"]].tolist() == pytest.approx([0.25, 0.1])


@given(st.integers(0, 10_000))
def test_with_gaps_and_zeros_both_variants_multiply_to_the_observed_change(seed):
    r = generator(seed)
    rows = [(t, k, r.uniform(1, 99), r.uniform(1, 900) * (k == 0 or r.rand() < 0.7)) for t in (1, 2) for k in range(6)]
    zellen = cells(*(row for row in rows if row[1] == 0 or r.rand() < 0.7))
    sums = zellen.groupby("jahr").sum()
    observed = (sums.schaden[2] / sums.bestand[2]) / (sums.schaden[1] / sums.bestand[1])
    f = 1 + praktiker.teuerung(zellen, ["k"]).loc[2]
    assert [f.gesamt, f.endogen_1 * f.exogen_1, f.endogen_2 * f.exogen_2] == pytest.approx([observed] * 3)


def test_the_known_inflation_is_recovered_from_an_ageing_portfolio():
    expected = spital.expected()
    exact = expected.assign(schaden=expected.bestand * expected.haeufigkeit * expected.hoehe)
    for statistik, tolerance in ((exact, 1e-12), (spital.statistik(), 0.003)):
        mean = raten.mittel(praktiker.teuerung(klassen.risikoklassen(statistik, MERKMALE), MERKMALE), 2019, 2025)
        assert [mean.exogen_1, mean.exogen_2] == pytest.approx([spital.INFLATION] * 2, abs=tolerance)
        assert mean.gesamt > spital.INFLATION + 0.015


def test_persons_are_summed_in_blocks_banded_and_left_out(monkeypatch):
    monkeypatch.setattr(klassen, "_ROWS_AT_ONCE", 3)
    persons = pd.DataFrame(
        {"jahr": [1, 2] * 4, "alter": [20, 21, 25, 26, 30, 31, 22, 23], "dauer": [5] * 6 + [0] * 2, "bestand": 1.0}
    ).assign(schaden=2.0 ** np.arange(8))
    zellen = klassen.risikoklassen(persons, ["alter"], altersgruppen=[26], ohne={"dauer": ["0"]})
    assert zellen.to_numpy().tolist() == [
        [1, "bis 25", 2, 5],
        [1, "ab 26", 1, 16],
        [2, "bis 25", 1, 2],
        [2, "ab 26", 2, 40],
    ]


TWO_YEARS = cells((1, "a", 1, 1), (2, "b", 1, 1))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: klassen.risikoklassen(TWO_YEARS[:1], []), "needs two years"),
        (lambda: klassen.risikoklassen(TWO_YEARS[:0], []), "no rows"),
        (lambda: klassen.risikoklassen(TWO_YEARS, ["k", "k"]), "'k' stands twice"),
        (lambda: klassen.risikoklassen(TWO_YEARS, [], ohne={"k": ["b"]}), "no costs above 0 in 2"),
        (lambda: klassen.risikoklassen(TWO_YEARS, ["k"], altersgruppen=[30]), "alter is no feature"),
        (lambda: klassen.altersgruppe(pd.Series(["0-4"]), [30]), "needs single ages"),
        (lambda: klassen.altersgruppe(pd.Series([4]), [30, 30]), "must rise"),
        (lambda: klassen.verlange_werte(TWO_YEARS, {"k": ["c"]}), "no value 'c'. Choose from: a, b"),
        (lambda: praktiker.verlange_raten(praktiker.teuerung(TWO_YEARS, ["k"])), "no classes in common"),
        (lambda: raten.zeitraum([2020, 2021], 2021, None), "no period within 2020 to 2021"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_every_option(tmp_path):
    """Costs rise by 10 % a year in the east and not in the west. The north appears in 2022, and dental costs too."""
    rows = [
        (jahr, alter, region, dauer, 10, 1000 * faktor ** (jahr - 2020) * (1 if dauer else jahr - 2019), 0)
        for jahr in range(2020, 2024)
        for alter in (30, 31, 60)
        for region, faktor in (("Ost", 1.1), ("West", 1), *[("Nord", 1)] * (jahr > 2021))
        for dauer in (0, 3)
    ]
    table = pd.DataFrame(rows, columns=["jahr", "alter", "region", "dauer", "bestand", "arzt", "zahn"])
    table.loc[(table.region == "Nord") & (table.jahr == 2023), "zahn"] = 50
    chapter = {
        "merkmale": ["alter", "region"],
        "leistungsarten": ["arzt", "zahn"],
        "altersgruppen": [21, 50],
        "ohne": {"dauer": [0]},
        "von": 2020,
        "bis": 2022,
        "variante": 2,
        "mischungen": {"Eigen": {"nach": "region", "anteile": {"Ost": 0.25, "West": 0.75}}},
    }
    units = {"kinder": {"alter": [0, 20]}, "erwachsene": {"alter": [21, 100]}}
    keys = {"daten": {"statistik": "s.csv"}, "berichte": {"teuerung_praktiker": chapter}}
    tarif = write_tariff(tmp_path, tables={"s.csv": table}, waehrung="CHF", einheiten=units, **keys)
    result = pkv.TeuerungPraktiker(tarif, "erwachsene").berechne()
    assert result.kennzahlen["mittlere_teuerung"] == pytest.approx((2.21 / 2) ** 0.5 - 1)
    assert result.kennzahlen["aufgelaufene_teuerung"] == pytest.approx(2.21 / 2 - 1)
    assert result.mischungen["index"].tolist() == pytest.approx([1, 1.025, 1.0525])
    assert result.teuerung.anteil_neu.tolist() == pytest.approx([0, 1 / 3, 0])
    assert result.leistungsarten.exogen_1["zahn"].isna().all()
    assert result.aufteilung.exogen_2["region", "Ost"].tolist() == pytest.approx([0.1] * 3)
    assert result.jahre.klassen.tolist() == [4, 4, 6, 6]
    assert result.befunde.empty
    text = run_cells("teuerung_praktiker", tarif, einheit="erwachsene").text
    for words in ("50.0 % des Bestands", "33.3333 %", "6'000", "Strich"):
        assert words in text
    assert "ß" not in text
    assert "keine Zeile dieser Einheit" in pkv.TeuerungPraktiker(tarif, "kinder").berechne().ausgelassen
    assert "keine Zeile dieser Einheit" in run_cells("teuerung_praktiker", tarif, einheit="kinder").text


# Class a becomes 10 % dearer and b 50 %. The cost per head rises from 125 to 205.
SHIFT = cells((2024, "a", 3, 100), (2024, "b", 1, 200), (2025, "a", 1, 110), (2025, "b", 1, 300))


def tariff(statistik):
    return {"tarif": "T", "daten": {"statistik": statistik}}


def test_without_features_all_is_exogenous_and_no_part_is_measured():
    result = pkv.TeuerungPraktiker(tariff(SHIFT)).berechne()
    assert result.kennzahlen["mittlere_teuerung"] == pytest.approx(0.64)
    assert [name for name, *_ in result.tabellen()] == ["jahre", "teuerung", "index", "merkmale"]
    text = run_cells("teuerung_praktiker", tariff(SHIFT)).text
    assert "Es ist kein Merkmal genannt." in text
    assert "Alle Klassen sind in allen Jahren besetzt." in text


def test_the_report_lists_the_thirty_largest_parts_and_the_archive_all():
    statistik = cells(*((jahr, f"Ort {n}.", 1, n) for jahr in (2024, 2025) for n in range(1, 32)))
    shown = run_cells("teuerung_praktiker", tariff(statistik), aufteilung=["k"])
    assert "Nur die 30 höchsten Anteile" in shown.text
    assert ("Ort 1." in shown.text, "Ort 2." in shown.text) == (False, True)
    assert "Exogene Teuerung nach k" not in shown.text
    assert len(shown.variables["ergebnis"].aufteilung) == 31


@pytest.mark.parametrize(
    ("statistik", "parameters", "message"),
    [
        (SHIFT, {"ohne": {"k": ["c"]}}, "no value 'c'"),
        (SHIFT, {"von": 2025}, "no period within 2024 to 2025"),
        (SHIFT, {"mischungen": {"P": {"anteile": {"arzt": 1}}}}, "The parts are: none; name leistungsarten"),
        (SHIFT.iloc[[0, 3]], {"merkmale": ["k"]}, "no classes in common"),
    ],
)
def test_the_class_refuses(statistik, parameters, message):
    with pytest.raises(InputError, match=message):
        pkv.TeuerungPraktiker(tariff(statistik), **parameters).berechne()


def test_a_part_without_rows_in_the_period_stays_in_the_table():
    statistik = cells((2022, "alt", 1, 5), (2023, "alt", 1, 5), *((jahr, "neu", 1, 5) for jahr in range(2022, 2026)))
    shown = run_cells("teuerung_praktiker", tariff(statistik), aufteilung=["k"], von=2024)
    assert "alt 0,0 % – – – neu 100,0 %" in shown.text
    assert "höchsten Anteile" not in shown.text


def test_a_part_may_be_called_jahr():
    statistik = cells((2024, "jahr", 1, 100), (2024, "monat", 1, 100), (2025, "jahr", 1, 110), (2025, "monat", 1, 120))
    text = run_cells("teuerung_praktiker", tariff(statistik), aufteilung=["k"]).text
    assert "Jahr jahr monat 2025 +10,00 % +20,00 % Mittel" in text


@pytest.mark.parametrize("method", [pkv.TeuerungPraktiker, pkv.TeuerungGlm])
@pytest.mark.parametrize(
    ("facts", "per_unit"),
    [
        *(({"art": art}, False) for art in ("krankheitskosten", "kurkosten", "pflegekosten", "pflegepflicht")),
        *(
            ({"art": f"{art}tagegeld", "leistungseinheit": "1 €"}, True)
            for art in ("kranken", "krankenhaus", "kur", "pflege")
        ),
        ({"art": "pflege_gefoerdert"}, False),
        ({"art": "pflege_gefoerdert", "leistungseinheit": "1 €"}, True),
        ({"waehrung": "CHF"}, False),
    ],
)
def test_every_kind_of_tariff_has_the_same_rate_and_no_duty(method, facts, per_unit):
    rechnung = method({"tarif": "T", **facts}, statistik=cells((2024, "a", 1, 100), (2025, "a", 2, 110)))
    result = rechnung.berechne()
    assert result.kennzahlen["mittlere_teuerung"] == pytest.approx(0.1)
    assert result.pruefliste.empty
    assert ("je Leistungseinheit" in zum_tagegeld(rechnung)) == per_unit


def test_editing_a_step_changes_the_report_and_the_result():
    edit = "rechnung.zerlegung(gewichtet)", "rechnung.zerlegung(gewichtet).clip(upper=0.25)"
    plain, capped = (run_cells("teuerung_praktiker", tariff(SHIFT), merkmale=["k"], edit=each) for each in (None, edit))
    assert "+20,00 % endogen und +36,67 % exogen" in plain.text  # 150/125 and 205/150
    assert "+20,00 % endogen und +25,00 % exogen" in capped.text
    assert capped.variables["ergebnis"].index.exogen_1.tolist() == [1, 1.25]
    assert b'"mittlere_teuerung": 0.25' in capped.files["kennzahlen.json"]


@pytest.mark.skipif(not GEMEINDEN.exists(), reason="needs the Vektis data, which may not be redistributed")
def test_real_data_with_gaps_and_zeros_give_a_sound_report(tmp_path):
    costs = ["hilfsmittel", "zahn", "physiotherapie"]
    chapter = {"merkmale": ["geschlecht", "altersklasse", "gemeinde"], "leistungsarten": costs}
    chapters = {"teuerung_praktiker": chapter | {"aufteilung": ["gemeinde"]}, "teuerung_glm": dict(chapter)}
    tarif = write_tariff(tmp_path, daten={"statistik": str(GEMEINDEN)}, berichte=chapters)
    shown = [run_cells(name, tarif) for name in chapters]
    found, glm = (each.variables["ergebnis"].teuerung for each in shown)
    sums = pd.read_csv(GEMEINDEN).groupby("jahr")[["bestand", *costs]].sum()
    observed = (sums[costs].sum(axis=1) / sums.bestand).pct_change().iloc[1:].tolist()
    assert ((1 + found.endogen_1) * (1 + found.exogen_1) - 1).tolist() == pytest.approx(observed)
    assert 0 < found.anteil_neu.max() < 0.001
    assert found.exogen_1.between(glm.unten, glm.oben).all()
    assert not {"nan", "inf"} & {word for each in shown for word in each.text.lower().split()}
