"""A row is a person in one tariff and year. Someone in care has a row for each Pflegestufe of the year."""

from collections.abc import Callable
from dataclasses import replace

import polars as pl

from pkvlib.inputs.names import fold, sex
from pkvlib.inputs.roles import Role, Rule
from pkvlib.inputs.tables.columns import EINHEIT, GEBURTSJAHR, GESCHLECHT, JAHR, Column

_EXITS = ("tod", "storno", "umstufung", "ablauf")
_CARE = ("pflege_ambulant", "pflege_stationaer")
_COSTS = ("ambulant", "stationaer", "zahnbehandlung", "zahnersatz", *_CARE)
# These have a second column, for the part that is due to pregnancy and maternity.
_WITH_PART = (*(f"{area}_{kind}" for area in _COSTS for kind in ("rechnung", "erstattung")), "krankentagegeld_tage")
_COUNTS = tuple(f"{area}_{kind}" for area in (*_CARE, "pflegetagegeld") for kind in ("faelle", "tage"))


def geschlecht(label: str) -> str | None:
    """The sex that a word stands for, as "m", "w" or "d"."""
    return "d" if fold(label) in ("d", "divers", "x") else sex(label)


def _unknown(column: str, known: Callable[[str], object]) -> pl.Expr:
    def unknown(labels: pl.Series) -> pl.Series:
        return labels.is_in([label for label in labels.drop_nulls().unique() if not known(label)])

    return pl.col(column).map_batches(unknown, return_dtype=pl.Boolean)


def _one_for_each_person(column: str) -> Rule:
    differs = pl.col(column) != pl.col(column).first().over("person", "jahr")
    return Rule(column, differs, "but another row of this person and year differs. Make them agree.")


def _part_of(total: str) -> Rule:
    part = pl.col(f"{total}_schwangerschaft")
    fix = f"which is more than {total}, of which it is a part. Correct one of the two."
    return Rule(f"{total}_schwangerschaft", part > pl.col(total).clip(lower_bound=0), fix)


ROLE = Role(
    columns=(
        JAHR,
        Column("person", "key", synonyms=("personennummer", "partnernummer")),
        Column("tarif", "label"),
        GEBURTSJAHR,
        replace(GESCHLECHT, required=True),
        EINHEIT,
        Column("zugangsjahr", "birth_year", synonyms=("zugangsdatum",)),  # a year, or a date of which the year counts
        Column("abgang", "label", blank="missing", synonyms=("abgangsgrund",)),
        Column("ruhend", "flag", required=False, blank="missing"),
        Column("ausland", "flag", required=False, blank="missing"),
        Column("pflegestufe", "integer", required=False, minimum=0, maximum=5, blank="zero", synonyms=("pflegegrad",)),
        *(Column(name, required=False, blank="zero") for name in _WITH_PART),
        *(Column(f"{name}_schwangerschaft", required=False, blank="zero") for name in _WITH_PART),
        *(Column(name, required=False, minimum=0, blank="zero") for name in _COUNTS),
    ),
    personal=True,
    unique=("person", "tarif", "jahr", "pflegestufe"),
    rules=(
        Rule("geschlecht", _unknown("geschlecht", geschlecht), "which is no sex. Enter m, w or d."),
        Rule(
            "abgang",
            _unknown("abgang", lambda label: label.lower() in _EXITS),
            f"which is no kind of exit. Leave the cell empty, or enter one of: {', '.join(_EXITS)}.",
        ),
        Rule(
            "zugangsjahr",
            ~pl.col("zugangsjahr").is_between(pl.col("geburtsjahr"), pl.col("jahr")),
            "which is not between geburtsjahr and jahr. Correct one of the three.",
        ),
        _one_for_each_person("geburtsjahr"),
        _one_for_each_person("geschlecht"),
        *map(_part_of, _WITH_PART),
    ),
)
