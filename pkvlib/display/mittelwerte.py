"""Results for each contract, condensed so that a report's length does not depend on the portfolio."""

import pandas as pd


def nach_jahrzehnten(werte: pd.DataFrame, alter: pd.Series) -> pd.DataFrame:
    """The number of contracts and each column's mean by decade of age; the last row is for all.

    >>> nach_jahrzehnten(pd.DataFrame({"b": [1.0, 3.0, 8.0]}), pd.Series([21, 29, 40])).b.to_dict()
    {'20–29': 2.0, '40–49': 8.0, 'Alle': 4.0}
    """
    gruppen = werte.groupby(alter.to_numpy() // 10 * 10)
    mittel = gruppen.mean().assign(anzahl=gruppen.size()).rename(lambda von: f"{von}–{von + 9}")
    mittel.loc["Alle"] = {**werte.mean(), "anzahl": len(werte)}
    return mittel.rename_axis("alter")
