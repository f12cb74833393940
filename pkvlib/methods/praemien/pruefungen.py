"""The checks on premiums of new business, each with its duty, its scope and its wording."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pkvlib.kvav import grenzen, praemien, zillmerung
from pkvlib.methods import grundlagen as gemeinsame
from pkvlib.methods.praemien import altersgruppen
from pkvlib.model import Duty, Finding
from pkvlib.wording import Verdicts
from pkvlib.wording.grundlagen import ZUSCHLAGSARTEN

if TYPE_CHECKING:
    from pkvlib.methods.praemien import Praemien

_PAUSCHAL = "Die Zuschläge sind nicht nach den Arten des § 8 Abs. 1 KVAV aufgeteilt."

ZUSCHLAG_149 = Duty(
    "§ 149 VAG",
    "Satz 1",
    "Gesetzlicher Zuschlag",
    "Zur berechneten Prämie kommt vom Alter 22 bis zum Alter 60 ein Zuschlag von 10 %",
)


def gesetzlicher_zuschlag(rechnung: Praemien) -> Verdicts:
    """§ 149 VAG: whether the surcharge is charged."""
    alter = [each for each in rechnung.eintrittsalter if each in praemien.ALTER_149]
    if not (rechnung.tarif.under_kvav and alter):
        return
    erhoben = praemien.erhebt_zuschlag_149(rechnung.tarif)
    if erhoben is None:
        yield ZUSCHLAG_149.unchecked(
            "Die Tarifdatei sagt nicht, ob der Tarif substitutiv ist. Ein Zuschlag ist nicht eingerechnet."
        )
    elif erhoben:
        text = (
            f"Der Zuschlag fällt in den Altern {rechnung.formats.ranges(alter)} an. Er kommt zum Monatsbeitrag hinzu."
        )
        yield ZUSCHLAG_149.judged(True, text)
    else:
        yield "Für diesen Tarif fällt der Zuschlag nicht an."


def uebertragungswert(rechnung: Praemien, finanzierung: pd.DataFrame | None) -> Verdicts:
    """§ 10(2) KVAV. A risk premium builds nothing to transfer."""
    if rechnung.mit_rueckstellung:
        yield from gemeinsame.finanzierung([rechnung.tarif], rechnung.grundlagen, finanzierung is not None)


EINZELN = Duty(
    zillmerung.REGEL,
    "Satz 1",
    "Einzelne Rückstellung",
    "Zillmerung hält keine Rückstellung länger als 15 Jahre oder die halbe künftige Vertragsdauer negativ",
)
ZUGANGSJAHR = Duty(
    zillmerung.REGEL,
    "Satz 1",
    "Rückstellung eines Zugangsjahres",
    "Zillmerung hält die Rückstellung eines Zugangsjahres dieser Einheit höchstens vier Jahre negativ",
)


def negative_rueckstellung(rechnung: Praemien, grenze: pd.DataFrame, zugangsjahr: pd.DataFrame) -> Verdicts:
    """§ 8(3) Satz 1 KVAV, on the whole reserve where the part for the transfer value is calculated."""
    if grenze.empty:
        return
    formats, endung = rechnung.formats, "_gesamt" if rechnung.finanziert else ""
    gesamt = rechnung.finanziert and "Der Teil für den Übertragungswert ist eingerechnet."
    jahre, zulaessig = grenze[f"negative_jahre{endung}"], grenze.zulaessige_jahre
    befund, knappstes = zillmerung.pruefe_einzeln(jahre, zulaessig)
    if rechnung.tarif.befristet and befund.met and jahre.any():
        yield EINZELN.unchecked(
            "Der Tarif ist befristet, und die Vertragsdauer ist nicht angegeben.",
            f"Bei Eintritt im Alter {jahre.idxmax()} ist die Rückstellung am längsten negativ;",
            f"dort muss der Vertrag auf mindestens {2 * jahre.max()} Jahre angelegt sein.",
            gesamt,
        )
    elif grenze.zillmermonate.any():
        dauer, frist = formats.count(jahre[knappstes], "Jahr", "Jahren"), zulaessig[knappstes]
        yield EINZELN.judged(
            befund,
            not befund.met
            and f"Zu lange negativ bei Eintritt im Alter {formats.ranges(jahre.index[jahre > zulaessig])}.",
            f"Am ungünstigsten ist das Eintrittsalter {knappstes} mit {dauer};",
            "zulässig ist dort 1 Jahr." if frist == 1 else f"zulässig sind dort {formats.exact(frist)} Jahre.",
            rechnung.tarif.befristet and "Die Befristung kann diese Frist verkürzen.",
            gesamt,
        )
    else:
        yield EINZELN.judged(befund, "Es wird nicht gezillmert.")

    befund = zillmerung.pruefe_zugang(zugangsjahr.get(f"rueckstellung{endung}"))
    if befund.value is None:
        yield ZUGANGSJAHR.judged(
            befund, "Die Altersverteilung des Neuzugangs (Parameter neuzugang) ist nicht angegeben."
        )
    else:
        dauer = formats.count(befund.value, "Jahr", "Jahre")
        yield ZUGANGSJAHR.judged(befund, f"Die Summe ist {dauer} lang negativ; zulässig sind {befund.limit}.", gesamt)


def weitere(rechnung: Praemien, staffel: pd.DataFrame, rueckstellung: pd.DataFrame) -> Verdicts:
    """The law's other limits, warnings about the course of premiums and reserves, and what had no effect."""
    tarif, einheit, grundlagen = rechnung.tarif, rechnung.einheit, rechnung.grundlagen
    if tarif.under_kvav:
        yield from _formeln(rechnung, staffel, rueckstellung)
        yield from _zins(rechnung)
        yield from _sicherheit(rechnung)
        yield from gemeinsame.laufender_zuschlag(tarif, einheit, grundlagen)
        yield from _kostenzuschlaege(rechnung)
        yield from _standardtarif(rechnung)
        yield from altersgruppen.pruefe(rechnung)
        yield from gemeinsame.geschlechtsunabhaengig(tarif, einheit, grundlagen)
    if rechnung.mit_rueckstellung:
        yield from _verlauf(rechnung)
    yield from _ohne_wirkung(rechnung)


