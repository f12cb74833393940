"""Now in pkvlib.wording.numbers."""

from pkvlib.wording.numbers import NBSP, Formats, places_of

__all__ = ["NBSP", "Formats", "places_of"]
