"""Random one-trap strategies, and their worst cases by brute force."""

import random
from fractions import Fraction
from itertools import pairwise

from discretize.connected_sets import connected_sets
from discretize.numbers import exact
from discretize.placements import Anywhere, AtNode, AtPoint, Defender, OnStretch, Placement, weighted_spots


def random_defender(seed, network, spots):
    """Atoms and overlapping stretches, which often leave parts of the network without mass."""
    rng = random.Random(seed)
    shares = [0.0, 0.25, 0.5, 1.0] if seed % 2 else [0.0, 1.0, rng.random(), rng.random()]
    makers = [
        lambda: AtNode(rng.choice(network.nodes)),
        lambda: AtPoint(rng.randrange(network.arc_count), rng.choice(shares)),
        lambda: OnStretch(rng.choice(list(network.arc_ends)), *rng.sample(shares, 2)),
        lambda: OnStretch(rng.choice(list(network.arc_ends))),
    ]
    chosen = [rng.choice(makers)() for _ in range(spots)] + [Anywhere()] * (rng.random() < 0.3)
    return Defender.from_weights((rng.randint(1, 5), Placement((spot,))) for spot in chosen)


def elements(network, defender):
    """The network cut at every position named, as (length, mass) of each vertex and edge, and neighbours."""
    chances = [exact(p) for p in defender.probabilities]
    spots = [
        (chance / sum(chances) * exact(share), spot)
        for chance, placement in zip(chances, defender.placements, strict=True)
        for share, spot in weighted_spots(placement.traps[0])
    ]
    total = sum(map(exact, network.lengths))

    def vertex(arc, position):
        if 0 < position < 1 and network.lengths[arc]:
            return arc, position
        return network.point_of[(network.heads if position else network.tails)[arc]]

    sizes, links = {}, []
    for arc in network.arc_ends:
        here = [(mass, spot) for mass, spot in spots if getattr(spot, "arc", None) == arc]
        named = {getattr(spot, key, 0) for _, spot in here for key in ("position", "start", "end")}
        for start, end in pairwise(sorted(named | {0, 1})):
            width = exact(end) - exact(start)
            length = width * exact(network.lengths[arc]) / total
            mass = sum(mass * length for mass, spot in spots if spot == Anywhere())
            for chance, spot in here:
                if isinstance(spot, OnStretch) and min(spot.start, spot.end) <= start < max(
                    spot.start, spot.end
                ):
                    mass += chance * width / abs(exact(spot.end) - exact(spot.start))
            sizes[arc, start, end] = [length, mass]
            for position in (start, end):
                sizes.setdefault(vertex(arc, position), [0, 0])
                links.append(((arc, start, end), vertex(arc, position)))
    for mass, spot in spots:
        if isinstance(spot, AtNode):
            sizes[network.point_of[network.node_index[spot.node]]][1] += mass
        elif isinstance(spot, AtPoint):
            sizes[vertex(spot.arc, spot.position)][1] += mass
    number = {key: index for index, key in enumerate(sizes)}
    neighbours = [set() for _ in sizes]
    for edge, end in links:
        neighbours[number[edge]].add(number[end])
        neighbours[number[end]].add(number[edge])
    return list(sizes.values()), neighbours


def best_payoff(network, defender):
    """Every connected set of vertices and edges, alone or with the best share of one more edge."""
    sizes, neighbours = elements(network, defender)
    rough = [(float(length), float(mass)) for length, mass in sizes]

    def payoff(numbers, chosen, extra):
        length, room = sum(numbers[e][0] for e in chosen), 1 - sum(numbers[e][1] for e in chosen)
        more, cost = numbers[extra] if extra is not None else (0, 0)
        share = min(1, max(0, (more * room - cost * length) / (2 * more * cost))) if cost else 1
        return (length + share * more) * (room - share * cost)

    candidates = [([], edge) for edge, (length, _) in enumerate(sizes) if length]
    for mask in connected_sets(neighbours):
        chosen = [e for e in range(len(sizes)) if mask >> e & 1]
        border = {e for x in chosen for e in neighbours[x] if sizes[e][0] and not mask >> e & 1}
        candidates += [(chosen, extra) for extra in (None, *border)]
    scores = [payoff(rough, *candidate) for candidate in candidates]
    near = max(scores) - 1e-12
    return max(
        Fraction(payoff(sizes, *x)) for x, score in zip(candidates, scores, strict=True) if score >= near
    )
