"""The quantities, sentences and worked example of the chapter on premiums."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.kvav import praemien, uebertragung
from pkvlib.wording import Derivation, Formats, Formula, Headline, Quantity, sentences, tex
from pkvlib.wording.grundlagen import per_benefit
from pkvlib.wording.quantities import ALTER, BRUTTOPRAEMIE, ERREICHTES_ALTER, MONATSBEITRAG, RUECKSTELLUNG
from pkvlib.wording.text import unit_title

if TYPE_CHECKING:
    from pkvlib.methods.praemien import Praemien

_JAHRE_IM_BEISPIEL = 20


def _abgerundet(formats: Formats, monate: float) -> str:
    return formats.number(int(100 * monate + 1e-9) / 100, 2)


GROESSEN = {
    "zuschlag_149": Quantity("Zuschlag\n§ 149 VAG", unit="€", places=2),
    "monatsbeitrag_mit_zuschlag": MONATSBEITRAG.called(f"{tex('b_x')} mit Zuschlag\nin €"),
    "zillmermonate": Quantity("Zillmermonate", places=2, axis="Monatsbeiträge"),
    "hoechste_zillmermonate": Quantity("höchstens zulässig", places=_abgerundet),
    "negative_jahre": Quantity("Jahre negativ"),
    "negative_jahre_gesamt": Quantity("mit Übertragungswert"),
    "zulaessige_jahre": Quantity("Jahre zulässig", places=1),
}

_FINANZIERUNG = {
    "eintrittsalter": ALTER,
    "barwert": Quantity("Barwert", "A_{x,x}^{U}", "€", 2),
    "bruttopraemie": BRUTTOPRAEMIE.called(f"{tex('B_x^{U}')} in €"),
    "monatsbeitrag": MONATSBEITRAG.called(f"{tex('b_x^{U}')} in €"),
    "monatsbeitrag_gesamt": MONATSBEITRAG.called(f"{tex('b_x + b_x^{U}')} in €"),
    "zuschlag_149_gesamt": GROESSEN["zuschlag_149"],
    "monatsbeitrag_gesamt_mit_zuschlag": MONATSBEITRAG.called("mit Zuschlag\nin €"),
}


def nach_alter_gestaffelt(staffel: pd.DataFrame) -> bool:
    """False where all ages pay the same, so that a sentence says all that a table would."""
    return bool(staffel.bruttopraemie.nunique() > 1 or staffel.zuschlag_149.any())


def spanne(rechnung: Praemien, staffel: pd.DataFrame) -> str:
    """The lowest and the highest premium."""
    formats, beitrag = rechnung.formats, staffel.monatsbeitrag
    anfang = f"Der Monatsbeitrag{per_benefit(rechnung.tarif)}"
    if not nach_alter_gestaffelt(staffel):
        alter = formats.ranges(beitrag.index)
        return f"{anfang} beträgt in den Altern {alter} einheitlich {formats.money(beitrag.iloc[0])}."
    return sentences(
        f"{anfang} reicht von {formats.money(beitrag.min())} im Eintrittsalter {beitrag.idxmin()}",
        f"bis {formats.money(beitrag.max())} im Eintrittsalter {beitrag.idxmax()}.",
    )


def vorbehalte(rechnung: Praemien) -> str:
    """What stands between these premiums and those that are paid."""
    tarif = rechnung.tarif
    mit_wert = tarif.under_kvav and rechnung.mit_rueckstellung and uebertragung.hat_uebertragungswert(tarif)
    gedeckelt = not tarif.swiss and (tarif.basistarif or tarif.notlagentarif or tarif.art == "pflegepflicht")
    return sentences(
        rechnung.finanziert and "Der Teil für den Übertragungswert kommt hinzu; er ist weiter unten berechnet.",
        mit_wert and not (rechnung.finanziert or tarif.basistarif) and "Ein Teil für den Übertragungswert fehlt darin.",
        gedeckelt and "Ein gesetzlicher Höchstbeitrag ist nicht berücksichtigt.",
    )


def zur_finanzierung(rechnung: Praemien, finanzierung: pd.DataFrame) -> str:
    """Where the cap comes from, and how large the part is."""
    formats, basis, teil = rechnung.formats, rechnung.basis, finanzierung.monatsbeitrag
    return sentences(
        f"Die Obergrenze folgt aus dem Tarif {basis.tarif.name} ({basis.tarif.tarif}),",
        f"Einheit {unit_title(basis.einheit)}, Grundlagen vom {formats.date(basis.grundlagen.start)}.",
        f"Am höchsten ist der Teil im Eintrittsalter {teil.idxmax()}: {formats.money(teil.max())} im Monat."
        if teil.any()
        else "Der Teil je Monat ist in jedem Eintrittsalter gerundet null.",
    )


def spalten_der_finanzierung(finanzierung: pd.DataFrame) -> dict[str, Quantity]:
    """A unit without the surcharge needs no columns for it."""
    zuschlag = finanzierung.zuschlag_149_gesamt.any()
    return {name: each for name, each in _FINANZIERUNG.items() if zuschlag or "zuschlag" not in name}


def spalten_der_staffel(rechnung: Praemien, staffel: pd.DataFrame) -> list[str]:
    """A risk premium needs no present values, and a unit without the surcharge no columns for it."""
    ohne = set() if rechnung.mit_rueckstellung else {"rentenbarwert", "leistungsbarwert"}
    ohne |= set() if staffel.zuschlag_149.any() else {"zuschlag_149", "monatsbeitrag_mit_zuschlag"}
    return ["alter", *(name for name in staffel if name not in ohne)]


def runde_eintrittsalter(rechnung: Praemien) -> list[int]:
    """The first entry age and the next five round ones."""
    alter = rechnung.eintrittsalter
    return [alter[0], *(each for each in alter[3:] if each % 10 == 0)][:6]


def auszug(rechnung: Praemien, verlauf: pd.DataFrame) -> pd.DataFrame:
    """The reserves of the round entry ages, at entry and at every fifth age."""
    auswahl = runde_eintrittsalter(rechnung)
    return verlauf.loc[(verlauf.index % 5 == 0) | verlauf.index.isin(auswahl), auswahl]


def spalten_der_rueckstellung(eintrittsalter: list[int]) -> dict[object, Quantity]:
    return {"alter": ERREICHTES_ALTER} | {each: RUECKSTELLUNG.called(tex(f"x = {each}")) for each in eintrittsalter}


def beispiel_praemie(rechnung: Praemien, barwerte: pd.DataFrame, staffel: pd.DataFrame) -> Derivation:
    """The premium at the example's entry age, with the values of the steps put into their equations."""
    formats, grundlagen, x = rechnung.formats, rechnung.grundlagen, rechnung.beispielalter
    zeile, zahlen = staffel.loc[x], _zahlen(rechnung, staffel)
    yield f"Eine Person tritt im Alter {x} ein."
    if rechnung.mit_rueckstellung and x < grundlagen.endalter:
        zahlen |= {
            "q": formats.exact(grundlagen.sterbetafel[x], 0, 8),
            "w": formats.exact(grundlagen.stornotafel[x]),
            "i": formats.exact(grundlagen.rechnungszins),
            "d": formats.exact(praemien.ausscheidefaktor(grundlagen)[x], 0, 8),
            "y": x + 1,
            "a1": formats.exact(barwerte.rentenbarwert[x + 1]),
            "A1": formats.number(barwerte.leistungsbarwert[x + 1], 2),
        }
        yield Formula(r"d_{<x>} = \frac{1 - <q> - <w>}{1 + <i>} = <d>", zahlen)
        yield Formula(r"a_{<x>} = 1 + d_{<x>} \cdot a_{<y>} = 1 + <d> \cdot <a1> = <a>", zahlen)
        yield Formula(r"A_{<x>} = K_{<x>} + d_{<x>} \cdot A_{<y>} = <K> + <d> \cdot <A1> = <A>", zahlen)
    if rechnung.mit_rueckstellung:
        yield Formula(r"P_{<x>} = \frac{<A>}{<a>} = <P>", zahlen)
        yield Formula(r"B_{<x>} = \frac{<P> + <gamma>}{1 - <delta> - <alpha> \,/\, <a>} = <B>", zahlen)
    else:
        yield Formula(r"B_{<x>} = \frac{<K> + <gamma>}{1 - <delta>} = <B>", zahlen)
    zuschlag, gesamt = formats.money(zeile.zuschlag_149), formats.money(zeile.monatsbeitrag_mit_zuschlag)
    yield sentences(
        "Ein Zwölftel davon ist der Monatsbeitrag",
        f"von {formats.money(zeile.monatsbeitrag)}{per_benefit(rechnung.tarif)}.",
        zeile.zuschlag_149 and f"Mit dem gesetzlichen Zuschlag von {zuschlag} sind es {gesamt}.",
    )


