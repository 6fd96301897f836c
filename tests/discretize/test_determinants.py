import json
import math
import random
from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from discretize import records
from discretize.placements import Repulsion
from discretize.validity import check_defender
from lpgame import AtNode, Defender, InputError, Network, OnStretch, Placement, Spread

PATH = Network.from_arcs((node, node + 1, 1) for node in range(7))
SHAPES = [(4, 2, 2), (7, 3, 3), (6, 2, 5), (7, 3, 4), (3, 2, 8), (4, 4, 4), (6, 4, 6)]


def case(sites, traps, entries):
    """A placement with one site to an arc, and the chance of every set of sites."""
    vectors = np.random.default_rng(sites * entries).normal(size=(sites, entries)).round(2)
    sets = combinations(range(sites), traps)
    weights = {rows: np.linalg.det(vectors[list(rows)] @ vectors[list(rows)].T) for rows in sets}
    total = sum(weights.values())
    placement = Placement.repelling(map(OnStretch, range(sites)), vectors, traps)
    return placement, {rows: weight / total for rows, weight in weights.items()}


@pytest.mark.parametrize(("sites", "traps", "entries"), SHAPES)
def test_survival_and_marginal_are_those_of_enumeration(sites, traps, entries):
    placement, chances = case(sites, traps, entries)
    rng = random.Random(0)
    for _ in range(20):
        shares = [rng.choice([0, 1, rng.random()]) for _ in range(sites)]
        expected = sum(p * math.prod(1 - shares[site] for site in rows) for rows, p in chances.items())
        assert placement.repulsion.survival(shares, traps) == pytest.approx(expected, abs=1e-12)
    expected = {OnStretch(x): sum(p for rows, p in chances.items() if x in rows) for x in range(sites)}
    assert Defender((placement,), (1.0,)).marginal() == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize(("sites", "traps", "entries"), SHAPES)
def test_draws_follow_the_determinants(sites, traps, entries):
    (placement, chances), rng, draws = case(sites, traps, entries), random.Random(1), 2500
    seen = Counter(tuple(point.arc for point in placement.sample(PATH, rng)) for _ in range(draws))
    assert set(seen) <= set(chances)
    for rows, p in chances.items():
        assert abs(seen[rows] - draws * p) <= 4 * math.sqrt(draws * p * (1 - p)) + 1
    assert placement.sample(PATH, random.Random(2)) == placement.sample(PATH, random.Random(2))


def test_a_hundred_traps_in_a_hundred_groups_take_one_site_of_each():
    groups = np.arange(300) // 3
    turned = np.eye(100)[groups] @ np.linalg.qr(np.random.default_rng(0).normal(size=(100, 100)))[0]
    placement = Placement.repelling(map(AtNode, range(300)), turned, 100)
    assert [point.node // 3 for point in placement.sample(PATH, random.Random(0))] == list(range(100))


def test_spare_entries_and_the_scale_of_a_column_do_not_matter():
    sites = tuple(map(AtNode, range(3)))
    for vectors in (((1e200, 0), (1e200, 0), (0, 1e-200)), ((1, 0, 0, 0), (1, 0, 0, 0), (0, 0, 3, 0))):
        assert Repulsion(sites, vectors).marginal(2) == pytest.approx([0.5, 0.5, 1])
        drawn = Placement.repelling(sites, vectors, 2).sample(PATH, random.Random(0))
        assert drawn[1] == AtNode(2)


@pytest.mark.parametrize(
    ("vectors", "traps", "message"),
    [
        ([[0.1, 0.3], [0.2, 0.6], [0.7, 2.1]], 2, "are singular: their rank is 1"),
        ([[1, 1 / 3], [3, 1], [0, 0]], 2, "are singular: their rank is 1"),
        ([[0, 0], [0, 0], [0, 0]], 2, "rank is 0"),
        ([[0, 1, 2, 3], [0, 4, 5, 6], [0, 7, 8, 9]], 3, "rank is 2"),
        ([[0.1, 0.3], [0.2, 0.6], [0.7, 2.1000000001]], 2, "nearly singular"),
        ([[1, 0], [0, 1], [1, 1]], 3, "vectors of 3 entries"),
        ([[1, 0], [0, 1], [1, 1]], 1, "at least two traps"),
        ([[1, 0], [0, 1], [1]], 2, "vector 2 has 1 entries"),
        ([[1, 0], [0, 1], [1, math.nan]], 2, "not finite"),
        ([[1, 0], [0, 1]], 2, "one vector for each"),
        ([1, 2, 3], 2, "rows of numbers"),
    ],
)
def test_unusable_vectors_are_refused(vectors, traps, message):
    with pytest.raises(InputError, match=message):
        Placement.repelling(map(AtNode, range(3)), vectors, traps)


def test_the_rest_of_a_placement_must_agree_with_its_repulsion():
    placement, _ = case(4, 2, 2)
    with pytest.raises(InputError, match="not the marginal"):
        replace(placement, traps=(OnStretch(0), OnStretch(1)))
    with pytest.raises(InputError, match="both coupled and repelling"):
        replace(placement, coupled=True)
    with pytest.raises(InputError, match="a share from 0 to 1"):
        placement.repulsion.survival([0, 0, 0, 2], 2)
    never_chosen = Placement.repelling(map(AtNode, [0, 1, "nowhere"]), [[1, 0], [0, 1], [0, 0]], 2)
    with pytest.raises(InputError, match="nowhere"):
        check_defender(PATH, Defender((never_chosen,), (1.0,)))


def test_a_repulsion_survives_json_and_a_changed_vector_does_not():
    sites = [AtNode(0), Spread((OnStretch(1), OnStretch(2, 0, 0.5)), (0.25, 0.75)), OnStretch(1)]
    defender = Defender((Placement.repelling(sites, [[1, 0.5], [0.25, 1], [-1, 1]], 2),), (1.0,))
    record = json.loads(json.dumps(records.defender_record(defender)))
    assert records.read_defender_record(record) == defender
    for entry, message in ((0.251, "in placement 0, 'traps' are not"), ("1", "an entry of vector 1 must")):
        record[0]["repulsion"]["vectors"][1][0] = entry
        with pytest.raises(InputError, match=message):
            records.read_defender_record(record)
