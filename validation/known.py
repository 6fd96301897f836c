"""What the paper says of a given network, and whether an interval agrees with it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction

from discretize.attacks import Attacker
from discretize.network import Network
from discretize.numbers import round_down, round_up
from discretize.placements import Defender
from discretize.splits import best_split


@dataclass(frozen=True)
class KnownResult:
    """A result that applies to a network: `lower` <= V <= `upper`, where a side that it leaves open is None.

    `attacker` and `defender` build the strategies that guarantee them on the network, where there are any.
    """

    name: str
    lower: Fraction | None = None
    upper: Fraction | None = None
    attacker: Callable[[], Attacker] | None = None
    defender: Callable[[], Defender] | None = None


@dataclass(frozen=True)
class Check:
    """One result of the paper, rounded outwards, and whether the solver's interval is consistent with it."""

    name: str
    lower: float | None
    upper: float | None
    passed: bool


def known_results(network: Network, traps: int, seed: int = 0) -> list[KnownResult]:
    """Every result that applies to a connected network with this many traps."""
    uniform = Fraction(traps**traps, (traps + 1) ** (traps + 1))
    results = [
        KnownResult("uniform traps (Theorem 1)", upper=uniform, defender=lambda: Defender.uniform(traps))
    ]
    if traps == 1:
        split = best_split(network, seed)
        results.append(KnownResult("connected split", split.guarantee, attacker=lambda: split.attacker))
    return results


def cross_check(results: Iterable[KnownResult], lower: float, upper: float) -> tuple[Check, ...]:
    """Compare an interval with each result, exactly."""
    return tuple(
        Check(
            result.name,
            None if result.lower is None else round_down(result.lower),
            None if result.upper is None else round_up(result.upper),
            (result.lower is None or result.lower <= upper)
            and (result.upper is None or lower <= result.upper),
        )
        for result in results
    )
