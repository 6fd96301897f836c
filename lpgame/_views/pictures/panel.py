"""One drawing of the network inside a figure, and the marks that go on it. Sizes are in points."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from lpgame._views.layout.curves import Points, dotted
from lpgame._views.layout.drawing import Drawing
from lpgame._views.pictures.figures import GREY, INK, LIGHT_GREY
from lpgame._views.pictures.fonts import text_style
from lpgame._views.pictures.labels import Label, place_labels
from lpgame._views.pictures.tuning import DETAIL


class Frame(NamedTuple):
    """A rectangle of the figure, measured from its top left corner."""

    left: float
    top: float
    width: float
    height: float

    def in_figure(self, figure: Figure) -> tuple[float, float, float, float]:
        """The rectangle as matplotlib's shares of the figure."""
        across, down = 72 * figure.get_size_inches()
        bottom = 1 - (self.top + self.height) / down
        return self.left / across, bottom, self.width / across, self.height / down


class Panel:
    """Axes whose unit is the point, with the drawing as large as fits inside `margin`.

    `pen` is the width of a bold line, which is thinner the more crowded the drawing is.
    """

    def __init__(self, figure: Figure, frame: Frame, drawing: Drawing, margin: complex) -> None:
        self.network, self.drawing, self.frame = drawing.network, drawing, frame
        self.axes = figure.add_axes(frame.in_figure(figure))
        self.axes.set(xlim=(-frame.width / 2, frame.width / 2), ylim=(-frame.height / 2, frame.height / 2))
        self.axes.set_axis_off()
        width, height = (max(side, 1e-6) for side in drawing.size)
        self.scale = min((frame.width - 2 * margin.real) / width, (frame.height - 2 * margin.imag) / height)
        self.length = sum(drawing.drawn_lengths)
        self.boldest = 0.28 * math.sqrt(self.scale)
        self.pen = float(np.clip(2 * self.scale**0.65 * drawing.spacing, 0.55, self.boldest))
        self.like_lines(
            drawing.lines, colors=LIGHT_GREY, linewidths=np.clip(self.pen / 3, 0.25, 1), capstyle="round"
        )

    def steps(self) -> list[float]:
        """For each arc, the shortest share of it that can be seen."""
        return [DETAIL.smallest_step / max(self.scale * x, 1e-9) for x in self.drawing.drawn_lengths]

    def pen_for(self, length: float) -> float:
        """The pen for marks of this drawn length, which is bolder if they are a small part of a crowd."""
        return min(self.pen * max(1, 0.2 * self.length / max(length, 1e-9)) ** 0.5, self.boldest)

    def lines(self, lines: Iterable[Points], **style: Any) -> None:
        segments = [self.scale * np.column_stack([line.real, line.imag]) for line in lines]
        style = {"capstyle": "butt", "joinstyle": "round", "zorder": 1, **style}
        self.axes.add_collection(LineCollection(segments, clip_on=False, snap=False, **style), autolim=False)

    def like_lines(self, lines: Sequence[Points], **style: Any) -> None:
        """Lines of one style. Where they are many they are joined, since matplotlib pays for each."""
        if len(lines) > DETAIL.separate_lines:
            pen_up, size = np.array([np.nan]), DETAIL.joined_lines
            batches = (lines[first : first + size] for first in range(0, len(lines), size))
            lines = [np.concatenate([x for line in batch for x in (line, pen_up)]) for batch in batches]
        self.lines(lines, **style)

    def dots(self, positions: Sequence[complex] | Points, diameter: Any, colour: Any, **style: Any) -> None:
        at = self.scale * np.asarray(positions, dtype=complex)
        style = {"marker": "o", "edgecolors": "none", "linewidths": 0, "clip_on": False, "zorder": 2, **style}
        self.axes.scatter(at.real, at.imag, np.square(diameter), facecolors=colour, **style)

    def label(self, labels: Sequence[Label], size: float, bold: Sequence[Points] = ()) -> None:
        """Write the labels where they hide least. Hiding the `bold` lines is worse than hiding the rest."""
        if not labels:
            return
        dots = [dotted(line, 4 / self.scale) for line in self.drawing.lines]
        ink = self.scale * np.concatenate(dots + [dotted(line, 1.5 / self.scale) for line in bold])
        scaled = [label._replace(position=self.scale * label.position) for label in labels]
        backing = {"boxstyle": "round,pad=0.05", "facecolor": "white", "edgecolor": "none", "alpha": 0.7}
        style: dict[str, Any] = {"ha": "center", "va": "center", "color": INK, "bbox": backing, "zorder": 5}
        corner = complex(self.frame.width, self.frame.height) / 2
        for text, centre, leader in place_labels(scaled, size, ink, self.pen, corner):
            self.axes.text(centre.real, centre.imag, text, size=size, **style, **text_style(text))
            if leader is not None:
                self.lines([leader / self.scale], colors=GREY, linewidths=0.4, zorder=2.5)