def beispiel_rueckstellung(
    rechnung: Praemien,
    barwerte: pd.DataFrame,
    staffel: pd.DataFrame,
    zillmerpraemie: pd.Series,
    rueckstellung: pd.DataFrame,
) -> Derivation:
    """The reserve of the same person twenty years later."""
    if not rechnung.mit_rueckstellung:
        return
    formats, x = rechnung.formats, rechnung.beispielalter
    u = min(x + _JAHRE_IM_BEISPIEL, rechnung.grundlagen.endalter)
    zahlen = _zahlen(rechnung, staffel) | {
        "u": u,
        "Au": formats.number(barwerte.leistungsbarwert[u], 2),
        "au": formats.exact(barwerte.rentenbarwert[u]),
        "Z": formats.exact(zillmerpraemie[x], 2, 4),
        "V": formats.number(rueckstellung.loc[u, x], 2),
    }
    yield f"Bis zum Alter {u} entsteht daraus eine Alterungsrückstellung von {formats.money(rueckstellung.loc[u, x])}:"
    yield Formula(r"Z_{<x>} = 12 \cdot <b> \cdot (1 - <delta>) - <gamma> = <Z>", zahlen)
    yield Formula(r"V_{<u>} = <Au> - <Z> \cdot <au> = <V>", zahlen)


