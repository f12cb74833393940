"""A product's result under the supervisor's caps: sections 3(5), 7(1), 7(5), 7(6), 9 and 10 of the SAV's report.

Claims, costs and premiums are measured in premiums of the last observed year. The supervisor's figures are arguments.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from pkvlib.model import InputError
from pkvlib.sav import raten

_HIGHEST_RATIO = 3  # above it, per cent were meant
_LONGEST_PROJECTION = 100
_NEEDS = {
    "schadenquote": "kostenquote",
    "kostenquote": "schadenquote",
    "kostenteuerung": "kostenquote",
    "sondereffekte": "verlauf",
    "marktteuerung": "verlauf",
    "freie_eigenmittel": "praemienvolumen",
}


def verlauf(jahre: Mapping[int, Mapping[str, Any]]) -> pd.DataFrame:
    """The product's inflation, the market's and the premium rise of each past year. A missing rise counts as 0."""
    if luecken := sorted(set(range(min(jahre), max(jahre))) - set(jahre)):
        raise InputError(f"verlauf: the year {luecken[0]} is missing. Give every year from the first to the last.")
    tabelle = pd.DataFrame.from_dict(dict(jahre), orient="index", dtype=float).sort_index().rename_axis("jahr")
    if (tabelle <= -1).any(axis=None):
        raise InputError("verlauf: a rate of −100 % leaves nothing to compare. Correct it.")
    return tabelle.fillna({"anpassung": 0.0})


def prognose(
    teuerung: pd.Series, sondereffekte: Sequence[Mapping[str, Any]], mittelungsjahre: int, jahre: int
) -> pd.DataFrame:
    """Each year's inflation with and without special effects. Future years take the mean of the cleared past (3(5))."""
    if not (mittelungsjahre >= 1 and 1 <= jahre <= _LONGEST_PROJECTION):
        raise InputError(f"Enter mittelungsjahre of at least 1, and projektionsjahre from 1 to {_LONGEST_PROJECTION}.")
    erstes, letztes = teuerung.index[[0, -1]]
    faktor = pd.Series(1.0, index=pd.RangeIndex(erstes, letztes + jahre + 1, name="jahr"))
    for effekt in sondereffekte:
        if effekt["jahr"] not in faktor.index or effekt["wirkung"] <= -1:
            raise InputError(
                f"sondereffekte, {effekt['name']}: give a year from {erstes} to {letztes + jahre}, which verlauf and "
                "projektionsjahre span, and a wirkung above −100 %."
            )
        faktor[effekt["jahr"]] *= 1 + effekt["wirkung"]
    bereinigt = (1 + teuerung) / faktor - 1
    bereinigt = bereinigt.fillna(raten.mittel(bereinigt, max(erstes - 1, letztes - mittelungsjahre), letztes))
    return pd.DataFrame({"teuerung": (1 + bereinigt) * faktor - 1, "sondereffekt": faktor - 1, "bereinigt": bereinigt})


def rueckstand(teuerung: pd.Series, anpassung: pd.Series) -> float:
    """Inflation not yet passed on: Π(1 + τ)/Π(1 + rise) − 1 (FINMA-RS 2010/3 Rz 39)."""
    return float((1 + teuerung).prod() / (1 + anpassung).prod() - 1)


def spielraum(combined_ratio: Any, gewinngrenze: float) -> Any:
    """The change of premium at which the profit reaches its bound (7(5))."""
    if gewinngrenze >= 1:
        raise InputError("gewinngrenze is a share of the premium. Enter one below 100 %.")
    return combined_ratio / (1 - gewinngrenze) - 1


def projektion(
    teuerung: pd.Series,
    offen: float,
    marktteuerung: float,
    markt_offen: float,
    *,
    schadenquote: float,
    kostenquote: float,
    kostenteuerung: float,
    gewinngrenze: float,
) -> pd.DataFrame:
    """The result if each year's premium rises as far as own inflation, the market's and the profit bound allow (7(5)).

    What is not passed on stays open for later years. The premium is never cut.
    """
    n, index = np.arange(1, len(teuerung) + 1), (1 + teuerung).cumprod()
    schaden, kosten = schadenquote * index, kostenquote * (1 + kostenteuerung) ** n
    grenzen = pd.DataFrame(
        {
            "teuerung": (1 + offen) * index,
            "markt": (1 + markt_offen) * (1 + marktteuerung) ** n,
            "gewinn": 1 + spielraum(schaden + kosten, gewinngrenze),
        }
    )
    praemie = grenzen.min(axis=1).clip(lower=1).cummax()
    columns = {
        "anpassung": praemie / praemie.shift(fill_value=1) - 1,
        "grenze": grenzen.idxmin(axis=1),
        "offen": grenzen.teuerung / praemie - 1,
        "schadenquote": schaden / praemie,
        "kostenquote": kosten / praemie,
        "ergebnis": 1 - (schaden + kosten) / praemie,
    }
    return pd.DataFrame(columns)


