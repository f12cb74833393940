"""The checks on lapse and mortality tables, each with its scope and its wording."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.kvav.ausscheideordnung import Streuung
from pkvlib.methods.ausscheideordnung import texte
from pkvlib.model import Duty, Finding
from pkvlib.wording import Verdicts, sentences

if TYPE_CHECKING:
    from pkvlib.methods.ausscheideordnung import Ausscheideordnung

VORSICHT = {
    name: Duty(
        "§ 5 Abs. 1 KVAV",
        "",
        gegenstand,
        f"Die {tafel} ist für die beobachteten Alter insgesamt nachweislich vorsichtig, "
        "und in keiner Altersgruppe nachweislich zu hoch",
    )
    for name, gegenstand, tafel in (
        ("storno", "Hergeleitete Stornotafel", "hergeleitete Stornotafel"),
        ("storno_kalkuliert", "Kalkulierte Stornotafel", "kalkulierte Stornotafel"),
        ("tod", "Sterbetafel", "verglichene Sterbetafel"),
    )
}
ZULAESSIGE_ABGAENGE = Duty(
    "§ 5 Abs. 2 KVAV",
    "",
    "Zulässige Abgänge",
    "Im Basistarif und in der Pflegepflichtversicherung zählt die Herleitung nur Storni zur gesetzlichen Versicherung",
)
KALKULIERTE_ABGAENGE = Duty(
    "§ 5 Abs. 2 KVAV",
    "",
    "Kalkulierte Stornotafel",
    "Die kalkulierte Stornotafel liegt nicht nachweislich über den Abgängen zur gesetzlichen Versicherung",
)
_OHNE_TAFEL = {
    "storno_kalkuliert": "Die Rechnungsgrundlagen nennen keine Stornotafel.",
    "tod": "Weder der Parameter sterbetafel noch die Rechnungsgrundlagen nennen eine Sterbetafel.",
}


def ohne_abgaenge(rechnung: Ausscheideordnung, grund: str) -> Verdicts:
    """What a unit with reserves, but without rows, owes."""
    if rechnung.tarif.under_kvav:
        yield from (VORSICHT[name].unchecked(grund) for name in _OHNE_TAFEL)
    if rechnung.nur_gesetzlich:
        yield KALKULIERTE_ABGAENGE.unchecked(grund)


def intervalle(rechnung: Ausscheideordnung, streuung: dict[str, Streuung]) -> Verdicts:
    """Warns where the intervals may not hold their level, or not beyond the years observed."""
    listing = rechnung.formats.listing
    if arten := [texte.ARTEN[name] for name, each in streuung.items() if each.faktor is None]:
        yield Finding.warning("Intervalle").worded(
            "Streuung nicht schätzbar",
            f"Die Jahre und Abgänge reichen nicht, um die Streuung der {listing(arten)} verlässlich zu schätzen.",
            "Treten sie gehäuft auf, so können die Intervalle zu eng sein.",
        )
    if arten := [texte.ARTEN[name] for name, each in streuung.items() if each.stark]:
        yield Finding.warning("Intervalle").worded(
            "Stark gehäufte Abgänge",
            f"Die {listing(arten)} treten so gehäuft auf, dass auch die verbreiterten Intervalle zu eng sein können.",
        )
    if arten := [texte.ARTEN[name] for name, each in streuung.items() if each.jahre_verschieden]:
        yield Finding.warning("Intervalle").worded(
            "Jahre verschieden",
            f"Die Häufigkeit der {listing(arten)} ändert sich von Jahr zu Jahr stärker, als der Zufall erklärt.",
            "Die Intervalle gelten nur für das Mittel der beobachteten Jahre.",
        )


def vorsicht(rechnung: Ausscheideordnung, vergleiche: dict[str, pd.DataFrame]) -> Verdicts:
    """§ 5(1) KVAV: a table is prudent if its whole interval lies above 1 in total, and no group's bound below it."""
    for name, pflicht in VORSICHT.items():
        if name not in vergleiche:
            if rechnung.tarif.under_kvav:
                yield pflicht.unchecked(_OHNE_TAFEL[name])
            continue
        titel, quoten = texte.titel(rechnung, name), vergleiche[name]
        untergrenze, text = quoten.untergrenze.iloc[-1], _urteil(rechnung, quoten)
        if not rechnung.tarif.under_kvav:
            yield f"{titel}: {text}"
        elif untergrenze < 1:
            yield replace(pflicht, subject=titel).doubtful(text, value=untergrenze, limit=1)
        elif _zu_hoch(quoten):
            yield replace(pflicht, subject=titel).doubtful(text, value=quoten.obergrenze_simultan.min(), limit=1)
        else:
            yield replace(pflicht, subject=titel).judged(True, text)


def _zu_hoch(quoten: pd.DataFrame) -> list[int]:
    """The ages of the groups in which the table has more exits than chance can explain."""
    return texte.alter(quoten[quoten.obergrenze_simultan < 1])


