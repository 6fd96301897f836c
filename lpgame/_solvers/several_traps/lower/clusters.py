"""The game on a few dozen connected clusters of a large network. Its attacks overlap, and so beat 1/(4k).

An attack is a connected union of clusters, so all points of a cluster lie in the same attacks.
"""

import math
import random

import numpy as np

from discretize.attacks import Attacker
from discretize.grid import Grid
from discretize.numbers import rounding_margin
from lpgame._solvers.run import Bound, Run
from lpgame._solvers.several_traps.board import Lists
from lpgame._solvers.several_traps.lower.partition import Cutter, fine_grid
from lpgame._solvers.several_traps.lower.tuning import LOWER
from lpgame._solvers.several_traps.play.double_oracle import DoubleOracle


def offer_clusters(run: Run, grid: Grid) -> None:
    """Offer the cluster game's attacker, if the network and the number of traps leave room for one."""
    network, traps = run.network, run.settings.traps
    attacks = LOWER.most_names * (traps + 1) // (network.arc_count + len(network.nodes))
    count = min(LOWER.most_clusters, round(traps * math.sqrt(attacks) * 0.75))
    while math.comb(count, traps) > LOWER.most_placements:
        count -= 1
    if count < 5 * traps:
        return
    grid = fine_grid(grid, 8 * count)
    cutter = Cutter(grid, random.Random(run.settings.seed))
    clusters = cutter.cut(cutter.spanning_tree(range(grid.elements)), 0.4 / count, 0.8 / count)
    if len(clusters) > 2 * count:
        return
    owner = np.zeros(grid.elements, np.int64)
    for number, cluster in enumerate(clusters):
        owner[cluster] = number
    near = [
        {*owner[[other for x in cluster for other in grid.neighbours[x]]].tolist()} for cluster in clusters
    ]
    neighbours = Lists.of([sorted(others - {number}) for number, others in enumerate(near)])
    game = DoubleOracle(np.array(cutter.sizes(clusters)), neighbours, traps, run.settings.seed, run.clock)
    game.most_attacks = attacks
    for work in LOWER.stages:
        game.advance(work)
        if run.finished or game.seen_upper < run.lower.value:
            return
        if game.seen_lower > run.lower.value:
            _offer(run, game, grid, owner)


def _offer(run: Run, game: DoubleOracle, grid: Grid, owner: np.ndarray) -> None:
    """The attacks are built here, under the clock, since that takes seconds."""
    response, probabilities, rows = game.bound_placements(0.002, LOWER.stages[-1])
    value = response.lower - rounding_margin(grid.elements + grid.network.arc_count)
    attacks = []
    for row in rows:
        if run.clock.expired or value <= run.lower.value:
            return
        attacks.append(grid.attack(np.flatnonzero(row[owner])))
    attacker = Attacker.from_weights(zip(probabilities.tolist(), attacks, strict=True))
    argument = f"unions of {len(game.lengths)} clusters against the best placement"
    run.offer_lower(Bound(value, lambda: attacker, argument))
