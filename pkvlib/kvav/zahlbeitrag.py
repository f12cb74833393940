"""What the insured pays under a Profilausgleich: the premium less a relief (DAV report of 2001, 2.1.2 to 2.1.4)."""

import pandas as pd

from pkvlib.kvav import praemien
from pkvlib.kvav.bestand import Bestand
from pkvlib.kvav.umstufung import Array, im_alter
from pkvlib.model import Bases


def jahresnachlass(grundlagen: Bases) -> pd.Series:
    """PA_x/(1 − Δ_x) with PA_x = G·(k^B_x − k^G_x), for a unit of benefit. It is 0 without `profilausgleich`."""
    PA = grundlagen.grundkopfschaden * (grundlagen.beitragsprofil - grundlagen.profil)
    return PA / (1 - praemien.zuschlagssatz(grundlagen))


def nachlass(bestand: Bestand, jahresnachlass: pd.Series) -> Array:
    """Each contract's relief on its monthly premium, to the cent."""
    return praemien.monatsbeitrag(bestand.umfang * im_alter(jahresnachlass, bestand.alter))
