"""`lpgame plot`."""

import argparse
from pathlib import Path

from discretize.errors import InputError
from lpgame._api.picture import plot
from lpgame._api.source import as_solution
from lpgame._base.files import check_outputs
from lpgame._base.text import printable
from lpgame._cli import exits, shared


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    shared.add_solution(parser)
    add(
        "-o",
        "--out",
        metavar="FILE",
        help="a .png, .svg, .pdf or .html file (default: SOLUTION's name with .png)",
    )


def run(arguments: argparse.Namespace) -> int:
    solution = as_solution(arguments.solution)
    source = Path(arguments.solution)
    if arguments.out is None and not source.is_file():
        raise InputError(f"{source} is not a plain file, so name the picture with --out")
    target = source.with_suffix(".png") if arguments.out is None else Path(arguments.out)
    check_outputs(source, target)
    plot(solution, target)
    print(f"wrote {printable(target)}")
    return exits.OK
