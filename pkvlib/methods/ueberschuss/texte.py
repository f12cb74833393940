"""The quantities and sentences of the chapter on excess interest and the minimum allocation."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from pkvlib.kvav.mindestzufuehrung import VERWENDUNGSQUOTE, Verminderung
from pkvlib.kvav.ueberzins import EINZELVERSICHERUNG
from pkvlib.wording import Derivation, Formats, Formula, Headline, Quantity, sentences, tex

if TYPE_CHECKING:
    from pkvlib.methods.ueberschuss import Ueberschuss, UeberschussErgebnis

_SUMME = "Summe"

GESCHAEFTE = {
    "kranken": "Krankenversicherung",
    "pflegepflicht": "Pflegepflichtversicherung",
    "gefoerdert": "Geförderte Pflegevorsorge",
}
GROESSEN = {
    "rechnungszins": Quantity(
        "Rechnungszins", places=lambda formats, zins: zins if zins == _SUMME else formats.percent(zins)
    ),
    "ueberzins": Quantity("Überzins", places="4%"),
    "rueckstellung": Quantity("Rückstellung", "R + Z", "€", 0),
    "gutschrift": Quantity("Gutschrift", unit="€", places=2),
    "direktgutschrift": Quantity("Direktgutschrift", unit="€", places=2, axis="€ je Vertrag"),
    "rest": Quantity("Rest", unit="€", places=2),
    "umbuchung": Quantity("Umbuchung", unit="€", places=2),
    "praemienermaessigung": Quantity("Ermäßigung", unit="€", places=2),
    "zuschreibung": Quantity("Zuschreibung", unit="€", places=2),
    "massstab": Quantity("Maßstab", r"\sum M", "€", 0),
    "restbetrag": Quantity("Restbetrag", unit="€", places=2),
    "restbetrag_gruppen": Quantity("dazu Gruppenverträge", unit="€", places=2),
    "von": Quantity("Aus Tarif"),
    "an": Quantity("An Tarif"),
    "satz": Quantity("Nach Satz", places=0),
    "posten": Quantity("Posten"),
    "betrag": Quantity("Betrag", unit="€", places=2),
    "geschaeft": Quantity("Geschäft", places=lambda _, geschaeft: GESCHAEFTE[geschaeft]),
    "ueberschuss": Quantity("Überschuss", unit="€", places=2),
    "abzug": Quantity("Abzug", unit="€", places=2),
    "mindestzufuehrung": Quantity("Minimum", unit="€", places=2),
    "summe": Quantity("Summe", unit="€", places=0),
    "verwendet": Quantity("verwendet", unit="€", places=0),
    "quote": Quantity("Anteil", places="2%"),
    "erreicht": Quantity(f"{Formats().percent(VERWENDUNGSQUOTE)} erreicht"),
    "eigenmittel": Quantity("Eigenmittel", unit="€", places=0),
    "anforderung": Quantity("Solvabilitätskapitalanforderung", "S", "€", 0),
    "bedeckung": Quantity("Bedeckung", places="2%"),
}
SPALTEN_DER_BESTANDSGRUPPEN = [
    *("rechnungszins", "ueberzins", "rueckstellung", "gutschrift"),
    ("direktgutschrift", GROESSEN["direktgutschrift"].called("davon direkt in €")),
    "rest",
]


def mit_summe(tabelle: pd.DataFrame) -> pd.DataFrame:
    """Returns the table with a last row that sums its amounts."""
    summe = tabelle.drop(columns="ueberzins", errors="ignore").sum()
    return pd.concat([tabelle, summe.to_frame(_SUMME).T]).rename_axis(tabelle.index.name)


def spalten_der_tarife(rechnung: Ueberschuss) -> list[str]:
    """The group contracts have a column only where there are any."""
    return ["tarif", "massstab", "restbetrag", *(["restbetrag_gruppen"] if rechnung.mit_gruppenvertraegen else [])]


def durchschnittszins(rechnung: Ueberschuss, zins: float) -> Derivation:
    """The yield's equation, with the figures of the accounts put in."""
    formats, konten = rechnung.formats, rechnung.parameter
    betraege = {"E": konten.kapitalertraege, "A": konten.kapitalaufwendungen}
    betraege |= {"K0": konten.kapitalanlagen_vorjahr, "K1": konten.kapitalanlagen}
    zahlen = {symbol: formats.exact(betrag, 0, 2) for symbol, betrag in betraege.items()}
    yield Formula(r"j = \frac{<E> - <A>}{(<K0> + <K1>)/2} = <j>", zahlen | {"j": formats.percent(zins, 4)})


