"""Several tariffs priced together.

DAV, "Kalkulation und Bestandsgröße in der privaten Krankenversicherung" (Hinweis, 2023): chapters 3, 4 and 6.
A table has a row for each year and a column for each tariff; a series by tariff is indexed by the tariffs' keys.
"""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from typing import Any

import pandas as pd

from pkvlib._released import keep_released_names
from pkvlib.kvav import ausloesender_faktor as af
from pkvlib.model import Bases, InputError, Tariff, Unit
from pkvlib.model.bases import spans_text


def nach_schluessel(
    gemeinschaft: Tariff, mitglieder: Sequence[Tariff], gestuetzte: Sequence[Tariff]
) -> dict[str, Tariff]:
    """Members and supported tariffs by their keys. All must have the community's currency and observation period."""
    if not mitglieder:
        raise InputError("tarife is empty. Name the members' tariff files.")
    tarife: dict[str, Tariff] = {}
    for each in (*mitglieder, *gestuetzte):
        if each.tarif in tarife:
            raise InputError(f"The tariff {each.tarif} stands twice in tarife and gestuetzte_tarife. Name it once.")
        for fact in ("waehrung", "beobachtungsbeginn"):
            if getattr(each, fact) != getattr(gemeinschaft, fact):
                raise InputError(
                    f"{each.path.name}: {fact} is {getattr(each, fact)}, but the community's is "
                    f"{getattr(gemeinschaft, fact)}. Make them agree, or leave the tariff out."
                )
        tarife[each.tarif] = each
    return tarife


def verlange_tarife(known: Collection[str], **parameters: Mapping[str, Any]) -> None:
    """Refuses a parameter by tariff that names one outside `known`."""
    for name, values in parameters.items():
        if unknown := [key for key in values if key not in known]:
            raise InputError(
                f"{name} names {', '.join(unknown)}, but is for the tariffs {', '.join(known)}. Correct it."
            )


def passende_einheit(tarif: Tariff, name: str) -> str:
    """Returns `name`, or refuses it if the tariff has no such unit."""
    if name not in tarif.einheiten:
        raise InputError(
            f"{tarif.path.name} has no unit '{name}', only {', '.join(tarif.einheiten)}. Name the right one under "
            "tarifeinheiten, or give this unit of the community its own tarife, under einheiten."
        )
    return name


def gleiche_leistungsbereiche(tarife: Collection[Tariff]) -> bool | None:
    """Whether all are of one kind and cover the same Leistungsbereiche (section 4.1); None if that is not stated."""
    stated = [frozenset(each.leistungsbereiche) for each in tarife if each.leistungsbereiche]
    if len({each.art for each in tarife}) > 1 or len(set(stated)) > 1:
        return False
    return True if len(stated) == len(tarife) else None


def statistik_der_einheit(alle: pd.DataFrame, tarif: Tariff, einheit: str, gemeinschaft: Unit) -> pd.DataFrame:
    """One unit's rows of a tariff's statistik, with S of Anlage 2 A KVAV as `netto`."""
    if "alter" not in alle or not pd.api.types.is_integer_dtype(alle.alter):
        raise InputError(
            f"{tarif.path.name}: the common profile needs single ages. Give them in the statistik's alter."
        )
    rows = af.bereinigte_statistik(alle, tarif)
    rows = rows[rows.einheit == einheit]
    outside = rows.alter < gemeinschaft.first_age
    if not gemeinschaft.lebenslang:
        outside |= rows.alter > gemeinschaft.last_age
    if outside.any():
        raise InputError(
            f"{tarif.path.name}: the statistik has the ages {spans_text(rows.alter[outside])}, which the community's "
            f"unit {gemeinschaft.name} lacks. Match the units' ages."
        )
    return rows


def verlange_tagegeld(tarife: Collection[Tariff], tagessatz: float | None) -> None:
    """Refuses a `tagessatz` unless all tariffs pay by the day and state their bases for the same daily benefit."""
    if tagessatz is None:
        return
    if tagessatz <= 0:
        raise InputError("tagessatz must be above 0. Leave it out if amounts are to count, not benefit days.")
    if others := [each.tarif for each in tarife if not each.tagegeld]:
        raise InputError(f"tagessatz is for Tagegeld. Remove it, or correct the art of {', '.join(others)}.")
    if len(units := {each.leistungseinheit for each in tarife if each.leistungseinheit}) > 1:
        raise InputError(
            f"tagessatz needs one leistungseinheit, but the tariffs state: {', '.join(sorted(units))}. "
            "State all their Kopfschäden for the same daily benefit."
        )


def in_leistungstagen(statistik: pd.DataFrame, tagessatz: float) -> pd.DataFrame:
    """The claims as benefit days, at the daily benefit to which the bases refer (footnote 9).

    Risk surcharges and pregnancy costs are amounts of money, and so do not enter.
    """
    days = statistik.drop(columns=["risikozuschlag", "schwangerschaft", "mutterschutz"], errors="ignore")
    return days.assign(schaden=tagessatz * days.leistungstage)


