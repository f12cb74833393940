"""The quantities, sentences and worked examples of the chapter on a community of tariffs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.kvav.ausloesender_faktor import Ausloeser
from pkvlib.methods.ausloesender_faktor import texte as ausloesertexte
from pkvlib.methods.mindestbestand import texte as groessentexte
from pkvlib.wording import Derivation, Formula, Headline, Quantity, sentences, tex
from pkvlib.wording.quantities import BESTAND, GRUNDKOPFSCHADEN, SCHADEN

if TYPE_CHECKING:
    from pkvlib.methods.tarifgemeinschaft import Tarifgemeinschaft
    from pkvlib.methods.tarifgemeinschaft.groesse import Groesse

GROESSEN = {
    "name": Quantity("Name"),
    "rolle": Quantity("Rolle"),
    "selbstbehalt": Quantity("Selbstbehalt", unit="€", places=2),
    "umbewertung": Quantity("Umbewertung", "c^j", places=4),
    "erhoehung": Quantity("Mehr Selbstbehalt", unit="€", places=2),
    "kleinste_reduktion": Quantity(f"kleinstes {tex('r_t^j')}", places=4),
    "groesste_reduktion": Quantity(f"größtes {tex('r_t^j')}", places=4),
    "referenzschaden": Quantity("Schaden im Referenztarif", r"\tilde S_T^j", "€", 0),
    "schaden": SCHADEN.called("Schaden im Referenztarif in €"),
    "profilsumme": Quantity("Profilsumme", places=2),
    "kleinster_quotient": Quantity("kleinster Quotient", places=4),
    "groesster_quotient": Quantity("größter Quotient", places=4),
    "faktor": Quantity("Abhängigkeitsfaktor", "f^j", places=4),
    "herkunft": Quantity("Herkunft"),
    "gewicht": Quantity("Profilsumme", "N_T^j", places=2),
    "referenzanteil": Quantity("Referenzanteil", "u^j", places=4),
    **dict.fromkeys(["einfach", "tarifprofil_einfach"], GRUNDKOPFSCHADEN.called("einfach in €")),
    **dict.fromkeys(["neutral", "tarifprofil_neutral"], GRUNDKOPFSCHADEN.called("neutral in €")),
    "profilfaktor": Quantity("Profilfaktor", places=4),
    "kalkuliert": GRUNDKOPFSCHADEN.called("kalkuliert in €"),
    "aenderung": Quantity("neutral zu kalkuliert", places="+1%"),
    "tatsaechlich": ausloesertexte.GROESSEN["tatsaechlich"],
    "rechnungsmaessig": ausloesertexte.GROESSEN["rechnungsmaessig"],
    "quote": Quantity("Schadenquotient", "Q_t", places=4),
    **{name: groessentexte.GROESSEN[name] for name in ("variationskoeffizient", "mindestbestand", "anteil")},
    "stufe": Quantity("Stufe nach Anhang 1"),
    "dauerhaft": Quantity("dauerhaft darunter"),
}
SPALTEN_DER_TARIFPROFILE = [
    "tarif",
    "profilfaktor",
    "kalkuliert",
    "tarifprofil_einfach",
    "tarifprofil_neutral",
    "aenderung",
]


def tarife(rechnung: Tarifgemeinschaft, schaden: pd.DataFrame) -> pd.DataFrame:
    """Each tariff's name, role and deductible, with its last insured and claims."""
    gemeinschaft, jahr = rechnung.gemeinschaft, rechnung.gemeinschaft.letztes_jahr
    zeilen = [
        (key, each.name, "Mitglied" if key in rechnung.mitglieder else "gestützt", each.selbstbehalt)
        for key, each in gemeinschaft.tarife.items()
    ]
    angaben = pd.DataFrame(zeilen, columns=["tarif", "name", "rolle", "selbstbehalt"]).set_index("tarif")
    return angaben.assign(bestand=gemeinschaft.bestand.loc[jahr], schaden=schaden.loc[jahr])


