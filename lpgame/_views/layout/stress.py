"""Positions whose distances resemble a graph's, by stress majorisation.

Each point is held by its neighbours and by a bounded number of pivots, so the time is nearly linear.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from discretize.network import Floats, Ints
from lpgame._views.layout.curves import Points
from lpgame._views.layout.tuning import STRESS


def stress_layout(count: int, pairs: Ints, lengths: Floats) -> Points:
    """Positions for the `count` points of a connected simple graph, on about the scale of `lengths`."""
    unit = float(np.median(lengths))
    tails, heads = np.concatenate([pairs, pairs[:, ::-1]]).T
    graph = csr_array((np.tile(lengths / unit, 2), (tails, heads)), shape=(count, count))
    pivots, distances = _far_apart(graph, min(count, np.clip(STRESS.pivot_terms // count, *STRESS.pivots)))
    distances **= STRESS.opening
    stress = _Stress(graph, pivots, distances)
    rng = np.random.default_rng(0)

    def noise() -> Points:
        return rng.normal(size=count) + 1j * rng.normal(size=count)

    best = stress.descend(_principal_plane(distances) + 0.01 * noise())
    if count <= STRESS.small:
        tries = [best, *(stress.descend(noise()) for _ in range(STRESS.starts))]
        best = min(tries, key=lambda points: (1 + _crossings(points, pairs)) * stress.value(points))
    return best * lengths.sum() / np.abs(best[pairs[:, 0]] - best[pairs[:, 1]]).sum()


class _Stress:
    """The sum of w (|x[moved] - x[holder]| - target)^2 over pairs of points."""

    def __init__(self, graph: csr_array, pivots: Ints, distances: Floats) -> None:
        self.count = graph.shape[0]
        row, self.moved = np.nonzero(distances)
        self.holder, self.target = pivots[row], distances[row, self.moved]
        self.weight = self.target**-2
        if len(pivots) < self.count:
            # A distant pivot stands for the points around it.
            reach = distances.min(axis=0).max()
            self.weight *= 1 + (self.count / len(pivots) - 1) * np.minimum(1, self.target / (4 * reach)) ** 2
            arcs = graph.tocoo()
            self.moved, self.holder = np.append(self.moved, arcs.row), np.append(self.holder, arcs.col)
            self.target = np.append(self.target, arcs.data**STRESS.opening)
            self.weight = np.append(self.weight, 2 * arcs.data ** (-2 * STRESS.opening))

    def value(self, points: Points) -> float:
        return float(self.weight @ (np.abs(points[self.moved] - points[self.holder]) - self.target) ** 2)

    def descend(self, points: Points) -> Points:
        terms = np.arange(len(self.moved))
        shares = self.weight / np.bincount(self.moved, self.weight)[self.moved]
        mean = csr_array((shares, (self.moved, terms)), shape=(self.count, len(terms)))
        step = np.zeros_like(points)
        for _ in range(STRESS.rounds):
            apart = points[self.moved] - points[self.holder]
            error = apart * (self.target / np.maximum(np.abs(apart), 1e-12) - 1)
            step = 0.8 * step + 0.7 * (mean @ error.real + 1j * (mean @ error.imag))
            points = points + step
        return points


def _far_apart(graph: csr_array, count: int) -> tuple[Ints, Floats]:
    """Pivots, each the farthest point from those before it, with their distances to every point."""
    pivots, rows = [], []
    nearest = np.full(graph.shape[0], np.inf)
    for _ in range(count):
        pivots.append(int(nearest.argmax()))
        rows.append(dijkstra(graph, indices=pivots[-1]))
        nearest = np.minimum(nearest, rows[-1])
    return np.array(pivots), np.array(rows)


def _principal_plane(distances: Floats) -> Points:
    """Classical scaling from the pivots' distances alone."""
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    values, vectors = np.linalg.eigh(centred @ centred.T)
    y, x = vectors[:, -2:].T @ centred / np.maximum(values[-2:, None], 1e-12) ** 0.25
    points = x + 1j * y
    return points * distances[0].mean() / np.abs(points - points[0]).mean()


def _crossings(points: Points, pairs: Ints) -> int:
    start, end = points[pairs[:, 0]], points[pairs[:, 1]]
    towards = (end - start).conj()[:, None]
    straddles = (towards * (start - start[:, None])).imag * (towards * (end - start[:, None])).imag < -1e-12
    return int((straddles & straddles.T).sum()) // 2
