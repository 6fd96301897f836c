"""The score of a user's own strategy, as plain data."""

from dataclasses import dataclass
from typing import Any

from lpgame._result.solution import SolutionData


@dataclass(frozen=True, repr=False)
class ScoreData:
    """Intervals for a strategy's worst case and its regret, and the solution that it is compared with."""

    lower: float
    upper: float
    regret_lower: float
    regret_upper: float
    solution: SolutionData

    def __repr__(self) -> str:
        regret = f"regret_lower={self.regret_lower!r}, regret_upper={self.regret_upper!r}"
        return f"{type(self).__name__}(lower={self.lower!r}, upper={self.upper!r}, {regret})"

    def _figures(self, player: str) -> dict[str, Any]:
        return {
            "player": player,
            "traps": self.solution.traps,
            "total_length": self.solution.total_length,
            "lower": self.lower,
            "upper": self.upper,
            "value_lower": self.solution.lower,
            "value_upper": self.solution.upper,
            "regret_lower": self.regret_lower,
            "regret_upper": self.regret_upper,
        }
