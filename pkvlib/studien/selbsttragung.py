"""Which bills an insured does best to bear for the sake of a refund (Riedel, sections 3.2 and 3.3, and appendix).

Arrays have a row for each age from entry to ω, and a column for each class.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from pkvlib.kvav import praemien
from pkvlib.model import Bases, InputError
from pkvlib.studien.rechnungen import Array, Exponential, Verteilung

LETZTE_ERHOEHUNG = 65  # section 3.3: after this age the surcharge of § 149 VAG absorbs the rises
_EXPONENTIAL = Exponential()
_DOUBLINGS = 12  # a fixed point is sought up to 2¹² net premiums
_RESIDUAL = 1e-7  # of the net premium


class NoFixedPoint(InputError):
    """No premium pays for exactly the refunds that it causes."""


@dataclass(frozen=True)
class System:
    """The monthly premiums refunded in class 1, 2, …, and the classes that a claim costs; None for all."""

    name: str
    monate: Sequence[float]
    rueckstufung: int | None = None

    @property
    def r(self) -> Array:
        return np.array([0, *self.monate], dtype=float)

    @property
    def aufstieg(self) -> NDArray[np.intp]:
        """c⁺: the class after a year without a claim."""
        return np.minimum(np.arange(len(self.r)) + 1, len(self.monate))

    @property
    def abstieg(self) -> NDArray[np.intp]:
        """c⁻: the class after a claim."""
        return np.maximum(np.arange(len(self.r)) - (self.rueckstufung or len(self.monate)), 0)


@dataclass(frozen=True)
class Variante:
    name: str
    kopfschadensteigerung: float
    diskont: float
    schadenwahrscheinlichkeit: float


@dataclass(frozen=True)
class Modell:
    """One entrant under one variant."""

    variante: Variante
    alter: range
    nettopraemie: float
    erhoehung: Array  # P_x less the first premium
    m: Array  # the mean of a year's bills, if there are any
    p: float  # the probability that there are
    verteilung: Verteilung
    phi: Array  # the insured's discount, with mortality
    bestand: Array  # l_x/Σl: the ages of a portfolio with the same intake every year
    gewicht: Array  # D_x/(D·a) at entry: turns payments into a level yearly amount on the insurer's bases


def modell(
    g: Bases,
    eintrittsalter: int,
    variante: Variante,
    verteilung: Verteilung = _EXPONENTIAL,
    kopfschadentreu: bool = False,
) -> Modell:
    """An entrant's premiums, bills and discount factors by age, under one variant.

    The study takes m_x = K_x·(1 + g)ⁿ. `kopfschadentreu` divides by p, so that the Kopfschaden is expected.
    """
    alter, p = range(eintrittsalter, g.endalter + 1), variante.schadenwahrscheinlichkeit
    a, A, d, K, q = (
        series.to_numpy()[g.ages.index(eintrittsalter) :]
        for series in (
            praemien.rentenbarwert(g),
            praemien.leistungsbarwert(g),
            praemien.ausscheidefaktor(g),
            g.kopfschaeden,
            g.sterbetafel,
        )
    )
    n = np.arange(len(alter))
    niveau = (1 + variante.kopfschadensteigerung) ** n
    erhoehung = np.cumsum(np.diff(niveau, prepend=1) * A / a * (eintrittsalter + n <= LETZTE_ERHOEHUNG))
    if (A[0] / a[0] + erhoehung <= 0).any():
        raise InputError(
            f"varianten.{variante.name}: from entry at {eintrittsalter} the premium does not stay above 0. "
            "Raise kopfschadensteigerung, or choose an eintrittsalter with claims ahead."
        )
    D = np.cumprod([1, *d[:-1]])
    lebende = D * (1 + g.rechnungszins) ** n
    return Modell(
        variante,
        alter,
        nettopraemie=float(A[0] / a[0]),
        erhoehung=erhoehung,
        m=np.maximum(K * niveau / (p if kopfschadentreu else 1), 1e-12),  # thresholds are divided by it
        p=p,
        verteilung=verteilung,
        phi=(1 - q) / (1 + variante.diskont),
        bestand=lebende / lebende.sum(),
        gewicht=D / a[0],
    )


@dataclass(frozen=True)
class Strategie:
    """The best thresholds at one premium, and what follows from them."""

    modell: Modell
    system: System
    P: Array
    R: Array
    ST: Array
    W: Array

    @property
    def praemie(self) -> float:
        return float(self.P[0])

    @property
    def belastung(self) -> float:
        """The expected present value of the burden: W at entry, in class 0."""
        return float(self.W[0, 0])

    @cached_property
    def anteil(self) -> Array:
        """π_x(c): the share of each class among those still insured."""
        frei = 1 - self.modell.p * (1 - self.modell.verteilung.anteil_bis(self.ST / self.modell.m[:, None]))
        eins = np.eye(len(self.system.r))
        uebergang = frei[..., None] * eins[self.system.aufstieg] + (1 - frei[..., None]) * eins[self.system.abstieg]
        anteil = [eins[0]]
        for matrix in uebergang[:-1]:
            anteil.append(anteil[-1] @ matrix)
        return np.array(anteil)

    @property
    def rueckerstattung(self) -> Array:
        """The refund expected at each age."""
        return (self.anteil * self.R).sum(axis=1)

    @property
    def selbst_getragen(self) -> Array:
        """The bills expected to be borne at each age: E[S; S ≤ ST] = E[min(S, ST)] − ST·P(S > ST)."""
        m, Z = self.modell.m, self.modell.verteilung
        t = self.ST / m[:, None]
        return self.modell.p * m * (self.anteil * (Z.begrenzt(t) - t * (1 - Z.anteil_bis(t)))).sum(axis=1)


def optimum(modell: Modell, system: System, praemie: float | None = None) -> Strategie:
    """The best thresholds at a first premium, by default the net premium. They are found backwards from ω:

        ST_x(c) = φ·(W_{x+1}(c⁻) − W_{x+1}(c⁺))
        W_x(c) = P_x − R_x(c) + φ·W_{x+1}(c⁺) + E[min(S_x, ST_x(c))]

    Where a scale falls, rising a class can be a loss. Then every bill is handed in, and the threshold is 0.
    """
    P = (modell.nettopraemie if praemie is None else praemie) + modell.erhoehung
    R = np.outer([0, *P[:-1]], system.r / 12)
    auf, ab, begrenzt = system.aufstieg, system.abstieg, modell.verteilung.begrenzt
    ST, W = np.empty_like(R), P[:, None] - R
    danach = np.zeros(len(auf))
    for n in reversed(range(len(P))):
        barwert, m = modell.phi[n] * danach, modell.m[n]
        ST[n] = barwert[ab] - barwert[auf]
        W[n] += barwert[auf] + modell.p * m * begrenzt(ST[n] / m)
        danach = W[n]
    return Strategie(modell, system, P, R, np.maximum(ST, 0), W)


def jahreskosten(strategie: Strategie, mit_ersparnis: bool = True) -> float:
    """The level yearly cost PV(refunds − bills borne)/a to the insurer; without `mit_ersparnis`, of refunds alone."""
    return float(strategie.modell.gewicht @ (strategie.rueckerstattung - mit_ersparnis * strategie.selbst_getragen))


def fixpunkt(
    modell: Modell, system: System, praemie: Callable[[float], float], mit_ersparnis: bool = True
) -> Strategie:
    """The optimum at the premium P = praemie(yearly cost of the system at P)."""
    from scipy.optimize import brentq

    strategie = cache(lambda P: optimum(modell, system, P))

    def fehlbetrag(P: float) -> float:
        return praemie(jahreskosten(strategie(P), mit_ersparnis)) - P

    unten, oben = 0.0, praemie(0.0)
    toleranz = _RESIDUAL * oben
    for _ in range(_DOUBLINGS):
        if fehlbetrag(oben) <= 0:
            break
        unten, oben = oben, 2 * oben
    if fehlbetrag(unten) > 0 >= fehlbetrag(oben):
        P = brentq(fehlbetrag, unten, oben, xtol=toleranz / 100, disp=False)
        if abs(fehlbetrag(P)) <= toleranz:
            return strategie(P)
    raise NoFixedPoint(
        f"systeme.{system.name}, variant {modell.variante.name}, entry at {modell.alter[0]}: no premium pays for "
        "exactly the refunds that it causes; the fixed point is not reached. Lower the scale, or with few "
        "einzelschaeden set rechnungen: exponentiell."
    )


def antizipiert(modell: Modell, system: System) -> Strategie:
    """The optimum at the premium P = P_net + PV(refunds − bills borne)/a (section 3.3, Tabelle 1)."""
    return fixpunkt(modell, system, lambda kosten: modell.nettopraemie + kosten)
