"""Mixes of attacks in fractions."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from discretize.attacks import Attack, Part
from discretize.blocks import block_tree
from discretize.exact_strategies import MOST_DIGITS, ExactAttack, ExactPart
from discretize.network import Network
from lpgame._solvers.exact.budget import NoExactValue

TOO_LONG = f"its fractions would have more than {MOST_DIGITS:,} digits"


def mixed(
    network: Network, attacks: Sequence[Attack], weights: Sequence[Fraction | int]
) -> tuple[ExactAttack, ...]:
    """Play each attack in proportion to its weight over its length, likeliest first.

    The attacks' ends must be fractions already, or 0 or 1.
    """
    kinds = [(weight, units(network, attack)) for weight, attack in zip(weights, attacks, strict=True)]
    counts = Counter(kinds)
    if sum(length.numerator.bit_length() for _, length in counts) > 4 * MOST_DIGITS:
        raise NoExactValue(TOO_LONG)
    total = sum(Fraction(count * weight, length) for (weight, length), count in counts.items())
    chances = {kind: Fraction(*kind) / total for kind in counts}
    rank = {kind: index for index, kind in enumerate(sorted(counts, key=lambda kind: -chances[kind]))}
    return tuple(
        ExactAttack(
            chances[kind],
            x.arcs,
            tuple(ExactPart(arc, Fraction(a), Fraction(b)) for arc, a, b in x.parts),
            x.nodes,
        )
        for kind, x in sorted(zip(kinds, attacks, strict=True), key=lambda pair: rank[pair[0]])
        if kind[0]
    )


def units(network: Network, attack: Attack) -> Fraction | int:
    """An attack's length in the units of `network.integer_lengths`."""
    lengths = network.integer_lengths
    parts = sum(lengths[arc] * (Fraction(end) - Fraction(start)) for arc, start, end in attack.parts)
    return sum(map(lengths.__getitem__, attack.arcs)) + parts


def disjoint_mix(network: Network, attacks: Sequence[Attack]) -> tuple[Fraction, tuple[ExactAttack, ...]]:
    """The best mix of disjoint attacks, and what it earns: the trap spoils just one of equal takes.

    Attacks that end inside an arc must be two halves, whose common end is then made exact.
    """
    mix = mixed(network, [_halved(network, attack) for attack in attacks], [1] * len(attacks))
    return (len(mix) - 1) * mix[0].probability * mix[0].length(network), mix


def _halved(network: Network, attack: Attack) -> Attack:
    if not attack.parts:
        return attack
    ((arc, start, _),) = attack.parts
    missing = Fraction(block_tree(network).total, 2) - units(network, Attack(attack.arcs))
    share: Any = missing / network.integer_lengths[arc]
    return Attack(attack.arcs, (Part(arc, 1 - share, 1) if start else Part(arc, 0, share),), attack.nodes)
