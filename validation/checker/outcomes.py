"""What checking one bound can come to, and the time allowed for it."""

import decimal
import math
import time
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

PROVED, REFUTED, TOO_LARGE = "proved", "refuted", "too large"


@dataclass(frozen=True)
class Outcome:
    """A verdict on one bound. `reason` names the argument, the witness, or what was left unchecked."""

    verdict: str
    reason: str


class OutOfTime(Exception):
    """The deadline passed, so the bound is too large to check."""


class Deadline:
    """A limit in seconds from now, or None for no limit."""

    def __init__(self, seconds: float | None) -> None:
        self._end = math.inf if seconds is None else time.monotonic() + seconds

    @property
    def remaining(self) -> float:
        return max(0.0, self._end - time.monotonic())

    def check(self) -> None:
        """Raise `OutOfTime` once the limit has passed."""
        if time.monotonic() >= self._end:
            raise OutOfTime


def listed(words: Sequence[object], separator: str = ", ", most: int = 6) -> str:
    """The first few words, and how many more there are."""
    return separator.join(map(str, words[:most])) + f" and {len(words) - most:,} more" * (len(words) > most)


def shown(value: Fraction, *, up: bool) -> str:
    """Seventeen digits of `value`, rounded up or down so that "at most" or "at least" stays true."""
    context = decimal.Context(prec=17, rounding=decimal.ROUND_CEILING if up else decimal.ROUND_FLOOR)
    return f"{context.divide(value.numerator, value.denominator):g}"
