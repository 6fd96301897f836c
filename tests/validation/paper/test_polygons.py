import random
from fractions import Fraction

import numpy as np
import pytest
import shapely

from lpgame import InputError, paper
from validation.paper.box_lp import any_boxes_value, equal_boxes_value
from validation.paper.polygons import equal_parts
from validation.paper.uniform import parts_to_take

FIELD = shapely.from_wkt(
    "MULTIPOLYGON (((0 0, 0 7, 3 8, 4 4, 9 3, 9 0, 0 0), (1 1, 3 1, 2 3, 1 1)), ((20 0, 23 0, 20 3, 20 0)))"
)


def test_theorem_1():
    assert [paper.euclidean_value(k) for k in (1, 2, 3)] == [
        Fraction(1, 4),
        Fraction(4, 27),
        Fraction(27, 256),
    ]
    for k in (2, 3, 5):
        ratios = [
            paper.parts_guarantee(k, m, parts_to_take(k, m)) / paper.euclidean_value(k)
            for m in (12, 120, 12000)
        ]
        assert ratios == sorted(ratios) and 0.999 < ratios[-1] < 1


@pytest.mark.parametrize("traps", [1, 2, 3])
def test_the_lp_on_m_parts_finds_the_guarantee(traps):
    for m in range(traps + 1, 9):
        guarantee = paper.parts_guarantee(traps, m, parts_to_take(traps, m))
        assert guarantee == max(paper.parts_guarantee(traps, m, r) for r in range(1, m + 1))
        assert any_boxes_value([1 / m] * m, traps) == pytest.approx(guarantee)
        assert equal_boxes_value(m, traps) == pytest.approx(guarantee)


@pytest.mark.parametrize("count", [2, 7, 24])
@pytest.mark.parametrize("offset", [0, 5e6])
def test_parts_are_equal_and_tile_the_polygon(count, offset):
    field = shapely.transform(FIELD, lambda points: 10 * points + offset)
    parts = equal_parts(field, count)
    assert shapely.area(parts) == pytest.approx([field.area / count] * count, rel=1e-8)
    assert shapely.symmetric_difference(shapely.union_all(parts), field).area < 1e-8 * field.area


def test_parts_that_floats_cannot_make_equal_are_refused():
    with pytest.raises(InputError, match="nearer the origin"):
        equal_parts(shapely.box(1e15, 1e15, 1e15 + 1, 1e15 + 1), 7)


def test_traps_are_uniform_and_avoid_holes():
    game, rng = paper.euclidean(FIELD, 4, parts=10), random.Random(0)
    x, y = np.concatenate([game.defender.sample(rng) for _ in range(1000)]).T
    counts = [shapely.intersects_xy(part, x, y).sum() for part in game.attacker.parts]
    assert sum(counts) == 4000 and max(abs(count - 400) for count in counts) < 70


def test_sampled_play_has_the_computed_payoffs():
    game, rng = paper.euclidean(FIELD, 2, parts=6), random.Random(0)
    traps = [part.representative_point().coords[0] for part in game.attacker.parts[:2]]
    attacks = [game.attacker.sample(rng) for _ in range(600)]
    earned = [x.area / FIELD.area * (not x.intersects(shapely.MultiPoint(traps))) for x in attacks]
    assert game.attacker.payoff(traps) == pytest.approx(game.guarantee) and game.guarantee == Fraction(2, 15)
    assert np.mean(earned) == pytest.approx(2 / 15, abs=0.02)
    assert game.attacker.payoff([traps[0]] * 2) == pytest.approx(2 / 9)
    assert game.defender.payoff(attacks[0]) == pytest.approx(4 / 27)
    assert game.defender.payoff(shapely.box(-50, -50, 50, 50)) == pytest.approx(0)


def test_a_trap_on_a_border_spoils_one_part():
    assert paper.euclidean(parts=4).attacker.payoff([(0.5, 0.5)]) == pytest.approx(1 / 4)
