"""Solutions made by hand, so that outputs are tested without a solve."""

from itertools import pairwise

from lpgame import Attack, Attacker, Defender, Network, Solution
from lpgame._result.settings import checked_settings

AWKWARD_NAMES = ["=cmd", "<b>&", "$x^$", "[red]", "a\x1b[2Jb"]


def solution_of(network, defender=None, attacker=None, lower=0.1234567, upper=0.2345671):
    defender = defender or Defender.uniform()
    longest = max(range(network.arc_count), key=network.lengths.__getitem__)
    attacker = attacker or Attacker((Attack(arcs=(longest,)),), (1.0,))
    settings = checked_settings(defender.traps, None, None, None, "auto", 0, None)
    return Solution(network, defender.traps, lower, upper, "time_limit", attacker, defender, settings)


def awkward_network():
    """A path whose nodes, arcs, name, unit and notice would all be markup somewhere."""
    return Network.from_arcs(
        [(tail, head, 1) for tail, head in pairwise(AWKWARD_NAMES)],
        name="<script>$\\no$",
        unit="@<u>",
        arc_names=tuple(AWKWARD_NAMES[:-1]),
        notices=("<i>notice",),
    )
