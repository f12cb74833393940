"""A row is a person in the tariff."""

import polars as pl

from pkvlib.inputs.roles import Role, Rule
from pkvlib.inputs.tables.columns import EINHEIT, GEBURTSJAHR, GESCHLECHT, VERTRAG, Column

_ABOVE_THE_AGE = "which is above the person's age. Correct it, or the year of birth."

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
        Column("eintrittsalter", "age", required=False, synonyms=("ursprüngliches eintrittsalter",), blank="missing"),
        Column("risikozuschlag", required=False, minimum=0, blank="zero"),
        Column("zuschlagsrueckstellung", required=False, minimum=0, blank="zero"),
        Column("entlastungsmittel", required=False, minimum=0, blank="zero"),
        Column("fiktive_rueckstellung", required=False, blank="missing"),
        # A change of cover: § 13(3) and (4) KVAV
        Column("umfang_neu", required=False, minimum=0, blank="missing"),
        Column("herabsetzungspflicht", "flag", required=False, blank="missing"),
        Column("herabsetzung_am", "date", required=False, blank="missing"),
        Column("herabsetzung_gutschrift", required=False, minimum=0, blank="missing"),
        # A transfer value brought in, and contracts from before 2009: §§ 13(2) and 14(2) to (5) KVAV
        Column("mitgebrachter_wert", required=False, minimum=0, blank="zero"),
        Column("monatsbeitrag_2009", required=False, minimum=0, blank="missing"),
        Column("anrechenbares_alter", "age", required=False, blank="missing"),
        Column("basistarif_berechtigt", "flag", required=False, blank="missing"),
        Column("altvertrag_wechsel", "date", required=False, blank="missing"),
        Column("altvertrag_rueckstellung", required=False, minimum=0, blank="missing"),
        Column("altvertrag_zuschlagsrueckstellung", required=False, minimum=0, blank="missing"),
        Column("dritter_versicherer", "flag", required=False, blank="missing"),
    ),
    personal=True,
    unique=("vertrag",),
    rules=(
        Rule("eintrittsalter", pl.col("eintrittsalter") > pl.col("alter"), _ABOVE_THE_AGE),
        Rule("anrechenbares_alter", pl.col("anrechenbares_alter") > pl.col("alter"), _ABOVE_THE_AGE),
        Rule(
            "geburtsjahr",
            pl.col("eintrittsalter").is_null() & (pl.col("alter") > 21),  # § 13(1) Satz 4 KVAV
            "but no valid eintrittsalter, which only those up to 21 may lack. Enter it.",
        ),
    ),
)
