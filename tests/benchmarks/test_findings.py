"""The generator of the page of findings."""

from fractions import Fraction

import pytest

import lpgame
from benchmarks.findings.__main__ import main
from benchmarks.findings.cycles import place
from benchmarks.findings.splits import best_share
from benchmarks.findings.study import Result, against_formula, conjecture, paragraph
from discretize.connected_sets import connected_sets
from discretize.grid import Grid
from tests.random_networks import random_multigraph


@pytest.mark.parametrize(
    ("name", "share"),
    [
        ("circle", "1/2"),
        ("figure3", "1/2"),
        ("star:3,2,2", "3/7"),
        ("figure4", "4/9"),
        ("figure4:1,2,2", "1/2"),
    ],
)
def test_best_share(name, share):
    assert best_share(lpgame.read_network(name)) == Fraction(share)


@pytest.mark.parametrize("seed", range(25))
def test_best_share_equals_the_best_split_of_a_grid_of_half_units(seed):
    arcs = [(u, v, 1 + length % 2) for u, v, length in random_multigraph(seed, 4, whole=True).arcs]
    network = lpgame.Network.from_arcs(arcs)
    grid = Grid.uniform(network, 2 * int(network.total_length))
    sets = set(connected_sets(grid.neighbours))
    sizes = ((x % (1 << grid.cells)).bit_count() for x in sets if (1 << grid.elements) - 1 - x in sets)
    assert best_share(network) == Fraction(max(min(x, grid.cells - x) for x in sizes), grid.cells)


def interval(lower, upper):
    return Result(lpgame.read_network("flower:1,1,1"), 1, lower, upper, "converged")


def test_places_between_two_ninths_and_three_thirteenths():
    intervals = [(0.2222222, 0.2222223), (0.225, 0.226), (0.2307692, 0.2307693), (0.222, 0.225)]
    assert [place(interval(*x)) for x in intervals] == ["at partition", "between", "at centroid", "undecided"]


def test_the_verdicts_follow_the_intervals():
    close, wide, above = interval(0.2222222, 0.2222223), interval(0.22, 0.23), interval(0.225, 0.226)
    values = [Fraction(2, 9)] * 2
    assert "Refuted" in conjecture([close, above], values, "V = P")
    assert "weak evidence" in conjecture([close, wide], values, "V = P")
    assert "weak evidence" not in conjecture([close, close], values, "V = P")
    assert "V exceeds P on 1 of 2" in against_formula([close, above], values, "P")
    with pytest.raises(RuntimeError, match="lies below"):
        against_formula([close, interval(0.1, 0.2)], values, "P")


def test_no_line_of_a_paragraph_starts_a_list():
    assert not any("\n- " in paragraph("x" * width, "1 - b") for width in range(100, 112))


def test_the_quick_mode_writes_every_section(tmp_path):
    main(["--quick", "--workers", "1", "--out", str(tmp_path / "page.md")])
    page = (tmp_path / "page.md").read_text()
    assert page.count("\n## ") == 5
    assert "| 4/9 | 20/81 |" in page
    assert "| Ilan |" in page
