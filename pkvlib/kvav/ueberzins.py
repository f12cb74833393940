"""Excess interest and who gets it: §§ 19 to 21 KVAV and § 150 VAG.

R and Z are a contract's positive reserve and its reserve from the surcharge of § 149 VAG.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from pkvlib.model import InputError
from pkvlib.model.bases import MAX_AGE, spans_text

BETEILIGUNG = 0.9  # § 150(1) Satz 2 VAG
ALTERSGRENZE = 65  # § 150(2) Satz 1 and (4) Satz 1 VAG
ERSTES_GESCHAEFTSJAHR = 2016  # § 27(6)
GLAUBHAFTER_ZINS = 0.15  # no rule of law: beyond it, the amounts are likely to be in different units
# The kinds of tariff that are neither Krankheitskosten nor voluntary care: § 150(1) Satz 1 VAG
OHNE_GUTSCHRIFT = ("krankentagegeld", "krankenhaustagegeld", "kurtagegeld", "pflegepflicht")
EINZELVERSICHERUNG = ""  # in place of a group contract's name


def durchschnittszins(ertraege: float, aufwendungen: float, anlagen_vorjahr: float, anlagen: float) -> float:
    """§ 19(1): the net income from investments, as a share of their mean book value.

    >>> durchschnittszins(45, 5, 900, 1100)
    0.04
    """
    if anlagen_vorjahr + anlagen <= 0:
        raise InputError("kapitalanlagen and kapitalanlagen_vorjahr are both 0. Enter their book values.")
    return (ertraege - aufwendungen) / ((anlagen_vorjahr + anlagen) / 2)


def ueberzins(j: float, i: pd.Series) -> pd.Series:
    """§ 19(2): the yield j's excess over each technical rate i. It is at least 0, so no group pays for another."""
    return (j - i).clip(lower=0)


def gutschriftsatz(j: float, i: pd.Series) -> pd.Series:
    """§ 150(1) VAG: the rate e at which a reserve is credited, which is 90 % of the excess interest."""
    return BETEILIGUNG * ueberzins(j, i)


def direktanteil(jahr: int) -> float:
    """§ 150(2) Satz 2 and 3 VAG: the share s of the credit that goes to the contract directly.

    >>> direktanteil(2000), direktanteil(2020), direktanteil(2030)
    (0.5, 0.9, 1.0)
    """
    return min(100, 50 + 2 * max(0, jahr - 2000)) / 100


def alter(geburtsjahr: pd.Series, jahr: int) -> pd.Series:
    """The age in the year. A year of birth that gives an impossible age is refused."""
    x = jahr - geburtsjahr
    if (wrong := ~x.between(0, MAX_AGE)).any():
        raise InputError(
            f"rueckstellungen: geburtsjahr {spans_text(geburtsjahr[wrong].unique())} gives no age from 0 to {MAX_AGE} "
            f"in {jahr}. Correct these rows, or geschaeftsjahr."
        )
    return x


