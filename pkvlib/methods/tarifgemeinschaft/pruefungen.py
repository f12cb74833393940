"""The checks on a community of tariffs, each with its scope and its wording."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pkvlib.dav.tarifgemeinschaft import gleiche_leistungsbereiche
from pkvlib.kvav.ausloesender_faktor import Ausloeser
from pkvlib.methods.ausloesender_faktor.pruefungen import abweichung, schwellenwert
from pkvlib.model import Finding, Tariff
from pkvlib.wording import Verdicts

if TYPE_CHECKING:
    from pkvlib.methods.tarifgemeinschaft import Tarifgemeinschaft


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


def kopfschaeden(rechnung: Tarifgemeinschaft) -> Verdicts:
    """Chapter 6: the joint trigger needs every member's calculated claims."""
    if fehlend := rechnung.gemeinschaft.ohne_kopfschaeden:
        text = f"Für {rechnung.formats.listing(fehlend)} fehlen rechnungsmäßige Kopfschäden."
        yield Finding.of("DAV-Hinweis 2023, 6", None).worded("Gemeinsamer auslösender Faktor", text)


def gemeinsamer_faktor(rechnung: Tarifgemeinschaft, ausloeser: Ausloeser | None) -> Verdicts:
    """§ 155(3) VAG on the threshold and the joint factor, where there is one."""
    if ausloeser:
        yield from schwellenwert(rechnung.tarif, rechnung.parameter.schwelle)
        yield from abweichung(rechnung.tarif, ausloeser, "Leistungen")
