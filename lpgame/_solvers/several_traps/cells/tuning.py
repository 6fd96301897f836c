"""The numbers that steer this folder's searches. No bound's truth depends on them."""

from typing import NamedTuple


class CellTuning(NamedTuple):
    """The cell game's use of the box search, and its linear programme."""

    most_found: int = 20  # attacks learnt from one search over boxes
    most_symmetric: int = 30_000  # placements of a defender that treats twins alike
    least_symmetry: float = 0.66  # in bits to a chain: a few twins spare the search next to nothing
    slice_seconds: float = 0.4  # of HiGHS between two looks at the clock
    most_new: int = 40  # strategies that a player adds to the programme at once


CELLS = CellTuning()
