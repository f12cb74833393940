"""The quantities, sentences and condensed tables on the contracts' payments and their move to the model."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.kvav.bestand import mittelwerte, nach_altersgruppen
from pkvlib.wording import Headline, Quantity, sentences
from pkvlib.wording.quantities import MONATSBEITRAG
from pkvlib.wording.vertraege import fuer_vertraege, in_vertraegen

if TYPE_CHECKING:
    from pkvlib.methods.fallendes_profil import FallendesProfil

GROESSEN = {
    "zahlbeitrag_bisher": MONATSBEITRAG.called("bisher gezahlt"),
    "nachlass": MONATSBEITRAG.called("Nachlass"),
    "milderung": MONATSBEITRAG.called("Milderung"),
    "aenderung": Quantity("Änderung", places="+1%"),
    "barwert": Quantity("Barwert", unit="€", places=2),
}
SPALTEN_DES_ABBAUS = ["jahr", "anzahl", ("milderung", MONATSBEITRAG.called("Milderung je Monat in €")), "barwert"]
_EIGENE_TITEL = {"monatsbeitrag": MONATSBEITRAG.called("Beitrag"), "zahlbeitrag": MONATSBEITRAG.called("Zahlbeitrag")}
_OHNE_VERTRAEGE = {
    "kein_ausgleich": "Ohne Profilausgleich in den Grundlagen erhält kein Vertrag einen Nachlass.",
    "leer": "Die Einheit hat keine Verträge.",
}


def umstellung(rechnung: FallendesProfil, umgestellt: pd.DataFrame) -> str:
    """From which bases the contracts move, and what that does to their payments before any Milderung."""
    if umgestellt.empty:
        return ""
    formats, mehr = rechnung.formats, (umgestellt.zahlbeitrag_neu - umgestellt.monatsbeitrag).round(2)
    return sentences(
        f"Umgestellt wird zum {formats.date(rechnung.grundlagen.start)}, von den Grundlagen vom",
        f"{formats.date(rechnung.bisherige_grundlagen.start)}; jede Änderung zwischen beiden Sätzen wirkt mit.",
        f"Vor einer Milderung steigt der Zahlbeitrag in {in_vertraegen(formats, mehr.gt(0).sum())}"
        + (f", um bis zu {formats.money(mehr.max())} im Monat," if mehr.max() > 0 else ""),
        f"und sinkt in {in_vertraegen(formats, mehr.lt(0).sum())}.",
    )


def milderung(rechnung: FallendesProfil, abbau: pd.DataFrame) -> str:
    """Whom the limits relieve, for how long, and at what cost."""
    if abbau.empty:
        return ""
    formats = rechnung.formats
    if not abbau.anzahl.any():
        return sentences(*_limits(rechnung), "Das überschreitet kein Vertrag.")
    return sentences(
        *_limits(rechnung),
        f"Das mildert den Anstieg für {fuer_vertraege(formats, abbau.anzahl.iloc[0])}.",
        f"Ab dem Jahr {abbau.index[-1] + 1} ist die Milderung abgebaut.",
        f"Sie kostet einmalig {formats.money(abbau.barwert.sum())}.",
        rechnung.zum_teilbestand(),
    )


def _limits(rechnung: FallendesProfil) -> Iterator[str]:
    limits, formats = rechnung.limits, rechnung.formats
    for art, limit, write in (("Relativ", limits.relativ, formats.percent), ("Absolut", limits.absolut, formats.money)):
        stufen = (f"{write(wert)} im Alter {formats.ranges(alter.index)}" for wert, alter in limit.groupby(limit))
        if limit.count():
            yield f"{art} steigt der Zahlbeitrag im ersten Jahr um höchstens {formats.listing(stufen)}."


def zahlungen(rechnung: FallendesProfil, nach_alter: pd.DataFrame, vertraege: pd.DataFrame) -> str:
    """How many contracts have a relief and what it adds up to, or why there is none."""
    if grund := rechnung.ohne_vertraege:
        return _OHNE_VERTRAEGE.get(grund, "")
    formats = rechnung.formats
    return sentences(
        not rechnung.parameter.umstellung
        and "Die Beiträge der Verträge gelten als Beiträge vor dem Nachlass, auf den Grundlagen vom "
        f"{formats.date(rechnung.grundlagen.start)}.",
        f"Im Jahr {rechnung.jahr} mindert ein Nachlass den Beitrag in",
        f"{in_vertraegen(formats, vertraege.nachlass.gt(0).sum())} von {formats.number(len(vertraege))};",
        f"auf zwölf Monate gerechnet sind das zusammen {formats.money(12 * nach_alter.nachlass.sum())}.",
        rechnung.zum_teilbestand(),
        "Das Archiv enthält jeden Vertrag, auch mit dem Zahlbeitrag des Folgejahres bei gleichen Grundlagen.",
        "risikozuschlag" in rechnung.vertraege and "Risikozuschläge sind nicht enthalten.",
    )


def mittlere_zahlungen(nach_alter: pd.DataFrame) -> tuple[pd.DataFrame, list[object]]:
    """The mean monthly amounts by decade, and the columns to show."""
    mittel = mittelwerte(nach_altersgruppen(nach_alter.drop(columns="profilausgleich")))
    if (bisher := mittel.get("zahlbeitrag_bisher")) is not None:
        mittel["aenderung"] = mittel.zahlbeitrag / bisher.where(bisher > 0) - 1
    return mittel, [
        "altersgruppe",
        *((name, _EIGENE_TITEL[name]) if name in _EIGENE_TITEL else name for name in mittel),
    ]


def kennzahlen(nach_alter: pd.DataFrame, abbau: pd.DataFrame) -> dict[str, float | None]:
    """The figures on the contracts, each only where it was calculated."""
    summen, zahlen = nach_alter.sum(), {}
    if "nachlass" in summen:
        zahlen["jahresnachlass"] = 12 * summen.nachlass
    if "zahlbeitrag_bisher" in summen:
        bisher = summen.zahlbeitrag_bisher
        zahlen["mittlere_aenderung"] = summen.zahlbeitrag / bisher - 1 if bisher else None
    return zahlen | ({} if abbau.empty else {"milderungskosten": abbau.barwert.sum()})


def hauptergebnisse(rechnung: FallendesProfil, nach_alter: pd.DataFrame, abbau: pd.DataFrame) -> Iterator[Headline]:
    zahlen = kennzahlen(nach_alter, abbau)
    if (nachlass := zahlen.get("jahresnachlass")) is not None:
        yield rechnung._summe(f"Nachlässe im Jahr {rechnung.jahr}", nachlass)
    if (aenderung := zahlen.get("mittlere_aenderung")) is not None:
        yield Headline("Umstellung: Zahlbeitrag im ersten Jahr", rechnung.formats.percent(aenderung, 2, sign=True))
    if (kosten := zahlen.get("milderungskosten")) is not None:
        yield rechnung._summe("Kosten der Milderung", kosten)