def gelesen(rechnung: Ueberschuss) -> str:
    formats, vertraege = rechnung.formats, rechnung.vertraege
    return sentences(
        f"Gelesen: {formats.count(len(vertraege), 'Vertrag', 'Verträge')}",
        f"zum Ende des Geschäftsjahres {rechnung.parameter.geschaeftsjahr}.",
        "Verträge mit negativer Rückstellung des Vorjahres:",
        f"{formats.number((vertraege.rueckstellung_vorjahr < 0).sum())}; solche Rückstellungen gehen mit null ein.",
        not rechnung.mit_gruppenvertraegen and "Die Daten nennen keinen Gruppenvertrag mit eigener Abrechnung.",
        "zuschlagsrueckstellung" not in vertraege
        and "Die Daten enthalten keine Rückstellung aus dem Zuschlag nach § 149 VAG.",
    )


def direktanteil(rechnung: Ueberschuss, anteil: float, bestandsgruppen: pd.DataFrame) -> str:
    return sentences(
        f"Für {rechnung.parameter.geschaeftsjahr} ist {tex('s')} = {rechnung.formats.percent(anteil)}.",
        not bestandsgruppen.gutschrift.any() and "Es fällt keine Gutschrift an.",
    )


def endende_tarife(rechnung: Ueberschuss) -> str:
    tarife = rechnung.parameter.endet_mit_65
    return f"Spätestens mit 65 Jahren {'endet' if len(tarife) == 1 else 'enden'} {rechnung.formats.listing(tarife)}."


def tarifgruppen(rechnung: Ueberschuss) -> str:
    listing, gruppen = rechnung.formats.listing, rechnung.parameter.tarifgruppen
    return sentences(*(f"Unter {name} zusammengefasst: {listing(teile)}." for name, teile in gruppen.items() if teile))


def gruppenvertraege(rechnung: Ueberschuss, restbetraege: pd.DataFrame, gutschrift: pd.Series) -> str:
    formats, namen = rechnung.formats, set(restbetraege.gruppenvertrag) - {EINZELVERSICHERUNG}
    if not namen:
        return ""
    betrag = gutschrift[rechnung.vertraege.gruppenvertrag.notna()].sum()
    return sentences(
        f"Gesondert abgerechnet: {formats.count(len(namen), 'Gruppenvertrag', 'Gruppenverträge')}.",
        f"Darauf entfällt eine Gutschrift von {formats.money(betrag)},",
        "die in der vertraglichen Überschussabrechnung zu berücksichtigen ist.",
    )


def ohne_rest(rest: pd.Series) -> str:
    return "" if rest.any() else "Es bleibt kein Rest zu verteilen."


def verminderung(rechnung: Ueberschuss, minderung: Verminderung | None) -> str:
    if not minderung:
        return ""
    spielraum = rechnung.formats.money(minderung.spielraum)
    stand = {True: "erfüllt", False: "nicht erfüllt", None: "mangels Angaben nicht geprüft"}
    folge = {
        True: f"Die Mindestzuführungen dürfen zusammen um bis zu {spielraum} vermindert werden.",
        None: f"Wäre eine erfüllt, so betrüge die höchste Verminderung {spielraum}.",
        False: "Die Mindestzuführungen dürfen nicht vermindert werden.",
    }
    return sentences(
        f"Die Voraussetzung des Absatzes 4 ist {stand[minderung.nach_absatz_4]},",
        f"die des Absatzes 5 ist {stand[minderung.nach_absatz_5]}.",
        f"Der Grenzbetrag ist {rechnung.formats.money(minderung.grenzbetrag)}.",
        folge[minderung.zulaessig] if minderung.spielraum else "Für eine Verminderung bleibt kein Raum.",
    )


def ergebnis(rechnung: Ueberschuss, ergebnis: UeberschussErgebnis) -> str:
    formats, kennzahlen = rechnung.formats, ergebnis.kennzahlen
    return sentences(
        f"Bei einem Durchschnittszins von {formats.percent(kennzahlen['durchschnittszins'], 4)}",
        f"sind {formats.money(kennzahlen['gutschrift'])} für {rechnung.parameter.geschaeftsjahr} gutzuschreiben,",
        f"davon {formats.money(kennzahlen['direktgutschrift'])} direkt.",
    )


def hauptergebnisse(rechnung: Ueberschuss, kennzahlen: Mapping[str, Any], mindest: pd.DataFrame) -> Iterator[Headline]:
    formats = rechnung.formats
    yield Headline("Durchschnittszins", formats.percent(kennzahlen["durchschnittszins"], 2))
    yield Headline("Gutschrift", formats.money(kennzahlen["gutschrift"], 0))
    if not mindest.empty:
        yield Headline("Mindestzuführungen zusammen", formats.money(mindest.mindestzufuehrung.sum(), 0))
