"""Whether strategies in fractions are strategies of the game. Their probabilities get no tolerance."""

from collections.abc import Sequence
from fractions import Fraction

from discretize.blocks import incidence
from discretize.errors import InputError
from discretize.exact_strategies import ExactAttack, ExactDefender, as_attacker, unrounded
from discretize.network import Network
from discretize.validity import check_attacker
from validation.checker.rationals import exact_sum


def check_exact_strategies(
    network: Network, traps: int, attacks: Sequence[ExactAttack], defender: ExactDefender
) -> None:
    """Raise an `InputError` unless both strategies are legal."""
    _check_sum([attack.probability for attack in attacks], "attacker")
    try:
        check_attacker(network, as_attacker(attacks, unrounded))
    except InputError as error:
        raise InputError(f"the exact attacker is not a legal strategy: {error}") from None
    if traps > 1 or defender.spaced:
        if defender != ExactDefender(uniform=Fraction(1), spaced=True):
            raise InputError("an exact defender of several traps must be 'spaced', with 'uniform' 1 alone")
        if any(len(arcs) > 2 for arcs in incidence(network.arc_ends).values()):
            raise InputError("the exact defender spaces its traps along a network that is no line or circle")
    for node, _ in defender.atoms:
        if node not in network.node_index:
            raise InputError(f"the exact defender names node {node!r}, which the network does not have")
    for arc, start, end, _ in defender.pieces:
        if arc not in network.arc_ends or not 0 <= start < end <= 1:
            raise InputError(f"the exact defender has a piece of arc {arc} that is no stretch of the network")
    masses = [defender.uniform, *(atom.mass for atom in defender.atoms), *defender.piece_masses(network)]
    _check_sum(masses, "defender")


def _check_sum(probabilities: list[Fraction], player: str) -> None:
    if any(probability < 0 for probability in probabilities):
        raise InputError(f"the exact {player} has a negative probability")
    if (total := exact_sum(probabilities)) != 1:
        raise InputError(
            f"the exact {player}'s probabilities sum to {'more' if total > 1 else 'less'} than 1"
        )