def erstes_verlustjahr(projektion: pd.DataFrame) -> int | None:
    """The first year of a projection whose result is negative; None if there is none (7(5))."""
    return next(iter(projektion.index[projektion.ergebnis < -1e-9]), None)


def revision(projektion: pd.DataFrame, rueckstellung: float, gewinnmarge: float | None = None) -> pd.DataFrame:
    """The Schwankungsrückstellung along a projection, and the rise that would avoid each year's loss (7(6)).

    Losses draw on it, and what a profit exceeds `gewinnmarge` by is added; without a margin, nothing is. `ungedeckt`
    adds up the losses that it could not bear. `tarifrevision` is the rise, on top of the year's own, that brings the
    result to 0. `ueber_eigener_teuerung` is what is left of it once all the product's open inflation is passed on.
    """
    praemie, ergebnis = (1 + projektion.anpassung).cumprod(), projektion.ergebnis
    zufuehrung = 0.0 if gewinnmarge is None else (ergebnis - gewinnmarge).clip(lower=0)
    saldo = rueckstellung + (praemie * (ergebnis.clip(upper=0) + zufuehrung)).cumsum()
    ungedeckt = (-saldo).clip(lower=0).cummax()
    columns = {
        "technisches_ergebnis": praemie * ergebnis,
        "schwankungsrueckstellung": saldo + ungedeckt,
        "ungedeckt": ungedeckt,
        "tarifrevision": (-ergebnis).clip(lower=0),
        "ueber_eigener_teuerung": ((1 - ergebnis) / (1 + projektion.offen.clip(lower=0)) - 1).clip(lower=0),
    }
    return pd.DataFrame(columns)


def erstes_ungedecktes_jahr(revision: pd.DataFrame, tragbar: float = 0.0) -> int | None:
    """The first year in which the losses beyond the Schwankungsrückstellung exceed `tragbar`, if any (7(6))."""
    return next(iter(revision.index[revision.ungedeckt > tragbar + 1e-9]), None)


def kostenbedarf(schadenquote: float, kostenquote: float, teuerung: float, kostenteuerung: float) -> float:
    """The premium rise that keeps the combined ratio when claims and administration costs rise (7(1))."""
    return (schadenquote * teuerung + kostenquote * kostenteuerung) / (schadenquote + kostenquote)


def kostenumlage(produkte: Mapping[str, Mapping[str, Any]], gewinngrenze: float) -> pd.DataFrame:
    """Each product's cut in premium, and its result before and after costs are reallocated (7(1)).

    A product above the profit bound cuts its premium, and no other raises it.
    """
    t = pd.DataFrame.from_dict(dict(produkte), orient="index", dtype=float).rename_axis("produkt")
    for name, produkt in t.iterrows():
        _verlange_quoten(f"kostenumlage, {name}", produkt.quote_bisher, produkt.quote_neu)
        if produkt.praemie <= 0:
            raise InputError(f"kostenumlage, {name}: praemie is 0. Enter the product's premium volume.")
    t["senkung"] = (-spielraum(t.quote_neu, gewinngrenze)).clip(lower=0)
    t["ergebnis_bisher"] = t.praemie * (1 - t.quote_bisher)
    t["ergebnis_neu"] = t.praemie * (1 - t.senkung - t.quote_neu)
    return t


def verlange_angaben(parameter: Mapping[str, Any]) -> None:
    """Refuses a parameter without the others that it needs, since it would have no effect."""
    given = {name for name, value in parameter.items() if value not in (None, [], {})}
    for name, needed in _NEEDS.items():
        if name in given and needed not in given:
            raise InputError(f"The parameter {name} needs the parameter {needed}. Add that, or remove it.")
    if "schadenquote" in given:
        _verlange_quoten("schadenquote", parameter["schadenquote"])
    if parameter.get("praemienvolumen") == 0:
        raise InputError("praemienvolumen is 0. Enter the tariff's premiums in the last year of verlauf.")
    if parameter["teuerung"] <= -1:
        raise InputError("A teuerung of −100 % leaves no claims. Correct it.")


def _verlange_quoten(ort: str, *quoten: float) -> None:
    """Refuses a ratio such as 95, where 95 % was meant. Its type cannot, as a ratio to the premium may exceed 1."""
    for quote in quoten:
        if not 0 < quote <= _HIGHEST_RATIO:
            raise InputError(f"{ort}: {quote:g} is no believable ratio to the premium. Write it as '95 %' or 0.95.")
