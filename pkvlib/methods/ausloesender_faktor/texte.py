"""The quantities, sentences and worked example of the chapter on the triggers."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.kvav.ausloesender_faktor import MONATE_EXTRAPOLATION, Ausloeser, monatsende
from pkvlib.wording import Derivation, Formats, Formula, Headline, Quantity, sentences
from pkvlib.wording.grundlagen import outside_kvav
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


def beobachtung(rechnung: AusloesenderFaktor) -> str:
    formats = rechnung.formats
    beginn, ende = map(formats.date, rechnung.zeitraum)
    einheiten = [unit_title(rechnung.tarif.unit(name)) for name in rechnung.einheiten]
    return sentences(
        f"Der letzte Beobachtungszeitraum reicht vom {beginn} bis zum {ende}.",
        f"Es gelten die Rechnungsgrundlagen vom {formats.date(rechnung.grundlagen.start)}.",
        len(einheiten) > 1
        and f"Die Einheiten {formats.listing(einheiten)} werden gemeinsam beobachtet "
        "(§ 15 Abs. 1 Satz 2 KVAV); ihre Kopfschäden sind dazu auf den Grundkopfschaden dieser Einheit bezogen.",
        outside_kvav(rechnung.tarif),
    )


def spalten_der_schaeden(jahre: pd.DataFrame) -> list[str]:
    """Surcharges and shared pregnancy costs are shown only where there are any."""
    abgrenzung = [name for name in ("risikozuschlag", "umlage") if jahre[name].any()]
    return ["jahr", "bestand", "schaden", *abgrenzung, "umrechnung", "profilsumme", "grundkopfschaden"]


def stuetzung(rechnung: AusloesenderFaktor, stuetze: pd.Series | None) -> str:
    parameter, formats = rechnung.parameter, rechnung.formats
    if stuetze is None:
        return sentences(
            (parameter.stuetzfaktor is not None or parameter.stuetzeinheit)
            and "Eine Stütze ist nicht angegeben; die Parameter stuetzfaktor und stuetzeinheit bleiben unbeachtet."
        )
    quelle = (
        f"der Tarif {parameter.stuetztarif.name}, Einheit {rechnung.stuetzeinheit}"
        if parameter.stuetztarif
        else f"die Reihe der Tafeln von {formats.ranges(stuetze.index)}"
    )
    return f"Stütze ist {quelle}; der Stützfaktor beträgt {formats.exact(parameter.stuetzfaktor or 1.0)}."


def rechenbeispiel(
    rechnung: AusloesenderFaktor, grundkopfschaeden: pd.Series, extrapoliert: float, faktor: float
) -> Derivation:
    """The trend and the factor, with the numbers put in."""
    formats, ende = rechnung.formats, grundkopfschaeden.index[-1]
    zahlen = {f"G{n}": formats.number(wert, 2) for n, wert in enumerate(grundkopfschaeden.tail(3))}
    zahlen |= {"n": str(rechnung.zieljahr - (ende - 1)), "Gq": formats.number(extrapoliert, 2)}
    zahlen |= {"G": formats.exact(rechnung.grundlagen.grundkopfschaden, 2, 4), "F": formats.number(faktor, 4)}
    if ende < rechnung.letztes_jahr:
        yield f"Die Stütze endet mit dem Jahr {ende}; die Gerade wird entsprechend weiter verlängert."
    yield Formula(r"\bar G = \frac{<n>}{2} \cdot (<G2> - <G0>) + \frac{1}{3} \cdot (<G0> + <G1> + <G2>) = <Gq>", zahlen)
    yield Formula(r"\bar G / G = <Gq> \,/\, <G> = <F>", zahlen)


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
    formats: Formats, leistungen: Ausloeser | None, sterblichkeit: Ausloeser | None = None
) -> Iterator[Headline]:
    for name, ausloeser in {"Leistungen": leistungen, "Sterblichkeit": sterblichkeit}.items():
        if ausloeser:
            antwort = "ja" if ausloeser.angesprungen else "nein"
            zweistufig = ausloeser.angesprungen and ausloeser.untere_schwelle < ausloeser.schwelle
            folge = f", Überprüfung {'geboten' if ausloeser.zwingend else 'erlaubt'}" if zweistufig else ""
            yield Headline(f"Faktor {name}", formats.number(ausloeser.faktor, 4), ausloeser.faktor)
            yield Headline(f"{name} angesprungen", antwort + folge, antwort)
