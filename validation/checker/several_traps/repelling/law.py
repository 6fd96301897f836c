"""The law of repelling traps in exact numbers, and the exact payoff of an attack against it."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from discretize.placements import Defender, Repulsion
from validation.checker.outcomes import Deadline
from validation.checker.rationals import Lengths, exact_values
from validation.checker.several_traps.measures import Measures, Witness

Wholes = NDArray[Any]  # of Python's integers


class ExactLaw:
    """Site i has the whole `vectors[i]` and the `spans[i]`, and `total` is the sum A of their v v'.

    The vectors are the file's times one matrix, which changes no probability and brings A near a multiple of
    the identity. With more entries than traps only a number is allowed for that.
    """

    def __init__(self, lengths: Lengths, repulsion: Repulsion, traps: int, deadline: Deadline) -> None:
        self.traps, self._deadline = traps, deadline
        self.measures = Measures(lengths, Defender.fixed(*repulsion.sites), deadline)
        self._numbers = self.measures.placements[0][1]
        self.spans = [self.measures.spans[number] for number in self._numbers]
        entries = exact_values([entry for vector in repulsion.vectors for entry in vector])
        scale = math.lcm(*{entry.denominator for entry in entries})
        wholes = [entry.numerator * (scale // entry.denominator) for entry in entries]
        self.vectors: Wholes = np.array(wholes, object).reshape(len(repulsion.vectors), -1)
        if self.vectors.shape[1] == traps:
            self.vectors = self.vectors @ _rough_whitening(np.array(repulsion.vectors, float))
        self.total: Wholes = self.vectors.T @ self.vectors
        self.norm = self._minors(self.total)

    def payoff(self, witness: Witness) -> Fraction:
        caught = self.measures.caught(witness)
        shares = [caught[number] for number in self._numbers]
        scale = math.lcm(*{share.denominator for share in shares})
        rows = [row for row, share in enumerate(shares) if share]
        weights = np.array([int(shares[row] * scale) for row in rows], object)
        left = self.total * scale - (self.vectors[rows].T * weights) @ self.vectors[rows]
        return witness.length * Fraction(self._minors(left), self.norm * scale**self.traps)

    def _minors(self, matrix: Wholes) -> int:
        """e_k of a positive semidefinite matrix."""
        if len(matrix) == self.traps:
            return self._determinant(matrix)
        # Faddeev and LeVerrier's recurrence, whose divisions are exact.
        identity = np.identity(len(matrix), int).astype(object)
        cofactors, minors = identity, 1
        for size in range(1, self.traps + 1):
            self._deadline.check()
            product = matrix @ cofactors
            minors = product.trace() // size
            cofactors = minors * identity - product
        return minors

    def _determinant(self, matrix: Wholes) -> int:
        """Bareiss's elimination. A semidefinite matrix with a pivot of zero is singular."""
        last = 1
        while len(matrix) > 1 and matrix[0, 0]:
            self._deadline.check()
            pivot = matrix[0, 0]
            matrix, last = (pivot * matrix[1:, 1:] - np.outer(matrix[1:, 0], matrix[0, 1:])) // last, pivot
        return int(matrix[0, 0])


def _rough_whitening(vectors: NDArray[np.float64]) -> Wholes:
    """A whole matrix, triangular and so plainly invertible, near a multiple of the one that whitens."""
    columns = np.abs(vectors).max(axis=0)
    inverse = np.triu(np.linalg.inv(np.linalg.qr(vectors / columns, mode="r")))
    rows = [[Fraction(x) / Fraction(size) for x in row] for row, size in zip(inverse, columns, strict=True)]
    unit = min(abs(row[index]) for index, row in enumerate(rows)) / 2**30
    return np.array([[int(entry / unit) for entry in row] for row in rows], object)
