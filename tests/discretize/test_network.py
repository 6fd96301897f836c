import math

import pytest

from lpgame import InputError, Network


@pytest.mark.parametrize(
    ("arcs", "message"),
    [
        ([], "no arcs"),
        ([("a", "b", 0)], "every arc has length zero"),
        ([("a", "b", 1), ("b", "c", -2)], r"arc 1 \(b - c\) has a negative length"),
        ([("a", "b", math.nan)], "arc 0 .* not finite"),
        ([("a", "b", math.inf)], "arc 0 .* not finite"),
        ([("a", "b", None)], "arc 0 .* has no length"),
        ([("a", "b", "far")], "not a number: 'far'"),
        ([("a", "b")], r"arc 0 must be \(node, node, length\)"),
        ([("a", "b", 1e308), ("b", "c", 1e308)], "overflows"),
        ([((1, 2), "(1, 2)", 1)], "both written"),
    ],
)
def test_bad_arcs_are_named(arcs, message):
    with pytest.raises(InputError, match=message):
        Network.from_arcs(arcs)


def test_arcs_of_length_zero_are_contracted():
    network = Network.from_arcs([("a", "b", 0), ("b", "c", "1/3"), ("c", "a", 0.5)])
    assert network.arc_ends == {1: (0, 2), 2: (2, 0)}
    assert network.integer_lengths == (0, 2, 3)


def test_a_disconnected_network_lists_its_components():
    network = Network.from_arcs([(1, 2, 1), (3, 4, 2), (4, 5, 2)])
    with pytest.raises(InputError, match="2 arcs of length 4 at node 3; 1 arc of length 1 at node 1"):
        network.require_connected()
