import random

import pytest

from lpgame import (
    Defender,
    Network,
    OnStretch,
    Placement,
)

PATH = Network.from_arcs([("a", "b", 1), ("b", 3, 3)])


def test_coupled_traps_move_together():
    placement = Placement((OnStretch(1, 0, 0.5), OnStretch(1, 1, 0.5)), coupled=True)
    first, second = placement.sample(PATH, random.Random(0))
    assert first.position + second.position == pytest.approx(1)


def test_a_uniform_trap_follows_length():
    rng = random.Random(0)
    draws = [Defender.uniform().sample(PATH, rng)[0].arc for _ in range(2000)]
    assert sum(draws) / len(draws) == pytest.approx(0.75, abs=0.03)
