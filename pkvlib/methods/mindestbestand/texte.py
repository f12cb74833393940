"""The quantities, sentences and worked example of the chapter on the minimum size."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.dav import mindestbestand as formeln
from pkvlib.dav.zufallsschwankung import GROESSTE, NIVEAU
from pkvlib.wording import Derivation, Formats, Formula, Headline, Quantity, bold, sentences, tex
from pkvlib.wording.quantities import KOPFSCHADEN

if TYPE_CHECKING:
    from pkvlib.methods.mindestbestand import Einstufung, Intervall, Mindestbestand

STUFEN = {"ausreichend": "ausreichend", "gestuetzt": "gestützt", "fixiert": "fixiert", "ueberfuehrung": "Überführung"}
FOLGEN = {
    "ausreichend": "Kalkulation aus eigenen Daten",
    "gestuetzt": "gestützte Kalkulation",
    "fixiert": "fester Abhängigkeitsfaktor und gemeinsamer auslösender Faktor",
    "ueberfuehrung": "Tarifüberführung erwägen, falls der Bestand so klein bleibt",
}

_PERSONEN = Quantity("Personen", places=0, axis="Bestand in Personen")
_OMEGA = Quantity("Variationskoeffizient", r"\omega", places=4)
_MINDESTBESTAND = Quantity("Mindestbestand", r"L_{\min}", places=0)

GROESSEN = {
    "bestand": _PERSONEN,
    "leistungsfrei": _PERSONEN.called("davon ohne Schaden"),
    "kopfschaden": KOPFSCHADEN.called("Schaden je Person in €"),
    "variationskoeffizient": _OMEGA,
    "mindestbestand": _MINDESTBESTAND,
    "anteil": Quantity("Anteil", places="1%"),
    "alpha": Quantity("Wahrscheinlichkeit", r"\alpha", places="%"),
    "kappung": Quantity("Kappung", unit="€"),
    "gekappte_personenjahre": Quantity("gekappte Jahresschäden", places=0),
    "gekappter_anteil": Quantity("gekappter Teil der Schäden", places="1%"),
    "groesse": Quantity("Größe"),
    "schwankung": Quantity("berechnete Schwankung", places="1%"),
    "unten": Quantity("gezogen von", places="+1%"),
    "oben": Quantity("gezogen bis", places="+1%"),
    "darunter": Quantity("Fälle darunter", places="1%"),
    "darueber": Quantity("Fälle darüber", places="1%"),
    "traegt": Quantity("tragfähig"),
}
SPALTEN_DER_JAHRE = [
    *("jahr", "bestand", "leistungsfrei", "kopfschaden"),
    ("variationskoeffizient", _OMEGA.called(tex(r"\omega_t"))),
]


def zur_kappung(rechnung: Mindestbestand) -> str:
    kappung = rechnung.parameter.kappung
    return f"Jeder Jahresschaden zählt höchstens mit {rechnung.formats.money(kappung)}." if kappung else "Ohne Kappung."


def koeffizient(rechnung: Mindestbestand, omega: float) -> str:
    """ω with its years, and the ages that were pooled because they have only one person."""
    formats, jahre, symbol = rechnung.formats, rechnung.letzte_jahre, tex(_OMEGA.symbol)
    allein = rechnung.momente.alter[rechnung.momente.bestand == 1]
    return sentences(
        f"Für {formats.ranges(jahre)} ergibt sich {symbol} = {formats.number(omega, 4)}.",
        len(jahre) < formeln.JAHRE and "Die Daten umfassen weniger als drei Jahre.",
        not allein.empty
        and "Eine einzelne Person hat keine Varianz. Wo ein Alter in einem Jahr nur mit einer Person besetzt ist "
        f"({formats.count(len(allein), 'Fall', 'Fälle')}, Alter {formats.ranges(allein)}), ist es mit dem "
        "nächsthöheren besetzten zusammengefasst, das höchste Alter mit dem darunter.",
    )


def herleitung(rechnung: Mindestbestand, einstufung: Einstufung) -> Derivation:
    """The minimum size with its numbers put in, and the portfolio's share and swing."""
    formats, alpha, delta = rechnung.formats, rechnung.parameter.alpha, rechnung.parameter.delta
    zahlen = {
        "z": formats.number(formeln.quantil(alpha), 6),
        "w": formats.number(einstufung.variationskoeffizient, 6),
        "d": formats.exact(delta),
        "L": formats.number(einstufung.mindestbestand),
    }
    yield Formula(r"L_{\min} = \left\lceil \left( \frac{<z> \cdot <w>}{<d>} \right)^2 \right\rceil = <L>", zahlen)
    yield sentences(
        f"Der Bestand des Jahres {rechnung.jahr} beträgt {formats.count(einstufung.bestand, 'Person', 'Personen')},",
        f"das sind {formats.percent(einstufung.anteil, 2)} des Mindestbestands.",
        f"Nach dieser Schätzung schwankt sein Grundkopfschaden{' nach Kappung' if rechnung.parameter.kappung else ''}",
        f"mit der Wahrscheinlichkeit {formats.percent(1 - alpha)}",
        f"um höchstens {formats.percent(einstufung.schwankung, 1)}; toleriert sind {formats.percent(delta)}.",
    )


