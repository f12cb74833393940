"""The duties that bear on the transfer value, each with its scope and its wording."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pkvlib.kvav import altbestand, praemien, uebertragungsgrenze
from pkvlib.kvav.uebertragung import Fall, nach_absatz_1, zillmerung_unbekannt
from pkvlib.methods import grundlagen
from pkvlib.methods.tarifwechsel.pruefungen import zum_geburtstag
from pkvlib.model import Duty, Finding
from pkvlib.wording import Verdicts
from pkvlib.wording.vertraege import fuer_vertraege

if TYPE_CHECKING:
    from pkvlib.methods.uebertragungswert import Uebertragungswert

NEUVERTRAG = Duty(
    "§ 14 Abs. 1 KVAV",
    "Satz 1 und 2",
    "Wert nach Absatz 1",
    "Der Wert ist aus Zuschlagsrückstellung und begrenzter Rückstellung berechnet, mit verteilten Abschlusskosten",
)
ALTVERTRAG = Duty(
    "§ 14 Abs. 2 KVAV",
    "Satz 1 und 2",
    "Wert beim Wechsel in den Basistarif",
    "Der Wert älterer Verträge ist aus Zuschlagsrückstellung und begrenzter Rückstellung berechnet",
)
MITGEBRACHT = Duty(
    "§ 14 Abs. 3 KVAV", "Satz 1", "Mitgebrachter Wert", "Ein mitgebrachter Wert ist ohne Abzug für Zillmerung angesetzt"
)
SEIT_DEM_WECHSEL = Duty(
    "§ 14 Abs. 4 KVAV",
    "Satz 1",
    "Beschränkter Wert älterer Verträge",
    "Sonst zählt bei älteren Verträgen nur, was seit dem Wechsel in einen Tarif mit Übertragungswert aufgebaut wurde",
)
PFLEGEPFLICHT = Duty(
    "§ 14 Abs. 6 KVAV", "", "Wert in der Pflegepflichtversicherung", "Als Wert ist die Alterungsrückstellung angesetzt"
)


def alle(rechnung: Uebertragungswert, einzelwerte: pd.DataFrame) -> Verdicts:
    """All that the chapter finds, in the order of the report."""
    yield from rechnung.vertragsdaten()
    yield from weitere_tarife(rechnung)
    yield from finanzierung(rechnung)
    yield from werte(rechnung, einzelwerte)


def weitere_tarife(rechnung: Uebertragungswert) -> Verdicts:
    """Warns of the further tariffs that were left out."""
    gerechnet = {each.tarif for each in rechnung.weitere_tarife}
    if ohne := [each.tarif for each in rechnung.parameter.weitere_tarife if each.tarif not in gerechnet]:
        yield Finding.warning("Weitere Tarife", len(ohne), 0).worded(
            "Tarife ohne Übertragungswert",
            f"Die Rückstellung aus {rechnung.formats.listing(ohne)} wird nicht übertragen und ist nicht eingerechnet.",
        )


def finanzierung(rechnung: Uebertragungswert) -> Verdicts:
    """§ 10(2) KVAV, unless the unit's contracts pay only risk premiums."""
    if not rechnung.grundlagen.risikobeitrag or uebertragungsgrenze.begrenzt(rechnung.teile, rechnung.fall).any():
        tarife = [rechnung.tarif, *rechnung.weitere_tarife]
        yield from grundlagen.finanzierung(tarife, rechnung.grundlagen, rechnung.finanziert)


def werte(rechnung: Uebertragungswert, einzelwerte: pd.DataFrame) -> Verdicts:
    """§ 14 KVAV, for each paragraph that some contract falls under. A value that rests on a guess is not checked."""
    fall, luecken = rechnung.fall, list(_luecken(rechnung))
    betroffen = {
        NEUVERTRAG: nach_absatz_1(fall),
        ALTVERTRAG: fall == Fall.IN_DEN_BASISTARIF,
        MITGEBRACHT: (einzelwerte.mitgebrachter_wert > 0).to_numpy() & (not rechnung.pflegepflicht),
        SEIT_DEM_WECHSEL: (fall == Fall.SEIT_DEM_WECHSEL) | (fall == Fall.OHNE_WERT),
        PFLEGEPFLICHT: fall == Fall.PFLEGEPFLICHT,
    }
    eigene = {NEUVERTRAG: _zur_zillmerung(rechnung), ALTVERTRAG: _zum_zugang(rechnung)}
    for pflicht, vertraege in betroffen.items():
        gruende = [*luecken, *eigene.get(pflicht, ())]
        if gruende and pflicht is not MITGEBRACHT and (vertraege & rechnung.mit_wert).any():
            yield pflicht.unchecked(*gruende)
        elif anzahl := int(np.count_nonzero(vertraege)):
            yield rechnung.je_vertrag(pflicht).judged(True, f"Das betrifft {fuer_vertraege(rechnung.formats, anzahl)}.")
    if ohne_wirkung := _ohne_wirkung(rechnung, einzelwerte):
        yield f"Ohne Wirkung in dieser Einheit: Parameter {rechnung.formats.listing(ohne_wirkung)}."


