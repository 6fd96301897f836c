"""The attacker's strategies: connected parts of a network, and mixes of them."""

import math
import random
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeVar

from discretize.errors import InputError
from discretize.network import Network, Node

PROBABILITY_TOLERANCE = 1e-9
T = TypeVar("T")
Weight = float | Fraction


class Part(NamedTuple):
    """The open interval of an arc between two shares of its length.

    Attributes
    ----------
    arc : int
        The arc's number.
    start, end : float
        Shares counted from the arc's tail, with 0 <= start < end <= 1.
    """

    arc: int
    start: float
    end: float


@dataclass(frozen=True)
class Attack:
    """A connected subset of a network: the attacker's pure strategy.

    An arc does not bring its ends: a node belongs to the attack only if it is listed, or is joined to a
    listed node by arcs of length zero. Scoring and verifying check that an attack is connected.

    Parameters
    ----------
    arcs : tuple of int
        The arcs whose whole interior it takes.
    parts : tuple of Part
        Open intervals of other arcs.
    nodes : tuple of str or int
        The nodes that it holds, by name.

    Notes
    -----
    In the game of Lidbetter and Lin, Section 3, an attack earns its length unless it holds a trap.
    """

    arcs: tuple[int, ...] = ()
    parts: tuple[Part, ...] = ()
    nodes: tuple[Node, ...] = ()

    @classmethod
    def from_pieces(
        cls, network: Network, arcs: Iterable[int], parts: Iterable[Part], points: Iterable[int]
    ) -> "Attack":
        """Assemble an attack from pieces of the contracted network.

        Parameters
        ----------
        network : Network
            The network that it lies in.
        arcs : iterable of int
            Whole arcs.
        parts : iterable of Part
            Parts of arcs. Those that touch or overlap are joined.
        points : iterable of int
            Indices of nodes, as in `Network.point_of`. Each brings its arcs of length zero.

        Returns
        -------
        Attack
            An attack that counts nothing twice.

        Examples
        --------
        >>> path = Network.from_arcs([("a", "b", 1), ("b", "c", 3)])
        >>> Attack.from_pieces(path, [0], [Part(1, 0, 0.5), Part(1, 0.5, 1)], [1])
        Attack(arcs=(0, 1), parts=(), nodes=('b',))
        """
        whole = set(arcs)
        joined: list[Part] = []
        for part in sorted(part for part in parts if part.start < part.end and part.arc not in whole):
            if joined and joined[-1].arc == part.arc and joined[-1].end >= part.start:
                joined[-1] = Part(part.arc, joined[-1].start, max(joined[-1].end, part.end))
            else:
                joined.append(part)
        whole.update(part.arc for part in joined if (part.start, part.end) == (0, 1))
        held = set(points)
        for arc in [arc for point in held for arc in network.contracted_arcs.get(point, ())]:
            whole.add(arc)
            held |= {network.tails[arc], network.heads[arc]}
        return cls(
            tuple(sorted(whole)),
            tuple(part for part in joined if part.arc not in whole),
            tuple(network.nodes[node] for node in sorted(held)),
        )

    def intervals(self) -> list[Part]:
        """The whole arcs and the parts, all as parts.

        Returns
        -------
        list of Part
            The whole arcs come first.

        Examples
        --------
        >>> Attack(arcs=(2,)).intervals()
        [Part(arc=2, start=0.0, end=1.0)]
        """
        return [*(Part(arc, 0.0, 1.0) for arc in self.arcs), *self.parts]

    def points(self, network: Network) -> set[int]:
        """The attack's nodes in the contracted network.

        Parameters
        ----------
        network : Network
            The network that it lies in.

        Returns
        -------
        set of int
            Indices of nodes, as in `Network.point_of`.

        Examples
        --------
        >>> path = Network.from_arcs([("a", "b", 1), ("b", "c", 3)])
        >>> Attack(arcs=(0, 1), nodes=("b",)).points(path)
        {1}
        """
        return {network.point_of[network.node_index[node]] for node in self.nodes}

    def share(self, network: Network) -> float:
        """The attack's length on the scale of total length 1.

        Parameters
        ----------
        network : Network
            The network that it lies in.

        Returns
        -------
        float
            What the attack earns if it holds no trap.

        Examples
        --------
        >>> path = Network.from_arcs([("a", "b", 1), ("b", "c", 3)])
        >>> Attack(parts=(Part(1, 0, 0.5),)).share(path)
        0.375
        """
        shares = network.shares
        whole = math.fsum(shares[arc] for arc in self.arcs)
        return whole + math.fsum(shares[arc] * (end - start) for arc, start, end in self.parts)


@dataclass(frozen=True)
class Attacker:
    """A mixed strategy of the attacker.

    Parameters
    ----------
    attacks : tuple of Attack
        At least one attack.
    probabilities : tuple of float
        The chance of each.

    Raises
    ------
    InputError
        Unless there is one probability for each attack, and they sum to 1 within 1e-9.
    """

    attacks: tuple[Attack, ...]
    probabilities: tuple[float, ...]

    def __post_init__(self) -> None:
        check_probabilities(self.probabilities, len(self.attacks), "attack")

    @classmethod
    def from_weights(cls, weighted: Iterable[tuple[Weight, Attack]]) -> "Attacker":
        """Mix attacks in proportion to their weights.

        Parameters
        ----------
        weighted : iterable of (weight, Attack)
            Weights are floats or fractions, finite and not negative.

        Returns
        -------
        Attacker
            The attacks that have any weight, likeliest first.

        Examples
        --------
        >>> Attacker.from_weights([(1, Attack(arcs=(0,))), (3, Attack(arcs=(1,)))]).probabilities
        (0.75, 0.25)
        """
        probabilities, attacks = normalised(weighted, "attack")
        return cls(attacks, probabilities)

    def sample(self, rng: random.Random) -> Attack:
        """Draw an attack.

        Parameters
        ----------
        rng : random.Random
            The only source of chance, so that a seed repeats the draw.

        Returns
        -------
        Attack
            Each with its probability.

        Examples
        --------
        >>> Attacker((Attack(arcs=(0,)),), (1.0,)).sample(random.Random(0))
        Attack(arcs=(0,), parts=(), nodes=())
        """
        return rng.choices(self.attacks, self.probabilities)[0]


def check_probabilities(probabilities: tuple[float, ...], count: int, what: str) -> None:
    """Raise unless there is one probability for each of `count` things and they sum to 1."""
    if not count or len(probabilities) != count:
        raise InputError(f"a strategy needs at least one {what}, and one probability for each")
    for index, probability in enumerate(probabilities):
        if not 0 <= probability <= 1 + PROBABILITY_TOLERANCE:
            raise InputError(f"{what} {index} has probability {probability}, which is not between 0 and 1")
    total = math.fsum(probabilities)
    if abs(total - 1) > PROBABILITY_TOLERANCE:
        raise InputError(f"the {what} probabilities sum to {total:.12g}, not 1")


def normalised(weighted: Iterable[tuple[Weight, T]], what: str) -> tuple[tuple[float, ...], tuple[T, ...]]:
    """Probabilities in proportion to the weights, largest first, with the things that have any weight."""
    pairs = sorted((pair for pair in weighted if pair[0] != 0), key=lambda pair: -pair[0])
    if not pairs or not all(0 < weight < math.inf for weight, _ in pairs):
        raise InputError(f"{what} weights must be finite and not negative, and one must be positive")
    # A plain sum keeps fractions exact.
    total = sum(weight for weight, _ in pairs)
    return tuple(float(weight / total) for weight, _ in pairs), tuple(thing for _, thing in pairs)
