"""Circuits: recipes for every connected attack, as choices between and unions of smaller families."""

from collections.abc import Iterable
from typing import NamedTuple

# A leaf's operand is an element. FROM_START and FROM_END take any share of a cell, from that end.
NOTHING, WHOLE, FROM_START, FROM_END, BOTH, EITHER = range(6)
EMPTY = 0


class Gates:
    """A growing list of gates, each after its operands. Gate `EMPTY` is the empty attack."""

    def __init__(self) -> None:
        self.rows: list[tuple[int, int, int]] = [(NOTHING, 0, 0)]

    def add(self, kind: int, left: int, right: int = 0) -> int:
        self.rows.append((kind, left, right))
        return len(self.rows) - 1

    def both(self, left: int, right: int) -> int:
        """A member of each family; they must share no element."""
        return self.add(BOTH, left, right) if left != EMPTY and right != EMPTY else left + right

    def either(self, first: int, *others: int) -> int:
        for other in others:
            first = self.add(EITHER, first, other)
        return first


class ChainGates(NamedTuple):
    """The ways to take a run of cells. `ends` is a prefix with a suffix; `inner` is any one interval."""

    whole: int
    prefix: int
    suffix: int
    ends: int
    inner: int


def chain_gates(gates: Gates, cells: Iterable[int]) -> ChainGates:
    """Add the gates of a chain, by joining neighbouring runs of cells in a balanced tree."""
    runs = []
    for cell in cells:
        prefix = gates.add(FROM_START, cell)
        runs.append(ChainGates(gates.add(WHOLE, cell), prefix, gates.add(FROM_END, cell), prefix, prefix))
    while len(runs) > 1:
        joined = [_joined(gates, a, b) for a, b in zip(runs[::2], runs[1::2], strict=False)]
        runs = joined + runs[2 * len(joined) :]
    return runs[0] if runs else ChainGates(EMPTY, EMPTY, EMPTY, EMPTY, EMPTY)


def bag_gates(gates: Gates, cells: Iterable[int]) -> ChainGates:
    """Add the gates of a bag, from which any share of any cells may be taken."""
    subsets = [gates.add(FROM_START, cell) for cell in cells]
    while len(subsets) > 1:
        joined = [gates.both(a, b) for a, b in zip(subsets[::2], subsets[1::2], strict=False)]
        subsets = joined + subsets[2 * len(joined) :]
    return ChainGates(*subsets * len(ChainGates._fields))


def _joined(gates: Gates, a: ChainGates, b: ChainGates) -> ChainGates:
    both, either = gates.both, gates.either
    return ChainGates(
        both(a.whole, b.whole),
        either(a.prefix, both(a.whole, b.prefix)),
        either(b.suffix, both(a.suffix, b.whole)),
        either(both(a.prefix, b.suffix), both(a.ends, b.whole), both(a.whole, b.ends)),
        either(a.inner, b.inner, both(a.suffix, b.prefix)),
    )
