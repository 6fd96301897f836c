"""Theorem 2 and Corollary 3: the circle and the line, with any number of traps."""

from fractions import Fraction
from typing import Any

from discretize.attacks import Attack, Attacker
from discretize.chains import Bead, Pieces
from discretize.errors import InputError
from discretize.network import Network
from discretize.placements import Defender, Placement, spread
from validation.paper.arguments import trap_count, whole
from validation.paper.shapes import ExactChain, exact_chains, is_circle, is_line


def circle_value(traps: int = 1) -> Fraction:
    """The value of the game on a circle.

    Parameters
    ----------
    traps : int, default 1
        The number of traps, k.

    Returns
    -------
    Fraction
        1 / (4k).

    References
    ----------
    Lidbetter and Lin, Theorem 2.

    Examples
    --------
    >>> from lpgame import paper
    >>> paper.circle_value(3)
    Fraction(1, 12)
    """
    return Fraction(1, 4 * trap_count(traps))


def line_value(traps: int = 1) -> Fraction:
    """The value of the game on a line, which is the same as on a circle.

    Parameters
    ----------
    traps : int, default 1
        The number of traps, k.

    Returns
    -------
    Fraction
        1 / (4k).

    References
    ----------
    Lidbetter and Lin, Corollary 3.

    Examples
    --------
    >>> from lpgame import paper
    >>> paper.line_value(2)
    Fraction(1, 8)
    """
    return circle_value(traps)


def circle_attacker(network: Network, traps: int = 1, *, rotations: int = 1) -> Attacker:
    """An attacker who earns 1 / (4k) on a circle, against any k traps.

    Parameters
    ----------
    network : network
        A circle, in any form that `lpgame.read_network` takes.
    traps : int, default 1
        The number of traps, k.
    rotations : int, default 1
        The paper's position is uniform, which is the limit of many rotations. Any number is optimal.

    Returns
    -------
    Attacker
        An interval of length 1/(2k), at one of 2k x ``rotations`` evenly spaced positions.

    Raises
    ------
    InputError
        If the network is not a circle.

    References
    ----------
    Lidbetter and Lin, Theorem 2.

    Examples
    --------
    >>> from lpgame import paper
    >>> paper.circle_attacker("circle", 2).probabilities
    (0.25, 0.25, 0.25, 0.25)
    """
    return _intervals(_circle(network), trap_count(traps), whole(rotations, "the number of rotations"))


def circle_defender(network: Network, traps: int = 1) -> Defender:
    """A defender who concedes at most 1 / (4k) on a circle.

    Parameters
    ----------
    network : network
        A circle, in any form that `lpgame.read_network` takes.
    traps : int, default 1
        The number of traps, k.

    Returns
    -------
    Defender
        Equally spaced traps, under the uniformly random rotation that the proof needs.

    Raises
    ------
    InputError
        If the network is not a circle.

    References
    ----------
    Lidbetter and Lin, Theorem 2.

    Examples
    --------
    >>> from lpgame import paper
    >>> placement, = paper.circle_defender("circle", 2).placements
    >>> len(placement.traps), placement.coupled
    (2, True)
    """
    return _equally_spaced(_circle(network), trap_count(traps))


def line_attacker(network: Network, traps: int = 1) -> Attacker:
    """An attacker who earns 1 / (4k) on a line, against any k traps.

    Parameters
    ----------
    network : network
        A line, in any form that `lpgame.read_network` takes.
    traps : int, default 1
        The number of traps, k.

    Returns
    -------
    Attacker
        One of 2k equal intervals, each as likely as the others.

    Raises
    ------
    InputError
        If the network is not a line.

    References
    ----------
    Lidbetter and Lin, Corollary 3.

    Examples
    --------
    >>> from lpgame import paper
    >>> [attack.parts for attack in paper.line_attacker("line").attacks]
    [(Part(arc=0, start=0.0, end=0.5),), (Part(arc=0, start=0.5, end=1.0),)]
    """
    return _intervals(_line(network), trap_count(traps), 1)


def line_defender(network: Network, traps: int = 1) -> Defender:
    """A defender who concedes at most 1 / (4k) on a line.

    Parameters
    ----------
    network : network
        A line, in any form that `lpgame.read_network` takes.
    traps : int, default 1
        The number of traps, k.

    Returns
    -------
    Defender
        Traps at u, u + 1/k, ..., with u uniform on (0, 1/k).

    Raises
    ------
    InputError
        If the network is not a line.

    References
    ----------
    Lidbetter and Lin, Corollary 3.

    Examples
    --------
    >>> from lpgame import paper
    >>> paper.line_defender("line", 2).placements[0].traps
    (OnStretch(arc=0, start=0.0, end=0.5), OnStretch(arc=0, start=0.5, end=1.0))
    """
    return _equally_spaced(_line(network), trap_count(traps))


def _circle(network: Network) -> ExactChain:
    if not is_circle(network):
        raise InputError(f"Theorem 2 is about a circle, which {network.name} is not")
    return exact_chains(network)[0]


def _line(network: Network) -> ExactChain:
    if not is_line(network):
        raise InputError(f"Corollary 3 is about a line, which {network.name} is not")
    return exact_chains(network)[0]


def _intervals(chain: ExactChain, traps: int, rotations: int) -> Attacker:
    count = 2 * traps * rotations
    step = Fraction(chain.length) / count
    return Attacker.from_weights(
        (1, _interval(chain, i * step, (i + rotations) * step)) for i in range(count)
    )


def _interval(chain: ExactChain, start: Any, end: Any) -> Attack:
    pieces = Pieces()
    chain.cover(start, end, pieces)
    if end > chain.length:
        pieces.add(Bead(chain.tail))
        chain.cover(0, end - chain.length, pieces)
    return pieces.attack(chain.network)


def _equally_spaced(chain: ExactChain, traps: int) -> Defender:
    step: Any = Fraction(chain.length) / traps
    sections = tuple(spread(chain.spots(i * step, (i + 1) * step)) for i in range(traps))
    return Defender((Placement(sections, coupled=traps > 1),), (1.0,))
