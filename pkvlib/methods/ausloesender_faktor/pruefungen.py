"""The checks on the triggers, each with its scope and its wording. A community of tariffs uses two of them too."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from pkvlib.kvav.ausloesender_faktor import HOECHSTE_SCHWELLE, MINDESTBESTAND_PFLEGE, Ausloeser
from pkvlib.model import Finding, InputError, Tariff
from pkvlib.wording import Formats, Verdicts

if TYPE_CHECKING:
    from pkvlib.methods.ausloesender_faktor import AusloesenderFaktor


def massgebliche_statistik(rechnung: AusloesenderFaktor) -> Verdicts:
    """§ 15(5) KVAV, in voluntary care."""
    if (personen := rechnung.pflegeversicherte) is None:
        return
    if rechnung.pflegefaktoren:
        text = "Maßgeblich ist die größte Abweichung dieser Statistik; die eigene Erfahrung dient nur der Information."
    elif rechnung.kleiner_pflegetarif:
        text = "Die Statistik (Parameter pflegestatistik) fehlt; der Faktor aus eigener Erfahrung ersetzt sie nicht."
    else:
        text = "Maßgeblich ist die eigene Erfahrung."
    erfuellt = bool(rechnung.pflegefaktoren) or not rechnung.kleiner_pflegetarif
    yield Finding.of("§ 15 Abs. 5 KVAV", erfuellt, personen, MINDESTBESTAND_PFLEGE).worded(
        "Maßgebliche Statistik", f"Versicherte Personen: {rechnung.formats.number(int(personen))}.", text
    )


def vorlagefrist(rechnung: AusloesenderFaktor) -> Verdicts:
    """States the deadlines of § 17 KVAV, and holds `vorgelegt_am` against the first."""
    if not rechnung.fristen:
        return
    (frist, frist_herleitung), tag = rechnung.fristen, rechnung.formats.date
    yield (
        f"Die Gegenüberstellungen sind Treuhänder und Aufsicht bis zum {tag(frist)} vorzulegen, "
        f"die Herleitung neuer Prämien dem Treuhänder bis zum {tag(frist_herleitung)}."
    )
    if vorgelegt := rechnung.parameter.vorgelegt_am:
        if vorgelegt <= (ende := rechnung.zeitraum[1]):
            raise InputError(f"vorgelegt_am is not after the last period, which ends on {ende}. Correct the date.")
        yield Finding.at_most("§ 17 Abs. 1 KVAV", (vorgelegt - ende).days, (frist - ende).days).worded(
            "Vorlagefrist", f"Vorgelegt am {tag(vorgelegt)}; die Frist endet am {tag(frist)}."
        )


def faktoren(rechnung: AusloesenderFaktor, leistungen: Ausloeser, sterblichkeit: Ausloeser | None) -> Verdicts:
    """The threshold, a missing mortality table (§ 16 KVAV), and each factor."""
    tarif = rechnung.tarif
    yield from schwellenwert(tarif, rechnung.parameter.schwelle)
    if not sterblichkeit and rechnung.mit_sterblichkeit and tarif.under_kvav:
        text = "Die zuletzt veröffentlichte Sterbetafel (Parameter aktuelle_sterbetafel) ist nicht angegeben."
        yield Finding.of("§ 16 KVAV", None).worded("Faktor Sterblichkeit", text)
    yield from abweichung(tarif, leistungen, "Leistungen")
    if sterblichkeit:
        yield from abweichung(tarif, sterblichkeit, "Sterblichkeit")


def schwellenwert(tarif: Tariff, vereinbart: float, *, gemeinschaft: bool = False) -> Verdicts:
    """The highest threshold that § 155(3) VAG allows. A community reports only a breach."""
    befund = Finding.at_most("§ 155 Abs. 3 VAG", vereinbart, HOECHSTE_SCHWELLE)
    if not tarif.under_kvav or (gemeinschaft and befund.met):
        return
    wert, grenze = map(Formats(tarif.waehrung).percent, (vereinbart, HOECHSTE_SCHWELLE))
    if gemeinschaft:
        yield befund.worded(
            "Schwellenwert", f"Vereinbart sind {wert}; es gilt der gesetzliche Höchstwert von {grenze}."
        )
    else:
        text = f"Angesetzt sind {wert}; zulässig sind höchstens {grenze}."
        yield befund.worded("Schwellenwert", text, not befund.met and "Es gilt der gesetzliche Wert.")


def abweichung(
    tarif: Tariff, ausloeser: Ausloeser, art: Literal["Leistungen", "Sterblichkeit", "Gemeinschaft"]
) -> Verdicts:
    """A factor that trips is a warning (§ 155(3) and (4) VAG); any other gets a sentence.

    Outside German law, a community's factor gets the sentence either way.
    """
    formats, differenz, gemeinschaft = Formats(tarif.waehrung), ausloeser.faktor - 1, art == "Gemeinschaft"
    faktor, prozent = formats.number(ausloeser.faktor, 4), formats.percent(differenz, 2, sign=True)
    if gemeinschaft:
        name, praemien = "Gemeinsamer Faktor", "Prämien aller Tarife"
        anfang = f"Der gemeinsame Faktor {faktor} weicht um {prozent} von 1 ab"
    else:
        name, praemien = f"Faktor {art}", "Prämien"
        anfang = f"Der Faktor {faktor} bedeutet eine Abweichung von {prozent}"
    urteil = "überschritten" if ausloeser.angesprungen else "nicht überschritten"
    text = f"{anfang}; die Schwelle von {formats.percent(ausloeser.schwelle)} ist {urteil}."
    if ausloeser.angesprungen and (tarif.under_kvav or not gemeinschaft):
        gesetz = "§ 155 Abs. 4 VAG" if art == "Sterblichkeit" else "§ 155 Abs. 3 VAG"
        befund = Finding.warning(gesetz if tarif.under_kvav else "Schwellenwert", differenz, ausloeser.schwelle)
        yield befund.worded(f"{name} angesprungen", text, f"Die {praemien} sind zu überprüfen.")
    else:
        yield text if gemeinschaft else f"{art}: {text}"
