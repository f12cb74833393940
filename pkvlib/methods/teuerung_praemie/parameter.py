"""The parameters of the chapter on inflation and premiums."""

from datetime import date
from typing import TypedDict

from pkvlib.inputs.types import Age, AgeRates, AgeSeries, Amount, Change, Count, Date, Interest, Rate, Text, Year
from pkvlib.methods.rechnung import Parameter


class Deckung(TypedDict):
    selbstbehalt: Amount | None
    quote: Rate | None
    hoechstbetrag: Amount | None
    limite: Amount | None


class Verlaufsjahr(TypedDict):
    teuerung: Change
    marktteuerung: Change
    anpassung: Change | None


class Sondereffekt(TypedDict):
    name: Text
    jahr: Year
    wirkung: Change


class Produkt(TypedDict):
    praemie: Amount
    quote_bisher: Amount
    quote_neu: Amount


class TeuerungPraemieParameter(Parameter):
    stichtag: Date | None = None
    teuerung: Change
    eintrittsalter: list[Age] = []
    lebensalterspraemie: AgeSeries | None = None
    deckungen: dict[Text, Deckung] = {}
    neuer_zins: Interest | None = None
    neue_sterbetafel: AgeRates | None = None
    neue_stornotafel: AgeRates | None = None
    schwankungsrueckstellung: Amount = 0
    verlauf: dict[Year, Verlaufsjahr] = {}
    sondereffekte: list[Sondereffekt] = []
    projektionsjahre: Count = 10
    marktteuerung: Change | None = None
    schadenquote: Amount | None = None
    kostenquote: Rate | None = None
    kostenteuerung: Change | None = None
    kostenumlage: dict[Text, Produkt] = {}
    gewinngrenze: Rate = 0.10
    mittelungsjahre: Count = 6
    aufsichtsstand: Date = date(2024, 1, 1)
    praemienvolumen: Amount | None = None
    gewinnmarge: Rate | None = None
    freie_eigenmittel: Amount | None = None
