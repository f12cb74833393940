"""Numbers, dates and yes or no, as people write them. Nothing here depends on the machine's locale."""

import math
import re
import unicodedata
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from pkvlib.inputs.names import fold

_CURRENCY = r"(?:€|EUR|Euro|CHF|S?Fr\.?|DM|USD|\$)"
_NUMBER = re.compile(
    rf"(?P<lead>[-+])?\s*(?:{_CURRENCY}\s*)?(?P<sign>[-+])?\s*(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?[.,]?)"
    rf"(?:e(?P<exponent>[-+]?[0-9]{{1,3}}))?\s*(?P<minus>-{{1,2}})?\s*(?:(?P<per>[%‰])|{_CURRENCY})?\s*(?P<last>-)?",
    re.IGNORECASE,
)
_LOOKALIKES = str.maketrans("’‘´`ʼ−–—", "'''''---")
_DIGITS = {
    mark: re.compile(rf"([0-9]*|[1-9][0-9]{{0,2}}([{group}' ])[0-9]{{3}}(?:\2[0-9]{{3}})*)(?:[{mark}]([0-9]*))?")
    for mark, group in ((".", ","), (",", "."))
}
_ISO = re.compile(r"(?P<y>\d{4})(?P<s>[-/]?)(?P<m>\d\d)(?P=s)(?P<d>\d\d)")
_GERMAN = re.compile(r"(?P<d>\d\d?)\. ?(?P<m>\d\d?)\. ?(?P<y>\d{4})")
_TIME = re.compile(r"[T ]\d\d?:\d\d(:\d\d(\.\d+)?)?Z?$")
_FLAGS = dict.fromkeys(["ja", "j", "true", "wahr", "yes", "y", "1", "x"], True) | dict.fromkeys(
    ["nein", "n", "false", "falsch", "no", "0"], False
)
MARK_NAMES = {",": "comma", ".": "point"}


@dataclass(frozen=True)
class Written:
    """A number's value under each decimal mark that can read it."""

    values: dict[str, float]
    per: bool  # it carries % or ‰

    @property
    def evidence(self) -> str | None:
        """The decimal mark, if only one can read it."""
        return next(iter(self.values)) if len(self.values) == 1 else None

    @property
    def ambiguous(self) -> bool:
        return len(set(self.values.values())) > 1


def read_number(text: str, power: int = 0) -> Written | None:
    """Read a number, times 10**power unless it carries % or ‰ itself. None if it is no number.

    >>> read_number("1.234,50 €").values, read_number("0.025").values, read_number("1.234").values
    ({',': 1234.5}, {'.': 0.025}, {'.': 1.234, ',': 1234.0})
    """
    if len(text) > 80:
        return None
    found = _NUMBER.fullmatch(" ".join(text.translate(_LOOKALIKES).replace("\u200b", "").split()))
    if not found:
        return None
    digits, minus = found["digits"], found["minus"]
    if minus and digits[-1] in ".,":  # 12.– is a round amount, not a negative one
        digits, minus = digits[:-1], None
    signs = [sign for sign in (found["lead"], found["sign"], minus, found["last"]) if sign]
    if len(signs) > 1 or signs == ["--"]:
        return None
    exponent = int(found["exponent"] or 0) + {"%": -2, "‰": -3, None: power}[found["per"]]
    values = {}
    for mark, pattern in _DIGITS.items():
        if (parts := pattern.fullmatch(digits)) and not (parts[2] and found["exponent"]):
            whole = re.sub(r"\D", "", parts[1]) or "0"
            value = float(f"{'-' if signs == ['-'] else ''}{whole}.{parts[3] or 0}e{exponent}")
            if math.isfinite(value):
                values[mark] = value + 0.0
    return Written(values, bool(found["per"])) if values else None


def scaled(value: float, power: int) -> float:
    """value·10**power, as if the decimal mark were moved."""
    return float(Decimal(repr(value)).scaleb(power))


def without_years(text: str) -> str:
    """An age without its unit: "40 Jahre" gives "40"."""
    return re.sub(r"(?i)(?<=\d)\s*(jahre?n?|j\.?|years?)$", "", text.strip())


def read_date(text: str) -> date | None:
    """ISO or German dates. Two-digit years and 01/02/2020 can be read in two ways, and give None."""
    day = _TIME.sub("", unicodedata.normalize("NFKC", text).strip())
    found = _ISO.fullmatch(day) or _GERMAN.fullmatch(day)
    try:
        return date(int(found["y"]), int(found["m"]), int(found["d"])) if found else None
    except ValueError:
        return None


def read_flag(text: str) -> bool | None:
    return _FLAGS.get(fold(text)) if text.strip().isalnum() else None
