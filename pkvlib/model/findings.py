"""What the law demands, and the outcome of checking it."""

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
    provision: str = ""  # the sentence of the rule that was checked, as "§ 8 Abs. 3 Satz 1 KVAV"
    demand: str = ""  # what that sentence demands, in words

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


@dataclass(frozen=True)
class Duty:
    """One thing that one sentence of the law demands. The report's checklist has a row for it.

    >>> duty = Duty("§ 8 Abs. 3 KVAV", "Satz 1", "Einzelne Rückstellung", "Keine Rückstellung ist zu lange negativ")
    >>> duty.judged(True, "Es wird nicht gezillmert.").provision
    '§ 8 Abs. 3 Satz 1 KVAV'
    """

    rule: str  # the paragraph, with the law's abbreviation last
    part: str  # its sentence or number; empty only where the rule has no more than one
    subject: str
    demand: str  # a statement without a full stop, true if the duty is met, and claiming no more than the check does

    def judged(self, outcome: Finding | bool | None, *sentences: object) -> Finding:
        """The finding, from a formula's or from whether the duty is met. None stands for not checked."""
        found = outcome if isinstance(outcome, Finding) else Finding.of(self.rule, outcome)
        paragraph, _, law = self.rule.rpartition(" ")
        provision = f"{paragraph} {self.part} {law}" if self.part else self.rule
        return replace(found, rule=self.rule, provision=provision, demand=self.demand).worded(self.subject, *sentences)

    def unchecked(self, *why: object) -> Finding:
        return self.judged(None, *why)

    def doubtful(self, *sentences: object, value: float | None = None, limit: float | None = None) -> Finding:
        """A warning under this rule: worth attention, but no proven breach."""
        return self.judged(Finding.warning(self.rule, value, limit), *sentences)
