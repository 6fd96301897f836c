import pytest

from lpgame import Network
from lpgame._views.arc_words import arc_labels


@pytest.mark.parametrize(
    ("ends", "labels"),
    [
        (["ab", "bc", "cc"], ["a-b", "b-c", "loop at c"]),
        (["ab", "bc", "ba"], ["a-b (arc 0)", "b-c", "b-a (arc 2)"]),
        (["aa", "aa"], ["loop at a (arc 0)", "loop at a (arc 1)"]),
        ([("a-b", "c"), ("a", "b-c")], ["a-b-c (arc 0)", "a-b-c (arc 1)"]),
        ([(1, 2), ("1", 2), (1, "1")], ["1-2 (arc 0)", "1-2 (arc 1)", "1-1"]),
    ],
)
def test_only_arcs_that_read_alike_are_numbered(ends, labels):
    assert arc_labels(Network.from_arcs((*pair, 1) for pair in ends)) == labels
