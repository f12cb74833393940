"""The quantities and sentences of the chapter on the generalised linear model."""

from __future__ import annotations

from collections.abc import Iterator
from math import floor, log10
from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.methods.teuerung import GROESSEN as GEMEINSAME_GROESSEN
from pkvlib.methods.teuerung import rate
from pkvlib.sav import glm, intervalle
from pkvlib.wording import Headline, Quantity, sentences, tex

if TYPE_CHECKING:
    from pkvlib.methods.teuerung_glm import TeuerungGlm

GROESSEN = {
    **GEMEINSAME_GROESSEN,
    "niveau": Quantity("Bereinigte Kopfleistung", "L_T", "€", 2),
    "exogen": rate("Exogene Teuerung"),
    "unten": rate("Untere Grenze"),
    "oben": rate("Obere Grenze"),
    "vorbehalt": Quantity("Vorbehalt"),
    "haeufigkeit": rate("Fälle je Kopf"),
    "hoehe": rate("Leistung je Fall"),
    "glm": rate("GLM"),
    **{f"praktiker_{variante}": rate(f"Praktiker, Variante {variante}") for variante in (1, 2)},
    **{f"geglaettet_{variante}": rate(f"Geglättet, Variante {variante}") for variante in (1, 2)},
    "geschaetzt": Quantity("Geschätzte Kopfleistung", unit="€"),
    "modell": Quantity("Modell"),
    "parameter": Quantity("Parameter", places=0),
    "devianz": Quantity("Devianz der Anpassung", places=3),
    "devianz_ausgelassen": Quantity("Devianz der Vorhersage", places=3),
}
SPALTEN_GETRENNT = ("jahr", "haeufigkeit", "hoehe", ("exogen", GROESSEN["exogen"].called("Zusammen")))

_VERTEILUNGEN = {glm.NORMAL: "die Normalverteilung", glm.POISSON: "Quasi-Poisson", glm.GAMMA: "Gamma"}
_ETA = r"\eta_{k,T}"
_LINKS = {"log": "der Logarithmus", "identitaet": "die Identität", "kehrwert": "der Kehrwert"}
_GEWICHTUNGEN = {
    "kosten": "Nach Gleichung (2): In der Teuerung zählt jede Klasse mit ihren Kosten.",
    "bestand": "Least-Squares Means: Die Klassen zählen mit ihrem Bestand über alle Jahre.",
    "gleich": "Least-Squares Means: Die Klassen zählen alle gleich.",
}


def zum_modell(rechnung: TeuerungGlm, modell: glm.Modell, zellen: pd.DataFrame) -> str:
    """Names the distribution, the terms, and the cells that were set aside."""
    formats, leer = rechnung.formats, len(zellen) - len(modell.zellen)
    verteilung, parameter = _VERTEILUNGEN.get(modell.p, "Tweedie"), rechnung.parameter
    return sentences(
        f"Die Verteilung ist {verteilung} mit {tex('p')} = {formats.exact(modell.p)}, der Link {_LINKS[modell.link]}.",
        parameter.verteilung == "exponential"
        and "Die gewählte Exponentialverteilung ist ihr Sonderfall und ergibt dieselbe Schätzung; "
        "die Dispersion wird auch für sie aus den Daten bestimmt.",
        parameter.verteilung != "tweedie"
        and parameter.tweedie_potenz != type(parameter).tweedie_potenz
        and "Die angegebene Tweedie-Potenz bleibt ohne Wirkung.",
        f"Das Modell enthält {formats.listing(' × '.join(term) for term in modell.design.levels)}",
        f"und hat {formats.number(len(modell.beta))} Parameter für {formats.number(len(modell.zellen))} Zellen.",
        modell.streut and f"Die Dispersion beträgt {formats.number(modell.dispersion, 2)}.",
        leer > 0
        and f"Nicht mitgezählt: {formats.count(leer, 'Zelle', 'Zellen')} mit einem Merkmalswert ohne jede Leistung; "
        "dort ist die Schätzung null und sagt nichts über die Teuerung.",
    )


def spalten_der_kopfleistungen(beginn: int) -> list[str | tuple[str, Quantity]]:
    index = Quantity(f"Index, {beginn} = 100", places=lambda formats, wert: formats.number(100 * wert, 2))
    return ["jahr", "niveau", ("index", index)]


def zur_gewichtung(rechnung: TeuerungGlm) -> str:
    ohne_wirkung = "In diesem Modell verteuern sich alle Klassen gleich; die Gewichtung ändert die Teuerung nicht."
    return sentences(_GEWICHTUNGEN[rechnung.parameter.gewichtung], not rechnung.gewichtung_wirkt and ohne_wirkung)


