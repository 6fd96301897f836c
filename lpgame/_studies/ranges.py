"""Built-in names whose parameters are ranges, such as `star:1,1,1..2..0.25`."""

import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import product

from discretize.errors import InputError

MOST_ROWS = 1_000_000
MOST_CHARACTERS = 100_000_000
_NUMBER = re.compile(r"\d{1,20}(\.\d{1,20})?([eE][-+]?\d{1,2})?|\d{1,20}/0*[1-9]\d{0,19}")
_FIGURE4_CIRCLE = 5


def expand(text: str) -> list[str]:
    """Every name that `text` stands for, with the last parameter varying fastest.

    A parameter is a number, `START..STOP` or `START..STOP..STEP`, and `LENGTHxCOUNT` repeats one.
    """
    family, _, listed = text.partition(":")
    if ".." not in listed and "x" not in listed:
        return [text]
    try:
        choices = _measured_choices(listed.split(","))
        combinations: Iterator[str] = map(",".join, product(*choices))
        if family.strip().lower() == "figure4":
            combinations = filter(_fills_circle, combinations)
        names = [f"{family}:{parameters}" for parameters in combinations]
        if not names:
            raise InputError(f"no combination of the circle's arcs sums to {_FIGURE4_CIRCLE}")
    except InputError as error:
        raise InputError(f"{text}: {error}") from None
    return names


def _measured_choices(words: list[str]) -> list[list[str]]:
    """The text that each word can stand for. It is written out only once all the names are known to fit."""
    choices, names, characters_per_name = [], 1, Fraction(0)
    for word in words:
        choices.append(_choices(word))
        names *= len(choices[-1])
        characters_per_name += Fraction(
            sum((len(x) + 1) * count for x, count in choices[-1]), len(choices[-1])
        )
        _check_count(names)
        if names * characters_per_name > MOST_CHARACTERS:
            raise InputError(f"its names would have more than {MOST_CHARACTERS:,} characters, the limit")
    return [[",".join([length] * count) for length, count in pairs] for pairs in choices]


def _choices(word: str) -> list[tuple[str, int]]:
    """Each length, with the number of times that it is repeated."""
    length, times, count = word.partition("x")
    lengths = _values(length)
    counts = _values(count) if times else [Fraction(1)]
    if any(count.denominator != 1 or count < 1 for count in counts):
        raise InputError(f"the count after the x in {word.strip()!r} must be a positive whole number")
    _check_count(len(lengths) * int(sum(counts)))
    return [(_written(length), int(count)) for length in lengths for count in counts]


def _values(word: str) -> list[Fraction]:
    parts = [part.strip() for part in word.split("..")]
    if len(parts) > 3 or not all(map(_NUMBER.fullmatch, parts)):
        raise InputError(f"{word.strip()!r} is not a number, START..STOP or START..STOP..STEP")
    start, *rest = map(Fraction, parts)
    stop = rest[0] if rest else start
    step = rest[1] if len(rest) == 2 else Fraction(1)
    if stop < start or not step:
        raise InputError(f"the range {word.strip()} must rise, by a positive step")
    count = (stop - start) // step + 1
    _check_count(count)
    return [start + index * step for index in range(count)]


def _written(value: Fraction) -> str:
    """A decimal where that is exact, and otherwise a fraction."""
    decimal = repr(float(value))
    return decimal if value.denominator != 1 and Fraction(decimal) == value else str(value)


def _fills_circle(parameters: str) -> bool:
    return sum(map(Fraction, parameters.split(","))) == _FIGURE4_CIRCLE


def _check_count(count: int) -> None:
    if count > MOST_ROWS:
        raise InputError(f"it stands for more than {MOST_ROWS:,} values, the limit")
