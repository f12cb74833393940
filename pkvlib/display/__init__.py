"""What a notebook shows and records: sentence, formula, table, figure, finding, result."""

from pkvlib.display.report import Report
from pkvlib.wording.text import bold, tex

__all__ = ["Report", "bold", "tex"]
