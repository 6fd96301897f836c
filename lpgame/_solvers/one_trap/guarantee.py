"""What an attacker earns against the best single trap, exactly, on the user's own arcs."""

import math
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import pairwise

from discretize.attacks import Attack, Attacker, Part
from discretize.errors import InputError
from discretize.network import Network
from discretize.numbers import exact, simple_fraction
from discretize.placements import AtNode, AtPoint, Point
from discretize.validity import check_attacker

_SIMPLE = 100_000  # the largest denominator of a fraction that is called simple
_NOISE = 1e-11  # how far rounding may have moved a number from such a fraction


def guarantee(network: Network, attacker: Attacker) -> tuple[Fraction, Point]:
    """The attacker's mean length less the largest load, and a point that has that load.

    A point's load is the sum of probability * length over the attacks that hold it.
    """
    lengths = network.integer_lengths
    probabilities = list(map(exact, attacker.probabilities))
    takes = [
        probability
        * (
            sum(lengths[arc] for arc in x.arcs)
            + sum(lengths[arc] * (exact(b) - exact(a)) for arc, a, b in x.parts)
        )
        for probability, x in zip(probabilities, attacker.attacks, strict=True)
    ]
    scale = math.lcm(*(take.denominator for take in takes))
    at_point: Counter[int] = Counter()
    on_arc: Counter[int] = Counter()
    steps: dict[int, dict[float, int]] = defaultdict(lambda: defaultdict(int))
    for take, attack in zip(takes, attacker.attacks, strict=True):
        load = int(take * scale)
        at_point.update(dict.fromkeys(attack.points(network), load))
        on_arc.update(dict.fromkeys(attack.arcs, load))
        for arc, start, end in attack.parts:
            steps[arc][start] += load
            steps[arc][end] -= load
    candidates: list[tuple[int, Point]] = [(0, AtNode(network.nodes[0]))]
    candidates += [(load, AtNode(network.nodes[point])) for point, load in at_point.most_common(1)]
    candidates += [(load, AtPoint(arc, 0.5)) for arc, load in on_arc.most_common(1)]
    for arc, changes in steps.items():
        load = on_arc[arc]
        for start, end in pairwise(sorted(changes)):
            load += changes[start]
            candidates.append((load, AtPoint(arc, (start + end) / 2)))
    largest, point = max(candidates, key=lambda candidate: candidate[0])
    return (sum(takes) - Fraction(largest, scale)) / (sum(probabilities) * sum(lengths)), point


def tidied(network: Network, attacker: Attacker) -> tuple[Attacker, Fraction, bool]:
    """The attacker, its exact guarantee, and whether that is a simple fraction.

    Numbers that differ from simple fractions by rounding noise are replaced by them, if that does no harm.
    """
    value = guarantee(network, attacker)[0]
    try:
        snapped = Attacker(
            tuple(map(_snapped_attack, attacker.attacks)), tuple(map(_snap, attacker.probabilities))
        )
        if snapped != attacker:
            check_attacker(network, snapped)
            if (better := guarantee(network, snapped)[0]) >= value:
                attacker, value = snapped, better
    except InputError:
        pass  # Snapping closed up a tiny part.
    return attacker, value, value.denominator <= _SIMPLE


def _snap(number: float) -> float:
    return float(simple_fraction(number, _NOISE) or number)


def _snapped_attack(attack: Attack) -> Attack:
    return Attack(
        attack.arcs, tuple(Part(arc, _snap(a), _snap(b)) for arc, a, b in attack.parts), attack.nodes
    )
