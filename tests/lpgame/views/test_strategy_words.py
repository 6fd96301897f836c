import pytest

from lpgame import Anywhere, AtNode, AtPoint, Attack, InputError, Network, OnStretch, Part
from lpgame._views.strategy_words import read_attack, read_spot

NAMED = Network.from_arcs(
    [("a", "b", 1), ("b", 7, 1), (7, "a", 1), (7, "a", 1), ("b", "uniform", 1)],
    arc_names=("High Street", None, None, None, None),
)


@pytest.mark.parametrize(
    ("word", "spot"),
    [
        ("a", AtNode("a")),
        ("7", AtNode(7)),
        ("node:uniform", AtNode("uniform")),
        ("anywhere", Anywhere()),
        ("arc:2", OnStretch(2)),
        ("arc:High Street@25%", AtPoint(0, 0.25)),
        ("arc:b,a@1/4", AtPoint(0, 0.75)),
        ("arc:b,7@0.25..0.5", OnStretch(1, 0.25, 0.5)),
    ],
)
def test_words_for_traps(word, spot):
    assert read_spot(NAMED, word) == spot


@pytest.mark.parametrize(
    ("word", "phrase"),
    [
        ("uniform", "also a node"),
        ("uniforn", "did you mean"),
        ("arc:5", "no arc '5'"),
        ("arc:a,7", r"several arcs \(2, 3\)"),
        ("arc:0@2", "not between 0 and 1"),
        ("arc:0@nan", "not between 0 and 1"),
        ("arc:0@0,5", "not a share"),
    ],
)
def test_unclear_words_are_refused(word, phrase):
    with pytest.raises(InputError, match=phrase):
        read_spot(NAMED, word)


def test_an_attack_holds_the_nodes_where_its_pieces_meet():
    assert read_attack(NAMED, ["arc:0", "arc:1@0..0.5"]) == Attack((0,), (Part(1, 0, 0.5),), ("b",))
    assert read_attack(NAMED, ["arc:0", "a"]) == Attack((0,), (), ("a",))
