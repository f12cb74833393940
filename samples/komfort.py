"""KOMFORT: comprehensive cover, whose adults' claims have outgrown the bases of 2024."""

from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from pkvlib.inputs.tariff_file import read_tariff
from pkvlib.kvav.praemien import praemienstaffel
from samples.insurer import ADULTS, AGES, claims, generator, portfolio, profile

YEARS = range(2021, 2026)
STICHTAG = date(2026, 12, 31)


def statistik() -> pd.DataFrame:
    random, parts = generator(1), []
    for year in YEARS:
        insured = np.concatenate(
            [np.round(random.normal(560, 15, 21), 2), portfolio(year, 58_000 + 400 * (year - 2021))]
        )
        young = np.where(AGES[:21] < 16, 1490, 1790) * 1.03 ** (year - 2024)
        per_head = np.concatenate([young, 2660 * 1.042 ** (year - 2024) * profile()[21:]])
        parts.append(
            pd.DataFrame(
                {
                    "jahr": year,
                    "alter": AGES,
                    "bestand": insured,
                    "schaden": claims(random, insured, per_head),
                    "risikozuschlag": np.round(0.012 * insured * per_head * (AGES > 20), 2),
                }
            )
        )
    return pd.concat(parts)


def vertraege(count: int = 2000) -> pd.DataFrame:
    """An extract of the portfolio on `STICHTAG`. Past adjustments have lifted premiums above those of the entry age."""
    random, tariff = generator(2), read_tariff(Path(__file__).resolve().parent.parent / "data/komfort/tarif.yaml")
    b = pd.concat(praemienstaffel(tariff.bases(unit, STICHTAG)).monatsbeitrag for unit in tariff.einheiten).to_numpy()
    weights = np.concatenate([np.full(21, 560), portfolio(2026, 60_000)[:-1]])
    age = random.choice(AGES[:-1], count, p=weights / weights.sum())
    adult = age >= ADULTS[0]
    entry = np.where(adult, np.minimum(21 + random.gamma(3.5, 3.2, count).astype(int), age), age // 4)
    years = age - entry
    lifted = np.clip((years - 2) / 60, 0, 0.5) * random.uniform(0.7, 1.2, count)
    premium = np.where(adult, b[entry] + lifted * (b[age] - b[entry]), b[age]).round(2)
    month = np.where(random.rand(count) < 0.3, 1, random.randint(1, 13, count))
    surcharged = adult & (random.rand(count) < 0.12)
    saved = np.clip(np.minimum(years, 26) - np.maximum(age - 60, 0), 0, None) * adult
    funds = (age >= 64) * np.where(age < 80, years * random.gamma(2, 70, count), random.gamma(2, 120, count))
    return pd.DataFrame(
        {
            "vertrag": [f"K{n:06d}" for n in 100_000 + random.randint(1, 400, count).cumsum()],
            "geburtsjahr": STICHTAG.year - age,
            "beginn": [f"01.{m:02d}.{year}" for m, year in zip(month, STICHTAG.year - years, strict=True)],
            "eintrittsalter": entry,
            "monatsbeitrag": premium,
            "risikozuschlag": (12 * premium * random.choice([0.05, 0.1, 0.2], count) * surcharged).round(2),
            "zuschlagsrueckstellung": ((age < 64) * 0.9 * b[entry] * saved * 1.02**saved).round(2),
            "entlastungsmittel": funds.round(2),
        }
    )


def tables() -> dict[str, pd.DataFrame]:
    entrants = np.round(150 * np.exp(-0.5 * ((ADULTS - 32) / 7.5) ** 2)).astype(int)
    return {
        "komfort/profile.csv": pd.DataFrame({"alter": ADULTS, "k_2024": profile()[21:], "k_2027": profile(1.02)[21:]}),
        "komfort/neuzugang.csv": pd.DataFrame({"alter": ADULTS, "personen": entrants}),
        "komfort/statistik.csv": statistik(),
        "komfort/vertraege.csv": vertraege(),
    }