FORMELN = Duty("§ 10 Abs. 5 KVAV", "", "Formeln", "Die Prämien folgen den Formeln der Anlage 1 Abschnitt A")
GLEICHE_GRUNDLAGEN = Duty(
    "§ 3 KVAV", "", "Gleiche Grundlagen", "Prämie und Rückstellung dieses Kapitels beruhen auf denselben Grundlagen"
)


def _formeln(rechnung: Praemien, staffel: pd.DataFrame, rueckstellung: pd.DataFrame) -> Verdicts:
    """Both hold by construction, unless a step was changed in the notebook."""
    eigene, geaendert = praemien.praemienstaffel(rechnung.grundlagen), "Ein Rechenschritt ist im Notebook geändert."
    gleich = _gleich(staffel[eigene.columns], eigene.loc[rechnung.eintrittsalter])
    yield FORMELN.judged(True, "Die Prämien sind nach ihnen berechnet.") if gleich else FORMELN.unchecked(geaendert)
    if not rechnung.mit_rueckstellung:
        return
    if gleich and _gleich(rueckstellung, rechnung.rueckstellung(eigene, rechnung.zillmerpraemie(eigene.monatsbeitrag))):
        yield GLEICHE_GRUNDLAGEN.judged(True, f"Es sind die vom {rechnung.formats.date(rechnung.grundlagen.start)}.")
    else:
        yield GLEICHE_GRUNDLAGEN.unchecked(geaendert)


def _gleich(erste: pd.DataFrame, zweite: pd.DataFrame) -> bool:
    return erste.shape == zweite.shape and np.allclose(erste, zweite, rtol=1e-9, atol=1e-6, equal_nan=True)


ZINS = Duty("§ 4 KVAV", "", "Rechnungszins", "Der Rechnungszins beträgt höchstens 3,5 %")


def _zins(rechnung: Praemien) -> Verdicts:
    if rechnung.mit_rueckstellung:
        zins, grenze = map(rechnung.formats.percent, (rechnung.grundlagen.rechnungszins, grenzen.HOECHSTZINS))
        text = f"Er beträgt {zins}; zulässig sind höchstens {grenze}."
        yield ZINS.judged(grenzen.pruefe_zins(rechnung.grundlagen), text)


SICHERHEIT = Duty(
    "§ 7 KVAV", "Halbsatz 1", "Sicherheitszuschlag", "Der Sicherheitszuschlag beträgt mindestens 5 % der Bruttoprämie"
)


def _sicherheit(rechnung: Praemien) -> Verdicts:
    satz, grenze = map(rechnung.formats.percent, (rechnung.grundlagen.sicherheitszuschlag, grenzen.MINDESTSICHERHEIT))
    text = f"Er beträgt {satz} der Bruttoprämie; verlangt sind mindestens {grenze}."
    yield SICHERHEIT.judged(grenzen.pruefe_sicherheitszuschlag(rechnung.grundlagen), text)


STUECKKOSTEN = Duty(
    "§ 8 Abs. 4 KVAV",
    "Satz 1",
    "Art der Kostenzuschläge",
    "Bis auf die zugelassenen Ausnahmen sind die Kostenzuschläge absolut und altersunabhängig",
)


