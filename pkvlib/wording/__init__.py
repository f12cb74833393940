"""The words and numbers of a report. Methods put them together and the display shows them; nothing here does either."""

from pkvlib.wording.numbers import Formats
from pkvlib.wording.quantities import Quantity
from pkvlib.wording.statements import Derivation, Formula, Headline, Verdicts, sentences
from pkvlib.wording.text import bold, tex

__all__ = ["Derivation", "Formats", "Formula", "Headline", "Quantity", "Verdicts", "bold", "sentences", "tex"]
