"""The checks on an adjustment, each with its scope and its wording. Those on its cause are in `anlass`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pkvlib.kvav import beitragsanpassung, limitierung
from pkvlib.kvav.anrechnung import ARTEN_MIT_ERMAESSIGUNG
from pkvlib.methods import grundlagen
from pkvlib.methods.praemien.altersgruppen import EINHEITLICH
from pkvlib.model import Duty, Finding, Tariff
from pkvlib.wording import Verdicts, sentences
from pkvlib.wording.vertraege import in_vertraegen, unter_null

if TYPE_CHECKING:
    from pkvlib.methods.beitragsanpassung import Beitragsanpassung, Zwischenstand

ANRECHNUNG = Duty(
    "§ 11 Abs. 1 KVAV", "Satz 2", "Anrechnung der Rückstellung", "Die Anpassung rechnet die ganze Rückstellung an"
)
EINMALKOSTEN = Duty(
    "§ 11 Abs. 2 KVAV", "Satz 4", "Einmalige Kosten", "Ab dem Alter 45 sind keine einmaligen Kosten eingerechnet"
)
ZINSSTUFEN = Duty(
    "§ 11 Abs. 2 KVAV", "Satz 2", "Zahl der Zinsstufen", "Der Zins sinkt in nicht mehr Stufen als zulässig"
)
NEUGESCHAEFT = Duty(
    "§ 146 Abs. 2 VAG",
    "Satz 2",
    "Prämien des Neugeschäfts",
    "Ohne seine Rückstellung wäre kein Vertrag teurer als das Neugeschäft des Tarifs",
)
ZUSCHLAG = Duty("§ 149 VAG", "Satz 1", "Gesetzlicher Zuschlag", "Der Zuschlag von 10 % wird erhoben")
EIGENE_MITTEL = Duty(
    "§ 150 Abs. 3 VAG",
    "Satz 1 und 2",
    "Eigene Mittel",
    "Die angegebenen eigenen Mittel finanzieren ab 65 die Erhöhung und senken ab 80 den Beitrag",
)
GRUNDSAETZE = Duty(
    "§ 11 Abs. 1 KVAV", "Satz 1", "Grundsätze", "Die neuen Grundlagen halten die Grenzen der §§ 4 bis 10 KVAV ein"
)
ZUSTIMMUNG = Duty("§ 155 Abs. 1 VAG", "Satz 1", "Zustimmung", "Der Treuhänder stimmt vor dem Inkrafttreten zu")
VERTEILUNG = Duty(
    "§ 155 Abs. 2 VAG",
    "Satz 3",
    "Verteilung der Mittel",
    "Die Mittel der Limitierung sind angemessen verteilt, die Steigerungen für Ältere zumutbar",
)
RISIKOZUSCHLAG = Duty(
    "§ 155 Abs. 3 VAG", "Satz 3", "Risikozuschläge", "Der Vertrag sieht die Änderung eines Risikozuschlags vor"
)
OHNE_RISIKOZUSCHLAG = Duty(
    "§ 203 Abs. 1 VVG", "Satz 2", "Risikozuschläge im Basistarif", "Im Basistarif wird kein Risikozuschlag erhoben"
)
MITTEILUNG = Duty(
    "§ 203 Abs. 5 VVG", "", "Mitteilung", "Die Anpassung wirkt erst im zweiten Monat nach der begründeten Mitteilung"
)
HOECHSTBEITRAG = Duty(
    "§ 152 Abs. 3 VAG", "Satz 1", "Höchstbeitrag", "Der Beitrag übersteigt den Höchstbeitrag der GKV nicht"
)
PFLEGE = Duty(
    "§ 148 VAG", "Satz 1", "Pflegepflichtversicherung", "Die Beiträge halten die Grenzen des § 110 SGB XI ein"
)


def neue_grundlagen(rechnung: Beitragsanpassung) -> Verdicts:
    """What only the comparison with the old bases, or with the other sex, can show."""
    yield from grundlagen.laufender_zuschlag(rechnung.tarif, rechnung.einheit, rechnung.grundlagen)
    yield from grundlagen.geschlechtsunabhaengig(rechnung.tarif, rechnung.einheit, rechnung.grundlagen)


def anrechnung(rechnung: Beitragsanpassung, ursachen: pd.DataFrame) -> Verdicts:
    """§ 11 KVAV: the formula of Anlage 1 B meets both duties, so they are open only where a step was changed."""
    if not (rechnung.tarif.under_kvav and rechnung.mit_rueckstellung):
        return
    for pflicht in (ANRECHNUNG, EINMALKOSTEN):
        if "geaenderte_schritte" in ursachen:
            yield pflicht.unchecked("Im Notebook geänderte Schritte weichen von Anlage 1 Abschnitt B KVAV ab.")
        else:
            yield pflicht.judged(True, "Die Beiträge sind die nach Anlage 1 Abschnitt B KVAV.")


def eigene_mittel(rechnung: Beitragsanpassung, entlastung: Zwischenstand) -> Verdicts:
    """§ 150(3) VAG, where the unit has contracts from the age of 65."""
    tarif, aeltere = rechnung.tarif, entlastung.summen.anzahl.loc[limitierung.ALTER_ENTLASTUNG :].any()
    if not (aeltere and tarif.under_kvav and rechnung.mit_rueckstellung and tarif.art in ARTEN_MIT_ERMAESSIGUNG):
        return
    if "entlastungsmittel" not in rechnung.vertraege:
        yield EIGENE_MITTEL.unchecked("Die Verträge nennen keine solchen Mittel (Spalte entlastungsmittel).")
        return
    anzahl = int(entlastung.bestand.summen(limitierung.ungenutzte_mittel).anzahl.sum())
    yield rechnung.je_vertrag(EIGENE_MITTEL).judged(
        Finding.at_most(EIGENE_MITTEL.rule, anzahl, 0),
        f"In {in_vertraegen(rechnung.formats, anzahl)} bleiben Mittel übrig, die zu verwenden wären.",
    )


def stimmigkeit(rechnung: Beitragsanpassung, entlastung: Zwischenstand) -> Verdicts:
    """What the method's own steps never give, but a changed one may."""
    formats, bestand, budget = rechnung.formats, entlastung.bestand, rechnung.parameter.limitierungsbudget
    kosten = entlastung.summen.einmalbeitrag.sum()
    erhoeht = int(np.count_nonzero(bestand.monatsbeitrag_limitiert > bestand.monatsbeitrag_entlastet))
    ungedeckt = int(np.count_nonzero(bestand.verwendete_mittel > bestand.columns.get("entlastungsmittel", 0)))
    if text := sentences(
        erhoeht and f"In {in_vertraegen(formats, erhoeht)} erhöht die Limitierung den Beitrag.",
        ungedeckt and f"In {in_vertraegen(formats, ungedeckt)} sind mehr eigene Mittel verwendet als vorhanden.",
        budget is not None and kosten > budget + 0.005 and f"Das Budget von {formats.money(budget)} ist überschritten.",
    ):
        yield Finding.warning("Geänderte Schritte").worded("Entlastung nicht stimmig", text)


