"""The options that say how to read a network, shared by every command that takes one."""

import argparse
from typing import Any


def add_network_options(parser: argparse.ArgumentParser) -> None:
    """Add the reading options to a command."""
    parser.add_argument("--length", metavar="NAME")
    parser.add_argument("--largest-component", action="store_true", default=None)


def network_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keyword arguments of `read_network` that the user chose, as plain JSON values."""
    return {k: v for k in ("length", "largest_component") if (v := getattr(arguments, k)) is not None}
