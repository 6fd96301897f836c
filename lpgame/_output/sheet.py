"""The picture of a solution: the defender on the left, the attacker on the right. Sizes are in points."""

import math
import random
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Colormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from discretize.placements import Anywhere, Placement, Point, quantile, weighted_spots
from lpgame._builtins import is_builtin
from lpgame._output.figures import GREY, INK, figure_bytes, label
from lpgame._output.fonts import text_style
from lpgame._output.layout import lay_out
from lpgame._output.marks import BLUES, REDS, draw_atoms, draw_attack, draw_levels, draw_traps, percent
from lpgame._output.panel import Box, Panel
from lpgame._output.profiles import Level, attack_profile, trap_profile
from lpgame._solution import Solution
from lpgame._text import counted, shown_lower, shown_upper

_WIDTH, _MARGIN, _GUTTER = 648, 12, 18
_TITLE, _HEADING, _SMALL = 11, 10, 8  # Font sizes.
_BODY_TOP, _CAPTION, _KEY, _NOTE = 52, 13, 34, 9.5
_LABEL_MARGIN, _PLAIN_MARGIN = 20 + 15j, 7 + 6j
_TALLEST_MAP = 300
_MOST_PANELS = 6
_PLACEMENTS = 3
_SMALLEST_STEP = 1.5  # The shortest stretch that gets a shade of its own.
_COMPACT = 0.12  # A trap that stays within this share of the drawing's side can be shown as one mark.


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """Lets a notebook display the figure although pyplot was never imported."""
        return figure_bytes(self, "png", 110)


def solution_figure(solution: Solution) -> Figure:
    return _Sheet(solution).draw()


