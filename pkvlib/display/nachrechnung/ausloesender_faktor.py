"""§§ 15 and 16 KVAV in spreadsheet formulas."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from pkvlib.display.nachrechnung.sheet import FACTOR, MONEY, PROBABILITY, RATE, Column, Sheet
from pkvlib.display.nachrechnung.terms import ABS, AVERAGE, IF, MAX, ROUND, SUMPRODUCT, Term
from pkvlib.model import Bases


def ausloeserblatt(
    g: Bases,
    bestand: pd.DataFrame,
    jahre: pd.DataFrame,
    G_t: pd.Series,
    kennzahlen: Mapping[str, Any],
    schwelle: float,
    sterblichkeit: tuple[pd.Series, pd.DataFrame, float] | None,
) -> Sheet:
    """The sheet that recalculates both factors.

    `bestand` has the profile and each year's insured; `sterblichkeit` is the new table, § 16's means and the threshold.
    Grundkopfschäden from a supporting tariff, and a factor from the care statistics, stand as inputs.
    """
    s = Sheet(
        "Auslöser",
        "§§ 15 und 16 sowie Anlage 2 KVAV. Die Vergleichswerte gelten für die vorgegebenen Eingaben.",
        bestand.index,
    )
    s.section(f"Rechnungsgrundlagen ab {g.start:%d.%m.%Y}")
    G = s.value("Grundkopfschaden", "Grundkopfschaden G", g.grundkopfschaden, "#,##0.00##")
    grenze = s.value("Schwelle", "Schwellenwert für die Leistungen", schwelle, RATE)
    k = s.given("Profil", "Profil k", bestand.profil, FACTOR)
    eigene = G_t.equals(jahre.grundkopfschaden)
    reihe = []
    for t, row in jahre.tail(3 if eigene else 1).iterrows():
        s.section(f"Beobachtungszeitraum {t}", compared=True)
        L = s.given(f"Bestand_{t}", f"Bestand {t}", bestand[t], MONEY)
        summe = s.value(f"Profilsumme_{t}", "Σ L·k", SUMPRODUCT(L.whole, k.whole), MONEY, row.profilsumme)
        if eigene:
            S = s.value(f"Schaden_{t}", "Schaden", row.schaden, MONEY)
            S -= s.value(f"Risikozuschlag_{t}", "Risikozuschläge", row.risikozuschlag, MONEY)
            S += s.value(f"Umlage_{t}", "Umlage nach § 27 KVAV", row.umlage, MONEY)
            c = s.value(f"Umrechnung_{t}", "Umrechnung c", row.umrechnung, FACTOR)
            reihe.append(
                s.value(f"Grundkopfschaden_{t}", "tatsächlicher Grundkopfschaden", c * S / summe, MONEY, G_t[t])
            )
    s.section("Versicherungsleistungen", compared=True)
    G0, G1, G2 = reihe or [
        s.value(f"Stuetze_{t}", f"Grundkopfschaden {t} aus der Stütze", v, MONEY) for t, v in G_t.tail(3).items()
    ]
    gerade = Term(str(n := int(jahre.index[-1] + 3 - G_t.index[-1])), n) / 2 * (G2 - G0) + (G0 + G1 + G2) / 3
    G_quer = s.value(
        "Extrapoliert", "extrapolierter Grundkopfschaden", gerade, MONEY, kennzahlen["extrapolierter_grundkopfschaden"]
    )
    s.value("Erforderlich", "erforderliche Leistungen", G_quer * summe, MONEY, kennzahlen["erforderliche_leistungen"])
    faktor = G_quer / G
    if kennzahlen["pflegestatistik"]:
        faktor = s.value(
            "Pflegestatistik", "größte Abweichung der Pflegestatistik", kennzahlen["faktor_leistungen"], FACTOR
        )
    _verdict(s, "leistungen", faktor, grenze, kennzahlen)
    if sterblichkeit:
        _mortality(s, g, G, k, *sterblichkeit, kennzahlen)
    return s


def _verdict(s: Sheet, kind: str, formula: Term, threshold: Term, kennzahlen: Mapping[str, Any]) -> None:
    faktor = s.value(f"Faktor_{kind}", "auslösender Faktor", formula, FACTOR, kennzahlen[f"faktor_{kind}"])
    if kennzahlen[f"angesprungen_{kind}"] is None:  # the factor does not decide
        return
    tripped = IF(ROUND(ABS(faktor - 1), 12) > threshold, "ja", "nein")
    s.value(f"Angesprungen_{kind}", "angesprungen", tripped, "", "ja" if kennzahlen[f"angesprungen_{kind}"] else "nein")


def _mortality(
    s: Sheet,
    g: Bases,
    G: Term,
    k: Column,
    tafel: pd.Series,
    bereiche: pd.DataFrame,
    schwelle: float,
    kennzahlen: Mapping[str, Any],
) -> None:
    s.section("Sterbewahrscheinlichkeiten", compared=True)
    i = s.value("Rechnungszins", "Rechnungszins", g.rechnungszins, RATE)
    grenze = s.value("Schwelle_sterblichkeit", "Schwellenwert", schwelle, RATE)

    def barwert(name: str, table: pd.Series) -> Column:
        q = s.given(f"Sterbetafel_{name}", f"Sterblichkeit q, {name}", table, PROBABILITY)
        return s.calculated(
            f"Barwert_{name}", f"Barwert A, {name}", lambda n, own: G * k[n] + (1 - q[n]) / (1 + i) * own[n + 1], MONEY
        )

    alt, neu = barwert("kalkuliert", g.sterbetafel), barwert("aktuell", tafel)
    quotient = s.calculated("Quotient", "Quotient", lambda n, _: IF(alt[n] > 0, neu[n] / alt[n], ""), FACTOR)
    mittel = [
        s.value(
            f"Mittel_ab_{von}",
            f"Mittel der Alter {von} bis {bis}",
            AVERAGE(quotient.between(von - g.ages[0], bis - g.ages[0])),
            FACTOR,
            ours,
        )
        for von, bis, ours in bereiche.itertuples(index=False)
    ]
    _verdict(s, "sterblichkeit", MAX(*mittel), grenze, kennzahlen)
