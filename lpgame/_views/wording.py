"""Phrases and orders that the views share."""

from collections.abc import Sequence
from typing import TypeVar

from discretize.network import Network
from lpgame._base.text import counted

T = TypeVar("T")


def unit_suffix(network: Network) -> str:
    return f" {network.unit}" if network.unit else ""


def network_size(network: Network) -> str:
    length = f"{network.total_length:.10g}{unit_suffix(network)}"
    return f"{counted(network.arc_count, 'arc')}, total length {length}"


def likeliest_first(probabilities: Sequence[float], choices: Sequence[T]) -> list[tuple[float, T]]:
    return sorted(zip(probabilities, choices, strict=True), key=lambda pair: -pair[0])


def first_few(words: Sequence[object], most: int) -> str:
    """Such as "a, b and 3 more"."""
    more = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(map(str, words[:most])) + more


def place_on_arc(network: Network, arc: int, shares: Sequence[float], digits: int) -> str:
    """A point or a stretch, such as "arc 3 (a - b), 0 to 2.5 m from a"."""
    tail, _, length = network.arcs[arc]
    reach = " to ".join(f"{share * length:.{digits}g}" for share in shares)
    return f"{network.describe_arc(arc)}, {reach}{unit_suffix(network)} from {tail}"
