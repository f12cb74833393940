"""The quantities and sentences of the chapter on the generalised linear model."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.methods.teuerung import GROESSEN as GEMEINSAME_GROESSEN
from pkvlib.methods.teuerung import rate
from pkvlib.sav import glm
from pkvlib.wording import Headline, Quantity, sentences, tex

if TYPE_CHECKING:
    from pkvlib.methods.teuerung_glm import TeuerungGlm

GROESSEN = {
    **GEMEINSAME_GROESSEN,
    "niveau": Quantity("Bereinigte Kopfleistung", "L_T", "€", 2),
    "exogen": rate("Exogene Teuerung"),
    "unten": rate("Untere Grenze"),
    "oben": rate("Obere Grenze"),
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


def zum_modell(rechnung: TeuerungGlm, modell: glm.Modell, zellen: pd.DataFrame) -> str:
    """Names the distribution, the terms, and the cells that were set aside."""
    formats, leer = rechnung.formats, len(zellen) - len(modell.zellen)
    verteilung = {glm.POISSON: "Quasi-Poisson", glm.GAMMA: "Gamma"}.get(modell.p, "Tweedie")
    return sentences(
        f"Die Verteilung ist {verteilung} mit {tex('p')} = {formats.exact(modell.p)}.",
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
    gewichte = "mit ihrem Bestand über alle Jahre" if rechnung.parameter.gewichtung == "bestand" else "alle gleich"
    return f"Die Klassen zählen {gewichte}."


def intervall(rechnung: TeuerungGlm) -> str:
    return f"Konfidenzintervall zu {rechnung.formats.percent(rechnung.parameter.konfidenzniveau)}"


def fehlerbalken(rechnung: TeuerungGlm, modell: glm.Modell, teuerung: pd.DataFrame) -> dict[str, object]:
    """The bars and the label for `Axes.errorbar`. A model that meets every cell gets no bars."""
    if not modell.streut:
        return {"label": "GLM"}
    abstand = [teuerung.exogen - teuerung.unten, teuerung.oben - teuerung.exogen]
    return {"yerr": abstand, "label": f"GLM mit {intervall(rechnung)}"}


def relative_devianzen(probe: pd.DataFrame) -> pd.DataFrame:
    """The held-out comparison as the report shows it: relative to the fit of the chosen model."""
    modelle = pd.DataFrame({"modell": ["gewähltes Modell", *("ohne " + probe.ohne[1:])], "parameter": probe.parameter})
    return modelle.join(probe[["devianz", "devianz_ausgelassen"]] / probe.devianz[0])


def ergebnis(
    rechnung: TeuerungGlm, modell: glm.Modell, mittel: pd.Series, im_vergleich: pd.Series, beginn: int, ende: int
) -> str:
    prozent, praktiker = _in_prozent(rechnung, pd.concat([mittel, im_vergleich])), im_vergleich.praktiker_1
    return sentences(
        f"Von {beginn} bis {ende} beträgt die exogene Teuerung im Mittel {prozent['exogen']} je Jahr.",
        f"Das {intervall(rechnung)} reicht von {prozent['unten']} bis {prozent['oben']}."
        if modell.freiheitsgrade
        else "Für ein Konfidenzintervall braucht es mehr Zellen als Parameter.",
        "praktiker_1" in prozent and f"Variante 1 der Praktikermethode ergibt {prozent['praktiker_1']}.",
        modell.streut
        and (praktiker < mittel.unten or praktiker > mittel.oben)
        and "Das liegt nicht im Intervall. Die Methoden gewichten die Klassen verschieden; "
        "zu prüfen ist deshalb, ob sich alle Klassen gleich verteuern.",
    )


def hauptergebnisse(
    rechnung: TeuerungGlm, modell: glm.Modell, mittel: pd.Series, beginn: int, ende: int
) -> Iterator[Headline]:
    prozent = _in_prozent(rechnung, mittel)
    yield Headline("Exogene Teuerung je Jahr, GLM", f"{prozent['exogen']} ({beginn} bis {ende})")
    if modell.freiheitsgrade:
        yield Headline(intervall(rechnung), f"{prozent['unten']} bis {prozent['oben']}")


def _in_prozent(rechnung: TeuerungGlm, raten: pd.Series) -> dict[object, str]:
    return {name: rechnung.formats.percent(wert, 2, sign=True) for name, wert in raten.dropna().items()}
