"""The roles that data files play. Each module here is named after its role and defines `ROLE`."""

import importlib
import pkgutil
from dataclasses import dataclass

import polars as pl

from pkvlib.inputs.tables.columns import Column
from pkvlib.model.sources import Note

NEGATIVE = Note("Zeilen mit negativem Schaden (Rückflüsse)", "rows with negative claims (recoveries)")


@dataclass(frozen=True)
class Rule:
    """Rows for which `broken` holds are refused. A rule on a column that the table lacks is passed over.

    In a role with `geburtsjahr`, `broken` may use `alter`.
    """

    column: str
    broken: pl.Expr
    message: str  # follows the value found


@dataclass(frozen=True)
class Role:
    columns: tuple[Column, ...]
    personal: bool  # archived by hash only
    unique: tuple[str, ...] = ()  # no two rows agree in these columns
    rules: tuple[Rule, ...] = ()
    counted: tuple[tuple[Note, pl.Expr], ...] = ()
    classes: bool = False  # a notebook's parameters may name further columns, as features and costs


def names() -> list[str]:
    return sorted(module.name for module in pkgutil.iter_modules(__path__))


def role(name: str) -> Role:
    return importlib.import_module(f"{__name__}.{name}").ROLE
