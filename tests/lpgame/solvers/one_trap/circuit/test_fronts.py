import numpy as np
import pytest

from lpgame._solvers.one_trap.circuit import fronts

LENGTHS = np.linspace(0, 1.2, 241) + 1e-7


def random_front(rng):
    count = rng.integers(1, 7)
    ends = np.sort(rng.uniform(0, 0.6, count))
    slopes = rng.uniform(0, 2, count) * (rng.random(count) < 0.7)
    slopes[0] = 0
    jumps = rng.uniform(0, 0.1, count) * (rng.random(count) < 0.4)
    return np.column_stack([ends, np.cumsum(jumps + slopes * np.diff(ends, prepend=0)), slopes])


def convolved(f, g):
    return fronts.convolved(f, g, fronts.Pruning(np.zeros(0), np.zeros(0)), fronts.Thinning(0.0, 1000, True))[
        0
    ]


def value(front, length):
    return next((mass - slope * (end - length) for end, mass, slope in front if end >= length), np.inf)


def values(front):
    return np.array([value(front, length) for length in LENGTHS])


@pytest.mark.parametrize("seed", range(30))
def test_envelope_is_the_pointwise_minimum(seed):
    rng = np.random.default_rng(seed)
    f, g = random_front(rng), random_front(rng)
    expected = np.minimum(values(f), values(g + np.array([0.1, 0.02, 0])))
    assert values(fronts.lower_envelope(f, g, 0.1, 0.02)) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(30))
def test_convolution_is_the_best_way_to_share_a_length(seed):
    rng = np.random.default_rng(seed)
    f, g = random_front(rng), random_front(rng)
    expected = [
        min(mass + value(other, x - end) for one, other in ((f, g), (g, f)) for end, mass, _ in one)
        for x in LENGTHS
    ]
    assert values(convolved(f, g)) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(30))
def test_thinning_lowers_a_front_by_at_most_the_loss(seed):
    rng = np.random.default_rng(seed)
    front = convolved(random_front(rng), random_front(rng))
    finite = np.isfinite(values(front))
    lowered = values(front)[finite] - values(fronts.thinned(front, 0.03, 1000))[finite]
    assert lowered.min() >= -1e-14 and lowered.max() <= 0.03 + 1e-14
    capped = fronts.thinned(front, 0.0, 2)
    assert len(capped) <= 2
    assert (values(capped) <= values(front) + 1e-14).all()


def test_sparsifying_keeps_only_real_corners_and_the_low_ones():
    ends = np.linspace(0, 1, 1001)
    front = np.column_stack([ends, ends, np.zeros(1001)])
    front[500, 1] -= 5e-4
    kept = fronts.sparsified(front, 1e-4, 1000)
    assert len(kept) < 100 and np.diff(kept[:, 0]).max() <= 0.0201
    assert set(map(tuple, kept)) <= set(map(tuple, front)) and 0.5 in kept[:, 0]
