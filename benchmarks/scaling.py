"""How cost grows with cells, arcs and traps."""

from collections.abc import Callable, Sequence

from benchmarks import networks
from benchmarks.harness import Table, measure_solve
from lpgame import Network

_Case = Callable[[int], tuple[str | Network, Sequence[str]]]
_LIMIT = ("--time-limit", "20")
_LADDERS: list[tuple[str, tuple[int, ...], _Case]] = [
    ("`figure4`, cells", (54, 540, 5400), lambda n: ("figure4", ("--cells", str(n), "--gap", "0"))),
    (
        "`figure4`, 2 traps, cells",
        (18, 54, 180),
        lambda n: ("figure4", ("--cells", str(n), "--traps", "2", "--gap", "0", *_LIMIT)),
    ),
    ("streets, arcs", (1000, 10_000, 100_000, 1_000_000), lambda n: (networks.streets(n), ())),
    ("tree, arcs", (1000, 10_000, 100_000), lambda n: (networks.branching_tree(n, (5, 4, 3, 2), 2), ())),
    (
        "three meshes, arcs in each",
        (100, 1000, 10_000),
        lambda n: (networks.joined_meshes(n, (1, 1, 1)), _LIMIT),
    ),
    ("`figure4`, traps", (1, 2, 5, 20), lambda k: ("figure4", ("--traps", str(k), *_LIMIT))),
    (
        "2,000 arcs of streets, traps",
        (2, 20, 100),
        lambda k: (networks.streets(2000), ("--traps", str(k), *_LIMIT)),
    ),
    (
        "streets with 100 traps to a gap of 0.6, arcs",
        (1000, 10_000, 100_000),
        lambda n: (networks.streets(n), ("--traps", "100", "--gap", "0.6", *_LIMIT)),
    ),
]


def tables(quick: bool) -> list[Table]:
    table = Table(
        "Growth",
        "Whole processes at the default gap, or on one fixed grid where cells grow. Meshes and several"
        " traps have a time limit of 20 s. The ratio is the time over that of the row's first size.",
        ["what grows", "size", "seconds", "ratio", "MB", "gap", "status"],
    )
    for name, sizes, case in _LADDERS[:1] if quick else _LADDERS:
        first = None
        for size in sizes[:1] if quick else sizes:
            network, options = case(size)
            run = measure_solve(network, *options)
            first = first or run.seconds
            solution = run.json()
            cost = f"{run.seconds:.1f}", f"{run.seconds / first:.1f}", f"{run.megabytes:,.0f}"
            table.add(name, f"{size:,}", *cost, f"{solution['gap']:.1e}", solution["status"])
    return [table]
