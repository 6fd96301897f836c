"""A choice of ever lower targets for the search over boxes, whose cost climbs steeply as they fall."""

import math

from lpgame._solvers.several_traps.upper.tuning import UPPER


class Ladder:
    """`reached` is the lowest target proved so far, and `cost` the work that the next should be allowed."""

    def __init__(self, start: float) -> None:
        self.reached = start
        self.cost = 0.0
        self._ratio = UPPER.boldest
        self._last_work = math.inf

    def target(self, payoff: float) -> float:
        """A step from `reached` towards the best payoff known."""
        return payoff + self._ratio * (self.reached - payoff)

    def proved(self, upper: float, work: int) -> None:
        """Size the next step so that it takes about `UPPER.growth` times the work of this one."""
        growth = max(work / self._last_work, 1.2)
        ratio = self._ratio ** min(2, math.log(UPPER.growth, growth))
        self._ratio = min(UPPER.most_timid, max(UPPER.boldest, ratio))
        self.reached, self.cost = min(self.reached, upper), 1.5 * UPPER.growth * work
        self._last_work = work + 1

    def failed(self, work: int) -> None:
        self._ratio = min(UPPER.most_timid, math.sqrt(self._ratio))
        self.cost = 1.5 * work
