"""The defender's strategies: random traps, placements of several, and mixes of placements."""

import random
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate

from discretize.attacks import Weight, check_probabilities, normalised
from discretize.errors import InputError
from discretize.network import Network, Node


@dataclass(frozen=True)
class AtNode:
    """A trap at a node.

    Parameters
    ----------
    node : str or int
        The node's name.
    """

    node: Node


@dataclass(frozen=True)
class AtPoint:
    """A trap at one point of an arc.

    Parameters
    ----------
    arc : int
        The arc's number.
    position : float
        A share of its length from its tail. The shares 0 and 1 are its nodes.
    """

    arc: int
    position: float


@dataclass(frozen=True)
class OnStretch:
    """A trap uniform on a stretch of an arc, by default all of it.

    Parameters
    ----------
    arc : int
        The number of an arc of positive length.
    start, end : float
        Two different shares of its length from its tail. `start` may exceed `end`; the direction matters
        only in a coupled placement.
    """

    arc: int
    start: float = 0.0
    end: float = 1.0


@dataclass(frozen=True)
class Anywhere:
    """A trap uniform on the whole network.

    Notes
    -----
    k independent ones concede k^k / (k + 1)^(k + 1) (Lidbetter and Lin, Theorem 1).
    """


Point = AtNode | AtPoint
Spot = AtNode | AtPoint | OnStretch | Anywhere


@dataclass(frozen=True)
class Spread:
    """A trap that goes to one of several spots.

    Parameters
    ----------
    spots : tuple of AtNode, AtPoint, OnStretch or Anywhere
        At least one spot. Their order matters only in a coupled placement.
    probabilities : tuple of float
        The chance of each.

    Raises
    ------
    InputError
        Unless there is one probability for each spot, and they sum to 1 within 1e-9.
    """

    spots: tuple[Spot, ...]
    probabilities: tuple[float, ...]

    def __post_init__(self) -> None:
        check_probabilities(self.probabilities, len(self.spots), "spot")


Trap = Spot | Spread


@dataclass(frozen=True)
class Placement:
    """Traps that are set together, by default each drawn independently of the others.

    Parameters
    ----------
    traps : tuple of AtNode, AtPoint, OnStretch, Anywhere or Spread
        One entry for each trap.
    coupled : bool
        If true, one uniform number u in [0, 1) sets them all: each trap goes to the u-quantile of its
        spots, in the order listed. Equally spaced traps with a random shift are of this kind.
    """

    traps: tuple[Trap, ...]
    coupled: bool = False

    def sample(self, network: Network, rng: random.Random) -> tuple[Point, ...]:
        """Draw a point for each trap.

        Parameters
        ----------
        network : Network
            The network that it lies in.
        rng : random.Random
            The only source of chance, so that a seed repeats the draw.

        Returns
        -------
        tuple of AtNode or AtPoint
            Where the traps go.

        Examples
        --------
        >>> path = Network.from_arcs([("a", "b", 1), ("b", "c", 3)])
        >>> Placement((AtNode("a"), OnStretch(1))).sample(path, random.Random(0))
        (AtNode(node='a'), AtPoint(arc=1, position=0.420571580830845))
        """
        shared = rng.random()
        return tuple(quantile(network, trap, shared if self.coupled else rng.random()) for trap in self.traps)


