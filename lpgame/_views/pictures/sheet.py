"""The figure of a solution as two columns of frames, and its text and colour scales. Sizes are in points."""

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Colormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from lpgame._views.layout.drawing import Drawing
from lpgame._views.pictures.figures import GREY, INK, figure_bytes
from lpgame._views.pictures.fonts import text_style
from lpgame._views.pictures.panel import Frame, Panel

_WIDTH, _MARGIN, _GUTTER = 648, 12, 18
_TITLE_LINE, _HEADING_LINE, _BODY_TOP = 16, 40, 52
_CAPTION, _SUBHEADING, _KEY, _NOTE = 13, 19, 34, 9.5  # Heights.
_TITLE_FONT, _HEADING_FONT, _TEXT_FONT, _CAPTION_FONT, _NOTE_FONT = 11, 10, 9, 7.5, 7
_LABEL_MARGIN, _PLAIN_MARGIN = 20 + 15j, 7 + 6j  # Around a drawing, across and down.
_TALLEST_MAP = 300
PLACEMENTS = 3


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """Lets a notebook display the figure although pyplot was never imported."""
        return figure_bytes(self, "png", 110)


class Sheet:
    """On the left, the defender's `map`, its key and any `placements`. On the right, the `attacks`.

    With an `overview`, the last of the attacks' frames is for that, and there is room for its key.
    """

    def __init__(self, drawing: Drawing, attacks: int, overview: bool, placements: bool) -> None:
        self.drawing = drawing
        self.aspect = aspect = float(np.clip(drawing.size[1] / max(drawing.size[0], 1e-6), 0.1, 2))
        columns, left_share = (1, 0.6) if attacks <= 2 else (2, 0.5)
        both = _WIDTH - 2 * _MARGIN - _GUTTER
        left, right = both * left_share, both * (1 - left_share)
        captioned = _CAPTION + 2 * _PLAIN_MARGIN.imag
        placement = captioned + min(aspect, 1.3) * left / PLACEMENTS
        below_map = _KEY + (_SUBHEADING + placement if placements else 0)
        below_attacks = _KEY if overview else 0
        map_height = min(aspect * (left - 2 * _LABEL_MARGIN.real), _TALLEST_MAP) + 2 * _LABEL_MARGIN.imag
        attacks_height = math.ceil(attacks / columns) * (captioned + min(aspect, 0.45) * right / columns)
        body = max(map_height + below_map, attacks_height + below_attacks)

        self.bottom = _BODY_TOP + body
        self.map = Frame(_MARGIN, _BODY_TOP, left, body - below_map)
        self.attacker = Frame(_MARGIN + left + _GUTTER, _BODY_TOP, right, body - below_attacks)
        self.attacks = self._grid(self.attacker, attacks)
        self.placements = [
            Frame(_MARGIN + index * left / PLACEMENTS, self.bottom - placement, left / PLACEMENTS, placement)
            for index in range(PLACEMENTS)
        ]
        self.height = self.bottom + 3.7 * _NOTE
        self.figure: Figure = _Figure(figsize=(_WIDTH / 72, self.height / 72), facecolor="white")
        self.figure.set_layout_engine("none")

    def map_panel(self) -> Panel:
        return Panel(self.figure, self.map, self.drawing, _LABEL_MARGIN)

    def captioned_panel(self, frame: Frame, caption: str) -> Panel:
        self._write(
            frame.left + frame.width / 2, frame.top + _CAPTION / 2 + 1, caption, _CAPTION_FONT, ha="center"
        )
        below = frame._replace(top=frame.top + _CAPTION, height=frame.height - _CAPTION)
        return Panel(self.figure, below, self.drawing, _PLAIN_MARGIN)

    def title(self, left: str, right: str) -> None:
        self._write(_MARGIN, _TITLE_LINE, left, _TITLE_FONT, weight="bold")
        self._write(_WIDTH - _MARGIN, _TITLE_LINE, right, _TITLE_FONT, ha="right")

    def heading(self, column: Frame, who: str, what: str) -> None:
        self._write(column.left, _HEADING_LINE, who, _HEADING_FONT, weight="bold", va="baseline")
        self._write(column.left + 6 * _HEADING_FONT, _HEADING_LINE, what, _TEXT_FONT, va="baseline")

    def placements_heading(self, text: str) -> None:
        self._write(_MARGIN, self.placements[0].top - _SUBHEADING / 2, text, _TEXT_FONT)

    def footnotes(self, column: Frame, notes: list[str]) -> None:
        for row, line in enumerate(textwrap.wrap(" ".join(notes), int(column.width / (0.53 * _NOTE_FONT)))):
            self._write(column.left, self.bottom + (row + 0.9) * _NOTE, line, _NOTE_FONT, color=GREY)

    def key(self, under: Frame, title: str, colours: Colormap, top: float, unit: str, exceeded: bool) -> None:
        """A colour scale from 0 to `top`."""
        bar = Frame(under.left + 0.45 * under.width, under.top + under.height + 8, 0.42 * under.width, 6)
        self._write(bar.left - 8, bar.top + bar.height / 2, title, _CAPTION_FONT, ha="right")
        axes = self.figure.add_axes(bar.in_figure(self.figure), frame_on=False)
        self.figure.colorbar(
            ScalarMappable(Normalize(0, top), colours),
            cax=axes,
            orientation="horizontal",
            extend="max" if exceeded else "neither",
            ticks=MaxNLocator(5, steps=[1, 2, 5, 10]),
            format=FuncFormatter(lambda value, _: f"{value:g}{unit}"),
        )
        axes.grid(False)
        axes.tick_params(labelsize=_NOTE_FONT, length=2, width=0.5, pad=2, colors=INK)

    def _grid(self, frame: Frame, count: int) -> list[Frame]:
        """Equal frames, in the number of columns that shows the network largest."""
        captioned = _CAPTION + 2 * _PLAIN_MARGIN.imag

        def drawn_width(columns: int) -> float:
            height = frame.height / math.ceil(count / columns) - captioned
            return min(frame.width / columns - 2 * _PLAIN_MARGIN.real, height / self.aspect)

        columns = max(range(1, min(count, 3) + 1), key=drawn_width)
        rows = math.ceil(count / columns)
        width, height = frame.width / columns, drawn_width(columns) * self.aspect + captioned
        gap = (frame.height - rows * height) / (rows + 1)
        return [
            Frame(
                frame.left + i % columns * width,
                frame.top + gap + i // columns * (height + gap),
                width,
                height,
            )
            for i in range(count)
        ]

    def _write(self, left: float, top: float, text: str, size: float, **style: Any) -> None:
        style = {"color": INK, "va": "center", **text_style(text), **style}
        self.figure.text(left / _WIDTH, 1 - top / self.height, text, size=size, **style)
