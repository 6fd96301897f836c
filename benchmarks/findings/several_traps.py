"""Two and three traps on small networks."""

from fractions import Fraction

import lpgame
from benchmarks.findings.study import Result, Study, at_most, listed, paragraph, table
from lpgame._base.text import shown_lower, shown_upper
from validation.paper.lines import line_value
from validation.paper.uniform import euclidean_value

_TRAPS = (2, 3)
_DIGITS = 6


def section(study: Study) -> list[str]:
    scale = study.scale
    networks = [lpgame.read_network(name) for name in scale.several_traps_networks]
    results = study.solve(
        "several-traps", networks, _TRAPS, gap=scale.several_traps_gap, time_limit=scale.several_traps_seconds
    )
    by_traps = {k: [result for result in results if result.traps == k] for k in _TRAPS}
    header = [f"{column}, k = {k}" for k in _TRAPS for column in ("lower", "upper", "gap")]
    return [
        "## Two and three traps",
        paragraph(
            "For several traps the paper solves only the line and the circle, where V = 1/(4k). Independent",
            "uniform traps hold any network to k^k / (k+1)^(k+1). Each solve here stops at a gap of",
            f"{scale.several_traps_gap:.0e} or after {scale.several_traps_seconds:g} s.",
        ),
        table(
            ["network", *header],
            (
                [row[0].name, *(cell for result in row for cell in _cells(result))]
                for row in zip(*by_traps.values(), strict=True)
            ),
        ),
        *(paragraph(f"**Proven, k = {k}.**", *_verdicts(by_traps[k], k)) for k in _TRAPS),
    ]


def _cells(result: Result) -> list[str]:
    return [shown_lower(result.lower, _DIGITS), shown_upper(result.upper, _DIGITS), at_most(result.gap)]


def _verdicts(results: list[Result], traps: int) -> list[str]:
    line: Fraction = line_value(traps)
    uniform: Fraction = euclidean_value(traps)
    groups = {
        f"V is above the line's {line} on": [x.name for x in results if x.lower > line],
        f"V is below the line's {line} on": [x.name for x in results if x.upper < line],
        f"The interval holds {line}, and so leaves that comparison open, on": [
            x.name for x in results if x.holds(line)
        ],
    }
    better = sum(result.upper < uniform for result in results)
    return [
        *(f"{opening} {listed(names)}." for opening, names in groups.items() if names),
        f"The defender does better than the {uniform} of uniform traps on {better} of the {len(results)}.",
    ]
