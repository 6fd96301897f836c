"""The networks that have names."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

from discretize.errors import InputError
from discretize.network import Network
from discretize.numbers import exact
from lpgame._networks.families import is_random, random_member

FORMS = (
    "figure3, figure4, figure4:AB,AC,BC, line, circle, star:L,..., flower:L,..., theta:L,..., complete:N,"
    " grid:R,C, and random-tree, random-cactus or random-network with :ARCS,SEED"
)
_MOST_ARCS = 2_000_000


def is_builtin(text: str) -> bool:
    """Whether the text names a built-in family, with sensible parameters or not."""
    return text.partition(":")[0].strip().lower() in _FAMILIES or is_random(text)


def builtin(text: str) -> Network:
    """The built-in network that `text` names, such as `figure4` or `star:3,3,2,2`."""
    if is_random(text):
        return random_member(text)
    family, colon, listed = text.partition(":")
    if not is_builtin(text):
        raise InputError(f"unknown built-in {text!r}; the built-ins are {FORMS}")
    try:
        parameters = [_number(word) for word in listed.split(",")] if colon else []
        return replace(_FAMILIES[family.strip().lower()](parameters), name=text)
    except InputError as error:
        raise InputError(f"{text}: {error}") from None


def _number(word: str) -> Fraction:
    try:
        top, slash, bottom = word.partition("/")
        value = exact(float(top)) / (exact(float(bottom)) if slash else 1)
        float(value)
    except (ValueError, ArithmeticError):
        raise InputError(f"{word.strip()!r} is not a finite number") from None
    if value < 0:
        raise InputError(f"{word.strip()} is negative")
    return value


def _without_parameters(build: Callable[[], Network]) -> Callable[[list[Fraction]], Network]:
    def checked(parameters: list[Fraction]) -> Network:
        if parameters:
            raise InputError("this built-in takes no parameters")
        return build()

    return checked


def _lengths(parameters: list[Fraction]) -> list[tuple[int, Fraction]]:
    if not parameters:
        raise InputError("give the arcs' lengths after a colon, such as :3,3,2")
    return list(enumerate(parameters, 1))


def _whole(parameters: list[Fraction], count: int, example: str) -> list[int]:
    if len(parameters) != count or any(value.denominator != 1 or value < 1 for value in parameters):
        raise InputError(
            f"give {'a positive whole number' if count == 1 else 'positive whole numbers'}, as in {example}"
        )
    return list(map(int, parameters))


def _check_size(arcs: int) -> None:
    if arcs > _MOST_ARCS:
        raise InputError(f"it would have more than {_MOST_ARCS:,} arcs, the limit")


def _on_circle(share: float) -> tuple[float, float]:
    return math.sin(2 * math.pi * share), math.cos(2 * math.pi * share)


def _figure4(parameters: list[Fraction]) -> Network:
    circle = parameters or [Fraction(2), Fraction(2), Fraction(1)]
    if len(circle) != 3 or abs(float(sum(circle)) - 5) > 1e-9:
        raise InputError("give the circle's arcs AB,AC,BC in eighteenths; the three must sum to 5")
    ends = [("a", "b"), ("a", "c"), ("b", "c"), ("a", "a'"), ("b", "b'"), ("c", "c")]
    lengths = [*circle, Fraction(4), Fraction(4), Fraction(5)]
    notice = "Figure 4 is a reconstruction from the paper's text, which does not fix the arcs of the circle"
    return Network.from_arcs(
        [(*pair, x / 18) for pair, x in zip(ends, lengths, strict=True)], notices=(notice,)
    )


def _star(parameters: list[Fraction]) -> Network:
    return Network.from_arcs(("centre", f"leaf{i}", length) for i, length in _lengths(parameters))


def _flower(parameters: list[Fraction]) -> Network:
    return Network.from_arcs(("centre", "centre", length) for _, length in _lengths(parameters))


def _theta(parameters: list[Fraction]) -> Network:
    return Network.from_arcs(("a", "b", length) for _, length in _lengths(parameters))


def _complete(parameters: list[Fraction]) -> Network:
    (count,) = _whole(parameters, 1, "complete:4")
    _check_size(count * (count - 1) // 2)
    places = {node: _on_circle(node / count) for node in range(count)}
    return Network.from_arcs(((u, v, 1) for u, v in combinations(range(count), 2)), coordinates=places)


def _grid(parameters: list[Fraction]) -> Network:
    rows, columns = _whole(parameters, 2, "grid:3,4")
    _check_size(2 * rows * columns - rows - columns)
    names = {(r, c): f"r{r}c{c}" for r in range(rows) for c in range(columns)}
    arcs = (
        (name, names[other], 1)
        for (r, c), name in names.items()
        for other in ((r, c + 1), (r + 1, c))
        if other in names
    )
    return Network.from_arcs(
        arcs, coordinates={name: (float(c), float(-r)) for (r, c), name in names.items()}
    )


_FAMILIES: dict[str, Callable[[list[Fraction]], Network]] = {
    "figure3": _without_parameters(lambda: Network.from_arcs([("a", "a", 0.51), ("a", "b", 0.49)])),
    "figure4": _figure4,
    "line": _without_parameters(lambda: Network.from_arcs([("a", "b", 1)])),
    "circle": _without_parameters(lambda: Network.from_arcs([("a", "a", 1)])),
    "star": _star,
    "flower": _flower,
    "theta": _theta,
    "complete": _complete,
    "grid": _grid,
}
