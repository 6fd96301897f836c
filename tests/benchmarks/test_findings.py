"""The generator of the page of findings."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pytest

import lpgame
from benchmarks.findings.__main__ import main
from benchmarks.findings.cycles import place
from benchmarks.findings.many_traps import verdicts
from benchmarks.findings.splits import best_share
from benchmarks.findings.study import Result, against_formula, conjecture, paragraph
from benchmarks.findings.tree_shapes import shapes, shortfall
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


def test_the_verdicts_follow_the_values_and_intervals():
    close, above = interval(0.2222222, 0.2222223), interval(0.225, 0.226)
    equal, a_hair_above = (
        replace(close, exact=lpgame.Exact(Fraction(2, 9) + x, (), None)) for x in (0, Fraction(1, 10**40))
    )
    values = [Fraction(2, 9)] * 2
    assert "Refuted" in conjecture([close, a_hair_above], values, "V = P")
    assert "not proven" in conjecture([close, equal], values, "V = P")
    assert against_formula([equal, equal], values, "P") == "V equals P on all 2."
    assert "equals" not in against_formula([close, a_hair_above], values, "P")
    assert "V exceeds P on 1 of the 2" in against_formula([close, above], values, "P")
    with pytest.raises(RuntimeError, match="lies below"):
        against_formula([close, interval(0.1, 0.2)], values, "P")


def test_k_times_v_moves_only_where_intervals_are_apart():
    def said(*scaled):
        network = lpgame.read_network("line")
        return " ".join(verdicts([Result(network, k, low / k, high / k, "") for k, low, high in scaled]))

    assert said((2, 0.28, 0.29), (4, 0.26, 0.285), (8, 0.25, 0.27)) == (
        "k x V is above the line's 1/4 for k = 2 and 4."
        " k x V is below what uniform traps concede for k = 2, 4 and 8. It falls from k = 2 to 8."
    )
    assert said((2, 0.2, 0.24), (4, 0.245, 0.33)).endswith("for k = 2. It rises from k = 2 to 4.")
    assert said((2, 0.2, 0.3), (4, 0.2, 0.33)).startswith("The intervals overlap")


def test_the_shapes_are_the_series_reduced_trees():
    assert Counter(map(len, shapes(7))) == {3: 1, 4: 1, 5: 2, 6: 2, 7: 4}


def test_the_shortfall_is_positive_only_where_an_arc_must_be_cut():
    assert shortfall(lpgame.read_network("star:1,1,1,1")) < 1e-9
    assert shortfall(lpgame.read_network("star:3,3,2,2")) == pytest.approx(3 / 440, rel=1e-2)


def test_no_line_of_a_paragraph_starts_a_list():
    assert not any("\n- " in paragraph("x" * width, "1 - b") for width in range(100, 112))


def test_the_quick_mode_writes_every_section(tmp_path):
    main(["--quick", "--workers", "1", "--out", str(tmp_path / "page.md")])
    page = (tmp_path / "page.md").read_text()
    assert page.count("\n## ") == page.count("\n<!-- ") == 7
    assert "| 4/9 | 20/81 |" in page
    assert "| Ilan |" in page
    (tmp_path / "page.md").write_text(page.replace("Ilan", "kept"))
    main(["--quick", "--workers", "1", "--only", "trees", "--out", str(tmp_path / "page.md")])
    assert (tmp_path / "page.md").read_text() == page.replace("Ilan", "kept")
