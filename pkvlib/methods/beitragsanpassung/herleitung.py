"""The derivation for the contract that the parameter `vertrag` names. Its values are those of the steps."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from pkvlib.kvav import beitragsanpassung
from pkvlib.kvav.bestand import Bestand
from pkvlib.kvav.limitierung import Limits
from pkvlib.methods.beitragsanpassung import tabellen
from pkvlib.wording import sentences, tex
from pkvlib.wording.text import unit_title

if TYPE_CHECKING:
    from pkvlib.methods.beitragsanpassung import Beitragsanpassung, Zwischenstand

Zeile = tuple[str, str, Any, int]  # its name, its formula in TeX, its value, and the most places to show


def vertrag(rechnung: Beitragsanpassung, entlastung: Zwischenstand, zuschlaege: pd.DataFrame) -> Bestand | None:
    """The one contract with the results of all steps; None if none is named, or it is in another unit."""
    if (zeile := rechnung.zeile()) is None:
        return None
    return entlastung.bestand.neben(**zuschlaege)[np.array([zeile])]


def einleitung(rechnung: Beitragsanpassung, vertrag: Bestand) -> str:
    angaben = vertrag.angaben.iloc[0]
    return sentences(
        f"Vertrag {angaben.vertrag}: Geburtsjahr {angaben.geburtsjahr},",
        f"gerechnet im Alter {tex('u')} = {angaben.alter}.",
        vertrag.aufrueckend[0]
        and f"Die Person rückt aus der Einheit {unit_title(rechnung.tarif.unit(angaben.einheit_bisher))} auf.",
    )


def rechenwerte(rechnung: Beitragsanpassung, vertrag: Bestand) -> pd.DataFrame:
    """The old and the new values at the contract's age."""
    formats, werte = rechnung.formats, rechnung.rechenwerte.loc[vertrag.alter[0]]
    zeilen = [
        [groesse.axis_label(formats), tex(groesse.symbol)]
        + [formats.exact(werte[f"{name}_{wann}"], 2, int(str(groesse.places))) for wann in ("alt", "neu")]
        for name, groesse in tabellen.RECHENWERTE.items()
    ]
    return pd.DataFrame(zeilen, columns=["Größe", "Symbol", "bisher", "neu"])


def schritte(rechnung: Beitragsanpassung, vertrag: Bestand, limits: Limits) -> pd.DataFrame:
    """Line by line, from the old premium to the one to pay."""
    zeilen = [*_anpassung(rechnung, vertrag), *_entlastung(rechnung, vertrag, limits), *_zuschlaege(vertrag)]
    return pd.DataFrame(
        [
            (nummer, name, formel and tex(formel), rechnung.formats.exact(np.ravel(wert)[0], 2, stellen))
            for nummer, (name, formel, wert, stellen) in enumerate(zeilen, start=1)
        ],
        columns=["Zeile", "Größe", "Rechnung", "Wert"],
    )


def ursachen(rechnung: Beitragsanpassung, vertrag: Bestand, aller_vertraege: pd.DataFrame) -> pd.Series:
    """The contract's own change, by the causes that the whole unit has."""
    eigene = rechnung.ursachen(rechnung._summiert(vertrag))
    teile = eigene.rename(columns=tabellen.URSACHEN).loc[vertrag.alter[0]]
    teile = teile.reindex(tabellen.wirksame(aller_vertraege).columns, fill_value=0.0)
    return pd.concat([teile, pd.Series({"Gesamt": teile.sum()})]).rename("teil").rename_axis("ursache")


