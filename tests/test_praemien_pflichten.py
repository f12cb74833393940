"""What `praemien` finds for each kind of tariff, and on both sides of each boundary."""

import numpy as np
import pandas as pd
import pytest
from cells import run_cells
from support import DATA, statuses

import pkvlib as pkv
from pkvlib.kvav import grenzen
from pkvlib.model import InputError

MET, BREACHED, OPEN = ["erfuellt"], ["verletzt"], ["nicht_geprueft"]
BASES = {"rechnungszins": 0, "sicherheitszuschlag": 0.05, "kopfschaeden": 1140, "sterbetafel": 0, "stornotafel": 0}
RISING = pd.Series(1000.0 + 20 * np.arange(101))


def tariff(bases=None, ages=(21, 100), risk=False, before=None, **facts):
    sets = {"2027-01-01": BASES | (bases or {})} | ({} if before is None else {"2024-01-01": BASES | before})
    return {"tarif": "T", "einheiten": {"e": {"alter": list(ages), "risikobeitrag": risk}}, "grundlagen": sets} | facts


def units(claims, **facts):
    """`claims` maps each unit's name to its keys and its own bases."""
    own = {"einheiten": {name: bases for name, (_, bases) in claims.items()}}
    return tariff(own, einheiten={name: keys for name, (keys, _) in claims.items()}, **facts)


def found(tarif, provision, unit=None, **parameters):
    befunde = pkv.Praemien(tarif, unit, **parameters).berechne().befunde
    return befunde.status[befunde.fundstelle.str.startswith(f"§ {provision} ")].tolist()


ALWAYS = {"2 Abs. 3", "3", "4", "5 Abs. 1", "6", "7", "8 Abs. 2", "8 Abs. 3", "9", "10 Abs. 5"}
BY_AGE = {"10 Abs. 1", "10 Abs. 3", "10 Abs. 4", "146 Abs. 2"}
COSTS = ALWAYS | BY_AGE | {"8 Abs. 4"}
FULL = COSTS | {"8 Abs. 5", "10 Abs. 2", "149"}


@pytest.mark.parametrize(
    ("facts", "rules"),
    [
        ({}, FULL),
        *(({fact: True}, FULL) for fact in ("substitutiv", "standardtarif_berechtigt", "kosten_auf_eintrittspraemie")),
        ({"substitutiv": False}, FULL - {"10 Abs. 2", "149"}),
        ({"gkv_ergaenzung": True}, FULL - {"10 Abs. 2", "149"}),
        ({"befristet": True}, FULL - {"10 Abs. 2", "149"}),
        ({"endet_mit_ruhestand": True}, FULL - {"149"}),
        ({"ausbildung": True}, FULL - {"8 Abs. 4"}),
        ({"unisex": True}, FULL | {"19 Abs. 1"}),
        ({"basistarif": True}, FULL - {"10 Abs. 2"} | {"5 Abs. 2", "152 Abs. 3", "152 Abs. 5"}),
        ({"notlagentarif": True}, ALWAYS | {"8 Abs. 4", "8 Abs. 5", "152 Abs. 3", "153 Abs. 2"}),
        *(({"art": f"{art}tagegeld"}, ALWAYS | BY_AGE) for art in ("kranken", "krankenhaus", "kur", "pflege")),
        *(({"art": art}, COSTS) for art in ("kurkosten", "pflegekosten")),
        ({"art": "pflege_gefoerdert"}, COSTS | {"148"}),
        ({"art": "pflege_gefoerdert", "leistungseinheit": "1 € Tagegeld"}, ALWAYS | BY_AGE | {"148"}),
        ({"art": "pflegepflicht"}, {"5 Abs. 2", "148"}),
        ({"waehrung": "CHF", "basistarif": True, "notlagentarif": True, "unisex": True}, set()),
    ],
    ids=lambda value: str(sorted(value) if isinstance(value, set) else value),
)
def test_the_duties_of_each_kind_of_tariff(facts, rules):
    liste = pkv.Praemien(tariff(**facts)).berechne().pruefliste
    assert {rule[2:].rpartition(" ")[0] for rule in liste.regel} == rules
    assert "verletzt" not in set(liste.status)


