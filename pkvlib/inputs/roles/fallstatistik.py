"""A row is a year and a class, as in `statistik`, with the number of its claims. One file may play both roles."""

from dataclasses import replace

import polars as pl

from pkvlib.inputs.roles import Rule, statistik
from pkvlib.inputs.tables.columns import Column

ROLE = replace(
    statistik.ROLE,
    columns=(*statistik.ROLE.columns, Column("faelle", minimum=0, synonyms=("anzahl fälle", "leistungsbezüge"))),
    rules=(
        *statistik.ROLE.rules,
        Rule(
            "faelle",
            (pl.col("faelle") == 0) != (pl.col("schaden") == 0),
            "but a row has either both claims and costs, or neither. Count only the claims that were paid.",
        ),
    ),
)
