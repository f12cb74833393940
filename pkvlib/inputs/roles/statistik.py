"""A row is a year and a class."""

from dataclasses import replace

import polars as pl

from pkvlib.inputs.roles import NEGATIVE, Role, Rule
from pkvlib.inputs.tables.columns import ALTER, EINHEIT, GESCHLECHT, JAHR, SCHADEN, Column

ROLE = Role(
    columns=(
        JAHR,
        replace(ALTER, required=False),
        Column(
            "bestand",
            minimum=0,
            synonyms=("versicherte", "anzahl versicherte", "mittlerer bestand", "versichertenjahre", "exposure"),
        ),
        SCHADEN,
        EINHEIT,
        GESCHLECHT,
        Column("risikozuschlag", required=False, blank="zero", synonyms=("risikozuschläge", "nettorisikozuschläge")),
        Column("schwangerschaft", required=False, blank="zero", synonyms=("schwangerschaft und mutterschaft",)),
    ),
    personal=False,
    rules=(
        Rule(
            "bestand",
            (pl.col("bestand") == 0) & (pl.col("schaden") != 0),
            "but the row has claims. Claims need exposure: correct one of the two.",
        ),
    ),
    counted=((NEGATIVE, pl.col("schaden") < 0),),
    classes=True,
)
