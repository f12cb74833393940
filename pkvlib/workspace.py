"""Where notebooks and samples are: in the user's workspace, or in the one that ships with the library."""

import hashlib
import shutil
from pathlib import Path

from pkvlib.errors import InputError

PACKAGE = Path(__file__).resolve().parent
# A wheel carries the workspace inside the package; in a checkout it is the checkout.
SHIPPED = PACKAGE / "shipped" if (PACKAGE / "shipped").is_dir() else PACKAGE.parent


def shown(path: Path) -> str:
    """A path for messages: short where it lies below the current folder."""
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def find_workspace(*starts: Path) -> Path | None:
    """The nearest folder, at or above one of `starts`, that has the folder notebooks beside data or reports."""
    for folder in (folder for start in starts for folder in (start, *start.parents)):
        if (folder / "notebooks").is_dir() and ((folder / "data").is_dir() or (folder / "reports").is_dir()):
            return folder
    return None


def visible_files(root: Path, *patterns: str) -> list[Path]:
    """Files below a folder, other than in hidden folders such as .ipynb_checkpoints, and in archived runs."""
    found = (path for pattern in patterns for path in root.rglob(pattern))
    return sorted(
        path
        for path in found
        if not any(part.startswith(".") for part in path.relative_to(root).parts)
        and not (path.parent.name == "eingaben" and (path.parent.parent / "manifest.json").exists())
    )


def notebooks(near: Path) -> dict[str, Path]:
    """Every notebook by name. Those of the workspace around `near`, or around the current folder, stand in for ours."""
    found: dict[str, Path] = {}
    for root in dict.fromkeys(each / "notebooks" for each in (SHIPPED, find_workspace(near, Path.cwd())) if each):
        own: dict[str, Path] = {}
        for path in visible_files(root, "*.ipynb"):
            if path.stem in own and b'"parameters"' not in path.read_bytes():
                continue  # a scratch notebook, such as a second Untitled
            if path.stem in own and b'"parameters"' in own[path.stem].read_bytes():
                raise InputError(f"{shown(path)} and {shown(own[path.stem])} have the same name. Rename one.")
            own[path.stem] = path
        found |= own
    return found


def tariff_files(paths: list[Path]) -> dict[Path, bool]:
    """The tariff files that some paths stand for, each with whether it was named itself."""
    found: dict[Path, bool] = {}
    for path in paths:
        if not path.is_dir():
            found[path.parent.resolve() / path.name] = True
            continue
        inside = [
            each
            for each in visible_files(path.resolve(), "*.[yY][aA][mM][lL]", "*.[yY][mM][lL]")
            if each.stem != "environment"
        ]
        if not inside:
            raise InputError(f"{path} holds no tariff file. Name a .yaml file, or a folder with some.")
        found = found | dict.fromkeys(inside, False) | found
    return found


def create(folder: Path) -> None:
    """A new workspace. Nothing that is there is overwritten."""
    if taken := [name for name in ("notebooks", "data") if (folder / name).exists()]:
        raise InputError(f"{folder / taken[0]} exists already. Choose a new or empty folder.")
    for name in ("notebooks", "data"):
        for source in visible_files(SHIPPED / name, "*.*"):
            target = folder / source.relative_to(SHIPPED)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)
    (folder / "reports").mkdir(exist_ok=True)
