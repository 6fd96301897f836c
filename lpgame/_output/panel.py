"""One drawing of the network inside a figure, and the marks that go on it. Sizes are in points."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from lpgame._output.figures import GREY, INK, LIGHT_GREY
from lpgame._output.fonts import text_style
from lpgame._output.layout.curves import Points, dotted
from lpgame._output.layout.drawing import Drawing
from lpgame._output.tables import display_width

_LETTER_WIDTH, _LINE_HEIGHT = 0.6, 1.2  # In font sizes.
_SMALLEST_STEP = 1.5
_LEADERS = (0, 9, 18, 30)
_DIRECTIONS = np.exp(
    1j * np.radians([90, 270, 0, 180, 45, 135, 315, 225, 68, 112, 292, 248, 22, 158, 338, 202])
)


class Box(NamedTuple):
    """A rectangle of the figure, measured from its top left corner."""

    left: float
    top: float
    width: float
    height: float

    def in_figure(self, figure: Figure) -> tuple[float, float, float, float]:
        """The rectangle as matplotlib's shares of the figure."""
        across, down = 72 * figure.get_size_inches()
        return (
            self.left / across,
            1 - (self.top + self.height) / down,
            self.width / across,
            self.height / down,
        )


class Label(NamedTuple):
    """Text that keeps `clearance` from its position. In a crowd it is left out, unless `needed`."""

    position: complex
    text: str
    clearance: float
    needed: bool = False


class Panel:
    """Axes whose unit is the point, with the drawing as large as fits inside `margin`.

    `pen` is the width of a bold line, which is thinner the more crowded the drawing is.
    """

    def __init__(self, figure: Figure, box: Box, drawing: Drawing, margin: complex) -> None:
        self.network, self.drawing, self.box = drawing.network, drawing, box
        self.axes = figure.add_axes(box.in_figure(figure))
        self.axes.set(xlim=(-box.width / 2, box.width / 2), ylim=(-box.height / 2, box.height / 2))
        self.axes.set_axis_off()
        width, height = (max(side, 1e-6) for side in drawing.size)
        self.scale = min((box.width - 2 * margin.real) / width, (box.height - 2 * margin.imag) / height)
        self.length = sum(drawing.drawn_lengths)
        self.boldest = 0.28 * math.sqrt(self.scale)
        self.pen = float(np.clip(0.27 * self.scale * drawing.spacing, 0.55, self.boldest))
        self.lines(
            drawing.lines, colors=LIGHT_GREY, linewidths=np.clip(self.pen / 3, 0.25, 1), capstyle="round"
        )

    def steps(self) -> list[float]:
        """For each arc, the shortest share of it that can be seen."""
        return [_SMALLEST_STEP / max(self.scale * length, 1e-9) for length in self.drawing.drawn_lengths]

    def pen_for(self, length: float) -> float:
        """The pen for marks of this drawn length, which is bolder if they are a small part of a crowd."""
        return min(self.pen * max(1, 0.2 * self.length / max(length, 1e-9)) ** 0.5, self.boldest)

    def lines(self, lines: Iterable[Points], **style: Any) -> None:
        segments = [self.scale * np.column_stack([line.real, line.imag]) for line in lines]
        style = {
            "capstyle": "butt",
            "joinstyle": "round",
            "clip_on": False,
            "zorder": 1,
            "snap": False,
            **style,
        }
        self.axes.add_collection(LineCollection(segments, **style), autolim=False)

    def dots(self, positions: Sequence[complex] | Points, diameter: Any, colour: Any, **style: Any) -> None:
        at = self.scale * np.asarray(positions, dtype=complex)
        style = {"marker": "o", "edgecolors": "none", "linewidths": 0, "clip_on": False, "zorder": 2, **style}
        self.axes.scatter(at.real, at.imag, np.square(diameter), facecolors=colour, **style)

    def label(self, labels: Sequence[Label], size: float, bold: Sequence[Points] = ()) -> None:
        """Put each label, in order, where it hides least: beside its position, or at the end of a leader.

        Hiding the `bold` lines is worse than hiding the rest.
        """
        if not labels:
            return
        dots = [dotted(line, 4 / self.scale) for line in self.drawing.lines]
        ink = self.scale * np.concatenate(dots + [dotted(line, 1.5 / self.scale) for line in bold])
        taken = [(self.scale * x.position, (1 + 1j) * 0.7 * x.clearance) for x in labels]
        leaders = np.repeat(_LEADERS, len(_DIRECTIONS))
        directions = np.tile(_DIRECTIONS, len(_LEADERS))
        corners = directions / np.maximum(np.abs(directions.real), np.abs(directions.imag))
        for position, text, clearance, needed in labels:
            half = size / 2 * complex(_LETTER_WIDTH * display_width(text), _LINE_HEIGHT)
            anchors = self.scale * position + (clearance + 1.5 + leaders) * directions
            centres = anchors + half.real * corners.real + 1j * half.imag * corners.imag
            hidden = _overlapping(centres, ink, half + self.pen / 2 * (1 + 1j)).sum(axis=1)
            crowding = _overlapping(centres, ink, half + (3 + self.pen) * (1 + 1j)).sum(axis=1)
            barred = np.abs(centres.real) + half.real > self.box.width / 2 + size
            barred |= np.abs(centres.imag) + half.imag > self.box.height / 2 + size / 2
            for other, its_half in taken:
                barred |= _overlapping(centres, np.array([other]), half + its_half)[:, 0]
            # Without a leader, a label that lies beside another's position would seem to be its label.
            others = self.scale * np.array([x.position for x in labels if x.position != position])
            radii = (1 + 1j) * np.array([x.clearance + 4 for x in labels if x.position != position])
            confusing = (leaders == 0) & _overlapping(centres, others, half + radii).any(axis=1)
            best = int(
                np.argmin(
                    12 * np.tanh(hidden / 12)
                    + 0.5 * np.log1p(crowding)
                    + 0.3 * leaders
                    + 6 * confusing
                    + 1e4 * barred
                )
            )
            if needed or not barred[best]:
                taken.append((centres[best], half))
                self._write(centres[best], text, size)
                if leaders[best]:
                    leader = np.array([position, anchors[best] / self.scale])
                    self.lines([leader], colors=GREY, linewidths=0.4, zorder=2.5)

    def _write(self, at: complex, text: str, size: float) -> None:
        backing = {"boxstyle": "round,pad=0.05", "facecolor": "white", "edgecolor": "none", "alpha": 0.7}
        style: dict[str, Any] = {
            "ha": "center",
            "va": "center",
            "color": INK,
            "zorder": 5,
            **text_style(text),
        }
        self.axes.text(at.real, at.imag, text, size=size, bbox=backing, **style)


def _overlapping(centres: Points, others: Points, half: complex | Points) -> np.ndarray:
    apart = centres[:, None] - others
    return (np.abs(apart.real) < half.real) & (np.abs(apart.imag) < half.imag)
