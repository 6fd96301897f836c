"""The exact meaning of a network's lengths and of a strategy's probabilities."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction

from discretize.attacks import Attack, Attacker
from discretize.network import Network
from discretize.numbers import exact
from validation.checker.outcomes import Deadline


class Lengths:
    """The exact length of each arc, in the network's own unit, and their `total`."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.arcs = exact_values(network.lengths)
        self.total = exact_sum(self.arcs)

    def share(self, attack: Attack) -> Fraction:
        """An attack's length on the scale of total length 1."""
        whole = [self.arcs[arc] for arc in attack.arcs]
        parts = [self.arcs[arc] * (exact(end) - exact(start)) for arc, start, end in attack.parts]
        return exact_sum(whole + parts) / self.total

    def weights(self, attacker: Attacker, deadline: Deadline) -> list[Fraction]:
        """The probability of each attack times its length."""
        weights = exact_probabilities(attacker.probabilities)
        for number, attack in enumerate(attacker.attacks):
            deadline.check()
            weights[number] *= self.share(attack)
        return weights


def exact_values(values: Sequence[float]) -> list[Fraction]:
    read = {value: exact(value) for value in set(values)}
    return [read[value] for value in values]


def exact_probabilities(probabilities: Sequence[float]) -> list[Fraction]:
    """The probabilities divided by their sum, so that they sum to exactly 1."""
    values = exact_values(probabilities)
    total = exact_sum(values)
    return values if total == 1 else [value / total for value in values]


def exact_sum(values: Iterable[Fraction]) -> Fraction:
    """A sum that stays quick when there are many terms or many denominators."""
    numerators: dict[int, int] = defaultdict(int)
    for value in values:
        numerators[value.denominator] += value.numerator
    terms = [Fraction(top, bottom) for bottom, top in numerators.items()]
    while len(terms) > 1:
        terms = [sum(terms[i + 1 : i + 2], terms[i]) for i in range(0, len(terms), 2)]
    return terms[0] if terms else Fraction(0)


def common_scale(values: Iterable[Fraction], least: int) -> int:
    """A multiplier of at least `least` that makes every value whole, unless that takes a far larger one."""
    scale = 1
    for denominator in {value.denominator for value in values}:
        scale = math.lcm(scale, denominator)
        if scale > least << 64:
            return least
    return scale * -(-least // scale)


def whole_scale(values: Iterable[Fraction], finer: int, deadline: Deadline) -> int:
    """`finer` times the least multiplier that makes every value whole."""
    scale = 1
    for denominator in {value.denominator for value in values}:
        deadline.check()
        scale = math.lcm(scale, denominator)
    return scale * finer


def scaled_down(value: Fraction, scale: int) -> int:
    """The floor of `value` times `scale`."""
    return value.numerator * scale // value.denominator
