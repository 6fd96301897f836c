"""The numbers that steer the checks for one trap. None of them can make a verdict wrong."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FrontCheckTuning:
    """Precision and limits of the passes over fronts."""

    resolution: int = 2**80
    """The least number of whole units in the shortest edge, and in the whole mass."""
    noise_bits: int = 52
    """Lowering fronts by 2 to the minus this wipes out the noise of floats, far below a solver's margin."""
    widest: int = 11
    """The most beads on the boundary of a table, which then has millions of states."""