def acquisition(part, kind="zuschlag_absolut"):
    return {kind: {"abschluss_unmittelbar": part}}


@pytest.mark.parametrize(
    ("before", "now", "status"),
    [
        (acquisition(100), acquisition(100), MET),
        (acquisition(100), acquisition(100.01), BREACHED),
        (acquisition(100), acquisition({21: 300, 65: 0}), MET),
        (acquisition(100), acquisition({21: 300, 66: 0}), BREACHED),
        ({}, acquisition(1), BREACHED),
        (acquisition(0.02, "zuschlag_relativ"), acquisition(0.02, "zuschlag_relativ"), MET),
        (
            acquisition(0.02, "zuschlag_relativ"),
            acquisition(0.02, "zuschlag_relativ") | {"kopfschaeden": 1141},
            BREACHED,
        ),
        (  # less for new business, but a premium that a reserve holds down rises by more than a fifth
            acquisition(0.05, "zuschlag_relativ"),
            acquisition(0.04, "zuschlag_relativ") | {"kopfschaeden": 1368},
            OPEN,
        ),
        ({"zuschlag_absolut": 100}, acquisition(100), OPEN),
        (acquisition(100), {"zuschlag_absolut": 300}, OPEN),
        (acquisition(200), acquisition({21: 100, 50: 101}), BREACHED),
        (None, acquisition({21: 100, 50: 99}), OPEN),
        (None, acquisition(0.02, "zuschlag_relativ") | {"kopfschaeden": RISING}, OPEN),
        (None, {"zuschlag_absolut": {"verwaltung": 100}}, MET),
    ],
)
def test_a_running_acquisition_loading_may_rise_only_if_it_ends_at_65(before, now, status):
    assert found(tariff(now, before=before), "8 Abs. 3 Satz 3") == status


@pytest.mark.parametrize(("last", "end", "status"), [(64, 64, MET), (65, 65, BREACHED), (60, 100, BREACHED)])
def test_that_loading_ends_with_the_cover(last, end, status):
    tarif = tariff(acquisition(300) | {"endalter": end}, (21, last), before=acquisition(100))
    assert found(tarif, "8 Abs. 3 Satz 3") == status


@pytest.mark.parametrize(("adults", "status"), [(300, BREACHED), ({21: 300, 65: 0}, MET)])
def test_a_childs_loading_goes_on_among_the_adults(adults, status):
    children = ({"alter": [0, 20], "risikobeitrag": True}, acquisition(300))
    tarif = units({"kinder": children, "grosse": ({"alter": [21, 100]}, acquisition(adults))}, before=acquisition(100))
    assert found(tarif, "8 Abs. 3 Satz 3", "kinder") == status


@pytest.mark.parametrize(
    ("women", "unisex", "status"),
    [(1140, True, MET), (1140.12, True, BREACHED), (None, True, OPEN), (2000, False, []), (2000, None, [])],
)
def test_a_unisex_tariff_is_priced_so(women, unisex, status):
    adults = {"alter": [21, 100]}
    sexes = {"maenner": (adults, {})} | ({"frauen": (adults, {"kopfschaeden": women})} if women else {})
    assert found(units(sexes, unisex=unisex), "19 Abs. 1") == status


@pytest.mark.parametrize(
    ("part", "entitled", "included", "ends"),
    [
        ({21: 5, 65: 0}, True, MET, MET),
        ({21: 5, 66: 0}, True, MET, BREACHED),
        (0, True, OPEN, []),  # it is due only "soweit vereinbart"
        (0, None, OPEN, []),
        (0, False, MET, []),
    ],
)
def test_the_loading_for_the_standardtarif(part, entitled, included, ends):
    tarif = tariff({"zuschlag_absolut": {"standardtarif": part}}, standardtarif_berechtigt=entitled)
    assert (found(tarif, "8 Abs. 5 Satz 1"), found(tarif, "8 Abs. 5 Satz 2")) == (included, ends)


