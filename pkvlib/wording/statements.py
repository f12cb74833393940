"""What a method states beside its tables: sentences, findings, worked examples and the lines of the summary."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from pkvlib.model import Finding, Status

STATUS_WORDS = {
    Status.BREACHED: "verletzt",
    Status.WARNING: "Hinweis",
    Status.NOT_CHECKED: "nicht geprüft",
    Status.MET: "erfüllt",
}


@dataclass(frozen=True)
class Formula:
    """A formula in TeX with its numbers put in: each `<name>` stands for the text in `values`."""

    tex: str
    values: Mapping[str, object]


@dataclass(frozen=True)
class Headline:
    """A main result, for the report's summary. With `overview`, the archive's overview shows it and sorts by that."""

    label: str
    text: str
    overview: float | str | None = None


# What a check yields: worded findings, or a sentence where there is nothing to judge. Out of its scope, nothing.
Verdicts = Iterator[Finding | str]
# A worked example: sentences, and formulas with the numbers that the method calculated.
Derivation = Iterator[Formula | str]


def sentences(*parts: object) -> str:
    """Joins sentences to a paragraph. What is empty or false is left out, so `condition and "…"` may stand for one.

    >>> sentences("Der Beitrag steigt.", 0 and "Er ist limitiert.", "Das Limit fehlt.")
    'Der Beitrag steigt. Das Limit fehlt.'
    """
    return " ".join(str(part) for part in parts if part)
