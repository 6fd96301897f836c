"""Whether some k sets of attacks cover more than a given weight, by branch and bound in whole numbers."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from discretize.kernels import kernel
from discretize.network import Ints
from validation.checker.outcomes import Deadline
from validation.checker.several_traps.tuning import LOWER_CHECK


class IntLists(NamedTuple):
    """List i is `items[starts[i] : starts[i + 1]]`."""

    starts: Ints
    items: Ints


class _Descent(NamedTuple):
    """For each depth: what each place `adds`, their `order`, the `position` in it, and the weight `spoilt`.

    `spoilt_at` has the depth at which each attack was spoilt, or -1.
    """

    adds: Ints
    order: Ints
    position: Ints
    spoilt: Ints
    spoilt_at: Ints


def flattened(lists: Sequence[Sequence[int]]) -> IntLists:
    return IntLists(np.cumsum([0, *map(len, lists)]), np.fromiter(chain.from_iterable(lists), np.int64))


def spoiling_more(
    places: list[list[int]], weights: list[int], traps: int, limit: int, deadline: Deadline
) -> list[int] | None:
    """At most `traps` places whose attacks weigh more than `limit`, or None if there are none.

    `places` lists the attacks through each place, heaviest place first. All weights sum to less than 2^61.
    """
    if limit < 0:
        return []
    within: list[list[int]] = [[] for _ in weights]
    for place, attacks in enumerate(places):
        for attack in attacks:
            within[attack].append(place)
    adds, order = np.zeros((2, traps + 1, len(places)), np.int64)
    adds[0] = [sum(weights[attack] for attack in attacks) for attacks in places]
    order[0] = np.arange(len(places))
    spoilt, position = np.zeros((2, traps + 1), np.int64)
    descent = _Descent(adds, order, position, spoilt, np.full(len(weights), -1))
    arrays = flattened(places), flattened(within), np.array(weights), descent
    depth = 0
    while depth >= 0:
        if spoilt[depth] > limit:
            return [int(order[level, position[level]]) for level in range(depth)]
        deadline.check()
        depth = _descend(*arrays, depth, limit)
    return None


@kernel
def _descend(
    through: IntLists, within: IntLists, weights: Ints, descent: _Descent, depth: int, limit: int
) -> int:
    """Search on from `depth` traps set, and return the depth reached: -1 when no placement is left.

    At each depth, `order` from `position` on has the places still allowed, the one that `adds` most first.
    More traps add no more together than each would alone, so the first few bound all the rest.
    """
    adds, order, position, spoilt, spoilt_at = descent
    traps, count = len(spoilt) - 1, adds.shape[1]
    steps = 0
    while depth >= 0 and spoilt[depth] <= limit and steps < LOWER_CHECK.steps:
        here, hope = position[depth], spoilt[depth]
        for index in range(here, min(count, here + traps - depth)):
            hope = min(limit + 1, hope + adds[depth, order[depth, index]])
        if hope <= limit:
            depth -= 1
            if depth >= 0:
                place = order[depth, position[depth]]
                for attack in through.items[through.starts[place] : through.starts[place + 1]]:
                    if spoilt_at[attack] == depth:
                        spoilt_at[attack] = -1
                position[depth] += 1
            continue
        place, left, later = order[depth, here], adds[depth + 1], order[depth + 1]
        for index in range(count):
            left[index] = adds[depth, index]
        for attack in through.items[through.starts[place] : through.starts[place + 1]]:
            if spoilt_at[attack] < 0:
                spoilt_at[attack] = depth
                for index in range(within.starts[attack], within.starts[attack + 1]):
                    left[within.items[index]] -= weights[attack]
                steps += within.starts[attack + 1] - within.starts[attack]
        for index in range(here + 1, count):
            other, slot = order[depth, index], index
            if depth + 2 >= traps and slot > here + 1:
                # The last trap goes to the first place in order, so only that one need be right.
                later[slot], slot = other, here + 1
                if left[other] > left[later[slot]]:
                    later[index], later[slot] = later[slot], other
                continue
            while slot > here + 1 and left[later[slot - 1]] < left[other]:
                later[slot] = later[slot - 1]
                slot -= 1
            later[slot] = other
            steps += index - slot
        spoilt[depth + 1], position[depth + 1] = spoilt[depth] + adds[depth, place], here + 1
        depth += 1
        steps += 4 * count
    return depth
