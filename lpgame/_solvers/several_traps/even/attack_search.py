"""Good attacks on repelling traps: a thin tree that reaches far, and then annealing one cell at a time."""

import heapq
import math
from typing import NamedTuple

import numpy as np

from discretize.kernels import inlined, kernel
from discretize.network import Floats, Ints
from lpgame._solvers.several_traps.even.cutting import CellGraph
from lpgame._solvers.several_traps.even.frames import Siting
from lpgame._solvers.several_traps.even.tuning import EVEN


class _CellVectors(NamedTuple):
    """Cell c is the share `shares[c]` of the site whose vector is `vectors[sites[c]]`."""

    vectors: Floats
    sites: Ints
    shares: Floats


class _Walker(NamedTuple):
    """An attack: its `cells` first, each cell's `slot` there or -1, and the `degree` of each point in it.

    `inverse` is that of I - sum z v v'.
    """

    cells: Ints
    slot: Ints
    degree: Ints
    inverse: Floats


def _remainder(siting: Siting, vectors: Floats, cells: Ints) -> Floats:
    """The sum of (1 - z) v v', whose determinant is the survival if A = I."""
    held = np.bincount(siting.of[cells], siting.shares[cells], len(vectors))
    return vectors.T @ (vectors * (1 - held)[:, None])


def earnings(siting: Siting, vectors: Floats, cells: Ints) -> float:
    """The payoff of an attack on some cells, for vectors with A = I."""
    return float(siting.cut.graph.lengths[cells].sum() * np.linalg.det(_remainder(siting, vectors, cells)))


def search_attack(siting: Siting, vectors: Floats, steps: int, rng: np.random.Generator) -> Ints:
    """A connected set of cells that earns much. An attack does best to take a little from many traps."""
    graph, traps = siting.cut.graph, siting.cut.traps
    # On a mesh of n cells, a tree of n / k cells can reach about n / k^2 scattered points.
    most = max(4 * traps, len(graph.lengths) / traps**2)
    targets = rng.choice(len(graph.lengths), 2 + int(most * 2 ** rng.uniform(-3, 0)))
    wanted = np.zeros(len(graph.first), np.int64)
    wanted[graph.ends[targets, 1]] = 1
    cells = np.flatnonzero(_reach(graph, wanted, targets[0], rng.uniform(0.3, 0.9) / (traps + 1)))
    held, slot = np.resize(cells, len(graph.lengths)), np.full(len(graph.lengths), -1)
    slot[cells] = np.arange(len(cells))
    degree = np.bincount(graph.ends[cells].ravel(), minlength=len(graph.first))
    inverse = np.linalg.inv(_remainder(siting, vectors, cells) + 1e-9 * np.eye(traps)).astype(np.float64)
    walker = _Walker(held, slot, degree, inverse)
    priced = _CellVectors(np.ascontiguousarray(vectors), siting.of, siting.shares)
    return held[: _anneal(graph, priced, walker, len(cells), steps, int(rng.integers(2**62)))].copy()


@kernel
def _reach(graph: CellGraph, wanted: Ints, start: int, length: float) -> Ints:
    """From one cell, take the shortest path to the nearest wanted point, and so on up to a total length.

    This is one run of Dijkstra's method, in which each path taken becomes part of the source.
    """
    taken = np.zeros(len(graph.lengths), np.int64)
    distance, came_by = np.full(len(graph.first), np.inf), np.zeros(len(graph.first), np.int64)
    heap = [(0.0, graph.ends[start, 0])]
    taken[start], distance[heap[0][1]] = 1, 0.0
    while heap:
        far, point = heapq.heappop(heap)
        if far > length:
            break
        if far > 0 and far == distance[point] and wanted[point]:
            length -= far
            while distance[point] > 0:
                distance[point], taken[came_by[point]] = 0.0, 1
                heapq.heappush(heap, (0.0, point))
                point = _across(graph, came_by[point], point)
        elif far == distance[point]:
            for index in range(graph.first[point], graph.first[point + 1]):
                cell = graph.around[index]
                other = _across(graph, cell, point)
                if far + graph.lengths[cell] < distance[other]:
                    distance[other], came_by[other] = far + graph.lengths[cell], cell
                    heapq.heappush(heap, (distance[other], other))
    return taken


@kernel
def _anneal(graph: CellGraph, priced: _CellVectors, walker: _Walker, size: int, steps: int, seed: int) -> int:
    """Add and drop cells, and return how many are held at the end.

    Taking the share z more of a site multiplies survival by 1 - z v' inverse v.
    """
    cells, slot, degree, inverse = walker
    ends, traps = graph.ends, len(inverse)
    length = squares = 0.0
    for index in range(size):
        length += graph.lengths[cells[index]]
        squares += graph.lengths[cells[index]] ** 2
    heat, cooling = EVEN.hot * traps * squares / length, (EVEN.cold / EVEN.hot) ** (1 / steps)
    queue, seen, image = (
        np.zeros(EVEN.cycle_points, np.int64),
        np.zeros(len(degree), np.int64),
        np.zeros(traps),
    )
    for step in range(1, steps + 1):
        seed, heat = _next(seed), heat * cooling
        cell, sign = cells[(seed >> 40 & 0xFFFFFF) * size >> 24], -1
        if seed >> 39 & 1:
            point, sign = ends[cell, seed >> 38 & 1], 1
            arms = graph.first[point + 1] - graph.first[point]
            cell = graph.around[graph.first[point] + ((seed >> 16 & 0x3FFFF) * arms >> 18)]
        tail, head = ends[cell, 0], ends[cell, 1]
        inner = sign < 0 and degree[tail] > 1 and degree[head] > 1
        # Few inner cells lie on a cycle, so only one in sixteen is tried.
        if (sign > 0 and slot[cell] >= 0) or size + sign == 0 or (inner and seed >> 34 & 15):
            continue
        if inner:
            queue[0], seen[tail], done, queued = tail, step, 0, 1
            while done < queued and seen[head] != step:
                point, done = queue[done], done + 1
                for index in range(graph.first[point], graph.first[point + 1]):
                    link = graph.around[index]
                    other = _across(graph, link, point)
                    if link != cell and slot[link] >= 0 and seen[other] != step and queued < len(queue):
                        queue[queued], seen[other], queued = other, step, queued + 1
            if seen[head] != step:
                continue
        site, share, kept = priced.sites[cell], sign * priced.shares[cell], 1.0
        for row in range(traps):
            image[row] = 0.0
        for column in range(traps):
            entry = priced.vectors[site, column]
            for row in range(traps):
                image[row] += inverse[column, row] * entry
        for row in range(traps):
            kept -= share * image[row] * priced.vectors[site, row]
        seed, longer = _next(seed), length + sign * graph.lengths[cell]
        if longer * kept <= length * max(0.5, 1 + heat * math.log(((seed >> 40 & 0xFFFFFF) + 1) / 2**24)):
            continue
        for column in range(traps):
            entry = share * image[column] / kept
            for row in range(traps):
                inverse[column, row] += image[row] * entry
        if sign > 0:
            cells[size], slot[cell] = cell, size
        else:
            cells[slot[cell]], slot[cells[size - 1]] = cells[size - 1], slot[cell]
            slot[cell] = -1
        degree[tail] += sign
        degree[head] += sign
        size, length = size + sign, longer
    return size


@inlined
def _across(graph: CellGraph, cell: int, point: int) -> int:
    return graph.ends[cell, 0] + graph.ends[cell, 1] - point


@inlined
def _next(seed: int) -> int:
    """Knuth's congruential generator, of which only the high bits are used."""
    return seed * 6364136223846793005 + 1442695040888963407
