"""Refund systems compared (Riedel, sections 3.3 and 3.4), and the loading of § 8(1) Nr. 5 KVAV.

The first system is the one with which the others are compared.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from math import nan
from typing import Any

import pandas as pd

from pkvlib.kvav import praemien
from pkvlib.model import Bases, InputError
from pkvlib.studien.selbsttragung import (
    Modell,
    NoFixedPoint,
    Strategie,
    System,
    Variante,
    fixpunkt,
    jahreskosten,
    optimum,
)

HOECHSTE_MONATE = 12
HOEHE = (4 / 3, 2 / 3)  # section 3.4: the mean bills of high and low risks, over the portfolio's
HAEUFIGKEIT = (0.9, 0.7)  # and their probabilities of a bill, where the portfolio's is 0.8
_NACH_GESCHLECHT = {"w": 0.9, "m": 0.7, None: 0.8}  # footnote 24: the probability of a bill

Strategien = Mapping[str, Sequence[Strategie]]  # for each variant, those of all systems


def systeme(staffeln: Mapping[str, Sequence[float]], rueckstufung: Mapping[str, int] | None = None) -> list[System]:
    """The systems that the parameters `systeme` and `rueckstufung` describe, checked."""
    rueckstufung = rueckstufung or {}
    if not staffeln:
        raise InputError("systeme is empty. Name at least one scale, as {alt: [3]}.")
    for name, monate in staffeln.items():
        if not monate or max(monate) > HOECHSTE_MONATE:
            raise InputError(
                f"systeme.{name}: list the monthly premiums refunded after 1, 2, … years without a claim, "
                f"each from 0 to {HOECHSTE_MONATE}. A system without refunds is [0]."
            )
    for name, klassen in rueckstufung.items():
        if name not in staffeln:
            raise InputError(f"rueckstufung.{name} is no system. Choose from: {', '.join(staffeln)}.")
        if klassen < 1:
            raise InputError(f"rueckstufung.{name}: a claim costs at least 1 class. Leave it out if it costs all.")
    return [System(name, tuple(monate), rueckstufung.get(name)) for name, monate in staffeln.items()]


def wahrscheinlichkeit_der_studie(geschlecht: str | None) -> float:
    """Footnote 24: the probability of a bill for women ("w"), for men ("m"), or for both together (None)."""
    return _NACH_GESCHLECHT[geschlecht]


def varianten_der_studie(ungleichmaessig: float) -> dict[str, dict[str, float]]:
    """A to H of Tabelle 1. B, C, F and G take the probability given; the others that of both sexes together."""
    gleich = wahrscheinlichkeit_der_studie(None)
    paare = [(0.0, gleich), (0.0, ungleichmaessig), (0.03, ungleichmaessig), (0.03, gleich)]
    zeilen = [
        {"kopfschadensteigerung": g, "diskont": d, "schadenwahrscheinlichkeit": p} for g in (0, 0.01) for d, p in paare
    ]
    return dict(zip("ABCDEFGH", zeilen, strict=True))


def varianten(annahmen: Mapping[str, Mapping[str, Any]], beobachtet: float | None = None) -> list[Variante]:
    """The variants, checked. A missing probability of bills is `beobachtet`; a missing trend or discount is 0."""
    if not annahmen:
        raise InputError("varianten is empty. Name at least one, or leave the key out for the study's A to H.")
    result = []
    for name, werte in annahmen.items():
        p = werte.get("schadenwahrscheinlichkeit")
        if not (p := beobachtet if p is None else p):
            raise InputError(f"varianten.{name}: enter a schadenwahrscheinlichkeit above 0.")
        result.append(Variante(name, werte.get("kopfschadensteigerung") or 0.0, werte.get("diskont") or 0.0, p))
    return result


def gewaehlt(parameter: str, name: str | None, namen: Sequence[str], studie: str) -> str:
    """The variant that a parameter names; else the study's choice if there is one of that name, else the first."""
    if name is not None and name not in namen:
        raise InputError(f"{parameter}: '{name}' is no variant. Choose from: {', '.join(namen)}.")
    return name or (studie if studie in namen else namen[0])