def spalten_der_tarife(rechnung: Tarifgemeinschaft) -> list[str | tuple[str, Quantity]]:
    jahr, alle = rechnung.gemeinschaft.letztes_jahr, rechnung.gemeinschaft.tarife.values()
    selbstbehalt = ["selbstbehalt"] if any(each.selbstbehalt is not None for each in alle) else []
    zuletzt = [("bestand", BESTAND.called(f"Bestand {jahr}")), ("schaden", SCHADEN.called(f"Schaden {jahr} in €"))]
    return ["tarif", "name", "rolle", *selbstbehalt, *zuletzt]


def zur_statistik(rechnung: Tarifgemeinschaft) -> str:
    formats, tagessatz = rechnung.formats, rechnung.parameter.tagessatz
    leer = rechnung.gemeinschaft.bestand[rechnung.mitglieder] == 0
    luecken = [f"{name} ({formats.ranges(leer.index[jahre])})" for name, jahre in leer.items() if jahre.any()]
    return sentences(
        tagessatz and f"Als Schaden zählen die Leistungstage, jeder mit {formats.money(tagessatz)}.",
        luecken and f"Zeitweise ohne Bestand: {formats.listing(luecken)}. Das wirkt auf den gemeinsamen Trend.",
    )


def umgerechnet(rechnung: Tarifgemeinschaft, umbewertung: pd.Series) -> bool:
    """Whether steps 1 and 2 change any member's claims, so that the report shows them."""
    return bool((umbewertung != 1).any() or (rechnung.gemeinschaft.erhoehung > 0).any())


def umrechnung(
    rechnung: Tarifgemeinschaft, umbewertung: pd.Series, reduktion: pd.DataFrame, referenzschaden: pd.DataFrame
) -> pd.DataFrame:
    """Steps 1 and 2 in a row for each member."""
    spalten = {
        "umbewertung": umbewertung,
        "erhoehung": rechnung.gemeinschaft.erhoehung,
        "kleinste_reduktion": reduktion.min(),
        "groesste_reduktion": reduktion.max(),
        "referenzschaden": referenzschaden.iloc[-1],
    }
    return pd.DataFrame(spalten).rename_axis("tarif")


def zum_mindestbestand(rechnung: Tarifgemeinschaft, groesse: Groesse) -> str:
    """Where the minimum size comes from."""
    formats, parameter = rechnung.formats, rechnung.parameter
    if groesse.omega_t is None:
        return "Der Mindestbestand ist vorgegeben." if groesse.mindestbestand else ""
    return sentences(
        f"Die Einzelschäden aller Mitglieder aus {formats.ranges(groesse.omega_t.index)} ergeben den",
        f"Variationskoeffizienten {formats.number(groesse.omega_t.mean(), 4)}.",
        "Jedes Mitglied wiegt darin nach der Zahl seiner Personen.",
        parameter.kappung
        and f"Nur hierfür zählt jeder Jahresschaden höchstens mit {formats.money(parameter.kappung)}.",
        f"Toleriert ist eine Schwankung von {formats.percent(parameter.delta)},",
        f"die mit der Wahrscheinlichkeit {formats.percent(parameter.alpha)} überschritten werden darf.",
    )


def mit_benannter_stufe(bestaende: pd.DataFrame) -> pd.DataFrame:
    """Returns a copy with each member's class in words."""
    return bestaende.assign(stufe=bestaende.stufe.map(groessentexte.STUFEN))


def extrapolation(rechnung: Tarifgemeinschaft, quote: pd.Series, faktor: float) -> Derivation:
    """The formula of Anlage 2 B KVAV with the last three ratios put in."""
    werte = zip("abcz", [*quote.tail(3), faktor], strict=True)
    zahlen = {name: rechnung.formats.number(wert, 4) for name, wert in werte}
    yield Formula(r"\bar Q = \frac{3}{2} \cdot (<c> - <a>) + \frac{1}{3} \cdot (<a> + <b> + <c>) = <z>", zahlen)


def faktoren(rechnung: Tarifgemeinschaft, quotienten: pd.DataFrame, faktor: pd.Series) -> pd.DataFrame:
    """Each tariff's factor, with the range of its ratios and where the factor comes from."""
    parameter, gezaehlt = rechnung.parameter, rechnung.gezaehlt(quotienten)

    def herkunft(name: str) -> str:
        if name in parameter.fortschreibung:
            return "Fortschreibung"
        if name in parameter.faktoren:
            return "vorgegeben"
        mittel = f"Mittel {rechnung.formats.ranges(gezaehlt[name].dropna().index)}"
        return f"{mittel}, eingefroren" if name in parameter.eingefroren else mittel

    spanne = pd.DataFrame({"kleinster_quotient": quotienten.min(), "groesster_quotient": quotienten.max()})
    return spanne.assign(faktor=faktor, herkunft=spanne.index.map(herkunft)).rename_axis("tarif")


