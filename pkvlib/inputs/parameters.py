"""A notebook's parameters and needs, read from its source without running it."""

import ast
import io
import tokenize
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Annotated, Any

from pydantic import TypeAdapter

from pkvlib.inputs import types, values

# The runner sets these three; a tariff file does not.
FRAME = ("tarif", "einheit", "kapitel")

_TYPES: dict[str, Any] = {name: getattr(types, name) for name in types.__all__ if name != "Record"} | {
    "float": values.Number,
    "int": Annotated[int, values.whole(-(10**12), 10**12)],
    "bool": values.Flag,
    "str": values.Text,
    "date": values.Date,
}


@dataclass(frozen=True)
class Default:
    value: Any


def default(value: Any) -> Any:
    """Marks a parameter's value as one that gives way to the tariff file's."""
    return Default(value)


@dataclass(frozen=True)
class Parameter:
    """One assignment in the cell tagged `parameters`; its comment is its help."""

    name: str
    annotation: str
    default: Any
    help: str

    @property
    def required(self) -> bool:
        return self.default is None and self.annotation != "Any" and not self.annotation.endswith("| None")

    @cached_property
    def adapter(self) -> TypeAdapter[Any]:
        return TypeAdapter(_type(ast.parse(self.annotation, mode="eval").body))


@dataclass(frozen=True)
class Needs:
    """What a notebook tells `read_chapter` it will ask for."""

    bases: Sequence[str] = ()
    data: Mapping[str, Sequence[str]] = field(default_factory=dict)
    adjustment: bool = False


@lru_cache(maxsize=64)
def declared(source: str) -> dict[str, Parameter]:
    """The parameters that a cell assigns. One without a type has that of its default."""
    tokens = tokenize.generate_tokens(io.StringIO(source).readline)
    comments = {token.start[0]: token for token in tokens if token.type == tokenize.COMMENT}
    result = {}
    for node in ast.parse(source).body:
        if not isinstance(node, ast.Assign | ast.AnnAssign) or node.value is None:
            continue
        target = node.target if isinstance(node, ast.AnnAssign) else node.targets[0]
        if not isinstance(target, ast.Name):
            continue
        value = _literal(node.value.args[0] if _calls(node.value, "default") else node.value)  # type: ignore[attr-defined]
        inferred = {bool: "bool", int: "int", float: "Number", str: "str"}.get(type(value), "Any")
        annotation = ast.unparse(node.annotation) if isinstance(node, ast.AnnAssign) else inferred
        lines = [node.end_lineno or node.lineno]
        if lines[0] not in comments:  # then the comment stands on lines of its own, above
            lines, above = [], node.lineno - 1
            while above in comments and comments[above].line.lstrip().startswith("#"):
                lines, above = [above, *lines], above - 1
        help_ = " ".join(comments[line].string.lstrip("# ") for line in lines)
        result[target.id] = Parameter(target.id, annotation, value, help_)
    return result


def needs(sources: Iterable[str]) -> Needs:
    """The literal arguments of the notebook's call of `read_chapter`."""
    for source in sources:
        if "read_chapter(" in source:
            with suppress(SyntaxError):
                for node in ast.walk(ast.parse(source)):
                    if isinstance(node, ast.Call) and _calls(node, "read_chapter"):
                        given = {each.arg: _literal(each.value) for each in node.keywords}
                        return Needs(**{k: given[k] for k in ("bases", "data", "adjustment") if given.get(k)})
    return Needs()


def _calls(node: ast.AST, name: str) -> bool:
    return isinstance(node, ast.Call) and bool(node.args) and ast.unparse(node.func).rpartition(".")[2] == name


def _literal(node: ast.expr) -> Any:
    try:
        return ast.literal_eval(node)
    except ValueError:
        return None


def _type(node: ast.expr) -> Any:
    """The type that an annotation names. A name that is not ours leaves the value as typed."""
    match node:
        case ast.Name(id=name) | ast.Attribute(attr=name):
            return _TYPES.get(name, Any)
        case ast.BinOp(left=left, op=ast.BitOr(), right=ast.Constant(value=None)):
            return _type(left) | None
        case ast.Subscript(value=ast.Name(id="list"), slice=item):
            return values.list_of(_type(item))
        case ast.Subscript(value=ast.Name(id="dict"), slice=ast.Tuple(elts=[key, value])):
            return values.mapping_of(_type(key), _type(value))
        case ast.Subscript(value=ast.Name(id="Literal"), slice=choices):
            return values.one_of(map(_literal, choices.elts if isinstance(choices, ast.Tuple) else [choices]))
        case ast.Call(func=ast.Name(id="Record"), keywords=keywords):
            return types.Record(**{str(each.arg): _type(each.value) for each in keywords})
    return Any
