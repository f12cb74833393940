"""The quantities, tables and sentences of the chapter on inflation and premiums."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from pkvlib.wording import Headline, Quantity, sentences
from pkvlib.wording.quantities import ERREICHTES_ALTER, LEISTUNGSBARWERT, RUECKSTELLUNG

if TYPE_CHECKING:
    from pkvlib.methods.teuerung_praemie import Finanzierung, TeuerungPraemie

_HOECHSTENS_SPALTEN = 7
_GRENZEN = {"teuerung": "eigene Teuerung", "markt": "Marktteuerung", "gewinn": "Gewinngrenze"}
_AENDERUNG = Quantity("Änderung", places="+2%")
_TEUERUNG = Quantity("Teuerung", places="+2%")

GROESSEN = {
    "erhoehung": _AENDERUNG,
    "deckung": Quantity("Deckung"),
    "selbstbehalt": Quantity("Selbstbehalt", places=0),
    "quote": Quantity("Quote", places="%"),
    "hoechstbetrag": Quantity("Quote bis", places=0),
    "limite": Quantity("Limite", places=0),
    "vorher": Quantity("Leistung je Kopf", places=2),
    "teuerung": _TEUERUNG,
    "hebel": Quantity("Hebel", places=2),
    "schritt": Quantity("Schritt"),
    "leistungsbarwert": LEISTUNGSBARWERT.called("Barwert der Leistungen", places=0),
    "praemienbarwert": Quantity("Barwert der Nettoprämien", places=0),
    "rueckstellung": RUECKSTELLUNG.called("Rückstellung", places=0),
    "bedarf": Quantity("Bedarf", places=0),
    "marktteuerung": _TEUERUNG.called("Marktteuerung"),
    "anpassung": _AENDERUNG.called("Anpassung"),
    "eigene_teuerung": _TEUERUNG.called("Eigene Teuerung"),
    "bereinigt": _TEUERUNG.called("bereinigt"),
    "sondereffekt": _TEUERUNG.called("Sondereffekt"),
    "grund": Quantity("Grund"),
    "grenze": Quantity("Begrenzt durch", places=lambda _, name: _GRENZEN[name]),
    "offen": _TEUERUNG.called("Offene Teuerung"),
    "schadenquote": Quantity("Schadenquote", places="1%"),
    "kostenquote": Quantity("Kostenquote", places="1%"),
    "ergebnis": Quantity("Ergebnis", places="+1%"),
    "technisches_ergebnis": Quantity("Ergebnis", places="+2%"),
    "schwankungsrueckstellung": Quantity("Rückstellung am Jahresende", places="2%"),
    "ungedeckt": Quantity("Ungedeckt, aufgelaufen", places="2%"),
    "tarifrevision": Quantity("Tarifrevision", places="2%"),
    "ueber_eigener_teuerung": Quantity("über der eigenen Teuerung", places="2%"),
    "produkt": Quantity("Produkt"),
    "praemie": Quantity("Prämien", places=0),
    "quote_bisher": Quantity("Combined Ratio bisher", places="1%"),
    "quote_neu": Quantity("Combined Ratio neu", places="1%"),
    "senkung": Quantity("Senkung der Prämie", places="2%"),
    "ergebnis_bisher": Quantity("Ergebnis bisher", places=0),
    "ergebnis_neu": Quantity("Ergebnis neu", places=0),
}


def kurven(rechnung: TeuerungPraemie, anpassung: pd.DataFrame, lebensalter: pd.DataFrame) -> pd.DataFrame:
    """The rises by age that the report shows, in at most seven columns. The first and the last are among them."""
    alle = _alle_kurven(rechnung, anpassung, lebensalter)
    return alle.iloc[:, np.unique(np.linspace(0, alle.shape[1] - 1, _HOECHSTENS_SPALTEN).round().astype(int))]


def zu_den_kurven(rechnung: TeuerungPraemie, anpassung: pd.DataFrame, lebensalter: pd.DataFrame) -> str:
    anzahl = _alle_kurven(rechnung, anpassung, lebensalter).shape[1]
    return sentences(
        anzahl > _HOECHSTENS_SPALTEN
        and f"Gezeigt sind {_HOECHSTENS_SPALTEN} von {anzahl} Kurven; die genannte Spanne gilt für alle.",
        "Das Archiv enthält jedes Alter und Eintrittsalter.",
    )


def _alle_kurven(rechnung: TeuerungPraemie, anpassung: pd.DataFrame, lebensalter: pd.DataFrame) -> pd.DataFrame:
    """Beside an attained-age tariff stand only entry ages that were asked for."""
    nach_eintritt = anpassung.erhoehung.unstack("eintrittsalter").add_prefix("Eintrittsalter ")
    if lebensalter.empty:
        return nach_eintritt
    alle = pd.concat([nach_eintritt, lebensalter.erhoehung.rename("Lebensalterstarif")], axis=1).sort_index()
    return alle if rechnung.parameter.eintrittsalter else alle[["Lebensalterstarif"]]


def runde_alter(kurven: pd.DataFrame) -> pd.DataFrame:
    """The rows of every tenth age, of the last, and of those at which a curve begins."""
    raender = [kurven.index[-1], *kurven.apply(pd.Series.first_valid_index)]
    return kurven[(kurven.index % 10 == 0) | kurven.index.isin(raender)]


def spalten_der_kurven(kurven: pd.DataFrame) -> dict[str, Quantity]:
    return {"alter": ERREICHTES_ALTER} | {name: _AENDERUNG.called(name) for name in kurven}


def umverteilung(rechnung: TeuerungPraemie, anpassung: pd.DataFrame, lebensalter: pd.DataFrame) -> str:
    if anpassung.empty:
        return ""
    teuerung = rechnung.formats.percent(rechnung.parameter.teuerung)
    if not rechnung.mit_rueckstellung:
        return sentences(
            f"Ein Risikobeitrag verteilt nichts um. Ohne Zuschläge ändert er sich wie die Leistungen um {teuerung}.",
            rechnung.neue_grundlagen and "Die geänderten Grundlagen wirken auf ihn nicht.",
            rechnung.parameter.lebensalterspraemie and "Der Parameter lebensalterspraemie gilt für ihn nicht.",
        )
    spanne = _spanne(rechnung, anpassung, lebensalter)
    return f"Eine Teuerung von {teuerung} verlangt eine Änderung der Nettoprämie von {spanne}."


def _spanne(rechnung: TeuerungPraemie, anpassung: pd.DataFrame, lebensalter: pd.DataFrame) -> str:
    alle = _alle_kurven(rechnung, anpassung, lebensalter)
    enden = (rechnung.formats.percent(wert, 2, sign=True) for wert in (alle.min(axis=None), alle.max(axis=None)))
    return " bis ".join(dict.fromkeys(enden))


def bedarf_des_bestands(rechnung: TeuerungPraemie, bestandsanpassung: pd.DataFrame) -> str:
    percent, teuerung = rechnung.formats.percent, rechnung.parameter.teuerung
    gesamt = bestandsanpassung.loc["Gesamt"]
    fehlbetrag = teuerung * (gesamt.leistungsbarwert - gesamt.praemienbarwert)
    return sentences(
        "Die Verträge dieser Einheit brauchen zusammen eine Änderung der Nettoprämien von",
        f"{percent(gesamt.erhoehung, 2, sign=True)}. Ändern sich diese nur um die Teuerung von {percent(teuerung)},",
        f"so {'fehlen' if fehlbetrag > 0 else 'bleiben'} im Barwert {rechnung.formats.money(abs(fehlbetrag), 0)}.",
        rechnung.zum_teilbestand(),
    )


def hebel_je_deckung(rechnung: TeuerungPraemie, hebel: pd.DataFrame) -> pd.DataFrame:
    """Each cover's terms beside its lever."""
    deckungen = pd.DataFrame.from_dict(rechnung.parameter.deckungen, orient="index", dtype=float)
    return deckungen.reindex(hebel.index).join(hebel.drop(columns="nachher"))


