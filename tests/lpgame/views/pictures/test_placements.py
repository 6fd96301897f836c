import numpy as np
import pytest
from matplotlib.collections import LineCollection

import lpgame
from lpgame import AtNode, Defender, Placement
from tests.lpgame.views.solutions import repelling_on_a_line, solution_of, strata_on_a_line

LINE = lpgame.read_network("line")


def texts(figure):
    return " ".join(text.get_text() for text in figure.texts)


def shares(axes, x):
    """Positions across a drawing of the line, as shares of it."""
    (left, _), (right, _) = axes.collections[0].get_segments()[0]
    return (np.asarray(x) - left) / (right - left)


@pytest.mark.parametrize("entries", [5, 7])
def test_the_starred_trap_has_a_clearing_around_it(entries):
    figure = solution_of(LINE, repelling_on_a_line(5, entries=entries)).plot()
    assert "The traps keep apart" in texts(figure)
    axes = figure.axes[2]
    bands = [x for x in axes.collections if isinstance(x, LineCollection)][-1]
    star = shares(axes, axes.collections[-1].get_offsets()[0, 0])
    away = abs(shares(axes, [line[:, 0].mean() for line in bands.get_segments()]) - star)
    lightness = bands.get_colors()[:, :3].mean(axis=1)
    assert star == pytest.approx(0.5, abs=0.02)
    assert lightness[away < 0.025].min() > 0.7 > 0.35 > lightness[away > 0.25].max()


def test_neighbouring_strata_differ_in_colour():
    cuts = np.linspace(0, 1, 10).tolist()
    mix = [(3, strata_on_a_line(*cuts)), (1, strata_on_a_line(*np.square(cuts).tolist()))]
    figure = solution_of(LINE, Defender.from_weights(mix)).plot()
    assert "one goes to each of 9 strata the strata (75% of days)" in texts(figure)
    colours = [tuple(x.get_colors()[0]) for x in figure.axes[2].collections[1:10]]
    assert all(colours[i] != colours[i + 1] for i in range(8))


def test_traps_that_repel_at_nodes_alone_are_drawn():
    sites = [AtNode(f"leaf{i}") for i in (1, 2, 3)]
    defender = Defender((Placement.repelling(sites, [[1, 0], [1, 0], [0, 1]], 2),), (1.0,))
    assert "given one at the star" in texts(solution_of(lpgame.read_network("star:1,1,1"), defender).plot())


@pytest.mark.parametrize("defender", [Defender.uniform(3), repelling_on_a_line(3)])
def test_no_small_seed_draws_a_pictured_example(defender):
    solution = solution_of(LINE, defender)
    axes = solution.plot().axes[-2]
    pictured = shares(axes, axes.collections[2].get_offsets()[:, 0])
    drawn = [trap.distance for seed in range(10) for trap in lpgame.sample(solution, 3, seed=seed)]
    assert len(pictured) == 3
    assert abs(np.subtract.outer(pictured, drawn)).min() > 1e-9
