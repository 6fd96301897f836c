import math
import random
from dataclasses import replace

import numpy as np
import pytest
import shapely

from lpgame import InputError, Network, read_network
from lpgame._views.layout import lay_out
from lpgame._views.layout.curves import distances_along, ring
from tests.random_networks import random_multigraph


def crossings(drawing):
    """The pairs of arcs that meet anywhere but at their ends."""
    arcs = range(len(drawing.lines))
    inner = [shapely.LineString([(z.real, z.imag) for z in drawing.stretch(arc, 0.01, 0.99)]) for arc in arcs]
    return (shapely.STRtree(inner).query(inner, "intersects").shape[1] - len(inner)) // 2


def circle_through(points):
    """The centre and radius of the circle that the points lie on."""
    rows = np.column_stack([2 * points.real, 2 * points.imag, np.ones(len(points))])
    x, y, _ = np.linalg.lstsq(rows, np.abs(points) ** 2)[0]
    radii = np.abs(points - complex(x, y))
    assert np.ptp(radii) < 2e-3 * radii.mean()
    return complex(x, y), radii.mean()


def assert_joined_up(network, drawing):
    assert np.isfinite(drawing.vertices).all()
    assert max(drawing.size) == pytest.approx(1)
    for arc, line in enumerate(drawing.lines):
        assert abs(line[0] - drawing.nodes[network.tails[arc]]) < 1e-9
        assert abs(line[-1] - drawing.nodes[network.heads[arc]]) < 1e-9
    middles = {np.round(drawing.stretch(arc, 0.5, 0.5)[0], 7) for arc in network.arc_ends}
    assert len(middles) == len(network.arc_ends), "an arc hides another"
    assert all(drawing.drawn_lengths[arc] > 0 for arc in network.arc_ends)


@pytest.mark.parametrize("name", ["figure4", "figure4:3,1,1", "figure4:2,1.5,1.5"])
def test_figure_4_is_two_touching_circles_and_two_arcs_to_scale(name):
    network = read_network(name)
    drawing = lay_out(network)
    centre, radius = circle_through(np.concatenate(drawing.lines[:3]))
    loop_centre, loop_radius = circle_through(drawing.lines[5])
    assert loop_radius == pytest.approx(radius, rel=1e-2)
    assert abs(centre - loop_centre) == pytest.approx(2 * radius, rel=1e-2)
    assert [len(line) for line in drawing.lines[3:5]] == [2, 2]
    assert np.array(drawing.drawn_lengths) / sum(drawing.drawn_lengths) == pytest.approx(
        network.shares, rel=1e-3
    )
    assert crossings(drawing) == 0


@pytest.mark.parametrize("seed", range(40))
def test_any_multigraph_is_joined_up_with_every_arc_visible(seed):
    rng = random.Random(seed)
    network = random_multigraph(seed, rng.randint(1, 20))
    lengths = [length * rng.choice([0, 1e-200, 1, 1, 1, 1, 1e6]) for length in network.lengths[1:]]
    network = replace(network, lengths=(1.0, *lengths))
    assert_joined_up(network, lay_out(network))


@pytest.mark.parametrize("seed", range(40))
def test_any_map_is_joined_up_although_coordinates_are_missing_or_shared(seed):
    rng = random.Random(seed)
    network = random_multigraph(seed, rng.randint(1, 20))
    places = [(rng.random(), rng.random()) for _ in range(12)]
    coordinates = tuple(rng.choice([None, None, *places]) for _ in network.nodes)
    network = replace(network, coordinates=coordinates)
    assert_joined_up(network, lay_out(network))


@pytest.mark.parametrize("seed", range(6))
def test_trees_are_to_scale_without_crossings(seed):
    network = random_multigraph(seed, 25 * (seed + 1), nodes=25 * (seed + 1) + 1)
    drawing = lay_out(network)
    assert crossings(drawing) == 0
    assert np.array(drawing.drawn_lengths) / sum(drawing.drawn_lengths) == pytest.approx(network.shares)


@pytest.mark.parametrize(
    "name", ["figure3", "circle", "flower:1,2,3,4,5", "theta:1,1,2,3,5", "grid:5,7", "grid:16,16"]
)
def test_planar_families_have_no_crossings_without_coordinates(name):
    assert crossings(lay_out(replace(read_network(name), coordinates=None))) == 0


def test_a_deep_network_needs_no_recursion():
    network = Network.from_arcs((node, node + 1, 1) for node in range(4000))
    assert lay_out(network).size == pytest.approx((1, 0), abs=1e-6)


@pytest.mark.parametrize("room", [0.1, 1, 3, math.pi])
def test_a_ring_has_its_length_and_keeps_to_its_room(room):
    line = ring(5, room)
    assert distances_along(line)[-1] == pytest.approx(5, rel=1e-3)
    assert np.abs(np.angle(line[1:-1])).max() <= room / 2


def corner(coordinates, **details):
    return Network.from_arcs([(0, 1, 1), (1, 2, 1)], coordinates=dict(enumerate(coordinates)), **details)


@pytest.mark.parametrize(
    ("coordinates", "crs", "size"),
    [
        ([(0, 0), (4, 0), (4, 3)], None, (1, 0.75)),
        ([(10, 59.5), (11, 59.5), (11, 60.5)], "EPSG:4326", (0.5, 1)),
        ([(10, 59.5), (11, 59.5), (11, 60.5)], "EPSG:4269", (0.5, 1)),
        ([(179, -0.5), (-179, -0.5), (-179, 0.5)], "EPSG:4326", (1, 0.5)),
        ([(5e5, 6e6), (5e5 + 2, 6e6), (5e5 + 2, 6e6 + 1)], "EPSG:32633", (1, 0.5)),
        ([(0, 0), (4, 0), (4, 3)], "no such system", (1, 0.75)),
    ],
)
def test_maps_have_their_true_shape(coordinates, crs, size):
    drawing = lay_out(corner(coordinates, crs=crs))
    assert drawing.size == pytest.approx(size)
    assert drawing.nodes[0].real < drawing.nodes[1].real
    assert drawing.nodes[1].imag < drawing.nodes[2].imag


def test_a_map_follows_the_lines_of_its_arcs():
    network = Network.from_arcs([("a", "b", 4)], geometry=(((0, 0), (0, 1), (3, 1)),))
    drawing = lay_out(network)
    assert 3 * (drawing.stretch(0, 0.125, 0.5) - drawing.nodes[0]) == pytest.approx([0.5j, 1j, 1 + 1j])


def test_nodes_without_coordinates_are_counted():
    assert lay_out(corner([(0, 0), (1, 0), None])).guessed == 1


@pytest.mark.parametrize("coordinates", [[(1, 1)] * 3, [(0, 0), None, None]])
def test_useless_coordinates_give_way_to_a_diagram(coordinates):
    assert lay_out(corner(coordinates)).drawn_lengths == pytest.approx([0.5, 0.5])


def test_a_disconnected_network_is_refused():
    with pytest.raises(InputError, match="disconnected"):
        lay_out(Network.from_arcs([(0, 1, 1), (2, 3, 1)]))
