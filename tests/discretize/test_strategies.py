import json
import random

import pytest

from discretize import records
from discretize.validity import check_attacker, check_defender
from lpgame import (
    Anywhere,
    AtNode,
    AtPoint,
    Attack,
    Attacker,
    Defender,
    InputError,
    Network,
    OnStretch,
    Part,
    Placement,
    Spread,
)

PATH = Network.from_arcs([("a", "b", 1), ("b", 3, 3)])


@pytest.mark.parametrize(
    ("attack", "message"),
    [
        (Attack(arcs=(0, 1)), "not connected"),
        (Attack(parts=(Part(0, 0, 0.5), Part(0, 0.5, 1))), "not connected"),
        (Attack(arcs=(0,), parts=(Part(0, 0.2, 0.4),)), "twice"),
        (Attack(arcs=(2,)), "names arc 2"),
        (Attack(nodes=("3",)), "names node '3'"),
        (Attack(parts=(Part(0, 0.5, 1.5),)), "outside 0 to 1"),
        (Attack(parts=(Part(0, 0.5, 0.2),)), "ends before it starts"),
    ],
)
def test_illegal_attacks(attack, message):
    with pytest.raises(InputError, match=message):
        check_attacker(PATH, Attacker((attack,), (1.0,)))


@pytest.mark.parametrize("trap", [AtNode("z"), AtPoint(0, -0.1), OnStretch(5), OnStretch(0, 0.5, 0.5)])
def test_illegal_traps(trap):
    with pytest.raises(InputError, match="a trap"):
        check_defender(PATH, Defender.fixed(trap))


def test_probabilities_must_sum_to_one():
    with pytest.raises(InputError, match=r"sum to 0\.9"):
        Attacker((Attack(arcs=(0,)),), (0.9,))


def test_coupled_traps_move_together():
    placement = Placement((OnStretch(1, 0, 0.5), OnStretch(1, 1, 0.5)), coupled=True)
    first, second = placement.sample(PATH, random.Random(0))
    assert first.position + second.position == pytest.approx(1)


def test_a_uniform_trap_follows_length():
    rng = random.Random(0)
    draws = [Defender.uniform().sample(PATH, rng)[0].arc for _ in range(2000)]
    assert sum(draws) / len(draws) == pytest.approx(0.75, abs=0.03)


def test_every_kind_of_trap_survives_json():
    spread = Spread((AtNode(3), Anywhere()), (0.25, 0.75))
    placements = (
        Placement((AtPoint(0, 0.1), spread)),
        Placement((OnStretch(1, 1, 0), AtNode("a")), coupled=True),
    )
    defender = Defender(placements, (0.5, 0.5))
    assert records.read_defender_record(json.loads(json.dumps(records.defender_record(defender)))) == defender
