"""§ 8(3) Satz 3 KVAV: a running loading for direct acquisition costs may rise only if it ends at 65."""

import pandas as pd

from pkvlib.kvav import praemien
from pkvlib.kvav.grenzen import ENDE_DER_ZUSCHLAEGE
from pkvlib.model import Bases, InputError, Unit

_ART = "abschluss_unmittelbar"
_ZUSCHLAEGE = ("zuschlag_absolut", "zuschlag_relativ")


def _hoechstens(grundlagen: Bases, name: str) -> pd.Series:
    """The part of a loading that is for direct acquisition costs. Of a lump sum, all of it may be."""
    ganz = grundlagen.values[name]
    return grundlagen.parts[name].get(_ART, 0 * ganz) if name in grundlagen.parts else ganz


def _pauschal(grundlagen: Bases) -> bool:
    return any(name not in grundlagen.parts and grundlagen.values[name].any() for name in _ZUSCHLAEGE)


def entfaellt_mit_65(einheit: Unit, grundlagen: Bases) -> bool:
    """Whether nobody who enters the unit pays such a loading from the age of 65."""
    ab = min(ENDE_DER_ZUSCHLAEGE, grundlagen.endalter) if einheit.lebenslang else ENDE_DER_ZUSCHLAEGE
    return not any(_hoechstens(grundlagen, name).loc[ab:].any() for name in _ZUSCHLAEGE)


def steigt_mit_dem_alter(grundlagen: Bases) -> list[int]:
    """The ages at which the amount rises as planned, for someone who entered the year before; none if unknown."""
    if _pauschal(grundlagen):
        return []
    absolut, relativ = (_hoechstens(grundlagen, name) for name in _ZUSCHLAEGE)
    vorher = praemien.praemienstaffel(grundlagen).bruttopraemie
    delta, gamma = praemien.zuschlagssatz(grundlagen), grundlagen.zuschlag_absolut
    Z = praemien.zillmerpraemie(vorher, delta, gamma)
    B = vorher if grundlagen.risikobeitrag else (Z.shift() + gamma) / (1 - delta)
    return B.index[absolut + relativ * B > (absolut + relativ * vorher).shift() + 1e-9].tolist()


def betrag(grundlagen: Bases) -> pd.Series | None:
    """The loading as an amount by age, with a relative one taken on the premium of new business; None if unknown."""
    if _pauschal(grundlagen):
        return None
    absolut, relativ = (_hoechstens(grundlagen, name) for name in _ZUSCHLAEGE)
    try:
        return absolut + relativ * praemien.praemienstaffel(grundlagen).bruttopraemie if relativ.any() else absolut
    except InputError:  # an earlier set need not have all that a premium takes
        return None


def erhoeht(alt: Bases, neu: Bases) -> list[int] | None:
    """The ages at which the amount rises; None if either is unknown."""
    vorher, nachher = betrag(alt), betrag(neu)
    if vorher is None or nachher is None:
        return None
    return nachher.index[nachher > vorher.reindex(nachher.index, method="ffill") + 1e-9].tolist()


def haengt_vom_vertrag_ab(alt: Bases, neu: Bases) -> bool:
    """Whether a relative loading meets changed premiums: those of the insured change otherwise than new business."""
    if neu.risikobeitrag or not _hoechstens(neu, "zuschlag_relativ").any():
        return False
    try:
        return not praemien.praemienstaffel(alt).bruttopraemie.equals(praemien.praemienstaffel(neu).bruttopraemie)
    except InputError:
        return True
