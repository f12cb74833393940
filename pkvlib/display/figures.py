"""One look for every figure. Nothing here touches matplotlib's global state."""

import io
import textwrap
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import Formatter, LogFormatter, MaxNLocator, NullFormatter, ScalarFormatter

from pkvlib.wording.numbers import Formats, places_of

COLOURS = ("#1f4e79", "#d55e00", "#009e73", "#8c5aa8", "#b8860b", "#56a4dc", "#6b6b6b", "#cc79a7")
_DASHES = ("-", "--", "-.", ":") * 2
_WIDTH, _CHAR, _LINE = 6.5, 0.068, 0.17  # inches: the figure, a character, a line of text

_STYLE: dict[Any, Any] = {
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "font.size": 8,
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "pkvlib",
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#555555",
    "axes.linewidth": 0.6,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "axes.titley": 1.0,
    "axes.xmargin": 0.015,
    "grid.color": "#dddddd",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.5,
    "lines.markersize": 4,
    "legend.frameon": False,
    "figure.facecolor": "white",
}


class _Ticks(Formatter):
    def __init__(self, f: Formats, percent: bool, log: bool) -> None:
        self.f, self.percent, self.log = f, percent, log

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: Any) -> list[str]:
        shown = [value * 100 if self.percent else value for value in values]
        horizontal = getattr(self.axis, "axis_name", "") == "x"
        if horizontal and not self.percent and all(1900 <= value <= 2200 and value % 1 == 0 for value in shown):
            return [f"{value:.0f}" for value in shown]  # years
        places = places_of(shown, 0, 8)
        texts = [self.f.exact(value, 0, 8) if self.log else self.f.number(value, places) for value in shown]
        return [text + "\u00a0%" * self.percent for text in texts]


@contextmanager
def canvas(x: str, y: str, height: float) -> Iterator[Axes]:
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        ax = Figure(figsize=(_WIDTH, height)).add_subplot()
        ax.set(xlabel=x, ylabel=textwrap.fill(y, int((height - 0.5) / _CHAR), break_long_words=False))
        yield ax


