"""V equals a fraction if the attacker earns at least that and the defender concedes at most that."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from discretize.errors import InputError
from discretize.exact_strategies import (
    ExactAttack,
    ExactDefender,
    as_attacker,
    as_defender,
    read_exact_attacker,
    read_exact_defender,
    unrounded,
)
from validation.checker.exact.legality import check_exact_strategies
from validation.checker.one_trap.lower import check_lower
from validation.checker.one_trap.upper import check_upper
from validation.checker.outcomes import PROVED, REFUTED, TOO_LARGE, Deadline, Outcome
from validation.checker.rationals import Lengths, exact_sum


def check_exact_record(
    lengths: Lengths, traps: int, value: Fraction, record: Any, deadline: Deadline
) -> Outcome:
    """`check_equality` for the strategies in the member `exact` of a solution file."""
    try:
        attacks, defender = read_exact_attacker(record), read_exact_defender(record)
    except InputError as error:
        return Outcome(REFUTED, str(error))
    return check_equality(lengths, traps, value, attacks, defender, deadline)


def check_equality(
    lengths: Lengths,
    traps: int,
    value: Fraction,
    attacks: Sequence[ExactAttack],
    defender: ExactDefender,
    deadline: Deadline,
) -> Outcome:
    """Prove that both strategies guarantee `value`, or say which does not."""
    network = lengths.network
    try:
        check_exact_strategies(network, traps, attacks, defender)
    except InputError as error:
        return Outcome(REFUTED, str(error))
    if defender.spaced:
        return _check_spaced(lengths, traps, value, attacks, deadline)
    attacker = as_attacker(attacks, unrounded)
    lower = check_lower(lengths, attacker, value, deadline)
    if lower.verdict != PROVED:
        return Outcome(lower.verdict, f"the exact attacker earns less: {lower.reason}")
    mix = as_defender(network, defender, unrounded)
    upper = check_upper(lengths, mix, value, deadline, attacker.attacks, unrounded=True)
    if upper.verdict != PROVED:
        fault = "concedes more" if upper.verdict == REFUTED else "is unchecked"
        return Outcome(upper.verdict, f"the exact defender {fault}: {upper.reason}")
    return Outcome(PROVED, "the exact attacker earns at least this, and the exact defender concedes no more")


def _check_spaced(
    lengths: Lengths, traps: int, value: Fraction, attacks: Sequence[ExactAttack], deadline: Deadline
) -> Outcome:
    """An interval of length x escapes spaced traps with probability 1 - kx, so it earns at most 1/(4k).

    Each trap takes at most the largest load from the attacker's mean length.
    """
    if value != Fraction(1, 4 * traps):
        return Outcome(REFUTED, f"equally spaced traps concede exactly 1/{4 * traps}")
    mean = exact_sum(attack.probability * attack.length(lengths.network) for attack in attacks)
    if mean < value:
        return Outcome(REFUTED, "the exact attacker's mean length is less than the value")
    against_one = mean - (mean - value) / traps
    if check_lower(lengths, as_attacker(attacks, unrounded), against_one, deadline).verdict != PROVED:
        return Outcome(TOO_LARGE, "the exact attacker's loads are too uneven to prove it")
    return Outcome(PROVED, "the exact attacker earns at least this, and equally spaced traps concede no more")