@dataclass(frozen=True)
class Defender:
    """A mixed strategy of the defender.

    Parameters
    ----------
    placements : tuple of Placement
        At least one placement, all with the same number of traps.
    probabilities : tuple of float
        The chance of each.

    Raises
    ------
    InputError
        If the numbers of traps differ, or the probabilities do not sum to 1 within 1e-9.

    Notes
    -----
    The traps are correlated through the choice of a placement, so drawing each from `marginal` is a
    different and usually worse strategy.
    """

    placements: tuple[Placement, ...]
    probabilities: tuple[float, ...]

    def __post_init__(self) -> None:
        check_probabilities(self.probabilities, len(self.placements), "placement")
        if {len(placement.traps) for placement in self.placements} != {max(self.traps, 1)}:
            raise InputError("every placement must have the same number of traps, and at least one")

    @classmethod
    def from_weights(cls, weighted: Iterable[tuple[Weight, Placement]]) -> "Defender":
        """Mix placements in proportion to their weights.

        Parameters
        ----------
        weighted : iterable of (weight, Placement)
            Weights are floats or fractions, finite and not negative.

        Returns
        -------
        Defender
            The placements that have any weight, likeliest first.

        Examples
        --------
        >>> at_a, anywhere = Placement((AtNode("a"),)), Placement((Anywhere(),))
        >>> Defender.from_weights([(1, at_a), (4, anywhere)]).probabilities
        (0.8, 0.2)
        """
        probabilities, placements = normalised(weighted, "placement")
        return cls(placements, probabilities)

    @classmethod
    def fixed(cls, *traps: Trap) -> "Defender":
        """The defender that always plays the same traps.

        Parameters
        ----------
        *traps : AtNode, AtPoint, OnStretch, Anywhere or Spread
            The traps, which are drawn independently.

        Returns
        -------
        Defender
            One placement, with probability 1.

        Examples
        --------
        >>> Defender.fixed(AtNode("a"), Anywhere()).traps
        2
        """
        return cls((Placement(traps),), (1.0,))

    @classmethod
    def uniform(cls, traps: int = 1) -> "Defender":
        """Independent traps, each uniform on the network.

        Parameters
        ----------
        traps : int
            Their number, k.

        Returns
        -------
        Defender
            A defender that concedes k^k / (k + 1)^(k + 1) on any network.

        Examples
        --------
        >>> Defender.uniform(2).placements[0].traps
        (Anywhere(), Anywhere())
        """
        return cls.fixed(*[Anywhere()] * traps)

    @property
    def traps(self) -> int:
        """The number of traps in each placement."""
        return len(self.placements[0].traps)

    def sample(self, network: Network, rng: random.Random) -> tuple[Point, ...]:
        """Draw a placement, and then a point for each of its traps.

        Parameters
        ----------
        network : Network
            The network that it lies in.
        rng : random.Random
            The only source of chance, so that a seed repeats the draw.

        Returns
        -------
        tuple of AtNode or AtPoint
            Where the traps go.

        Examples
        --------
        >>> path = Network.from_arcs([("a", "b", 1), ("b", "c", 3)])
        >>> Defender.fixed(AtNode("a"), AtPoint(1, 0.5)).sample(path, random.Random(0))
        (AtNode(node='a'), AtPoint(arc=1, position=0.5))
        """
        return rng.choices(self.placements, self.probabilities)[0].sample(network, rng)

    def marginal(self) -> dict[Spot, float]:
        """The expected number of traps drawn from each spot.

        Returns
        -------
        dict
            From spots, which may overlap, to numbers that sum to `traps`.

        Examples
        --------
        >>> Defender.fixed(AtNode("a"), Anywhere(), Anywhere()).marginal()
        {AtNode(node='a'): 1.0, Anywhere(): 2.0}
        """
        expected: dict[Spot, float] = defaultdict(float)
        for probability, placement in zip(self.probabilities, self.placements, strict=True):
            for trap in placement.traps:
                for weight, spot in weighted_spots(trap):
                    expected[spot] += probability * weight
        return dict(expected)


def weighted_spots(trap: Trap) -> list[tuple[float, Spot]]:
    """A trap's spots with their probabilities, whether or not it is a spread."""
    if isinstance(trap, Spread):
        return list(zip(trap.probabilities, trap.spots, strict=True))
    return [(1.0, trap)]


def spread(weighted: Iterable[tuple[Weight, Spot]]) -> Trap:
    """The trap that goes to the spots in proportion to their weights. Their order is kept."""
    pairs = [pair for pair in weighted if pair[0] > 0]
    if len(pairs) == 1:
        return pairs[0][1]
    total = sum(weight for weight, _ in pairs)
    return Spread(tuple(spot for _, spot in pairs), tuple(float(weight / total) for weight, _ in pairs))


def quantile(network: Network, trap: Trap, u: float) -> Point:
    """The point at which the trap's distribution function reaches u."""
    if isinstance(trap, Spread):
        index, u = _locate(trap.probabilities, u)
        trap = trap.spots[index]
    if isinstance(trap, Anywhere):
        return AtPoint(*_locate(network.shares, u))
    if isinstance(trap, OnStretch):
        return AtPoint(trap.arc, trap.start + u * (trap.end - trap.start))
    return trap


def _locate(weights: Sequence[float], u: float) -> tuple[int, float]:
    """Which weight holds the share u of their sum, and at what share of itself."""
    ends = list(accumulate(weights))
    target = min(u, 1 - 2**-53) * ends[-1]
    index = min(bisect_right(ends, target), ends.index(ends[-1]))
    return index, min(1.0, max(0.0, 1 - (ends[index] - target) / weights[index]))
