"""An attacker's worst case against one trap: its mean length, less the largest load on any point.

The load of a point is the sum of probability x length over the attacks that hold it.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from discretize.attacks import Attack, Attacker, Part
from discretize.network import Network
from discretize.placements import Point
from validation.checker.one_trap.measure import Vertex, vertex_of
from validation.checker.outcomes import PROVED, REFUTED, Deadline, Outcome, shown
from validation.checker.rationals import Lengths, exact_sum, scaled_down


class _Loaded(NamedTuple):
    """A node, or an open part of an arc all of whose points lie in the same attacks."""

    load: int
    place: int | Part


def check_lower(lengths: Lengths, attacker: Attacker, claim: Fraction, deadline: Deadline) -> Outcome:
    """Prove that the attacker earns at least `claim` wherever the trap is, or name a trap that refutes it."""
    network = lengths.network
    weights = lengths.weights(attacker, deadline)
    mean = exact_sum(weights)
    scale = 2**128
    while True:
        rounded_up = [-scaled_down(-weight, scale) for weight in weights]
        load, place = max(_loads(network, attacker, rounded_up, deadline), key=lambda loaded: loaded.load)
        earned = exact_sum(
            weight
            for weight, attack in zip(weights, attacker.attacks, strict=True)
            if not _holds(network, attack, place)
        )
        if earned < claim:
            where = _describe(network, place)
            return Outcome(REFUTED, f"a trap {where} holds the attacker to {shown(earned, up=True)}")
        least = mean - Fraction(load, scale)
        if least >= claim:
            return Outcome(PROVED, f"the attacker earns at least {shown(least, up=False)} against every trap")
        # The claim is within rounding of the truth. On this scale nothing is rounded.
        scale = math.lcm(*(weight.denominator for weight in weights))


def payoff_against(lengths: Lengths, attacker: Attacker, traps: Sequence[Point]) -> Fraction:
    """What the attacker earns against traps at fixed points."""
    places = [vertex_of(lengths.network, trap) for trap in traps]
    return exact_sum(
        weight
        for weight, attack in zip(lengths.weights(attacker, Deadline(None)), attacker.attacks, strict=True)
        if not any(_holds(lengths.network, attack, place) for place in places)
    )


def _loads(network: Network, attacker: Attacker, weights: list[int], deadline: Deadline) -> Iterator[_Loaded]:
    """Parts are open, so the end of one inside an arc has no more load than the points next to it."""
    on_points: dict[int, int] = defaultdict(int)
    on_arcs = [0] * network.arc_count
    steps: dict[int, dict[float, int]] = defaultdict(lambda: defaultdict(int))
    for weight, attack in zip(weights, attacker.attacks, strict=True):
        deadline.check()
        for point in attack.points(network):
            on_points[point] += weight
        for arc in attack.arcs:
            on_arcs[arc] += weight
        for arc, start, end in attack.parts:
            steps[arc][start] += weight
            steps[arc][end] -= weight
    for point, load in on_points.items():
        yield _Loaded(load, point)
    for arc in network.arc_ends:
        load, changes = on_arcs[arc], steps.get(arc, {})
        for start, end in pairwise(sorted({0.0, 1.0, *changes})):
            load += changes.get(start, 0)
            yield _Loaded(load, Part(arc, start, end))


def _holds(network: Network, attack: Attack, place: Vertex | Part) -> bool:
    if isinstance(place, int):
        return place in attack.points(network)
    if not isinstance(place, Part):
        return any(arc == place[0] and start < place[1] < end for arc, start, end in attack.intervals())
    return place.arc in attack.arcs or any(
        part.arc == place.arc and part.start <= place.start and place.end <= part.end for part in attack.parts
    )


def _describe(network: Network, place: int | Part) -> str:
    if not isinstance(place, Part):
        return f"at node {network.nodes[place]}"
    return f"on {network.describe_arc(place.arc)} between the shares {place.start} and {place.end}"
