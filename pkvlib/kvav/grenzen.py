"""The KVAV's limits on the bases and on age groups: §§ 4, 7, 8(4), 8(5), 10(3) and 10(4)."""

from itertools import groupby

import pandas as pd

from pkvlib.kvav.praemien import praemienstaffel, zillmerpraemie, zuschlagssatz
from pkvlib.model import Bases, Finding, Tariff, Unit

HOECHSTZINS = 0.035  # § 4
MINDESTSICHERHEIT = 0.05  # § 7
ENDE_DER_ZUSCHLAEGE = 65  # § 8(3) Satz 3 and § 8(5) Satz 2
LETZTES_KINDESALTER = 15  # § 10(3) Satz 1
LETZTES_JUGENDALTER = 20  # § 10(3) Satz 1 and § 10(4)
LETZTES_AUSBILDUNGSALTER = 38  # § 10(4)
ALTER_JE_AUSBILDUNGSGRUPPE = 5  # § 10(3) Satz 3


def pruefe_zins(g: Bases) -> Finding:
    return Finding.at_most("§ 4 KVAV", g.rechnungszins, HOECHSTZINS)


def pruefe_sicherheitszuschlag(g: Bases) -> Finding:
    return Finding.at_least("§ 7 KVAV", g.sicherheitszuschlag, MINDESTSICHERHEIT)


def _itemised(g: Bases) -> bool:
    return g.parts.keys() == {"zuschlag_relativ", "zuschlag_absolut"}


def _ends_in_time(part: pd.Series) -> bool:
    return not part.loc[ENDE_DER_ZUSCHLAEGE:].any()


def frei_von_stueckkosten(tariff: Tariff, unit: Unit) -> bool:
    """§ 8(4) Satz 5: children and youths, training tariffs and Tagegeld may have any kind of loading."""
    return unit.last_age <= LETZTES_JUGENDALTER or bool(tariff.ausbildung) or tariff.tagegeld


def pruefe_stueckkosten(g: Bases, tariff: Tariff) -> tuple[Finding, list[str]]:
    """§ 8(4): loadings are absolute and the same at every age. Also gives the kinds that are not."""
    if not _itemised(g):
        return Finding.of("§ 8 Abs. 4 KVAV", None), []

    def allowed(kind: str, part: pd.Series, relative: bool) -> bool:
        if kind in ("basistarif", "standardtarif") or not part.any():
            return True
        if kind == "abschluss_unmittelbar" and _ends_in_time(part):
            return True
        return part.nunique() == 1 and (not relative or bool(tariff.kosten_auf_eintrittspraemie))

    parts = [
        (kind, part, name == "zuschlag_relativ") for name, kinds in g.parts.items() for kind, part in kinds.items()
    ]
    wrong = list(dict.fromkeys(each[0] for each in parts if not allowed(*each)))
    return Finding.at_most("§ 8 Abs. 4 KVAV", len(wrong), 0), wrong


def standardtarifalter(g: Bases) -> list[int]:
    """The ages that pay a loading for the Standardtarif."""
    parts = [kinds["standardtarif"] for kinds in g.parts.values() if "standardtarif" in kinds]
    return [age for age in g.ages if any(part[age] > 0 for part in parts)]


def pruefe_standardtarif(g: Bases, tariff: Tariff) -> Finding:
    """§ 8(5): a tariff that entitles to the Standardtarif has a loading for it, which ends at 65."""
    rule, ages = "§ 8 Abs. 5 KVAV", standardtarifalter(g)
    if ages and (_itemised(g) or ages[-1] >= ENDE_DER_ZUSCHLAEGE):
        return Finding.at_most(rule, ages[-1], ENDE_DER_ZUSCHLAEGE - 1)
    if not _itemised(g) or tariff.standardtarif_berechtigt is None:
        return Finding.of(rule, None)
    return Finding.of(rule, not tariff.standardtarif_berechtigt or g.ages[0] >= ENDE_DER_ZUSCHLAEGE)


def altersgruppen(g: Bases) -> list[range]:
    """The runs of ages that share one risk premium. Where a reserve is built, each age has its own premium."""
    if not g.risikobeitrag:
        return []
    runs = [list(ages) for _, ages in groupby(g.ages, g.profil.get)]
    return [range(run[0], run[-1] + 1) for run in runs if len(run) > 1]


def pruefe_altersgruppen(g: Bases, tariff: Tariff) -> Finding:
    """§ 10(3). A group that starts at birth is the children's; the youths' may not span more ages than lie below it."""

    def allowed(group: range) -> bool | None:
        if group[0] == 0:
            return group[-1] <= LETZTES_KINDESALTER
        if group[-1] <= LETZTES_JUGENDALTER and len(group) <= group[0]:
            return True
        return len(group) <= ALTER_JE_AUSBILDUNGSGRUPPE and tariff.ausbildung

    verdicts = [allowed(group) for group in altersgruppen(g)]
    return Finding.of("§ 10 Abs. 3 KVAV", False if False in verdicts else None if None in verdicts else True)


def steigende_alter(g: Bases) -> list[int]:
    """The ages whose premium is planned to rise: all that pay a risk premium, and those before a rise in loadings."""
    if g.risikobeitrag:
        return list(g.ages)
    rises = (zuschlagssatz(g).diff(-1) < -1e-12) | (g.zuschlag_absolut.diff(-1) < -1e-9)
    return rises.index[rises].tolist()


def steigende_zahlbeitraege(grundlagen: Bases) -> list[int]:
    """The ages after which the payment under a Profilausgleich rises as planned, for any entry age (§ 10(4)).

    Unrounded, it is (Z + γ − PA)/(1 − Δ), so it rises where the profile climbs past the Grenzalter (DAV 2001, 2.2).
    """
    if not grundlagen.profilausgleich:
        return []
    delta, gamma = zuschlagssatz(grundlagen), grundlagen.zuschlag_absolut
    Z = zillmerpraemie(praemienstaffel(grundlagen).bruttopraemie, delta, gamma)
    PA = grundlagen.grundkopfschaden * (grundlagen.beitragsprofil - grundlagen.profil)
    if grundlagen.risikobeitrag:
        zahlungen = [(Z + gamma - PA) / (1 - delta)]
    else:
        zahlungen = [((Z[x] + gamma - PA) / (1 - delta)).loc[x:] for x in grundlagen.ages]
    return sorted({int(alter) for each in zahlungen for alter in each.index[each.diff(-1) < -1e-7]})


def pruefe_steigende_praemien(g: Bases, tariff: Tariff) -> Finding:
    """§ 10(4): only under 21, and in training tariffs under 39."""
    rule, last = "§ 10 Abs. 4 KVAV", max(steigende_alter(g), default=None)
    limit = LETZTES_AUSBILDUNGSALTER if tariff.ausbildung else LETZTES_JUGENDALTER
    if last is None:
        return Finding.of(rule, True, limit=limit)
    if tariff.ausbildung is None and LETZTES_JUGENDALTER < last <= LETZTES_AUSBILDUNGSALTER:
        return Finding.of(rule, None, last, limit)
    return Finding.at_most(rule, last, limit)