def ohne_rechnungen(rechnung: TeuerungPraemie) -> str:
    fehlen = rechnung.parameter.deckungen and rechnung.rechnungen.empty
    return "Für diese Einheit liegen keine Rechnungen vor." if fehlen else ""


def zu_den_rechnungen(rechnung: TeuerungPraemie) -> str:
    formats, zeilen = rechnung.formats, rechnung.rechnungen
    return sentences(
        f"Beträge in {formats.currency}. Rechnungen von {formats.count(len(zeilen), 'Person', 'Personen')}",
        f"im Jahr {zeilen.jahr.max()}, vor jeder Kostenbeteiligung.",
    )


def namen_der_schritte(rechnung: TeuerungPraemie) -> dict[str, str]:
    neu, bisher = map(rechnung.formats.percent, (rechnung.parameter.neuer_zins or 0, rechnung.grundlagen.rechnungszins))
    return {
        "bisher": "Bisherige Grundlagen",
        "rechnungszins": f"Zins {neu} statt {bisher}",
        "sterbetafel": "Neue Sterbetafel",
        "stornotafel": "Neue Stornotafel",
    }


def zu_den_vertraegen(rechnung: TeuerungPraemie) -> str:
    anzahl = rechnung.formats.count(len(rechnung.vertraege), "Vertrag", "Verträge")
    jahr = (rechnung.parameter.stichtag or rechnung.grundlagen.start).year
    return f"{anzahl} mit ihrem Alter im Jahr {jahr}; negative Rückstellungen sind verrechnet."


