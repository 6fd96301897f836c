"""Where networks with cycles fall between the partition and centroid bounds."""

from collections import Counter
from fractions import Fraction

import lpgame
from benchmarks.findings.splits import best_share
from benchmarks.findings.study import (
    CLOSE,
    Result,
    Study,
    against_formula,
    conjecture,
    listed,
    missed_gaps,
    paper_bounds,
    paragraph,
    table,
)
from discretize.numbers import round_down, round_up
from discretize.splits import best_split
from lpgame._base.text import shown_lower, shown_upper
from lpgame._networks.families import random_cactus, random_network
from validation.paper.shapes import cycle_count

PLACES = ("at partition", "between", "at centroid", "undecided")
_EXAMPLES = 5
_LOOP = 100


def place(result: Result) -> str:
    """Which of `PLACES` the value or the interval shows, for a network with a centroid."""
    partition, centroid = _bounds(result)
    if partition < result.least and result.most < centroid:
        return "between"
    if result.agrees(partition) and result.most < centroid:
        return "at partition"
    if result.agrees(centroid) and partition < result.least:
        return "at centroid"
    return "undecided"


def solved_flowers(study: Study) -> list[Result]:
    return study.solve("flowers", list(map(lpgame.read_network, study.scale.flowers)), exact=True)


def section(study: Study) -> list[str]:
    scale = study.scale
    seeds = range(1, scale.cyclic_of_each_size + 1)
    drawn = {
        kind: [x for arcs in scale.cyclic_arcs for seed in seeds if cycle_count(x := family(arcs, seed))]
        for kind, family in (("cacti", random_cactus), ("general", random_network))
    }
    uneven = [x for networks in drawn.values() for x in networks if not _has_halves(x)]
    flowers = solved_flowers(study)
    triangle, *results = study.solve("cycles", [_looped_triangle(), *uneven], gap=scale.cyclic_gap)
    centred = [result for result in results if paper_bounds(result.network)]
    between = sorted((x for x in centred if place(x) == "between"), key=_position)
    examples = between[:: max(1, len(between) // _EXAMPLES)][:_EXAMPLES]
    return [
        "## Networks with cycles",
        paragraph(
            "Where a network has a centroid, the paper puts V between the partition and centroid bounds. The",
            "sample is `random-cactus:ARCS,SEED` and `random-network:ARCS,SEED` for",
            f"{listed(scale.cyclic_arcs)} arcs and seeds 1 to {seeds[-1]}, without those that have no cycle.",
            'Halves give V = 1/4. Each other network has a plain solve. "Between" means that V is proven to',
            'differ from both bounds. "At" a bound means that V equals it, or that an interval with a gap of',
            f"at most {CLOSE:.0e} holds it and excludes the other. In brackets are those with an exact",
            "value.",
        ),
        table(
            ["family", "networks", "halves", *PLACES, "no centroid"],
            (_census(kind, networks, results) for kind, networks in drawn.items()),
        ),
        paragraph(
            "Some flowers, solved with `--exact`, and examples from between the bounds. Position runs from",
            "partition to centroid.",
        ),
        table(
            ["network", "partition", "V", "centroid", "position", "place"],
            map(_row, [*flowers, *examples]),
        ),
        paragraph("**Proven.**", _verdict(centred), missed_gaps([triangle, *results], scale.cyclic_gap)),
        *_without_centroid([result for result in results if not paper_bounds(result.network)], triangle),
    ]


def _has_halves(network: lpgame.Network) -> bool:
    """The search is quick but may miss them, so brute force has the last word."""
    return 2 * best_split(network).share == 1 or 2 * best_share(network) == 1


def _looped_triangle() -> lpgame.Network:
    """Nearly a flower, yet without a centroid. Random networks seldom have so short a central cycle."""
    arcs = [arc for node in range(3) for arc in ((node, (node + 1) % 3, 1), (node, node, _LOOP))]
    return lpgame.Network.from_arcs(arcs, name="looped triangle")


def _bounds(result: Result) -> tuple[Fraction, Fraction]:
    bounds = paper_bounds(result.network)
    assert bounds is not None, "only networks with a centroid have a place"
    return bounds


def _position(result: Result) -> float:
    partition, centroid = _bounds(result)
    return float(((result.least + result.most) / 2 - partition) / (centroid - partition))


def _census(kind: str, networks: list[lpgame.Network], results: list[Result]) -> list[object]:
    names = {network.name for network in networks}
    own = [result for result in results if result.network.name in names]
    places = Counter((place(x) if paper_bounds(x.network) else None, bool(x.exact)) for x in own)
    counts = (f"{places[x, True] + places[x, False]} ({places[x, True]})" for x in (*PLACES, None))
    return [kind, len(networks), len(networks) - len(own), *counts]


def _row(result: Result) -> list[object]:
    partition, centroid = _bounds(result)
    bounds = [shown_lower(round_down(partition)), result.value, shown_upper(round_up(centroid))]
    return [result.name, *bounds, f"{abs(_position(result)):.2f}", place(result)]


def _verdict(centred: list[Result]) -> str:
    above = sum(result.least > _bounds(result)[0] for result in centred)
    below = sum(result.most < _bounds(result)[1] for result in centred)
    return (
        f"Of the {len(centred)} networks drawn with a centroid and no halves, V is above the partition bound"
        f" on {above} and below the centroid bound on {below}."
        + " So the theorem on trees does not extend to networks with cycles."
        * bool(above)
    )


def _without_centroid(drawn: list[Result], triangle: Result) -> list[str]:
    results = [*drawn, triangle]
    values = [b * (1 - b) for b in (best_share(result.network) for result in results)]
    return [
        paragraph(
            f"**Proven.** Like Figure 4, {len(drawn)} of the networks drawn have neither a centroid nor",
            "halves.",
            against_formula(drawn, values[:-1], "b(1 - b)"),
            f"A triangle of arcs of length 1 with a loop of length {_LOOP} at each node has neither as well.",
            f"There b(1 - b) is {float(values[-1]):.6f}, and V is {triangle.value}.",
        ),
        conjecture(results, values, "V = b(1 - b) on every network without a centroid"),
    ]
