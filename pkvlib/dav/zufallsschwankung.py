"""The effect of chance on the minimum size and on the trigger. This goes beyond the DAV's Hinweis of 2023.

The simulations draw how often each size class of claims occurs, not which person. Their cost therefore hardly grows
with the portfolio. A size class is about 15 % wide and keeps the mean and the mean square of its claims.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pkvlib.dav import mindestbestand
from pkvlib.kvav.ausloesender_faktor import trend
from pkvlib.model import InputError

Array = NDArray[np.float64]

NIVEAU = 0.95  # of the bootstrap interval
GROESSTE = 25  # the claims from which the tail index is estimated
HOECHSTER_TAILINDEX = 0.5  # from which a Pareto law has no variance
SCHWERER_TAILINDEX = 0.25  # from which it has no fourth moment, so that its variance is estimated erratically
WENIGSTE_SCHAEDEN = 300  # for an interval; see benchmarks/intervalle_mindestbestand.py
HOECHSTE_UNSICHERHEIT = 1.25  # of a swing that is given without a warning; see the same study
_ZIEHUNGEN = range(200, 100_001)
_BREITE = math.log(1.15)
_SEED = 2023


def _groessenklasse(values: Array, scale: float) -> NDArray[np.intp]:
    """The number of each value's size class, counted from 0. The classes widen with the distance from zero."""
    steps = np.arcsinh(values / scale) / _BREITE
    classes = np.rint(steps, out=steps).astype(np.intp)
    return classes - classes.min()


