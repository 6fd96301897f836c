"""The Topology Zoo and SNDlib networks whose value the paper leaves open."""

import fnmatch
from fractions import Fraction
from importlib.metadata import version

import lpgame
from benchmarks.findings.cycles import place
from benchmarks.findings.study import Result, Study, at_most, missed_gaps, paper_bounds, paragraph, table
from benchmarks.networks import topohub_names, topohub_network
from discretize.numbers import round_down, round_up
from lpgame._base.text import shown_lower, shown_upper
from validation.known import known_results
from validation.paper.shapes import cycle_count


def section(study: Study) -> list[str]:
    networks = [topohub_network(key) for key in fnmatch.filter(topohub_names(), study.scale.topohub_names)]
    uneven = [network for network in networks if _known(network)[0] < Fraction(1, 4)]
    unsolved = [network for network in uneven if cycle_count(network)]
    gap = study.scale.gap
    results = study.solve("topohub", unsolved, gap=gap)
    before = max(float(upper / lower - 1) for lower, upper in map(_known, unsolved))
    raised = sum(result.lower > _known(result.network)[0] for result in results)
    cut = sum(result.upper < _known(result.network)[1] for result in results)
    return [
        "## Real networks that the paper leaves open",
        paragraph(
            f"Of {len(networks)} Topology Zoo and SNDlib networks in `topohub` {version('topohub')}, with",
            f"the lengths in `dist`, {len(networks) - len(uneven)} split into halves and",
            f"{len(uneven) - len(unsolved)} more are trees. These are the other {len(unsolved)}. Without a",
            "centroid, the paper's bounds are the best split found and 1/4.",
        ),
        table(
            ["network", "arcs", "cycles", "paper's lower", "lower", "upper", "paper's upper", "place"],
            map(_row, results),
        ),
        paragraph(
            f"**Proven.** The widest gap falls from {at_most(before)} to",
            f"{at_most(max(result.gap for result in results))}. V is above the paper's lower bound on",
            f"{raised} of the {len(results)}, and below its upper bound on {cut}.",
            missed_gaps(results, gap),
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
    bounds = [shown_lower(round_down(lower)), *result.bounds, shown_upper(round_up(upper))]
    where = place(result) if paper_bounds(network) else "no centroid"
    return [network.name, network.arc_count, cycle_count(network), *bounds, where]
