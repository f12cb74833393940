"""The checks on a community of tariffs, each with its scope and its wording."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pkvlib.dav.tarifgemeinschaft import gleiche_leistungsbereiche
from pkvlib.kvav.ausloesender_faktor import FREIWILLIGE_PFLEGE, Ausloeser
from pkvlib.methods.ausloesender_faktor.pruefungen import PFLEGESTATISTIK, VORLAGEFRIST, abweichung, schwellenwert
from pkvlib.methods.kopfschaeden.pruefungen import SICHERHEIT
from pkvlib.methods.mindestbestand.pruefungen import erreicht, schaetzung
from pkvlib.methods.mindestbestand.texte import zur_dauer
from pkvlib.model import Duty, Finding, Tariff
from pkvlib.wording import Verdicts

if TYPE_CHECKING:
    from pkvlib.methods.tarifgemeinschaft import Tarifgemeinschaft
    from pkvlib.methods.tarifgemeinschaft.groesse import Groesse

SELEKTION = Duty(
    "§ 15 Abs. 1 KVAV",
    "Satz 6",
    "Wartezeit und Selektion",
    "Wartezeit- und Selektionsersparnisse sowie Risikozuschläge sind berücksichtigt",
)
LEISTUNGSAENDERUNGEN = Duty(
    "§ 15 Abs. 2 KVAV", "Satz 2", "Leistungsänderungen", "Frühere Schäden sind auf die heutigen Leistungen umgerechnet"
)
STUETZE = Duty(
    "§ 15 Abs. 4 KVAV",
    "Satz 1 bis 4",
    "Stütze des auslösenden Faktors",
    "Der Faktor einer zu kleinen Einheit beruht auf den Grundlagen der Erstkalkulation oder gleichwertigen",
)
VORLAGE = Duty("§ 155 Abs. 3 VAG", "Satz 2", "Vorlage", "Der Faktor Leistungen ist Aufsicht und Treuhänder vorgelegt")


def leistungsbereiche(rechnung: Tarifgemeinschaft) -> Verdicts:
    """Section 4.1 of the Hinweis: all tariffs should be of one kind and cover the same."""
    tarife, listing, regel = rechnung.gemeinschaft.tarife.values(), rechnung.formats.listing, "DAV-Hinweis 2023, 4.1"

    def schutz(tarif: Tariff) -> str:
        art = f" (art: {tarif.art})" if tarif.art != rechnung.tarif.art else ""
        bereiche = listing(tarif.leistungsbereiche or ["nicht angegeben"]).replace("stationaer", "stationär")
        return f"{tarif.tarif}{art}: {bereiche}"

    gleich = gleiche_leistungsbereiche(tarife)
    if gleich is False:
        yield Finding.warning(regel).worded(
            "Verschiedene Leistungsbereiche",
            "Eine Gemeinschaft soll nur Tarife derselben Art und desselben Leistungsbereichs umfassen.",
            f"{'; '.join(map(schutz, tarife))}.",
        )
    else:
        offen = listing(each.tarif for each in tarife if not each.leistungsbereiche)
        text = "Sie sind in allen Tarifen gleich." if gleich else f"Die Angabe leistungsbereiche fehlt für {offen}."
        yield Finding.of(regel, gleich).worded("Leistungsbereiche", text)


def selbstbehalte(rechnung: Tarifgemeinschaft) -> Verdicts:
    """Section 4.2.3: deductibles that differ are simulated only if the community states its own."""
    genannt = {each.selbstbehalt for each in rechnung.parameter.tarife} - {None}
    if rechnung.tarif.selbstbehalt is None and len(genannt) > 1:
        yield Finding.warning("DAV-Hinweis 2023, 4.2.3").worded(
            "Verschiedene Selbstbehalte",
            "Die Gemeinschaft nennt keinen Selbstbehalt.",
            "Die Schäden der Mitglieder sind daher ohne Simulation addiert.",
        )


def bestandsgroesse(rechnung: Tarifgemeinschaft, groesse: Groesse) -> Verdicts:
    """Section 3.1: the members together should reach the minimum size."""
    formats, regel, grenze = rechnung.formats, "DAV-Hinweis 2023, 3.1", groesse.mindestbestand
    if not grenze:
        yield Finding.of(regel, None).worded("Mindestbestand der Gemeinschaft", groesse.zweifel)
        return
    if groesse.grossschaeden:
        yield from schaetzung(formats, groesse.grossschaeden)
    personen = groesse.personen.sum(axis=1)
    bestand = float(personen.iloc[-1])
    befund = erreicht(regel, bestand, grenze)
    anteil = (
        f"Die Mitglieder erreichen zusammen {formats.percent(bestand / grenze, 2)} des Mindestbestands "
        f"von {formats.count(grenze, 'Person', 'Personen')}."
    )
    if befund.met and groesse.zweifel:
        offen = Finding.of(regel, None, bestand, grenze)
        yield offen.worded("Mindestbestand der Gemeinschaft", anteil, groesse.zweifel)
        return
    yield befund.worded(
        f"Mindestbestand der Gemeinschaft {'erreicht' if befund.met else 'nicht erreicht'}",
        anteil,
        groesse.zweifel,
        zur_dauer(formats, personen / grenze),
        not befund.met and "Die Gemeinschaft braucht selbst eine Stütze: weitere Tarife oder externe Daten.",
    )


def daten_des_faktors(rechnung: Tarifgemeinschaft) -> Verdicts:
    """Chapter 6: the joint trigger needs every member's calculated claims, and three periods in a row."""
    fehlend, luecke = rechnung.gemeinschaft.ohne_kopfschaeden, not rechnung.gemeinschaft.drei_jahre
    if fehlend or luecke:
        yield Finding.of("DAV-Hinweis 2023, 6", None).worded(
            "Gemeinsamer auslösender Faktor",
            fehlend and f"Für {rechnung.formats.listing(fehlend)} fehlen rechnungsmäßige Kopfschäden.",
            luecke and "Es fehlen drei aufeinanderfolgende Beobachtungszeiträume.",
        )


