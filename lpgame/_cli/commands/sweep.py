"""`lpgame sweep`."""

import argparse
import sys
from collections import Counter
from pathlib import Path

from lpgame._base.fractions import short_fraction
from lpgame._base.text import counted, printable, shown_lower, shown_upper
from lpgame._cli import exits, shared
from lpgame._cli.network_options import add_network_options, network_options
from lpgame._cli.number_lists import whole_numbers
from lpgame._cli.status_line import status_line
from lpgame._studies import jobs
from lpgame._studies.folder import RESULTS, SweepRow
from lpgame._studies.sweep import sweep
from lpgame._views.tables import text_table

_MOST_ROWS_SHOWN = 40
_SETTINGS = ("gap", "time_limit", "cells", "method", "solver", "seed", "exact")
_NETWORKS = (
    "files, folders, built-ins with ranges (star:1,1,1..3..0.5, star:1x3..8, complete:3..6), or"
    " random-tree:ARCS,SEED, random-cactus:ARCS,SEED and random-network:ARCS,SEED (random-tree:12,1..1000)"
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("networks", nargs="+", metavar="NETWORK", help=_NETWORKS)
    add("--out", required=True, metavar="DIR", help="folder for the results; solutions in it are reused")
    add("--traps", type=whole_numbers, default=[1], metavar="K,...", help="like 1,2 or 1..4 (default 1)")
    shared.add_settings(parser, *_SETTINGS)
    where = parser.add_mutually_exclusive_group().add_argument
    where("--workers", type=int, metavar="N", help="local processes (default: one for each core)")
    where("--scheduler", metavar="ADDRESS", help="solve on this Dask scheduler's cluster instead")
    add_network_options(parser)


def run(arguments: argparse.Namespace) -> int:
    options = shared.chosen(arguments, "traps", "out", "workers", "scheduler", *_SETTINGS)
    options["read_options"] = network_options(arguments)
    try:
        with status_line("starting") as show:

            def report(row: SweepRow, done: int, total: int) -> None:
                line = f"[{done}/{total}] {_describe(row)}"
                # A terminal keeps the failures above its one line of progress. A log gets each new row.
                if row.path is None or not (row.reused or sys.stderr.isatty()):
                    show("")
                    print(printable(line), file=sys.stderr)
                else:
                    show(line)

            rows = sweep(arguments.networks, progress=report, **options)
    except KeyboardInterrupt:
        print("lpgame: interrupted; finished rows are kept, and the same command carries on", file=sys.stderr)
        return exits.INTERRUPTED
    print(_summary(rows, Path(arguments.out)))
    statuses = {row.status for row in rows}
    if statuses & {jobs.FAILED, jobs.INTERRUPTED}:
        return exits.FAILED_CHECK
    return exits.BAD_INPUT if jobs.BAD_INPUT in statuses else exits.OK


def _describe(row: SweepRow) -> str:
    result = row.message if row.gap is None else f"gap {row.gap:.1e} in {row.seconds:.1f} s"
    return f"{row.network}, {counted(row.traps, 'trap')}: {row.status}, {result}"


def _summary(rows: list[SweepRow], out: Path) -> str:
    statuses = ", ".join(f"{count:,} {status}" for status, count in Counter(x.status for x in rows).items())
    reused = sum(row.reused for row in rows)
    total = printable(f"{counted(len(rows), 'row')} in {out / RESULTS}: {statuses} ({reused:,} reused)")
    if len(rows) > _MOST_ROWS_SHOWN:
        return total
    header = ["network", "traps", "lower", "upper", "gap", "seconds", "status"]
    body = [[x.network, x.traps, *_figures(x), x.status] for x in rows]
    if any(row.exact for row in rows):
        header.append("exact")
        body = [[*cells, short_fraction(row.exact)] for cells, row in zip(body, rows, strict=True)]
    return f"{text_table(header, body)}\n\n{total}"


def _figures(row: SweepRow) -> list[str]:
    if row.lower is None or row.upper is None:
        return ["-"] * 4
    return [shown_lower(row.lower), shown_upper(row.upper), f"{row.gap:.1e}", f"{row.seconds:.2f}"]
