"""`lpgame score`."""

import argparse
import json
import sys
from collections.abc import Callable
from typing import Any, TypeVar

from discretize import records
from discretize.attacks import Attacker
from discretize.errors import InputError
from discretize.network import Network
from discretize.placements import Anywhere, Defender, Placement
from discretize.validity import check_attacker
from lpgame._api.scoring import AttackerScore, DefenderScore, score_attacker, score_defender
from lpgame._api.solution import Solution
from lpgame._api.solve import ContradictionError
from lpgame._base.files import read_json
from lpgame._base.text import counted, printable
from lpgame._cli import FAILED_CHECK, INTERRUPTED, OK
from lpgame._cli.network_options import add_network_options, network_options
from lpgame._cli.number_lists import real_numbers
from lpgame._networks.reading import read_network
from lpgame._result.settings import DEFAULT_TIME_LIMIT, checked_settings
from lpgame._views.strategy_words import SPOT_FORMS, read_attack, read_spot

Strategy = TypeVar("Strategy")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("network", metavar="NETWORK", help="a file or a built-in, as for 'lpgame solve'")
    one = parser.add_mutually_exclusive_group(required=True).add_argument
    listed: dict[str, Any] = {"nargs": "+", "action": "append"}
    one("--defender", metavar="TRAP", **listed, help="the traps of one placement; repeat the option to mix")
    one("--attacker", metavar="PIECE", **listed, help="the pieces of one attack; repeat the option to mix")
    one("--defender-file", metavar="FILE", help="JSON: a solution, or just its 'defender'")
    one("--attacker-file", metavar="FILE", help="JSON: a solution, or just its 'attacker'")
    add = parser.add_argument
    add("--weights", type=real_numbers, metavar="W,...", help="of the placements or attacks (default equal)")
    add("--traps", type=int, metavar="K", help="number of traps, for an attacker or '--defender uniform'")
    add("--solution", metavar="FILE", help="compare with this solution instead of solving the game")
    add("--gap", type=float, metavar="REL", help="as for 'lpgame solve'")
    add("--time-limit", type=float, default=DEFAULT_TIME_LIMIT, metavar="S", help="seconds (default 60)")
    add("--seed", type=int, default=0, metavar="N", help="seed of the searches (default 0)")
    add("--json", action="store_true", help="print the score as JSON")
    add_network_options(parser)
    parser.epilog = (
        f"A TRAP is {SPOT_FORMS}. ARC is an arc's number from 0, its name, or its nodes as U,V, and a SHARE"
        " is a share of its length. A PIECE is an arc, a stretch of one or a node; the nodes where pieces"
        " meet are added. Example: lpgame score figure4 --defender uniform --defender c --weights 9,1"
    )


def run(arguments: argparse.Namespace) -> int:
    traps = None if arguments.traps is None else checked_settings(arguments.traps).traps
    if arguments.weights is not None and not (arguments.defender or arguments.attacker):
        raise InputError("--weights goes with --defender or --attacker; a file has its own probabilities")
    network = read_network(arguments.network, **network_options(arguments))
    options = {name: getattr(arguments, name) for name in ("gap", "time_limit", "seed")}
    options["solution"] = None if arguments.solution is None else Solution.load(arguments.solution)
    score: AttackerScore | DefenderScore
    try:
        if arguments.defender or arguments.defender_file is not None:
            score = score_defender(network, _defender(network, arguments, traps), **options)
        else:
            score = score_attacker(network, *_attacker(network, arguments, traps), **options)
    except ContradictionError as error:
        print(f"lpgame: error: {printable(error)}", file=sys.stderr)
        return FAILED_CHECK
    print(json.dumps(score.to_dict(), indent=2) if arguments.json else score)
    return INTERRUPTED if arguments.solution is None and score.solution.status == "interrupted" else OK


def _defender(network: Network, arguments: argparse.Namespace, traps: int | None) -> Defender:
    if arguments.defender is None:
        defender, _ = _from_file(network, arguments.defender_file, "defender", records.read_defender_record)
    else:
        listed = [tuple(read_spot(network, word) for word in words) for words in arguments.defender]
        count = traps or max(map(len, listed))
        placements = [Placement(spots * count if spots == (Anywhere(),) else spots) for spots in listed]
        defender = Defender.from_weights(zip(_weights(arguments, len(placements)), placements, strict=True))
    if traps not in (None, defender.traps):
        raise InputError(f"--traps is {traps}, but the defender sets {counted(defender.traps, 'trap')}")
    return defender


def _attacker(
    network: Network, arguments: argparse.Namespace, traps: int | None
) -> tuple[Attacker, int | None]:
    if arguments.attacker is None:
        attacker, stated = _from_file(
            network, arguments.attacker_file, "attacker", records.read_attacker_record
        )
        return attacker, traps or (stated if arguments.solution is None else None)
    attacks = tuple(read_attack(network, words) for words in arguments.attacker)
    # Checked in the order typed, since a mix lists its likeliest attack first.
    check_attacker(network, Attacker.from_weights((1, attack) for attack in attacks))
    return Attacker.from_weights(zip(_weights(arguments, len(attacks)), attacks, strict=True)), traps


def _weights(arguments: argparse.Namespace, count: int) -> list[float]:
    weights: list[float] = arguments.weights or [1.0] * count
    if len(weights) != count:
        what = counted(count, "placement" if arguments.defender else "attack")
        raise InputError(f"--weights has {counted(len(weights), 'number')} for {what}")
    return weights


def _from_file(
    network: Network, path: str, player: str, read: Callable[[Any], Strategy]
) -> tuple[Strategy, int | None]:
    """The strategy in a file, and the number of traps if the file states one."""
    record = read_json(path)
    try:
        if not isinstance(record, dict):
            return read(record), None
        if record.get("network") is not None:
            arcs = records.read_network_record(record["network"]).arcs
            if [arc[:2] for arc in arcs] != [arc[:2] for arc in network.arcs]:
                raise InputError(f"its arcs are not those of {network.name}, in the same order")
        strategy = read(records.field(record, player, list, "the file"))
        return strategy, records.field(record, "traps", int, "the file", None)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
