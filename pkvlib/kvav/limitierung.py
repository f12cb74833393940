"""Relief from a rise in premium: a contract's own funds (§ 150(3) VAG), then the insurer's limits (§ 155(2) VAG)."""

from bisect import bisect_left
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from pkvlib._released import keep_released_names
from pkvlib.kvav import praemien
from pkvlib.kvav.beitragsanpassung import nachlaesse
from pkvlib.kvav.bestand import Bestand, Columns
from pkvlib.kvav.rechenwerte import Rechenwerte
from pkvlib.kvav.umstufung import Array
from pkvlib.model import InputError, Tariff, cents, round_half_up

ALTER_ENTLASTUNG = 65  # § 150(3) Satz 1 VAG
ALTER_SENKUNG = 80  # § 150(3) Satz 2 VAG
_GRID = 10_000  # a budget's factor is sought to four places


def _zielbeitrag(bestand: Bestand) -> Array:
    """The premium at which the payment does not rise; from 80, that at which nothing is paid."""
    nachlass_alt, nachlass_neu = nachlaesse(bestand)
    return np.where(bestand.alter >= ALTER_SENKUNG, 0.0, bestand.bezugsbeitrag - nachlass_alt) + nachlass_neu


def verwendete_mittel(bestand: Bestand, neu: Rechenwerte) -> Array:
    """From 65 the funds pay for the rise, as far as they reach. From 80 they lower the payment, at most to 0."""
    b = bestand.monatsbeitrag_neu
    ziel = np.minimum(b, _zielbeitrag(bestand))
    return np.minimum(bestand.entlastungsmittel, neu.preis(bestand, b, ziel)) * (bestand.alter >= ALTER_ENTLASTUNG)


def entlastet(bestand: Bestand, mittel: Array, neu: Rechenwerte) -> Array:
    """The monthly premium when the funds are added to the reserve."""
    V = neu.rueckstellung(bestand, 12 * bestand.monatsbeitrag_neu)
    return praemien.monatsbeitrag(neu.praemie(bestand, V + mittel))


def ungenutzte_mittel(bestand: Bestand) -> Columns:
    """Who is 65 or more and keeps funds, although the premium is above what they are to bring it to."""
    uebrig = bestand.entlastungsmittel - bestand.verwendete_mittel > 0.005
    zu_hoch = bestand.monatsbeitrag_entlastet > _zielbeitrag(bestand) + 0.0051
    return {"anzahl": uebrig & zu_hoch & (bestand.alter >= ALTER_ENTLASTUNG)}


@dataclass(frozen=True)
class Limits:
    """The most by which a monthly premium may rise, by age; NaN where there is no such limit."""

    relativ: pd.Series
    absolut: pd.Series

    def __bool__(self) -> bool:
        return bool(self.relativ.count() or self.absolut.count())

    def mal(self, faktor: float) -> Self:
        """Returns the limits times a factor, rounded as a report prints them, so that these give the premiums."""
        return type(self)(round_half_up(faktor * self.relativ, 4), cents(faktor * self.absolut))

    def hoechstbeitrag(self, v: Bestand) -> Array:
        """The highest monthly premium that the limits on the payment allow; NaN where there is none."""
        if "nachlass_neu" not in v.columns:
            return self._ueber(v, v.bezugsbeitrag)
        return cents(self._ueber(v, np.maximum(cents(v.bezugsbeitrag - v.nachlass_alt), 0)) + v.nachlass_neu)

    def _ueber(self, bestand: Bestand, bisher: Array) -> Array:
        relativ, absolut = bestand.je_vertrag(self.relativ), bestand.je_vertrag(self.absolut)
        return cents(np.fmin(bisher * (1 + relativ), bisher + absolut))


def limitiert(bestand: Bestand, limits: Limits) -> Array:
    """The least of the premium and its two limits."""
    return np.fmin(bestand.monatsbeitrag_entlastet, limits.hoechstbeitrag(bestand))


def limitierung(v: Bestand, neu: Rechenwerte, limits: Limits) -> Columns:
    """The limited premium, and the single premium that pays for the difference."""
    b = limitiert(v, limits)
    return {"monatsbeitrag_limitiert": b, "einmalbeitrag": neu.preis(v, v.monatsbeitrag_entlastet, b)}


def summen_der_entlastung(bestand: Bestand) -> Columns:
    """The columns that a report adds up by age, and whether a limit lowers the premium."""
    return {
        "monatsbeitrag_entlastet": bestand.monatsbeitrag_entlastet,
        "verwendete_mittel": bestand.verwendete_mittel,
        "anzahl_limitiert": bestand.monatsbeitrag_limitiert < bestand.monatsbeitrag_entlastet,
        "monatsbeitrag_limitiert": bestand.monatsbeitrag_limitiert,
        "einmalbeitrag": bestand.einmalbeitrag,
    }


def verlange_budget_je_einheit(tariff: Tariff, kapitel: str) -> None:
    """Refuses a budget that is given for the whole chapter, since each unit would spend all of it."""
    entry = tariff.berichte.get(kapitel)
    if len(tariff.einheiten) > 1 and entry and entry.parameters.get("limitierungsbudget") is not None:
        raise InputError(
            f"{tariff.path.name}, berichte.{kapitel}: each unit would spend the whole limitierungsbudget. "
            "Give each its share, as einheiten: {UNIT: {limitierungsbudget: AMOUNT}}."
        )


def kosten(bestand: Bestand, neu: Rechenwerte, limits: Limits) -> float:
    return float(sum(limitierung(v, neu, limits)["einmalbeitrag"].sum() for _, v in bestand.abschnitte()))


def limits_zum_budget(bestand: Bestand, neu: Rechenwerte, vorgabe: Limits, budget: float) -> Limits:
    """The lowest multiple of the limits given that the budget pays for; if none is given, one relative limit."""
    form = vorgabe or Limits(vorgabe.relativ.fillna(1.0), vorgabe.absolut)

    def bezahlbar(n: int) -> bool:
        return kosten(bestand, neu, form.mal(n / _GRID)) <= budget

    upper = next((n for n in (_GRID * 10**power for power in range(7)) if bezahlbar(n)), None)
    if upper is None:
        raise InputError(
            f"No multiple of the limits fits the budget of {budget:.2f}: a limit of 0, or a relative limit on a "
            "premium of 0, already costs more. Raise the budget, or change limit_relativ and limit_absolut."
        )
    return form.mal(bisect_left(range(upper), True, key=bezahlbar) / _GRID)


keep_released_names(__name__)