def verdichtung(einzelschaeden: pd.DataFrame, kappung: float | None = None) -> pd.DataFrame:
    """Condenses the claims of the last three years to a row for each jahr, klasse (of ages) and size class.

    A row has the number of persons (personen), how many of them have claims (schaeden), and the mean and mean square
    of their claims (mittel, quadratmittel).
    """
    recent = einzelschaeden.jahr.to_numpy() > einzelschaeden.jahr.max() - mindestbestand.JAHRE
    rows = einzelschaeden.loc[recent, ["jahr", "alter", "schaden"]]
    momente = mindestbestand.momente(rows, kappung)
    klasse, first = mindestbestand.klassen(momente), momente.jahr.min()
    lookup = np.zeros((mindestbestand.JAHRE, momente.alter.max() + 1), dtype=np.intp)
    lookup[momente.jahr - first, momente.alter] = klasse

    S = np.minimum(rows.schaden.to_numpy(float), kappung or np.inf)
    size = _groessenklasse(S, S.mean())
    width = size.max() + 1
    cell = lookup[rows.jahr.to_numpy() - first, rows.alter.to_numpy()] * width + size
    n = np.bincount(cell)
    held = np.flatnonzero(n)
    return pd.DataFrame(
        {
            "jahr": momente.jahr.groupby(klasse).first().to_numpy()[held // width],
            "klasse": held // width,
            "personen": n[held],
            "schaeden": np.bincount(cell[S > 0], minlength=len(n))[held],
            "mittel": np.bincount(cell, S)[held] / n[held],
            "quadratmittel": np.bincount(cell, S * S)[held] / n[held],
        }
    )


@dataclass(frozen=True)
class Grossschaeden:
    """The upper end of the claims of the last three years, continued as a Pareto law up to the cap."""

    schaeden: int  # how many yearly claims are above 0
    groesster: float
    altersmittel: float  # at the age of the largest
    tailindex: float  # the share of claims above x falls as x^(−1/tailindex)
    kappung: float | None

    @property
    def traegt(self) -> bool:
        """Whether the claims are many enough, and their tail light enough, for an interval of ω."""
        return self.schaeden >= WENIGSTE_SCHAEDEN and self.tailindex < HOECHSTER_TAILINDEX


def grossschaeden(verdichtung: pd.DataFrame, kappung: float | None = None) -> Grossschaeden:
    """Hill's estimate of the tail index: the mean logarithm of the largest claims over the next one."""
    positive = verdichtung[verdichtung.mittel > 0]
    top = positive.nlargest(GROESSTE + 1, "mittel")
    S = np.repeat(top.mittel.to_numpy(), top.schaeden.clip(upper=GROESSTE + 1))[: GROESSTE + 1]
    peers = verdichtung[verdichtung.klasse == top.klasse.iloc[0]]
    mittel = float(np.average(peers.mittel, weights=peers.personen))
    tailindex = float(np.log(S / S[-1]).sum() / max(len(S) - 1, 1))
    return Grossschaeden(int(verdichtung.schaeden.sum()), float(S[0]), mittel, tailindex, kappung)


def _unbeobachtet(tail: Grossschaeden | None, ziehungen: int) -> tuple[Array, Array]:
    """For each draw, what claims beyond the largest add to the sum of the claims and to their squared deviations.

    Of any continuous law, n observations leave a share of about 1/n above their largest: one more claim on average.
    Its weight is χ² with one degree of freedom, so that many draws stay close to the data and a few go far beyond.
    """
    if tail is None:
        return np.zeros(ziehungen), np.zeros(ziehungen)
    random = np.random.default_rng(_SEED + 1)
    anzahl, exponent = random.chisquare(1, ziehungen), random.exponential(size=ziehungen)
    hoehe = np.minimum(tail.groesster * np.exp(tail.tailindex * exponent), tail.kappung or np.inf) - tail.altersmittel
    return anzahl * hoehe, anzahl * hoehe**2


def gezogene_koeffizienten(verdichtung: pd.DataFrame, ziehungen: int, tail: Grossschaeden | None = None) -> Array:
    """ω of portfolios drawn with replacement within each year and age. A drawn year without claims does not count.

    With `tail`, the draws also hold claims larger than any observed. Without them, heavy tails give too low an ω.
    """
    if ziehungen not in _ZIEHUNGEN:
        raise InputError(f"ziehungen must lie between {_ZIEHUNGEN[0]} and {_ZIEHUNGEN[-1]}. Correct the value.")
    random, omega_t = np.random.default_rng(_SEED), {}
    unbeobachtet = _unbeobachtet(tail, ziehungen)
    for jahr, year in verdichtung.groupby("jahr"):
        schaden, varianz = (each * year.personen.sum() / verdichtung.personen.sum() for each in unbeobachtet)
        table = year[["personen", "mittel", "quadratmittel"]].to_numpy(float)
        for rows in year.groupby("klasse").indices.values():
            L = table[rows, 0].sum()
            total, squares = (random.multinomial(int(L), table[rows, 0] / L, ziehungen) @ table[rows, 1:]).T
            schaden += total
            # One L/(L − 1) is that of s²; the other undoes the bootstrap's own loss of variance.
            varianz += np.maximum(squares - total**2 / L, 0) * (L / (L - 1)) ** 2
        omega_t[jahr] = np.sqrt(year.personen.sum() * varianz) / np.where(schaden > 0, schaden, np.nan)
    return pd.DataFrame(omega_t).mean(axis=1).dropna().to_numpy()


def intervall(omegas: Array, alpha: float, delta: float) -> tuple[int, int]:
    """The bounds of the minimum size's percentile interval. Each is at least one person."""
    low, high = np.quantile(omegas, [(1 - NIVEAU) / 2, (1 + NIVEAU) / 2])
    unten, oben = (max(mindestbestand.mindestbestand(omega, alpha, delta), 1) for omega in (low, high))
    return unten, oben


def unsicherheit_der_schwankung(mindestbestand: int, oben: int) -> float:
    """How many times as wide every swing is if the upper bound is the true minimum size: both grow with ω, L as ω²."""
    return math.sqrt(oben / max(mindestbestand, 1))


def unsicher(tail: Grossschaeden, mindestbestand: int, oben: int) -> bool:
    """Whether the swings may be much wider than calculated: by the interval's width, or by an uncapped heavy tail."""
    schwer = tail.kappung is None and tail.tailindex >= SCHWERER_TAILINDEX
    return schwer or unsicherheit_der_schwankung(mindestbestand, oben) > HOECHSTE_UNSICHERHEIT


def _residuen(verdichtung: pd.DataFrame) -> tuple[Array, Array]:
    """A person's deviation from the mean of the age, scaled to mean 0 and variance 1: values and probabilities."""
    n, klasse = verdichtung.personen.to_numpy(float), verdichtung.klasse.to_numpy()
    mittel, t = verdichtung.mittel.to_numpy(), (verdichtung.jahr - verdichtung.jahr.min()).to_numpy()
    L = np.bincount(klasse, n)[klasse]
    residuum = (mittel - np.bincount(klasse, n * mittel)[klasse] / L) * np.sqrt(L / (L - 1))
    residuum /= np.bincount(t, n * mittel)[t] / np.bincount(t, n)[t]  # takes out the years' trend in costs
    if (spread := math.sqrt(n @ residuum**2 / n.sum())) < 1e-9:
        return np.array([-1.0, 1.0]), np.array([0.5, 0.5])  # claims so alike that each age fills one size class
    size = np.unique(_groessenklasse(residuum, spread), return_inverse=True)[1]
    weight = np.bincount(size, n)
    z, p = np.bincount(size, n * residuum) / weight, weight / n.sum()
    return z / math.sqrt(p @ z**2), p


def normalprobe(verdichtung: pd.DataFrame, omega: float, bestand: int, alpha: float) -> dict[str, float | bool]:
    """Compares the Grundkopfschaden of drawn portfolios of one size with the swing that the normal law gives.

    `unten` and `oben` are the drawn quantiles α/2 and 1 − α/2 of its relative deviation; `darunter` and `darueber` the
    shares of portfolios beyond the swing. The approximation holds (`traegt`) if both are within half of α/2 of α/2.
    """
    z, p = _residuen(verdichtung)
    draws = min(math.ceil(1000 / alpha), 200_000)
    abweichung = omega * (np.random.default_rng(_SEED).multinomial(bestand, p, draws) @ z) / bestand
    abweichung = abweichung.clip(min=-1)  # a handful of persons may draw the deviations of costlier ages
    swing = mindestbestand.schwankung(omega, bestand, alpha)
    unten, oben = np.quantile(abweichung, [alpha / 2, 1 - alpha / 2])
    tails = {"darunter": float(np.mean(abweichung < -swing)), "darueber": float(np.mean(abweichung > swing))}
    traegt = all(abs(share - alpha / 2) <= alpha / 4 for share in tails.values())
    return {"bestand": bestand, "schwankung": swing, "unten": unten, "oben": oben, **tails, "traegt": traegt}


def trendrauschen() -> float:
    """The standard deviation of Ḡ (Anlage 2 B KVAV) over that of one year: the length of its weights (−7, 2, 11)/6.

    >>> round(trendrauschen(), 3)
    2.198
    """
    return math.hypot(*(trend(pd.Series(year), 4) for year in np.eye(3)))


def anspringwahrscheinlichkeit(omega: float, bestand: float, schwelle: float) -> float:
    """The probability that the trigger trips although the bases are right, if the years are independent and normal."""
    return 2 * NormalDist().cdf(-schwelle * math.sqrt(bestand) / (trendrauschen() * omega))
