"""Solutions made by hand, so that outputs are tested without a solve."""

from itertools import pairwise

import numpy as np

from lpgame import Attack, Attacker, Defender, Network, OnStretch, Placement, Solution, Spread
from lpgame._result.settings import checked_settings

AWKWARD_NAMES = ["=cmd", "<b>&", "$x^$", "[red]", "a\x1b[2Jb"]


def solution_of(network, defender=None, attacker=None, lower=0.1234567, upper=0.2345671):
    defender = defender or Defender.uniform()
    longest = max(range(network.arc_count), key=network.lengths.__getitem__)
    attacker = attacker or Attacker((Attack(arcs=(longest,)),), (1.0,))
    settings = checked_settings(defender.traps, None, None, None, "auto", 0, None)
    return Solution(network, defender.traps, lower, upper, "time_limit", attacker, defender, settings)


def repelling_on_a_line(traps, cells=60, entries=None):
    """A defender for the built-in line, from its smoothest cosines."""
    sites = [OnStretch(0, i / cells, (i + 1) / cells) for i in range(cells)]
    vectors = np.cos(np.pi * np.outer((np.arange(cells) + 0.5) / cells, range(entries or traps)))
    return Defender((Placement.repelling(sites, vectors.round(4), traps),), (1.0,))


def strata_on_a_line(*cuts):
    """A placement on the built-in line, with a trap between each two cuts."""
    halves = [(OnStretch(0, a, (a + b) / 2), OnStretch(0, b, (a + b) / 2)) for a, b in pairwise(cuts)]
    return Placement(tuple(Spread(spots, (0.5, 0.5)) for spots in halves))


def awkward_network():
    """A path whose nodes, arcs, name, unit and notice would all be markup somewhere."""
    return Network.from_arcs(
        [(tail, head, 1) for tail, head in pairwise(AWKWARD_NAMES)],
        name="<script>$\\no$",
        unit="@<u>",
        arc_names=tuple(AWKWARD_NAMES[:-1]),
        notices=("<i>notice",),
    )