@pytest.mark.parametrize(
    ("claims", "ages", "ausbildung", "provision", "status"),
    [
        ({0: 1, 16: 2}, (0, 20), False, "Satz 1 und 2", MET),
        ({0: 1, 17: 2}, (0, 20), False, "Satz 1 und 2", BREACHED),
        ({0: 1, 10: 2}, (0, 19), False, "Satz 1 und 2", MET),
        ({0: 1, 10: 2}, (0, 20), False, "Satz 1 und 2", BREACHED),
        ({0: 3, 1: 1, 16: 2}, (0, 20), False, "Satz 1 und 2", MET),  # infants apart
        ({11: 1, 16: 2}, (11, 20), False, "Satz 1 und 2", MET),
        ({12: 1, 16: 2}, (12, 20), False, "Satz 1 und 2", BREACHED),  # four ages of children, five of youths
        (1, (16, 20), False, "Satz 1 und 2", OPEN),
        (1, (16, 20), True, "Satz 3", MET),
        (1, (17, 21), False, "Satz 1 und 2", BREACHED),
        ({21: 1, 26: 2}, (21, 30), True, "Satz 3", MET),
        ({21: 1, 27: 2}, (21, 30), True, "Satz 3", BREACHED),
    ],
)
def test_age_groups(claims, ages, ausbildung, provision, status):
    tarif = tariff({"kopfschaeden": claims}, ages, risk=True, ausbildung=ausbildung)
    assert found(tarif, f"10 Abs. 3 {provision}") == status


@pytest.mark.parametrize(
    ("facts", "ages", "rising", "exempt"),
    [
        ({"substitutiv": True}, (21, 70), BREACHED, []),
        ({}, (21, 70), BREACHED, []),
        ({"substitutiv": True}, (16, 20), MET, []),
        ({"substitutiv": True}, (16, 21), BREACHED, []),
        ({"substitutiv": True, "befristet": True}, (21, 70), [], MET),
        ({"substitutiv": True, "befristet": True}, (0, 70), MET, MET),
        ({"art": "krankentagegeld"}, (65, 70), [], MET),
        ({"art": "krankentagegeld"}, (64, 70), BREACHED, MET),
        ({"art": "krankenhaustagegeld"}, (65, 70), BREACHED, []),
        ({"substitutiv": False}, (21, 70), OPEN, []),
        ({"art": "pflege_gefoerdert", "substitutiv": False, "befristet": True}, (21, 70), BREACHED, []),
    ],
    ids=lambda value: str(sorted(value) if isinstance(value, set) else value),
)
def test_who_may_pay_a_risk_premium(facts, ages, rising, exempt):
    tarif = tariff({"kopfschaeden": RISING}, ages, risk=True, ausbildung=False, **facts)
    assert (found(tarif, "10 Abs. 4"), found(tarif, "146 Abs. 3")) == (rising, exempt)


@pytest.mark.parametrize(
    ("facts", "status"), [({"befristet": True}, OPEN), ({"substitutiv": False}, OPEN), ({}, BREACHED)]
)
def test_one_risk_premium_for_adults_of_many_ages(facts, status):
    assert found(tariff(risk=True, ausbildung=False, **facts), "10 Abs. 3") == status


@pytest.mark.parametrize(("first", "status"), [(11, MET), (12, BREACHED), (14, BREACHED)])
def test_youths_are_held_against_the_children_of_another_unit(first, status):
    children, youths = ({"alter": ages, "risikobeitrag": True} for ages in ([first, 15], [16, 20]))
    tarif = units({"kinder": (children, {}), "jugend": (youths, {})}, ausbildung=False)
    assert [found(tarif, "10 Abs. 3", unit) for unit in ("kinder", "jugend")] == [MET, status]


@pytest.mark.parametrize(
    ("months", "befristet", "status"), [(1, False, MET), (1, True, OPEN), (0, True, MET), (12, True, BREACHED)]
)
def test_half_of_a_fixed_term_is_not_known(months, befristet, status):
    """Level claims repay the costs only at the end; claims that rise by 1,200 repay one month within the year."""
    claims = 1200 if months == 12 else {60: 1200, 61: 2400, 62: 3600}
    tarif = tariff({"kopfschaeden": claims, "zillmermonate": {60: months, 61: 0}}, (60, 62), befristet=befristet)
    befund = pkv.Praemien(tarif).berechne().befunde.set_index("gegenstand").loc["Einzelne Rückstellung"]
    assert [befund.status] == status
    assert ("mindestens 2 Jahre" in befund.text) == (status == OPEN)


