"""The size from which a portfolio can be priced on its own claims.

DAV, "Kalkulation und Bestandsgröße in der privaten Krankenversicherung" (Hinweis, 2023): chapters 2 and 5, Anhang 1.
`einzelschaeden` has a row for each person and year, with the columns jahr, alter and schaden.
"""

import math
from collections.abc import Collection, Iterable
from statistics import NormalDist

import numpy as np
import pandas as pd

from pkvlib.kvav.kopfschaeden import fortschreibung
from pkvlib.model import InputError
from pkvlib.model.bases import spans_text

ALPHA = 0.05
DELTA = 0.05  # chapter 3
JAHRE = 3  # over which the coefficient is averaged, section 2.1
GRUPPENBREITE = 5  # section 2.2
ANTEIL_GESTUETZT = 0.05  # Anhang 1
ANTEIL_UEBERFUEHRUNG = 0.01  # Anhang 1
UNTERSCHRITTEN = ("gestuetzt", "fixiert", "ueberfuehrung")  # the classes of Anhang 1 below the minimum size
KLEINSTE_STICHPROBE = 30  # persons in a year; section 2.2 asks for a least sample, but names none
WENIGSTE_LEISTUNGSFREIE = 0.01  # of a year's rows; with fewer, the persons without claims seem to be left out
TOLERANZ = 0.05  # by which single claims may miss the statistics, beside the chance of a sample
_KLEINSTES_DELTA = 0.001  # keeps the portfolios that are drawn countable


