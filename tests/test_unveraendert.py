"""Unchanged bases, and a change into the same tariff, change and cost nothing: for drawn kinds and options."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ARTEN_UND_TATSACHEN, status

from pkvlib import Beitragsanpassung, Praemien, Tarifwechsel, read_tariff

UNITS = {"kinder": {"alter": [0, 20], "risikobeitrag": True}, "erwachsene": {"alter": [21, 100]}}
AGES = pd.RangeIndex(21, 101)


@st.composite
def tariffs(draw):
    """Two equal sets of bases, and contracts as they were paid on the last day of 2026, many far from the tariff."""
    n, peak = AGES.to_series() - 21, draw(st.sampled_from([40, 80]))
    adults = {
        "rechnungszins": draw(st.floats(0, 0.035)),
        "kopfschaeden": draw(st.floats(50, 3000)) * 1.02 ** (peak - (n - peak).abs()),
        "sterbetafel": (0.0003 * 1.09**n).clip(upper=0.6),
        "stornotafel": draw(st.floats(0, 0.1)) * 0.95**n,
        "zuschlag_relativ": {"verwaltung": 0.03, "standardtarif": {21: draw(st.sampled_from([0, 0.01])), 65: 0}},
        "zuschlag_absolut": {"verwaltung": draw(st.floats(0, 30))},
        "zillmermonate": {21: draw(st.floats(0, 6)), 60: 0},
        "profilausgleich": draw(st.booleans()),
        "rundung": draw(st.sampled_from([{}, {"ausscheidefaktor": 6, "barwerte": 4}])),
    }
    children = {"kopfschaeden": {0: 600, 16: draw(st.sampled_from([600, 900]))}}
    bases = {"sicherheitszuschlag": 0.05, "einheiten": {"kinder": children, "erwachsene": adults}}
    keys = {"tarif": "T", "einheiten": UNITS, "grundlagen": dict.fromkeys(["2024-01-01", "2027-01-01"], bases)}
    keys |= draw(st.sampled_from(ARTEN_UND_TATSACHEN)) | {"kosten_auf_eintrittspraemie": draw(st.booleans())}

    random = np.random.default_rng(draw(st.integers(0, 99)))
    alter = np.array([1, 15, 16, 20, 21, 22, 44, 64, 65, 66, 80, 100, 103])
    umfang = random.choice([1, 2.5], len(alter)) if read_tariff(keys).tagegeld else np.ones(len(alter))
    eintritt = np.where(alter > 21, random.integers(21, alter.clip(22, 60)), alter - 1)
    jahr = pd.concat(Praemien(keys, unit).berechne().praemien.bruttopraemie for unit in UNITS)[eintritt].to_numpy()
    beitrag = umfang * jahr / 12 * np.where(alter > 21, random.uniform(0.9, 1.4, len(alter)), 1)
    rows = pd.DataFrame({"vertrag": alter.astype(str), "geburtsjahr": 2027 - alter, "eintrittsalter": eintritt})
    rows = rows.assign(umfang=umfang, monatsbeitrag=(beitrag + 1e-9).round(2))
    return read_tariff(keys | {"daten": {"vertraege": {"datei": rows, "stand": "2026-12-31"}}})


@settings(max_examples=15)
@given(tariffs(), st.floats(0, 0.5), st.floats(0, 0.2), st.booleans())
def test_unchanged_bases_change_and_cost_nothing(tarif, costs, limit, budget):
    options = {"sanierungskosten": costs, "limit_relativ": limit, "limitierungsbudget": 0 if budget else None}
    for unit in UNITS:
        rechnung = Beitragsanpassung(tarif, unit, **options)
        result = rechnung.berechne()
        assert result.vertraege.monatsbeitrag_limitiert.tolist() == rechnung.bestand.bezugsbeitrag.tolist()
        assert not result.vertraege.einmalbeitrag.any()
        assert status(result, "§ 203 Abs. 2 Satz 1 und 3 VVG") is None
        assert "verletzt" not in set(result.befunde.status)
        unplanned = result.vertraege.monatsbeitrag_neu.drop(["16", "21", "65"], errors="ignore")
        paid = rechnung.vertraege.set_index("vertrag").monatsbeitrag
        assert unplanned.to_dict() == paid[unplanned.index].to_dict()


@settings(max_examples=15)
@given(tariffs(), st.floats(0, 0.5), st.booleans(), st.booleans(), st.booleans())
def test_a_change_into_the_same_tariff_changes_and_costs_nothing(tarif, costs, floor, lapse, cap):
    options = {"abschlusskosten": costs, "untergrenze": floor, "teilstorno": lapse, "hoechstens_neugeschaeft": cap}
    for unit in UNITS:
        result = Tarifwechsel(tarif, unit, stichtag="2027-01-01", zieltarif=tarif, **options).berechne()
        rows = result.vertraege
        assert rows.monatsbeitrag_neu.tolist() == rows.monatsbeitrag.tolist()
        assert rows[["gutschrift", "teilstorno"]].to_numpy() == pytest.approx(0)
        assert "verletzt" not in set(result.befunde.status)
