"""Theorem 2 and Corollary 3: the circle and the line, with any number of traps."""

from fractions import Fraction
from typing import Any

from discretize.attacks import Attack, Attacker
from discretize.chains import Bead, Pieces
from discretize.errors import InputError
from discretize.network import Network
from discretize.placements import Defender, Placement, spread
from validation.paper.arguments import trap_count, whole
from validation.paper.shapes import ExactChain, exact_chains, is_circle, is_line


def circle_value(traps: int = 1) -> Fraction:
    """Theorem 2: 1 / (4k)."""
    return Fraction(1, 4 * trap_count(traps))


def line_value(traps: int = 1) -> Fraction:
    """Corollary 3: the same as on the circle."""
    return circle_value(traps)


def circle_attacker(network: Network, traps: int = 1, *, rotations: int = 1) -> Attacker:
    """Theorem 2: an interval of length 1/(2k), at one of 2k x `rotations` evenly spaced positions.

    The paper's position is uniform, which is the limit of many rotations. Any number of them is optimal.
    """
    return _intervals(_circle(network), trap_count(traps), whole(rotations, "the number of rotations"))


def circle_defender(network: Network, traps: int = 1) -> Defender:
    """Theorem 2: equally spaced traps, under the uniformly random rotation that its proof needs."""
    return _equally_spaced(_circle(network), trap_count(traps))


def line_attacker(network: Network, traps: int = 1) -> Attacker:
    """Corollary 3: one of 2k equal intervals."""
    return _intervals(_line(network), trap_count(traps), 1)


def line_defender(network: Network, traps: int = 1) -> Defender:
    """Corollary 3: traps at u, u + 1/k, ..., with u uniform on (0, 1/k)."""
    return _equally_spaced(_line(network), trap_count(traps))


def _circle(network: Network) -> ExactChain:
    if not is_circle(network):
        raise InputError(f"Theorem 2 is about a circle, which {network.name} is not")
    return exact_chains(network)[0]


def _line(network: Network) -> ExactChain:
    if not is_line(network):
        raise InputError(f"Corollary 3 is about a line, which {network.name} is not")
    return exact_chains(network)[0]


def _intervals(chain: ExactChain, traps: int, rotations: int) -> Attacker:
    count = 2 * traps * rotations
    step = Fraction(chain.length) / count
    return Attacker.from_weights(
        (1, _interval(chain, i * step, (i + rotations) * step)) for i in range(count)
    )


def _interval(chain: ExactChain, start: Any, end: Any) -> Attack:
    pieces = Pieces()
    chain.cover(start, end, pieces)
    if end > chain.length:
        pieces.add(Bead(chain.tail))
        chain.cover(0, end - chain.length, pieces)
    return pieces.attack(chain.network)


def _equally_spaced(chain: ExactChain, traps: int) -> Defender:
    step: Any = Fraction(chain.length) / traps
    sections = tuple(spread(chain.spots(i * step, (i + 1) * step)) for i in range(traps))
    return Defender((Placement(sections, coupled=traps > 1),), (1.0,))
