"""The minimum allocation to the Rückstellung für erfolgsabhängige Beitragsrückerstattung: § 22 KVAV."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from pkvlib.model import InputError, cents

ZUFUEHRUNGSSATZ = 0.8  # (1) Satz 4, (2) Satz 3 and (3) Satz 3
VERWENDUNGSQUOTE = 0.9  # (4) Satz 1
HOECHSTBEDECKUNG = 2  # (4) Satz 4 Nr. 1
VORJAHRE = 3  # (4) Satz 1 and Satz 4 Nr. 2
ABSATZ = {"kranken": 1, "pflegepflicht": 2, "gefoerdert": 3}

ByYear = Mapping[int, Mapping[str, Any]]


def mindestzufuehrungen(nachweisung: Mapping[str, Any], gutschrift: float) -> pd.DataFrame:
    """§ 22(1) to (3): the surplus, deduction and minimum of each kind of business whose figures are given.

    aN and bN are the lines 17 and 21 of page 2 of Nachweisung 231, in column N.
    """
    n = {name: value for name, value in nachweisung.items() if value is not None}
    if ("a4" in n) != ("b4" in n):
        raise InputError("nachweisung_231: give both a4 and b4, or neither.")
    rows = {"kranken": (n["a1"] + n["a3"] - n["b1"] - n["b3"], gutschrift)}
    if "a2" in n:
        rows["pflegepflicht"] = (n["a2"], 0.0)
    if "a4" in n:
        rows["gefoerdert"] = (n["a4"], n["b4"])
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["ueberschuss", "abzug"]).rename_axis("geschaeft")
    return table.assign(mindestzufuehrung=(ZUFUEHRUNGSSATZ * table.ueberschuss - table.abzug).clip(lower=0))


def mit_zufuehrung(mindest: pd.DataFrame, zufuehrung: Mapping[str, Any]) -> pd.DataFrame:
    """Returns a copy with each stated allocation and its shortfall, rounded to cents. An excess offsets nothing."""
    stated = pd.Series(zufuehrung, dtype=float).dropna()
    if unknown := [kind for kind in stated.index if kind not in mindest.index]:
        raise InputError(f"zufuehrung names {', '.join(unknown)}, but nachweisung_231 lacks its surplus. Add it.")
    table = mindest.assign(zufuehrung=stated.reindex(mindest.index))
    return table.assign(unterschreitung=cents(table.mindestzufuehrung - table.zufuehrung).clip(lower=0))


def verwendungsquoten(verwendung: ByYear, jahr: int) -> pd.DataFrame:
    """§ 22(4) Satz 1: each year's share of c1 + c2 + c3 + c4 + c6 that went to the insured and the reserves."""
    given = _four_years("verwendung", verwendung, jahr)
    parts = ["c1", "c2", "c3", "c4", "c6"]
    summe, verwendet = given[parts].sum(axis=1), given.drop(columns=parts).sum(axis=1)
    return pd.DataFrame(
        {
            "summe": summe,
            "verwendet": verwendet,
            "quote": verwendet / summe.where(summe > 0),
            "erreicht": cents(verwendet - VERWENDUNGSQUOTE * summe) >= 0,
        }
    )


def bedeckung(solvabilitaet: ByYear, jahr: int) -> pd.DataFrame:
    """For each year, own funds divided by the capital requirement. The last year's are those before any lowering."""
    given = _four_years("solvabilitaet", solvabilitaet, jahr)
    if (given.anforderung <= 0).any():
        raise InputError("solvabilitaet: an anforderung is 0. Enter the Solvabilitätskapitalanforderung of each year.")
    return given.assign(bedeckung=given.eigenmittel / given.anforderung)


@dataclass(frozen=True)
class Verminderung:
    """Whether and how far the minimum may be lowered. A condition whose facts are not stated is None."""

    grenzbetrag: float  # the amount to which own funds may rise at most
    spielraum: float  # the most by which all the minimum allocations together may fall
    nach_absatz_4: bool | None
    nach_absatz_5: bool | None

    @property
    def zulaessig(self) -> bool | None:
        """Whether the condition of § 22(4) or that of (5) is met."""
        grounds = (self.nach_absatz_4, self.nach_absatz_5)
        return True if True in grounds else None if None in grounds else False

    @property
    def hoechstbetrag(self) -> float | None:
        """The most by which the minimum may be lowered: `spielraum` if a condition is met, and 0 if none is."""
        return None if self.zulaessig is None else self.spielraum * self.zulaessig

    def deckt(self, unterschreitung: float) -> bool | None:
        """Whether a shortfall of this size is allowed."""
        return False if cents(unterschreitung - self.spielraum) > 0 else self.zulaessig


def verminderung(
    mindest: float, solvenz: pd.DataFrame, quoten: pd.DataFrame | None, alles_in_ruecklagen: bool | None
) -> Verminderung:
    """§ 22(4) and (5): whether the minimum may be lowered, and how far.

    What is not allocated raises own funds, so the minimum may fall by as much as they are below their limit.
    """
    now, before = solvenz.iloc[-1], solvenz.iloc[:-1]
    grenze = float(now.anforderung * min(HOECHSTBEDECKUNG, before.bedeckung.mean()))
    return Verminderung(
        grenzbetrag=grenze,
        spielraum=float(min(mindest, max(0, grenze - now.eigenmittel))),
        nach_absatz_4=None if quoten is None else bool(quoten.erreicht.all()),
        nach_absatz_5=bool(now.eigenmittel < now.anforderung) and alles_in_ruecklagen,
    )


def _four_years(parameter: str, given: ByYear, jahr: int) -> pd.DataFrame:
    years = list(range(jahr - VORJAHRE, jahr + 1))
    if sorted(given) != years:
        raise InputError(f"{parameter} needs exactly the years {years[0]} to {jahr}. Correct it, or geschaeftsjahr.")
    return pd.DataFrame([given[year] for year in years], pd.Index(years, name="jahr"), dtype=float)
