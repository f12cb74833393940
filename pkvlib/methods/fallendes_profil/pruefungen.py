"""The checks on a falling profile, each with its scope and its wording."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.kvav import grenzen, praemien
from pkvlib.kvav.umstufung import im_alter
from pkvlib.methods.beitragsanpassung import anlass
from pkvlib.methods.beitragsanpassung import pruefungen as anpassung
from pkvlib.methods.fallendes_profil import texte
from pkvlib.methods.praemien.altersgruppen import STEIGENDE_PRAEMIEN
from pkvlib.model import Duty, Finding
from pkvlib.wording import Verdicts, sentences
from pkvlib.wording.vertraege import in_vertraegen

if TYPE_CHECKING:
    from pkvlib.methods.fallendes_profil import FallendesProfil

_REGEL = "Profilausgleich"
_RUNDUNG = 0.0101  # what rounding the old and the new premium explains

RISIKOGERECHT = Duty("§ 10 Abs. 1 KVAV", "Satz 3", "Risikogerechte Prämien", "Die Prämien sind risikogerecht")
ABBAU = Duty(
    "§ 10 Abs. 4 KVAV",
    "",
    "Abbau der Milderung",
    "Der Abbau der Milderung ist mit dem Verbot steigender Prämien vereinbar",
)


def fehlender_ausgleich(rechnung: FallendesProfil, herkoemmlich: pd.DataFrame) -> Verdicts:
    """Warns where the tariff has no Profilausgleich, and its reserves turn negative."""
    if (tiefste := herkoemmlich.min(axis=None)) < 0 and not rechnung.grundlagen.profilausgleich:
        text = texte.herkoemmliche_rueckstellung(rechnung, herkoemmlich)
        yield Finding.warning(_REGEL, tiefste, 0).worded("Kein Profilausgleich vorgesehen", text)


def rueckstellung_im_modell(rechnung: FallendesProfil, herkoemmlich: pd.DataFrame, im_modell: pd.DataFrame) -> Verdicts:
    """Warns where a reserve is negative even in the model; otherwise says what the model avoids."""
    formats = rechnung.formats
    if (tiefste := im_modell.min(axis=None)) < 0:
        negativ = formats.ranges(im_modell.index[im_modell.min(axis=1) < 0])
        yield Finding.warning(_REGEL, tiefste, 0).worded(
            "Negative Rückstellung im Modell",
            f"Auch im Modell wird die ungezillmerte Rückstellung im Alter {negativ} negativ,",
            f"am tiefsten mit {formats.money(tiefste)}, weil das Profil schon vor dem Grenzalter fällt.",
        )
    else:
        sonst = herkoemmlich.min(axis=None)
        yield sentences(
            "Im Modell mit Profilausgleichsbetrag wird keine ungezillmerte Rückstellung negativ; herkömmlich",
            f"kalkuliert fiele sie bis auf {formats.money(sonst)}." if sonst < 0 else "auch nicht.",
        )


def grenzalter(rechnung: FallendesProfil, profilausgleich: pd.Series) -> Verdicts:
    """Warns where the profile still rises after the Grenzalter, so that the relief becomes a surcharge."""
    if alter := rechnung.formats.ranges(profilausgleich.index[profilausgleich < 0]):
        text = f"Im Alter {alter} ist das Profil höher als im Grenzalter; dort steigt der Zahlbeitrag."
        yield Finding.warning(_REGEL, profilausgleich.min(), 0).worded("Grenzalter vor dem Gipfel", text)


def zahlbeitrag(rechnung: FallendesProfil, zahlungen: pd.Series) -> Verdicts:
    """Warns where the relief exceeds the premium, for one of the examples' entry ages."""
    if alter := rechnung.formats.ranges(zahlungen[zahlungen < 0].index.unique("alter")):
        text = f"Im Alter {alter} ist der Nachlass in den gezeigten Verläufen größer als der Beitrag."
        yield Finding.warning(_REGEL, zahlungen.min(), 0).worded("Negativer Zahlbeitrag", text)


def steigende_zahlbeitraege(rechnung: FallendesProfil) -> Verdicts:
    """§ 10(4) KVAV (section 2.2). It is only a warning where the KVAV does not apply, or the model is not in use."""
    tarif, modell = rechnung.tarif, rechnung.modell
    alter = grenzen.steigende_zahlbeitraege(modell)
    text = f"Im Modell steigt der Zahlbeitrag planmäßig nach dem Alter {rechnung.formats.ranges(alter)}."
    if tarif.under_kvav and rechnung.grundlagen.profilausgleich:
        befund = grenzen.pruefe_steigende_praemien(modell, tarif, alter)
        yield STEIGENDE_PRAEMIEN.judged(
            befund,
            text if alter else "Im Modell steigt der Zahlbeitrag nach keinem Alter planmäßig.",
            not befund.checked and "Ob es ein Ausbildungstarif ist, ist nicht angegeben.",
        )
    elif alter:
        yield Finding.warning(_REGEL).worded("Steigender Zahlbeitrag", text)


