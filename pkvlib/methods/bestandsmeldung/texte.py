"""The quantities, labels and sentences of the chapter on the yearly report."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from pkvlib.kvav.bestandsmeldung import JAHRE_NEUZUGANG, Tarife
from pkvlib.kvav.leistungsmeldung import Tabelle
from pkvlib.wording import Formats, Headline, Quantity, sentences

if TYPE_CHECKING:
    from pkvlib.methods.bestandsmeldung import Bestandsmeldung, BestandsmeldungErgebnis

_GRUPPEN = {
    "beihilfe": "Beihilfeberechtigte",
    "sonstige": "Übrige Versicherte",
    "beihilfevollversicherung": "Beihilfevollversicherung",
    "sonstige_vollversicherung": "Sonstige Vollversicherung",
    "krankentagegeld": "Krankentagegeldversicherung",
    "pflege": "Pflegekrankenversicherung",
}
_BEREICHE = {
    "ambulant": "Ambulant",
    "stationaer": "Stationär",
    "zahnbehandlung": "Zahnbehandlung",
    "zahnersatz": "Zahnersatz",
    "krankentagegeld": "Krankentagegeld",
    "pflegetagegeld": "Pflegetagegeld",
    "pflege_ambulant": "Pflege, ambulant",
    "pflege_stationaer": "Pflege, stationär",
}
_ZIMMER = {
    "allgemein": "Allgemein",
    "zweibett": "Zweibett",
    "einbett": "Einbett",
    "einbett_ersatztagegeld": "Einbett mit Ersatztagegeld",
}
_LEISTUNGEN = {
    "faelle": Quantity("Fälle", places=0),
    "tage": Quantity("Tage", places=0),
    "rechnung": Quantity("Rechnung", unit="€", places=0),
    "erstattung": Quantity("Erstattung", unit="€", places=0),
}

TITEL = {
    "2b": "Nummer 2 Buchstabe b: Ambulante Heilbehandlung",
    "2c": "Nummer 2 Buchstabe c: Stationäre Heilbehandlung",
    "2d": "Nummer 2 Buchstabe d: Zahnbehandlung und Zahnersatz mit Kieferorthopädie",
    "2e": "Nummer 2 Buchstabe e: Krankentagegeld",
    "2f": "Nummer 2 Buchstabe f: Pflegekosten",
    "2g": "Nummer 2 Buchstabe g: Pflegetagegeld",
}
GROESSEN = {
    "gruppe": Quantity("Gruppe", places=lambda _, gruppe: _GRUPPEN[gruppe]),
    "bestand": Quantity("Personen zu Jahresbeginn", places=0),
    "tod": Quantity("Abgänge durch Tod", places=0),
    "storno": Quantity("Abgänge durch Storno", places=0),
    "versicherte": Quantity("Personen", places=0),
    "bereich": Quantity("Bereich", places=lambda _, bereich: _BEREICHE[bereich]),
    "unterbringung": Quantity("Unterbringung", places=lambda _, zimmer: _ZIMMER[zimmer]),
    "selbstbehalt": Quantity("SB", unit="€", places=Formats.exact),
    "selbstbehalt_relativ": Quantity("SB, Anteil", places="%"),
    "karenzzeit": Quantity("Karenzzeit", unit="Tagen"),
    "pflegestufe": Quantity("Stufe", places=lambda _, stufe: str(stufe or "keine")),
    **_LEISTUNGEN,
    **{f"{name}_schwangerschaft": replace(each, name=f"Schw.: {each.name}") for name, each in _LEISTUNGEN.items()},
    "posten": Quantity("Posten"),
    "nr_1a": Quantity("Nr. 1 a", places=0),
    "nr_1b": Quantity("Nr. 1 b", places=0),
    "nr_2a": Quantity("Nr. 2 a", places=0),
    "groesse": Quantity("Größe", places=lambda formats, name: _LEISTUNGEN[name].column_heading(formats)),
    **{name: Quantity(name, places=0) for name in ("gelesen", "ausgenommen", "gemeldet")},
    "schwangerschaft": Quantity("Schw.", places=0),
    "differenz": Quantity("Differenz", places=2),
}


def spalten_der_leistungen(form: Tabelle, summen: pd.DataFrame) -> list[str]:
    """The area is shown only where a table has several, and pregnancy only where there are such benefits."""
    werte = [name for name in form.werte if name in form.groessen or summen[name].any()]
    return [*(["bereich"] if len(form.bereiche) > 1 else []), *form.merkmale, *werte]


def posten(rechnung: Bestandsmeldung, abstimmung: pd.DataFrame) -> dict[str, str]:
    """The rows of the reconciliation in their order, with their labels. A reason of the user's own is its own label."""
    jahr = rechnung.meldejahr
    anfang = {
        "gelesen": "Gelesene Zeilen",
        "anderes_jahr": "anderes Jahr",
        "ausland": "ausländischer Bestand",
        "nicht_meldepflichtig": "Tarif nicht meldepflichtig",
        "nicht_substitutiv": "Tarif nicht substitutiv",
        "nicht_nach_art_der_leben": "nicht nach Art der Lebensversicherung",
        "neuzugang": f"Neuzugang {jahr - JAHRE_NEUZUGANG + 1} bis {jahr}",
        "ruhend": "Versicherung ruht",
        "pflegepflicht": "Pflegepflichtversicherung",
        "zugang_mit_abgang": f"Zugang und Abgang {jahr}",
        "zugang": f"übriger Zugang {jahr}",
        "weitere_zeile": "weitere Zeile einer gezählten Person",
    }
    ende = {"gemeldet": "Gemeldete Personen", "differenz": "Differenz"}
    eigene = {name: name for name in abstimmung.index if name not in anfang | ende}
    return {name: text for name, text in (anfang | eigene | ende).items() if name in abstimmung.index}


def gelesen(rechnung: Bestandsmeldung) -> str:
    formats, tarife = rechnung.formats, rechnung.parameter.meldepflichtig
    ohne_zeilen = formats.listing(name for name in tarife or rechnung.parameter.tarife if name not in rechnung.tarife)
    unbeachtet = formats.listing(_unbeachtet(rechnung.parameter.tarife))
    return sentences(
        f"Meldejahr ist {rechnung.meldejahr}.",
        f"Gelesen: {formats.count(len(rechnung.versicherte), 'Zeile', 'Zeilen')}, je Person, Tarif und Jahr.",
        tarife and f"Meldepflichtig: {formats.listing(tarife)}.",
        ohne_zeilen and f"Ohne Zeilen im Meldejahr: {ohne_zeilen}.",
        unbeachtet and f"Die Meldung trennt nicht nach {unbeachtet}.",
    )


def _unbeachtet(tarife: Tarife) -> Iterator[str]:
    """The facts that are stated for a tariff whose benefits are not reported by them."""
    for name, tarif in tarife.items():
        gemeldet = {
            "leistungen": tarif["art"] == "krankheitskosten",
            "unterbringung": "stationaer" in (tarif.get("leistungen") or ()),
            "karenzzeit": tarif["art"] == "krankentagegeld",
        }
        for merkmal, passt in gemeldet.items():
            if tarif.get(merkmal) is not None and not (passt and tarif["substitutiv"]):
                yield f"{merkmal} von {name}"


def nichts_zu_melden(rechnung: Bestandsmeldung, tabellen: Mapping[str, pd.DataFrame]) -> str:
    """Names the empty ones among some tables of one Nummer."""
    leer = rechnung.formats.listing(nummer[1] for nummer, tabelle in tabellen.items() if tabelle.empty)
    return leer and f"Zu Buchstabe {leer} ist nichts zu melden."


def ergebnis(rechnung: Bestandsmeldung, ergebnis: BestandsmeldungErgebnis) -> str:
    formats, kennzahlen = rechnung.formats, ergebnis.kennzahlen
    return sentences(
        f"Zu Beginn des Jahres {rechnung.meldejahr} zählt der gemeldete Bestand",
        f"{formats.count(kennzahlen['personen'], 'Person', 'Personen')}.",
        not rechnung.nur_pflegepflicht and f"Die Meldung ist bis zum {formats.date(kennzahlen['frist'])} abzugeben.",
        not rechnung.versicherte.ruhend.any() and "Die Daten kennzeichnen keine Versicherung als ruhend.",
        not rechnung.versicherte.ausland.any() and "Alle Zeilen gelten als inländischer Bestand.",
    )


def hauptergebnisse(rechnung: Bestandsmeldung, kennzahlen: Mapping[str, Any]) -> Iterator[Headline]:
    yield Headline(f"Personen zu Beginn {rechnung.meldejahr}", rechnung.formats.number(kennzahlen["personen"]))
