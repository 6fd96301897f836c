"""Determinants bounded without elimination, whose exact numbers grow too long with many traps."""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from discretize.attacks import Attack
from discretize.network import Floats
from discretize.placements import Defender, Repulsion
from validation.checker.outcomes import Deadline
from validation.checker.rationals import Lengths, exact_values, scaled_down
from validation.checker.several_traps.measures import Measures

_UNIT = 2**50


def whole_rows(matrix: Floats) -> NDArray[np.object_]:
    """Whole numbers exactly proportional to the entries."""
    entries = exact_values(matrix.ravel().tolist())
    scale = math.lcm(*{entry.denominator for entry in entries})
    return np.array([scaled_down(entry, scale) for entry in entries], object).reshape(matrix.shape)


def roundness(rows: NDArray[np.object_], deadline: Deadline) -> Fraction:
    """At most det A over the k-th power of its mean eigenvalue, for A = sum v v' over the rows.

    With A = (I + E) trace(A) / k, E has trace 0, and log(1 + e) >= e - e^2 for |e| <= 1/2. So det(I + E) is
    at least 1 - |E|^2 if that is 3/4 or more.
    """
    size, trace, squares = rows.shape[1], 0, 0
    for column in range(size):
        deadline.check()
        diagonal, *beside = rows[:, column] @ rows[:, column:]
        trace += diagonal
        squares += diagonal**2 + 2 * sum(entry**2 for entry in beside)
    uneven = Fraction(squares * size**2, trace**2) - size
    return 1 - uneven if 4 * uneven <= 1 else Fraction(0)


def least_payoff(lengths: Lengths, repulsion: Repulsion, attack: Attack, deadline: Deadline) -> Fraction:
    """At most what an attack earns when d = k, and all but that if A is a multiple of I.

    Scale each row by at most the root of 1 - z, and make the result nearly round by a triangular matrix.
    Floats choose that matrix, and any is sound. A's determinant is at most its mean eigenvalue to the k.
    """
    measures = Measures(lengths, Defender.fixed(*repulsion.sites), deadline)
    witness, vectors = measures.witness(attack), np.array(repulsion.vectors, float)
    caught = measures.caught(witness)
    roots = [[math.isqrt(scaled_down(1 - caught[x], _UNIT**2))] for x in measures.placements[0][1]]
    triangle = np.linalg.qr(vectors / np.abs(vectors).max() * (np.array(roots) / _UNIT), mode="r")
    if np.abs(np.diag(triangle)).min() * _UNIT < 1:
        return Fraction(0)
    inverse = np.triu(np.linalg.inv(triangle))
    turn = (inverse / np.abs(inverse).max() * _UNIT).astype(np.int64).astype(object)
    if not (volume := math.prod(np.diag(turn))):
        return Fraction(0)
    rows = whole_rows(vectors)
    left = rows * np.array(roots, object) @ turn
    ratio = Fraction((left * left).sum(), (rows * rows).sum() * _UNIT**2)
    return witness.length * ratio ** len(turn) * roundness(left, deadline) / volume**2
