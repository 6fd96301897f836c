"""Splits of a network into two connected parts that are as equal as can be found."""

import random
from dataclasses import dataclass
from fractions import Fraction

from discretize.attacks import Attack, Attacker, Part
from discretize.blocks import BlockTree, block_tree
from discretize.network import Network
from discretize.st_numbering import incoming_arcs, st_numbering


@dataclass(frozen=True)
class _SplitTuning:
    """How many st-numberings `best_split` tries."""

    most_tries: int = 200
    """No more than this many, however small the block is."""
    arcs: int = 300_000
    """The arcs walked by all the tries together."""


@dataclass(frozen=True)
class Split:
    """Two disjoint connected parts that make up the network.

    Parameters
    ----------
    first, second : Attack
        The parts.
    share : Fraction
        The length of `first`, on the scale of total length 1.

    Notes
    -----
    With a share of 1/2 the `guarantee` is 1/4, which is then the value for one trap (Lidbetter and Lin,
    Lemma 4).
    """

    first: Attack
    second: Attack
    share: Fraction

    @property
    def guarantee(self) -> Fraction:
        """What `attacker` earns against one trap, wherever it is."""
        return self.share * (1 - self.share)

    @property
    def attacker(self) -> Attacker:
        """The mix that plays each part with the other's length as its probability."""
        return Attacker.from_weights([(1 - self.share, self.first), (self.share, self.second)])


@dataclass(frozen=True)
class _Cut:
    """One side of a split: whole arcs, points with all that hangs from them, and at most one part."""

    share: Fraction
    arcs: list[int]
    points: list[int]
    part: tuple[int, bool, Fraction] | None = None


def best_split(network: Network, seed: int = 0) -> Split:
    """The most even split that a search over st-numberings of the central block finds.

    It is the best one if the network has a centroid, and it is halves if at most two points of the central
    block are cut points. Otherwise finding halves is NP-hard, and an uneven answer proves nothing.
    """
    tree = block_tree(network)
    if tree.central is None:
        longest = tree.branches(tree.root)[0]
        arcs, points = tree.gather([longest])
        return _completed(network, Fraction(tree.weights[longest], tree.total), arcs, points, None)
    cut = _best_cut(network, tree, tree.central, random.Random(seed))
    arcs, points = tree.gather(block for point in cut.points for block in tree.branches(point))
    return _completed(network, cut.share, cut.arcs + arcs, cut.points + points, cut.part)


def _best_cut(network: Network, tree: BlockTree, central: int, rng: random.Random) -> _Cut:
    block = tree.blocks[central]
    lengths = network.integer_lengths
    if not block.points:
        loop = block.arcs[0]
        return _Cut(Fraction(1, 2), [], [], (loop, True, Fraction(tree.total, 2 * lengths[loop])))
    ends = {arc: network.arc_ends[arc] for arc in block.arcs}
    points = [block.top, *block.points]
    hanging = {point: sum(tree.weights[b] for b in tree.branches(point)) for point in points}
    points.sort(key=lambda point: -hanging[point])
    cuts = []
    tries = max(3, min(_SplitTuning.most_tries, 2 * len(ends) ** 2, _SplitTuning.arcs // len(ends)))
    for attempt in range(tries):
        # Heavy points at the ends of the order cannot straddle its middle.
        s, t = rng.sample(points[: 2 + attempt // 2], 2)
        order = incoming_arcs(ends, st_numbering(ends, s, t, rng))
        cuts.append(_cut_at_half(order, lengths, hanging, tree.total))
        if cuts[-1].share == Fraction(1, 2):
            break
    return min(cuts, key=lambda cut: abs(2 * cut.share - 1))


def _cut_at_half(
    order: list[tuple[int, list[tuple[int, bool]]]],
    lengths: tuple[int, ...],
    hanging: dict[int, int],
    total: int,
) -> _Cut:
    taken = 0
    arcs: list[int] = []
    points: list[int] = []
    for point, incoming in order:
        for arc, forward in incoming:
            if 2 * (taken + lengths[arc]) >= total:
                part = Fraction(total - 2 * taken, 2 * lengths[arc])
                return _Cut(Fraction(1, 2), arcs, points, (arc, forward, part))
            taken += lengths[arc]
            arcs.append(arc)
        if 2 * taken + hanging[point] >= total:
            break
        taken += hanging[point]
        points.append(point)
        if 2 * taken >= total:
            break
    return _Cut(Fraction(taken, total), arcs, points)


def _completed(
    network: Network,
    share: Fraction,
    arcs: list[int],
    points: list[int],
    part: tuple[int, bool, Fraction] | None,
) -> Split:
    other_arcs = set(network.arc_ends).difference(arcs)
    other_points = set(network.point_of).difference(points)
    parts: list[Part] = []
    if part is not None:
        arc, forward, taken = part
        other_arcs.remove(arc)
        middle = float(taken if forward else 1 - taken)
        parts = [Part(arc, 0.0, middle), Part(arc, middle, 1.0)][:: 1 if forward else -1]
    first = Attack.from_pieces(network, arcs, parts[:1], points)
    return Split(first, Attack.from_pieces(network, other_arcs, parts[1:], other_points), share)