class _Sheet:
    def __init__(self, solution: Solution) -> None:
        self.solution, self.network = solution, solution.network
        self.drawing = lay_out(self.network)
        width, height = self.drawing.size
        self.aspect = float(np.clip(height / max(width, 1e-6), 0.1, 2))
        self.attack_panels = min(len(solution.attacker.attacks), _MOST_PANELS)
        self.overview = len(solution.attacker.attacks) > _MOST_PANELS
        few = self.attack_panels <= 2
        both = _WIDTH - 2 * _MARGIN - _GUTTER
        self.left_width = both * (0.6 if few else 0.5)
        self.right, self.right_width = _MARGIN + self.left_width + _GUTTER, both - self.left_width
        widest = self.left_width - 2 * _LABEL_MARGIN.real
        map_height = min(self.aspect * widest, _TALLEST_MAP) + 2 * _LABEL_MARGIN.imag
        self.small_height = min(self.aspect, 1.3) * self.left_width / _PLACEMENTS + 2 * _PLAIN_MARGIN.imag
        self.below_map = _KEY + (solution.traps > 1) * (2 * _CAPTION + 6 + self.small_height)
        columns = 1 if few else 2
        attack_height = (
            _CAPTION + min(self.aspect, 0.45) * self.right_width / columns + 2 * _PLAIN_MARGIN.imag
        )
        attacks_height = math.ceil(self.attack_panels / columns) * attack_height + _KEY * self.overview
        self.body = max(map_height + self.below_map, attacks_height)
        self.map_height = self.body - self.below_map
        self.height = _BODY_TOP + self.body + 3.7 * _NOTE
        self.figure = _Figure(figsize=(_WIDTH / 72, self.height / 72), facecolor="white")
        self.figure.set_layout_engine("none")

    def draw(self) -> Figure:
        solution = self.solution
        digits = int(np.clip(2 - math.log10(max(solution.gap, 1e-9)), 4, 7))
        bounds = f"{shown_lower(solution.lower, digits)} ≤ V ≤ {shown_upper(solution.upper, digits)}"
        self._write(
            _MARGIN,
            16,
            f"{label(self.network.name, 44)}, {counted(solution.traps, 'trap')}",
            _TITLE,
            weight="bold",
        )
        if solution.lower == solution.upper and float(shown_lower(solution.lower)) == solution.upper:
            bounds = f"V = {shown_lower(solution.lower)}"
        self._write(_WIDTH - _MARGIN, 16, bounds, _TITLE, ha="right")
        self._footnotes(_MARGIN, self.left_width, self._draw_defender())
        self._footnotes(self.right, self.right_width, self._draw_attacker())
        return self.figure

    def _draw_defender(self) -> list[str]:
        """Fill the left column, and return its notes."""
        traps = self.solution.traps
        self._heading(
            _MARGIN, "Defender", "where the trap goes" if traps == 1 else "where the traps go, on average"
        )
        panel = self._panel(Box(_MARGIN, _BODY_TOP, self.left_width, self.map_height), _LABEL_MARGIN)
        profile = trap_profile(self.network, self.solution.defender, self._steps(panel))
        levels = [level._replace(value=level.value / traps) for level in profile.levels]
        bold = []
        if levels:
            top = self._top(levels)
            bold = draw_levels(panel, levels, top, BLUES, 1.3)
            box = Box(_MARGIN, _BODY_TOP + self.map_height, self.left_width, _KEY)
            self._key(
                box, BLUES, top, "density (1 = uniform)", beyond=max(x.value for x in levels) > 1.01 * top
            )
        draw_atoms(
            panel, profile.atoms, traps, _SMALL if len(self.network.nodes) <= 12 else _SMALL - 1.5, bold
        )
        if traps > 1:
            self._draw_placements(_BODY_TOP + self.map_height + _KEY)
        notes = []
        if profile.atoms:
            notes.append(
                f"Discs are atoms, with area by {'probability' if traps == 1 else 'expected traps'}."
            )
        if profile.blurred >= 0.005 * traps:
            notes.append(f"Light atoms ({percent(profile.blurred / traps)} in all) count as density.")
        if self.drawing.guessed:
            notes.append(f"Positions are guessed for {counted(self.drawing.guessed, 'node')}.")
        # A file's notices are about reading it, but a built-in's say what the network is.
        if is_builtin(self.network.name):
            notes += [f"{label(notice, 120)}." for notice in self.network.notices[:1]]
        return notes

    def _draw_placements(self, top: float) -> None:
        """The likeliest placements if their traps are nearly fixed, and otherwise some draws."""
        defender = self.solution.defender
        likeliest = _likeliest(defender.probabilities, defender.placements)[:_PLACEMENTS]
        if all(self._is_compact(placement) for _, placement in likeliest):
            heading = f"Likeliest of {counted(len(defender.placements), 'placement')}"
            shown = [(percent(chance), self._middle(placement)) for chance, placement in likeliest]
        else:
            heading, rng = "Placements drawn at random", random.Random(0)
            shown = [(f"example {i + 1}", defender.sample(self.network, rng)) for i in range(_PLACEMENTS)]
        self._write(_MARGIN, top + 10, heading, _SMALL + 1)
        width = self.left_width / _PLACEMENTS
        for index, (caption, points) in enumerate(shown):
            box = Box(_MARGIN + index * width, top + _CAPTION + 6, width, _CAPTION + self.small_height)
            draw_traps(self._captioned(box, caption), points, _SMALL - 1)

    def _draw_attacker(self) -> list[str]:
        """Fill the right column, and return its notes."""
        attacker = self.solution.attacker
        likeliest = _likeliest(attacker.probabilities, attacker.attacks)[: self.attack_panels - self.overview]
        what = counted(len(attacker.attacks), "attack")
        if self.overview:
            what = f"likeliest {len(likeliest)} of {what} ({percent(sum(p for p, _ in likeliest))} in all)"
        self._heading(self.right, "Attacker", what)
        boxes = self._grid(
            Box(self.right, _BODY_TOP, self.right_width, self.body - _KEY * self.overview), self.attack_panels
        )
        hollow = False
        for (probability, attack), box in zip(likeliest, boxes, strict=False):
            caption = f"p = {percent(probability)}, takes {percent(attack.share(self.network))}"
            hollow |= draw_attack(self._captioned(box, caption), attack)
        if self.overview:
            panel = self._captioned(boxes[-1], "all attacks together")
            levels = attack_profile(attacker, self._steps(panel))
            top = _round_up(max((level.value for level in levels), default=1))
            draw_levels(panel, levels, top, REDS, 1.1)
            box = Box(self.right, _BODY_TOP + self.body - _KEY, self.right_width, _KEY)
            self._key(
                box,
                REDS,
                top,
                "chance of being taken",
                format=PercentFormatter(1, decimals=None if top < 0.05 else 0),
            )
        notes = ["Each has probability p and takes a share of the total length."]
        return [*notes, "A hollow dot is a junction that it leaves out."] if hollow else notes

    def _grid(self, box: Box, count: int) -> list[Box]:
        """Equal cells in the number of columns that shows the network largest."""

        def drawn_width(columns: int) -> float:
            height = box.height / math.ceil(count / columns) - _CAPTION - 2 * _PLAIN_MARGIN.imag
            return min(box.width / columns - 2 * _PLAIN_MARGIN.real, height / self.aspect)

        columns = max(range(1, min(count, 3) + 1), key=drawn_width)
        rows = math.ceil(count / columns)
        width = box.width / columns
        height = drawn_width(columns) * self.aspect + _CAPTION + 2 * _PLAIN_MARGIN.imag
        gap = (box.height - rows * height) / (rows + 1)
        return [
            Box(box.left + i % columns * width, box.top + gap + i // columns * (height + gap), width, height)
            for i in range(count)
        ]

    def _panel(self, box: Box, margin: complex) -> Panel:
        return Panel(self.figure, box, self.drawing, margin)

    def _captioned(self, box: Box, caption: str) -> Panel:
        self._write(box.left + box.width / 2, box.top + _CAPTION / 2 + 1, caption, _SMALL - 0.5, ha="center")
        return self._panel(box._replace(top=box.top + _CAPTION, height=box.height - _CAPTION), _PLAIN_MARGIN)

    def _key(
        self, box: Box, colours: Colormap, top: float, title: str, beyond: bool = False, **style: Any
    ) -> None:
        bar = Box(box.left + 0.45 * box.width, box.top + 8, 0.42 * box.width, 6)
        self._write(bar.left - 8, bar.top + 3, title, _SMALL, ha="right")
        axes = self.figure.add_axes(bar.in_figure(self.figure))
        key = self.figure.colorbar(
            ScalarMappable(Normalize(0, top), colours),
            cax=axes,
            orientation="horizontal",
            extend="max" if beyond else "neither",
            ticks=MaxNLocator(5, steps=[1, 2, 5, 10]),
            **style,
        )
        key.outline.set_visible(False)
        axes.tick_params(labelsize=_SMALL - 1, length=2, width=0.5, pad=2, colors=INK)

    def _heading(self, left: float, who: str, what: str) -> None:
        self._write(left, 40, who, _HEADING, weight="bold", va="baseline")
        self._write(left + 60, 40, what, _SMALL + 1, va="baseline")

    def _footnotes(self, left: float, width: float, notes: list[str]) -> None:
        size = _SMALL - 1
        for row, line in enumerate(textwrap.wrap(" ".join(notes), int(width / (0.53 * size)))):
            self._write(left, _BODY_TOP + self.body + (row + 0.9) * _NOTE, line, size, color=GREY)

    def _write(self, left: float, top: float, text: str, size: float, **style: Any) -> None:
        style = {"color": INK, "va": "center", **text_style(text), **style}
        self.figure.text(left / _WIDTH, 1 - top / self.height, text, size=size, **style)

    def _steps(self, panel: Panel) -> list[float]:
        return [_SMALLEST_STEP / max(panel.scale * length, 1e-9) for length in self.drawing.drawn_lengths]

    def _top(self, levels: Sequence[Level]) -> float:
        """The top of the density's scale. It is above 1, and a few sharp peaks do not stretch it."""
        values = np.array([level.value for level in levels])
        lengths = [self.drawing.drawn_lengths[arc] * (end - start) + 1e-12 for arc, start, end, _ in levels]
        usual = float(np.quantile(values, 0.97, weights=lengths, method="inverted_cdf"))
        return _round_up(max(1.5, min(values.max(), 1.5 * usual)))

    def _is_compact(self, placement: Placement) -> bool:
        for trap in placement.traps:
            positions = []
            for _, spot in weighted_spots(trap):
                if isinstance(spot, Anywhere):
                    return False
                positions += [self.drawing.position(quantile(self.network, spot, u)) for u in (0, 0.5, 1)]
            if np.abs(np.array(positions) - positions[0]).max() > _COMPACT:
                return False
        return True

    def _middle(self, placement: Placement) -> tuple[Point, ...]:
        return tuple(quantile(self.network, trap, 0.5) for trap in placement.traps)


def _likeliest(probabilities: Sequence[float], choices: Sequence[Any]) -> list[tuple[float, Any]]:
    return sorted(zip(probabilities, choices, strict=True), key=lambda pair: -pair[0])


def _round_up(value: float) -> float:
    """The least round number that is about as large as the value, or larger."""
    unit = 10 ** math.floor(math.log10(value))
    return unit * next(x for x in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10) if x * unit >= 0.995 * value)
