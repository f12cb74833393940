"""A change of system for those already insured, who start in any class (Riedel, section 3.1 and footnote 11)."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from pkvlib.studien.beitragsrueckerstattung import Strategien
from pkvlib.studien.rechnungen import Array
from pkvlib.studien.selbsttragung import Strategie


def ab_umstellung(strategie: Strategie, alter: int, bonus: float = 0.0) -> tuple[Array, Array]:
    """Each class's threshold at `alter`, and its burden from then on, without the refund for the year before.

    If this one year is free of claims, at least `bonus` monthly premiums are refunded (footnote 11). The class that
    is reached stays the same, and a year with a claim earns no bonus even where it leads to a class with a refund.
    """
    modell, system, n = strategie.modell, strategie.system, strategie.modell.alter.index(alter)
    zulage = np.maximum(bonus - system.r[system.aufstieg], 0) * strategie.P[n] / 12
    leistungsfrei = modell.phi[n] * (strategie.W[n + 1, system.aufstieg] - zulage)
    ST = modell.phi[n] * strategie.W[n + 1, system.abstieg] - leistungsfrei
    getragen = modell.p * modell.m[n] * modell.verteilung.begrenzt(ST / modell.m[n])
    return np.maximum(ST, 0), strategie.P[n] + leistungsfrei + getragen


def umstellung(strategien: Strategien, alter: int, bonus: Mapping[str, float]) -> pd.DataFrame:
    """By variant, system and starting class: threshold, burden, the bonus's worth, and the rise over the first system.

    A starting class above a system's last counts as that.
    """
    teile = {}
    for variante, eigene in strategien.items():
        klassen = pd.RangeIndex(max(len(each.system.r) for each in eigene), name="startklasse")
        bisher = ab_umstellung(eigene[0], alter)[1].take(klassen, mode="clip")
        for each in eigene:
            ST, mit_bonus = ab_umstellung(each, alter, bonus.get(each.system.name, 0.0))
            spalten = {
                "selbsttragung": ST,
                "belastung": mit_bonus,
                "bonuswert": ab_umstellung(each, alter)[1] - mit_bonus,
            }
            teil = pd.DataFrame({name: werte.take(klassen, mode="clip") for name, werte in spalten.items()}, klassen)
            teile[variante, each.system.name] = teil.assign(mehrbelastung=teil.belastung / bisher - 1)
    return pd.concat(teile, names=["variante", "system"])
