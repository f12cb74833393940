"""Each quantity's name, symbol, unit and places, for tables and axes.

Those that several methods show stand here, by the name of their column. A method's own are in its module `texte`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

from pkvlib.wording.numbers import Formats
from pkvlib.wording.text import tex

# A number of places; "2%" for per cent with two places, "%" with as many as needed; "+2" and "+2%" with a sign.
Places = int | str | Callable[[Formats, Any], str] | None


@dataclass(frozen=True)
class Quantity:
    """In `unit`, `heading` and `axis`, the sign € stands for the tariff's currency.

    >>> reserve = Quantity("Rückstellung", unit="€", places=2)
    >>> reserve.column_heading(Formats("CHF")), reserve.called("bisher").column_heading(Formats("CHF"))
    ('Rückstellung in CHF', 'bisher')
    """

    name: str
    symbol: str = ""  # in TeX
    unit: str = ""
    places: Places = None
    heading: str = ""  # of a column, where it is not the symbol or name with the unit
    axis: str = ""  # the label of an axis, where it is not the name with the unit

    def column_heading(self, formats: Formats) -> str:
        return self._label(self.heading, tex(self.symbol) if self.symbol else self.name, formats)

    def axis_label(self, formats: Formats) -> str:
        return self._label(self.axis, self.name, formats)

    def called(self, heading: str, places: Places = None) -> Self:
        """Returns the same quantity under another heading, as for a table that shows its old and its new value."""
        return replace(self, heading=heading, places=self.places if places is None else places)

    def _label(self, given: str, words: str, formats: Formats) -> str:
        return (given or (f"{words} in {self.unit}" if self.unit else words)).replace("€", formats.currency)


ALTER = Quantity("Alter", "x", "Jahren", heading=f"Alter {tex('x')}")
ERREICHTES_ALTER = replace(ALTER, symbol="u", heading=f"Alter {tex('u')}")
RENTENBARWERT = Quantity("Rentenbarwert", "a_x", places=4)
LEISTUNGSBARWERT = Quantity("Leistungsbarwert", "A_x", "€", 2)
BRUTTOPRAEMIE = Quantity("Bruttoprämie", "B_x", "€", 2)
MONATSBEITRAG = Quantity("Monatsbeitrag", "b_x", "€", 2, axis="€ je Monat")
RUECKSTELLUNG = Quantity("Rückstellung", unit="€", places=2)
BEITRAGSBARWERT = Quantity("Barwert einer Prämie von 1", "f_u", places=6)
BEDARF = Quantity("Barwert der Leistungen und absoluten Zuschläge", "N_u", "€", 2)
KOPFSCHADEN = Quantity("Kopfschaden", "K_x", "€", 2, axis="€ je Jahr")
GRUNDKOPFSCHADEN = Quantity("Grundkopfschaden", "G_t", "€", 2)
BESTAND = Quantity("Bestand", places=1)
SCHADEN = Quantity("Schaden", unit="€", places=0)

QUANTITIES = {
    "alter": ALTER,
    "altersgruppe": Quantity("Alter", axis="Alter in Jahren"),
    "eintrittsalter": Quantity("Eintrittsalter", axis="Eintrittsalter in Jahren"),
    "von": Quantity("von Alter"),
    "bis": Quantity("bis Alter"),
    "jahr": Quantity("Jahr"),
    "einheit": Quantity("Einheit"),
    "tarif": Quantity("Tarif"),
    "anzahl": Quantity("Verträge", places=0),
    "bestand": BESTAND,
    "schaden": SCHADEN,
    "kopfschaden": KOPFSCHADEN,
    "grundkopfschaden": GRUNDKOPFSCHADEN,
    "profil": Quantity("Profil", places=4),
    "rechnungszins": Quantity("Rechnungszins", places="%"),
    "rentenbarwert": RENTENBARWERT,
    "leistungsbarwert": LEISTUNGSBARWERT,
    "nettopraemie": Quantity("Nettoprämie", "P_x", "€", 2),
    "bruttopraemie": BRUTTOPRAEMIE,
    "monatsbeitrag": MONATSBEITRAG,
    "rueckstellung": RUECKSTELLUNG,
    "beitragsbarwert": BEITRAGSBARWERT,
    "bedarf": BEDARF,
}
