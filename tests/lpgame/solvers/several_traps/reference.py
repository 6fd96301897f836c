"""Random strategies with several traps, and slow and obvious ways to score them."""

import itertools
import random

import numpy as np

from discretize.connected_sets import connected_sets
from discretize.placements import quantile, spread
from lpgame import Anywhere, AtNode, AtPoint, Attacker, Defender, Grid, Network, OnStretch, Placement
from tests.random_networks import random_multigraph


def small_network(seed, most_arcs=4):
    """A random multigraph, now and then with an arc of length zero."""
    rng = random.Random(seed)
    arcs = list(random_multigraph(seed, rng.randint(1, most_arcs)).arcs)
    if seed % 4 == 0:
        tail, head, length = arcs.pop()
        arcs += [(tail, "extra", 0), ("extra", head, length)]
    return Network.from_arcs(arcs)


def cell_attacks(grid):
    """Every connected set of elements, as rows."""
    masks = list(connected_sets(grid.neighbours))
    return np.array([[mask >> element & 1 for element in range(grid.elements)] for mask in masks], bool)


def cell_payoffs(grid, attacks, weights, placements):
    return (attacks @ grid.lengths) * (~attacks[:, placements].any(axis=2) @ weights)


def random_cell_defender(grid, traps, seed, count=12):
    rng = np.random.default_rng(seed)
    return rng.dirichlet(np.ones(count)), rng.integers(grid.elements, size=(count, traps))


def random_defender(network, traps, seed):
    """Every kind of trap and placement, on positions that often coincide."""
    rng = random.Random(seed)

    def spot():
        arc, kind = rng.choice(list(network.arc_ends)), rng.randrange(7)
        start, end = rng.sample([0, 0.25, 0.3, 0.5, 2 / 3, 1], 2)
        if kind < 3:
            return (AtNode(rng.choice(network.nodes)), AtPoint(arc, start), Anywhere())[kind]
        return OnStretch(arc, start, end)

    def placement():
        spreads = (spread((rng.random(), spot()) for _ in range(rng.randint(1, 3))) for _ in range(traps))
        return Placement(tuple(spreads), coupled=rng.random() < 0.3)

    return Defender.from_weights((rng.random(), placement()) for _ in range(rng.randint(1, 4)))


def random_attacker(network, seed, count=10):
    """Attacks from several grids, so that their ends differ."""
    rng = random.Random(seed)
    attacks = [random_attack(Grid.uniform(network, rng.randint(3, 9)), rng) for _ in range(count)]
    return Attacker.from_weights((rng.random(), attack) for attack in attacks)


def random_attack(grid, rng):
    held = {rng.randrange(grid.cells)}
    for _ in range(rng.randrange(1 + grid.elements // 2)):
        held.add(rng.choice([other for element in sorted(held) for other in grid.neighbours[element]]))
    return grid.attack(held)


def holds(network, attack, point):
    if isinstance(point, AtPoint) and 0 < point.position < 1 and network.lengths[point.arc]:
        return any(arc == point.arc and a < point.position < b for arc, a, b in attack.intervals())
    if isinstance(point, AtPoint):
        point = AtNode(network.arcs[point.arc][point.position == 1])
    return network.point_of[network.node_index[point.node]] in attack.points(network)


def quadrature_payoff(network, defender, attack, samples=400):
    """The payoff with every trap at evenly spaced quantiles."""
    survival = 0.0
    for probability, placement in zip(defender.probabilities, defender.placements, strict=True):
        shares = (np.arange(samples) + 0.5) / samples
        missed = np.array(
            [
                [not holds(network, attack, quantile(network, trap, u)) for u in shares]
                for trap in placement.traps
            ]
        )
        survival += probability * (
            missed.all(axis=0).mean() if placement.coupled else missed.mean(axis=1).prod()
        )
    return attack.share(network) * survival


def payoff_against(network, attacker, points):
    pairs = zip(attacker.probabilities, attacker.attacks, strict=True)
    return sum(
        p * x.share(network) for p, x in pairs if not any(holds(network, x, point) for point in points)
    )


def worst_payoff(network, attacker, traps):
    """The least payoff over all placements on the nodes, at the ends of parts, and between them."""
    points = [AtNode(node) for node in network.nodes]
    for arc in network.arc_ends:
        ends = sorted(
            {0, 1, *(x for attack in attacker.attacks for p in attack.parts if p.arc == arc for x in p[1:])}
        )
        points += [AtPoint(arc, x) for a, b in itertools.pairwise(ends) for x in (a, (a + b) / 2)]
    held = np.array([[holds(network, attack, point) for point in points] for attack in attacker.attacks])
    held = np.unique(held, axis=1)
    earns = np.array(attacker.probabilities) * [attack.share(network) for attack in attacker.attacks]
    placements = list(itertools.combinations_with_replacement(range(held.shape[1]), traps))
    return (earns @ ~held[:, placements].any(axis=2)).min()


def as_defender(grid, weights, placements):
    rows = (Placement(tuple(map(grid.trap, row))) for row in placements.tolist())
    return Defender.from_weights(zip(weights.tolist(), rows, strict=True))


def twinned_grid(seed):
    """Two junctions with equal loops, leaves or parallel chains, each stored either way round."""
    rng, arcs = random.Random(seed), [("a", "leaf", 0.7), ("b", "end", 0.4), ("a", "b", 0.9)]
    cells = {0.7: 1, 0.4: 1, 0.9: 1}
    for kind in rng.sample(range(5), 1 + seed % 2):
        length = rng.uniform(0.3, 1)
        cells[length] = 2 if seed % 2 else rng.randint(2, 3)
        for copy in range(2 if seed % 2 else 3):
            ends = [("a", "a"), ("b", "b"), ("a", "b"), ("a", f"a{copy}"), ("b", f"b{copy}")][kind]
            arcs.append((*rng.sample(ends, 2), length))
    rng.shuffle(arcs)
    coarse = Grid.uniform(Network.from_arcs(arcs), 1)
    counts = {round(length / sum(arc[2] for arc in arcs), 9): count for length, count in cells.items()}
    cuts = [np.linspace(0, x.length, counts.get(round(x.length, 9), 1) + 1) for x in coarse.chains]
    return Grid(coarse.network, coarse.chains, cuts)
