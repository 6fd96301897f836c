"""What the sections share: their sizes, a way to solve, and exact comparisons with an interval."""

import re
import sys
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import lpgame
from lpgame._base.text import shown_lower, shown_upper
from validation.paper.centroids import centroid, centroid_bound
from validation.paper.partitions import partition_bound

CLOSE = 1e-5
"""An interval this narrow that holds a conjectured value counts as agreeing with it."""
CACHE = Path(__file__).parents[2] / "build" / "findings"
"""Where the sweeps are kept, so that a later run carries on."""


@dataclass(frozen=True)
class Scale:
    """How much is solved. `figure4_steps` is the number of steps into which each eighteenth is divided."""

    figure4_steps: int = 6
    tree_arcs: tuple[int, ...] = (4, 6, 8, 10, 12, 15, 20, 25, 30, 40)
    trees_of_each_size: int = 100
    shape_arcs: int = 7
    climbs: int = 3
    climb_steps: int = 70
    cyclic_arcs: tuple[int, ...] = (5, 8, 12)
    cyclic_of_each_size: int = 500
    topohub_names: str = "*"
    several_traps_networks: tuple[str, ...] = (
        "star:1,1,1",
        "star:3,2,1",
        "star:1,1,1,1",
        "star:1,1,1,1,1",
        "flower:1,1",
        "flower:1,1,1",
        "figure4",
    )
    flowers: tuple[str, ...] = (
        "flower:1,1,1",
        "flower:3,2,2",
        "flower:4,4,3",
        "flower:1,1,1,1,1",
        "flower:3,3,2,2",
    )
    cyclic_gap: float = CLOSE
    several_traps_gap: float = 1e-3
    one_trap_seconds: float = 20.0
    several_traps_seconds: float = 30.0
    many_traps: tuple[int, ...] = (2, 5, 10, 20)
    many_traps_topohub: tuple[str, ...] = ("topozoo/Abilene", "topozoo/Geant2012", "sndlib/germany50")
    many_traps_streets: int = 1500
    many_traps_gap: float = 1e-2
    many_traps_seconds: float = 20.0


QUICK = Scale(
    figure4_steps=1,
    tree_arcs=(4, 6),
    trees_of_each_size=2,
    shape_arcs=4,
    climbs=1,
    climb_steps=3,
    cyclic_arcs=(5,),
    cyclic_of_each_size=5,
    topohub_names="*/Ilan",
    several_traps_networks=("star:1,1,1",),
    flowers=("flower:3,2,2",),
    cyclic_gap=1e-2,
    several_traps_gap=0.5,
    many_traps=(2, 3),
    many_traps_topohub=("topozoo/Abilene",),
    many_traps_streets=20,
    many_traps_gap=1.0,
)


@dataclass(frozen=True)
class Result:
    """A proven interval, and the exact value if the checker has proven one.

    Comparisons between a float and a fraction are exact in Python.
    """

    network: lpgame.Network
    traps: int
    lower: float
    upper: float
    status: str
    exact: lpgame.Exact | None = None
    seconds: float = 0.0

    @property
    def least(self) -> Fraction:
        return self.exact.value if self.exact else Fraction(self.lower)

    @property
    def most(self) -> Fraction:
        return self.exact.value if self.exact else Fraction(self.upper)

    @property
    def value(self) -> str:
        """V as a fraction, or else its interval."""
        return str(self.exact.value) if self.exact else " to ".join(self.bounds)

    def equals(self, value: Fraction) -> bool:
        return self.least == value == self.most

    @property
    def name(self) -> str:
        return f"`{self.network.name}`"

    @property
    def gap(self) -> float:
        return self.upper / self.lower - 1

    @property
    def bounds(self) -> list[str]:
        return [shown_lower(self.lower), shown_upper(self.upper)]

    def holds(self, value: Fraction) -> bool:
        return self.least <= value <= self.most

    def agrees(self, value: Fraction) -> bool:
        return self.holds(value) and self.gap <= CLOSE

    def excess(self, value: Fraction) -> float:
        """The most by which V may exceed `value`, relative to it."""
        return float(self.most / value - 1)


