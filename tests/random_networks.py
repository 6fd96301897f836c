"""Seeded random networks for property tests."""

import random

from lpgame import Network


def random_multigraph(seed, arcs, *, nodes=None, whole=False):
    """A connected multigraph, often with loops and parallel arcs."""
    rng = random.Random(seed)
    nodes = nodes or rng.randint(1, arcs + 1)
    ends = [(rng.randrange(node), node) for node in range(1, nodes)]
    ends += [(rng.randrange(nodes), rng.randrange(nodes)) for _ in range(arcs - len(ends))]
    rng.shuffle(ends)
    return Network.from_arcs(
        (*rng.sample(pair, 2), rng.randint(1, 6) if whole else rng.uniform(0.1, 1)) for pair in ends
    )
