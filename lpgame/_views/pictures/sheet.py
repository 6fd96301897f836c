"""The figure of a solution as two columns of frames, and its text and colour scales. Sizes are in points."""

import math
import textwrap
from typing import Any, Literal

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Colormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from lpgame._views.layout.drawing import Drawing
from lpgame._views.pictures.displayed import DisplayedFigure
from lpgame._views.pictures.figures import GREY, INK
from lpgame._views.pictures.fonts import text_style
from lpgame._views.pictures.panel import Frame, Panel
from lpgame._views.pictures.tuning import DETAIL, FONTS, SHEET


class Sheet:
    """On the left, the defender's `map`, its key and any `placements`. On the right, the `attacks`.

    "large" placements have a row of their own below both, with room for a key.
    With an `overview`, the last of the attacks' frames is for that, and there is room for its key.
    """

    def __init__(
        self, drawing: Drawing, attacks: int, overview: bool, placements: Literal["small", "large"] | None
    ) -> None:
        self.drawing = drawing
        self.aspect = aspect = float(np.clip(drawing.size[1] / max(drawing.size[0], 1e-6), 0.1, 2))
        columns, left_share = (1, 0.6) if attacks <= 2 else (2, 0.5)
        both = SHEET.width - 2 * SHEET.margin - SHEET.gutter
        left, right = both * left_share, both * (1 - left_share)
        captioned = SHEET.caption + 2 * SHEET.plain_margin.imag
        placement = captioned + min(aspect, 1.3) * left / DETAIL.placements
        below_map = SHEET.key + (SHEET.subheading + placement if placements == "small" else 0)
        below_attacks = SHEET.key if overview else 0
        around = 2 * SHEET.label_margin
        map_height = min(aspect * (left - around.real), SHEET.tallest_map) + around.imag
        attacks_height = math.ceil(attacks / columns) * (captioned + min(aspect, 0.45) * right / columns)
        body = max(map_height + below_map, attacks_height + below_attacks)

        self.bottom = SHEET.body_top + body
        self.map = Frame(SHEET.margin, SHEET.body_top, left, body - below_map)
        self.attacker = Frame(SHEET.margin + left + SHEET.gutter, SHEET.body_top, right, body - below_attacks)
        self.attacks = self._grid(self.attacker, attacks)
        self.height = self.bottom + 3.7 * SHEET.note
        across, top = left / DETAIL.placements, self.bottom - placement
        if placements == "large":
            across, top = (SHEET.width - 2 * SHEET.margin) / DETAIL.placements, self.height + SHEET.subheading
            placement = captioned + min(aspect, 1.3) * across
            self.height = top + placement + SHEET.key
        lefts = [SHEET.margin + index * across for index in range(DETAIL.placements)]
        self.placements = [Frame(x, top, across, placement) for x in lefts]
        self.figure: Figure = DisplayedFigure(figsize=(SHEET.width / 72, self.height / 72), facecolor="white")
        self.figure.set_layout_engine("none")

    def map_panel(self) -> Panel:
        return Panel(self.figure, self.map, self.drawing, SHEET.label_margin)

    def captioned_panel(self, frame: Frame, caption: str) -> Panel:
        middle = frame.left + frame.width / 2
        self._write(middle, frame.top + SHEET.caption / 2 + 1, caption, FONTS.caption, ha="center")
        below = frame._replace(top=frame.top + SHEET.caption, height=frame.height - SHEET.caption)
        return Panel(self.figure, below, self.drawing, SHEET.plain_margin)

    def title(self, left: str, right: str) -> None:
        self._write(SHEET.margin, SHEET.title_line, left, FONTS.title, weight="bold")
        self._write(SHEET.width - SHEET.margin, SHEET.title_line, right, FONTS.title, ha="right")

    def heading(self, column: Frame, who: str, what: str) -> None:
        self._write(column.left, SHEET.heading_line, who, FONTS.heading, weight="bold", va="baseline")
        self._write(column.left + 6 * FONTS.heading, SHEET.heading_line, what, FONTS.text, va="baseline")

    def placements_heading(self, text: str) -> None:
        self._write(SHEET.margin, self.placements[0].top - SHEET.subheading / 2, text, FONTS.text)

    def footnotes(self, column: Frame, notes: list[str]) -> None:
        for row, line in enumerate(textwrap.wrap(" ".join(notes), int(column.width / (0.53 * FONTS.note)))):
            self._write(column.left, self.bottom + (row + 0.9) * SHEET.note, line, FONTS.note, color=GREY)

    def note_under(self, frame: Frame, text: str) -> None:
        self._write(frame.left + SHEET.gutter, frame.top + frame.height + 11, text, FONTS.note, color=GREY)

    def key(self, under: Frame, title: str, colours: Colormap, top: float, unit: str, exceeded: bool) -> None:
        """A colour scale from 0 to `top`."""
        bar = Frame(under.left + 0.45 * under.width, under.top + under.height + 8, 0.42 * under.width, 6)
        self._write(bar.left - 8, bar.top + bar.height / 2, title, FONTS.caption, ha="right")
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
        axes.tick_params(labelsize=FONTS.note, length=2, width=0.5, pad=2, colors=INK)

    def _grid(self, frame: Frame, count: int) -> list[Frame]:
        """Equal frames, in the number of columns that shows the network largest."""
        captioned = SHEET.caption + 2 * SHEET.plain_margin.imag

        def drawn_width(columns: int) -> float:
            height = frame.height / math.ceil(count / columns) - captioned
            return min(frame.width / columns - 2 * SHEET.plain_margin.real, height / self.aspect)

        columns = max(range(1, min(count, 3) + 1), key=drawn_width)
        rows = math.ceil(count / columns)
        width, height = frame.width / columns, drawn_width(columns) * self.aspect + captioned
        gap = (frame.height - rows * height) / (rows + 1)
        tops = [frame.top + gap + row * (height + gap) for row in range(rows)]
        cells = [Frame(frame.left + i * width, top, width, height) for top in tops for i in range(columns)]
        return cells[:count]

    def _write(self, left: float, top: float, text: str, size: float, **style: Any) -> None:
        style = {"color": INK, "va": "center", **text_style(text), **style}
        self.figure.text(left / SHEET.width, 1 - top / self.height, text, size=size, **style)
