"""A defender's worst case with several traps. Each argument is rebuilt from the strategy alone."""

from collections.abc import Sequence
from fractions import Fraction

from discretize.attacks import Attack
from discretize.placements import Defender
from validation.checker.outcomes import PROVED, REFUTED, TOO_LARGE, Deadline, Outcome, shown
from validation.checker.rationals import Lengths
from validation.checker.several_traps.even import even_bound
from validation.checker.several_traps.measures import Measures
from validation.checker.several_traps.nearly_diagonal import least_payoff
from validation.checker.several_traps.tuning import BOX_CHECK

# The boxes' sums of probabilities must fit in 64 bits.
_MOST_TRAPS = 120


def check_upper(
    lengths: Lengths,
    defender: Defender,
    claim: Fraction,
    deadline: Deadline,
    suspects: Sequence[Attack] = (),
    hinted: Attack | None = None,
) -> Outcome:
    """Prove that no attack earns more than `claim` against the defender, or describe one that does.

    `suspects` and `hinted` are legal attacks.
    """
    if (bound := even_bound(lengths, defender, deadline)) <= claim:
        return Outcome(PROVED, f"its fixed and evenly spread traps concede at most {shown(bound, up=True)}")
    named = {"the attack in the file's hints": hinted} if hinted else {}
    named |= {f"the file's own attack {x}": attack for x, attack in enumerate(suspects[: BOX_CHECK.suspects])}
    if any(placement.repulsion for placement in defender.placements):
        if len(defender.placements) > 1:
            return Outcome(
                TOO_LARGE, "the checker searches repelling traps only as a defender's one placement"
            )
        repulsion = defender.placements[0].repulsion
        if hinted and repulsion and BOX_CHECK.eliminated_traps < defender.traps == len(repulsion.vectors[0]):
            payoff = least_payoff(lengths, repulsion, hinted, deadline)
            if payoff > claim:
                return Outcome(REFUTED, f"{next(iter(named))} earns at least {shown(payoff, up=False)}")

        from validation.checker.several_traps.repelling.search import check_repelling

        return check_repelling(lengths, defender.placements[0], claim, deadline, named)
    measures = Measures(lengths, defender, deadline)
    for name, attack in named.items():
        if (payoff := measures.payoff(measures.witness(attack))) > claim:
            return Outcome(REFUTED, f"{name} earns {shown(payoff, up=False)}")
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
