"""The most even split of a small network into two connected parts, by brute force and exactly."""

from collections.abc import Iterable
from fractions import Fraction

from lpgame import Network

MOST_POINTS = 16


def best_share(network: Network) -> Fraction:
    """The largest b <= 1/2 for which the network splits into connected parts of lengths b and 1 - b.

    Either one part lies inside an arc, or each part has some of the nodes. Then an arc within a part belongs
    to it, and an arc between the parts may be cut anywhere.
    """
    ends, lengths = network.arc_ends, network.integer_lengths
    points = sorted({point for pair in ends.values() for point in pair})
    if len(points) > MOST_POINTS:
        raise ValueError(f"{network.name} has more than {MOST_POINTS} nodes")
    spans = [
        (0, lengths[arc])
        for arc in ends
        if _connected(set(points), (pair for other, pair in ends.items() if other != arc))
    ]
    for mask in range(1, 1 << (len(points) - 1)):
        side = {point for index, point in enumerate(points) if mask >> index & 1}
        if _connected(side, ends.values()) and _connected(set(points) - side, ends.values()):
            least = sum(lengths[arc] for arc, pair in ends.items() if side.issuperset(pair))
            most = sum(lengths[arc] for arc, pair in ends.items() if side.intersection(pair))
            spans.append((least, most))
    total = sum(lengths)
    return min(Fraction(1, 2), max(Fraction(min(most, total - least), total) for least, most in spans))


def _connected(points: set[int], pairs: Iterable[tuple[int, int]]) -> bool:
    inside = [pair for pair in pairs if points.issuperset(pair)]
    reached = {min(points)}
    while onward := {point for pair in inside if reached.intersection(pair) for point in pair} - reached:
        reached |= onward
    return reached == points
