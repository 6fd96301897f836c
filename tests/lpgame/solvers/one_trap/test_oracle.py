from dataclasses import replace

import numpy as np
import pytest

from discretize.validity import count_pieces
from lpgame._solvers.one_trap import oracle, response
from lpgame._solvers.one_trap.skeleton import fold
from lpgame._solvers.one_trap.tiling import Tiling
from lpgame._solvers.run import Clock
from tests.lpgame.solvers.one_trap.reference import brute_force, random_game


@pytest.mark.parametrize("seed", range(40))
def test_best_cell_attack_equals_brute_force(seed):
    network, grid, masses, _ = random_game(seed)
    tiling = Tiling.cut_at(fold(network, lambda *_: False).skeleton(), grid.cuts)
    at_joints = [masses[grid.junctions[j.point]] if j.point in grid.junctions else 0.0 for j in tiling.joints]
    on_tiling = np.concatenate([at_joints, masses[: grid.cells]])
    expected = brute_force(grid, masses, partial=False)
    for floor in (1e-3, 0.999 * expected):
        reply = oracle.Oracle(tiling).respond(on_tiling, np.ones(len(on_tiling), bool), floor)
        assert expected <= reply.bound <= expected + 1e-10
        (attack,) = reply.attacks
        assert attack @ tiling.lengths * (1 - attack @ on_tiling) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(15))
def test_starved_fronts_still_bound(seed, monkeypatch):
    network, grid, masses, defender = random_game(seed, arcs=6)
    monkeypatch.setattr(oracle, "GENERATION", replace(oracle.GENERATION, proving_pieces=2))
    found = response.best_attack(network, defender, Clock(None))
    assert found.payoff - 1e-12 <= brute_force(grid, masses, partial=True) <= found.upper
    assert count_pieces(network, found.attack) == 1
