"""`info`: what a network is, and what the paper says of it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from typing import Any

from discretize import records
from discretize.blocks import find_blocks
from discretize.network import Network
from discretize.numbers import round_down, round_up
from discretize.placements import AtNode
from discretize.splits import Split, best_split
from lpgame._base.fractions import short_fraction, shown_claim, shown_exact
from lpgame._base.text import counted, printable
from lpgame._networks.reading import read_network
from lpgame._result.settings import checked_settings
from lpgame._views.wording import first_few, unit_suffix
from validation.known import KnownResult, known_results
from validation.paper import shapes
from validation.paper.centroids import Centroid, centroid

_LISTED = 6
_HALVES = {
    "found": "found, so with one trap the value is 1/4",
    "impossible": "none exist, because the centroid's radius is below 1/2",
    "not_found": "the search found none, which does not prove that there are none",
}


@dataclass(frozen=True, repr=False)
class NetworkInfo:
    """A network's size and structure, with the paper's results for it.

    The counts below are taken after contracting arcs of length zero. A disconnected network has no
    centroid, halves, split or results.

    Attributes
    ----------
    network : Network
        The network as it was read.
    traps : int
        The number of traps that the results are for.
    junctions, leaves : int
        The points where three or more arcs meet, and where one ends.
    cycles : int
        The number of independent cycles.
    blocks, bridges, cut_nodes : int
        The 2-connected blocks, among which bridges and loops count; the bridges; and the points between
        blocks.
    shape : str
        "line", "star", "tree", "circle", "2-connected", "general" or "disconnected".
    centroid : Centroid or None
        The point whose removal leaves no component longer than half (Lemma 7), if there is one.
    halves : str or None
        Whether two connected halves (Lemma 4) were "found", are "impossible", or were "not_found".
    split : Split or None
        The most even split found.
    results : tuple of KnownResult
        Each result of the paper that applies.
    """

    network: Network
    traps: int
    junctions: int
    leaves: int
    cycles: int
    blocks: int
    bridges: int
    cut_nodes: int
    shape: str
    centroid: Centroid | None = None
    halves: str | None = None
    split: Split | None = None
    results: tuple[KnownResult, ...] = ()

    @property
    def arcs(self) -> int:
        """The number of arcs, as read."""
        return self.network.arc_count

    @property
    def nodes(self) -> int:
        """The number of nodes, as read."""
        return len(self.network.nodes)

    @property
    def total_length(self) -> float:
        """The sum of the arcs' lengths, in the network's unit."""
        return self.network.total_length

    @property
    def components(self) -> int:
        """The number of connected components."""
        return len(self.network.components)

    @property
    def lower(self) -> Fraction | None:
        """The best of the results' lower bounds."""
        return max((result.lower for result in self.results if result.lower is not None), default=None)

    @property
    def upper(self) -> Fraction | None:
        """The best of the results' upper bounds."""
        return min((result.upper for result in self.results if result.upper is not None), default=None)

    def __repr__(self) -> str:
        return f"NetworkInfo({self.network.name!r}, arcs={self.arcs}, shape={self.shape!r})"

    def __str__(self) -> str:
        return "\n".join(map(printable, chain(_size_lines(self), _theory_lines(self))))

    def to_dict(self) -> dict[str, Any]:
        """The JSON value that `lpgame info --json` prints.

        Returns
        -------
        dict
            Plain JSON.
        """
        network = self.network
        counts = "arcs nodes total_length components junctions leaves cycles blocks bridges cut_nodes"
        return {
            "name": network.name,
            **{name: getattr(self, name) for name in counts.split()},
            "unit": network.unit,
            "zero_length_arcs": network.arc_count - len(network.arc_ends),
            "component_lengths": [network.length_of(arcs) for arcs in network.components],
            "shape": self.shape,
            "centroid": self.centroid and _centroid_record(self.centroid),
            "halves": self.halves,
            "split": self.split and _split_record(self.split),
            "traps": self.traps,
            "results": [{"name": x.name, **_bounds_record(x.lower, x.upper)} for x in self.results],
            **_bounds_record(self.lower, self.upper),
            "notices": list(network.notices),
        }


def info(network: Any, traps: int = 1, *, seed: int = 0) -> NetworkInfo:
    """Describe a network, connected or not, and bound its value by the paper's results alone.

    Parameters
    ----------
    network : Network, str, path-like, graph or arcs
        Anything that `read_network` takes.
    traps : int, default 1
        The defender's number of traps.
    seed : int, default 0
        Varies the search for halves.

    Returns
    -------
    NetworkInfo
        The counts, the centroid, the most even split found, and the results that apply.

    Notes
    -----
    Halves are from Lemma 4 of the paper, and the centroid from Lemma 7. Each result names its own source.

    Examples
    --------
    >>> import lpgame
    >>> found = lpgame.info("star:1,1,1")
    >>> found.shape, found.halves, str(found.upper)
    ('star', 'impossible', '2/9')
    """
    settings = checked_settings(traps, seed=seed)
    network = read_network(network)
    counts = _counts(network)
    if len(network.components) > 1:
        return NetworkInfo(network, settings.traps, shape="disconnected", **counts)
    centre, split = centroid(network), best_split(network, settings.seed)
    return NetworkInfo(
        network,
        settings.traps,
        shape=_shape(network),
        centroid=centre,
        halves="found" if 2 * split.share == 1 else "impossible" if centre else "not_found",
        split=split,
        results=tuple(known_results(network, settings.traps, settings.seed)),
        **counts,
    )


