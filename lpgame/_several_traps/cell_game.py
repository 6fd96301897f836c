"""The double oracle on a grid, which can also bound the continuous attacks on its defender and be refined."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from discretize.attacks import Attacker
from discretize.grid import Grid
from discretize.network import Floats, Ints
from discretize.placements import Defender, Placement
from lpgame._run import Clock
from lpgame._several_traps.board import Bools, Traps, grid_board
from lpgame._several_traps.boxes import Found, Outcome, bound_attacks
from lpgame._several_traps.double_oracle import DoubleOracle
from lpgame._several_traps.restricted import Side

_MOST_FOUND = 20


class CellGame(DoubleOracle):
    """`best_payoff` is the most that any attack met is known to earn against the defender."""

    def __init__(self, grid: Grid, traps: int, seed: int, clock: Clock) -> None:
        self._move_to(grid)
        super().__init__(self.lengths, self.neighbours, traps, seed, clock)
        self.best_payoff = self.seen_upper

    def _move_to(self, grid: Grid) -> None:
        self.grid, self.board = grid, grid_board(grid)
        self.neighbours = self.board.neighbours()
        self.lengths = np.append(self.board.lengths, np.zeros(self.board.junctions))

    def advance(self, work: float) -> None:
        super().advance(work)
        self.best_payoff = self.seen_upper

    def _add_placements(self, placements: Ints) -> None:
        """The junction that closes a circle is no element of the grid, so its traps go to the first cell."""
        super()._add_placements(np.where(placements < self.grid.elements, placements, 0))

    def bound_attacks(self, loss: float, target: float, work: float, whole_cells: bool = False) -> Outcome:
        """Score the defender's mix, less rare placements of total probability `loss`, against all attacks."""
        traps = Traps.on_elements(*self.defender.mix(loss), len(self.lengths))
        outcome = bound_attacks(
            self.board,
            traps,
            self.clock,
            target=target,
            known=target if whole_cells else self.best_payoff,
            work=work,
            whole_cells=whole_cells,
        )
        self.work += outcome.work
        if outcome.found:
            self.best_payoff = max(self.best_payoff, outcome.found[-1].payoff)
            self.attacker.add(np.array([self._whole_cells(found) for found in outcome.found[-_MOST_FOUND:]]))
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
        copies = np.ones(len(self.lengths), np.int64)
        copies[: len(split)] += split
        self._move_to(Grid(grid.network, grid.chains, cuts))
        self.attacker.rows = np.repeat(self.attacker.rows, copies, axis=1)
        rows, state = self.defender.rows, self.defender.state
        first, extra = (np.cumsum(copies) - copies)[rows], copies[rows] - 1
        half = self.rng.integers(2, size=rows.shape)
        both = np.sort(np.concatenate([first + extra * half, first + extra * (1 - half)]), axis=1)
        unique, which = np.unique(both, axis=0, return_inverse=True)
        self.defender = Side(unique, np.array([np.bincount(which.ravel(), np.tile(x, 2) / 2) for x in state]))


def cell_attacker(grid: Grid, probabilities: Floats, attacks: Bools) -> Attacker:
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
