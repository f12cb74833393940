"""What inflation and a change of bases do to a tariff: sections 3(3), 5(7) and 7(2) to (4) of the SAV's report."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from pkvlib.kvav import praemien
from pkvlib.kvav.bestand import Bestand, nach_altersgruppen
from pkvlib.model import Bases, InputError, Tariff, Unit
from pkvlib.model.discounting import present_value


def eintrittsalter(tariff: Tariff, unit: Unit, g: Bases, gewaehlt: Sequence[int]) -> list[int]:
    """Those of the chosen entry ages that the unit has; without any, its first age and some round ones."""
    if fremd := [x for x in gewaehlt if not any(x in each.ages for each in tariff.einheiten.values())]:
        raise InputError(f"eintrittsalter {fremd[0]} is no age of this tariff. Choose among its units' ages.")
    alter = [x for x in unit.ages if x in g.ages]
    return sorted({x for x in gewaehlt if x in alter}) or [alter[0], *(x for x in alter[1:] if x in (30, 45, 60))]


def praemienbarwert(g: Bases, nettopraemie: pd.Series) -> pd.Series:
    """Π_u = Σ π_ν·D_ν/D_u, for net premiums π that depend on the attained age."""
    return present_value(nettopraemie, praemien.ausscheidefaktor(g))


def erhoehung(teuerung: float, A: pd.Series, barwert: pd.Series) -> pd.Series:
    """τ·A_u/Π_u: the rise of all future net premiums that pays for a one-off rise of claims at age u (5(7))."""
    if not (barwert > 0).all():
        raise InputError(
            f"No net premium is due from age {(barwert > 0).idxmin()} on, so it has no relative rise. "
            "Check the claims in the bases, or lebensalterspraemie."
        )
    return teuerung * A / barwert


def anpassung(g: Bases, teuerung: float, eintrittsalter: Sequence[int]) -> pd.Series:
    """τ·A_u/(P_x·a_u) for each entry age x and each age u from it on. A Risikobeitrag rises by τ."""
    A, a = praemien.leistungsbarwert(g), praemien.rentenbarwert(g)
    P = A / a
    reihen = {x: erhoehung(teuerung, A.loc[x:], ((P if g.risikobeitrag else P[x]) * a).loc[x:]) for x in eintrittsalter}
    return pd.concat(reihen, names=["eintrittsalter"]).rename("erhoehung")


def leistung(
    rechnung: pd.Series,
    selbstbehalt: float | None = None,
    quote: float | None = None,
    hoechstbetrag: float | None = None,
    limite: float | None = None,
) -> pd.Series:
    """What is paid of a year's bills: less a fixed deductible, less a share up to `hoechstbetrag`, up to a limit.

    >>> leistung(pd.Series([200.0, 1300.0, 9000.0]), selbstbehalt=300, quote=0.1, hoechstbetrag=700).tolist()
    [0.0, 900.0, 8000.0]
    """
    if hoechstbetrag is not None and quote is None:
        raise InputError("deckungen: hoechstbetrag bounds the share quote, which is missing. Add it, or use limite.")
    rest = (rechnung - (selbstbehalt or 0)).clip(lower=0)
    return (rest - ((quote or 0) * rest).clip(upper=hoechstbetrag)).clip(upper=limite)


def hebeleffekt(rechnung: pd.Series, teuerung: float, deckungen: Mapping[str, Mapping[str, Any]]) -> pd.DataFrame:
    """The benefits per head of each cover before and after all bills rise by τ (3(3)).

    A cover that paid nothing before has NaN as its inflation.
    """
    tabelle = pd.DataFrame(
        [[leistung(faktor * rechnung, **each).mean() for faktor in (1, 1 + teuerung)] for each in deckungen.values()],
        index=pd.Index(list(deckungen), name="deckung"),
        columns=["vorher", "nachher"],
    )
    tabelle["teuerung"] = tabelle.nachher / tabelle.vorher.where(tabelle.vorher > 0) - 1
    return tabelle.assign(hebel=tabelle.teuerung / (teuerung or np.nan))


def bestand_nach_alter(vertraege: pd.DataFrame, tariff: Tariff, g: Bases) -> pd.DataFrame:
    """The units of benefit insured and the annual premiums paid, at each age of the bases."""
    if (vertraege.alter > g.endalter).any():
        raise InputError(f"{g.place}: some contracts are older than the endalter {g.endalter}. Raise it.")
    # Bestand.aus would refuse some tariffs without entry ages, which are not needed here.
    bestand = Bestand(g.ages, {"alter": vertraege.alter.to_numpy()}, vertraege)
    spalten = {
        "umfang": bestand.zahl("umfang", 1.0) if tariff.tagegeld else 1.0,
        "praemie": 12 * vertraege.monatsbeitrag,
    }
    return pd.DataFrame(spalten).groupby(vertraege.alter).sum().reindex(g.profil.index, fill_value=0.0)


def barwerte(g: Bases, bestand: pd.DataFrame, lebensalterspraemie: pd.Series | None = None) -> pd.DataFrame:
    """A portfolio's ΣA_u and ΣΠ_u at each age. In an entry-age tariff, Π rests on the premiums paid, less loadings."""
    if lebensalterspraemie is None:
        gamma = bestand.umfang * g.zuschlag_absolut
        Pi = praemien.zillmerpraemie(bestand.praemie, praemien.zuschlagssatz(g), gamma) * praemien.rentenbarwert(g)
    else:
        Pi = bestand.umfang * praemienbarwert(g, lebensalterspraemie)
    return pd.DataFrame({"leistungsbarwert": bestand.umfang * praemien.leistungsbarwert(g), "praemienbarwert": Pi})


