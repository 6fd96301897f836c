"""Ranges of built-ins, and the random families."""

import pytest

from discretize.blocks import block_tree
from lpgame import InputError
from lpgame._networks.families import random_cactus, random_member, random_network, random_tree
from lpgame._studies.ranges import expand


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("figure4", "figure4"),
        ("grid:2..3,4..5", "grid:2,4 grid:2,5 grid:3,4 grid:3,5"),
        ("star:1,0.1..0.3..0.1", "star:1,0.1 star:1,0.2 star:1,0.3"),
        ("flower:1..2..1/3", "flower:1 flower:4/3 flower:5/3 flower:2"),
        ("star:2,1x2..3", "star:2,1,1 star:2,1,1,1"),
        ("figure4:2..3,1..5,1..5", "figure4:2,1,2 figure4:2,2,1 figure4:3,1,1"),
    ],
)
def test_ranges(text, names):
    assert expand(text) == names.split()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("star:1..", "not a number"),
        ("star:1..2..1..1", "not a number"),
        ("star:1..1/0", "not a number"),
        ("star:1..2..0", "positive step"),
        ("star:1x0.5", "whole number"),
        ("star:1..1e99", "limit"),
        ("star:1x1e12", "limit"),
        ("grid:1..2000,1..2000", "limit"),
        ("figure4:4..5,1,1", "sums to 5"),
    ],
)
def test_senseless_ranges(text, cause):
    with pytest.raises(InputError, match=cause):
        expand(text)


@pytest.mark.parametrize("arcs", [1, 2, 7, 30])
def test_each_family_has_its_shape(arcs):
    for seed in range(20):
        tree, cactus, general = (
            family(arcs, seed) for family in (random_tree, random_cactus, random_network)
        )
        assert all(x.arc_count == arcs and len(x.components) == 1 for x in (tree, cactus, general))
        assert len(tree.nodes) == arcs + 1
        assert all(len(block.arcs) <= len(block.points) + 1 for block in block_tree(cactus).blocks)
        assert len(general.nodes) <= arcs


@pytest.mark.parametrize(
    ("name", "arcs"),
    [
        ("random-tree:4,1", ((0, 1, 80.0), (0, 2, 188.0), (2, 3, 672.0), (0, 4, 370.0))),
        ("random-cactus:4,1", ((0, 1, 906.0), (1, 2, 778.0), (0, 3, 210.0), (1, 1, 496.0))),
        ("random-network:4,1", ((0, 1, 470.0), (0, 2, 133.0), (0, 3, 732.0), (2, 2, 919.0))),
    ],
)
def test_a_name_means_the_same_network_in_every_release(name, arcs):
    assert random_member(name).arcs == arcs


@pytest.mark.parametrize("name", ["random-tree", "random-tree:5", "random-cactus:0,1", "random-tree:2.5,1"])
def test_a_family_needs_arcs_and_a_seed(name):
    with pytest.raises(InputError, match="number of arcs"):
        random_member(name)
