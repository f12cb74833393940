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
        Column("mutterschutz", required=False, blank="zero"),  # § 25 Satz 1 Nr. 2 KVAV; a part of schwangerschaft
        Column("versicherungsjahr", "integer", required=False),  # 1 in the year of entry
        Column("faelle", required=False, minimum=0, synonyms=("anzahl fälle", "leistungsbezüge")),
        Column("leistungstage", required=False, minimum=0),  # the days for which a Tagegeld was paid
    ),
    personal=False,
    rules=(
        Rule(
            "faelle",
            (pl.col("faelle") == 0) & (pl.col("schaden") > 0),
            "but the row has costs. Count the claims that were paid.",
        ),
        Rule(
            "bestand",
            (pl.col("bestand") == 0) & (pl.col("schaden") != 0),
            "but the row has claims. Claims need exposure: correct one of the two.",
        ),
        Rule(
            "leistungstage",
            (pl.col("bestand") == 0) & (pl.col("leistungstage") > 0),
            "but the row has no insured. Benefit days need exposure: correct one of the two.",
        ),
        Rule(
            "mutterschutz",
            pl.col("mutterschutz") > pl.col("schwangerschaft").clip(lower_bound=0),
            "which is more than schwangerschaft. Include mutterschutz in that column.",
        ),
    ),
    counted=((NEGATIVE, pl.col("schaden") < 0),),
    classes=True,
)
