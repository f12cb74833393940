"""The checks on the yearly report, each with its scope and its wording."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.kvav import bestandsmeldung, leistungsmeldung
from pkvlib.model import Finding
from pkvlib.wording import Verdicts

if TYPE_CHECKING:
    from pkvlib.methods.bestandsmeldung import Bestandsmeldung


def meldefrist(rechnung: Bestandsmeldung) -> Verdicts:
    """§ 23(2) KVAV, in days after the year's end. It is checked only where the day of filing is stated."""
    if tag := rechnung.vorgelegt_am:
        ende, frist = date(rechnung.meldejahr, 12, 31), bestandsmeldung.frist(rechnung.meldejahr)
        text = f"Gemeldet am {rechnung.formats.date(tag)}; die Frist endet am {rechnung.formats.date(frist)}."
        yield Finding.at_most("§ 23 Abs. 2 KVAV", (tag - ende).days, (frist - ende).days).worded("Meldefrist", text)


def schwangerschaft(rechnung: Bestandsmeldung, tabellen: Mapping[str, pd.DataFrame]) -> Verdicts:
    """§ 23(1) Satz 2 KVAV: names the columns without which benefits for pregnancy cannot be shown apart."""
    if fehlend := leistungsmeldung.ohne_schwangerschaft(rechnung.versicherte, tabellen):
        yield Finding.of("§ 23 Abs. 1 Satz 2 KVAV", None).worded(
            "Schwangerschaft und Mutterschaft",
            "Gesondert ausweisen lässt sich nur, was die Daten trennen.",
            f"Es fehlt: {rechnung.formats.listing(fehlend)}.",
        )