def fortschreibung(rechnung: Tarifgemeinschaft) -> Derivation:
    """A paragraph for each frozen Grundkopfschaden."""
    formats = rechnung.formats
    for name, werte in rechnung.parameter.fortschreibung.items():
        yield sentences(
            f"{name}: Eingefroren sind {formats.money(werte['grundkopfschaden'])} für {werte['jahr']},",
            f"zum Profil des Tarifs. Ein jährlicher Kostentrend von {formats.percent(werte['kostentrend'])}",
            f"ergibt {formats.money(rechnung.fortgeschrieben[name])} ab dem {formats.date(rechnung.gueltig_ab)}.",
            rechnung.parameter.sicherheitsmarge and "Die Marge kommt hinzu.",
        )


def spalten_der_aufteilung(rechnung: Tarifgemeinschaft, umbewertung: pd.Series) -> list[str]:
    anteil = ["referenzanteil"] if umgerechnet(rechnung, umbewertung) else []
    return ["tarif", "gewicht", *anteil, "einfach", "neutral"]


def schadensummen(rechnung: Tarifgemeinschaft, erwartet: float, verteilt: pd.Series, ausgleichsfaktor: float) -> str:
    formats = rechnung.formats
    return sentences(
        f"Die Gemeinschaft erwartet Schäden von {formats.money(erwartet, 0)}.",
        f"Das einfache Verfahren verteilt {formats.money(verteilt.einfach, 0)}",
        f"({formats.percent(verteilt.einfach / erwartet - 1, 2, sign=True)}),",
        f"das neutrale {formats.money(verteilt.neutral, 0)} mit",
        tex(r"\lambda"),
        f"= {formats.number(ausgleichsfaktor, 6)}.",
    )


def zum_profilbestand(rechnung: Tarifgemeinschaft) -> str:
    """Names the tariffs whose profile is weighted with the community's insured."""
    gemeinschaft, alle = rechnung.gemeinschaft, rechnung.parameter.profilbestand == "gemeinschaft"
    namen = [name for name in gemeinschaft.profile if alle or not gemeinschaft.bestand[name].iloc[-1]]
    return f"Für {rechnung.formats.listing(namen)} ist mit dem Bestand der Gemeinschaft umgerechnet." if namen else ""


def zum_vergleich(rechnung: Tarifgemeinschaft) -> str:
    formats, grundlagen = rechnung.formats, rechnung.gemeinschaft.grundlagen
    stand = formats.listing(f"{name} vom {formats.date(grundlagen[name].start)}" for name in rechnung.mitglieder)
    return f"Rechnungsgrundlagen: {stand}."


def ergebnis(rechnung: Tarifgemeinschaft, grundkopfschaden: float, tarife: pd.DataFrame) -> str:
    money, marge = rechnung.formats.money, rechnung.parameter.sicherheitsmarge
    je_tarif = rechnung.formats.listing(
        f"{money(wert)} für {name}" for name, wert in tarife.tarifprofil_neutral.items()
    )
    return sentences(
        f"Der Grundkopfschaden der Gemeinschaft ab dem {rechnung.formats.date(rechnung.gueltig_ab)}",
        f"beträgt {money(grundkopfschaden)},",
        f"mit einer Marge von {rechnung.formats.percent(marge)}." if marge else "ohne Sicherheiten.",
        f"Nach dem schadensummenneutralen Verfahren und zum Profil des Tarifs ergeben sich {je_tarif}.",
    )


def hauptergebnisse(
    rechnung: Tarifgemeinschaft, grundkopfschaden: float, ausloeser: Ausloeser | None
) -> Iterator[Headline]:
    yield Headline("Grundkopfschaden der Gemeinschaft", rechnung.formats.money(grundkopfschaden))
    yield from ausloesertexte.hauptergebnisse(rechnung.formats, ausloeser)
