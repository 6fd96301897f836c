import math
import random
from dataclasses import replace
from fractions import Fraction

import pytest

from lpgame import Anywhere, AtNode, Attack, Defender, Network, OnStretch, Spread, read_network
from tests.random_networks import random_multigraph
from tests.validation.checker.one_trap.reference import best_payoff, random_defender
from validation.checker.one_trap.measure import Measure
from validation.checker.one_trap.skeleton import IntSkeleton
from validation.checker.one_trap.survey import BlockOrder, Effort, Exceeded, Survey
from validation.checker.one_trap.upper import check_upper
from validation.checker.outcomes import PROVED, REFUTED, TOO_LARGE, Deadline, OutOfTime
from validation.checker.rationals import Lengths

TINY = Fraction(1, 10**20)
FOREVER = Deadline(None)


def checked(network, defender, claim, suspects=()):
    return check_upper(Lengths(network), defender, claim, FOREVER, suspects)


def assert_worst_case(network, defender, truth):
    assert checked(network, defender, truth + TINY).verdict == PROVED
    assert checked(network, defender, truth - Fraction(1, 10**14)).verdict == REFUTED
    plan = BlockOrder(IntSkeleton(Measure(Lengths(network), defender, FOREVER), FOREVER), FOREVER)
    for effort in (
        Effort(0, 0, True),
        Effort(0, 2, True),
        Effort(1e4, 0, True),
        Effort(math.inf, math.inf, False),
    ):
        with pytest.raises(Exceeded):
            Survey(plan, truth - TINY**2, effort, FOREVER).run()


def random_case(seed):
    rng = random.Random(seed)
    network = random_multigraph(seed, rng.randint(1, 6), whole=seed % 3 == 0)
    if network.arc_count > 2 and seed % 4 == 0:
        network = replace(network, lengths=(0.0, *network.lengths[1:]))
    return network, random_defender(seed, network, rng.randint(1, 5))


def rough_case(seed, network):
    """A different density on most arcs, and an atom at some nodes."""
    rng = random.Random(seed)
    spots = [(rng.uniform(0.2, 2), OnStretch(arc)) for arc in range(network.arc_count) if rng.random() < 0.8]
    spots += [(rng.random(), AtNode(node)) for node in network.nodes if rng.random() < 0.5]
    return network, Defender.from_weights((weight, Defender.fixed(x).placements[0]) for weight, x in spots)


@pytest.mark.parametrize("seed", range(120))
def test_worst_case_is_that_of_brute_force(seed):
    network, defender = random_case(seed)
    assert_worst_case(network, defender, best_payoff(network, defender))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", ["complete:4", "grid:2,3", "figure4", "theta:1,2,3,4"])
def test_blocks_against_brute_force(name, seed):
    network, defender = rough_case(seed, read_network(name))
    assert_worst_case(network, defender, best_payoff(network, defender))


@pytest.mark.parametrize(
    ("name", "defender", "value"),
    [
        ("grid:4,4", Defender.uniform(), Fraction(1, 4)),
        ("circle", Defender.fixed(OnStretch(0, 1.0, 0.0)), Fraction(1, 4)),
        ("star:1,1,1,1", Defender.fixed(Spread((Anywhere(), AtNode("centre")), (0.8, 0.2))), Fraction(1, 5)),
        (
            "flower:1,1,1",
            Defender.fixed(Spread((Anywhere(), AtNode("centre")), (12 / 13, 1 / 13))),
            Fraction(3, 13),
        ),
        ("flower:3,2,2", Defender.fixed(AtNode("centre")), Fraction(3, 7)),
        ("star:3,2,2", Defender.fixed(AtNode("centre")), Fraction(3, 7)),
        ("line", Defender.fixed(AtNode("a")), Fraction(1)),
    ],
)
def test_simple_numbers_need_no_slack(name, defender, value):
    assert checked(read_network(name), defender, value).verdict == PROVED
    assert checked(read_network(name), defender, value - TINY).verdict == REFUTED


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_the_unit_of_length_does_not_matter(scale):
    network, defender = rough_case(1, read_network("star:1,2,3"))
    scaled = replace(network, lengths=tuple(x * scale for x in network.lengths))
    assert_worst_case(scaled, defender, best_payoff(scaled, defender))


def test_mass_on_a_vanishing_arc_still_separates():
    network = Network.from_arcs([("a", "b", 1), ("b", "c", 1e-100), ("c", "d", 1)])
    assert checked(network, Defender.fixed(OnStretch(1)), Fraction(1, 2) + TINY).verdict == PROVED


def test_lengths_without_a_small_common_denominator():
    network = Network.from_arcs((i - 1, i, 1 / i) for i in range(1, 400))
    lengths = Lengths(network)
    truth = 1 - 1 / lengths.total
    assert_worst_case(network, Defender.fixed(AtNode(1)), truth)


def test_many_small_beads_are_divided():
    rng = random.Random(0)
    spine = [(i, i + 1, rng.uniform(1, 2)) for i in range(1500)]
    legs = [(i, f"leaf{i}", rng.uniform(1, 2)) for i in range(1, 1500)]
    network = Network.from_arcs(spine + legs)
    spots = [OnStretch(arc) for arc in range(len(spine))] + [AtNode(i) for i, _, _ in legs]
    defender = Defender.fixed(Spread(tuple(spots), network.shares))
    outcome = checked(network, defender, Fraction(1, 4) + Fraction(1, 10**13))
    assert outcome.verdict == PROVED
    assert "small beads divided" in outcome.reason


@pytest.mark.parametrize("count", [2, 3, 6, 7, 301])
def test_equal_branches_are_filled_one_at_a_time(count):
    """Against this defender, j whole arcs and the centre earn (j / n) (1 - j / n) 0.9."""
    network = Network.from_arcs(("o", leaf, 1) for leaf in range(count))
    stubs = Spread(tuple(OnStretch(arc, 0.0, 1e-4) for arc in range(count)), network.shares)
    defender = Defender.from_weights(
        (weight, Defender.fixed(trap).placements[0]) for weight, trap in ((0.1, AtNode("o")), (0.9, stubs))
    )
    half = Fraction(count // 2, count)
    alone = Fraction(9999, 10000 * count)
    assert_worst_case(network, defender, max(half * (1 - half) * Fraction(9, 10), alone))


def test_a_wide_block_is_proved_without_connectivity():
    network = read_network("complete:30")
    defender = Defender.fixed(Spread(tuple(map(OnStretch, range(network.arc_count))), network.shares))
    outcome = checked(network, defender, Fraction(1, 4))
    assert outcome.verdict == PROVED
    assert "connectivity dropped inside 1 block" in outcome.reason


def test_a_suspect_refutes_where_a_search_would_be_too_large():
    network = read_network("complete:30")
    star = Attack(tuple(range(200)), nodes=network.nodes)
    outcome = checked(network, Defender.uniform(), Fraction(24, 100), [star])
    assert (outcome.verdict, outcome.reason[:26]) == (REFUTED, "attack 0 of the file earns")


def test_the_deadline_ends_a_search():
    network, defender = rough_case(0, read_network("grid:9,9"))
    with pytest.raises(OutOfTime):
        check_upper(Lengths(network), defender, Fraction(1, 4), Deadline(0.2))


def test_a_hopeless_block_is_too_large():
    outcome = checked(read_network("complete:30"), Defender.uniform(), Fraction(24, 100))
    assert outcome.verdict == TOO_LARGE
