"""The company at the end of 2024: five years of exits, and an extract of its contracts and of its insured."""

import numpy as np
import pandas as pd

from samples.insurer import ADULTS, generator, lapses, mortality, portfolio, profile

YEAR = 2024
# Each tariff's technical rate, and the reserve that it builds in a year.
RESERVES = {
    "KOMFORT": (0.025, 2100),
    "KOMFORT-SB": (0.025, 1700),
    "BEIHILFE": (0.0275, 900),
    "KLASSIK": (0.035, 1900),
    "AUSLAND-65": (0.02, 40),
}


def abgaenge() -> pd.DataFrame:
    """The tables hold margins, so more people leave than they say. Policy year 3 stands for all later ones too."""
    random, parts = generator(81), []
    for year in range(YEAR - 4, YEAR + 1):
        new = 0.16 * np.exp(-(ADULTS - 21) / 14) * (ADULTS <= 60)
        for duration, share, lapsing, dying in ((1, new, 1.7, 0.6), (2, new, 1.35, 0.8), (3, 1 - 2 * new, 1, 1)):
            insured = np.round(portfolio(year, 140_000) * share).astype(int)
            deaths = random.binomial(insured, 1.12 * dying * mortality(year)[21:])
            lapsed = random.binomial(insured - deaths, lapsing * lapses(1.06)[21:])
            rows = {"bestand": insured, "storno": lapsed, "tod": deaths}
            parts.append(pd.DataFrame({"jahr": year, "alter": ADULTS, "versicherungsjahr": duration, **rows}))
    return pd.concat(parts).query("bestand > 0")


def _people(random: np.random.RandomState, n: int) -> pd.DataFrame:
    weights = portfolio(YEAR, 1e6, mean_age=52)
    age = random.choice(ADULTS, n, p=weights / weights.sum())
    entry = random.randint(21, np.minimum(age, 45) + 1)
    return pd.DataFrame({"person": np.arange(1, n + 1), "alter": age, "dauer": age - entry})


def rueckstellungen() -> pd.DataFrame:
    random = generator(82)
    main = _people(random, 1700)
    main["tarif"] = random.choice(list(RESERVES)[:4], len(main), p=[0.4, 0.2, 0.25, 0.15])
    young = main[main.alter < 65].iloc[::7].assign(tarif="AUSLAND-65")
    alone = young.head(12).assign(person=np.arange(12) + len(main) + 1)
    v = pd.concat([main, young, alone]).sort_values("person", kind="stable", ignore_index=True)
    rate, saving = np.array([RESERVES[name] for name in v.tarif]).T
    saving = saving * random.uniform(0.85, 1.15, len(v))

    def reserve(back: int) -> pd.Series:
        years, age = v.dauer - back, v.alter - back
        return (saving * (years * np.clip((104 - age) / 36, 0, 1) - 0.6) * (years >= 0)).round(2) + 0.0

    def surcharge(back: int) -> pd.Series:
        years = np.minimum(v.alter - back, 60) - np.maximum(v.alter - v.dauer, v.alter - (YEAR - 2000))
        return (0.2 * saving * years.clip(lower=0) * 1.025**-back * (v.tarif != "AUSLAND-65")).round(2)

    return pd.DataFrame(
        {
            "vertrag": [f"{n:05d}" for n in range(1, len(v) + 1)],
            "person": v.person,
            "tarif": v.tarif,
            "gruppenvertrag": np.where((v.tarif == "KOMFORT") & (v.person % 9 == 0), "Musterwerke", ""),
            "rechnungszins": rate,
            "geburtsjahr": YEAR - v.alter,
            "rueckstellung_vorjahr": reserve(1),
            "zuschlagsrueckstellung_vorjahr": surcharge(1),
            "rueckstellung": reserve(0),
            "zuschlagsrueckstellung": surcharge(0),
        }
    )


