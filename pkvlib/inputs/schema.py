"""The keys of the tariff file, format 1."""
# mypy: disable-error-code="assignment"

from datetime import date
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BeforeValidator, PlainValidator, TypeAdapter, ValidationInfo

from pkvlib.inputs import roles, values
from pkvlib.inputs.names import sex
from pkvlib.inputs.series import AgeRates, AgeSeries, Tables
from pkvlib.inputs.validation import Strict
from pkvlib.inputs.values import Age, Amount, Date, Flag, FolderName, Interest, Rate, Text, list_of, mapping_of, one_of
from pkvlib.model import ByAge
from pkvlib.model.sources import Source

FORMAT = 1

ARTEN = (
    "krankheitskosten",
    "krankentagegeld",
    "krankenhaustagegeld",
    "kurtagegeld",
    "kurkosten",
    "pflegetagegeld",
    "pflegekosten",
    "pflege_gefoerdert",
    "pflegepflicht",
)
# § 12(1) KVAV, numbers 1 to 7
LEISTUNGSBEREICHE = ("ambulant", "stationaer", "zahn", "krankenhaustagegeld", "krankentagegeld", "kur", "pflege")
# § 8(1) KVAV, numbers 1 to 8
ZUSCHLAGSARTEN = (
    "abschluss_unmittelbar",
    "abschluss_mittelbar",
    "schadenregulierung",
    "verwaltung",
    "beitragsrueckerstattung",
    "basistarif",
    "vorerkrankungen",
    "standardtarif",
)
_SOURCED = (
    "rechnungszins",
    "sicherheitszuschlag",
    "grundkopfschaden",
    "profil",
    "kopfschaeden",
    "sterbetafel",
    "stornotafel",
    "zuschlag_relativ",
    "zuschlag_absolut",
    "zillmermonate",
    "uebertritt",
)


def _format(value: object) -> int:
    if str(value) != str(FORMAT):
        raise ValueError(
            f"found {values.described(value)}. This pkvlib reads format {FORMAT}; a later needs an update."
        )
    return FORMAT


def _ages(value: Any, info: ValidationInfo) -> range:
    ends = value.replace("–", "-").split("-") if isinstance(value, str) else value
    if not isinstance(ends, list) or len(ends) != 2:
        raise ValueError(f"found {values.described(value)}. Enter the first and the last age, as [21, 100].")
    first, last = _AGES.validate_python(ends, context=info.context)
    if first > last:
        raise ValueError(f"the first age {first} is above the last, {last}. Swap them.")
    return range(first, last + 1)


def _sex(value: object) -> str:
    if (found := sex(values.text(value))) is None:
        raise ValueError(f"found {values.described(value)}. Enter m or w, or leave the key out for both.")
    return found


def _currency(value: object) -> str:
    code = values.text(value).upper()
    code = {"€": "EUR", "EURO": "EUR", "FR.": "CHF", "SFR": "CHF", "$": "USD"}.get(code, code)
    if not (code.isalpha() and len(code) <= 3):
        raise ValueError(f"found {values.described(value)}. Enter a currency's code, such as EUR or CHF.")
    return code


def _loading(series: Any) -> PlainValidator:
    """A lump sum, or parts by the kinds of § 8(1) KVAV."""
    lump, parts = TypeAdapter(series), TypeAdapter(mapping_of(one_of(ZUSCHLAGSARTEN), series))

    def convert(value: Any, info: ValidationInfo) -> Any:
        by_kind = isinstance(value, dict) and "datei" not in value and any(str(key)[:1].isalpha() for key in value)
        return (parts if by_kind else lump).validate_python(value, context=info.context)

    return PlainValidator(convert)


_AGES = TypeAdapter(list[Age])
_Places = Annotated[int, values.whole(0, 12)]
_EMPTY_IF_NULL = BeforeValidator(lambda value: {} if value is None else value)


class UnitKeys(Strict):
    alter: Annotated[range, PlainValidator(_ages)]
    geschlecht: Annotated[str, PlainValidator(_sex)] | None = None
    risikobeitrag: Flag = False
    lebenslang: Flag | None = None
    bezeichnung: Text | None = None


class RoundingKeys(Strict):
    ausscheidefaktor: _Places | None = None
    barwerte: _Places | None = None


if TYPE_CHECKING:
    _Quellen = dict[str, str]
    _Art = str
    _Bereiche = list[str]
    _Daten = dict[str, list[Source]]
else:
    _Quellen = mapping_of(one_of(_SOURCED), Text)
    _Art = one_of(ARTEN)
    _Bereiche = list_of(one_of(LEISTUNGSBEREICHE))
    _Daten = mapping_of(one_of(roles.names()), Tables)


class BasisKeys(Strict):
    """A key that is left out is None. One that is there needs a value, so that none is forgotten silently."""

    rechnungszins: Interest = None
    sicherheitszuschlag: Rate = None
    grundkopfschaden: Amount = None
    profil: AgeSeries = None
    kopfschaeden: AgeSeries = None
    sterbetafel: AgeRates = None
    stornotafel: AgeRates = None
    uebertritt: AgeRates = None
    zuschlag_relativ: Annotated[ByAge | dict[str, ByAge], _loading(AgeRates)] = None
    zuschlag_absolut: Annotated[ByAge | dict[str, ByAge], _loading(AgeSeries)] = None
    zillmermonate: AgeSeries = None
    endalter: Age = None
    rundung: RoundingKeys = None
    profilausgleich: Flag = None
    grenzalter: Age = None
    quellen: _Quellen = None


class SetKeys(BasisKeys):
    einheiten: dict[Text, BasisKeys] | None = None


if TYPE_CHECKING:
    _Sets = dict[date, SetKeys]
else:
    _Sets = mapping_of(Date, SetKeys)


class TariffKeys(Strict):
    format: Annotated[int, PlainValidator(_format)]
    tarif: FolderName
    name: Text | None = None
    titel: Text | None = None
    unternehmen: Text | None = None
    erfunden: Flag = False
    art: _Art = "krankheitskosten"
    waehrung: Annotated[str, PlainValidator(_currency)] = "EUR"
    substitutiv: Flag | None = None
    unisex: Flag | None = None
    ausbildung: Flag | None = None
    befristet: Flag | None = None
    endet_mit_ruhestand: Flag | None = None
    notlagentarif: Flag | None = None
    basistarif: Flag | None = None
    standardtarif_berechtigt: Flag | None = None
    gkv_ergaenzung: Flag | None = None
    kosten_auf_eintrittspraemie: Flag | None = None
    leistungsbereiche: _Bereiche | None = None
    leistungseinheit: Text | None = None
    selbstbehalt: Amount | None = None
    beobachtungsbeginn: Annotated[int, values.whole(1, 12)] = 1
    einheiten: dict[FolderName, UnitKeys] | None = None
    grundlagen: _Sets | None = None
    daten: _Daten | None = None
    berichte: dict[FolderName, Annotated[dict[str, Any], _EMPTY_IF_NULL]] | None = None
