"""What a reader is asked to find in a table."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["key", "label", "number", "integer", "age", "year", "birth_year", "date", "flag"]


@dataclass(frozen=True)
class Column:
    """A key is text with many values, such as a contract's number; a label is text with few."""

    name: str
    kind: Kind = "number"
    required: bool = True
    synonyms: tuple[str, ...] = ()
    minimum: float | None = None
    maximum: float | None = None
    blank: Literal["refused", "zero", "missing"] = "refused"  # what an empty cell is; zeros are counted

    @property
    def text(self) -> bool:
        return self.kind in ("key", "label")


AGE_SYNONYMS = ("x", "age", "lebensalter", "erreichtes alter", "vollendetes alter", "alter x", "einzelalter")

JAHR = Column("jahr", "year", synonyms=("year", "kalenderjahr", "beobachtungsjahr", "behandlungsjahr", "schadenjahr"))
ALTER = Column("alter", "age", synonyms=AGE_SYNONYMS)
EINHEIT = Column("einheit", "label", required=False, synonyms=("beobachtungseinheit", "unit"))
GESCHLECHT = Column("geschlecht", "label", required=False, synonyms=("sex", "gender"))
SCHADEN = Column(
    "schaden",
    synonyms=(
        *("schäden", "leistung", "leistungen", "versicherungsleistungen", "schadensumme"),
        *("erstattung", "erstattungen", "kosten", "claims"),
    ),
)
VERTRAG = Column(
    "vertrag",
    "key",
    synonyms=("vertragsnummer", "vertragsnr", "versicherungsnummer", "vsnr", "police", "policennummer", "contract"),
)
GEBURTSJAHR = Column(
    "geburtsjahr", "birth_year", synonyms=("geburtsdatum", "gebdatum", "gebjahr", "jahrgang", "geboren")
)
