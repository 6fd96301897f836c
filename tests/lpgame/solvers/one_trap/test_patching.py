import lpgame
from benchmarks.networks import joined_meshes


def test_lattices_at_one_corner_converge_and_are_proved():
    solution = lpgame.solve(joined_meshes(112, (1, 1, 0.8)), time_limit=None)
    assert solution.status == "converged" and lpgame.verify(solution).verified
