"""The triggers of a premium review: §§ 15 to 17 and Anlage 2 KVAV, § 155(3) and (4) VAG.

`statistik` has the columns jahr, alter, bestand and schaden. A period is named by the year in which it starts.
"""

import calendar
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from pkvlib.kvav.grenzen import LETZTES_JUGENDALTER
from pkvlib.model import Bases, InputError, Tariff, Unit
from pkvlib.model.bases import spans_text
from pkvlib.model.discounting import present_value

HOECHSTE_SCHWELLE = 0.10  # § 155(3) Satz 2 VAG
SCHWELLE_STERBLICHKEIT = 0.05  # § 155(4) Satz 2 VAG
SCHWELLE_PFLEGE = 0.10  # § 15(5) Satz 2 and 3
MINDESTBESTAND_PFLEGE = 10_000  # § 15(5) Satz 1
FREIWILLIGE_PFLEGE = ("pflegetagegeld", "pflegekosten", "pflege_gefoerdert")
MONATE_EXTRAPOLATION = 18  # § 15(3) Satz 2
MONATE_GEGENUEBERSTELLUNG = 4  # § 17(1)
MONATE_HERLEITUNG = 12  # § 17(3)
_BEREICHE = ((21, 45), (46, 70), (71, 95))  # § 16(1) Satz 5
_BEREICHE_KRANKENTAGEGELD = ((21, 45), (46, 65))  # § 16(2)


def schwangerschaftsumlage(statistik: pd.DataFrame, tariff: Tariff) -> pd.Series:
    """The change in each row's claims when pregnancy costs are shared by the insured of a year and age (§ 27(3))."""
    by_sex = [unit.name for unit in tariff.einheiten.values() if unit.geschlecht]
    kosten = statistik.get("schwangerschaft", statistik.get("mutterschutz"))
    if kosten is None or tariff.art in FREIWILLIGE_PFLEGE:
        return pd.Series(0.0, index=statistik.index)
    rows = statistik.assign(schwangerschaft=kosten)[statistik.einheit.isin(by_sex)]
    totals = rows.groupby(["jahr", "alter"])[["schwangerschaft", "bestand"]].transform("sum")
    share = (rows.bestand / totals.bestand).fillna(0.0)
    return (share * totals.schwangerschaft - rows.schwangerschaft).reindex(statistik.index, fill_value=0.0)


def bereinigte_statistik(statistik: pd.DataFrame, tariff: Tariff) -> pd.DataFrame:
    """All units' rows with S of Anlage 2 A as `netto`: claims, less risk surcharges, with pregnancy costs shared."""
    rows = statistik.assign(
        risikozuschlag=statistik.get("risikozuschlag", 0.0), umlage=schwangerschaftsumlage(statistik, tariff)
    )
    return rows.assign(netto=rows.schaden - rows.risikozuschlag + rows.umlage)


def profilsumme(statistik: pd.DataFrame, k: pd.Series) -> pd.Series:
    """Σ_x L_{x,t}·k_x for each year. Ages past the profile's end count at its last."""
    weights = k.reindex(statistik.alter.clip(upper=k.index[-1])).to_numpy()
    if np.isnan(weights).any():
        ages = spans_text(statistik.alter[np.isnan(weights)])
        raise InputError(f"The statistik has the ages {ages}, for which there is no profile. Match the units' ages.")
    return (statistik.bestand * weights).groupby(statistik.jahr).sum()


def grundkopfschaden(S: pd.Series, profilsumme: pd.Series) -> pd.Series:
    """G_t = S_t / Σ_x L_{x,t}·k_x (Anlage 2 A)."""
    if (profilsumme <= 0).any():
        years = spans_text(profilsumme.index[profilsumme <= 0])
        raise InputError(f"The statistik has no insured in {years}. Leave those years out of it.")
    return (S / profilsumme).rename("grundkopfschaden")


