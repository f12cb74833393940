"""The quantities, tables, sentences and worked example of the chapter on premium refunds."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.kvav.grenzen import frei_von_stueckkosten
from pkvlib.kvav.praemien import erhebt_zuschlag_149
from pkvlib.studien.beitragsrueckerstattung import eingerechnet, wahrscheinlichkeit_der_studie
from pkvlib.studien.selbsttragung import LETZTE_ERHOEHUNG, Modell, Strategie, System
from pkvlib.wording import Derivation, Formula, Headline, Quantity, sentences, tex
from pkvlib.wording.grundlagen import per_benefit

if TYPE_CHECKING:
    from pkvlib.methods.beitragsrueckerstattung import Beitragsrueckerstattung

_WECHSEL_IN_DER_UEBERSICHT = 3
_VERGLEICHE = ["verdeckte_erhoehung", "mehrbelastung", "vielfaches"]
_PRAEMIE = Quantity("Prämie", unit="€", places=2)
_BELASTUNG = Quantity("Belastung", unit="€", places=0)

ANTIZIPATION = {False: "ohne", True: "mit"}
GROESSEN = {
    "alter": Quantity("Alter", axis="Alter in Jahren"),
    "system": Quantity("System"),
    "variante": Quantity("Variante"),
    "kopfschadensteigerung": Quantity(f"Kopfschadensteigerung {tex('g')}", places="2%"),
    "diskont": Quantity(f"Diskont {tex('d')}", places="2%"),
    "schadenwahrscheinlichkeit": Quantity(f"Schadenwahrscheinlichkeit {tex('p')}", places="1%"),
    "selbsttragung": Quantity("Selbsttragung", unit="€", places=2, axis="€ je Jahr"),
    "praemie": _PRAEMIE,
    "praemie_antizipiert": _PRAEMIE,
    "belastung": _BELASTUNG,
    "belastung_antizipiert": _BELASTUNG,
    "verdeckte_erhoehung": Quantity("Verdeckte Erhöhung", places="+2%"),
    "mehrbelastung": Quantity("Mehrbelastung", places="+2%"),
    "vielfaches": Quantity("Vielfaches", places=3),
    "klasse": Quantity("Klasse"),
    "startklasse": Quantity("Startklasse"),
    "bonuswert": Quantity("Wert des Bonus", unit="€", places=2),
    "gruppe": Quantity("Risiko"),
    "rechnungshoehe": Quantity(f"Mittel der Rechnungen, als Anteil von {tex('m_x')}", places="1%"),
    "anteil": Quantity("Anteil der Versicherten", places="1%"),
    "ueber_klasse_0": Quantity("Über Klasse 0", places="1%"),
    "rueckerstattung": Quantity("Rückerstattung", unit="€", places=2),
    "selbst_getragen": Quantity("Selbst getragen", unit="€", places=2),
    "aufwand": Quantity("Aufwand", unit="€", places=2, axis="€ je Jahr"),
    "zuschlag": Quantity("Mit Abzug", unit="€", places=2),
    "zuschlag_ohne_ersparnis": Quantity("Ohne Abzug", unit="€", places=2),
    "hoehe": Quantity("Höhe", places="+2%"),
    "haeufigkeit": Quantity("Häufigkeit", places="+2%"),
    "beide": Quantity("Beides", places="+2%"),
    **{
        f"{name}_{wort}": _BELASTUNG.called(f"{stufe}\n{wort}")
        for name, stufe in {"q05": "5 %", "q50": "Median", "q95": "95 %"}.items()
        for wort in ANTIZIPATION.values()
    },
}


def zeilen_der_systeme(rechnung: Beitragsrueckerstattung) -> list[list[str]]:
    formats = rechnung.formats

    def nach_leistung(system: System) -> str:
        if system.rueckstufung and system.abstieg.any():
            return f"um {formats.count(system.rueckstufung, 'Klasse', 'Klassen')} zurück"
        return "zurück in Klasse 0"

    return [[each.name, "; ".join(map(formats.exact, each.monate)), nach_leistung(each)] for each in rechnung.systeme]


def klassenbild(rechnung: Beitragsrueckerstattung, system: System) -> tuple[list[str], dict[str, list[int]]]:
    """The boxes and the two kinds of arrow of a system's diagram (Abbildungen 1 and 2)."""
    kaesten = [f"Klasse {klasse}\n{rechnung.formats.exact(monate)} MB" for klasse, monate in enumerate(system.r)]
    return kaesten, {
        "keine Rechnung, oder bis ST selbst getragen": system.aufstieg.tolist(),
        "Rechnungen über ST eingereicht": system.abstieg.tolist(),
    }