def beispiel_finanzierung(rechnung: Praemien, staffel: pd.DataFrame, finanzierung: pd.DataFrame | None) -> Derivation:
    """The same person's part for the transfer value, and the whole premium."""
    if finanzierung is None:
        return
    formats, teil = rechnung.formats, finanzierung.loc[rechnung.beispielalter]
    zahlen = {"AU": formats.number(teil.barwert, 2), "BU": formats.number(teil.bruttopraemie, 2)}
    yield "Für den Übertragungswert kommt hinzu:"
    yield Formula(
        r"B_{<x>}^{U} = \frac{<AU>}{<a> \cdot (1 - <delta>) - <alpha>} = <BU>", _zahlen(rechnung, staffel) | zahlen
    )
    yield sentences(
        f"Das sind {formats.money(teil.monatsbeitrag)} im Monat.",
        f"Der ganze Monatsbeitrag beträgt {formats.money(teil.monatsbeitrag_gesamt)}.",
        teil.zuschlag_149_gesamt
        and f"Mit dem gesetzlichen Zuschlag darauf sind es {formats.money(teil.monatsbeitrag_gesamt_mit_zuschlag)}.",
    )


def _zahlen(rechnung: Praemien, staffel: pd.DataFrame) -> dict[str, object]:
    formats, grundlagen, x = rechnung.formats, rechnung.grundlagen, rechnung.beispielalter
    betraege = {"A": "leistungsbarwert", "P": "nettopraemie", "B": "bruttopraemie", "b": "monatsbeitrag"}
    return {
        **{symbol: formats.number(staffel.loc[x, name], 2) for symbol, name in betraege.items()},
        "x": x,
        "a": formats.exact(staffel.rentenbarwert[x]),
        "K": formats.number(grundlagen.grundkopfschaden * grundlagen.beitragsprofil[x], 2),
        "gamma": formats.exact(grundlagen.zuschlag_absolut[x], 2),
        "delta": formats.exact(praemien.zuschlagssatz(grundlagen)[x], 2),
        "alpha": formats.exact(praemien.zillmersatz(grundlagen)[x], 2),
    }


def hauptergebnisse(rechnung: Praemien, staffel: pd.DataFrame, finanzierung: pd.DataFrame | None) -> Iterator[Headline]:
    formats, alter = rechnung.formats, rechnung.beispielalter
    beitrag = f"{formats.money(staffel.monatsbeitrag[alter])} (Alter {alter})"
    yield Headline(f"Monatsbeitrag{per_benefit(rechnung.tarif)} im Rechenbeispiel", beitrag)
    if finanzierung is not None:
        gesamt = formats.money(finanzierung.monatsbeitrag_gesamt[alter])
        yield Headline("Mit dem Teil für den Übertragungswert", f"{gesamt} (Alter {alter})")
    yield Headline("Rechnungsgrundlagen ab", formats.date(rechnung.grundlagen.start))
    if rechnung.mit_rueckstellung:
        yield Headline("Rechnungszins", formats.percent(rechnung.grundlagen.rechnungszins))
