"""A row is a contract in one tariff at the year's end."""

import polars as pl

from pkvlib.inputs.roles import Role, Rule
from pkvlib.inputs.tables.columns import EINHEIT, GEBURTSJAHR, GESCHLECHT, VERTRAG, Column

ROLE = Role(
    columns=(
        VERTRAG,
        Column("tarif", "label"),
        Column("rechnungszins", minimum=-1, maximum=1),
        GEBURTSJAHR,
        Column("rueckstellung_vorjahr", synonyms=("alterungsrückstellung vorjahr",)),
        Column("zuschlagsrueckstellung_vorjahr", required=False, minimum=0, blank="zero"),
        Column("rueckstellung", synonyms=("alterungsrückstellung",)),
        Column("zuschlagsrueckstellung", required=False, minimum=0, blank="zero"),
        Column("person", "key", required=False, synonyms=("personennummer", "partnernummer")),
        Column("gruppenvertrag", "label", required=False, blank="missing"),
        EINHEIT,
        GESCHLECHT,
    ),
    personal=True,
    unique=("vertrag", "tarif"),
    rules=(
        Rule(
            "rechnungszins",
            pl.col("rechnungszins").abs() > 0.09,
            "which is beyond 9 %. Enter a fraction, or put % into the header.",
        ),
    ),
)