def gemeinsamer_faktor(rechnung: Tarifgemeinschaft, ausloeser: Ausloeser | None) -> Verdicts:
    """§ 155(3) VAG on the thresholds, and on the joint factor where there is one."""
    yield from schwellenwert(rechnung.tarif, rechnung.parameter.schwelle, rechnung.parameter.kann_schwelle)
    if ausloeser:
        yield from abweichung(rechnung.tarif, ausloeser, "Leistungen")


def offene_pflichten(rechnung: Tarifgemeinschaft) -> Iterator[Finding]:
    if rechnung.tarif.swiss:
        return
    vorlage = VORLAGEFRIST if rechnung.tarif.under_kvav else VORLAGE
    yield vorlage.unchecked("Die Vorlage ist in diesem Kapitel nicht erfasst.")
    if not rechnung.tarif.under_kvav:
        return
    if rechnung.parameter.sicherheitsmarge:
        yield SICHERHEIT.unchecked("Ob die angesetzte Marge ausreicht, beurteilt der Aktuar.")
    yield SELEKTION.unchecked("Risikozuschläge sind abgezogen, soweit die Statistik sie nennt; Ersparnisse nicht.")
    yield LEISTUNGSAENDERUNGEN.unchecked("Die Leistungen gelten als in allen Jahren gleich.")
    yield STUETZE.unchecked("Erstkalkulation und technische Berechnungsgrundlagen liegen dem Kapitel nicht vor.")
    if any(each.art in FREIWILLIGE_PFLEGE for each in (rechnung.tarif, *rechnung.gemeinschaft.tarife.values())):
        yield PFLEGESTATISTIK.unchecked("Das ist je Tarif zu prüfen; der gemeinsame Faktor ersetzt sie nicht.")
