import numpy as np
import pytest

from discretize.kernels import kernel
from lpgame._solvers.several_traps.lower.windows.bits import (
    add_to_members,
    list_members,
    packed,
    unpacked,
    weigh,
)


@kernel
def sums(bits, mask, weights, totals):
    add_to_members(bits, 0.5, totals)
    return weigh(bits, mask, weights)


@pytest.mark.parametrize("words", [0, 1, 2, 5])
def test_sums_over_bits_are_sums_over_members(words):
    rng = np.random.default_rng(words)
    held, mask = rng.random((2, 64 * words)) < 0.6
    weights, totals = rng.integers(2**21, size=64 * words, dtype=np.int32), np.ones(64 * words, np.float32)
    assert sums(packed(held), packed(mask), weights, totals) == weights[held & mask].sum()
    assert totals.tolist() == (1 + held / 2).tolist()
    members = np.zeros(64 * words, np.int64)
    assert members[: list_members(packed(held), members)].tolist() == np.flatnonzero(held).tolist()
    assert unpacked(packed(held)).tolist() == held.tolist()