def zu_den_betraegen(rechnung: Beitragsrueckerstattung) -> str:
    """In Tagegeld, the note under each table and figure with amounts; else empty."""
    return f"Die Beträge gelten{per_benefit(rechnung.tarif)}." if rechnung.tarif.tagegeld else ""


def mit_wahrscheinlichkeit_der_einheit(rechnung: Beitragsrueckerstattung) -> list[str]:
    """The variants that take the unit's p."""
    if (eigene := rechnung.parameter.varianten) is None:
        return list("BCFG")
    return [name for name, werte in eigene.items() if werte.get("schadenwahrscheinlichkeit") is None]


def zur_wahrscheinlichkeit(rechnung: Beitragsrueckerstattung) -> str:
    """Says where p comes from, in the variants that do not state it."""
    if not (namen := mit_wahrscheinlichkeit_der_einheit(rechnung)):
        return ""
    formats, parameter, geschlecht = rechnung.formats, rechnung.parameter, rechnung.einheit.geschlecht
    der_studie = parameter.varianten is None
    if parameter.schadenwahrscheinlichkeit:
        herkunft = "wie für diese Einheit angegeben"
    elif rechnung.mit_einzelschaeden and not der_studie:
        herkunft = "wie in den Einzelschäden beobachtet"
    else:
        wer = "Männer" if geschlecht == "m" else "Frauen" if geschlecht or der_studie else "beide Geschlechter zusammen"
        herkunft = f"der Wert der Studie für {wer} (Fußnote 24), nicht am Tarif beobachtet"
    return sentences(
        f"In {formats.listing(namen)} ist {tex('p')} = {formats.percent(rechnung.schadenwahrscheinlichkeit, 1)},",
        f"{herkunft}.",
        der_studie and "Die übrigen Varianten haben den Wert der Studie für beide Geschlechter zusammen.",
        der_studie
        and not (geschlecht or parameter.schadenwahrscheinlichkeit)
        and "Die Einheit umfasst auch Männer; für sie setzt die Studie "
        f"{formats.percent(wahrscheinlichkeit_der_studie('m'))} an (Parameter schadenwahrscheinlichkeit).",
    )


def einzelschaeden(rechnung: Beitragsrueckerstattung) -> str:
    """Describes the tariff's own claims, where the bills follow them."""
    if (beobachtet := rechnung.beobachtete_schadenwahrscheinlichkeit) is None:
        return ""
    formats, zeilen = rechnung.formats, rechnung.einzelschaeden
    return sentences(
        f"Die Höhe der Rechnungen folgt den Einzelschäden des Tarifs aus {formats.ranges(zeilen.jahr.unique())},",
        "bereinigt um das Altersprofil und das Niveau des Jahres.",
        f"Ihr Variationskoeffizient ist {formats.number(rechnung.relative_schaeden.std(), 2)};",
        "bei Exponentialverteilung wäre er 1.",
        f"Die Daten umfassen {formats.count(len(zeilen), 'Personenjahr', 'Personenjahre')},",
        f"davon {formats.percent(beobachtet, 1)} mit Leistung.",
        "Rechnungen, die schon bisher nicht eingereicht wurden, fehlen in diesen Daten.",
        rechnung.tarif.tagegeld and "Sie sind nicht auf die Leistungseinheit umgerechnet; das erhöht ihre Streuung.",
    )


def rechnungen_und_praemie(rechnung: Beitragsrueckerstattung, modell: Modell) -> str:
    if rechnung.kopfschadentreu:
        mittel, erwartet = "m_x = K_x (1+g)^n / p", "Erwartet wird also der Kopfschaden."
    else:
        mittel = "m_x = K_x (1+g)^n"
        erwartet = f"Wie in der Studie wird also nur das {tex('p')}-Fache des Kopfschadens erwartet."
    return sentences(
        not rechnung.mit_einzelschaeden and "Die Höhe der Rechnungen ist exponentialverteilt.",
        f"Fallen Rechnungen an, so ist ihr Mittel {tex(mittel)}.",
        erwartet,
        rechnung.grundlagen.profilausgleich
        and "Die Rechnungen folgen dem Profil des Tarifs, nur die Prämie dem konstant gehaltenen.",
        f"Bei Eintritt im Alter {modell.alter[0]}",
        f"beträgt die Nettoprämie {rechnung.formats.money(modell.nettopraemie)}{per_benefit(rechnung.tarif)}.",
        erhebt_zuschlag_149(rechnung.tarif) is False
        and rechnung.grundlagen.endalter > LETZTE_ERHOEHUNG
        and any(each.kopfschadensteigerung for each in rechnung.varianten)
        and f"Dass sie ab dem Alter {LETZTE_ERHOEHUNG} gleich bleibt, begründet die Studie mit dem gesetzlichen "
        "Zuschlag; dieser Tarif hat ihn nicht.",
    )


