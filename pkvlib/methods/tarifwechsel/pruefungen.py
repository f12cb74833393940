"""The checks on a change of tariff, each with its scope and its wording."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pkvlib.kvav import altbestand, anrechnung, gleichartigkeit
from pkvlib.model import Finding, Tariff
from pkvlib.wording import Formats, Verdicts, sentences
from pkvlib.wording.vertraege import fuer_vertraege, zum_umfang

if TYPE_CHECKING:
    from pkvlib.methods.tarifwechsel import Tarifwechsel

_BEREICHE = {"ambulant": "ambulant", "stationaer": "stationär"}
_UNISEX = {True: "geschlechtsunabhängig", False: "geschlechtsabhängig", None: "nicht angegeben"}


def vertragsdaten(rechnung: Tarifwechsel) -> Verdicts:
    """Whether the contracts state their cover."""
    return zum_umfang(rechnung.tarif, rechnung.vertraege)


def versicherungsfaehigkeit(rechnung: Tarifwechsel) -> Verdicts:
    """§ 12(2) KVAV, as far as the age tells."""
    if anzahl := len(rechnung.ganzer_bestand) - len(rechnung.bestand):
        regel = "§ 12 Abs. 2 KVAV" if rechnung.tarif.under_kvav else "Vertragsdaten"
        yield Finding.warning(regel, anzahl, 0).worded(
            "Versicherungsfähigkeit",
            "Nicht berechnet, weil die Zieleinheit das Alter nicht versichert:",
            f"{fuer_vertraege(rechnung.formats, anzahl)}.",
        )


def recht_auf_den_wechsel(rechnung: Tarifwechsel) -> Verdicts:
    """§ 12 KVAV and § 204 VVG."""
    tarif, ziel = rechnung.tarif, rechnung.ziel.tarif
    if rechnung.parameter.zieltarif and tarif.under_kvav:
        yield _bereiche(rechnung.formats, tarif, ziel, rechnung.parameter.teilstorno)
        yield _ausschluesse(tarif, ziel)
        yield _geschlecht(tarif, ziel)
    if tarif.befristet and tarif.under_kvav:
        text = "Der Tarif ist befristet. Ein Recht auf den Wechsel besteht nur bei einer Befristung nach § 196 VVG."
        yield Finding.warning("§ 204 Abs. 4 VVG").worded("Befristung", text)
    if ziel.basistarif:
        yield "Der Höchstbeitrag des Basistarifs (§ 152 Abs. 3 VAG) und ein Zusatztarif sind nicht berücksichtigt."
        if ohne_recht := int((~altbestand.darf_in_basistarif(rechnung.bestand, rechnung.parameter.stichtag)).sum()):
            yield Finding.warning("§ 204 Abs. 1 VVG", ohne_recht, 0).worded(
                "Zugang zum Basistarif",
                "Vor 2009 geschlossen und nach den Daten nicht zum Wechsel berechtigt:",
                f"{fuer_vertraege(rechnung.formats, ohne_recht)}.",
            )


def _bereiche(formats: Formats, tarif: Tariff, ziel: Tariff, teilstorno: bool) -> Finding:
    def genannt(each: Tariff) -> str:
        namen = sorted(gleichartigkeit.leistungsbereiche(each) or [])
        return formats.listing(_BEREICHE.get(name, name.capitalize()) for name in namen) or "nicht angegeben"

    befund = gleichartigkeit.pruefe_bereiche(tarif, ziel, teilstorno)
    entfaellt = befund.met and gleichartigkeit.entfallende_bereiche(tarif, ziel)
    return befund.worded(
        "Gleiche Leistungsbereiche",
        f"Bisheriger Tarif: {genannt(tarif)}. Zieltarif: {genannt(ziel)}.",
        entfaellt and "Was entfällt, gilt als Teilstorno (§ 13 Abs. 3 KVAV).",
    )


def _ausschluesse(tarif: Tariff, ziel: Tariff) -> Finding:
    befund = gleichartigkeit.pruefe_ausschluesse(tarif, ziel)
    return befund.worded(
        "Ausschlüsse der Gleichartigkeit",
        f"Der Wechsel überschreitet {'nicht ' if befund.met else ''}die Grenze zwischen Ergänzung der GKV "
        "und substitutivem Schutz oder zwischen geförderter und ungeförderter Pflegeversicherung."
        if befund.checked
        else "Die Tarifdateien sagen nicht, ob die Tarife substitutiv sind oder die GKV ergänzen.",
    )


def _geschlecht(tarif: Tariff, ziel: Tariff) -> Finding:
    bisher, kuenftig = (_UNISEX[gleichartigkeit.unisex(each)] for each in (tarif, ziel))
    text = f"Bisheriger Tarif: {bisher}. Zieltarif: {kuenftig}."
    return gleichartigkeit.pruefe_unisex(tarif, ziel).worded("Kalkulation nach dem Geschlecht", text)


def mitgebrachte_rueckstellung(rechnung: Tarifwechsel, gesperrt: pd.Series) -> Verdicts:
    """§ 13(2) KVAV, in a change out of the Basistarif."""
    if rechnung.tarif.basistarif and "altvertrag_wechsel" in rechnung.vertraege:
        yield sentences(
            f"Das betrifft {fuer_vertraege(rechnung.formats, int(np.count_nonzero(gesperrt)))}.",
            gesperrt.any() and f"Nicht angerechnet werden {rechnung.formats.money(gesperrt.sum())}.",
        )
    elif rechnung.tarif.basistarif:
        text = "Die Verträge sagen nicht, wer aus einem Vertrag von vor 2009 kam (Spalte altvertrag_wechsel)."
        yield Finding.of("§ 13 Abs. 2 KVAV", None).worded("Mitgebrachte Rückstellung", text)


def gutschrift(rechnung: Tarifwechsel, betrag: pd.Series) -> Verdicts:
    """§ 13(3) KVAV: a credit for old age needs a reserve to which it can go."""
    if rechnung.tarif.under_kvav and betrag.any() and rechnung.ziel.tarif.art not in anrechnung.ARTEN_MIT_ERMAESSIGUNG:
        yield Finding.warning("§ 13 Abs. 3 KVAV", betrag.sum(), 0).worded(
            "Gutschrift für das Alter",
            "§ 150 Abs. 1 VAG verlangt für diese Tarifart keine Rückstellung zur Prämienermäßigung im Alter.",
            "Wird keine gebildet, so ist zu prüfen, ob die Untergrenze entfallen muss.",
        )
