"""Where labels go, so that they hide little and it is clear what each names. Sizes are in points."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lpgame._views.layout.curves import Points, dotted
from lpgame._views.pictures.tuning import FONTS
from lpgame._views.tables import display_width

_SQUARE = 1 + 1j
# The places to try, best first: a direction from the position, and the length of a leader.
_ANGLES = (90, 270, 0, 180, 45, 135, 315, 225, 68, 112, 292, 248, 22, 158, 338, 202)
_LEADERS = np.repeat([0, 9, 18, 30], len(_ANGLES))
_DIRECTIONS = np.resize(np.exp(1j * np.radians(_ANGLES)), len(_LEADERS))
_CORNERS = _DIRECTIONS / np.maximum(np.abs(_DIRECTIONS.real), np.abs(_DIRECTIONS.imag))


class Label(NamedTuple):
    """Text that keeps `clearance` from its position. In a crowd it is left out, unless `needed`."""

    position: complex
    text: str
    clearance: float
    needed: bool = False


def place_labels(
    labels: Sequence[Label], size: float, ink: Points, pen: float, corner: complex
) -> Iterator[tuple[str, complex, Points | None]]:
    """Each text in order, with its centre and any leader.

    `ink` is dots along the lines, which are `pen` wide. The panel reaches from `-corner` to `corner`.
    Rectangles are a centre and half a diagonal.
    """
    marks = np.array([label.position for label in labels])
    clearances = _SQUARE * np.array([label.clearance for label in labels])
    taken, halves = marks, 0.7 * clearances
    for position, text, clearance, needed in labels:
        half = size / 2 * complex(FONTS.letter.real * display_width(text), FONTS.letter.imag)
        anchors = position + (clearance + 1.5 + _LEADERS) * _DIRECTIONS
        centres = anchors + half.real * _CORNERS.real + 1j * half.imag * _CORNERS.imag
        inside = _overlaps(centres, np.zeros(1, dtype=complex), corner - half + size * (1 + 0.5j))
        barred = (inside == 0) | (_overlaps(centres, taken, half + halves) > 0)
        hidden = _overlaps(centres, ink, half + pen / 2 * _SQUARE)
        near = _overlaps(centres, ink, half + (3 + pen) * _SQUARE)
        # A label should not lie beside another's mark, nor its leader strike through anything.
        others = marks != position
        beside = _overlaps(centres, marks[others], half + clearances[others] + 4 * _SQUARE)
        struck = sum(
            _overlaps(anchors - x * _LEADERS * _DIRECTIONS, taken, halves) for x in (0.25, 0.5, 0.75)
        )
        confusing = (beside > 0) | ((struck > 0) & (_LEADERS > 0))
        costs = 12 * np.tanh(hidden / 12) + 0.5 * np.log1p(near) + 0.3 * _LEADERS + 14 * confusing
        best = int(np.argmin(costs + 1e4 * barred))
        if barred[best] and not needed:
            continue
        leader = np.array([position, anchors[best]]) if _LEADERS[best] else None
        line = np.array([]) if leader is None else dotted(leader, 4)
        taken, halves = np.r_[taken, centres[best], line], np.r_[halves, half, np.zeros(len(line))]
        yield text, complex(centres[best]), leader


def _overlaps(centres: Points, others: Points, half: complex | Points) -> np.ndarray:
    """For each centre, how many of the others are within `half` of it, across and down."""
    apart = centres[:, None] - others
    counts: np.ndarray = ((np.abs(apart.real) < half.real) & (np.abs(apart.imag) < half.imag)).sum(axis=1)
    return counts
