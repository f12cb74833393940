"""One chapter for one unit: what a notebook opens first, and what `pkv check` tries beforehand."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar

import pandas as pd
from pydantic import ValidationError

from pkvlib.inputs import files, roles
from pkvlib.inputs.data import Request, read_data, stand
from pkvlib.inputs.names import find, suggest
from pkvlib.inputs.parameters import FRAME, Default, Interface, Needs, Parameter, declared
from pkvlib.inputs.tables.faults import listed
from pkvlib.inputs.tables.frames import DERIVED
from pkvlib.inputs.tariff_file import read_tariff, with_data
from pkvlib.inputs.types import CostName, FeatureName
from pkvlib.inputs.validation import messages
from pkvlib.inputs.values import Context
from pkvlib.inputs.yaml_text import Keys, read_document
from pkvlib.model import Bases, ByAge, InputError, Tariff, Unit
from pkvlib.model.setting import Choice, Setting
from pkvlib.model.sources import Source
from pkvlib.model.tariff import ChapterEntry
from pkvlib.workspace import SHIPPED, find_workspace, shown

T = TypeVar("T")

_FOR_RESERVES = {"rechnungszins", "sterbetafel", "stornotafel", "uebertritt"}


@dataclass(frozen=True)
class Chapter(Setting):
    """`parameters` holds the converted values as attributes."""

    parameters: SimpleNamespace = field(default_factory=SimpleNamespace)
    needs: Needs = field(default_factory=Needs)
    injected: Mapping[str, Any] = field(default_factory=dict)  # the tariff file's parameters, as papermill passes them
    key: str = ""  # of the chapter in the tariff file

    @property
    def stichtag(self) -> date | None:
        return getattr(self.parameters, "stichtag", None)

    def bases(self) -> Bases:
        """The unit's bases in force on `stichtag`; without it, the latest."""
        return self.tariff.bases(self.unit.name, self.stichtag)

    def previous_bases(self) -> Bases:
        """The set before `bases()`."""
        start = self.bases().start
        if start == min(self.tariff.grundlagen):
            raise InputError(
                f"{self.bases().place}: an adjustment needs the bases before these. "
                "Add the earlier set under grundlagen, or choose a later stichtag."
            )
        return self.tariff.bases(self.unit.name, start - timedelta(days=1))

    def data(
        self,
        role: str,
        *,
        tariff: Tariff | None = None,
        unit: str | None = None,
        all_units: bool = False,
        frame: pd.DataFrame | None = None,
        columns: Sequence[str] = (),
        as_paid: bool = False,
    ) -> pd.DataFrame:
        """A role's rows for this unit, checked.

        `tariff` and `unit` choose another tariff's, `all_units` gives every unit's with the column `einheit`,
        and `frame` stands in for the files. `columns` names optional ones that are needed this time.
        Rows with a year of birth get `alter`, in the year of `stichtag`. Contracts that have a `stand` come with the
        premiums of that day, so the caller must accept that with `as_paid`, and carry them on.
        """
        tariff = tariff or self.tariff
        if frame is not None:
            tariff = replace(tariff, daten={role: (Source(frame),)})
        if role == "vertraege" and stand(tariff) and not as_paid:
            raise InputError(
                f"{shown(tariff.path)}, daten.vertraege: this notebook does not carry contracts from their stand to "
                "its own day. Use the notebook that pkvlib ships, remove stand, or read the data with as_paid=True."
            )
        rows = read_data(tariff, self.request(role, columns))
        self.readings.extend(each for each in rows.readings if each not in self.readings)
        last_use = self.unit.name == list(self.tariff.einheiten)[-1]
        return rows.of(None if all_units else tariff.unit(unit or self.unit.name).name, last_use=last_use)

    def named(self, kind: type[T]) -> list[T]:
        """The values of one type anywhere in the parameters."""
        return [each for each in _leaves(vars(self.parameters)) if isinstance(each, kind)]

    def request(self, role: str, columns: Sequence[str] = ()) -> Request:
        start = self.bases().start if self.needs.adjustment else None
        known = [*self.tariff.grundlagen, *filter(None, [stand(self.tariff) if role == "vertraege" else None])]
        day = start or self.stichtag or max(known, default=None)
        return Request(
            role,
            required=(*self.needs.data.get(role, ()), *columns),
            features=tuple(dict.fromkeys(map(str, self.named(FeatureName)))),
            costs=tuple(dict.fromkeys(map(str, self.named(CostName)))),
            year=day.year if day else None,
            previous_year=(start - timedelta(days=1)).year if start else None,
        )


