"""Equations (1) to (4), Theorems 9 and 10 and Corollary 11: branches at the centroid, played as boxes.

The formulas take the branches' lengths in any order and unit. As in the paper, they are scaled to total 1
and numbered from 1, longest first. Taking each of t disjoint boxes with probability in inverse proportion to
its length earns the same from each, and k traps spoil at most k of them: (t - k) / (sum of 1 / length).
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

from discretize.attacks import Attack, Attacker
from discretize.blocks import block_tree
from discretize.errors import InputError
from discretize.network import Network
from discretize.splits import best_split
from validation.paper import centroids
from validation.paper.arguments import Length, proportions, whole

WORST_RATIO = Fraction(27, 25)
_FIXED_POINT_BITS = 128
_MOST_EXACT_BITS = 8192


@dataclass(frozen=True)
class BoxGame:
    """The game on boxes with one trap, solved.

    Attributes
    ----------
    value : Fraction
        The value, as a share of all the prizes.
    attacker : tuple of Fraction
        The probability of opening each box, largest box first.
    defender : tuple of Fraction
        The probability of trapping each box, in the same order.

    References
    ----------
    Lidbetter and Lin, equation (2).
    """

    value: Fraction
    attacker: tuple[Fraction, ...]
    defender: tuple[Fraction, ...]


@dataclass(frozen=True)
class Boxes:
    """The strategies on the first t of `lengths`. If `merged`, box t takes in all later branches too."""

    lengths: Sequence[int]
    merged: bool
    traps: int = 1

    @property
    def choices(self) -> range:
        """The values of t worth trying, which Theorem 10 halves for the partition strategy."""
        n = len(self.lengths)
        return range(self.traps + 1, ((n + 1) // 2 + 1 if self.merged and self.traps == 1 else n) + 1)

    def boxes(self, t: int) -> list[int]:
        return [*self.lengths[: t - 1], sum(self.lengths[t - 1 :]) if self.merged else self.lengths[t - 1]]

    def payoff(self, t: int) -> Fraction:
        return _equalised(self.boxes(t), sum(self.lengths), self.traps)

    def best(self) -> tuple[int, Fraction]:
        """The best t and its payoff. Each box adds more to the sum than the last, so there is one peak."""
        t, _ = self.nearly_best()
        payoff = self.payoff(t)
        for step in (1, -1):
            while t + step in self.choices and (beside := self.payoff(t + step)) > payoff:
                t, payoff = t + step, beside
        return t, payoff

    def nearly_best(self) -> tuple[int, Fraction]:
        """A t and a lower bound on its payoff, within one part in 2^128 of the best, in linear time."""
        total = sum(self.lengths)
        sums = [0, *accumulate(_reciprocal(length, total) for length in self.lengths)]
        lasts = list(accumulate(reversed(self.lengths)))[::-1] if self.merged else self.lengths
        chosen, top, bottom = 0, 0, 1
        for t in self.choices:
            reciprocals = sums[t - 1] + _reciprocal(lasts[t - 1], total)
            if (t - self.traps) * bottom > top * reciprocals:
                chosen, top, bottom = t, t - self.traps, reciprocals
        return chosen, Fraction(top << _FIXED_POINT_BITS, bottom)

    def quick_best(self) -> tuple[int, Fraction]:
        """`best`, or `nearly_best` where the exact fraction would run to thousands of digits."""
        bits = sum(length.bit_length() for length in set(self.lengths))
        return self.best() if bits <= _MOST_EXACT_BITS else self.nearly_best()


def box_bound(lengths: Iterable[Length], t: int | None = None) -> Fraction:
    """V(t): what the attacker earns from the t longest branches, played as boxes against one trap.

    Parameters
    ----------
    lengths : iterable of numbers
        The lengths of two or more branches, in any order and unit. They are scaled to total 1, and
        numbered from 1, longest first.
    t : int, optional
        How many branches to play, at least 2. The default is all of them.

    Returns
    -------
    Fraction
        (t - 1) / (1/a_1 + ... + 1/a_t), a lower bound on the value.

    References
    ----------
    Lidbetter and Lin, equation (1) and section 4.3.

    Examples
    --------
    >>> from lpgame import paper
    >>> paper.box_bound([3, 3, 2, 2]), paper.box_bound([3, 3, 2, 2], t=2)
    (Fraction(9, 50), Fraction(3, 20))
    """
    a = proportions(lengths)
    return Boxes(a, merged=False).payoff(len(a) if t is None else whole(t, "t", 2, len(a)))


def box_game(lengths: Iterable[Length]) -> BoxGame:
    """Solve the game in which the attacker opens one box and the defender traps one.

    Parameters
    ----------
    lengths : iterable of numbers
        The lengths of two or more branches, in any order and unit. They are scaled to total 1, and
        numbered from 1, longest first.

    Returns
    -------
    BoxGame
        The value, which is the largest V(t), and an optimal strategy for each player.

    References
    ----------
    Lidbetter and Lin, equation (2).

    Examples
    --------
    >>> from lpgame import paper
    >>> game = paper.box_game([2, 1])
    >>> game.value, game.defender
    (Fraction(2, 9), (Fraction(2, 3), Fraction(1, 3)))
    """
    a = proportions(lengths)
    total = sum(a)
    t, value = Boxes(a, merged=False).best()
    spared = [value * total / length for length in a[:t]]
    ignored = (Fraction(0),) * (len(a) - t)
    return BoxGame(value, (*(x / (t - 1) for x in spared), *ignored), (*(1 - x for x in spared), *ignored))


def merged_bound(lengths: Iterable[Length], t: int) -> Fraction:
    """U(t): what the attacker earns against one trap when the centroid joins branches t to n into one box.

    Parameters
    ----------
    lengths : iterable of numbers
        The lengths of two or more branches, in any order and unit. They are scaled to total 1, and
        numbered from 1, longest first.
    t : int
        The first of the branches that are joined, from 2 to n.

    Returns
    -------
    Fraction
        A lower bound on the value.

    References
    ----------
    Lidbetter and Lin, equation (3).

    Examples
    --------
    >>> from lpgame import paper
    >>> paper.merged_bound([3, 3, 2, 2], 3)
    Fraction(12, 55)
    """
    a = proportions(lengths)
    return Boxes(a, merged=True).payoff(whole(t, "t", 2, len(a)))


def subset_bound(lengths: Iterable[Length], subset: Iterable[int]) -> Fraction:
    """W(S): what the attacker earns against one trap when the centroid joins the branches in S.

    Parameters
    ----------
    lengths : iterable of numbers
        The lengths of two or more branches, in any order and unit. They are scaled to total 1, and
        numbered from 1, longest first.
    subset : iterable of int
        The numbers of the branches that are joined, S.

    Returns
    -------
    Fraction
        A lower bound on the value.

    References
    ----------
    Lidbetter and Lin, equation (4).

    Examples
    --------
    >>> from lpgame import paper
    >>> paper.subset_bound([3, 3, 2, 2], {3, 4})
    Fraction(12, 55)
    """
    a = proportions(lengths)
    joined = _indices(subset, len(a))
    apart = [length for index, length in enumerate(a) if index not in joined]
    return _equalised([*apart, sum(a) - sum(apart)], sum(a), 1)


def partition_bound(lengths: Iterable[Length]) -> Fraction:
    """What the partition strategy earns against one trap.

    Parameters
    ----------
    lengths : iterable of numbers
        The lengths of two or more branches, in any order and unit. They are scaled to total 1, and
        numbered from 1, longest first.

    Returns
    -------
    Fraction
        The largest W(S), which is the largest U(t) for t up to ceil(n/2) + 1. It is a lower bound on the
        value.

    References
    ----------
    Lidbetter and Lin, Theorems 9 and 10.

    Examples
    --------
    >>> from lpgame import paper
    >>> paper.partition_bound([4, 3, 2])
    Fraction(20, 81)
    """
    return Boxes(proportions(lengths), merged=True).best()[1]


def bound_ratio(lengths: Iterable[Length]) -> Fraction:
    """How far apart the paper's two bounds are, for one trap.

    Parameters
    ----------
    lengths : iterable of numbers
        The lengths of two or more branches, in any order and unit. They are scaled to total 1, and
        numbered from 1, longest first.

    Returns
    -------
    Fraction
        `centroid_bound` over `partition_bound`, which is at most 27/25.

    References
    ----------
    Lidbetter and Lin, Corollary 11.

    Examples
    --------
    >>> from lpgame import paper
    >>> paper.bound_ratio([3, 3, 2, 2])
    Fraction(275, 272)
    """
    a = proportions(lengths)
    return centroids.centroid_bound(Fraction(a[0], sum(a))) / partition_bound(a)


def box_attacker(network: Network, t: int | None = None) -> Attacker:
    """The attacker who earns V(t) against one trap, from whole branches at the centroid.

    Parameters
    ----------
    network : network
        Anything that `lpgame.read_network` takes.
    t : int, optional
        How many of the longest branches to play. The default is the best number.

    Returns
    -------
    Attacker
        Each branch, with probability in inverse proportion to its length.

    Raises
    ------
    InputError
        If the network has no centroid.

    References
    ----------
    Lidbetter and Lin, equations (1) and (2).

    Examples
    --------
    >>> from lpgame import paper
    >>> paper.box_attacker("star:3,3,2,2").probabilities
    (0.3, 0.3, 0.2, 0.2)
    """
    a = branch_lengths(network)
    t = Boxes(a, merged=False).quick_best()[0] if t is None else whole(t, "t", 2, len(a))
    return _attacker(network, range(t), set())


def partition_attacker(network: Network, subset: Iterable[int] | None = None) -> Attacker:
    """The attacker who earns W(S) against one trap.

    Parameters
    ----------
    network : network
        Anything that `lpgame.read_network` takes.
    subset : iterable of int, optional
        The branches that the centroid joins into one box, numbered from 1, longest first. The default is
        the best S, which gives the partition strategy.

    Returns
    -------
    Attacker
        Each box, with probability in inverse proportion to its length.

    Raises
    ------
    InputError
        If the network has no centroid.

    References
    ----------
    Lidbetter and Lin, equation (4) and Theorem 9.

    Examples
    --------
    >>> from lpgame import paper
    >>> [attack.arcs for attack in paper.partition_attacker("star:4,3,2").attacks]
    [(0,), (1, 2)]
    """
    a = branch_lengths(network)
    if subset is None:
        subset = range(Boxes(a, merged=True).quick_best()[0], len(a) + 1)
    joined = _indices(subset, len(a))
    return _attacker(network, [index for index in range(len(a)) if index not in joined], joined)


def branch_lengths(network: Network) -> list[int]:
    """Whole numbers in proportion to the branches at the centroid, longest first."""
    network.require_connected()
    tree = block_tree(network)
    if tree.central is None:
        return [tree.weights[block] for block in tree.branches(tree.root)]
    return proportions(centroids.required_centroid(network).branches)


def _attacker(network: Network, apart: Sequence[int], joined: set[int]) -> Attacker:
    tree = block_tree(network)
    if tree.central is not None:
        # The centroid lies inside an arc, so the two branches are halves.
        everything = Attack.from_pieces(network, network.arc_ends, (), network.point_of)
        return best_split(network).attacker if apart else Attacker((everything,), (1.0,))
    branches = tree.branches(tree.root)

    def box(indices: Iterable[int], *centre: int) -> tuple[int, Attack]:
        blocks = [branches[index] for index in indices]
        arcs, points = tree.gather(blocks)
        weight = _reciprocal(sum(tree.weights[block] for block in blocks), tree.total)
        return weight, Attack.from_pieces(network, arcs, (), [*points, *centre])

    boxes = [box([index]) for index in apart]
    return Attacker.from_weights([*boxes, box(joined, tree.root)] if joined else boxes)


def _indices(subset: Iterable[int], count: int) -> set[int]:
    indices = {whole(number, "a branch's number", 1, count) - 1 for number in subset}
    if not indices:
        raise InputError("the subset must hold at least one branch")
    return indices


def _reciprocal(length: int, total: int) -> int:
    """total / length in fixed point, rounded up."""
    return -(-(total << _FIXED_POINT_BITS) // length)


def _equalised(boxes: Sequence[int], total: int, traps: int) -> Fraction:
    terms = [Fraction(count, length) for length, count in Counter(boxes).items()]
    while len(terms) > 1:
        # Adding in pairs keeps most of the fractions short.
        terms = [sum(terms[i : i + 2], Fraction(0)) for i in range(0, len(terms), 2)]
    return (len(boxes) - traps) / (total * terms[0])