def beobachtungsjahre(statistik: Mapping[str, pd.DataFrame], erstes: int | None, letztes: int | None) -> pd.Index:
    """The years that count. A member may start late, but must have the last year: a gap would look like a trend."""
    years = {int(year) for rows in statistik.values() for year in rows.jahr}
    last = letztes or max(years, default=0)
    if late := [name for name, rows in statistik.items() if not (rows.jahr == last).any()]:
        raise InputError(
            f"The statistik of {', '.join(late)} has no rows of this unit for {last or 'any year'}. Add them (with a "
            "bestand of 0 if no one is left), set letztes_jahr, or leave the tariff out of this unit's tarife."
        )
    if (erstes or 0) > last:
        raise InputError(f"erstes_jahr lies after the last year, {last}. Correct it.")
    return pd.Index(sorted(year for year in years if (erstes or 0) <= year <= last), name="jahr")


def je_jahr(reihen: Mapping[str, pd.Series], jahre: pd.Index) -> pd.DataFrame:
    """Each tariff's sums by year as one table, with 0 where it has none."""
    return pd.DataFrame({name: each.reindex(jahre, fill_value=0) for name, each in reihen.items()}, dtype=float)


def gemeinsamer_grundkopfschaden(S: pd.DataFrame, N: pd.DataFrame) -> pd.Series:
    """G_t = Σ_j S_t^j / Σ_j N_t^j, with N_t^j = Σ_x L_{x,t}^j·k_x (section 4.2)."""
    G_t = af.grundkopfschaden(S.sum(axis=1), N.sum(axis=1))
    if (G_t <= 0).any():
        raise InputError(f"The members have no claims in {spans_text(G_t.index[G_t <= 0])}. Check their statistik.")
    return G_t


def quotienten(S: pd.DataFrame, N: pd.DataFrame, G_t: pd.Series) -> pd.DataFrame:
    """G_t^j / G_t; missing for a year in which the tariff has no insured."""
    return (S / N.where(N > 0)).div(G_t, axis=0)


def bis_zum_einfrieren(quotienten: pd.DataFrame, eingefroren: Mapping[str, int]) -> pd.DataFrame:
    """The ratios, with those missing that follow the year in which a factor was frozen (section 4.1, step 5)."""
    return quotienten.apply(lambda each: each.where(each.index <= eingefroren.get(each.name, each.index.max())))


def faktoren(quotienten: pd.DataFrame, vorgaben: Mapping[str, float]) -> pd.Series:
    """f^j: the mean of a tariff's ratios (section 4.2.1), unless it is given."""
    f = pd.Series({name: vorgaben.get(name, each.mean()) for name, each in quotienten.items()}, dtype=float)
    if not (f > 0).all():
        raise InputError(
            f"There is no factor above 0 for {', '.join(f.index[~(f > 0)])}: it takes claims in the years that count, "
            "or a given value above 0. Give one under faktoren, or check eingefroren and fortschreibung."
        )
    return f


def verlange_eine_herkunft(**parameters: Mapping[str, Any]) -> None:
    """Refuses a tariff that stands in more than one of the parameters that fix its factor."""
    keys = [key for values in parameters.values() for key in values]
    if twice := sorted({key for key in keys if keys.count(key) > 1}):
        raise InputError(f"{', '.join(twice)} stands in more than one of {', '.join(parameters)}. Keep one.")


def fortgeschrieben(grundkopfschaden: float, jahr: int, kostentrend: float, zieljahr: float) -> float:
    """A Grundkopfschaden frozen in some year, carried by a yearly cost trend (section 4.1, step 5).

    >>> round(fortgeschrieben(1000, 2025, 0.03, 2027), 2)
    1060.9
    """
    if jahr > zieljahr:
        raise InputError(
            f"fortschreibung starts in {jahr}, after the year {int(zieljahr)} that is priced. Correct its jahr."
        )
    return grundkopfschaden * (1 + kostentrend) ** (zieljahr - jahr)


def neutral(G: float, f: pd.Series, N: pd.Series, fest: Collection[str] = ()) -> pd.Series:
    """G^j = G·f^j·Σ N^i / Σ N^i·f^i, which meets the condition (*) of section 4.2.2.

    The tariffs in `fest` keep G·f^j, and the others share what is left of the claims.
    """
    frei = ~f.index.isin(list(fest))
    rest, gewicht = N.sum() - (N * f)[~frei].sum(), (N * f)[frei].sum()
    if rest <= 0 or gewicht <= 0:
        raise InputError(
            "The tariffs under fortschreibung leave no claims, or no insured, for the other members. "
            "Lower their values, or take a member with insured out of fortschreibung."
        )
    return G * f.where(~frei, f * rest / gewicht)


def eigene_grundlagen(tarif: Tariff, einheit: str, stichtag: date | None, mitglied: bool) -> Bases | None:
    """A tariff's own bases, if it has any. A supported tariff may be one that starts after `stichtag`."""
    if not tarif.grundlagen:
        return None
    return tarif.bases(einheit, stichtag and (stichtag if mitglied else max(stichtag, min(tarif.grundlagen))))


def schadenquotienten(S: pd.DataFrame, rechnungsmaessig: pd.DataFrame) -> pd.DataFrame:
    """All claims over all calculated claims, each member on its own bases (chapter 6)."""
    return af.gegenueberstellung(S.sum(axis=1), rechnungsmaessig.sum(axis=1))


keep_released_names(__name__)
