"""A score in a few lines that a person can read."""

from discretize.attacks import Attack
from discretize.placements import AtNode, Point
from lpgame._base.text import counted, printable, shown_lower, shown_upper
from lpgame._result.score import ScoreData
from lpgame._views.wording import expected_take, first_few, place_on_arc, shown_interval

_LISTED = 10


def defender_summary(score: ScoreData, attack: Attack) -> str:
    network = score.solution.network
    pieces = sorted(attack.intervals(), key=lambda part: network.shares[part.arc] * (part.start - part.end))
    rows = []
    for arc, start, end in pieces:
        if (start, end) != (0, 1):
            rows.append(place_on_arc(network, arc, (start, end), 6))
        elif network.lengths[arc]:
            rows.append(f"{network.describe_arc(arc)}, whole")
    reply = [f"The best attack found takes {attack.share(network):.2%} of the network", *_listed(rows)]
    if attack.nodes:
        reply.append(f"  with the nodes {first_few(attack.nodes, _LISTED)}")
    return _score_text(score, "defender", "concedes", "more", reply)


def attacker_summary(score: ScoreData, traps: tuple[Point, ...]) -> str:
    network = score.solution.network
    rows = [
        f"node {x.node}" if isinstance(x, AtNode) else place_on_arc(network, x.arc, [x.position], 6)
        for x in traps
    ]
    return _score_text(score, "attacker", "earns", "less", ["The best placement found", *_listed(rows)])


def _score_text(score: ScoreData, player: str, verb: str, side: str, reply: list[str]) -> str:
    solution, network = score.solution, score.solution.network
    least = shown_lower(100 * score.regret_lower / solution.upper, 3)
    most = shown_upper(100 * score.regret_upper / solution.lower, 3)
    relative = f"{least}% to {most}%" if score.regret_lower else f"at most {most}%"
    lines = [f"{network.name}: your {player}, {counted(solution.traps, 'trap')}"]
    lines += [f"  note: {notice}" for notice in network.notices]
    lines += [
        "",
        f"worst case  {shown_interval(score.lower, score.upper)}",
        f"length      {expected_take(network, score.lower, score.upper)}",
        f"optimal     {shown_interval(solution.lower, solution.upper)}",
        f"regret      {shown_interval(score.regret_lower, score.regret_upper)}",
        f"            it {verb} {relative} {side} than an optimal {player}",
    ]
    return "\n".join(map(printable, [*lines, "", *reply]))


def _listed(rows: list[str]) -> list[str]:
    more = [f"and {len(rows) - _LISTED:,} more"] if len(rows) > _LISTED else []
    return [f"  {row}" for row in rows[:_LISTED] + more]
