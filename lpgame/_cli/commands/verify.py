"""`lpgame verify`."""

import argparse

from lpgame._api.verify import verify
from lpgame._base.compilation import compilation_notices
from lpgame._cli import exits, shared
from lpgame._cli.status_line import note, status_line


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_solution(parser)
    shared.add_settings(parser, "time_limit")
    shared.add_json(parser)
    parser.epilog = "The exit status is 0 only if both bounds are proved and the file agrees with itself."


def run(arguments: argparse.Namespace) -> int:
    with status_line("checking"):
        verification = verify(arguments.solution, time_limit=arguments.time_limit)
    shared.print_result(arguments, verification, indent=2)
    for notice in compilation_notices() if verification.status == "undecided" else ():
        note(notice)
    return exits.OK if verification.verified else exits.FAILED_CHECK
