"""Results that are not one bound on one network: Theorem 1, Lemma 7 and the families of attackers."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import combinations

from discretize.network import Network
from discretize.placements import AtNode
from lpgame._api.euclidean import euclidean
from lpgame._api.validate.comparing import Case, compare, mismatches
from lpgame._api.validate.report import ValidationRow
from validation.known import KnownResult
from validation.paper import box_lp, centroids, partitions

_FIELD = "POLYGON ((0 0, 9 0, 9 3, 4 4, 3 8, 0 7, 0 0), (1 1, 3 1, 2 3, 1 1))"


def euclidean_row(traps: int, parts: int) -> ValidationRow:
    """The LP on the parts of a polygon with a hole, and the attacker against traps in different parts."""
    game = euclidean(_FIELD, traps, parts=parts)
    inside = [part.representative_point().coords[0] for part in game.attacker.parts[:traps]]
    earns = game.attacker.payoff(inside)
    faults = [
        *mismatches("the LP's value", game.guarantee, game.lp_value),
        *mismatches("the attacker's worst case", game.guarantee, earns),
    ]
    # Each of the guarantee's k factors is at least 1 - k/m times its limit, when k + 1 divides m.
    if not game.value * (1 - Fraction(traps, parts)) ** traps <= game.lp_value <= game.value + 1e-9:
        faults.append(f"the LP's value, {game.lp_value:.9g}, is not just below {float(game.value):.9g}")
    figures = game.guarantee, None, game.lp_value, game.lp_value, earns, None
    return ValidationRow("r of m parts (Theorem 1)", f"{parts} parts", traps, *figures, tuple(faults))


def centroid_row(network: Network) -> ValidationRow:
    """Remove each node in turn: only the centroid may leave no component longer than half."""
    found = centroids.required_centroid(network)
    left = {node: _components_without(network, node) for node in network.nodes}
    centres = [AtNode(node) for node, lengths in left.items() if 2 * lengths[0] <= 1]
    faults = []
    if centres != [found.point]:
        faults.append(f"removing each node in turn gives the centroids {centres}, not {found.point}")
    elif left[centres[0].node] != found.branches:
        faults.append("removing the centroid leaves other branches than those listed")
    return ValidationRow("centroid (Lemma 7)", network.name, 1, faults=tuple(faults))


def _components_without(network: Network, node: object) -> tuple[Fraction, ...]:
    loose = Network.from_arcs(
        (("tail", arc) if tail == node else tail, ("head", arc) if head == node else head, length)
        for arc, (tail, head, length) in enumerate(network.arcs)
    )
    lengths = network.integer_lengths
    return tuple(Fraction(sum(lengths[arc] for arc in arcs), sum(lengths)) for arcs in loose.components)


def box_game_row(network: Network) -> ValidationRow:
    """The game on boxes by LP, and both its strategies against every box."""
    a = centroids.required_centroid(network).branches
    game = partitions.box_game(a)
    lp = box_lp.one_box_value([float(length) for length in a])
    takes = [chance * length for chance, length in zip(game.attacker, a, strict=True)]
    earns = float(sum(takes) - max(takes))
    concedes = float(max((1 - chance) * length for chance, length in zip(game.defender, a, strict=True)))
    faults = [*mismatches("the game's value", game.value, lp, earns, concedes)]
    if any(sum(chances) != 1 or min(chances) < 0 for chances in (game.attacker, game.defender)):
        faults.append("a strategy is not a probability distribution")
    figures = game.value, game.value, lp, lp, earns, concedes
    return ValidationRow("game on boxes (equation 2)", network.name, 1, *figures, tuple(faults))


def family_rows(case: Case) -> Iterator[ValidationRow]:
    """Score the attacker of every t and every S. Each family's row shows its best, with all its faults."""
    network = case.network
    a = centroids.required_centroid(network).branches
    numbers = range(1, len(a) + 1)
    boxes = partial(partitions.box_attacker, network)
    partition = partial(partitions.partition_attacker, network)
    subsets = [subset for size in numbers for subset in combinations(numbers, size)]
    families = {
        "every V(t) (equations 1, 2)": (
            partitions.box_game(a).value,
            [(partitions.box_bound(a, t), partial(boxes, t)) for t in numbers[1:]],
        ),
        "every U(t) (equation 3, Theorem 10)": (
            partitions.partition_bound(a),
            [(partitions.merged_bound(a, t), partial(partition, numbers[t - 1 :])) for t in numbers[1:]],
        ),
        "every W(S) (equation 4, Theorem 9)": (
            partitions.partition_bound(a),
            [(partitions.subset_bound(a, subset), partial(partition, subset)) for subset in subsets],
        ),
    }
    for name, (largest, members) in families.items():
        rows = [compare(case, KnownResult(name, bound, attacker=build)) for bound, build in members]
        best = max(rows, key=lambda row: row.earns or 0.0)
        faults = [fault for row in rows for fault in row.faults]
        faults += mismatches("the best of the family", largest, best.earns or 0.0)
        yield replace(best, faults=tuple(dict.fromkeys(faults)))


def ratio_row() -> ValidationRow:
    """Corollary 11 over a grid of radii: its proof's ratio, the centroid bound over U(2), peaks at 27/25."""
    steps = 120
    ratios, faults = [], []
    for longest in range(1, steps // 2):
        lengths = [length for length in (*[longest] * (steps // longest), steps % longest) if length]
        upper = centroids.centroid_bound(Fraction(longest, steps))
        ratios.append(upper / partitions.merged_bound(lengths, 2))
        if not 1 <= partitions.bound_ratio(lengths) <= ratios[-1]:
            faults.append(f"the ratio at radius {longest}/{steps} is {partitions.bound_ratio(lengths)}")
    faults += mismatches("the largest ratio", partitions.WORST_RATIO, float(max(ratios)))
    name, case = "largest ratio (Corollary 11)", f"{len(ratios)} radii"
    return ValidationRow(name, case, 1, upper=partitions.WORST_RATIO, faults=tuple(faults))
