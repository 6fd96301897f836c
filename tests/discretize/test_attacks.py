import pytest

from lpgame import (
    Attack,
    Attacker,
    InputError,
)


def test_probabilities_must_sum_to_one():
    with pytest.raises(InputError, match=r"sum to 0\.9"):
        Attacker((Attack(arcs=(0,)),), (0.9,))
