"""The check on the transfer value, with its scope and its wording."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pkvlib.model import Finding
from pkvlib.wording import Verdicts

if TYPE_CHECKING:
    from pkvlib.methods.uebertragungswert import Uebertragungswert


def finanzierung(rechnung: Uebertragungswert) -> Verdicts:
    """§ 10(2) KVAV cannot be checked where the bases do not say how many move to another insurer."""
    ausgenommen = rechnung.pflegepflicht or rechnung.grundlagen.risikobeitrag or rechnung.tarif.basistarif
    if not (rechnung.finanziert or ausgenommen):
        text = "Die Rechnungsgrundlagen nennen keine Übertrittswahrscheinlichkeiten (uebertritt)."
        yield Finding.of("§ 10 Abs. 2 KVAV", None).worded("Finanzierung des Übertragungswerts", text)
