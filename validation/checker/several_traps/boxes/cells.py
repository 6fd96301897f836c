"""A defender on cells in fixed point, rounded for the attacker: lengths and weights up, masses down."""

from bisect import bisect_left
from collections import defaultdict
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from discretize.blocks import find_blocks
from discretize.network import Ints
from validation.checker.outcomes import Deadline
from validation.checker.rationals import scaled_down
from validation.checker.several_traps.cover import flattened
from validation.checker.several_traps.measures import JUNCTION, NO_JUNCTION, Measures, Span
from validation.checker.several_traps.tuning import BOX_CHECK

# Every quantity is at most the number of traps plus a little, and 64 bits hold 256 times ONE.
BITS = 55
ONE = 1 << BITS

Cell = tuple[int, Fraction, Fraction]


class IntGraph(NamedTuple):
    """Chain c has the cells from `first_cell[c]` up to `stop_cell[c]`, and the ends 2c and 2c + 1.

    `junction` has the junction at each end, and `arms` from `first_arm[j]` the ends at junction j, which is
    element `first_junction + j`. `next_twin` leads from an end round all those that it can be swapped with.
    """

    cell_length: Ints
    first_cell: Ints
    stop_cell: Ints
    junction: Ints
    is_bridge: Ints
    first_arm: Ints
    arms: Ints
    first_junction: int
    next_twin: Ints


class IntMix(NamedTuple):
    """Placement p has `weight[p]` and the traps `trap[p]`. Trap t has `mass` on `element` from `first[t]`."""

    weight: Ints
    trap: Ints
    is_coupled: Ints
    first: Ints
    element: Ints
    mass: Ints


class IntCells(NamedTuple):
    """The arrays for the search, each cell's exact chain, start and end, and the `error` in any payoff."""

    graph: IntGraph
    mix: IntMix
    exact: list[Cell]
    error: Fraction


def cut_into_cells(measures: Measures, slices: int, deadline: Deadline) -> IntCells:
    """Cut the chains wherever a span ends. A trap at an inner point gets a cell without length.

    A coupled placement becomes a mix of at least `slices` coupled ones, each with one short span to a trap.
    """
    evened, errors = zip(*(_evened(trap, deadline) for trap in measures.spans), strict=True)
    numbers: dict[int, int] = {}
    spans: list[list[Span]] = []
    placements = []
    for weight, traps, coupled in measures.placements:
        for share, parts in _slices([evened[trap] for trap in traps], slices, deadline) if coupled else ():
            placements.append((weight * share, list(range(len(spans), len(spans) + len(parts))), True))
            spans += ([part] for part in parts)
        if not coupled:
            for trap in traps:
                if numbers.setdefault(trap, len(spans)) == len(spans):
                    spans.append(evened[trap])
            placements.append((weight, [numbers[trap] for trap in traps], False))
    cells = _cells(measures, spans, deadline)
    masses = [_masses(trap, cells, deadline) for trap in spans]
    mix = IntMix(
        np.array([-scaled_down(-weight, ONE) for weight, _, _ in placements]),
        np.array([traps for _, traps, _ in placements]),
        np.array([coupled for _, _, coupled in placements], np.int64),
        *flattened([list(trap) for trap in masses]),
        np.array([mass for trap in masses for mass in trap.values()], np.int64),
    )
    return IntCells(_graph(measures, cells), mix, cells, max(errors) * mix.trap.shape[1])


def _evened(spans: list[Span], deadline: Deadline) -> tuple[list[Span], Fraction]:
    """Join runs of spans of next to the same density, and bound the change in any chance of being hit.

    An attack ends at most twice in a run, and each end moves by no more than the distribution function does.
    """
    runs = [[spans[0]]]
    for last, span in pairwise(spans):
        deadline.check()
        one, other = (last.end - last.start) * span.mass, (span.end - span.start) * last.mass
        alike = abs(one - other) * 2**BOX_CHECK.same_density_bits < abs(one)
        if (last.chain, last.end) != (span.chain, span.start) or not alike:
            runs.append([])
        runs[-1].append(span)
    joined, error = [], Fraction(0)
    for run in runs:
        masses = list(accumulate(span.mass for span in run))
        start, end = run[0].start, run[-1].end
        even = (masses[-1] * (span.end - start) / (end - start) for span in run[:-1])
        shift = max((abs(one - other) for one, other in zip(even, masses, strict=False)), default=Fraction(0))
        if shift * 2**BOX_CHECK.rounding_bits <= 1:
            joined.append(Span(masses[-1], run[0].chain, start, end))
            error += 2 * shift
        else:
            joined += run
    return joined, error


def _slices(traps: list[list[Span]], count: int, deadline: Deadline) -> list[tuple[Fraction, list[Span]]]:
    totals = [list(accumulate(span.mass for span in spans)) for spans in traps]
    breaks = {Fraction(index, count) for index in range(count)}.union(*totals)
    slices = []
    for low, high in pairwise(sorted(breaks)):
        deadline.check()
        parts = []
        for spans, total in zip(traps, totals, strict=True):
            index = bisect_left(total, high)
            mass, chain, start, end = spans[index]
            near, far = (end - (end - start) * (total[index] - u) / mass for u in (low, high))
            parts.append(Span(Fraction(1), chain, near, far))
        slices.append((high - low, parts))
    return slices


def _cells(measures: Measures, traps: list[list[Span]], deadline: Deadline) -> list[Cell]:
    cuts = [{Fraction(0), length} for length in measures.chain_lengths]
    points = set()
    for spans in traps:
        deadline.check()
        for _, chain, start, end in spans:
            if chain != JUNCTION:
                cuts[chain] |= {start, end}
                points |= {(chain, start, end)} if start == end else set()
    stretches = [(chain, *pair) for chain, places in enumerate(cuts) for pair in pairwise(sorted(places))]
    return sorted([*stretches, *points])


def _masses(spans: list[Span], cells: list[Cell], deadline: Deadline) -> dict[int, int]:
    masses: dict[int, int] = defaultdict(int)
    for mass, chain, *ends in spans:
        deadline.check()
        start, end = sorted(ends)
        if chain == JUNCTION:
            masses[len(cells) + int(start)] += scaled_down(mass, ONE)
        elif start == end:
            masses[bisect_left(cells, (chain, start, end))] += scaled_down(mass, ONE)
        else:
            for cell in range(bisect_left(cells, (chain, start)), bisect_left(cells, (chain, end))):
                masses[cell] += scaled_down(mass * (cells[cell][2] - cells[cell][1]) / (end - start), ONE)
    return masses


def _graph(measures: Measures, cells: list[Cell]) -> IntGraph:
    count = len(measures.junctions)
    junction = [end for pair in measures.ends for end in pair]
    arms: list[list[int]] = [[] for _ in range(count)]
    for end, number in enumerate(junction):
        if number != NO_JUNCTION:
            arms[number].append(end)
    points = [count + end if number == NO_JUNCTION else number for end, number in enumerate(junction)]
    is_bridge = np.zeros(len(measures.ends), np.int64)
    for block in find_blocks(dict(enumerate(zip(points[::2], points[1::2], strict=True))), points[0]):
        if len(block.arcs) == 1 and block.points:
            is_bridge[block.arcs[0]] = 1
    rims = np.searchsorted([chain for chain, _, _ in cells], np.arange(len(is_bridge) + 1))
    lengths = np.array([-scaled_down(start - end, ONE) for _, start, end in cells])
    chains = rims[:-1], rims[1:], np.array(junction), is_bridge
    return IntGraph(lengths, *chains, *flattened(arms), len(cells), np.arange(len(junction)))
