"""The trustee's copy: sheets that repeat a chapter's calculation in spreadsheet formulas, beside our values."""

from pkvlib.display.nachrechnung.ausloesender_faktor import ausloeserblatt
from pkvlib.display.nachrechnung.beitragsanpassung import anpassungsblatt
from pkvlib.display.nachrechnung.praemien import praemienblatt

__all__ = ["anpassungsblatt", "ausloeserblatt", "praemienblatt"]
