import random
from fractions import Fraction

import pytest

import lpgame
from benchmarks.networks import joined_meshes
from lpgame import AtNode, Defender, Network, OnStretch, Placement
from tests.validation.checker.one_trap.reference import best_payoff
from validation.checker.one_trap import survey
from validation.checker.one_trap.measure import Measure
from validation.checker.one_trap.skeleton import IntSkeleton
from validation.checker.one_trap.survey import BlockOrder, Effort, Exceeded, Survey
from validation.checker.one_trap.upper import check_upper
from validation.checker.outcomes import PROVED, REFUTED, Deadline
from validation.checker.rationals import Lengths

FOREVER = Deadline(None)


def defender_of(weighted):
    return Defender.from_weights((weight, Placement((spot,))) for weight, spot in weighted)


@pytest.mark.parametrize("seed", range(12))
def test_no_collapse_proves_less_than_brute_force_finds(seed, monkeypatch):
    rng = random.Random(seed)
    # A prism with two rungs, and a tail that makes a cut point.
    pairs = [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3), (0, 3), (1, 4), (rng.choice([2, 5]), 6)]
    network = Network.from_arcs([(u, v, rng.uniform(0.2, 1)) for u, v in [*pairs, (2, 5)][: 9 + seed % 2]])
    spots = [*map(OnStretch, range(network.arc_count)), *map(AtNode, rng.sample(range(7), 3))]
    defender = defender_of((rng.uniform(0.1, 2), spot) for spot in spots)
    truth = best_payoff(network, defender)
    plan = BlockOrder(IntSkeleton(Measure(Lengths(network), defender, FOREVER), FOREVER), FOREVER)
    block = max(plan.blocks, key=lambda block: len(block.arcs))
    collapses = list(plan.collapses(block, plan.skeleton.whole))
    assert collapses
    monkeypatch.setattr(plan, "elimination", lambda _: ([], float("inf")))
    for collapse in collapses:
        monkeypatch.setattr(plan, "collapses", lambda *_, only=collapse: [only])
        assert Survey(plan, Fraction(1), Effort(1e9, 99, False), FOREVER).run() >= truth
        with pytest.raises(Exceeded):
            Survey(plan, truth - Fraction(1, 10**30), Effort(1e9, 0, True), FOREVER).run()


def test_a_defender_that_guards_the_way_into_a_lattice_is_proved_only_by_collapsing(monkeypatch):
    solution = lpgame.solve(joined_meshes(112, (1, 1, 0.37, 0.37, 0.37, 0.37)), gap=1e-4, time_limit=None)
    lengths, claim = Lengths(solution.network), Fraction(solution.upper)
    assert solution.status == "converged"
    assert check_upper(lengths, solution.defender, claim, FOREVER).verdict == PROVED
    forged = Fraction(solution.lower) * (1 - Fraction(1, 10**9))
    assert (
        check_upper(lengths, solution.defender, forged, FOREVER, solution.attacker.attacks).verdict == REFUTED
    )
    plan = BlockOrder(IntSkeleton(Measure(lengths, solution.defender, FOREVER), FOREVER), FOREVER)
    with pytest.raises(Exceeded):
        Survey(plan, forged, Effort(1e4, 48, True), FOREVER).run()
    monkeypatch.setattr(survey, "collapses", lambda *_: ())
    with pytest.raises(Exceeded):
        Survey(plan, claim, Effort(1e4, 48, True), FOREVER).run()
