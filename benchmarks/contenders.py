"""One contender on one grid of Figure 4, in its own process: `python -m benchmarks.contenders NAME CELLS`."""

import json
import resource
import statistics
import sys
import time
from collections.abc import Callable

import numpy as np

import lpgame
from discretize.network import Floats

_Mixes = tuple[Floats, Floats]
_MOST_BYTES = 18 * 2**30
_REPEATS = 9


def _scipy(payoffs: Floats) -> _Mixes:
    from scipy.optimize import linprog

    result = linprog(-np.ones(payoffs.shape[1]), A_ub=payoffs, b_ub=np.ones(len(payoffs)))
    return -result.ineqlin.marginals, result.x


def _cvxpy(payoffs: Floats) -> _Mixes:
    import cvxpy

    weights = cvxpy.Variable(payoffs.shape[1], nonneg=True)
    held_down = payoffs @ weights <= 1
    cvxpy.Problem(cvxpy.Maximize(cvxpy.sum(weights)), [held_down]).solve()
    return np.asarray(held_down.dual_value), np.asarray(weights.value)


def _nashpy(payoffs: Floats) -> _Mixes:
    import nashpy

    attacker, defender = nashpy.Game(payoffs).linear_program()
    return attacker, defender


def _open_spiel(payoffs: Floats) -> _Mixes:
    import pyspiel
    from open_spiel.python.algorithms.double_oracle import DoubleOracleSolver

    game = pyspiel.create_matrix_game(payoffs, -payoffs)
    (attacker, defender), _, _ = DoubleOracleSolver(game).solve(
        max_steps=10**6, tolerance=1e-7, verbose=False
    )
    return attacker, defender


def _gambit(payoffs: Floats) -> _Mixes:
    import pygambit

    game = pygambit.StrategicGame.from_arrays(payoffs, -payoffs)
    profile = pygambit.nash.lp_solve(game, rational=False).equilibrium
    attacker, defender = (np.array([weight for _, weight in profile[player]]) for player in game.players)
    return attacker, defender


# Each peer's name, the module that it needs, and how it solves a matrix game.
PEERS: dict[str, tuple[str, Callable[[Floats], _Mixes]]] = {
    "scipy linprog": ("scipy", _scipy),
    "cvxpy": ("cvxpy", _cvxpy),
    "Nashpy": ("nashpy", _nashpy),
    "OpenSpiel double oracle": ("pyspiel", _open_spiel),
    "Gambit LP": ("pygambit", _gambit),
}


def _peer(name: str, cells: int) -> dict[str, float]:
    solve = PEERS[name][1]
    solve(lpgame.matrix_game("line", 2).payoffs)
    started = time.perf_counter()
    game = lpgame.matrix_game("figure4", cells)
    built = time.perf_counter()
    p, q = (np.maximum(mix, 0) / np.maximum(mix, 0).sum() for mix in solve(game.payoffs))
    seconds = time.perf_counter() - started
    upper = (game.payoffs @ q).max() + (game.grid.lengths * q).max() / 4
    return {
        "seconds": seconds,
        "building": built - started,
        "lower": (p @ game.payoffs).min(),
        "upper": upper,
    }


def _lpgame(cells: int) -> dict[str, float]:
    lpgame.solve("star:1,1,1", method="lp")
    seconds = []
    for _ in range(_REPEATS):
        started = time.perf_counter()
        solution = lpgame.solve("figure4", method="lp", cells=cells, gap=0)
        seconds.append(time.perf_counter() - started)
    return {"seconds": statistics.median(seconds), "lower": solution.lower, "upper": solution.upper}


if __name__ == "__main__":
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
    contender, size = sys.argv[1], int(sys.argv[2])
    print(json.dumps(_lpgame(size) if contender == "lpgame" else _peer(contender, size)))
