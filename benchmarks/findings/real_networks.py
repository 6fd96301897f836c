"""The Topology Zoo and SNDlib networks whose value the paper leaves open."""

import fnmatch
from fractions import Fraction
from importlib.metadata import version

import lpgame
from benchmarks.findings.cycles import place
from benchmarks.findings.study import (
    Result,
    Study,
    against_formula,
    at_most,
    paper_bounds,
    paragraph,
    share_of,
    table,
)
from benchmarks.networks import topohub_names, topohub_network
from discretize.numbers import round_down, round_up
from lpgame._base.text import shown_lower, shown_upper
from validation.known import known_results
from validation.paper.shapes import cycle_count

_LONGEST = 32


def solved(study: Study) -> tuple[list[Result], list[Result]]:
    """The networks without halves: the trees, and the others."""
    uneven = [network for network in _networks(study) if _known(network)[0] < Fraction(1, 4)]
    results = study.solve("topohub", uneven, exact=True)
    return [x for x in results if not cycle_count(x.network)], [x for x in results if cycle_count(x.network)]


def _networks(study: Study) -> list[lpgame.Network]:
    return [topohub_network(key) for key in fnmatch.filter(topohub_names(), study.scale.topohub_names)]


def section(study: Study) -> list[str]:
    count, (trees, results) = len(_networks(study)), solved(study)
    everything = [*trees, *results]
    values = [_known(result.network)[0] for result in everything]
    widest = max(float(upper / lower - 1) for lower, upper in (_known(x.network) for x in everything))
    return [
        "## Real networks that the paper leaves open",
        paragraph(
            f"Of {count} Topology Zoo and SNDlib networks in `topohub` {version('topohub')}, with the",
            f"lengths in `dist`, {count - len(everything)} split into halves and {len(trees)} more are",
            f"trees. These are the other {len(results)}. Without a centroid, the paper's bounds are the best",
            f"split found and 1/4. A fraction of over {_LONGEST} characters is shown in decimals.",
        ),
        table(
            ["network", "arcs", "cycles", "paper's lower", "V", "paper's upper", "place"], map(_row, results)
        ),
        paragraph(
            f"**Proven.** The paper leaves gaps of up to {at_most(widest)}. With the trees,",
            f"{share_of(sum(bool(x.exact) for x in everything), len(everything))} have an exact value.",
            against_formula(everything, values, "the paper's lower bound"),
        ),
    ]


def _known(network: lpgame.Network) -> tuple[Fraction, Fraction]:
    known = known_results(network, 1)
    return (
        max(result.lower for result in known if result.lower is not None),
        min(result.upper for result in known if result.upper is not None),
    )


def _row(result: Result) -> list[object]:
    network = result.network
    lower, upper = _known(network)
    value = result.value if len(result.value) <= _LONGEST else f"about {float(result.least):.9f}"
    bounds = [shown_lower(round_down(lower)), value, shown_upper(round_up(upper))]
    where = place(result) if paper_bounds(network) else "no centroid"
    return [network.name, network.arc_count, cycle_count(network), *bounds, where]
