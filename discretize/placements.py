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
    """A trap at a node."""

    node: Node


@dataclass(frozen=True)
class AtPoint:
    """A trap on an arc, at a share of its length from its tail. The shares 0 and 1 are its nodes."""

    arc: int
    position: float


@dataclass(frozen=True)
class OnStretch:
    """A trap uniform on an arc between two different shares of its length.

    `start` may exceed `end`; the direction matters only in a coupled placement.
    """

    arc: int
    start: float = 0.0
    end: float = 1.0


@dataclass(frozen=True)
class Anywhere:
    """A trap uniform on the whole network."""


Point = AtNode | AtPoint
Spot = AtNode | AtPoint | OnStretch | Anywhere


@dataclass(frozen=True)
class Spread:
    """A trap that goes to `spots[i]` with `probabilities[i]`."""

    spots: tuple[Spot, ...]
    probabilities: tuple[float, ...]

    def __post_init__(self) -> None:
        check_probabilities(self.probabilities, len(self.spots), "spot")


Trap = Spot | Spread


@dataclass(frozen=True)
class Placement:
    """Traps that are set together, each drawn independently of the others.

    If `coupled`, one uniform number u in [0, 1) sets them all instead: each trap goes to the u-quantile of
    its spots, in the order listed. Equally spaced traps with a random shift are of this kind.
    """

    traps: tuple[Trap, ...]
    coupled: bool = False

    def sample(self, network: Network, rng: random.Random) -> tuple[Point, ...]:
        shared = rng.random()
        return tuple(quantile(network, trap, shared if self.coupled else rng.random()) for trap in self.traps)


@dataclass(frozen=True)
class Defender:
    """A mixed strategy: `placements[i]` is played with `probabilities[i]`."""

    placements: tuple[Placement, ...]
    probabilities: tuple[float, ...]

    def __post_init__(self) -> None:
        check_probabilities(self.probabilities, len(self.placements), "placement")
        if {len(placement.traps) for placement in self.placements} != {max(self.traps, 1)}:
            raise InputError("every placement must have the same number of traps, and at least one")

    @classmethod
    def from_weights(cls, weighted: Iterable[tuple[Weight, Placement]]) -> "Defender":
        """Mix placements in proportion to their weights, likeliest first."""
        probabilities, placements = normalised(weighted, "placement")
        return cls(placements, probabilities)

    @classmethod
    def fixed(cls, *traps: Trap) -> "Defender":
        """The defender that always plays these traps."""
        return cls((Placement(traps),), (1.0,))

    @classmethod
    def uniform(cls, traps: int = 1) -> "Defender":
        """Independent traps, each uniform on the network."""
        return cls.fixed(*[Anywhere()] * traps)

    @property
    def traps(self) -> int:
        return len(self.placements[0].traps)

    def sample(self, network: Network, rng: random.Random) -> tuple[Point, ...]:
        """Draw a point for each trap."""
        return rng.choices(self.placements, self.probabilities)[0].sample(network, rng)

    def marginal(self) -> dict[Spot, float]:
        """The expected number of traps drawn from each spot. Spots may overlap."""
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
