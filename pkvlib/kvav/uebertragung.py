"""§ 14 KVAV: the value that someone takes to another insurer.

`teile` are the cancelled contracts. The first Teil has one for each person, whose cover may have parts in further
tariffs; a function of all `teile` gives one value for each contract of the first.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from enum import IntEnum
from itertools import takewhile

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from pkvlib.kvav import altbestand, praemien
from pkvlib.kvav.bestand import Bestand, Columns, Mask
from pkvlib.kvav.praemien import PRAEMIENGRUNDLAGEN
from pkvlib.kvav.rechenwerte import vorhandene_rueckstellung
from pkvlib.kvav.umstufung import Array, im_alter
from pkvlib.model import Bases, InputError, Tariff

JAHRE_DER_VERTEILUNG = 5  # § 14(1) Satz 2

Faelle = NDArray[np.int64]  # a Fall for each contract


class Fall(IntEnum):
    NEUVERTRAG = 0  # § 14(1)
    IN_DEN_BASISTARIF = 1  # § 14(5) Satz 1, by paragraph 2
    ZUM_DRITTEN = 2  # § 14(5) Satz 2, by paragraph 1
    SEIT_DEM_WECHSEL = 3  # § 14(4)
    OHNE_WERT = 4  # § 14(4), never in a tariff with a transfer value
    PFLEGEPFLICHT = 5  # § 14(6)


def hat_uebertragungswert(tarif: Tariff) -> bool | None:
    """Whether a tariff builds a transfer value; None if that turns on `substitutiv`, and it is not stated.

    Substitutive Krankheitskosten do (§ 146(1) Nr. 5 VAG) unless their term is fixed (§ 204(4) VVG), and so does
    compulsory care (§ 148 Satz 2 VAG). The reserve of someone in the Notlagentarif is that of the resting contract.
    """
    if tarif.art == "pflegepflicht" and not tarif.swiss:
        return True
    if tarif.swiss or tarif.art != "krankheitskosten" or tarif.befristet or tarif.notlagentarif:
        return False
    if tarif.substitutiv is None and (tarif.basistarif or tarif.gkv_ergaenzung):
        return bool(tarif.basistarif)
    return tarif.substitutiv


def faelle(bestand: Bestand, tarif: Tariff, stichtag: date, in_basistarif: bool) -> Faelle:
    """The case of § 14 that each contract falls under."""
    if tarif.art == "pflegepflicht":
        return np.full(len(bestand), Fall.PFLEGEPFLICHT)
    alt, gewechselt = altbestand.altvertrag(bestand), altbestand.gewechselt(bestand, tarif, stichtag)
    if tarif.basistarif:
        zweiter_vertrag = gewechselt & ~bestand.merkmal("dritter_versicherer")
        frei = in_basistarif & ~altbestand.in_den_ersten_monaten(bestand, stichtag)
        regeln = {Fall.ZUM_DRITTEN: zweiter_vertrag & frei, Fall.SEIT_DEM_WECHSEL: zweiter_vertrag}
    else:
        regeln = {
            Fall.IN_DEN_BASISTARIF: alt & in_basistarif & altbestand.darf_in_basistarif(bestand, stichtag),
            Fall.SEIT_DEM_WECHSEL: alt & gewechselt,
            Fall.OHNE_WERT: alt,
        }
    return np.select(list(regeln.values()), list(regeln), Fall.NEUVERTRAG)


def nach_absatz_1(fall: Faelle) -> Mask:
    """Whether a contract's value is calculated by § 14(1)."""
    return (fall == Fall.NEUVERTRAG) | (fall == Fall.ZUM_DRITTEN)


@dataclass(frozen=True, eq=False)
class Teil:
    """The cancelled contracts of one unit of one tariff."""

    tarif: Tariff
    einheit: str
    grundlagen: Bases
    bestand: Bestand
    zeile: NDArray[np.intp]  # for each contract, the position of its person's contract in the first Teil

    def eintrittsalter(self, gebraucht: Mask) -> NDArray[np.int64]:
        """The original entry ages, none below the first age of the bases. Where not `gebraucht`, the present age."""
        bestand = self.bestand
        alter = np.where(gebraucht, bestand.zahl("eintrittsalter"), bestand.alter)
        ergaenzt = Bestand(bestand.ages, bestand.columns, bestand.angaben.assign(eintrittsalter=alter))
        return ergaenzt.urspruengliches_eintrittsalter(self.grundlagen.ages[0])

    def mit_rueckstellung(self) -> Mask:
        """Whether a contract has built a reserve: not on a risk premium, nor in the year in which it leaves one."""
        aufrueckend = self.bestand.columns.get("aufrueckend", np.zeros(len(self.bestand), bool))
        return ~aufrueckend & (not self.grundlagen.risikobeitrag)

    def auswahl(self, personen: Mask | None) -> Mask:
        """The contracts with a reserve, of the persons marked in the first Teil, or else of all."""
        return self.mit_rueckstellung() & (True if personen is None else personen[self.zeile])


