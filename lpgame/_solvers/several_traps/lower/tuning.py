"""The numbers that steer this folder's searches. No bound's truth depends on them."""

from typing import NamedTuple


class LowerTuning(NamedTuple):
    """Disjoint parts, and the game on clusters."""

    cells_per_trap: int = 96  # in the grid that is cut into parts
    most_visits: int = 2_000_000  # to elements, in recutting parts
    patience: int = 6  # rounds of recutting without a gain
    close_enough: float = 1 - 1e-4  # values in this ratio count as equal
    most_names: int = 600_000  # arcs and nodes in all attacks, to stay quick to write and to check
    most_clusters: int = 60  # aimed at
    most_placements: int = 5_000_000  # on the clusters, so that the best can be proven
    stages: tuple[float, ...] = (3e8, 3e9)  # the work of playing before each proof


LOWER = LowerTuning()
