import random

import numpy as np
import pytest

from lpgame import Anywhere, AtNode, AtPoint, Attack, Attacker, Defender, Network, OnStretch, Part, Placement
from lpgame._views.pictures.profiles import attack_profile, trap_profile
from tests.random_networks import random_multigraph

PATH = Network.from_arcs([("a", "b", 1), ("b", "c", 3), ("c", "d", 0)])
FINE = [0.01] * 3


def mix(*weighted):
    return Defender.from_weights((weight, Placement((spot,))) for weight, spot in weighted)


def test_overlapping_stretches_add_up():
    defender = mix((2, Anywhere()), (1, OnStretch(0, 0, 0.5)), (1, OnStretch(0, 0.75, 0.25)))
    expected = [
        (0, 0, 0.25, 2.5),
        (0, 0.25, 0.5, 4.5),
        (0, 0.5, 0.75, 2.5),
        (0, 0.75, 1, 0.5),
        (1, 0, 1, 0.5),
    ]
    assert np.array(sorted(trap_profile(PATH, defender, FINE).bands)) == pytest.approx(np.array(expected))


def test_every_name_of_a_point_is_one_atom():
    defender = mix((1, AtNode("d")), (1, AtPoint(1, 1)), (1, AtPoint(2, 0.5)), (1, AtPoint(0, 0.5)))
    assert trap_profile(PATH, defender, FINE) == ([], [(AtNode("c"), 0.75), (AtPoint(0, 0.5), 0.25)], 0)


def test_a_peak_too_narrow_to_see_is_an_atom():
    ((point, mass),) = trap_profile(PATH, mix((1, OnStretch(1, 0.5, 0.5001)), (1, Anywhere())), FINE).atoms
    assert (point.arc, point.position, mass) == pytest.approx((1, 0.50005, 0.5))


def test_a_crowd_of_light_atoms_is_density():
    crowd = [(1, AtPoint(1, (i + 0.5) / 1000)) for i in range(1000)]
    profile = trap_profile(PATH, mix((1000, AtNode("a")), *crowd), FINE)
    assert profile.atoms == [(AtNode("a"), 0.5)]
    assert profile.blurred == pytest.approx(0.5)
    inner = [band.value for band in profile.bands if band.end > 0.2 and band.start < 0.8]
    assert inner == pytest.approx([0.5 / 0.75] * len(inner), rel=0.01)


@pytest.mark.parametrize("seed", range(20))
def test_a_profile_holds_all_the_traps(seed):
    rng = random.Random(seed)
    network = random_multigraph(seed, 8)

    def spot():
        arc, start, end = rng.randrange(8), rng.random(), rng.random()
        stretches = [OnStretch(arc, start, end), OnStretch(arc, start, start * (1 - 1e-9))]
        return rng.choice([AtNode(rng.choice(network.nodes)), AtPoint(arc, start), Anywhere(), *stretches])

    defender = Defender.from_weights(
        (rng.random() ** 8, Placement((spot(), spot()))) for _ in range(10 * seed + 1)
    )
    profile = trap_profile(network, defender, [rng.choice([0.003, 0.1, 0.7, 40]) for _ in range(8)])
    spread = sum(value * (end - start) * network.shares[arc] for arc, start, end, value in profile.bands)
    assert spread + sum(mass for _, mass in profile.atoms) == pytest.approx(2)


def test_the_chance_of_being_taken():
    attacks = (Attack((0,), (Part(1, 0, 0.5),), ("b",)), Attack((1,)))
    bands = sorted(attack_profile(Attacker(attacks, (0.25, 0.75)), FINE))
    assert bands == [(0, 0, 1, 0.25), (1, 0, 0.5, 1), (1, 0.5, 1, 0.75)]