def read_chapter(
    method: str,
    namespace: Mapping[str, Any],
    *,
    bases: Sequence[str] = (),
    data: Mapping[str, Sequence[str]] | None = None,
    adjustment: bool = False,
) -> Chapter:
    """Read the tariff file and convert the notebook's parameters; pass `globals()` as `namespace`.

    A value in the notebook or from papermill wins over the tariff file's, and that over a `default(…)`.
    `bases` names the bases that the notebook needs, and `data` its roles, each with those optional columns that it
    cannot do without. With `adjustment`, ages are those at the start of the bases, the set before is needed too,
    and children move up to the next unit. Write these three as literals: `pkv check` reads them.
    """
    return notebook_chapter(Interface(method, needs=Needs(bases, data or {}, adjustment)), namespace)


def notebook_chapter(interface: Interface, namespace: Mapping[str, Any]) -> Chapter:
    """The chapter that a running notebook's parameters name."""
    cell, named = _parameters_cell(namespace.get("In", ())), namespace["tarif"]
    tariff = read_tariff(_sample(named) if isinstance(named, str) and named == cell["tarif"].default else named)
    unit = _unit(tariff, namespace.get("einheit"))
    entry = _entry(tariff, interface.name, namespace.get("kapitel"))
    own = {name: namespace.get(name) for name in cell}
    return prepare(tariff, entry, unit, interface.with_cell(cell), interface.needs, own)


