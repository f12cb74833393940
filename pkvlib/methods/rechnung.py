"""What every method's class has: a tariff, a unit, checked parameters and data, and `berechne`."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NoReturn, Self, TypeVar, get_args

import pandas as pd

from pkvlib.inputs import siblings
from pkvlib.inputs.chapter import Chapter, call_chapter, notebook_chapter
from pkvlib.inputs.parameters import Interface, Needs, typed_parameters
from pkvlib.methods import by_class
from pkvlib.methods.ergebnis import Ergebnis
from pkvlib.model import Bases, InputError, Tariff, Unit
from pkvlib.wording import Formats, Quantity
from pkvlib.wording.text import unit_title


class Parameter(SimpleNamespace):
    """A method's parameters. A subclass declares each with its type; one without a default is required."""

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"{name} is set in the parameters cell, or as an argument of the method's class.")


P = TypeVar("P", bound=Parameter)
E = TypeVar("E", bound=Ergebnis)


class Rechnung(ABC, Generic[P, E]):
    """One method, set up for one unit of one tariff.

    What it is given is an attribute. Each step is a function that takes the results of earlier steps and changes
    nothing, so a notebook can take the steps one by one, and alter a result on the way. `berechne` takes them all.
    """

    titel: ClassVar[str]
    needs: ClassVar[Needs] = Needs()
    quantities: ClassVar[Mapping[str, Quantity]] = {}  # by column, beside those that all methods share
    interface: ClassVar[Interface]
    _parameter_class: ClassVar[type[Any]]
    _result_class: ClassVar[type[Any]]

    chapter: Chapter  # reads the data, and other sets of bases
    tarif: Tariff
    einheit: Unit
    parameter: P
    formats: Formats

    def __init_subclass__(cls) -> None:
        for base in vars(cls).get("__orig_bases__", ()):
            kinds = get_args(base)
            if len(kinds) == 2 and all(map(inspect.isclass, kinds)):
                cls._parameter_class, cls._result_class = kinds
                name = by_class().get(cls.__name__, cls.__name__.lower())
                cls.interface = Interface(name, typed_parameters(kinds[0]), cls.needs)
                cls.__signature__ = _signature(cls.interface)  # type: ignore[attr-defined]

    def __init__(
        self,
        tarif: Tariff | str | Path | Mapping[str, Any],
        einheit: str | None = None,
        kapitel: str | None = None,
        **angaben: Any,
    ) -> None:
        """Takes the notebook's parameters, and a DataFrame for any role. The rest comes from the tariff's chapter."""
        self._set_up(call_chapter(self.interface, tarif, einheit, kapitel, angaben))
        entry = self.tarif.berichte.get(self.chapter.key)
        if entry and entry.method != self.interface.name and entry.method in by_class().values():
            raise InputError(
                f"The chapter '{entry.key}' is {entry.method}, not {self.interface.name}. Name another kapitel."
            )

    @classmethod
    def aus_notebook(cls, namespace: Mapping[str, Any]) -> Self:
        """Sets the method up from a notebook's parameters cell; pass `globals()`."""
        rechnung = cls.__new__(cls)
        rechnung._set_up(notebook_chapter(cls.interface, namespace))
        return rechnung

    def _set_up(self, chapter: Chapter) -> None:
        vars(self).update(
            chapter=chapter,
            tarif=chapter.tariff,
            einheit=chapter.unit,
            parameter=self._parameter_class(**vars(chapter.parameters)),
            formats=Formats(chapter.tariff.waehrung),
        )

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(
            f"{name} cannot be set, as what was calculated from it would stay as it is. "
            "Change the tariff or a parameter, or pass the changed value on to the next step."
        )

    if not TYPE_CHECKING:  # or a type checker would accept any attribute

        def __getattribute__(self, name: str) -> object:
            """Hands out a table as a lazy copy, so that sorting or changing it in place cannot upset a later step."""
            value = object.__getattribute__(self, name)
            return value.copy(deep=False) if isinstance(value, pd.DataFrame | pd.Series) else value

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.tarif.tarif}, einheit={self.einheit.name!r}, kapitel={self.chapter.key!r})"

    @cached_property
    def grundlagen(self) -> Bases:
        """The unit's bases in force on `stichtag`; without it, the latest."""
        return self.chapter.bases()

    def berechne(self) -> E:
        """Takes all steps. Where the method does not apply to the unit, the result's `ausgelassen` says why."""
        ergebnis = self.ausgelassen() or self._schritte()
        # The steps share their arrays to save memory. The caller gets tables that can be written to.
        copies: dict[str, Any] = {name: table.copy() for name, table, _ in ergebnis.tabellen()}
        return replace(ergebnis, **copies)

    def ausgelassen(self) -> E | None:
        """The result of a unit to which the method does not apply; None where it does."""
        return None

    @abstractmethod
    def _schritte(self) -> E:
        """The steps in their order, as the notebook takes them."""

    def _ergebnis(self, **inhalt: Any) -> E:
        """The result with its tables, kennzahlen, verdicts and headlines, or with the reason `ausgelassen`."""
        titel = f"{self.titel}: {self.tarif.tarif}, {unit_title(self.einheit)}"
        return self._result_class(titel=titel, chapter=self.chapter, grundlagen=self._verwendete_grundlagen(), **inhalt)

    def _verwendete_grundlagen(self) -> dict[str, Bases]:
        """The sets of bases that the result names, by what they are."""
        return {"Rechnungsgrundlagen": self.grundlagen} if self.needs.bases or "grundlagen" in vars(self) else {}

    def _statistik_zum_abgleich(self) -> pd.DataFrame | None:
        """The unit's `statistik`, to hold other data against. What was counted in it stays out of this chapter."""
        try:
            return replace(self.chapter, readings=[]).data("statistik", unit=self.einheit.name)
        except InputError:  # there is none, or it is made for another chapter
            return None

    def _kennzahlen_von(self, anderes: "Rechnung[Any, Any]") -> Mapping[str, Any]:
        """What another chapter of this report has archived, whose method is in `needs.after`.

        That is what its notebook gave, also if it was edited. Outside `pkv run`, it is calculated on the spot.
        """
        if siblings.in_a_run():
            return siblings.kennzahlen(anderes.chapter.key, anderes.einheit.name)
        return anderes.berechne().kennzahlen

    def _mit(self, **eingaben: Any) -> Self:
        """The same method with some attributes given, as for a worked example on an invented contract."""
        rechnung = type(self).__new__(type(self))
        rechnung._set_up(self.chapter)
        vars(rechnung).update(eingaben)
        return rechnung


def _signature(interface: Interface) -> inspect.Signature:
    """What JupyterLab shows and completes as the class's arguments. `...` leaves a value to the tariff file."""
    first = list(inspect.signature(Rechnung.__init__).parameters.values())[1:-1]
    kinds = {name: each.annotation for name, each in interface.parameters.items()}
    kinds |= dict.fromkeys(interface.needs.data, "DataFrame")
    keywords = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=..., annotation=kind)
        for name, kind in kinds.items()
    ]
    return inspect.Signature([*first, *keywords, inspect.Parameter("daten", inspect.Parameter.VAR_KEYWORD)])
