"""Repelling traps by enumeration."""

import itertools

import numpy as np

from lpgame import Defender, Grid, Placement
from tests.lpgame.solvers.several_traps.reference import cell_attacks
from tests.random_networks import random_multigraph

SHAPES = [(2, 2), (3, 3), (2, 4), (4, 4)]


def case(seed):
    """A grid, with many junctions or with long chains, a number of traps, and a vector for each element."""
    rng, (traps, size) = np.random.default_rng(seed), SHAPES[seed % 4]
    arcs, nodes, cells = [(8, 5, 8), (3, None, 11), (9, 7, 9)][seed % 3]
    grid = Grid.uniform(random_multigraph(seed, arcs, nodes=nodes), cells)
    # Nearly even, so that many attacks come close to the best.
    vectors = rng.normal(size=(grid.elements, size))
    vectors *= np.sqrt((grid.lengths + 0.01) / (vectors**2).sum(axis=1))[:, None]
    return grid, traps, vectors.round(4)


def defender_of(grid, traps, vectors):
    sites = [grid.trap(element) for element in range(grid.elements)]
    return Defender((Placement.repelling(sites, vectors, traps),), (1.0,))


def survivals(traps, vectors, shares):
    """For each row of shares, the sum over all sets of their chance of being chosen and missed."""
    sets = np.array(list(itertools.combinations(range(len(vectors)), traps)))
    chances = np.linalg.det(vectors[sets] @ vectors[sets].transpose(0, 2, 1))
    return np.prod(1 - shares[:, sets], axis=2) @ chances / chances.sum()


def best_payoff(grid, traps, vectors):
    """The most that a connected set of elements earns, or the best ones with a dead end cut short."""
    attacks = cell_attacks(grid).astype(float)
    payoffs = attacks @ grid.lengths * survivals(traps, vectors, attacks)
    shortened = []
    for attack in attacks[np.argsort(-payoffs)[:30]]:
        for cell in np.flatnonzero(attack[: grid.cells]):
            if attack[grid.neighbours[cell]].sum() <= 1:
                shortened += [np.where(np.arange(len(attack)) == cell, t, attack) for t in (0.25, 0.5, 0.75)]
    attacks = np.array([attacks[payoffs.argmax()], *shortened])
    return (attacks @ grid.lengths * survivals(traps, vectors, attacks)).max()
