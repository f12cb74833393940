"""The checks on the model and its intervals, with their wording. They are warnings: no duty of law belongs here."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pkvlib.methods.teuerung import Gliederung
from pkvlib.model import Finding
from pkvlib.sav import guete, intervalle
from pkvlib.sav.glm import Modell
from pkvlib.wording import Verdicts

if TYPE_CHECKING:
    from pkvlib.methods.teuerung_glm import TeuerungGlm

WESENTLICH = 0.005  # between the two methods' mean yearly rates

_GLM = "SAV 2024, Abschnitt 6 (3)"
_MOST_NAMED = 8
_VORBEHALTE = {
    intervalle.EINSEITIG: (
        "Wenige Klassen bestimmen das Intervall",
        "Der Zufall solcher Klassen lässt sich nur am Abstand zu den übrigen messen. Das Intervall rechnet ihnen "
        "diesen Abstand ganz zu und ist deshalb eher zu weit. "
        "Zu prüfen sind Großschäden und ein Merkmal, das sie weiter teilt.",
    ),
    intervalle.UNGLEICH: (
        "Die Klassen verteuern sich anders als im Modell",
        "Eigene Trends der Klassen zählen als Zufall, und das Intervall ist deshalb eher zu weit. "
        "Zu prüfen sind eine Interaktion mit dem Jahr und der Link.",
    ),
    intervalle.VERSCHOBEN: (
        "Das Modell vermischt Bestand und Teuerung",
        "Erhält jede Klasse ihr eigenes Niveau, so ergibt sich eine deutlich andere Teuerung. Das Intervall ist bis "
        "zur Schätzung verlängert, die an seinem Rand liegt. Zu prüfen ist eine Interaktion der Merkmale.",
    ),
}


def abstand(glm: float, variante_1: float, variante_2: float) -> float:
    """How far the model's rate lies outside the span of the practitioner's two; NaN if one is missing."""
    return float(abs(glm - np.clip(glm, np.minimum(variante_1, variante_2), np.maximum(variante_1, variante_2))))


def link(rechnung: TeuerungGlm, modell: Modell) -> Verdicts:
    """Section 6(3) asks for a suitable link. Warns if the logarithm fits better than the one chosen."""
    if (verhaeltnis := guete.gegen_log(modell)) > 1 + 1e-6:
        yield Finding.warning(_GLM).worded(
            "Der Link passt schlechter als der Logarithmus",
            "Mit dem Logarithmus als Link ist die Devianz bei gleich vielen Parametern",
            f"um {rechnung.formats.percent(1 - 1 / verhaeltnis, 1)} kleiner.",
            "Ein falscher Link verzerrt die Teuerung, und das Intervall erfasst diesen Fehler nicht.",
        )


def methoden(rechnung: TeuerungGlm, im_vergleich: pd.Series) -> Verdicts:
    """Sections 3(1) and 4: warns if the model's mean rate differs materially from the practitioner's."""
    formats, mittel = rechnung.formats, im_vergleich[["glm", "praktiker_1", "praktiker_2"]]
    punkte, grenze = abstand(*mittel), f"{formats.exact(100 * WESENTLICH)} Prozentpunkte"
    if np.isnan(punkte):
        yield "Die Praktikermethode ergibt für diesen Zeitraum kein Mittel; der Vergleich entfällt."
    elif Finding.at_most(_GLM, punkte, WESENTLICH).met:
        yield f"Im Mittel liegt das GLM um höchstens {grenze} neben der Spanne der beiden Varianten."
    else:
        glm, erste, zweite = (formats.percent(each, 2, sign=True) for each in mittel)
        parameter = rechnung.parameter
        yield Finding.warning("SAV 2024, Abschnitt 4", punkte, WESENTLICH).worded(
            "GLM und Praktikermethode weichen voneinander ab",
            f"Das GLM ergibt im Mittel {glm} je Jahr, die Praktikermethode {erste} und {zweite}.",
            f"Das sind mehr als {grenze} Unterschied; die Wahl der Methode ist zu begründen.",
            (parameter.verteilung != "poisson" or (parameter.gewichtung != "kosten" and rechnung.gewichtung_wirkt))
            and "Mit der gewählten Verteilung und Gewichtung zählen die Klassen nicht durchweg nach ihren Kosten.",
            "Zu prüfen ist, ob sich die Klassen verschieden verteuern, dem Modell eine Interaktion fehlt",
            "oder die Klassen für die Praktikermethode zu klein sind.",
        )


def produkt(rechnung: TeuerungGlm, getrennt: pd.DataFrame, teuerung: pd.DataFrame) -> Verdicts:
    """Warns of the years in which frequency times severity is not the inflation: those models weigh by claims."""
    if getrennt.empty:
        return
    formats, punkte = rechnung.formats, (getrennt.exogen - teuerung.exogen).abs()
    if jahre := punkte.index[punkte > WESENTLICH].tolist():
        yield Finding.warning(_GLM, punkte.max(), WESENTLICH).worded(
            "Häufigkeit und Höhe ergeben eine andere Teuerung",
            f"Ihr Produkt liegt {formats.ranges(jahre)} um mehr als {formats.exact(100 * WESENTLICH)} Prozentpunkte",
            "neben der exogenen Teuerung des GLM und erklärt sie dort nicht. Beide Modelle zählen die Klassen nach",
            "ihren Fällen, nicht nach ihren Kosten. Zu prüfen sind eine Interaktion mit dem Jahr",
            "und Fälle ohne Leistung.",
        )


def vorbehalte(
    rechnung: TeuerungGlm, teuerung: pd.DataFrame, mittel: intervalle.Rate, gliederungen: Sequence[Gliederung]
) -> Verdicts:
    """A warning for each reservation under which a printed interval stands, and for benefits without a rate."""
    for vorbehalt, (thema, text) in _VORBEHALTE.items():
        jahre = [str(jahr) for jahr in teuerung.index[teuerung.vorbehalt == vorbehalt]]
        namen = ["das Mittel"] * (mittel.vorbehalt == vorbehalt)
        namen += ["alle Jahre"] if len(jahre) == len(teuerung) else jahre
        for each in gliederungen:
            namen += [f"{each.titel} {teil}" for teil in each.mittel.index[each.mittel.vorbehalt == vorbehalt]]
        if namen:
            wo = f"Der Vorbehalt „{vorbehalt}“ gilt für {_einige(rechnung, namen)}."
            yield Finding.warning(_GLM).worded(thema, wo, text)
    for each in gliederungen:
        if not each.nach and (ohne := each.mittel.index[each.mittel.exogen.isna()].tolist()):
            yield Finding.warning("SAV 2024, Abschnitt 5 (2)").worded(
                "Leistungsart ohne Teuerung",
                f"Für {_einige(rechnung, ohne)} bestimmt das Modell kein Mittel:",
                "Zu viele Zellen haben keine Leistungen, oder ihre Werte passen nicht zu Verteilung und Link.",
            )


def _einige(rechnung: TeuerungGlm, namen: Sequence[str]) -> str:
    rest = len(namen) - _MOST_NAMED
    return rechnung.formats.listing([*namen[:_MOST_NAMED], f"{rest} weitere"] if rest > 1 else namen)


def zahl_der_parameter(rechnung: TeuerungGlm, modell: Modell, probe: pd.DataFrame) -> Verdicts:
    """Section 5(6): warns if a smaller model predicts held-out cells better, or if the model smooths nothing."""
    regel, thema = "SAV 2024, Abschnitt 5 (6)", "Zu viele Parameter"
    if probe.empty:
        if rechnung.parameter.merkmale and not modell.freiheitsgrade:
            yield Finding.warning(regel).worded(
                thema, "Das Modell hat so viele Parameter wie Zellen und glättet nichts."
            )
    elif entbehrlich := probe.ohne[probe.entbehrlich].tolist():
        text = f"Das Modell sagt ausgelassene Zellen besser vorher ohne {' oder ohne '.join(entbehrlich)}."
        yield Finding.warning(regel, len(entbehrlich), 0).worded(thema, text)
    else:
        yield "Keines der kleineren Modelle sagt besser vorher."
