"""The numbers that steer this check. No verdict's truth depends on them."""

from typing import NamedTuple


class RepellingCheckTuning(NamedTuple):
    """How boxes are tried and split."""

    batch: int = 64  # boxes in one call
    tries: int = 10  # tangents on a box that can be split
    last_tries: int = 300  # on one that cannot
    padding: float = 1e-4  # added to B's diagonal in choosing R, so that R keeps enough digits
    passes: int = 3  # of Newton steps over the groups, after each tangent
    least_rise: float = 1e-5  # in log payoff, for a step to be taken
    spread: float = 0.03  # a mix of reaches less spread out than this is split after the crossings
    cells_per_trap: int = 8  # at the least
    most_entries: int = 30_000_000  # in all the cells' matrices


REPELLING_CHECK = RepellingCheckTuning()
