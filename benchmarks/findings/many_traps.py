"""How k x V moves with the number of traps k on real networks."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations

from benchmarks.findings.study import Result, Study, listed, paragraph, table
from benchmarks.networks import streets, topohub_network
from discretize.numbers import round_down, round_up
from lpgame._base.text import shown_lower, shown_upper
from validation.paper.uniform import euclidean_value

_DIGITS = 4
_LINE = Fraction(1, 4)


def section(study: Study) -> list[str]:
    scale = study.scale
    counts, seconds, gap = scale.many_traps, scale.many_traps_seconds, scale.many_traps_gap
    town = replace(streets(scale.many_traps_streets), name="streets")
    networks = [*map(topohub_network, scale.many_traps_topohub), town]
    results = study.solve("many-traps", networks, counts, gap=gap, time_limit=seconds)
    rows = [results[first : first + len(counts)] for first in range(0, len(results), len(counts))]
    uniform = [shown_upper(round_up(k * euclidean_value(k)), _DIGITS) for k in counts]
    return [
        "## k x V on real networks",
        paragraph(
            "On the line k x V is 1/4 for every k, so k x V compares networks across k. The table bounds it.",
            "The streets are the seeded lattice of `benchmarks/networks.py`, and the others are from",
            f"`topohub`. Each solve has one thread, and stops at a gap of {gap:.0e} or after {seconds:g} s.",
        ),
        table(
            ["network", "arcs", *(f"k = {k}" for k in counts)],
            [
                *([row[0].name, f"{row[0].network.arc_count:,}", *map(_interval, row)] for row in rows),
                ["any, against uniform traps", "", *(f"at most {bound}" for bound in uniform)],
            ],
        ),
        *(paragraph(f"**Proven, {row[0].name}.**", *verdicts(row)) for row in rows),
    ]


def verdicts(results: list[Result]) -> list[str]:
    """What the intervals of one network prove. They are in rising order of k."""
    sides = {
        "above the line's 1/4": [x.traps for x in results if x.traps * x.least > _LINE],
        "below the line's 1/4": [x.traps for x in results if x.traps * x.most < _LINE],
        "below what uniform traps concede": [x.traps for x in results if x.most < euclidean_value(x.traps)],
    }
    pairs = list(combinations(results, 2))
    moves = {
        "falls": [(a.traps, b.traps) for a, b in pairs if b.traps * b.most < a.traps * a.least],
        "rises": [(a.traps, b.traps) for a, b in pairs if b.traps * b.least > a.traps * a.most],
    }
    sentences = [f"k x V is {side} for k = {listed(counts)}." for side, counts in sides.items() if counts]
    for verb, steps in moves.items():
        if steps:
            sentences.append(f"It {verb} {listed(f'from k = {a} to {b}' for a, b in steps)}.")
    if not any(moves.values()):
        sentences.append("The intervals overlap, so they leave open how k x V moves with k.")
    return sentences


def _interval(result: Result) -> str:
    low, high = round_down(result.traps * result.least), round_up(result.traps * result.most)
    return f"{shown_lower(low, _DIGITS)} to {shown_upper(high, _DIGITS)}"
