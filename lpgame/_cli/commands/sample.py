"""`lpgame sample`."""

import argparse
import sys
from pathlib import Path

from lpgame._api.sampling import sample
from lpgame._api.source import as_solution
from lpgame._base.files import check_outputs, write_atomically
from lpgame._base.text import counted, printable
from lpgame._cli import exits, shared
from lpgame._cli.status_line import note
from lpgame._views.plans import plan_csv, plan_geojson, plan_table

_WRITERS = {"table": plan_table, "csv": plan_csv, "geojson": plan_geojson}
_FORMAT_BY_SUFFIX = {".csv": "csv", ".geojson": "geojson", ".json": "geojson"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    shared.add_solution(parser)
    add(
        "-n",
        "--days",
        type=int,
        default=1,
        metavar="N",
        help="draw a placement for each of N days (default 1)",
    )
    add("--seed", type=int, metavar="N", help="make the draws repeatable, and so predictable; for tests only")
    add("--format", choices=_WRITERS, help="default: by the extension of --out, or else table")
    add("-o", "--out", metavar="FILE", help="write to a file instead of standard output")


def run(arguments: argparse.Namespace) -> int:
    solution = as_solution(arguments.solution)
    kind = arguments.format or _FORMAT_BY_SUFFIX.get(Path(arguments.out or "").suffix.lower(), "table")
    traps = sample(solution, arguments.days, seed=arguments.seed)
    text = _WRITERS[kind](solution.network, traps)
    if arguments.out is None:
        sys.stdout.write(text)
    else:
        check_outputs(arguments.solution, arguments.out)
        # Without a byte-order mark, Excel reads a CSV file in the system's code page.
        write_atomically(arguments.out, "\ufeff" + text if kind == "csv" and not text.isascii() else text)
        print(f"wrote {counted(arguments.days, 'placement')} to {printable(arguments.out)}")
    if kind == "geojson":
        if unlocated := sum(trap.x is None for trap in traps):
            note(f"no coordinates are known for {counted(unlocated, 'trap')}, whose geometry is null")
        if unlocated < len(traps) and all(trap.longitude is None for trap in traps):
            note("the points are the network's own x and y, since their place on the globe is not known")
    return exits.OK
