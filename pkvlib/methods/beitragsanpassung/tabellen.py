"""The quantities of the chapter on an adjustment, and its results condensed for tables and figures."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pkvlib.kvav import beitragsanpassung
from pkvlib.kvav.bestand import mittelwerte, nach_altersgruppen
from pkvlib.kvav.limitierung import Limits
from pkvlib.wording import Quantity, tex
from pkvlib.wording.quantities import (
    BEDARF,
    BEITRAGSBARWERT,
    BRUTTOPRAEMIE,
    ERREICHTES_ALTER,
    MONATSBEITRAG,
)

if TYPE_CHECKING:
    from pkvlib.methods.beitragsanpassung import Beitragsanpassung, Zwischenstand

# With the places that the derivation for one contract needs.
RECHENWERTE = {
    "rentenbarwert": Quantity("Rentenbarwert", "a_u", places=6),
    "leistungsbarwert": Quantity("Leistungsbarwert", "A_u", "€", 4),
    "zuschlagssatz": Quantity("Relative Zuschläge mit Sicherheitszuschlag", r"\Delta", places=6),
    "zuschlag_absolut": Quantity("Absolute Zuschläge", r"\gamma", "€", 4),
    "beitragsbarwert": BEITRAGSBARWERT,
    "bedarf": BEDARF.called("", places=4),
    "bruttopraemie": Quantity("Bruttoprämie des Neuzugangs", "B_u", "€", 4),
}
URSACHEN = {
    "planmaessig": "Planmäßig",
    "kopfschaeden": "Kopfschäden",
    "zins": "Rechnungszins",
    "sterblichkeit": "Sterblichkeit",
    "storno": "Storno",
    "zuschlaege": "Zuschläge",
    "kostensystem": "Kostensystem",
    "einmalkosten": "Sanierungskosten",
    "profilausgleich": "Profilausgleich",
    "geaenderte_schritte": "Im Notebook geänderte Schritte",
    "rundung": "Rundung",
}
GROESSEN = {
    "alter": ERREICHTES_ALTER,
    "beitragsbarwert_alt": BEITRAGSBARWERT.called(tex("f_u^a")),
    "beitragsbarwert_neu": BEITRAGSBARWERT,
    "bedarf_alt": BEDARF.called(f"{tex('N_u^a')} in €"),
    "bedarf_neu": BEDARF,
    "bruttopraemie_alt": BRUTTOPRAEMIE.called(f"{tex('B_u^a')} in €"),
    "bruttopraemie_neu": BRUTTOPRAEMIE.called(f"{tex('B_u')} in €"),
    "ursache": Quantity("Ursache"),
    "summe": Quantity("alle Verträge", unit="€", places=2),
    "mittel": Quantity("je Vertrag", unit="€", places=2),
    "anteil": Quantity("vom bisherigen Beitrag", places="+2%"),
    "teil": MONATSBEITRAG.called("€ je Monat", places=4),
    "ab_alter": Quantity("ab Alter"),
    "limit_relativ": Quantity(f"relativ, {tex('r_u')}", places="%"),
    "limit_absolut": Quantity(f"absolut, {tex('m_u')}", unit="€ je Monat", places=2),
    **{
        f"beitrag_{stand}": MONATSBEITRAG.called(f"{stand} in €")
        for stand in ("bisher", "neu", "entlastet", "limitiert")
    },
    "aenderung": Quantity("Änderung", places="+1%"),
    "anzahl_limitiert": Quantity("limitierte Verträge", places=0),
    "einmalbeitrag": Quantity("Kosten", unit="€", places=0),
    "stufe": Quantity("Stufe"),
    "mittlerer_monatsbeitrag": MONATSBEITRAG.called("mittlerer\nMonatsbeitrag in €"),
}


def wirksame(ursachen: pd.DataFrame) -> pd.DataFrame:
    """The causes that change any premium, and the rounding, under their names in the report."""
    namen = [name for name in URSACHEN if name == "rundung" or (name in ursachen and ursachen[name].any())]
    return ursachen[namen].rename(columns=URSACHEN)


def ursachen_gesamt(ursachen: pd.DataFrame, anpassung: Zwischenstand) -> pd.DataFrame:
    """Each cause's sum, its mean for a contract, and its share of the old premiums."""
    anzahl, bisher, neu = (anpassung.zahlungen[name].sum() for name in ("anzahl", "monatsbeitrag", "monatsbeitrag_neu"))
    summe = pd.concat([wirksame(ursachen).sum(), pd.Series({"Gesamt": neu - bisher})]).rename_axis("ursache")
    return pd.DataFrame(
        {"summe": summe, "mittel": summe / anzahl, "anteil": summe / (bisher if bisher > 0 else np.nan)}
    )


