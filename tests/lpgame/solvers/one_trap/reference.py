"""Random defenders on small grids, and their best attacks by brute force."""

import numpy as np

from discretize.connected_sets import connected_sets
from lpgame import Defender, Grid, Placement
from tests.random_networks import random_multigraph


def random_game(seed, arcs=None, nodes=None):
    network = random_multigraph(seed, arcs or 1 + seed % 7, nodes=nodes, whole=seed % 3 == 0)
    grid = Grid.uniform(network, 9)
    rng = np.random.default_rng(seed)
    masses = rng.exponential(size=grid.elements) * (rng.random(grid.elements) < 0.7) * (grid.lengths + 0.02)
    masses[0] += 0.01
    masses /= masses.sum()
    defender = Defender.from_weights((mass, Placement((grid.trap(e),))) for e, mass in enumerate(masses))
    return network, grid, masses, defender


def brute_force(grid, masses, partial):
    """Try every connected set, with the best share of each cell beside it."""
    best = 0.0
    for mask in [0, *connected_sets(grid.neighbours)]:
        taken = [e for e in range(grid.elements) if mask >> e & 1]
        length, survival = grid.lengths[taken].sum(), 1 - masses[taken].sum()
        best = max(best, length * survival)
        for cell in range(grid.cells if partial else 0):
            if cell not in taken and masses[cell] and (not taken or set(grid.neighbours[cell]) & set(taken)):
                share = np.clip((survival / masses[cell] - length / grid.lengths[cell]) / 2, 0, 1)
                best = max(best, (length + share * grid.lengths[cell]) * (survival - share * masses[cell]))
    return best
