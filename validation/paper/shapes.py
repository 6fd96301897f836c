"""The shapes that the paper solves, recognised on the continuous network.

Arcs of length zero and nodes of degree 2 do not count, so a star whose legs are paths is a star.
"""

from collections import Counter
from functools import cached_property
from itertools import accumulate, chain
from typing import Any

from discretize.blocks import block_tree
from discretize.chains import Chain, Step, trace_chains
from discretize.network import Network


class ExactChain(Chain):
    """A chain measured in `network.integer_lengths`, so that rounding does not build up along it."""

    @cached_property
    def bounds(self) -> list[Any]:
        lengths = self.network.integer_lengths
        return [0, *accumulate(lengths[item.arc] if isinstance(item, Step) else 0 for item in self.items)]


def exact_chains(network: Network) -> list[ExactChain]:
    return [ExactChain(network, c.tail, c.head, c.items) for c in trace_chains(network, network.arc_ends)]


def degrees(network: Network) -> Counter[int]:
    """The number of arc ends at each point of a connected network."""
    network.require_connected()
    return Counter(chain.from_iterable(network.arc_ends.values()))


def junctions(network: Network) -> list[int]:
    return [point for point, degree in degrees(network).items() if degree > 2]


def cycle_count(network: Network) -> int:
    """The number of independent cycles."""
    return len(network.arc_ends) - len(degrees(network)) + 1


def is_line(network: Network) -> bool:
    return not junctions(network) and cycle_count(network) == 0


def is_circle(network: Network) -> bool:
    return not junctions(network) and cycle_count(network) == 1


def is_star(network: Network) -> bool:
    """Whether the network is a tree with exactly one junction."""
    return len(junctions(network)) == 1 and cycle_count(network) == 0


def is_two_connected(network: Network) -> bool:
    """Whether no point disconnects the network, in which case the value with one trap is 1/4.

    Parameters
    ----------
    network : network
        Anything that `lpgame.read_network` takes.

    Returns
    -------
    bool
        False if there is a loop or a pendant arc at a junction, since that junction disconnects it.

    References
    ----------
    Lidbetter and Lin, Theorem 6.

    Examples
    --------
    >>> from lpgame import paper
    >>> paper.is_two_connected("complete:4"), paper.is_two_connected("flower:1,1")
    (True, False)
    """
    return cycle_count(network) > 0 and len(block_tree(network).blocks) == 1
