"""A row is a person in the tariff."""

import polars as pl

from pkvlib.inputs.roles import Role, Rule
from pkvlib.inputs.tables.columns import EINHEIT, GEBURTSJAHR, GESCHLECHT, VERTRAG, Column

ROLE = Role(
    columns=(
        VERTRAG,
        GEBURTSJAHR,
        Column("monatsbeitrag", minimum=0, synonyms=("monatsprämie", "beitrag monatlich", "mtl beitrag")),
        EINHEIT,
        GESCHLECHT,
        Column("person", "key", required=False, synonyms=("personennummer", "partnernummer")),
        Column("beginn", "date", required=False, synonyms=("versicherungsbeginn", "vertragsbeginn")),
        Column("umfang", required=False, minimum=0, synonyms=("tagessatz",)),
        Column("eintrittsalter", "age", required=False, synonyms=("ursprüngliches eintrittsalter",)),
        Column("risikozuschlag", required=False, minimum=0, blank="zero"),
        Column("zuschlagsrueckstellung", required=False, minimum=0, blank="zero"),
        Column("entlastungsmittel", required=False, minimum=0, blank="zero"),
        Column("fiktive_rueckstellung", required=False, blank="missing"),
    ),
    personal=True,
    unique=("vertrag",),
    rules=(
        Rule(
            "eintrittsalter",
            pl.col("eintrittsalter") > pl.col("alter"),
            "which is above the person's age. Correct it, or the year of birth.",
        ),
    ),
)
