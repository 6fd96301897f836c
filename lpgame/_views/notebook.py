"""A solution as HTML, for notebooks."""

import base64
from html import escape

from lpgame._base.text import counted, printable, shown_lower, shown_upper
from lpgame._result.solution import SolutionData
from lpgame._views.exact.text import value_words
from lpgame._views.pictures import draw_solution
from lpgame._views.pictures.figures import figure_bytes
from lpgame._views.summary import NOT_PROVEN, STATUS_WORDS, summary
from lpgame._views.wording import network_size

_MOST_ARCS_TO_DRAW = 5_000
_DOTS_PER_INCH = 150
# Notebooks typeset whatever lies between dollar signs, except inside these classes.
_NO_MATHEMATICS = "tex2jax_ignore mathjax_ignore"


def solution_html(solution: SolutionData) -> str:
    """The bounds and the picture, with the full summary folded away beneath them."""
    network = solution.network
    exactly = "" if solution.exact_lower is None else f" (exactly {solution.exact_lower})"
    words, found = STATUS_WORDS.get(solution.status), solution.best_attack_found
    rows = [
        ("network", f"{network.name}: {network_size(network)}, {counted(solution.traps, 'trap')}"),
        *([] if solution.exact is None else [("exact", value_words(solution.exact))]),
        ("lower", shown_lower(solution.lower) + exactly),
        ("upper", shown_upper(solution.upper)),
        ("gap", f"{solution.gap:.2g}"),
        ("status", f"{solution.status}: {words}" if words else solution.status),
        *([] if found is None else [("attack", f"{found:.6g} ({NOT_PROVEN})")]),
        *(("note", notice) for notice in (*network.notices, *solution.notices)),
        *(("FAILED", check.name) for check in solution.checks if not check.passed),
    ]
    table = "".join(
        f'<tr><th>{title}</th><td style="text-align: left">{escape(printable(text))}</td></tr>'
        for title, text in rows
    )
    text = escape(summary(solution))
    details = f"<details><summary>Strategies and checks</summary><pre>{text}</pre></details>"
    return f'<div class="{_NO_MATHEMATICS}"><table>{table}</table>{_picture(solution)}{details}</div>'


def _picture(solution: SolutionData) -> str:
    if solution.network.arc_count > _MOST_ARCS_TO_DRAW:
        return "<p>The network is large, so it is drawn only if you call <code>plot()</code>.</p>"
    data = base64.b64encode(figure_bytes(draw_solution(solution), "png", _DOTS_PER_INCH)).decode()
    description = "The defender's strategy beside the attacker's likeliest attacks"
    size = "width: 900px; max-width: 100%"
    return f'<img src="data:image/png;base64,{data}" alt="{description}" style="{size}">'
