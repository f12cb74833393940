"""Reading a tariff file."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from pkvlib.inputs import files, values
from pkvlib.inputs.bases import build_bases, stated
from pkvlib.inputs.names import find, fold, sex, suggest
from pkvlib.inputs.schema import FORMAT, TariffKeys
from pkvlib.inputs.series import Tables
from pkvlib.inputs.tables.faults import listed
from pkvlib.inputs.validation import messages
from pkvlib.inputs.yaml_text import Document, Keys, read_document, scalars
from pkvlib.model import ByAge, InputError, Tariff, Unit
from pkvlib.model.sources import Reading
from pkvlib.model.tariff import ChapterEntry
from pkvlib.workspace import shown

_TABLES: TypeAdapter[Any] = TypeAdapter(Tables)
_LIFELONG_FROM = 90  # a unit that reaches this age is taken to be for life


def read_tariff(path: str | Path | Mapping[str, Any] | Tariff) -> Tariff:
    """A tariff file with its bases, checked. Its data are read when a method asks for them.

    A mapping of the file's keys may stand for the file, with a Series or DataFrame wherever the file names a table.
    It needs no `format`, and its paths are relative to the current folder.
    """
    if isinstance(path, Tariff):
        return path
    if isinstance(path, Mapping):
        root = {"format": FORMAT} | _as_typed(path)
        name = re.sub(r"[^\w .+-]", "", f"tariff {root.get('tarif', '')}").strip()  # what messages call it
        document = Document(Path.cwd() / name, root, {}, None)
    else:
        file = files.resolve(Path.cwd(), str(path))
        document, digest = read_document(file)
        files.note(Reading(str(file), digest, "Tarifdatei"))
    try:
        keys = TariffKeys.model_validate(document.root, context=values.Context(document.path.parent, document.decimal))
    except ValidationError as error:
        raise listed(shown(document.path), messages(error, document.place)) from None
    return _Assembly(document, keys).tariff()


def _as_typed(value: Any) -> Any:
    """Returns a copy in the dicts and lists that a file would give. A range of ages gives its first and last."""
    if isinstance(value, Mapping):
        ends = {"alter": [ages[0], ages[-1]]} if isinstance(ages := value.get("alter"), range) and ages else {}
        return {key: _as_typed(each) for key, each in value.items()} | ends
    return [_as_typed(each) for each in value] if isinstance(value, list | tuple) else value


def with_data(tariff: Tariff, tables: Mapping[str, Any]) -> Tariff:
    """Returns the tariff with other tables for some roles. A role given as None has none."""
    daten = dict(tariff.daten)
    for role, table in tables.items():
        try:
            given = [] if table is None else _TABLES.validate_python(table, context=values.Context(tariff.path.parent))
        except ValidationError as error:
            raise listed(role, messages(error, lambda keys, role=role: role)) from None  # type: ignore[misc]
        daten[role] = tuple(given)
    return replace(tariff, daten={role: sources for role, sources in daten.items() if sources}) if tables else tariff


def refuse_circles(path: Path, trail: tuple[Path, ...] = (), cleared: set[Path] | None = None) -> None:
    """No chapter may lead, through other tariff files, back to its own."""
    cleared = set() if cleared is None else cleared
    if path in trail or len(trail) > 50:
        circle = " → ".join(each.name for each in (*trail, path))
        raise InputError(
            f"{shown(trail[0])}: tariff files refer to each other in a circle: {circle}. Remove one of the references."
        )
    root = read_document(path)[0].root
    for text in scalars(root.get("berichte") if isinstance(root, dict) else None):
        if text.lower().endswith((".yaml", ".yml")) and "\n" not in text:
            other = files.resolve(path.parent, text)
            if other not in cleared and os.path.isfile(other):  # noqa: PTH113, as this never raises
                refuse_circles(other, (*trail, path), cleared)
    cleared.add(path)


class _Assembly:
    """Puts the checked keys together, and collects what is wrong between them."""

    def __init__(self, document: Document, keys: TariffKeys) -> None:
        self.document, self.keys = document, keys
        self.faults: list[str] = []

    @contextmanager
    def at(self, *keys: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.faults.append(str(error))
        except ValueError as error:
            self.faults.append(f"{self.document.place(keys)}: {error}")

    def tariff(self) -> Tariff:
        keys = self.keys
        self.distinct("einheiten", keys.einheiten or ())
        self.distinct("berichte", keys.berichte or ())
        units = self.units()
        given = {each.name: getattr(keys, each.name) for each in fields(Tariff) if each.name in TariffKeys.model_fields}
        given.update(
            {
                "path": self.document.path,
                "document": self.document,
                "name": keys.name or keys.tarif,
                "leistungsbereiche": keys.leistungsbereiche and tuple(keys.leistungsbereiche),
                "einheiten": units,
                "grundlagen": self.sets(units),
                "daten": {role: tuple(sources) for role, sources in (keys.daten or {}).items()},
                "berichte": {key: self.chapter(key, given, units) for key, given in (keys.berichte or {}).items()},
            }
        )
        if self.faults:
            raise listed(shown(self.document.path), self.faults)
        return Tariff(**given)

    def distinct(self, key: str, names: Iterable[str]) -> None:
        seen: dict[str, str] = {}
        for name in names:
            with self.at(key, name):
                if seen.setdefault(fold(name), name) != name:
                    raise ValueError(f"this name differs from '{seen[fold(name)]}' only in spelling. Rename one.")

    def units(self) -> dict[str, Unit]:
        if not self.keys.einheiten:
            ages = self.ages_of_the_claims()
            return {"gesamt": Unit("gesamt", ages, lebenslang=ages[-1] >= _LIFELONG_FROM)}
        return {
            name: Unit(
                name,
                unit.alter,
                unit.geschlecht or (sex(name) if len(name) > 1 else None),
                unit.risikobeitrag,
                unit.alter[-1] >= _LIFELONG_FROM if unit.lebenslang is None else unit.lebenslang,
                unit.bezeichnung,
            )
            for name, unit in self.keys.einheiten.items()
        }

    def ages_of_the_claims(self) -> range:
        """Without `einheiten`, the one unit has the ages that the latest bases give claims for."""
        if not self.keys.grundlagen:
            return Unit("gesamt").ages
        latest = self.keys.grundlagen[max(self.keys.grundlagen)]
        claims: ByAge | None = latest.profil or latest.kopfschaeden
        if claims is None or (claims.steps and latest.endalter is None):
            raise InputError(
                f"{self.document.place(('grundlagen',))}: the bases do not tell the tariff's ages. "
                "Add einheiten, as {erwachsene: {alter: [21, 100]}}."
            )
        first = min(claims.values)
        return range(first, max(first, latest.endalter or max(claims.values)) + 1)

    def by_unit(self, given: Any, units: Mapping[str, Unit], *keys: str) -> dict[str, Any]:
        result = {}
        with self.at(*keys, "einheiten"):
            if not isinstance(given or {}, dict):
                raise ValueError("enter a mapping from each unit's name to its values.")
            for name, value in (given or {}).items():
                with self.at(*keys, "einheiten", name):
                    if (unit := find(name, units)) is None:
                        raise ValueError(f"the tariff has no such unit. {suggest(name, units)}")
                    if unit in result:
                        raise ValueError(f"the unit '{unit}' is repeated. Remove one.")
                    result[unit] = value
        return result

    def sets(self, units: Mapping[str, Unit]) -> dict[Any, dict[str, Any]]:
        result: dict[Any, dict[str, Any]] = {}
        typed = self.document.root.get("grundlagen") or ()
        for written, (start, common) in zip(typed, (self.keys.grundlagen or {}).items(), strict=True):
            own = self.by_unit(common.einheiten, units, "grundlagen", written)
            result[start] = {}
            for name, unit in units.items():
                keys: Keys = ("grundlagen", written)
                place = self.document.place(keys) + (f", unit {name}" if len(units) > 1 else "")
                with self.at():
                    result[start][name] = build_bases(stated(common, own.get(name)), start, unit, place)
        return dict(sorted(result.items()))

    def chapter(self, key: str, given: dict[str, Any], units: Mapping[str, Unit]) -> ChapterEntry:
        words: dict[str, str] = {}
        for name in given.keys() & {"methode", "kommentar"}:
            with self.at("berichte", key, name):
                words[name] = values.text(given[name])
        by_unit = self.by_unit(given.get("einheiten"), units, "berichte", key)
        for name, own in by_unit.items():
            with self.at("berichte", key, "einheiten", name):
                if not isinstance(own or {}, dict):
                    raise ValueError("enter the unit's parameters as a mapping.")
        parameters = {name: value for name, value in given.items() if name not in ("methode", "kommentar", "einheiten")}
        by_unit = {name: own or {} for name, own in by_unit.items()}
        return ChapterEntry(key, words.get("methode", key), parameters, by_unit, words.get("kommentar"))


def key_of(path: Path) -> str | None:
    """The key of a tariff file that may be faulty in other ways."""
    try:
        return values.folder_name(read_document(path)[0].root["tarif"])
    except (ValueError, KeyError, TypeError):
        return None
