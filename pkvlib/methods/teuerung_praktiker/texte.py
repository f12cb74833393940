"""The quantities, sentences and worked example of the chapter on the practitioner's method."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from pkvlib.methods.teuerung import GROESSEN as GEMEINSAME_GROESSEN
from pkvlib.methods.teuerung import rate
from pkvlib.sav import raten
from pkvlib.wording import Derivation, Formula, Headline, Quantity, sentences

if TYPE_CHECKING:
    from pkvlib.methods.teuerung_praktiker import TeuerungPraktiker

RATEN = {
    "gesamt": "Gesamt",
    "endogen_1": "Endogen, Variante 1",
    "exogen_1": "Exogen, Variante 1",
    "endogen_2": "Endogen, Variante 2",
    "exogen_2": "Exogen, Variante 2",
}
GROESSEN = {
    **GEMEINSAME_GROESSEN,
    **{name: rate(titel) for name, titel in RATEN.items()},
    "anteil_neu": Quantity("In neuen Klassen, vom Bestand des Jahres", places="4%"),
    "anteil_weggefallen": Quantity("In weggefallenen Klassen, vom Bestand des Vorjahres", places="4%"),
    "merkmal": Quantity("Merkmal"),
}
SPALTEN_DER_INDIZES = ("jahr", *((name, replace(GROESSEN[name], places=2)) for name in RATEN))
SPALTEN_DES_EINFLUSSES = ("merkmal", ("klassen", GROESSEN["klassen"].called("Klassen")), *list(RATEN)[1:])


def beispiel(rechnung: TeuerungPraktiker, gewichtet: pd.DataFrame, teuerung: pd.DataFrame, jahr: int) -> Derivation:
    """The identity of both variants, with one year's numbers."""
    formats = rechnung.formats
    zahlen = {str(name): formats.number(wert, 2) for name, wert in gewichtet.loc[jahr].items()}
    zahlen |= {str(name): formats.number(1 + wert, 5) for name, wert in teuerung.loc[jahr].items()}
    yield f"Für das Jahr {jahr} lautet die Identität in den beiden Varianten, mit Kopfleistungen in {formats.currency}:"
    for produkt in (
        r"\frac{<B1_L0>}{<B0_L0>} \cdot \frac{<B1_L1>}{<B1_L0>} = <endogen_1> \cdot <exogen_1>",
        r"\frac{<B1_L1>}{<B0_L1>} \cdot \frac{<B0_L1>}{<B0_L0>} = <endogen_2> \cdot <exogen_2>",
    ):
        yield Formula(r"\frac{<B1_L1>}{<B0_L0>} = " + produkt + " = <gesamt>", zahlen)


def beschriftet(einfluss: pd.DataFrame) -> pd.DataFrame:
    """Returns a copy in which each row says what feature it adds."""
    return einfluss.assign(merkmal=["keines" if pd.isna(name) else f"+ {name}" for name in einfluss.merkmal])


def zeilen_der_teile(rechnung: TeuerungPraktiker, je_teil: pd.DataFrame) -> list[list[object]]:
    """Each year with its parts' rates. They go by position, since a part may have any name, even "jahr"."""
    return [
        [jahr, *(None if pd.isna(wert) else rechnung.formats.percent(wert, 2, sign=True) for wert in werte)]
        for jahr, *werte in je_teil.itertuples(name=None)
    ]


def zeilen_der_produkte(
    rechnung: TeuerungPraktiker, mischungen: pd.DataFrame, beginn: int, ende: int
) -> list[tuple[str, str, str, str]]:
    """Each product's name, shares, last index and mean rate."""
    formats = rechnung.formats
    return [
        (
            name,
            ", ".join(f"{teil} {formats.percent(anteil)}" for teil, anteil in mischung["anteile"].items()),
            formats.number(100 * mischungen["index"][name][ende], 2),
            formats.percent(raten.mittel(mischungen["exogen"][name], beginn, ende), 2, sign=True),
        )
        for name, mischung in rechnung.parameter.mischungen.items()
    ]


def ergebnis(
    rechnung: TeuerungPraktiker, kennzahlen: Mapping[str, Any], mittel: pd.Series, luecken: pd.DataFrame
) -> str:
    formats, variante = rechnung.formats, rechnung.parameter.variante
    prozent = {name: formats.percent(wert, 2, sign=True) for name, wert in mittel.items()}
    aufgelaufen = formats.percent(kennzahlen["aufgelaufene_teuerung"], 2, sign=True)
    return sentences(
        f"Von {kennzahlen['von']} bis {kennzahlen['bis']}",
        f"beträgt die Gesamtteuerung im Mittel {prozent['gesamt']} je Jahr.",
        f"Nach Variante {variante} sind {prozent[rechnung.endogen]} endogen und {prozent[rechnung.exogen]} exogen;",
        f"Variante {3 - variante} ergibt exogen {prozent[f'exogen_{3 - variante}']}.",
        f"Über den ganzen Zeitraum beträgt die exogene Teuerung {aufgelaufen}.",
        not luecken.any(axis=None) and "Alle Klassen sind in allen Jahren besetzt.",
    )


def hauptergebnisse(rechnung: TeuerungPraktiker, kennzahlen: Mapping[str, Any]) -> Iterator[Headline]:
    mittel = rechnung.formats.percent(kennzahlen["mittlere_teuerung"], 2, sign=True)
    yield Headline(
        "Exogene Teuerung je Jahr, Praktikermethode", f"{mittel} ({kennzahlen['von']} bis {kennzahlen['bis']})"
    )
