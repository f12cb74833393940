"""The checks on derived Kopfschäden, each with its scope and its wording."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pkvlib.kvav.kopfschaeden import TRENDJAHRE, Ansatz
from pkvlib.kvav.profil import LANGE_FORTSETZUNG, SIGNIFIKANZ, Anpassung, Ausgleich
from pkvlib.model import Finding, Tariff
from pkvlib.wording import Formats, Verdicts, sentences

if TYPE_CHECKING:
    from pkvlib.methods.kopfschaeden import Kopfschaeden

_KLEINSTER_P_WERT = 0.001


def negatives_profil(rechnung: Kopfschaeden, glatt: Ausgleich) -> Verdicts:
    """Warns where smoothing gave a value below 0."""
    if glatt.negativ:
        alter = rechnung.formats.ranges(glatt.negativ)
        text = f"Im Alter {alter} ist es auf null angehoben; der Gesamtschaden bleibt erhalten."
        yield Finding.warning("Glättung", len(glatt.negativ), 0).worded("Negatives Profil", text)


def anpassungstest(rechnung: Kopfschaeden, anpassung: Anpassung) -> Verdicts:
    """States both tests of the fit, as a warning if either rejects the profile."""
    formats = rechnung.formats
    wechsel = formats.count(anpassung.vorzeichenwechsel, "Wechsel", "Wechseln")
    text = sentences(
        "Für den F-Test reichen die Daten nicht."
        if anpassung.p_streuung is None
        else f"Der F-Test ergibt {_p_wert(formats, anpassung.p_streuung)}.",
        f"Der Vorzeichentest ergibt bei {wechsel} {_p_wert(formats, anpassung.p_vorzeichen)}.",
        f"Zum Niveau von {formats.percent(SIGNIFIKANZ)} wird das Profil",
    )
    if anpassung.verworfen:
        yield Finding.warning("Anpassungstest").worded("Profil weicht von der Beobachtung ab", f"{text} verworfen.")
    else:
        yield f"{text} nicht verworfen."


def _p_wert(formats: Formats, wert: float) -> str:
    if wert >= _KLEINSTER_P_WERT:
        return f"den p-Wert {formats.number(wert, 3)}"
    return f"einen p-Wert unter {formats.number(_KLEINSTER_P_WERT, 3)}"


def altersabdeckung(rechnung: Kopfschaeden, ausgeglichen: Ausgleich) -> Verdicts:
    """Warns if the profile is merely continued over many ages, unless it has no support and `schlussalter` is given."""
    fortgesetzt = [alter for alter in rechnung.alter if alter not in ausgeglichen.alter]
    if len(fortgesetzt) > LANGE_FORTSETZUNG and (rechnung.gestuetzt or rechnung.parameter.schlussalter is None):
        text = f"Im Alter {rechnung.formats.ranges(fortgesetzt)} ist das Profil mangels Bestand nur fortgesetzt."
        befund = Finding.warning("Altersabdeckung", len(fortgesetzt), LANGE_FORTSETZUNG)
        yield befund.worded("Schwach besetzte Alter", text)


def trend_und_marge(tarif: Tariff, ansatz: Ansatz) -> Verdicts:
    """Says so if the Grundkopfschaden has no trend, or lacks the margin of § 2(3) KVAV."""
    if ansatz.kostentrend is None and not ansatz.gerade:
        zu_wenige = len(ansatz.jahre) < TRENDJAHRE
        grund = "Für eine Gerade sind es zu wenige Jahre" if zu_wenige else "Die Gerade fiele unter null"
        text = f"{grund}, und ein Kostentrend (Parameter kostentrend) ist nicht angegeben."
        yield Finding.warning("Fortschreibung").worded("Kein Trend eingerechnet", text)
    if tarif.under_kvav and ansatz.marge is None:
        text = "Eine Marge (Parameter sicherheitsmarge) ist nicht angegeben; es ist keine eingerechnet."
        yield Finding.of("§ 2 Abs. 3 KVAV", None).worded("Sicherheit in den Kopfschäden", text)
