import random

import numpy as np
import pytest

import lpgame
from discretize.connected_sets import connected_sets
from discretize.validity import check_attacker, count_pieces
from lpgame import Anywhere, AtNode, AtPoint, Attack, Attacker, Defender, Grid, Network, Part, Placement
from lpgame._solvers.one_trap import response
from lpgame._solvers.one_trap.best_attack import oracle
from lpgame._solvers.one_trap.board import Board
from lpgame._solvers.one_trap.guarantee import guarantee
from lpgame._solvers.one_trap.skeleton import fold
from lpgame._solvers.run import Clock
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


@pytest.mark.parametrize("seed", range(60))
def test_best_attack_equals_brute_force(seed):
    network, grid, masses, defender = random_game(seed)
    found = response.best_attack(network, defender, Clock(None))
    expected = brute_force(grid, masses, partial=True)
    assert expected <= found.upper <= expected + 1e-10
    assert found.payoff == pytest.approx(expected, abs=1e-10)
    assert count_pieces(network, found.attack) == 1


@pytest.mark.parametrize("seed", range(40))
def test_best_cell_attack_equals_brute_force(seed):
    network, grid, masses, _ = random_game(seed)
    board = Board.cut_at(fold(network, lambda *_: False).skeleton(), grid.cuts)
    at_joints = [masses[grid.junctions[j.point]] if j.point in grid.junctions else 0.0 for j in board.joints]
    on_board = np.concatenate([at_joints, masses[: grid.cells]])
    expected = brute_force(grid, masses, partial=False)
    for floor in (1e-3, 0.999 * expected):
        reply = oracle.Oracle(board).respond(on_board, np.ones(len(on_board), bool), floor)
        assert expected <= reply.bound <= expected + 1e-10
        (attack,) = reply.attacks
        assert attack @ board.lengths * (1 - attack @ on_board) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(15))
def test_starved_fronts_still_bound(seed, monkeypatch):
    network, grid, masses, defender = random_game(seed, arcs=6)
    monkeypatch.setattr(oracle, "_MOST_PIECES", 2)
    found = response.best_attack(network, defender, Clock(None))
    assert found.payoff - 1e-12 <= brute_force(grid, masses, partial=True) <= found.upper
    assert count_pieces(network, found.attack) == 1


@pytest.mark.parametrize("seed", range(40))
def test_stand_ins_for_wide_blocks_bracket_the_exact_answer(seed, monkeypatch):
    network, _, _, defender = random_game(seed, arcs=14, nodes=4 + seed % 7)
    exact = response.best_attack(network, defender, Clock(None))
    monkeypatch.setattr(response, "EXACT_BUDGET", 0)
    coarse = response.best_attack(network, defender, Clock(None))
    assert coarse.payoff - 1e-12 <= exact.upper and exact.payoff <= coarse.upper
    check_attacker(network, Attacker((coarse.attack,), (1.0,)))


@pytest.mark.parametrize(
    ("network", "traps", "expected"),
    [
        ("line", {AtPoint(0, 0.3): 1}, 0.7),
        ("line", {AtPoint(0, 0.0): 1}, 1.0),
        ("line", {AtPoint(0, 0.25): 1, AtPoint(0, 0.75): 1}, 0.5),
        ("circle", {AtPoint(0, 0.3): 1}, 1.0),
        ("star:3,2,1", {AtNode("centre"): 1}, 0.5),
        ("star:3,2,1", {Anywhere(): 1}, 0.25),
        ([("a", "b", 1), ("b", "c", 3)], {AtNode("b"): 1}, 0.75),
        ([("a", "b", 1), ("b", "z", 0), ("z", "c", 3)], {AtPoint(1, 0.5): 1}, 0.75),
    ],
)
def test_fixed_traps(network, traps, expected):
    defender = Defender.from_weights((weight, Placement((trap,))) for trap, weight in traps.items())
    found = response.best_attack(lpgame.read_network(network), defender, Clock(None))
    assert found.payoff == pytest.approx(expected, abs=1e-10)
    assert expected <= found.upper <= expected + 1e-10


@pytest.mark.parametrize("seed", range(20))
def test_guarantee_is_the_worst_column_of_the_matrix(seed):
    game = lpgame.matrix_game(random_multigraph(seed, 4), cells=7)
    rows = random.Random(seed).choices(range(len(game.attacks)), k=5)
    attacker = Attacker.from_weights((1, game.grid.attack(np.flatnonzero(game.attacks[row]))) for row in rows)
    expected = game.payoffs[rows].mean(axis=0).min()
    assert guarantee(game.grid.network, attacker)[0] == pytest.approx(expected, abs=1e-12)


def test_open_attacks_do_not_share_their_common_end():
    line = Network.from_arcs([(0, 1, 1)])
    halves = Attacker.from_weights(
        [(1, Attack(parts=(Part(0, 0, 0.5),))), (1, Attack(parts=(Part(0, 0.5, 1),)))]
    )
    assert guarantee(line, halves)[0] == 0.25
