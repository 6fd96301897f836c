import math
import random
import subprocess
import sys
from fractions import Fraction

import pytest

from lpgame import Network, read_network
from tests.random_networks import random_multigraph
from tests.validation.paper.support import assert_concedes, assert_earns, disguised
from validation.known import KnownResult, cross_check, known_results

CENTROID = {"Lemma 4", "Lemma 8", "equation 2", "Theorem 9", "Corollary 11"}


@pytest.mark.parametrize(
    ("name", "traps", "cited"),
    [
        ("line", 1, {"Lemma 4", "Corollary 3"}),
        ("star:1,2", 3, {"Theorem 1", "Corollary 3"}),
        ("theta:1,2", 1, {"Lemma 4", "Theorem 2", "Theorem 6"}),
        ("circle", 2, {"Theorem 1", "Theorem 2"}),
        ("complete:4", 1, {"Lemma 4", "Theorem 6"}),
        ("complete:4", 2, {"Theorem 1"}),
        ("flower:1,1", 1, {"Lemma 4"}),
        ("figure4", 1, {"Lemma 4", "after Lemma 4"}),
        ("star:3,3,2,2", 1, CENTROID),
        ("flower:1,1,1", 1, CENTROID),
        ("flower:1,1,1,1", 1, CENTROID | {"Corollary 13"}),
        ("star:1,1,1,1", 1, CENTROID | {"Theorem 12"}),
        ("star:1,1,1", 1, CENTROID | {"Theorem 14", "Theorem 15"}),
        ("star:4,3,2", 1, CENTROID | {"Theorem 15"}),
        ("star:1,1,1", 3, {"Theorem 1"}),
        ("star:1,1,1,1,1,1", 2, {"Theorem 1", "after Lemma 8", "after Theorem 9"}),
    ],
)
def test_exactly_the_results_that_apply_are_listed(name, traps, cited):
    for network in (read_network(name), *(disguised(name, seed) for seed in range(3) if name != "figure4")):
        assert {result.name.partition("(")[2][:-1] for result in known_results(network, traps)} == cited


@pytest.mark.parametrize("traps", [1, 2])
def test_each_strategy_scores_its_bound(traps):
    star = Network.from_arcs((0, leaf, 10 + leaf) for leaf in range(1, 9))
    for network in (star, *(random_multigraph(seed, 6) for seed in range(25))):
        results = known_results(network, traps)
        assert max(x.lower or 0 for x in results) <= min(x.upper or 1 for x in results)
        for result in results:
            if result.attacker is not None:
                assert_earns(network, result.attacker(), result.lower, traps)
            if result.defender is not None:
                assert_concedes(network, result.defender(), result.upper)


def test_a_large_star_with_random_lengths_keeps_its_fractions_short():
    rng = random.Random(0)
    star = Network.from_arcs((0, leaf, rng.random()) for leaf in range(1, 2001))
    results = known_results(star, 1)
    assert all((result.lower or result.upper).denominator.bit_length() < 400 for result in results)
    partition = next(result for result in results if "Theorem 9" in result.name)
    attacker = partition.attacker()
    takes = [p * x.share(star) for p, x in zip(attacker.probabilities, attacker.attacks, strict=True)]
    assert math.fsum(takes) - max(takes) == pytest.approx(partition.lower, rel=1e-14)


def test_a_miss_by_one_float_fails_the_check():
    results = [KnownResult("a third", Fraction(1, 3), Fraction(1, 3))]
    below, above = 1 / 3, math.nextafter(1 / 3, 1)
    assert cross_check(results, below, above)[0].passed
    assert not cross_check(results, 0.1, below)[0].passed
    assert not cross_check(results, above, 0.5)[0].passed


def test_listing_results_imports_nothing_heavy():
    heavy = "{'shapely', 'scipy', 'networkx', 'numba', 'lpgame'}"
    code = f"import sys, validation.known; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
