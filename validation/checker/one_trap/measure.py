"""Where a defender's one trap goes, as an exact probability measure on the network."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from discretize.attacks import Attack
from discretize.network import Network
from discretize.numbers import exact
from discretize.placements import AtNode, AtPoint, Defender, OnStretch, Point, Spot, Spread
from validation.checker.outcomes import Deadline
from validation.checker.rationals import Lengths, exact_probabilities, exact_sum

_ZERO = Fraction(0)

# A point of the contracted network, or an arc with a position inside it.
Vertex = int | tuple[int, float]


def vertex_of(network: Network, point: Point) -> Vertex:
    if isinstance(point, AtNode):
        return network.point_of[network.node_index[point.node]]
    if 0 < point.position < 1 and network.lengths[point.arc]:
        return point.arc, point.position
    return network.point_of[(network.heads if point.position else network.tails)[point.arc]]


class Profile:
    """The mass inside one arc: `atoms` at its `cuts`, and from each cut to the next a mass per share."""

    def __init__(self, atoms: dict[float, Fraction], steps: dict[float, Fraction]) -> None:
        self.atoms = atoms
        self.cuts = sorted({0.0, 1.0, *atoms, *steps})
        self.widths = [end - start for start, end in pairwise(map(exact, self.cuts))]
        self.rates: list[Fraction] = []
        self._through: list[Fraction] = []
        rate = mass = _ZERO
        for cut, width in zip(self.cuts, self.widths, strict=False):
            rate += steps.get(cut, 0)
            mass += atoms.get(cut, 0)
            self.rates.append(rate)
            self._through.append(mass)
            mass += rate * width
        self.total = mass

    def between(self, start: float, end: float) -> Fraction:
        """The mass of an open interval."""
        return self._up_to(end) - self.atoms.get(end, 0) - self._up_to(start)

    def _up_to(self, position: float) -> Fraction:
        if position == 1:
            return self.total
        index = bisect_right(self.cuts, position) - 1
        return self._through[index] + self.rates[index] * (exact(position) - exact(self.cuts[index]))


class Measure:
    """Mass `anywhere` spread evenly, plus atoms `at_points`, plus the `profiles` of some arcs."""

    def __init__(self, lengths: Lengths, defender: Defender, deadline: Deadline) -> None:
        network = lengths.network
        self.lengths = lengths
        self.anywhere = _ZERO
        self.at_points: dict[int, Fraction] = defaultdict(Fraction)
        atoms: dict[int, dict[float, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
        steps: dict[int, dict[float, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
        for mass, spot in _spots(defender):
            deadline.check()
            match spot:
                case AtNode() | AtPoint():
                    vertex = vertex_of(network, spot)
                    if isinstance(vertex, int):
                        self.at_points[vertex] += mass
                    else:
                        atoms[vertex[0]][vertex[1]] += mass
                case OnStretch(arc, start, end):
                    # For a reversed stretch the rate is negative, which swaps the two steps.
                    rate = mass / (exact(end) - exact(start))
                    steps[arc][start] += rate
                    steps[arc][end] -= rate
                case _:
                    self.anywhere += mass
        self.profiles: dict[int, Profile] = {}
        for arc in {*atoms, *steps}:
            deadline.check()
            self.profiles[arc] = Profile(atoms[arc], steps[arc])

    def payoff(self, attack: Attack) -> Fraction:
        """The length of a legal attack times the probability that it holds no trap."""
        share, profiles = self.lengths.share(attack), self.profiles
        masses = [self.anywhere * share]
        masses += (self.at_points.get(point, _ZERO) for point in attack.points(self.lengths.network))
        masses += (profiles[arc].total for arc in attack.arcs if arc in profiles)
        masses += (profiles[arc].between(start, end) for arc, start, end in attack.parts if arc in profiles)
        return share * (1 - exact_sum(masses))


def _spots(defender: Defender) -> Iterator[tuple[Fraction, Spot]]:
    for chance, placement in zip(
        exact_probabilities(defender.probabilities), defender.placements, strict=True
    ):
        (trap,) = placement.traps
        if isinstance(trap, Spread):
            for share, spot in zip(exact_probabilities(trap.probabilities), trap.spots, strict=True):
                yield chance * share, spot
        else:
            yield chance, trap
