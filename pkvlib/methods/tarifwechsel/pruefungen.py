"""The checks on a change of tariff, each with its scope and its wording."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pkvlib.kvav import altbestand, anrechnung, gleichartigkeit
from pkvlib.kvav.bestand import Mask
from pkvlib.kvav.umstufung import Array
from pkvlib.methods.beitragsanpassung.pruefungen import hoechstbeitrag
from pkvlib.model import Duty, Finding, Tariff
from pkvlib.wording import Formats, Verdicts
from pkvlib.wording.vertraege import fuer_vertraege, in_vertraegen, unter_null

if TYPE_CHECKING:
    from pkvlib.methods.tarifwechsel import Tarifwechsel

BEREICHE = Duty(
    "§ 12 Abs. 1 KVAV", "Satz 1", "Gleiche Leistungsbereiche", "Der Zieltarif hat die gleichen Leistungsbereiche"
)
KEIN_NEUER_BEREICH = replace(BEREICHE, demand="Neben dem Teilstorno kommt kein Leistungsbereich hinzu")
FAEHIGKEIT = Duty("§ 12 Abs. 2 KVAV", "", "Versicherungsfähigkeit", "Wer wechselt, ist im Zieltarif versicherungsfähig")
AUSSCHLUESSE = Duty(
    "§ 12 Abs. 3 KVAV", "Nr. 1 und 2", "Ausschlüsse der Gleichartigkeit", "Die Gleichartigkeit ist nicht ausgeschlossen"
)
ZUSATZTARIF = Duty(
    "§ 12 Abs. 4 KVAV",
    "",
    "Zusatzversicherung",
    "Neben dem Basistarif eines anderen Versicherers gilt ein Zusatztarif als gleichartig",
)
GESCHLECHT = Duty(
    "§ 204 Abs. 1 VVG",
    "Satz 1 Nr. 1",
    "Kalkulation nach dem Geschlecht",
    "Der Wechsel führt nicht aus einem geschlechtsunabhängigen in einen geschlechtsabhängigen Tarif",
)
ZUGANG = Duty(
    "§ 204 Abs. 1 VVG",
    "Satz 1 Nr. 1 a bis c",
    "Zugang zum Basistarif",
    "Wer in den Basistarif wechselt, ist dazu berechtigt",
)
RUECKKEHR = Duty(
    "§ 204 Abs. 2 VVG",
    "Satz 3",
    "Rückkehr",
    "Wer nach einer Hilfebedürftigkeit zurückkehrt, steht wie vor dem Basistarif",
)
BEFRISTUNG = Duty(
    "§ 204 Abs. 4 VVG", "Satz 2", "Befristung", "Eine Befristung lässt das Recht auf den Wechsel bestehen"
)
ANRECHNUNG = Duty(
    "§ 13 Abs. 1 KVAV",
    "Satz 1 bis 3",
    "Anrechnung der Rückstellung",
    "Die Rückstellung ist bis auf die Abschlusskosten angerechnet oder gutgeschrieben",
)
ANRECHNUNG_DES_RESTS = replace(
    ANRECHNUNG,
    demand="Was nach § 13 Abs. 2 und 3 von der Rückstellung bleibt, ist bis auf die Abschlusskosten angerechnet "
    "oder gutgeschrieben",
)
JE_BEREICH = Duty(
    "§ 13 Abs. 1 KVAV", "Satz 1 und 2", "Leistungsbereiche", "Anrechnung und Untergrenze gelten je Leistungsbereich"
)
MITGEBRACHT = Duty(
    "§ 13 Abs. 2 KVAV",
    "Satz 1 und 2",
    "Mitgebrachte Rückstellung",
    "Was ein Altvertrag in den Basistarif mitgebracht hat, wird nur im erlaubten Umfang angerechnet",
)
TEILSTORNO = Duty(
    "§ 13 Abs. 3 KVAV",
    "Satz 1 bis 3",
    "Teilstorno",
    "Rückstellung entfällt nur, wo ein Leistungsbereich oder ein Teil des Tagegelds ohne Pflicht dazu aufgegeben wird",
)
WIEDERHERSTELLUNG = Duty(
    "§ 13 Abs. 4 KVAV",
    "",
    "Wiederherstellung",
    "Wer seinen Schutz binnen fünf Jahren wiederherstellt, erhält die frühere Gutschrift angerechnet",
)
KEINE_KOSTEN = Duty(
    "§ 13 Abs. 5 KVAV",
    "Satz 2",
    "Erneute Abschlusskosten",
    "Wo die Prämie sinkt oder der Schutz wiederhergestellt wird, sind keine einmaligen Abschlusskosten eingerechnet",
)
GUTSCHRIFT = Duty(
    "§ 13 Abs. 3 KVAV",
    "Satz 4",
    "Gutschrift für das Alter",
    "Ohne Rückstellung zur Prämienermäßigung im Alter gilt keine Untergrenze",
)
NEUGESCHAEFT = Duty(
    "§ 146 Abs. 2 VAG",
    "Satz 2",
    "Prämien des Neugeschäfts",
    "Ohne seine Rückstellung wäre nach dem Wechsel kein Vertrag teurer als das Neugeschäft",
)
_BEREICHE = {"ambulant": "ambulant", "stationaer": "stationär"}
_UNISEX = {True: "geschlechtsunabhängig", False: "geschlechtsabhängig", None: "nicht angegeben"}


def versicherungsfaehigkeit(rechnung: Tarifwechsel) -> Verdicts:
    """§ 12(2) KVAV, as far as the age tells."""
    if anzahl := len(rechnung.ganzer_bestand) - len(rechnung.bestand):
        regel = FAEHIGKEIT.rule if rechnung.tarif.under_kvav else "Vertragsdaten"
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
        yield _geschlecht(tarif, ziel, rechnung.parameter.stichtag)
    if tarif.befristet and tarif.under_kvav:
        text = "Der Tarif ist befristet. Ein Recht auf den Wechsel besteht nur bei einer Befristung nach § 196 VVG."
        yield BEFRISTUNG.doubtful(text)
    if ziel.basistarif and not tarif.basistarif and not tarif.swiss:
        yield "Der Höchstbeitrag des Basistarifs (§ 152 Abs. 3 VAG) und ein Zusatztarif sind nicht berücksichtigt."
        yield _zugang(rechnung)


def _zugang(rechnung: Tarifwechsel) -> Finding:
    formats, bestand, tag = rechnung.formats, rechnung.bestand, rechnung.parameter.stichtag
    if "beginn" not in rechnung.vertraege:
        return ZUGANG.unchecked("Die Verträge sagen nicht, ob sie vor 2009 geschlossen sind (Spalte beginn).")
    offen = zum_geburtstag(formats, int(altbestand.geburtstag_entscheidet(bestand, tag).sum()))
    if ohne_recht := int((~altbestand.darf_in_basistarif(bestand, tag)).sum()):
        text = "Vor 2009 geschlossen und nach den Daten nicht zum Wechsel berechtigt:"
        return ZUGANG.doubtful(text, f"{fuer_vertraege(formats, ohne_recht)}.", offen, value=ohne_recht, limit=0)
    if offen:
        return ZUGANG.unchecked(offen)
    return rechnung.je_vertrag(ZUGANG).judged(True, "Nach den Daten ist jeder Vertrag dazu berechtigt.")


def zum_geburtstag(formats: Formats, anzahl: int) -> str:
    """The sentence on those whose right to the Basistarif turns on their birthday, if there are any."""
    if not anzahl:
        return ""
    return (
        f"Für {fuer_vertraege(formats, anzahl)} von vor 2009 zeigt das Geburtsjahr nicht, "
        "ob das 55. Lebensjahr am Stichtag schon vollendet ist (Spalte basistarif_berechtigt)."
    )


def _bereiche(formats: Formats, tarif: Tariff, ziel: Tariff, teilstorno: bool) -> Finding:
    def genannt(each: Tariff) -> str:
        namen = sorted(gleichartigkeit.leistungsbereiche(each) or [])
        return formats.listing(_BEREICHE.get(name, name.capitalize()) for name in namen) or "nicht angegeben"

    befund = gleichartigkeit.pruefe_bereiche(tarif, ziel, teilstorno)
    entfaellt = befund.met and gleichartigkeit.entfallende_bereiche(tarif, ziel)
    return (KEIN_NEUER_BEREICH if entfaellt else BEREICHE).judged(
        befund,
        f"Bisheriger Tarif: {genannt(tarif)}. Zieltarif: {genannt(ziel)}.",
        entfaellt and "Was entfällt, gilt als Teilstorno (§ 13 Abs. 3 KVAV).",
    )


def _ausschluesse(tarif: Tariff, ziel: Tariff) -> Finding:
    befund = gleichartigkeit.pruefe_ausschluesse(tarif, ziel)
    return AUSSCHLUESSE.judged(
        befund,
        f"Der Wechsel überschreitet {'nicht ' if befund.met else ''}die Grenze zwischen Ergänzung der GKV "
        "und substitutivem Schutz oder zwischen geförderter und ungeförderter Pflegeversicherung."
        if befund.checked
        else "Die Tarifdateien sagen nicht, ob die Tarife substitutiv sind oder die GKV ergänzen.",
    )


def _geschlecht(tarif: Tariff, ziel: Tariff, tag: date) -> Finding:
    bisher, kuenftig = (gleichartigkeit.unisex(each, tag) for each in (tarif, ziel))
    text = f"Bisheriger Tarif: {_UNISEX[bisher]}. Zieltarif: {_UNISEX[kuenftig]}."
    falsch = dict.fromkeys(each.tarif for each, ist in ((tarif, bisher), (ziel, kuenftig)) if each.unisex and not ist)
    entgegen = falsch and f"Entgegen der Angabe hängen die Prämien in {' und '.join(falsch)} vom Geschlecht ab."
    return GESCHLECHT.judged(gleichartigkeit.pruefe_unisex(tarif, ziel, tag), text, entgegen)


def mitgebrachte_rueckstellung(rechnung: Tarifwechsel, storniert: pd.Series, gesperrt: pd.Series) -> Verdicts:
    """§ 13(2) KVAV, in a change out of the Basistarif. It is open if a changed step has given other amounts."""
    if not (rechnung.tarif.basistarif and rechnung.tarif.under_kvav):
        return
    if "altvertrag_wechsel" in rechnung.vertraege:
        yield rechnung.je_vertrag(MITGEBRACHT).judged(
            bool(np.allclose(gesperrt, rechnung.gesperrt(rechnung.vorhandene_rueckstellung() - storniert))) or None,
            f"Das betrifft {fuer_vertraege(rechnung.formats, int(np.count_nonzero(gesperrt)))}.",
            gesperrt.any() and f"Nicht angerechnet werden {rechnung.formats.money(gesperrt.sum())}.",
        )
    else:
        text = "Die Verträge sagen nicht, wer aus einem Vertrag von vor 2009 kam (Spalte altvertrag_wechsel)."
        yield MITGEBRACHT.unchecked(text)


def herabsetzung(rechnung: Tarifwechsel, storniert: pd.Series, fruehere_gutschrift: pd.Series) -> Verdicts:
    """§ 13(3) Satz 1 to 3 and (4) KVAV, where cover is given up or restored."""
    tarif, ziel, formats, bestand = rechnung.tarif, rechnung.ziel.tarif, rechnung.formats, rechnung.bestand
    if not tarif.under_kvav:
        return
    pflicht, betroffen = bestand.merkmal("herabsetzungspflicht"), storniert.to_numpy() != 0
    if rechnung.parameter.teilstorno or betroffen.any() or pflicht.any():
        bereiche = bool(gleichartigkeit.entfallende_bereiche(tarif, ziel))
        weniger = bereiche | (ziel.tagegeld & (rechnung.im_ziel.umfang < bestand.umfang))
        anzahl = int((betroffen & (pflicht | ~weniger)).sum())
        yield rechnung.je_vertrag(TEILSTORNO).judged(
            Finding.at_most(TEILSTORNO.rule, anzahl, 0),
            f"Rückstellung entfällt in {in_vertraegen(formats, int(betroffen.sum()))}.",
            anzahl and f"In {in_vertraegen(formats, anzahl)} ist das nicht zulässig.",
            bereiche and betroffen.any() and "Die Anteile der Leistungsbereiche sind übernommen, nicht geprüft.",
        )
    if anzahl := int(rechnung.wiederhergestellt.sum()):
        if np.allclose(fruehere_gutschrift, rechnung.fruehere_gutschrift()):
            yield rechnung.je_vertrag(WIEDERHERSTELLUNG).judged(
                True, f"Das betrifft {fuer_vertraege(formats, anzahl)}."
            )
        else:
            yield WIEDERHERSTELLUNG.unchecked("Ein Rechenschritt ist im Notebook geändert.")


def negative_beitraege(rechnung: Tarifwechsel, vertraege: pd.DataFrame) -> Verdicts:
    """A premium stops at zero, but a payment under a Profilausgleich does not."""
    if rechnung.mit_profilausgleich:
        yield from unter_null(rechnung.formats, int((vertraege.zahlbeitrag_neu < 0).sum()), True)


def beitraege(rechnung: Tarifwechsel, vertraege: pd.DataFrame) -> Verdicts:
    """The new premiums, held against the reserve that they use and against new business."""
    if rechnung.tarif.swiss:
        return
    werte, neu, spalte = (
        rechnung.ziel.werte,
        rechnung.im_ziel,
        {name: each.to_numpy() for name, each in vertraege.items() if name != "vertrag"},
    )
    R = spalte["rueckstellung"] - spalte["teilstorno"] - spalte["zuschlagssenkung"] + spalte["fruehere_gutschrift"]
    b, spiel = spalte["monatsbeitrag_neu"], anrechnung.rundungsspiel(werte, neu)
    kosten = anrechnung.einbehalten(werte, neu, R, b, spalte["gutschrift"]) * ~rechnung.unveraendert
    bisherige = ~rechnung.bestand.aufrueckend  # the others are new business
    if rechnung.tarif.under_kvav and not rechnung.grundlagen.risikobeitrag:
        erlaubt = rechnung.parameter.abschlusskosten * 12 * np.maximum(b - neu.monatsbeitrag, 0)
        anzahl = int(((kosten > erlaubt * ~rechnung.wiederhergestellt + spiel) & bisherige).sum())
        abzug = spalte["teilstorno"] + spalte["zuschlagssenkung"]
        yield rechnung.je_vertrag(ANRECHNUNG_DES_RESTS if abzug.any() else ANRECHNUNG).judged(
            Finding.at_most(ANRECHNUNG.rule, anzahl, 0),
            abzug.any() and f"Vorab gehen {rechnung.formats.money(abzug.sum())} von der Rückstellung ab.",
            abzug.any() and rechnung.zum_teilbestand(),
            f"In {in_vertraegen(rechnung.formats, anzahl)} wird {'vom Rest ' if abzug.any() else ''}mehr",
            "als die Abschlusskosten einbehalten.",
        )
    if rechnung.tarif.under_kvav and not rechnung.ziel.grundlagen.risikobeitrag:
        frei = ((b < neu.monatsbeitrag) | rechnung.wiederhergestellt) & bisherige
        anzahl = int((frei & (kosten > spiel)).sum())
        yield rechnung.je_vertrag(KEINE_KOSTEN).judged(
            Finding.at_most(KEINE_KOSTEN.rule, anzahl, 0),
            f"Die Vorschrift betrifft {fuer_vertraege(rechnung.formats, int(frei.sum()))}.",
            anzahl and f"In {in_vertraegen(rechnung.formats, anzahl)} wird dennoch Rückstellung einbehalten.",
        )
    zillmerbetrag = -werte.rueckstellung(neu, werte.tarifpraemie(neu))
    yield from _neugeschaeft(rechnung, kosten > zillmerbetrag + spiel, b > spalte["monatsbeitrag_neuzugang"] + 0.0101)
    yield from _gutschrift(rechnung, spalte["gutschrift"])


def _neugeschaeft(rechnung: Tarifwechsel, ohne_rueckstellung: Mask, mit_rueckstellung: Mask) -> Verdicts:
    """§ 146(2) Satz 2 VAG. Each mask says who pays more than new business."""
    formats, anzahl = rechnung.formats, int(ohne_rueckstellung.sum())
    alter = formats.ranges(np.unique(rechnung.bestand.alter[ohne_rueckstellung]))
    yield rechnung.je_vertrag(NEUGESCHAEFT).judged(
        Finding.at_most(NEUGESCHAEFT.rule, anzahl, 0),
        f"In {in_vertraegen(formats, anzahl)} übersteigen die Abschlusskosten die Zillmerung des Neugeschäfts, "
        f"und zwar im Alter {alter}. Der Parameter hoechstens_neugeschaeft begrenzt sie."
        if anzahl
        else "In keinem Vertrag übersteigen die Abschlusskosten die Zillmerung des Neugeschäfts.",
    )
    if teurer := int((mit_rueckstellung & ~rechnung.unveraendert).sum()):
        yield Finding.warning("Beitragshöhe", teurer, 0).worded(
            "Teurer als das Neugeschäft",
            f"In {in_vertraegen(formats, teurer)} liegt der Beitrag nach dem Wechsel über dem des Neugeschäfts.",
            "Das kommt vor, solange eine Rückstellung noch negativ oder kleiner als die Abschlusskosten ist.",
        )


def _gutschrift(rechnung: Tarifwechsel, betrag: Array) -> Verdicts:
    """A credit for old age needs a reserve to which it can go."""
    if rechnung.tarif.under_kvav and betrag.any() and rechnung.ziel.tarif.art not in anrechnung.ARTEN_MIT_ERMAESSIGUNG:
        yield GUTSCHRIFT.doubtful(
            "§ 150 Abs. 1 VAG verlangt für diese Tarifart keine Rückstellung zur Prämienermäßigung im Alter.",
            "Wird keine gebildet, so ist zu prüfen, ob die Untergrenze entfallen muss.",
            value=betrag.sum(),
            limit=0,
        )


def offene_pflichten(rechnung: Tarifwechsel) -> Iterator[Finding]:
    """The duties of a change of tariff that the method never checks."""
    tarif, ziel, wechsel = rechnung.tarif, rechnung.ziel.tarif, rechnung.parameter.zieltarif
    if tarif.under_kvav and wechsel:
        yield FAEHIGKEIT.unchecked("Geprüft ist nur das Alter.")
        if rechnung.mit_untergrenze and len(gleichartigkeit.leistungsbereiche(tarif) or ()) != 1:
            yield JE_BEREICH.unchecked("Gerechnet ist für den Tarif als Ganzes.")
        if tarif.art == "krankheitskosten" and tarif.substitutiv is not False:
            yield ZUSATZTARIF.unchecked("Das hängt von den Leistungen beider Verträge ab.")
        if tarif.basistarif:
            yield RUECKKEHR.unchecked("Die Daten sagen nicht, wer hilfebedürftig war.")
    if not tarif.swiss:
        yield from hoechstbeitrag(ziel)