def _kostenzuschlaege(rechnung: Praemien) -> Verdicts:
    if grenzen.frei_von_stueckkosten(rechnung.tarif, rechnung.einheit):
        yield "Die Beschränkung auf altersunabhängige absolute Zuschläge gilt hier nicht (§ 8 Abs. 4 Satz 5 KVAV)."
        return
    befund, arten = grenzen.pruefe_stueckkosten(rechnung.grundlagen, rechnung.tarif)
    if not befund.checked:
        text = _PAUSCHAL
    elif arten:
        text = f"Relativ oder altersabhängig angesetzt: {rechnung.formats.listing(map(ZUSCHLAGSARTEN.get, arten))}."
    else:
        text = "Bis auf die zugelassenen Ausnahmen sind alle Zuschläge absolut und altersunabhängig."
    system = befund.met and rechnung.tarif.kosten_auf_eintrittspraemie
    yield STUECKKOSTEN.judged(befund, text, system and "Zu den Ausnahmen zählt das Zuschlagssystem des Satzes 4.")


STANDARDTARIF = Duty(
    "§ 8 Abs. 5 KVAV",
    "Satz 1",
    "Zuschlag für den Standardtarif",
    "Berechtigt der Tarif zum Wechsel in den Standardtarif, so enthält er, soweit vereinbart, einen Zuschlag dafür",
)
STANDARDTARIF_ENDET = Duty(
    STANDARDTARIF.rule, "Satz 2", STANDARDTARIF.subject, "Der Zuschlag für den Standardtarif entfällt ab dem Alter 65"
)


def _standardtarif(rechnung: Praemien) -> Verdicts:
    """Satz 1 demands the loading only as far as it is agreed, which no fact of the tariff file says."""
    if rechnung.tarif.art != "krankheitskosten" or rechnung.einheit.last_age <= grenzen.LETZTES_JUGENDALTER:
        return
    grundlagen, ende = rechnung.grundlagen, grenzen.ENDE_DER_ZUSCHLAEGE
    befund, zahler = grenzen.pruefe_standardtarif(grundlagen, rechnung.tarif), grenzen.standardtarifalter(grundlagen)
    if zahler:
        yield STANDARDTARIF.judged(True, f"Er fällt im Alter {rechnung.formats.ranges(zahler)} an.")
        text = f"Er fällt zuletzt im Alter {zahler[-1]} an; ab dem Alter {ende} muss er entfallen."
        yield STANDARDTARIF_ENDET.judged(befund, text if befund.checked else _PAUSCHAL)
    elif befund.met:
        yield STANDARDTARIF.judged(befund, "Es ist keiner zu erheben.")
    elif befund.checked:
        yield STANDARDTARIF.unchecked(
            "Er fehlt, obwohl der Tarif zum Wechsel berechtigt. Das ist nur zulässig, wenn keiner vereinbart ist."
        )
    else:
        offen = "Ob der Tarif zum Wechsel berechtigt, ist nicht angegeben."
        yield STANDARDTARIF.unchecked(_PAUSCHAL if len(grundlagen.parts) < 2 else offen)


def _verlauf(rechnung: Praemien) -> Verdicts:
    formats, alter = rechnung.formats, rechnung.eintrittsalter
    if fallend := [each for each in zillmerung.fallende_praemien(rechnung.grundlagen) if each in alter]:
        text = f"Bei Eintritt im Alter {formats.ranges(fallend)} ist die Bruttoprämie niedriger als im Alter davor."
        yield Finding.warning("Prämienverlauf", len(fallend), 0).worded("Fallende Prämien", text)
    if not (negativ := zillmerung.spaet_negativ(rechnung.ungerundete_rueckstellung[alter])).empty:
        tiefste = negativ.min(axis=None)
        yield Finding.warning("Rückstellungsverlauf", tiefste, 0).worded(
            "Negative Rückstellung",
            f"Außerhalb der Zillmerung zu Vertragsbeginn wird sie im Alter {formats.ranges(negativ.index)} negativ,",
            f"am tiefsten mit {formats.money(tiefste)}.",
        )


def _ohne_wirkung(rechnung: Praemien) -> Verdicts:
    """Names what the tariff file gives in vain."""
    tarif, finanziert = rechnung.tarif, rechnung.finanziert
    wirkt = {
        "neuzugang": rechnung.mit_rueckstellung and tarif.under_kvav,
        "basistarif": finanziert,
        "basiseinheit": finanziert,
    }
    if namen := [name for name, ja in wirkt.items() if getattr(rechnung.parameter, name) and not ja]:
        yield f"Ohne Wirkung in dieser Einheit: Parameter {rechnung.formats.listing(namen)}."
    if rechnung.grundlagen.has("uebertritt") and not gemeinsame.finanzierbar(tarif, rechnung.grundlagen):
        yield "Die Übertrittswahrscheinlichkeiten gehen nicht ein, denn § 10 Abs. 2 KVAV betrifft diese Einheit nicht."
