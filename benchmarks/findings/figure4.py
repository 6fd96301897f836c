"""Figure 4 over the whole range of its circle's arcs."""

from collections import defaultdict
from fractions import Fraction

import lpgame
from benchmarks.findings.splits import best_share
from benchmarks.findings.study import (
    Result,
    Study,
    against_formula,
    conjecture,
    listed,
    paragraph,
    share_of,
    table,
)
from lpgame._studies.ranges import expand

_FORMULA = "(9 - max(0, min(ab - 1, ac, bc))) / 18"


def solved(study: Study) -> list[Result]:
    """The circles on which a, b and c are not all one node."""
    return study.solve("figure4", [x for x in _networks(study) if not _is_collapsed(x)], exact=True)


def _networks(study: Study) -> list[lpgame.Network]:
    steps = f"0..5..{Fraction(1, study.scale.figure4_steps)}"
    return [lpgame.read_network(name) for name in expand(f"figure4:{steps},{steps},{steps}")]


def section(study: Study) -> list[str]:
    step, networks, results = Fraction(1, study.scale.figure4_steps), _networks(study), solved(study)
    collapsed = study.solve("figure4-collapsed", list(filter(_is_collapsed, networks)), exact=True)
    shares = [best_share(result.network) for result in results]
    values = [b * (1 - b) for b in shares]
    groups: dict[Fraction, list[Result]] = defaultdict(list)
    for b, result in zip(shares, results, strict=True):
        groups[b].append(result)
    fitting = sum(b == _share_by_formula(x.network) for b, x in zip(shares, results, strict=True))
    least = min(results, key=lambda result: result.most)
    return [
        "## Figure 4 over the range of its circle",
        paragraph(
            "Figure 4 is a reconstruction from the paper's text: a circle of 5/18 through nodes a, b and c,",
            "a pendant arc of 4/18 at each of a and b, and a loop of 5/18 at c. The text leaves the",
            f"circle's arcs (ab, ac, bc) open. Here they take all {len(networks)} combinations in steps of",
            f"{step}, in eighteenths. The best connected split, into lengths b and 1 - b, is found by brute",
            "force in exact arithmetic. Attacking one part or the other earns b(1 - b). The table leaves out",
            f"the {len(collapsed)} combinations with two arcs of length zero, which make a, b and c one",
            "node.",
        ),
        table(
            ["b", "b(1 - b)", "networks", "with V = b(1 - b)", "example"],
            (_row(b, groups[b]) for b in sorted(groups, reverse=True)),
        ),
        paragraph(
            "**Proven.**",
            against_formula(results, values, "b(1 - b)"),
            f"The least value, {least.value}, is that of {least.name}.",
            f"The best split is b = {_FORMULA} on {share_of(fitting, len(results))}.",
            f"Where the three nodes are one, V is {listed({x.value: None for x in collapsed})}, and b(1 - b)",
            f"is {listed({b * (1 - b): None for b in (best_share(x.network) for x in collapsed)})}.",
        ),
        conjecture(results, values, "V = b(1 - b) whenever at most one of the circle's arcs has length zero"),
    ]


def _is_collapsed(network: lpgame.Network) -> bool:
    return network.lengths.count(0) == 2


def _share_by_formula(network: lpgame.Network) -> Fraction:
    lengths = network.integer_lengths
    ab, ac, bc = (Fraction(18 * length, sum(lengths)) for length in lengths[:3])
    return (9 - max(Fraction(0), min(ab - 1, ac, bc))) / 18


def _row(b: Fraction, results: list[Result]) -> list[object]:
    value = b * (1 - b)
    return [b, value, len(results), sum(x.equals(value) for x in results), results[len(results) // 2].name]
