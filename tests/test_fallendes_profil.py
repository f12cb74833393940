from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import drawn_bases, make_bases, write_tariff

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


def tariff(folder, units, chapter, **keys):
    common = {"rechnungszins": 0.035, "sicherheitszuschlag": 0.05, "sterbetafel": 0.01, "stornotafel": 0.02}
    return write_tariff(
        folder,
        einheiten={name: each.pop("einheit", {"alter": [60, 75]}) for name, each in units.items()},
        grundlagen={"2026-01-01": common | {"einheiten": units}},
        berichte={"fallendes_profil": chapter},
        **keys,
    )


def test_anlage_2_of_the_paper_and_the_plateau_as_bases(run, tmp_path):
    """Men: past the last rise of the profile, a new-business premium is the age's own claims and loadings."""
    printed = {63: 99.48, 72: 94.38, 73: 93.32, 74: 92.26, 75: 91.06}
    claims = {60: 1000} | {x: round(12 * 0.95 * b, 6) for x, b in printed.items()}
    units = {"m": {"kopfschaeden": claims, "profilausgleich": True}}
    done = run(tariff(tmp_path, units, {"eintrittsalter": [63], "plateau": 0.07, "bestand": {60: 10, 70: 5}}))
    assert done.kennzahlen("fallendes_profil/m")["grenzalter"] == 71
    assert done.table("fallendes_profil/m/praemien").set_index("alter").zahlbeitrag[list(printed)].to_dict() == printed
    assert done.statuses("Profilausgleich") == []

    file = (done.path / "ergebnisse/fallendes_profil/m/kopfschaeden_plateau.csv").relative_to(tmp_path).as_posix()
    g = read_tariff(tariff(tmp_path, {"m": {"kopfschaeden": file, "profilausgleich": True}}, None)).bases("m")
    assert g.grenzalter == 73
    assert fp.neugeschaeft(g).tolist() == done.table("fallendes_profil/m/vergleich").plateau.tolist()


def test_what_the_report_warns_of(run, tmp_path):
    units = {
        "kinder": {"einheit": {"alter": [0, 15], "risikobeitrag": True}, "kopfschaeden": 100},
        "flach": {"kopfschaeden": 100},
        "ohne": {"kopfschaeden": {60: 10, 70: 900, 72: 10}},
        "frueh": {"kopfschaeden": {60: 900, 63: 100, 70: 300}, "grenzalter": 65, "profilausgleich": True},
    }
    rows = pd.DataFrame({"jahr": [2024, 2025], "alter": [61, 74], "einheit": "ohne", "bestand": 5, "schaden": 0})
    done = run(tariff(tmp_path, units, None, tables={"s.csv": rows}, daten={"statistik": "s.csv"}))
    for words in (
        "Risikobeitrag folgt",
        "Modellbestand",
        "Danach fällt das Profil nicht",
        "Kein Profilausgleich vorgesehen",
        "Negativer Zahlbeitrag",
        "Negative Rückstellung im Modell",
        "Grenzalter vor dem Gipfel",
    ):
        assert words in done.text
    assert len(done.statuses("Profilausgleich")) == 4
    struktur = done.table("fallendes_profil/ohne/altersstruktur").set_index("bestand")
    assert struktur.grundkopfschaden_gehalten[["Jahr 2024", "Jahr 2025"]].tolist() == pytest.approx([10, 10 / 90])
