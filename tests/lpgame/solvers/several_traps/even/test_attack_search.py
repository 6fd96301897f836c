import numpy as np
import pytest

from lpgame._solvers.several_traps.even import cutting
from lpgame._solvers.several_traps.even.attack_search import earnings, search_attack
from lpgame._solvers.several_traps.even.cutting import CutNetwork
from lpgame._solvers.several_traps.even.frames import Siting, evened, smooth_vectors
from tests.random_networks import random_multigraph


def connected_cell_sets(ends):
    """Every connected set of cells, by adding one cell at a time."""
    touching = [{other for other, theirs in enumerate(ends) if set(theirs) & set(ours)} for ours in ends]
    level = {frozenset([cell]) for cell in range(len(ends))}
    while level:
        yield from level
        level = {cells | {more} for cells in level for cell in cells for more in touching[cell] - cells}


@pytest.mark.parametrize("seed", range(8))
def test_the_search_finds_the_best_connected_set_of_cells(seed, monkeypatch):
    monkeypatch.setattr(cutting, "EVEN", cutting.EVEN._replace(cells_per_trap=2))
    rng = np.random.default_rng(seed)
    siting = Siting.compact(CutNetwork(random_multigraph(seed, 3 + seed % 5), 3), rng)
    vectors = evened(smooth_vectors(siting, rng), siting.masses)
    sets = connected_cell_sets(siting.cut.graph.ends.tolist())
    payoffs = {cells: earnings(siting, vectors, np.array(list(cells))) for cells in sets}
    found = [payoffs[frozenset(search_attack(siting, vectors, 2000, rng).tolist())] for _ in range(40)]
    assert max(found) == pytest.approx(max(payoffs.values()))
