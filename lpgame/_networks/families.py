"""Seeded random networks. A name such as `random-tree:12,7` means the same network in every release."""

import random
import re
from collections.abc import Callable
from itertools import pairwise

from discretize.errors import InputError
from discretize.network import Network

_LONGEST_ARC = 1000
_LONGEST_CYCLE = 5
_MOST_ARCS = 2_000_000


class _Draws:
    """Uses only `Random.random`, the one method whose sequence Python promises to keep."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._source = random.Random(name)

    def below(self, count: int) -> int:
        return int(self._source.random() * count)

    def network(self, ends: list[tuple[int, int]]) -> Network:
        return Network.from_arcs([(u, v, 1 + self.below(_LONGEST_ARC)) for u, v in ends], name=self._name)


def random_tree(arcs: int, seed: int) -> Network:
    """A tree in which each new node hangs from a uniformly chosen earlier one."""
    draws = _Draws(f"random-tree:{arcs},{seed}")
    return draws.network(_tree(draws, arcs + 1))


def random_cactus(arcs: int, seed: int) -> Network:
    """Pendant arcs and cycles of 1 to 5 arcs, equally likely, each hung from a uniformly chosen node."""
    draws = _Draws(f"random-cactus:{arcs},{seed}")
    ends: list[tuple[int, int]] = []
    nodes = 1
    while len(ends) < arcs:
        root = draws.below(nodes)
        if draws.below(2):
            walk = [root, nodes]
            nodes += 1
        else:
            added = draws.below(min(_LONGEST_CYCLE, arcs - len(ends)))
            walk = [root, *range(nodes, nodes + added), root]
            nodes += added
        ends += pairwise(walk)
    return draws.network(ends)


def random_network(arcs: int, seed: int) -> Network:
    """A random tree with extra arcs, from one to a third of all, between uniformly chosen nodes."""
    draws = _Draws(f"random-network:{arcs},{seed}")
    extra = 1 + draws.below(max(1, arcs // 3))
    nodes = arcs - extra + 1
    return draws.network(
        _tree(draws, nodes) + [(draws.below(nodes), draws.below(nodes)) for _ in range(extra)]
    )


def _tree(draws: _Draws, nodes: int) -> list[tuple[int, int]]:
    return [(draws.below(node), node) for node in range(1, nodes)]


FAMILIES: dict[str, Callable[[int, int], Network]] = {
    "random-tree": random_tree,
    "random-cactus": random_cactus,
    "random-network": random_network,
}


def is_random(text: str) -> bool:
    return text.partition(":")[0].strip().lower() in FAMILIES


def random_member(text: str) -> Network:
    """The network that `FAMILY:ARCS,SEED` names."""
    family, _, listed = text.partition(":")
    numbers = re.fullmatch(r"\s*(\d{1,18})\s*,\s*(\d{1,18})\s*", listed)
    if not numbers or not 1 <= int(numbers[1]) <= _MOST_ARCS:
        raise InputError(f"give the number of arcs (1 to {_MOST_ARCS:,}) and a seed, as in {family}:12,7")
    return FAMILIES[family.strip().lower()](int(numbers[1]), int(numbers[2]))
