"""The checks on premiums of new business, each with its scope and its wording."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.kvav import grenzen, praemien, zillmerung
from pkvlib.model import Finding
from pkvlib.wording import Verdicts
from pkvlib.wording.grundlagen import ZUSCHLAGSARTEN

if TYPE_CHECKING:
    from pkvlib.methods.praemien import Praemien

_PAUSCHAL = "Die Zuschläge sind nicht nach den Arten des § 8 Abs. 1 KVAV aufgeteilt."
_AUSBILDUNG_OFFEN = "Ob es ein Ausbildungstarif ist, ist nicht angegeben."


def gesetzlicher_zuschlag(rechnung: Praemien) -> Verdicts:
    """§ 149 VAG: whether the surcharge is charged."""
    alter = [each for each in rechnung.eintrittsalter if each in praemien.ALTER_149]
    if not (rechnung.tarif.under_kvav and alter):
        return
    erhoben = praemien.erhebt_zuschlag_149(rechnung.tarif)
    if erhoben is None:
        text = "Die Tarifdatei sagt nicht, ob der Tarif substitutiv ist. Ein Zuschlag ist nicht eingerechnet."
        yield Finding.of("§ 149 VAG", None).worded("Gesetzlicher Zuschlag", text)
    elif erhoben:
        yield f"Der Zuschlag fällt in den Altern {rechnung.formats.ranges(alter)} an. Er kommt zum Monatsbeitrag hinzu."
    else:
        yield "Für diesen Tarif fällt der Zuschlag nicht an."


def negative_rueckstellung(rechnung: Praemien, grenze: pd.DataFrame, zugangsjahr: pd.DataFrame) -> Verdicts:
    """§ 8(3) KVAV: how long Zillmerung keeps a single reserve negative, and that of a year's new business."""
    if grenze.empty:
        return
    formats = rechnung.formats
    befund, knappstes = zillmerung.pruefe_einzeln(grenze.negative_jahre, grenze.zulaessige_jahre)
    if grenze.zillmermonate.any():
        zu_lang = grenze.index[grenze.negative_jahre > grenze.zulaessige_jahre]
        jahre, zulaessig = grenze.negative_jahre[knappstes], grenze.zulaessige_jahre[knappstes]
        yield befund.worded(
            "Einzelne Rückstellung",
            not befund.met and f"Zu lange negativ bei Eintritt im Alter {formats.ranges(zu_lang)}.",
            f"Am ungünstigsten ist das Eintrittsalter {knappstes} mit {formats.count(jahre, 'Jahr', 'Jahren')};",
            "zulässig ist dort 1 Jahr." if zulaessig == 1 else f"zulässig sind dort {formats.exact(zulaessig)} Jahre.",
        )
    else:
        yield befund.worded("Einzelne Rückstellung", "Es wird nicht gezillmert.")

    befund = zillmerung.pruefe_zugang(zugangsjahr.get("rueckstellung"))
    if befund.value is None:
        text = "Die Altersverteilung des Neuzugangs (Parameter neuzugang) ist nicht angegeben."
    else:
        dauer = formats.count(befund.value, "Jahr", "Jahre")
        text = f"Die Summe ist {dauer} lang negativ; zulässig sind {befund.limit}."
    yield befund.worded("Rückstellung eines Zugangsjahres", text)


def weitere(rechnung: Praemien) -> Verdicts:
    """The KVAV's other limits, and warnings about the course of premiums and reserves."""
    if rechnung.tarif.under_kvav:
        for pruefung in (_zins, _sicherheit, _kostenzuschlaege, _standardtarif, _altersgruppen, _steigende_praemien):
            yield from pruefung(rechnung)
    if rechnung.mit_rueckstellung:
        yield from _verlauf(rechnung)


def _zins(rechnung: Praemien) -> Verdicts:
    if rechnung.mit_rueckstellung:
        zins, grenze = map(rechnung.formats.percent, (rechnung.grundlagen.rechnungszins, grenzen.HOECHSTZINS))
        text = f"Er beträgt {zins}; zulässig sind höchstens {grenze}."
        yield grenzen.pruefe_zins(rechnung.grundlagen).worded("Rechnungszins", text)


def _sicherheit(rechnung: Praemien) -> Verdicts:
    satz, grenze = map(rechnung.formats.percent, (rechnung.grundlagen.sicherheitszuschlag, grenzen.MINDESTSICHERHEIT))
    text = f"Er beträgt {satz} der Bruttoprämie; verlangt sind mindestens {grenze}."
    yield grenzen.pruefe_sicherheitszuschlag(rechnung.grundlagen).worded("Sicherheitszuschlag", text)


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
    yield befund.worded("Art der Kostenzuschläge", text)


def _standardtarif(rechnung: Praemien) -> Verdicts:
    if rechnung.tarif.art != "krankheitskosten" or rechnung.einheit.last_age <= grenzen.LETZTES_JUGENDALTER:
        return
    grundlagen = rechnung.grundlagen
    befund = grenzen.pruefe_standardtarif(grundlagen, rechnung.tarif)
    if not befund.checked:
        text = _PAUSCHAL if len(grundlagen.parts) < 2 else "Ob der Tarif zum Wechsel berechtigt, ist nicht angegeben."
    elif zahler := rechnung.formats.ranges(grenzen.standardtarifalter(grundlagen)):
        text = f"Er fällt im Alter {zahler} an; ab dem Alter {grenzen.ENDE_DER_ZUSCHLAEGE} muss er entfallen."
    else:
        text = "Es ist keiner zu erheben." if befund.met else "Er fehlt, obwohl der Tarif zum Wechsel berechtigt."
    yield befund.worded("Zuschlag für den Standardtarif", text)


def _altersgruppen(rechnung: Praemien) -> Verdicts:
    befund = grenzen.pruefe_altersgruppen(rechnung.grundlagen, rechnung.tarif)
    gruppen = "; ".join(map(rechnung.formats.ranges, grenzen.altersgruppen(rechnung.grundlagen)))
    yield befund.worded(
        "Altersgruppen",
        f"Eine Gruppe bilden die Alter {gruppen}." if gruppen else "Jedes Alter ist einzeln kalkuliert.",
        not befund.met
        and "Zulässig sind Kinder bis 15, eine nicht größere Gruppe Jugendlicher bis 20 "
        "und in Ausbildungstarifen Gruppen von fünf Altern.",
        not befund.checked and _AUSBILDUNG_OFFEN,
    )


def _steigende_praemien(rechnung: Praemien) -> Verdicts:
    befund = grenzen.pruefe_steigende_praemien(rechnung.grundlagen, rechnung.tarif)
    yield befund.worded(
        "Planmäßig steigende Prämien",
        "Die Prämie steigt nicht planmäßig."
        if befund.value is None
        else f"Sie sind bis zum Alter {befund.value} kalkuliert; zulässig sind sie bis zum Alter {befund.limit}.",
        not befund.checked and _AUSBILDUNG_OFFEN,
    )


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
