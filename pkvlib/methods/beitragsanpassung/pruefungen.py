"""The checks on an adjustment, each with its scope and its wording."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pkvlib.kvav import beitragsanpassung
from pkvlib.model import Finding
from pkvlib.wording import Verdicts, sentences
from pkvlib.wording.vertraege import in_vertraegen, zum_umfang

if TYPE_CHECKING:
    from pkvlib.methods.beitragsanpassung import Beitragsanpassung, Zwischenstand


def alle(rechnung: Beitragsanpassung, entlastung: Zwischenstand, teurer: pd.DataFrame) -> Verdicts:
    yield from vertragsdaten(rechnung)
    yield from gesetzlicher_zuschlag(rechnung)
    yield from zinsstufen(rechnung)
    yield from neugeschaeft(rechnung, teurer)
    yield from negative_beitraege(rechnung, entlastung)


def vertragsdaten(rechnung: Beitragsanpassung) -> Verdicts:
    """Whether the contracts state their cover."""
    return zum_umfang(rechnung.tarif, rechnung.vertraege)


def gesetzlicher_zuschlag(rechnung: Beitragsanpassung) -> Verdicts:
    """§ 149 VAG, where the tariff file leaves open whether it applies."""
    if rechnung.mit_zuschlag_149 is None:
        text = "Die Tarifdatei sagt nicht, ob der Tarif substitutiv ist. Ein Zuschlag ist nicht berechnet."
        yield Finding.of("§ 149 VAG", None).worded("Gesetzlicher Zuschlag", text)


def zinsstufen(rechnung: Beitragsanpassung) -> Verdicts:
    """§ 11(2) Satz 2 KVAV: the number of steps in which the interest falls."""
    if not (zinsen := rechnung.zinsen):
        return
    von_bis = f"von {rechnung.formats.percent(zinsen[0])} auf {rechnung.formats.percent(zinsen[-1])}"
    if len(zinsen) > 2:
        befund = beitragsanpassung.pruefe_zinsstufen(zinsen)
        if rechnung.tarif.under_kvav:
            text = (
                f"Der Zins sinkt {von_bis}. Vorgesehen sind {befund.value} Stufen; die Höchstzahl ist {befund.limit}."
            )
            yield befund.worded("Zahl der Zinsstufen", text)
    elif rechnung.tarif.under_kvav and (erlaubt := beitragsanpassung.hoechste_zinsstufen(zinsen[0] - zinsen[1])) > 1:
        yield f"Der Zins sinkt in einem Schritt {von_bis}. Zulässig wären bis zu {erlaubt} Stufen."


def neugeschaeft(rechnung: Beitragsanpassung, teurer: pd.DataFrame) -> Verdicts:
    """§ 146(2) Satz 2 VAG: new business pays no less than the insured would without their reserve."""
    if rechnung.tarif.swiss:
        return
    formats, anzahl = rechnung.formats, int(teurer.ohne_rueckstellung.sum())
    alter = formats.ranges(teurer.index[teurer.ohne_rueckstellung > 0])
    yield Finding.at_most("§ 146 Abs. 2 VAG", anzahl, 0).worded(
        "Prämien des Neugeschäfts",
        f"In {in_vertraegen(formats, anzahl)} übersteigen die Sanierungskosten die Zillmerung des Neugeschäfts, "
        f"und zwar im Alter {alter}."
        if anzahl
        else "Ohne Rückstellung wäre kein Vertrag teurer als das Neugeschäft.",
    )
    if trotzdem := int(teurer.mit_rueckstellung.sum()):
        yield sentences(
            f"Mit ihrer Rückstellung liegt die neue Prämie in {in_vertraegen(formats, trotzdem)} über der des",
            "Neugeschäfts. Das kommt vor, solange eine Rückstellung noch negativ oder sehr klein ist.",
        )


def negative_beitraege(rechnung: Beitragsanpassung, anpassung: Zwischenstand) -> Verdicts:
    if anzahl := int(np.count_nonzero(anpassung.bestand.monatsbeitrag_neu < 0)):
        yield Finding.warning("Beitragshöhe", anzahl, 0).worded(
            "Negative Beiträge",
            f"In {in_vertraegen(rechnung.formats, anzahl)} übersteigt die Rückstellung den künftigen Bedarf.",
            "Der Beitrag ist dort rechnerisch negativ; über die Verwendung des Überhangs ist zu entscheiden.",
        )
