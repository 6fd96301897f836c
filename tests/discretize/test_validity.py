import pytest

from discretize.validity import check_attacker, check_defender
from lpgame import (
    AtNode,
    AtPoint,
    Attack,
    Attacker,
    Defender,
    InputError,
    Network,
    OnStretch,
    Part,
)

PATH = Network.from_arcs([("a", "b", 1), ("b", 3, 3)])


@pytest.mark.parametrize(
    ("attack", "message"),
    [
        (Attack(arcs=(0, 1)), "not connected"),
        (Attack(parts=(Part(0, 0, 0.5), Part(0, 0.5, 1))), "not connected"),
        (Attack(arcs=(0,), parts=(Part(0, 0.2, 0.4),)), "twice"),
        (Attack(arcs=(0, 0), nodes=("a",)), "twice"),
        (Attack(arcs=(2,)), "names arc 2"),
        (Attack(arcs=(-1,)), "names arc -1"),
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


def test_arcs_numbered_by_another_integer_type_are_not_searched_for():
    comparisons = []

    class Number(int):  # Like numpy's integers, which `range` can only look for one by one.
        __hash__ = int.__hash__

        def __eq__(self, other):
            comparisons.append(other)
            return int(self) == other

    size = 100
    path = Network.from_arcs([(node, node + 1, 1) for node in range(size)])
    attack = Attack(arcs=tuple(map(Number, range(size))), nodes=path.nodes)
    check_attacker(path, Attacker((attack,), (1.0,)))
    assert len(comparisons) <= size
