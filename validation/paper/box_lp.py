"""The game on boxes by linear programming, which tests Theorem 1 and equation (2) without their formulas."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np
from scipy.optimize import linprog

from discretize.network import Floats

_MOST_ENTRIES = 1_000_000


def fits_whole_matrix(boxes: int, traps: int) -> bool:
    return math.comb(boxes, traps) * 2**boxes <= _MOST_ENTRIES


def any_boxes_value(prizes: Sequence[float] | Floats, traps: int) -> float:
    """The value when the attacker opens any set of boxes, from the whole matrix."""
    opened = np.arange(1, 2 ** len(prizes))
    worth = (opened[:, None] >> np.arange(len(prizes)) & 1) @ np.asarray(prizes)
    trapped = np.array([sum(1 << box for box in boxes) for boxes in combinations(range(len(prizes)), traps)])
    return _matrix_value(worth[:, None] * (opened[:, None] & trapped == 0))


def equal_boxes_value(boxes: int, traps: int) -> float:
    """`any_boxes_value` for equal prizes of total 1, reduced by symmetry.

    The attacker chooses only how many boxes to open, and the defender only how many to trap.
    """
    opened, trapped = np.ogrid[1 : boxes + 1, 1 : traps + 1]
    # Open the boxes one at a time; each must be among the safe ones that are left.
    survival = np.cumprod(np.maximum(boxes - trapped - opened + 1, 0) / (boxes - opened + 1), axis=0)
    return _matrix_value(opened / boxes * survival)


def one_box_value(prizes: Sequence[float]) -> float:
    """The value when the attacker opens a single box and the defender traps a single box."""
    return _matrix_value(np.asarray(prizes)[:, None] * (1 - np.eye(len(prizes))))


def _matrix_value(payoffs: Floats) -> float:
    """The value of a matrix game with a positive value, in which the rows maximise."""
    scale = payoffs.max()
    rows, columns = payoffs.shape
    solved = linprog(-np.ones(columns), A_ub=payoffs / scale, b_ub=np.ones(rows))
    if not solved.success:
        raise RuntimeError(f"the LP on boxes failed: {solved.message}")
    return float(scale / -solved.fun)
