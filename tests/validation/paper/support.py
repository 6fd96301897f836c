"""Networks in disguise, and the scores of the paper's strategies on them."""

import random
from fractions import Fraction
from itertools import count, pairwise

from lpgame import Network, read_network
from lpgame._api.validate.comparing import Case, best_attack, best_placement, defender_faults


def disguised(source, seed=0):
    """The same continuous network, with its arcs subdivided, reversed, shuffled and padded with zero arcs."""
    rng, fresh, arcs = random.Random(seed), count(1000), []
    for tail, head, length in read_network(source).arcs:
        cuts = [0, *sorted(rng.choices(range(9), k=rng.randint(0, 3))), 8]
        nodes = [tail, *(next(fresh) for _ in cuts[2:]), head]
        for ends, (start, end) in zip(pairwise(nodes), pairwise(cuts), strict=True):
            arcs.append((*rng.sample(ends, 2), Fraction(str(length)) * (end - start) / 8))
    arcs.append((rng.choice(arcs)[0], next(fresh), 0))
    rng.shuffle(arcs)
    return Network.from_arcs(arcs)


def assert_earns(network, attacker, value, traps=1):
    response = best_placement(Case(read_network(network), traps, 0, 1, ()), attacker)
    assert abs(response.payoff - value) < 1e-12 and abs(response.lower - value) < 1e-9


def assert_concedes(network, defender, value):
    response = best_attack(Case(read_network(network), defender.traps, 0, 1, ()), defender)
    assert list(defender_faults(value, response, defender.traps)) == []
