"""Predictive regret matching on all windows at once: attacks and prices against each window's placements."""

import numpy as np

from discretize.kernels import kernel, lean_kernel
from lpgame._solvers.several_traps.lower.windows.bits import (
    WORD,
    Singles,
    Words,
    add_to_members,
    list_members,
    weigh,
    words_for,
)
from lpgame._solvers.several_traps.lower.windows.state import (
    AVERAGE,
    NOW,
    REGRET,
    Market,
    Windows,
    measure,
    transpose,
)

# Every strategy keeps this much regret, so that a player without any plays evenly.
_TRACE, _NEXT_TO_NOTHING = np.float32(1e-24), np.float32(1e-9)
_ZERO, _ONE = np.float32(0), np.float32(1)


@kernel
def play(market: Market, rounds: int, step: float) -> tuple[Singles, int]:
    """Play rounds, each of which takes the share `step` of the averages. Return the work too.

    The result is the mean number of traps on each site. A placement is written as one set: its sites, and
    then the attacks that it hits. Against `stakes` of minus the prices and then the attacks' weights, its
    worth is the sum over that set, and `chances` has the probability of each member.
    """
    windows, attacks, placements, shares, cost, _ = market
    count, width = windows.clusters.shape
    words, room = words_for(width), words_for(attacks.counts.max())
    joint = np.empty((count, placements.counts.max(), words + room), np.uint64)
    sizes, chances = (
        np.zeros((count, WORD * room), np.float32),
        np.zeros((count, width + WORD * room), np.float32),
    )
    stakes, worths = np.zeros(width + WORD * room, np.float32), np.zeros(joint.shape[1], np.float32)
    masses, sums = np.zeros((count, width), np.float32), np.zeros(windows.clusters.max() + 1, np.float32)
    through, members, work = np.zeros((width, room), np.uint64), np.zeros(width, np.int64), 0
    for w in range(count):
        measure(attacks.sets[w, : attacks.counts[w]], windows.lengths[w], sizes[w], members)
        transpose(attacks.sets[w, : attacks.counts[w]], through, members)
        for p in range(placements.counts[w]):
            for word in range(words + room):
                joint[w, p, word] = placements.sets[w, p, word] if word < words else np.uint64(0)
            for place in range(list_members(placements.sets[w, p], members)):
                for word in range(room):
                    joint[w, p, words + word] |= through[members[place], word]
        work += rounds * (300 + 4 * width + placements.counts[w] * (6 + 2 * words_for(attacks.counts[w])))
    for _ in range(rounds):
        expected, total = _ZERO, _ZERO
        for w in range(count):
            now, size, chance = attacks.state[w, NOW], sizes[w], chances[w, width:]
            for site in range(width):
                stakes[site] = -np.float32(cost) * shares[w, NOW, site]
            weights = stakes[width:]
            for attack in range(attacks.counts[w]):
                weights[attack] = now[attack] * size[attack]
            used = words + words_for(attacks.counts[w])
            _defend(
                joint[w, : placements.counts[w]], used, placements.state[w], stakes, worths, chances[w], step
            )
            for attack in range(attacks.counts[w]):
                chance[attack] = size[attack] * (_ONE - chance[attack])
            expected += _dot(now, chance, attacks.counts[w])
            for site in range(width):
                masses[w, site] += chances[w, site] / np.float32(rounds)
        for w in range(count):
            total += _regret(attacks.state[w], chances[w, width:], expected, attacks.counts[w])
        for w in range(count):
            _settle(attacks.state[w], total, step, attacks.counts[w])
        _reprice(windows, shares, chances, sums, step)
    return masses, work


@lean_kernel
def _defend(
    joint: Words, words: int, state: Singles, stakes: Singles, worths: Singles, chances: Singles, step: float
) -> None:
    """One round of one window's defender."""
    count = len(joint)
    for p in range(count):
        worths[p] = weigh(joint[p, :words], joint[p], stakes)
    _settle(state, _regret(state, worths, _dot(state[NOW], worths, count), count), step, count)
    for index in range(WORD * words):
        chances[index] = 0
    for p in range(count):
        if state[NOW, p] > _NEXT_TO_NOTHING:
            add_to_members(joint[p, :words], state[NOW, p], chances)


@lean_kernel
def _reprice(windows: Windows, shares: Singles, chances: Singles, sums: Singles, step: float) -> None:
    """Each cluster moves its cost to the windows that most often put a trap on it."""
    counts, clusters = windows.counts, windows.clusters
    sums.fill(0)
    for w in range(len(counts)):
        for site in range(counts[w]):
            sums[clusters[w, site]] += shares[w, NOW, site] * chances[w, site]
    for w in range(len(counts)):
        for site in range(counts[w]):
            regret = chances[w, site] - sums[clusters[w, site]]
            shares[w, REGRET, site] = max(_ZERO, shares[w, REGRET, site] + regret)
            shares[w, NOW, site] = max(_TRACE, shares[w, REGRET, site] + regret)
    sums.fill(0)
    for w in range(len(counts)):
        for site in range(counts[w]):
            sums[clusters[w, site]] += shares[w, NOW, site]
    for w in range(len(counts)):
        for site in range(counts[w]):
            shares[w, NOW, site] /= sums[clusters[w, site]]
            shares[w, AVERAGE, site] += step * (shares[w, NOW, site] - shares[w, AVERAGE, site])


@lean_kernel
def _dot(one: Singles, other: Singles, count: int) -> np.float32:
    total = _ZERO
    for index in range(count):
        total += one[index] * other[index]
    return total


@lean_kernel
def _regret(state: Singles, payoffs: Singles, expected: np.float32, count: int) -> np.float32:
    """Update the regrets, and weigh the strategies as if the same payoffs were about to come again."""
    regrets, now, total = state[REGRET], state[NOW], _ZERO
    for index in range(count):
        regret = payoffs[index] - expected
        regrets[index] = max(_ZERO, regrets[index] + regret)
        now[index] = max(_TRACE, regrets[index] + regret)
        total += now[index]
    return total


@lean_kernel
def _settle(state: Singles, total: np.float32, step: float, count: int) -> None:
    now, average, scale = state[NOW], state[AVERAGE], _ONE / total
    for index in range(count):
        now[index] *= scale
        average[index] += np.float32(step) * (now[index] - average[index])
