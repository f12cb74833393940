"""The adjustment of premiums: § 11 and Anlage 1 B KVAV, §§ 146(2) and 149 VAG.

A function that returns columns is a formula for `Bestand.mit` or `Bestand.summen`.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from pkvlib._released import keep_released_names
from pkvlib.kvav import fortschreibung, praemien
from pkvlib.kvav.bestand import Bestand, Columns
from pkvlib.kvav.rechenwerte import Rechenwerte
from pkvlib.kvav.umstufung import Array
from pkvlib.model import Bases, Finding, InputError, cents
from pkvlib.model.bases import age_index

ENDE_DER_EINMALKOSTEN = 45  # § 11(2) Satz 4
MINDESTSENKUNG = 0.004  # § 11(2) Satz 2: a cut in interest of more than this may go in steps
ZINSSTUFE = 0.003  # § 11(2) Satz 2
KLASSEN = range(-100, 201)  # of the change in premium, in whole per cent
_HALF_CENT = 0.005 + 1e-9


def einmalkostensatz(sanierungskosten: float, g: Bases, alter: range) -> pd.Series:
    """α″ by age. A risk premium bears none."""
    index = age_index(alter)
    return pd.Series(sanierungskosten * (index < ENDE_DER_EINMALKOSTEN) * (not g.risikobeitrag), index, dtype=float)


def umgestellt(v: Bestand, b: Array, vorher: Rechenwerte, nachher: Rechenwerte) -> Array:
    """The monthly premium that has the same reserve on the values `nachher` as b has on the values `vorher`."""
    return praemien.monatsbeitrag(nachher.praemie(v, vorher.rueckstellung(v, 12 * b)))


def mit_bezugsbeitrag(
    bestand: Bestand, g: Bases, alt: Rechenwerte, vom_vorjahr: bool = False, jahre: int = 0
) -> Bestand:
    """Adds `bezugsbeitrag`, the monthly premium at age u without an adjustment, and `tariflich`: it brings no reserve.

    The premiums given are those of `jahre` years ago. Someone who has since moved up, or reached the next step of a
    risk premium, would pay the old premium of that unit or step. With `vom_vorjahr`, loadings that step are reset too.
    """
    if g.risikobeitrag:
        planmaessig = fortschreibung.fortgeschrieben(bestand, g, alt, jahre)
        return bestand.neben(tariflich=np.broadcast_to(True, len(bestand)), bezugsbeitrag=planmaessig.monatsbeitrag)
    umgestellte = fortschreibung.mit_zuschlagsstufen(bestand, alt, max(jahre, 1) if vom_vorjahr else 0)
    planmaessig = fortschreibung.mit_aufrueckenden(umgestellte, alt, jahre)
    return bestand.neben(tariflich=planmaessig.aufrueckend, bezugsbeitrag=planmaessig.monatsbeitrag)


def mitgebrachte_rueckstellung(bestand: Bestand, alt: Rechenwerte) -> Array:
    """V on the old bases, all of which is credited (§ 11(1)); 0 for those who pay the premium of new business."""
    V = alt.rueckstellung(bestand, 12 * bestand.bezugsbeitrag)
    return np.where(bestand.tariflich, 0.0, V) if bestand.tariflich.any() else V


def jahrespraemie(bestand: Bestand, V: Array, neu: Rechenwerte, einmalkosten: pd.Series) -> Array:
    """B by Anlage 1 B. Someone who pays a risk premium, or moves up from one, pays the premium of new business."""
    B = neu.praemie(bestand, V, 12 * bestand.bezugsbeitrag, bestand.je_vertrag(einmalkosten))
    return np.where(bestand.tariflich, neu.tarifpraemie(bestand), B) if bestand.tariflich.any() else B


def anpassung(v: Bestand, alt: Rechenwerte, neu: Rechenwerte, einmalkosten: pd.Series) -> Columns:
    """The two steps above and the monthly premium, in one."""
    B = jahrespraemie(v, mitgebrachte_rueckstellung(v, alt), neu, einmalkosten)
    return {"jahrespraemie": B, "monatsbeitrag_neu": praemien.monatsbeitrag(B)}


def mustervertrag(alter: range, alt: Rechenwerte) -> Bestand:
    """An invented contract, a quarter into the unit's ages, that pays the old premium of an earlier entry."""
    u, x = alter[len(alter) // 4], alter[len(alter) // 8]
    values = {"alter": u, "eintrittsalter": x, "monatsbeitrag": praemien.monatsbeitrag(alt.bruttopraemie[x])}
    values |= {"umfang": 1.0, "aufrueckend": False, "entlastungsmittel": 0.0}
    return Bestand(alter, {name: np.array([value]) for name, value in values.items()})


def eingerechnete_einmalkosten(v: Bestand, einmalkosten: pd.Series) -> Array:
    """α″·(B − Bᵃ) where the premium rises: what the adjustment takes from the reserve."""
    return v.je_vertrag(einmalkosten) * np.maximum(v.jahrespraemie - 12 * v.bezugsbeitrag, 0.0) * ~v.tariflich


def neuer_risikozuschlag(bestand: Bestand, beitrag: Array) -> Array:
    """A risk surcharge changes as `beitrag` does against the old premium, unless that was 0 (§ 155(3) Satz 3 VAG)."""
    faktor = np.divide(beitrag, bestand.monatsbeitrag, out=np.ones(len(bestand)), where=bestand.monatsbeitrag > 0)
    return cents(bestand.risikozuschlag * np.maximum(faktor, 0.0))


def gesetzlicher_zuschlag(v: Bestand) -> Columns:
    """§ 149 VAG, on the premium paid."""
    return {"zuschlag_149": praemien.zuschlag_149(np.maximum(v.monatsbeitrag_limitiert, 0.0), v.alter)}


def vergleich_mit_neugeschaeft(v: Bestand, neugeschaeft: Rechenwerte, einmalkosten: pd.Series) -> Columns:
    """Who would pay more than new business without the reserve (§ 146(2) Satz 2 VAG), and who does so with it."""
    B_u = neugeschaeft.tarifpraemie(v)
    ohne_rueckstellung = neugeschaeft.praemie(v, -eingerechnete_einmalkosten(v, einmalkosten))
    return {
        "ohne_rueckstellung": ohne_rueckstellung > B_u + 12 * _HALF_CENT,
        "mit_rueckstellung": v.jahrespraemie > B_u + 24 * _HALF_CENT,  # beyond what the old premium's rounding explains
    }


def geaendert(bestand: Bestand, alt: Rechenwerte) -> Columns:
    """Whose premium or relief is not what the old bases would give."""
    ohne_anpassung = bestand.bezugsbeitrag
    if bestand.tariflich.any():
        ohne_anpassung = np.where(bestand.tariflich, praemien.monatsbeitrag(alt.tarifpraemie(bestand)), ohne_anpassung)
    nachlass_alt, nachlass_neu = nachlaesse(bestand)
    return {
        "anzahl": (np.abs(bestand.monatsbeitrag_neu - ohne_anpassung) > _HALF_CENT) | (nachlass_alt != nachlass_neu)
    }


def nachlaesse(bestand: Bestand) -> tuple[Array | float, Array | float]:
    """The old and the new monthly relief under a Profilausgleich; 0 where the contracts have no such columns."""
    return bestand.columns.get("nachlass_alt", 0.0), bestand.columns.get("nachlass_neu", 0.0)


def hoechste_zinsstufen(senkung: float) -> int:
    """§ 11(2) Satz 2: ⌈cut / 0.3 points⌉ yearly steps for a cut of more than 0.4 points, else one.

    >>> [hoechste_zinsstufen(0.035 - zins) for zins in (0.031, 0.0305, 0.029, 0.026, 0.025)]
    [1, 2, 2, 3, 4]
    """
    return math.ceil(round(senkung / ZINSSTUFE, 9)) if round(senkung, 12) > MINDESTSENKUNG else 1


def pruefe_zinsstufen(zinsen: Sequence[float]) -> Finding:
    """`zinsen` runs from the old rate, through each step, to the last."""
    if any(later >= earlier for earlier, later in pairwise(zinsen)):
        raise InputError(
            f"With zinsstufen the interest must fall at every step, but it runs {', '.join(f'{i:g}' for i in zinsen)}. "
            "Give the first step as rechnungszins of the new bases, and only the later ones as zinsstufen."
        )
    return Finding.at_most("§ 11 Abs. 2 KVAV", len(zinsen) - 1, hoechste_zinsstufen(zinsen[0] - zinsen[-1]))


def zinsstufen(v: Bestand, stufen: Sequence[tuple[Rechenwerte, Rechenwerte]]) -> Columns:
    """The premium after each later step, from the values before and after it at the age then reached."""
    b, spalten = v.monatsbeitrag_limitiert, {}
    for n, (vorher, nachher) in enumerate(stufen, start=2):
        b = spalten[f"monatsbeitrag_stufe_{n}"] = umgestellt(v, b, vorher, nachher)
    return spalten


def verteilung(bestand: Bestand, spalte: str) -> pd.DataFrame:
    """The number of contracts by age and by the change in what they pay, rounded up to whole per cent.

    The half cent that rounding may add does not count, and the outer classes are open.
    """
    anzahl = np.zeros(len(bestand.ages) * len(KLASSEN), dtype=np.int64)
    for _, v in bestand.abschnitte():
        bisher, neu = v.bezugsbeitrag, v.columns[spalte]
        if "nachlass_neu" in v.columns:
            bisher, neu = cents(bisher - v.nachlass_alt), cents(neu - v.nachlass_neu)
        prozent = 100 * (neu - _HALF_CENT - bisher) / np.maximum(bisher, 0.01)
        klasse = np.ceil(np.where(neu == bisher, 0.0, prozent)).clip(KLASSEN[0], KLASSEN[-1])
        anzahl += np.bincount(v.position * len(KLASSEN) + (klasse.astype(np.intp) - KLASSEN[0]), minlength=len(anzahl))
    return pd.DataFrame(anzahl.reshape(-1, len(KLASSEN)), age_index(bestand.ages), pd.Index(KLASSEN, name="prozent"))


def quantil(verteilung: pd.DataFrame, anteil: float) -> pd.Series:
    """The quantile `anteil` of the change in premium, for each row of `verteilung` that has contracts."""
    bisher = verteilung[verteilung.any(axis=1)].cumsum(axis=1)
    return bisher.ge(anteil * bisher.iloc[:, -1], axis=0).idxmax(axis=1) / 100


keep_released_names(__name__)