def spalten_der_altersgruppen(rechnung: Mindestbestand) -> list[str | tuple[str, Quantity]]:
    personen, omega = _PERSONEN.called(f"Personen {rechnung.jahr}"), _OMEGA.called(tex(_OMEGA.symbol), places=2)
    return ["von", "bis", ("bestand", personen), ("variationskoeffizient", omega), "mindestbestand", "anteil"]


def zu_den_altersgruppen() -> str:
    return sentences(
        "Gemittelt ist über diejenigen der letzten drei Jahre, in denen die Gruppe mindestens",
        f"{formeln.KLEINSTE_STICHPROBE} Personen und verschiedene Schäden hat; ohne ein solches Jahr fehlt der Wert.",
        "Bei wenigen Personen fällt er meist zu klein aus, weil seltene Großschäden fehlen.",
    )


def spalten_der_sensitivitaet(rechnung: Mindestbestand, sensitivitaet: pd.Series) -> list[str | tuple[float, Quantity]]:
    symbol, percent, deltas = tex(r"\delta"), rechnung.formats.percent, sensitivitaet.index.unique("delta")
    return ["alpha", *((delta, _MINDESTBESTAND.called(f"{symbol} = {percent(delta)}")) for delta in deltas)]


def mit_benannter_kappung(rechnung: Mindestbestand, kappungen: pd.DataFrame) -> pd.DataFrame:
    """Returns a copy with each cap as text, and "keine" for the row without one."""
    namen = ["keine" if pd.isna(each) else rechnung.formats.exact(each, 0, 2) for each in kappungen.kappung]
    return kappungen.assign(kappung=namen)


def unsicherheit(rechnung: Mindestbestand, intervall: Intervall) -> str:
    """The interval; where the claims do not bear one, only the range of the draws."""
    number = rechnung.formats.number
    spanne = f"von {number(intervall.unten)} bis {number(intervall.oben)}"
    if not intervall.traegt:
        return f"Die Ziehungen streuen etwa {spanne}. Eine Wahrscheinlichkeit lässt sich dieser Spanne nicht zuordnen."
    return sentences(
        f"Die {GROESSTE} größten Schäden ergeben den Tailindex {number(rechnung.grossschaeden.tailindex, 2)}.",
        f"Das {number(100 * NIVEAU)}-%-Intervall des Mindestbestands reicht {spanne}. Die Bestandsstufe ist",
        not intervall.gleiche_stufe and "nicht",
        "im ganzen Intervall dieselbe.",
    )


def zur_dauer(formats: Formats, anteile: pd.Series) -> str:
    """What the yearly shares of the minimum size say about how long the last year's class will hold."""
    letzte = anteile.tail(formeln.JAHRE)
    darunter, mit_trend = letzte.index[letzte < 1], len(letzte) == formeln.JAHRE
    if letzte.iloc[-1] >= 1:
        return sentences(
            len(darunter) > 0 and f"{formats.ranges(darunter)} war er noch nicht erreicht.",
            mit_trend
            and formeln.erwarteter_anteil(letzte) < 1
            and "Nach dem Trend des Bestands wird der Mindestbestand binnen zwei Jahren unterschritten.",
        )
    if not mit_trend:
        return "Ob die Unterschreitung dauerhaft ist, lässt sich aus weniger als drei Jahren nicht beurteilen."
    if (dauerhaft := formeln.dauerhaft(letzte)) is None:
        zuletzt = formats.percent(letzte.pct_change().iloc[-1], 1, sign=True)
        return sentences(
            "Ob die Unterschreitung dauerhaft ist, bleibt offen: Nach dem Trend dreier Jahre endet sie binnen zwei",
            f"Jahren, nach der letzten Änderung des Bestands ({zuletzt}) nicht.",
        )
    if not dauerhaft:
        return (
            "Die Unterschreitung erscheint vorübergehend: Wächst der Bestand so weiter, endet sie binnen zwei Jahren."
        )
    return sentences(
        f"Die Unterschreitung ist {'dauerhaft' if len(darunter) == len(letzte) else 'als dauerhaft zu erwarten'}:",
        f"Sie besteht {formats.ranges(darunter)} und nach dem Trend des Bestands auch zwei Jahre später.",
    )


