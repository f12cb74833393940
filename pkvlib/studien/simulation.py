"""The spread of the running burden of someone who lives to ω (Riedel, section 3.5)."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from pkvlib.studien.rechnungen import Array
from pkvlib.studien.selbsttragung import Strategie

QUANTILE = {"q05": 0.05, "q50": 0.5, "q95": 0.95}
GENAUIGKEIT = 0.003  # by which another seed may move a quantile
_GOLDEN = (5**0.5 - 1) / 2


def laufende_belastung(s: Strategie, pfade: int, startwert: int) -> Iterator[Array]:
    """For each age, the sorted totals T_x = (T_{x−1} + P_x − R_x + bills borne)·(1 + d) of all paths.

    Each year the paths are ordered by class and total, and draw from an evenly spread sequence with a random shift
    (array-RQMC). Every path is still a true draw, but like paths get unlike bills, so far fewer are needed.
    """
    modell, auf, ab = s.modell, s.system.aufstieg, s.system.abstieg
    folge = np.arange(pfade) * _GOLDEN % 1
    summe, klasse = np.zeros(pfade), np.zeros(pfade, dtype=np.intp)
    for n, verschiebung in enumerate(np.random.default_rng(startwert).random(len(modell.alter))):
        u = folge + verschiebung
        u -= np.floor(u)
        krank = u < modell.p
        rechnung = modell.m[n] * modell.verteilung.quantil(u * krank / modell.p) * krank
        getragen = rechnung <= s.ST[n][klasse]
        summe = (summe + s.P[n] - s.R[n][klasse] + rechnung * getragen) * (1 + modell.variante.diskont)
        klasse = np.where(getragen, auf[klasse], ab[klasse])
        nach_summe = summe.argsort()
        yield summe[nach_summe]
        ordnung = nach_summe[klasse[nach_summe].astype(np.int16).argsort(kind="stable")]
        summe, klasse = summe[ordnung], klasse[ordnung]


def quantile(ohne: Iterable[Strategie], mit: Iterable[Strategie], pfade: int, startwert: int) -> pd.DataFrame:
    """The quantiles of the running burden at every age, without and with anticipation (Tabellen 5 to 8)."""
    raenge = [round(anteil * (pfade - 1)) for anteil in QUANTILE.values()]
    zeilen = {
        (s.system.name, antizipiert, alter): summen[raenge]
        for antizipiert, strategien in ((False, ohne), (True, mit))
        for s in strategien
        for alter, summen in zip(s.modell.alter, laufende_belastung(s, pfade, startwert), strict=True)
    }
    index = pd.MultiIndex.from_tuples(zeilen, names=["system", "antizipiert", "alter"])
    return pd.DataFrame(list(zeilen.values()), index, list(QUANTILE))
