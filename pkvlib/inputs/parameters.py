"""A method's parameters and needs: as its class declares them, and as its notebook does, without running that."""

import ast
import io
import sys
import tokenize
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints, is_typeddict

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

    @property
    def adapter(self) -> TypeAdapter[Any]:
        return _adapter(self.annotation)


@dataclass(frozen=True)
class Needs:
    """The bases and the data that a method cannot do without; see `read_chapter`."""

    bases: Sequence[str] = ()
    data: Mapping[str, Sequence[str]] = field(default_factory=dict)
    adjustment: bool = False
    after: Sequence[str] = ()  # methods whose chapters are calculated first, wherever they stand in the report


@dataclass(frozen=True)
class Interface:
    """A method's name and needs, and the parameters that its class declares."""

    name: str
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    needs: Needs = field(default_factory=Needs)

    def with_cell(self, cell: Mapping[str, Parameter]) -> dict[str, Parameter]:
        """The parameters of a notebook. The class gives the types; the cell gives help, defaults and further ones."""
        merged = {**cell, **{name: each for name, each in self.parameters.items() if name not in cell}}
        for name in cell.keys() & self.parameters.keys():
            own, written = self.parameters[name], cell[name]
            merged[name] = replace(
                own, help=written.help, default=own.default if written.default is None else written.default
            )
        return merged


def typed_parameters(holder: type) -> dict[str, Parameter]:
    """The parameters that a class declares as annotated attributes."""
    hints = get_type_hints(holder, include_extras=True)
    return {name: Parameter(name, _written(hint), getattr(holder, name, None), "") for name, hint in hints.items()}


def _written(hint: Any) -> str:
    """A type as a parameters cell would write it. A TypedDict is a `Record`."""
    origin, arguments = get_origin(hint), get_args(hint)
    if name := next((name for name, kind in _TYPES.items() if kind == hint), None):
        return name
    if origin in (Union, UnionType):
        return " | ".join(sorted(map(_written, arguments), key="None".__eq__))
    if origin is Literal:
        return f"Literal[{', '.join(map(repr, arguments))}]"
    if origin in (list, dict):
        return f"{origin.__name__}[{', '.join(map(_written, arguments))}]"
    if is_typeddict(hint):
        return f"Record({', '.join(f'{name}={each.annotation}' for name, each in typed_parameters(hint).items())})"
    return "None" if hint is NoneType else hint.__name__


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
        annotation = ast.unparse(_Plain().visit(node.annotation)) if isinstance(node, ast.AnnAssign) else inferred
        lines = [node.end_lineno or node.lineno]
        if lines[0] not in comments:  # then the comment stands on lines of its own, above
            lines, above = [], node.lineno - 1
            while above in comments and comments[above].line.lstrip().startswith("#"):
                lines, above = [above, *lines], above - 1
        help_ = " ".join(comments[line].string.lstrip("# ") for line in lines)
        result[target.id] = Parameter(target.id, annotation, value, help_)
    return result


def interface(name: str, sources: Iterable[str]) -> Interface:
    """That of the class whose `aus_notebook` a notebook calls, or else the literal arguments of its `read_chapter`."""
    for source in sources:
        if "read_chapter(" in source or "aus_notebook(" in source:
            with suppress(SyntaxError):
                for node in ast.walk(ast.parse(source)):
                    if isinstance(node, ast.Call) and _calls(node, "aus_notebook"):
                        *_, owner, _ = ["", *ast.unparse(node.func).split(".")]
                        if method := getattr(sys.modules["pkvlib"], owner, None):
                            return method.interface
                    if isinstance(node, ast.Call) and _calls(node, "read_chapter"):
                        given = {each.arg: _literal(each.value) for each in node.keywords}
                        stated = {key: given[key] for key in ("bases", "data", "adjustment") if given.get(key)}
                        return Interface(name, needs=Needs(**stated))
    return Interface(name)


class _Plain(ast.NodeTransformer):
    """Rewrites `Optional[X]`, `Union[X, None]` and `None | X` as `X | None`, and `typing.List` as `list`."""

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        with suppress(SyntaxError):
            return self.visit(ast.parse(node.value, mode="eval").body) if isinstance(node.value, str) else node
        return node

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        return self._union([node.left, node.right]) if isinstance(node.op, ast.BitOr) else node

    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        name = ast.unparse(node.value).rpartition(".")[2]
        if name in ("Optional", "Union"):
            options = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
            return self._union([*options, ast.Constant(None)] if name == "Optional" else options)
        inner = node.slice if name == "Literal" else self.visit(node.slice)
        return ast.Subscript(ast.Name({"List": "list", "Dict": "dict"}.get(name, name)), inner)

    def _union(self, options: Sequence[ast.expr]) -> ast.expr:
        written = [ast.unparse(self.visit(each)) for each in options]
        kinds = [each.removesuffix(" | None") for each in written if each != "None"]
        return ast.parse(" | ".join(kinds if kinds == written else [*kinds, "None"]), mode="eval").body


def _calls(node: ast.AST, name: str) -> bool:
    return isinstance(node, ast.Call) and bool(node.args) and ast.unparse(node.func).rpartition(".")[2] == name


def _literal(node: ast.expr) -> Any:
    try:
        return ast.literal_eval(node)
    except ValueError:
        return None


@lru_cache(maxsize=512)
def _adapter(annotation: str) -> TypeAdapter[Any]:
    return TypeAdapter(_type(ast.parse(annotation, mode="eval").body))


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
        case ast.Call(func=ast.Name(id="Record") | ast.Attribute(attr="Record"), keywords=keywords):
            return types.Record(**{str(each.arg): _type(each.value) for each in keywords})
    return Any