def gesetzlicher_zuschlag(rechnung: Beitragsanpassung) -> Verdicts:
    """§ 149 VAG, where the tariff file leaves open whether it applies."""
    if rechnung.mit_zuschlag_149 is None:
        yield ZUSCHLAG.unchecked(
            "Die Tarifdatei sagt nicht, ob der Tarif substitutiv ist. Ein Zuschlag ist nicht berechnet."
        )


def risikozuschlaege(rechnung: Beitragsanpassung) -> Verdicts:
    """§ 203(1) VVG: the Basistarif may note a risk surcharge (Satz 3), but not charge it (Satz 2)."""
    if not (rechnung.tarif.basistarif and not rechnung.tarif.swiss and "risikozuschlag" in rechnung.vertraege):
        return
    if anzahl := int(np.count_nonzero(rechnung.bestand.risikozuschlag)):
        yield OHNE_RISIKOZUSCHLAG.doubtful(
            f"In {in_vertraegen(rechnung.formats, anzahl)} steht ein Risikozuschlag. Er ist mit angepasst,",
            "darf aber nur für den Risikoausgleich und spätere Tarifwechsel vermerkt sein.",
            value=anzahl,
            limit=0,
        )


def zinsstufen(rechnung: Beitragsanpassung) -> Verdicts:
    """§ 11(2) Satz 2 KVAV: the number of steps in which the interest falls."""
    if not (zinsen := rechnung.zinsen):
        return
    von_bis = f"von {rechnung.formats.percent(zinsen[0])} auf {rechnung.formats.percent(zinsen[-1])}"
    if len(zinsen) > 2:
        befund = beitragsanpassung.pruefe_zinsstufen(zinsen)
        if rechnung.tarif.under_kvav:
            stufen = f"Vorgesehen sind {befund.value} Stufen; die Höchstzahl ist {befund.limit}."
            yield ZINSSTUFEN.judged(befund, f"Der Zins sinkt {von_bis}.", stufen)
    elif rechnung.tarif.under_kvav and (erlaubt := beitragsanpassung.hoechste_zinsstufen(zinsen[0] - zinsen[1])) > 1:
        yield f"Der Zins sinkt in einem Schritt {von_bis}. Zulässig wären bis zu {erlaubt} Stufen."


