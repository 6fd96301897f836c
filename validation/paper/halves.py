"""Lemmas 4 and 5 and Theorem 6: with one trap, two connected halves prove the value 1/4."""

from discretize import st_numbering as numbering
from discretize.errors import InputError
from discretize.network import Network, Node
from discretize.splits import Split, best_split
from validation.paper.arguments import whole
from validation.paper.shapes import is_two_connected


def halves(network: Network, *, seed: int = 0) -> Split | None:
    """Two connected halves of a network, which prove that its value with one trap is 1/4.

    The search builds them from st-numberings, and never fails on a 2-connected network.

    Parameters
    ----------
    network : network
        Anything that `lpgame.read_network` takes.
    seed : int, default 0
        Varies the search.

    Returns
    -------
    Split or None
        None if the search finds no halves. On a network with a centroid there are then none. On any other
        it proves nothing, since the problem is NP-hard.

    References
    ----------
    Lidbetter and Lin, Lemmas 4 and 5 and Theorem 6.

    Examples
    --------
    >>> from lpgame import paper
    >>> paper.halves("complete:4").guarantee
    Fraction(1, 4)
    >>> paper.halves("star:1,1,1") is None
    True
    """
    network.require_connected()
    split = best_split(network, whole(seed, "the seed", 0))
    return split if 2 * split.share == 1 else None


def st_numbering(network: Network, arc: int | None = None) -> list[Node]:
    """An order of the nodes in which all but the first and last have a neighbour on either side.

    Parameters
    ----------
    network : network
        A 2-connected network, in any form that `lpgame.read_network` takes.
    arc : int, optional
        The order runs from this arc's tail to its head. The default is the first arc with a length.

    Returns
    -------
    list of nodes
        The nodes in order. Of nodes joined by arcs of length zero, one is listed.

    Raises
    ------
    InputError
        If the network is not 2-connected, or the arc has length zero.

    References
    ----------
    Lidbetter and Lin, proof of Lemma 5.

    Examples
    --------
    >>> from lpgame import paper
    >>> paper.st_numbering([("s", "t", 1), ("t", "a", 1), ("a", "s", 1)])
    ['s', 'a', 't']
    """
    if not is_two_connected(network):
        raise InputError(f"an st-numbering needs a 2-connected network, which {network.name} is not")
    ends = network.arc_ends
    arc = next(iter(ends)) if arc is None else whole(arc, "the arc", 0, network.arc_count - 1)
    if arc not in ends:
        raise InputError(f"{network.describe_arc(arc)} has length zero; choose another")
    s, t = ends[arc]
    return [network.nodes[point] for point in ([s] if s == t else numbering.st_numbering(ends, s, t))]