def bedarf(rechnung: TeuerungPraemie, finanzierung: Finanzierung | None) -> str:
    if not finanzierung:
        return ""
    money, percent = rechnung.formats.money, rechnung.formats.percent
    if finanzierung.bedarf <= 0:
        aenderung = f"Es entsteht kein Bedarf; die Rückstellung ändert sich um {money(finanzierung.bedarf, 0)}."
        return sentences(aenderung, rechnung.zum_teilbestand())
    return sentences(
        f"Der Bedarf beträgt {money(finanzierung.bedarf, 0)}",
        f"oder {percent(finanzierung.in_jahrespraemien, 0)} einer Jahresprämie.",
        f"Auf diese Einheit entfallen {money(finanzierung.schwankungsrueckstellung, 0)} der Schwankungsrückstellung.",
        f"Ungedeckt bleiben {money(finanzierung.ungedeckt, 0)}." if finanzierung.ungedeckt else "Das deckt den Bedarf.",
        finanzierung.ungedeckt and f"Dafür müssen die Nettoprämien um {percent(finanzierung.erhoehung, 2)} steigen.",
        teil := rechnung.zum_teilbestand(),
        teil
        and finanzierung.schwankungsrueckstellung
        and "Die Schwankungsrückstellung ist ganz den eingelesenen Verträgen zugerechnet; "
        "gehört sie zum ganzen Bestand, so ist der ungedeckte Bedarf größer.",
    )


def teuerung_je_jahr(rechnung: TeuerungPraemie, prognose: pd.DataFrame) -> pd.DataFrame:
    """The past years beside the forecast, which is shown up to its first year or its last special effect."""
    effekte, verlauf = rechnung.parameter.sondereffekte, rechnung.verlauf
    tabelle = verlauf[["marktteuerung", "anpassung"]].reindex(prognose.index).assign(eigene_teuerung=prognose.teuerung)
    if effekte:
        gruende = [", ".join(each["name"] for each in effekte if each["jahr"] == jahr) for jahr in prognose.index]
        tabelle = tabelle.join(prognose[["bereinigt", "sondereffekt"]]).assign(grund=gruende)
    return tabelle.loc[: max([verlauf.index[-1] + 1, *(each["jahr"] for each in effekte)])]


def mittlere_teuerung(rechnung: TeuerungPraemie, prognose: pd.DataFrame) -> str:
    percent, (von, bis) = rechnung.formats.percent, rechnung.mittelungszeitraum
    return sentences(
        f"Von {von} bis {bis} beträgt die mittlere Teuerung {percent(rechnung.mittel.teuerung, 2, sign=True)},",
        f"um Sondereffekte bereinigt {percent(prognose.bereinigt.iloc[-1], 2, sign=True)}.",
    )


def zeilen_der_grenzen(rechnung: TeuerungPraemie, grenzen: pd.Series, moeglich: float) -> list[tuple[str, str]]:
    percent = rechnung.formats.percent
    namen = {
        "teuerung": "Offene eigene Teuerung",
        "markt": "Offene Marktteuerung",
        "gewinn": f"Spielraum bis zur Gewinngrenze von {percent(rechnung.parameter.gewinngrenze)}",
    }
    zeilen = [*grenzen.dropna().rename(namen).items(), ("Mögliche Erhöhung", moeglich)]
    return [(name, percent(wert, 2, sign=True)) for name, wert in zeilen]


def aufsichtspraxis(rechnung: TeuerungPraemie) -> str:
    return f"Aufsichtspraxis mit Stand {rechnung.formats.date(rechnung.parameter.aufsichtsstand)}"


def weiter_offen(rechnung: TeuerungPraemie, rest: float) -> str:
    return f"Auch danach bleibt eine Teuerung von {rechnung.formats.percent(rest, 2)} offen." if rest > 1e-9 else ""


def zur_projektion(rechnung: TeuerungPraemie) -> str:
    percent, kosten = rechnung.formats.percent, rechnung.parameter.kostenteuerung or 0
    return f"Marktteuerung {percent(rechnung.marktteuerung, 2)} und Kostenteuerung {percent(kosten, 2)} je Jahr."


def projiziertes_ergebnis(rechnung: TeuerungPraemie, projektion: pd.DataFrame) -> str:
    schadenquote, kostenquote = rechnung.quoten
    bisher = rechnung.formats.percent(1 - schadenquote - kostenquote, 1, sign=True)
    return sentences(
        f"Im Jahr {rechnung.verlauf.index[-1]} beträgt das Ergebnis {bisher},",
        f"im Jahr {projektion.index[-1]} {_letztes_ergebnis(rechnung, projektion)}.",
    )


