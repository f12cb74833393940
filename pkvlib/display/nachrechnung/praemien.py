"""Anlage 1 A KVAV in spreadsheet formulas."""

from dataclasses import dataclass

import pandas as pd

from pkvlib.display.nachrechnung.sheet import FACTOR, MONEY, PROBABILITY, RATE, WHOLE, Column, Sheet
from pkvlib.display.nachrechnung.terms import AND, IF, ROUND, Term
from pkvlib.model import Bases


@dataclass(frozen=True)
class Staffel:
    """The columns of one set of bases."""

    a: Column
    A: Column
    delta: Column
    gamma: Column
    zillmermonate: Column
    B: Column
    b: Column


def add_staffel(s: Sheet, g: Bases, ours: pd.DataFrame | None = None, mark: str = "") -> Staffel:
    """A set of bases as inputs, and its premiums by age. `mark` tells two sets apart."""

    def named(name: str, label: str | None = None) -> tuple[str, str]:
        return name + (mark and f"_{mark}"), (label or name) + (mark and f", {mark}")

    def our(name: str) -> pd.Series | None:
        return None if ours is None else ours[name]

    s.section(f"Rechnungsgrundlagen ab {g.start:%d.%m.%Y}")
    i = None if g.risikobeitrag else s.value(*named("Rechnungszins"), g.rechnungszins, RATE)
    G = s.value(*named("Grundkopfschaden"), g.grundkopfschaden, "#,##0.00##")
    sigma = s.value(*named("Sicherheitszuschlag"), g.sicherheitszuschlag, RATE)
    k = s.given(*named("Profil", "Profil, gehalten" if g.profilausgleich else "Profil k"), g.beitragsprofil, FACTOR)
    relativ = s.given(*named("Zuschlag_relativ", "relative Zuschläge"), g.zuschlag_relativ, RATE)
    gamma = s.given(*named("Zuschlag_absolut", "absolute Zuschläge γ"), g.zuschlag_absolut, MONEY)
    monate = s.given(*named("Zillmermonate"), g.zillmermonate, "0.00")
    places = None if i is None else g.rundung.barwerte
    if i is None:
        d = s.given(*named("Ausscheidefaktor", "Ausscheide-faktor d"), [0] * len(g.ages), WHOLE, role="key")
    else:
        q = s.given(*named("Sterbetafel", "Sterblichkeit q"), g.sterbetafel, PROBABILITY)
        w = s.given(*named("Stornotafel", "Storno w"), g.stornotafel, PROBABILITY)
        d = s.calculated(
            *named("Ausscheidefaktor", "Ausscheide-faktor d"),
            lambda n, _: ((1 - q[n] - w[n]) / (1 + i)).rounded(g.rundung.ausscheidefaktor),
            PROBABILITY,
        )

    def until_the_end(n: int, formula: Term) -> Term:
        """Another set of bases on this sheet may reach higher ages than this one."""
        return formula if n < len(g.ages) else Term("0", 0.0)

    def barwert(payment: Term | int, n: int, own: Column) -> Term:
        return until_the_end(n, (payment + d[n] * own[n + 1]).rounded(places))

    def bruttopraemie(n: int, _: Column) -> Term:
        return until_the_end(n, (P[n] + gamma[n]) / (1 - delta[n] - monate[n] / 12 / a[n]))

    delta = s.calculated(*named("Zuschlagssatz", "Zuschlagssatz Δ"), lambda n, _: sigma + relativ[n], RATE)
    a = s.calculated(
        *named("Rentenbarwert", "Rentenbarwert a"), lambda n, own: barwert(1, n, own), FACTOR, our("rentenbarwert")
    )
    je_G = s.calculated(*named("Profilbarwert", "A / G"), lambda n, own: barwert(k[n], n, own), FACTOR)
    A = s.calculated(
        *named("Leistungsbarwert", "Leistungs-barwert A"), lambda n, _: G * je_G[n], MONEY, our("leistungsbarwert")
    )
    P = s.calculated(*named("Nettopraemie", "Nettoprämie P"), lambda n, _: until_the_end(n, A[n] / a[n]), MONEY)
    B = s.calculated(*named("Bruttopraemie", "Bruttoprämie B"), bruttopraemie, MONEY, our("bruttopraemie"))
    b = s.calculated(
        *named("Monatsbeitrag", "Monatsbeitrag b"), lambda n, _: ROUND(B[n] / 12, 2), MONEY, our("monatsbeitrag")
    )
    return Staffel(a, A, delta, gamma, monate, B, b)


def praemienblatt(
    g: Bases, staffel: pd.DataFrame, V: pd.DataFrame, eintrittsalter: int, zuschlag: tuple[float, range]
) -> Sheet:
    """`staffel` and `V` are our premiums and reserves; `zuschlag` is the rate and the ages of § 149 VAG."""
    s = Sheet("Prämien", "Anlage 1 Abschnitt A KVAV. Die Vergleichswerte gelten für die vorgegebenen Eingaben.", g.ages)
    t = add_staffel(s, g, staffel)
    if staffel.zuschlag_149.any():
        satz, (von, *_, bis) = s.value("Zuschlag_149", "Zuschlag nach § 149 VAG", zuschlag[0], RATE), zuschlag[1]
        s.calculated(
            "Gesetzlicher_Zuschlag",
            "Zuschlag § 149 VAG",
            lambda n, _: IF(AND(s.alter[n] >= von, s.alter[n] <= bis), ROUND(satz * t.b[n], 2), 0),
            MONEY,
            staffel.zuschlag_149,
        )
    s.section("Ein Eintrittsalter", compared=True)
    x = s.value("Eintrittsalter", "Eintrittsalter x", eintrittsalter, WHOLE)
    b = s.value("Beitrag", "Monatsbeitrag b", s.at(t.b, x), MONEY, staffel.monatsbeitrag[eintrittsalter])
    if not g.risikobeitrag:
        Z = s.value(
            "Zillmerpraemie", "gezillmerte Nettoprämie Z", 12 * b * (1 - s.at(t.delta, x)) - s.at(t.gamma, x), MONEY
        )
        s.calculated(
            "Rueckstellung",
            "Rückstellung V",
            lambda n, _: IF(s.alter[n] >= x, t.A[n] - Z * t.a[n], ""),
            MONEY,
            V[eintrittsalter],
        )
    return s
