"""A tariff with a falling profile, priced as one with the outpatient tariff.

DAV, "Kalkulation von Tarifen mit fallendem Kopfschadenprofil in der Krankenversicherung" (5 June 2001), section 2.3.
"""

from dataclasses import replace

import pandas as pd

from pkvlib.kvav.umstufung import im_alter
from pkvlib.model import Bases


def gemeinsame_grundlagen(g: Bases, ambulant: Bases) -> Bases:
    """The outpatient bases, with the claims and absolute loadings of both tariffs and no Profilausgleich.

    An age that `g` lacks takes the values of its nearest.
    """
    alter = ambulant.profil.index

    def ergaenzt(eigene: pd.Series) -> pd.Series:
        return pd.Series(im_alter(eigene, alter.to_numpy().clip(min=g.ages[0])), alter)

    return replace(ambulant, profilausgleich=False, parts={}).replace(
        grundkopfschaden=(G := ambulant.grundkopfschaden + g.grundkopfschaden),
        profil=(ambulant.kopfschaeden + ergaenzt(g.kopfschaeden)) / G,
        zuschlag_absolut=ambulant.zuschlag_absolut + ergaenzt(g.zuschlag_absolut),
    )


def fallende_alter(kopfschaeden: pd.Series) -> list[int]:
    """The ages whose claims are lower than those of the age before."""
    return kopfschaeden.index[kopfschaeden.diff() < -1e-9].tolist()
