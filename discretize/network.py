"""A network as the user gave it: named nodes and arcs with lengths."""

import math
import numbers
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from discretize.disjoint_sets import DisjointSets
from discretize.errors import InputError
from discretize.numbers import exact

Node = str | int
Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Position = tuple[float, float]


@dataclass(frozen=True, repr=False)
class Network:
    """A multigraph whose arcs are intervals.

    Build one with `from_arcs`, or with `lpgame.read_network`. Nodes joined by arcs of length zero are one
    point of the game. A network may be disconnected; the solver refuses such a one.

    Parameters
    ----------
    nodes : tuple of str or int
        The names of the nodes.
    tails, heads : tuple of int
        Arc i runs from ``nodes[tails[i]]`` to ``nodes[heads[i]]``. Direction only fixes where shares start.
    lengths : tuple of float
        The length of each arc: finite, not negative, and not all zero.
    name : str
        What summaries and pictures call the network.
    unit : str, optional
        The unit of the lengths, such as "m".
    arc_names : tuple, optional
        A name or None for each arc.
    coordinates : tuple, optional
        An (x, y) or None for each node.
    geometry : tuple, optional
        A line from tail to head, or None, for each arc.
    crs : str, optional
        The system of all positions: "EPSG:4326" for longitude and latitude, None for a plain drawing.
    notices : tuple of str
        What reading the network assumed or dropped.

    Raises
    ------
    InputError
        If there is no arc, or the lengths are unusable.

    Notes
    -----
    This is the network Q of Lidbetter and Lin, Section 3. Payoffs are on the scale of total length 1.
    """

    nodes: tuple[Node, ...]
    tails: tuple[int, ...]
    heads: tuple[int, ...]
    lengths: tuple[float, ...]
    name: str = "network"
    unit: str | None = None
    arc_names: tuple[str | None, ...] | None = None
    coordinates: tuple[Position | None, ...] | None = None
    geometry: tuple[tuple[Position, ...] | None, ...] | None = None
    crs: str | None = None
    notices: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not self.lengths:
            raise InputError("the network has no arcs")
        for arc, length in enumerate(self.lengths):
            if not 0 <= length < math.inf:
                fault = "a negative length" if length < 0 else "a length that is not finite"
                raise InputError(f"{self.describe_arc(arc)} has {fault}: {length}")
        if not any(self.lengths):
            raise InputError("every arc has length zero")
        if math.isinf(sum(self.lengths)):
            raise InputError("the total length overflows; give the lengths in a larger unit")

    @classmethod
    def from_arcs(
        cls,
        arcs: Iterable[Sequence[Any]],
        *,
        coordinates: dict[Any, Position] | None = None,
        **details: Any,
    ) -> "Network":
        """Build a network from (tail, head, length) triples.

        Parameters
        ----------
        arcs : iterable of (node, node, length)
            Whole numbers and text stay as node names, and any other name becomes text. A length is a number,
            or text such as "1/3".
        coordinates : dict, optional
            The (x, y) of any of the nodes.
        **details
            The other fields, such as `name` and `unit`.

        Returns
        -------
        Network
            The arcs in the order given, and the nodes in order of appearance.

        Raises
        ------
        InputError
            If an arc is malformed, or two nodes would get the same name.

        Examples
        --------
        >>> Network.from_arcs([("a", "b", 1), ("b", "c", 3)], name="path")
        Network('path', 2 arcs, total length 4)
        """
        index: dict[Hashable, int] = {}
        tails, heads, lengths = [], [], []
        for number, arc in enumerate(arcs):
            try:
                tail, head, length = () if isinstance(arc, str) else arc
                tails.append(index.setdefault(tail, len(index)))
                heads.append(index.setdefault(head, len(index)))
            except (TypeError, ValueError):
                raise InputError(f"arc {number} must be (node, node, length), not {arc!r}") from None
            lengths.append(_as_length(length, number, tail, head))
        nodes = tuple(map(_as_name, index))
        if len(set(nodes)) < len(nodes):
            twice = next(name for name in nodes if nodes.count(name) > 1)
            raise InputError(f"two different nodes are both written {twice!r}; rename one")
        places = tuple(coordinates.get(node) for node in index) if coordinates else None
        return cls(nodes, tuple(tails), tuple(heads), tuple(lengths), coordinates=places, **details)

    def __repr__(self) -> str:
        return f"Network({self.name!r}, {self.arc_count} arcs, total length {self.total_length:g})"

    @property
    def arc_count(self) -> int:
        """The number of arcs."""
        return len(self.lengths)

    @cached_property
    def arcs(self) -> tuple[tuple[Node, Node, float], ...]:
        """Each arc as (tail, head, length)."""
        names = self.nodes
        return tuple(
            (names[u], names[v], x) for u, v, x in zip(self.tails, self.heads, self.lengths, strict=True)
        )

    @cached_property
    def total_length(self) -> float:
        """The sum of the lengths, in the network's unit."""
        return math.fsum(self.lengths)

    @cached_property
    def shares(self) -> tuple[float, ...]:
        """The lengths on the scale of total length 1. A positive length never underflows to zero."""
        total = self.total_length
        return tuple(max(length / total, 1e-290) if length else 0.0 for length in self.lengths)

    @cached_property
    def integer_lengths(self) -> tuple[int, ...]:
        """Whole numbers exactly proportional to the lengths."""
        read = {length: exact(length) for length in set(self.lengths)}
        scale = math.lcm(*{value.denominator for value in read.values()})
        whole = {length: x.numerator * (scale // x.denominator) for length, x in read.items()}
        return tuple(whole[length] for length in self.lengths)

    @cached_property
    def node_index(self) -> dict[Node, int]:
        """For each node's name, its index in `nodes`."""
        return {name: index for index, name in enumerate(self.nodes)}

    @cached_property
    def point_of(self) -> tuple[int, ...]:
        """For each node, the index of the node that stands for it once arcs of length zero are contracted."""
        return self._merged(arc for arc, length in enumerate(self.lengths) if not length)

    @cached_property
    def arc_ends(self) -> dict[int, tuple[int, int]]:
        """The contracted network: each arc of positive length with the points at its tail and head."""
        point = self.point_of
        return {
            arc: (point[self.tails[arc]], point[self.heads[arc]])
            for arc, length in enumerate(self.lengths)
            if length
        }

    @cached_property
    def contracted_arcs(self) -> dict[int, list[int]]:
        """The arcs of length zero at each point that has any."""
        arcs: dict[int, list[int]] = {}
        for arc, length in enumerate(self.lengths):
            if not length:
                arcs.setdefault(self.point_of[self.tails[arc]], []).append(arc)
        return arcs

    @cached_property
    def components(self) -> tuple[tuple[int, ...], ...]:
        """The arcs of each connected component, longest component first."""
        leader = self._merged(range(self.arc_count))
        groups: dict[int, list[int]] = {}
        for arc, tail in enumerate(self.tails):
            groups.setdefault(leader[tail], []).append(arc)
        return tuple(sorted(map(tuple, groups.values()), key=lambda arcs: -self.length_of(arcs)))

    def length_of(self, arcs: Iterable[int]) -> float:
        """The total length of some arcs.

        Parameters
        ----------
        arcs : iterable of int
            Their numbers.

        Returns
        -------
        float
            The sum, in the network's unit.

        Examples
        --------
        >>> path = Network.from_arcs([("a", "b", 1), ("b", "c", 3)])
        >>> path.length_of([0, 1])
        4.0
        """
        return math.fsum(self.lengths[arc] for arc in arcs)

    def describe_arc(self, arc: int) -> str:
        """An arc as messages name it.

        Parameters
        ----------
        arc : int
            Its number.

        Returns
        -------
        str
            The number and both nodes.

        Examples
        --------
        >>> Network.from_arcs([("a", "b", 1)]).describe_arc(0)
        'arc 0 (a - b)'
        """
        return f"arc {arc} ({self.nodes[self.tails[arc]]} - {self.nodes[self.heads[arc]]})"

    def require_connected(self) -> None:
        """Refuse a network that is in several pieces.

        Raises
        ------
        InputError
            If there are several components. The message lists the longest.

        Examples
        --------
        >>> Network.from_arcs([("a", "b", 1), ("b", "c", 3)]).require_connected()
        """
        if len(self.components) == 1:
            return
        sizes = [
            f"{len(arcs)} arc{'s' * (len(arcs) != 1)} of length {self.length_of(arcs):.6g}"
            f" at node {self.nodes[self.tails[arcs[0]]]}"
            for arcs in self.components[:5]
        ]
        more = "; ..." if len(self.components) > len(sizes) else ""
        raise InputError(
            f"the network is disconnected: it has {len(self.components)} components"
            f" ({'; '.join(sizes)}{more}). Join them, or keep the longest with --largest-component"
        )

    def _merged(self, arcs: Iterable[int]) -> tuple[int, ...]:
        sets = DisjointSets()
        for arc in arcs:
            sets.join(self.tails[arc], self.heads[arc])
        return tuple(map(sets.leader, range(len(self.nodes))))


def _as_name(node: Hashable) -> Node:
    if isinstance(node, numbers.Integral) and not isinstance(node, bool):
        return int(node)
    return str(node)


def _as_length(length: Any, number: int, tail: Any, head: Any) -> float:
    try:
        if isinstance(length, bool):
            raise TypeError
        return float(Fraction(length) if isinstance(length, str) and "/" in length else length)
    except (TypeError, ValueError, ArithmeticError):
        fault = "has no length" if length is None else f"has a length that is not a number: {length!r}"
        raise InputError(f"arc {number} ({tail} - {head}) {fault}") from None