@dataclass(frozen=True)
class Study:
    """Solves through sweeps into the subfolders of `cache`. If `fresh`, nothing there is reused."""

    scale: Scale
    cache: Path
    workers: int | None = None
    fresh: bool = False

    def solve(
        self, section: str, networks: Sequence[lpgame.Network], traps: Sequence[int] = (1,), **options: Any
    ) -> list[Result]:
        """A result for each network and number of traps. A page with a row left out would mislead."""

        def report(row: lpgame.SweepRow, done: int, total: int) -> None:
            if row.status != "converged" or done % 100 == 0 or done == total:
                print(f"{section} {done}/{total}:", row.network, row.status, row.message, file=sys.stderr)

        for solution in (self.cache / section / "solutions").glob("*.json") if self.fresh else ():
            solution.unlink()
        options = {"time_limit": self.scale.one_trap_seconds, "workers": self.workers, **options}
        rows = lpgame.sweep(networks, traps, out=self.cache / section, progress=report, **options)
        results = []
        for row, network in zip(rows, (network for network in networks for _ in traps), strict=True):
            if row.lower is None or row.upper is None:
                raise RuntimeError(f"{row.network} was not solved: {row.message}")
            exact = _proven(row) if row.traps == 1 else None
            results.append(
                Result(network, row.traps, row.lower, row.upper, row.status, exact, row.seconds or 0.0)
            )
        return results


def _proven(row: lpgame.SweepRow) -> lpgame.Exact | None:
    solution = row.load()
    if solution.exact is not None and not (verification := lpgame.verify(solution)):
        raise RuntimeError(f"the exact value of {row.network} was not verified:\n{verification}")
    return solution.exact


def paper_bounds(network: lpgame.Network) -> tuple[Fraction, Fraction] | None:
    """The partition and centroid bounds, or None if the network has no centroid."""
    found = centroid(network)
    return None if found is None else (partition_bound(found.branches), centroid_bound(found.radius))


def at_most(value: float) -> str:
    """A small relative figure, rounded up."""
    return f"{float(shown_upper(value, 2)):.1e}"


def named(results: Sequence[Result], most: int = 5) -> str:
    more = f" and {len(results) - most:,} more" * (len(results) > most)
    return ", ".join(result.name for result in results[:most]) + more


def listed(values: Iterable[object]) -> str:
    *first, last = map(str, values)
    return f"{', '.join(first)} and {last}" if first else last


def paragraph(*sentences: str) -> str:
    text = " ".join(filter(None, sentences))
    # A line that starts with "- " or "1. " would become a list, so those spaces must not break.
    glued = re.sub(r" (?=- |1\. )", "\0", text)
    return textwrap.fill(glued, 110, break_long_words=False, break_on_hyphens=False).replace("\0", " ")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def missed_gaps(results: Sequence[Result], gap: float) -> str:
    """A sentence on the solves that ended above the gap asked for, or nothing."""
    wide = sorted((result for result in results if result.gap > gap), key=lambda result: -result.gap)
    if not wide:
        return ""
    return f"The gap {gap:.0e} was missed on {named(wide)}; the widest is {at_most(wide[0].gap)}."


def against_formula(results: Sequence[Result], values: Sequence[Fraction], formula: str) -> str:
    """What is proven about a formula that is known to be a lower bound."""
    pairs = list(zip(results, values, strict=True))
    if any(result.most < value for result, value in pairs):
        raise RuntimeError(f"an upper bound lies below {formula}, which is a lower bound")
    equal = sum(result.equals(value) for result, value in pairs)
    above = [result for result, value in pairs if result.least > value]
    unsettled = [result.excess(value) for result, value in pairs if result.holds(value) and not result.exact]
    sentences = [f"V equals {formula} on {share_of(equal, len(pairs))}."] * bool(equal)
    if above:
        sentences.append(f"V exceeds {formula} on {share_of(len(above), len(pairs))}: {named(above)}.")
    if unsettled:
        excess = at_most(max(unsettled))
        sentences.append(f"On {len(unsettled):,} more, V exceeds it by a relative {excess} at most.")
    return " ".join(sentences)


def share_of(count: int, total: int) -> str:
    return f"all {total:,}" if count == total else f"{count:,} of the {total:,}"


def conjecture(results: Sequence[Result], values: Sequence[Fraction], claim: str) -> str:
    """The paragraph that says how a claim about a whole family stands."""
    if not all(result.holds(value) for result, value in zip(results, values, strict=True)):
        return paragraph(f"**Refuted.** It is false that {claim}.")
    return paragraph(f"**Conjecture, not proven:** {claim}. No network here contradicts it.")
