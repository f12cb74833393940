"""The duties that bear on premiums of new business, but that the method never checks."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pkvlib.kvav import grenzen, praemien
from pkvlib.model import Duty, Finding

if TYPE_CHECKING:
    from pkvlib.methods.praemien import Praemien

_URTEIL = "Das beurteilt der Aktuar."
_UEBERNOMMEN = "Dieses Kapitel übernimmt sie aus der Tarifdatei."


def offene_pflichten(rechnung: Praemien) -> Iterator[Finding]:
    """Those that apply to this tariff and unit."""
    if rechnung.tarif.under_kvav:
        yield from _nach_kvav(rechnung)
    if not rechnung.tarif.swiss:
        yield from _besondere_tarife(rechnung)


def _offen(rule: str, part: str, subject: str, demand: str, why: str) -> Finding:
    return Duty(rule, part, subject, demand).unchecked(why)


def _nach_kvav(rechnung: Praemien) -> Iterator[Finding]:
    tarif, rueckstellung = rechnung.tarif, rechnung.mit_rueckstellung
    yield _offen("§ 2 Abs. 3 KVAV", "", "Sicherheiten", "Die Grundlagen haben ausreichende Sicherheiten", _URTEIL)
    if rueckstellung:
        pflicht = "Sterbe- und Stornowahrscheinlichkeiten sind vorsichtig festgelegt und überprüft"
        yield _offen("§ 5 Abs. 1 KVAV", "", "Ausscheideordnung", pflicht, _UEBERNOMMEN)
    pflicht = "Die Kopfschäden sind aus Beobachtungen, Tafeln oder Stütztarifen ermittelt"
    yield _offen("§ 6 KVAV", "Abs. 1 bis 3", "Kopfschäden", pflicht, _UEBERNOMMEN)
    pflicht = "Der Sicherheitszuschlag ist nicht schon in anderen Grundlagen enthalten"
    yield _offen("§ 7 KVAV", "Halbsatz 2", "Sicherheitszuschlag", pflicht, "Die Tarifdatei zeigt das nicht.")
    pflicht, grund = "Die Zuschläge decken die gesondert erfassten Aufwendungen", "Die Kostenrechnung liegt nicht vor."
    yield _offen("§ 8 Abs. 2 KVAV", "Satz 1 und 2", "Deckung der Kosten", pflicht, grund)
    if rueckstellung and rechnung.grundlagen.zillmermonate.any():
        pflicht = "Eine vereinbarte Änderung der Prämie ändert die eingerechneten Abschlusskosten nicht"
        yield _offen("§ 8 Abs. 3 KVAV", "Satz 2", "Abschlusskosten", pflicht, "Die Bedingungen liegen nicht vor.")
    if not grenzen.frei_von_stueckkosten(tarif, rechnung.einheit):
        pflicht = "Bei stark abweichender Altersverteilung beruhen die Stückkosten auf Modellbeständen"
        yield _offen("§ 8 Abs. 4 KVAV", "Satz 2 und 3", "Modellbestände", pflicht, grund)
    grund = "Der Bericht nennt die Quellen, prüft sie aber nicht."
    yield _offen("§ 9 KVAV", "", "Dokumentation", "Alle Ansätze sind überprüfbar belegt", grund)
    if not tarif.notlagentarif:
        yield _offen("§ 10 Abs. 1 KVAV", "Satz 3", "Risikogerechte Prämien", "Die Prämien sind risikogerecht", _URTEIL)
    if rueckstellung and not tarif.notlagentarif:
        pflicht = "Das Neugeschäft zahlt nicht weniger als Gleichaltrige im Altbestand ohne ihre Rückstellung"
        grund = "Der Altbestand geht in dieses Kapitel nicht ein."
        yield _offen("§ 146 Abs. 2 VAG", "Satz 2", "Neugeschäft und Altbestand", pflicht, grund)
    if praemien.erhebt_zuschlag_149(tarif) and set(rechnung.eintrittsalter) & set(praemien.ALTER_149):
        pflicht = "Der gesetzliche Zuschlag wird jährlich der Rückstellung zugeführt"
        yield _offen("§ 149 VAG", "Satz 2", "Zuführung des Zuschlags", pflicht, "Die Zuführung ist nicht berechnet.")


def _besondere_tarife(rechnung: Praemien) -> Iterator[Finding]:
    tarif = rechnung.tarif
    if (tarif.basistarif or tarif.art == "pflegepflicht") and rechnung.mit_rueckstellung:
        pflicht = "Als Abgänge zählen nur Tod und Wechsel in die gesetzliche Versicherung"
        yield _offen("§ 5 Abs. 2 KVAV", "", "Abgänge", pflicht, "Die Stornotafel zeigt ihre Ursachen nicht.")
    if tarif.art in ("pflegepflicht", "pflege_gefoerdert"):
        pflicht = "Die Prämien folgen § 146 Abs. 1 Nr. 1 und 2 und Abs. 2 VAG, vorbehaltlich der §§ 110 und 111 SGB XI"
        grund = "Die Vorgaben des SGB XI, etwa ein Höchstbeitrag oder eine Umlage, sind nicht abgebildet."
        yield _offen("§ 148 VAG", "Satz 1", "Pflegeversicherung", pflicht, grund)
    if tarif.basistarif or tarif.notlagentarif:  # § 153(2) Satz 3 VAG
        pflicht = "Der Beitrag übersteigt den Höchstbeitrag der gesetzlichen Krankenversicherung nicht"
        yield _offen("§ 152 Abs. 3 VAG", "Satz 1 und 3", "Höchstbeitrag", pflicht, "Die Beiträge sind nicht gekappt.")
    if tarif.basistarif:
        pflicht = "Die Beiträge beruhen auf den gemeinsamen Grundlagen aller Unternehmen"
        yield _offen("§ 152 Abs. 5 VAG", "", "Gemeinsame Grundlagen", pflicht, _UEBERNOMMEN)
    if tarif.notlagentarif:
        pflicht = "Die Prämie ist nicht höher, als die Versicherungsfälle es erfordern"
        yield _offen("§ 153 Abs. 2 VAG", "Satz 4", "Höhe der Prämie", pflicht, _URTEIL)
        pflicht = "Bis zu 25 % der Prämie werden der Alterungsrückstellung entnommen"
        yield _offen("§ 153 Abs. 2 VAG", "Satz 6", "Entnahme", pflicht, "Die ruhenden Verträge liegen nicht vor.")
