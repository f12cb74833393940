"""Mappings with fixed keys, and pydantic's errors in our words."""

from collections.abc import Callable, Iterator
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError, ValidatorFunctionWrapHandler, model_validator
from pydantic_core import InitErrorDetails, PydanticCustomError

from pkvlib.inputs.names import suggest
from pkvlib.inputs.values import described
from pkvlib.inputs.yaml_text import Keys


class Strict(BaseModel):
    """An unknown key is an error that names the nearest known one."""

    model_config = ConfigDict(frozen=True, arbitrary_types_allowed=True, defer_build=True)

    @model_validator(mode="wrap")
    @classmethod
    def _known_keys(cls, given: Any, handler: ValidatorFunctionWrapHandler) -> Any:
        unknown = [str(key) for key in given if key not in cls.model_fields] if isinstance(given, dict) else []
        found: list[tuple[Keys, str]] = [((key,), f"unknown key. {suggest(key, cls.model_fields)}") for key in unknown]
        if not found:
            return handler(given)
        try:
            handler(given)
        except ValidationError as error:
            found += _worded(error)
        details = [
            InitErrorDetails(type=PydanticCustomError("worded", "{text}", {"text": text}), loc=keys, input=None)
            for keys, text in found
        ]
        raise ValidationError.from_exception_data(cls.__name__, details)


def _worded(error: ValidationError) -> Iterator[tuple[Keys, str]]:
    for each in error.errors():
        keys = tuple(key for key in each["loc"] if key != "[key]")
        if each["type"] == "value_error":
            yield keys, str(each["ctx"]["error"])
        elif each["type"] == "missing":
            yield keys, "this key is missing. Add it."
        elif each["type"] in ("dict_type", "model_type"):
            yield (
                keys,
                f"found {described(each['input'])}. Enter a mapping, as 'key: value', and check the indentation.",
            )
        else:
            yield keys, each["msg"]


def messages(error: ValidationError, place: Callable[[Keys], str]) -> list[str]:
    """One message for each fault; a table's faults stand once, however often the table is named."""
    first: dict[object, str] = {}
    for keys, text in _worded(error):
        first.setdefault(text if ", row " in text else (keys, text), f"{place(keys)}: {text}")
    return list(first.values())