def _counts(network: Network) -> dict[str, Any]:
    ends = network.arc_ends
    pieces = [{arc: ends[arc] for arc in arcs if arc in ends} for arcs in network.components]
    blocks = [block for piece in pieces if piece for block in find_blocks(piece, min(piece.values())[0])]
    degrees = Counter(chain.from_iterable(ends.values())).values()
    memberships = Counter(point for block in blocks for point in (block.top, *block.points)).values()
    return {
        "junctions": sum(degree > 2 for degree in degrees),
        "leaves": sum(degree == 1 for degree in degrees),
        "cycles": sum(len(block.arcs) - len(block.points) for block in blocks),
        "blocks": len(blocks),
        "bridges": sum(len(block.arcs) == len(block.points) for block in blocks),
        "cut_nodes": sum(count > 1 for count in memberships),
    }


def _shape(network: Network) -> str:
    if shapes.cycle_count(network) == 0:
        return "line" if shapes.is_line(network) else "star" if shapes.is_star(network) else "tree"
    if shapes.is_circle(network):
        return "circle"
    return "2-connected" if shapes.is_two_connected(network) else "general"


def _bounds_record(lower: Fraction | None, upper: Fraction | None) -> dict[str, Any]:
    return {
        "lower": None if lower is None else round_down(lower),
        "upper": None if upper is None else round_up(upper),
        "exact_lower": short_fraction(lower),
        "exact_upper": short_fraction(upper),
    }


def _centroid_record(centre: Centroid) -> dict[str, Any]:
    branches = [float(branch) for branch in centre.branches]
    return {"point": records.trap_record(centre.point), "radius": branches[0], "branches": branches}


def _split_record(split: Split) -> dict[str, Any]:
    first, second = records.attack_record(split.first), records.attack_record(split.second)
    return {"share": float(split.share), "first": first, "second": second}


def _size_lines(found: NetworkInfo) -> Iterator[str]:
    network = found.network
    size = f"{counted(found.arcs, 'arc')}, {counted(found.nodes, 'node')}"
    yield f"{network.name}: {size}, total length {found.total_length:.10g}{unit_suffix(network)}"
    yield from (f"  note: {notice}" for notice in network.notices)
    if zero := network.arc_count - len(network.arc_ends):
        yield f"  note: contracted {counted(zero, 'arc')} of length zero"
    yield ""
    lengths = first_few([f"{network.length_of(arcs):.6g}" for arcs in network.components], _LISTED)
    yield f"components  {found.components:,}" + (f", of length {lengths}" if found.components > 1 else "")
    yield f"shape       {found.shape}" + ", with both cycles and cut points" * (found.shape == "general")
    yield f"junctions   {found.junctions:,}"
    yield f"leaves      {found.leaves:,}"
    yield f"cycles      {found.cycles:,}"
    yield f"blocks      {found.blocks:,}, including {counted(found.bridges, 'bridge')}"
    yield f"cut nodes   {found.cut_nodes:,}"


def _theory_lines(found: NetworkInfo) -> Iterator[str]:
    if found.split is None or found.halves is None:
        yield ""
        yield "The game needs a connected network. --largest-component keeps the longest component."
        return
    yield from _centroid_lines(found.network, found.centroid)
    yield f"halves      {_HALVES[found.halves]}"
    if found.halves != "found":
        smaller = min(found.split.share, 1 - found.split.share)
        yield f"split       the most even one found cuts off {shown_exact(smaller)}"
    yield ""
    yield f"Results of the paper for {counted(found.traps, 'trap')}, on the scale of total length 1"
    width = max(len(result.name) for result in found.results)
    for result in found.results:
        yield f"  {result.name:<{width}}  {shown_claim(result.lower, result.upper)}"
    yield ""
    yield f"Together they give {shown_claim(found.lower, found.upper)}."
    if found.lower != found.upper:
        yield "`lpgame solve` narrows that."


def _centroid_lines(network: Network, centre: Centroid | None) -> Iterator[str]:
    if centre is None:
        yield "centroid    none: removing any point leaves a component longer than half"
        return
    if isinstance(centre.point, AtNode):
        where = f"node {centre.point.node}"
    else:
        arc, position = centre.point.arc, centre.point.position
        tail, _, length = network.arcs[arc]
        where = f"inside {network.describe_arc(arc)}, {position * length:.9g} from {tail}"
    yield f"centroid    {where}, with radius {shown_exact(centre.radius)}"
    lengths = first_few([f"{float(branch):.4g}" for branch in centre.branches], _LISTED)
    yield f"branches    {len(centre.branches):,}: {lengths}"
