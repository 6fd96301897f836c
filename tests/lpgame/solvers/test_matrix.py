import numpy as np
import pytest

import lpgame
from lpgame import InputError
from lpgame._solvers import matrix as _matrix


def test_the_matrix_of_a_line():
    game = lpgame.matrix_game("line", cells=2)
    rows = {tuple(attack): list(payoffs) for attack, payoffs in zip(game.attacks, game.payoffs, strict=True)}
    assert rows == {(1, 0): [0, 0.5], (0, 1): [0.5, 0], (1, 1): [0, 0]}


def test_a_matrix_is_refused_by_counting_its_attacks(monkeypatch):
    monkeypatch.setattr(_matrix, "MOST_ENTRIES", 4763 * 21)
    assert lpgame.matrix_game("figure4", 18).payoffs.shape == (4763, 21)
    with pytest.raises(InputError, match="too large"):
        lpgame.matrix_game("figure4", 19)


@pytest.mark.parametrize("solver", ["scipy", "HIGHS", "clarabel"])
@pytest.mark.parametrize(("traps", "value"), [(1, 2 / 9), (2, 1 / 8)])
def test_every_matrix_solver_brackets_the_value(solver, traps, value):
    solution = lpgame.solve("star:1,1,1", traps, method="matrix", cells=12, solver=solver, time_limit=None)
    assert 0.95 * value <= solution.lower <= value * 1.0006 and value <= solution.upper <= 1.2 * value


def test_a_matrix_with_more_traps_than_cells_earns_nothing():
    assert not np.any(lpgame.matrix_game("line", cells=2, traps=3).payoffs)
    solution = lpgame.solve("line", 3, method="matrix", cells=2)
    assert 0 < solution.lower <= 1 / 12 <= solution.upper