def _anpassung(rechnung: Beitragsanpassung, vertrag: Bestand) -> Iterator[Zeile]:
    alt, neu, alter = rechnung.alt, rechnung.neu, vertrag.alter[0]
    B_alt, B = 12 * vertrag.bezugsbeitrag, vertrag.jahrespraemie
    yield "Umfang", "s", vertrag.umfang, 4
    if vertrag.bezugsbeitrag != vertrag.monatsbeitrag:
        yield "Bisher gezahlter Monatsbeitrag", "", vertrag.monatsbeitrag, 2
    yield "Monatsbeitrag ohne Anpassung", "b^a", vertrag.bezugsbeitrag, 2
    yield "Jahresprämie ohne Anpassung", r"B^a = 12 \cdot b^a", B_alt, 2
    if vertrag.tariflich[0]:
        yield "Neue Jahresprämie", r"B = s \cdot B_u", B, 4
        return
    E_alt, E = (" - E^a", " - E") if rechnung.kostensystem else ("", "")
    if rechnung.kostensystem:
        eintritt = vertrag.eintrittsalter[0]
        yield f"Bisherige Tarifprämie zum Eintrittsalter {eintritt}", r"s \cdot B_x^a", alt.eintrittspraemie(vertrag), 4
        yield "Bisher nicht erhobene Kosten", "E^a", alt.ersparte_kosten(vertrag, B_alt) * alt.rentenbarwert[alter], 4
        yield "Neue Tarifprämie zum Eintrittsalter", r"s \cdot B_x", neu.eintrittspraemie(vertrag), 4
        yield "Künftig nicht erhobene Kosten", "E", neu.ersparte_kosten(vertrag, B) * neu.rentenbarwert[alter], 4
    einmalkosten = beitragsanpassung.eingerechnete_einmalkosten(vertrag, rechnung.einmalkosten)
    yield "Angerechnete Rückstellung", rf"V = s \cdot N_u^a - f_u^a \cdot B^a{E_alt}", vertrag.rueckstellung, 4
    yield "Satz der Sanierungskosten", r"\alpha''", rechnung.einmalkosten[alter] if B_alt < B else 0.0, 6
    yield "Neue Jahresprämie", rf"B = (s \cdot N_u - V - \alpha'' \cdot B^a{E}) / (f_u - \alpha'')", B, 4
    yield "Eingerechnete Sanierungskosten", r"\alpha'' \cdot (B - B^a)", einmalkosten, 4
    yield "Rückstellung nach der Anpassung", rf"s \cdot N_u - f_u \cdot B{E}", neu.rueckstellung(vertrag, B), 4


def _entlastung(rechnung: Beitragsanpassung, vertrag: Bestand, limits: Limits) -> Iterator[Zeile]:
    def preis(senkung: str) -> str:
        return "" if rechnung.kostensystem else rf"12 \cdot {senkung} \cdot f_u"

    yield "Neuer Monatsbeitrag", "b = B / 12", vertrag.monatsbeitrag_neu, 2
    if rechnung.mit_profilausgleich:
        yield "Bisheriger Nachlass", "n^a", vertrag.nachlass_alt, 2
        yield "Zahlbeitrag ohne Anpassung", "z^a = b^a - n^a", vertrag.bezugsbeitrag - vertrag.nachlass_alt, 2
        yield "Neuer Nachlass", "n", vertrag.nachlass_neu, 2
        yield "Neuer Zahlbeitrag", "b - n", vertrag.monatsbeitrag_neu - vertrag.nachlass_neu, 2
    mittel = vertrag.zahl("entlastungsmittel", 0.0)[0]
    if entlastet := mittel or vertrag.monatsbeitrag_entlastet != vertrag.monatsbeitrag_neu:
        yield "Eigene Mittel", "", mittel, 2
        yield "davon verwendet", preis("d"), vertrag.verwendete_mittel, 2
        yield "Monatsbeitrag nach der Entlastung", "b - d", vertrag.monatsbeitrag_entlastet, 2
    if mit_limit := np.isfinite(hoechstens := limits.hoechstbeitrag(vertrag)):
        bisher, nachlass = ("z^a", " + n") if rechnung.mit_profilausgleich else ("b^a", "")
        formel = rf"\min({bisher} \cdot (1 + r_u);\ {bisher} + m_u){nachlass}"
        yield "Höchster Monatsbeitrag nach den Limits", formel, hoechstens, 2
    if mit_limit or vertrag.monatsbeitrag_limitiert != vertrag.monatsbeitrag_entlastet:
        yield "Limitierter Monatsbeitrag", r"b^{\text{lim}}", vertrag.monatsbeitrag_limitiert, 2
        senkung = r"(b - d - b^{\text{lim}})" if entlastet else r"(b - b^{\text{lim}})"
        yield "Einmalbeitrag dafür", preis(senkung), vertrag.einmalbeitrag, 2
        if rechnung.mit_profilausgleich:
            zahlbeitrag = vertrag.monatsbeitrag_limitiert - vertrag.nachlass_neu
            yield "Limitierter Zahlbeitrag", r"b^{\text{lim}} - n", zahlbeitrag, 2


def _zuschlaege(vertrag: Bestand) -> Iterator[Zeile]:
    if "zuschlag_149" in vertrag.columns:
        yield "Zuschlag nach § 149 VAG je Monat", "", vertrag.zuschlag_149, 2
    if vertrag.zahl("risikozuschlag", 0.0)[0]:
        yield "Bisheriger Risikozuschlag je Jahr", "", vertrag.risikozuschlag, 2
        yield "Neuer Risikozuschlag je Jahr", "", vertrag.risikozuschlag_neu, 2
