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


def entfaellt_mit_65(einheit: Unit, grundlagen: Bases) -> bool:
    """Whether nobody in the unit pays such a loading from the age of 65."""
    spaeter = (_hoechstens(grundlagen, name).loc[ENDE_DER_ZUSCHLAEGE:].any() for name in _ZUSCHLAEGE)
    return einheit.last_age < ENDE_DER_ZUSCHLAEGE or not any(spaeter)


def betrag(grundlagen: Bases) -> pd.Series | None:
    """The loading as an amount by age, with a relative one taken on the premium of new business; None if unknown."""
    if any(name not in grundlagen.parts and grundlagen.values[name].any() for name in _ZUSCHLAEGE):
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
