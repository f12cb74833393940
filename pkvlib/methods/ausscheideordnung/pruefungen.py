"""The checks on lapse and mortality tables, each with its scope and its wording."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.methods.ausscheideordnung import texte
from pkvlib.model import Finding
from pkvlib.wording import Verdicts, sentences

if TYPE_CHECKING:
    from pkvlib.methods.ausscheideordnung import Ausscheideordnung

_VORSICHT, _ABGAENGE = "§ 5 Abs. 1 KVAV", "§ 5 Abs. 2 KVAV"


def vorsicht(rechnung: Ausscheideordnung, vergleiche: dict[str, pd.DataFrame]) -> Verdicts:
    """§ 5(1) KVAV: a table is prudent if the whole interval of observed over expected exits lies above 1."""
    for name, quoten in vergleiche.items():
        yield _urteil(rechnung, name, quoten.iloc[-1])
    if "tod" not in vergleiche and rechnung.tarif.under_kvav:
        text = "Weder der Parameter sterbetafel noch die Rechnungsgrundlagen nennen eine Sterbetafel."
        yield Finding.of(_VORSICHT, None).worded("Sterbetafel", text)


def _urteil(rechnung: Ausscheideordnung, name: str, gesamt: pd.Series) -> Finding | str:
    titel = texte.titel(rechnung, name)
    if pd.isna(gesamt.quote):
        return f"{titel}: Sie lässt keine Abgänge erwarten."
    quote, von, bis = (rechnung.formats.percent(each, 1) for each in gesamt[["quote", "untergrenze", "obergrenze"]])
    zahlen = f"Beobachtet sind {quote} der erwarteten Abgänge (Intervall {von} bis {bis})."
    if gesamt.untergrenze >= 1:
        return f"{titel}: {zahlen} Die Sicherheit reicht insgesamt über den Zufall hinaus."
    zu_hoch = gesamt.obergrenze < 1
    text = sentences(
        zahlen, "Die Tafel setzt zu viele Abgänge an." if zu_hoch else "Eine Sicherheit ist nicht nachweisbar."
    )
    if zu_hoch and rechnung.nur_gesetzlich and name == "storno_kalkuliert":
        grund = "Abgänge zur gesetzlichen Versicherung allein erklären sie nicht."
        return Finding.warning(_ABGAENGE, gesamt.obergrenze, 1).worded(titel, text, grund)
    if rechnung.tarif.under_kvav:
        return Finding.warning(_VORSICHT, gesamt.untergrenze, 1).worded(titel, text)
    return f"{titel}: {text}"


def zulaessige_abgaenge(rechnung: Ausscheideordnung, auswahl: pd.DataFrame, beobachtung: pd.DataFrame) -> Verdicts:
    """§ 5(2) KVAV: in the Basistarif and in compulsory care, only exits to statutory insurance are lapses."""
    if rechnung.nur_gesetzlich:
        gezaehlt, alle = (rechnung.formats.number(each.storno.sum()) for each in (beobachtung, auswahl))
        yield Finding.of(_ABGAENGE, True).worded(
            "Zulässige Abgänge",
            "In die hergeleitete Tafel gehen nur Abgänge zur gesetzlichen Kranken- und sozialen Pflegeversicherung",
            f"ein: {gezaehlt} von {alle} Storni.",
        )
    elif rechnung.nur_gesetzlich is None and rechnung.tarif.art == "krankheitskosten":
        text = "Die Tarifdatei sagt nicht, ob dies der Basistarif ist (Schlüssel basistarif). Alle Storni gehen ein."
        yield Finding.of(_ABGAENGE, None).worded("Zulässige Abgänge", text)
