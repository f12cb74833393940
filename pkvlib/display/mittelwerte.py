"""Results for each contract, condensed so that a report's length does not depend on the portfolio."""

import pandas as pd

from pkvlib.display.numbers import Formats
from pkvlib.display.report import Report
from pkvlib.model import Finding, Tariff


def je_altersgruppe(summen: pd.DataFrame) -> pd.DataFrame:
    """From sums by age group, with the count `anzahl`: the means of the groups that have contracts, and of all.

    >>> je_altersgruppe(pd.DataFrame({"anzahl": [2, 0, 1], "b": [4.0, 0.0, 8.0]}, ["a", "b", "c"])).b.to_dict()
    {'a': 2.0, 'c': 8.0, 'Gesamt': 4.0}
    """
    summen = pd.concat([summen[summen.anzahl > 0], summen.sum().to_frame("Gesamt").T])
    return summen.div(summen.anzahl, axis=0).assign(anzahl=summen.anzahl).rename_axis("alter")


def vertraege(f: Formats, anzahl: int) -> str:
    """A number of contracts, as the object of a sentence."""
    return f.count(anzahl, "Vertrag", "Verträge") if anzahl else "keinen Vertrag"


def note_umfang(report: Report, tariff: Tariff, contracts: pd.DataFrame) -> None:
    """Says so where the column `umfang` is missing in Tagegeld, or ignored elsewhere."""
    if tariff.tagegeld and "umfang" not in contracts:
        text = "Die Spalte umfang fehlt. Jeder Vertrag ist mit einer Leistungseinheit gerechnet."
        report.finding(Finding.warning("Vertragsdaten"), "Umfang des Tagegelds", text)
    elif not tariff.tagegeld and "umfang" in contracts:
        report.say("Die Spalte umfang gilt nur im Tagegeld und bleibt unbeachtet.")
