"""What the chapters on exogenous inflation show alike."""

from collections.abc import Sequence
from types import SimpleNamespace

import pandas as pd

from pkvlib.display.report import Report
from pkvlib.display.tables import Heading

_MOST_PARTS = 30


def show_classes(report: Report, statistik: pd.DataFrame, zellen: pd.DataFrame, p: SimpleNamespace) -> None:
    """The features, what was left out, and each year's sums. `p` has merkmale, leistungsarten and ohne."""
    f = report.formats
    merkmale = [f"{name} ({f.count(zellen[name].nunique(), 'Wert', 'Werte')})" for name in p.merkmale]
    ohne = "; ".join(f"{name} {f.listing(werte)}" for name, werte in p.ohne.items() if werte)
    anteil = 1 - zellen["bestand"].sum() / statistik["bestand"].sum()
    report.say(
        f"Die Risikoklassen sind nach {f.listing(merkmale)} gebildet."
        if merkmale
        else "Es ist kein Merkmal genannt. Jede Veränderung des Bestands erscheint deshalb als exogene Teuerung.",
        f"Als Leistungen zählen: {f.listing(p.leistungsarten)}." if p.leistungsarten else "",
        f"Ausgelassen sind die Versicherten mit {ohne}, das sind {f.percent(anteil, 1)} des Bestands." if ohne else "",
    )
    jahre = zellen.groupby("jahr")[["bestand", "schaden"]].sum()
    jahre["klassen"] = zellen[["jahr", *p.merkmale]].drop_duplicates().groupby("jahr").size()
    jahre["kopfleistung"] = jahre.schaden / jahre.bestand
    columns: dict[str, Heading] = {
        "jahr": "Jahr",
        "klassen": ("Besetzte Klassen", 0),
        "bestand": ("Bestand", 0),
        "schaden": (f"Leistungen in {f.currency}", 0),
        "kopfleistung": (f"Kopfleistung in {f.currency}", 2),
    }
    report.table("Bestand und Leistungen", jahre, columns)
    report.record("jahre", jahre)
    report.data_notes()


def show_rates(
    report: Report, caption: str, rates: pd.DataFrame, mean: pd.Series, headings: dict[str, str], period: Sequence[int]
) -> None:
    """Rates by year, and below them their mean over a period."""
    table = pd.concat([rates.rename(index=str), mean.to_frame("Mittel").T]).rename_axis("jahr")
    note = f"Das Mittel ist geometrisch und gilt für die Veränderung von {period[0]} bis {period[1]}."
    columns = {"jahr": "Jahr"} | {name: (heading, "+2%") for name, heading in headings.items()}
    report.table(caption, table, columns, total=True, note=note + _gaps(table[list(headings)]))


def show_parts(report: Report, caption: str, parts: pd.DataFrame, heading: str, headings: dict[str, str]) -> None:
    """Mean rates for the parts of a portfolio; of many, those with the largest `anteil` of the costs."""
    table = parts[parts.anteil.rank(ascending=False, method="first") <= _MOST_PARTS].rename_axis("teil")
    note = "" if len(table) == len(parts) else f"Nur die {_MOST_PARTS} höchsten Anteile; das Archiv enthält alle."
    columns: dict[str, Heading] = {"teil": heading, "anteil": ("Anteil der Leistungen", "1%")}
    columns |= {name: (title, "+2%") for name, title in headings.items()}
    report.table(caption, table, columns, note=(note + _gaps(table[list(headings)])).strip())


def _gaps(table: pd.DataFrame) -> str:
    return " Wo ein Strich steht, bestimmen die Daten keinen Wert." if table.isna().any(axis=None) else ""
