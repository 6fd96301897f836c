"""An exact value with the strategies that prove it, and its member of a solution file."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from discretize.exact_strategies import (
    ExactAttack,
    ExactDefender,
    exact_attacker_record,
    exact_defender_record,
    fraction_field,
    read_exact_attacker,
    read_exact_defender,
)
from discretize.network import Network
from validation.checker.exact.legality import check_exact_strategies


@dataclass(frozen=True, repr=False)
class Exact:
    """The value of the game as a fraction, with an optimal strategy in fractions for each player.

    Attributes
    ----------
    value : Fraction
        V, on the scale of total length 1. The attacker earns at least this wherever the traps are, and
        the defender concedes at most this to any attack.
    attacker : tuple of ExactAttack
        Each has a `probability`, whole `arcs`, open `parts` (arc, start, end) and `nodes`. Positions are
        shares of an arc's length, counted from its tail.
    defender : ExactDefender
        The trap's distribution is the sum of `atoms` (node, mass), `pieces` (arc, start, end, density) and
        the density `uniform` everywhere. A uniform trap has density 1. With several traps `spaced` is true:
        they are equally spaced along a line or circle, under a uniform shift.

    Notes
    -----
    The paper gives the value in Theorems 2, 6, 12, 14 and 15, Lemma 4 and Corollaries 3 and 13. Any other
    value has been proven by the checker.
    """

    value: Fraction
    attacker: tuple[ExactAttack, ...]
    defender: ExactDefender

    def __repr__(self) -> str:
        return f"Exact(value={self.value})"


def exact_record(exact: Exact | None) -> dict[str, Any] | None:
    if exact is None:
        return None
    return {
        "value": str(exact.value),
        "attacker": exact_attacker_record(exact.attacker),
        "defender": exact_defender_record(exact.defender),
    }


def read_exact_record(record: Any, network: Network, traps: int) -> Exact | None:
    """Read the member `exact`. Its strategies are checked to be legal; `verify` checks its value."""
    if record is None:
        return None
    value = fraction_field(record, "value", "'exact'")
    attacks, defender = read_exact_attacker(record), read_exact_defender(record)
    check_exact_strategies(network, traps, attacks, defender)
    return Exact(value, attacks, defender)
