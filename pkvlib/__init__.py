"""An actuarial workbook for private health insurance."""

__version__ = "1.0.0"
