"""`lpgame info`."""

import argparse

from lpgame._api.info import info
from lpgame._cli import exits, shared


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_network(parser)
    shared.add_settings(parser, "traps", "seed")
    shared.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    found = info(shared.chosen_network(arguments), arguments.traps, seed=arguments.seed)
    shared.print_result(arguments, found)
    return exits.OK