def finish(ax: Axes, f: Formats, percent: str) -> str:
    """Number formats, the legend and the margins; then the figure as SVG."""
    figure: Any = ax.figure
    _format(ax.xaxis, f, "x" in percent)
    _format(ax.yaxis, f, "y" in percent)
    handles, labels = ax.get_legend_handles_labels()
    labels = [textwrap.fill(label, 80) for label in labels]
    legend_lines = 0
    if labels:
        longest = max(len(line) for label in labels for line in label.splitlines() or [""])
        across = max(1, min(len(labels), int((_WIDTH - 0.3) / (0.6 + _CHAR * longest))))
        legend_lines = -(-len(labels) // across) + sum(label.count("\n") for label in labels)
        figure.legend(handles, labels, loc="upper center", ncols=across, borderaxespad=0.1)
    x_ticks, y_ticks = (_tick_texts(axis) for axis in (ax.xaxis, ax.yaxis))
    left = 0.25 + _CHAR * _longest(y_ticks) + _LINE * (1 + ax.get_ylabel().count("\n"))
    right = 0.25 if len(figure.axes) == 1 else 0.9
    bottom = 0.3 + _LINE * (1 + max((text.count("\n") for text in x_ticks), default=0))
    if _CHAR * (_longest(x_ticks) + 1) * len(x_ticks) > _WIDTH - left - right:
        ax.tick_params(axis="x", labelrotation=90)
        bottom = 0.35 + _CHAR * _longest(x_ticks)
    top = 0.12 + _LINE * legend_lines
    height = figure.get_figheight() - 0.6 + bottom + top
    figure.set_figheight(height)
    figure.subplots_adjust(min(left / _WIDTH, 0.6), bottom / height, 1 - right / _WIDTH, 1 - top / height)
    # With the labels placed, matplotlib need not measure every tick once more.
    inner = (_WIDTH * (figure.subplotpars.right - figure.subplotpars.left), height - bottom - top)
    ax.xaxis.set_label_coords(0.5, -(bottom - 0.22) / inner[1])
    ax.yaxis.set_label_coords(-(0.17 + _CHAR * _longest(y_ticks)) / inner[0], 0.5)
    svg = io.StringIO()
    figure.savefig(svg, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"]))
    return svg.getvalue()[svg.getvalue().index("<svg") :]


def _format(axis: Axis, f: Formats, percent: bool) -> None:
    if not isinstance(axis.get_major_formatter(), ScalarFormatter | LogFormatter):
        return  # the notebook has set labels of its own
    log = axis.get_scale() == "log"
    low, high = axis.get_data_interval()
    if axis.axis_name == "x" and not (log or percent) and high - low >= 1 and axis.isDefault_majloc:  # type: ignore[attr-defined]
        axis.set_major_locator(MaxNLocator(9, integer=True, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(_Ticks(f, percent, log))
    axis.set_minor_formatter(NullFormatter())


def _tick_texts(axis: Axis) -> list[str]:
    low, high = sorted(axis.get_view_interval())
    places = list(axis.get_majorticklocs())
    texts = axis.get_major_formatter().format_ticks(places)
    return [text for place, text in zip(places, texts, strict=True) if low <= place <= high]


def _longest(texts: list[str]) -> int:
    return max((len(line) for text in texts for line in text.splitlines()), default=0)


def _label(name: object) -> str:
    """matplotlib leaves a label that starts with an underscore out of the legend."""
    return f" {name}" if str(name).startswith("_") else str(name)


def draw_lines(ax: Axes, frame: pd.DataFrame, legend: bool) -> None:
    for n, (name, column) in enumerate(frame.items()):
        dash = _DASHES[(n + n // len(COLOURS)) % len(_DASHES)]
        marker = "o" if column.count() <= 15 else None
        label = _label(name) if legend else None
        ax.plot(frame.index.tolist(), column.to_numpy(float), linestyle=dash, marker=marker, label=label)
    if (frame < 0).any(axis=None) and (frame > 0).any(axis=None):
        ax.axhline(0, color="#555555", linewidth=0.6)


def draw_ranges(ax: Axes, frames: Mapping[str, pd.DataFrame]) -> None:
    """Each frame has the same rows, and three columns: the low end, the middle and the high end."""
    for n, (name, frame) in enumerate(frames.items()):
        low, middle, high = frame.to_numpy(float).T
        shown = ~np.isnan(middle)
        places = np.flatnonzero(shown) + 0.2 * n - 0.1 * (len(frames) - 1)
        whiskers = [(middle - low)[shown], (high - middle)[shown]]
        ax.errorbar(places, middle[shown], whiskers, fmt="osD^"[n % 4], capsize=3, label=_label(name))
        ax.set_xticks(range(len(frame)), frame.index)


def draw_bars(ax: Axes, frame: pd.DataFrame, legend: bool, stacked: bool) -> None:
    numeric = pd.api.types.is_integer_dtype(frame.index) and len(frame) > 15
    places = frame.index.to_numpy(float) if numeric else np.arange(len(frame), dtype=float)
    width = 0.8 * (np.diff(np.sort(places)).min() if numeric else 1) / (1 if stacked else frame.shape[1])
    above, below = np.zeros(len(frame)), np.zeros(len(frame))
    for n, (name, column) in enumerate(frame.items()):
        values = np.nan_to_num(column.to_numpy(float))
        shift = 0 if stacked else (n - (frame.shape[1] - 1) / 2) * width
        ax.bar(
            places + shift, values, width, np.where(values < 0, below, above), label=_label(name) if legend else None
        )
        if stacked:
            above, below = above + values.clip(0), below + values.clip(None, 0)
    if not numeric:
        room = max(12, int(80 / max(len(frame), 1)))
        ax.set_xticks(places, [textwrap.fill(str(label), room if len(frame) <= 6 else 30) for label in frame.index])
    ax.axhline(0, color="#555555", linewidth=0.6)
