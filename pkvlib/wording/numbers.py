"""Numbers as a German or a Swiss reader expects them."""

import datetime
import math
from collections.abc import Iterable
from dataclasses import dataclass

from pkvlib.model import round_half_up
from pkvlib.model.bases import spans

NBSP = "\u00a0"


@dataclass(frozen=True)
class Formats:
    """All round half away from zero. A value that is not a number is an error, never "nan".

    >>> Formats("EUR").number(-1234.565, 2), Formats("CHF").number(1234.5, 2)
    ('−1.234,57', "1'234.50")
    """

    code: str = "EUR"

    @property
    def currency(self) -> str:
        return "€" if self.code == "EUR" else self.code

    def number(self, value: float, places: int = 0, *, sign: bool = False) -> str:
        if not math.isfinite(value):
            raise ValueError(f"{value} cannot stand in a report. Check the calculation that gave it.")
        rounded = round_half_up(float(value), places)
        digits = f"{abs(rounded):,.{places}f}".translate(_SWISS if self.code == "CHF" else _GERMAN)
        return ("−" if rounded < 0 else "+" if sign and rounded > 0 else "") + digits

    def exact(self, value: float, least: int = 0, most: int = 6) -> str:
        """With as many places as the value has, within bounds."""
        return self.number(value, places_of([value], least, most))

    def money(self, value: float, places: int = 2, *, sign: bool = False) -> str:
        amount = self.number(value, places, sign=sign)
        return f"CHF{NBSP}{amount}" if self.code == "CHF" else f"{amount}{NBSP}{self.currency}"

    def percent(self, value: float, places: int | None = None, *, sign: bool = False) -> str:
        """Without `places`, with as many as the value has, up to three."""
        places = places_of([100 * value], 0, 3) if places is None else places
        return f"{self.number(100 * value, places, sign=sign)}{NBSP}%"

    def count(self, n: float, one: str, many: str) -> str:
        """A count with its noun: "1 Vertrag", "1.200 Verträge"."""
        return f"{self.number(n)}{NBSP}{one if n == 1 else many}"

    def date(self, day: datetime.date) -> str:
        return f"{day:%d.%m.%Y}"

    def listing(self, items: Iterable[object]) -> str:
        """As "a, b und c"."""
        *first, last = [str(item) for item in items] or [""]
        return f"{', '.join(first)} und {last}" if first else last

    def ranges(self, numbers: Iterable[int]) -> str:
        """Ages or years, as "21 bis 30 und 45"."""
        return self.listing(a if a == b else f"{a} bis {b}" for a, b in spans(numbers))


_GERMAN = str.maketrans(",.", ".,")
_SWISS = str.maketrans(",", "'")


def places_of(values: Iterable[float], least: int, most: int) -> int:
    """The fewest places, within bounds, that show all values in full."""
    finite = [float(value) for value in values if math.isfinite(value)]
    fits = (
        n for n in range(least, most) if all(math.isclose(round(v, n), v, rel_tol=1e-11, abs_tol=1e-12) for v in finite)
    )
    return next(fits, most)
