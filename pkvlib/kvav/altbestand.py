"""Contracts from before 2009 and their way through the Basistarif: § 204(1) VVG, §§ 13(2), 14(4) and 14(5) KVAV."""

from datetime import date

import numpy as np
import pandas as pd

from pkvlib.kvav.bestand import Bestand, Mask
from pkvlib.model import Tariff

NEUES_RECHT = date(2009, 1, 1)  # § 14(1) KVAV
ENDE_DER_WECHSELFRIST = date(2009, 7, 1)  # § 204(1) Satz 1 Nr. 1 c VVG
ALTER_BASISTARIF = 55  # § 204(1) Satz 1 Nr. 1 b VVG
MONATE_IM_BASISTARIF = 18  # § 13(2) Satz 1 and § 14(5) Satz 2 KVAV


def altvertrag(bestand: Bestand) -> Mask:
    """Whether a contract was concluded before 2009. Without the column `beginn`, none was."""
    if "beginn" not in bestand.angaben:
        return np.zeros(len(bestand), bool)
    return (bestand.angaben.beginn < pd.Timestamp(NEUES_RECHT)).to_numpy()


def darf_in_basistarif(bestand: Bestand, stichtag: date) -> Mask:
    """§ 204(1) Satz 1 Nr. 1 a to c VVG. The column `basistarif_berechtigt` stands for a pension or neediness."""
    persoenlich = (bestand.alter >= ALTER_BASISTARIF) | bestand.merkmal("basistarif_berechtigt")
    return ~altvertrag(bestand) | persoenlich | (stichtag < ENDE_DER_WECHSELFRIST)


def geburtstag_entscheidet(bestand: Bestand, stichtag: date) -> Mask:
    """Whom `darf_in_basistarif` admits only for an age of 55, which they may not have completed yet on `stichtag`."""
    if stichtag < ENDE_DER_WECHSELFRIST or (stichtag.month, stichtag.day) == (12, 31):
        return np.zeros(len(bestand), bool)
    in_diesem_jahr = bestand.angaben.geburtsjahr.to_numpy() == stichtag.year - ALTER_BASISTARIF
    return altvertrag(bestand) & in_diesem_jahr & ~bestand.merkmal("basistarif_berechtigt")


def gewechselt(bestand: Bestand, tarif: Tariff, stichtag: date) -> Mask:
    """Who has left a contract from before 2009 for the Basistarif, or for another tariff with a transfer value."""
    am = bestand.datum("altvertrag_wechsel", stichtag)
    ja = am.notna().to_numpy()
    bestand.verweigere(
        am < pd.Timestamp(NEUES_RECHT), "altvertrag_wechsel is before 2009, when none was possible. Correct it."
    )
    bestand.verweigere(ja & ("beginn" not in bestand.angaben), "altvertrag_wechsel needs the column beginn. Add it.")
    bestand.verweigere(
        ja & (tarif.basistarif is None),
        f"what follows from altvertrag_wechsel depends on the tariff. Add basistarif: ja or nein to {tarif.path.name}.",
    )
    noetig = bestand.merkmal("dritter_versicherer") | (altvertrag(bestand) & bool(tarif.basistarif))
    bestand.verweigere(
        noetig & ~ja, "the day of the first change into the Basistarif is missing. Add altvertrag_wechsel."
    )
    return ja


def in_den_ersten_monaten(bestand: Bestand, stichtag: date) -> Mask:
    """Whether the 18 months since `altvertrag_wechsel` are still running."""
    ende = bestand.datum("altvertrag_wechsel", stichtag) + pd.DateOffset(months=MONATE_IM_BASISTARIF)
    return (ende > pd.Timestamp(stichtag)).to_numpy()
