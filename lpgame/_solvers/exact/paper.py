"""The strategies of the paper in fractions, where its bounds meet. The time is linear in the network."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

from discretize.attacks import Attack, Part
from discretize.blocks import block_tree
from discretize.chains import Step
from discretize.exact_strategies import Atom, DensityPiece, ExactDefender
from discretize.network import Network
from lpgame._result.exact import Exact
from lpgame._solvers.exact.mixes import disjoint_mix, mixed
from validation.known import KnownResult
from validation.paper import centroids, shapes

_ZERO, _ONE = Fraction(0), Fraction(1)


def best_attacker(known: Sequence[KnownResult]) -> KnownResult | None:
    """The result whose attacker earns most. With one trap its attacks are disjoint."""
    played = (result for result in known if result.attacker is not None)
    return max(played, key=lambda result: result.lower or 0, default=None)


def exact_from_paper(network: Network, traps: int, known: Sequence[KnownResult]) -> Exact | None:
    """The value with both strategies, or None if the paper leaves it open."""
    best = best_attacker(known)
    if best is None or best.attacker is None or all(result.upper != best.lower for result in known):
        return None
    if traps > 1:
        return None if shapes.junctions(network) else _line_or_circle(network, traps)
    value, attacks = disjoint_mix(network, best.attacker().attacks)
    # An end within rounding of a node is lost in the paper's attacker, which is in floats.
    return Exact(value, attacks, _defender(network, value)) if value == best.lower else None


def _line_or_circle(network: Network, traps: int) -> Exact:
    """Theorem 2 and Corollary 3: one of 2k equal intervals, against equally spaced traps."""
    (chain,) = shapes.exact_chains(network)
    step = Fraction(chain.length) / (2 * traps)
    attacks = [_interval(chain, index * step, (index + 1) * step) for index in range(2 * traps)]
    defender = ExactDefender(uniform=_ONE, spaced=True)
    return Exact(Fraction(1, 4 * traps), mixed(network, attacks, [1] * len(attacks)), defender)


def _defender(network: Network, value: Fraction) -> ExactDefender:
    if 4 * value == 1:
        return ExactDefender(uniform=_ONE)
    tree = block_tree(network)
    centre = network.nodes[tree.root]
    radius = Fraction(tree.weights[tree.branches(tree.root)[0]], tree.total)
    if value == centroids.centroid_bound(radius):
        return ExactDefender((Atom(centre, 1 - 4 * value),), uniform=4 * value)  # Lemma 8
    legs = shapes.exact_chains(network)
    n = len(legs)

    @cache
    def near_centre(length: int) -> tuple[Fraction, Fraction]:
        """The reach of the trap on a leg, and its density: Theorem 15 for three legs, or else Theorem 14."""
        a = Fraction(length, tree.total)
        mass, share = (a, a / (1 - a)) if n == 3 else (Fraction(4, n**2 + 3), Fraction(4, n**2 - 1))
        return share * length, mass / (share * a)

    pieces: list[DensityPiece] = []
    for leg in legs:
        reach, density = near_centre(leg.length)
        span = (_ZERO, reach) if leg.tail == tree.root else (int(leg.length) - reach, Fraction(leg.length))
        pieces += (DensityPiece(*part, density) for part in _parts(leg, *span))
    atoms = () if n == 3 else (Atom(centre, 1 - Fraction(4 * n, n**2 + 3)),)
    return ExactDefender(atoms, tuple(sorted(pieces)))


def _parts(chain: shapes.ExactChain, start: Fraction, end: Fraction) -> Iterator[tuple[int, Any, Any]]:
    """The arcs that an interval of a chain meets, each with the shares between which it is met."""
    bounds = chain.bounds
    first, last = bisect_right(bounds, math.floor(start)) - 1, bisect_left(bounds, math.ceil(end)) - 1
    for index in range(first, last + 1):
        step, left, right = chain.items[index], bounds[index], bounds[index + 1]
        if not isinstance(step, Step):
            continue
        low = (start - left) / (right - left) if index == first and start else _ZERO
        high = (end - left) / (right - left) if index == last else _ONE
        as_listed = step.forward or first < index < last
        yield (step.arc, low, high) if as_listed else (step.arc, 1 - high, 1 - low)


def _interval(chain: shapes.ExactChain, start: Fraction, end: Fraction) -> Attack:
    inside = chain.items[bisect_right(chain.bounds, start) : bisect_left(chain.bounds, end) - 1]
    points = [item.point for item in inside if not isinstance(item, Step)]
    parts = list(_parts(chain, start, end))
    whole = [arc for arc, _, _ in parts[1:-1]]
    return Attack.from_pieces(chain.network, whole, {Part(*parts[0]), Part(*parts[-1])}, points)
