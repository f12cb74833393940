"""The parameters of the chapter on premium refunds."""

from typing import Literal, TypedDict

from pkvlib.inputs.types import Age, Amount, Change, Count, Date, Flag, Interest, Rate, Text
from pkvlib.methods.rechnung import Parameter


class Annahmen(TypedDict):
    kopfschadensteigerung: Change | None
    diskont: Interest | None
    schadenwahrscheinlichkeit: Rate | None


class BeitragsrueckerstattungParameter(Parameter):
    stichtag: Date | None = None
    eintrittsalter: Age | None = None
    systeme: dict[Text, list[Amount]] = {"alt": [3], "neu": [1, 2, 3, 4]}
    rueckstufung: dict[Text, Count] | None = None
    varianten: dict[Text, Annahmen] | None = None
    rechnungen: Literal["exponentiell", "einzelschaeden"] = "exponentiell"
    kopfschadentreu: Flag | None = None
    hauptvariante: Text | None = None
    differenzierung: Text | None = None
    simulation: Text | None = None
    pfade: Count = 15000
    startwert: Count = 1
    schadenwahrscheinlichkeit: Rate | None = None
    spreizung_hoehe: Rate | None = None
    spreizung_haeufigkeit: Rate | None = None
    umstellungsalter: Age | None = None
    uebergangsbonus: dict[Text, Amount] = {}
