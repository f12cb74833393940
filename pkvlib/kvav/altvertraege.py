"""Contracts from before 2009 and their way through the Basistarif: § 204(1) VVG, §§ 13(2), 14(4) and 14(5) KVAV."""

from datetime import date

import numpy as np
import pandas as pd

from pkvlib.kvav.vertragsangaben import Mask, datum, merkmal, verweigere
from pkvlib.model import Tariff

NEUES_RECHT = date(2009, 1, 1)  # § 14(1) KVAV
ENDE_DER_WECHSELFRIST = date(2009, 7, 1)  # § 204(1) Satz 1 Nr. 1 c VVG
ALTER_BASISTARIF = 55  # § 204(1) Satz 1 Nr. 1 b VVG
MONATE_IM_BASISTARIF = 18  # § 13(2) Satz 1 and § 14(5) Satz 2 KVAV


def altvertrag(v: pd.DataFrame) -> Mask:
    """Concluded before 2009. Without the column `beginn`, none is."""
    return (v.beginn < pd.Timestamp(NEUES_RECHT)).to_numpy() if "beginn" in v else np.zeros(len(v), bool)


def darf_in_basistarif(v: pd.DataFrame, stichtag: date) -> Mask:
    """§ 204(1) Satz 1 Nr. 1 a to c VVG. The column `basistarif_berechtigt` stands for a pension or neediness."""
    persoenlich = (v.alter >= ALTER_BASISTARIF).to_numpy() | merkmal(v, "basistarif_berechtigt")
    return ~altvertrag(v) | persoenlich | (stichtag < ENDE_DER_WECHSELFRIST)


def gewechselt(v: pd.DataFrame, t: Tariff, stichtag: date) -> Mask:
    """Who has left a contract from before 2009 for the Basistarif, or for another tariff with a transfer value."""
    am = datum(v, "altvertrag_wechsel", stichtag)
    ja = am.notna().to_numpy()
    verweigere(
        v, am < pd.Timestamp(NEUES_RECHT), "altvertrag_wechsel is before 2009, when none was possible. Correct it."
    )
    verweigere(v, ja & ("beginn" not in v), "altvertrag_wechsel needs the column beginn. Add it.")
    verweigere(
        v,
        ja & (t.basistarif is None),
        f"what follows from altvertrag_wechsel depends on the tariff. Add basistarif: ja or nein to {t.path.name}.",
    )
    noetig = merkmal(v, "dritter_versicherer") | (altvertrag(v) & bool(t.basistarif))
    verweigere(v, noetig & ~ja, "the day of the first change into the Basistarif is missing. Add altvertrag_wechsel.")
    return ja


def in_den_ersten_monaten(v: pd.DataFrame, stichtag: date) -> Mask:
    """Whether the 18 months since `altvertrag_wechsel` are still running."""
    ende = datum(v, "altvertrag_wechsel", stichtag) + pd.DateOffset(months=MONATE_IM_BASISTARIF)
    return (ende > pd.Timestamp(stichtag)).to_numpy()