def umrechnungsfaktor(
    jahre: pd.Index, leistungsfaktoren: Mapping[int, float], selektion: Mapping[int, float]
) -> pd.Series:
    """c_t, which converts claims to today's benefits and adds back what waiting time and selection saved.

    See § 15(1) and (2) Satz 2.
    """
    if unknown := (leistungsfaktoren.keys() | selektion.keys()) - set(jahre):
        raise InputError(f"The statistik has no year {spans_text(unknown)}. Correct leistungsfaktoren or selektion.")
    if 0 in leistungsfaktoren.values() or 1 in selektion.values():
        raise InputError("leistungsfaktoren must be above 0, and selektion below 100 %. Correct the value.")
    return pd.Series([leistungsfaktoren.get(t, 1.0) / (1 - selektion.get(t, 0.0)) for t in jahre], index=jahre)


def trend(G: pd.Series, jahr: int) -> float:
    """The value in `jahr` of the least-squares line through the last three values.

    At t + 2 it is Ḡ = 3/2·(G_t − G_{t−2}) + 1/3·(G_{t−2} + G_{t−1} + G_t) of Anlage 2 B.

    >>> trend(pd.Series({2023: 100.0, 2024: 110.0, 2025: 120.0}), 2027)
    140.0
    """
    last = G.sort_index().tail(3)
    t = int(last.index[-1]) if len(last) else jahr
    if last.index.tolist() != [t - 2, t - 1, t]:
        raise InputError(
            f"Anlage 2 needs three observation periods in a row, but there is only: {spans_text(G.index) or 'none'}. "
            "Add years to the statistik, or use a supporting tariff or an external table."
        )
    return float((jahr - (t - 1)) / 2 * (last[t] - last[t - 2]) + last.mean())


def angesprungen(faktor: float, schwelle: float) -> bool:
    """Whether the factor is further from 1 than the threshold, in either direction. Equality does not trip it."""
    return bool(abs(faktor - 1) > schwelle + 1e-12)


@dataclass(frozen=True)
class Ausloeser:
    """A trigger: a factor with the thresholds that it is held against.

    >>> ausloeser = Ausloeser(1.07, schwelle=0.10, kann_schwelle=0.05)
    >>> ausloeser.angesprungen, ausloeser.zwingend
    (True, False)
    """

    faktor: float
    schwelle: float  # beyond it, the premiums must be reviewed
    kann_schwelle: float | None = None  # beyond it, they may be

    @property
    def untere_schwelle(self) -> float:
        return self.schwelle if self.kann_schwelle is None else min(self.kann_schwelle, self.schwelle)

    @property
    def angesprungen(self) -> bool:
        """Whether the premiums may or must be reviewed."""
        return angesprungen(self.faktor, self.untere_schwelle)

    @property
    def zwingend(self) -> bool:
        """Whether they must."""
        return angesprungen(self.faktor, self.schwelle)


def geltende_schwelle(tariff: Tariff, vereinbart: float) -> float:
    """The threshold for claims: the one agreed, but under German law at most that of § 155(3) Satz 2 VAG.

    By § 148 VAG, that holds for compulsory care insurance too.
    """
    return vereinbart if tariff.swiss else min(vereinbart, HOECHSTE_SCHWELLE)


def gegenueberstellung(tatsaechlich: pd.Series, rechnungsmaessig: pd.Series) -> pd.DataFrame:
    """Each year's actual and calculated claims, with their ratio as `quote` (§ 17(1))."""
    claims = pd.DataFrame({"tatsaechlich": tatsaechlich, "rechnungsmaessig": rechnungsmaessig})
    return claims.assign(quote=tatsaechlich / rechnungsmaessig)


def gemeinsame_einheiten(tariff: Tariff, unit: Unit, zusammen: Collection[str]) -> list[Unit]:
    """The units that are observed together with this one: children and youths may be (§ 15(1) Satz 2)."""
    units = [tariff.unit(name) for name in dict.fromkeys(zusammen)]
    if adults := [each.name for each in units if each.last_age > LETZTES_JUGENDALTER]:
        raise InputError(
            f"zusammen names {', '.join(adults)}, but only children and youths may form one unit. Remove it."
        )
    return units if unit in units else [unit]


def gemeinsame_profilsumme(statistik: pd.DataFrame, grundlagen: Mapping[str, Bases], G: float) -> pd.Series:
    """Σ L·k over several units, each one's Kopfschäden taken as multiples of the Grundkopfschaden G."""
    sums = [
        profilsumme(statistik[statistik.einheit == name], g.grundkopfschaden / G * g.profil)
        for name, g in grundlagen.items()
    ]
    return pd.concat(sums, axis=1).sum(axis=1).sort_index()


