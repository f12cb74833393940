"""Now in pkvlib.wording.statements."""

from pkvlib.wording.statements import STATUS_WORDS

__all__ = ["STATUS_WORDS"]