def spalten_der_raten(tabelle: pd.DataFrame) -> list[str]:
    """A table's columns, with that of the reservations only if there is one."""
    return [name for name in tabelle.columns if name != "vorbehalt" or tabelle.vorbehalt.ne("").any()]


def spalten_der_koeffizienten(effekte: pd.DataFrame) -> dict[str, Quantity]:
    """The places suit the scale of the link, on which the intercept may be 1,000 or 0.001."""
    stellen = 4 if "faktor" in effekte else _stellen(effekte.koeffizient.abs().max(), 5)
    spalten = {
        "term": Quantity("Term"),
        "auspraegung": Quantity("Wert"),
        "koeffizient": Quantity("Koeffizient", places=stellen),
        "standardfehler": Quantity("Standardfehler", places=stellen),
    }
    return spalten | ({"faktor": Quantity("Faktor", places=4)} if "faktor" in effekte else {})


def zu_den_koeffizienten(effekte: pd.DataFrame) -> str:
    return sentences(
        f"Die Basis und die Koeffizienten einer Zelle ergeben zusammen {tex(_ETA)}.",
        "faktor" in effekte and "Das Produkt ihrer Faktoren ist die erwartete Kopfleistung.",
        "Bezug ist der erste Wert jedes Merkmals; er hat den Koeffizienten null und keinen Standardfehler.",
    )


def intervall(rechnung: TeuerungGlm) -> str:
    return f"Konfidenzintervall zu {rechnung.formats.percent(rechnung.parameter.konfidenzniveau)}"


def fehlerbalken(rechnung: TeuerungGlm, teuerung: pd.DataFrame) -> dict[str, object]:
    """The bars and the label for `Axes.errorbar`. Without intervals, there are no bars."""
    if teuerung.unten.isna().all():
        return {"label": "GLM"}
    abstand = [teuerung.exogen - teuerung.unten, teuerung.oben - teuerung.exogen]
    return {"yerr": abstand, "label": f"GLM mit {intervall(rechnung)}"}


def relative_devianzen(probe: pd.DataFrame) -> pd.DataFrame:
    """The held-out comparison as the report shows it: relative to the fit of the chosen model."""
    modelle = pd.DataFrame({"modell": ["gewähltes Modell", *("ohne " + probe.ohne[1:])], "parameter": probe.parameter})
    return modelle.join(probe[["devianz", "devianz_ausgelassen"]] / probe.devianz[0])


def ergebnis(rechnung: TeuerungGlm, mittel: intervalle.Rate, im_vergleich: pd.Series, beginn: int, ende: int) -> str:
    exogen, praktiker = _prozent(rechnung, mittel.exogen), im_vergleich.praktiker_1
    return sentences(
        f"Von {beginn} bis {ende} beträgt die exogene Teuerung im Mittel {exogen} je Jahr.",
        f"Das {intervall(rechnung)} reicht von {_spanne(rechnung, mittel)}."
        if pd.notna(mittel.unten)
        else "Für ein Konfidenzintervall braucht es mehr Zellen als Parameter, auch wenn jede Klasse ihr eigenes "
        "Niveau erhält, und Klassen, die die Jahre verbinden.",
        pd.notna(praktiker) and f"Variante 1 der Praktikermethode ergibt {_prozent(rechnung, praktiker)}.",
    )


def hauptergebnisse(rechnung: TeuerungGlm, mittel: intervalle.Rate, beginn: int, ende: int) -> Iterator[Headline]:
    yield Headline("Exogene Teuerung je Jahr, GLM", f"{_prozent(rechnung, mittel.exogen)} ({beginn} bis {ende})")
    if pd.notna(mittel.unten):
        yield Headline(intervall(rechnung), _spanne(rechnung, mittel))


def _spanne(rechnung: TeuerungGlm, rate: intervalle.Rate) -> str:
    spanne = f"{_prozent(rechnung, rate.unten)} bis {_prozent(rechnung, rate.oben)}"
    return f"{spanne} (Vorbehalt „{rate.vorbehalt}“)" if rate.vorbehalt else spanne


def _prozent(rechnung: TeuerungGlm, wert: float) -> str:
    return rechnung.formats.percent(wert, 2, sign=True)


def _stellen(wert: float, ziffern: int) -> int:
    """The places that show so many significant digits, and at least two."""
    return max(2, ziffern - 1 - floor(log10(wert)))
