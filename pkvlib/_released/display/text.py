"""Now in pkvlib.wording.text."""

from pkvlib.wording.text import BOLD, CODE, END, ITALIC, MATH, bold, plain, runs, tex, unit_title

__all__ = ["BOLD", "CODE", "END", "ITALIC", "MATH", "bold", "plain", "runs", "tex", "unit_title"]
