"""The lines of the summary that give an exact value."""

from collections.abc import Sequence
from fractions import Fraction

from discretize.network import Network
from lpgame._base.text import counted, printable
from lpgame._result.exact import Exact
from lpgame._views.exact.rows import ATTACKER_HEADER, DEFENDER_HEADER, SHARES, Row, StrategyRows, spaced_traps

_ROWS, _NAMES = 16, 4
_WIDEST_CELL, _WIDEST_VALUE = 31, 200


def value_words(exact: Exact) -> str:
    if len(value := str(exact.value)) > _WIDEST_VALUE:
        digits = len(str(exact.value.denominator))
        return f"V is a fraction over {digits:,} digits, which the solution file holds"
    return f"V = {value}"


def strategy_lines(network: Network, traps: int, exact: Exact) -> list[str]:
    rows = StrategyRows(network, exact, _number, printable, _ROWS, _NAMES)
    lines = [f"The attacker mixes {counted(len(exact.attacker), 'attack')}"]
    lines += [*_aligned([ATTACKER_HEADER, *rows.attacker]), ""]
    if exact.defender.spaced:
        lines.append(spaced_traps(traps))
    else:
        lines += ["The defender sets the trap", *_aligned([DEFENDER_HEADER, *rows.defender])]
    return [*lines, "", SHARES] if rows.has_positions else lines


def _number(value: Fraction) -> str:
    text = str(value)
    return text if len(text) <= _WIDEST_CELL else f"about {float(value):.9g}"


def _aligned(rows: Sequence[Row]) -> list[str]:
    first, second = (max(len(row[column]) for row in rows) for column in (0, 1))
    return [f"  {a:<{first}}  {b:<{second}}  {words}" for a, b, words in rows]
