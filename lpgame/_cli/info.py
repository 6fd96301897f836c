"""`lpgame info`."""

import argparse
import json

from lpgame._api.info import info
from lpgame._cli import OK
from lpgame._cli.network_options import add_network_options, network_options
from lpgame._networks.builtins import FORMS
from lpgame._networks.reading import read_network


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("network", metavar="NETWORK", help=f"a file, - for standard input, or a built-in: {FORMS}")
    add("--traps", type=int, default=1, metavar="K", help="list the results for K traps (default 1)")
    add("--seed", type=int, default=0, metavar="N", help="seed of the search for halves (default 0)")
    add("--json", action="store_true", help="print JSON instead of a summary")
    add_network_options(parser)


def run(arguments: argparse.Namespace) -> int:
    network = read_network(arguments.network, **network_options(arguments))
    found = info(network, arguments.traps, seed=arguments.seed)
    print(json.dumps(found.to_dict(), allow_nan=False) if arguments.json else found)
    return OK
