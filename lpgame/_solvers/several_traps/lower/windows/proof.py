"""The bound that an attacker and prices prove, and the hint from which a checker can prove it again."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from discretize.attacks import Attacker
from discretize.numbers import rounding_margin
from lpgame._base.text import counted
from lpgame._solvers.run import Bound
from lpgame._solvers.several_traps.lower.tuning import WINDOWS
from lpgame._solvers.several_traps.lower.windows.bits import WORD, packed, unpacked
from lpgame._solvers.several_traps.lower.windows.exhaustive import Exhaustion
from lpgame._solvers.several_traps.lower.windows.game import WindowGame
from lpgame._solvers.several_traps.lower.windows.replies import Stakes
from lpgame._solvers.several_traps.lower.windows.state import AVERAGE

PRICE_UNIT = 2.0**-36
_WINDOW_WEIGHT = 2**30


class Proof:
    """A copy of a game's average attacker and prices. `steps` searches the windows for `bound`."""

    def __init__(self, game: WindowGame) -> None:
        market = game.market
        self._clusters, self._traps = game.clusters, market.traps
        probabilities = game.probabilities()
        probabilities[probabilities < WINDOWS.rare_attack / np.count_nonzero(probabilities)] = 0
        probabilities /= probabilities.sum()
        used = np.flatnonzero(probabilities.any(axis=1))
        self._frames = [game.frames[w] for w in used]
        self._sets = [market.attacks.sets[w, probabilities[w] > 0] for w in used]
        self._probabilities = [row[row > 0] for row in probabilities[used]]
        shares = [market.shares[w, AVERAGE, : len(game.frames[w])] + np.float64(1e-12) for w in used]
        totals = np.bincount(np.concatenate(self._frames), np.concatenate(shares))
        self._prices = [
            (market.cost / PRICE_UNIT * share / totals[frame]).astype(np.int64)
            for frame, share in zip(self._frames, shares, strict=True)
        ]
        self._cost = int(np.bincount(np.concatenate(self._frames), np.concatenate(self._prices)).max())
        self._value: float | None = None
        self.work = self.sets = 0

    def steps(self) -> Iterator[float]:
        """Search the windows in turn, with a pause after each slice of work."""
        value = -self._traps * self._cost * PRICE_UNIT
        for frame, sets, probabilities, prices in zip(
            self._frames, self._sets, self._probabilities, self._prices, strict=True
        ):
            held = unpacked(sets)[:, : len(frame)]
            weights = probabilities * (held @ self._clusters.lengths[frame])
            unit, padding = max(weights.sum(), PRICE_UNIT) / _WINDOW_WEIGHT, -len(weights) % WORD
            # Rounding favours the traps: weights go up, and prices down.
            stakes = Stakes(
                packed(np.pad(held.T, ((0, 0), (0, padding)))),
                np.pad(weights / unit + 1, (0, padding)).astype(np.int32),
                np.minimum(prices * PRICE_UNIT / unit, 2 * _WINDOW_WEIGHT).astype(np.int64),
            )
            search = Exhaustion(stakes, self._traps)
            yield 3e5
            while not search.done:
                visited, work = search.advance(WINDOWS.work_per_call)
                self.work, self.sets = self.work + work, self.sets + visited
                yield work
            value += weights.sum() - search.best * unit
        self._value = value

    def bound(self) -> Bound[Attacker]:
        assert self._value is not None
        terms = len(self._clusters.owner) + sum(map(len, self._sets)) + 1000
        value, clusters = float(self._value) - rounding_margin(terms), len(self._clusters)
        if len(self._frames) == 1 and not self._cost:
            return Bound(value, self._attacker, f"unions of {clusters} clusters against the best placement")
        argument = f"{counted(len(self._frames), 'priced window')} on {clusters:,} clusters"
        return Bound(value, self._attacker, argument, hints=self._hints)

    def _order(self) -> np.ndarray:
        """The attacks of all windows, likeliest first."""
        return np.argsort(-np.concatenate(self._probabilities), kind="stable")

    def _attacker(self) -> Attacker:
        attacks = [
            self._clusters.attack(frame[row[: len(frame)]])
            for frame, sets in zip(self._frames, self._sets, strict=True)
            for row in unpacked(sets)
        ]
        order = self._order()
        return Attacker(
            tuple(attacks[index] for index in order),
            tuple(np.concatenate(self._probabilities)[order].tolist()),
        )

    def _hints(self) -> dict[str, Any]:
        numbers = np.split(np.argsort(self._order()), np.cumsum([len(sets) for sets in self._sets])[:-1])
        windows = [
            {"attacks": sorted(attacks.tolist()), "sites": frame.tolist(), "prices": prices.tolist()}
            for attacks, frame, prices in zip(numbers, self._frames, self._prices, strict=True)
        ]
        return {"windows": {"cost": self._cost, "sites": self._clusters.sites(), "windows": windows}}
