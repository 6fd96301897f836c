"""The `lpgame` command. A subcommand is a line of `_COMMANDS` and a module in `commands/`."""

import argparse
import gc
import importlib
import io
import os
import sys
import threading
from collections.abc import Sequence
from typing import NoReturn

from discretize.errors import InputError
from lpgame._base.errors import FailedCheckError
from lpgame._base.text import printable
from lpgame._base.version import __version__
from lpgame._cli.exits import BAD_INPUT, BROKEN_PIPE, FAILED_CHECK, INTERRUPTED

_COMMANDS = {
    "solve": "bound the value of the game on a network, with both strategies",
    "info": "describe a network and the paper's results that apply to it",
    "verify": "prove a solution's bounds again, in exact arithmetic",
    "score": "find the worst case of your own strategy",
    "plot": "draw a solution's strategies",
    "sample": "draw placements from a solution's defender",
    "converge": "solve a ladder of grids and measure the order of convergence",
    "sweep": "solve many networks, in parallel and resumably",
    "validate": "test the solver against every result of the paper",
    "euclidean": "solve the game on a polygon (Theorem 1)",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see '{self.prog} --help')")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        arguments = _parser(words[0] if words else None).parse_args(words)
        return int(arguments.run(arguments))
    except (InputError, FailedCheckError) as error:
        print(f"lpgame: error: {printable(error)}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else FAILED_CHECK
    except KeyboardInterrupt:
        print("lpgame: interrupted", file=sys.stderr)
        return INTERRUPTED


def run() -> NoReturn:
    """The entry point of the installed command."""
    # A large network is millions of small objects, and collecting at the usual rate took a third of the time.
    gc.set_threshold(100_000)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = main()
        sys.stdout.flush()
    except BrokenPipeError:
        os._exit(BROKEN_PIPE)
    if any(thread.name == "lpgame-search" for thread in threading.enumerate()):
        # The answer is out; do not wait for a search that is stuck in compiled code.
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = _Parser(prog="lpgame", description="Proven bounds for the booby trap game on networks.")
    parser.add_argument("--version", action="version", version=f"lpgame {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, purpose in _COMMANDS.items():
        command = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        # Importing only the chosen command keeps start-up quick.
        if name == chosen:
            module = importlib.import_module(f"{__name__}.commands.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser
