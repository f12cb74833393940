"""The quantities, sentences and worked example of the chapter on a falling profile."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.dav.fallendes_profil import RENTENALTER
from pkvlib.kvav import praemien
from pkvlib.model import Bases
from pkvlib.wording import Derivation, Formula, Headline, Quantity, sentences, tex
from pkvlib.wording.grundlagen import per_benefit
from pkvlib.wording.quantities import ERREICHTES_ALTER, GRUNDKOPFSCHADEN, MONATSBEITRAG, QUANTITIES
from pkvlib.wording.text import unit_title

if TYPE_CHECKING:
    from pkvlib.methods.fallendes_profil import FallendesProfil

VERFAHREN = {
    "modell": "(2.1) Profilausgleich",
    "plateau": "(2.1) mit Plateau",
    "gehalten": "(1.1) gehaltenes Profil",
    "einheitsprofil": "(1.2) Einheitsprofil",
}
_AELTERE = {"gehalten": "(1.1)", "einheitsprofil": "(1.2)"}

GROESSEN = {
    "eintrittsalter": QUANTITIES["eintrittsalter"].called(f"Eintrittsalter {tex('x')}"),
    "erreichtes_alter": replace(ERREICHTES_ALTER, name="Erreichtes Alter"),
    "profilausgleich": Quantity("Profilausgleichsbetrag", r"\mathrm{PA}_x", places=2),
    "zahlbeitrag": MONATSBEITRAG.called("(2.1)"),
    "modell": MONATSBEITRAG.called("(2.1)"),
    "technisch": MONATSBEITRAG.called("(2.2)"),
    "plateau": MONATSBEITRAG.called("mit Plateau"),
    **{name: MONATSBEITRAG.called(nummer) for name, nummer in _AELTERE.items()},
    **{f"differenz_{name}": MONATSBEITRAG.called(f"Differenz\nzu {nummer}") for name, nummer in _AELTERE.items()},
    **{f"abweichung_{name}": Quantity("relativ", places="+2%") for name in _AELTERE},
    **{f"grundkopfschaden_{name}": GRUNDKOPFSCHADEN.called(f"{nummer} in €") for name, nummer in _AELTERE.items()},
    "bestand": Quantity("Bestand"),
    "ambulant": MONATSBEITRAG.called("nur ambulant"),
    "getrennt": MONATSBEITRAG.called("beide, getrennt"),
    "gemeinsam": MONATSBEITRAG.called("zusammengefasst"),
    "mehrbeitrag": MONATSBEITRAG.called("Differenz", "+2"),
    "mittleres_alter": Quantity("mittleres Alter", places=1),
    "anteil_ueber_65": Quantity(f"Anteil über {RENTENALTER}", places="1%"),
    "erhoehung": Quantity("(2.1) gegenüber (1.1)", places="+2%"),
}
SPALTEN_DES_VERGLEICHS = [
    *("alter", "profilausgleich", "modell", "plateau"),
    *(f"{art}{name}" for name in _AELTERE for art in ("", "differenz_", "abweichung_")),
]
SPALTEN_DES_VERLAUFS = ["eintrittsalter", ("alter", ERREICHTES_ALTER), *_AELTERE, "zahlbeitrag", "technisch"]


def leistungseinheit(rechnung: FallendesProfil) -> str:
    """In Tagegeld, the benefit to which the amounts refer; else empty."""
    return f"Alle Beträge gelten{per_benefit(rechnung.tarif)}." if rechnung.tarif.tagegeld else ""


def herkoemmliche_rueckstellung(rechnung: FallendesProfil, herkoemmlich: pd.DataFrame) -> str:
    """At which ages a level premium on k^G makes the reserve negative, and how far."""
    formats, tiefste = rechnung.formats, herkoemmlich.min()
    if tiefste.min() >= 0:
        return "Auch herkömmlich kalkuliert wird keine Rückstellung negativ."
    negativ = formats.ranges(herkoemmlich.index[herkoemmlich.min(axis=1) < 0])
    return sentences(
        f"Herkömmlich kalkuliert wird die Rückstellung im Alter {negativ} negativ,",
        f"am tiefsten mit {formats.money(tiefste.min())} nach Eintritt im Alter {tiefste.idxmin()}.",
    )


def beispiel_nachlass(rechnung: FallendesProfil, staffel: pd.DataFrame) -> Derivation:
    """The bases and their Grenzalter, and the relief at the age where the Profilausgleich is largest."""
    formats, modell, u = rechnung.formats, rechnung.modell, staffel.profilausgleich.idxmax()
    faellt = staffel.profilausgleich[u] > 0
    yield sentences(
        f"Es gelten die Rechnungsgrundlagen vom {formats.date(modell.start)}.",
        not rechnung.grundlagen.profilausgleich
        and "Sie sehen keinen Profilausgleich vor; das Modell dient hier dem Vergleich.",
        f"Das Grenzalter ist {modell.grenzalter},",
        "wie dort festgelegt." if modell.has("grenzalter") else "das letzte Alter mit dem höchsten Profilwert.",
        f"Am größten ist der Profilausgleich im Alter {u}:" if faellt else "Danach fällt das Profil nicht.",
    )
    if faellt:
        yield Formula(
            r"\mathrm{PA}_{<u>} = <G> \cdot (<kB> - <kG>) = <PA>, \qquad \frac{<PA>}{12 \cdot (1 - <delta>)} = <N>",
            {
                "u": u,
                "G": formats.exact(modell.grundkopfschaden, 2, 4),
                "kB": formats.exact(modell.beitragsprofil[u]),
                "kG": formats.exact(modell.profil[u]),
                "PA": formats.number(staffel.profilausgleich[u], 2),
                "delta": formats.exact(praemien.zuschlagssatz(modell)[u], 2),
                "N": formats.number(staffel.nachlass[u], 2),
            },
        )


def grundlage_des_vergleichs(rechnung: FallendesProfil, verfahren: Mapping[str, Bases]) -> str:
    """Where the portfolio comes from, and where the plateau ends."""
    if rechnung.parameter.bestand:
        quelle = "der vorgegebene Bestand"
    elif rechnung.jahresbestaende:
        quelle = f"der Bestand des Jahres {max(rechnung.jahresbestaende)}"
    else:
        quelle = sentences(
            "mangels Beständen nach Einzelalter ein Modellbestand:",
            f"gleichbleibender Zugang im Alter {rechnung.eintrittsalter[0]}, Abgang nach den Tafeln",
        )
    return sentences(
        f"Zugrunde liegt {quelle}. Mit einem Abstand von {rechnung.formats.percent(rechnung.parameter.plateau)}",
        f"hat die Variante mit Plateau das Grenzalter {verfahren['plateau'].grenzalter}.",
    )


def ueberblick(
    rechnung: FallendesProfil, verfahren: Mapping[str, Bases], vergleich: pd.DataFrame
) -> tuple[list[str], list[list[str]]]:
    """The header, and a row for each method with its Grundkopfschaden and its payment at up to three entry ages."""
    grenzalter, letztes = rechnung.modell.grenzalter, rechnung.eintrittsalter[-1]
    alter = sorted({rechnung.beispielalter[0], min(grenzalter, letztes), min(grenzalter + 15, letztes)})
    betraege = {name: (each.grundkopfschaden, *vergleich[name][alter]) for name, each in verfahren.items()}
    zeilen = [
        [VERFAHREN.get(name, name), *(rechnung.formats.number(betrag, 2) for betrag in zeile)]
        for name, zeile in betraege.items()
    ]
    return ["Verfahren", "Grundkopfschaden", *(tex(f"x = {x}") for x in alter)], zeilen


def abweichung(rechnung: FallendesProfil, vergleich: pd.DataFrame, name: str) -> str:
    """The range of the model's deviation from an older method; empty where there is none."""
    anteile = vergleich[f"abweichung_{name}"].dropna()
    if not anteile.any():
        return ""
    von, bis = (rechnung.formats.percent(wert, 1, sign=True) for wert in (anteile.min(), anteile.max()))
    return f"Gegenüber {_AELTERE[name]} ändert das Modell den Zahlbeitrag je nach Eintrittsalter um {von} bis {bis}."


