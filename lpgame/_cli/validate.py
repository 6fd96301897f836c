"""`lpgame validate`."""

import argparse
import json

from lpgame._cli import FAILED_CHECK, OK
from lpgame._cli.status_line import status_line


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--quick", action="store_true", help="test each result on one case instead of a range"
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of the table")


def run(arguments: argparse.Namespace) -> int:
    from lpgame._api.validate import validate

    with status_line() as show:
        report = validate(quick=arguments.quick, progress=lambda row: show(f"{row.result}: {row.case}"))
    print(json.dumps(report.to_dict(), allow_nan=False) if arguments.json else report)
    return OK if report.passed else FAILED_CHECK
