"""Users' text and proven numbers, made safe to show."""

import decimal
import unicodedata

_UNSAFE_DIRECTIONS = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


def printable(text: object) -> str:
    """The text with control characters escaped, so that a name cannot drive a terminal or break a line."""
    return "".join(
        char.encode("unicode_escape").decode()
        if unicodedata.category(char) in ("Cc", "Cs", "Zl", "Zp")
        or unicodedata.bidirectional(char) in _UNSAFE_DIRECTIONS
        else char
        for char in str(text)
    )


def shown_lower(value: float, digits: int = 9) -> str:
    """A lower bound in decimal, rounded down so that it is still one."""
    return _rounded(value, digits, decimal.ROUND_FLOOR)


def shown_upper(value: float, digits: int = 9) -> str:
    """An upper bound in decimal, rounded up so that it is still one."""
    return _rounded(value, digits, decimal.ROUND_CEILING)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _rounded(value: float, digits: int, rounding: str) -> str:
    rounded = decimal.Context(prec=digits, rounding=rounding).create_decimal_from_float(value)
    return f"{float(rounded):.{digits}g}"
