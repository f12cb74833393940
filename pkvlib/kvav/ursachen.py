"""The change in premium, split into its causes.

The bases are exchanged one after the other, and each is charged with what it changes. Anlage 1 B KVAV is linear in the
premium and the amount of cover, so this is done on the sums for each age.
"""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from pkvlib.kvav import beitragsanpassung, praemien
from pkvlib.kvav.bestand import Bestand, Columns
from pkvlib.kvav.rechenwerte import Rechenwerte
from pkvlib.model import Bases

SUMMEN = ("monatsbeitrag", "jahrespraemie", "monatsbeitrag_neu")
REIHENFOLGE = {
    "kopfschaeden": ("grundkopfschaden", "profil", "grenzalter"),
    "zins": ("rechnungszins",),
    "sterblichkeit": ("sterbetafel",),
    "storno": ("stornotafel",),
    "zuschlaege": ("sicherheitszuschlag", "zuschlag_relativ", "zuschlag_absolut", "zillmermonate"),
}


def zwischenstaende(g_alt: Bases, g_neu: Bases) -> Iterator[tuple[str, Bases]]:
    """The bases after each exchange. The Profilausgleich goes with the claims, and the last age with mortality."""
    values, ages = dict(g_alt.values), g_alt.ages
    for ursache, names in REIHENFOLGE.items():
        values = {name: value for name, value in values.items() if name not in names}
        values |= {name: g_neu.values[name] for name in names if g_neu.has(name)}
        ages = g_neu.ages if ursache == "sterblichkeit" else ages
        fitted = {
            name: value.reindex(ages, method="ffill") if isinstance(value, pd.Series) else value
            for name, value in values.items()
        }
        fitted |= {"grenzalter": min(g_neu.grenzalter, ages[-1])}
        yield ursache, replace(g_alt, ages=ages, values=fitted, profilausgleich=g_neu.profilausgleich)


def _gruppen(v: Bestand, alt: Rechenwerte) -> Columns:
    """Cover and premium without an adjustment: of those who bring a reserve, and of the others if there are any."""
    if not v.tariflich.any():
        return {"s": v.umfang, "b": v.bezugsbeitrag}
    mit, ohne, b = ~v.tariflich, v.tariflich, praemien.monatsbeitrag(alt.tarifpraemie(v))
    return {"s": v.umfang * mit, "b": v.bezugsbeitrag * mit, "s_tariflich": v.umfang * ohne, "b_tariflich": b * ohne}


def zerlegung(
    bestand: Bestand, summen: pd.DataFrame, g_alt: Bases, g_neu: Bases, jahre: float = 0.0, kostensystem: bool = False
) -> pd.DataFrame:
    """By age and cause, the sum of the changes from `monatsbeitrag` to `monatsbeitrag_neu`. Each row adds up to them.

    `summen` is `bestand.summe(*SUMMEN)`. The cause `planmaessig` would have come without an adjustment: a move to the
    next unit or age group, or a step in loadings.
    """
    alt = Rechenwerte.aus(g_alt, bestand.ages, jahre)
    summe = summen[list(SUMMEN)].assign(s_tariflich=0.0, b_tariflich=0.0).assign(**bestand.summen(_gruppen, alt))
    V = summe.s * alt.bedarf - alt.beitragsbarwert * 12 * summe.b

    def beitragssumme(g: Bases) -> pd.Series:
        w = Rechenwerte.aus(g, bestand.ages, jahre)
        return ((summe.s * w.bedarf - V) / w.beitragsbarwert + summe.s_tariflich * w.bruttopraemie) / 12

    stand = {"bisher": beitragssumme(g_alt)}
    stand |= {ursache: beitragssumme(g) for ursache, g in zwischenstaende(g_alt, g_neu)}
    ohne_einmalkosten = nach_anlage = beitragssumme(g_neu)
    if kostensystem:
        werte = [Rechenwerte.aus(g, bestand.ages, jahre, kostensystem) for g in (g_alt, g_neu)]
        ohne_einmalkosten = bestand.summen(beitragsanpassung.anpassung, *werte, 0 * V).jahrespraemie / 12
    teile = pd.DataFrame(stand).diff(axis=1).drop(columns="bisher")
    teile.insert(0, "planmaessig", summe.b + summe.b_tariflich - summe.monatsbeitrag)
    teile["kostensystem"] = ohne_einmalkosten - nach_anlage
    teile["einmalkosten"] = summe.jahrespraemie / 12 - ohne_einmalkosten
    teile = teile.mask(teile.abs().le(1e-11 * summe.monatsbeitrag_neu.abs(), axis=0), 0.0)  # floating-point noise
    return teile.assign(rundung=summe.monatsbeitrag_neu - summe.monatsbeitrag - teile.sum(axis=1))
