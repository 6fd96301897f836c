"""The double oracle to optimality, with the restricted game as a linear programme in HiGHS."""

import highspy
import numpy as np

from discretize.network import Floats, Ints
from lpgame._solvers.run import Clock
from lpgame._solvers.several_traps.board import Bools
from lpgame._solvers.several_traps.cell_game import CellGame
from lpgame._solvers.several_traps.play.restricted import MEAN, Side, payoff_matrix

_TOLERANCE = 1e-10
_SLICE_SECONDS = 0.4
_MOST_NEW = 40
_OPTIONS: dict[str, bool | str | float] = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "primal_feasibility_tolerance": _TOLERANCE,
    "dual_feasibility_tolerance": _TOLERANCE,
    "small_matrix_value": 1e-12,
}


def solve_to_optimality(game: CellGame) -> bool:
    """Leave optimal mixes in the game and return True, unless time runs out or HiGHS fails."""
    programme = _Programme(game.lengths)
    attacks, placements = game.attacker.mix(0.01)[1], game.defender.mix(0.01)[1]
    while len(attacks) or len(placements):
        programme.add(attacks, placements)
        solution = programme.solve(game.clock)
        if solution is None:
            return False
        value, p, q = solution
        game.attacker = Side.of(programme.attacks[p > 0], p[p > 0])
        game.defender = Side.of(programme.placements[q > 0], q[q > 0])
        game.explore()
        attacks, placements = _better_replies(game, programme, value)
        if not len(attacks) and not len(placements):
            game.bound_placements(0.0, np.inf)
            game.bound_attacks(game.candidate(0.0), value + 10 * _TOLERANCE, np.inf, whole_cells=True)
            attacks, placements = _better_replies(game, programme, value)
    return not game.clock.expired


def _better_replies(game: CellGame, programme: "_Programme", value: float) -> tuple[Bools, Ints]:
    """The best of the game's strategies that beat `value` against the other side and are not in the LP."""
    attacker, defender = game.attacker, game.defender
    payoffs = payoff_matrix(attacker.rows, defender.rows, game.lengths)
    replies = []
    for side, known, gains in (
        (attacker, programme.attacks, defender.state[MEAN] @ payoffs - value),
        (defender, programme.placements, value - payoffs @ attacker.state[MEAN]),
    ):
        order = np.argsort(-gains, kind="stable")
        better = side.rows[order[gains[order] > _TOLERANCE]]
        replies.append(better[Side.of(known, np.ones(len(known))).add(better)[:_MOST_NEW]])
    return replies[0], replies[1]


class _Programme:
    """Maximise column 0, the value. Row 0 sums the attacks' columns, and each placement has a row."""

    def __init__(self, lengths: Floats) -> None:
        self._lengths = lengths
        self._highs = highspy.Highs()
        for name, value in _OPTIONS.items():
            self._require(self._highs.setOptionValue(name, value))
        none = np.zeros(0, np.int32)
        self._require(self._highs.addCol(-1.0, -np.inf, np.inf, 0, none, np.zeros(0)))
        self._require(self._highs.addRow(1.0, 1.0, 0, none, np.zeros(0)))
        self.attacks: Bools = np.zeros((0, len(lengths)), np.bool_)
        self.placements: Ints = np.zeros((0, 0), np.int64)

    def add(self, attacks: Bools, placements: Ints) -> None:
        self.placements = self.placements.reshape(-1 if self.placements.size else 0, placements.shape[1])
        count = len(attacks)
        columns = np.column_stack([np.ones(count), payoff_matrix(attacks, self.placements, self._lengths).T])
        zeros, unbounded = np.zeros(count), np.full(count, np.inf)
        self._require(self._highs.addCols(count, zeros, zeros, unbounded, *self._sparse(columns)))
        self.attacks = np.concatenate([self.attacks, attacks])
        count = len(placements)
        rows = np.column_stack([-np.ones(count), payoff_matrix(self.attacks, placements, self._lengths)])
        self._require(
            self._highs.addRows(count, np.zeros(count), np.full(count, np.inf), *self._sparse(rows))
        )
        self.placements = np.concatenate([self.placements, placements])

    def solve(self, clock: Clock) -> tuple[float, Floats, Floats] | None:
        """The value and both mixes. HiGHS runs in short slices, since it cannot be interrupted."""
        highs, restarted = self._highs, False
        while not clock.expired:
            self._require(highs.setOptionValue("time_limit", highs.getRunTime() + _SLICE_SECONDS))
            highs.run()
            status = highs.getModelStatus()
            if status == highspy.HighsModelStatus.kOptimal:
                solution = highs.getSolution()
                columns, duals = np.array(solution.col_value), np.array(solution.row_dual)
                p, q = (np.where(mix > 1e-14, mix, 0.0) for mix in (columns[1:], duals[1:]))
                return float(columns[0]), p, q
            if status != highspy.HighsModelStatus.kTimeLimit:
                if restarted:
                    break
                highs.clearSolver()
                restarted = True
        return None

    @staticmethod
    def _sparse(matrix: Floats) -> tuple[int, np.ndarray, np.ndarray, Floats]:
        rows, places = np.nonzero(matrix)
        starts = np.searchsorted(rows, np.arange(len(matrix)))
        return len(rows), starts.astype(np.int32), places.astype(np.int32), matrix[rows, places]

    @staticmethod
    def _require(status: highspy.HighsStatus) -> None:
        if status == highspy.HighsStatus.kError:
            raise RuntimeError("HiGHS refused a change to the model")