def zusammenfassung(rechnung: FallendesProfil) -> Verdicts:
    """Warns where even the joint claims fall, so that merging does not do what it is for (section 2.3)."""
    if (ambulant := rechnung.ambulant) and (alter := ambulant.fallende_alter(rechnung.grundlagen)):
        formats, tiefste = rechnung.formats, ambulant.tiefste_rueckstellung(rechnung.grundlagen)
        yield Finding.warning(_REGEL, len(alter), 0).worded(
            "Zusammenfassung mit dem Ambulanttarif",
            f"Auch die gemeinsamen Kopfschäden fallen, im Alter {formats.ranges(alter)}.",
            f"Die ungezillmerte Rückstellung sinkt bis auf {formats.money(tiefste)}."
            if tiefste < 0
            else "Keine ungezillmerte Rückstellung wird negativ.",
        )


def umstellung(rechnung: FallendesProfil, umgestellt: pd.DataFrame, abbau: pd.DataFrame) -> Verdicts:
    """Warns where the move costs more than new business, and of the rise that the run-off brings (chapter 4)."""
    if umgestellt.empty:
        return
    bestand, formats = rechnung.bestand, rechnung.formats
    neugeschaeft = bestand.umfang * im_alter(praemien.praemienstaffel(rechnung.grundlagen).bruttopraemie, bestand.alter)
    if anzahl := int((umgestellt.monatsbeitrag_neu > neugeschaeft / 12 + _RUNDUNG).sum()):
        yield Finding.warning(_REGEL, anzahl, 0).worded(
            "Teurer als das Neugeschäft",
            f"In {in_vertraegen(formats, anzahl)} ist die mitgebrachte Rückstellung so niedrig,",
            "dass der neue Beitrag über dem des Neugeschäfts liegt.",
        )
    if rechnung.tarif.under_kvav and abbau.any(axis=None):
        yield ABBAU.doubtful(
            "Mit jedem Schritt des Abbaus steigt der Zahlbeitrag planmäßig, soweit der Nachlass nicht ebenso wächst.",
            "Der DAV-Bericht hält das für möglich; ob es zulässig ist, ist mit dem Treuhänder zu klären.",
            value=abbau.anzahl.iloc[0],
        )


def vertraege(rechnung: FallendesProfil, zahlungen: pd.DataFrame) -> Verdicts:
    """What is doubtful in the contracts, and where a relief exceeds a premium."""
    if rechnung.ohne_vertraege == "unlesbar":
        yield Finding.warning("Vertragsdaten").worded(
            "Verträge nicht gerechnet",
            f"Die Verträge sind fehlerhaft oder passen nicht zum Jahr {rechnung.jahr}.",
            "Ihre Nachlässe und Zahlbeiträge fehlen deshalb.",
        )
    if zahlungen.empty:
        return
    yield from rechnung.vertragsdaten()
    if anzahl := int((zahlungen[["zahlbeitrag", "zahlbeitrag_folgejahr"]] < 0).any(axis=1).sum()):
        yield Finding.warning(_REGEL, anzahl, 0).worded(
            "Negativer Zahlbeitrag im Bestand",
            f"In {in_vertraegen(rechnung.formats, anzahl)} ist der Nachlass im Jahr {rechnung.jahr} oder im",
            "Folgejahr größer als der Beitrag.",
        )


def offene_pflichten(rechnung: FallendesProfil, umgestellt: pd.DataFrame, abbau: pd.DataFrame) -> Iterator[Finding]:
    """The duties that this chapter never checks. A move to the model has those of an adjustment."""
    tarif = rechnung.tarif
    if tarif.under_kvav and not tarif.notlagentarif:
        yield RISIKOGERECHT.unchecked("Ob das Profil die erwarteten Schäden trifft, prüft dieses Kapitel nicht.")
    if tarif.swiss or umgestellt.empty:
        return
    pflichten = [anlass.AUSLOESER, anlass.DAUERHAFT, anlass.AUSREICHEND, anpassung.NEUGESCHAEFT]
    pflichten += [anpassung.GRUNDSAETZE, anpassung.ANRECHNUNG] if tarif.under_kvav else []
    for pflicht in pflichten:
        yield pflicht.unchecked("Dafür braucht es Kapitel über Prämien und Beitragsanpassung.")
    yield anpassung.ZUSTIMMUNG.unchecked("Sie folgt erst auf diesen Bericht.")
    yield anpassung.MITTEILUNG.unchecked("Der Bericht kennt die Mitteilung nicht.")
    if abbau.any(axis=None):
        yield anpassung.VERTEILUNG.unchecked(
            "Das beurteilt der Treuhänder; die Herkunft der Mittel ist nicht angegeben."
        )
    if tarif.under_kvav and rechnung.bestand.zahl("entlastungsmittel", 0.0).any():
        yield anpassung.EIGENE_MITTEL.unchecked("Die Umstellung ist ohne diese Mittel gerechnet.")
