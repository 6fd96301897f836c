"""Phrases and orders that the views share."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TypeVar

from discretize.network import Network
from discretize.numbers import round_down, round_up
from lpgame._base.text import counted, shown_lower, shown_upper

T = TypeVar("T")
_DIGITS = 7


def unit_suffix(network: Network) -> str:
    return f" {network.unit}" if network.unit else ""


def network_size(network: Network) -> str:
    length = f"{network.total_length:.10g}{unit_suffix(network)}"
    return f"{counted(network.arc_count, 'arc')}, total length {length}"


def likeliest_first(probabilities: Sequence[float], choices: Sequence[T]) -> list[tuple[float, T]]:
    return sorted(zip(probabilities, choices, strict=True), key=lambda pair: -pair[0])


def shown_interval(lower: float, upper: float) -> str:
    """Rounded outwards, and as one number where both ends read alike."""
    low, high = shown_lower(lower, _DIGITS), shown_upper(upper, _DIGITS)
    return low if low == high else f"{low} to {high}"


def expected_take(network: Network, lower: float, upper: float) -> str:
    """An interval of payoffs, in the network's unit."""
    total = Fraction(network.total_length)
    lengths = shown_interval(round_down(Fraction(lower) * total), round_up(Fraction(upper) * total))
    unit = network.unit or "in the network's unit"
    return f"the attacker's expected take is {lengths} {unit}"


def first_few(words: Sequence[object], most: int) -> str:
    """Such as "a, b and 3 more"."""
    more = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(map(str, words[:most])) + more


def place_on_arc(network: Network, arc: int, shares: Sequence[float], digits: int) -> str:
    """A point or a stretch, such as "arc 3 (a - b), 0 to 2.5 m from a"."""
    tail, _, length = network.arcs[arc]
    reach = " to ".join(f"{share * length:.{digits}g}" for share in shares)
    return f"{network.describe_arc(arc)}, {reach}{unit_suffix(network)} from {tail}"
