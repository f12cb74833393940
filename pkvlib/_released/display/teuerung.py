"""Now in pkvlib.methods.teuerung and pkvlib.sav.klassen."""

from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any

import pandas as pd

from pkvlib.display.report import Report
from pkvlib.methods import teuerung
from pkvlib.sav.klassen import jahressummen
from pkvlib.wording.quantities import QUANTITIES


def show_classes(report: Report, statistik: pd.DataFrame, zellen: pd.DataFrame, p: SimpleNamespace) -> None:
    rechnung: Any = SimpleNamespace(formats=report.formats, parameter=p, statistik=statistik)
    jahre, known = jahressummen(zellen, p.merkmale), QUANTITIES | teuerung.GROESSEN
    report.say(teuerung.zu_den_klassen(rechnung, zellen))
    report.table("Bestand und Leistungen", jahre, {name: known[name] for name in teuerung.SPALTEN_DER_JAHRE})
    report.record("jahre", jahre)
    report.data_notes()


def show_rates(
    report: Report, caption: str, rates: pd.DataFrame, mean: pd.Series, headings: dict[str, str], period: Sequence[int]
) -> None:
    table = teuerung.mit_mittel(rates, mean)[list(headings)]
    columns = {"jahr": QUANTITIES["jahr"]} | {name: teuerung.rate(title) for name, title in headings.items()}
    report.table(caption, table, columns, total=True, note=teuerung.zum_mittel(table, period[0], period[1]))


def show_parts(report: Report, caption: str, parts: pd.DataFrame, heading: str, headings: dict[str, str]) -> None:
    table = parts[["anteil", *headings]].rename_axis("teil")
    columns: dict[str, Any] = {"teil": heading, "anteil": teuerung.GROESSEN["anteil"]}
    columns |= {name: teuerung.rate(title) for name, title in headings.items()}
    report.table(caption, teuerung.groesste_teile(table), columns, note=teuerung.zu_den_teilen(table))
