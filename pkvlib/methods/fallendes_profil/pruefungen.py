"""The warnings about a falling profile, each with its scope and its wording."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.methods.fallendes_profil import texte
from pkvlib.model import Finding
from pkvlib.wording import Verdicts, sentences

if TYPE_CHECKING:
    from pkvlib.methods.fallendes_profil import FallendesProfil

_REGEL = "Profilausgleich"


def fehlender_ausgleich(rechnung: FallendesProfil, herkoemmlich: pd.DataFrame) -> Verdicts:
    """Warns where the tariff has no Profilausgleich, and its reserves turn negative."""
    if (tiefste := herkoemmlich.min(axis=None)) < 0 and not rechnung.grundlagen.profilausgleich:
        text = texte.herkoemmliche_rueckstellung(rechnung, herkoemmlich)
        yield Finding.warning(_REGEL, tiefste, 0).worded("Kein Profilausgleich vorgesehen", text)


def rueckstellung_im_modell(rechnung: FallendesProfil, herkoemmlich: pd.DataFrame, im_modell: pd.DataFrame) -> Verdicts:
    """Warns where a reserve is negative even in the model; otherwise says what the model avoids."""
    formats = rechnung.formats
    if (tiefste := im_modell.min(axis=None)) < 0:
        negativ = formats.ranges(im_modell.index[im_modell.min(axis=1) < 0])
        yield Finding.warning(_REGEL, tiefste, 0).worded(
            "Negative Rückstellung im Modell",
            f"Auch im Modell wird die ungezillmerte Rückstellung im Alter {negativ} negativ,",
            f"am tiefsten mit {formats.money(tiefste)}, weil das Profil schon vor dem Grenzalter fällt.",
        )
    else:
        sonst = herkoemmlich.min(axis=None)
        yield sentences(
            "Im Modell mit Profilausgleichsbetrag wird keine ungezillmerte Rückstellung negativ; herkömmlich",
            f"kalkuliert fiele sie bis auf {formats.money(sonst)}." if sonst < 0 else "auch nicht.",
        )


def grenzalter(rechnung: FallendesProfil, profilausgleich: pd.Series) -> Verdicts:
    """Warns where the profile still rises after the Grenzalter, so that the relief becomes a surcharge."""
    if alter := rechnung.formats.ranges(profilausgleich.index[profilausgleich < 0]):
        text = f"Im Alter {alter} ist das Profil höher als im Grenzalter; dort steigt der Zahlbeitrag."
        yield Finding.warning(_REGEL, profilausgleich.min(), 0).worded("Grenzalter vor dem Gipfel", text)


def zahlbeitrag(rechnung: FallendesProfil, zahlungen: pd.Series) -> Verdicts:
    """Warns where the relief exceeds the premium, for one of the examples' entry ages."""
    if alter := rechnung.formats.ranges(zahlungen[zahlungen < 0].index.unique("alter")):
        text = f"Im Alter {alter} ist der Nachlass in den gezeigten Verläufen größer als der Beitrag."
        yield Finding.warning(_REGEL, zahlungen.min(), 0).worded("Negativer Zahlbeitrag", text)
