"""Repelling traps on a graph of cells, in whole numbers that are rounded for the attacker."""

import math
from collections import defaultdict
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from discretize.network import Ints
from validation.checker.outcomes import Deadline
from validation.checker.several_traps.measures import JUNCTION, NO_JUNCTION
from validation.checker.several_traps.repelling.law import ExactLaw, Wholes
from validation.checker.several_traps.repelling.tuning import REPELLING_CHECK

LENGTH_UNIT, MATRIX_UNIT = 2**30, 2**28
# Two densities this close are taken as the lower one, which joins the arcs that one cell of a solver spans.
_ALIKE = Fraction(1, 10**7)


class EvenCell(NamedTuple):
    """A stretch or a point of a chain. Each site's trap has at least its mass there, spread evenly."""

    chain: int
    start: Fraction
    end: Fraction
    masses: dict[int, Fraction]


class LinkGraph(NamedTuple):
    """Links of cells between nodes. Link l has the sides 2l and 2l + 1, and `sides` has a row for each.

    That row is its node, its first cell, the step to its next cell, and its number of cells. The sides at
    node n are `around[starts[n]:starts[n + 1]]`. The items are the cells and then the nodes. Each has one of
    `lengths`, and the lower triangle of one of `matrices`, of which the last is A.
    """

    sides: Ints
    starts: Ints
    around: Ints
    lengths: Ints
    matrices: NDArray[np.int32]


NODE, FIRST, STEP, CELLS = range(4)


def even_cells(law: ExactLaw, deadline: Deadline) -> list[EvenCell]:
    """The cells of each chain in turn."""
    measures = law.measures
    spans = defaultdict(list)
    for site, own in enumerate(law.spans):
        for mass, chain, *places in own:
            spans[chain].append((min(places), max(places), site, mass))
    cells: list[EvenCell] = []
    for chain, length in enumerate(measures.chain_lengths):
        atoms: dict[Fraction, dict[int, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
        changes: dict[Fraction, list[tuple[int, Fraction]]] = defaultdict(list, {Fraction(0): [], length: []})
        for start, end, site, mass in spans[chain]:
            if start == end:
                atoms[start][site] += mass
            else:
                changes[start].append((site, mass / (end - start)))
                changes[end].append((site, -mass / (end - start)))
        runs: list[tuple[Fraction, Fraction, dict[int, Fraction]]] = []
        densities: dict[int, Fraction] = {}
        for start, end in pairwise([*sorted({*changes, *atoms}), length]):
            deadline.check()
            for site, change in changes[start]:
                densities[site] = densities.get(site, 0) + change
            densities = {site: density for site, density in densities.items() if density}
            if start in atoms:
                runs.append((start, start, atoms[start]))
            if start == end:
                continue
            if runs and start not in atoms and _are_alike(runs[-1][2], densities):
                runs[-1] = runs[-1][0], end, {x: min(y, densities[x]) for x, y in runs[-1][2].items()}
            else:
                runs.append((start, end, dict(densities)))
        for start, end, weights in runs:
            count = max(1, math.floor((end - start) * REPELLING_CHECK.cells_per_trap * law.traps))
            width = (end - start) / count
            masses = {site: weight * (width or 1) for site, weight in weights.items()}
            cells += [
                EvenCell(chain, start + i * width, start + (i + 1) * width, masses) for i in range(count)
            ]
    return cells


def _are_alike(one: dict[int, Fraction], other: dict[int, Fraction]) -> bool:
    return one.keys() == other.keys() and all(abs(x - other[site]) <= _ALIKE * x for site, x in one.items())


def link_graph(law: ExactLaw, cells: list[EvenCell], claim: Fraction, deadline: Deadline) -> LinkGraph:
    """The junctions come first among the nodes, and the last node, which no attack holds, is every leaf.

    An attack without a junction is an interval of one chain, and earns at most its length. So each chain
    longer than the claim is there once more, as a path with a node between every two cells and after the
    last. An interval within one cell earns the same when it is moved up to the next node.
    """
    measures, numbers = law.measures, defaultdict(list)
    for number, cell in enumerate(cells):
        numbers[cell.chain].append(number)
    links = [(*ends, numbers[chain][0], len(numbers[chain])) for chain, ends in enumerate(measures.ends)]
    nodes = len(measures.junctions)
    for chain, length in enumerate(measures.chain_lengths):
        for index, number in enumerate(numbers[chain] if length > claim else ()):
            links.append((nodes - 1 if index else NO_JUNCTION, nodes, number, 1))
            nodes += 1
    sides = np.array([x for u, v, first, n in links for x in ((u, first, 1, n), (v, first + n - 1, -1, n))])
    sides[sides[:, NODE] == NO_JUNCTION, NODE] = nodes
    around = np.argsort(sides[:, NODE], kind="stable")
    starts = np.searchsorted(sides[around, NODE], np.arange(nodes + 2))
    masses = [cell.masses for cell in cells] + [defaultdict(Fraction) for _ in range(nodes + 1)]
    for site, spans in enumerate(law.spans):
        for mass, chain, junction, _ in spans:
            if chain == JUNCTION:
                masses[len(cells) + int(junction)][site] += mass
    lengths = [math.ceil((cell.end - cell.start) * LENGTH_UNIT) for cell in cells] + [0] * (nodes + 1)
    return LinkGraph(sides, starts, around, np.array(lengths), _matrices(law, masses, deadline))


def whole_norm(law: ExactLaw) -> Fraction:
    """e_k(A) on the scale of a graph's matrices."""
    return law.norm * Fraction(MATRIX_UNIT, _largest(law.total)) ** law.traps


def _largest(total: Wholes) -> int:
    """At least A's largest eigenvalue, by Gershgorin."""
    return int(abs(total).sum(axis=1).max())


def _matrices(law: ExactLaw, masses: list[dict[int, Fraction]], deadline: Deadline) -> NDArray[np.int32]:
    """Each entry is off by less than 1, so moving the diagonal by the size puts a matrix on the safe side."""
    size, largest = len(law.total), _largest(law.total)
    rows, columns = np.tril_indices(size)
    margin = size * (rows == columns)
    matrices = np.zeros((len(masses) + 1, len(rows)), np.int32)
    for item, sites in enumerate(masses):
        deadline.check()
        if sites:
            vectors = law.vectors[list(sites)]
            weights = np.array([math.floor(mass * 2**64) for mass in sites.values()], object)
            matrix = ((vectors.T * weights) @ vectors)[rows, columns]
            matrices[item] = matrix * MATRIX_UNIT // (largest << 64) - margin
    matrices[-1] = law.total[rows, columns] * MATRIX_UNIT // largest + margin
    return matrices