def schwellen(rechnung: Beitragsrueckerstattung, klassen: pd.DataFrame, system: System) -> dict[str, pd.Series]:
    """A system's thresholds by age. Classes that lead to the same classes have the same, and share a line."""
    je_klasse = klassen.selbsttragung[system.name].unstack()
    gruppen = groupby(je_klasse.columns, lambda klasse: (system.aufstieg[klasse], system.abstieg[klasse]))
    gleiche = [list(gruppe) for _, gruppe in gruppen]
    return {f"Klasse {rechnung.formats.listing(gruppe)}": je_klasse[gruppe[0]] for gruppe in gleiche}


def rechenbeispiel(rechnung: Beitragsrueckerstattung, strategie: Strategie) -> Derivation:
    """Equation (2) in the first year. Its value is shown also where it is negative, and the threshold therefore 0."""
    formats, schwelle = rechnung.formats, strategie.ST[0, 0]
    phi, (mit_leistung, leistungsfrei) = strategie.modell.phi[0], strategie.W[1, :2]
    yield sentences(
        f"Im System „{strategie.system.name}“ trägt die Person im ersten Jahr",
        f"Rechnungen bis {formats.money(schwelle)} selbst," if schwelle > 0 else "keine Rechnung selbst,",
        f"bei einer Rückerstattung von {formats.money(strategie.R[1, 1])}{per_benefit(rechnung.tarif)} im Folgejahr:",
    )
    betraege = {"W0": mit_leistung, "W1": leistungsfrei, "ST": phi * (mit_leistung - leistungsfrei)}
    zahlen = {name: formats.number(betrag, 2) for name, betrag in betraege.items()}
    zahlen |= {"x": str(strategie.modell.alter[0]), "phi": formats.number(phi, 6)}
    yield Formula(r"\mathrm{ST}_{<x>}(0) = <phi> \cdot (<W0> - <W1>) = <ST>", zahlen)


def im_vergleich(rechnung: Beitragsrueckerstattung, belastung: pd.DataFrame) -> pd.DataFrame:
    """Leaves out the first system's comparison with itself, and those columns altogether if there is no other."""
    andere = belastung.drop(index=rechnung.massstab, level="system")
    ohne_vergleich = belastung.drop(columns=_VERGLEICHE, errors="ignore")
    return ohne_vergleich if andere.empty else ohne_vergleich.assign(**andere.filter(_VERGLEICHE))


def zum_vielfachen(rechnung: Beitragsrueckerstattung, belastung: pd.DataFrame) -> str:
    return sentences(
        zu_den_betraegen(rechnung),
        belastung.vielfaches.hasnans
        and "Wo neben einer Mehrbelastung das Vielfache fehlt, genügt keines, "
        "das höchstens eine Jahresprämie erstattet.",
    )


def nach_startklasse(rechnung: Beitragsrueckerstattung, umstellung: pd.DataFrame) -> pd.DataFrame:
    """The main variant's rows, without the columns and cells that would hold nothing but 0."""
    zeilen = im_vergleich(rechnung, umstellung.loc[rechnung.hauptvariante])
    return zeilen if rechnung.uebergangsbonus else zeilen.drop(columns="bonuswert")


def zum_bonus(rechnung: Beitragsrueckerstattung) -> str:
    formats = rechnung.formats
    boni = [f"{formats.exact(monate)} im System „{name}“" for name, monate in rechnung.uebergangsbonus.items()]
    return sentences(
        f"Übergangsbonus {tex('b')} in Monatsbeiträgen: {formats.listing(boni)}." if boni else "Ohne Übergangsbonus.",
        zu_den_betraegen(rechnung),
        "Das Archiv enthält jede Variante.",
    )


