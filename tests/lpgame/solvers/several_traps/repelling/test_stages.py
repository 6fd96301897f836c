from fractions import Fraction

import pytest

from lpgame import Grid, read_network
from lpgame._result.settings import checked_settings
from lpgame._solvers.run import Bound, Run
from lpgame._solvers.several_traps.repelling.stages import repel
from validation.checker.outcomes import PROVED, Deadline
from validation.checker.rationals import Lengths
from validation.checker.several_traps.bounds import check_upper


@pytest.mark.parametrize(("source", "traps", "gain"), [("grid:4,4", 2, 0.98), ("grid:4,5", 6, 0.9)])
def test_the_first_stage_proves_a_bound_well_below_the_uniform_one(source, traps, gain):
    network = read_network(source)
    run = Run(network, checked_settings(traps, time_limit=None))
    run.lower, uniform = Bound(0.2 / traps, run.lower.build, ""), run.upper
    for _ in repel(run, Grid.uniform(network, 1)):
        if run.upper is not uniform:
            break
    assert 0.25 / traps < run.upper.value < gain * uniform.value
    outcome = check_upper(Lengths(network), run.upper.build(), Fraction(run.upper.value), Deadline(None))
    assert outcome.verdict == PROVED
