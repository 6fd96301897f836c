"""`lpgame verify`."""

import argparse

from lpgame._api.verify import verify
from lpgame._cli import exits, shared


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_solution(parser)
    shared.add_settings(parser, "time_limit")
    shared.add_json(parser)
    parser.epilog = "The exit status is 0 only if both bounds are proved and the file agrees with itself."


def run(arguments: argparse.Namespace) -> int:
    verification = verify(arguments.solution, time_limit=arguments.time_limit)
    shared.print_result(arguments, verification, indent=2)
    return exits.OK if verification.verified else exits.FAILED_CHECK
