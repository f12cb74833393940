"""The quantities, sentences and worked example of the chapter on the triggers."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.kvav.ausloesender_faktor import MONATE_EXTRAPOLATION, SCHWELLE_PFLEGE, Ausloeser, altersbereiche, monatsende
from pkvlib.wording import Derivation, Formats, Formula, Headline, Quantity, sentences
from pkvlib.wording.grundlagen import outside_kvav, per_benefit
from pkvlib.wording.text import unit_title

if TYPE_CHECKING:
    from pkvlib.methods.ausloesender_faktor import AusloesenderFaktor

GROESSEN = {
    "risikozuschlag": Quantity("Risikozuschläge", unit="€", places=0),
    "umlage": Quantity("Umlage nach § 27 KVAV", unit="€", places=0),
    "umrechnung": Quantity("Umrechnung", "c_t", places=4),
    "profilsumme": Quantity("Profilsumme", r"\sum L \cdot k", places=2),
    "stuetze": Quantity("Stütze", unit="€", places=2),
    "mittel": Quantity("Mittel der Quotienten", places=4),
    "tatsaechlich": Quantity("tatsächlich", unit="€", places=0),
    "rechnungsmaessig": Quantity("rechnungsmäßig", unit="€", places=0),
    "quote": Quantity("Verhältnis", places="1%"),
}
OHNE_UMLAGE = {  # by what `schwangerschaft.was_fehlt` gives
    "spalte": "Die Statistik hat keine Spalte schwangerschaft.",
    "geschlecht": "Die Statistik hat nicht für beide Geschlechter Einheiten mit Versicherten.",
}


def beobachtung(rechnung: AusloesenderFaktor) -> str:
    """The period, the bases, and which units are pooled."""
    formats, tarif = rechnung.formats, rechnung.tarif
    beginn, ende = map(formats.date, rechnung.zeitraum)
    return sentences(
        f"Der letzte Beobachtungszeitraum reicht vom {beginn} bis zum {ende}.",
        f"Es gelten die Rechnungsgrundlagen vom {formats.date(rechnung.grundlagen.start)}.",
        len(rechnung.einheiten) > 1
        and f"Die Einheiten {_titel(rechnung, rechnung.einheiten)} werden gemeinsam beobachtet"
        f"{' (§ 15 Abs. 1 Satz 2 KVAV)' if tarif.under_kvav else ''}. Bestand und Schäden sind ihre Summe, und die "
        f"Profile sind auf den Grundkopfschaden der Einheit {_titel(rechnung, [rechnung.bezugseinheit])} bezogen.",
        rechnung.fehlende_einheiten and f"Für {_titel(rechnung, rechnung.fehlende_einheiten)} fehlt die Statistik.",
        tarif.tagegeld and f"Die Kopfschäden gelten{per_benefit(tarif)}; so ist auch der Bestand gezählt.",
        outside_kvav(tarif),
    )


def _titel(rechnung: AusloesenderFaktor, einheiten: list[str]) -> str:
    return rechnung.formats.listing(unit_title(rechnung.tarif.unit(name)) for name in einheiten)


def ueberschrift(rechnung: AusloesenderFaktor, text: str) -> str:
    """A caption, which says so if its figures are pooled."""
    return f"{text}, gemeinsam beobachtet" if len(rechnung.einheiten) > 1 else text


def ohne_wirkung(rechnung: AusloesenderFaktor) -> str:
    """The parameters that are given, but change nothing in this tariff."""
    parameter = rechnung.parameter
    mit_sterblichkeit = any(
        not each.risikobeitrag and altersbereiche(rechnung.tarif.art, each.ages)
        for each in rechnung.tarif.einheiten.values()
    )
    wirkt = {
        "stuetzfaktor": rechnung.gestuetzt,
        "stuetzeinheit": parameter.stuetztarif,
        "aktuelle_sterbetafel": mit_sterblichkeit,
        "versicherte_personen": rechnung.freiwillige_pflege,
        "pflegestatistik": rechnung.pflegefaktoren,
        "vorgelegt_am": rechnung.fristen,
    }
    namen = [name for name, ja in wirkt.items() if getattr(parameter, name) is not None and not ja]
    return sentences(
        namen and f"Diese Parameter bleiben unbeachtet: {rechnung.formats.listing(namen)}.",
        rechnung.pflegefaktoren
        and (parameter.schwelle != SCHWELLE_PFLEGE or parameter.kann_schwelle is not None)
        and "Für die Statistik der Pflegepflichtversicherung gilt statt der vereinbarten Schwellen die gesetzliche.",
    )


def spalten_der_schaeden(jahre: pd.DataFrame) -> list[str]:
    """Surcharges and shared pregnancy costs are shown only where there are any."""
    abgrenzung = [name for name in ("risikozuschlag", "umlage") if jahre[name].any()]
    return ["jahr", "bestand", "schaden", *abgrenzung, "umrechnung", "profilsumme", "grundkopfschaden"]


def stuetzung(rechnung: AusloesenderFaktor, stuetze: pd.Series | None) -> str:
    parameter, formats = rechnung.parameter, rechnung.formats
    if stuetze is None:
        return ""
    quelle = (
        f"der Tarif {parameter.stuetztarif.name}, Einheit {rechnung.stuetzeinheit}"
        if parameter.stuetztarif
        else f"die Reihe der Tafeln von {formats.ranges(stuetze.index)}"
    )
    return sentences(
        f"Stütze ist {quelle}; der Stützfaktor beträgt {formats.exact(parameter.stuetzfaktor or 1.0)}.",
        len(rechnung.einheiten) > 1 and "Sie gilt nur für diese Einheit, deren Faktor deshalb kein gemeinsamer ist.",
        (parameter.leistungsfaktoren or parameter.selektion)
        and "Die Parameter leistungsfaktoren und selektion rechnen nur die eigenen Schäden um, nicht die Stütze.",
    )


def rechenbeispiel(
    rechnung: AusloesenderFaktor, grundkopfschaeden: pd.Series, extrapoliert: float, faktor: float
) -> Derivation:
    """The trend and the factor, with the numbers put in."""
    formats, ende = rechnung.formats, grundkopfschaeden.index[-1]
    zahlen = {f"G{n}": formats.number(wert, 2) for n, wert in enumerate(grundkopfschaeden.tail(3))}
    zahlen |= {"n": str(rechnung.zieljahr - (ende - 1)), "Gq": formats.number(extrapoliert, 2)}
    zahlen |= {"G": formats.exact(rechnung.bezugsgrundlagen.grundkopfschaden, 2, 4), "F": formats.number(faktor, 4)}
    if ende < rechnung.letztes_jahr:
        yield f"Die Stütze endet mit dem Jahr {ende}; die Gerade wird entsprechend weiter verlängert."
    yield Formula(r"\bar G = \frac{<n>}{2} \cdot (<G2> - <G0>) + \frac{1}{3} \cdot (<G0> + <G1> + <G2>) = <Gq>", zahlen)
    yield Formula(r"\bar G / G = <Gq> \,/\, <G> = <F>", zahlen)
    if len(rechnung.einheiten) > 1 and not rechnung.gestuetzt:
        eigene = (
            f"{formats.money(G)} ({_titel(rechnung, [name])})" for name, G in rechnung.je_einheit(extrapoliert).items()
        )
        yield (
            "Der Faktor gilt gemeinsam. Auf das Profil der einzelnen Einheit bezogen, beträgt der extrapolierte "
            f"Grundkopfschaden {formats.listing(eigene)}."
        )


def schwellen(rechnung: AusloesenderFaktor) -> dict[str, float]:
    """Each threshold by its name in a legend; none where the factor of Anlage 2 does not decide."""
    if rechnung.pflegefaktoren or not rechnung.entscheidbar:
        return {}
    muss, kann = rechnung.schwelle, rechnung.parameter.kann_schwelle
    namen = {"Schwelle": muss} if kann is None or kann >= muss else {"Muss-Schwelle": muss, "Kann-Schwelle": kann}
    return {f"{name} ±{rechnung.formats.percent(grenze)}": grenze for name, grenze in namen.items()}


def erforderliche_leistungen(rechnung: AusloesenderFaktor, erforderlich: float, kalkuliert: float) -> str:
    formats, tag = rechnung.formats, monatsende(rechnung.zeitraum[1], MONATE_EXTRAPOLATION)
    return (
        f"Zum {formats.date(tag)} sind Leistungen von {formats.money(erforderlich, 0)} erforderlich; "
        f"kalkuliert sind {formats.money(kalkuliert, 0)}."
    )


def pflegestatistik(rechnung: AusloesenderFaktor) -> list[tuple[str, str]]:
    """A row for each ratio that decides."""
    quoten = rechnung.pflegefaktoren.items()
    return [(name.replace("ae", "ä").capitalize(), rechnung.formats.number(quote, 4)) for name, quote in quoten]


def zur_sterbetafel(rechnung: AusloesenderFaktor) -> str:
    tafel = rechnung.parameter.aktuelle_sterbetafel
    return f"Aktuelle Sterbetafel: {(tafel and tafel.origin) or 'Parameter des Kapitels'}."


def zum_vergleich(vergleich: pd.DataFrame) -> str:
    return "Die Statistik umfasst weniger als vier Beobachtungszeiträume." if len(vergleich) < 4 else ""


def hauptergebnisse(
    formats: Formats,
    leistungen: Ausloeser | None,
    sterblichkeit: Ausloeser | None = None,
    *,
    offen: bool = False,
    gemeinsam: bool = False,
) -> Iterator[Headline]:
    """`offen` says that the factor for claims does not decide, and `gemeinsam` that it is one of several units."""
    for name, ausloeser in {"Leistungen": leistungen, "Sterblichkeit": sterblichkeit}.items():
        if not ausloeser:
            continue
        faktor = formats.number(ausloeser.faktor, 4) + (" (gemeinsam)" if gemeinsam else "")
        yield Headline(f"Faktor {name}", faktor, ausloeser.faktor)
        antwort = "offen" if offen and name == "Leistungen" else "ja" if ausloeser.angesprungen else "nein"
        zweistufig = antwort == "ja" and ausloeser.untere_schwelle < ausloeser.schwelle
        folge = f", Überprüfung {'geboten' if ausloeser.zwingend else 'erlaubt'}" if zweistufig else ""
        yield Headline(f"{name} angesprungen", antwort + folge, antwort)
