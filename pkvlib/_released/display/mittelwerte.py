"""Now in pkvlib.kvav.bestand and pkvlib.wording.vertraege."""

import pandas as pd

from pkvlib.display.report import Report
from pkvlib.kvav.bestand import mittelwerte
from pkvlib.model import Tariff
from pkvlib.wording.numbers import Formats
from pkvlib.wording.vertraege import fuer_vertraege, zum_umfang


def je_altersgruppe(summen: pd.DataFrame) -> pd.DataFrame:
    return mittelwerte(summen).rename_axis("alter")


def vertraege(f: Formats, anzahl: int) -> str:
    return fuer_vertraege(f, anzahl)


def note_umfang(report: Report, tariff: Tariff, contracts: pd.DataFrame) -> None:
    report.findings(zum_umfang(tariff, contracts))
