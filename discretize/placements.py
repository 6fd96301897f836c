"""The defender's strategies: random traps, placements of several, and mixes of placements."""

import math
import random
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from discretize.attacks import PROBABILITY_TOLERANCE, Weight, check_probabilities, normalised
from discretize.determinants import DeterminantLimits, RowLaw
from discretize.errors import InputError
from discretize.network import Floats, Network, Node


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

    @cached_property
    def _ends(self) -> list[float]:
        return list(accumulate(self.probabilities))


Trap = Spot | Spread


@dataclass(frozen=True, repr=False)
class Repulsion:
    """The joint law of traps that keep apart: sites with similar vectors are seldom chosen together.

    With k traps, a set T of k different sites is chosen with probability in proportion to det(V_T V_T'),
    where the rows of V_T are their vectors. Each chosen site's trap is then drawn independently. Use
    `Placement.repelling` to play it.

    Parameters
    ----------
    sites : tuple of AtNode, AtPoint, OnStretch, Anywhere or Spread
        Where a trap goes if its site is chosen.
    vectors : tuple of tuple of float
        A vector for each site, all with the same number d >= k of entries. They must span at least k
        dimensions.

    Raises
    ------
    InputError
        Unless there is one vector of finite numbers for each site, and all are equally long.

    Notes
    -----
    With d = k this is a determinantal point process of projection type, and with d > k one of fixed size.
    """

    sites: tuple[Trap, ...]
    vectors: tuple[tuple[float, ...], ...]

    def __post_init__(self) -> None:
        if not self.sites or len(self.sites) != len(self.vectors):
            raise InputError("repelling traps need at least one site, and one vector for each")
        for index, vector in enumerate(self.vectors):
            if len(vector) != len(self.vectors[0]):
                first = len(self.vectors[0])
                raise InputError(f"vector {index} has {len(vector)} entries, but vector 0 has {first}")
            if not all(map(math.isfinite, vector)):
                raise InputError(f"vector {index} has an entry that is not finite")

    def __repr__(self) -> str:
        return f"Repulsion({len(self.sites)} sites, vectors of {len(self.vectors[0])} entries)"

    def marginal(self, traps: int) -> Floats:
        """The probability that each site is chosen.

        Parameters
        ----------
        traps : int
            The number of traps.

        Returns
        -------
        ndarray
            Probabilities that sum to `traps`.

        Raises
        ------
        InputError
            If the vectors span fewer dimensions than `traps`, which is decided exactly, or come within
            about a millionth of doing so.

        Examples
        --------
        >>> sites = (AtNode("a"), AtNode("b"), AtNode("c"))
        >>> Repulsion(sites, ((1, 0), (1, 0), (0, 1))).marginal(2).round(9).tolist()
        [0.5, 0.5, 1.0]
        """
        return self._law(traps).marginal()

    def survival(self, shares: Sequence[float] | Floats, traps: int) -> float:
        """The probability that an attack holds no trap, in floating point.

        Parameters
        ----------
        shares : sequence of float
            For each site, the probability that its trap falls in the attack.
        traps : int
            The number of traps.

        Returns
        -------
        float
            For d = k, det(sum of (1 - share) v v') / det(sum of v v').

        Examples
        --------
        >>> sites = (AtNode("a"), AtNode("b"), AtNode("c"))
        >>> round(Repulsion(sites, ((1, 0), (1, 0), (0, 1))).survival([1, 0, 0], 2), 9)
        0.5
        """
        held = np.asarray(shares, float)
        if held.shape != (len(self.sites),) or not (abs(held - 0.5) <= 0.5 + PROBABILITY_TOLERANCE).all():
            raise InputError(f"survival needs a share from 0 to 1 for each of the {len(self.sites)} sites")
        return self._law(traps).survival(held.clip(0, 1))

    def _law(self, traps: int) -> RowLaw:
        laws: dict[int, RowLaw] = vars(self).setdefault("_laws", {})
        if traps not in laws:
            if traps < 2:
                raise InputError(f"it takes at least two traps to repel each other, not {traps}")
            laws[traps] = RowLaw(self.vectors, traps)
        return laws[traps]

    def _on_spots(self, traps: int) -> list[tuple[float, Spot]]:
        chances = zip(self.marginal(traps).tolist(), self.sites, strict=True)
        return [(chance * weight, spot) for chance, site in chances for weight, spot in weighted_spots(site)]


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
    repulsion : Repulsion, optional
        If given, it alone sets the traps, and `traps` only sum to its marginal. See `repelling`.

    Raises
    ------
    InputError
        If a repulsion is singular or coupled, or `traps` are not its marginal.
    """

    traps: tuple[Trap, ...]
    coupled: bool = False
    repulsion: Repulsion | None = None

    def __post_init__(self) -> None:
        if self.repulsion is None:
            return
        if self.coupled:
            raise InputError("traps cannot be both coupled and repelling")
        excess: dict[Spot, float] = defaultdict(float)
        for mass, spot in self.repulsion._on_spots(len(self.traps)):
            excess[spot] -= mass
        for mass, spot in (pair for trap in self.traps for pair in weighted_spots(trap)):
            excess[spot] += mass
        if (error := math.fsum(map(abs, excess.values()))) > DeterminantLimits.marginal * len(self.traps):
            raise InputError(f"'traps' are not the marginal of the vectors: they are off by {error:.2g}")

    def __repr__(self) -> str:
        more = "" if self.repulsion is None else f", repulsion={self.repulsion!r}"
        return f"Placement(traps={self.traps!r}, coupled={self.coupled!r}{more})"

    @classmethod
    def repelling(cls, sites: Iterable[Trap], vectors: Iterable[Iterable[Any]], traps: int) -> "Placement":
        """A placement whose traps repel each other.

        Parameters
        ----------
        sites : iterable of AtNode, AtPoint, OnStretch, Anywhere or Spread
            The sites of the `Repulsion`.
        vectors : array_like
            A row of at least `traps` numbers for each site.
        traps : int
            The number of traps, at least 2.

        Returns
        -------
        Placement
            Its `traps` are the marginal, cut into consecutive pieces of mass 1.

        Raises
        ------
        InputError
            If the vectors are malformed or singular.

        Examples
        --------
        >>> sites = [AtNode("a"), AtNode("b"), AtNode("c")]
        >>> Placement.repelling(sites, [[1, 0], [1, 0], [0, 1]], 2).traps[1]
        AtNode(node='c')
        """
        try:
            rows = tuple(tuple(map(float, vector)) for vector in vectors)
        except (TypeError, ValueError):
            raise InputError("the vectors must be rows of numbers, one for each site") from None
        repulsion = Repulsion(tuple(sites), rows)
        return cls(_cut(repulsion._on_spots(traps), traps), repulsion=repulsion)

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
        if self.repulsion is not None:
            chosen = sorted(self.repulsion._law(len(self.traps)).sample(rng))
            return tuple(quantile(network, self.repulsion.sites[site], rng.random()) for site in chosen)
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


def _cut(weighted: list[tuple[float, Spot]], count: int) -> tuple[Trap, ...]:
    """Consecutive pieces of equal mass. A spot at a cut is in both pieces, unless only by rounding."""
    ends = np.cumsum([0.0, *(mass for mass, _ in weighted)])
    ends *= count / ends[-1]
    ends = np.where(abs(ends - ends.round()) < PROBABILITY_TOLERANCE / 1000, ends.round(), ends)
    pieces: list[list[tuple[float, Spot]]] = [[] for _ in range(count)]
    for (start, end), (_, spot) in zip(pairwise(ends.tolist()), weighted, strict=True):
        for piece in range(int(start), math.ceil(end)):
            pieces[piece].append((min(end, piece + 1) - max(start, piece), spot))
    return tuple(map(spread, pieces))


def quantile(network: Network, trap: Trap, u: float) -> Point:
    """The point at which the trap's distribution function reaches u."""
    if isinstance(trap, Spread):
        index, u = _locate(trap.probabilities, trap._ends, u)
        trap = trap.spots[index]
    if isinstance(trap, Anywhere):
        return AtPoint(*_locate(network.shares, list(accumulate(network.shares)), u))
    if isinstance(trap, OnStretch):
        return AtPoint(trap.arc, trap.start + u * (trap.end - trap.start))
    return trap


def _locate(weights: Sequence[float], ends: list[float], u: float) -> tuple[int, float]:
    """Which weight holds the share u of their sum, and at what share of itself. `ends` accumulates them."""
    target = min(u, 1 - 2**-53) * ends[-1]
    index = min(bisect_right(ends, target), bisect_left(ends, ends[-1]))
    return index, min(1.0, max(0.0, 1 - (ends[index] - target) / weights[index]))
