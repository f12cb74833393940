"""What the methods on contracts share: the portfolio on the chapter's own day, and what is to be said of its data."""

from dataclasses import replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from pkvlib.inputs.data import stand
from pkvlib.kvav import fortschreibung
from pkvlib.kvav.bestand import Bestand
from pkvlib.kvav.rechenwerte import Rechenwerte
from pkvlib.methods.rechnung import E, P, Rechnung
from pkvlib.model import Bases, Finding, InputError, Tariff, Unit
from pkvlib.wording import Headline, Verdicts
from pkvlib.wording.vertraege import fuer_vertraege, in_vertraegen, zum_umfang

# Below this share of the insured in `statistik`, the contracts are called a part. A year's exits stay above.
_VOLLSTAENDIG_AB = 0.9


class Bestandsrechnung(Rechnung[P, E]):
    """A method that works on the role `vertraege`."""

    @cached_property
    def bestand(self) -> Bestand:
        """The unit's contracts, with the premiums that they pay on the chapter's day."""
        return self._fortgeschrieben(self._gelesen, self.tarif, self.einheit)

    @property
    def vertraege(self) -> pd.DataFrame:
        """The rows of `bestand`."""
        return self.bestand.angaben

    @cached_property
    def anteil_am_bestand(self) -> float | None:
        """The contracts' share of the insured in the last year of `statistik`, if they are clearly only a part."""
        try:
            statistik = replace(self.chapter, readings=[]).data("statistik", unit=self.einheit.name)
        except InputError:  # there is none, or it is made for another chapter
            return None
        versicherte = statistik.bestand[statistik.jahr == statistik.jahr.max()].sum()
        anzahl = self._gelesen.umfang.sum()  # in Tagegeld, both count units of benefit
        return float(anzahl / versicherte) if anzahl < _VOLLSTAENDIG_AB * versicherte else None

    def zum_teilbestand(self) -> str:
        """The sentence that goes with each total, if the contracts are only a part of the insured."""
        if (anteil := self.anteil_am_bestand) is None:
            return ""
        prozent = self.formats.percent(anteil, 1) if anteil >= 0.001 else f"weniger als {self.formats.percent(0.001)}"
        return f"Die Summen gelten nur für diese Verträge; sie sind {prozent} des Bestands in der Statistik."

    def vertragsdaten(self) -> Verdicts:
        """What was assumed about the contracts, and what is doubtful in them."""
        yield from zum_umfang(self.tarif, self._gelesen.angaben)
        yield from self._zum_stand()
        yield from self._zur_rueckstellung()

    def _summe(self, label: str, betrag: float, *, overview: bool = False) -> Headline:
        """A total for the summary, marked if it is that of a part."""
        zusatz = "" if self.anteil_am_bestand is None else " (Teilbestand)"
        return Headline(label, self.formats.money(betrag, 0) + zusatz, betrag if overview else None)

    @property
    def _tag(self) -> date:
        """The day to which the contracts are carried."""
        return self.chapter.stichtag or self.grundlagen.start

    @cached_property
    def _gelesen(self) -> Bestand:
        return self._lies(self.tarif, self.einheit)

    def _lies(self, tarif: Tariff, einheit: Unit) -> Bestand:
        """Any unit's contracts, with the premiums as they were paid."""
        return Bestand.aus(
            self.chapter.data("vertraege", tariff=tarif, unit=einheit.name, as_paid=True), tarif, einheit
        )

    def _fortgeschrieben(self, bestand: Bestand, tarif: Tariff, einheit: Unit) -> Bestand:
        """Returns the contracts carried from `stand` to the chapter's day. Without `stand` they stay as they are."""
        if not (tag := stand(tarif)) or not len(bestand):
            return bestand
        grundlagen = tarif.bases(einheit.name, self._tag)
        werte = _werte(tarif, einheit, grundlagen)
        heute = fortschreibung.fortgeschrieben(bestand, grundlagen, werte, self._tag.year - tag.year)
        angaben = bestand.angaben.assign(monatsbeitrag=heute.monatsbeitrag)
        if bestand.aufrueckend.any() and not einheit.risikobeitrag:
            erstmals = np.clip(bestand.alter - (self._tag.year - tag.year) + 1, einheit.first_age, bestand.alter)
            angaben["eintrittsalter"] = np.where(bestand.aufrueckend, erstmals, bestand.zahl("eintrittsalter"))
        return Bestand(heute.ages, heute.columns, angaben)

    def _planmaessig(self) -> Bestand:
        """All the unit's contracts with the premiums from which the chapter starts."""
        return self.bestand

    def _bezugsgrundlagen(self) -> Bases:
        """The bases on which those premiums are taken to rest."""
        return self.grundlagen

    def _zum_stand(self) -> Verdicts:
        if not (tag := stand(self.tarif)):
            return
        formats, grundlagen = self.formats, self._bezugsgrundlagen()
        anzahl = int(np.count_nonzero(self._planmaessig().monatsbeitrag != self._gelesen.monatsbeitrag))
        yield (
            f"Die Beiträge haben den Stand vom {formats.date(tag)}. Bis zum {formats.date(self._tag)} ändern sie sich "
            f"planmäßig für {fuer_vertraege(formats, anzahl)}; gerechnet ist mit den fortgeschriebenen Beiträgen."
        )
        if max((start for start in self.tarif.grundlagen if start <= tag), default=None) != grundlagen.start:
            yield Finding.warning("Vertragsdaten").worded(
                "Beiträge aus anderen Grundlagen",
                f"Am {formats.date(tag)} galten nicht die Rechnungsgrundlagen vom {formats.date(grundlagen.start)},",
                "mit denen die Beiträge bewertet sind. Die Anpassung dazwischen ist nicht eingerechnet.",
            )

    def _zur_rueckstellung(self) -> Verdicts:
        if (grundlagen := self._bezugsgrundlagen()).risikobeitrag:
            return
        werte = _werte(self.tarif, self.einheit, grundlagen)
        nach_alter = fortschreibung.unmoegliche_rueckstellung(self._planmaessig(), grundlagen, werte)
        if anzahl := int(nach_alter.sum()):
            alter = self.formats.ranges(nach_alter.index[nach_alter > 0])
            yield Finding.warning("Vertragsdaten", anzahl, 0).worded(
                "Rückstellung nicht erklärbar",
                f"In {in_vertraegen(self.formats, anzahl)} im Alter {alter} folgt aus dem Beitrag",
                "eine höhere Rückstellung, als sich aus allen Tarifprämien bis dahin bilden ließe.",
                "Sie ist so gerechnet.",
                not stand(self.tarif)
                and "Stammt der Beitrag noch aus der Jugend, so fehlt den Verträgen ihr Stand (stand).",
            )


def _werte(tarif: Tariff, einheit: Unit, grundlagen: Bases) -> Rechenwerte:
    return Rechenwerte.aus(grundlagen, einheit.ages, kostensystem=bool(tarif.kosten_auf_eintrittspraemie))