def bestandsanpassung(teuerung: float, barwerte: pd.DataFrame) -> pd.DataFrame:
    """τ·ΣA_u/ΣΠ_u: the one rise of all net premiums that each age group needs, and the whole portfolio (5(7)).

    A group without net premiums has NaN.
    """
    _verlange_praemien(barwerte.praemienbarwert.sum())
    gruppen = nach_altersgruppen(barwerte)
    tabelle = pd.concat([gruppen[gruppen.any(axis=1)], barwerte.sum().to_frame("Gesamt").T]).rename_axis("altersgruppe")
    Pi = tabelle.praemienbarwert.where(tabelle.praemienbarwert > 0)
    return tabelle.assign(erhoehung=teuerung * tabelle.leistungsbarwert / Pi)


def _verlange_praemien(barwert: float) -> None:
    if not barwert > 0:
        raise InputError("The contracts' premiums do not exceed the loadings. Check monatsbeitrag and the bases.")


def nachreservierung(
    g: Bases, aenderungen: Mapping[str, Any], bestand: pd.DataFrame, lebensalterspraemie: pd.Series | None = None
) -> pd.DataFrame:
    """The portfolio's reserve at unchanged premiums, on `g` and after each further change of a basis (7(2) to (4))."""

    def summen(h: Bases) -> pd.Series:
        return barwerte(h, bestand, lebensalterspraemie).sum()

    schritte, h = {"bisher": summen(g)}, g
    for name, wert in aenderungen.items():
        h = h.replace(**{name: wert})
        schritte[name] = summen(h)
    tabelle = pd.DataFrame(schritte).T.rename_axis("schritt")
    _verlange_praemien(tabelle.praemienbarwert.min())
    tabelle["rueckstellung"] = tabelle.leistungsbarwert - tabelle.praemienbarwert
    return tabelle.assign(bedarf=tabelle.rueckstellung.diff())


def praemienanteil(vertraege: pd.DataFrame, tariff: Tariff, unit: Unit) -> float:
    """A unit's share in the premiums of all units that build reserves."""
    summen = vertraege.groupby("einheit", observed=True).monatsbeitrag.sum()
    summen = summen[[not tariff.unit(name).risikobeitrag for name in summen.index]]
    return float(summen[unit.name] / summen.sum())
