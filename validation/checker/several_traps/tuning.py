"""The numbers that steer the checks for several traps. None of them can make a verdict wrong.

They are named tuples so that kernels can read them.
"""

from typing import NamedTuple


class _LowerCheckTuning(NamedTuple):
    most_places: int = 20_000
    """The search over placements takes no more places than this."""
    steps: int = 3_000_000
    """Work between two looks at the clock."""
    sweeps: int = 24
    """How often the search for a witness moves each trap."""
    noise: float = 0.4
    """The largest share of a load that it then overlooks."""
    cycle: int = 6
    """The sweeps in which that share falls to nothing, before it rises again."""


class _BoxCheckTuning(NamedTuple):
    suspects: int = 8
    """How many of the file's own attacks are scored before any search."""
    eliminated_traps: int = 20
    """With more repelling traps, the hinted attack is first scored without an exact determinant."""
    simple_placements: int = 50
    """A larger mix is not tried placement by placement."""
    slices: tuple[int, ...] = (8, 64, 512)
    """The parts into which a coupled placement is cut, in one search after another."""
    same_density_bits: int = 30
    """Neighbouring spans whose densities agree to this many bits may be joined."""
    rounding_bits: int = 40
    """A mass, length or payoff below 2 to the minus this is taken for rounding."""
    steps: int = 3_000_000
    """Work between two looks at the clock."""
    stack_entries: int = 16_000_000
    """The numbers that the stack of boxes may hold."""
    depth: int = 4_000
    """The most boxes on that stack."""
    tangents: int = 8
    """Tangents tried on one box before it is split."""


LOWER_CHECK, BOX_CHECK = _LowerCheckTuning(), _BoxCheckTuning()
