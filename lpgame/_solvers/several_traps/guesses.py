"""Good attacks on any defender, found on a sample of its placements. They prove nothing."""

import heapq

import numpy as np

from discretize.network import Floats, Ints
from lpgame._solvers.run import Clock
from lpgame._solvers.several_traps.board import Board, Bools, Lists, Traps
from lpgame._solvers.several_traps.play.annealing import anneal
from lpgame._solvers.several_traps.upper.boxes import Found

_SAMPLES = 4_000
_ANNEALING_WORK = 1e8
_MOST_STEPS = 50_000
_GROWTHS = 6
_KEPT = 3


def likely_attacks(
    board: Board, lengths: Floats, neighbours: Lists, traps: Traps, clock: Clock
) -> list[Found]:
    """A few attacks, annealed from greedily grown sets and from random ones."""
    rng, count = np.random.default_rng(0), traps.placements.shape[1]
    weights, placements = _sample(traps, rng)
    steps = min(_MOST_STEPS, 300 + 8 * len(lengths) // count)
    starts = int(np.clip(_ANNEALING_WORK / (steps * (100 + placements.size / len(lengths))), _GROWTHS, 200))
    seeds = rng.choice(len(lengths), starts, p=lengths / lengths.sum())
    attacks = np.zeros((starts, len(lengths)), np.bool_)
    attacks[np.arange(starts), seeds] = True
    guards = traps.marginal(len(lengths)) / (lengths + 0.1 / len(lengths))
    grown = []
    for row in range(_GROWTHS):
        order = _growth(int(seeds[row]), guards.tolist(), neighbours)
        turns = np.argsort(order)
        survival = 1 - np.cumsum(np.bincount(turns[placements].min(axis=1), weights, len(order)))
        earned = np.cumsum(lengths[order]) * survival
        attacks[row] = turns <= earned.argmax()
        grown.append(_found(board, earned.max(), attacks[row]))
        if clock.expired:
            return [max(grown)]
    sizes = rng.uniform(0, 1.5 / count, len(attacks)) * (np.arange(len(attacks)) >= _GROWTHS)
    heat = 0.1 / max(len(lengths), 40 * count)
    payoffs = anneal(lengths, neighbours, weights, placements, attacks, sizes, steps, heat, 0)[0]
    # Annealing can fit the sample rather than the defender, so a set that was only grown is kept too.
    return [max(grown), *(_found(board, payoffs[row], attacks[row]) for row in np.argsort(payoffs)[-_KEPT:])]


def _found(board: Board, payoff: float, held: Bools) -> Found:
    cells, junctions = np.split(held, [board.cells])
    intervals = [(float(cell), cell + 1.0) for cell in np.flatnonzero(cells).tolist()]
    return Found(payoff, intervals, np.flatnonzero(junctions).tolist())


def _growth(seed: int, guards: list[float], neighbours: Lists) -> list[int]:
    """The elements in the order of growth from one, always into the least guarded neighbour."""
    starts, items = neighbours.starts.tolist(), neighbours.items.tolist()
    order, border, seen = [], [(0.0, seed)], {seed}
    while border:
        order.append(heapq.heappop(border)[1])
        for other in items[starts[order[-1]] : starts[order[-1] + 1]]:
            if other not in seen:
                seen.add(other)
                heapq.heappush(border, (guards[other], other))
    return order


def _sample(traps: Traps, rng: np.random.Generator) -> tuple[Floats, Ints]:
    """Weighted rows of elements: the defender itself if each of its traps is on one element."""
    starts, items = traps.measures
    if len(items) == len(starts) - 1:
        return traps.weights, items[traps.placements]
    rows = traps.placements[rng.choice(len(traps.weights), _SAMPLES, p=traps.weights / traps.weights.sum())]
    drawn = np.searchsorted(np.cumsum(traps.masses), rows + rng.random(rows.shape))
    return np.full(_SAMPLES, 1 / _SAMPLES), items[np.clip(drawn, starts[rows], starts[rows + 1] - 1)]
