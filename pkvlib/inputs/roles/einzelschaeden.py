"""A row is a person's year, also one without claims."""

from dataclasses import replace

import polars as pl

from pkvlib.inputs.roles import NEGATIVE, Role, Rule
from pkvlib.inputs.tables.columns import ALTER, EINHEIT, GESCHLECHT, JAHR, SCHADEN

ROLE = Role(
    columns=(replace(JAHR, minimum=1, synonyms=(*JAHR.synonyms, "studienjahr")), ALTER, SCHADEN, EINHEIT, GESCHLECHT),
    personal=True,
    rules=(Rule("jahr", pl.col("jahr").is_between(10, 1849), "which is no year. Write it in full, or count 1 to 9."),),
    counted=((NEGATIVE, pl.col("schaden") < 0),),
)
