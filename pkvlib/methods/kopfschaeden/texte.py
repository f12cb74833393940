"""The quantities and sentences of the chapter on Kopfschäden."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.kvav.kopfschaeden import Ansatz, Rohprofil
from pkvlib.kvav.profil import Ausgleich
from pkvlib.kvav.schwangerschaft import Verteilung
from pkvlib.methods.kopfschaeden.stuetzung import Stuetze, geschlecht
from pkvlib.wording import Derivation, Formats, Formula, Headline, Quantity, sentences, tex
from pkvlib.wording.grundlagen import outside_kvav, per_benefit
from pkvlib.wording.quantities import BESTAND, KOPFSCHADEN

if TYPE_CHECKING:
    from pkvlib.methods.kopfschaeden import Kopfschaeden

GROESSEN = {
    "versicherungsjahr": Quantity(f"Versicherungsjahr {tex('d')}"),
    "faktor": Quantity("Selektionsfaktor", "s_d", places=4),
    "mindestbestand": Quantity("Mindestbestand", places=0),
    "eigengewicht": Quantity("Gewicht der eigenen Erfahrung", "z_x", places="1%"),
    "profil_roh": Quantity("Profil, roh", places=4),
    "teilkopfschaden": Quantity("Teilkopfschaden", "T_x", "€", 2),
    "abweichung": Quantity("Abweichung", places="1%"),
    "residuum": Quantity("Residuum", unit="Standardabweichungen", places=2),
}
SPALTEN_DER_SELEKTION = ("versicherungsjahr", ("bestand", BESTAND.called("Bestand aller Jahre")), "faktor")
SPALTEN_DER_MISCHUNG = ("von", "bis", "bestand", "mindestbestand", "eigengewicht")
SPALTEN_DER_JAHRE = (
    "jahr",
    "bestand",
    "schaden",
    ("kopfschaden", KOPFSCHADEN.called("je Kopf in €")),
    "grundkopfschaden",
)


def beobachtung(rechnung: Kopfschaeden, rohe_kopfschaeden: pd.DataFrame) -> str:
    """The years observed, and the size of the last."""
    formats, tarif, statistik = rechnung.formats, rechnung.tarif, rechnung.statistik
    jahre = rohe_kopfschaeden.groupby("jahr").sum()
    ohne_versicherte = set(statistik.jahr[statistik.einheit == rechnung.einheit.name].unique()) - set(
        rechnung.beobachtet.jahr.unique()
    )
    umgelegt = "Schwangerschaft und Mutterschaft sind" if "schwangerschaft" in rechnung.gelesen else "Mutterschutz ist"
    return sentences(
        f"Beobachtungszeit: {formats.ranges(jahre.index)}.",
        f"Zuletzt betrug der Bestand {formats.number(jahre.bestand.iloc[-1], 1)}",
        f"und der Schaden {formats.money(jahre.schaden.iloc[-1], 0)}.",
        rechnung.beobachtet.risikozuschlag.any() and "Die Risikozuschläge sind davon abgezogen.",
        rechnung.beobachtet.umlage.any() and f"{umgelegt} darin auf beide Geschlechter umgelegt.",
        ohne_versicherte and f"Keine Versicherten gab es {formats.ranges(ohne_versicherte)}.",
        tarif.tagegeld and f"Die Kopfschäden gelten{per_benefit(tarif)}; so ist auch der Bestand gezählt.",
        tarif.tagegeld and "Auch die Parameter mindestbesetzung und mindestbestand zählen Einheiten, nicht Personen.",
        outside_kvav(tarif),
    )


def ohne_wirkung(rechnung: Kopfschaeden, glatt: Ausgleich) -> str:
    """The parameters that are given, but change nothing in this unit."""
    parameter = rechnung.parameter
    wirkt = {
        "mindestbesetzung": parameter.schlussalter is None or parameter.stuetztarife,
        "steigerung_hochalter": glatt.alter[-1] < rechnung.alter[-1] or parameter.stuetztarife,
        "schwangerschaftsalter": rechnung.teilt_schwangerschaft,
        "stuetzeinheit": parameter.stuetztarife,
        "mindestbestand": parameter.stuetzung == "mischung",
    }
    namen = [
        name for name, ja in wirkt.items() if not ja and getattr(parameter, name) != getattr(type(parameter), name)
    ]
    return f"Diese Parameter bleiben unbeachtet: {rechnung.formats.listing(namen)}." if namen else ""


def verteilung(rechnung: Kopfschaeden, verteilungen: dict[str, Verteilung]) -> Derivation:
    """For each kind of benefit, that spreading keeps its total, and its trend."""
    formats = rechnung.formats
    for name, each in verteilungen.items():
        yield sentences(
            f"{name}: Beobachtet sind im Tarif {formats.money(each.schaden, 0)}; die verteilten Teilkopfschäden",
            f"ergeben für denselben Bestand {formats.money(each.verteilter_schaden, 0)}.",
            f"Sie werden mit dem Faktor {formats.number(each.niveau, 4)} fortgeschrieben.",
        )


def legende(spalte: str) -> str:
    """A column of `teilkopfschaeden` in words, as "Mutterschutz, rechnungsmäßig"."""
    return spalte.capitalize().replace("_", ", ").replace("aess", "äß")


def zur_selektion(rechnung: Kopfschaeden) -> str:
    herkunft = "Vorgegeben." if rechnung.parameter.selektionsfaktoren else "Aus den Daten geschätzt."
    return f"{herkunft} In allen anderen Versicherungsjahren ist der Faktor 1."


def frauenanteil(rechnung: Kopfschaeden, beobachtet: pd.DataFrame, unisexgewichte: pd.Series | None) -> str:
    """The observed and the stated share of women, and the share of the insured that could not be reweighted."""
    if unisexgewichte is None or not (anteil := rechnung.parameter.frauenanteil):
        return ""

    def im_mittel(werte: pd.Series) -> float:
        return (beobachtet.bestand * werte).sum() / beobachtet.bestand.sum()

    percent, ungewichtet = rechnung.formats.percent, im_mittel(unisexgewichte.isna())
    return sentences(
        f"Beobachtet sind {percent(im_mittel(geschlecht(beobachtet, rechnung.tarif) == 'w'), 1)} Frauen;",
        f"festgelegt sind im Mittel {percent(im_mittel(beobachtet.alter.map(anteil.over(rechnung.alter))), 1)}.",
        ungewichtet > 0
        and f"Für {percent(ungewichtet, 2)} des Bestands fehlt ein Geschlecht; dort gilt die Beobachtung.",
    )


def glaettung(
    rechnung: Kopfschaeden, beobachtet: pd.DataFrame, roh: Rohprofil, gewichte: pd.Series, glatt: Ausgleich
) -> str:
    """Which ages were smoothed and how strongly, and what holds at the others."""
    formats, steigerung = rechnung.formats, rechnung.parameter.steigerung_hochalter
    erstes, schluss, leer = glatt.alter[0], glatt.alter[-1], gewichte.index[gewichte == 0]
    staerke = tex(r"\lambda") + f" = {formats.exact(glatt.staerke, 0, 2)}"
    vorgegeben = rechnung.parameter.glaettung is not None
    wahl = "wie vorgegeben" if vorgegeben else "gewählt nach der größten restringierten Likelihood"
    hochalter = formats.number(beobachtet.bestand[beobachtet.alter >= schluss].sum(), 1)
    verlauf = (
        f"ändert sich um {formats.percent(steigerung, sign=True)} je Altersjahr" if steigerung else "ist dort konstant"
    )
    return sentences(
        f"Das rohe Profil ist im Alter {roh.normierungsalter} gleich 1.",
        erstes < schluss
        and f"Geglättet sind die Alter {formats.ranges(glatt.alter)} mit {staerke}, {wahl}. "
        f"Das entspricht {formats.number(glatt.freiheitsgrade, 1)} freien Parametern.",
        schluss < rechnung.alter[-1]
        and f"Die Alter ab {schluss} haben über alle Jahre einen Bestand von {hochalter}; das Profil {verlauf}.",
        len(leer) and f"Keine Beobachtung gibt es im Alter {formats.ranges(leer)}.",
        erstes > rechnung.alter[0] and f"Unter dem Alter {erstes} ist das Profil konstant.",
    )


def herkunft_der_stuetze(rechnung: Kopfschaeden, stuetze: Stuetze | None) -> Derivation:
    if stuetze is None:
        return
    formats, namen = rechnung.formats, [each.name for each in rechnung.parameter.stuetztarife]
    for name, umgewichtet in zip(namen, stuetze.umgewichtet, strict=False):
        wie = "ebenfalls" if umgewichtet else "mangels Werten für beide Geschlechter nicht"
        yield f"Die Statistik von {name} ist {wie} auf den Frauenanteil umgewichtet."
    if tafel := rechnung.parameter.externe_tafel:
        yield sentences(
            f"Stütze ist eine externe Tafel: {tafel.origin or 'Parameter des Kapitels'}.",
            namen and f"Im Alter {formats.ranges(stuetze.tarifalter)} geht ihr das geglättete Profil",
            namen and f"von {formats.listing(namen)} vor.",
            stuetze.anteilig and "Das gilt je Altersgruppe nur für den Anteil dieser Tarife am Mindestbestand.",
        )
    else:
        yield sentences(
            f"Stütze ist das geglättete Profil von {formats.listing(namen)};",
            f"eigene Werte hat es im Alter {formats.ranges(stuetze.alter)}.",
        )


def zur_mischung(rechnung: Kopfschaeden) -> str:
    herkunft = "vorgegeben" if rechnung.parameter.mindestbestand else "aus den ungekappten Einzelschäden geschätzt"
    return f"Die Mindestbestände sind {herkunft}. Wo einer fehlt, gilt allein die Stütze."


def zu_den_jahren(beobachtet: pd.DataFrame, bereinigt: pd.DataFrame, teilkopfschaeden: pd.DataFrame) -> str:
    unveraendert = bereinigt is beobachtet and teilkopfschaeden.empty
    return "" if unveraendert else f"Nur {tex('G_t')} ist wie oben beschrieben bereinigt."


def fortschreibung(formats: Formats, ansatz: Ansatz, gueltig_ab: date) -> Derivation:
    """How the level was carried forward, and the margin on it."""
    if ansatz.kostentrend is None:
        weg = "die Ausgleichsgerade" if ansatz.gerade else "das Mittel"
    else:
        weg = f"das mit {formats.percent(ansatz.kostentrend)} im Jahr fortgeschriebene Mittel"
    yield f"Für die zwölf Monate ab dem {formats.date(gueltig_ab)} gilt {weg} aus {formats.ranges(ansatz.jahre)}:"
    zahlen = {
        "s": formats.exact(ansatz.marge or 0),
        "Gq": formats.number(ansatz.fortgeschrieben, 2),
        "G": formats.number(ansatz.grundkopfschaden, 2),
    }
    yield Formula(r"G = (1 + <s>) \cdot <Gq> = <G>", zahlen)


def spanne(rechnung: Kopfschaeden, kopfschaden: pd.Series, alter: int) -> str:
    """The Kopfschaden at one age, and the lowest and the highest."""
    money = rechnung.formats.money
    return sentences(
        f"Der rechnungsmäßige Kopfschaden im Alter {alter} beträgt {money(kopfschaden[alter])}.",
        kopfschaden.max() - kopfschaden.min() >= 0.01
        and f"Er reicht von {money(kopfschaden.min())} im Alter {kopfschaden.idxmin()} "
        f"bis {money(kopfschaden.max())} im Alter {kopfschaden.idxmax()}.",
        "Auf die Datei kopfschaeden.csv im Archiv kann eine Tarifdatei unverändert verweisen.",
    )


def spalten_der_tafel(jahr: int, teilkopfschaden: pd.Series) -> list[str | tuple[str, Quantity]]:
    """The last year's observation, the profiles and the result; T_x only where there is one."""
    return [
        "alter",
        ("bestand", BESTAND.called(f"Bestand {jahr}")),
        ("je_kopf", KOPFSCHADEN.called(f"je Kopf {jahr}\nin €")),
        "profil_roh",
        "profil",
        *(["teilkopfschaden"] if teilkopfschaden.any() else []),
        "kopfschaden",
    ]


def zur_tafel(teilkopfschaden: pd.Series) -> str:
    return "Die Profile schließen hier Schwangerschaft und Mutterschaft ein." if teilkopfschaden.any() else ""


def hauptergebnisse(rechnung: Kopfschaeden, kopfschaden: pd.Series, alter: int) -> Iterator[Headline]:
    yield Headline("Hergeleiteter Kopfschaden", f"{rechnung.formats.money(kopfschaden[alter])} (Alter {alter})")
