"""`lpgame verify`."""

import argparse
import json

from lpgame._api.verify import verify
from lpgame._cli import FAILED_CHECK, OK
from lpgame._result.settings import DEFAULT_TIME_LIMIT


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("solution", metavar="SOLUTION", help="a file written by 'lpgame solve --out'")
    add("--time-limit", type=float, default=DEFAULT_TIME_LIMIT, metavar="S", help="seconds (default 60)")
    add("--json", action="store_true", help="print the verdicts as JSON")
    parser.epilog = "The exit status is 0 only if both bounds are proved and the file agrees with itself."


def run(arguments: argparse.Namespace) -> int:
    verification = verify(arguments.solution, time_limit=arguments.time_limit)
    print(json.dumps(verification.to_dict(), indent=2) if arguments.json else verification)
    return OK if verification.verified else FAILED_CHECK