def gleichwertiges_vielfaches(neu: Strategie, alt: Strategie) -> float | None:
    """The factor on the scale of `neu` that makes its burden that of `alt`, at an unchanged premium.

    None if no factor is enough that keeps the refund within a year's premium.
    """
    from scipy.optimize import brentq

    def mehr(faktor: float) -> float:
        system = replace(neu.system, monate=[faktor * r for r in neu.system.monate])
        return optimum(neu.modell, system, neu.praemie).belastung - alt.belastung

    if neu.belastung == alt.belastung:
        return 1.0
    if neu.belastung < alt.belastung:
        return 0.0 if mehr(0) <= 0 else float(brentq(mehr, 0, 1, xtol=1e-9))
    if not any(neu.system.monate) or mehr(hoechstens := HOECHSTE_MONATE / max(neu.system.monate)) > 0:
        return None
    return float(brentq(mehr, 1, hoechstens, xtol=1e-9))


def belastung(ohne: Strategien, mit: Strategien) -> pd.DataFrame:
    """Each system's premium and burden without and with anticipation, and against the first (Tabellen 1 and 2)."""
    zeilen = [
        {
            "variante": variante,
            "system": s.system.name,
            "praemie": s.praemie,
            "praemie_antizipiert": s_mit.praemie,
            "belastung": s.belastung,
            "belastung_antizipiert": s_mit.belastung,
            "mehrbelastung": s.belastung / ohne[variante][0].belastung - 1,
            "verdeckte_erhoehung": mit[variante][0].praemie / s_mit.praemie - 1,
            "vielfaches": gleichwertiges_vielfaches(s, ohne[variante][0]),
        }
        for variante in ohne
        for s, s_mit in zip(ohne[variante], mit[variante], strict=True)
    ]
    return pd.DataFrame(zeilen).astype({"vielfaches": float})


def risiken(p: float, hoehe: float | None = None, haeufigkeit: float | None = None) -> pd.DataFrame:
    """Section 3.4: high and low risks, each half of a portfolio whose probability of a bill is p.

    They lie `hoehe` above and below its mean bill, and `haeufigkeit` above and below p. By default these are the
    study's third and ten points; the latter narrows to 1 − p or p/2 where that is less.

    >>> risiken(0.7).schadenwahrscheinlichkeit.to_dict()
    {'hoch': 0.8, 'niedrig': 0.6}
    """
    if hoehe is not None and hoehe >= 1:
        raise InputError("spreizung_hoehe leaves the low risks no bills. Enter less than 100 %.")
    abstand = min(0.1, 1 - p, p / 2) if haeufigkeit is None else haeufigkeit
    hoch, niedrig = round(p + abstand, 12), round(p - abstand, 12)
    if hoch > 1 or niedrig <= 0:
        raise InputError(
            f"spreizung_haeufigkeit: {p:g} ± {abstand:g} must stay above 0 and at most 1. Lower it, or leave it out."
        )
    spalten = {
        "rechnungshoehe": HOEHE if hoehe is None else (1 + hoehe, 1 - hoehe),
        "schadenwahrscheinlichkeit": (hoch, niedrig),
    }
    return pd.DataFrame(spalten, pd.Index(["hoch", "niedrig"], name="gruppe"))


def differenzierung(
    modell: Modell,
    systeme: Iterable[System],
    hoehe: Sequence[float] = HOEHE,
    haeufigkeit: Sequence[float] = HAEUFIGKEIT,
) -> pd.DataFrame:
    """Tabellen 3 and 4: the burden of high over low risks, less 1, at the same net premium."""
    paare = {
        "hoehe": [replace(modell, m=faktor * modell.m) for faktor in hoehe],
        "haeufigkeit": [replace(modell, p=p) for p in haeufigkeit],
        "beide": [replace(modell, m=faktor * modell.m, p=p) for faktor, p in zip(hoehe, haeufigkeit, strict=True)],
    }
    zeilen = [
        (system.name, risiko, optimum(hoch, system).belastung / optimum(niedrig, system).belastung - 1)
        for system in systeme
        for risiko, (hoch, niedrig) in paare.items()
    ]
    return pd.DataFrame(zeilen, columns=["system", "risiko", "unterschied"])


