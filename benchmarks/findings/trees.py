"""The paper's conjecture that the partition bound is the value of every tree."""

from fractions import Fraction

from benchmarks.findings.study import (
    Result,
    Study,
    against_formula,
    at_most,
    conjecture,
    listed,
    missed_gaps,
    paper_bounds,
    paragraph,
    table,
)
from lpgame import Network
from lpgame._networks.families import random_tree
from validation.known import known_results


def section(study: Study) -> list[str]:
    scale = study.scale
    trees = [tree for arcs in scale.tree_arcs for tree in _open_trees(arcs, scale.trees_of_each_size)]
    results = study.solve("trees", trees, method="lp", gap=scale.gap)
    values = [_bounds(tree)[0] for tree in trees]
    return [
        "## The partition conjecture on random trees",
        paragraph(
            "The paper conjectures that its partition bound is the value of every tree. The test is",
            f"{len(trees):,} trees `random-tree:ARCS,SEED`: for {listed(scale.tree_arcs)} arcs, the first",
            f"{scale.trees_of_each_size} seeds from 1 whose value no theorem of the paper gives.",
            "Each is solved with `--method lp`, which takes no strategy from theory. An excess is upper /",
            "partition bound - 1, where the paper's upper is its centroid bound.",
        ),
        table(
            ["arcs", "trees", "greatest excess of the paper", "greatest excess here", "V above the bound"],
            (_row([x for x in results if x.network.arc_count == arcs]) for arcs in scale.tree_arcs),
        ),
        paragraph(
            "**Proven.**",
            against_formula(results, values, "the partition bound"),
            missed_gaps(results, scale.gap),
        ),
        conjecture(results, values, "the partition bound is the value of every tree"),
    ]


def _open_trees(arcs: int, count: int) -> list[Network]:
    """Many random trees split into halves, and would test nothing."""
    trees: list[Network] = []
    seed = 0
    while len(trees) < count:
        seed += 1
        tree = random_tree(arcs, seed)
        if all(result.value is None for result in known_results(tree, 1)):
            trees.append(tree)
    return trees


def _bounds(tree: Network) -> tuple[Fraction, Fraction]:
    bounds = paper_bounds(tree)
    assert bounds is not None, "every tree has a centroid"
    return bounds


def _row(results: list[Result]) -> list[object]:
    bounds = [(result, *_bounds(result.network)) for result in results]
    return [
        results[0].network.arc_count,
        len(results),
        at_most(max(float(centroid / partition - 1) for _, partition, centroid in bounds)),
        at_most(max(result.excess(partition) for result, partition, _ in bounds)),
        sum(result.lower > partition for result, partition, _ in bounds),
    ]
