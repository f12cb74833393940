"""From members with other benefits, deductibles and profiles to a reference tariff, and back.

DAV, "Kalkulation und Bestandsgröße in der privaten Krankenversicherung" (Hinweis, 2023): section 4.2.3.
"""

from collections.abc import Collection, Mapping

import pandas as pd

from pkvlib.kvav.ausloesender_faktor import profilsumme
from pkvlib.model import InputError, Tariff
from pkvlib.model.bases import spans_text


def umbewertung(tarife: Collection[str], vorgaben: Mapping[str, float]) -> pd.Series:
    """Step 1: c^j, the reference tariff's benefits over the member's; 1 unless given."""
    if 0 in vorgaben.values():
        raise InputError("umbewertung must be above 0, so that it can be undone. Correct the value.")
    return pd.Series({name: vorgaben.get(name, 1.0) for name in tarife}, dtype=float)


def erhoehung(mitglied: Tariff, referenz: Tariff) -> float:
    """By how much the reference tariff's deductible exceeds a member's; 0 if the community states none."""
    if referenz.selbstbehalt is None:
        return 0.0
    if mitglied.selbstbehalt is None:
        raise InputError(f"{mitglied.path.name}: the community states a selbstbehalt. State this tariff's too, even 0.")
    if mitglied.selbstbehalt > referenz.selbstbehalt:
        raise InputError(
            f"{mitglied.path.name} has a selbstbehalt of {mitglied.selbstbehalt:g}, and the community one of "
            f"{referenz.selbstbehalt:g}. A lower deductible cannot be simulated, as bills below the higher one are not "
            "handed in. Give the community the highest of its members, or name this tariff under gestuetzte_tarife."
        )
    if mitglied.selbstbehalt < referenz.selbstbehalt and "einzelschaeden" not in mitglied.daten:
        raise InputError(
            f"{mitglied.path.name}: the community's higher selbstbehalt is simulated on single claims. "
            "Add them as daten: {einzelschaeden: FILE}."
        )
    return referenz.selbstbehalt - mitglied.selbstbehalt


def nach_selbstbehalt(schaden: pd.Series, erhoehung: float) -> pd.Series:
    """What is left of each person's yearly claims when the deductible rises. A recovery stays as it is.

    >>> nach_selbstbehalt(pd.Series([0.0, 200.0, 1000.0, -50.0]), 300).tolist()
    [0.0, 0.0, 700.0, -50.0]
    """
    return schaden - schaden.clip(0, erhoehung)


def reduktionsfaktoren(einzelschaeden: pd.DataFrame, c: float, erhoehung: float, S: pd.Series) -> pd.Series:
    """Step 2: r_t, the share of the revalued claims that is left. `S` holds the member's claims by year."""
    modifiziert = c * einzelschaeden.schaden
    vorher, nachher = (
        each.groupby(einzelschaeden.jahr).sum().reindex(S.index)
        for each in (modifiziert, nach_selbstbehalt(modifiziert, erhoehung))
    )
    r = (nachher / vorher.where(vorher > 0)).where(S != 0, 1.0)
    if r.hasnans:
        raise InputError(
            f"The einzelschaeden of {S.name} have no claims of this unit in {spans_text(r.index[r.isna()])}, but its "
            "statistik has. Add them, or set erstes_jahr or letztes_jahr."
        )
    return r


def referenzanteil(simuliert: pd.DataFrame, eigen: pd.DataFrame, c: pd.Series) -> pd.Series:
    """Step 4: u^j, a tariff's factor on the reference tariff's cover over that on its own; c^j without any claims.

    The tables hold the ratios G_t^j/G_t. A tariff that is no member has 1.
    """
    u = (simuliert.mean() / eigen.mean().where(eigen.mean() > 0)).fillna(c).reindex(eigen.columns).fillna(1.0)
    if (u <= 0).any():
        raise InputError(
            f"No claims of {', '.join(u.index[u <= 0])} are left under the community's selbstbehalt. "
            "Name the tariff under gestuetzte_tarife instead."
        )
    return u


def profilfaktor(bestand: pd.DataFrame, gemeinschaft: pd.DataFrame, k: pd.Series, eigenes: pd.Series) -> float:
    """Step 5: Σ L_x·k_x / Σ L_x·k_x^j. Where `bestand` has no insured, the community's of the tariff's ages count."""
    if not bestand.bestand.sum():
        bestand = gemeinschaft[gemeinschaft.alter.isin(eigenes.index)]
    if not (nenner := profilsumme(bestand, eigenes).sum()):
        raise InputError(
            f"The community has no insured aged {spans_text(eigenes.index)}, on whom a tariff's own profile could be "
            "compared with the common one. Match the units' ages."
        )
    return float(profilsumme(bestand, k).sum() / nenner)
