"""Lemmas 4 and 5 and Theorem 6: with one trap, two connected halves prove the value 1/4."""

from discretize import st_numbering as numbering
from discretize.errors import InputError
from discretize.network import Network, Node
from discretize.splits import Split, best_split
from validation.paper.arguments import whole
from validation.paper.shapes import is_two_connected


def halves(network: Network, *, seed: int = 0) -> Split | None:
    """Two connected halves, built as in Lemma 5 from st-numberings, or None if the search finds none.

    It never fails on a 2-connected network (Theorem 6). On a network with a centroid, None means that there
    are no halves. On any other it proves nothing, since the problem is NP-hard.
    """
    network.require_connected()
    split = best_split(network, whole(seed, "the seed", 0))
    return split if 2 * split.share == 1 else None


def st_numbering(network: Network, arc: int | None = None) -> list[Node]:
    """The nodes of a 2-connected network from the tail of `arc` to its head, each other one with a neighbour
    before it and a neighbour after it. Of nodes joined by arcs of length zero, one is listed.
    """
    if not is_two_connected(network):
        raise InputError(f"an st-numbering needs a 2-connected network, which {network.name} is not")
    ends = network.arc_ends
    arc = next(iter(ends)) if arc is None else whole(arc, "the arc", 0, network.arc_count - 1)
    if arc not in ends:
        raise InputError(f"{network.describe_arc(arc)} has length zero; choose another")
    s, t = ends[arc]
    return [network.nodes[point] for point in ([s] if s == t else numbering.st_numbering(ends, s, t))]
