"""The types that a notebook gives its parameters.

They combine with `list[…]`, `dict[…, …]`, `Literal[…]`, `Record(…)` and `| None`.
"""

from typing import Annotated, Any

from pydantic import AfterValidator, PlainValidator, ValidationInfo, create_model

from pkvlib.inputs import values
from pkvlib.inputs.series import AgeRates, AgeSeries
from pkvlib.inputs.tariff_file import read_tariff
from pkvlib.inputs.validation import Strict
from pkvlib.inputs.values import Age, Amount, Change, Count, Date, Flag, Interest, Number, Rate, Text, Year
from pkvlib.model import Tariff

__all__ = [
    "Age",
    "AgeRates",
    "AgeSeries",
    "Amount",
    "Change",
    "CostColumn",
    "Count",
    "Date",
    "Feature",
    "Flag",
    "Interest",
    "Number",
    "Rate",
    "Record",
    "TariffFile",
    "Text",
    "Year",
]


class FeatureName(str):
    """Names a column of the data whose values are classes."""


class CostName(str):
    """Names a column of the data that holds a part of `schaden`."""


def _tariff(value: object, info: ValidationInfo) -> Tariff:
    return read_tariff(value if isinstance(value, Tariff | dict) else values.path(value, info))


def Record(**fields: Any) -> Any:
    """A mapping with fixed keys, read as a dict. A key whose type allows None may be left out."""
    optional = {name for name, kind in fields.items() if type(None) in getattr(kind, "__args__", ())}
    definitions: dict[str, Any] = {name: (kind, None if name in optional else ...) for name, kind in fields.items()}
    return Annotated[create_model("Record", __base__=Strict, **definitions), AfterValidator(dict)]


TariffFile = Annotated[Tariff, PlainValidator(_tariff)]
Feature = Annotated[str, PlainValidator(lambda value: FeatureName(values.text(value)))]
CostColumn = Annotated[str, PlainValidator(lambda value: CostName(values.text(value)))]
