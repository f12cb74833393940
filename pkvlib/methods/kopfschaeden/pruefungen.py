"""The checks on derived Kopfschäden, each with its scope and its wording."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pkvlib.dav.mindestbestand import JAHRE, abweichende_jahre
from pkvlib.kvav.kopfschaeden import TRENDJAHRE, Ansatz
from pkvlib.kvav.profil import LANGE_FORTSETZUNG, SIGNIFIKANZ, Anpassung, Ausgleich
from pkvlib.kvav.schwangerschaft import was_fehlt
from pkvlib.methods.ausloesender_faktor.texte import OHNE_UMLAGE
from pkvlib.methods.mindestbestand.pruefungen import unpassend
from pkvlib.model import Duty, Finding, Tariff
from pkvlib.wording import Formats, Verdicts, sentences

if TYPE_CHECKING:
    from pkvlib.methods.kopfschaeden import Kopfschaeden

SICHERHEIT = Duty(
    "§ 2 Abs. 3 KVAV", "", "Sicherheit in den Kopfschäden", "Die Kopfschäden enthalten ausreichende Sicherheiten"
)
NACH_ALTER = Duty(
    "§ 6 Abs. 1 KVAV", "Satz 1", "Kopfschäden nach Alter", "Die beobachteten Kopfschäden sind nach dem Alter ermittelt"
)
AUSGLEICH = Duty(
    "§ 6 Abs. 3 KVAV",
    "Satz 1",
    "Frühere Jahre und Ausgleich",
    "Die Herleitung bezieht mehrere Jahre ein und verwendet ein Ausgleichsverfahren",
)
MUTTERSCHUTZ = Duty(
    "§ 6 Abs. 4 KVAV",
    "Satz 1 und 2",
    "Krankentagegeld im Mutterschutz",
    "Die Herleitung ermittelt den Mutterschutz gesondert und verteilt ihn gleichmäßig auf alle Alter",
)
NACH_GESCHLECHT = Duty(
    "§ 27 Abs. 3 KVAV",
    "Satz 1",
    "Kopfschäden nach Geschlecht",
    "In einem nach dem Geschlecht kalkulierten Tarif sind die Kopfschäden danach ermittelt",
)
UMLAGE = Duty(
    "§ 27 Abs. 3 KVAV",
    "Satz 2",
    "Umlage für Schwangerschaft und Mutterschaft",
    "Die Herleitung verteilt Schwangerschaft und Mutterschaft nach dem Bestand auf beide Geschlechter",
)
GLAETTUNG_DER_UMLAGE = Duty(
    "§ 27 Abs. 4 KVAV",
    "Satz 3",
    "Glättung der Umlage",
    "Die Glättung senkt den Schaden für Schwangerschaft und Mutterschaft nicht",
)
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


def einzelschaeden(rechnung: Kopfschaeden) -> Verdicts:
    """Warns if the single claims that give a blend its minimum sizes do not fit the statistics."""
    if rechnung.parameter.stuetzung != "mischung" or rechnung.parameter.mindestbestand:
        return
    summen = rechnung.beobachtet.groupby("jahr")[["bestand", "schaden"]].sum().tail(JAHRE)
    personen = 0 * summen.bestand if rechnung.tarif.tagegeld else summen.bestand  # units of benefit: compare totals
    if jahre := abweichende_jahre(rechnung.chapter.data("einzelschaeden"), personen, summen.schaden):
        yield Finding.warning("Stützung").worded(
            "Einzelschäden passen nicht zur Statistik",
            unpassend(rechnung.formats, jahre),
            "Das Gewicht der eigenen Erfahrung ist dann nicht verlässlich.",
        )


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
    if tarif.under_kvav and not ansatz.marge:
        angabe = "ist nicht angegeben" if ansatz.marge is None else "ist mit 0 angegeben"
        yield SICHERHEIT.unchecked(f"Eine Marge (Parameter sicherheitsmarge) {angabe}; es ist keine eingerechnet.")


def ohne_statistik(rechnung: Kopfschaeden, grund: str) -> Verdicts:
    """What a unit without insured owes."""
    if rechnung.tarif.under_kvav:
        yield from (pflicht.unchecked(grund) for pflicht in (SICHERHEIT, NACH_ALTER, AUSGLEICH))


def herleitung(rechnung: Kopfschaeden, ausgeglichen: Ausgleich) -> Verdicts:
    """§ 6(1) Satz 1 and (3) Satz 1 KVAV. A tariff that is new owes no earlier years, so their lack is no breach."""
    if not rechnung.tarif.under_kvav:
        return
    zeilen, ranges = rechnung.beobachtet[rechnung.beobachtet.bestand > 0], rechnung.formats.ranges
    yield NACH_ALTER.judged(True, f"Beobachtet ist das Alter {ranges(zeilen.alter.unique())}.")
    maengel = sentences(
        zeilen.jahr.nunique() < 2 and "Die Statistik umfasst nur ein Jahr.",
        ausgeglichen.freiheitsgrade >= zeilen.alter.nunique() > 1 and "Das Profil ist nicht ausgeglichen.",
    )
    if maengel:
        yield AUSGLEICH.doubtful(maengel)
    else:
        yield AUSGLEICH.judged(True, f"Das Profil ist aus den Jahren {ranges(zeilen.jahr.unique())} ausgeglichen.")


def geschlechter(rechnung: Kopfschaeden) -> Verdicts:
    """§ 27(3) Satz 1 KVAV, and a warning if a unisex tariff gets the Kopfschäden of one sex."""
    tarif, geschlecht = rechnung.tarif, rechnung.einheit.geschlecht
    if tarif.unisex and geschlecht:
        text = "Der Tarif ist als geschlechtsunabhängig angegeben, die Einheit umfasst aber nur ein Geschlecht."
        yield Finding.warning("Unisex").worded("Kopfschäden eines Geschlechts", text)
    elif tarif.under_kvav and geschlecht:
        yield NACH_GESCHLECHT.judged(True, "Die Einheit umfasst ein Geschlecht.")
    elif tarif.under_kvav and tarif.unisex is False:
        yield NACH_GESCHLECHT.unchecked("Die Einheit nennt kein Geschlecht (Schlüssel geschlecht).")


def mutterschaft(rechnung: Kopfschaeden) -> Verdicts:
    """§§ 6(4) and 27(3), (4) KVAV: costs are spread only as far as the statistik states them."""
    tarif, gelesen, money = rechnung.tarif, rechnung.gelesen, rechnung.formats.money
    if tarif.under_kvav and (tarif.art == "krankentagegeld" or rechnung.statistik.gleichmaessig.any()):
        if "mutterschutz" in gelesen:
            yield MUTTERSCHUTZ.judged(True, f"Verteilt sind {money(gelesen.mutterschutz.sum(), 0)}.")
        else:
            yield MUTTERSCHUTZ.unchecked(
                "Die Statistik hat keine Spalte mutterschutz; gesondert verteilt ist er nicht."
            )
    if not rechnung.teilt_schwangerschaft:
        return
    if fehlt := was_fehlt(gelesen, tarif):
        yield UMLAGE.unchecked(OHNE_UMLAGE[fehlt], "Die Leistungen bleiben bei dem Geschlecht, bei dem sie anfielen.")
        return
    yield UMLAGE.judged(True, f"Verteilt sind {money(rechnung.statistik.geteilt.sum(), 0)}.")
    if rechnung.parameter.schwangerschaftsalter:
        verteilung = rechnung.verteilungen()["Schwangerschaft"]
        nachher, vorher = round(verteilung.verteilter_schaden, 2), round(verteilung.schaden, 2)
        yield GLAETTUNG_DER_UMLAGE.judged(
            Finding.at_least(GLAETTUNG_DER_UMLAGE.rule, nachher, vorher - 0.01),  # less a cent, for rounding
            f"Aus {money(vorher, 0)} werden {money(nachher, 0)}.",
        )


def offene_pflichten(rechnung: Kopfschaeden) -> Iterator[Finding]:
    """The duties of this chapter that turn on judgement, or on facts which no input states."""
    if not rechnung.tarif.under_kvav:
        return
    if rechnung.parameter.sicherheitsmarge:
        yield SICHERHEIT.unchecked("Ob die angesetzte Marge ausreicht, beurteilt der Aktuar.")
    yield Duty(
        "§ 6 Abs. 1 KVAV",
        "Satz 2",
        "Beobachtungszeitraum",
        "Der Beobachtungszeitraum umfasst zwölf Monate und wechselt nur aus wichtigem Grund",
    ).unchecked("Die Statistik nennt nur das Jahr.")
    if rechnung.gestuetzt:
        yield Duty(
            "§ 6 Abs. 2 KVAV",
            "Satz 1 und 2",
            "Tafeln eines neuen Tarifs",
            "Die Tafeln eines neuen Tarifs sind belegt und seinen Leistungen angepasst",
        ).unchecked("Herkunft und Leistungen der Stütze sind nicht verglichen.")
    yield Duty(
        "§ 6 Abs. 3 KVAV",
        "Satz 2 und 3",
        "Stützung",
        "Bei zu kleinem Bestand sind Stütztarife verwendet, oder der Schadenbedarf ist statistisch geschätzt",
    ).unchecked("Ob Bestand und Stütze ausreichen, ist hier nicht beurteilt.")
    if rechnung.teilt_schwangerschaft:
        yield Duty(
            "§ 27 Abs. 4 KVAV",
            "Satz 1",
            "Rechnungsmäßige Teilkopfschäden",
            "Die Rechnungsgrundlagen setzen Schwangerschaft und Mutterschaft für beide Geschlechter gleich an",
        ).unchecked("Die Tarifdatei weist keine Teilkopfschäden aus.")
