"""The check on the contracts whose reserve is calculated."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pkvlib.wording import Verdicts
from pkvlib.wording.vertraege import zum_umfang

if TYPE_CHECKING:
    from pkvlib.methods.alterungsrueckstellung import Alterungsrueckstellung


def vertragsdaten(rechnung: Alterungsrueckstellung) -> Verdicts:
    """Whether the contracts state their cover."""
    return zum_umfang(rechnung.tarif, rechnung.vertraege)
