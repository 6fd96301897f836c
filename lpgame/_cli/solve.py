"""`lpgame solve`."""

import argparse
import sys

from lpgame._api.solve import ContradictionError, Progress, solve_with
from lpgame._base.files import check_distinct, check_writable
from lpgame._base.text import printable, shown_lower, shown_upper
from lpgame._cli import FAILED_CHECK, INTERRUPTED, OK
from lpgame._cli.network_options import add_network_options, network_options
from lpgame._cli.status_line import status_line
from lpgame._networks.builtins import FORMS
from lpgame._networks.reading import read_network
from lpgame._result.settings import DEFAULT_TIME_LIMIT, METHODS, checked_settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("network", metavar="NETWORK", help=f"a file, - for standard input, or a built-in: {FORMS}")
    add("--traps", type=int, default=1, metavar="K", help="number of traps (default 1)")
    add(
        "--gap", type=float, metavar="REL", help="stop at this upper/lower - 1 (default 1e-5; 1e-2 for K > 1)"
    )
    add("--time-limit", type=float, default=DEFAULT_TIME_LIMIT, metavar="S", help="seconds (default 60)")
    add("--cells", type=int, metavar="N", help="solve one uniform grid of N cells, without refining it")
    add(
        "--method",
        choices=METHODS,
        default="auto",
        help="auto: theory, then lp; lp: no theory; matrix: reference",
    )
    add(
        "--solver",
        metavar="NAME",
        help="for --method matrix: scipy (default) or a cvxpy solver, like CLARABEL",
    )
    add("--seed", type=int, default=0, metavar="N", help="seed of the searches (default 0)")
    add("--json", action="store_true", help="print the solution as JSON instead of a summary")
    add("--out", metavar="FILE", help="save the solution as JSON")
    add("--plot", metavar="FILE", help="draw both strategies as PNG, SVG or PDF")
    add_network_options(parser)


def run(arguments: argparse.Namespace) -> int:
    names = ("traps", "gap", "time_limit", "cells", "method", "seed", "solver")
    settings = checked_settings(**{name: getattr(arguments, name) for name in names})
    check_distinct(arguments.network, arguments.out, arguments.plot)
    if arguments.out is not None:
        check_writable(arguments.out)
    if arguments.plot is not None:
        from lpgame._views.pictures.figures import check_picture_path

        check_picture_path(arguments.plot)
    network = read_network(arguments.network, **network_options(arguments))
    contradiction = None
    with status_line() as show:
        try:
            solution = solve_with(network, settings, lambda progress: show(_describe(progress)))
        except ContradictionError as error:
            solution, contradiction = error.solution, error
    try:
        if arguments.out is not None:
            solution.save(arguments.out)
    finally:
        print(solution.to_json() if arguments.json else solution)
    if contradiction is not None:
        print(f"lpgame: error: {printable(contradiction)}", file=sys.stderr)
        return FAILED_CHECK
    if arguments.plot is not None:
        solution.plot(arguments.plot)
    return INTERRUPTED if solution.status == "interrupted" else OK


def _describe(progress: Progress) -> str:
    bounds = f"{shown_lower(progress.lower)} <= V <= {shown_upper(progress.upper)}"
    return f"{progress.seconds:5.1f} s  {bounds}  gap {progress.gap:.1e}  {progress.cells} cells"