def bestandstafel(statistik: pd.DataFrame, grundlagen: Mapping[str, Bases], G: float) -> pd.DataFrame:
    """The terms of `gemeinsame_profilsumme` by age: the insured in a column for each year, and the profile."""
    years = sorted(statistik.jahr.unique())

    def of_unit(name: str, g: Bases) -> pd.DataFrame:
        rows = statistik[statistik.einheit == name]
        insured = rows.bestand.groupby([rows.alter.clip(upper=g.endalter), rows.jahr]).sum().unstack()
        return (
            insured.reindex(g.profil.index, columns=years).fillna(0.0).assign(profil=g.grundkopfschaden / G * g.profil)
        )

    return pd.concat([of_unit(name, g) for name, g in grundlagen.items()])


def tafelgrundkopfschaden(tafeln: Mapping[int, pd.Series], bestand: pd.DataFrame, k: pd.Series) -> pd.Series:
    """G_t from a published table's Kopfschäden in place of the unit's own claims, on one year's insured (§ 15(4))."""
    S = pd.Series({t: profilsumme(bestand, K).sum() for t, K in sorted(tafeln.items())}).rename_axis("jahr")
    return grundkopfschaden(S, pd.Series(profilsumme(bestand, k).sum(), index=S.index))


def pflegefaktoren(art: str, statistik: Mapping[str, Any]) -> dict[str, float]:
    """Those of the association's ratios that count for this kind of tariff (§ 15(5) Satz 2 and 3)."""
    names = ["pflegedauer", "pflegehaeufigkeit", *(["pflegekosten"] if art == "pflegekosten" else [])]
    ratios = {name: value for name in names if (value := statistik.get(name)) is not None}
    if len(ratios) < len(names):
        raise InputError(
            f"pflegestatistik needs {', '.join(names)} for a tariff of the kind {art}. Add what is missing."
        )
    return ratios


def barwert_ohne_storno(g: Bases, q: pd.Series) -> pd.Series:
    """A_x with the mortality q, and without lapses (§ 16(1) Satz 2 to 4)."""
    return present_value(g.kopfschaeden, (1 - q) / (1 + g.rechnungszins))


def altersbereiche(art: str, ages: Sequence[int]) -> list[tuple[int, int]]:
    """The ranges of § 16, as far as the unit has their ages."""
    ranges = _BEREICHE_KRANKENTAGEGELD if art == "krankentagegeld" else _BEREICHE
    return [(max(von, ages[0]), min(bis, ages[-1])) for von, bis in ranges if von <= ages[-1] and bis >= ages[0]]


def bereichsmittel(quotienten: pd.Series, art: str, ages: Sequence[int]) -> pd.DataFrame:
    """The mean of the ratios in each range of ages of § 16."""
    parts = [quotienten.loc[von:bis].dropna() for von, bis in altersbereiche(art, ages)]
    rows = [(part.index[0], part.index[-1], part.mean()) for part in parts if len(part)]
    return pd.DataFrame(rows, columns=["von", "bis", "mittel"])


def zeitraum(jahr: int, erster_monat: int) -> tuple[date, date]:
    """The first and the last day of an observation period (§ 6(1) Satz 2)."""
    start = date(jahr, erster_monat, 1)
    return start, monatsende(start, 11)


def monatsende(day: date, months: int) -> date:
    """The last day of the month that lies so many months later.

    >>> monatsende(date(2025, 10, 31), 4)
    datetime.date(2026, 2, 28)
    """
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    return date(year, month + 1, calendar.monthrange(year, month + 1)[1])


def verlange_stichtag(tariff: Tariff, ende: date, stichtag: date | None) -> None:
    """Refuses bases that start after the last period, unless `stichtag` chooses the set.

    Such bases are often the answer to this very trigger, and would hide it.
    """
    if stichtag is None and (latest := max(tariff.grundlagen)) > ende:
        raise InputError(
            f"{tariff.path.name}: the bases of {latest} start after the last observed period, which ends on {ende}. "
            "Say with the parameter stichtag which set the claims are compared with."
        )
