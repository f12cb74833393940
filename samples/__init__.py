"""The generator of the invented insurer in data/. `python -m samples` writes its tables anew.

Each module here that defines `tables()` contributes some. The tariff files beside the tables are written by hand.
"""

import importlib
import pkgutil
from pathlib import Path

import pandas as pd


def all_tables() -> dict[str, pd.DataFrame]:
    """Every table, by its path below data/."""
    names = [each.name for each in pkgutil.iter_modules(__path__) if not each.name.startswith("_")]
    modules = [importlib.import_module(f"{__name__}.{name}") for name in names]
    return {path: table for module in modules if hasattr(module, "tables") for path, table in module.tables().items()}


def write(tables: dict[str, pd.DataFrame], folder: Path) -> None:
    """As German Excel saves CSV."""
    for name, table in tables.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        table.to_csv(
            folder / name,
            sep=";",
            decimal=",",
            index=False,
            encoding="utf-8",
            lineterminator="\n",
            float_format="%.12g",
        )