def weiterer_teil(erster: Teil, tarif: Tariff, einheit: str, grundlagen: Bases, bestand: Bestand) -> Teil:
    """Those contracts of a further tariff whose `person` also has one in the first Teil."""
    eigene, anzahl = erster.bestand.angaben, len(erster.bestand)
    for name, angaben in ((erster.tarif.tarif, eigene), (tarif.tarif, bestand.angaben)):
        if "person" not in angaben:
            raise InputError(f"weitere_tarife needs the column person. Add it to the vertraege of {name}.")
    nummern = pd.factorize(pd.concat([eigene.person, bestand.angaben.person]))[0]  # in the order of first appearance
    doppelt = np.bincount(nummern[:anzahl])[nummern[:anzahl]] > 1
    grund = f"the person has several rows in {erster.tarif.tarif}. Keep one for each person."
    erster.bestand.verweigere(doppelt, grund)
    bekannt = nummern[anzahl:] < anzahl
    gekuendigt, zeile = bestand[bekannt], nummern[anzahl:][bekannt]
    anders = gekuendigt.angaben.geburtsjahr.to_numpy() != eigene.geburtsjahr.to_numpy()[zeile]
    grund = f"the person's geburtsjahr differs in {tarif.tarif} and {erster.tarif.tarif}. Correct one."
    gekuendigt.verweigere(anders, grund)
    return Teil(tarif, einheit, grundlagen, gekuendigt, zeile)


def je_person(teile: Sequence[Teil], wert: Callable[[Teil], Array]) -> Array:
    """Adds up `wert` over each person's tariffs."""
    summe = np.zeros(len(teile[0].bestand))
    for teil in teile:
        if len(teil.bestand):
            summe += np.bincount(teil.zeile, wert(teil), len(summe))
    return summe


def rueckstellung_bei_kuendigung(teil: Teil) -> Array:
    """Each contract's V_u. Past the last age of the bases it is 0, as in the balance sheet."""
    vorhanden = vorhandene_rueckstellung(teil.bestand, teil.tarif, teil.grundlagen)
    return np.where(teil.mit_rueckstellung() & (teil.bestand.alter <= teil.grundlagen.endalter), vorhanden, 0.0)


def zuschlagsrueckstellung(teil: Teil) -> Array:
    """§ 14(1) Satz 1 Nr. 1: each contract's reserve from the surcharge of § 149 VAG."""
    return teil.bestand.zahl("zuschlagsrueckstellung", 0.0)


def unverteilt(dauer: ArrayLike) -> Array:
    """The share of the acquisition costs not yet charged if they are spread evenly over five years.

    >>> unverteilt([0, 1, 5, 9]).tolist()
    [1.0, 0.8, 0.0, 0.0]
    """
    return np.maximum(0, 1 - np.asarray(dauer) / JAHRE_DER_VERTEILUNG)


def unverteilte_kosten(grundlagen: Bases, x: ArrayLike, u: ArrayLike, b: Array | float) -> Array:
    """§ 14(1) Satz 2: the acquisition costs not yet charged at age u to someone who entered at x and pays b."""
    return im_alter(grundlagen.zillmermonate, x) * b * unverteilt(np.subtract(u, x))


def _bisherige_grundlagen(teil: Teil) -> list[Bases]:
    """The unit's sets of bases up to that in force, the oldest first, as far back as each suffices for a premium."""
    tage = sorted((start for start in teil.tarif.grundlagen if start < teil.grundlagen.start), reverse=True)
    fruehere = (teil.tarif.bases(teil.einheit, tag) for tag in tage)
    return [teil.grundlagen, *takewhile(lambda each: all(map(each.has, PRAEMIENGRUNDLAGEN)), fruehere)][::-1]


