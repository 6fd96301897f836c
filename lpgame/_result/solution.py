"""The result of a solve, as plain data."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from discretize.attacks import Attacker
from discretize.network import Network
from discretize.placements import Defender
from lpgame._result.exact import Exact
from lpgame._result.settings import Settings
from validation.known import Check


@dataclass(frozen=True)
class Estimate:
    """A defender that seems better than the proven one. It bounds nothing.

    Attributes
    ----------
    value : float
        The payoff of the best attack that a search found against it. A better attack may exist.
    defender : Defender
        The strategy, which `plot` and `sample` never use.
    """

    value: float
    defender: Defender


@dataclass(frozen=True, repr=False)
class SolutionData:
    """What the views and the file need of a `Solution`, whose docstring explains the fields."""

    network: Network
    traps: int
    lower: float
    upper: float
    status: str
    attacker: Attacker
    defender: Defender
    settings: Settings
    lower_argument: str = ""
    upper_argument: str = ""
    exact_lower: Fraction | None = None
    estimate: Estimate | None = None
    checks: tuple[Check, ...] = ()
    cells: int = 0
    notices: tuple[str, ...] = ()
    versions: dict[str, str] = field(default_factory=dict, compare=False)
    seconds: float = field(default=0.0, compare=False)
    hints: dict[str, Any] = field(default_factory=dict, hash=False)
    best_attack_found: float | None = None
    exact: Exact | None = None

    @property
    def gap(self) -> float:
        """The width of the interval, as `upper` / `lower` - 1."""
        return self.upper / self.lower - 1

    @property
    def total_length(self) -> float:
        """The network's length. A bound times this is a length in the network's unit."""
        return self.network.total_length
