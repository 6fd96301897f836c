"""What a search for a best response returns."""

from dataclasses import dataclass

from discretize.attacks import Attack
from discretize.placements import Point


@dataclass(frozen=True)
class AttackResponse:
    """The best attack found against a defender, its `payoff`, and a proven `upper` on every attack's."""

    attack: Attack
    payoff: float
    upper: float


@dataclass(frozen=True)
class PlacementResponse:
    """The best traps found against an attacker, its `payoff` then, and a proven `lower` for any traps."""

    traps: tuple[Point, ...]
    payoff: float
    lower: float