def _urteil(rechnung: Ausscheideordnung, quoten: pd.DataFrame) -> str:
    formats, gesamt, gruppen = rechnung.formats, quoten.iloc[-1], quoten.iloc[:-1]
    if pd.isna(gesamt.quote):
        return "Sie lässt keine Abgänge erwarten."
    quote, von, bis = (formats.percent(each, 1) for each in gesamt[["quote", "untergrenze", "obergrenze"]])
    zu_hoch, knapp = _zu_hoch(quoten), texte.alter(gruppen[(gruppen.quote < 1) & (gruppen.obergrenze_simultan >= 1)])
    if gesamt.obergrenze < 1:
        insgesamt = "Die Tafel setzt zu viele Abgänge an."
    elif gesamt.untergrenze < 1:
        insgesamt = "Eine Sicherheit ist nicht nachweisbar."
    else:
        insgesamt = "" if zu_hoch else "Die Sicherheit reicht insgesamt über den Zufall hinaus."
    return sentences(
        f"Beobachtet sind {quote} der erwarteten Abgänge (Intervall {von} bis {bis}).",
        insgesamt,
        zu_hoch and f"Im Alter {formats.ranges(zu_hoch)} ist die Tafel nachweislich zu hoch.",
        knapp
        and gesamt.untergrenze >= 1
        and f"Im Alter {formats.ranges(knapp)} liegt die Quote unter 100 %; das kann Zufall sein.",
    )


def zulaessige_abgaenge(
    rechnung: Ausscheideordnung, auswahl: pd.DataFrame, beobachtung: pd.DataFrame, vergleiche: dict[str, pd.DataFrame]
) -> Verdicts:
    """§ 5(2) KVAV: in the Basistarif and in compulsory care, only exits to statutory insurance are lapses."""
    if rechnung.nur_gesetzlich is None and rechnung.tarif.art == "krankheitskosten":
        yield ZULAESSIGE_ABGAENGE.unchecked(
            "Die Tarifdatei sagt nicht, ob dies der Basistarif ist (Schlüssel basistarif). Alle Storni gehen ein."
        )
    if not rechnung.nur_gesetzlich:
        return
    if (quoten := vergleiche.get("storno_kalkuliert")) is None:
        yield KALKULIERTE_ABGAENGE.unchecked(_OHNE_TAFEL["storno_kalkuliert"])
    else:
        pflicht = replace(KALKULIERTE_ABGAENGE, subject=texte.titel(rechnung, "storno_kalkuliert"))
        grenze = quoten.obergrenze.iloc[-1]
        if grenze < 1 or _zu_hoch(quoten):
            grund = "Abgänge zur gesetzlichen Versicherung allein erklären sie nicht."
            wert = grenze if grenze < 1 else quoten.obergrenze_simultan.min()
            yield pflicht.doubtful(_urteil(rechnung, quoten), grund, value=wert, limit=1)
        else:
            yield pflicht.judged(True, "Sie ist mit den Abgängen zur gesetzlichen Versicherung vereinbar.")
    gezaehlt, alle = (rechnung.formats.number(each.storno.sum()) for each in (beobachtung, auswahl))
    yield ZULAESSIGE_ABGAENGE.judged(
        True,
        "In die hergeleitete Tafel gehen nur Abgänge zur gesetzlichen Kranken- und sozialen Pflegeversicherung",
        f"ein: {gezaehlt} von {alle} Storni.",
    )


def offene_pflichten(rechnung: Ausscheideordnung, beobachtung: pd.DataFrame) -> Iterator[Finding]:
    """What a comparison with the observed exits cannot show."""
    if not rechnung.tarif.under_kvav:
        return
    regel = VORSICHT["tod"].rule
    yield Duty(
        "§ 2 Abs. 3 KVAV", "", "Sicherheit in der Ausscheideordnung", "Die Tafeln enthalten ausreichende Sicherheiten"
    ).unchecked("Die Intervalle messen nur den Zufall, nicht künftige Änderungen.")
    yield Duty(regel, "", "Regelmäßige Überprüfung", "Die Ausscheideordnung wird regelmäßig überprüft").unchecked(
        "Frühere Überprüfungen sind nicht erfasst."
    )
    if rechnung.parameter.sterbetafel and rechnung.kalkulierte_sterbetafel is not None:
        yield Duty(regel, "", "Kalkulierte Sterbetafel", "Die kalkulierte Sterbetafel ist vorsichtig").unchecked(
            "Verglichen ist statt ihrer die des Parameters sterbetafel."
        )
    if ohne := set(rechnung.alter) - set(beobachtung.index[beobachtung.bestand > 0]):
        yield Duty(
            regel, "", "Alter ohne Beobachtung", "Die Tafeln sind auch in den übrigen Altern vorsichtig"
        ).unchecked(f"Im Alter {rechnung.formats.ranges(ohne)} fehlt die Beobachtung.")
