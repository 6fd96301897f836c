"""What the paper says of a given network, and whether an interval agrees with it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from discretize.attacks import Attacker
from discretize.network import Network
from discretize.numbers import round_down, round_up
from discretize.placements import Defender
from discretize.splits import best_split
from validation.paper import centroids, lines, partitions, shapes, stars, uniform


@dataclass(frozen=True)
class KnownResult:
    """A result of the paper that applies to a network: ``lower`` <= V <= ``upper``.

    Attributes
    ----------
    name : str
        The result and its number. "after" marks an argument carried over to a case that the paper does not
        state.
    lower, upper : Fraction or None
        The bounds, on the scale of total length 1. None leaves that side open.
    attacker, defender : callable or None
        Call one, with no arguments, to build the strategy that guarantees its bound on the network.
    """

    name: str
    lower: Fraction | None = None
    upper: Fraction | None = None
    attacker: Callable[[], Attacker] | None = None
    defender: Callable[[], Defender] | None = None

    @property
    def value(self) -> Fraction | None:
        """The value of the game, if this result alone settles it."""
        return self.lower if self.lower == self.upper else None


@dataclass(frozen=True)
class Check:
    """The comparison of a solution's interval with one result of the paper.

    Attributes
    ----------
    name : str
        The result, with its number in the paper.
    lower, upper : float or None
        Its bounds on the value, rounded outwards. None leaves that side open.
    passed : bool
        Whether the two intervals overlap, in exact arithmetic.
    """

    name: str
    lower: float | None
    upper: float | None
    passed: bool


def known_results(network: Network, traps: int, seed: int = 0) -> list[KnownResult]:
    """Every result that applies to a connected network with this many traps, in near-linear time.

    A name with "after" marks the paper's argument carried over to a case that it does not state.
    """
    name = "uniform trap (Lemma 4)" if traps == 1 else "uniform traps (Theorem 1)"
    bound = uniform.euclidean_value(traps)
    results = [KnownResult(name, upper=bound, defender=partial(Defender.uniform, traps))]
    results += _line_or_circle(network, traps)
    centroid = centroids.centroid(network)
    if centroid is None or 2 * centroid.radius == 1:
        return [*results, _split(network, seed)] if traps == 1 else results
    if traps > 1:
        return [*results, *_several_traps(network, centroid, traps, bound)]
    return [*results, *_centroid_bounds(network, centroid), *_stars(network, centroid)]


def cross_check(results: Iterable[KnownResult], lower: float, upper: float) -> tuple[Check, ...]:
    """Compare an interval with each result, exactly."""
    return tuple(
        Check(
            result.name,
            None if result.lower is None else round_down(result.lower),
            None if result.upper is None else round_up(result.upper),
            (result.lower is None or result.lower <= upper)
            and (result.upper is None or lower <= result.upper),
        )
        for result in results
    )


def _solved(
    name: str, value: Fraction, attacker: Callable[[], Attacker], defender: Callable[[], Defender]
) -> KnownResult:
    return KnownResult(name, value, value, attacker, defender)


def _line_or_circle(network: Network, traps: int) -> Iterator[KnownResult]:
    if shapes.is_circle(network):
        yield _solved(
            "circle (Theorem 2)",
            lines.circle_value(traps),
            partial(lines.circle_attacker, network, traps),
            partial(lines.circle_defender, network, traps),
        )
    elif shapes.is_line(network):
        yield _solved(
            "line (Corollary 3)",
            lines.line_value(traps),
            partial(lines.line_attacker, network, traps),
            partial(lines.line_defender, network, traps),
        )


def _split(network: Network, seed: int) -> KnownResult:
    split = best_split(network, seed)
    if 2 * split.share != 1:
        return KnownResult("uneven split (after Lemma 4)", split.guarantee, attacker=lambda: split.attacker)
    name = "2-connected (Theorem 6)" if shapes.is_two_connected(network) else "two halves (Lemma 4)"
    return _solved(name, split.guarantee, lambda: split.attacker, Defender.uniform)


def _centroid_bounds(network: Network, centroid: centroids.Centroid) -> Iterator[KnownResult]:
    upper = centroids.centroid_bound(centroid.radius)
    defender = partial(centroids.centroid_defender, network)
    yield KnownResult("centroid strategy (Lemma 8)", upper=upper, defender=defender)
    lengths = partitions.branch_lengths(network)
    t, lower = partitions.Boxes(lengths, merged=False).quick_best()
    yield KnownResult("boxes (equation 2)", lower, attacker=partial(partitions.box_attacker, network, t))
    yield _partition(network, 1, "partition strategy (Theorem 9)")
    yield KnownResult("ratio 27/25 (Corollary 11)", upper / partitions.WORST_RATIO)


def _partition(network: Network, traps: int, name: str) -> KnownResult:
    lengths = partitions.branch_lengths(network)
    t, lower = partitions.Boxes(lengths, merged=True, traps=traps).quick_best()
    joined = range(t, len(lengths) + 1)
    return KnownResult(name, lower, attacker=partial(partitions.partition_attacker, network, joined))


def _stars(network: Network, centroid: centroids.Centroid) -> Iterator[KnownResult]:
    n = len(centroid.branches)
    equal, star = centroid.branches[0] == centroid.branches[-1], shapes.is_star(network)
    attacker = partial(partitions.partition_attacker, network)
    if equal and star:
        name = f"symmetric star (Theorem {14 if n % 2 else 12})"
        defender = partial(stars.symmetric_star_defender, network)
        yield _solved(name, stars.symmetric_star_value(n), attacker, defender)
    elif equal and n % 2 == 0:
        defender = partial(centroids.centroid_defender, network)
        yield _solved("equal branches (Corollary 13)", stars.equal_branches_value(n), attacker, defender)
    if star and n == 3:
        value = stars.three_arc_star_value(centroid.branches)
        defender = partial(stars.three_arc_star_defender, network)
        yield _solved("star of three arcs (Theorem 15)", value, attacker, defender)


def _several_traps(
    network: Network, centroid: centroids.Centroid, traps: int, uniform_bound: Fraction
) -> Iterator[KnownResult]:
    upper = centroids.guarded_centroid_bound(centroid.radius, traps)
    if upper < uniform_bound:
        defender = partial(centroids.guarded_centroid_defender, network, traps)
        yield KnownResult("a trap at the centroid (after Lemma 8)", upper=upper, defender=defender)
    if len(centroid.branches) > traps:
        yield _partition(network, traps, "partition strategy (after Theorem 9)")
