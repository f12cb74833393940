"""Comparing names as people type them."""

import difflib
import re
import unicodedata
from collections.abc import Iterable

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


def fold(name: str) -> str:
    """A name without case, accents, spaces and punctuation.

    >>> fold(" Männer "), fold("q(x)")
    ('maenner', 'qx')
    """
    spelled = unicodedata.normalize("NFKC", name).casefold().translate(_UMLAUTS)
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", spelled))


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence with the nearest known name, or all of them."""
    by_fold = {fold(each): each for each in known}
    if near := difflib.get_close_matches(fold(name), by_fold, n=1):
        return f"Did you mean '{by_fold[near[0]]}'?"
    names = list(by_fold.values())
    return f"Choose from: {', '.join(names[:40])}{', …' if len(names) > 40 else ''}." if names else "There is none."


def find(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` stands for."""
    names = list(known)
    return name if name in names else next((each for each in names if fold(each) == fold(name)), None)


def sex(text: str) -> str | None:
    """The sex that a word stands for, as "m" or "w"."""
    word = fold(text)
    if word in {"m", "mann", "maenner", "maennlich", "male", "men"}:
        return "m"
    return "w" if word in {"w", "f", "frau", "frauen", "weiblich", "female", "women"} else None
