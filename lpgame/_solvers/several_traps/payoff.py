"""The payoff of one attack against any defender, on the user's own arcs."""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from discretize.attacks import Attack
from discretize.network import Network
from discretize.placements import Anywhere, AtNode, Defender, OnStretch, Placement, Spot, Trap, weighted_spots

_Interval = tuple[float, float]


def payoff(network: Network, defender: Defender, attack: Attack) -> float:
    """A trap is the u-quantile of its spots, so an attack is hit on a set of intervals of u."""
    points = attack.points(network)
    held: dict[int, list[_Interval]] = defaultdict(list)
    for arc, start, end in attack.intervals():
        held[arc].append((start, end))

    def in_spot(spot: Spot) -> Iterator[_Interval]:
        if isinstance(spot, Anywhere):
            before = 0.0
            for arc, share in enumerate(network.shares):
                yield from ((before + share * a, before + share * b) for a, b in held.get(arc, ()))
                before += share
        elif isinstance(spot, OnStretch):
            for part in held.get(spot.arc, ()):
                low, high = sorted((x - spot.start) / (spot.end - spot.start) for x in part)
                yield min(1.0, max(0.0, low)), min(1.0, max(0.0, high))
        elif isinstance(spot, AtNode):
            yield 0.0, float(network.point_of[network.node_index[spot.node]] in points)
        elif spot.position in (0, 1) or not network.lengths[spot.arc]:
            node = (network.heads if spot.position == 1 else network.tails)[spot.arc]
            yield 0.0, float(network.point_of[node] in points)
        else:
            yield 0.0, float(any(a < spot.position < b for a, b in held.get(spot.arc, ())))

    @cache
    def hits(trap: Trap) -> list[_Interval]:
        weighted = weighted_spots(trap)
        total, before, intervals = math.fsum(weight for weight, _ in weighted), 0.0, []
        for weight, spot in weighted:
            intervals += [
                ((before + weight * a) / total, (before + weight * b) / total) for a, b in in_spot(spot)
            ]
            before += weight
        return intervals

    @cache
    def misses(trap: Trap) -> float:
        return _uncovered(hits(trap))

    def survives(placement: Placement) -> float:
        if placement.repulsion:
            shares = [min(1.0, max(0.0, 1 - misses(site))) for site in placement.repulsion.sites]
            return placement.repulsion.survival(shares, len(placement.traps))
        if placement.coupled:
            return _uncovered([interval for trap in placement.traps for interval in hits(trap)])
        return math.prod(map(misses, placement.traps))

    survival = math.fsum(
        probability * survives(placement)
        for probability, placement in zip(defender.probabilities, defender.placements, strict=True)
    )
    return attack.share(network) * survival / math.fsum(defender.probabilities)


def _uncovered(intervals: list[_Interval]) -> float:
    """How much of [0, 1] lies in none of the intervals."""
    gaps, reached = [], 0.0
    for start, end in [*sorted(intervals), (1.0, 1.0)]:
        gaps.append(max(0.0, min(start, 1.0) - reached))
        reached = max(reached, end)
    return math.fsum(gaps)
