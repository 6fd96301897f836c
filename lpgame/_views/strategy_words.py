"""Traps and attacks written as words, such as `hall`, `uniform`, `arc:3@0.5` or `arc:a,b@0..0.25`."""

import difflib
from collections import Counter
from collections.abc import Iterable

from discretize.attacks import Attack, Part
from discretize.errors import InputError
from discretize.network import Network, Node
from discretize.placements import Anywhere, AtNode, AtPoint, OnStretch, Spot

SPOT_FORMS = "NODE, uniform, arc:ARC, arc:ARC@SHARE or arc:ARC@SHARE..SHARE"
_UNIFORM = ("uniform", "anywhere")


def read_spot(network: Network, word: str) -> Spot:
    """The spot that a word names. ARC is a number, an arc's name, or `U,V`, when shares count from U."""
    kind, colon, rest = word.partition(":")
    kind = kind.lower()
    if colon and kind == "node":
        return AtNode(_node(network, rest))
    if word.lower() not in _UNIFORM and not (colon and kind == "arc"):
        return AtNode(_node(network, word))
    if word in network.node_index:
        raise InputError(
            f"{word!r} is also a node: write node:{word} for the node, or else {word.swapcase()}"
        )
    if not colon:
        return Anywhere()
    name, at, listed = rest.rpartition("@") if "@" in rest else (rest, "", "")
    arc, forward = _arc(network, name)
    shares = [_share(text, word) for text in listed.split("..")] if at else [0.0, 1.0]
    if len(shares) > 2:
        raise InputError(f"{word!r} has more than two shares")
    shares = shares if forward else [1 - share for share in shares]
    return AtPoint(arc, shares[0]) if len(shares) == 1 else OnStretch(arc, *shares)


def read_attack(network: Network, words: Iterable[str]) -> Attack:
    """The attack made of these arcs, stretches and nodes, and of the nodes where two of them meet."""
    parts, points = [], set()
    for word in words:
        spot = read_spot(network, word)
        if isinstance(spot, AtNode):
            points.add(network.point_of[network.node_index[spot.node]])
        elif isinstance(spot, OnStretch) and spot.start != spot.end:
            parts.append(Part(spot.arc, *sorted((spot.start, spot.end))))
        else:
            raise InputError(f"an attack is made of arcs, stretches and nodes, and {word!r} is none of them")
    reached: Counter[int] = Counter()
    for arc, start, end in Attack.from_pieces(network, (), parts, ()).intervals():
        ends = [network.tails[arc]] * (start == 0) + [network.heads[arc]] * (end == 1)
        reached.update({network.point_of[node] for node in ends})
    points.update(point for point, count in reached.items() if count > 1)
    return Attack.from_pieces(network, (), parts, points)


def _node(network: Network, name: str) -> Node:
    found = _nodes_called(network, name)
    if not found:
        close = difflib.get_close_matches(name, [str(node) for node in network.nodes[:10_000]], n=1)
        advice = f"did you mean {close[0]!r}?" if close else f"write {SPOT_FORMS}"
        raise InputError(f"the network has no node {name!r}; {advice}")
    if len(found) > 1:
        raise InputError(f"two nodes are written {name!r}; give the strategy in a JSON file")
    return found[0]


def _nodes_called(network: Network, name: str) -> list[Node]:
    return [node for node in network.nodes if str(node) == name]


def _arc(network: Network, name: str) -> tuple[int, bool]:
    """The arc, and whether its shares count from its tail."""
    found = {arc: True for arc, called in enumerate(network.arc_names or ()) if called == name}
    if name.isascii() and name.isdigit() and len(name) < 10 and int(name) < network.arc_count:
        # A number always means the position in the list, so that every arc can be named.
        return int(name), True
    for arc, (tail, head, _) in enumerate(network.arcs):
        if name in (f"{tail},{head}", f"{head},{tail}"):
            found[arc] = name == f"{tail},{head}"
    if not found:
        raise InputError(
            f"the network has no arc {name!r}; give its number (0 to {network.arc_count - 1}), its name,"
            " or its two nodes as U,V"
        )
    if len(found) > 1:
        numbers = ", ".join(map(str, sorted(found)[:10]))
        raise InputError(f"{name!r} fits several arcs ({numbers}); give the number of one")
    return found.popitem()


def _share(text: str, word: str) -> float:
    try:
        top, slash, bottom = text.removesuffix("%").partition("/")
        share = float(top) / (float(bottom) if slash else 1) / (100 if text.endswith("%") else 1)
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{text!r} in {word!r} is not a share of the arc, like 0.25, 1/4 or 25%") from None
    if not 0 <= share <= 1:
        raise InputError(f"the share {text} in {word!r} is not between 0 and 1")
    return share