def test_fixed_term_cover_with_a_reserve_may_not_plan_a_rise():
    assert found(tariff({"zuschlag_absolut": {21: 0, 50: 1}}, befristet=True), "10 Abs. 4") == BREACHED


@pytest.mark.parametrize(
    ("adults", "status"),
    [({}, MET), ({"kopfschaeden": 1140.12}, BREACHED), ({"kopfschaeden": {21: 1140, 100: 1141}}, BREACHED)],
)
def test_the_notlagentarif_has_one_premium_over_all_its_units(adults, status):
    young, old = ({"alter": ages, "risikobeitrag": True} for ages in ([0, 20], [21, 100]))
    tarif = units({"kinder": (young, {}), "alle": (old, adults)}, notlagentarif=True)
    assert [found(tarif, "153 Abs. 2 Satz 1", unit) for unit in ("kinder", "alle")] == [status, status]


def test_a_unit_without_bases_leaves_that_open():
    tarif = units({"a": ({"alter": [0, 20], "risikobeitrag": True}, {}), "b": ({"alter": [21, 30]}, {})})
    del tarif["grundlagen"]["2027-01-01"]["sterbetafel"]
    assert found(tarif | {"notlagentarif": True}, "153 Abs. 2", "a") == OPEN


@pytest.mark.parametrize(
    ("later", "held", "status"), [(3000, True, MET), (3001, True, BREACHED), (3001, False, MET), (2999, True, MET)]
)
def test_a_payment_may_not_rise_where_the_profile_dips_and_recovers(later, held, status):
    bases = {"kopfschaeden": {21: 1000, 50: 5000, 70: 3000, 80: later}, "profilausgleich": held}
    tarif = tariff(bases | {"zuschlag_relativ": {21: 0.01, 65: 0}})
    assert found(tarif, "10 Abs. 4") == status
    rises = grenzen.steigende_zahlbeitraege(pkv.read_tariff(tarif).bases("e"))
    assert rises == ([79] if status == BREACHED else [])


def test_a_changed_step_is_not_certified():
    edit = ("nettopraemie = barwerte", "nettopraemie = 1.5 * barwerte")
    shown = run_cells("praemien", tariff(), edit=edit)
    changed = {each["regel"] for each in shown.findings() if "im Notebook geändert" in each["text"]}
    assert changed == {"§ 3 KVAV", "§ 10 Abs. 5 KVAV"}


# Three ages without interest. The Basistarif holds 120 at 61 and 62 for an entrant of 60, and 60 for one of 61.
THREE = {"sicherheitszuschlag": 0, "kopfschaeden": {60: 1200, 61: 2400, 62: 3600}, "stornotafel": 0.2}
MOVING = THREE | {"uebertritt": 0.1}
BASIS = tariff({"sicherheitszuschlag": 0, "kopfschaeden": {60: 120, 61: 240, 62: 360}}, (60, 62))


def test_the_part_for_the_transfer_value_by_hand():
    tarif = tariff(MOVING, (60, 62), substitutiv=True)
    without, result = (pkv.Praemien(tarif, basistarif=each).berechne() for each in (None, BASIS))
    # A tenth takes 120 after each of two years: 12 + 0.8·12, over a = 2.44. The premium is 5,424/2.44/12 = 185.25.
    columns = ["barwert", "monatsbeitrag", "monatsbeitrag_gesamt", "zuschlag_149_gesamt"]
    assert result.finanzierung.loc[60, columns].tolist() == pytest.approx([21.6, 0.74, 185.99, 18.60])
    reserve = result.rueckstellung.loc[60, 61]
    assert reserve.rueckstellung_uebertragung == pytest.approx(12 - 12 * 0.74 * 1.8)
    assert reserve.rueckstellung_gesamt == pytest.approx(5280 + 12 - 12 * 185.99 * 1.8)
    pd.testing.assert_frame_equal(result.praemien, without.praemien)
    pd.testing.assert_series_equal(result.rueckstellung.rueckstellung, without.rueckstellung.rueckstellung)
    assert (statuses(without, "§ 10 Abs. 2 KVAV"), statuses(result, "§ 10 Abs. 2 KVAV")) == (OPEN, MET)
    assert not result.zillmerung.negative_jahre_gesamt.any()


