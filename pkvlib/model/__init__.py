"""Plain immutable values that every other part shares."""

from pkvlib.errors import InputError
from pkvlib.model.bases import Bases, ByAge, Rounding
from pkvlib.model.findings import Duty, Finding, Status
from pkvlib.model.rounding import cents, round_half_up
from pkvlib.model.tariff import Tariff, Unit

__all__ = [
    "Bases",
    "ByAge",
    "Duty",
    "Finding",
    "InputError",
    "Rounding",
    "Status",
    "Tariff",
    "Unit",
    "cents",
    "round_half_up",
]
