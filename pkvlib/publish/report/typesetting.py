"""Typst as the typesetter: its fonts, its strings, and formulas from TeX by way of pandoc."""

import base64
import os
import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import cache
from html import escape
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pypandoc
import typst
from fontTools.ttLib import TTFont

from pkvlib.display.html import PLACEHOLDER
from pkvlib.errors import InputError

TEMPLATES = Path(__file__).parent.parent / "templates"
_FONTS = Path(str(getattr(find_spec("matplotlib"), "origin", ""))).parent / "mpl-data" / "fonts" / "ttf"
_SLOT = re.compile(r'"SLOT(\w+)"')
# Symbols that pandoc still writes under names which Typst has dropped.
_RENAMED = {"sect": "inter", "times.circle": "times.o", "plus.circle": "plus.o", "dot.circle": "dot.o"}
_OLD_NAME = re.compile(r'"(?:[^"\\]|\\.)*"|(?<![\w.])(' + "|".join(map(re.escape, _RENAMED)) + r")\b")
_SIZE, _ASCENT, _DEPTH = 10, 20, 14  # points; a formula in a line is set on a strut, so that its baseline is known

Formula = tuple[str, tuple[tuple[str, str], ...], bool]  # TeX, the values put in, and whether it stands alone

# pypandoc would prefer a newer pandoc on the machine to the one that fits our Typst.
os.environ["PYPANDOC_PANDOC"] = str(Path(pypandoc.__file__).with_name("files") / "pandoc")

_converted: dict[tuple[str, bool], str] = {}
_pictures: dict[Formula, str] = {}


@cache
def _compiler() -> typst.Compiler:
    """Only fonts that come with our packages, so that a report looks the same on every machine."""
    return typst.Compiler(root=str(TEMPLATES), font_paths=typst.Fonts(False, True, [str(_FONTS)]))


def compile_source(source: str, **options: Any) -> Any:
    try:
        return _compiler().compile(source.encode(), **options)
    except typst.TypstError as error:
        raise InputError(f"the report cannot be typeset: {error.message}. Check the notebook's formulas.") from None


def forget_old_layouts() -> None:
    """Typst keeps what it has laid out for ten compilations. With some empty ones, that is the last report only."""
    for _ in range(6):
        compile_source("", format="svg")


@cache
def _printable() -> frozenset[int]:
    with TTFont(_FONTS / "DejaVuSans.ttf", lazy=True) as font:
        return frozenset(font.getBestCmap())


def printable(text: str) -> str:
    """PDF/A allows no missing glyph: a character that no font has is written as its code, [U+4E2D]."""

    def known(found: re.Match[str]) -> str:
        char = found[0]
        fine = ord(char) in _printable() and unicodedata.category(char) not in ("Cc", "Co", "Cn") and char != "\ufeff"
        return char if fine else f"[U+{ord(char):04X}]"

    return re.sub(r"[^\n -~\u00a0-\u00ff–−€]", known, text.replace("\t", " ").replace("\r", ""))


def string(text: str) -> str:
    """A Typst string literal, in which nothing is markup."""
    return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def _slotted(tex: str, values: Iterable[str]) -> str:
    names = set(values)
    tex = re.sub(
        r"\d+(?:\{,\}\d+)", lambda number: r"\text{" + number[0].replace("{,}", ",") + "}", " ".join(tex.split())
    )
    return PLACEHOLDER.sub(
        lambda found: rf"\text{{SLOT{found[1].replace('_', '0')}}}" if found[1] in names else found[0], tex
    )


def convert(formulas: Iterable[Formula]) -> None:
    """Have pandoc convert all new ones in one call. Values go in afterwards, so a template is converted once."""
    wanted = dict.fromkeys((_slotted(tex, dict(values)), display) for tex, values, display in formulas)
    if new := [each for each in wanted if each not in _converted]:
        source = "\n\nNEXT\n\n".join(f"$${tex}$$" if display else f"${tex}$" for tex, display in new)
        try:
            text = pypandoc.convert_text(
                source, "typst", "markdown", extra_args=["--fail-if-warnings", "--wrap=none"], verify_format=False
            )
        except RuntimeError as error:
            reason = " ".join(str(error).partition("Could not convert TeX math")[2].split())[:300]
            raise InputError(f"a formula cannot be typeset: {reason or error}. Correct it in the notebook.") from None
        for key, math in zip(new, re.split(r"\s+NEXT\s+", text.strip()), strict=True):
            math = math.replace("#h(0em)", "thick").replace("#h(-1em)", "#h(-1em/6)")  # it floors \; and \! to whole em
            _converted[key] = _OLD_NAME.sub(lambda found: _RENAMED.get(found[1], found[0]), math)


def math(formula: Formula) -> str:
    """A converted formula as Typst markup."""
    tex, values, display = formula
    slots = {name.replace("_", "0"): value for name, value in values}
    markup = _converted[_slotted(tex, dict(values)), display]
    return _SLOT.sub(lambda found: string(slots[found[1]]) if found[1] in slots else found[0], markup)


def pictures(formulas: Iterable[Formula]) -> Mapping[Formula, str]:
    """Each formula as an HTML image that needs no script and no font."""
    wanted = list(dict.fromkeys(formulas))
    for old in _pictures.keys() - wanted:  # the next report will want most of this one's again
        del _pictures[old]
    if new := [each for each in wanted if each not in _pictures]:
        convert(new)
        strut = f"#box(width: 0pt, height: {_ASCENT + _DEPTH}pt, baseline: {_DEPTH}pt)"
        pages = [
            f"#page(margin: {'3pt' if each[2] else '(x: 0.4pt, y: 0pt)'})[{'' if each[2] else strut}{math(each)}]"
            for each in new
        ]
        head = f'#set page(width: auto, height: auto, fill: none)\n#set text({_SIZE}pt, lang: "de")\n'
        images = compile_source(head + "\n".join(pages), format="svg")
        for formula, image in zip(new, images if isinstance(images, list) else [images], strict=True):
            _pictures[formula] = _image(formula, image)
    return {each: _pictures[each] for each in wanted}


def _image(formula: Formula, svg: bytes) -> str:
    tex, values, display = formula
    box = re.search(rb'viewBox="0 0 ([\d.]+) ([\d.]+)"', svg)
    assert box is not None
    style = f"width:{float(box[1]) / _SIZE:.3f}em"
    if not display:
        style += f";margin:-1.2em 0 {-_DEPTH / _SIZE}em"  # an image stands on the line with its margin
    words = PLACEHOLDER.sub(lambda found: dict(values).get(found[1], found[0]), tex)
    source = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
    return f'<img class="math" alt="{escape(words)}" style="{style}" src="{source}">'
