"""The outcome of checking one rule."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Self

_TOLERANCE = 1e-12


class Status(StrEnum):
    MET = "erfuellt"
    BREACHED = "verletzt"
    NOT_CHECKED = "nicht_geprueft"
    WARNING = "hinweis"  # worth the actuary's attention, but no rule of law


@dataclass(frozen=True)
class Finding:
    """A rule, such as "§ 4 KVAV", with the value found and the limit it is held against."""

    rule: str
    status: Status
    value: float | None = None
    limit: float | None = None
    subject: str = ""  # what was checked, in a few words
    text: str = ""  # what was found, in sentences

    def worded(self, subject: str, *sentences: object) -> Self:
        """Returns the finding with its words for the report. A sentence that is empty or false is left out."""
        return replace(self, subject=subject, text=" ".join(str(each) for each in sentences if each))

    @property
    def met(self) -> bool:
        return self.status is Status.MET

    @property
    def checked(self) -> bool:
        return self.status is not Status.NOT_CHECKED

    @classmethod
    def of(cls, rule: str, holds: bool | None, value: float | None = None, limit: float | None = None) -> Self:
        """Met or breached; not checked where `holds` is None because a fact is not stated."""
        status = Status.NOT_CHECKED if holds is None else Status.MET if holds else Status.BREACHED
        return cls(rule, status, value, limit)

    @classmethod
    def at_most(cls, rule: str, value: float, limit: float) -> Self:
        return cls.of(rule, value <= limit + _TOLERANCE, value, limit)

    @classmethod
    def at_least(cls, rule: str, value: float, limit: float) -> Self:
        return cls.of(rule, value >= limit - _TOLERANCE, value, limit)

    @classmethod
    def warning(cls, rule: str, value: float | None = None, limit: float | None = None) -> Self:
        return cls(rule, Status.WARNING, value, limit)