def neugeschaeft(rechnung: Beitragsanpassung, teurer: pd.DataFrame) -> Verdicts:
    """§ 146(2) Satz 2 VAG: new business pays no less than the insured would without their reserve."""
    if rechnung.tarif.swiss:
        return
    formats, anzahl = rechnung.formats, int(teurer.ohne_rueckstellung.sum())
    alter = formats.ranges(teurer.index[teurer.ohne_rueckstellung > 0])
    yield rechnung.je_vertrag(NEUGESCHAEFT).judged(
        Finding.at_most(NEUGESCHAEFT.rule, anzahl, 0),
        f"In {in_vertraegen(formats, anzahl)} übersteigen die einmaligen Kosten die Zillmerung des Neugeschäfts, "
        f"und zwar im Alter {alter}."
        if anzahl
        else "Ohne Rückstellung wäre kein Vertrag teurer als das Neugeschäft.",
    )
    if trotzdem := int(teurer.mit_rueckstellung.sum()):
        yield sentences(
            f"Mit ihrer Rückstellung liegt die neue Prämie in {in_vertraegen(formats, trotzdem)} über der des",
            "Neugeschäfts. Das kommt vor, solange eine Rückstellung noch negativ oder sehr klein ist.",
        )


def negative_beitraege(rechnung: Beitragsanpassung, anpassung: Zwischenstand) -> Verdicts:
    bestand = anpassung.bestand
    anzahl = int(np.count_nonzero(bestand.monatsbeitrag_neu < bestand.columns.get("nachlass_neu", 0)))
    yield from unter_null(rechnung.formats, anzahl, rechnung.mit_profilausgleich)


def offene_pflichten(rechnung: Beitragsanpassung, entlastung: Zwischenstand) -> Iterator[Finding]:
    """The duties of an adjustment that no calculation can check."""
    tarif = rechnung.tarif
    if tarif.swiss:
        return
    if tarif.under_kvav:
        for pflicht in (GRUNDSAETZE, EINHEITLICH) if tarif.notlagentarif else (GRUNDSAETZE,):
            yield pflicht.unchecked("Das prüft nicht dieses Kapitel, sondern eines über die Prämien.")
    yield ZUSTIMMUNG.unchecked("Sie folgt erst auf diesen Bericht.")
    yield MITTEILUNG.unchecked("Der Bericht kennt die Mitteilung nicht.")
    if entlastung.summen.anzahl_limitiert.any():
        yield VERTEILUNG.unchecked("Das beurteilt der Treuhänder; das Kapitel zeigt die Steigerungen nach dem Alter.")
    if "risikozuschlag" in rechnung.vertraege and rechnung.bestand.risikozuschlag.any():
        yield RISIKOZUSCHLAG.unchecked("Der Bericht kennt die Versicherungsbedingungen nicht.")
    if rechnung.mit_zuschlag_149:
        yield ZUSCHLAG.unchecked("Er ist je Vertrag berechnet; ob er erhoben wird, zeigen die Daten nicht.")
    yield from hoechstbeitrag(tarif)


def hoechstbeitrag(tarif: Tariff) -> Iterator[Finding]:
    if tarif.basistarif or tarif.notlagentarif:
        yield HOECHSTBEITRAG.unchecked("Die Beiträge sind ohne diese Grenze berechnet.")
    if tarif.art == "pflegepflicht":
        yield PFLEGE.unchecked("Die Beiträge sind ohne diese Grenzen berechnet.")
