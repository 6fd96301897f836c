"""Replaces a run's independent uniform traps by a plan that keeps their bound and concedes less."""

from dataclasses import replace

import numpy as np

from discretize.numbers import rounding_margin
from discretize.placements import Anywhere, AtNode, Defender
from discretize.records import attack_record
from lpgame._base.text import counted
from lpgame._solvers.run import Bound, Run
from lpgame._solvers.several_traps.even.cutting import CutNetwork
from lpgame._solvers.several_traps.even.strata import stratified
from lpgame._solvers.several_traps.even.tuning import EVEN


def offer_even_plan(run: Run) -> None:
    """If the run's defender has two or more uniform traps and only fixed ones besides, make them repel.

    The bound rises by rounding alone. Otherwise nothing happens, so this may be called at any time. Once the
    clock has expired, the plan is one trap to a stratum, which needs no compiled code and no search.
    """
    plain, network = run.upper, run.network
    if "uniform" not in plain.argument:  # Other defenders may be slow to build.
        return
    placement, *others = plain.build().placements
    fixed = [trap for trap in placement.traps if isinstance(trap, AtNode)]
    roaming = sum(isinstance(trap, Anywhere) for trap in placement.traps)
    if (
        others
        or placement.coupled
        or placement.repulsion
        or not 2 <= roaming == len(placement.traps) - len(fixed)
    ):
        return
    cut = CutNetwork(network, roaming, {network.point_of[network.node_index[trap.node]] for trap in fixed})
    # The ends of cells are rounded. Sums over cells are not, so the size of the network does not matter.
    value = plain.value * (1 + 2 * EVEN.unevenness) + rounding_margin(EVEN.cells_per_trap * roaming // 2)
    hubs = f"{counted(len(fixed), 'fixed trap')} at hubs, and " if fixed else ""
    bound = Bound(
        value,
        lambda: Defender.fixed(*fixed, *stratified(cut)),
        f"{hubs}one trap in each of {roaming} equal strata",
    )
    if run.replace_upper(plain, bound) and not run.clock.expired:
        _offer_repelling(run, bound, cut, fixed, f"{hubs}repelling traps with an even marginal")


def _offer_repelling(
    run: Run, strata: Bound[Defender], cut: CutNetwork, fixed: list[AtNode], argument: str
) -> None:
    from lpgame._solvers.several_traps.even.frames import Siting, evened, nearly_even, smooth_vectors
    from lpgame._solvers.several_traps.even.training import found_attacks, trained

    rng = np.random.default_rng(run.settings.seed)
    siting = Siting.compact(cut, rng)
    vectors = nearly_even(smooth_vectors(siting, rng), siting.masses, 10)
    if not run.converged:
        vectors = trained(siting, vectors, run.clock, rng)
    if (even := evened(vectors, siting.masses)) is None:
        return
    defender = Defender((siting.placement(even, fixed),), (1.0,))
    bound = Bound(strata.value, lambda: defender, argument)
    if not run.replace_upper(strata, bound) or run.clock.expired:
        return
    payoff, cells = max(found_attacks(siting, even, run.clock, rng), key=lambda found: found[0])
    if not run.clock.expired:  # A search cut short would flatter the plan.
        hints = {"attack": attack_record(cut.attack(cells))}
        run.replace_upper(bound, replace(bound, best_attack_found=min(payoff, bound.value), hints=hints.copy))
