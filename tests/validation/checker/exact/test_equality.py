"""The proof of an exact value: true theorems, forgeries too small for any float, and brute force."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest

import lpgame
from discretize.exact_strategies import (
    Atom,
    DensityPiece,
    ExactAttack,
    ExactDefender,
    ExactPart,
    as_defender,
    unrounded,
)
from tests.random_networks import random_multigraph
from tests.validation.checker.one_trap.reference import best_payoff
from validation.checker.exact.equality import check_equality
from validation.checker.one_trap.upper import check_upper
from validation.checker.outcomes import Deadline
from validation.checker.rationals import Lengths

F, TINY = Fraction, Fraction(1, 10**40)
ZERO, ONE = F(0), F(1)
FIGURE4 = lpgame.read_network("figure4")
VALUE = F(20, 81)
ATTACKS = (ExactAttack(F(5, 9), (1, 2, 5), (), ("c",)), ExactAttack(F(4, 9), (0, 3, 4), (), ("a", "b")))
SPACED = ExactDefender(uniform=ONE, spaced=True)


def defender(atoms=(4, 7, 13), on_ab=ZERO):
    """Density 5/4 on ab, 19/20 on ac and 4/5 elsewhere. The solver finds another."""
    pieces = (DensityPiece(0, ZERO, ONE, F(9, 20) + on_ab), DensityPiece(1, ZERO, ONE, F(3, 20)))
    return ExactDefender(
        tuple(Atom(x, F(n) / 180) for x, n in zip("abc", atoms, strict=True)), pieces, F(4, 5)
    )


def check(value=VALUE, attacks=ATTACKS, trap=None, network=FIGURE4, traps=1):
    return check_equality(Lengths(network), traps, value, attacks, trap or defender(), Deadline(None))


def test_figure4_is_worth_twenty_eighty_firsts():
    assert check().verdict == "proved"


def first_attack(**changes):
    return (ATTACKS[0]._replace(**changes), ATTACKS[1])


FORGERIES = {
    "a higher value": ({"value": VALUE + TINY}, "attacker earns less"),
    "a lower value": ({"value": VALUE - TINY}, "defender concedes more"),
    "mass moved between the parts": ({"trap": defender((4 + TINY, 7, 13 - TINY))}, "concedes more"),
    "too much mass": ({"trap": defender((4 + TINY, 7, 13))}, "sum to more"),
    "too little mass": ({"trap": defender((4 - TINY, 7, 13))}, "sum to less"),
    "a negative atom": ({"trap": defender((-1, 12, 13))}, "negative"),
    "mass moved within a part": (
        {"trap": defender((4, 7 + 20 * TINY, 13), -TINY)},
        "concedes more: an attack",
    ),
    "a piece beyond its arc": (
        {"trap": replace(defender(), pieces=(DensityPiece(0, ZERO, F(2), F(3, 10)),))},
        "no stretch",
    ),
    "a piece of no arc": ({"trap": ExactDefender(pieces=(DensityPiece(-1, ZERO, ONE, ONE),))}, "no stretch"),
    "an atom at no node": ({"trap": ExactDefender((Atom("z", ONE),))}, "names node 'z'"),
    "spaced traps off the line": ({"trap": SPACED, "value": F(1, 4)}, "no line or circle"),
    "one trap's defender for two": ({"traps": 2}, "must be 'spaced'"),
    "an attack that falls apart": ({"attacks": first_attack(nodes=())}, "not connected"),
    "attacks that overlap": (
        {"attacks": first_attack(parts=(ExactPart(0, ZERO, TINY),), nodes=("a", "c"))},
        "less",
    ),
    "an attack a hair short": (
        {"attacks": first_attack(arcs=(1, 2), parts=(ExactPart(5, TINY, ONE),))},
        "earns less",
    ),
    "too much probability": ({"attacks": first_attack(probability=F(5, 9) + TINY)}, "sum to more"),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_refuted(name):
    changes, reason = FORGERIES[name]
    outcome = check(**changes)
    assert (outcome.verdict, reason in outcome.reason) == ("refuted", True), outcome


@pytest.mark.parametrize(("slip", "verdict"), [(0, "proved"), (TINY, "refuted")])
def test_a_slope_below_the_tangent_is_refuted(slip, verdict):
    """The attack on the short loops needs density 3/4 ahead of it. With a slip it gains about 1e-80."""
    attacks = (ExactAttack(F(4, 7), (0,)), ExactAttack(F(3, 7), (1, 2), (), ("centre",)))
    edge, low = F(1, 100), F(3, 4) - slip
    pieces = [DensityPiece(0, ZERO, edge, low), DensityPiece(0, edge, ONE, (1 - edge * low) / (1 - edge))]
    pieces += [DensityPiece(arc, ZERO, ONE, F(1, 2)) for arc in (1, 2)]
    trap = ExactDefender((Atom("centre", F(2, 7)),), tuple(pieces))
    assert check(F(12, 49), attacks, trap, lpgame.read_network("flower:3,2,2")).verdict == verdict


def quarters(*probabilities):
    return [ExactAttack(p, parts=(ExactPart(0, F(i, 4), F(i + 1, 4)),)) for i, p in enumerate(probabilities)]


@pytest.mark.parametrize("name", ["line", "circle"])
def test_two_spaced_traps(name):
    def verdict(value, attacks):
        return check(value, attacks, SPACED, lpgame.read_network(name), 2).verdict

    even = quarters(*[F(1, 4)] * 4)
    assert [verdict(F(1, 8) + x, even) for x in (0, TINY, -TINY)] == ["proved", "refuted", "refuted"]
    assert verdict(F(1, 8), quarters(F(1, 4) + TINY, F(1, 4) - TINY, F(1, 4), F(1, 4))) != "proved"
    assert verdict(F(1, 8), quarters(F(1, 2), F(1, 2))) != "proved"


@pytest.mark.parametrize("seed", range(40))
def test_the_best_payoff_is_proven_and_nothing_less(seed):
    rng = random.Random(seed)
    network = random_multigraph(seed, 3, whole=seed % 2)

    def number():
        return F(rng.randrange(1, 10**30), 10**30 + rng.randrange(99))

    pieces = [
        DensityPiece(rng.randrange(3), *rng.choice([(ZERO, ONE), sorted([number(), number()])]), number())
    ]
    pieces += [DensityPiece(rng.randrange(3), ZERO, ONE, number() / 4)]
    rest = 1 - sum(ExactDefender(pieces=tuple(pieces)).piece_masses(network))
    uniform = rest * number() * (seed % 3 > 0)
    trap = ExactDefender((Atom(rng.choice(network.nodes), rest - uniform),), tuple(pieces), uniform)
    mix = as_defender(network, trap, unrounded)
    best = best_payoff(network, mix)
    verdicts = [
        check_upper(Lengths(network), mix, claim, Deadline(None), unrounded=True).verdict
        for claim in (best, best - TINY)
    ]
    assert verdicts == ["proved", "refuted"]
