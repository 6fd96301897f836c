"""The page's HTML, with what it says in words."""

import base64
import hashlib
import html
import json
import math
from fractions import Fraction
from importlib.resources import files
from string import Template

from discretize.network import Network
from discretize.numbers import round_down, round_up
from lpgame._base.fractions import short_fraction
from lpgame._base.text import counted, printable, shown_lower, shown_upper
from lpgame._result.solution import SolutionData
from lpgame._views.page.data import page_data
from lpgame._views.summary import STATUS_WORDS

# They share one scope, and each uses only those before it.
_SCRIPTS = ("network.js", "repulsion.js", "defender.js", "saving.js", "map.js", "gestures.js", "panels.js")
_DIGITS = 4


def page_html(solution: SolutionData) -> str:
    """A page that explores the solution. It loads nothing, and the same solution gives the same text."""
    script, style = "\n".join(map(_source, _SCRIPTS)), _source("page.css")
    # Without "<", no name can end the element that holds the data.
    data = json.dumps(page_data(solution), separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    notices = (*solution.network.notices, *solution.notices)
    return Template(_source("page.html")).substitute(
        {name: _escaped(text) for name, text in _words(solution).items()},
        notices="".join(f"<dt>Note</dt><dd>{_escaped(notice)}</dd>" for notice in notices),
        policy=f"default-src 'none'; img-src data:; script-src {_digest(script)}; style-src {_digest(style)}",
        script=script,
        style=style,
        data=data,
    )


def _words(solution: SolutionData) -> dict[str, str]:
    network = solution.network
    arcs, length = counted(network.arc_count, "arc"), _measured(network, f"{network.total_length:.6g}")
    status = STATUS_WORDS.get(solution.status, "the gap asked for was not reached")
    exact = solution.exact and short_fraction(solution.exact.value)
    words = {
        "exact": f" The value of the game is exactly {exact}." if exact else "",
        "name": network.name,
        "size": f"{counted(solution.traps, 'trap')} on {arcs}, {length} in all",
        "gap": f"{_plain(f'{100 * solution.gap:.2g}')}%" if solution.gap >= 1e-5 else "under 0.001%",
        "status": solution.status,
        "status_words": status[0].upper() + status[1:],
    }
    for side, bound, argument, outwards, shown in (
        ("lower", solution.lower, solution.lower_argument, round_down, shown_lower),
        ("upper", solution.upper, solution.upper_argument, round_up, shown_upper),
    ):
        share, length = (
            shown(outwards(Fraction(bound) * Fraction(scale)), _DIGITS)
            for scale in (100, network.total_length)
        )
        says_more = network.unit or not math.isclose(network.total_length, 1)
        words[side] = shown(bound)
        words[f"{side}_argument"] = argument or "argument not recorded"
        words[f"{side}_share"] = f"{_plain(share)}%"
        words[f"{side}_length"] = f" ({_measured(network, length)})" if says_more else ""
    return words


def _measured(network: Network, number: str) -> str:
    return f"{_plain(number)}\u00a0{network.unit}" if network.unit else f"length\u00a0{_plain(number)}"


def _plain(number: str) -> str:
    """The same number with 12,340 in place of 1.234e+04."""
    return f"{float(number):,.12g}"


def _escaped(text: str) -> str:
    return html.escape(printable(text))


def _source(name: str) -> str:
    return (files("lpgame._views.page") / "assets" / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    """What the page's security policy calls a script or a style sheet that it allows."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
