"""What a column's title says: a name, and perhaps a unit that scales the numbers."""

import re
from functools import lru_cache

from pkvlib.inputs.names import fold

_MONEY = r"(?:€|euro?|chf|s?fr\.?|franken|dm|usd|\$)"
_COUNT = r"(?:personen|anzahl)"
_THOUSAND = r"1[.,'’ ]?000"
# A figure before the unit makes it a name, as in "Beihilfe 30 %". So does one that stands alone: "SB 1000 €".
_SCALES = {
    -2: r"%|prozent|v\. ?h\.",
    -3: rf"‰|o/oo|promille|v\. ?t\.|(?:je|pro|per|[*×·]) ?{_THOUSAND}(?=[)\]]?$)"
    rf"|^{_THOUSAND} ?[*×·]? ?(?=[qw] ?\(?[xy]\b)",
    -5: r"(?:je|pro|per) 100[.,'’ ]?000(?=[)\]]?$)",
    3: rf"tsd\.?|tausend|[tk](?:€|euro?|chf)|(?<=\bin ){_THOUSAND}(?![.,'’ ]?\d)|(?<=[(\[]){_THOUSAND}(?= ?{_MONEY})",
    6: r"mio\.?|millionen",
    9: r"mrd\.?|milliarden",
}
_LETTER = r"[^\W\d]"
_WORD_EDGE = rf"(?:(?<!{_LETTER})|(?!{_LETTER}))"
_FIGURE = re.compile(r"(?<![\d.,])\d{1,3}(?:[.,]\d+)? ?$")
_PLAIN_UNIT = re.compile(rf"(?i)(?<=.)(?:\b|(?=€))(?:in )?(?:{_MONEY}(?: ?p\. ?a\.)?|{_COUNT}|jahren?|years)\W*$")
_FOOTNOTE_MARK = re.compile(r"\s*(?:\*+|[¹²³]\)?)$|^([^(]*?)\s*\d\)$")
# Units in which a column of this name means something else
_FOREIGN = {"schaden": _COUNT, "bestand": _MONEY, "monatsbeitrag": r"p\. ?a\."}


def spelling(title: str) -> str:
    """As `fold`, but k_1.5 is not k_15, and A_x+1 is not A_x-1."""
    return fold(re.sub(r"(?<=\d)[.,](?=\d)", "point", title).replace("+", "plus"))


@lru_cache(maxsize=4096)
def without_unit(title: str) -> tuple[str, int]:
    """The name's spelling, and the power of ten that the unit states.

    >>> without_unit("q(x) in ‰"), without_unit("Schäden (Tsd. €)"), without_unit("SB 1000 €")
    (('qx', -3), ('schaeden', 3), ('sb1000', 0))
    """
    text, scale = _FOOTNOTE_MARK.sub(r"\1", " ".join(title[:200].replace("_", " ").split())), 0
    for power, unit in _SCALES.items():
        found = re.search(rf"(?i)(?:\bin )?{_WORD_EDGE}(?:{unit}){_WORD_EDGE}", text)
        if found and (found[0][:3].lower() in ("in ", "je ") or not _FIGURE.search(text[: found.start()])):
            text, scale = text.replace(found[0], " ", 1), power
            break
    return spelling(_PLAIN_UNIT.sub("", text)), scale


def suits(title: str, name: str) -> bool:
    """Whether the title's unit can be that of our column: "Schaden (Anzahl)" and "Risikozuschlag %" are no amounts."""
    foreign = name in _FOREIGN and re.search(rf"(?i){_WORD_EDGE}{_FOREIGN[name]}\W*$", title)
    return not foreign and without_unit(title)[1] >= 0
