"""Options that take several numbers, separated by commas."""

import argparse

_LONGEST_RANGE = 10_000


def whole_numbers(text: str) -> list[int]:
    """The numbers in text such as `1,2` or `1..4,8`."""
    numbers: list[int] = []
    try:
        for word in text.split(","):
            start, dots, stop = word.partition("..")
            span = range(int(start), int(stop if dots else start) + 1)
            if not 0 < len(span) <= _LONGEST_RANGE:
                raise ValueError
            numbers += span
    except (ValueError, OverflowError):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a list of whole numbers, like 2,4 or 1..3"
        ) from None
    return numbers


def real_numbers(text: str) -> list[float]:
    try:
        return [float(word) for word in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of numbers, like 1e-2,1e-3") from None
