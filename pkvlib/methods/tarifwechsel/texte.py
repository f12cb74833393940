"""The quantities, sentences and worked example of the chapter on a change of tariff."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pkvlib.kvav import gleichartigkeit, praemien
from pkvlib.wording import Derivation, Formula, Headline, Quantity, sentences, tex
from pkvlib.wording.grundlagen import outside_kvav, per_benefit
from pkvlib.wording.quantities import BEDARF, BEITRAGSBARWERT, ERREICHTES_ALTER, MONATSBEITRAG, RUECKSTELLUNG
from pkvlib.wording.text import unit_title
from pkvlib.wording.vertraege import fuer_vertraege

if TYPE_CHECKING:
    from pkvlib.methods.tarifwechsel import Tarifwechsel, TarifwechselErgebnis

_EINTRITT_IM_BEISPIEL, _JAHRE_IM_BEISPIEL = 35, 20

GROESSEN = {
    "alter": ERREICHTES_ALTER,
    "beitragsbarwert_alt": BEITRAGSBARWERT.called(tex("f_u^a"), places=4),
    "bedarf_alt": BEDARF.called(tex("N_u^a")),
    "beitragsbarwert_neu": BEITRAGSBARWERT.called(tex("f_u"), places=4),
    "bedarf_neu": BEDARF.called(tex("N_u")),
    "monatsbeitrag_neuzugang": MONATSBEITRAG.called(tex("b_u")),
    "angerechnet": RUECKSTELLUNG.called(tex("R")),
    "gutschrift": Quantity("Gutschrift", "C", places=2),
}


def beitraege(rechnung: Tarifwechsel) -> dict[str, str]:
    """The amounts that the report compares, by their column."""
    if rechnung.mit_profilausgleich:
        beide = {"monatsbeitrag": "bisher", "monatsbeitrag_neu": "nach dem Wechsel"}
        return beide | {"zahlbeitrag": "Zahlbeitrag bisher", "zahlbeitrag_neu": "Zahlbeitrag danach"}
    ohne = {"monatsbeitrag_ohne_untergrenze": "ohne Untergrenze"} if rechnung.mit_untergrenze else {}
    vorher = {"monatsbeitrag": "bisher", "monatsbeitrag_neuzugang": "Neuzugang"}
    return vorher | ohne | {"monatsbeitrag_neu": "nach dem Wechsel"}


def zu_den_mittelwerten(rechnung: Tarifwechsel) -> str:
    return sentences(
        "Mittelwerte.",
        "Der Zahlbeitrag ist der Monatsbeitrag abzüglich des Nachlasses aus dem Profilausgleich."
        if rechnung.mit_profilausgleich
        else "Neuzugang ist der Beitrag im Zieltarif ohne jede Anrechnung.",
        "Das Archiv enthält jeden Vertrag.",
    )


def _verglichen(rechnung: Tarifwechsel) -> str:
    """The column that sentences are about: what the insured pays."""
    return "zahlbeitrag" if rechnung.mit_profilausgleich else "monatsbeitrag"


def kappung(rechnung: Tarifwechsel, ungekappt: pd.Series, gekappt: pd.Series) -> str:
    if not rechnung.parameter.hoechstens_neugeschaeft:
        return ""
    anzahl = fuer_vertraege(rechnung.formats, int((gekappt < ungekappt).sum()))
    return f"Beitrag und Abschlusskosten sind auf die des Neugeschäfts begrenzt; das betrifft {anzahl}."


def spalten_der_mittelwerte(rechnung: Tarifwechsel) -> list[str | tuple[str, Quantity]]:
    verglichen = [(name, MONATSBEITRAG.called(titel)) for name, titel in beitraege(rechnung).items()]
    return ["altersgruppe", "anzahl", "angerechnet", *verglichen, "gutschrift"]


def ziel(rechnung: Tarifwechsel) -> str:
    tag, tarif = rechnung.formats.date(rechnung.parameter.stichtag), rechnung.ziel.tarif
    einheit = unit_title(rechnung.ziel.einheit)
    return sentences(
        f"Der Wechsel führt zum {tag} in den Tarif {tarif.name} ({tarif.tarif}), Einheit {einheit}."
        if rechnung.parameter.zieltarif
        else f"Berechnet wird die Änderung des Tagegelds zum {tag}, innerhalb des Tarifs.",
        outside_kvav(rechnung.tarif),
    )


def zu_den_rechenwerten(rechnung: Tarifwechsel) -> str:
    alt, neu = (rechnung.formats.date(each.start) for each in (rechnung.grundlagen, rechnung.ziel.grundlagen))
    return sentences(
        f"Rechnungsgrundlagen vom {alt}, im Zieltarif vom {neu}. Das Archiv enthält alle Alter.",
        rechnung.tarif.tagegeld and "Die Beträge gelten je Leistungseinheit.",
    )


def kostensystem(rechnung: Tarifwechsel) -> str:
    """Names the tariffs that use § 8(4) Satz 4 KVAV, if any."""
    beide = (rechnung.tarif, rechnung.ziel.tarif)
    tarife = rechnung.formats.listing(dict.fromkeys(each.tarif for each in beide if each.kosten_auf_eintrittspraemie))
    return tarife and (
        f"In {tarife} fallen relative Kostenzuschläge nur auf die Prämie zum ursprünglichen Eintrittsalter an "
        "(§ 8 Abs. 4 Satz 4 KVAV); die Gleichungen ändern sich entsprechend."
    )


def teilstorno(rechnung: Tarifwechsel, storniert: pd.Series) -> str:
    formats, tarif = rechnung.formats, rechnung.ziel.tarif
    if rechnung.parameter.teilstorno or storniert.any():
        return sentences(
            f"Das Teilstorno betrifft {fuer_vertraege(formats, int(np.count_nonzero(storniert)))}.",
            storniert.any() and f"Es entfällt eine Rückstellung von {formats.money(storniert.sum())}.",
            storniert.any() and rechnung.zum_teilbestand(),
        )
    weniger_tagegeld = tarif.tagegeld and (rechnung.im_ziel.umfang < rechnung.bestand.umfang).any()
    if weniger_tagegeld or gleichartigkeit.entfallende_bereiche(rechnung.tarif, tarif):
        return "Ein Teilstorno wird nicht angesetzt; auch die Rückstellung des entfallenden Schutzes wird angerechnet."
    return ""


def herabsetzungspflicht(rechnung: Tarifwechsel) -> str:
    anzahl = int(rechnung.bestand.merkmal("herabsetzungspflicht").sum())
    return f"Die Pflicht zur Herabsetzung betrifft {fuer_vertraege(rechnung.formats, anzahl)}." if anzahl else ""


def wiederherstellung(rechnung: Tarifwechsel, fruehere_gutschrift: pd.Series) -> str:
    formats, summe = rechnung.formats, fruehere_gutschrift.sum()
    return sentences(
        rechnung.parameter.wiederherstellung
        and f"Das betrifft {fuer_vertraege(formats, int(rechnung.wiederhergestellt.sum()))}.",
        summe and f"Aus früheren Gutschriften werden {formats.money(summe)} angerechnet.",
        summe and rechnung.zum_teilbestand(),
    )


def rechenbeispiel(rechnung: Tarifwechsel) -> Derivation:
    """The method's own steps on an invented contract. Where the equations printed do not hold, there is none."""
    parameter, formats, rechenwerte = rechnung.parameter, rechnung.formats, rechnung.rechenwerte
    einfach = parameter.zieltarif and rechnung.mit_untergrenze and not (parameter.teilstorno or kostensystem(rechnung))
    if not einfach or parameter.hoechstens_neugeschaeft or len(rechenwerte) <= _JAHRE_IM_BEISPIEL:
        return
    x = min(rechenwerte.index[:-_JAHRE_IM_BEISPIEL], key=lambda alter: abs(alter - _EINTRITT_IM_BEISPIEL))
    u, bisher = x + _JAHRE_IM_BEISPIEL, praemien.praemienstaffel(rechnung.grundlagen).monatsbeitrag[x]
    beispiel, werte = rechnung.fuer_vertrag(u, x, bisher), rechenwerte.loc[u]
    if beispiel.unveraendert.any():
        return
    rueckstellung = beispiel.vorhandene_rueckstellung()
    voll = beispiel.beitrag_bei_voller_anrechnung(rueckstellung)
    beitrag = beispiel.neuer_beitrag(voll, beispiel.fruehere_gutschrift())
    steigt = rechnung.ziel.werte.praemie(beispiel.im_ziel, rueckstellung.to_numpy())[0] > 12 * bisher

    betraege = {"Na": werte.bedarf_alt, "N": werte.bedarf_neu, "Ba": 12 * bisher, "V": rueckstellung[0]}
    betraege |= {"bx": rechenwerte.monatsbeitrag_neuzugang[x], "bu": werte.monatsbeitrag_neuzugang}
    betraege |= {"b1": voll[0], "b": beitrag[0], "C": beispiel.gutschrift(beitrag, voll)[0]}
    zahlen = {name: ("({})" if wert < 0 else "{}").format(formats.number(wert, 2)) for name, wert in betraege.items()}
    zahlen |= {"fa": formats.exact(werte.beitragsbarwert_alt), "f": formats.exact(werte.beitragsbarwert_neu)}
    zahlen |= {"u": str(u), "k": formats.exact(parameter.abschlusskosten if steigt else 0)}
    yield sentences(
        f"Eine Person ist im Alter {x} eingetreten,",
        f"zahlt im Monat {formats.money(bisher)}{per_benefit(rechnung.tarif)} und wechselt im Alter {u}.",
    )
    yield Formula(r"V_{<u>} = <Na> - <fa> \cdot <Ba> = <V>", zahlen)
    yield Formula(r"b' = \frac{1}{12} \cdot \frac{<N> - <V> - <k> \cdot <Ba>}{<f> - <k>} = <b1>", zahlen)
    yield Formula(r"b = \max(<b1>;\ \min(<bx>;\ <bu>)) = <b>", zahlen)
    yield Formula(r"C = 12 \cdot <f> \cdot (<b> - <b1>) = <C>", zahlen)


