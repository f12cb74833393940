"""KOMFORT: comprehensive cover, whose adults' claims have outgrown the bases of 2024."""

import numpy as np
import pandas as pd

from samples.insurer import ADULTS, AGES, claims, generator, portfolio, profile

YEARS = range(2021, 2026)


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


def tables() -> dict[str, pd.DataFrame]:
    entrants = np.round(150 * np.exp(-0.5 * ((ADULTS - 32) / 7.5) ** 2)).astype(int)
    return {
        "komfort/profile.csv": pd.DataFrame({"alter": ADULTS, "k_2024": profile()[21:], "k_2027": profile(1.02)[21:]}),
        "komfort/neuzugang.csv": pd.DataFrame({"alter": ADULTS, "personen": entrants}),
        "komfort/statistik.csv": statistik(),
    }
