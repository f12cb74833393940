"""What the chapters on contracts say alike."""

import pandas as pd

from pkvlib.model import Finding, Tariff
from pkvlib.wording.numbers import Formats
from pkvlib.wording.statements import Verdicts


def fuer_vertraege(formats: Formats, anzahl: int) -> str:
    """A number of contracts after "für" or "betrifft": "3 Verträge", "keinen Vertrag"."""
    return formats.count(anzahl, "Vertrag", "Verträge") if anzahl else "keinen Vertrag"


def in_vertraegen(formats: Formats, anzahl: float) -> str:
    """A number of contracts after "in" or "aus": "3 Verträgen", "keinem Vertrag"."""
    return formats.count(anzahl, "Vertrag", "Verträgen") if anzahl else "keinem Vertrag"


def zum_umfang(tarif: Tariff, vertraege: pd.DataFrame) -> Verdicts:
    """Says so where the column `umfang` is missing in Tagegeld, or ignored elsewhere."""
    if tarif.tagegeld and "umfang" not in vertraege:
        text = "Die Spalte umfang fehlt. Jeder Vertrag ist mit einer Leistungseinheit gerechnet."
        yield Finding.warning("Vertragsdaten").worded("Umfang des Tagegelds", text)
    elif not tarif.tagegeld and "umfang" in vertraege:
        yield "Die Spalte umfang gilt nur im Tagegeld und bleibt unbeachtet."


def unter_null(formats: Formats, anzahl: int, profilausgleich: bool) -> Verdicts:
    """A warning, if any contract is left with less than nothing to pay."""
    if anzahl:
        grund = (
            "bleibt nach dem Profilausgleich weniger als nichts"
            if profilausgleich
            else "übersteigt die Rückstellung den künftigen Bedarf"
        )
        yield Finding.warning("Beitragshöhe", anzahl, 0).worded(
            "Negative Beiträge",
            f"In {in_vertraegen(formats, anzahl)} {grund}.",
            "Der Beitrag ist dort rechnerisch negativ; über die Verwendung des Überhangs ist zu entscheiden.",
        )
