"""The checks on the triggers, each with its scope and its wording. A community of tariffs uses two of them too."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from pkvlib.kvav.ausloesender_faktor import HOECHSTE_SCHWELLE, MINDESTBESTAND_PFLEGE, Ausloeser
from pkvlib.model import Duty, Finding, InputError, Tariff
from pkvlib.wording import Formats, Verdicts

if TYPE_CHECKING:
    from pkvlib.methods.ausloesender_faktor import AusloesenderFaktor

SCHWELLENWERT = Duty(
    "§ 155 Abs. 3 VAG", "Satz 2", "Schwellenwert", "Der Schwellenwert für die Leistungen beträgt höchstens 10 %"
)
UEBERPRUEFUNG = {
    art: Duty(
        f"§ 155 Abs. {absatz} VAG",
        "Satz 2",
        f"Faktor {art} angesprungen",
        f"Überschreitet der Faktor {art} seine Schwelle, so werden alle Prämien überprüft",
    )
    for art, absatz in {"Leistungen": 3, "Sterblichkeit": 4}.items()
}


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
    yield from schwellenwert(tarif, rechnung.parameter.schwelle, rechnung.parameter.kann_schwelle)
    if not sterblichkeit and rechnung.mit_sterblichkeit and tarif.under_kvav:
        text = "Die zuletzt veröffentlichte Sterbetafel (Parameter aktuelle_sterbetafel) ist nicht angegeben."
        yield Finding.of("§ 16 KVAV", None).worded("Faktor Sterblichkeit", text)
    yield from abweichung(tarif, leistungen, "Leistungen")
    if sterblichkeit:
        yield from abweichung(tarif, sterblichkeit, "Sterblichkeit")


def schwellenwert(tarif: Tariff, schwelle: float, kann_schwelle: float | None = None) -> Verdicts:
    """The highest threshold that § 155(3) VAG allows. Both thresholds are those agreed, before that limit."""
    if kann_schwelle is not None and kann_schwelle >= schwelle:
        raise InputError(
            "kann_schwelle, from which premiums may be reviewed, must be below schwelle, from which they must. "
            "Lower it, or remove it."
        )
    if tarif.swiss:
        return
    prozent = Formats(tarif.waehrung).percent
    befund = Finding.at_most(SCHWELLENWERT.rule, schwelle, HOECHSTE_SCHWELLE)
    yield SCHWELLENWERT.judged(
        befund,
        f"Angesetzt sind {prozent(schwelle)}; zulässig sind höchstens {prozent(HOECHSTE_SCHWELLE)}.",
        not befund.met and "Es gilt der gesetzliche Wert.",
        kann_schwelle is not None
        and kann_schwelle < HOECHSTE_SCHWELLE
        and f"Schon über {prozent(kann_schwelle)} darf das Unternehmen die Prämien überprüfen.",
    )


def abweichung(tarif: Tariff, ausloeser: Ausloeser, art: Literal["Leistungen", "Sterblichkeit"]) -> Verdicts:
    """A factor that trips is a warning, which says whether the premiums may or must be reviewed.

    Any other gets a sentence. See § 155(3) and (4) VAG.
    """
    formats, differenz, pflicht = Formats(tarif.waehrung), ausloeser.faktor - 1, UEBERPRUEFUNG[art]
    grenze = ausloeser.schwelle if ausloeser.zwingend else ausloeser.untere_schwelle
    anfang = (
        f"Der Faktor {formats.number(ausloeser.faktor, 4)} bedeutet eine Abweichung von "
        f"{formats.percent(differenz, 2, sign=True)}; die Schwelle von {formats.percent(grenze)} ist"
    )
    if not ausloeser.angesprungen:
        yield f"{art}: {anfang} nicht überschritten."
        return
    if ausloeser.zwingend:
        text = f"{anfang} überschritten. Die Prämien müssen überprüft werden."
    else:
        text = (
            f"{anfang} überschritten, die von {formats.percent(ausloeser.schwelle)} nicht. "
            "Die Prämien dürfen überprüft werden, müssen es aber nicht."
        )
    if ausloeser.zwingend and not tarif.swiss:
        yield pflicht.doubtful(text, value=differenz, limit=grenze)
    else:
        regel = "Schwellenwert" if tarif.swiss else pflicht.rule
        yield Finding.warning(regel, differenz, grenze).worded(pflicht.subject, text)
