"""Column generation on one skeleton, with smoothed duals and adaptive refinement."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from discretize.attacks import Attacker
from discretize.network import Floats
from discretize.numbers import rounding_margin
from lpgame._solvers.one_trap.best_attack.oracle import Oracle
from lpgame._solvers.one_trap.board import Board
from lpgame._solvers.one_trap.master import Master, Mix
from lpgame._solvers.run import Bound, Run

# The weight of the best defender so far in the blend that is priced. Plain duals are quicker on small games,
# so the weight grows from 0 only after `_PLAIN_SOLVES` solves of one game.
_SMOOTHING, _PLAIN_SOLVES = 0.8, 20
_COLUMNS = 30
_IDLE_ROUNDS = 3
# The relative gap below which the programme's tolerances drown any progress.
_SOLVED = 2e-10
# What is good enough for each step, as a share of the gap that is left.
_CELL_GAME_SHARE, _OPEN_GAME_SHARE, _STAND_IN_SHARE, _THINNING_SHARE = 0.2, 0.5, 0.1, 1e-3
# Once a fixed grid's own error outweighs its game's gap, go on only to this gap or for this much work. The
# last digits are a subset-sum problem, and a solve costs about the square of the number of solid elements.
_POLISHED, _POLISHING_WORK = 1e-7, 400_000


@dataclass
class _Centre:
    """The best defender so far in one of the two games, and the most that it concedes there.

    In the cell game `bound` is only the best attack found, and is never offered to the run.
    """

    masses: Floats
    bound: float = math.inf


class Generation:
    """Solves a skeleton's game, offering the run every bound that carries over to the network.

    Each board has two games. In the cell game attacks take whole cells, so its mixes give lower bounds. In
    the open game they may take parts of cells, so its defenders give upper bounds. Where the open game's
    value is the higher, its optimal attacks end inside cells, and those are the places to cut.
    """

    def __init__(self, run: Run, board: Board, typical_value: float) -> None:
        self._run, self._board, self._typical = run, board, typical_value
        self._oracle, self._master = Oracle(board), Master(board, typical_value)
        self._centre = _Centre(board.lengths / board.lengths.sum())
        self._margin = rounding_margin(run.network.arc_count)
        self._lower = 0.0
        self._polishing_left = _POLISHING_WORK

    def solve(self) -> None:
        """Refine until the run is finished, this skeleton has given what it can, or nothing helps."""
        centre = self._centre
        self._price(centre, centre.masses, whole_cells=False, value=0.0)
        partial = np.zeros((0, len(centre.masses)))

        def cell_game_settled(value: float, bound: float) -> bool:
            return bound - value <= _CELL_GAME_SHARE * (centre.bound - value)

        def open_game_settled(value: float, bound: float) -> bool:
            return bound - value <= _OPEN_GAME_SHARE * (bound - self._lower)

        idle = 0
        while idle < _IDLE_ROUNDS:
            width, cells = centre.bound - self._lower, self._board.cells
            if self._play(_Centre(centre.masses), cell_game_settled, whole_cells=True) is None:
                return
            self._master.add(partial)
            mix = self._play(centre, open_game_settled, whole_cells=False)
            if mix is None:
                return
            partial = self._refine(mix)
            advanced = self._board.cells > cells or centre.bound - self._lower < 0.99 * width
            idle = 0 if advanced else idle + 1

    def _done(self) -> bool:
        run, skeleton, upper = self._run, self._board.skeleton, self._centre.bound
        if run.finished or upper <= self._lower * (1 + _SOLVED):
            return True
        if self._is_polishing() and (upper <= self._lower * (1 + _POLISHED) or self._polishing_left <= 0):
            return True
        # A stand-in moves only one of the run's bounds, and no further than its own value.
        if skeleton.threads:
            return upper - run.lower.value <= _STAND_IN_SHARE * (run.upper.value - run.lower.value)
        return bool(skeleton.bags) and upper - self._lower <= run.settings.gap * self._lower / 3

    def _is_polishing(self) -> bool:
        fixed = self._board.lattice is not None
        return fixed and self._centre.bound - self._lower < (self._run.upper.value - self._lower) / 4

    def _play(
        self, centre: _Centre, settled: Callable[[float, float], bool], whole_cells: bool
    ) -> Mix | None:
        """Generate attacks until `settled(value, bound)` or none is left. Give None if all work is done."""
        run = self._run
        run.cells = self._board.cells
        solves = 0
        while not self._done() and (mix := self._master.solve(run.clock)) is not None:
            if whole_cells or not self._board.partial(mix.attacks).any():
                self._lower = max(self._lower, mix.value)
                self._offer_attacker(mix)
            self._polishing_left -= self._is_polishing() * int(self._board.solid.sum()) ** 2
            solves += 1
            usual = _SMOOTHING * min(1.0, max(0.0, solves / _PLAIN_SOLVES - 1))
            for smoothing in _backing_off(usual, centre_first=centre.bound == math.inf):
                if self._done():
                    return None
                if settled(mix.value, centre.bound) or centre.bound <= mix.value * (1 + _SOLVED / 2):
                    return mix
                masses = smoothing * centre.masses + (1 - smoothing) * mix.masses
                if self._add_improving(self._price(centre, masses, whole_cells, mix.value), mix):
                    break
            else:
                return mix
        return None

    def _add_improving(self, attacks: Floats, mix: Mix) -> bool:
        """Add the attacks that beat the programme's value against its duals, and say if there were any."""
        shares = np.abs(attacks)
        payoffs = (shares @ self._board.lengths) * (1 - shares @ mix.masses)
        improving = attacks[payoffs > mix.value + _SOLVED * self._typical]
        self._master.add(improving)
        return len(improving) > 0

    def _price(self, centre: _Centre, masses: Floats, whole_cells: bool, value: float) -> Floats:
        """Score a defender, and return good attacks against it."""
        board = self._board
        solid = ~board.in_bag if whole_cells else board.solid
        loss = _THINNING_SHARE * min(centre.bound - value, self._centre.bound - value, 0.1 * self._typical)
        reply = self._oracle.respond(
            masses, solid, max(value, self._typical / 1000), loss, _COLUMNS, rigorous=not whole_cells
        )
        if reply.bound < centre.bound:
            centre.masses, centre.bound = masses, reply.bound
        if not whole_cells and not board.skeleton.threads:
            bound = (
                max(reply.bound + self._grid_error(masses, reply.bound), board.skeleton.longest_folded)
                + self._margin
            )
            argument = (
                "exact best response" if board.lattice is None else "best cell attack plus the grid's error"
            )
            relaxed = ", with wide blocks relaxed" if board.skeleton.bags else ""
            self._run.offer_upper(Bound(bound, lambda: board.defender(masses), argument + relaxed))
        return reply.attacks

    def _grid_error(self, masses: Floats, bound: float) -> float:
        """The most gained by ending inside a cell of a fixed grid: a quarter of its length times its mass."""
        board = self._board
        if board.lattice is None:
            return 0.0
        steps = np.minimum(board.lattice_steps, board.lengths)
        # An attack that earns over the bound gains by backing out of a cell denser than 1 / bound.
        density = np.minimum(masses / np.maximum(board.lengths, 1e-300), 1 / bound)
        return float((density * steps * steps).max()) / 4

    def _refine(self, mix: Mix) -> Floats:
        """Cut where the mix's attacks end inside cells. Take out and return the attacks that still do."""
        board = self._board
        attack, element = np.nonzero(board.partial(mix.attacks))
        position = mix.attacks[attack, element] % 1
        weight = mix.probabilities[attack] * position * (1 - position) * board.lengths[element]
        heaviest = {element[i]: position[i] for i in np.argsort(weight) if weight[i] > weight.max() / 100}
        finer, parents = board.refined(
            (int(board.chain_of[cell]), board.interval(cell, share)[1]) for cell, share in heaviest.items()
        )
        attacks = self._master.withdraw_partial()
        if finer.cells == board.cells:
            return attacks
        attacks = board.carried(attacks, finer, parents)
        whole = board.lengths[parents]
        kept = np.divide(finer.lengths, whole, out=np.ones_like(whole), where=whole > 0)
        self._centre.masses = self._centre.masses[parents] * kept
        self._board = finer
        self._oracle.move_to(finer)
        self._master.move_to(finer, parents)
        partial = finer.partial(attacks).any(axis=1)
        self._master.add(attacks[~partial])
        return attacks[partial]

    def _offer_attacker(self, mix: Mix) -> None:
        board = self._board
        if board.skeleton.bags:
            return
        takes = mix.probabilities * (mix.attacks @ board.lengths)
        guarantee = takes.sum() - (takes @ mix.attacks).max()
        margin = self._margin + rounding_margin(len(board.lengths) + len(takes))

        def attacker() -> Attacker:
            return Attacker.from_weights(
                zip(mix.probabilities.tolist(), map(board.attack, mix.attacks), strict=True)
            )

        self._run.offer_lower(
            Bound(float(guarantee - margin), attacker, "mix of attacks against the best trap")
        )


def _backing_off(smoothing: float, centre_first: bool) -> Iterator[float]:
    """The weights to try in turn while the attacks found do not improve the programme."""
    if centre_first:
        yield 1.0
    while smoothing > 0:
        yield smoothing
        smoothing = 2 * smoothing - 1
    yield 0.0