def ergebnis(rechnung: Tarifwechsel, ergebnis: TarifwechselErgebnis, voll_angerechnet: pd.Series) -> str:
    formats, vertraege, kosten = rechnung.formats, ergebnis.vertraege, rechnung.parameter.abschlusskosten
    spalte = _verglichen(rechnung)
    bisher, neu = vertraege[spalte], vertraege[f"{spalte}_neu"]
    begrenzt = vertraege.monatsbeitrag_neu > vertraege.monatsbeitrag_ohne_untergrenze

    def fuer(betroffen: pd.Series) -> str:
        return fuer_vertraege(formats, betroffen.sum())

    anstieg = (
        (voll_angerechnet > rechnung.bestand.monatsbeitrag)
        & ~rechnung.wiederhergestellt
        & ~rechnung.bestand.aufrueckend
    ).any()
    mit_kosten = kosten and anstieg and not rechnung.ziel.grundlagen.risikobeitrag
    return sentences(
        f"Der mittlere {spalte.capitalize()} beträgt bisher {formats.money(bisher.mean())}",
        f"und nach dem Wechsel {formats.money(neu.mean())}.",
        f"Der {'Zahlbeitrag' if rechnung.mit_profilausgleich else 'Beitrag'}",
        f"sinkt für {fuer(neu < bisher)} und steigt für {fuer(neu > bisher)}.",
        mit_kosten and f"Als Abschlusskosten ist das {formats.exact(kosten)}-Fache eines Anstiegs eingerechnet.",
        rechnung.mit_untergrenze and f"Die Untergrenze greift für {fuer(begrenzt)}.",
        not rechnung.parameter.untergrenze and "Auf die Untergrenze wird verzichtet.",
        f"Für das Alter werden {formats.money(vertraege.gutschrift.sum())} gutgeschrieben."
        if vertraege.gutschrift.any()
        else "Es entsteht keine Gutschrift.",
        rechnung.zum_teilbestand(),
    )


def frueher_eintritt(rechnung: Tarifwechsel) -> str:
    """Says which entry age the floor takes for those who entered below the first age of either tariff."""
    erstes = max(rechnung.grundlagen.ages[0], rechnung.ziel.grundlagen.ages[0])
    if not (anzahl := rechnung.mit_untergrenze and int((rechnung.bestand.zahl("eintrittsalter") < erstes).sum())):
        return ""
    return f"Für {fuer_vertraege(rechnung.formats, anzahl)} mit früherem Eintritt gilt als Eintrittsalter {erstes}."


def hauptergebnisse(rechnung: Tarifwechsel, kennzahlen: Mapping[str, float]) -> Iterator[Headline]:
    spalte = _verglichen(rechnung)
    bisher, neu = (rechnung.formats.money(kennzahlen[f"mittlerer_{spalte}{wann}"]) for wann in ("", "_neu"))
    yield Headline(f"Mittlerer {spalte.capitalize()}", f"{neu} statt {bisher}")
    yield rechnung._summe("Gutschrift für das Alter", kennzahlen["gutschrift"])
