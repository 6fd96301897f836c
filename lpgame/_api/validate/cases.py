"""The networks on which each result is tested."""

import random
from collections.abc import Iterator
from typing import Any

from discretize.network import Network
from lpgame._networks.builtins import builtin

_ARCS: dict[str, list[tuple[Any, Any, float]]] = {
    "line of 4 arcs": [(1, 0, 0.3), (1, 2, 0), (2, 3, 1.1), (4, 3, 0.7)],
    "circle of 3 arcs": [(0, 1, 3), (2, 1, 4), (2, 0, 6)],
    "star of 3 paths": [(1, 0, 1), (1, 2, 4), (0, 3, 0), (4, 3, 4), (3, 5, 0.5), (6, 5, 2.5)],
    "4 unlike branches": [(0, 0, 3), (0, 1, 3), (0, 2, 1), (2, 3, 1), (2, 4, 1), (0, 5, 1), (5, 5, 2)],
    "loop and 2 arcs": [(0, 0, 4), (0, 1, 4), (0, 2, 3)],
}


def _equal(family: str, *counts: int) -> list[tuple[str, int]]:
    return [(f"{family}:{','.join('1' * count)}", 1) for count in counts]


def _one_trap(*names: str) -> list[tuple[str, int]]:
    return [(name, 1) for name in names]


_UNEVEN = ("star:3,3,2,2", "star:5,4,3,2,1", "star:9,8,8,1,1,1", "tree 1", "tree 2", "loop and 2 arcs")

# A result's name, then (network, traps). The first case of each is the one that a quick run tests.
NETWORK_CASES = {
    "uniform traps (Theorem 1)": [("line", 2), ("circle", 3)],
    "circle (Theorem 2)": [*(("circle", k) for k in (1, 2, 3, 4)), ("circle of 3 arcs", 2)],
    "line (Corollary 3)": [*(("line", k) for k in (2, 1, 3, 4)), ("line of 4 arcs", 2)],
    "uniform trap (Lemma 4)": _one_trap("figure3", "figure4", "star:3,3,2,2"),
    "two halves (Lemma 4)": _one_trap("figure3", "figure4:1,2,2", "star:5,2,1", "star:3,2,1", "flower:1,1"),
    "uneven split (after Lemma 4)": _one_trap("figure4", "figure4:4,0.5,0.5"),
    "2-connected (Theorem 6)": _one_trap("theta:1,2,4", "theta:1,1,1,1,1", "complete:4", "grid:2,4"),
    "centroid strategy (Lemma 8)": _one_trap(*_UNEVEN, "flower:1,1,1"),
    "boxes (equation 2)": _one_trap(*_UNEVEN[:4]),
    "partition strategy (Theorem 9)": _one_trap(*_UNEVEN),
    "ratio 27/25 (Corollary 11)": [*_one_trap(*_UNEVEN[:4]), *_equal("star", 6)],
    "symmetric star (Theorem 12)": _equal("star", 4, 6, 8, 10, 12),
    "equal branches (Corollary 13)": [*_equal("flower", 4, 6), ("4 unlike branches", 1)],
    "symmetric star (Theorem 14)": _equal("star", 3, 5, 7, 9, 11),
    "star of three arcs (Theorem 15)": _one_trap(
        "star:4,3,2", "star:1,1,1", "star:5,5,1", "star:49,26,25", "star:10,7,7", "star of 3 paths"
    ),
    "a trap at the centroid (after Lemma 8)": [("star:1,1,1,1,1,1", 2)],
    "partition strategy (after Theorem 9)": [("star:1,1,1,1,1,1", 2), ("star:1,1,1", 2)],
}
# Networks with a centroid of radius below 1/2, on which the families of attackers are scored in full.
CENTROID_CASES = _UNEVEN[:4]
# (traps, parts)
EUCLIDEAN_CASES = ((2, 6), (1, 2), (1, 7), (2, 10), (2, 12), (3, 9), (5, 60), (10, 500))


def network_named(name: str) -> Network:
    if name in _ARCS:
        return Network.from_arcs(_ARCS[name], name=name)
    if name.startswith("tree "):
        return Network.from_arcs(_random_tree(int(name.removeprefix("tree "))), name=name)
    return builtin(name)


def _random_tree(seed: int) -> Iterator[tuple[int, int, int]]:
    """Four branches of three arcs. Their lengths are near enough for node 0 to be the centroid."""
    rng = random.Random(seed)
    for first in (1, 4, 7, 10):
        for node in range(first, first + 3):
            yield 0 if node == first else rng.randrange(first, node), node, rng.randint(3, 8)
