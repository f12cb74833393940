"""The KVAV's limits on bases and age groups: §§ 4, 7, 8(4), 8(5), 10(3) and 10(4), and the VAG's exceptions."""

from collections.abc import Iterable
from datetime import date
from itertools import groupby

import pandas as pd

from pkvlib.kvav.praemien import praemienstaffel, zillmerpraemie, zuschlagssatz
from pkvlib.model import Bases, Finding, InputError, Tariff, Unit

HOECHSTZINS = 0.035  # § 4
MINDESTSICHERHEIT = 0.05  # § 7
ENDE_DER_ZUSCHLAEGE = 65  # § 8(3) Satz 3 and § 8(5) Satz 2
LETZTES_KINDESALTER = 15  # § 10(3) Satz 1
LETZTES_JUGENDALTER = 20  # § 10(3) Satz 1 and § 10(4)
LETZTES_AUSBILDUNGSALTER = 38  # § 10(4)
ALTER_JE_AUSBILDUNGSGRUPPE = 5  # § 10(3) Satz 3
TAGEGELD_OHNE_RUECKSTELLUNG_AB = 65  # § 146(3) VAG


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
    """§ 8(5), taking the loading for the Standardtarif as agreed: a tariff that entitles has it, up to age 64."""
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


def kinder_oder_jugendliche(gruppe: range, tarif: Tariff) -> bool | None:
    """§ 10(3) Satz 1 and 2: whether a group is one of children, or of youths with no more ages than the children have.

    It is one of children if it is the youngest, or if the tariff has youths above the children's ages.
    None stands for youths in a tariff that has no children to hold them against.
    """
    juenger = range(min(gruppe[0], LETZTES_KINDESALTER + 1))
    kinder = sum(any(alter in each.ages for each in tarif.einheiten.values()) for alter in juenger)
    jugend = any(each.risikobeitrag and LETZTES_KINDESALTER + 1 in each.ages for each in tarif.einheiten.values())
    if gruppe[-1] <= LETZTES_KINDESALTER and (not kinder or jugend):
        return True
    if gruppe[-1] > LETZTES_JUGENDALTER or len(gruppe) > (kinder or len(juenger)):
        return False
    return True if kinder else None


def pruefe_altersgruppen(g: Bases, tariff: Tariff, gruppen: Iterable[range] | None = None) -> Finding:
    """§ 10(3), for `gruppen` or else all. In a training tariff, five entry ages may share a premium (Satz 3)."""

    def zulaessig(gruppe: range) -> bool | None:
        wege = kinder_oder_jugendliche(gruppe, tariff), len(gruppe) <= ALTER_JE_AUSBILDUNGSGRUPPE and tariff.ausbildung
        return True if any(wege) else None if None in wege else False

    verdicts = [zulaessig(each) for each in (altersgruppen(g) if gruppen is None else gruppen)]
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


def pruefe_steigende_praemien(g: Bases, tariff: Tariff, alter: Iterable[int] | None = None) -> Finding:
    """§ 10(4), for `alter` or else all `steigende_alter`: only under 21, and in training tariffs under 39."""
    rule, last = "§ 10 Abs. 4 KVAV", max(steigende_alter(g) if alter is None else alter, default=None)
    limit = LETZTES_AUSBILDUNGSALTER if tariff.ausbildung else LETZTES_JUGENDALTER
    if last is None:
        return Finding.of(rule, True, limit=limit)
    if tariff.ausbildung is None and LETZTES_JUGENDALTER < last <= LETZTES_AUSBILDUNGSALTER:
        return Finding.of(rule, None, last, limit)
    return Finding.at_most(rule, last, limit)


def ohne_rueckstellung_erlaubt(g: Bases, tarif: Tariff) -> list[int]:
    """The ages whose risk premium § 146(3) VAG allows: all in fixed-term cover, and those from 65 in Krankentagegeld.

    § 148 VAG does not extend this to subsidised care.
    """
    if not g.risikobeitrag or tarif.art == "pflege_gefoerdert":
        return []
    tagegeld = tarif.art == "krankentagegeld"
    return [alter for alter in g.ages if tarif.befristet or (tagegeld and alter >= TAGEGELD_OHNE_RUECKSTELLUNG_AB)]


def beitraege_aller_einheiten(tarif: Tariff, tag: date) -> dict[str, set[float] | None]:
    """§ 153(2) Satz 1 VAG: the monthly premiums that occur in each unit; None where its bases are not complete."""

    def beitraege(einheit: Unit) -> set[float] | None:
        try:
            return set(praemienstaffel(tarif.bases(einheit.name, tag)).monatsbeitrag.loc[: einheit.last_age])
        except InputError:
            return None

    return {name: beitraege(einheit) for name, einheit in tarif.einheiten.items()}
