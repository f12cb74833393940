"""The checks on excess interest and the allocation to the RfB, each with its scope and its wording."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.kvav import ueberzins
from pkvlib.kvav.mindestzufuehrung import ABSATZ, VORJAHRE, Verminderung
from pkvlib.methods.ueberschuss.texte import GESCHAEFTE
from pkvlib.model import Duty, Finding, cents
from pkvlib.wording import Verdicts

if TYPE_CHECKING:
    from pkvlib.methods.ueberschuss import Ueberschuss

MINDESTZUFUEHRUNG = {
    geschaeft: Duty(
        f"§ 22 Abs. {ABSATZ[geschaeft]} KVAV",
        saetze,
        f"Mindestzuführung, {GESCHAEFTE[geschaeft]}",
        f"{wo} erreicht die Zuführung zur RfB ihr Minimum",
    )
    for geschaeft, saetze, wo in (
        ("kranken", "Satz 4 und 5", "In der Krankenversicherung"),
        ("pflegepflicht", "Satz 3", "In der Pflegepflichtversicherung"),
        ("gefoerdert", "Satz 3 und 4", "In der geförderten Pflegevorsorge"),
    )
}
RUECKLAGEN = Duty(
    "§ 22 Abs. 4 Satz 3 KVAV",
    "",
    "Zuweisung zu den Rücklagen",
    "In die Gewinnrücklagen wird mindestens der Betrag eingestellt, um den die Mindestzuführung vermindert wird",
)
AUFSICHT = Duty(
    "§ 22 Abs. 7 KVAV",
    "Satz 1",
    "Unterrichtung der Aufsicht",
    "Die Aufsicht ist vorab über die Unterschreitung der Mindestzuführung unterrichtet",
)

GUTSCHRIFT = Duty(
    "§ 150 Abs. 1 VAG",
    "Satz 1 und 2",
    "Gutschrift",
    "90 % des Überzinses werden in der Krankheitskosten- und freiwilligen Pflegekrankenversicherung gutgeschrieben",
)
DIREKTGUTSCHRIFT = Duty(
    "§ 20 Abs. 1 KVAV",
    "Satz 1",
    "Direktgutschrift",
    "Die Direktgutschrift wird spätestens zum Bilanzstichtag bestimmt und auf die Versicherten verteilt",
)
AB_80 = Duty(
    "§ 150 Abs. 3 VAG", "Satz 3", "Zuschreibungen ab 80", "Zuschreibungen ab dem Alter 80 senken sofort die Prämie"
)
DREI_JAHRE = Duty(
    "§ 150 Abs. 4 VAG",
    "Satz 1",
    "Verwendung des Restbetrags",
    "Der Restbetrag wird binnen drei Jahren für die Prämien der Versicherten ab 65 verwendet",
)
ENDENDE_TARIFE = Duty(
    "§ 20 Abs. 2 KVAV",
    "Satz 2",
    "Tarife, die mit 65 enden",
    "Hat eine Person nur Tarife, die mit 65 enden, so ermäßigt deren Gutschrift binnen fünf Jahren die Prämie",
)
UMVERTEILUNG = Duty(
    "§ 21 Abs. 1 KVAV",
    "Satz 4 und 5",
    "Umverteilung",
    "Ein Tarif gibt einen Betrag nur ab, wenn in ihm alle höchstens die Prämie ihres Eintrittsalters zahlen",
)
TARIFGRUPPEN = Duty(
    "§ 21 Abs. 2 KVAV",
    "",
    "Tarife, die als einer gelten",
    "Als ein Tarif gelten die Tarife, die sich nur in Erstattungssatz oder Selbstbehalt unterscheiden",
)
GRUPPENVERTRAEGE = Duty(
    "§ 21 Abs. 3 KVAV",
    "Satz 2",
    "Gruppenverträge",
    "Die Überschussabrechnung eines Gruppenvertrags berücksichtigt seine Gutschrift",
)
EIGENMITTEL = Duty(
    "§ 22 Abs. 6 KVAV", "Satz 1 und 2", "Eigenmittel", "Die anrechnungsfähigen Eigenmittel sind nach dem VAG berechnet"
)
BEDECKUNG_VOR_2016 = Duty(
    "§ 27 Abs. 5 KVAV",
    "",
    "Bedeckung vor 2016",
    "Für die Jahre vor 2016 ist die Bedeckung nach der Überschussverordnung angesetzt",
)


def geschaeftsjahr(rechnung: Ueberschuss) -> Verdicts:
    """§ 27(6) KVAV: warns of a year to which the KVAV did not yet apply."""
    jahr, erstes = rechnung.parameter.geschaeftsjahr, ueberzins.ERSTES_GESCHAEFTSJAHR
    if jahr < erstes:
        text = f"Für {jahr} galt die Überschussverordnung; gerechnet ist dennoch nach der KVAV."
        yield Finding.warning("§ 27 Abs. 6 KVAV", jahr, erstes).worded("Geschäftsjahr", text)


def tarifart(rechnung: Ueberschuss) -> Verdicts:
    """§ 150(1) Satz 1 VAG: warns if the chapter stands in the file of a tariff that earns no credit."""
    if rechnung.tarif.art in ueberzins.OHNE_GUTSCHRIFT:
        yield Finding.warning("§ 150 Abs. 1 VAG").worded(
            "Tarif ohne Gutschrift",
            "Die Tarifdatei beschreibt weder eine Krankheitskosten- noch eine freiwillige Pflegekrankenversicherung.",
            "Gerechnet ist für das Unternehmen und mit allen gelesenen Verträgen;",
            "zu prüfen ist, ob sie alle zu diesen beiden Arten gehören.",
        )


def durchschnittszins(rechnung: Ueberschuss, zins: float) -> Verdicts:
    """Warns of a yield so far from zero that the amounts are likely to be in different units."""
    if abs(zins) > ueberzins.GLAUBHAFTER_ZINS:
        yield Finding.warning("§ 19 Abs. 1 KVAV", zins, ueberzins.GLAUBHAFTER_ZINS).worded(
            "Durchschnittszins",
            f"{rechnung.formats.percent(zins, 2)} sind ungewöhnlich.",
            f"Zu prüfen ist, ob alle Beträge in {rechnung.formats.currency} angegeben sind.",
        )


def abstimmung(rechnung: Ueberschuss, posten: pd.Series) -> Verdicts:
    """The parts of the credit add up to the whole, unless a step was changed."""
    if abs(differenz := posten["Differenz"]) > 0.005 + 1e-12 * abs(posten["Summe der Teile"]):
        text = f"Die Teile weichen um {rechnung.formats.money(differenz, sign=True)} von der Gutschrift ab."
        yield Finding.warning("Geänderte Schritte", differenz, 0).worded("Abstimmung geht nicht auf", text)


def unverteilter_rest(rechnung: Ueberschuss, restbetraege: pd.DataFrame) -> Verdicts:
    """§ 21(1) KVAV: warns of a rest that no one is old enough to receive."""
    if betrag := restbetraege.unverteilt.sum():
        yield Finding.warning("§ 21 Abs. 1 KVAV", betrag).worded(
            "Rest nicht verteilt",
            f"Für {rechnung.formats.money(betrag)} fehlt der Maßstab:",
            "In diesem Bestand hat niemand ab 65 eine Rückstellung.",
        )


def zufuehrung(rechnung: Ueberschuss, mindest: pd.DataFrame, verminderung: Verminderung | None) -> Verdicts:
    """§ 22 KVAV: each allocation against its minimum, and the duties that follow from a shortfall."""
    parameter = rechnung.parameter
    if parameter.geschaeftsjahr < ueberzins.ERSTES_GESCHAEFTSJAHR:
        yield MINDESTZUFUEHRUNG["kranken"].unchecked(f"§ 22 KVAV galt für {parameter.geschaeftsjahr} noch nicht.")
        return
    fehlbetrag = 0.0 if mindest.empty else mindest.unterschreitung.sum()
    gedeckt = verminderung.deckt(fehlbetrag) if verminderung else False
    for geschaeft in MINDESTZUFUEHRUNG:
        yield _mindestzufuehrung(rechnung, mindest, geschaeft, gedeckt)
    if fehlbetrag:
        yield from _ruecklagen(rechnung, fehlbetrag, verminderung)
        yield _aufsicht(parameter.aufsicht_unterrichtet)
    elif parameter.aufsicht_unterrichtet is not None:
        yield "Es ist keine Unterschreitung festgestellt; der Parameter aufsicht_unterrichtet bleibt unbeachtet."
    if parameter.ueberschuss_in_ruecklagen is not None and not verminderung:
        yield "Ohne den Parameter solvabilitaet bleibt ueberschuss_in_ruecklagen unbeachtet."


def _mindestzufuehrung(rechnung: Ueberschuss, mindest: pd.DataFrame, geschaeft: str, gedeckt: bool | None) -> Finding:
    pflicht, money = MINDESTZUFUEHRUNG[geschaeft], rechnung.formats.money
    if geschaeft not in mindest.index:
        return pflicht.unchecked(
            "Die Beträge der Nachweisung 231 (Parameter nachweisung_231) sind nicht angegeben.",
            geschaeft != "kranken" and "Die Pflicht besteht nur, wenn dieses Geschäft betrieben wird.",
        )
    minimum, zugefuehrt, fehlt = mindest.loc[geschaeft, ["mindestzufuehrung", "zufuehrung", "unterschreitung"]]
    verlangt = f"Zuzuführen sind mindestens {money(minimum)};"
    if pd.isna(zugefuehrt):
        text = "die Zuführung (Parameter zufuehrung) ist nicht angegeben."
        return pflicht.judged(Finding.of(pflicht.rule, None, limit=minimum), verlangt, text)
    urteil = {True: "zulässig", False: "nicht als zulässig dargelegt", None: "mangels Angaben nicht geprüft"}[gedeckt]
    if fehlt:
        pflicht = replace(pflicht, demand=f"{pflicht.demand}, oder sie unterschreitet es in zulässiger Höhe")
    unbekannt = (mindest.zufuehrung.isna() & (mindest.mindestzufuehrung > 0)).any()
    return pflicht.judged(
        Finding.of(pflicht.rule, gedeckt if fehlt else True, zugefuehrt, minimum),
        f"{verlangt} zugeführt werden {money(zugefuehrt)}.",
        fehlt and f"Die Unterschreitung um {money(fehlt)} ist {urteil} (Abs. 4 und 5).",
        fehlt and gedeckt and unbekannt and "Das setzt voraus, dass die nicht angegebenen Zuführungen ausreichen.",
    )


def _ruecklagen(rechnung: Ueberschuss, fehlbetrag: float, verminderung: Verminderung | None) -> Verdicts:
    """§ 22(4) Satz 3 goes only with a lowering under (4), and only as far as that is allowed."""
    if not verminderung or verminderung.nach_absatz_5 or verminderung.nach_absatz_4 is False:
        return
    if not (betrag := cents(min(fehlbetrag, verminderung.spielraum))):
        return
    if not (verwendung := rechnung.parameter.verwendung):
        yield RUECKLAGEN.unchecked("Die Einstellung in die Gewinnrücklagen (Parameter verwendung) ist nicht angegeben.")
        return
    money, ruecklagen = rechnung.formats.money, verwendung[rechnung.parameter.geschaeftsjahr]["gewinnruecklagen"]
    yield RUECKLAGEN.judged(
        Finding.at_least(RUECKLAGEN.rule, ruecklagen, betrag),
        f"Den Rücklagen sind {money(betrag)} zuzuweisen; eingestellt werden {money(ruecklagen)}.",
    )


def _aufsicht(unterrichtet: bool | None) -> Finding:
    stand = {
        True: "Nach der Tarifdatei ist das geschehen.",
        False: "Das ist nicht geschehen.",
        None: "Der Parameter aufsicht_unterrichtet fehlt.",
    }
    text = "Die Aufsicht ist vorab über die Unterschreitung zu unterrichten."
    return AUFSICHT.judged(unterrichtet, text, stand[unterrichtet])


def offene_pflichten(rechnung: Ueberschuss) -> Iterator[Finding]:
    """What turns on the books, on later years, or on facts that the tariff file only states."""
    parameter, jahr = rechnung.parameter, rechnung.parameter.geschaeftsjahr
    if jahr < ueberzins.ERSTES_GESCHAEFTSJAHR:
        return
    gebucht, angegeben = "Was gebucht wird, liegt nicht vor.", "Die Angaben der Tarifdatei sind übernommen."
    yield GUTSCHRIFT.unchecked("Der Betrag ist für die gelesenen Verträge berechnet.", gebucht)
    yield DIREKTGUTSCHRIFT.unchecked("Die Beträge sind berechnet.", gebucht)
    if rechnung.alter.max() >= 80:
        yield AB_80.unchecked("Die Prämien sind nicht Teil dieses Kapitels.")
    if ueberzins.direktanteil(jahr - 3) < 1:  # a rest of this or of an earlier year may be due
        yield DREI_JAHRE.unchecked("Die Restbeträge werden nicht über die Jahre verfolgt.")
    if parameter.endet_mit_65:
        yield ENDENDE_TARIFE.unchecked("Der Betrag ist berechnet; seine Verwendung wird nicht verfolgt.")
    if parameter.nicht_verwendbar:
        yield UMVERTEILUNG.unchecked(angegeben)
    if ueberzins.direktanteil(jahr) < 1 or parameter.nicht_verwendbar:
        yield TARIFGRUPPEN.unchecked("Die Leistungen der Tarife liegen nicht vor.")
    if rechnung.mit_gruppenvertraegen:
        yield GRUPPENVERTRAEGE.unchecked("Die Abrechnungen liegen nicht vor.")
    if parameter.solvabilitaet:
        yield EIGENMITTEL.unchecked(angegeben)
        if jahr - VORJAHRE < ueberzins.ERSTES_GESCHAEFTSJAHR:
            yield BEDECKUNG_VOR_2016.unchecked(angegeben)