def klassen(strategien: Iterable[Strategie]) -> pd.DataFrame:
    """The threshold and the share of each class, by age."""
    teile = {
        s.system.name: pd.DataFrame(
            {"selbsttragung": s.ST.ravel(), "anteil": s.anteil.ravel()},
            pd.MultiIndex.from_product([s.modell.alter, range(len(s.system.r))], names=["alter", "klasse"]),
        )
        for s in strategien
    }
    return pd.concat(teile, names=["system"])


def aufwand(strategien: Iterable[Strategie]) -> pd.DataFrame:
    """What a system costs the insurer for each insured and year, by age."""
    teile = {
        s.system.name: pd.DataFrame(
            {"rueckerstattung": s.rueckerstattung, "selbst_getragen": s.selbst_getragen},
            pd.Index(s.modell.alter, name="alter"),
        )
        for s in strategien
    }
    return pd.concat(teile, names=["system"]).assign(aufwand=lambda t: t.rueckerstattung - t.selbst_getragen)


def im_bestand(nach_alter: pd.DataFrame, modell: Modell) -> pd.DataFrame:
    """The mean over the ages of a portfolio with the same intake every year."""
    gewicht = modell.bestand[nach_alter.index.get_level_values("alter") - modell.alter[0]]
    andere = [name for name in nach_alter.index.names if name != "alter"]
    return nach_alter.mul(gewicht, axis=0).groupby(andere, sort=False).sum()


def eingerechnet(g: Bases, zuschlag: str, alter: int) -> float:
    """The part of `zuschlag_absolut` or `zuschlag_relativ` that the bases name as being for refunds."""
    teil = g.parts.get(zuschlag, {}).get("beitragsrueckerstattung")
    return 0.0 if teil is None else float(teil[alter])


def zuschlag(g: Bases, modell: Modell, system: System, mit_ersparnis: bool) -> float:
    """§ 8(1) Nr. 5 KVAV: the absolute yearly loading that pays for a scale, in place of one that the bases have.

    Refunds are months of the gross premium, which holds the loading itself. Bases without a Sicherheitszuschlag
    have no gross premium; then they are months of the net premium plus the loading. NaN if no loading is enough.
    """
    x = modell.alter[0]
    a, delta, gamma, alpha = 1.0, 0.0, 0.0, 0.0
    if g.has("sicherheitszuschlag"):
        a, alpha = praemien.rentenbarwert(g)[x], praemien.zillmersatz(g)[x]
        delta = praemien.zuschlagssatz(g)[x] - eingerechnet(g, "zuschlag_relativ", x)
        gamma = g.zuschlag_absolut[x] - eingerechnet(g, "zuschlag_absolut", x)

    def praemie(z: float) -> float:
        return praemien.bruttopraemie(modell.nettopraemie, a, delta, gamma + z, alpha)

    try:
        return jahreskosten(fixpunkt(modell, system, praemie, mit_ersparnis), mit_ersparnis)
    except NoFixedPoint:
        return nan


def zuschlaege(g: Bases, modelle: Sequence[Modell], systeme: Iterable[System]) -> pd.DataFrame:
    """The loading of each system for each model's entry age: with the bills borne set off, and without."""
    zeilen = [
        (system.name, modell.alter[0], zuschlag(g, modell, system, True), zuschlag(g, modell, system, False))
        for system in systeme
        for modell in modelle
    ]
    return pd.DataFrame(zeilen, columns=["system", "eintrittsalter", "zuschlag", "zuschlag_ohne_ersparnis"])
