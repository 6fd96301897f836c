"""A solution as a LaTeX fragment: the statement, the network and both strategies. It needs no package."""

import re
import textwrap
import unicodedata
from collections.abc import Sequence
from fractions import Fraction

from discretize.network import Network
from discretize.numbers import exact
from lpgame._base.text import counted, printable, shown_lower, shown_upper
from lpgame._result.solution import SolutionData
from lpgame._views.arc_words import arc_labels
from lpgame._views.exact.rows import ATTACKER_HEADER, DEFENDER_HEADER, SHARES, Row, StrategyRows, spaced_traps

_ROWS, _NAMES = 200, 60
_SHORT_FRACTION = 11
_SYMBOLS = {
    **{char: "\\" + char for char in "#$%&_{}"},
    **{char: "{" + char + "}" for char in "-[]*'`!?"},  # apart, they form no ligature and no argument
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    **{
        char: f"\\{name}{{}}"
        for char, name in zip("ßøØæÆœŒłŁ", ["ss", "o", "O", "ae", "AE", "oe", "OE", "l", "L"], strict=True)
    },
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_PREAMBLE = r"""% Written by lpgame. Include it with \input.
% pdfLaTeX shows a character that it may lack by its code. XeLaTeX and LuaLaTeX take it from the font.
\providecommand{\lpgamechar}[2]{\ifdefined\Umathchar#1\else[U+#2]\fi}
% The rows are paragraphs, so that a long table can break across pages.
\providecommand{\lpgamerow}[3]{{\par\noindent\parbox[t]{.21\linewidth}{\raggedright\strut#1\strut}\hfill
  \parbox[t]{.21\linewidth}{\raggedright\strut#2\strut}\hfill
  \parbox[t]{.54\linewidth}{\raggedright\strut#3\strut}\par}}
\providecommand{\lpgamehead}[3]{\par\nopagebreak\smallskip\hrule\smallskip\lpgamerow{#1}{#2}{#3}%
  \nopagebreak\smallskip\hrule\nopagebreak\smallskip}"""


def latex_fragment(solution: SolutionData) -> str:
    """Without an exact value, the statement gives the proven interval and there are no strategies."""
    network, found = solution.network, solution.exact
    game = f"With {counted(solution.traps, 'trap')} on {latex_text(network.name)}, scaled to length 1,"
    if found is None:
        interval = (
            rf"{_decimal(shown_lower(solution.lower))} \le V \le {_decimal(shown_upper(solution.upper))}"
        )
        claim = f"the value of the booby trap game satisfies ${interval}$. No exact value was found."
    else:
        claim = f"the value of the booby trap game is $V = {{}}${_number(found.value)}."
    blocks = [_PREAMBLE, rf"\noindent\textbf{{Proposition.}} {game} {claim}"]
    blocks.append(_table("The network has these arcs.", ("number", "length", "arc"), _arc_rows(network)))
    if found is not None:
        rows = StrategyRows(network, found, _number, latex_text, _ROWS, _NAMES)
        attacks = "The attacker earns at least $V$ with these attacks. Each holds only the nodes listed."
        blocks.append(_table(f"{attacks} {SHARES * rows.has_positions}", ATTACKER_HEADER, rows.attacker))
        if found.defender.spaced:
            blocks.append(rf"\bigskip\noindent {spaced_traps(solution.traps)}, and concedes at most $V$.")
        else:
            trap = "The defender concedes at most $V$ with this trap. A uniform trap has density 1."
            blocks.append(_table(trap, DEFENDER_HEADER, rows.defender))
    return "\n\n".join(blocks) + "\n"


def latex_text(name: object) -> str:
    """A name as LaTeX that prints it, and can do nothing else."""
    characters = [_character(char) for char in unicodedata.normalize("NFC", printable(name))]
    # TeX reads a line at a time into a buffer of fixed size, and a long word must be able to break.
    return "\\allowbreak%\n{}".join("".join(characters[i : i + 30]) for i in range(0, len(characters), 30))


def _character(char: str) -> str:
    if char in _SYMBOLS or char.isascii():
        return _SYMBOLS.get(char, char)
    letter, *marks = list(unicodedata.normalize("NFD", char))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return rf"\lpgamechar{{{char}}}{{{ord(char):04X}}}"


def _number(value: Fraction) -> str:
    text = str(value)
    if len(text) <= _SHORT_FRACTION:
        return f"${text}$"
    groups = ("\\allowbreak".join(textwrap.wrap(digits, 6)) for digits in text.split("/"))
    return "$" + r"/\allowbreak".join(groups) + "$"


def _decimal(text: str) -> str:
    return re.sub(r"e([-+])0*(\d+)", r" \\cdot 10^{\1\2}", text)


def _arc_rows(network: Network) -> list[Row]:
    def length(value: float) -> str:
        decimal = f"{value!r}".removesuffix(".0")
        return f"${_decimal(decimal)}$" if exact(value) == Fraction(decimal) else _number(exact(value))

    labels = arc_labels(network)[:_ROWS]
    rows = [(str(arc), length(network.lengths[arc]), latex_text(label)) for arc, label in enumerate(labels)]
    more = network.arc_count - _ROWS
    return rows + [("", "", f"and {more:,} more arcs, listed in the solution file")] * (more > 0)


def _table(caption: str, header: Row, rows: Sequence[Row]) -> str:
    lines = [rf"\bigskip\noindent {caption}".rstrip(), r"\lpgamehead{{{}}}{{{}}}{{{}}}".format(*header)]
    lines += [r"\lpgamerow{{{}}}{{{}}}{{{}}}".format(*row) for row in rows]
    return "\n".join([*lines, r"\nopagebreak\smallskip\hrule"])
