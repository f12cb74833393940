"""The values by age on which an insured person's reserve and premium rest, and the link between the two.

Beyond Anlage 1 B KVAV as it is printed, they cover the two variants that it allows: values interpolated to a day, and
the cost system of § 8(4) Satz 4.
"""

from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pkvlib.kvav import praemien, umstufung
from pkvlib.kvav.bestand import Bestand
from pkvlib.kvav.umstufung import Array
from pkvlib.model import Bases, Tariff
from pkvlib.model.bases import age_index


def jahresanteil(tag: Any) -> Any:
    """The part of its year that has passed when a day begins, each month being a twelfth. Takes arrays too.

    >>> float(jahresanteil("2027-04-16"))
    0.2916666666666667
    """
    day = np.asarray(tag, dtype="datetime64[D]")
    month = day.astype("datetime64[M]")
    first, following = month.astype("datetime64[D]"), (month + np.timedelta64(1, "M")).astype("datetime64[D]")
    return (month.astype(np.int64) % 12 + (day - first) / (following - first)) / 12


def kostensatz(g: Bases) -> pd.Series:
    """κ of § 8(4) Satz 4: the relative loadings but those for Basistarif and Standardtarif; all of a lump sum."""
    if "zuschlag_relativ" not in g.parts:
        return g.zuschlag_relativ
    kinds = g.parts["zuschlag_relativ"].items()
    return sum((part for kind, part in kinds if kind not in ("basistarif", "standardtarif")), 0 * g.zuschlag_relativ)


@dataclass(frozen=True)
class Rechenwerte:
    """Series over a unit's ages, per unit of benefit. Someone past the bases' last age is valued at it."""

    rentenbarwert: pd.Series  # a_u
    leistungsbarwert: pd.Series  # A_u
    zuschlagssatz: pd.Series  # Δ
    zuschlag_absolut: pd.Series  # γ
    bruttopraemie: pd.Series  # B_u of new business, always at a whole age
    kostensatz: pd.Series | None = None  # κ, under § 8(4) Satz 4

    @classmethod
    def aus(cls, g: Bases, alter: range, jahre: float = 0.0, kostensystem: bool = False) -> Self:
        """With `jahre`, a and A are those at the age u + `jahre`, interpolated; the loadings stay those of u."""
        index, staffel = age_index(alter), praemien.praemienstaffel(g)

        def bei(series: pd.Series, spaeter: float = 0.0) -> pd.Series:
            return pd.Series(np.interp(index + (0.0 if g.risikobeitrag else spaeter), series.index, series), index)

        return cls(
            bei(staffel.rentenbarwert, jahre),
            bei(staffel.leistungsbarwert, jahre),
            bei(praemien.zuschlagssatz(g)),
            bei(g.zuschlag_absolut),
            bei(staffel.bruttopraemie),
            bei(kostensatz(g)) if kostensystem and not g.risikobeitrag else None,
        )

    @classmethod
    def des_tarifs(cls, tarif: Tariff, grundlagen: Bases) -> Self:
        """The values at all ages of the bases, in the tariff's cost system."""
        return cls.aus(grundlagen, grundlagen.ages, kostensystem=bool(tarif.kosten_auf_eintrittspraemie))

    @cached_property
    def beitragsbarwert(self) -> pd.Series:
        """f_u = a_u·(1 − Δ)."""
        return self.rentenbarwert * (1 - self.zuschlagssatz)

    @cached_property
    def bedarf(self) -> pd.Series:
        """N_u = A_u + γ·a_u, which is (f_u − α_u)·B_u."""
        return self.leistungsbarwert + self.zuschlag_absolut * self.rentenbarwert

    def mit_zuschlaegen(self, alter: ArrayLike) -> Self:
        """The same present values, with the loadings of another age for each age."""
        index = self.rentenbarwert.index
        loadings = {name: getattr(self, name) for name in ("zuschlagssatz", "zuschlag_absolut", "kostensatz")}
        ages = np.maximum(alter, index[0])
        moved = {name: umstufung.im_alter(each, ages) for name, each in loadings.items() if each is not None}
        return replace(self, **{name: pd.Series(values, index) for name, values in moved.items()})

    def stufenalter(self) -> list[int]:
        """The ages whose loadings differ from those of the age before."""
        steps = (self.zuschlagssatz.diff().abs() > 1e-12) | (self.zuschlag_absolut.diff().abs() > 1e-9)
        return steps.index[steps].tolist()

    def tarifpraemie(self, v: Bestand) -> Array:
        """s·B_u: what a new entrant of the same age pays for the same cover."""
        return v.umfang * v.je_vertrag(self.bruttopraemie)

    def eintrittspraemie(self, v: Bestand) -> Array:
        """s·B_x at the original entry age, which is not below the unit's first."""
        return v.umfang * umstufung.im_alter(self.bruttopraemie, np.maximum(v.eintrittsalter, v.ages[0]))

    def ersparte_kosten(self, v: Bestand, B: Array) -> Array | float:
        """κ·max(0, B − s·B_x): the loadings that § 8(4) Satz 4 does not charge, per year."""
        if self.kostensatz is None:
            return 0.0
        return v.je_vertrag(self.kostensatz) * np.maximum(B - self.eintrittspraemie(v), 0.0)

    def rueckstellung(self, v: Bestand, B: Array) -> Array:
        """V_u of contracts that pay B a year."""
        return reduce(np.minimum, [umstufung.angerechnete_rueckstellung(N, f, B) for N, f in self._geraden(v)])

    def praemie(self, v: Bestand, V: Array, B_alt: Any = 0.0, einmalkosten: Array | float = 0.0) -> Array:
        """The annual premium of contracts that bring the reserve V; with one-off costs on its rise over `B_alt`."""
        return reduce(np.minimum, [umstufung.neue_praemie(N, f, V, B_alt, einmalkosten) for N, f in self._geraden(v)])

    def preis(self, v: Bestand, b: Array, b_gesenkt: Array) -> Array:
        """The single premium that lowers a monthly premium for good: 12·(b − b_gesenkt)·f_u."""
        preis = 12 * (b - b_gesenkt) * v.je_vertrag(self.beitragsbarwert)
        if self.kostensatz is None:
            return preis
        entgangen = self.ersparte_kosten(v, 12 * b) - self.ersparte_kosten(v, 12 * b_gesenkt)
        return preis + entgangen * v.je_vertrag(self.rentenbarwert)

    def _geraden(self, v: Bestand) -> list[tuple[Array, Array]]:
        """V = N − f·B is a line in B. Under § 8(4) Satz 4 a second, steeper one takes over from B = s·B_x."""
        N, f = v.umfang * v.je_vertrag(self.bedarf), v.je_vertrag(self.beitragsbarwert)
        if self.kostensatz is None:
            return [(N, f)]
        kosten = v.je_vertrag(self.kostensatz) * v.je_vertrag(self.rentenbarwert)
        return [(N, f), (N + kosten * self.eintrittspraemie(v), f + kosten)]


def vorhandene_rueckstellung(bestand: Bestand, tarif: Tariff, grundlagen: Bases) -> Array:
    """Each contract's V_u in its own tariff, from the premium paid now (Anlage 1 B). A risk premium builds none."""
    if grundlagen.risikobeitrag:
        return np.zeros(len(bestand))
    versichert = bestand.versichert_in(tarif, grundlagen, bestand.umfang)
    return Rechenwerte.des_tarifs(tarif, grundlagen).rueckstellung(versichert, 12 * bestand.monatsbeitrag)