def versicherte() -> pd.DataFrame:
    random = generator(83)
    people = _people(random, 900)
    n, age = len(people), people.alter.to_numpy()
    luck = random.uniform(size=n)
    people = people.assign(
        tarif=random.choice(list(RESERVES)[:4], n, p=[0.4, 0.2, 0.25, 0.15]),
        geschlecht=random.choice(["m", "w"], n, p=[0.58, 0.42]),
        abgang=np.select([luck < 1.1 * mortality(YEAR)[age], luck > 1 - lapses(1.2)[age]], ["tod", "storno"], ""),
        ruhend=np.where(random.uniform(size=n) < 0.02, "ja", "nein"),
    )
    earning = people[(people.alter < 65) & (people.tarif != "BEIHILFE")].iloc[::2]
    extra = [earning.assign(tarif="KT43"), people.assign(tarif="PPV"), people.iloc[::9].assign(tarif="PFLEGE-TG")]
    z = pd.concat([people, *extra]).sort_values("person", kind="stable", ignore_index=True)
    rows = z[["person", "tarif", "geschlecht", "abgang", "ruhend"]].assign(
        geburtsjahr=YEAR - z.alter, zugangsjahr=YEAR - z.dauer
    )
    rows.insert(0, "jahr", YEAR)
    return rows.join(_benefits(random, z).round().astype(int))


def _benefits(random: np.random.RandomState, z: pd.DataFrame) -> pd.DataFrame:
    """In whole euros and days. Shares and deductibles are those of the tariff file."""
    n, active = len(z), z.ruhend == "nein"
    full = z.tarif.isin(list(RESERVES)) & active
    birth = (z.geschlecht == "w") & z.alter.between(25, 42) & (z.person % 7 == 0) & active
    share = np.where(z.tarif == "BEIHILFE", 0.5, 1)
    columns = {}
    for area, chance, mean, maternity in (
        ("ambulant", 0.85, 1700, 1900),
        ("stationaer", 0.14, 5200, 4300),
        ("zahnbehandlung", 0.6, 330, 0),
        ("zahnersatz", 0.12, 2200, 0),
    ):
        level = profile()[z.alter] if maternity else 1
        bills = random.exponential(mean, n) * level * (random.uniform(size=n) < chance) * full
        deductible = 900 * (z.tarif == "KOMFORT-SB") * (area == "ambulant")
        refund = (bills - deductible).clip(lower=0) * np.minimum(share, 0.8 if area == "zahnersatz" else 1)
        for kind, amount, part in (("rechnung", bills, maternity), ("erstattung", refund, maternity * share)):
            columns[f"{area}_{kind}"] = amount + part * (birth & full)
            if maternity:
                columns[f"{area}_{kind}_schwangerschaft"] = part * (birth & full)
    earning = (z.tarif == "KT43") & active
    sick = random.exponential(70, n) * (random.uniform(size=n) < 0.06)
    columns["krankentagegeld_tage"] = (sick + 56 * birth) * earning
    columns["krankentagegeld_tage_schwangerschaft"] = 56 * (birth & earning)
    in_care = (z.tarif == "PPV") & active & (random.uniform(size=n) < 6 * mortality(YEAR)[z.alter])
    columns["pflegestufe"] = grade = random.randint(2, 5, n) * in_care
    at_home = random.uniform(size=n) < 0.7
    for area, case, daily in (("pflege_ambulant", in_care & at_home, 9), ("pflege_stationaer", in_care & ~at_home, 16)):
        days = random.randint(120, 366, n) * case
        columns |= {f"{area}_faelle": 1 * case, f"{area}_tage": days}
        columns |= {f"{area}_rechnung": 1.4 * daily * grade * days, f"{area}_erstattung": daily * grade * days}
    return pd.DataFrame(columns)


def tables() -> dict[str, pd.DataFrame]:
    return {f"unternehmen/{make.__name__}.csv": make() for make in (abgaenge, rueckstellungen, versicherte)}
