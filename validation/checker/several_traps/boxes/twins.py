"""Ends of chains that can be swapped without changing any payoff, so that the search need try only one."""

from collections import defaultdict

import numpy as np

from discretize.network import Ints
from validation.checker.outcomes import Deadline
from validation.checker.several_traps.boxes.cells import ONE, IntGraph, IntMix
from validation.checker.several_traps.tuning import BOX_CHECK

_NEARLY_EQUAL = ONE >> BOX_CHECK.rounding_bits


def with_twins(graph: IntGraph, mix: IntMix, deadline: Deadline) -> IntGraph:
    """The graph with `next_twin` filled in, where each trap is on one element and independent of the others.

    Twins' cells may differ by rounding. They are lengthened to match, which only helps the attacker.
    """
    if mix.is_coupled.any() or (np.diff(mix.first) != 1).any() or (mix.mass != ONE).any():
        return graph
    placements = mix.element[mix.trap]
    table = _table(placements, mix.weight)
    swaps: list[Ints] = []

    def swappable(one: int, other: int) -> bool:
        deadline.check()
        swap = _swap(graph, one, other)
        if swap is None or not np.array_equal(_table(swap[placements], mix.weight), table):
            return False
        swaps.append(swap[: graph.first_junction])
        return True

    families: dict[tuple[int, ...], list[list[int]]] = defaultdict(list)
    for chain, traits in enumerate(_traits(graph, placements, mix.weight)):
        known = families[traits]
        options = ((family, end) for family in known for end in (2 * chain, 2 * chain + 1))
        if match := next(((family, end) for family, end in options if swappable(family[0], end)), None):
            match[0].append(match[1])
        else:
            known.append([2 * chain])
    next_twin = graph.next_twin.copy()
    for near in (family for known in families.values() for family in known):
        far = [end ^ 1 for end in near]
        for ring in (near + far,) if swappable(near[0], far[0]) else (near, far):
            next_twin[ring] = ring[1:] + ring[:1]
    lengths = graph.cell_length
    while swap_needed := [swap for swap in swaps if (lengths[swap] != lengths).any()]:
        lengths = np.max([lengths, *(lengths[swap] for swap in swap_needed)], axis=0)
    return graph._replace(cell_length=lengths, next_twin=next_twin)


def _traits(graph: IntGraph, placements: Ints, weights: Ints) -> list[tuple[int, ...]]:
    """For each chain, what any twin shares: its junctions, the weight on it, and about its length.

    Testing a swap sorts every placement, which is too slow to do for all pairs of a hub's chains.
    """
    on_element = np.zeros(graph.first_junction + len(graph.first_arm) - 1, np.int64)
    np.add.at(on_element, placements, weights[:, None])
    guards = np.add.reduceat(on_element[: graph.first_junction], graph.first_cell)
    lengths = np.add.reduceat(graph.cell_length, graph.first_cell)
    ranked = np.sort(lengths)
    bands = np.searchsorted(ranked[:-1][np.diff(ranked) > graph.first_junction * _NEARLY_EQUAL], lengths)
    junctions = np.sort(graph.junction.reshape(-1, 2), axis=1)
    return list(map(tuple, np.column_stack([junctions, guards, bands]).tolist()))


def _swap(graph: IntGraph, one: int, other: int) -> Ints | None:
    """Where each element goes if two ends change places, unless their chains differ."""
    junction = graph.junction
    if junction[one] != junction[other] or junction[one ^ 1] != junction[other ^ 1]:
        return None
    ours, theirs = (
        np.arange(graph.first_cell[end // 2], graph.stop_cell[end // 2])[:: 1 - 2 * (end % 2)]
        for end in (one, other)
    )
    lengths = graph.cell_length
    if len(ours) != len(theirs) or np.abs(lengths[ours] - lengths[theirs]).max() > _NEARLY_EQUAL:
        return None
    swap = np.arange(graph.first_junction + len(graph.first_arm) - 1)
    swap[ours], swap[theirs] = theirs, ours
    return swap


def _table(placements: Ints, weights: Ints) -> Ints:
    """A row of elements and weight for each placement, in an order that depends on nothing else."""
    rows = np.column_stack([np.sort(placements, axis=1), weights])
    return rows[np.lexsort(rows.T)]