def noetiger_zuschlag(rechnung: Beitragsrueckerstattung, zuschlag: pd.DataFrame) -> str:
    money, alter = rechnung.formats.money, rechnung.eintrittsalter
    erster = zuschlag.loc[(rechnung.massstab, alter)]
    bisher = eingerechnet(rechnung.grundlagen, "zuschlag_absolut", alter)
    ohne_149 = ", ohne den Zuschlag nach § 149 VAG" if erhebt_zuschlag_149(rechnung.tarif) else ""
    return sentences(
        f"Erstattet werden hier Monatsbeiträge der Bruttoprämie{ohne_149}."
        if rechnung.grundlagen.has("sicherheitszuschlag")
        else "Die Grundlagen nennen keinen Sicherheitszuschlag; erstattet wird deshalb aus Nettoprämie und Zuschlag.",
        not erster.hasnans
        and f"Das System „{rechnung.massstab}“ braucht bei Eintritt im Alter {alter} jährlich "
        f"{money(erster.zuschlag)}{per_benefit(rechnung.tarif)}, ohne Abzug {money(erster.zuschlag_ohne_ersparnis)}.",
        bisher > 0 and f"Als absoluter Zuschlag eingerechnet sind {money(bisher)}.",
        not frei_von_stueckkosten(rechnung.tarif, rechnung.einheit)
        and "Weil der Zuschlag nicht vom Alter abhängen darf (§ 8 Abs. 4 Satz 1 KVAV), "
        "ist er noch über die Eintrittsalter zu mitteln.",
    )


def zum_zuschlag(rechnung: Beitragsrueckerstattung, zuschlag: pd.DataFrame) -> str:
    return sentences(
        zu_den_betraegen(rechnung),
        zuschlag.isna().any(axis=None)
        and "Wo ein Strich steht, deckt kein Zuschlag genau die Rückerstattung, die er selbst auslöst.",
    )


def trennung(unterschiede: pd.DataFrame) -> str:
    """Names the systems that set high and low risks apart most and least, if they differ."""
    if unterschiede.beide.nunique() <= 1:
        return ""
    return sentences(
        f"Wirkt beides zusammen, so trennt das System „{unterschiede.beide.idxmax()}“ am stärksten",
        f"und das System „{unterschiede.beide.idxmin()}“ am schwächsten.",
    )


def quantile_je_jahrzehnt(rechnung: Beitragsrueckerstattung, quantile: pd.DataFrame) -> pd.DataFrame:
    """Every tenth year and the last, without and with anticipation side by side."""
    endalter = rechnung.grundlagen.endalter
    zeilen = quantile[quantile.index.isin([*range(rechnung.eintrittsalter, endalter, 10), endalter], level="alter")]
    seiten = [zeilen.xs(seite, level="antizipiert").add_suffix(f"_{wort}") for seite, wort in ANTIZIPATION.items()]
    return pd.concat(seiten, axis=1)


def wechsel(rechnung: Beitragsrueckerstattung, belastung: pd.DataFrame) -> Iterator[str]:
    """A paragraph on the change to each other system."""
    formats, haupt = rechnung.formats, rechnung.hauptvariante
    prozent = partial(formats.percent, places=2, sign=True)
    for system in rechnung.systeme[1:]:
        eigene = belastung.xs(system.name, level="system")
        faktor = eigene.vielfaches.dropna().get(haupt)
        yield sentences(
            f"Der Wechsel vom System „{rechnung.massstab}“ zum System „{system.name}“",
            f"wirkt wie eine Änderung der Prämie um {_spanne(eigene.verdeckte_erhoehung, prozent)}.",
            f"Ohne Antizipation ändert er die Belastung um {_spanne(eigene.mehrbelastung, prozent)}.",
            faktor is not None
            and f"Gleichwertig wäre in der Variante {haupt} das {formats.number(faktor, 3)}-Fache der Staffel.",
        )


def streuung(rechnung: Beitragsrueckerstattung, streubreite: pd.Series) -> str:
    return sentences(
        f"Im Alter {rechnung.grundlagen.endalter} liegen das 5-%- und das 95-%-Quantil der aufgelaufenen Belastung",
        f"um {_spanne(streubreite, partial(rechnung.formats.percent, places=1))} des Medians auseinander",
        f"(Variante {rechnung.simulationsvariante}, ohne Antizipation).",
    )


def hauptergebnisse(rechnung: Beitragsrueckerstattung, belastung: pd.DataFrame) -> Iterator[Headline]:
    prozent, andere = partial(rechnung.formats.percent, places=2, sign=True), rechnung.systeme[1:]
    for system in andere[:_WECHSEL_IN_DER_UEBERSICHT]:
        erhoehung = belastung.verdeckte_erhoehung.xs(system.name, level="system")
        yield Headline(f"Verdeckte Erhöhung, „{rechnung.massstab}“ zu „{system.name}“", _spanne(erhoehung, prozent))
    if not andere:
        praemien = _spanne(belastung.praemie_antizipiert, rechnung.formats.money)
        yield Headline("Prämie mit Antizipation", praemien + per_benefit(rechnung.tarif))


def _spanne(werte: pd.Series, schreibe: Callable[[float], str]) -> str:
    return " bis ".join(dict.fromkeys(map(schreibe, (werte.min(), werte.max()))))
