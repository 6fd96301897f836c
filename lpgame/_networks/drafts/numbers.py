"""Lengths as people write them: 12.5, 12,5, 1 234,5, 4/18 or 12 m."""

import math
import re
import unicodedata
from fractions import Fraction
from typing import Any

from discretize.errors import InputError
from lpgame._networks.drafts.draft import Draft
from lpgame._networks.drafts.vocabulary import UNITS

_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "?", "unknown", "<na>"}
_WITH_UNIT = re.compile(r"(.*[\d.])\s?([A-Za-z]+)\.?")
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?:[1-9]\d{{0,2}}(?:[{group} '\u2019]\d{{3}})+|\d+|(?=[{mark}]\d))"
        rf"(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for mark, group in ((".", ","), (",", "."))
}
_NO_ARC = re.compile(
    r"(?i)[+-]?(?:0++[.,]?|[.,]0)0*+(?:e[+-]?\d++)?|\+?(?:inf|infinity|\u221e)|[\u2013\u2014]"
)
_LONGEST = 400


def is_number(text: str) -> bool:
    """Whether the text is a number with either decimal mark."""
    number, _ = _split(text)
    return any(_value(number, mark) is not None for mark in ".,")


def is_missing(text: str) -> bool:
    return text.strip().lower() in _MISSING


def is_no_arc(entry: str) -> bool:
    """Whether an entry of an adjacency matrix says that there is no arc: zero, infinity or nothing."""
    return entry in ("0", "", "0.0") or bool(_NO_ARC.fullmatch(_split(entry)[0])) or is_missing(entry)


def coordinate(value: Any) -> float | None:
    """The value as a finite number, if it is one. Coordinates have no thousands separators."""
    try:
        number = float(value.replace(",", ".") if isinstance(value, str) else value)
    except (TypeError, ValueError, OverflowError):
        return None
    return number if math.isfinite(number) else None


def read_lengths(draft: Draft, name: str) -> tuple[list[float | None], str | None, list[str]]:
    """A column's lengths with None where one is missing, the unit written in its cells, and notices."""
    values = draft.columns[name]
    lengths: list[float | None] = [None] * len(values)
    texts: dict[int, str] = {}
    units: dict[str | None, int] = {}
    for row, value in enumerate(values):
        if isinstance(value, str):
            if value.strip().lower() not in _MISSING:
                texts[row], unit = _split(value)
                units.setdefault(unit, row)
        elif value is not None:
            lengths[row] = _from_object(value, draft, row)
    mark = draft.options.decimal or _decimal_mark(texts, draft)
    for row, text in texts.items():
        lengths[row] = _value(text, mark)
        if lengths[row] is None:
            other = is_number(text)
            hint = (
                f" with the decimal mark '{mark}'; use one mark throughout, or see --decimal" if other else ""
            )
            raise InputError(
                f"{draft.describe(row)} has a length that is not a number{hint}: {values[row]!r:.60}"
            )
    if len(units) > 1:
        first, second = (f"{values[row]!r} at {draft.describe(row)}" for row in list(units.values())[:2])
        raise InputError(f"the lengths mix units: {first}, but {second}; give them all in one unit")
    for row, length in enumerate(lengths):
        if length is not None and not 0 < length < math.inf:
            _check_extreme(length, values[row], draft, row)
            lengths[row] = 0.0
    assumed = mark == "," and not draft.options.decimal
    return lengths, next(iter(units), None), ["read the comma as the decimal mark"] if assumed else []


def _check_extreme(length: float, value: Any, draft: Draft, row: int) -> None:
    if length:
        fault = "a negative length" if length < 0 else "a length that is not finite"
        raise InputError(f"{draft.describe(row)} has {fault}: {value!s:.60}")
    if re.match(r"[^eE/]*[1-9]", value) if isinstance(value, str) else value != 0:
        raise InputError(f"{draft.describe(row)} has a length too small to represent: {value!s:.60}")


def _from_object(value: Any, draft: Draft, row: int) -> float | None:
    try:
        if type(value).__name__ in ("bool", "bool_", "bytes"):
            raise TypeError
        length = float(value)
    except OverflowError:
        raise InputError(f"{draft.describe(row)} has a length too large to represent") from None
    except (TypeError, ValueError):
        raise InputError(f"{draft.describe(row)} has a length that is not a number: {value!r:.60}") from None
    return None if math.isnan(length) else length


def _split(text: str) -> tuple[str, str | None]:
    """The number and its unit."""
    text = text.strip()
    if not text.isascii():
        # Only spaces and full-width forms are folded: NFKC alone would turn 1½ into 11/2 and 10² into 102.
        text = "".join(
            unicodedata.normalize("NFKC", char) if char.isspace() or "\uff01" <= char <= "\uff5e" else char
            for char in text.replace("\u2212", "-")
        )
    if not text[-1:].isdigit() and len(text) <= _LONGEST:
        found = _WITH_UNIT.fullmatch(text)
        if found and found[2].lower() in UNITS and found[2] != "M":
            return found[1], UNITS[found[2].lower()]
    return text, None


def _value(text: str, mark: str) -> float | None:
    if len(text) > _LONGEST:
        return None
    if mark == "." and "_" not in text:
        try:
            return float(text)
        except ValueError:
            pass
    if "/" in text:
        top, _, bottom = text.partition("/")
        terms = [None if "/" in part else _value(part.strip(), mark) for part in (top, bottom)]
        try:
            return float(Fraction(repr(terms[0])) / Fraction(repr(terms[1])))
        except (ValueError, ArithmeticError):
            return None
    if not _NUMBER[mark].fullmatch(text):
        return None
    return float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))


def _decimal_mark(texts: dict[int, str], draft: Draft) -> str:
    """The mark that the column's own values prove, or else the one that the kind of file implies."""
    doubtful: dict[str, int] = {}
    for row, text in texts.items():
        if "," in text or "." in text:
            readable = [mark for mark in ".," if _value(text, mark) is not None]
            if len(readable) == 1:
                return readable[0]
            if readable:
                doubtful.setdefault("," if "," in text else ".", row)
    usual = "," if draft.delimiter == ";" else "."
    for mark, row in doubtful.items():
        if mark != usual:
            text = texts[row]
            raise InputError(
                f"{draft.describe(row)} has the length {text!r}, which may be {_value(text, '.'):g} or"
                f" {_value(text, ','):g}; name the decimal mark with --decimal . or --decimal ,"
            )
    return usual if doubtful else "."
