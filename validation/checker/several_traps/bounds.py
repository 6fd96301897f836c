"""A defender's worst case with several traps. Each argument is rebuilt from the strategy alone."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from discretize.attacks import Attack
from discretize.disjoint_sets import DisjointSets
from discretize.placements import Anywhere, AtNode, Defender, Placement
from validation.checker.outcomes import PROVED, REFUTED, TOO_LARGE, Deadline, Outcome, shown
from validation.checker.rationals import Lengths, exact_probabilities, exact_sum
from validation.checker.several_traps.measures import Measures
from validation.checker.several_traps.tuning import BOX_CHECK

# The boxes' sums of probabilities must fit in 64 bits.
_MOST_TRAPS = 120


def check_upper(
    lengths: Lengths, defender: Defender, claim: Fraction, deadline: Deadline, suspects: Sequence[Attack] = ()
) -> Outcome:
    """Prove that no attack earns more than `claim` against the defender, or describe one that does."""
    if any(placement.repulsion for placement in defender.placements):
        return Outcome(TOO_LARGE, "the checker has no argument for these repelling traps")
    if len(defender.placements) <= BOX_CHECK.simple_placements:
        weighted = zip(exact_probabilities(defender.probabilities), defender.placements, strict=True)
        bound = exact_sum(
            weight * _simple_bound(lengths, placement, deadline) for weight, placement in weighted
        )
        if bound <= claim:
            return Outcome(PROVED, f"its fixed and uniform traps concede at most {shown(bound, up=True)}")
    measures = Measures(lengths, defender, deadline)
    for index, attack in enumerate(suspects[: BOX_CHECK.suspects]):
        if (payoff := measures.payoff(measures.witness(attack))) > claim:
            return Outcome(REFUTED, f"the file's own attack {index} earns {shown(payoff, up=False)}")
    if defender.traps > _MOST_TRAPS:
        return Outcome(TOO_LARGE, f"the search over attacks takes at most {_MOST_TRAPS} traps")

    from validation.checker.several_traps.boxes.cells import cut_into_cells
    from validation.checker.several_traps.boxes.search import doubtful_attacks

    for slices in BOX_CHECK.slices[: None if any(x.coupled for x in defender.placements) else 1]:
        doubted = False
        for witness in doubtful_attacks(cut_into_cells(measures, slices, deadline), claim, deadline):
            doubted = True
            if (payoff := measures.payoff(witness)) > max(claim, Fraction(0)):
                described = (
                    f"an attack of length {shown(witness.length, up=False)} {measures.whereabouts(witness)}"
                )
                return Outcome(REFUTED, f"{described} earns {shown(payoff, up=False)}")
        if not doubted:
            return Outcome(PROVED, "branch and bound over boxes of attacks finds that none earns more")
    return Outcome(TOO_LARGE, "the claim is too near the best attack's payoff for the search to decide")


def _simple_bound(lengths: Lengths, placement: Placement, deadline: Deadline) -> Fraction:
    """Against r uniform traps length x earns x (1 - x)^r, and traps at nodes limit x. Others are ignored."""
    deadline.check()
    network = lengths.network
    uniform = sum(isinstance(trap, Anywhere) for trap in placement.traps)
    uniform = min(uniform, 1) if placement.coupled else uniform
    nodes = (trap.node for trap in placement.traps if isinstance(trap, AtNode))
    closed = {network.point_of[network.node_index[node]] for node in nodes}
    length = min(Fraction(1, uniform + 1), _longest_piece(lengths, closed) if closed else Fraction(1))
    return length * (1 - length) ** uniform


def _longest_piece(lengths: Lengths, closed: set[int]) -> Fraction:
    """The length of the longest component of the network without some points."""
    ends, sets = lengths.network.arc_ends, DisjointSets()
    first_arc: dict[int, int] = {}
    for arc, points in ends.items():
        for point in set(points) - closed:
            sets.join(arc, first_arc.setdefault(point, arc))
    pieces = defaultdict(list)
    for arc in ends:
        pieces[sets.leader(arc)].append(lengths.arcs[arc])
    return max(map(exact_sum, pieces.values())) / lengths.total