def technische_variante(rechnung: FallendesProfil, anrechnungsbetrag: pd.Series, verlauf: pd.DataFrame) -> str:
    """The Anrechnungsbetrag, and how closely the two variants agree."""
    formats, unterschied = rechnung.formats, (verlauf.zahlbeitrag - verlauf.technisch).abs().max()
    betraege = (f"{formats.money(betrag)} nach Eintritt mit {x}" for x, betrag in anrechnungsbetrag.items())
    return sentences(
        f"Der jährliche Anrechnungsbetrag ist {formats.listing(betraege)}.",
        f"Beide Varianten unterscheiden sich nur durch Rundung, um höchstens {formats.money(unterschied)} im Monat."
        if unterschied
        else "Beide Varianten ergeben dieselben Zahlungen.",
    )


def auszug(rechnung: FallendesProfil, verlauf: pd.DataFrame) -> pd.DataFrame:
    """The rows at entry, at the Grenzalter, a year later, and at each round age after it."""
    x, u = (verlauf.index.get_level_values(name) for name in ("eintrittsalter", "alter"))
    grenzalter = rechnung.modell.grenzalter
    return verlauf[(u == x) | u.isin([grenzalter, grenzalter + 1]) | ((u > grenzalter) & (u % 10 == 0))]


def zusammenfassung(rechnung: FallendesProfil, vergleich: pd.DataFrame) -> Iterator[str]:
    """With which tariff this one is merged, whether the claims still fall, and who pays more."""
    if not (ambulant := rechnung.ambulant):
        return
    formats, teurer = rechnung.formats, vergleich.mehrbeitrag[vergleich.mehrbeitrag > 0]
    yield sentences(
        f"Zusammengefasst ist mit dem Tarif {ambulant.tarif.name} ({ambulant.tarif.tarif}),",
        f"Einheit {unit_title(ambulant.einheit)}, auf dessen Grundlagen vom {formats.date(ambulant.grundlagen.start)}.",
        not ambulant.fallende_alter(rechnung.grundlagen) and "Die gemeinsamen Kopfschäden fallen in keinem Alter.",
        f"Bei Eintritt im Alter {formats.ranges(teurer.index)} ist der erste Zahlbeitrag höher als für beide Tarife"
        f" getrennt, um bis zu {formats.money(teurer.max())} im Monat."
        if len(teurer)
        else "In keinem Eintrittsalter ist der erste Zahlbeitrag höher als für beide Tarife getrennt.",
    )
    if (allein := ambulant.allein_versicherte) is None:
        yield "Wer nur einen der Tarife hat, ist nicht gezählt; dazu brauchen beide Verträge mit der Spalte person."
    else:
        yield (
            f"In den Verträgen beider Einheiten ist die Zahl der Personen nur mit dem Ambulanttarif "
            f"{formats.number(allein[1])}, die der Personen nur mit diesem Tarif {formats.number(allein[0])}."
        )


def runde_alter(vergleich: pd.DataFrame) -> pd.DataFrame:
    """The rows of the first age and of each tenth."""
    return vergleich[(vergleich.index % 10 == 0) | (vergleich.index == vergleich.index[0])]


def ergebnis(rechnung: FallendesProfil, staffel: pd.DataFrame) -> str:
    """At which ages the model grants a relief; empty where it grants none."""
    formats = rechnung.formats
    if not (alter := formats.ranges(staffel.index[staffel.profilausgleich > 0])):
        return ""
    hoechster = formats.money(staffel.nachlass.max())
    return f"Das Modell gewährt im Alter {alter} einen Nachlass von bis zu {hoechster} im Monat."


def hauptergebnisse(rechnung: FallendesProfil, staffel: pd.DataFrame) -> Iterator[Headline]:
    yield Headline("Grenzalter", str(rechnung.modell.grenzalter))
    if staffel.profilausgleich.max() > 0:
        hoechster = f"{rechnung.formats.money(staffel.nachlass.max())} (Alter {staffel.nachlass.idxmax()})"
        yield Headline("Größter Nachlass im Monat", hoechster)
