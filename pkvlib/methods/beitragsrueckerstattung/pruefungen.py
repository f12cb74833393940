"""The check on the simulation of premium refunds, with its wording."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pkvlib.model import Finding
from pkvlib.studien.simulation import GENAUIGKEIT
from pkvlib.wording import Verdicts

if TYPE_CHECKING:
    from pkvlib.methods.beitragsrueckerstattung import Beitragsrueckerstattung


def genauigkeit(rechnung: Beitragsrueckerstattung, abweichung: float) -> Verdicts:
    """Says how far another seed moves the quantiles, and warns if that is too far."""
    formats = rechnung.formats
    umfang = f"Je System sind {formats.number(rechnung.parameter.pfade)} Verläufe simuliert."
    verschiebung = f"Ein anderer Startwert verschiebt die Quantile um bis zu {formats.percent(abweichung, 2)}."
    if abweichung <= GENAUIGKEIT:
        yield f"{umfang} {verschiebung}"
        return
    yield umfang
    yield Finding.warning("Simulation", abweichung, GENAUIGKEIT).worded(
        "Genauigkeit der Quantile",
        verschiebung,
        f"Angestrebt sind höchstens {formats.percent(GENAUIGKEIT)}; mehr Verläufe (Parameter pfade) helfen.",
    )
