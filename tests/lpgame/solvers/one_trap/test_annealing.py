from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from lpgame._solvers.one_trap.annealing import Adjacency, Cooling, anneal, flipped


def random_graph(seed, size):
    graph = nx.compose(nx.path_graph(size), nx.gnm_random_graph(size, seed % 7, seed))
    matrix = nx.to_scipy_sparse_array(graph)
    return graph, Adjacency(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64))


def is_one_piece(graph, members):
    return len(members) > 0 and nx.is_connected(graph.subgraph(members))


@pytest.mark.parametrize("seed", range(10))
def test_a_flip_is_made_just_when_it_leaves_one_piece(seed):
    graph, adjacency = random_graph(seed, 12)
    taken, queue, marks = np.ones(12, bool), np.zeros(12, np.int64), np.zeros(12, np.int64)
    for step, element in enumerate(np.random.default_rng(seed).integers(12, size=80), 1):
        before = set(np.flatnonzero(taken))
        allowed = is_one_piece(graph, before ^ {element})
        assert flipped(adjacency, taken, element, queue, marks, 2 * step) == allowed
        assert set(np.flatnonzero(taken)) == (before ^ {element} if allowed else before)


@pytest.mark.parametrize("seed", range(10))
def test_annealing_finds_the_best_set_of_a_small_graph(seed):
    graph, adjacency = random_graph(seed, 8)
    lengths, masses = np.random.default_rng(seed).dirichlet(np.full(8, 5), 2)
    sets = [list(x) for size in range(9) for x in combinations(graph, size) if is_one_piece(graph, x)]
    found = np.ones((20, 8), bool)
    for start, taken in enumerate(found):
        anneal(adjacency, lengths, masses, taken, Cooling(0.1, 1e-4, 2000, start))
        assert np.flatnonzero(taken).tolist() in sets
    best = max(lengths[x].sum() * (1 - masses[x].sum()) for x in sets)
    assert (found @ lengths * (1 - found @ masses)).max() == pytest.approx(best)
