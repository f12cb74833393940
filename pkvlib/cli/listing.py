"""`pkv list` on the terminal."""

from pathlib import Path

import typer

from pkvlib import workspace
from pkvlib.errors import InputError
from pkvlib.inputs import roles
from pkvlib.inputs.methods import read_method
from pkvlib.inputs.names import suggest
from pkvlib.inputs.parameters import FRAME
from pkvlib.wording.text import typed_text


def show_methods() -> None:
    known = workspace.notebooks(Path.cwd())
    for name, path in known.items():
        try:
            title = read_method(path).title
        except InputError as error:
            title = f"(cannot run: {error})"
        typer.echo(f"{name:<{max(map(len, known))}}  {title}")


def show_method(name: str) -> None:
    known = workspace.notebooks(Path.cwd())
    if name not in known:
        raise typer.BadParameter(f"there is no method '{name}'. {suggest(name, known)}")
    method = read_method(known[name])
    typer.echo(f"{method.title}\n{workspace.shown(method.path)}\n\nParameters:")
    for each in method.parameters.values():
        state = (
            "required"
            if each.required
            else "optional"
            if each.default is None
            else f"default {typed_text(each.default)}"
        )
        kind = "set by pkv run" if each.name in FRAME else f"{each.annotation.removesuffix(' | None')}, {state}"
        typer.echo(f"  {each.name} ({kind})" + (f"\n      {each.help}" if each.help else ""))
    typer.echo(f"\nBases: {', '.join(method.needs.bases) or 'none'}\n\nData:{'' if method.needs.data else ' none'}")
    for role, needed in method.needs.data.items():
        columns = (c.name if c.required or c.name in needed else f"[{c.name}]" for c in roles.role(role).columns)
        typer.echo(f"  {role}: {', '.join(columns)}")
