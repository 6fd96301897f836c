"""The places that a trap can usefully take against an attacker, and the attacks through each."""

from bisect import bisect_right
from collections import defaultdict
from itertools import pairwise

from discretize.attacks import Attacker
from discretize.network import Network
from validation.checker.outcomes import Deadline

# A point of the contracted network, or an open stretch of an arc in which no part ends.
Locus = int | tuple[int, float, float]


class Places:
    """`useful` has the attacks through some places. Any point lies in a subset of the attacks of one of them.

    Parts are open, so the points where they end can be left out.
    """

    def __init__(self, network: Network, attacker: Attacker, deadline: Deadline) -> None:
        self._network, self._attacks = network, attacker.attacks
        cuts: dict[int, set[float]] = defaultdict(lambda: {0.0, 1.0})
        for attack in attacker.attacks:
            for arc, start, end in attack.parts:
                cuts[arc] |= {start, end}
        self._stretches = {arc: [(arc, *x) for x in pairwise(sorted(cuts[arc]))] for arc in network.arc_ends}
        self._holders = holders = self._find_holders(deadline)
        dominated = set()
        for arc, (tail, head) in network.arc_ends.items():
            deadline.check()
            path: list[Locus] = [tail, *self._stretches[arc], head]
            for one, other in pairwise(holders.get(place, frozenset()) for place in path):
                if one is not other and (one < other or other < one):
                    dominated.add(min(one, other, key=len))
        first = {attacks: place for place, attacks in reversed(holders.items()) if attacks not in dominated}
        self.useful = {place: attacks for attacks, place in first.items()}

    def at_node(self, node: int) -> frozenset[int]:
        """The attacks that hold the node of this index."""
        return self._holders.get(self._network.point_of[node], frozenset())

    def inside(self, arc: int, position: float) -> frozenset[int]:
        """The attacks that hold the point at a share of an arc, strictly between 0 and 1."""
        if arc not in self._stretches:
            return self.at_node(self._network.tails[arc])
        stretch = self._stretches[arc][bisect_right(self._stretches[arc], (arc, position, 2.0)) - 1]
        attacks = self._holders.get(stretch, frozenset())
        if stretch[1] < position:
            return attacks
        return frozenset(
            x for x in attacks if all(part[:2] != stretch[:2] for part in self._attacks[x].parts)
        )

    def describe(self, place: Locus) -> str:
        if isinstance(place, int):
            return f"at node {self._network.nodes[place]}"
        return f"on {self._network.describe_arc(place[0])} between the shares {place[1]!r} and {place[2]!r}"

    def _find_holders(self, deadline: Deadline) -> dict[Locus, frozenset[int]]:
        through: dict[Locus, list[int]] = defaultdict(list)
        whole: dict[int, list[int]] = defaultdict(list)
        for number, attack in enumerate(self._attacks):
            deadline.check()
            for point in attack.points(self._network):
                through[point].append(number)
            for arc in attack.arcs:
                whole[arc].append(number)
            for arc, start, end in attack.parts:
                for stretch in self._stretches.get(arc, ()):
                    if start <= stretch[1] < end:
                        through[stretch].append(number)
        for arc, numbers in whole.items():
            deadline.check()
            for stretch in self._stretches.get(arc, ()):
                through[stretch] += numbers
        distinct: dict[frozenset[int], frozenset[int]] = {}
        sets = ((place, frozenset(numbers)) for place, numbers in through.items())
        return {place: distinct.setdefault(attacks, attacks) for place, attacks in sets}
