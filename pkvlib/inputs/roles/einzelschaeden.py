"""A row is a person's year, also one without claims."""

import polars as pl

from pkvlib.inputs.roles import NEGATIVE, Role
from pkvlib.inputs.tables.columns import ALTER, EINHEIT, GESCHLECHT, JAHR, SCHADEN

ROLE = Role(
    columns=(JAHR, ALTER, SCHADEN, EINHEIT, GESCHLECHT),
    personal=True,
    counted=((NEGATIVE, pl.col("schaden") < 0),),
)
