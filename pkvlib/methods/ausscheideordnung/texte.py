"""The quantities and sentences of the chapter on lapses and deaths."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from pkvlib.kvav.ausscheideordnung import Streuung, zu_weit
from pkvlib.kvav.glaettung import Glaettung
from pkvlib.wording import Headline, Quantity, sentences, tex
from pkvlib.wording.grundlagen import outside_kvav
from pkvlib.wording.quantities import ALTER, BESTAND

if TYPE_CHECKING:
    from pkvlib.methods.ausscheideordnung import Ausscheideordnung

GROESSEN = {
    "alter": ALTER.called("Alter"),
    "bestand": BESTAND.called("Versicherte", 0),
    "tod": Quantity("Tod", places=0),
    "storno": Quantity("Storno", places=0),
    "storno_gesetzlich": Quantity("davon zur gesetzlichen Versicherung", places=0),
    "stornoquote": Quantity("Stornoquote", places="2%", axis="Storno je Jahr"),
    "storno_roh": Quantity("Rohe Stornowahrscheinlichkeit", r"\hat w_x", places=5),
    "storno_glatt": Quantity("Geglättete Stornowahrscheinlichkeit", r"\tilde w_x", places=5),
    "stornotafel": Quantity("Stornowahrscheinlichkeit", "w_x", places=5),
    "beobachtet": Quantity("beobachtet", places=0),
    "erwartet": Quantity("erwartet", places=1),
    "quote": Quantity("Quote", places="1%"),
    "untergrenze": Quantity("Intervall von", places="1%"),
    "obergrenze": Quantity("bis", places="1%"),
    "obergrenze_simultan": Quantity("simultan bis", places="1%"),
}
ARTEN = {"storno": "Storni", "tod": "Todesfälle"}
SPALTEN_DER_HERLEITUNG = (
    "alter",
    ("bestand", GROESSEN["bestand"].called(tex("L_x"))),
    ("storno", GROESSEN["storno"].called(tex("W_x"))),
    "storno_roh",
    "storno_glatt",
    "stornotafel",
)


def umfang(rechnung: Ausscheideordnung, auswahl: pd.DataFrame, beobachtung: pd.DataFrame) -> str:
    """The ages observed, and what was left out."""
    formats, ohne, bestand = rechnung.formats, rechnung.parameter.ohne_versicherungsjahre, beobachtung.bestand
    gelesen, verwendet = formats.number(rechnung.abgaenge.bestand.sum()), formats.number(bestand.sum())
    return sentences(
        f"Die Beobachtung umfasst die Alter {formats.ranges(bestand.index[bestand > 0])}.",
        ohne == 1 and "Das erste Versicherungsjahr bleibt unberücksichtigt.",
        ohne > 1 and f"Die ersten {ohne} Versicherungsjahre bleiben unberücksichtigt.",
        len(auswahl) < len(rechnung.abgaenge) and f"Von {gelesen} gelesenen Personenjahren gehen {verwendet} ein.",
        rechnung.tarif.tagegeld and "Bestand und Abgänge sind als Personen gelesen, nicht als Leistungseinheiten.",
        rechnung.parameter.stichtag
        and not rechnung.tarif.grundlagen
        and "Ohne Rechnungsgrundlagen bleibt der Parameter stichtag unbeachtet.",
        rechnung.tarif.swiss and outside_kvav(rechnung.tarif),
        rechnung.tarif.art == "pflegepflicht"
        and not rechnung.tarif.swiss
        and "Für die Pflegepflichtversicherung gilt von § 5 KVAV nur Absatz 2 (§ 26 KVAV).",
    )


def glaettung(rechnung: Ausscheideordnung, glatt: Glaettung) -> str:
    """The strength of the smoothing, the margin, and what holds at ages without observation."""
    formats, parameter, (erstes, letztes) = rechnung.formats, rechnung.parameter, glatt.werte.index[[0, -1]]
    return sentences(
        "Die Stärke " + tex(r"\lambda") + f" = {formats.exact(glatt.staerke, 0, 2)} ist",
        "aus den Daten gewählt (eingeschränkte Likelihood);" if parameter.glaettung is None else "vorgegeben;",
        f"sie entspricht {formats.number(glatt.freiheitsgrade, 1)} Freiheitsgraden.",
        f"Der Sicherheitsabschlag beträgt {formats.percent(parameter.sicherheitsabschlag)}.",
        rechnung.alter[0] < erstes and f"Unter {erstes} Jahren gilt mangels Beobachtung der Wert dieses Alters.",
        rechnung.alter[-1] > letztes and f"Über {letztes} Jahren ist mangels Beobachtung kein Storno angesetzt.",
    )


def titel(rechnung: Ausscheideordnung, vergleich: str) -> str:
    """The name of the table that one of the `vergleiche` is about."""
    if vergleich == "storno_kalkuliert":
        return f"Stornotafel vom {rechnung.formats.date(rechnung.grundlagen.start)}"
    return "Sterbetafel" if vergleich == "tod" else "Hergeleitete Stornotafel"


def beschriftet(rechnung: Ausscheideordnung, quoten: pd.DataFrame) -> pd.DataFrame:
    """Returns a comparison with its age groups in words, in place of `von` and `bis`."""
    gruppen = [rechnung.formats.ranges(range(von, bis + 1)) for von, bis in quoten[["von", "bis"]].to_numpy()[:-1]]
    return quoten.drop(columns=["von", "bis"]).set_index(pd.Index([*gruppen, "alle"], name="alter"))


def alter(gruppen: pd.DataFrame) -> list[int]:
    """The ages of some rows of a comparison."""
    return [x for von, bis in gruppen[["von", "bis"]].to_numpy() for x in range(von, bis + 1)]


def zur_streuung(rechnung: Ausscheideordnung, streuung: dict[str, Streuung]) -> Iterator[str]:
    """For lapses and deaths, how they scatter and what follows for the intervals."""
    for name, each in streuung.items():
        if each.faktor is not None:
            yield sentences(
                f"Die {ARTEN[name]} streuen mit dem {rechnung.formats.number(each.faktor, 2)}-Fachen der",
                "Poisson-Varianz; die Intervalle sind",
                "deshalb verbreitert." if each.erhoeht else "nicht verbreitert.",
            )


def zum_vergleich(rechnung: Ausscheideordnung, vergleich: str, quoten: pd.DataFrame, bestand: pd.Series) -> str:
    """The confidence level, where it is exceeded, and for deaths where the table came from."""
    formats, tafel, weit = rechnung.formats, rechnung.parameter.sterbetafel, zu_weit(quoten, bestand)
    wo = [f"im Alter {formats.ranges(alter(quoten[:-1][weit[:-1]]))}"] if weit[:-1].any() else []
    wo += ["für alle Alter zusammen"] if weit.iloc[-1] else []
    return sentences(
        f"Konfidenzniveau {formats.percent(rechnung.parameter.konfidenzniveau)}.",
        wo and f"Wegen weniger oder sehr häufiger Abgänge ist das Intervall {formats.listing(wo)} eher zu weit.",
        vergleich == "tod"
        and (
            f"Tafel: {tafel.origin or 'Parameter des Kapitels'}."
            if tafel
            else f"Tafel: Rechnungsgrundlagen vom {formats.date(rechnung.grundlagen.start)}."
        ),
    )


def hauptergebnisse(rechnung: Ausscheideordnung, kennzahlen: Mapping[str, Any]) -> Iterator[Headline]:
    percent = rechnung.formats.percent
    storno = f"{percent(kennzahlen['stornoquote'], 2)} / {percent(kennzahlen['stornoquote_tafel'], 2)}"
    yield Headline("Storno beobachtet / angesetzt", storno)
    if pd.notna(quote := kennzahlen["sterblichkeitsquote"]):
        yield Headline("Tote, beobachtet zu erwartet", percent(quote, 1))
