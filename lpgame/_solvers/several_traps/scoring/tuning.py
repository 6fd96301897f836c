"""The numbers that steer this folder's searches. No bound's truth depends on them."""

from typing import NamedTuple


class ScoringTuning(NamedTuple):
    """Best responses to a strategy that the user gives."""

    cells_per_trap: int = 8  # at least, on the defender's board
    slices: tuple[int, ...] = (8, 64, 512)  # of a coupled placement, tried in turn
    most_sliced: int = 400  # traps in all slices, beyond which no finer ones are tried
    tightest: float = 1e-7  # the gap at which the search over boxes ends
    close: float = 1e-3  # a gap that is good enough
    work_when_close: float = 1e9  # allowed once the gap is good enough
    most_work: float = 4e10  # allowed otherwise
    samples: int = 4_000  # placements drawn to guess attacks on
    annealing_work: float = 1e8  # for all guesses
    most_steps: int = 50_000  # of annealing for one guess
    growths: int = 6  # guesses that start from a greedily grown set
    kept: int = 3  # annealed guesses that are scored exactly


SCORING = ScoringTuning()
