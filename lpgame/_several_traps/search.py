"""The solver for two or more traps."""

import numpy as np

from discretize.grid import Grid
from lpgame._run import Bound, Run
from lpgame._several_traps.cell_game import CellGame
from lpgame._several_traps.partition import offer_partitions

_CELLS_PER_TRAP = 12
_MOST_ELEMENTS = 4_000
_LEAST_EPOCH = 1e8
_PATIENCE = 6e9
_REFINE = 1
_LOWER = "best placement by branch and bound"
_LOADS = "mean length less the largest loads"
_UPPER = "best attack by branch and bound over boxes"


def solve_several_traps(run: Run) -> str | None:
    """Improve the run's bounds. Return why the search ended, unless that was the gap or the clock."""
    settings = run.settings
    if settings.cells is None:
        offer_partitions(run)
    grid = Grid.uniform(run.network, settings.cells or _CELLS_PER_TRAP * settings.traps)
    run.cells = grid.cells
    if run.finished:
        return None
    if grid.elements > _MOST_ELEMENTS:
        return "stalled"
    game = CellGame(grid, settings.traps, np.random.default_rng(settings.seed), run.clock)
    return _Search(run, game).until_done()


class _Search:
    """Epochs of the double oracle, each followed by attempts to prove what it has found."""

    def __init__(self, run: Run, game: CellGame) -> None:
        self.run, self.game = run, game

    def until_done(self) -> str | None:
        run, game = self.run, self.game
        best_gap, improved_at = np.inf, 0
        while not run.finished:
            budget = max(_LEAST_EPOCH, game.work / 8)
            end = game.work + budget
            while game.work < end:
                if run.clock.expired:
                    return None
                game.play()
                game.explore()
            self._prove_lower(budget)
            self._prove_upper(budget)
            seen_gap = game.seen_upper / max(game.seen_lower, 1e-300) - 1
            error, losses = game.coarseness()
            if run.settings.cells is None and seen_gap < _REFINE * error / game.seen_upper:
                game.refine(
                    losses >= np.quantile(losses, 0.5, weights=losses + 1e-300, method="inverted_cdf") / 2
                )
                run.cells = game.grid.cells
            if min(seen_gap, run.gap) < 0.97 * best_gap:
                best_gap, improved_at = min(seen_gap, run.gap), game.work
            elif game.work > 2 * improved_at + _PATIENCE:
                return "stalled"
        return None

    def _loss(self) -> float:
        return (
            min(self.run.gap, abs(self.game.seen_upper - self.game.seen_lower) / self.game.seen_upper, 0.1)
            / 30
        )

    def _prove_lower(self, budget: float) -> None:
        run, game = self.run, self.game
        if game.seen_lower > run.lower.value:
            response, attacker = game.bound_placements(self._loss(), budget, 0.0)
            run.offer_lower(Bound(response.lower, attacker, _LOWER if response.complete else _LOADS))

    def _prove_upper(self, budget: float) -> None:
        run, game = self.run, self.game
        end, loss = game.work + budget, self._loss()
        wanted = run.lower.value * (1 + run.settings.gap) * (1 - 1e-9)
        while game.seen_upper < run.upper.value and not run.finished:
            room = run.upper.value / game.seen_upper - 1
            if room < run.gap / 10:
                return
            target = max(wanted, game.seen_upper * (1 + room / 2))
            outcome = game.bound_attacks(
                loss, target, max(1e-6, min(room / 2, run.gap / 20)), end - game.work
            )
            if outcome.found:
                game.seen_upper = max(game.seen_upper, outcome.found[-1].payoff)
            if outcome.upper is None:
                return
            run.offer_upper(Bound(outcome.upper, game.defender_builder(loss), _UPPER))