def _in_der_verteilung(teil: Teil, personen: Mask | None) -> pd.DataFrame:
    """The contracts in their first five years, by position: the entry age x, and `satz`, the set of bases at entry.

    That counts `_bisherige_grundlagen` from 0, and is −1 before the first. The day of entry is the one nearest to
    `beginn` in the year of the entry age, or else 1 January.
    """
    saetze, betroffen = _bisherige_grundlagen(teil), teil.auswahl(personen)
    if not any(each.zillmermonate.any() for each in saetze):
        return pd.DataFrame({"x": [], "satz": []}, dtype=int)
    x, angaben = teil.eintrittsalter(betroffen), teil.bestand.angaben
    zeilen = np.flatnonzero(betroffen & (teil.bestand.alter - x < JAHRE_DER_VERTEILUNG))
    jahr = np.datetime64("0", "Y") + angaben.geburtsjahr.to_numpy(int)[zeilen] + x[zeilen]
    tag = jahr.astype("M8[D]")
    if "beginn" in angaben:
        tag = np.fmin(np.fmax(angaben.beginn.to_numpy()[zeilen].astype("M8[D]"), tag), (jahr + 1).astype("M8[D]") - 1)
    satz = np.searchsorted(np.array([each.start for each in saetze], "M8[D]"), tag, side="right") - 1
    return pd.DataFrame({"x": x[zeilen], "satz": satz}, zeilen)


def zillmerung_unbekannt(teil: Teil, personen: Mask | None = None) -> int:
    """How many contracts still spread costs that were set before the first of `_bisherige_grundlagen`."""
    return int((_in_der_verteilung(teil, personen).satz < 0).sum())


def zillmerausgleich(teil: Teil, personen: Mask | None = None) -> Array:
    """§ 14(1) Satz 2: V* − V, by which spreading the acquisition costs raises each reserve of the `personen`.

    The Zillmer months are those of the bases at entry, or of the first bases if the entry was earlier.
    """
    bestand, junge, kosten = teil.bestand, _in_der_verteilung(teil, personen), np.zeros(len(teil.bestand))
    for nummer, grundlagen in enumerate(_bisherige_grundlagen(teil)):
        x = junge.x[junge.satz.clip(lower=0) == nummer]
        zeilen = x.index.to_numpy()
        kosten[zeilen] = unverteilte_kosten(
            grundlagen, x.to_numpy(), bestand.alter[zeilen], bestand.monatsbeitrag[zeilen]
        )
    return kosten


def mitgebrachter_wert(teil: Teil, personen: Mask | None = None) -> Array:
    """§ 14(3): what a value W brought in at entry has become. It lowers the net premium by W/a_x, so W·a_u/a_x."""
    W = teil.auswahl(personen) * teil.bestand.zahl("mitgebrachter_wert", 0.0)
    if not W.any():
        return np.zeros(len(W))
    a = praemien.rentenbarwert(teil.grundlagen)

    def fortgeschrieben(stueck: Bestand) -> Columns:
        return {"heute": stueck.W * im_alter(a, stueck.alter) / im_alter(a, stueck.x)}

    return teil.bestand.neben(W=W, x=teil.eintrittsalter(W != 0)).mit(fortgeschrieben).heute


def rueckstellung_beim_wechsel(teile: Sequence[Teil], fall: Faelle) -> Array:
    """§ 14(4): the reserve that an old contract had when it changed; 0 in the other cases."""
    spalte = "altvertrag_rueckstellung"
    return _beim_wechsel(teile, fall, spalte, lambda teil: teil.bestand.zahl(spalte))


def zuschlag_beim_wechsel(teile: Sequence[Teil], fall: Faelle) -> Array:
    """§ 14(4): the same for the surcharge reserve. A contract that has none today need not state it."""
    spalte = "altvertrag_zuschlagsrueckstellung"

    def damals(teil: Teil) -> Array:
        return teil.bestand.zahl(spalte, np.where(zuschlagsrueckstellung(teil) > 0, np.nan, 0.0))

    return _beim_wechsel(teile, fall, spalte, damals)


def _beim_wechsel(teile: Sequence[Teil], fall: Faelle, spalte: str, wert: Callable[[Teil], Array]) -> Array:
    if not (gewechselt := fall == Fall.SEIT_DEM_WECHSEL).any():
        return np.zeros(len(fall))
    summe = np.where(gewechselt, je_person(teile, wert), 0.0)
    teile[0].bestand.verweigere(np.isnan(summe), f"§ 14(4) KVAV needs {spalte}. Give it in each cancelled tariff.")
    return summe


def uebertragungswert(zuschlag: Array, mitgebracht: Array, V: Array, V_fiktiv: Array) -> Array:
    """§ 14(1) Satz 1 and (3): the surcharge reserve, the value brought in, and the rest of V from 0 up to the cap."""
    return zuschlag + mitgebracht + np.maximum(0, np.minimum(V - mitgebracht, V_fiktiv))


def zuschlagssenkung(tarif: Tariff, fall: Faelle, V: Array, mitgegeben: Array) -> Array:
    """§ 14(4) Satz 2 and (5) Satz 3: the reserve that an old contract leaves behind in the Basistarif."""
    if not tarif.basistarif:
        return np.zeros(len(fall))
    return np.where(fall == Fall.NEUVERTRAG, 0.0, np.maximum(V - mitgegeben, 0))
