"""A profile supported by other tariffs or an external table: § 6(3) Satz 2 KVAV.

DAV, "Kalkulation und Bestandsgröße in der privaten Krankenversicherung" (Hinweis, 2023): section 2.2 and chapter 3.
"""

from collections.abc import Sequence

import pandas as pd

from pkvlib.dav.mindestbestand import GRUPPENBREITE
from pkvlib.kvav import kopfschaeden, profil
from pkvlib.model import InputError, Tariff, Unit


def stuetzzeilen(statistik: pd.DataFrame, tariff: Tariff, unit: Unit, name: str | None) -> pd.DataFrame:
    """A supporting tariff's rows in the ages of `unit`: of the unit named, or of all but those of the other sex."""
    units = [tariff.unit(name)] if name else list(tariff.einheiten.values())
    names = [
        u.name for u in units if name or None in (u.geschlecht, unit.geschlecht) or u.geschlecht == unit.geschlecht
    ]
    rows = statistik[statistik.einheit.isin(names) & statistik.alter.isin(unit.ages)]
    if not rows.bestand.any():
        raise InputError(
            f"{tariff.path.name} has no insured who could support the unit {unit.name}. "
            "Choose another tariff or stuetzeinheit."
        )
    return rows


def vergleichbarer_schaden(zeilen: pd.DataFrame, nach_geschlecht: bool, gesondert: bool) -> pd.Series:
    """A supporting tariff's claims, with pregnancy costs treated as in the unit that it supports.

    `zeilen` come from `schwangerschaft.aufgeteilt`. `gesondert` says that the unit gets Teilkopfschäden added later.
    For a unisex unit the costs stay with the women, so that they follow the stated mix of sexes.
    """
    S = zeilen.schaden - zeilen.risikozuschlag
    if nach_geschlecht:
        return S - zeilen.schwangerschaft if gesondert else zeilen.netto
    return S - zeilen.gleichmaessig if gesondert else S


def gemeinsames_profil(
    tarife: Sequence[pd.DataFrame], ages: range, mindestbesetzung: float, steigerung: float = 0.0
) -> profil.Ausgleich:
    """One smoothed profile for the claims `rest` of several tariffs, each year of each at its own level (3.4)."""
    zeilen = pd.concat(tarife, keys=range(len(tarife)), names=["tarif"]).reset_index("tarif").reset_index(drop=True)
    zeilen["jahr"] = zeilen.groupby(["tarif", "jahr"]).ngroup()
    k, G = kopfschaeden.randsummen(zeilen.bestand, zeilen.rest, zeilen.alter, zeilen.jahr)
    schluss = profil.schlussalter(zeilen, mindestbesetzung)
    return profil.ausgleich(k, profil.gewichte(zeilen, G, ages), schluss, steigerung)


def gruppen_nach_vorgabe(zeilen: pd.DataFrame, mindestbestand: pd.Series) -> pd.DataFrame:
    """The five-year groups with last year's bestand, the minimum size given for their first age, and the ratio."""
    L_min = mindestbestand.iloc[::GRUPPENBREITE]
    if (L_min <= 0).any():
        raise InputError("mindestbestand must be above 0 at every age. Correct the value.")
    L = zeilen[zeilen.jahr == zeilen.jahr.max()].groupby("alter").bestand.sum()
    rows = [(x, min(x + GRUPPENBREITE - 1, mindestbestand.index[-1]), size) for x, size in L_min.items()]
    gruppen = pd.DataFrame(rows, columns=["von", "bis", "mindestbestand"])
    gruppen["bestand"] = [L.loc[von:bis].sum() for von, bis, _ in rows]
    return gruppen.assign(anteil=gruppen.bestand / gruppen.mindestbestand)


def eigengewicht(gruppen: pd.DataFrame, ages: pd.Index) -> pd.Series:
    """z_x: the share of its minimum size that an age's group has, at most 1; 0 where that is not known."""
    z = pd.Series(0.0, ages)
    for von, bis, anteil in gruppen[["von", "bis", "anteil"]].dropna().itertuples(index=False):
        z.loc[von:bis] = min(anteil, 1.0)
    return z


def mischung(eigen: pd.Series, fremd: pd.Series, z: pd.Series, g: pd.Series) -> pd.Series:
    """z·eigen + (1 − z)·fremd, with `fremd` and the result each scaled to the own total claims (2.2, 3.6)."""
    return profil.summentreu(z * eigen + (1 - z) * profil.summentreu(fremd, eigen, g), eigen, g)


def mit_tafel(gemeinsam: profil.Ausgleich, tafel: pd.Series, z: pd.Series, g: pd.Series) -> pd.Series:
    """Other tariffs and an external table as one support (3.5).

    At the ages that the tariffs have observed, they weigh z and the table the rest. At the others, the table gives the
    shape, and joins the nearest observed age without a step.
    """
    k = mischung(gemeinsam.k, tafel, z, g).loc[list(gemeinsam.alter)]
    anschluss = (k / tafel.where(tafel > 0)).ffill().bfill()
    if anschluss.hasnans:
        raise InputError("externe_tafel is 0 at every age that the stuetztarife have observed. Choose another.")
    return k.combine_first(anschluss * tafel)
