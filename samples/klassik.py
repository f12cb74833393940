"""KLASSIK, priced by sex and closed in December 2012, and where its contracts may go: KOMPAKT and the Basistarif."""

import numpy as np
import pandas as pd

from pkvlib.model.discounting import present_value
from samples.insurer import ADULTS, Array, generator, lapses, mortality, portfolio, profile

YEAR = 2026
CLOSED = 2012
# By sex: the steepness of the profile, the Grundkopfschaden of 2009 and of 2025, and a factor on mortality.
UNITS = {"maenner": (1.15, 1450, 2650, 1.2), "frauen": (0.85, 1900, 3300, 0.8)}


def _mortality(unit: str, year: int) -> Array:
    return np.round(UNITS[unit][3] * mortality(year)[21:], 6)


def _premiums(unit: str, year: int, claims: float, interest: float, costs: float) -> Array:
    """Close to the monthly premiums of new business that the tariff file gives, by the ages of `ADULTS`."""
    d = pd.Series((1 - _mortality(unit, year) - lapses()[21:]) / (1 + interest))
    net = claims * present_value(pd.Series(profile(UNITS[unit][0])[21:]), d) / present_value(1.0, d)
    return (net.to_numpy() + costs) / 0.93 / 12


def contracts(unit: str, size: int, random: np.random.RandomState) -> pd.DataFrame:
    """Past adjustments have moved each premium part of the way from its entry age to its present age."""
    weights = portfolio(YEAR, 1e4, mean_age=57) * (ADULTS >= 21 + YEAR - CLOSED) * (ADULTS < 90)
    age = random.choice(ADULTS, size, p=weights / weights.sum())
    latest = np.minimum(age - (YEAR - CLOSED), 55)
    entry = np.minimum(21 + random.gamma(4, 3.2, size).astype(int), latest)
    start = YEAR - (age - entry)
    now, then = _premiums(unit, 2024, UNITS[unit][2], 0.025, 430), _premiums(unit, 2009, UNITS[unit][1], 0.035, 290)

    def paid(premiums: Array, at: Array) -> Array:
        moved = random.uniform(0.15, 0.45, size)
        return np.round((1 - moved) * premiums[entry - 21] + moved * premiums[np.maximum(at, entry) - 21], 2)

    premium = paid(now, age)
    surcharged = np.clip(np.minimum(age, 61) - np.maximum(entry, age - (YEAR - 2000)), 0, None)
    surcharge = np.round(0.85 * premium * surcharged * np.clip((85 - age) / 20, 0, 1), 2)
    changed = (start < 2003) & (age < 66) & (random.uniform(size=size) < 0.25)
    return pd.DataFrame(
        {
            "geschlecht": "m" if unit == "maenner" else "w",
            "geburtsjahr": YEAR - age,
            "beginn": [f"01.{month:02}.{year}" for month, year in zip(random.randint(1, 13, size), start, strict=True)],
            "eintrittsalter": entry,
            "monatsbeitrag": premium,
            "zuschlagsrueckstellung": surcharge,
            "monatsbeitrag_2009": np.where(start < 2009, paid(then, age - (YEAR - 2009)), np.nan),
            "altvertrag_wechsel": np.where(changed, "01.01.2011", ""),
            "altvertrag_rueckstellung": np.where(changed, np.round(2.4 * premium * (2011 - start), 2), np.nan),
            "altvertrag_zuschlagsrueckstellung": np.where(changed, np.round(0.3 * surcharge, 2), np.nan),
        }
    )


def tables() -> dict[str, pd.DataFrame]:
    random = generator(14)
    rows = pd.concat([contracts("maenner", 240, random), contracts("frauen", 160, random)])
    rows = rows.iloc[random.permutation(len(rows))]
    rows.insert(0, "vertrag", [f"K{40_001 + 7 * n:06}" for n in range(len(rows))])
    bases = {f"k_{unit}": profile(values[0])[21:] for unit, values in UNITS.items()}
    bases |= {f"q_{unit}_{year}": _mortality(unit, year) for unit in UNITS for year in (2009, 2024)}
    bases["uebertritt"] = np.round(0.3 * (lapses()[21:] - 0.001), 4)
    basis = {"k": profile(1.1)[21:], "q_2009": mortality(2009)[21:], "w": lapses(0.5)[21:]}
    return {
        "klassik/vertraege.csv": rows,
        "klassik/tafeln.csv": pd.DataFrame({"alter": ADULTS, **bases}),
        "kompakt/profil.csv": pd.DataFrame({"alter": ADULTS, "k": profile(1.05)[21:]}),
        "basis/tafeln.csv": pd.DataFrame({"alter": ADULTS, **basis}),
    }
