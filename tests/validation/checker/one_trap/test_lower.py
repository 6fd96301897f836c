import random
from fractions import Fraction

import pytest

from discretize.numbers import exact
from lpgame import Attack, Attacker, Network, Part, read_network
from tests.random_networks import random_multigraph
from validation.checker.one_trap.lower import check_lower
from validation.checker.outcomes import PROVED, REFUTED, Deadline
from validation.checker.rationals import Lengths

TINY = Fraction(1, 10**80)


def checked(network, attacker, claim):
    return check_lower(Lengths(network), attacker, claim, Deadline(None))


def random_attack(rng, network):
    """An interval of one arc, or a node with the starts of the arcs that leave it."""
    if rng.random() < 0.5:
        start, end = sorted(rng.sample(range(9), 2))
        return Attack(parts=(Part(rng.randrange(network.arc_count), start / 8, end / 8),))
    node = rng.choice(network.tails)
    parts = (Part(arc, 0.0, rng.randint(1, 8) / 8) for arc, tail in enumerate(network.tails) if tail == node)
    return Attack.from_pieces(network, (), parts, [node])


@pytest.mark.parametrize("seed", range(40))
def test_worst_case_is_that_of_trying_every_point(seed):
    rng = random.Random(seed)
    network = random_multigraph(seed, rng.randint(1, 5))
    attacker = Attacker.from_weights((rng.random(), random_attack(rng, network)) for _ in range(6))
    lengths, chances = list(map(exact, network.lengths)), list(map(exact, attacker.probabilities))

    def earned(holds):
        pairs = zip(chances, attacker.attacks, strict=True)
        spared = [
            (chance, part) for chance, attack in pairs if not holds(attack) for part in attack.intervals()
        ]
        return (
            sum(p * lengths[arc] * Fraction(b - a) for p, (arc, a, b) in spared) / sum(lengths) / sum(chances)
        )

    payoffs = [earned(lambda attack, node=node: node in attack.nodes) for node in network.nodes]
    payoffs += [
        earned(
            lambda attack, arc=arc, x=x: any(i == arc and a < x / 16 < b for i, a, b in attack.intervals())
        )
        for arc in range(network.arc_count)
        for x in range(1, 16)
    ]
    assert checked(network, attacker, min(payoffs)).verdict == PROVED
    assert checked(network, attacker, min(payoffs) + TINY).verdict == REFUTED


def test_a_shared_node_is_the_witness():
    attacker = Attacker.from_weights((1, Attack((arc,), nodes=("centre",))) for arc in range(3))
    outcome = checked(read_network("star:1,1,1"), attacker, Fraction(2, 9))
    assert (outcome.verdict, outcome.reason) == (REFUTED, "a trap at node centre holds the attacker to 0")


def test_nodes_joined_by_length_zero_are_one_point():
    network = Network.from_arcs([("a", "b", 1), ("b", "c", 0), ("c", "d", 1)])
    attacker = Attacker((Attack((0,), nodes=("b",)), Attack((2,), nodes=("c",))), (0.5, 0.5))
    assert checked(network, attacker, TINY).verdict == REFUTED
