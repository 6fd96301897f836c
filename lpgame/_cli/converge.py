"""`lpgame converge`."""

import argparse
import sys

from lpgame._api.solve import ContradictionError
from lpgame._base.files import check_distinct, check_writable, write_atomically
from lpgame._base.text import printable
from lpgame._cli import FAILED_CHECK, INTERRUPTED, OK
from lpgame._cli.network_options import add_network_options, network_options
from lpgame._cli.number_lists import real_numbers, whole_numbers
from lpgame._cli.status_line import status_line
from lpgame._networks.builtins import FORMS
from lpgame._networks.reading import read_network
from lpgame._result.settings import DEFAULT_TIME_LIMIT
from lpgame._studies.convergence import GRIDS, converge
from lpgame._views.pictures.figures import check_picture_path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("network", metavar="NETWORK", help=f"a file, - for standard input, or a built-in: {FORMS}")
    add("--traps", type=int, default=1, metavar="K", help="number of traps (default 1)")
    add("--cells", type=whole_numbers, metavar="N,...", help="sizes of the uniform grids (default: doubling)")
    add("--gaps", type=real_numbers, metavar="REL,...", help="gaps to which adaptive grids are refined")
    add("--grids", choices=GRIDS, help="the ladders to solve (default: those given, or else uniform)")
    add(
        "--time-limit",
        type=float,
        default=DEFAULT_TIME_LIMIT,
        metavar="S",
        help="seconds a level (default 60)",
    )
    add("--seed", type=int, default=0, metavar="N", help="seed of the searches (default 0)")
    add("--json", action="store_true", help="print JSON instead of a table")
    add("--out", metavar="FILE", help="save the study as JSON")
    add("--csv", metavar="FILE", help="save the levels as CSV")
    add("--plot", metavar="FILE", help="draw the gaps on log-log axes as PNG, SVG or PDF")
    add_network_options(parser)


def run(arguments: argparse.Namespace) -> int:
    check_distinct(arguments.network, arguments.out, arguments.csv, arguments.plot)
    for path in (arguments.out, arguments.csv):
        if path is not None:
            check_writable(path)
    if arguments.plot is not None:
        check_picture_path(arguments.plot)
    network = read_network(arguments.network, **network_options(arguments))
    options = {name: getattr(arguments, name) for name in ("cells", "gaps", "grids", "time_limit", "seed")}
    try:
        with status_line() as show:
            show("solving the first level")
            study = converge(
                network,
                arguments.traps,
                progress=lambda x: show(f"solved {x.cells} {x.grid} cells to gap {x.gap:.1e}; going on"),
                **options,
            )
    except ContradictionError as error:
        print(f"lpgame: error: {printable(error)}", file=sys.stderr)
        return FAILED_CHECK
    try:
        if arguments.out is not None:
            write_atomically(arguments.out, study.to_json() + "\n")
        if arguments.csv is not None:
            write_atomically(arguments.csv, study.to_csv())
    finally:
        print(study.to_json() if arguments.json else study)
    if arguments.plot is not None:
        study.plot(arguments.plot)
    return INTERRUPTED if study.interrupted else OK
