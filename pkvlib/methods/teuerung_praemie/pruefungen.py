"""The checks of the chapter on inflation and premiums, each with its scope and its wording.

None is a duty of KVAV, VAG or VVG: the chapter prices nothing and adjusts no contract.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.methods.teuerung_praemie.texte import nach_der_nachfinanzierung
from pkvlib.model import Finding, InputError
from pkvlib.sav.ergebnis import erstes_verlustjahr
from pkvlib.wording import Verdicts, sentences

if TYPE_CHECKING:
    from pkvlib.methods.teuerung_praemie import Finanzierung, TeuerungPraemie

_REGEL = "SAV 2024, Abschnitt 7 (5)"
_REVISION = "SAV 2024, Abschnitt 7 (6)"


def geltung(rechnung: TeuerungPraemie) -> Verdicts:
    """Says, for a tariff that is not Swiss, what the chapter is not."""
    if rechnung.tarif.swiss:
        return
    yield "Das Kapitel ist eine Modellrechnung; es begründet keine Beitragsanpassung nach § 203 Abs. 2 VVG."
    if rechnung.parameter.verlauf or rechnung.parameter.kostenumlage:
        yield Finding.warning("SAV 2024, Abschnitt 9").worded(
            "Schweizer Aufsichtspraxis",
            "Die Grenzen der FINMA gelten für diesen Tarif nicht. Gerechnet ist, als ob sie gälten.",
        )


def ohne_wirkung(rechnung: TeuerungPraemie) -> Verdicts:
    """Warns of each parameter that is given, but whose section lacks the others that it needs."""
    parameter, projiziert = rechnung.parameter, rechnung.mit_projektion
    projektion = "verlauf, schadenquote und kostenquote"
    quoten = (parameter.verlauf or parameter.kostenteuerung is not None, "verlauf oder kostenteuerung")
    voraussetzungen = {
        "schwankungsrueckstellung": (
            rechnung.neue_grundlagen or projiziert or not parameter.schwankungsrueckstellung,
            f"geänderten Grundlagen oder mit {projektion}",
        ),
        **dict.fromkeys(["schadenquote", "kostenquote"], quoten),
        **dict.fromkeys(["projektionsjahre", "mittelungsjahre"], (parameter.verlauf, "verlauf")),
        **dict.fromkeys(
            ["marktteuerung", "praemienvolumen", "gewinnmarge", "freie_eigenmittel"], (projiziert, projektion)
        ),
        "gewinngrenze": (projiziert or parameter.kostenumlage, f"kostenumlage oder mit {projektion}"),
        "aufsichtsstand": (parameter.verlauf or parameter.kostenumlage, "verlauf oder kostenumlage"),
    }
    for each in rechnung.chapter.choices:
        wirkt, womit = voraussetzungen.get(each.name, (True, ""))
        if each.origin != "Vorgabe" and not wirkt:
            yield Finding.warning("Parameter").worded(f"{each.name} ohne Wirkung", f"Wirksam nur mit {womit}.")


def vertraege(rechnung: TeuerungPraemie, bestandsanpassung: pd.DataFrame) -> Verdicts:
    """What is to be said of the contracts that were valued, or why none were."""
    if not bestandsanpassung.empty:
        yield from rechnung.vertragsdaten()
    elif rechnung.mit_vertraegen:
        try:
            if rechnung.vertraege.empty:
                yield "Diese Einheit hat keine Verträge."
                return
            grund = "Die Beiträge müssen die Zuschläge übersteigen, und kein Alter darf über dem Endalter liegen."
        except InputError:
            grund = "Die Verträge lassen sich nicht lesen oder nicht zum Stichtag fortschreiben."
        if not (rechnung.parameter.lebensalterspraemie or rechnung.grundlagen.has("sicherheitszuschlag")):
            grund = "Ohne den Sicherheitszuschlag in den Grundlagen sind die Nettoprämien der Verträge nicht bekannt."
        yield Finding.warning("SAV 2024, Abschnitt 5 (7)").worded("Bedarf des Bestands nicht berechnet", grund)


def gewinngrenze(rechnung: TeuerungPraemie) -> Verdicts:
    """Says so where the possible rise was found without the profit bound."""
    if rechnung.parameter.verlauf and rechnung.parameter.schadenquote is None:
        text = "Die Parameter schadenquote und kostenquote fehlen; die mögliche Erhöhung kann kleiner sein."
        yield Finding.of(_REGEL, None).worded("Gewinngrenze", text)


def verlustzone(projektion: pd.DataFrame) -> Verdicts:
    """Warns if a projected year ends with a loss."""
    if not projektion.empty and (jahr := erstes_verlustjahr(projektion)):
        text = f"Das erste projizierte Jahr mit einem Verlust ist {jahr}."
        yield Finding.warning(_REGEL, projektion.ergebnis.min(), 0).worded("Verlustzone", text)


def tarifrevision(
    rechnung: TeuerungPraemie, projektion: pd.DataFrame, revision: pd.DataFrame, finanzierung: Finanzierung | None
) -> Verdicts:
    """Warns if losses use up the Schwankungsrückstellung, with the rise then needed and what Rz 39 and 39.3 allow."""
    if projektion.empty:
        return
    ende, jahre = projektion.index[-1], rechnung.stichjahre(revision)
    rest = nach_der_nachfinanzierung(rechnung, finanzierung)
    if not erstes_verlustjahr(projektion):
        yield f"Bis {ende} entsteht kein Verlust. Die Projektion verlangt also keine Tarifrevision."
    elif revision.empty:
        yield Finding.of(_REVISION, None).worded(
            "Schwankungsrückstellung",
            "Der Parameter praemienvolumen fehlt; ohne ihn lassen sich die Verluste nicht mit ihr vergleichen.",
        )
    elif not (jahr := jahre["rueckstellung_aufgebraucht"]):
        yield sentences(rest, f"Die Schwankungsrückstellung deckt alle Verluste bis {ende}.")
    else:
        yield Finding.warning(_REVISION, revision.tarifrevision[jahr], 0).worded(
            "Schwankungsrückstellung aufgebraucht",
            rest,
            f"Den Verlust des Jahres {jahr} deckt keine Schwankungsrückstellung mehr in voller Höhe.",
            _noetige_erhoehung(rechnung, revision, jahr),
            "Rz 39 erlaubt grundsätzlich nur die noch nicht berücksichtigte exogene Teuerung. Mehr erlaubt",
            "Rz 39.3 nur, wenn die erwarteten Verluste die Solvenz des Unternehmens gefährden würden.",
            _solvenz(rechnung, revision, jahre),
        )


def _noetige_erhoehung(rechnung: TeuerungPraemie, revision: pd.DataFrame, jahr: int) -> str:
    percent, rest = rechnung.formats.percent, revision.ueber_eigener_teuerung[jahr]
    return sentences(
        f"Um ihn auszugleichen, braucht es eine Tarifrevision von {percent(revision.tarifrevision[jahr], 2)}.",
        f"Über die offene eigene Teuerung hinaus sind das {percent(rest, 2)}."
        if rest > 1e-9
        else "Sie bleibt innerhalb der offenen eigenen Teuerung, geht aber über die des Marktes hinaus.",
    )


def _solvenz(rechnung: TeuerungPraemie, revision: pd.DataFrame, jahre: dict[str, int | None]) -> str:
    if (eigenmittel := rechnung.parameter.freie_eigenmittel) is None:
        return "Ob sie das tun, ist nicht beurteilt; der Parameter freie_eigenmittel fehlt."
    mittel = f"die angegebenen freien Eigenmittel von {rechnung.formats.money(eigenmittel, 0)}"
    if not (jahr := jahre["eigenmittel_aufgebraucht"]):
        return f"Bis {revision.index[-1]} übersteigen die ungedeckten Verluste {mittel} nicht."
    erhoehung = rechnung.formats.percent(revision.tarifrevision[jahr], 2)
    return f"Im Jahr {jahr} übersteigen die ungedeckten Verluste {mittel}; dann wären {erhoehung} nötig."
