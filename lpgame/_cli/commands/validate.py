"""`lpgame validate`."""

import argparse

from lpgame._cli import exits, shared
from lpgame._cli.status_line import status_line


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--quick", action="store_true", help="test each result on one case instead of a range"
    )
    shared.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    from lpgame._api.validate import validate

    with status_line() as show:
        report = validate(quick=arguments.quick, progress=lambda row: show(f"{row.result}: {row.case}"))
    shared.print_result(arguments, report)
    return exits.OK if report.passed else exits.FAILED_CHECK
