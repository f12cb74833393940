"""Released names of pkvlib.dav.tarifgemeinschaft."""

import pandas as pd

from pkvlib.kvav import ausloesender_faktor as af
from pkvlib.model import InputError

__all__ = ["extrapolation"]


def extrapolation(G_t: pd.Series) -> float:
    """G: Anlage 2 B KVAV on the joint series."""
    G = af.trend(G_t, int(G_t.index[-1]) + 2)
    if G <= 0:
        raise InputError("The community's claims fall so fast that their trend ends below 0. Check the statistik.")
    return G
