"""The checks on the triggers, each with its scope and its wording. A community of tariffs uses two of them too."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from pkvlib.kvav.ausloesender_faktor import HOECHSTE_SCHWELLE, MINDESTBESTAND_PFLEGE, Ausloeser
from pkvlib.kvav.schwangerschaft import nach_geschlecht
from pkvlib.methods.ausloesender_faktor import texte
from pkvlib.model import Duty, Finding, InputError, Tariff
from pkvlib.wording import Formats, Verdicts

if TYPE_CHECKING:
    from pkvlib.methods.ausloesender_faktor import AusloesenderFaktor

_LEISTUNGEN = "Gegenüberstellung der Leistungen", "Erforderliche und kalkulierte Leistungen sind gegenübergestellt"
_STERBLICHKEIT = "Faktor Sterblichkeit", "Die kalkulierte Sterbetafel ist über Barwerte mit der angegebenen verglichen"
# By `under_kvav`: for compulsory care insurance, only the VAG demands the two comparisons.
VERGLEICH_DER_LEISTUNGEN = {
    True: Duty("§ 15 Abs. 1 KVAV", "Satz 1", *_LEISTUNGEN),
    False: Duty("§ 155 Abs. 3 VAG", "Satz 1", *_LEISTUNGEN),
}
VERGLEICH_DER_STERBLICHKEIT = {
    True: Duty("§ 16 KVAV", "Abs. 1 Satz 1", *_STERBLICHKEIT),
    False: Duty("§ 155 Abs. 4 VAG", "Satz 1", *_STERBLICHKEIT),
}
GELTENDE_GRUNDLAGEN = Duty(
    "§ 15 Abs. 3 KVAV",
    "Satz 2",
    "Verglichene Grundlagen",
    "Der verglichene Grundkopfschaden war am Ende des Beobachtungszeitraums noch nicht abgelöst",
)
PFLEGESTATISTIK = Duty(
    "§ 15 Abs. 5 KVAV",
    "Satz 1",
    "Maßgebliche Statistik",
    "Unter 10.000 Personen entscheidet die Statistik der Pflegepflichtversicherung",
)
VORLAGEFRIST = Duty(
    "§ 17 Abs. 1 KVAV",
    "Satz 1",
    "Vorlagefrist",
    "Die Gegenüberstellung der Leistungen ist binnen vier Monaten vorgelegt",
)
UMLAGE = Duty(
    "§ 27 Abs. 4 KVAV",
    "Satz 4",
    "Umlage für Schwangerschaft und Mutterschaft",
    "Die Gegenüberstellung verteilt Schwangerschaft und Mutterschaft auf beide Geschlechter",
)
NEUE_KOPFSCHAEDEN = Duty(
    "§ 2 Abs. 3 KVAV",
    "",
    "Neue Kopfschäden unter den extrapolierten",
    "Die Kopfschäden der nächsten Rechnungsgrundlagen enthalten ausreichende Sicherheiten",
)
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
_RUNDUNG = 0.00005  # a shortfall that prints as 0,00 % comes from rounding the bases


def ohne_statistik(rechnung: AusloesenderFaktor) -> Verdicts:
    """The comparisons that a unit without rows owes."""
    if rechnung.tarif.swiss:
        return
    grund, kvav = "Die Statistik hat keine Zeilen dieser Einheit.", rechnung.tarif.under_kvav
    yield VERGLEICH_DER_LEISTUNGEN[kvav].unchecked(grund)
    if rechnung.mit_sterblichkeit:
        yield VERGLEICH_DER_STERBLICHKEIT[kvav].unchecked(grund, "Das Kapitel lässt sie deshalb ganz aus.")


def schwangerschaftsumlage(rechnung: AusloesenderFaktor) -> Verdicts:
    """§ 27(4) Satz 4 KVAV, for a unit of one sex."""
    if rechnung.einheit not in nach_geschlecht(rechnung.tarif):
        return
    if rechnung.ohne_umlage:
        yield UMLAGE.unchecked(
            texte.OHNE_UMLAGE[rechnung.ohne_umlage],
            "Umgelegt ist nur der Mutterschutz." if rechnung.statistik.umlage.any() else "Umgelegt ist nichts.",
        )
    else:
        yield UMLAGE.judged(True, "Die ausgewiesenen Leistungen sind je Jahr und Alter nach dem Bestand verteilt.")


def naechste_kopfschaeden(rechnung: AusloesenderFaktor, erforderlich: float, neu_kalkuliert: float | None) -> Verdicts:
    """Warns if the next set's Kopfschäden lie below the extrapolated ones, both on the last period's insured."""
    if not rechnung.naechster_stichtag:
        return
    formats = rechnung.formats
    grundlagen = f"Rechnungsgrundlagen vom {formats.date(rechnung.naechster_stichtag)}"
    if neu_kalkuliert is None:
        yield f"Die {grundlagen} nennen keine Kopfschäden, die sich damit vergleichen ließen."
        return
    gemeinsam = "gemeinsamen " if len(rechnung.einheiten) > 1 else ""
    anfang = (
        f"Für den {gemeinsam}Bestand von {rechnung.letztes_jahr} ergeben die {grundlagen} "
        f"Leistungen von {formats.money(neu_kalkuliert, 0)}"
    )
    if neu_kalkuliert >= (1 - _RUNDUNG) * erforderlich:
        yield f"{anfang}; sie erreichen damit die erforderlichen."
        return
    text = (
        f"{anfang}. Das sind {formats.percent(1 - neu_kalkuliert / erforderlich, 2)} weniger als die "
        f"erforderlichen {formats.money(erforderlich, 0)}."
    )
    if rechnung.tarif.under_kvav:
        yield NEUE_KOPFSCHAEDEN.doubtful(text, value=neu_kalkuliert, limit=erforderlich)
    else:
        yield Finding.warning("Fortschreibung", neu_kalkuliert, erforderlich).worded(NEUE_KOPFSCHAEDEN.subject, text)


def massgebliche_statistik(rechnung: AusloesenderFaktor) -> Verdicts:
    """§ 15(5) KVAV, in voluntary care."""
    if not rechnung.freiwillige_pflege:
        return
    if (personen := rechnung.pflegeversicherte) is None:
        yield PFLEGESTATISTIK.unchecked(
            "Der Bestand zählt Leistungseinheiten; die Zahl der Personen (Parameter versicherte_personen) fehlt."
        )
        return
    if rechnung.pflegefaktoren:
        text = "Maßgeblich ist die größte Abweichung dieser Statistik; die eigene Erfahrung dient nur der Information."
    elif rechnung.kleiner_pflegetarif:
        text = "Die Statistik (Parameter pflegestatistik) fehlt; der Faktor aus eigener Erfahrung ersetzt sie nicht."
    else:
        text = f"Maßgeblich ist {'die Stütze' if rechnung.gestuetzt else 'die eigene Erfahrung'}."
    befund = Finding.of(PFLEGESTATISTIK.rule, rechnung.entscheidbar, personen, MINDESTBESTAND_PFLEGE)
    yield PFLEGESTATISTIK.judged(befund, f"Versicherte Personen: {rechnung.formats.number(int(personen))}.", text)


def vorlagefrist(rechnung: AusloesenderFaktor) -> Verdicts:
    """States the deadlines of § 17 KVAV, and holds `vorgelegt_am` against the first."""
    if not rechnung.fristen:
        return
    (frist, frist_herleitung), tag = rechnung.fristen, rechnung.formats.date
    yield (
        f"Die Gegenüberstellungen sind Treuhänder und Aufsicht bis zum {tag(frist)} vorzulegen, "
        f"die Herleitung neuer Prämien dem Treuhänder bis zum {tag(frist_herleitung)}."
    )
    if not (vorgelegt := rechnung.parameter.vorgelegt_am):
        yield VORLAGEFRIST.unchecked("Der Tag der Vorlage (Parameter vorgelegt_am) ist nicht angegeben.")
        return
    if vorgelegt <= (ende := rechnung.zeitraum[1]):
        raise InputError(f"vorgelegt_am is not after the last period, which ends on {ende}. Correct the date.")
    befund = Finding.at_most(VORLAGEFRIST.rule, (vorgelegt - ende).days, (frist - ende).days)
    yield VORLAGEFRIST.judged(befund, f"Vorgelegt am {tag(vorgelegt)}; die Frist endet am {tag(frist)}.")


def faktoren(rechnung: AusloesenderFaktor, leistungen: Ausloeser, sterblichkeit: Ausloeser | None) -> Verdicts:
    """Whether both comparisons were made, the threshold, and each factor."""
    tarif, parameter = rechnung.tarif, rechnung.parameter
    yield from _vergleich_der_leistungen(rechnung)
    yield from _geltende_grundlagen(rechnung)
    yield from schwellenwert(tarif, parameter.schwelle, parameter.kann_schwelle)
    if rechnung.entscheidbar:
        yield from abweichung(tarif, leistungen, "Leistungen")
    else:
        yield (
            f"Leistungen: Der Faktor {rechnung.formats.number(leistungen.faktor, 4)} dient nur der Information. "
            "Ob die Prämien zu überprüfen sind, bleibt offen."
        )
    if rechnung.mit_sterblichkeit and not tarif.swiss:
        pflicht = VERGLEICH_DER_STERBLICHKEIT[tarif.under_kvav]
        if sterblichkeit:
            yield pflicht.judged(True, "Die Barwerte beider Tafeln sind ohne Storno verglichen.")
        else:
            yield pflicht.unchecked(
                "Die zuletzt veröffentlichte Sterbetafel (Parameter aktuelle_sterbetafel) ist nicht angegeben."
            )
    if sterblichkeit:
        yield from abweichung(tarif, sterblichkeit, "Sterblichkeit")


def _vergleich_der_leistungen(rechnung: AusloesenderFaktor) -> Verdicts:
    if rechnung.tarif.swiss:
        return
    pflicht = VERGLEICH_DER_LEISTUNGEN[rechnung.tarif.under_kvav]
    if rechnung.einheit.name in rechnung.fehlende_einheiten:
        yield pflicht.unchecked("Die Statistik hat keine Zeilen dieser Einheit; der Faktor beruht auf den übrigen.")
    elif not rechnung.entscheidbar:
        yield pflicht.unchecked("Die nach § 15 Abs. 5 KVAV maßgebliche Statistik steht nicht fest oder fehlt.")
    else:
        yield pflicht.judged(True, f"Sie gilt für den Zeitraum bis zum {rechnung.formats.date(rechnung.zeitraum[1])}.")


def _geltende_grundlagen(rechnung: AusloesenderFaktor) -> Verdicts:
    """§ 15(3) Satz 2 KVAV: a `stichtag` that was left from an earlier year picks bases that no longer held."""
    if not rechnung.tarif.under_kvav or rechnung.kleiner_pflegetarif:
        return
    tag, naechster = rechnung.formats.date, rechnung.naechster_stichtag
    text = f"Verglichen ist mit denen vom {tag(rechnung.grundlagen.start)}."
    if naechster and naechster <= rechnung.zeitraum[1]:
        yield GELTENDE_GRUNDLAGEN.doubtful(text, f"Schon ab dem {tag(naechster)} galten andere (Parameter stichtag).")
    else:
        yield GELTENDE_GRUNDLAGEN.judged(True, text)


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


def offene_pflichten(rechnung: AusloesenderFaktor) -> Iterator[Finding]:
    """The duties of this chapter that turn on facts which no input states."""
    tarif, parameter = rechnung.tarif, rechnung.parameter

    def offen(regel: str, teil: str, gegenstand: str, pflicht: str, grund: str) -> Finding:
        return Duty(regel, teil, gegenstand, pflicht).unchecked(grund)

    if tarif.swiss:
        return
    if not tarif.under_kvav:
        for absatz, art in {3: "Leistungen", 4: "Sterblichkeit"}.items():
            if art == "Leistungen" or rechnung.mit_sterblichkeit:
                pflicht = f"Der Faktor {art} ist Aufsicht und Treuhänder vorgelegt"
                yield offen(f"§ 155 Abs. {absatz} VAG", "Satz 2", "Vorlage", pflicht, "Die Vorlage ist nicht erfasst.")
        return
    yield offen(
        "§ 15 Abs. 1 KVAV",
        "Satz 5",
        "Abgrenzung",
        "Leistungen und Bestände sind auf die Beobachtungszeiträume abgegrenzt",
        "Die Statistik ist übernommen, wie sie ist.",
    )
    angaben = {"Parameter selektion": parameter.selektion, "Spalte risikozuschlag": rechnung.mit_risikozuschlaegen}
    fehlend = rechnung.formats.listing(name for name, angabe in angaben.items() if not angabe)
    yield offen(
        "§ 15 Abs. 1 KVAV",
        "Satz 6",
        "Selektion und Risikozuschläge",
        "Wartezeit- und Selektionsersparnisse sowie Risikozuschläge sind berücksichtigt",
        f"Nicht angegeben: {fehlend}." if fehlend else "Die Angaben dazu sind ungeprüft übernommen.",
    )
    yield offen(
        "§ 15 Abs. 2 KVAV",
        "Satz 2",
        "Leistungsänderungen",
        "Frühere Schäden sind auf die heutigen Leistungen umgerechnet",
        "Die Faktoren sind ungeprüft übernommen." if parameter.leistungsfaktoren else "Es ist keine Änderung genannt.",
    )
    if not rechnung.kleiner_pflegetarif:
        yield offen(
            "§ 15 Abs. 4 KVAV",
            "Satz 1 bis 4",
            "Stützung",
            "Bei zu kleinem Bestand gelten die Grundlagen der Erstkalkulation oder gleichwertige",
            "Die Erstkalkulation liegt nicht vor."
            if rechnung.gestuetzt
            else "Die Bestandsgröße ist hier nicht beurteilt.",
        )
    if rechnung.aktuelle_sterbetafel is not None:
        yield offen(
            "§ 16 KVAV",
            "Abs. 1 Satz 2",
            "Aktuelle Sterbetafel",
            "Die angegebene Sterbetafel ist die zuletzt von der Bundesanstalt veröffentlichte",
            "Die Tafel ist ungeprüft übernommen.",
        )
    yield offen(
        "§ 17 Abs. 1 KVAV",
        "Satz 2",
        "Vier Beobachtungszeiträume",
        "Wird trotz überschrittener Schwelle nicht neu kalkuliert, liegt der Vergleich für vier Zeiträume bei",
        "Was der Meldung beiliegt, ist nicht erfasst.",
    )
    if rechnung.mit_sterblichkeit:
        yield offen(
            "§ 17 Abs. 2 KVAV",
            "",
            "Vorlage zur Sterblichkeit",
            "Die Gegenüberstellung der Sterblichkeit ist zugleich vorgelegt",
            "Was der Meldung beiliegt, ist nicht erfasst.",
        )
    yield offen(
        "§ 17 Abs. 3 KVAV",
        "",
        "Herleitung neuer Prämien",
        "Nötige neue Prämien sind dem Treuhänder binnen zwölf Monaten hergeleitet",
        "Der Tag dieser Vorlage ist nicht erfasst.",
    )
