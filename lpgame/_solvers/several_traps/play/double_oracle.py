"""The game on a graph of elements: both players' strategies so far, and the searches that add to them."""

import math

import numpy as np

from discretize.network import Floats, Ints
from lpgame._solvers.run import Clock
from lpgame._solvers.several_traps.board import Bools, Lists
from lpgame._solvers.several_traps.play.annealing import anneal
from lpgame._solvers.several_traps.play.coverage import Cover, Response, best_elements, improve_placements
from lpgame._solvers.several_traps.play.restricted import Side, match_regrets, payoff_matrix

_PLAYS = 40
_MEMORY = 0.7
_NEW_ATTACKS = 150
_NEW_PLACEMENTS = 150
_STEPS = 300
_MOST_EFFORT = 8
_HEAT = 0.01
_NEGLIGIBLE = 0.01
_MOST_ROWS = 6_000
_ROUND_WORK = 2_000_000
_SLACK = 1e-12


class DoubleOracle:
    """`seen_lower` and `seen_upper` are the best replies that local search last found. They bound nothing.

    `work` counts effort in units of about a nanosecond. Steering by it, and not by the clock, makes runs
    repeatable.
    """

    def __init__(self, lengths: Floats, neighbours: Lists, traps: int, seed: int, clock: Clock) -> None:
        self.lengths, self.neighbours, self.traps, self.clock = lengths, neighbours, traps, clock
        self.rng = np.random.default_rng(seed)
        self.work, self.most_attacks, self._effort = 0, _MOST_ROWS, 1
        self.seen_lower, self.seen_upper = 0.0, 1.0
        count = 4 * _NEW_PLACEMENTS
        placements = self.rng.choice(len(lengths), (count, traps), p=lengths / lengths.sum())
        self.defender = Side.of(np.sort(placements, axis=1), np.ones(count))
        attacks = self._annealed(self._seeds(_NEW_ATTACKS), _NEW_ATTACKS)
        self.attacker = Side.of(attacks, np.ones(_NEW_ATTACKS))

    @property
    def seen_gap(self) -> float:
        return self.seen_upper / self.seen_lower - 1 if self.seen_lower > _SLACK else math.inf

    def advance(self, work: float) -> None:
        """In turn, move both mixes towards an equilibrium of the strategies so far and look for more."""
        end = self.work + work
        while self.work < end and not self.clock.expired:
            self.work += match_regrets(self.attacker, self.defender, self.lengths, _PLAYS, _MEMORY)
            self.attacker.forget(_NEGLIGIBLE, self.most_attacks)
            self.defender.forget(_NEGLIGIBLE, _MOST_ROWS)
            self.explore()

    def explore(self) -> None:
        """Add good replies to both mixes, by local search from strategies in use and from random ones."""
        rng, fresh = self.rng, _NEW_ATTACKS // 5
        (p, attacks), (q, placements) = self.attacker.mix(), self.defender.mix()
        starts = np.concatenate([self._seeds(fresh), attacks[rng.choice(len(p), _NEW_ATTACKS - fresh, p=p)]])
        new_attacks = self._annealed(starts, fresh)
        cover = Cover.of(Lists.of_rows(attacks), p * (attacks @ self.lengths), len(self.lengths))
        new = rng.permuted(placements[rng.choice(len(q), _NEW_PLACEMENTS, p=q)], axis=1)
        new[::2, 0] = rng.integers(len(self.lengths), size=len(new[::2]))
        sweeps = 1 if self.traps == 2 else 2
        self.seen_lower = float(improve_placements(cover, new, 1, sweeps).min())
        self.work += (
            _ROUND_WORK + 6 * attacks.size + len(new) * sweeps * (len(cover.runs.items) + 20 * len(p))
        )
        self.attacker.add(new_attacks)
        self._add_placements(new)

    def learn(self, attacks: Bools) -> None:
        """Add attacks from another search. If annealing has missed such good ones, give it more steps."""
        q, placements = self.defender.mix()
        best = (q @ payoff_matrix(attacks, placements, self.lengths)).max()
        if best > self.seen_upper * (1 + self.seen_gap / 4):
            self._effort = min(_MOST_EFFORT, 2 * self._effort)
        self.attacker.add(attacks)

    def bound_placements(self, loss: float, work: float) -> tuple[Response, Floats, Bools]:
        """Score and return the attacker's mix, less rare attacks of total probability `loss`."""
        p, attacks = self.attacker.mix(loss)
        earns = p * (attacks @ self.lengths)
        rows = Lists.of_rows(attacks)
        response = best_elements(rows, earns, self.neighbours, self.traps, self.clock, work, _SLACK)
        self.work += response.work
        self._add_placements(np.resize(response.elements, (1, self.traps)))
        return response, p, attacks

    def _add_placements(self, placements: Ints) -> None:
        self.defender.add(np.sort(placements, axis=1))

    def _seeds(self, count: int) -> Bools:
        seeds = np.zeros((count, len(self.lengths)), np.bool_)
        seeds[np.arange(count), self.rng.integers(len(self.lengths), size=count)] = True
        return seeds

    def _annealed(self, attacks: Bools, fresh: int) -> Bools:
        """The first `fresh` rows are single elements, which first grow to random lengths."""
        sizes = np.zeros(len(attacks))
        sizes[:fresh] = self.rng.uniform(0, 1.4 / self.traps, fresh)
        steps = self._effort * (_STEPS + 4 * len(self.lengths) // self.traps)
        heat = _HEAT * min(self.seen_upper, 0.25 / self.traps) * min(1, 50 * self.traps / len(self.lengths))
        seed = int(self.rng.integers(2**31))
        mix = self.defender.mix()
        payoffs, work = anneal(self.lengths, self.neighbours, *mix, attacks, sizes, steps, heat, seed)
        self.seen_upper = float(payoffs.max())
        self.work += work
        return attacks
