"""Tariffs whose claims fall in old age.

DAV, "Kalkulation von Tarifen mit fallendem Kopfschadenprofil in der Krankenversicherung" (report of 5 June 2001).
`g` is a set of bases, whose profile is k^G. `n` is a portfolio: the insured by age. An optional argument is the result
of an earlier formula; without it, that result is calculated from `g`.
"""

from dataclasses import replace

import pandas as pd

from pkvlib.kvav import praemien, zahlbeitrag, zillmerung
from pkvlib.model import Bases, InputError, cents

EINTRITTSALTER = (35, 50)  # Anlage 4
RENTENALTER = 65  # section 3.2 counts the insured above it


def mit_profilausgleich(g: Bases) -> Bases:
    """The bases of model (2.1): G belongs to k^G, and premiums and reserves rest on k^B (section 2.1.1)."""
    return replace(g, profilausgleich=True)


def profilausgleich(g: Bases) -> pd.Series:
    """PA_x = G·(k^B_x − k^G_x) (section 2.1.2)."""
    return g.grundkopfschaden * (g.beitragsprofil - g.profil)


def nachlass(g: Bases, jahresnachlass: pd.Series | None = None) -> pd.Series:
    """The relief on the monthly premium: PA_x/(12·(1 − Δ_x)), to the cent."""
    return praemien.monatsbeitrag(zahlbeitrag.jahresnachlass(g) if jahresnachlass is None else jahresnachlass)


def _gemindert(g: Bases, monatsbeitrag: pd.Series, nachlaesse: pd.Series | None) -> pd.Series:
    return cents(monatsbeitrag - (nachlass(g) if nachlaesse is None else nachlaesse))


def neugeschaeft(g: Bases, nachlaesse: pd.Series | None = None) -> pd.Series:
    """The monthly payment in the year of entry, after any Profilausgleich (Anlage 2)."""
    return _gemindert(g, praemien.praemienstaffel(g).monatsbeitrag, nachlaesse)


def _zillmerpraemie(g: Bases, x: int) -> float:
    b = praemien.praemienstaffel(g).monatsbeitrag
    return float(praemien.zillmerpraemie(12 * b, praemien.zuschlagssatz(g), g.zuschlag_absolut)[x])


def _monatsbeitrag(g: Bases, netto: pd.Series | float) -> pd.Series:
    """The premium that leaves `netto` a year after the loadings of each age."""
    return praemien.monatsbeitrag((netto + g.zuschlag_absolut) / (1 - praemien.zuschlagssatz(g)))


def verlauf(g: Bases, x: int, nachlaesse: pd.Series | None = None) -> pd.Series:
    """The monthly payments of someone who enters at x (Anlage 4). Z stays the same where the loadings step."""
    return _gemindert(g, _monatsbeitrag(g, _zillmerpraemie(g, x)), nachlaesse).loc[x:]


def anrechnungsbetrag(g: Bases, x: int) -> float:
    """ANR = V/a at the Grenzalter (section 2.1.5.2); for someone who enters later, at entry."""
    u = max(x, g.grenzalter)
    a, A = praemien.rentenbarwert(g)[u], praemien.leistungsbarwert(g)[u]
    return float(praemien.rueckstellung(A, a, _zillmerpraemie(g, x)) / a)


def technischer_verlauf(g: Bases, x: int, ANR: float | None = None) -> pd.Series:
    """The monthly payments in model (2.2), whose net premium past the Grenzalter is G·k^G_u − ANR (section 2.1.5)."""
    ANR = anrechnungsbetrag(g, x) if ANR is None else ANR
    netto = (g.kopfschaeden - ANR).where(g.profil.index > g.grenzalter, _zillmerpraemie(g, x))
    return _monatsbeitrag(g, netto).loc[x:]


def mit_profil(g: Bases, k: pd.Series, n: pd.Series) -> Bases:
    """Bases on another profile, without Profilausgleich, whose G gives the portfolio the same claims (section 3.1)."""
    if (schaden := (n * g.kopfschaeden).sum()) <= 0 or (n * k).sum() <= 0:
        raise InputError("The portfolio has no insured at the ages that have claims. Check bestand or the statistik.")
    return replace(g, profilausgleich=False).replace(profil=k, grundkopfschaden=schaden / (n * k).sum())


def gehalten(g: Bases, n: pd.Series) -> Bases:
    """The bases of model (1.1), in which both the premium and the Grundkopfschaden rest on k^B."""
    return mit_profil(g, mit_profilausgleich(g).beitragsprofil, n)


def einheitsprofil(g: Bases, n: pd.Series) -> Bases:
    """The bases of model (1.2), which has the same Kopfschaden at every age."""
    return mit_profil(g, pd.Series(1.0, g.profil.index), n)


def mit_plateau(g: Bases, n: pd.Series, abstand: float) -> Bases:
    """The bases of model (2.1), with k^G held at its peak until it is lower by the share `abstand` (section 3.1)."""
    k, x = g.profil, g.grenzalter
    ende = min(k.index[(k.index > x) & (k <= (1 - abstand) * k[x] * (1 + 1e-12))], default=g.endalter + 1) - 1
    held = k.mask((k.index > x) & (k.index <= ende), k[x])
    return mit_profilausgleich(mit_profil(g, held, n)).replace(grenzalter=ende)


def ungezillmerte_rueckstellung(g: Bases) -> pd.DataFrame:
    """V by age and entry age, unrounded, so that only the profile can make it negative (chapter 1)."""
    return zillmerung.ungerundete_rueckstellung(g.replace(zillmermonate=0 * g.zillmermonate))


def beharrungsbestand(g: Bases) -> pd.Series:
    """l_x: the portfolio that results if the same number enter at the first age every year."""
    return (1 - g.sterbetafel - g.stornotafel).shift(fill_value=1.0).cumprod()


def jahresbestaende(statistik: pd.DataFrame, g: Bases) -> dict[int, pd.Series]:
    """The insured by age, for each year that has any. It is empty for a statistik in age bands.

    Persons older than `endalter` are counted at that age.
    """
    if "alter" not in statistik or not pd.api.types.is_integer_dtype(statistik.alter):
        return {}
    L = statistik.bestand.groupby([statistik.jahr, statistik.alter.clip(upper=g.endalter)]).sum()
    return {int(t): L[t].reindex(g.profil.index, fill_value=0.0) for t in L.index.unique(0) if L[t].any()}


def gealtert(n: pd.Series, jahre: int) -> pd.Series:
    """The portfolio with everyone `jahre` years older, but not older than the last age of `n`."""
    alter = (n.index.to_series() + jahre).clip(upper=n.index[-1])
    return n.groupby(alter).sum().reindex(n.index, fill_value=0.0)


def altersstruktur(g: Bases, n: pd.Series) -> dict[str, float]:
    """A portfolio's mean age and share above 65, and its Grundkopfschaden in models (1.1) and (1.2) (section 3.2).

    `erhoehung` is the share by which the Grundkopfschaden of model (2.1) exceeds that of (1.1).
    """
    G_gehalten = gehalten(g, n).grundkopfschaden
    return {
        "mittleres_alter": (n * n.index).sum() / n.sum(),
        "anteil_ueber_65": n[n.index > RENTENALTER].sum() / n.sum(),
        "grundkopfschaden_gehalten": G_gehalten,
        "grundkopfschaden_einheitsprofil": einheitsprofil(g, n).grundkopfschaden,
        "erhoehung": g.grundkopfschaden / G_gehalten - 1,
    }
