"""The double oracle on one grid: both players' strategies so far, and the searches that add to them."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from discretize.attacks import Attacker
from discretize.grid import Grid
from discretize.network import Floats, Ints
from discretize.placements import Defender, Placement
from lpgame._run import Clock
from lpgame._several_traps.annealing import anneal
from lpgame._several_traps.board import Bools, Lists, Traps, grid_board
from lpgame._several_traps.boxes import Found, Outcome, bound_attacks
from lpgame._several_traps.coverage import Cover, Response, best_elements, improve_placements
from lpgame._several_traps.restricted import Side, match_regrets

_STEPS = 300
_PLAYS = 40
_MEMORY = 0.7
_NEW_ATTACKS = 150
_NEW_PLACEMENTS = 150
_HEAT = 0.01
_NEGLIGIBLE = 0.01
_MOST_ROWS = 6_000
_ROUND_WORK = 2_000_000


class CellGame:
    """`seen_lower` and `seen_upper` are the best replies that local search last found. They bound nothing.

    `best_payoff` also counts the attacks, ending anywhere, that branch and bound has met since.
    """

    def __init__(self, grid: Grid, traps: int, rng: np.random.Generator, clock: Clock) -> None:
        self.traps, self.rng, self.clock = traps, rng, clock
        self.work = 0
        self.seen_lower, self.seen_upper, self.best_payoff = 0.0, 1.0, 1.0
        self._move_to(grid)
        count = 4 * _NEW_PLACEMENTS
        placements = rng.choice(len(self.lengths), (count, traps), p=self.lengths / self.lengths.sum())
        self.defender = Side.of(np.sort(placements, axis=1), np.ones(count))
        self.attacker = Side.of(
            self._annealed(self._seeds(_NEW_ATTACKS), _NEW_ATTACKS), np.ones(_NEW_ATTACKS)
        )

    def _move_to(self, grid: Grid) -> None:
        self.grid, self.board = grid, grid_board(grid)
        self.neighbours = self.board.neighbours()
        self.lengths = np.append(self.board.lengths, np.zeros(self.board.junctions))

    @property
    def seen_gap(self) -> float:
        return self.seen_upper / self.seen_lower - 1 if self.seen_lower > 1e-12 else math.inf

    def play(self) -> None:
        """Move both mixes towards an equilibrium of the strategies so far, and drop those out of use."""
        self.work += match_regrets(self.attacker, self.defender, self.lengths, _PLAYS, _MEMORY)
        self.attacker.forget(_NEGLIGIBLE, _MOST_ROWS)
        self.defender.forget(_NEGLIGIBLE, _MOST_ROWS)

    def explore(self) -> None:
        """Add good replies to both mixes, by local search from strategies in use and from random ones."""
        rng, fresh = self.rng, _NEW_ATTACKS // 5
        (p, attacks), (q, placements) = self.attacker.mix(), self.defender.mix()
        starts = np.concatenate([self._seeds(fresh), attacks[rng.choice(len(p), _NEW_ATTACKS - fresh, p=p)]])
        new_attacks = self._annealed(starts, fresh)
        cover = Cover.of(Lists.of_rows(attacks), p * (attacks @ self.lengths), len(self.lengths))
        new = rng.permuted(placements[rng.choice(len(q), _NEW_PLACEMENTS, p=q)], axis=1)
        new[::2, 0] = rng.integers(self.grid.elements, size=len(new[::2]))
        sweeps = 1 if self.traps == 2 else 2
        self.seen_lower = float(improve_placements(cover, new, 1, sweeps).min())
        self.work += (
            _ROUND_WORK + 6 * attacks.size + len(new) * sweeps * (len(cover.runs.items) + 20 * len(p))
        )
        self.attacker.add(new_attacks)
        self.add_placements(new)

    def add_placements(self, placements: Ints) -> None:
        """Add rows of at most k elements. A circle's closing junction is no better than its first cell."""
        real = np.where(placements < self.grid.elements, placements, 0)
        self.defender.add(np.sort(real[:, np.arange(self.traps) % real.shape[1]], axis=1))

    def _seeds(self, count: int) -> Bools:
        seeds = np.zeros((count, len(self.lengths)), np.bool_)
        seeds[np.arange(count), self.rng.integers(len(self.lengths), size=count)] = True
        return seeds

    def _annealed(self, attacks: Bools, fresh: int) -> Bools:
        """The first `fresh` rows are single elements, which first grow to random lengths."""
        sizes = np.zeros(len(attacks))
        sizes[:fresh] = self.rng.uniform(0, 1.4 / self.traps, fresh)
        steps = _STEPS + 4 * len(self.lengths) // self.traps
        heat = _HEAT * min(self.seen_upper, 0.25 / self.traps) * min(1, 50 * self.traps / len(self.lengths))
        seed = int(self.rng.integers(2**31))
        payoffs, work = anneal(
            self.lengths, self.neighbours, *self.defender.mix(), attacks, sizes, steps, heat, seed
        )
        self.seen_upper = self.best_payoff = float(payoffs.max())
        self.work += work
        return attacks

    def bound_placements(
        self, loss: float, work: float, slack: float
    ) -> tuple[Response, Callable[[], Attacker]]:
        """Score the attacker's mix, less rare attacks of total probability `loss`, against all placements."""
        p, attacks = self.attacker.mix(loss)
        earns = p * (attacks @ self.lengths)
        response = best_elements(
            Lists.of_rows(attacks), earns, self.neighbours, self.traps, self.clock, work, slack
        )
        self.work += response.work
        if len(response.elements):
            self.add_placements(response.elements[None])
        return response, partial(_attacker, self.grid, p, attacks)

    def bound_attacks(
        self, loss: float, target: float, work: float, whole_cells: bool = False
    ) -> Outcome:
        """Score the defender's mix, less rare placements of total probability `loss`, against all attacks."""
        traps = Traps.on_elements(*self.defender.mix(loss), len(self.lengths))
        outcome = bound_attacks(
            self.board,
            traps,
            self.clock,
            target=target,
            work=work,
            whole_cells=whole_cells,
        )
        self.work += outcome.work
        if outcome.found:
            self.best_payoff = max(self.best_payoff, outcome.found[-1].payoff)
            self.attacker.add(np.array([self._whole_cells(found) for found in outcome.found[-20:]]))
        return outcome

    def defender_builder(self, loss: float) -> Callable[[], Defender]:
        return partial(_defender, self.grid, *self.defender.mix(loss))

    def _whole_cells(self, found: Found) -> Bools:
        """The attack without the cells that it covers less than half of. Those are dead ends."""
        row = np.zeros(len(self.lengths), np.bool_)
        for start, end in found.intervals:
            row[math.floor(start + 0.5) : math.floor(end + 0.5)] = True
        row[[self.board.cells + junction for junction in found.junctions]] = True
        if not row.any():
            row[int(found.intervals[0][0])] = True
        return row

    def coarseness(self) -> tuple[float, Floats]:
        """Roughly what an attacker gains by ending inside cells, and each cell's part in that."""
        (p, attacks), (q, placements) = self.attacker.mix(), self.defender.mix()
        cells = self.board.cells
        mass = np.bincount(placements.ravel(), np.repeat(q, self.traps), len(self.lengths))[:cells]
        ones = self.neighbours.rows()
        cut = p @ (attacks[:, ones] != attacks[:, self.neighbours.items])
        ending = np.bincount(ones, cut, len(self.lengths))[:cells]
        loss = self.board.lengths * mass
        return float(ending @ loss) / 8, loss

    def refine(self, split: Bools) -> None:
        """Halve these cells. Every attack stays, and a trap in such a cell goes to either half."""
        grid = self.grid
        cuts = [
            np.sort(np.append(old, ((old[1:] + old[:-1]) / 2)[split[first : first + len(old) - 1]]))
            for old, first in zip(grid.cuts, grid.first_cells, strict=False)
        ]
        copies = 1 + np.append(split, np.zeros(self.board.junctions, np.int64))
        self._move_to(Grid(grid.network, grid.chains, cuts))
        self.attacker.rows = np.repeat(self.attacker.rows, copies, axis=1)
        rows, state = self.defender.rows, self.defender.state
        first, extra = (np.cumsum(copies) - copies)[rows], copies[rows] - 1
        half = self.rng.integers(2, size=rows.shape)
        both = np.sort(np.concatenate([first + extra * half, first + extra * (1 - half)]), axis=1)
        unique, which = np.unique(both, axis=0, return_inverse=True)
        self.defender = Side(unique, np.array([np.bincount(which.ravel(), np.tile(x, 2) / 2) for x in state]))


def _attacker(grid: Grid, probabilities: Floats, attacks: Bools) -> Attacker:
    return Attacker.from_weights(
        (float(p), grid.attack(np.flatnonzero(row[: grid.elements])))
        for p, row in zip(probabilities, attacks, strict=True)
    )


def _defender(grid: Grid, probabilities: Floats, placements: Ints) -> Defender:
    traps = {element: grid.trap(element) for element in np.unique(placements).tolist()}
    return Defender.from_weights(
        (q, Placement(tuple(traps[element] for element in row)))
        for q, row in zip(probabilities.tolist(), placements.tolist(), strict=True)
    )
