"""What a notebook shows and records: sentence, formula, table, figure, finding, result."""

from typing import TYPE_CHECKING

from pkvlib.wording.text import bold, tex

if TYPE_CHECKING:
    from pkvlib.display.report import Report
else:

    def __getattr__(name: str) -> object:
        """`Report` needs matplotlib and IPython, which the process that typesets the report does without."""
        if name != "Report":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from pkvlib.display.report import Report

        return Report


__all__ = ["Report", "bold", "tex"]
