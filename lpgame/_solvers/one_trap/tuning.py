"""The numbers that steer the one-trap search. They change its speed and its gap, never a bound's truth."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SkeletonTuning:
    """Which skeletons are solved, and how wide blocks are stood in for."""

    quick_gates: int = 400  # a block with more gates first gets a bag and threads, which often close the gap
    exact_gates: int = 100_000  # a block with more is never searched exactly
    # For each later skeleton: the most gates of an exact block, the radius of rims, and patches to a bag.
    stages: tuple[tuple[int, int, int], ...] = (
        (1500, 0, 24),
        (1500, 1, 48),
        (exact_gates, 2, 48),
        (exact_gates, 3, 64),
        (exact_gates, 4, 96),
    )
    rim_gates: int = 2000  # a rim stops growing before it has more gates than this
    rim_arcs: int = 40  # or more arcs
    first_cells: int = 8  # cells of a skeleton's first tiling
    patience: int = 3  # threadings in a row that may fail to narrow the gap
    response_threadings: int = 8  # threadings tried for one best response
    necklace_blocks: int = 8  # blocks with cycles, in series, from which they are packed into sleeves
    unpacked_gates: int = 10_000  # a block that leaves its sleeve becomes a bag if it has more gates
    heavy_bead: float = 1e-3  # a bead longer than this may be a terminal of its wide block
    bag_terminals: int = 24  # the most such beads that stay whole beside a bag
    thread_terminals: int = 6  # the most that the tree between threads reaches
    threads: int = 4  # regions of a block that become threads; smaller ones become beads


@dataclass(frozen=True)
class GenerationTuning:
    """Column generation on one skeleton. A `share` is what suffices for a step, of the gap that is left."""

    smoothing: float = 0.8  # weight of the best defender so far in the blend that is priced
    plain_solves: int = 20  # solves of one game before that weight grows from 0; plain duals suit small games
    columns: int = 30  # attacks added in one round, at most
    spare_columns: int = 100  # columns kept in the programme beyond two for each row
    idle_rounds: int = 3  # rounds without a new cut or a narrower gap that end the work
    solved: float = 2e-10  # the relative gap below which the programme's tolerances drown any progress
    cell_game_share: float = 0.2
    open_game_share: float = 0.5
    stand_in_share: float = 0.1
    overload_share: float = 0.1  # sleeves are opened whose excess load is this much of the greatest
    openings_per_cell_game: int = 4  # while sleeves are opened, one round in so many plays the cell game
    near_best: float = 1e-4  # attacks this close to the best are handed on, as a share of its payoff
    thinning_share: float = 1e-3
    polished: float = 1e-7  # where a fixed grid's game stops once the grid's own error outweighs its gap
    polishing_work: int = 400_000  # or after this sum of (solid elements)^2: the rest is a subset-sum problem
    proving_pieces: int = 8192  # the most pieces of a front when the oracle proves a bound
    searching_pieces: int = 256  # the same when it only looks for attacks
    front_work: float = 1e8  # pieces handled in one response before those limits are halved
    interpreted_gates: int = 1000  # a circuit this small is interpreted while its kernels are not compiled
    interpreted_seconds: float = 1.5  # for this long in one process; compiling takes several times that
    prices: int = 13  # prices of length at which fronts are pruned
    bands: int = 32  # bands of length, in each of which an output gives its best attack


@dataclass(frozen=True)
class PatchTuning:
    """Column generation on patches. A heat is the loss of payoff that a local move may bring."""

    most_elements: int = 1500  # a larger patchwork is not tried
    smoothings: tuple[float, ...] = (0.9, 0.5, 0.0)  # weights of the bags' defender, tried in turn
    whole_bag_ratio: int = 8  # a bag that the best mix takes whole or not at all gets this many times fewer
    searches: int = 30  # local searches in one round
    steps: int = 50  # moves tried in each, for each element
    first_heat: float = 1e-3  # the most at which a search starts
    last_heat: float = 1e-3  # at which it ends, as a share of the gap
    window: int = 30  # rounds, and one more for two patches of a bag, in which the gap must shrink
    progress: float = 0.8  # to this share of itself


SEARCH, GENERATION, PATCHING = SkeletonTuning(), GenerationTuning(), PatchTuning()
