"""A diagram of classes in a row, and of the moves between them."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Rectangle

from pkvlib.display.figures import COLOURS

_HALF_WIDTH, _HALF_HEIGHT = 0.36, 0.26  # of a box; classes stand 1 apart
_ROOM = 5  # fewer classes get boxes no wider than so many would
_FULL_SIZE = 9  # more classes get smaller letters


def draw_classes(ax: Axes, labels: Sequence[str], moves: Mapping[str, Sequence[int]]) -> None:
    """Draws a box for each label, and arrows for two kinds of move: the first above the row, the second below.

    Each kind has its words for the legend, and for each class the position of the class to which it leads.
    """
    count = len(labels)
    for place, label in enumerate(labels):
        corner = (place - _HALF_WIDTH, -_HALF_HEIGHT)
        ax.add_patch(Rectangle(corner, 2 * _HALF_WIDTH, 2 * _HALF_HEIGHT, facecolor="#f2f2f2", edgecolor="#555555"))
        ax.text(place, 0, label, ha="center", va="center", fontsize=7.5 * min(1, _FULL_SIZE / count))
    for (words, targets), side, colour, dash in zip(moves.items(), (1, -1), COLOURS[:2], ("-", "--"), strict=True):
        longest = max(2, *(abs(target - start) for start, target in enumerate(targets)))
        for start, target in enumerate(targets):
            x, y = _arc(start, target, longest)
            ax.plot(x, side * y, dash, color=colour, linewidth=1, label=None if start else words)
            head = [(x[-1], side * (y[-1] + 0.1)), (x[-1], side * y[-1])]
            ax.add_patch(FancyArrowPatch(*head, arrowstyle="-|>", mutation_scale=8, shrinkA=0, shrinkB=0, color=colour))
    margin = 0.5 + max(0, _ROOM - count) / 2
    ax.set(xlim=(-margin, count - 1 + margin), ylim=(-1, 1), xticks=[], yticks=[])
    ax.set_axis_off()


def _arc(start: int, target: int, longest: int) -> tuple[np.ndarray, np.ndarray]:
    """Half an ellipse from one box's edge to another's. Longer ones run higher and end further in, so few cross."""
    length, direction = abs(target - start) / longest, np.sign(target - start)
    if direction:
        first, last = start + 0.26 * direction, target - (0.33 - 0.2 * length) * direction
    else:
        first, last = start + 0.03, start - 0.12
        first, last = (first, last) if start == 0 else (2 * start - first, 2 * start - last)
    angle = np.linspace(0, np.pi, 60)
    return first + (last - first) * (1 - np.cos(angle)) / 2, _HALF_HEIGHT + (0.24 + 0.46 * length) * np.sin(angle)
