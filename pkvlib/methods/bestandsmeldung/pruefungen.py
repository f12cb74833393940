"""The checks on the yearly report, each with its scope and its wording."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from datetime import date
from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.kvav import bestandsmeldung, leistungsmeldung
from pkvlib.model import Duty, Finding
from pkvlib.wording import Verdicts

if TYPE_CHECKING:
    from pkvlib.methods.bestandsmeldung import Bestandsmeldung

MELDEFRIST = Duty(
    "§ 23 Abs. 2 KVAV", "Satz 1", "Meldefrist", "Die Meldung wird binnen vier Monaten nach dem Jahresende abgegeben"
)
SCHWANGERSCHAFT = Duty(
    "§ 23 Abs. 1 Satz 2 KVAV",
    "",
    "Schwangerschaft und Mutterschaft",
    "Was die Daten als Leistungen wegen Schwangerschaft und Mutterschaft nennen, ist gesondert ausgewiesen",
)
BESTAND = Duty(
    "§ 23 Abs. 1 KVAV", "Satz 1", "Vollständigkeit", "Die Meldung umfasst den inländischen Bestand, und nur diesen"
)
ABGRENZUNG = Duty(
    "§ 23 Abs. 1 KVAV",
    "Satz 1 Nr. 2",
    "Abgrenzung der Leistungen",
    "Die gemeldeten Leistungen sind auf das Kalenderjahr abgegrenzt",
)
TARIFE = Duty(
    "§ 23 Abs. 2 KVAV", "Satz 1 und 2", "Meldepflichtige Tarife", "Gemeldet werden die von der BaFin benannten Tarife"
)


def meldefrist(rechnung: Bestandsmeldung) -> Verdicts:
    """§ 23(2) KVAV, in days after the year's end."""
    formats, tag, frist = rechnung.formats, rechnung.vorgelegt_am, bestandsmeldung.frist(rechnung.meldejahr)
    if rechnung.nur_pflegepflicht:
        yield "Für die Pflegepflichtversicherung allein ist keine Frist zu prüfen (§ 26 KVAV)."
    elif tag:
        ende = date(rechnung.meldejahr, 12, 31)
        yield MELDEFRIST.judged(
            Finding.at_most(MELDEFRIST.rule, (tag - ende).days, (frist - ende).days),
            f"Gemeldet am {formats.date(tag)}; die Frist endet am {formats.date(frist)}.",
        )
    else:
        yield MELDEFRIST.unchecked("Der Tag der Meldung (Parameter vorgelegt_am) ist nicht angegeben.")


def schwangerschaft(rechnung: Bestandsmeldung, tabellen: Mapping[str, pd.DataFrame]) -> Verdicts:
    """§ 23(1) Satz 2 KVAV. It needs the columns of the areas where such benefits are usual, and of one at least."""
    if rechnung.nur_pflegepflicht:
        return
    spalten = [
        f"{bereich}_{name}_schwangerschaft"
        for nummer, form in leistungsmeldung.TABELLEN.items()
        for bereich in tabellen[nummer].bereich.unique()
        for name in form.mit_schwangerschaft
    ]
    ohne = [name for name in spalten if name not in rechnung.versicherte]
    fehlend = leistungsmeldung.ohne_schwangerschaft(rechnung.versicherte, tabellen) or (ohne if ohne == spalten else [])
    if fehlend:
        yield SCHWANGERSCHAFT.unchecked(
            "Gesondert ausweisen lässt sich nur, was die Daten trennen.",
            f"Es fehlt: {rechnung.formats.listing(fehlend)}.",
        )
    elif spalten:
        yield SCHWANGERSCHAFT.judged(
            True,
            "Diese Leistungen stehen in eigenen Spalten.",
            ohne and "Bei Zahnleistungen oder Pflege trennen die Daten nicht überall; dort ist mit null gerechnet.",
        )


def umstufungen(rechnung: Bestandsmeldung) -> Verdicts:
    """Warns of persons whose Beihilfe at the start of the year the data do not tell."""
    zeilen = rechnung.versicherte
    if anzahl := zeilen.person[zeilen.beginn_unklar & (zeilen.jahr == rechnung.meldejahr)].nunique():
        yield Finding.warning("§ 23 Abs. 1 KVAV", anzahl, 0).worded(
            "Beihilfe zu Jahresbeginn",
            f"Bei {rechnung.formats.count(anzahl, 'Person', 'Personen')} sind Tarife mit und ohne Beihilfe umgestuft.",
            "Gezählt ist als beihilfeberechtigt; die Zeilen des Vorjahres würden den Stand zu Jahresbeginn klären.",
        )


def offene_pflichten(rechnung: Bestandsmeldung, tabellen: Mapping[str, pd.DataFrame]) -> Iterator[Finding]:
    """What the data cannot show of themselves. § 26 KVAV leaves only Nr. 2 f and g to compulsory care."""
    if not rechnung.nur_pflegepflicht:
        yield BESTAND.unchecked("Abgestimmt ist nur mit den gelesenen Daten.")
        yield TARIFE.unchecked("Die Bekanntmachung der BaFin liegt nicht vor.")
    if any(len(tabellen[nummer]) for nummer in leistungsmeldung.TABELLEN):
        yield ABGRENZUNG.unchecked("Die Leistungen sind übernommen, wie die Daten sie dem Jahr zuordnen.")
