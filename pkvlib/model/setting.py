"""What one notebook is run on."""

from dataclasses import dataclass, field

from pkvlib.model.sources import Reading
from pkvlib.model.tariff import Tariff, Unit


@dataclass(frozen=True)
class Choice:
    """A parameter's value as it was typed, and where."""

    name: str
    help: str
    typed: object
    origin: str  # "Tarifdatei", "Notebook" or "Vorgabe"


@dataclass(frozen=True)
class Setting:
    """A tariff, one of its units, and a chapter's parameters."""

    tariff: Tariff
    unit: Unit
    choices: tuple[Choice, ...] = ()
    readings: list[Reading] = field(default_factory=list)  # of the data, as they are read
