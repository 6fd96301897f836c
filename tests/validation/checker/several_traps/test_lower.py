import math
from fractions import Fraction

import pytest

from lpgame import Attack, Attacker, Network, Part, paper, read_network
from tests.lpgame.solvers.several_traps import reference
from validation.checker.outcomes import PROVED, REFUTED, Deadline
from validation.checker.rationals import Lengths
from validation.checker.several_traps.lower import check_lower


def lower(network, attacker, traps, claim):
    return check_lower(Lengths(network), attacker, traps, Fraction(claim), Deadline(None))


@pytest.mark.parametrize("seed", range(40))
def test_a_lower_bound_is_proved_up_to_the_worst_payoff_and_refuted_beyond(seed):
    network, traps = reference.small_network(seed), 2 + seed % 3
    attacker = reference.random_attacker(network, seed, count=14)
    least = reference.worst_payoff(network, attacker, traps)
    assert lower(network, attacker, traps, least - 1e-13).verdict == PROVED
    assert lower(network, attacker, traps, least + 1e-13).verdict == REFUTED


def test_an_exact_guarantee_is_proved_exactly():
    network = read_network("circle")
    attacker = paper.circle_attacker(network, 3, rotations=2)
    assert lower(network, attacker, 3, Fraction(1, 12)).verdict == PROVED
    assert lower(network, attacker, 3, Fraction(1, 12) + Fraction(1, 10**40)).verdict == REFUTED


def test_a_refuted_lower_bound_names_its_traps():
    line = read_network("line")
    assert "on arc 0 (a - b)" in lower(line, Attacker((Attack(arcs=(0,)),), (1.0,)), 2, 0.1).reason


def test_the_rounding_is_relative_so_a_tiny_guarantee_is_proved():
    network = Network.from_arcs([(0, 1, 1), (1, 2, math.pi * 1e9)])
    attacks = [Attack(parts=(Part(0, x / 200, (x + 1) / 200),)) for x in range(200)]
    attacker, least = Attacker.from_weights((1, x) for x in attacks), network.shares[0] / 400
    assert lower(network, attacker, 100, least * (1 - 1e-12)).verdict == PROVED
    assert lower(network, attacker, 100, least * (1 + 1e-12)).verdict == REFUTED