def _letztes_ergebnis(rechnung: TeuerungPraemie, projektion: pd.DataFrame) -> str:
    return f"{rechnung.formats.percent(projektion.ergebnis.iloc[-1], 1, sign=True)} der Prämie"


def zur_revision(rechnung: TeuerungPraemie, finanzierung: Finanzierung | None) -> str:
    formats, parameter, jahr = rechnung.formats, rechnung.parameter, rechnung.verlauf.index[-1]
    return sentences(
        f"Ergebnis, Rückstellung und ungedeckte Verluste als Anteile der Prämien des Jahres {jahr}"
        + (f" von {formats.money(parameter.praemienvolumen, 0)}." if parameter.praemienvolumen else "."),
        f"Die Schwankungsrückstellung beträgt anfangs {formats.money(rechnung.rest(finanzierung), 0)}.",
        "Gewinne werden ihr nicht zugeführt."
        if parameter.gewinnmarge is None
        else f"Zugeführt wird ihr der Gewinn über {formats.percent(parameter.gewinnmarge)} der Prämie.",
    )


def nach_der_nachfinanzierung(rechnung: TeuerungPraemie, finanzierung: Finanzierung | None) -> str:
    """What changed bases leave of the Schwankungsrückstellung for losses; empty if they cannot touch it."""
    money, vorhanden = rechnung.formats.money, rechnung.parameter.schwankungsrueckstellung
    if not (vorhanden and rechnung.neue_grundlagen):
        return ""
    andere = any(each != rechnung.einheit and not each.risikobeitrag for each in rechnung.tarif.einheiten.values())
    if not (finanzierung and finanzierung.schwankungsrueckstellung):
        return (
            "Was die Nachfinanzierung anderer Einheiten von der Schwankungsrückstellung braucht, ist nicht abgezogen."
            if andere
            else ""
        )
    return sentences(
        f"Nach der Nachfinanzierung bleiben von {money(vorhanden, 0)} der Schwankungsrückstellung",
        f"{money(rechnung.rest(finanzierung), 0)} für Verluste.",
        andere and "Dabei ist angenommen, dass die anderen Einheiten ihren Anteil im selben Maß verbrauchen.",
    )


def verwaltungskosten(rechnung: TeuerungPraemie, erhoehung: float | None) -> str:
    percent, teuerung, kosten = rechnung.formats.percent, rechnung.parameter.teuerung, rechnung.parameter.kostenteuerung
    if erhoehung is None or kosten is None:
        return ""
    return sentences(
        f"Bei einer Teuerung von {percent(teuerung)} und einer Kostenteuerung von {percent(kosten)}",
        f"sind das {percent(erhoehung, 2, sign=True)}. Folgt die Prämie nur der exogenen Teuerung, so beträgt die",
        f"Combined Ratio {percent(rechnung.combined_ratio(erhoehung), 2)}",
        f"nach bisher {percent(sum(rechnung.quoten), 2)}.",
    )


def hauptergebnisse(
    rechnung: TeuerungPraemie,
    anpassung: pd.DataFrame,
    lebensalter: pd.DataFrame,
    projektion: pd.DataFrame,
    finanzierung: Finanzierung | None,
    kennzahlen: Mapping[str, Any],
) -> Iterator[Headline]:
    formats = rechnung.formats
    if rechnung.mit_rueckstellung:
        teuerung = formats.percent(rechnung.parameter.teuerung)
        yield Headline(f"Nettoprämie bei {teuerung} Teuerung", _spanne(rechnung, anpassung, lebensalter))
    if "erhoehung_bestand" in kennzahlen:
        wer = "des Bestands" if rechnung.anteil_am_bestand is None else "des Teilbestands"
        yield Headline(f"Nettoprämien {wer} zusammen", formats.percent(kennzahlen["erhoehung_bestand"], 2, sign=True))
    if "ungedeckter_bedarf" in kennzahlen:
        yield rechnung._summe("Ungedeckte Nachfinanzierung", kennzahlen["ungedeckter_bedarf"])
    if not projektion.empty:
        yield Headline(f"Projiziertes Ergebnis {projektion.index[-1]}", _letztes_ergebnis(rechnung, projektion))
    if jahr := kennzahlen.get("rueckstellung_aufgebraucht"):
        erhoehung = formats.percent(kennzahlen["tarifrevision"], 2, sign=True)
        titel = "Schwankungsrückstellung aufgebraucht"
        if finanzierung and finanzierung.verbraucht:
            titel = "Erster ungedeckter Verlust nach der Nachfinanzierung"
        elif not finanzierung and nach_der_nachfinanzierung(rechnung, finanzierung):
            titel += " (ohne Nachfinanzierung)"
        yield Headline(titel, f"{jahr}; Tarifrevision dann {erhoehung}")