def ursachen_nach_alter(ursachen: pd.DataFrame, anpassung: Zwischenstand) -> pd.DataFrame:
    """The mean change for a contract, by age group and cause other than the rounding."""
    summen = nach_altersgruppen(wirksame(ursachen).drop(columns=URSACHEN["rundung"]))
    return summen.div(nach_altersgruppen(anpassung.summen).anzahl, axis=0)


def limits(limits: Limits) -> pd.DataFrame:
    return pd.DataFrame({"limit_relativ": limits.relativ, "limit_absolut": limits.absolut})


def limitstufen(gueltige: Limits) -> pd.DataFrame:
    """The limits at the ages at which they change."""
    nach_alter = limits(gueltige)
    return nach_alter[nach_alter.fillna(-1).diff().ne(0).any(axis=1)].rename_axis("ab_alter")


def limitiert(entlastung: Zwischenstand, limits: Limits) -> bool:
    """Whether there are limits, or a changed step has limited premiums without them."""
    summen = entlastung.summen
    return bool(limits) or bool((summen.monatsbeitrag_limitiert != summen.monatsbeitrag_entlastet).any())


def staende(rechnung: Beitragsanpassung, entlastung: Zwischenstand, limits: Limits) -> dict[str, str]:
    """The premiums that the report compares: by their column, with their name in the report."""
    summen, namen = entlastung.summen, {"monatsbeitrag": "bisher", "monatsbeitrag_neu": "neu"}
    if limitiert(entlastung, limits):
        return namen | {"monatsbeitrag_limitiert": "limitiert"}
    mit_mitteln = "entlastungsmittel" in rechnung.vertraege and rechnung.vertraege.entlastungsmittel.any()
    if mit_mitteln or (summen.monatsbeitrag_entlastet != summen.monatsbeitrag_neu).any():
        return namen | {"monatsbeitrag_limitiert": "entlastet"}
    return namen


def nach_altersgruppe(entlastung: Zwischenstand, staende: dict[str, str]) -> pd.DataFrame:
    """The mean premiums and their change; with limits, also how many contracts they reach and what they cost."""
    gruppen = nach_altersgruppen(entlastung.zahlungen)
    mittel = mittelwerte(gruppen)
    aenderung = mittel.monatsbeitrag_limitiert / mittel.monatsbeitrag.where(mittel.monatsbeitrag > 0) - 1
    tabelle = mittel[list(staende)].rename(columns=staende).add_prefix("beitrag_").assign(aenderung=aenderung)
    tabelle.insert(0, "anzahl", mittel.anzahl)
    if "beitrag_limitiert" not in tabelle:
        return tabelle
    kosten = gruppen[["anzahl_limitiert", "einmalbeitrag"]]
    return tabelle.join(pd.concat([kosten, kosten.sum().to_frame("Gesamt").T])).rename_axis(tabelle.index.name)


def mittel_nach_alter(entlastung: Zwischenstand, staende: dict[str, str]) -> pd.DataFrame:
    """The mean payments at each age that has contracts."""
    zahlungen = entlastung.zahlungen
    return zahlungen[list(staende)].div(zahlungen.anzahl, axis=0).dropna().rename(columns=staende)


def streuung(verteilung: pd.Series) -> pd.DataFrame:
    """The quantiles 0.1, 0.5 and 0.9 of the change, by age group."""
    gruppen = nach_altersgruppen(verteilung.unstack())
    return pd.DataFrame({each: beitragsanpassung.quantil(gruppen, each) for each in (0.1, 0.5, 0.9)}, gruppen.index)


def anteile(verteilung: pd.DataFrame) -> pd.DataFrame:
    """The share of the contracts in each class of change, from the lowest class that has any to the highest."""
    anzahl = verteilung.groupby("prozent").sum()
    besetzt = anzahl.index[anzahl.any(axis=1)]
    return (anzahl / anzahl.sum()).loc[besetzt.min() - 1 : besetzt.max() + 1]


def zinsstufen(rechnung: Beitragsanpassung, entlastung: Zwischenstand, spaetere: pd.DataFrame) -> pd.DataFrame:
    """Each step's rate of interest, year and mean premium; empty where the interest falls in one step."""
    if spaetere.empty:
        return pd.DataFrame()
    plan = pd.DataFrame({"rechnungszins": rechnung.zinsen[1:]}, pd.RangeIndex(1, len(rechnung.zinsen), name="stufe"))
    erste = entlastung.summen.monatsbeitrag_limitiert.sum() / len(entlastung.bestand)
    mittel = [erste, *(beitrag.to_numpy().mean() for _, beitrag in spaetere.items())]
    return plan.assign(jahr=rechnung.grundlagen.start.year + plan.index - 1, mittlerer_monatsbeitrag=mittel)
