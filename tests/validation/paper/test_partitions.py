import random
from fractions import Fraction
from itertools import combinations

import pytest

from lpgame import InputError, paper
from tests.validation.paper.support import assert_earns, disguised
from validation.paper.box_lp import one_box_value
from validation.paper.partitions import Boxes

STAR, LENGTHS = disguised("star:2,3,2,3"), [2, 3, 2, 3]


def random_lengths(count=60):
    rng = random.Random(0)
    return [[rng.randint(1, rng.choice([3, 40])) for _ in range(rng.randint(2, 7))] for _ in range(count)]


def test_equation_1():
    assert paper.box_bound(LENGTHS) == Fraction(9, 50) == paper.box_bound([0.3, 0.2, Fraction(1, 5), 0.3])
    assert [paper.box_bound(LENGTHS, t) for t in (2, 3)] == [Fraction(3, 20), Fraction(6, 35)]
    for t in (2, 3, 4):
        assert_earns(STAR, paper.box_attacker(STAR, t), paper.box_bound(LENGTHS, t))


def test_equation_2():
    for lengths in random_lengths():
        a = sorted((Fraction(x, sum(lengths)) for x in lengths), reverse=True)
        game = paper.box_game(lengths)
        assert game.value == max(paper.box_bound(a, t) for t in range(2, len(a) + 1))
        assert game.value == pytest.approx(one_box_value(list(map(float, a))))
        assert sum(game.attacker) == sum(game.defender) == 1 and min(game.defender) >= 0
        takes = [p * x for p, x in zip(game.attacker, a, strict=True)]
        assert sum(takes) - max(takes) == game.value
        assert max((1 - q) * x for q, x in zip(game.defender, a, strict=True)) == game.value


def test_equation_3():
    expected = [Fraction(21, 100), Fraction(12, 55), Fraction(9, 50)]
    assert [paper.merged_bound(LENGTHS, t) for t in (2, 3, 4)] == expected
    assert_earns(STAR, paper.partition_attacker(STAR), Fraction(12, 55))


def test_equation_4():
    assert paper.subset_bound(LENGTHS, {1, 4}) == Fraction(6, 31)
    for subset in ([1], [1, 4], [1, 2, 3], [1, 2, 3, 4]):
        assert_earns(STAR, paper.partition_attacker(STAR, subset), paper.subset_bound(LENGTHS, subset))


def test_theorem_9():
    for lengths in random_lengths():
        numbers = range(1, len(lengths) + 1)
        subsets = (subset for size in numbers for subset in combinations(numbers, size))
        assert paper.partition_bound(lengths) == max(paper.subset_bound(lengths, s) for s in subsets)


def test_theorem_10():
    for lengths in (*random_lengths(), *([1] * n for n in range(2, 20))):
        every = [paper.merged_bound(lengths, t) for t in range(2, len(lengths) + 1)]
        assert paper.partition_bound(lengths) == max(every) == max(every[: (len(lengths) + 1) // 2])


def test_corollary_11():
    ratios = [paper.bound_ratio(a) for a in random_lengths(300) if 2 * max(a) <= sum(a)]
    assert min(ratios) == 1 < max(ratios) <= Fraction(27, 25)
    assert paper.centroid_bound(Fraction(1, 6)) / paper.merged_bound([1] * 6, 2) == Fraction(27, 25)


@pytest.mark.parametrize(("merged", "traps"), [(False, 1), (True, 1), (True, 3)])
def test_the_fixed_point_bound_is_just_below_the_exact_one(merged, traps):
    rng = random.Random(1)
    boxes = Boxes(sorted((rng.randrange(1, 10**17) for _ in range(40)), reverse=True), merged, traps)
    best = max(map(boxes.payoff, range(traps + 1, 41)))
    t, bound = boxes.nearly_best()
    assert boxes.best() == (t, best) and best * (1 - Fraction(1, 2**128)) < bound <= best


def test_a_centroid_inside_an_arc_gives_halves():
    assert_earns("star:5,1,1", paper.partition_attacker("star:5,1,1"), Fraction(1, 4))
    assert_earns("line", paper.box_attacker("line"), Fraction(1, 4))
    assert_earns("line", paper.partition_attacker("line", [1, 2]), 0)


@pytest.mark.parametrize("lengths", [[1], [1, 0], [1, -2], [1, float("nan")], [1, "2"], "star:1,1,1", 3])
def test_bad_lengths_are_refused(lengths):
    with pytest.raises(InputError, match="length"):
        paper.partition_bound(lengths)


def test_branches_are_numbered_from_one():
    with pytest.raises(InputError, match="from 1 to 4"):
        paper.subset_bound(LENGTHS, [0])
    with pytest.raises(InputError, match="from 2 to 4"):
        paper.merged_bound(LENGTHS, 5)
