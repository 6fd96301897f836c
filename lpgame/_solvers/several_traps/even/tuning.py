"""The numbers that steer the choice of an even plan."""

from typing import NamedTuple


class _EvenTuning(NamedTuple):
    cells_per_trap: int = 14
    """No cell holds more than one over this of a trap."""
    sites: int = 400
    """More cells than this are grouped into about so many sites."""
    sites_per_trap: int = 8
    """With many traps, the number of sites for each."""
    noise: float = 0.02
    """The random part of the first vectors, which puts them in general position."""
    unevenness: float = 1e-14
    """The most that the squares of A - I may sum to. The bound rises by this share of itself."""
    newton_steps: int = 60
    """After this many steps towards even vectors, strata are used instead."""

    rounds: int = 24
    """Rounds of training, each of which looks for attacks and then moves the vectors."""
    least_rounds: int = 6
    """If `training_work` pays for fewer rounds, there is no training."""
    training_work: float = 2e9
    """The multiplications that training may take."""
    hopeless: float = 0.9995
    """Training stops if attacks still earn this share of the uniform bound after `least_rounds`."""
    attacks: int = 24
    """Attacks sought in each round."""
    pool: int = 400
    """The latest attacks, on which the vectors are trained."""
    moves: int = 4
    """Gradient steps in each round."""
    stride: float = 0.04
    """The first step, as a share of a vector's length."""
    sharpness: tuple[float, float] = (60.0, 260.0)
    """The first and last sharpness of the soft maximum of log payoff."""

    steps_per_cell: int = 200
    """Steps of annealing for each cell of a typical attack. The last search takes four times as many."""
    step_work: int = 60
    """What a step costs beside its matrix product, in multiplications."""
    search_work: float = 6e8
    """The multiplications that the last search may take."""
    starts: tuple[int, int] = (3, 60)
    """The least and most attacks that it anneals."""
    cycle_points: int = 48
    """An attack may open one of its cycles if a search of this many points closes it."""
    hot: float = 0.15
    """The first temperature of annealing, for log payoff, as a share of a typical cell's mass."""
    cold: float = 0.005
    """The last temperature."""


EVEN = _EvenTuning()
