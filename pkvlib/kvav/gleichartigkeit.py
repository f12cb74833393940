"""Whether there is a right to change from one tariff to another: § 12 KVAV and § 204(1) VVG."""

from datetime import date

import pandas as pd

from pkvlib.kvav import praemien
from pkvlib.model import Finding, InputError, Tariff, Unit

# § 12(1) Satz 2. Krankheitskosten may be any of numbers 1 to 3, and Krankenhaustagegeld number 2 or 4.
_BEREICH_DER_ART = {
    "krankentagegeld": "krankentagegeld",
    "kurtagegeld": "kur",
    "kurkosten": "kur",
    "pflegetagegeld": "pflege",
    "pflegekosten": "pflege",
    "pflege_gefoerdert": "pflege",
}


def gegenstueck(tarif: Tariff, einheit: Unit, anderer: Tariff, name: str | None, parameter: str) -> Unit:
    """The other tariff's unit for the people of `einheit`: the one that `parameter` names, or that of the same name."""
    if anderer.waehrung != tarif.waehrung:
        raise InputError(
            f"{anderer.tarif} is in {anderer.waehrung}, but {tarif.tarif} in {tarif.waehrung}. Choose another."
        )
    if (andere := anderer.einheiten.get(name or einheit.name)) is None:
        bekannt = ", ".join(anderer.einheiten)
        raise InputError(f"{anderer.tarif} has no unit '{name or einheit.name}'. Set {parameter} to one of: {bekannt}.")
    if {einheit.geschlecht, andere.geschlecht} == {"m", "w"}:
        raise InputError(f"The unit {andere.name} of {anderer.tarif} is for the other sex. Correct {parameter}.")
    return andere


def leistungsbereiche(t: Tariff) -> frozenset[str] | None:
    """As stated, or as the kind of tariff implies; None if unknown."""
    if t.leistungsbereiche:
        return frozenset(t.leistungsbereiche)
    return frozenset([_BEREICH_DER_ART[t.art]]) if t.art in _BEREICH_DER_ART else None


def entfallende_bereiche(alt: Tariff, neu: Tariff) -> frozenset[str]:
    """Those known to be lost in the change."""
    bisher, kuenftig = leistungsbereiche(alt), leistungsbereiche(neu)
    return bisher - kuenftig if bisher and kuenftig else frozenset()


def pruefe_bereiche(alt: Tariff, neu: Tariff, teilstorno: bool) -> Finding:
    """§ 12(1): the same Leistungsbereiche. With a partial lapse (§ 13(3)), the target may have fewer."""
    bisher, kuenftig = leistungsbereiche(alt), leistungsbereiche(neu)
    if bisher is None or kuenftig is None:
        return Finding.of("§ 12 Abs. 1 KVAV", None)
    return Finding.at_most("§ 12 Abs. 1 KVAV", len(kuenftig - bisher if teilstorno else kuenftig ^ bisher), 0)


def _nicht_beide(a: bool | None, b: bool | None) -> bool | None:
    """Not (a and b), where None is a fact not stated."""
    return True if False in (a, b) else None if None in (a, b) else False


def pruefe_ausschluesse(alt: Tariff, neu: Tariff) -> Finding:
    """§ 12(3): supplementary cover is unlike substitutive cover, and subsidised care is unlike any other."""

    def ergaenzt(t: Tariff) -> bool | None:
        return False if t.substitutiv else t.gkv_ergaenzung

    def ersetzt(t: Tariff) -> bool | None:
        return False if t.gkv_ergaenzung else t.substitutiv

    urteile = [_nicht_beide(ergaenzt(a), ersetzt(b)) for a, b in ((alt, neu), (neu, alt))]
    urteile.append((alt.art == "pflege_gefoerdert") == (neu.art == "pflege_gefoerdert"))
    return Finding.of("§ 12 Abs. 3 KVAV", False if False in urteile else None if None in urteile else True)


def ungleiche_praemien(tarif: Tariff, einheit: Unit, tag: date | None) -> list[int] | None:
    """The ages at which a unit for one sex has another monthly premium than the other sex; None if none compares."""

    def beitraege(each: Unit) -> pd.Series:
        return praemien.praemienstaffel(tarif.bases(each.name, tag)).monatsbeitrag.loc[: each.last_age]

    andere = [each for each in tarif.einheiten.values() if {each.geschlecht, einheit.geschlecht} == {"m", "w"}]
    try:
        differenzen = [(beitraege(each) - beitraege(einheit)).dropna() for each in andere]
    except InputError:  # the other unit's bases are not complete
        return None
    if not any(map(len, differenzen)):
        return None
    return sorted({alter for each in differenzen for alter in each.index[each.abs() > 0.005]})


def unisex(t: Tariff, tag: date | None = None) -> bool | None:
    """As stated, unless the premiums on `tag`, or else the latest, differ by sex.

    If nothing is stated, a tariff with a unit for one sex is not.
    """
    if t.unisex and any(ungleiche_praemien(t, each, tag) for each in t.einheiten.values() if each.geschlecht):
        return False
    return False if t.unisex is None and any(e.geschlecht for e in t.einheiten.values()) else t.unisex


def pruefe_unisex(alt: Tariff, neu: Tariff, tag: date | None = None) -> Finding:
    """§ 204(1) Satz 1 Nr. 1 VVG, last clause: no change from a unisex tariff to one priced by sex."""
    bisher, kuenftig = unisex(alt, tag), unisex(neu, tag)
    return Finding.of("§ 204 Abs. 1 VVG", _nicht_beide(bisher, None if kuenftig is None else not kuenftig))
