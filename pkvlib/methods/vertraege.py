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
from pkvlib.model import Bases, Duty, Finding, Tariff, Unit
from pkvlib.wording import Headline, Verdicts, sentences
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
        if self.tarif.tagegeld and "umfang" not in self._gelesen.angaben:
            return None  # persons cannot be held against units of benefit
        if (statistik := self._statistik_zum_abgleich()) is None:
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

    def je_vertrag(self, pflicht: Duty) -> Duty:
        """Returns a duty that is checked contract by contract, narrowed to them if they are only a part."""
        if self.anteil_am_bestand is None:
            return pflicht
        return replace(pflicht, demand=f"{pflicht.demand}; geprüft ist nur ein Teilbestand")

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
        """The day to which the contracts are carried: `stichtag`, or else the later of `stand` and the bases' start."""
        return self.chapter.stichtag or max(self.grundlagen.start, stand(self.tarif) or date.min)

    @cached_property
    def _gelesen(self) -> Bestand:
        return self._lies(self.tarif, self.einheit)

    def _lies(self, tarif: Tariff, einheit: Unit) -> Bestand:
        """Any unit's contracts, with the premiums as they were paid."""
        zeilen = self.chapter.data("vertraege", tariff=tarif, unit=einheit.name, as_paid=True)
        bestand = Bestand.aus(zeilen, tarif, einheit)
        if not (tag := stand(tarif)):
            return bestand
        if bestand.aufrueckend.any():
            letzte = {name: each.last_age for name, each in tarif.einheiten.items() if name != einheit.name}
            bestand = bestand.neben(bisher_bis=zeilen.einheit_bisher.map(letzte).astype(float).fillna(0).to_numpy("i2"))
        if (davor := _davor(tarif, einheit)) and all(each.risikobeitrag for each in davor):
            zu_jung = zeilen.geburtsjahr.to_numpy() > tag.year - einheit.first_age  # whatever the column einheit says
            bestand = bestand.neben(aufrueckend=bestand.aufrueckend | zu_jung)
        return bestand

    def _fortgeschrieben(self, bestand: Bestand, tarif: Tariff, einheit: Unit) -> Bestand:
        """Returns the contracts carried from `stand` to the chapter's day. Without `stand` they stay as they are."""
        if not (tag := stand(tarif)) or not len(bestand):
            return bestand
        grundlagen, jahre = tarif.bases(einheit.name, self._tag), self._tag.year - tag.year
        werte = _werte(tarif, einheit, grundlagen)
        heute = fortschreibung.fortgeschrieben(bestand, grundlagen, werte, jahre)
        beitrag = np.array(heute.monatsbeitrag)
        for darueber in range(1, jahre + 1):  # a year above the last age brings no step
            if (alte := bestand.angaben.geburtsjahr.to_numpy() <= self._tag.year - einheit.last_age - darueber).any():
                frueher = fortschreibung.fortgeschrieben(bestand[alte], grundlagen, werte, jahre - darueber)
                beitrag[alte] = frueher.monatsbeitrag
        spalten = {"monatsbeitrag": beitrag}
        if bestand.aufrueckend.any() and not einheit.risikobeitrag:
            erstmals = fortschreibung.aufrueckalter(bestand, jahre)
            spalten["eintrittsalter"] = np.where(bestand.aufrueckend, erstmals, bestand.zahl("eintrittsalter"))
        angaben = bestand.angaben.assign(**{name: bestand.serie(each) for name, each in spalten.items()})
        return Bestand(heute.ages, {**heute.columns, "monatsbeitrag": beitrag}, angaben)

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
        yield sentences(
            f"Die Beiträge haben den Stand vom {formats.date(tag)}.",
            f"Bis zum {formats.date(self._tag)} ändern sie sich planmäßig für {fuer_vertraege(formats, anzahl)}; "
            "gerechnet ist mit den fortgeschriebenen Beiträgen."
            if anzahl
            else f"Zwischen diesem Tag und dem {formats.date(self._tag)} ändert sich keiner planmäßig.",
        )
        if max((start for start in self.tarif.grundlagen if start <= tag), default=None) != grundlagen.start:
            yield Finding.warning("Vertragsdaten").worded(
                "Beiträge aus anderen Grundlagen",
                f"Am {formats.date(tag)} galten nicht die Rechnungsgrundlagen vom {formats.date(grundlagen.start)},",
                "mit denen die Beiträge bewertet sind. Die Anpassung dazwischen ist nicht eingerechnet.",
            )

    @cached_property
    def _unerklaerlich(self) -> pd.Series:
        """By age, the contracts with a reserve that nobody can have built. One begun in another unit is not judged."""
        grundlagen = self._bezugsgrundlagen()
        if grundlagen.risikobeitrag or any(not each.risikobeitrag for each in _davor(self.tarif, self.einheit)):
            return pd.Series(dtype=int)
        werte = _werte(self.tarif, self.einheit, grundlagen)
        return fortschreibung.unmoegliche_rueckstellung(self._planmaessig(), grundlagen, werte)

    def _zur_rueckstellung(self) -> Verdicts:
        nach_alter = self._unerklaerlich
        if anzahl := int(nach_alter.sum()):
            alter = self.formats.ranges(nach_alter.index[nach_alter > 0])
            yield Finding.warning("Vertragsdaten", anzahl, 0).worded(
                "Rückstellung nicht erklärbar",
                f"In {in_vertraegen(self.formats, anzahl)} im Alter {alter} folgt aus dem Beitrag",
                "eine höhere Rückstellung, als sich aus allen Tarifprämien bis dahin bilden ließe.",
                "Sie ist so gerechnet; richtig ist sie nur, wenn weitere Mittel den Beitrag gesenkt haben.",
                not stand(self.tarif)
                and "Stammt der Beitrag noch aus der Jugend, so fehlt den Verträgen ihr Stand (stand).",
            )


def _davor(tarif: Tariff, einheit: Unit) -> list[Unit]:
    """The units from which people grow into this one."""
    return [each for each in tarif.einheiten.values() if einheit.first_age - 1 in each.ages]


def _werte(tarif: Tariff, einheit: Unit, grundlagen: Bases) -> Rechenwerte:
    return Rechenwerte.aus(grundlagen, einheit.ages, kostensystem=bool(tarif.kosten_auf_eintrittspraemie))