def folge(anteile: pd.Series) -> str:
    """What Anhang 1 suggests. It considers a transfer only if the share is expected to stay at 1 % or less."""
    stufe = formeln.stufe(anteile.iloc[-1])
    if stufe == "ueberfuehrung" and not formeln.dauerhaft(anteile, [stufe]):
        return f"{FOLGEN['fixiert']}; für eine Tarifüberführung ist ein dauerhaft so kleiner Bestand nicht belegt"
    return FOLGEN[stufe]


def zur_normalprobe(rechnung: Mindestbestand) -> str:
    percent, alpha = rechnung.formats.percent, rechnung.parameter.alpha
    return sentences(
        f"Die gezogene Spanne umfasst die mittleren {percent(1 - alpha)} der Bestände.",
        f"Unter und über der berechneten Schwankung sind je {percent(alpha / 2)} der Fälle zu erwarten.",
    )


def anspringen(rechnung: Mindestbestand, eigen: float, beim_mindestbestand: float, normalprobe: pd.DataFrame) -> str:
    """The probability that chance trips the trigger, at the unit's size and at the minimum size."""
    percent = rechnung.formats.percent
    return sentences(
        f"Bei einer Schwelle von {percent(rechnung.schwelle)} springt der Faktor",
        f"beim Bestand des Jahres {rechnung.jahr} mit der Wahrscheinlichkeit {percent(eigen, 1)} zufällig an,",
        f"beim Mindestbestand mit {percent(beim_mindestbestand, 1)}.",
        not normalprobe.traegt.iloc[0]
        and "Für den eigenen Bestand ist das nur ein Anhalt, weil die Normalverteilung dort nicht trägt.",
        rechnung.schwelle < rechnung.parameter.schwelle
        and f"Die angegebene Schwelle von {percent(rechnung.parameter.schwelle)} lässt § 155 Abs. 3 VAG nicht zu.",
    )


def matrix(rechnung: Mindestbestand, stufe: str) -> tuple[list[str], list[list[str]]]:
    """The header and the rows of Anhang 1, with the unit's class in bold."""
    percent = rechnung.formats.percent

    def oberhalb(wort: str, anteil: float) -> tuple[str, str]:
        schwankung = formeln.schwankung_bei_anteil(anteil, rechnung.parameter.delta)
        return f"{wort} {percent(anteil)}", f"bis {percent(schwankung, 1)}"

    grenzen = {
        "ausreichend": oberhalb("ab", 1),
        "gestuetzt": oberhalb("ab", formeln.ANTEIL_GESTUETZT),
        "fixiert": oberhalb("über", formeln.ANTEIL_UEBERFUEHRUNG),
        "ueberfuehrung": (f"bis {percent(formeln.ANTEIL_UEBERFUEHRUNG)}", "darüber"),
    }
    zeilen = [
        [bold(zelle) if name == stufe else zelle for zelle in (STUFEN[name], *grenze, FOLGEN[name])]
        for name, grenze in grenzen.items()
    ]
    return ["Stufe", "Anteil", "Schwankung", "Folge"], zeilen


def hauptergebnisse(rechnung: Mindestbestand, einstufung: Einstufung, intervall: Intervall) -> Iterator[Headline]:
    formats, stufe = rechnung.formats, einstufung.stufe
    unsicher = not intervall.traegt and "(unsicher)"
    yield Headline("Mindestbestand", sentences(formats.number(einstufung.mindestbestand), unsicher))
    yield Headline("Bestandsstufe", f"{STUFEN[stufe]} ({formats.percent(einstufung.anteil, 1)})", overview=stufe)
