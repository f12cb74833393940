"""The support for a profile, and the mix of sexes that a unit's claims and those of its support both get."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import pandas as pd

from pkvlib.dav import mindestbestand, stuetzprofil
from pkvlib.inputs.names import sex
from pkvlib.kvav import kopfschaeden, schwangerschaft
from pkvlib.model import InputError, Tariff

if TYPE_CHECKING:
    from pkvlib.methods.kopfschaeden import Kopfschaeden


@dataclass(frozen=True)
class Stuetze:
    """A supporting profile, at any level."""

    k: pd.Series
    alter: range  # where it has values of its own, and is not merely continued
    umgewichtet: tuple[bool, ...] = ()  # with `frauenanteil`: for each supporting tariff, whether its data allowed that
    tarifalter: range = range(0)  # beside an external table: where the supporting tariffs have values of their own
    anteilig: bool = False  # whether they weigh there only by their share of the minimum size


def geschlecht(zeilen: pd.DataFrame, tarif: Tariff) -> pd.Series:
    """Each row's sex as "m" or "w", from its own column or else from its unit."""
    if "geschlecht" in zeilen:
        return zeilen.geschlecht.astype(object).map(sex, na_action="ignore")
    return zeilen.einheit.astype(object).map(lambda name: tarif.unit(name).geschlecht)


def unisexgewichte(rechnung: Kopfschaeden, zeilen: pd.DataFrame, tarif: Tariff) -> pd.Series | None:
    """The weights that give a tariff's rows the stated `frauenanteil`; None without that parameter."""
    if not (anteil := rechnung.parameter.frauenanteil):
        return None
    return kopfschaeden.unisexgewichte(zeilen, geschlecht(zeilen, tarif), anteil.over(rechnung.alter))


def stuetze(rechnung: Kopfschaeden, gesondert: bool) -> Stuetze | None:
    """The common profile of the supporting tariffs, the external table, or both (§ 6(3) Satz 2 KVAV)."""
    parameter = rechnung.parameter
    verlangt = parameter.stuetzung == "mischung" or parameter.stuetzeinheit
    if verlangt and not rechnung.gestuetzt:
        raise InputError("Support needs either stuetztarife or externe_tafel. Give one of them, or both.")
    tafel = parameter.externe_tafel.over(rechnung.alter) if parameter.externe_tafel else None
    if not parameter.stuetztarife:
        return None if tafel is None else Stuetze(tafel, rechnung.alter)
    einheit, statistiken, umgewichtet = replace(rechnung.einheit, ages=rechnung.alter), [], []
    for tarif in parameter.stuetztarife:
        zeilen = schwangerschaft.aufgeteilt(rechnung.chapter.data("statistik", tariff=tarif, all_units=True), tarif)
        zeilen = stuetzprofil.stuetzzeilen(zeilen, tarif, einheit, parameter.stuetzeinheit)
        zeilen = zeilen.assign(
            rest=stuetzprofil.vergleichbarer_schaden(zeilen, rechnung.teilt_schwangerschaft, gesondert)
        )
        if (gewichte := unisexgewichte(rechnung, zeilen, tarif)) is not None:
            zeilen = kopfschaeden.gewichtet(zeilen, gewichte, "rest")
            umgewichtet.append(bool(gewichte.notna().any()))
        statistiken.append(zeilen)
    gemeinsam = stuetzprofil.gemeinsames_profil(
        statistiken, rechnung.alter, parameter.mindestbesetzung, parameter.steigerung_hochalter
    )
    if tafel is None:
        return Stuetze(gemeinsam.k, gemeinsam.alter, tuple(umgewichtet))
    zeilen, z = pd.concat(statistiken), pd.Series(1.0, tafel.index)
    if parameter.stuetzung == "mischung" and parameter.mindestbestand:
        gruppen = stuetzprofil.gruppen_nach_vorgabe(zeilen, parameter.mindestbestand.over(rechnung.alter))
        z = stuetzprofil.eigengewicht(gruppen, tafel.index)
    k = stuetzprofil.mit_tafel(gemeinsam, tafel, z, zeilen.groupby("alter").bestand.sum())
    return Stuetze(k, rechnung.alter, tuple(umgewichtet), gemeinsam.alter, bool((z < 1).any()))


def altersgruppen(rechnung: Kopfschaeden, zeilen: pd.DataFrame) -> pd.DataFrame:
    """The five-year groups with their minimum sizes, as given or else as estimated from `einzelschaeden`."""
    if vorgabe := rechnung.parameter.mindestbestand:
        return stuetzprofil.gruppen_nach_vorgabe(zeilen, vorgabe.over(rechnung.alter))
    if "einzelschaeden" in rechnung.tarif.daten and len(personen := rechnung.chapter.data("einzelschaeden")):
        momente = mindestbestand.momente(personen)
        return mindestbestand.altersgruppen(momente, rechnung.alter, stichprobe=mindestbestand.KLEINSTE_STICHPROBE)
    raise InputError(
        f"The mischung needs the parameter mindestbestand, or einzelschaeden of the unit {rechnung.einheit.name}."
    )
