"""The law that picks k rows T of a matrix V with probability in proportion to det(V_T V_T').

With V = W S U' its singular value decomposition, that is: pick k columns of W in proportion to the product
of their S^2, and then k rows in proportion to the squared determinant of what is left (Cauchy-Binet).
"""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from discretize.errors import InputError
from discretize.network import Floats
from discretize.numbers import exact

_PRIME = 2**61 - 1


@dataclass(frozen=True)
class DeterminantLimits:
    """What floating point can be trusted with."""

    flatness: float = 1e-6
    """The least ratio of the k-th singular value to the first. Chances then err by about 1e-10 at most."""
    marginal: float = 1e-8
    """How far a stated marginal may be from the true one, in total, for each trap."""


class RowLaw:
    """The law of `count` rows of `vectors`. Raises an `InputError` if they span fewer dimensions."""

    def __init__(self, vectors: Sequence[Sequence[float]], count: int) -> None:
        matrix = np.array(vectors, float)
        if min(matrix.shape) < count:
            raise InputError(
                f"{count} repelling traps need at least {count} sites and vectors of {count} entries,"
                f" not {matrix.shape[0]} and {matrix.shape[1]}"
            )
        self._count, self._square = count, matrix.shape[1] == count
        # With just k columns, scaling one of them changes no probability.
        scale = np.abs(matrix).max(axis=0 if self._square else None)
        self._matrix = matrix / np.where(scale > 0, scale, 1)
        self._columns, singular, _ = np.linalg.svd(self._matrix, full_matrices=False)
        usable = singular[count - 1] > DeterminantLimits.flatness * singular[0]
        proven = usable and _rank(matrix[_pivots(self._columns[:, :count])], _PRIME) == count
        if not proven and (rank := _rank(matrix)) < count:
            raise InputError(f"the vectors are singular: their rank is {rank}, for {count} repelling traps")
        if not usable:
            raise InputError("the vectors are so nearly singular that traps cannot be drawn from them")
        self._logs = _log_squares(singular)
        self._sums = _log_symmetric_sums(self._logs, count)

    def marginal(self) -> Floats:
        """The probability that each row is picked."""
        after = _log_symmetric_sums(self._logs[::-1], self._count)[::-1]
        others = np.logaddexp.reduce(self._sums[:-1, :-1] + after[1:, -2::-1], axis=1)
        return self._columns**2 @ np.exp(self._logs + others - self._sums[-1, -1])

    def survival(self, shares: Floats) -> float:
        """The mean of the product of 1 - share over the rows picked."""
        singular = np.linalg.svd(np.sqrt(1 - shares)[:, None] * self._matrix, compute_uv=False)
        sums = _log_symmetric_sums(_log_squares(singular), self._count)
        return min(1.0, math.exp(sums[-1, -1] - self._sums[-1, -1]))

    def sample(self, rng: random.Random) -> list[int]:
        """Pick rows one at a time, in proportion to their squared distance from the span of those before.

        A row is proposed by its squared length and kept with the ratio of the two. That takes about
        k log k proposals in all, however many rows there are.
        """
        kept = np.arange(self._count) if self._square else np.array(self._sample_columns(rng))
        proposals = self._cumulative if self._square else [self._cumulative[column] for column in kept]
        away, rows = np.eye(self._count), list[int]()
        while len(rows) < self._count:
            ends = rng.choice(proposals)
            row = min(int(ends.searchsorted(rng.random() * ends[-1], "right")), len(ends) - 1)
            whole = self._columns[row].take(kept)
            rest = away @ whole
            distance = rest @ rest
            if rng.random() * (whole @ whole) < distance and row not in rows:
                rows.append(row)
                away -= rest[:, None] * (rest / distance)
        return rows

    def _sample_columns(self, rng: random.Random) -> list[int]:
        columns: list[int] = []
        for column in reversed(range(len(self._logs))):
            left = self._count - len(columns)
            if left and rng.random() >= math.exp(self._sums[column, left] - self._sums[column + 1, left]):
                columns.append(column)
        return columns

    @cached_property
    def _cumulative(self) -> list[Floats]:
        """Running sums of each column's squares. With k columns their total does, and depends on no basis."""
        squares = self._columns.T**2
        return list(np.cumsum(squares.sum(axis=0, keepdims=True) if self._square else squares, axis=1))


def _log_squares(values: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return 2 * np.log(values)


def _log_symmetric_sums(logs: Floats, count: int) -> Floats:
    """Entry (i, j) is the logarithm of the sum of all products of j of the first i numbers."""
    sums = np.full((len(logs) + 1, count + 1), -np.inf)
    sums[:, 0] = 0
    for index, log in enumerate(logs):
        sums[index + 1, 1:] = np.logaddexp(sums[index, 1:], sums[index, :-1] + log)
    return sums


def _pivots(columns: Floats) -> list[int]:
    """As many rows as there are orthonormal columns, each the furthest from the span of those before."""
    distances, away, rows = (columns**2).sum(axis=1), np.eye(columns.shape[1]), []
    for _ in range(columns.shape[1]):
        rows.append(int(distances.argmax()))
        unit = away @ columns[rows[-1]]
        unit /= np.linalg.norm(unit)
        away -= np.outer(unit, unit)
        distances -= (columns @ unit) ** 2
    return rows


def _rank(matrix: Floats, prime: int | None = None) -> int:
    """The exact rank, by Bareiss's elimination. Modulo a prime it is quicker, and never larger."""
    read = {value: exact(value) for value in set(matrix.ravel().tolist())}
    scale = math.lcm(*{value.denominator for value in read.values()})
    whole = {value: x.numerator * (scale // x.denominator) for value, x in read.items()}
    rows = np.array([[whole[value] for value in row] for row in matrix.tolist()], object)
    rows = rows % prime if prime else rows.T @ rows
    rank, previous = 0, 1
    while rows.size:
        if len(nonzero := np.flatnonzero(rows[:, 0])):
            pivot, rows = rows[nonzero[0]], np.delete(rows, nonzero[0], axis=0)
            rows = rows * pivot[0] - np.outer(rows[:, 0], pivot)
            rows = rows % prime if prime else rows // previous
            rank, previous = rank + 1, pivot[0]
        rows = rows[:, 1:]
    return rank
