"""Whether some k sets of attacks cover more than a given weight, by branch and bound in whole numbers."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from discretize.kernels import kernel
from discretize.network import Ints
from validation.checker.outcomes import Deadline

_STEPS_PER_CALL = 30_000_000


def flattened(lists: Sequence[Sequence[int]]) -> tuple[Ints, Ints]:
    """Where each list starts, with the total last, and all their items."""
    return np.cumsum([0, *map(len, lists)]), np.fromiter(chain.from_iterable(lists), np.int64)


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
    spoilt_at = np.full(len(weights), -1)
    arrays = (
        *flattened(places),
        *flattened(within),
        np.array(weights),
        adds,
        order,
        spoilt,
        position,
        spoilt_at,
    )
    depth = 0
    while depth >= 0:
        if spoilt[depth] > limit:
            return [int(order[level, position[level]]) for level in range(depth)]
        deadline.check()
        depth = _descend(*arrays, depth, limit)
    return None


@kernel
def _descend(
    place_starts: Ints,
    place_attacks: Ints,
    attack_starts: Ints,
    attack_places: Ints,
    weights: Ints,
    adds: Ints,
    order: Ints,
    spoilt: Ints,
    position: Ints,
    spoilt_at: Ints,
    depth: int,
    limit: int,
) -> int:
    """Search on from `depth` traps set, and return the depth reached: -1 when no placement is left.

    At each depth, `order` from `position` on has the places still allowed, the one that `adds` most first.
    More traps add no more together than each would alone, so the first few bound all the rest.
    """
    traps, count = len(spoilt) - 1, adds.shape[1]
    steps = 0
    while depth >= 0 and spoilt[depth] <= limit and steps < _STEPS_PER_CALL:
        here, hope = position[depth], spoilt[depth]
        for index in range(here, min(count, here + traps - depth)):
            hope = min(limit + 1, hope + adds[depth, order[depth, index]])
        if hope <= limit:
            depth -= 1
            if depth >= 0:
                place = order[depth, position[depth]]
                for attack in place_attacks[place_starts[place] : place_starts[place + 1]]:
                    if spoilt_at[attack] == depth:
                        spoilt_at[attack] = -1
                position[depth] += 1
            continue
        place, left, later = order[depth, here], adds[depth + 1], order[depth + 1]
        for index in range(count):
            left[index] = adds[depth, index]
        for attack in place_attacks[place_starts[place] : place_starts[place + 1]]:
            if spoilt_at[attack] < 0:
                spoilt_at[attack] = depth
                for index in range(attack_starts[attack], attack_starts[attack + 1]):
                    left[attack_places[index]] -= weights[attack]
                steps += attack_starts[attack + 1] - attack_starts[attack]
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