def zuschlagsrueckstellungen(vertraege: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Z at the start and at the end of the year; 0 where the data have neither column."""
    names = ["zuschlagsrueckstellung_vorjahr", "zuschlagsrueckstellung"]
    given = [name for name in names if name in vertraege]
    if len(given) == 1:
        raise InputError(f"rueckstellungen: give both of the columns {' and '.join(names)}, or neither.")
    none = pd.Series(0.0, vertraege.index)
    return vertraege.get(names[0], none), vertraege.get(names[1], none)


def direktgutschrift(e: pd.Series, s: float, R: pd.Series, Z: pd.Series, x: pd.Series) -> pd.Series:
    """§ 150(2) VAG and § 20(1): the direct credit D. Up to and including age 65, it has all that Z earns."""
    return e * (s * R + Z.where(x <= ALTERSGRENZE, s * Z))


def rest(e: pd.Series, s: float, R: pd.Series, Z: pd.Series, x: pd.Series) -> pd.Series:
    """§ 150(4) Satz 1 VAG: what a contract earns beyond its direct credit."""
    return e * (1 - s) * (R + Z.where(x > ALTERSGRENZE, 0))


def massstab(rueckstellung: pd.Series, Z: pd.Series, x: pd.Series) -> pd.Series:
    """§ 21(1) Satz 2 and 3: the measure M, which is the positive closing reserve from age 65, plus Z from age 66."""
    return rueckstellung.clip(lower=0).where(x >= ALTERSGRENZE, 0) + Z.where(x > ALTERSGRENZE, 0)


def endende_vertraege(vertraege: pd.DataFrame, tarife: Sequence[str]) -> pd.Series:
    """Whether each row is in one of the tariffs that end at 65."""
    _require_tariffs("endet_mit_65", tarife, vertraege.tarif.unique())
    if tarife and "person" not in vertraege:
        raise InputError("endet_mit_65 needs to know each person's other tariffs. Add the column person.")
    return vertraege.tarif.isin(tarife)


def umbuchung(D: pd.Series, R: pd.Series, person: pd.Series | None, endet: pd.Series) -> pd.DataFrame:
    """§ 20(2): the direct credit D of a tariff that ends at 65 goes to the person's tariffs that go on.

    They share it by R, or equally if none has a positive reserve. Without such a tariff it lowers the premium.
    """
    if person is None or not endet.any():
        return pd.DataFrame({"umbuchung": 0.0, "praemienermaessigung": 0.0}, D.index)
    rows, concerned = D.index, person.isin(person[endet].unique())  # grouping all persons would take much memory
    D, R, endet, who = D[concerned], R[concerned], endet[concerned], pd.factorize(person[concerned])[0]

    def per_person(values: pd.Series) -> pd.Series:
        return pd.Series(np.bincount(who, values)[who], D.index)

    weight = R.where(per_person(R * ~endet) > 0, 1.0) * ~endet
    weights, due = per_person(weight), D * endet
    moved = per_person(due) * weight / weights - due
    result = pd.DataFrame({"umbuchung": moved.fillna(0), "praemienermaessigung": due.where(weights == 0, 0)})
    return result.reindex(rows, fill_value=0.0)


def restbetraege(vertraege: pd.DataFrame, tarifgruppen: Mapping[str, Sequence[str]]) -> pd.DataFrame:
    """§ 21: the columns `rest` and `massstab` summed by group contract and tariff, and the rest shared out.

    Tariffs that count as one are merged (2). Each group contract keeps its own rest (3). What no one is old enough to
    receive is `unverteilt`.
    """
    keys = ["gruppenvertrag", "tarif"]
    present = [key for key in keys if key in vertraege]
    sums = vertraege.groupby(present, dropna=False)[["rest", "massstab"]].sum().reset_index()
    sums[keys] = sums.reindex(columns=keys).astype(object).fillna(EINZELVERSICHERUNG)
    sums["tarif"] = sums.tarif.map(_merged(tarifgruppen, sums.tarif.unique()))
    sums = sums.groupby(keys).sum()
    whole = sums.groupby("gruppenvertrag").transform("sum")
    return sums.assign(
        restbetrag=(whole.rest * sums.massstab / whole.massstab).fillna(0),
        unverteilt=sums.rest.where(whole.massstab == 0, 0),
    ).reset_index()


def umverteilung(M: pd.Series, nicht_verwendbar: Mapping[str, Mapping[str, Any]]) -> pd.DataFrame:
    """§ 21(1) Satz 4 and 5: what a tariff must use in the year and cannot goes to others, by their measure M.

    These are its tariffs with like cover that can use it (Satz 4), and if there are none, all that can (Satz 5).
    """
    _require_tariffs("nicht_verwendbar", nicht_verwendbar, M.index)
    usable, rows = M.drop(list(nicht_verwendbar)), []
    for tarif, each in nicht_verwendbar.items():
        _require_tariffs(f"nicht_verwendbar.{tarif}.gleichartig", each["gleichartig"], M.index)
        alike = usable[usable.index.isin(each["gleichartig"])]
        satz, measure = (4, alike) if len(alike) else (5, usable)
        if each["betrag"] and not measure.any():
            raise InputError(
                f"nicht_verwendbar.{tarif}: in the tariffs that would receive the amount, no one of 65 or more has a "
                "reserve. Check gleichartig, and list such tariffs under nicht_verwendbar too, with a betrag of 0."
            )
        shares = each["betrag"] * measure / measure.sum()
        rows += [(tarif, other, satz, share) for other, share in shares[shares > 0].items()]
    return pd.DataFrame(rows, columns=["von", "an", "satz", "betrag"])


def _merged(tarifgruppen: Mapping[str, Sequence[str]], tarife: Collection[str]) -> dict[str, str]:
    """Maps each tariff to the name of its group, or else to its own."""
    members = [tarif for group in tarifgruppen.values() for tarif in group]
    _require_tariffs("tarifgruppen", members, tarife)
    if twice := sorted({tarif for tarif in members if members.count(tarif) > 1}):
        raise InputError(f"tarifgruppen names {', '.join(twice)} more than once. Put each tariff into one group.")
    if taken := [name for name, group in tarifgruppen.items() if name in tarife and name not in group]:
        raise InputError(f"tarifgruppen: {', '.join(taken)} is also a tariff outside that group. Rename the group.")
    return {tarif: tarif for tarif in tarife} | {tarif: name for name, group in tarifgruppen.items() for tarif in group}


def _require_tariffs(parameter: str, named: Collection[str], tarife: Collection[str]) -> None:
    if unknown := sorted(set(named) - set(tarife)):
        raise InputError(
            f"{parameter} names {', '.join(unknown)}, which the rueckstellungen do not have. "
            f"Choose from: {', '.join(sorted(tarife))}."
        )