def _luecken(rechnung: Uebertragungswert) -> Iterator[str]:
    if rechnung.pflegepflicht:
        return
    if "beginn" not in rechnung.vertraege:
        yield "Ohne die Spalte beginn ist offen, welche Verträge ab 2009 geschlossen sind."
    ohne_spalte = {
        teil.tarif.tarif
        for teil in rechnung.teile
        if "zuschlagsrueckstellung" not in teil.bestand.angaben
        and praemien.erhebt_zuschlag_149(teil.tarif) is not False
        and (teil.bestand.alter >= praemien.ALTER_149[0]).any()
    }
    if ohne_spalte:
        tarife = rechnung.formats.listing(sorted(ohne_spalte))
        yield f"Den Verträgen von {tarife} fehlt die Rückstellung aus dem Zuschlag nach § 149 VAG."


def _zur_zillmerung(rechnung: Uebertragungswert) -> Iterator[str]:
    if anzahl := sum(zillmerung_unbekannt(teil, nach_absatz_1(rechnung.fall)) for teil in rechnung.teile):
        yield (
            f"Für {fuer_vertraege(rechnung.formats, anzahl)} in den ersten fünf Jahren fehlen die Rechnungsgrundlagen "
            "des Eintritts; angesetzt ist der Zillmersatz der ältesten vollständigen."
        )


def _zum_zugang(rechnung: Uebertragungswert) -> Iterator[str]:
    offen = altbestand.geburtstag_entscheidet(rechnung.bestand, rechnung.parameter.stichtag)
    if anzahl := int((offen & (rechnung.fall == Fall.IN_DEN_BASISTARIF)).sum()):
        yield zum_geburtstag(rechnung.formats, anzahl)
        yield "Gerechnet ist, als wäre es vollendet; sonst gilt Absatz 4."


def _ohne_wirkung(rechnung: Uebertragungswert, einzelwerte: pd.DataFrame) -> list[str]:
    mit_basis = rechnung.finanziert or einzelwerte.fiktives_eintrittsalter.notna().any()
    wirkt = {
        "basistarif": mit_basis,
        "basiseinheit": mit_basis,
        "in_basistarif": np.isin(rechnung.fall, [Fall.IN_DEN_BASISTARIF, Fall.ZUM_DRITTEN]).any(),
        "weitere_einheiten": rechnung.finanziert,
    }
    return [name for name, ja in wirkt.items() if getattr(rechnung.parameter, name) and not ja]


def offene_pflichten(rechnung: Uebertragungswert) -> Iterator[Finding]:
    """The duties that apply, but that the method never checks."""
    mitgabe, bedingungen = "Der Vertrag sieht die Mitgabe des Werts vor", "Die Bedingungen liegen nicht vor."
    if rechnung.pflegepflicht:
        yield Duty("§ 148 VAG", "Satz 2", "Mitgabe", mitgabe).unchecked(bedingungen)
        return
    yield Duty("§ 146 Abs. 1 VAG", "Nr. 5", "Mitgabe", mitgabe).unchecked(bedingungen)
    begrenzt, altvertrag = uebertragungsgrenze.begrenzt(rechnung.teile, rechnung.fall), Fall.IN_DEN_BASISTARIF
    if (begrenzt & (rechnung.fall != altvertrag)).any():
        pflicht = "Die Obergrenze ist die Rückstellung, die im brancheneinheitlichen Basistarif entstanden wäre"
        yield Duty("§ 14 Abs. 1 KVAV", "Satz 3 und 4", "Fiktive Rückstellung", pflicht).unchecked(
            "Eine berechnete lässt frühere Anpassungen außer Acht; eine angegebene ist übernommen."
        )
    if (begrenzt & (rechnung.fall == altvertrag)).any():
        pflicht = "Die Obergrenze älterer Verträge beruht auf der brancheneinheitlichen Erstkalkulation"
        yield Duty("§ 14 Abs. 2 KVAV", "Satz 3 bis 5", "Fiktive Rückstellung", pflicht).unchecked(
            "Die Grundlagen von 2009 oder die angegebenen Werte sind übernommen, nicht abgeglichen."
        )
    if not rechnung.tarif.basistarif:
        pflicht = "Auf Verlangen wird die übrige Rückstellung in einem Zusatztarif angerechnet"
        yield Duty("§ 204 Abs. 1 VVG", "Satz 2", "Zusatztarif", pflicht).unchecked("Er ist nicht berechnet.")
        return
    pflicht = "Was ein älterer Vertrag im Basistarif zurücklässt, senkt den Zuschlag für Vorerkrankungen"
    for absatz, satz, fall in ((4, 2, Fall.SEIT_DEM_WECHSEL), (5, 3, Fall.ZUM_DRITTEN)):
        if (rechnung.fall == fall).any():
            yield Duty(f"§ 14 Abs. {absatz} KVAV", f"Satz {satz}", "Senkung des Zuschlags", pflicht).unchecked(
                "Der Betrag ist berechnet; seine Verwendung ist nicht bekannt."
            )
