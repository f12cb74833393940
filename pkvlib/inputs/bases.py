"""From the keys of one set of bases to one unit's checked `Bases`."""

from dataclasses import replace
from datetime import date
from typing import Any

import pandas as pd

from pkvlib.inputs.schema import BasisKeys
from pkvlib.model import Bases, ByAge, InputError, Rounding, Unit
from pkvlib.model.bases import age_index, spans_text
from pkvlib.model.discounting import present_value

NORMIERUNGSALTER = 40
_LOADINGS = ("zuschlag_relativ", "zuschlag_absolut")


def stated(common: BasisKeys, own: BasisKeys | None) -> dict[str, Any]:
    """The keys that hold for a unit: its own win over the set's."""
    outer, inner = ({k: v for k, v in keys or () if v is not None and k != "einheiten"} for keys in (common, own))
    if "kopfschaeden" in inner:
        outer = {key: value for key, value in outer.items() if key not in ("profil", "grundkopfschaden")}
    if {"profil", "grundkopfschaden"} <= inner.keys():
        outer.pop("kopfschaeden", None)
    return outer | inner | {"quellen": outer.get("quellen", {}) | inner.get("quellen", {})}


def build_bases(given: dict[str, Any], start: date, unit: Unit, place: str) -> Bases:
    ages = range(unit.first_age, given.get("endalter", unit.last_age) + 1)
    if unit.risikobeitrag:
        ages = unit.ages
        given = {key: value for key, value in given.items() if key not in _UNUSED_WITHOUT_RESERVE}
    if not ages:
        raise InputError(f"{place}: endalter {given['endalter']} is below the unit's first age. Raise it.")

    def over(name: str, series: ByAge) -> pd.Series:
        return replace(series, place=f"{place}, {name}" + (f" ({series.place})" if series.origin else "")).over(ages)

    zero = pd.Series(0.0, index=age_index(ages))
    values: dict[str, Any] = dict.fromkeys((*_LOADINGS, "zillmermonate"), zero)
    values |= {
        k: v
        for k, v in given.items()
        if k in ("rechnungszins", "sicherheitszuschlag", "grundkopfschaden", "grenzalter")
    }
    values |= {name: over(name, value) for name, value in given.items() if isinstance(value, ByAge)}
    parts = {
        name: {kind: over(f"{name}.{kind}", series) for kind, series in given.get(name, {}).items()}
        for name in _LOADINGS
        if not isinstance(given.get(name), ByAge)
    }
    values |= {name: sum(kinds.values(), zero) for name, kinds in parts.items()}
    if "kopfschaeden" in values:
        values |= _split(values.pop("kopfschaeden"), values, place)
    bases = Bases(
        start,
        ages,
        values,
        risikobeitrag=unit.risikobeitrag,
        rundung=Rounding(**dict(given.get("rundung", ()))),
        profilausgleich=given.get("profilausgleich", False),
        parts=parts,
        origins={name: value.origin for name, value in given.items() if isinstance(value, ByAge) and value.origin},
        quellen=given["quellen"],
        place=place,
    )
    _check(bases)
    return bases


_UNUSED_WITHOUT_RESERVE = {"sterbetafel", "stornotafel", "uebertritt", "zillmermonate", "profilausgleich", "grenzalter"}


def _split(kopfschaeden: pd.Series, values: dict[str, Any], place: str) -> dict[str, Any]:
    """K_x = G·k_x with k = 1 at age 40, or at the unit's nearest age."""
    if values.keys() & {"profil", "grundkopfschaden"}:
        raise InputError(f"{place}: give either kopfschaeden, or grundkopfschaden and profil, but not both.")
    age = min(max(NORMIERUNGSALTER, kopfschaeden.index[0]), kopfschaeden.index[-1])
    if kopfschaeden[age] == 0:
        raise InputError(
            f"{place}: kopfschaeden is 0 at age {age}, where it is split. Give grundkopfschaden and profil."
        )
    return {"grundkopfschaden": float(kopfschaeden[age]), "profil": kopfschaeden / kopfschaeden[age]}


def _check(g: Bases) -> None:
    def refuse(where: pd.Series, what: str, fix: str) -> None:
        if where.any():
            raise InputError(f"{g.place}: {what} at age {spans_text(where.index[where])}. {fix}")

    if g.has("grenzalter") and g.grenzalter not in g.ages:
        raise InputError(f"{g.place}: grenzalter {g.grenzalter} is none of the unit's ages. Choose one of them.")
    if g.has("grundkopfschaden") and (g.grundkopfschaden == 0 or (g.has("profil") and not g.profil.any())):
        raise InputError(f"{g.place}: the claims are 0 at every age. Check grundkopfschaden and profil.")
    share = g.values.get("sicherheitszuschlag", 0) + g.zuschlag_relativ
    if g.has("sterbetafel") and g.has("stornotafel"):
        exits = g.sterbetafel + g.stornotafel
        closing = (exits.index == g.endalter) & (g.sterbetafel == 1)
        files = "; ".join(g.origins[name] for name in ("sterbetafel", "stornotafel") if name in g.origins)
        refuse(
            (exits > 1 + 1e-12) & ~closing,
            "q + w is over 1",
            f"Lower sterbetafel or stornotafel{files and f' ({files})'}.",
        )
        if g.has("rechnungszins"):
            share = share + g.zillmermonate / 12 / present_value(1.0, (1 - exits) / (1 + g.rechnungszins))
    refuse(
        share >= 1 - 1e-12,
        "the loadings take the whole premium, and leave no positive one",
        "Lower sicherheitszuschlag, zuschlag_relativ or zillmermonate.",
    )