def test_taking_the_whole_reserve_along_gives_the_reserve_of_fewer_lapses():
    bases = {"kopfschaeden": RISING, "rechnungszins": 0.02, "sterbetafel": 0.01, "zuschlag_absolut": 100}
    no_cap = tariff({"kopfschaeden": 1e4 * RISING})
    whole = pkv.Praemien(tariff(bases | {"stornotafel": 0.05, "uebertritt": 0.02}), basistarif=no_cap).berechne()
    fewer = pkv.Praemien(tariff(bases | {"stornotafel": 0.03})).berechne()
    assert whole.finanzierung.bruttopraemie_gesamt.tolist() == pytest.approx(fewer.praemien.bruttopraemie.tolist())
    cents_rounded = 3 * 12 * 0.005 * fewer.praemien.rentenbarwert.max()
    assert (whole.rueckstellung.rueckstellung_gesamt - fewer.rueckstellung.rueckstellung).abs().max() < cents_rounded


def test_both_methods_give_the_same_part_and_the_notebook_shows_it():
    tarif = pkv.read_tariff(DATA / "klassik/tarif.yaml")
    parameters = {"basistarif": str(DATA / "basis/tarif.yaml"), "basiseinheit": "erwachsene", "neuzugang": 1}
    part, result = pkv.Uebertragungswert(tarif).berechne().finanzierung, pkv.Praemien(tarif, **parameters).berechne()
    pd.testing.assert_frame_equal(result.finanzierung[part.columns], part)
    shown = run_cells("praemien", tarif, twice=True, **parameters)
    assert shown.variables["ergebnis"].rueckstellung.equals(result.rueckstellung)
    assert "Der ganze Monatsbeitrag beträgt" in shown.text
    assert "fehlt darin" not in shown.text


def test_zillmerung_is_judged_on_the_whole_reserve():
    # At its highest rate the tariff's own reserve is 0 at 61. The part's is still negative then.
    tarif = tariff(MOVING, (60, 62))
    limit = pkv.Praemien(tarif).berechne().zillmerung.hoechste_zillmermonate[60]
    tarif = tariff(MOVING | {"zillmermonate": {60: limit - 1e-6, 61: 0}}, (60, 62))
    assert [found(tarif, "8 Abs. 3 Satz 1", basistarif=each)[:1] for each in (None, BASIS)] == [MET, BREACHED]


@pytest.mark.parametrize(
    ("bases", "facts", "basistarif", "status", "text"),
    [
        (THREE, {"substitutiv": True}, None, OPEN, "Ein Teil für den Übertragungswert fehlt darin"),
        (THREE, {}, BASIS, OPEN, "Ohne Wirkung in dieser Einheit: Parameter basistarif."),
        (MOVING, {}, None, OPEN, "fehlt der Basistarif"),
        (MOVING, {"leistungsbereiche": ["ambulant", "stationaer"]}, BASIS, MET, "deren Schutz aus T besteht"),
        (MOVING, {"leistungsbereiche": ["ambulant", "zahn"]}, BASIS, OPEN, "nur für T berechnet"),
        (MOVING, {"befristet": True}, BASIS, [], "Die Übertrittswahrscheinlichkeiten gehen nicht ein"),
        (MOVING, {"art": "pflegepflicht"}, BASIS, [], "Höchstbeitrag ist nicht berücksichtigt"),
        (THREE, {"basistarif": True}, None, [], "Im Basistarif zählen Übertritte nicht"),
    ],
)
def test_what_is_said_of_the_transfer_value(bases, facts, basistarif, status, text):
    shown = run_cells("praemien", tariff(bases, (60, 62), **facts), basistarif=basistarif)
    assert statuses(shown.variables["ergebnis"], "§ 10 Abs. 2 KVAV") == status
    assert text in shown.text


@pytest.mark.parametrize(
    ("basistarif", "message"),
    [(BASIS | {"basistarif": False}, "needs the Basistarif"), (tariff(ages=(0, 20), risk=True), "none of the ages")],
)
def test_a_wrong_basistarif_is_refused(basistarif, message):
    with pytest.raises(InputError, match=message):
        pkv.Praemien(tariff(MOVING, (60, 62)), basistarif=basistarif).berechne()
