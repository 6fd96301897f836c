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


def random_branches(seed, arcs, *, nodes=None):
    """Three or four random multigraphs of similar length at one node, so that halves are rare."""
    rng = random.Random(seed)
    rows = []
    for branch in range(rng.randint(3, 4)):
        part = random_multigraph(rng.random(), arcs, nodes=nodes)
        scale = rng.uniform(0.7, 1.3) / part.total_length
        rows += [
            (u and 100 * branch + u, v and 100 * branch + v, scale * length) for u, v, length in part.arcs
        ]
    return Network.from_arcs(rows)
