"""The contracts as the chapter on inflation and premiums values them: by age, and without their entry ages."""

from dataclasses import replace
from functools import cached_property
from typing import TypeVar

import pandas as pd

from pkvlib.kvav.bestand import Bestand
from pkvlib.methods.rechnung import E
from pkvlib.methods.teuerung_praemie.parameter import TeuerungPraemieParameter
from pkvlib.methods.vertraege import Bestandsrechnung
from pkvlib.model import Tariff, Unit
from pkvlib.sav import praemie
from pkvlib.wording import Verdicts
from pkvlib.wording.vertraege import zum_umfang

P = TypeVar("P", bound=TeuerungPraemieParameter)


class BestandNachAlter(Bestandsrechnung[P, E]):
    """In an attained-age tariff the premiums paid enter no present value, so they are neither carried on nor judged."""

    def vertragsdaten(self) -> Verdicts:
        if self.parameter.lebensalterspraemie:
            yield from zum_umfang(self.tarif, self.vertraege)
            yield "Die Barwerte beruhen auf den Prämien des Lebensalterstarifs, nicht auf den gezahlten Beiträgen."
            return
        yield from super().vertragsdaten()
        if self.tarif.kosten_auf_eintrittspraemie:
            yield "Die relativen Zuschläge sind hier vom ganzen Beitrag abgezogen, nicht nur von der Eintrittsprämie."

    @cached_property
    def _nach_alter(self) -> pd.DataFrame:
        return praemie.bestand_nach_alter(self.vertraege, self.tarif, self.grundlagen)

    @cached_property
    def _praemienanteil(self) -> float:
        """The unit's share in the premiums of all units that build reserves."""
        summen = [(self.einheit.name, self.bestand.monatsbeitrag.sum())] + [
            (name, self._fortgeschrieben(self._lies(self.tarif, einheit), self.tarif, einheit).monatsbeitrag.sum())
            for name, einheit in self.tarif.einheiten.items()
            if einheit != self.einheit and not einheit.risikobeitrag
        ]
        if not summen[0][1]:
            return 0.0
        return praemie.praemienanteil(
            pd.DataFrame(summen, columns=["einheit", "monatsbeitrag"]), self.tarif, self.einheit
        )

    def _lies(self, tarif: Tariff, einheit: Unit) -> Bestand:
        zeilen = self.chapter.data("vertraege", tariff=tarif, unit=einheit.name, as_paid=True)
        return Bestand.aus(zeilen, _soweit_bekannt(tarif, zeilen), einheit)

    def _fortgeschrieben(self, bestand: Bestand, tarif: Tariff, einheit: Unit) -> Bestand:
        if self.parameter.lebensalterspraemie:
            return bestand
        return super()._fortgeschrieben(bestand, _soweit_bekannt(tarif, bestand.angaben), einheit)


def _soweit_bekannt(tarif: Tariff, vertraege: pd.DataFrame) -> Tariff:
    """Without entry ages, the tariff is taken to charge its loadings on the whole premium."""
    return tarif if "eintrittsalter" in vertraege else replace(tarif, kosten_auf_eintrittspraemie=None)
