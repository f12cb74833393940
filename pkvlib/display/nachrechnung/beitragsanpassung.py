"""Anlage 1 B KVAV in spreadsheet formulas, for one contract that the reader types in."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from pkvlib.display.nachrechnung.praemien import add_staffel
from pkvlib.display.nachrechnung.sheet import FACTOR, MONEY, RATE, WHOLE, Column, Sheet
from pkvlib.display.nachrechnung.terms import IF, ISNUMBER, MAX, MIN, ROUND, Term
from pkvlib.model import Bases

Line = tuple[Term, Term]  # N and f in V = N − f·B


@dataclass(frozen=True)
class _Contract:
    u: Term
    s: Term
    x: Term | None
    jahre: Term | None


def anpassungsblatt(
    alt: Bases,
    neu: Bases,
    beispiel: Mapping[str, Any],
    *,
    einmalkosten: pd.Series,
    limits: tuple[pd.Series, pd.Series],
    mittel_ab: tuple[int, int],
    jahre: float,
    kostensatz: tuple[pd.Series | None, pd.Series | None],
    jahresnachlass: tuple[pd.Series, pd.Series] | None = None,
) -> Sheet:
    """`beispiel` has the columns of one invented contract, as we calculate them; it is the sheet's first input.

    `mittel_ab` holds the two ages of § 150(3) VAG, `kostensatz` the old and new κ of § 8(4) Satz 4, and
    `jahresnachlass` the old and new relief of a Profilausgleich.
    """
    ours = {name: column[0] for name, column in beispiel.items()}
    ages = range(neu.ages[0], max(alt.endalter, neu.endalter, einmalkosten.index[-1]) + 1)
    s = Sheet(
        "Anpassung",
        "Anlage 1 Abschnitt B KVAV. Der vorgegebene Vertrag ist erfunden; für ihn gelten die Vergleichswerte.",
        ages,
    )
    s.section("Ein Vertrag dieser Einheit")
    u = s.value("Vertrag_alter", f"Alter u im Jahr {neu.start.year}", ours["alter"], WHOLE)
    b_alt = s.value("Vertrag_monatsbeitrag", "bisheriger Monatsbeitrag", ours["monatsbeitrag"], MONEY)
    contract = _Contract(
        MIN(u, int(einmalkosten.index[-1])),
        s.value("Vertrag_umfang", "Umfang s (nur im Tagegeld nicht 1)", ours["umfang"], "0.00"),
        None
        if kostensatz[1] is None
        else s.value("Vertrag_eintrittsalter", "Eintrittsalter x", ours["eintrittsalter"], WHOLE),
        s.value("Jahresanteil", "Jahresanteil der Interpolation", jahre, FACTOR) if jahre else None,
    )
    mittel = s.value("Vertrag_mittel", "eigene Mittel nach § 150 Abs. 3 VAG", 0, MONEY)
    vorher, _ = _lines(s, alt, contract, kostensatz[0], "alt")
    nachher, tarifpraemie = _lines(s, neu, contract, kostensatz[1], "neu")
    satz = s.at(s.given("Sanierungskosten", "Sanierungs-kosten α″", einmalkosten, FACTOR), contract.u)
    r = s.at(s.given("Limit_relativ", "Limit, relativ", limits[0], RATE), contract.u)
    m = s.at(s.given("Limit_absolut", "Limit, absolut", limits[1], MONEY), contract.u)

    s.section("Anpassung des Vertrags", compared=True)
    B_alt = s.value("Jahrespraemie_bisher", "bisherige Jahresprämie", 12 * b_alt, MONEY)
    if not neu.risikobeitrag:
        V = s.value("Rueckstellung", "angerechnete Rückstellung V", _reserve(vorher, B_alt), MONEY)
        alpha = s.value("Einmalkosten", "α″, wenn die Prämie steigt", IF(_premium(nachher, V) > B_alt, satz, 0), FACTOR)
        tarifpraemie = _least([(N - V - alpha * B_alt) / (f - alpha) for N, f in nachher])
    B = s.value("Jahrespraemie", "neue Jahresprämie B", tarifpraemie, MONEY, ours["jahrespraemie"])
    b = s.value("Beitrag_neu", "neuer Monatsbeitrag b", ROUND(B / 12, 2), MONEY, ours["monatsbeitrag_neu"])

    gezahlt, nachlass = _payment(s, contract, b_alt, jahresnachlass)

    def premium(payment: Term) -> Term:
        return payment if nachlass is None else ROUND(payment + nachlass, 2)

    V_neu = s.value("Rueckstellung_neu", "Rückstellung zu diesem Beitrag", _reserve(nachher, 12 * b), MONEY)
    preis = _reserve(nachher, 12 * MIN(b, premium(IF(u >= mittel_ab[1], 0, gezahlt)))) - V_neu
    verwendet = s.value(
        "Verwendete_mittel", "verwendete eigene Mittel", IF(u >= mittel_ab[0], MIN(mittel, preis), 0), MONEY
    )
    entlastet = ROUND(_premium(nachher, V_neu + verwendet) / 12, 2)
    b = s.value("Beitrag_entlastet", "entlasteter Monatsbeitrag", entlastet, MONEY, ours["monatsbeitrag_entlastet"])
    relativ = s.value(
        "Grenze_relativ", "nach dem relativen Limit", IF(ISNUMBER(r), premium(ROUND(gezahlt * (1 + r), 2)), b), MONEY
    )
    absolut = s.value(
        "Grenze_absolut", "nach dem absoluten Limit", IF(ISNUMBER(m), premium(ROUND(gezahlt + m, 2)), b), MONEY
    )
    limitiert = MIN(b, relativ, absolut)
    b_lim = s.value("Beitrag_limitiert", "limitierter Monatsbeitrag", limitiert, MONEY, ours["monatsbeitrag_limitiert"])
    kosten = _reserve(nachher, 12 * b_lim) - _reserve(nachher, 12 * b)
    s.value("Einmalbeitrag", "Einmalbeitrag der Limitierung", kosten, MONEY, ours["einmalbeitrag"])
    return s


def _payment(
    s: Sheet, v: _Contract, b_alt: Term, jahresnachlass: tuple[pd.Series, pd.Series] | None
) -> tuple[Term, Term | None]:
    """The old payment, on which funds and limits act, and the new relief if there is a Profilausgleich."""
    if jahresnachlass is None:
        return b_alt, None

    def relief(series: pd.Series, mark: str) -> Term:
        by_age = s.given(f"Jahresnachlass_{mark}", f"Nachlass je Jahr, {mark}", series.reindex(s.ages).ffill(), FACTOR)
        return s.value(f"Nachlass_{mark}", f"Nachlass je Monat, {mark}", ROUND(v.s * s.at(by_age, v.u) / 12, 2), MONEY)

    alt, neu = relief(jahresnachlass[0], "alt"), relief(jahresnachlass[1], "neu")
    return s.value("Zahlbeitrag_bisher", "bisheriger Zahlbeitrag", MAX(ROUND(b_alt - alt, 2), 0), MONEY), neu


def _lines(s: Sheet, g: Bases, v: _Contract, kostensatz: pd.Series | None, mark: str) -> tuple[list[Line], Term]:
    """A set of bases, the contract's line on it (two under § 8(4) Satz 4), and its premium of new business."""
    t = add_staffel(s, g, mark=mark)
    u = MIN(v.u, g.endalter) if g.endalter < s.ages[-1] else v.u

    def barwert(column: Column) -> Term:
        now = s.at(column, u)
        return now if v.jahre is None else now + v.jahre * (s.at(column, MIN(u + 1, g.endalter)) - now)

    a = s.value(f"Vertrag_a_{mark}", "Rentenbarwert a des Vertrags", barwert(t.a), FACTOR)
    A = s.value(f"Vertrag_leistungen_{mark}", "Leistungsbarwert A", barwert(t.A), MONEY)
    N = s.value(f"Vertrag_bedarf_{mark}", "s·N = s·(A + γ·a)", v.s * (A + s.at(t.gamma, u) * a), MONEY)
    f = s.value(f"Vertrag_f_{mark}", "f = a·(1 − Δ)", a * (1 - s.at(t.delta, u)), FACTOR)
    lines = [(N, f)]
    if kostensatz is not None and v.x is not None:
        kappa = s.given(f"Kostensatz_{mark}", f"Kostensatz κ, {mark}", kostensatz, RATE)
        kosten = s.value(f"Vertrag_kosten_{mark}", "κ·a", s.at(kappa, u) * a, FACTOR)
        B_x = s.value(
            f"Vertrag_eintritt_{mark}", "Tarifprämie zum Eintrittsalter", v.s * s.at(t.B, MAX(v.x, g.ages[0])), MONEY
        )
        lines.append((N + kosten * B_x, f + kosten))
    return lines, v.s * s.at(t.B, u)


def _least(terms: list[Term]) -> Term:
    return MIN(*terms) if len(terms) > 1 else terms[0]


def _reserve(lines: list[Line], B: Term) -> Term:
    return _least([N - f * B for N, f in lines])


def _premium(lines: list[Line], V: Term) -> Term:
    return _least([(N - V) / f for N, f in lines])
