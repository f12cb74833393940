"""The size of a community, held against the minimum size: sections 2.2, 3.1 and 4.1 of the Hinweis."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.dav import mindestbestand as formeln
from pkvlib.dav import referenztarif, zufallsschwankung
from pkvlib.dav.zufallsschwankung import Grossschaeden
from pkvlib.methods.mindestbestand.pruefungen import unpassend, zu_wenige
from pkvlib.model import InputError
from pkvlib.wording import sentences

if TYPE_CHECKING:
    from pkvlib.methods.tarifgemeinschaft import Tarifgemeinschaft


@dataclass(frozen=True)
class Groesse:
    """The minimum size, and the persons that are held against it."""

    mindestbestand: int | None = None  # None where the data allow no comparison
    zweifel: str = ""  # why they allow none, or why reaching this minimum would prove nothing
    personen: pd.DataFrame = field(default_factory=pd.DataFrame)  # by year and member
    omega_t: pd.Series | None = None  # this and the following only if the minimum size is estimated
    grossschaeden: Grossschaeden | None = None
    altersgruppen: pd.DataFrame = field(default_factory=pd.DataFrame)


def groesse(rechnung: Tarifgemeinschaft, umbewertung: pd.Series) -> Groesse:
    """The minimum size as given, or else from all members' single claims on the reference tariff's cover."""
    parameter, gemeinschaft, listing = rechnung.parameter, rechnung.gemeinschaft, rechnung.formats.listing
    alpha, delta, kappung, vorgabe = parameter.alpha, parameter.delta, parameter.kappung, parameter.mindestbestand
    if vorgabe is not None and (not vorgabe or (alpha, delta, kappung) != (formeln.ALPHA, formeln.DELTA, None)):
        raise InputError("Give either a mindestbestand above 0, or alpha, delta and kappung to estimate one.")
    bestand = gemeinschaft.bestand[rechnung.mitglieder].tail(formeln.JAHRE)
    einheiten = not parameter.tagessatz and any(each.tagegeld for each in (rechnung.tarif, *parameter.tarife))
    if vorgabe and not einheiten:
        return Groesse(vorgabe, personen=bestand)

    namen = [each.tarif for each in parameter.tarife if "einzelschaeden" in each.daten]
    einzeln = {name: gemeinschaft.einzelschaeden(name) for name in namen}
    zeilen = pd.DataFrame({name: each.jahr.value_counts() for name, each in einzeln.items()}, dtype=float)
    zeilen = zeilen.reindex_like(bestand).fillna(0)
    luecken = (bestand > 0) & (zeilen == 0)
    if fehlend := luecken.columns[luecken.iloc[-1]].tolist():
        ersatz = (
            "der Bestand der Statistik zählt Leistungseinheiten, nicht Personen"
            if einheiten
            else "ein Mindestbestand (Parameter mindestbestand) ist nicht vorgegeben"
        )
        jahr = gemeinschaft.letztes_jahr
        return Groesse(zweifel=f"Für {listing(fehlend)} fehlen die Einzelschäden des Jahres {jahr}, und {ersatz}.")
    jahre = luecken.index[~luecken.any(axis=1)]
    personen = zeilen.loc[jahre] if einheiten else bestand
    if vorgabe:
        return Groesse(vorgabe, personen=personen)

    versichert, zeilen = personen.loc[jahre], zeilen.loc[jahre]
    einzeln = {
        name: each.loc[each.jahr.isin(jahre[versichert[name] > 0]), ["jahr", "alter", "schaden"]]
        for name, each in einzeln.items()
    }
    gemeinsam = pd.concat(
        each.assign(
            schaden=referenztarif.nach_selbstbehalt(umbewertung[name] * each.schaden, gemeinschaft.erhoehung[name]),
            gewicht=each.jahr.map(versichert[name] / zeilen[name]),
        )
        for name, each in einzeln.items()
    )
    momente = formeln.momente(gemeinsam, kappung, gemeinsam.gewicht)
    omega_t = formeln.variationskoeffizient(momente)
    if not (omega_t > 0).all():
        return Groesse(zweifel="Aus den Einzelschäden lässt sich nicht für jedes Jahr eine Varianz schätzen.")
    zweifel = (_zweifel(rechnung, name, each, versichert[name], einheiten) for name, each in einzeln.items())
    return Groesse(
        formeln.mindestbestand(formeln.mittlerer_koeffizient(omega_t), alpha, delta),
        sentences(*zweifel) or zu_wenige(zeilen.sum(axis=1)),
        personen,
        omega_t,
        zufallsschwankung.grossschaeden(zufallsschwankung.verdichtung(gemeinsam, kappung), kappung),
        formeln.altersgruppen(momente, rechnung.einheit.ages, alpha, delta, formeln.KLEINSTE_STICHPROBE),
    )


def _zweifel(rechnung: Tarifgemeinschaft, name: str, zeilen: pd.DataFrame, personen: pd.Series, einheiten: bool) -> str:
    """Why a member's single claims cannot stand for its insured; empty if they can."""
    wessen, kleinste = f"Die Einzelschäden von {name}", formeln.KLEINSTE_STICHPROBE
    if jahre := formeln.abweichende_jahre(zeilen, personen, rechnung.gemeinschaft.gezahlt(name)):
        return unpassend(rechnung.formats, jahre, wessen)
    if einheiten and formeln.ohne_leistungsfreie(zeilen):  # no count of persons would show that they are missing
        return f"{wessen} enthalten kaum Personen ohne Schaden."
    if (zeilen.jahr.value_counts().reindex(personen.index) < personen.clip(upper=kleinste) // 1).any():
        return f"{wessen} sind eine Stichprobe von weniger als {kleinste} Personen in einem Jahr."
    return ""


def bestaende(groesse: Groesse) -> pd.DataFrame:
    """Each member's last persons, their share of the minimum size, its class, and whether a shortfall lasts."""
    if not groesse.mindestbestand:
        return pd.DataFrame()
    anteile = groesse.personen / groesse.mindestbestand
    spalten = {
        "bestand": groesse.personen.iloc[-1],
        "anteil": anteile.iloc[-1],
        "stufe": anteile.iloc[-1].map(formeln.stufe),
        "dauerhaft": {name: formeln.dauerhaft(each) for name, each in anteile.items()},
    }
    return pd.DataFrame(spalten, anteile.columns).rename_axis("tarif")
