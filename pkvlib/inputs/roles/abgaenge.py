"""A row is a year and a class: the insured at the start of the year, and those of them who left in it."""

import polars as pl

from pkvlib.inputs.roles import Role, Rule
from pkvlib.inputs.tables.columns import ALTER, EINHEIT, GESCHLECHT, JAHR, Column

ROLE = Role(
    columns=(
        JAHR,
        ALTER,
        Column("bestand", minimum=0, synonyms=("anfangsbestand", "versicherte")),
        Column("storno", minimum=0, blank="zero", synonyms=("storni", "stornierungen")),
        Column("tod", minimum=0, blank="zero", synonyms=("tote", "todesfälle", "sterbefälle")),
        Column("storno_gesetzlich", required=False, minimum=0, blank="zero", synonyms=("abgang gkv", "abgang spv")),
        Column("versicherungsjahr", "integer", required=False, minimum=1),
        EINHEIT,
        GESCHLECHT,
    ),
    personal=False,
    rules=(
        Rule(
            "bestand",
            pl.col("storno") + pl.col("tod") > pl.col("bestand") + 1e-9,
            "but storno and tod are more. Count only the exits of those insured at the start of the year.",
        ),
        Rule(
            "storno_gesetzlich",
            pl.col("storno_gesetzlich") > pl.col("storno"),
            "which is more than storno, of which it is a part. Correct one of the two.",
        ),
    ),
)