def momente(
    einzelschaeden: pd.DataFrame, kappung: float | None = None, gewicht: pd.Series | None = None
) -> pd.DataFrame:
    """For each jahr and alter: the persons (bestand), their capped claims (schaden), and Σ (S_i − m_x)² (quadrate).

    With `gewicht`, each row stands for so many insured in these sums, and the column zeilen counts the rows.
    """
    if kappung is not None and kappung <= 0:
        raise InputError("kappung must be above 0. Leave it out if claims are not to be capped.")
    jahr, alter = einzelschaeden.jahr.to_numpy(), einzelschaeden.alter.to_numpy()
    first, width = int(jahr.min()), int(alter.max()) + 1
    cell = (jahr.astype(np.intp) - first) * width + alter
    S = np.minimum(einzelschaeden.schaden.to_numpy(float), kappung or np.inf)
    w = None if gewicht is None else gewicht.to_numpy(float)
    L, total = np.bincount(cell, w), np.bincount(cell, S if w is None else w * S)
    S -= (total / np.where(L > 0, L, 1))[cell]
    squares = np.bincount(cell, np.square(S, out=S) if w is None else w * S**2)
    held = np.flatnonzero(L)
    columns = {"bestand": L[held], "schaden": total[held], "quadrate": squares[held]}
    if w is not None:
        columns["zeilen"] = np.bincount(cell)[held]
    return pd.DataFrame({"jahr": first + held // width, "alter": held % width, **columns})


def _zeilen(momente: pd.DataFrame) -> pd.Series:
    return momente["zeilen" if "zeilen" in momente else "bestand"]


def abweichende_jahre(einzelschaeden: pd.DataFrame, bestand: pd.Series, schaden: pd.Series) -> list[int]:
    """The years whose rows are neither all the insured of the statistics nor a fair sample of them.

    `bestand` and `schaden` are the statistics' sums by year. The rows' mean may miss their claims per head by
    `TOLERANZ`, or by three standard errors of a sample. Rows beyond `bestand` are persons insured for part of the year.

    >>> zeilen = pd.DataFrame({"jahr": 2025, "schaden": [0] + [100] * 49})
    >>> [abweichende_jahre(zeilen, pd.Series({2025: 500}), pd.Series({2025: S})) for S in (49_000, 4_900)]
    [[], [2025]]
    """
    zeilen = einzelschaeden.groupby("jahr").schaden.agg(["size", "mean", "std"])
    zeilen = zeilen[zeilen.index.isin(bestand.index)]
    n, m = zeilen["size"], zeilen["mean"]
    L = bestand[zeilen.index].clip(lower=n)
    erwartet = schaden[zeilen.index] / L
    fehler = (zeilen["std"] / m).fillna(0) * ((1 - n / L) / n) ** 0.5 * m.clip(lower=erwartet)
    return zeilen.index[(m - erwartet).abs() > (3 * fehler).clip(lower=TOLERANZ * erwartet) + 1e-9].tolist()


def ohne_leistungsfreie(einzelschaeden: pd.DataFrame) -> list[int]:
    """Those of the last three years in which hardly a row is without a claim."""
    anteil = (einzelschaeden.schaden == 0).groupby(einzelschaeden.jahr).mean().tail(JAHRE)
    return anteil.index[anteil < WENIGSTE_LEISTUNGSFREIE].tolist()


def klassen(momente: pd.DataFrame) -> pd.Series:
    """Numbers the classes in which a variance is estimated: the ages of each year, but none with only one person.

    A lone person joins the next older age that has anyone, and the oldest of a year joins the class below.
    """
    years, numbers = momente.jahr.tolist(), []
    number, persons = -1, 0
    for n, L in enumerate(_zeilen(momente).tolist()):
        youngest, oldest = n == 0 or years[n - 1] != years[n], n + 1 == len(years) or years[n + 1] != years[n]
        if youngest or (persons > 1 and not (oldest and L == 1)):
            number, persons = number + 1, 0
        persons += L
        numbers.append(number)
    return pd.Series(numbers, index=momente.index, name="klasse")


def variationskoeffizient(momente: pd.DataFrame) -> pd.Series:
    """ω_t = √L_t · √(Σ L_x s²_x) / Σ L_x m_x (section 2.1); missing for a year without claims or with one person."""
    klasse = klassen(momente).to_numpy()
    L_x, S_x = momente.bestand.to_numpy(float), momente.schaden.to_numpy(float)
    n_x = _zeilen(momente).to_numpy(float)
    L, n = np.bincount(klasse, L_x)[klasse], np.bincount(klasse, n_x)[klasse]
    m = np.bincount(klasse, S_x)[klasse] / L
    varianz = (momente.quadrate.to_numpy() + L_x * (S_x / L_x - m) ** 2) * n / np.maximum(n - 1, 1)
    years, t = np.unique(momente.jahr, return_inverse=True)
    n_t, L_t, S_t, varianz_t = (np.bincount(t, each) for each in (n_x, L_x, S_x, varianz))
    omega = np.sqrt(L_t * varianz_t) / np.where((n_t > 1) & (S_t > 0), S_t, np.nan)
    omega[omega < 1e-9] = 0.0  # equal claims, but for rounding
    return pd.Series(omega, index=pd.Index(years, name="jahr"), name="variationskoeffizient")


def mittlerer_koeffizient(omega_t: pd.Series) -> float:
    """ω: the mean of the last three years, or of as many as there are (section 2.1)."""
    last = omega_t.tail(JAHRE)
    if not (last > 0).all():
        raise InputError(
            f"The einzelschaeden of {spans_text(last.index[~(last > 0)])} give no coefficient of variation. It needs "
            "at least two persons, claims above 0 in total, and claims that differ. Check the data and kappung."
        )
    return float(last.mean())


def quantil(alpha: float) -> float:
    """Φ⁻¹(1 − α/2)."""
    if not 0 < alpha < 1:
        raise InputError("alpha must lie above 0 and below 100 %. Correct the value.")
    return -NormalDist().inv_cdf(alpha / 2)


def mindestbestand(omega: float, alpha: float = ALPHA, delta: float = DELTA) -> int:
    """L_min = ⌈(Φ⁻¹(1 − α/2)·ω/δ)²⌉ (section 2.1).

    >>> mindestbestand(2.0)
    6147
    """
    if delta < _KLEINSTES_DELTA:
        raise InputError(f"delta must be at least {100 * _KLEINSTES_DELTA:g} %. Correct the value.")
    return math.ceil((quantil(alpha) * omega / delta) ** 2)


def schwankung(omega: float, bestand: float, alpha: float = ALPHA) -> float:
    """The share by which the Grundkopfschaden of so many persons swings at most, with probability 1 − α (chapter 5)."""
    return quantil(alpha) * omega / math.sqrt(bestand)


def schwankung_bei_anteil(anteil: float, delta: float = DELTA) -> float:
    """δ/√anteil: the swing of a portfolio that has this share of the minimum size (chapter 5)."""
    return delta / math.sqrt(anteil)


def stufe(anteil: float) -> str:
    """The class in Anhang 1 of a portfolio that has this share of the minimum size."""
    if anteil >= 1:
        return "ausreichend"
    if anteil >= ANTEIL_GESTUETZT:
        return "gestuetzt"
    return "fixiert" if anteil > ANTEIL_UEBERFUEHRUNG else "ueberfuehrung"


def erwarteter_anteil(anteile: pd.Series) -> float:
    """The share of the minimum size two years on, on the line through the last three yearly shares."""
    return round(fortschreibung(anteile.tail(JAHRE), anteile.index[-1] + 2), 12)


def dauerhaft(anteile: pd.Series, stufen: Collection[str] = UNTERSCHRITTEN) -> bool | None:
    """Whether a shortfall is expected to last (3.1 no. 1, 4.1 step 2, Anhang 1); None if the years leave it open.

    `anteile` are the yearly shares of the minimum size, and a shortfall is a last share in one of `stufen`. It lasts if
    the line of three years stays there. It passes if both the line and the last year's change end it in two years.

    >>> verlaeufe = [1.0, 0.2, 0.02], [0.3, 0.6, 0.9], [0.2, 0.96, 0.7]
    >>> [dauerhaft(pd.Series(each, [2023, 2024, 2025])) for each in verlaeufe]
    [True, False, None]
    """
    if stufe(anteile.iloc[-1]) not in stufen:
        return False
    if len(anteile) < JAHRE:
        return None
    if stufe(erwarteter_anteil(anteile)) in stufen:
        return True
    zuwachs = (anteile.iloc[-1] - anteile.iloc[-2]) / (anteile.index[-1] - anteile.index[-2])
    return None if stufe(round(anteile.iloc[-1] + 2 * zuwachs, 12)) in stufen else False


def altersgruppen(
    momente: pd.DataFrame, ages: range, alpha: float = ALPHA, delta: float = DELTA, stichprobe: int = 2
) -> pd.DataFrame:
    """The minimum size by five-year groups, counted from the first of `ages` (section 2.2).

    The columns are von, bis, bestand (last year), variationskoeffizient, mindestbestand and anteil. A group's
    coefficient is the mean over those of the last three years that have one, from at least `stichprobe` persons;
    without any, the last three columns are missing. A group without anyone in these years has no row. Persons past
    the last age count in the last group.
    """
    jahr = momente.jahr.max()
    recent = momente[momente.jahr > jahr - JAHRE]
    starts = ages[0] + (recent.alter.clip(ages[0], ages[-1]) - ages[0]) // GRUPPENBREITE * GRUPPENBREITE
    rows = []
    for von in sorted(set(starts)):
        group = recent[starts == von]
        omega_t = variationskoeffizient(group)
        omega = omega_t[(omega_t > 0) & (_zeilen(group).groupby(group.jahr).sum() >= stichprobe)].mean()
        L, L_min = group.bestand[group.jahr == jahr].sum(), mindestbestand(omega, alpha, delta) if omega > 0 else np.nan
        rows.append((von, min(von + GRUPPENBREITE - 1, ages[-1]), L, omega, L_min, L / L_min))
    return pd.DataFrame(rows, columns=["von", "bis", "bestand", "variationskoeffizient", "mindestbestand", "anteil"])


def vergleichskappungen(kopfschaden: float) -> list[float]:
    """Round caps near 10, 25 and 50 times the claims per head. None of them is a person's claim.

    >>> vergleichskappungen(1840.0)
    [20000.0, 50000.0, 90000.0]
    """
    return [float(f"{multiple * kopfschaden:.0e}") for multiple in (10, 25, 50)]


def kappungswirkung(
    einzelschaeden: pd.DataFrame, kappungen: Iterable[float | None], alpha: float = ALPHA, delta: float = DELTA
) -> pd.DataFrame:
    """The minimum size from the last three years, with a row for each cap and a last row for no cap (section 2.2).

    The columns are kappung, gekappte_personenjahre, gekappter_anteil (of the claims), variationskoeffizient and
    mindestbestand. A cap under which a year has no coefficient has neither of the last two.
    """
    recent = einzelschaeden.loc[einzelschaeden.jahr > einzelschaeden.jahr.max() - JAHRE, ["jahr", "alter", "schaden"]]
    claims, rows = recent.schaden.to_numpy(float), []
    for kappung in [*sorted({cap for cap in kappungen if cap is not None}), None]:
        omega_t = variationskoeffizient(momente(recent, kappung))
        omega = omega_t.where(omega_t > 0).mean(skipna=False)
        excess = claims[claims > kappung] - kappung if kappung else claims[:0]
        L_min = mindestbestand(omega, alpha, delta) if omega > 0 else np.nan
        rows.append((kappung or np.nan, len(excess), excess.sum() / claims.sum(), omega, L_min))
    columns = ["kappung", "gekappte_personenjahre", "gekappter_anteil", "variationskoeffizient", "mindestbestand"]
    return pd.DataFrame(rows, columns=columns)
