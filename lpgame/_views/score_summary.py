"""A score in a few lines that a person can read."""

from fractions import Fraction

from discretize.attacks import Attack
from discretize.network import Network
from discretize.numbers import round_down, round_up
from discretize.placements import AtNode, Point
from lpgame._base.text import counted, printable, shown_lower, shown_upper
from lpgame._result.score import ScoreData

_LISTED = 10
_DIGITS = 7


def defender_summary(score: ScoreData, attack: Attack) -> str:
    network = score.solution.network
    pieces = sorted(attack.intervals(), key=lambda part: network.shares[part.arc] * (part.start - part.end))
    rows = []
    for arc, start, end in pieces:
        if (start, end) != (0, 1):
            rows.append(_on_arc(network, arc, start, end))
        elif network.lengths[arc]:
            rows.append(f"{network.describe_arc(arc)}, whole")
    reply = [f"The best attack found takes {attack.share(network):.2%} of the network", *_listed(rows)]
    if attack.nodes:
        more = f" and {len(attack.nodes) - _LISTED:,} more" if len(attack.nodes) > _LISTED else ""
        reply.append(f"  with the nodes {', '.join(map(str, attack.nodes[:_LISTED]))}{more}")
    return _score_text(score, "defender", "concedes", "more", reply)


def attacker_summary(score: ScoreData, traps: tuple[Point, ...]) -> str:
    rows = [_point(score.solution.network, trap) for trap in traps]
    return _score_text(score, "attacker", "earns", "less", ["The best placement found", *_listed(rows)])


def _score_text(score: ScoreData, player: str, verb: str, side: str, reply: list[str]) -> str:
    solution, network = score.solution, score.solution.network
    total = Fraction(network.total_length)
    length = _interval(round_down(Fraction(score.lower) * total), round_up(Fraction(score.upper) * total))
    unit = network.unit or "in the network's unit"
    least = shown_lower(100 * score.regret_lower / solution.upper, 3)
    most = shown_upper(100 * score.regret_upper / solution.lower, 3)
    relative = f"{least}% to {most}%" if score.regret_lower else f"at most {most}%"
    lines = [f"{network.name}: your {player}, {counted(solution.traps, 'trap')}"]
    lines += [f"  note: {notice}" for notice in network.notices]
    lines += [
        "",
        f"worst case  {_interval(score.lower, score.upper)}",
        f"length      the attacker's expected take is {length} {unit}",
        f"optimal     {_interval(solution.lower, solution.upper)}",
        f"regret      {_interval(score.regret_lower, score.regret_upper)}",
        f"            it {verb} {relative} {side} than an optimal {player}",
    ]
    return "\n".join(map(printable, [*lines, "", *reply]))


def _interval(lower: float, upper: float) -> str:
    low, high = shown_lower(lower, _DIGITS), shown_upper(upper, _DIGITS)
    return low if low == high else f"{low} to {high}"


def _listed(rows: list[str]) -> list[str]:
    more = [f"and {len(rows) - _LISTED:,} more"] if len(rows) > _LISTED else []
    return [f"  {row}" for row in rows[:_LISTED] + more]


def _point(network: Network, point: Point) -> str:
    return f"node {point.node}" if isinstance(point, AtNode) else _on_arc(network, point.arc, point.position)


def _on_arc(network: Network, arc: int, *shares: float) -> str:
    tail, _, length = network.arcs[arc]
    reach = " to ".join(f"{share * length:.6g}" for share in shares)
    return f"{network.describe_arc(arc)}, {reach}{f' {network.unit}' if network.unit else ''} from {tail}"
