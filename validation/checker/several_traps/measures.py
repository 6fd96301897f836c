"""A defender's traps as exact measures along the chains of a network, and exact payoffs against them."""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from discretize.attacks import Attack
from discretize.chains import Bead, Step, trace_chains
from discretize.numbers import exact
from discretize.placements import Anywhere, AtNode, Defender, OnStretch, Spot, Trap, weighted_spots
from validation.checker.outcomes import Deadline, listed
from validation.checker.rationals import Lengths, exact_probabilities, exact_sum

JUNCTION, NO_JUNCTION = -1, -1
_ZERO = Fraction(0)

Place = tuple[int, Fraction]
Interval = tuple[Fraction, Fraction]


class Span(NamedTuple):
    """Probability spread evenly from `start` to `end` of a chain, or at `JUNCTION` number `start`."""

    mass: Fraction
    chain: int
    start: Fraction
    end: Fraction


class Witness(NamedTuple):
    """An attack: open `intervals` of each chain, and further `points`."""

    intervals: dict[int, list[Interval]]
    points: set[Place]

    @property
    def length(self) -> Fraction:
        return exact_sum(end - start for held in self.intervals.values() for start, end in held)


class Measures:
    """Each of `placements` has a probability, the numbers of its traps' `spans`, and whether it is coupled.

    Chain c has length `chain_lengths[c]` and the junctions `ends[c]`. The total length is 1.
    """

    def __init__(self, lengths: Lengths, defender: Defender, deadline: Deadline) -> None:
        if any(placement.repulsion for placement in defender.placements):
            raise ValueError("the `traps` of a repelling placement are only its marginal")
        self._network = network = lengths.network
        self._deadline = deadline
        self._chains = trace_chains(network, network.arc_ends)
        self._arcs: dict[int, tuple[int, Fraction, Fraction]] = {}
        self._places: dict[int, Place] = {}
        self.chain_lengths: list[Fraction] = []
        degrees: dict[int, int] = defaultdict(int)
        for number, chain in enumerate(self._chains):
            here = _ZERO
            for item in chain.items:
                deadline.check()
                if isinstance(item, Bead):
                    self._places[item.point] = number, here
                    continue
                there = here + lengths.arcs[item.arc] / lengths.total
                self._arcs[item.arc] = (number, here, there) if item.forward else (number, there, here)
                here = there
            self.chain_lengths.append(here)
            for point, coordinate in ((chain.tail, _ZERO), (chain.head, here)):
                self._places[point] = number, coordinate
                degrees[point] += 1
        self.junctions = [point for point, degree in degrees.items() if degree > 1]
        numbers = {point: number for number, point in enumerate(self.junctions)}
        self._places.update((point, (JUNCTION, Fraction(number))) for point, number in numbers.items())
        self.ends = [
            (numbers.get(x.tail, NO_JUNCTION), numbers.get(x.head, NO_JUNCTION)) for x in self._chains
        ]
        traps: dict[Trap, int] = {}
        self.placements = [
            (weight, [traps.setdefault(trap, len(traps)) for trap in placement.traps], placement.coupled)
            for weight, placement in zip(
                exact_probabilities(defender.probabilities), defender.placements, strict=True
            )
        ]
        self.spans = [self._trap_spans(trap) for trap in traps]

    def witness(self, attack: Attack) -> Witness:
        intervals: dict[int, list[Interval]] = defaultdict(list)
        for arc, start, end in attack.intervals():
            if arc in self._arcs:
                one, other = self._along(arc, start), self._along(arc, end)
                intervals[self._arcs[arc][0]].append((min(one, other), max(one, other)))
        return Witness(intervals, {self._places[point] for point in attack.points(self._network)})

    def payoff(self, witness: Witness) -> Fraction:
        """A trap is set by a number u in [0, 1), which coupled traps share."""
        hits = [list(self._hits(spans, witness)) for spans in self.spans]
        misses = [1 - _measure(intervals) for intervals in hits]
        survivals = []
        for weight, traps, coupled in self.placements:
            self._deadline.check()
            if coupled:
                survivals.append(weight * (1 - _measure([x for trap in traps for x in hits[trap]])))
            else:
                survivals.append(weight * math.prod(misses[trap] for trap in traps))
        return witness.length * exact_sum(survivals)

    def caught(self, witness: Witness) -> list[Fraction]:
        """For each of `spans`, the probability that its trap falls in the attack."""
        return [_measure(list(self._hits(spans, witness))) for spans in self.spans]

    def whereabouts(self, witness: Witness) -> str:
        """The junctions that an attack holds, or else an arc of its chain."""
        held = sorted(int(number) for chain, number in witness.points if chain == JUNCTION)
        if names := [self._network.nodes[self.junctions[number]] for number in held]:
            return f"through node{'s' * (len(names) > 1)} {listed(names)}"
        chain, intervals = next(iter(witness.intervals.items()))
        arcs = (item.arc for item in self._chains[chain].items if isinstance(item, Step))
        first = next(arc for arc in arcs if max(self._arcs[arc][1:]) > intervals[0][0])
        return f"that starts on {self._network.describe_arc(first)}"

    def _hits(self, spans: list[Span], witness: Witness) -> Iterator[Interval]:
        """The intervals of u that put a trap in the attack."""
        before = _ZERO
        for mass, chain, start, end in spans:
            self._deadline.check()
            held = witness.intervals.get(chain, [])
            if start == end and ((chain, start) in witness.points or any(a < start < b for a, b in held)):
                yield before, before + mass
            for interval in held if start != end else ():
                if interval[0] < max(start, end) and min(start, end) < interval[1]:
                    low, high = sorted((x - start) / (end - start) for x in interval)
                    yield before + mass * max(low, _ZERO), before + mass * min(high, Fraction(1))
            before += mass

    def _trap_spans(self, trap: Trap) -> list[Span]:
        weights, spots = zip(*weighted_spots(trap), strict=True)
        weighted = zip(exact_probabilities(weights), spots, strict=True)
        return [span for mass, spot in weighted if mass for span in self._spot_spans(mass, spot)]

    def _spot_spans(self, mass: Fraction, spot: Spot) -> list[Span]:
        self._deadline.check()
        network = self._network
        if isinstance(spot, Anywhere):
            arcs = (self._arcs[arc] for arc in sorted(self._arcs))
            return [Span(mass * abs(head - tail), chain, tail, head) for chain, tail, head in arcs]
        if isinstance(spot, OnStretch):
            start, end = self._along(spot.arc, spot.start), self._along(spot.arc, spot.end)
            return [Span(mass, self._arcs[spot.arc][0], start, end)]
        if isinstance(spot, AtNode):
            chain, place = self._places[network.point_of[network.node_index[spot.node]]]
        elif spot.arc in self._arcs and 0 < spot.position < 1:
            chain, place = self._arcs[spot.arc][0], self._along(spot.arc, spot.position)
        else:
            node = network.heads[spot.arc] if spot.position == 1 else network.tails[spot.arc]
            chain, place = self._places[network.point_of[node]]
        return [Span(mass, chain, place, place)]

    def _along(self, arc: int, position: float) -> Fraction:
        _, tail, head = self._arcs[arc]
        return tail if position == 0 else head if position == 1 else tail + (head - tail) * exact(position)


def _measure(intervals: list[Interval]) -> Fraction:
    """The length of a union of intervals."""
    total = covered_to = _ZERO
    for start, end in sorted(intervals):
        if end > covered_to:
            total += end - max(start, covered_to)
            covered_to = end
    return total
