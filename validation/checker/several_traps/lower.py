"""An attacker's worst case against several traps: its mean length, less the most that they can spoil."""

import heapq
import math
from collections import defaultdict
from fractions import Fraction
from itertools import pairwise

from discretize.attacks import Attacker
from discretize.network import Network
from validation.checker.outcomes import PROVED, REFUTED, TOO_LARGE, Deadline, Outcome, listed, shown
from validation.checker.rationals import Lengths, exact_sum, scaled_down
from validation.checker.several_traps.tuning import LOWER_CHECK

# The weights sum to at most 1, so no sum of them overflows 64 bits.
_FIXED_POINT = 2**60

_TrapPlace = int | tuple[int, float, float]


def check_lower(
    lengths: Lengths, attacker: Attacker, traps: int, claim: Fraction, deadline: Deadline
) -> Outcome:
    """Prove that the attacker earns at least `claim` against any traps, or name traps that refute it."""
    weights = lengths.weights(attacker, deadline)
    mean, scale = exact_sum(weights), _scale(weights)
    whole = [-scaled_down(-weight, scale) for weight in weights]
    holders = _useful_places(lengths.network, attacker, deadline)
    loads = {place: sum(whole[attack] for attack in attacks) for place, attacks in holders.items()}
    least = mean - Fraction(sum(heapq.nlargest(traps, loads.values())), scale)
    least = max(least, Fraction(0))
    if least >= claim:
        earned = shown(least, up=False)
        return Outcome(PROVED, f"the mean length less the {traps} largest loads is {earned}")
    places = sorted(holders, key=lambda place: -loads[place])
    if traps < len(places):
        from validation.checker.several_traps.cover import spoiling_more

        most = LOWER_CHECK.most_places
        complete, places = len(places) <= most, places[: max(traps, most)]
        limit = scaled_down(mean - claim, scale)
        chosen = spoiling_more([sorted(holders[x]) for x in places], whole, traps, limit, deadline)
        if chosen is None and complete:
            return Outcome(PROVED, f"branch and bound finds no {traps} traps that hold the attacker to less")
        if chosen is None:
            return Outcome(TOO_LARGE, f"a trap has more than {most:,} useful places")
        places = [places[index] for index in chosen]
    hit = set().union(*(holders[place] for place in places))
    payoff = exact_sum(weight for attack, weight in enumerate(weights) if attack not in hit)
    if payoff < claim:
        where = listed([_describe(lengths.network, place) for place in places], "; ") or "anywhere"
        return Outcome(REFUTED, f"traps ({where}) hold the attacker to {shown(payoff, up=True)}")
    return Outcome(TOO_LARGE, "the claim is within rounding of the payoff against some placement")


def _scale(weights: list[Fraction]) -> int:
    """A multiplier of at most `_FIXED_POINT` that makes the weights whole, if there is one."""
    scale = 1
    for denominator in {weight.denominator for weight in weights}:
        scale = math.lcm(scale, denominator)
        if scale > _FIXED_POINT:
            return _FIXED_POINT
    return scale


def _useful_places(
    network: Network, attacker: Attacker, deadline: Deadline
) -> dict[_TrapPlace, frozenset[int]]:
    """The attacks through each place, such that any point lies in a subset of the attacks of some place.

    A place is a node or an open stretch in which no part ends. Parts are open, so their ends can be left out.
    """
    cuts: dict[int, set[float]] = defaultdict(lambda: {0.0, 1.0})
    for attack in attacker.attacks:
        for arc, start, end in attack.parts:
            cuts[arc] |= {start, end}
    stretches = {arc: [(arc, *pair) for pair in pairwise(sorted(cuts[arc]))] for arc in network.arc_ends}
    through: dict[_TrapPlace, list[int]] = defaultdict(list)
    for number, attack in enumerate(attacker.attacks):
        deadline.check()
        for point in attack.points(network):
            through[point].append(number)
        for arc, start, end in attack.intervals():
            for stretch in stretches.get(arc, ()):
                if start <= stretch[1] < end:
                    through[stretch].append(number)
    distinct: dict[frozenset[int], frozenset[int]] = {}
    holders = {}
    for place, numbers in through.items():
        attacks = frozenset(numbers)
        holders[place] = distinct.setdefault(attacks, attacks)
    dominated = set()
    for arc, (tail, head) in network.arc_ends.items():
        deadline.check()
        path: list[_TrapPlace] = [tail, *stretches[arc], head]
        for one, other in pairwise(holders.get(place, frozenset()) for place in path):
            if one < other or other < one:
                dominated.add(min(one, other, key=len))
    first = {attacks: place for place, attacks in reversed(holders.items()) if attacks not in dominated}
    return {place: attacks for attacks, place in first.items()}


def _describe(network: Network, place: _TrapPlace) -> str:
    if isinstance(place, int):
        return f"at node {network.nodes[place]}"
    return f"on {network.describe_arc(place[0])} between the shares {place[1]!r} and {place[2]!r}"
