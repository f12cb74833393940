"""From files to checked values. Nothing else in the library parses."""

from pkvlib.inputs.chapter import read_chapter, read_table
from pkvlib.inputs.parameters import default
from pkvlib.inputs.tariff_file import read_tariff

__all__ = ["default", "read_chapter", "read_table", "read_tariff"]