def call_chapter(
    interface: Interface, tarif: Any, einheit: str | None, kapitel: str | None, given: Mapping[str, Any]
) -> Chapter:
    """The chapter that the arguments of a method's class name. A parameter that is None drops the file's value."""
    known = [*interface.parameters, *roles.names()]
    if unknown := [name for name in given if name not in known]:
        raise InputError(f"{interface.name} has no parameter or role '{unknown[0]}'. {suggest(unknown[0], known)}")
    own = {name: value for name, value in given.items() if name in interface.parameters}
    tariff = with_data(read_tariff(tarif), {role: table for role, table in given.items() if role not in own})
    unit, entry = _unit(tariff, einheit), _entry(tariff, interface.name, kapitel)

    def remaining(parameters: Mapping[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in parameters.items() if name not in own}

    by_unit = {name: remaining(parameters) for name, parameters in entry.by_unit.items()}
    entry = replace(entry, parameters=remaining(entry.parameters), by_unit=by_unit)
    return prepare(tariff, entry, unit, interface.parameters, interface.needs, own)


def read_table(
    tarif: Tariff | str | Path | Mapping[str, Any],
    role: str,
    *,
    stichtag: date | str | None = None,
    merkmale: Sequence[str] = (),
    leistungsarten: Sequence[str] = (),
) -> pd.DataFrame:
    """A role's checked rows, of all units. `merkmale` and `leistungsarten` name further columns of `statistik`.

    Rows with a year of birth get `alter` and `einheit` in the year of `stichtag`, or else of the latest bases or a
    later `stand`. A method that is given these rows finds both anew, for its own day.
    """
    kinds = {"stichtag": "Date | None", "merkmale": "list[Feature]", "leistungsarten": "list[CostColumn]"}
    interface = Interface("read_table", {name: Parameter(name, kind, None, "") for name, kind in kinds.items()})
    given = {"stichtag": stichtag, "merkmale": merkmale, "leistungsarten": leistungsarten}
    chapter = call_chapter(interface, replace(read_tariff(tarif), berichte={}), None, None, given)
    rows = chapter.data(role, all_units=True, as_paid=True)
    if "geburtsjahr" in rows and not any("einheit" in each.columns for each in chapter.readings):
        rows.attrs[DERIVED] = ["einheit"]
    return rows


def prepare(
    tariff: Tariff,
    entry: ChapterEntry,
    unit: Unit,
    parameters: Mapping[str, Parameter],
    needs: Needs,
    own: Mapping[str, Any] | None = None,
) -> Chapter:
    """Convert the parameters and check the needs. `own` holds the values in a running notebook."""
    document = tariff.document or read_document(tariff.path)[0]
    context = Context(tariff.path.parent, document.decimal)
    settable = {name: each for name, each in parameters.items() if name not in FRAME}
    for_unit = entry.by_unit.get(unit.name, {})
    given = {**entry.parameters, **for_unit}
    faults: list[str] = []

    def keys(name: str) -> Keys:
        return ("berichte", entry.key, *(("einheiten", unit.name) if name in for_unit else ()), name)

    def convert(name: str, typed: Any, in_file: bool) -> Any:
        def place(inner: Keys = ()) -> str:
            return (
                document.place((*keys(name), *inner)) if in_file else ".".join(map(str, (f"parameter {name}", *inner)))
            )

        try:
            value = None if typed is None else settable[name].adapter.validate_python(typed, context=context)
        except ValidationError as error:
            faults.extend(messages(error, place))
            return None
        return replace(value, place=place()) if isinstance(value, ByAge) and not value.origin else value

    for name in sorted(given.keys() - settable.keys()):
        faults.append(f"{document.place(keys(name))}: {entry.method} has no such parameter. {suggest(name, settable)}")
    values = {name: convert(name, given[name], True) for name in settable if given.get(name) is not None}
    injected = {name: value if _is_plain(value) else given[name] for name, value in values.items()}
    choices = []
    for name, parameter in settable.items():
        typed = own[name] if own and own.get(name) is not None else Default(parameter.default)
        if name in injected and (isinstance(typed, Default) or repr(typed) == repr(injected[name])):
            typed, origin = given[name], "Tarifdatei"
        else:
            typed, origin = (typed.value, "Vorgabe") if isinstance(typed, Default) else (typed, "Notebook")
            values[name] = convert(name, typed, False)
        if typed is None and parameter.required:
            faults.append(f"{document.place(keys(name)[:-1])}: {entry.method} needs the parameter {name}. Add it.")
        choices.append(Choice(name, parameter.help, typed, origin))
    if faults:
        raise listed(shown(tariff.path), faults)
    chapter = Chapter(tariff, unit, tuple(choices), [], SimpleNamespace(**values), needs, injected, entry.key)
    _check_needs(chapter, document.place(("berichte", entry.key)))
    return chapter


def _check_needs(chapter: Chapter, place: str) -> None:
    needs = chapter.needs
    if needs.bases:
        names = [name for name in needs.bases if not (chapter.unit.risikobeitrag and name in _FOR_RESERVES)]
        chapter.bases().require(*names)
        if needs.adjustment:
            chapter.previous_bases().require(*names)
    for role in needs.data:
        if role not in chapter.tariff.daten:
            raise InputError(f"{place}: this chapter needs the data {role}. Add it as daten: {{{role}: FILE}}.")


def _parameters_cell(history: Sequence[str]) -> dict[str, Parameter]:
    """The latest cell run that assigns `tarif` and `einheit`, other than the one that papermill injects."""
    injected = [source for source in history if source.startswith("# Parameters\n")]  # or the notebook's own, before it
    for source in (*(source for source in reversed(history) if source not in injected), *injected):
        if "tarif" in source and "einheit" in source:
            try:
                parameters = declared(source)
            except (SyntaxError, ValueError):
                continue
            if {"tarif", "einheit"} <= parameters.keys():
                return parameters
    raise InputError("No cell that assigns tarif and einheit has run. Run the notebook from the top.")


def _sample(written: str) -> Path:
    """A notebook's default tariff file, wherever in a workspace the kernel was started."""
    places = [files.resolve(folder, written) for folder in (Path.cwd(), find_workspace(Path.cwd()), SHIPPED) if folder]
    return next((place for place in places if place.is_file()), places[0])


def _unit(tariff: Tariff, name: object) -> Unit:
    """Without a name, the first unit that builds reserves."""
    if name is None or name == "":
        return min(tariff.einheiten.values(), key=lambda unit: unit.risikobeitrag)
    return tariff.unit(find(str(name), tariff.einheiten) or str(name))


def _entry(tariff: Tariff, method: str, key: object) -> ChapterEntry:
    if key is not None:
        if str(key) not in tariff.berichte:
            raise InputError(f"{tariff.path.name} has no chapter '{key}'. {suggest(str(key), tariff.berichte)}")
        return tariff.berichte[str(key)]
    entries = [entry for entry in tariff.berichte.values() if entry.method == method]
    return min(entries, key=lambda entry: entry.key != method, default=ChapterEntry(method, method))


def _leaves(value: Any) -> Iterator[Any]:
    if isinstance(value, dict):
        yield from _leaves([*value, *value.values()])
    elif isinstance(value, list):
        for each in value:
            yield from _leaves(each)
    else:
        yield value


def _is_plain(value: Any) -> bool:
    """Whether papermill can write it into a notebook as a literal."""
    return all(each is None or type(each) in (bool, int, float, str) for each in _leaves(value))
